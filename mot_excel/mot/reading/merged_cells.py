"""What a merged cell among the inputs was taken to mean."""

from collections.abc import Mapping

from ...language import _
from ...phrases import quoted
from ...spreadsheet.cells import address
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.fields import COLUMNS, SIZE_FIELDS, is_result
from ..layout.main_sheet import Layout
from ..model.groups import Group

#: Shared by several groups, these would count the same people more than once.
_COUNTS = (*SIZE_FIELDS, "on_art")


def report_merges(layout: Layout, entries: Entries, groups: Mapping[int, Group]) -> None:
    fields = {col: key for key, col in layout.columns.items() if not is_result(COLUMNS[key])}
    for rows, cols in layout.sheet.merges:
        cell = layout.sheet(rows[0], cols[0])
        if cell.col not in fields or not entries.peek(cell) or cell.row not in layout.table.rows:
            continue
        field, covered = fields[cell.col], [group.label for row, group in groups.items() if row in rows]
        cells = f"{cell.ref}:{address(rows[-1], cols[-1])}"
        if len(covered) > 1 and field in _COUNTS and not (field == "on_art" and entries.is_percentage(cell)):
            entries.refuse(
                cell,
                _(
                    "{cells} is merged, so {names} have one “{name}”. Unmerge it, and give each its own.",
                    cells=cells,
                    names=quoted(covered),
                    name=COLUMNS[field].name,
                ),
            )
        elif len(covered) > 1:
            entries.findings.note(
                cell,
                _(
                    "{cells} is merged, so its “{name}” is used for each of {names}.",
                    cells=cells,
                    name=COLUMNS[field].name,
                    names=quoted(covered),
                ),
            )
        beside = [layout.sheet(cell.row, col) for col in fields if col in cols and col != cell.col]
        if empty := [COLUMNS[fields[other.col]].name for other in beside if layout.origin(other) is other]:
            entries.findings.warning(
                cell,
                _(
                    "{cells} is merged. Its number is read as “{name}” only, and {names} as empty. Unmerge it.",
                    cells=cells,
                    name=COLUMNS[field].name,
                    names=quoted(empty),
                ),
            )
        elif beside and field.startswith("percent"):
            entries.findings.note(
                cell, _("{cells} is merged, so its percentage is used for both men and women.", cells=cells)
            )
