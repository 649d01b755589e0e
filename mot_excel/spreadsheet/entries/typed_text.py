"""Reads a number that was typed as text, for `Entries`."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from ...phrases import Text, phrase
from ..cells import Cell
from .annotated import Annotated, parse_annotated, parse_value
from .entry import Entry
from .numbers import Typed

if TYPE_CHECKING:
    from .sheet_entries import Entries

#: Picks among the readings of a text such as 1,495: `max`, `min`, or None to leave it to the sheet's other numbers.
Preference = Callable[[Iterable[float]], float] | None


def read_text(entries: "Entries", cell: Cell, what: Text, prefer: Preference) -> Entry | None:
    found = parse_annotated(cell.text)
    if found is None or (found.interval and not entries.allows_intervals):
        _refuse_text(entries, cell, what, str(cell.value))
        return None
    if _refuse_words(entries, cell, what, found):
        return None
    typed = found.number
    # 1.495 people are 1495, but 1.495 million are hardly 1495 million.
    value = _one_reading(entries, typed, prefer if typed.multiple == 1 else None)
    if value is None:
        low, high = sorted(typed.readings.values())
        problem = phrase(
            "{what}: the cell holds the text “{text}”, which could mean {low:g} or {high:g}. Type it as a number.",
            what=what,
            text=cell.text,
            low=low,
            high=high,
        )
        entries.refuse(cell, "decimal_mark_unclear", problem)
        return None
    if typed.percent:
        value /= 100
    # Spreadsheets read text by their own locale, so a formula must not leave that to them.
    literal = str(cell.value).replace('"', '""')
    spelling = f'IF({{}}="{literal}",{value!r},{{}})'
    _report_words(entries, cell, what, found, value)
    return Entry(cell, value, typed.percent, spelling=spelling, remark=found.remark, has_interval=bool(found.interval))


def _refuse_words(entries: "Entries", cell: Cell, what: Text, found: Annotated) -> bool:
    if found.is_qualified:
        problem = phrase(
            "{what}: the cell holds “{text}”, where “{remark}” gives a unit, another number, or ends that do not"
            " hold the value. Type one number, in the unit of its header.",
            what=what,
            text=cell.text[:60],
            remark=found.remark,
        )
        entries.refuse(cell, "not_a_number", problem)
    elif found.number.multiple > 1 and entries.conversion(cell).factor >= 100:
        problem = phrase(
            "{what}: the cell holds “{text}”, and its header gives a multiple too. Give the multiple only once.",
            what=entries.with_header(cell, what),
            text=cell.text,
        )
        entries.refuse(cell, "multiple_given_twice", problem)
    else:
        return False
    return True


def _report_words(entries: "Entries", cell: Cell, what: Text, found: Annotated, value: float) -> None:
    if found.is_in_doubt:
        message = phrase(
            "{what}: the cell holds “{text}”, and only its number is used. If “{remark}” changes what the number"
            " means, correct the number. Otherwise move those words to a comment.",
            what=what,
            text=cell.text,
            remark=found.remark,
        )
        entries.findings.warning(cell, "remark_not_understood", message)
    if found.number.multiple > 1:
        message = phrase("“{text}” was read as {value:,.15g}.", text=cell.text, value=value)
        entries.findings.note(cell, "multiple_in_cell", message)


def _one_reading(entries: "Entries", typed: Typed, prefer: Preference) -> float | None:
    """None where the input's kind and the sheet's other numbers disagree, or both are silent."""
    if typed.value is not None:
        return typed.value
    readings = set()
    if prefer:
        readings.add(prefer(typed.readings.values()))
    if entries.decimal_mark and prefer is not min:
        readings.add(typed.readings[entries.decimal_mark])
    return readings.pop() if len(readings) == 1 else None


def refuse_multiple(entries: "Entries", cell: Cell, what: Text) -> bool:
    """Only people and money come in millions, so elsewhere the letter of "5 m" means something else."""
    text = entries.current(cell).text
    typed = parse_value(text)
    if typed is None or typed.multiple == 1:
        return False
    _refuse_text(entries, cell, what, text)
    return True


def _refuse_text(entries: "Entries", cell: Cell, what: Text, text: str) -> None:
    problem = phrase(
        "{what}: the cell holds “{value}”, which is not a single number. Type one number, with no words or range.",
        what=what,
        value=text[:60],
    )
    entries.refuse(cell, "not_a_number", problem)
