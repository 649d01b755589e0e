"""Reads the values of a large .xlsx quickly, through calamine."""

import io
import re
from datetime import date, time, timedelta

from ...findings import refusal
from ...phrases import phrase
from ..book import Book
from ..cells import Cell, Format, Sheet, address, as_content, column_number, span
from ..limits import MB, MOST_CELLS, check_cells
from .xlsx import XlsxBook

_DATES = date, time, timedelta
_ANY_CELL = re.compile(rb"[<:]c[\s>]")
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
#: calamine keeps every place up to the last row and column, filled or not, at some 40 bytes each.
_MOST_PLACES = 4_000_000
#: It also copies a shared text into each cell that shows it.
_MOST_TEXT = 100 * MB


class CalamineBook(Book):
    """Fast on large sheets, but blind to formats, and an error cell reads as empty.

    A sheet on which calamine would take too much memory is read by `exact` instead.
    """

    _weight = 0.25

    def __init__(self, exact: XlsxBook) -> None:
        super().__init__(exact.data)
        self.kind = exact.kind
        self.hidden = exact.hidden
        self._exact = exact
        part = exact.package.related(exact.workbook_part, "sharedStrings")
        texts = exact.package.read(part) if part and part in exact.package else b""
        self._longest_text = max((len(text[0]) for text in re.finditer(rb"(?s)si>.*?(?=si>)", texts)), default=0)

    def _read(self, name: str, most_rows: int | None) -> Sheet:
        from python_calamine import CalamineWorkbook

        if not self._suits_calamine(name):
            # The exact reader may use its whole limit, so little may be in memory already.
            check_cells(sum(sheet.weight for sheet in self._sheets.values()) / 2)
            sheet = self._exact.sheet(name)
            self._exact.forget(name)
            return sheet
        parsed = CalamineWorkbook.from_filelike(io.BytesIO(self.data)).get_sheet_by_name(name)
        sheet = Sheet(name, self.hidden[name])
        for row, values in enumerate(parsed.to_python(skip_empty_area=False), 1):
            for col, value in enumerate(values, 1):
                if value != "":
                    style: Format = "date" if isinstance(value, _DATES) else "unknown"
                    sheet.cells[row, col] = Cell(name, row, col, as_content(value), None, style)
        for (top, left), (bottom, right) in parsed.merged_cell_ranges or ():
            sheet.merges.append(span((top + 1, left + 1), (bottom + 1, right + 1)))
        return sheet

    def _suits_calamine(self, name: str) -> bool:
        """Judged from the XML, since calamine ends the whole program if it runs out of memory."""
        xml = self._exact.package.read(self._exact.parts[name])
        if sum(1 for __ in _ANY_CELL.finditer(xml)) != xml.count(b'<c r="'):
            return False
        filled = rows = 0
        letters = set()
        for cell in _FILLED_CELL.finditer(xml):
            filled += 1
            rows = max(rows, int(cell[2]))
            letters.add(cell[1])
        check_cells((filled + sum(sheet.weight for sheet in self._sheets.values())) * self._weight)
        cols = max((column_number(each.decode()) for each in letters), default=0)
        if rows * cols > _MOST_PLACES and filled > MOST_CELLS:
            raise refusal(
                "stray_cells_too_far",
                phrase(
                    "The sheet “{name}” reaches as far as {address}, which is too far to read. Delete any stray cells"
                    " below the table or to its right.",
                    name=name,
                    address=address(rows, cols),
                ),
            )
        return rows * cols <= _MOST_PLACES and xml.count(b't="s"') * self._longest_text <= _MOST_TEXT
