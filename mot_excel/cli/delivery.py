"""Where a command's files go, and how its outcome is shown."""

import os
from pathlib import Path

from ..findings import has_errors
from ..language import speaking
from ..pages import Outcome, Report
from . import terminal


def output_path(typed: str | None, is_folder: bool = False) -> Path | None:
    """A name with no extension, or that ends in a slash, is a folder."""
    from ..spreadsheet.saving import make_folder

    if typed is None:
        return None
    if is_folder or typed.endswith(("/", os.sep)) or not Path(typed).suffix:
        return make_folder(Path(typed))
    return Path(typed)


def deliver(
    outcome: Outcome, what: str, as_json: bool, report: bool = False, figures: Path | None = None, name: str = ""
) -> bool:
    """Writes any report, and prints the results, the findings and where things went. True if all is well."""
    with speaking(outcome.language):
        written = {}
        if outcome.report and (report or figures):
            written = _save_report(outcome.report(), outcome.output, report, figures)
        if outcome.summary and not as_json:
            terminal.print_page(outcome.summary)
        if outcome.is_ranked:
            terminal.print_first_findings(outcome.findings, name)
        else:
            terminal.print_findings(outcome.findings, name)
        if as_json:
            terminal.print_json(outcome.json() | written)
        else:
            terminal.print_written({what: str(outcome.output), **written})
    return not has_errors(outcome.findings)


def _save_report(report: Report, copy: Path, as_html: bool, figures: Path | None) -> dict[str, str]:
    from ..spreadsheet.saving import save

    written = {}
    if as_html:
        from ..report.html import render

        # The copies of a.xlsx and a.xlsm differ only in their extension.
        has_twin = copy.suffix == ".xlsm" and copy.with_suffix(".xlsx").exists()
        page = copy.with_suffix(".xlsm.html" if has_twin else ".html")
        save(page, render(report).encode(errors="replace"))
        written["report"] = str(page)
    if figures:
        from ..report.figures import save_figures

        save_figures(report, figures)
        written["figures"] = str(figures)
    return written
