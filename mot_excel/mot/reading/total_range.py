"""Reads the range of new infections, which the main sheet and Input-Ranges both have a place for."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ...phrases import Phrase, phrase
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.entry import Entry, value_of
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.precedents import precedents
from ...spreadsheet.references import is_plain_reference
from ..layout.other_sheets import OtherSheets
from .main_sheet import MainSheet

_ENDS = {"low": phrase("The low estimate of new infections"), "high": phrase("The high estimate of new infections")}


def read_total_range(
    main: MainSheet, entries: Entries | None, settings: Mapping[str, Cell], others: OtherSheets
) -> dict[str, Entry]:
    """The ends that are given, as "low" and "high". `entries` and `settings` are those of Input-Ranges."""
    ends = {key: end for key in _ENDS if (end := _end(key, main, entries, settings.get(key), others))}
    if len(ends) == len(_ENDS) and ends["low"].value > ends["high"].value:
        low, high = ends.values()
        message = phrase(
            "The low estimate of new infections ({low:,.0f}) is above the high one in {cell} ({high:,.0f})."
            " Correct or swap them.",
            low=low.value,
            cell=high.cell.ref,
            high=high.value,
        )
        others.findings.error([low.cell, high.cell], "range_reversed", message)
    return ends


def limits_of(ends: Mapping[str, Entry]) -> tuple[float, float]:
    return value_of(ends.get("low")) or 0, value_of(ends.get("high")) or math.inf


def _end(key: str, main: MainSheet, entries: Entries | None, setting: Cell | None, others: OtherSheets) -> Entry | None:
    """Where the two sheets differ, Input-Ranges takes precedence."""
    what, on_main = _ENDS[key], main.layout.national.get(key)
    if (
        entries
        and setting
        and _has_own_value(setting, on_main, what, others)
        and (end := _people(entries, setting, what))
    ):
        if on_main:
            _warn_if_other(end, main.entries, on_main, what)
        return end
    return _people(main.entries, on_main, what) if on_main else None


def _has_own_value(setting: Cell, on_main: Cell | None, what: Phrase, others: OtherSheets) -> bool:
    if not setting.formula:
        return True
    linked = precedents(others.book, setting.sheet, setting.formula)[1]
    if elsewhere := [area.sheet for area in linked if area.sheet in others.tables[1:]]:
        message = phrase(
            "{what}: the value here is that of “{elsewhere}”, so it is not used.", what=what, elsewhere=elsewhere[0]
        )
        others.findings.note(setting, "range_of_other_table", message)
        return False
    if on_main is None or not is_plain_reference(setting.formula):
        return True
    # A link to the main sheet is passed over, since only the cell itself shows its unit.
    return not any(area.sheet == on_main.sheet and area.holds(on_main.row, on_main.col) for area in linked)


def _warn_if_other(end: Entry, entries: Entries, on_main: Cell, what: Phrase) -> None:
    stated = entries.peek(on_main)
    if entries.current(on_main).number and stated and abs(stated - end.value) > 0.5:
        message = phrase(
            "{what}: the value is {values:,.0f} here and {stated:,.0f} on the main sheet ({cell}). This one is used.",
            what=what,
            values=end.value,
            stated=stated,
            cell=on_main.ref,
        )
        entries.findings.warning([end.cell, on_main], "range_given_twice", message)


def _people(entries: Entries, cell: Cell, what: Phrase) -> Entry | None:
    """Spectrum gives incidence as a percentage too, and that is easily typed instead."""
    seen = entries.peek(cell) or 0
    if 0 < seen < 1 or (seen and entries.is_percentage(cell) and entries.current(cell).text):
        if entries.is_percentage(cell):
            problem = phrase("{what}: the value is a percentage ({seen:.2%}).", what=what, seen=seen)
        else:
            problem = phrase(
                "{what}: the value is {seen:g}, which looks like a rate or a percentage.", what=what, seen=seen
            )
        remedy = phrase("Type the number of people: the incidence times the adults without HIV.")
        entries.refuse(cell, "percentage_for_number", problem, remedy)
        return None
    entries.warn_if_no_value(cell, what, phrase("So the range has no such end."))
    # In "45,000 (40,000-50,000)" the first number is no end.
    return replace(entries, allows_intervals=False).number(cell, what, people=True)
