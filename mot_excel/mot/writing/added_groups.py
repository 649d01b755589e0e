"""Gives a group that a team has added its place in the chart, and on the input sheets that we made."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...findings import Findings
from ...pages import WHOLE_PERCENT
from ...phrases import phrase, quoted
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.editing.editor import Editor
from ..layout.other_sheets import headers_of, lines_of
from ..layout.range_fields import RANGE_COLUMNS
from ..layout.sheets import SCENARIOS_SHEET, SPENDING_SHEET, is_our_input_sheet
from ..model.groups import STANDARD, Group
from ..reading.main_sheet import MainSheet
from ..reading.origin import Origin
from ..reading.ranges import RangesSheet
from ..vocabulary.group_names import GroupNames


def make_room(origin: Origin, book: Book, editor: Editor, findings: Findings) -> None:
    """Only empty cells are written in."""
    groups = origin.main.inputs.groups
    names = GroupNames(groups)
    # A label that two groups share would name the wrong one.
    named = [group for group in groups if names.all(group.label) == (group.key,)]
    added = [group for group in named if group.key not in STANDARD]
    _extend_chart(origin.main, editor)
    if with_ranges := _add_ranges(origin.ranges, named, names, editor):
        _report_ranges(with_ranges, findings)
    if added and SPENDING_SHEET in origin.sheets:
        _add_spending(book.sheet(origin.sheets[SPENDING_SHEET]), added, names, editor)
    if added and SCENARIOS_SHEET in origin.sheets:
        _offer_in_scenarios(book.sheet(origin.sheets[SCENARIOS_SHEET]), added, editor)


def _extend_chart(main: MainSheet, editor: Editor) -> None:
    """A spreadsheet program does so itself only for a row that is inserted between two others."""
    standard = [row for key, row in main.rows.items() if key in STANDARD]
    if 0 < len(standard) < len(main.rows):
        editor.extend_charts(main.layout.sheet.name, _span(standard), _span(list(main.rows.values())))


def _span(rows: Sequence[int]) -> range:
    return range(min(rows), max(rows) + 1)


def _without_row(groups: Sequence[Group], labels: Iterable[Cell], names: GroupNames) -> list[Group]:
    have_one = {key for label in labels if label.text for key in names.all(label.text)}
    return [group for group in groups if group.key not in have_one]


def _add_ranges(ranges: RangesSheet, groups: Sequence[Group], names: GroupNames, editor: Editor) -> list[Group]:
    """With the defaults that this run used, so that the next gives the same bounds. Gives those that got a row."""
    table = ranges.table
    if table is None or not is_our_input_sheet(table.sheet, table.rows[0]):
        return []
    columns = {key: cell.col for (_group, key), cell in ranges.ranges.items()}
    read = {group for group, _key in ranges.ranges}
    missing = _without_row([group for group in groups if group.key not in read], table.column(table.label_col), names)
    varying = {key for group in missing for key in RANGE_COLUMNS if getattr(group.ranges, key)}
    if not varying <= columns.keys():
        return []
    rows = append_rows(table.label(table.rows[-1]), table.sheet, columns.values(), missing, editor)
    for row, group in rows.items():
        for key, col in columns.items():
            if default := getattr(group.ranges, key):
                editor.set_value(table.sheet(row, col), default)
                editor.set_format(table.sheet(row, col), WHOLE_PERCENT)
    return list(rows.values())


def _report_ranges(groups: Sequence[Group], findings: Findings) -> None:
    """In the place of the advice to add those rows."""
    message = phrase(
        "There was no row of ranges for {names}, so the defaults are used. The copy has them on this sheet, to edit.",
        names=quoted(group.label for group in groups),
    )
    for index, finding in enumerate(findings):
        if finding.code == "range_row_missing":
            findings[index] = replace(finding, sentences=(message,))


def _add_spending(sheet: Sheet, groups: Sequence[Group], names: GroupNames, editor: Editor) -> None:
    lines = lines_of(sheet, SPENDING_SHEET)
    if not lines or not is_our_input_sheet(sheet, lines[0][0].row):
        return
    last_label, last_amount = lines[-1]
    missing = _without_row(groups, (label for label, _amount in lines), names)
    append_rows(last_label, sheet, [last_amount.col], missing, editor)


def _offer_in_scenarios(sheet: Sheet, groups: Sequence[Group], editor: Editor) -> None:
    headers = headers_of(sheet, SCENARIOS_SHEET)
    if not headers or not is_our_input_sheet(sheet, headers[0].row):
        return
    _scenario, of_group, *_others = headers
    choices = editor.list_offered(of_group)
    if choices is None:
        return
    col = choices.cols[0]
    offered = {sheet(row, col).text for row in choices.rows}
    missing = [group.label for group in groups if group.label not in offered]
    cells = [sheet(row, col) for row in range(choices.rows.stop, choices.rows.stop + len(missing))]
    if cells and all(cell.is_empty for cell in cells):
        for cell, label in zip(cells, missing, strict=True):
            editor.set_value(cell, label)
        editor.offer_list(of_group, choices._replace(rows=range(choices.rows.start, cells[-1].row + 1)))


def append_rows(
    last_label: Cell, sheet: Sheet, cols: Iterable[int], groups: Sequence[Group], editor: Editor
) -> dict[int, Group]:
    """Labelled rows below a table's last, and formatted like it. None if anything is in the way."""
    last, cols = last_label.row, [last_label.col, *cols]
    rows = dict(enumerate(groups, last + 1))
    is_merged = any(row in merged for row in rows for merged, _cols in sheet.merges)
    if not rows or is_merged or any(not sheet(row, col).is_empty for row in rows for col in cols):
        return {}
    for row, group in rows.items():
        for col in cols:
            editor.copy_style(sheet(last, col), sheet(row, col))
        editor.set_value(sheet(row, last_label.col), group.label)
    editor.extend_rules(sheet.name, last, max(rows))
    return rows
