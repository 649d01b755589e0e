"""Warns of a unit in an input's comment, in its row's notes or in its number format, none of which is applied."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....findings import Findings
from ....language import later
from ....phrases import listed, phrase
from ....spreadsheet.cells import Cell
from ....spreadsheet.entries.conversion import Conversion
from ....spreadsheet.entries.entry import Entry
from ...layout.field import Field
from ...layout.group_table import is_numeric
from ...layout.units_in_text import NOT_CONVERTIBLE, clauses, named_inputs, shows_it_converted, unit_given
from ...model.incidence import Model
from ..main_sheet import MainSheet
from ..symptoms import symptoms_ended
from ..what_if import Which, effect, retyped
from .provenance import Provenance

_IN_COMMENT = later("The comment in {place} says “{text}”, but a unit in a comment is not applied.")
_IN_NOTE = later("{place} says “{text}”, but a unit in a note is not applied.")
_IN_FORMAT = later("The number format of {place} shows “{text}”, but a unit in a format is not applied.")


class _Text(NamedTuple):
    text: str
    cell: Cell
    #: The sentence that says where it is.
    problem: str
    #: Whether it belongs to one input, and not to its whole row.
    is_its_own: bool


class _Doubt(NamedTuple):
    which: Which
    field: Field
    entry: Entry
    said: _Text
    unit: Conversion


def report_units_beside(main: MainSheet, model: Model, table: Provenance, findings: Findings) -> None:
    """One warning for each unit of each column. A note that may be about several columns gets one for them all."""
    by_cause: dict[tuple[Conversion, str], list[_Doubt]] = defaultdict(list)
    for doubt in _doubts(main, table):
        is_vague = not doubt.said.is_its_own and not named_inputs(doubt.said.text)
        by_cause[doubt.unit, "" if is_vague else _column(doubt)].append(doubt)
    for doubts in by_cause.values():
        _report(main, model, doubts, findings)


def _column(doubt: _Doubt) -> str:
    """Men and women count as one."""
    return doubt.field.heading or doubt.field.key


def _doubts(main: MainSheet, table: Provenance) -> Iterator[_Doubt]:
    for group, typed in main.typed.items():
        for key, entry in typed.items():
            field = table.fields[entry.cell.col]
            if not entry.value or not field.used_by(main.inputs.by_key[group]):
                continue
            for said in _texts_about(main, table, entry.cell):
                if found := _unit_not_applied(said, field, entry):
                    yield _Doubt((group, key), field, entry, *found)
                    break


def _texts_about(main: MainSheet, table: Provenance, cell: Cell) -> Iterator[_Text]:
    sheet, label = main.layout.sheet, main.layout.table.label(cell.row)
    if text := sheet.format_texts.get((cell.row, cell.col)):
        yield _Text(text, cell, _IN_FORMAT, is_its_own=True)
    for commented in (cell, label):
        if text := table.comments.get((commented.row, commented.col)):
            yield _Text(text, commented, _IN_COMMENT, is_its_own=commented is cell)
    for col in {*table.headers, *sheet.lines.get(cell.row, ())} - {label.col, *table.fields}:
        note, about = sheet.shown(cell.row, col), table.columns_under_note(col)
        if note.text and note.col == col and not is_numeric(note) and cell.col in about:
            yield _Text(note.text, note, _IN_NOTE, is_its_own=len(about) == 1)


def _unit_not_applied(said: _Text, field: Field, entry: Entry) -> tuple[_Text, Conversion] | None:
    """With the clause that gives it."""
    for clause in clauses(said.text):
        unit = unit_given(clause, field, said.is_its_own)
        if unit is not None and not _is_applied(unit, entry) and not shows_it_converted(said.text, unit, entry.value):
            return said._replace(text=clause), unit
    return None


def _is_applied(unit: Conversion, entry: Entry) -> bool:
    """By the header, or by the cell's own formula, such as =2*52."""
    formula = (entry.cell.formula or "").replace(" ", "")
    if unit.complement:
        return entry.conversion.complement or re.match(r"\(?(1|100%?)-", formula) is not None
    by = max(unit.factor, 1 / unit.factor) if unit.factor else 0
    is_in_formula = re.search(rf"[*/]{by:g}(?![\d.])|(?<![\w.$]){by:g}\*", formula) is not None
    return math.isclose(unit.factor, entry.conversion.factor) or is_in_formula


def _report(main: MainSheet, model: Model, doubts: Sequence[_Doubt], findings: Findings) -> None:
    said, cells = doubts[0].said, [doubt.entry.cell for doubt in doubts]
    problem = phrase(said.problem, place=said.cell.ref, text=" ".join(said.text.split())[:100])
    outcome = phrase(
        "The model takes {cells} as “{field}”. If the unit is another, convert what is typed, or put the unit in"
        " the header if it holds for the whole column.",
        cells=listed(cell.ref for cell in cells if cell.col == cells[0].col),
        field=doubts[0].field.name,
    )
    if len({doubt.field.name for doubt in doubts}) > 1:
        outcome = phrase(
            "The model takes {cells} in the units of their headers. If the unit is another, convert what is typed.",
            cells=listed(cell.ref for cell in cells),
        )
    place = [*cells, *(doubt.said.cell for doubt in doubts)]
    meant = _with_unit(main, model, doubts)
    moved = effect(model, meant) if meant else None
    findings.warning(place, "unit_beside_input", problem, outcome, effect=moved, explains=symptoms_ended(model, meant))


def _with_unit(main: MainSheet, model: Model, doubts: Sequence[_Doubt]) -> Model | None:
    """If the unit is true of the first column that it may be about."""
    unit, field = doubts[0].unit, doubts[0].field
    if unit == NOT_CONVERTIBLE or field.key == "on_prep" or any(doubt.entry.conversion.complement for doubt in doubts):
        return None
    values = {doubt.which: _converted(doubt.entry, unit) for doubt in doubts if _column(doubt) == _column(doubts[0])}
    return retyped(main, model, values)


def _converted(entry: Entry, unit: Conversion) -> float:
    """Its value with this unit in the place of its header's."""
    if unit.complement:
        return unit.flipped(entry.value)
    points = 100 if entry.is_in_points else 1
    return entry.value * points / entry.conversion.factor * unit.factor
