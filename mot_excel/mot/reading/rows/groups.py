"""Makes a group of each row that is one."""

import re
from dataclasses import replace
from itertools import count

from ....findings import refusal
from ....language import _
from ....phrases import phrase
from ....spreadsheet.entries.sheet_entries import Entries
from ....spreadsheet.words import plain
from ...analyses.onward import MEDICAL
from ...layout.group_table import is_numeric, table_below
from ...layout.main_sheet import Layout
from ...model.groups import STANDARD, USUAL_RANGES, Group, Route
from ...model.inputs import MOST_GROUPS
from ...vocabulary.group_names import GroupNames
from ...vocabulary.groups import is_total, route_named
from .breakdowns import breakdown_rows
from .cells import Rows
from .exposure import described, with_kinds, with_present_sources
from .standard import standard_rows


def read_rows(layout: Layout, entries: Entries) -> dict[int, Group]:
    """The groups by row, as yet without their numbers."""
    table = Rows(layout, entries)
    rows = [row for row in layout.table.rows if _is_group(table, row)]
    if len(rows) > MOST_GROUPS:
        raise refusal(
            "too_many_groups",
            phrase(
                "The table has {rows:,} groups, more than the limit of {most_groups}. Merge the smallest.",
                rows=len(rows),
                most_groups=MOST_GROUPS,
            ),
        )
    breakdowns = breakdown_rows(table, rows)
    rows = [row for row in rows if row not in breakdowns]
    _refuse_groups_left_out(table, breakdowns)
    standard = standard_rows(table, rows)
    groups = _groups(table, rows, standard)
    names = GroupNames(groups.values())
    groups = {row: described(table, row, group, names, standard) for row, group in groups.items()}
    groups = with_kinds(groups)
    return {row: with_present_sources(table, row, group, list(groups.values())) for row, group in groups.items()}


def _is_group(table: Rows, row: int) -> bool:
    in_standard_order = len(table.layout.table.rows) == len(STANDARD)
    return in_standard_order or bool(table.label(row)) or table.has_size(row)


def _groups(table: Rows, rows: list[int], standard: dict[int, str]) -> dict[int, Group]:
    """A row that is no standard group, and has neither numbers nor an exposure, is only a heading."""
    groups: dict[int, Group] = {}
    for row in rows:
        if row in standard:
            usual = STANDARD[standard[row]]
            groups[row] = replace(usual, label=table.label(row) or _(usual.label))
        elif table.has_numbers(row) or table.is_described(row):
            groups[row] = _added_group(table, row, {group.key for group in groups.values()})
    return groups


def _refuse_groups_left_out(table: Rows, breakdowns: set[int]) -> None:
    found = table.layout.table
    taken = {*found.rows, *breakdowns, *(row for row, __ in table.layout.national_headers)}
    # A second table has its own warning.
    stop = found.bottom + (1 if table_below(found) else 12)
    for row in range(found.rows[0], stop):
        if row in taken or not _looks_like_a_group(table, row):
            continue
        if is_total(table.label(row)):
            message = phrase("“{label}” looks like a group, but its label reads as a total. Reword it.")
        else:
            message = phrase(
                "“{label}” looks like a group, but is below the end of the table. Move it up among the groups."
            )
        table.findings.error(found.label(row), "group_outside_table", message.with_values(label=table.label(row)))


def _looks_like_a_group(table: Rows, row: int) -> bool:
    cells = table.cells(row, ("partners", "acts", "protected", "route"))
    behaviour = [cell for cell in cells if is_numeric(cell) or route_named(cell.text)]
    return len(behaviour) >= 2 and bool(table.label(row)) and table.has_size(row)


def _added_group(table: Rows, row: int, taken: set[str]) -> Group:
    label = table.label(row)
    if not label:
        table.findings.error(
            table.layout.table.label(row),
            "label_missing",
            phrase("This row has a size but no label. Name the group, or empty the row."),
        )
    stem = re.sub(r"\W+", "_", plain(label)).strip("_")[:60] or "group"
    names = (stem if n == 1 else f"{stem}_{n}" for n in count(1))
    key = next(name for name in names if name not in taken and name not in (*STANDARD, MEDICAL))
    return Group(key, label, Route.NONE, (), ranges=USUAL_RANGES)
