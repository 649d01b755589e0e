"""What a merged cell among the inputs is taken to mean."""

from collections.abc import Mapping, Sequence

from ...phrases import phrase, quoted
from ...spreadsheet.cells import Cell, address
from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.precedents import Key
from ..layout.field import PEOPLE, Field
from ..layout.fields import COLUMNS, SIZE_FIELDS
from ..layout.main_sheet import Layout
from ..model.groups import Group, usual_male_share


def divide_between_sexes(layout: Layout, entries: Entries, groups: Mapping[int, Group]) -> dict[Key, Conversion]:
    """One number across Male and Female is their total, of which each cell then gives its part."""
    parts = {}
    for row, group in groups.items():
        men, women = layout.cell("men", row), layout.cell("women", row)
        if not (men and women and layout.origin(men).key == layout.origin(women).key and entries.peek(men)):
            continue
        share = usual_male_share(group.kind, group.route)
        parts[men.key] = Conversion(entries.conversion(men).factor * share)
        parts[women.key] = Conversion(entries.conversion(women).factor * (1 - share))
        if share == 0:
            divided = phrase("“{label}” has one number for both sexes, which was taken as all women.")
        elif share == 1:
            divided = phrase("“{label}” has one number for both sexes, which was taken as all men.")
        else:
            divided = phrase("“{label}” has one number for both sexes, which was taken as half men and half women.")
        remedy = phrase("To divide it otherwise, unmerge the cell and type each sex.")
        entries.findings.warning(layout.origin(men), "sexes_merged", divided.with_values(label=group.label), remedy)
    return parts


def report_merges(layout: Layout, entries: Entries, groups: Mapping[int, Group]) -> None:
    fields = {col: COLUMNS[key] for key, col in layout.columns.items() if not COLUMNS[key].is_result}
    for rows, cols in layout.sheet.merges:
        cell = layout.sheet(rows[0], cols[0])
        if cell.col not in fields or cell.row not in layout.table.rows or not entries.peek(cell):
            continue
        area = f"{cell.ref}:{address(rows[-1], cols[-1])}"
        labels = [group.label for row, group in groups.items() if row in rows]
        if len(labels) > 1:
            _report_down(entries, cell, area, fields[cell.col], labels)
        if beside := {col: field for col, field in fields.items() if col in cols and col != cell.col}:
            _report_across(layout, entries, cell, area, fields[cell.col], beside)


def _report_down(entries: Entries, cell: Cell, area: str, field: Field, labels: Sequence[str]) -> None:
    about = {"cells": area, "name": field.name, "names": quoted(labels)}
    # Shared by several groups, these would count the same people more than once.
    if field.key in SIZE_FIELDS or (field.kind is PEOPLE and not entries.is_percentage(cell)):
        message = phrase("{cells} is merged, so {names} have one “{name}”. Unmerge it, and give each its own.", **about)
        entries.refuse(cell, "count_merged", message)
    else:
        message = phrase("{cells} is merged, so its “{name}” is used for each of {names}.", **about)
        entries.findings.note(cell, "merged_value_shared", message)


def _report_across(
    layout: Layout, entries: Entries, cell: Cell, area: str, field: Field, beside: Mapping[int, Field]
) -> None:
    empty = [other.name for col, other in beside.items() if layout.origin(layout.sheet(cell.row, col)).col == col]
    if empty:
        message = phrase(
            "{cells} is merged. Its number is read as “{name}” only, and {names} as empty. Unmerge it.",
            cells=area,
            name=field.name,
            names=quoted(empty),
        )
        entries.findings.warning(cell, "columns_merged", message)
    elif field.kind.name == "percentage":
        message = phrase("{cells} is merged, so its percentage is used for both men and women.", cells=area)
        entries.findings.note(cell, "merged_value_shared", message)
