"""A workbook's way through a fit."""

import hashlib
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import Path
from typing import Any

from ..findings import Findings, worded
from ..pages import Outcome, Page, Report, findings_page
from ..progress import Progress
from ..spreadsheet.converting.editable import open_editable, open_table
from ..spreadsheet.drafting.draft import Draft
from ..spreadsheet.drafting.page_sheets import add_pages
from ..spreadsheet.editing.editor import Editor
from ..spreadsheet.editing.file_type import report_file_type
from ..spreadsheet.entries.saved_values import report_manual_calculation
from ..spreadsheet.our_sheets import report_sheets_kept
from ..spreadsheet.reading.formats import read_file
from ..spreadsheet.reading.xlsx import XlsxBook
from ..spreadsheet.saving import save_copy
from ..version import __version__
from .model.fit import Fit, fit
from .model.inputs import Hazards
from .model.sampler import Effort
from .model.transmission import ILLUSTRATIVE
from .results.json_output import fit_json, run_json
from .results.messages import METHOD, headline, refuse_totals_out_of_reach, report_on_fit
from .results.pages import BROAD_GROUPS, broad, diagnostics_page, parts_table, result_pages
from .results.rates import rates_page
from .workbook.reader import read
from .workbook.training_files import read_priors


@dataclass(frozen=True)
class Options:
    _: KW_ONLY
    seed: int
    hazards: Hazards = "local"
    #: The content and the name of a file that `ipm train` wrote.
    priors: tuple[bytes, str] | None = None


@dataclass(frozen=True)
class Fitted:
    _: KW_ONLY
    copy: bytes
    #: The copy's, with its dot.
    extension: str
    #: It holds the findings too.
    report: Report
    #: For the terminal. None if there is no result.
    summary: Page | None
    json: Callable[[], dict[str, Any]]


def fit_file(
    path: Path,
    output: Path | None,
    seed: int,
    hazards: Hazards,
    priors: Path | None = None,
    progress: Progress | None = None,
) -> Outcome:
    options = Options(seed=seed, hazards=hazards, priors=(read_file(priors), priors.name) if priors else None)
    done = fit_bytes(read_file(path), path.name, options, progress)
    copy = save_copy(path, done.copy, done.extension, output)
    places = {"input": str(path), "output": str(copy)}
    return Outcome(copy, done.report.findings, done.summary, lambda: done.json() | places, lambda: done.report)


def fit_bytes(data: bytes, name: str, options: Options, progress: Progress | None = None) -> Fitted:
    """Uses no file, thread or process, so that it can run in a browser."""
    findings = Findings()
    book = open_editable(data, findings)
    reading = read(book, findings)
    if options.priors:
        trained = read_priors(open_table(*options.priors), findings)
        country = replace(reading.country, priors={**reading.country.priors, **trained})
        reading = replace(reading, country=country, training=f"from {options.priors[1]}")
    findings.stop_on_errors()
    for report_on_file in (report_manual_calculation, report_file_type, report_sheets_kept):
        report_on_file(book, findings)

    fitted = fit(reading.country, reading.contacts, options.seed, Effort(), options.hazards, progress)
    refuse_totals_out_of_reach(fitted, reading, findings)
    findings.stop_on_errors()
    report_on_fit(fitted, reading, findings)
    converged = fitted.sample.diagnostics.converged
    results = result_pages(fitted, reading.contacts == ILLUSTRATIVE)
    results.insert(2, rates_page(fitted))
    record = [
        ("Version", f"mot-excel {__version__}"),
        ("Input", name),
        ("SHA-256 of the input", hashlib.sha256(data).hexdigest()),
        ("Priors", f"{reading.region}, {reading.training}"),
        ("Hazards", options.hazards),
        ("Seed", str(options.seed)),
    ]
    pages = [page if converged else replace(page, tables=[]) for page in results]
    pages += [diagnostics_page(fitted), findings_page(worded(findings), record)]

    sentences = headline(fitted) if converged else ["The fit did not converge, so there are no results."]
    place = reading.name or Path(name).stem
    title = f"{place}: new HIV infections by province and group"
    report = Report(title, sentences, worded(findings), [*(page for page in pages if page.tables), METHOD])
    json = run_json(name, None, options.seed, fitted.sample.diagnostics, report.findings)
    json |= {"country": reading.name, "region": reading.region, "hazards": options.hazards}
    return Fitted(
        copy=_with_pages(book, pages),
        extension=book.kind,
        report=report,
        summary=_summary(fitted, place, sentences, options) if converged else None,
        json=lambda: json | fit_json(fitted, reading) if converged else json,
    )


def _summary(fitted: Fit, place: str, sentences: list[str], options: Options) -> Page:
    acquired = fitted.sample.infections
    size = round(fitted.sample.diagnostics.effective_draws)
    return Page(
        "",
        f"{place}. {' '.join(sentences[: 2 if fitted.conflicts else 1])}",
        [f"Hazards {options.hazards}, effective sample size {size:,}, seed {options.seed}."],
        [
            parts_table("", "Group", list(BROAD_GROUPS), broad(acquired.sum(axis=1))),
            parts_table("", "Province", [province.name for province in fitted.country.provinces], acquired.sum(axis=0)),
        ],
    )


def _with_pages(book: XlsxBook, pages: list[Page]) -> bytes:
    editor, draft = Editor(book), Draft()
    add_pages(draft, book, pages)
    editor.add_sheets(draft)
    return editor.to_bytes()
