"""Tells the table of groups from the national figures that are typed around it."""

from dataclasses import replace

from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.references import areas
from ..vocabulary.groups import standard_group
from .fields import COLUMNS
from .figure_labels import Figure, Fit, figures_on
from .group_table import TOP, GroupTable, is_numeric, table_below
from .headers import claims

#: The totals take up so many rows below the groups.
_ROWS_OF_TOTALS = 4
#: A row with more numbers than this is a group's.
_MOST_NUMBERS = 3


def without_figures(table: GroupTable) -> GroupTable:
    """The table without the rows and columns that hold national figures."""
    table = _without_figures_below(table)
    return replace(table, beside=_columns_beside(table))


def figures_around(table: GroupTable) -> list[Figure]:
    """Without the table's own totals."""
    return [figure for figure in figures_on(outside(table)) if not _is_total(figure, table)]


def outside(table: GroupTable) -> Sheet:
    """The sheet without the table, and without what belongs to a second table below it."""
    own = _own_rows(table)
    last = table.bottom if table_below(table) else table.bottom + TOP
    places = {(row, col) for row, col in table.sheet.cells if row not in own or col in table.beside}
    return _part(table.sheet, {(row, col) for row, col in places if row <= last})


def _columns_beside(table: GroupTable) -> frozenset[int]:
    """Those that an empty column parts from the table, and that hold labelled figures."""
    rows = _own_rows(table)
    filled = {col for row in rows for col in table.sheet.lines.get(row, {})}
    found: set[int] = set()
    for start in (col for col in filled if col - 1 not in filled):
        block = {start}
        while max(block) + 1 in filled:
            block.add(max(block) + 1)
        if table.label_col not in block and _holds_figures(table, block):
            found |= block
    return frozenset(found)


def _own_rows(table: GroupTable) -> range:
    return range(table.top, table.rows[-1] + 1)


def _part(sheet: Sheet, places: set[tuple[int, int]]) -> Sheet:
    return replace(sheet, cells={at: sheet.cells[at] for at in sorted(places)})


def _holds_figures(table: GroupTable, cols: set[int]) -> bool:
    """An empty column may also part the table's own, which have its headers, and may have remarks among them."""
    sheet, rows = table.sheet, _own_rows(table)
    for col, (__, header) in claims(table.headers, COLUMNS.values()).items():
        is_label = is_numeric(sheet(header.cell.row, col + 1))
        if col in cols and not is_label and any(map(is_numeric, table.column(col))):
            return False
    figures = figures_on(_part(sheet, {(row, col) for row, col in sheet.cells if row in rows and col in cols}))
    return any(figure.label.cell.row in table.rows or figure.cell.row not in table.rows for figure in figures)


def _is_total(figure: Figure, table: GroupTable) -> bool:
    """It is worked out from the table, or it stands just below one of its columns and away from its label."""
    cell, label = figure.cell, figure.label.cell
    is_plain = figure.fit <= Fit.BARE
    if not is_plain and reads_table(cell, table):
        return True
    if not table.rows[-1] < cell.row < table.bottom + _ROWS_OF_TOTALS or cell.col not in table.headers:
        return False
    is_apart = label.row == cell.row and cell.col > table.sheet.merge_at(label.row, label.col)[1].stop
    if cell.row == table.total_row:
        return is_apart or sum(map(is_numeric, table.sheet.lines[cell.row].values())) > 1
    return not is_plain and (is_apart or {"total", "incidence"} <= figure.said)


def reads_table(cell: Cell, table: GroupTable) -> bool:
    read = [area for area in areas(cell.formula or "", cell.sheet, [cell.sheet]) if area.sheet == cell.sheet]
    rows = range(table.rows[0], table.bottom + 1)
    return any(area.holds(row, col) for area in read for row in rows for col in table.headers)


def _without_figures_below(table: GroupTable) -> GroupTable:
    """With no row of totals between them, figures that are listed below the groups look like more groups."""
    rows = list(table.rows)
    while len(rows) > 1 and not _is_group(table, rows[-1]):
        rows.pop()
    below = _part(table.sheet, {at for at in table.sheet.cells if rows[-1] < at[0] <= table.rows[-1]})
    figures = [figure for figure in figures_on(below) if figure.fit <= Fit.DOUBTFUL]
    if not figures:
        return table
    first = min(figure.label.cell.row for figure in figures)
    # An added group with few numbers follows the others directly.
    for row in table.rows[len(rows) :]:
        if row == rows[-1] + 1 < first:
            rows.append(row)
    return replace(table, rows=rows, total_row=None)


def _is_group(table: GroupTable, row: int) -> bool:
    match = standard_group(table.label(row).text)
    return bool(match and match.exact) or sum(map(is_numeric, table.sheet.lines.get(row, {}).values())) > _MOST_NUMBERS
