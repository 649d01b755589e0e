"""A cohort's way through a training."""

from dataclasses import replace
from pathlib import Path

from ..findings import Findings, Severity, refusal, worded
from ..pages import Outcome, Report
from ..phrases import listed
from ..progress import Progress
from ..spreadsheet.book import Book
from ..spreadsheet.converting.editable import open_table
from ..spreadsheet.reading.formats import read_file
from ..spreadsheet.saving import save, unused_name
from .model.inputs import Country, Province
from .model.parameters import PARAMETERS, SHARED, shipped_priors
from .model.sampler import Effort
from .model.training import INFORMED_BY, Training, train
from .results.json_output import run_json, training_json
from .results.messages import METHOD, report_convergence
from .results.pages import training_page
from .workbook import layout
from .workbook.reader import read
from .workbook.training_files import priors_file, read_cohort


def train_file(
    path: Path, output: Path | None, seed: int, region: str | None = None, progress: Progress | None = None
) -> Outcome:
    book = open_table(read_file(path), path.name)
    findings = Findings()
    country = _cohort_setting(book, region, findings)
    country = replace(country, cohort=read_cohort(book, findings))
    findings.stop_on_errors()
    _report_unmeasured_risks(country, findings)
    findings.stop_on_errors()
    training = train(country, seed, Effort(), progress)
    report_convergence(training.diagnostics, findings)
    findings.stop_on_errors()
    target = _save_priors(training, path, output)

    page = training_page(training)
    headline = (
        f"The share of the cohort's infections that the model misplaces is {training.before.misplaced:.0%} before"
        f" training, and {training.after.misplaced:.0%} after."
    )
    report = Report(f"{path.stem}: training the priors", [headline], worded(findings), [page, METHOD])
    summary = replace(page, title=headline, tables=page.tables[:2])
    json = run_json(str(path), str(target), seed, training.diagnostics, report.findings) | training_json(training)
    return Outcome(target, report.findings, summary, lambda: json, lambda: report)


def _report_unmeasured_risks(country: Country, findings: Findings) -> None:
    unmeasured = [key for key, groups in INFORMED_BY.items() if country.cohort.keys().isdisjoint(groups)]
    if not unmeasured:
        return
    names = listed(f"“{PARAMETERS[key].label}” (groups {listed(map(str, INFORMED_BY[key]))})" for key in unmeasured)
    severity: Severity = "error" if len(unmeasured) == len(SHARED) else "warning"
    findings.add(
        severity,
        None,
        "risk_not_measured",
        f"The cohort has no group that measures {names}. Such a prior stays much as it began.",
    )


def _save_priors(training: Training, source: Path, output: Path | None) -> Path:
    data = priors_file(training.priors)
    if output and not output.is_dir():
        target = output
    else:
        folder = output or source.parent
        target = unused_name(folder / f"{source.stem}.priors.csv", data)
    if target.suffix.lower() != ".csv":
        raise refusal(
            "priors_name_not_csv",
            f"The priors are a CSV file, so their name must end in .csv, which {target.name} does not.",
        )
    save(target, data, [source])
    return target


def _cohort_setting(book: Book, region: str | None, findings: Findings) -> Country:
    """A cohort is one province. Its hazards do not depend on its size."""
    anywhere = Province("Cohort", 1, 1)
    if not (book.named(layout.SETTINGS) and book.named(layout.PROVINCES)):
        findings.note(
            None,
            "training_from_paper_priors",
            f"Training starts from the paper's untrained priors, with the {region or 'pooled'} ones for prevalence and"
            " durations.",
        )
        return Country([anywhere], shipped_priors(region or "pooled", trained=False))
    reading = read(book, findings, with_provinces=False)
    if region:
        findings.warning(
            layout.SETTINGS, "region_option_ignored", "--region is ignored, since the workbook chooses its priors."
        )
    findings.note(
        layout.SETTINGS,
        "training_from_workbook_priors",
        f"Training starts from the workbook's priors ({reading.region}, {reading.training}). Its provinces are not"
        " used.",
    )
    return replace(reading.country, provinces=[anywhere], total=None)
