"""Reads the Mixing sheet: with whom each group has its contacts, and how readily it passes on HIV."""

import math
from collections.abc import Mapping

from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.entry import value_of, values_of
from ...spreadsheet.entries.labelled import labelled_cells
from ...spreadsheet.entries.proportions import log_ratio, proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.words import plain
from ..model.transmission import CLASSES, ILLUSTRATIVE, Contacts
from . import layout

_HEADERS = (*CLASSES, *layout.MIXING_EXTRAS)
_ROW_LABELS = {"header": "Contacts of"} | {name: name for name in CLASSES}
#: How far a row may be from adding up to 100%.
_TOLERANCE = 0.005


def read_mixing(entries: Entries) -> tuple[Contacts, ...]:
    sheet = entries.sheet
    labels = labelled_cells(sheet, _ROW_LABELS, entries.findings)
    cols = _columns(sheet, labels["header"].row) if "header" in labels else {}
    if len(cols) < len(_HEADERS) or len(labels) < len(_ROW_LABELS):
        problem = "A row or column of the table is missing or renamed. Copy the sheet from a new workbook."
        entries.findings.error(sheet.name, "row_or_column_missing", problem)
        return ILLUSTRATIVE
    return tuple(_contacts(entries, name, labels[name], cols) for name in CLASSES)


def _columns(sheet: Sheet, header_row: int) -> dict[str, int]:
    line = sheet.lines[header_row]
    return {header: col for header in _HEADERS for col, cell in line.items() if plain(cell.text) == plain(header)}


def _contacts(entries: Entries, name: str, label: Cell, cols: Mapping[str, int]) -> Contacts:
    cells = {header: entries.sheet(label.row, col) for header, col in cols.items()}
    mixing = _shares(entries, name, label, cells)
    size_header, transmissibility_header, error_header = layout.MIXING_EXTRAS
    size = entries.positive(cells[size_header], f"“{size_header}” of “{name}”")
    transmissibility = entries.positive(cells[transmissibility_header], f"“{transmissibility_header}” of “{name}”")
    error = entries.number(cells[error_header], f"The standard error of “{name}”")
    return Contacts(mixing, size, transmissibility, value_of(error) or 0)


def _shares(entries: Entries, name: str, label: Cell, cells: Mapping[str, Cell]) -> tuple[float, ...]:
    named = {cells[other]: f"The share of contacts of “{name}” with “{other}”" for other in CLASSES}
    shares = values_of(proportions(entries, named, lambda row: log_ratio(sum(row.values()), 1)))
    total = math.fsum(shares.values())
    if abs(total - 1) > _TOLERANCE and not any(map(entries.is_refused, named)):
        first, *_, last = named
        problem = f"The contacts of “{name}” ({first.ref}:{last.ref}) add up to {total:.1%}. Make them add up to 100%."
        entries.refuse([label, *named], "contacts_not_100_percent", problem)
    return tuple(shares.get(cell, 0) for cell in named)
