"""Errors that the readers of several sheets report."""

from ...phrases import listed
from ...spreadsheet.entries.sheet_entries import Entries


def report_missing_rows(entries: Entries, labels: list[str]) -> None:
    names = listed(f"“{label}”" for label in labels)
    problem = f"No row is labelled {names}. Copy it from a new workbook."
    entries.findings.error(entries.sheet.name, "row_or_column_missing", problem)
