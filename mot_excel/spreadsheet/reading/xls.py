"""Reads the values of an .xls."""

from collections.abc import Iterator

from ..book import Book
from ..cells import Cell, Sheet, address, format_of
from .xls_stream import Record, substream


class XlsBook(Book):
    kind = ".xls"
    _weight = 0.1

    def __init__(self, stream: bytes) -> None:
        """Takes the records, as `workbook_stream` gives them."""
        # It brings xlrd, which only an .xls needs.
        from .xls_globals import Globals

        super().__init__(stream)
        self.globals = Globals(stream)
        book = self.globals.book
        self.hidden = dict(zip(book.sheet_names(), map(bool, book._sheet_visibility), strict=True))
        keys = (style.format_key for style in book.xf_list)
        self._formats = {index: format_of(key, book.format_map[key].format_str) for index, key in enumerate(keys)}

    def sheet_records(self, index: int) -> Iterator[Record]:
        start = self.globals.book._sh_abs_posn[index]
        end = min((other for other in self.globals.starts if other > start), default=len(self.data))
        return substream(self.data, start, end)

    def _read(self, name: str, most_rows: int | None) -> Sheet:
        from .xls_cells import MERGES, merges, values

        shared = self.globals
        index = shared.book.sheet_names().index(name)
        sheet = Sheet(name, self.hidden[name])
        for value in values(self.sheet_records(index), shared.strings, shared.encoding):
            row, col = value.row + 1, value.col + 1
            if most_rows and row > most_rows:
                sheet.cut_after = most_rows
                continue
            # Only a conversion can warn of this.
            if isinstance(value.content, float) and not shared.knows_format(value.style):
                raise ValueError(f"the number format of {address(row, col)} is lost")
            shown_as = self._formats.get(value.style, "general")
            sheet.cells[row, col] = Cell(name, row, col, value.content, None, shown_as, value.is_error)
        sheet.cells = dict(sorted(sheet.cells.items()))
        for code, pieces in self.sheet_records(index):
            if code == MERGES:
                sheet.merges += merges(b"".join(pieces))
        return sheet
