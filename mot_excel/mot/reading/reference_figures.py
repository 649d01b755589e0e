"""Reads the figures for reference. No number of the model depends on them, so a bad one never stops a run."""

from dataclasses import replace

from ...findings import Findings
from ...phrases import Phrase, phrase
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.entry import Entry
from ...spreadsheet.entries.proportions import proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.fields import FOR_REFERENCE
from ..layout.main_sheet import Layout
from ..layout.reference_labels import year_typed_in


def read_reference_figures(layout: Layout, entries: Entries) -> dict[str, Entry]:
    """Those that are given, by field."""
    readers = {"year": _year, "women_share": _share}
    found = {}
    for key, read in readers.items():
        cell = layout.national.get(key)
        if cell is None or entries.is_blank(cell):
            continue
        if entry := read(entries, cell):
            found[key] = entry
        else:
            entries.findings.note(cell, "reference_not_read", _not_read(key, entries.text(cell)))
    return found


def _year(entries: Entries, cell: Cell) -> Entry | None:
    year = year_typed_in(entries.text(cell))
    return Entry(cell, year) if year else None


def _share(entries: Entries, cell: Cell) -> Entry | None:
    """What reading it has to say is left unsaid: “Inputs as read” shows the value, and no result moves with it."""
    field = FOR_REFERENCE["women_share"]
    quiet = replace(entries, findings=Findings(), refused=set())
    entry = proportions(quiet, {cell: field.name}, rarely_below=field.rarely_below).get(cell)
    return entry if entry and 0 < entry.value < 1 and not quiet.refused else None


def _not_read(key: str, text: str) -> Phrase:
    if key == "year":
        return phrase("“{text}” is not used as the year. Type one year, such as 2023.", text=text)
    return phrase("“{text}” is not used as women's share of new infections. Type a percentage, such as 60%.", text=text)
