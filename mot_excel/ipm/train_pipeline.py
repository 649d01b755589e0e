"""A cohort's way through a training."""

from dataclasses import asdict, replace
from pathlib import Path

from ..findings import Findings, InputError, Severity, worded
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
from .model.training import INFORMED_BY, train
from .results.json_output import run_json
from .results.messages import METHOD, report_convergence
from .results.pages import training_page
from .workbook import layout
from .workbook.reader import read
from .workbook.training_files import priors_file, read_cohort


def train_file(
    path: Path, output: Path | None, seed: int, region: str | None = None, progress: Progress | None = None
) -> Outcome:
    book, findings = open_table(read_file(path), path.name), Findings()
    country = _cohort_setting(book, region, findings)
    country = replace(country, cohort=read_cohort(book, findings))
    findings.stop_on_errors()
    if blind := [key for key, groups in INFORMED_BY.items() if not country.cohort.keys() & set(groups)]:
        names = listed(f"“{PARAMETERS[key].label}” (groups {listed(map(str, INFORMED_BY[key]))})" for key in blind)
        severity: Severity = "error" if len(blind) == len(SHARED) else "warning"
        findings.add(
            severity, None, f"The cohort has no group that measures {names}. Such a prior stays much as it began."
        )
    findings.stop_on_errors()
    training = train(country, seed, Effort(), progress)
    report_convergence(training.diagnostics, findings)
    findings.stop_on_errors()
    data = priors_file(training.priors)
    target = (
        output
        if output and not output.is_dir()
        else unused_name((output or path.parent) / f"{path.stem}.priors.csv", data)
    )
    if target.suffix.lower() != ".csv":
        raise InputError(f"The priors are a CSV file, so their name must end in .csv, which {target.name} does not.")
    save(target, data, [path])

    page, before, after = training_page(training), training.before, training.after
    headline = (
        f"The share of the cohort's infections that the model misplaces is {before.misplaced:.0%} before training, and"
        f" {after.misplaced:.0%} after."
    )
    report = Report(f"{path.stem}: training the priors", [headline], worded(findings), [page, METHOD])
    json = run_json(str(path), str(target), seed, training.diagnostics, report.findings)
    json["priors"] = {key: {"mean": prior.mean, "variance": prior.spread} for key, prior in training.priors.items()}
    for when, prediction in (("before", before), ("after", after)):
        shares = [{"number": number, "share": asdict(share)} for number, share in prediction.shares.items()]
        json[when] = {"log_likelihood": prediction.log_likelihood, "misplaced": prediction.misplaced, "groups": shares}
    return Outcome(
        target, report.findings, replace(page, title=headline, tables=page.tables[:2]), lambda: json, lambda: report
    )


def _cohort_setting(book: Book, region: str | None, findings: Findings) -> Country:
    """A cohort is one province. Its hazards do not depend on its size."""
    anywhere = Province("Cohort", 1, 1)
    if not (book.named(layout.SETTINGS) and book.named(layout.PROVINCES)):
        findings.note(
            None,
            f"Training starts from the paper's untrained priors, with the {region or 'pooled'} ones for prevalence and"
            " durations.",
        )
        return Country([anywhere], shipped_priors(region or "pooled", trained=False))
    reading = read(book, findings, with_provinces=False)
    if region:
        findings.warning(layout.SETTINGS, "--region is ignored, since the workbook chooses its priors.")
    findings.note(
        layout.SETTINGS,
        f"Training starts from the workbook's priors ({reading.region}, {reading.training}). Its provinces are not"
        " used.",
    )
    return replace(reading.country, provinces=[anywhere], total=None)
