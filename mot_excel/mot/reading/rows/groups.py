"""Makes a group of each row that is one."""

import re
from dataclasses import replace
from itertools import count

from ....findings import InputError
from ....language import _
from ....spreadsheet.entries.sheet_entries import Entries
from ....spreadsheet.words import plain
from ...analyses.onward import MEDICAL
from ...layout.group_table import is_numeric, table_below
from ...layout.main_sheet import Layout
from ...model.groups import STANDARD, USUAL_RANGES, Group, Route
from ...model.inputs import MOST_GROUPS
from ...vocabulary.group_names import GroupNames
from ...vocabulary.groups import is_total, route_named
from .cells import Rows
from .exposure import described, with_kinds, with_present_sources
from .standard import standard_rows


def read_rows(layout: Layout, entries: Entries) -> dict[int, Group]:
    """The groups by row, as yet without their numbers."""
    table = Rows(layout, entries)
    rows = [row for row in layout.table.rows if _is_group(table, row)]
    if len(rows) > MOST_GROUPS:
        raise InputError(
            _(
                "The table has {rows:,} groups, more than the limit of {most_groups}. Merge the smallest.",
                rows=len(rows),
                most_groups=MOST_GROUPS,
            )
        )
    _refuse_groups_left_out(table)
    standard = standard_rows(table, rows)
    groups: dict[int, Group] = {}
    for row in rows:
        if row in standard:
            groups[row] = replace(STANDARD[standard[row]], label=table.label(row) or _(STANDARD[standard[row]].label))
        elif table.has_numbers(row) or table.is_described(row):
            groups[row] = _added_group(table, row, {group.key for group in groups.values()})
    names = GroupNames(groups.values())
    groups = {row: described(table, row, group, names, standard) for row, group in groups.items()}
    groups = with_kinds(groups)
    return {row: with_present_sources(table, row, group, list(groups.values())) for row, group in groups.items()}


def _is_group(table: Rows, row: int) -> bool:
    in_standard_order = len(table.layout.table.rows) == len(STANDARD)
    return in_standard_order or bool(table.label(row)) or table.has_size(row)


def _refuse_groups_left_out(table: Rows) -> None:
    found = table.layout.table
    # A second table has its own warning.
    for row in range(found.rows[0], (found.total_row or found.rows[-1]) + (1 if table_below(found) else 12)):
        cells = table.cells(row, ("partners", "acts", "protected", "route"))
        behaviour = [cell for cell in cells if is_numeric(cell) or route_named(cell.text)]
        is_free = row not in found.rows and row not in {at for at, __ in table.layout.national_headers}
        if is_free and table.label(row) and table.has_size(row) and len(behaviour) >= 2:
            label = table.label(row)
            table.findings.error(
                found.label(row),
                _("“{label}” looks like a group, but its label reads as a total. Reword it.", label=label)
                if is_total(label)
                else _(
                    "“{label}” looks like a group, but is below the end of the table. Move it up among the groups.",
                    label=label,
                ),
            )


def _added_group(table: Rows, row: int, taken: set[str]) -> Group:
    label = table.label(row)
    if not label:
        table.findings.error(
            table.layout.table.label(row), _("This row has a size but no label. Name the group, or empty the row.")
        )
    stem = re.sub(r"\W+", "_", plain(label)).strip("_")[:60] or "group"
    names = (stem if n == 1 else f"{stem}_{n}" for n in count(1))
    key = next(name for name in names if name not in taken and name not in (*STANDARD, MEDICAL))
    return Group(key, label, Route.NONE, (), ranges=USUAL_RANGES)
