"""Errors that the readers of several sheets report."""

from collections.abc import Sequence

from ...phrases import listed
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.sheet_entries import Entries


def report_missing_rows(entries: Entries, labels: list[str]) -> None:
    names = listed(f"“{label}”" for label in labels)
    problem = f"No row is labelled {names}. Copy it from a new workbook."
    entries.findings.error(entries.sheet.name, "row_or_column_missing", problem)


def refuse_cells(entries: Entries, cells: Sequence[Cell], code: str, problem: str) -> None:
    """As `Entries.refuse` for the first cell, in a finding that lists the others too."""
    if not entries.is_refused(cells[0]):
        entries.refused.add(cells[0].key)
        entries.findings.error(cells, code, problem)
