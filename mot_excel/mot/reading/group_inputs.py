"""Reads each column that holds a plain number for a group, as its field's declaration says."""

from collections.abc import Mapping
from functools import partial

from ...phrases import Text, phrase
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.entry import Entry
from ...spreadsheet.entries.proportions import log_ratio, possible_proportions, proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.field import PEOPLE, Field
from ..layout.fields import COLUMNS
from ..layout.main_sheet import Layout
from ..layout.record import Record
from ..model.groups import Group
from .needs import Need, Needs


def read_group_inputs(
    layout: Layout, entries: Entries, record: Record, groups: Mapping[int, Group], needs: Needs
) -> dict[int, dict[str, Entry]]:
    """By row and field."""
    typed = {row: _only_to_check(layout, row, group) for row, group in groups.items()}
    for field, rows in needs.items():
        cells = {
            cell: field.of(groups[cell.row].label) for cell in _cells_to_read(layout, entries, record, field, rows)
        }
        for cell, what in cells.items():
            if remedy := rows[cell.row].remedy:
                entries.require(cell, what, remedy)
        if field.kind.name == "percentage":
            misfit = partial(_prevalence_misfit, layout, entries, record, groups) if field.key == "hiv" else None
            column = proportions(entries, cells, misfit, field.rarely_below)
        else:
            column = _numbers(entries, field, cells)
        for cell, entry in column.items():
            typed[cell.row][field.key] = entry
    _note_empty_sti(layout, entries, groups, needs[COLUMNS["sti"]])
    return typed


def _cells_to_read(
    layout: Layout, entries: Entries, record: Record, field: Field, rows: Mapping[int, Need]
) -> list[Cell]:
    if field.key not in layout.columns and any(need.is_required for need in rows.values()):
        message = phrase("No column “{name}” was found. Add it, or give it this header.", name=field.name)
        entries.findings.error(layout.sheet.name, "column_missing", message)

    def is_derived(cell: Cell) -> bool:
        return field.role == "calculated" and record.is_derived(field.key, cell, entries.saved_zeros_are_real)

    cells = [cell for cell in layout.column(field.key, rows) if rows[cell.row].is_required or not is_derived(cell)]
    for cell in cells:
        if record.wrote(field.key, cell):
            message = phrase("This formula is left from the row's earlier route. Type the probability per act here.")
            entries.findings.error(cell, "formula_of_other_route", message)
    return cells


def _numbers(entries: Entries, field: Field, cells: Mapping[Cell, Text]) -> dict[Cell, Entry]:
    read = partial(entries.number, people=field.kind is PEOPLE, most=field.kind.most or 0)
    return {cell: entry for cell, what in cells.items() if (entry := read(cell, what))}


def _only_to_check(layout: Layout, row: int, group: Group) -> dict[str, Entry]:
    """A cell that changes nothing is never an error, but a number in it is worth a check."""
    if not group.is_member:
        key = "acts"
    elif not group.size:
        key = "on_art"
    else:
        return {}
    cell = layout.cell(key, row)
    if cell is None or cell.number is None or cell.number < 0:
        return {}
    return {key: Entry(cell, cell.number)}


def _note_empty_sti(layout: Layout, entries: Entries, groups: Mapping[int, Group], rows: Mapping[int, Need]) -> None:
    for row, need in rows.items():
        cell = layout.cell("sti", row)
        is_empty = cell is None or not entries.text(cell)
        if is_empty and not need.is_required and not groups[row].is_partner:
            message = phrase("“{label}” has no STI prevalence, so only its partners' counts.", label=groups[row].label)
            entries.findings.note(cell, "sti_prevalence_empty", message)


def report_not_known(layout: Layout, entries: Entries, groups: Mapping[int, Group], needs: Needs) -> None:
    """“n/a” in an optional cell may mean "not known", which is not the same as none."""
    for field, rows in needs.items():
        optional = [row for row, need in rows.items() if not need.is_required and field.is_asked_of(groups[row])]
        if field.if_not_known:
            for cell in layout.column(field.key, optional):
                warn_if_not_known(entries, field, cell, groups[cell.row])


def warn_if_not_known(entries: Entries, field: Field, cell: Cell, group: Group) -> None:
    what = phrase("“{name}” of “{label}”", name=field.name, label=group.label)
    entries.warn_if_no_value(cell, what, phrase(field.if_not_known))


def weighted_prevalence(groups: Mapping[int, Group], prevalence: Mapping[int, float]) -> float:
    """Both are by row."""
    sizes = {row: group.size for row, group in groups.items() if group.is_member}
    return sum(size * prevalence.get(row, 0) for row, size in sizes.items()) / (sum(sizes.values()) or 1)


def _prevalence_misfit(
    layout: Layout, entries: Entries, record: Record, groups: Mapping[int, Group], column: Mapping[Cell, float]
) -> float:
    weighted = weighted_prevalence(groups, {cell.row: value for cell, value in column.items()})
    return min((log_ratio(weighted, value) for value in _stated_prevalence(layout, entries, record)), default=0)


def _stated_prevalence(layout: Layout, entries: Entries, record: Record) -> list[float]:
    """What the sheet itself may mean by the adults' prevalence: the national figure, or else the column's total."""
    stated, total = layout.national.get("prevalence"), layout.national.get("weighted_prevalence")
    if stated and (values := possible_proportions(entries, stated)):
        return values
    if total is None:
        return []
    # Someone's formula for the total follows the column, and so proves nothing. Ours keeps the settled unit.
    if record.wrote("weighted_prevalence", total):
        return [entries.peek_saved(total) or 0]
    return [] if total.formula else possible_proportions(entries, total)
