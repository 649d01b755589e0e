"""Warns of columns that are not read, and that seem meant to replace an input or to stand for one."""

import statistics
from collections.abc import Iterable, Mapping

from ....findings import Findings
from ....phrases import Phrase, phrase
from ....spreadsheet.cells import Cell, column_name
from ....spreadsheet.entries.entry import Entry
from ....spreadsheet.entries.proportions import log_ratio
from ...layout.fields import COLUMNS
from ...layout.group_table import Header, is_numeric
from ...layout.headers import cascade_step, is_of_other_values
from ...model.incidence import Model
from ...vocabulary.matcher import concepts
from ..main_sheet import MainSheet
from ..symptoms import symptoms_ended
from ..what_if import Which, effect, retyped

#: How far a column's numbers may be from an input's, as a ratio's log, if it is next to the input and if it is not.
_ALIKE, _NEAR = 1.5, 0.4
_NAME_UNREAD_COLUMNS = ("columns_alike", "years_side_by_side", "doubtful_art_not_read")


def report_other_values(main: MainSheet, model: Model, findings: Findings) -> set[int]:
    """Gives the columns that are not read and have a warning."""
    layout, warned = main.layout, set()
    named = {ref for each in findings if each.code in _NAME_UNREAD_COLUMNS for ref in each.cells}
    for col, header in sorted(layout.table.headers.items()):
        if col in layout.columns.values():
            continue
        if header.cell.ref in named:
            is_warned = True
        elif cascade_step(header) == "suppressed":
            is_warned = _report_suppression(main, model, header, findings)
        elif cascade_step(header) == "diagnosed":
            is_warned = _report_art_of_diagnosed(main, header, findings)
        else:
            is_warned = is_of_other_values(header) and _report_rival(main, model, header, findings)
        if is_warned:
            warned.add(col)
    return warned


def _numbers(main: MainSheet, col: int) -> dict[str, float]:
    """By group."""
    cells = {group: main.layout.sheet(row, col) for group, row in main.rows.items()}
    numbers = {group: main.entries.peek(cell) for group, cell in cells.items() if _may_be_input(cell)}
    return {group: number for group, number in numbers.items() if number is not None}


def _may_be_input(cell: Cell) -> bool:
    return is_numeric(cell) and cell.format != "date"


def _report_suppression(main: MainSheet, model: Model, header: Header, findings: Findings) -> bool:
    numbers = _numbers(main, header.cell.col)
    if not numbers or any(group.treated for group in model.inputs.groups):
        return False
    message = phrase(
        "“{header}” is not read, since the model takes ART and not viral suppression. Type each group's coverage"
        " under “{art}”. If only suppression among all people with HIV is known, give this column that header, which"
        " counts only them as treated.",
        header=header.text,
        art=COLUMNS["percent_on_art"].name,
    )
    scale = 100 if max(numbers.values()) > 1 else 1
    values: dict[Which, float] = {(group, "art_coverage"): number / scale for group, number in numbers.items()}
    moved = effect(model, retyped(main, model, values)) if max(values.values()) <= 1 else None
    findings.warning(header.cell, "suppression_not_read", message, effect=moved)
    return True


def _report_art_of_diagnosed(main: MainSheet, header: Header, findings: Findings) -> bool:
    without_art = [
        group for group in _numbers(main, header.cell.col) if not main.typed[group].keys() & {"on_art", "art_coverage"}
    ]
    if not without_art or not concepts("headers", header.text) & {"art", "untreated"}:
        return False
    message = phrase(
        "“{header}” is not read, since the model takes ART among all people with HIV. Type each group's coverage"
        " under “{art}”: it is the % diagnosed times the % of those on ART.",
        header=header.text,
        art=COLUMNS["percent_on_art"].name,
    )
    findings.warning(header.cell, "cascade_not_used", message)
    return True


def _report_rival(main: MainSheet, model: Model, header: Header, findings: Findings) -> bool:
    numbers = _numbers(main, header.cell.col)
    # Under "Updated" there may be only the years.
    if all(number in range(1980, 2100) for number in numbers.values()):
        return False
    sentences: list[Phrase] = [
        phrase("“{header}” seems to hold other values of an input, and is not read.", header=header.text)
    ]
    revised = None
    if used := _input_beside(main, header.cell.col, numbers):
        values = {which: _as_input(entry, numbers[which[0] or ""]) for which, entry in used.items()}
        if all(abs(values[which] - entry.value) < 1e-9 for which, entry in used.items()):
            return False
        cell = next(iter(used.values())).cell
        taken = phrase("Column {column} (“{header}”) is used.", column=column_name(cell.col))
        sentences.append(taken.with_values(header=main.layout.header_of(cell)))
        revised = _revised(main, model, values)
    remedy = phrase(
        "If these values should count, type them over the input's. If not, put the word “Note” first in their header."
    )
    moved = effect(model, revised) if revised else None
    ended = symptoms_ended(model, revised)
    findings.warning(header.cell, "other_values_not_read", *sentences, remedy, effect=moved, explains=ended)
    return True


def _input_beside(main: MainSheet, col: int, numbers: Mapping[str, float]) -> dict[Which, Entry]:
    """The entries that these numbers would replace, judged by which column is next to them and is like them."""
    columns = _entries_by_column(main, numbers)

    def distance(other: int) -> float:
        pairs = [(entry.value, _as_input(entry, numbers[group or ""])) for (group, __), entry in columns[other].items()]
        return statistics.median(0 if old == new else log_ratio(old, new) for old, new in pairs)

    beside = [other for other in columns if abs(other - col) == 1]
    alike = [other for other in beside if distance(other) < _ALIKE]
    near = [other for other in columns if len(columns[other]) > 2 and distance(other) < _NEAR]
    best = min(alike or near or beside, key=distance, default=None)
    return columns[best] if best else {}


def _entries_by_column(main: MainSheet, groups: Iterable[str]) -> dict[int, dict[Which, Entry]]:
    columns: dict[int, dict[Which, Entry]] = {}
    for group in groups:
        for key, entry in main.typed[group].items():
            columns.setdefault(entry.cell.col, {})[group, key] = entry
    return columns


def _as_input(entry: Entry, number: float) -> float:
    """A number that is typed as that entry is, in the model's unit."""
    is_in_points = entry.is_in_points or (entry.is_percentage and number > 1)
    return entry.conversion.flipped(number * entry.conversion.factor / (100 if is_in_points else 1))


def _revised(main: MainSheet, model: Model, values: Mapping[Which, float]) -> Model | None:
    are_possible = all(0 <= value <= (COLUMNS[key].kind.most or 0) for (__, key), value in values.items())
    return retyped(main, model, values) if are_possible else None
