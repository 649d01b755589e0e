"""The formats of empty cells, of which an .ods may have a million in one element."""

from dataclasses import replace
from itertools import product

from ..workbook import Block, Cell, Line, Sheet, Style

# A run of empty cells longer than this is the rest of its column or row, and is formatted as that.
LONG_RUN, WIDE_RUN = 5000, 200
_MOST_BLANKS = 200_000


class Blanks:
    """Collects one sheet's runs at a time, and keeps the whole workbook within a limit."""

    def __init__(self) -> None:
        self.formats_lost = False
        self._runs: list[tuple[Block, Style]] = []
        self._cell_count = 0

    def add(self, block: Block, style: Style, plain: Style) -> None:
        if len(self._runs) < _MOST_BLANKS:
            self._runs.append((block, style))
        elif style is not plain:
            self.formats_lost = True

    def move_to(self, sheet: Sheet, plain: Style) -> None:
        """Formats empty cells through their column or row where that will do, and one by one elsewhere."""
        of_column = self._column_styles(plain)
        of_row = self._row_styles(of_column, plain)
        _set_styles(sheet.columns, of_column)
        _set_styles(sheet.rows, of_row)
        self._add_cells(sheet, of_column, of_row, plain)
        self._runs = []

    def _column_styles(self, plain: Style) -> dict[int, Style]:
        styles: dict[int, Style] = {}
        for (rows, cols), style in self._runs:
            if len(rows) > LONG_RUN and style != plain:
                styles |= dict.fromkeys(cols, style)
        return styles

    def _row_styles(self, of_column: dict[int, Style], plain: Style) -> dict[int, Style]:
        styles: dict[int, Style] = {}
        for (rows, cols), style in self._runs:
            if len(rows) <= LONG_RUN and len(cols) > WIDE_RUN and style != of_column.get(cols[-1], plain):
                styles |= dict.fromkeys(rows, style)
        return styles

    def _add_cells(self, sheet: Sheet, of_column: dict[int, Style], of_row: dict[int, Style], plain: Style) -> None:
        lines_are_plain = not of_column and not of_row
        for (rows, cols), style in self._runs:
            if len(rows) > LONG_RUN or len(cols) > WIDE_RUN or (style is plain and lines_are_plain):
                continue
            self._cell_count += len(rows) * len(cols)
            if self._cell_count > _MOST_BLANKS:
                self.formats_lost = True
                return
            for row, col in product(rows, cols):
                inherited = of_row.get(row) or of_column.get(col, plain)
                if style is not inherited:
                    sheet.cells.append(Cell(row, col, None, style))


def _set_styles(lines: dict[int, Line], styles: dict[int, Style]) -> None:
    for index, style in styles.items():
        lines[index] = replace(lines.get(index, Line()), style=style)
