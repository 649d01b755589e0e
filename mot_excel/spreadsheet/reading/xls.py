"""Reads .xls through xlrd."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..book import Book
from ..cells import Cell, Content, Sheet, as_content, format_of, span

# xlrd's types of cell. It is imported only for an .xls.
_EMPTY, _BOOLEAN, _ERROR, _BLANK = 0, 4, 5, 6
# xlrd's modules are shared by all threads, so one thread at a time may patch them.
_PATCHING = threading.RLock()


class XlsBook(Book):
    kind = ".xls"
    _weight = 0.1

    def __init__(self, stream: bytes) -> None:
        """Takes the records, as `workbook_stream` gives them."""
        from xlrd.book import open_workbook_xls

        super().__init__(stream)
        with _tolerant_xlrd():
            self.parsed = open_workbook_xls(
                file_contents=stream, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
            )
        # xlrd's public way to a sheet's visibility loads the sheet.
        self.hidden = dict(zip(self.parsed.sheet_names(), map(bool, self.parsed._sheet_visibility), strict=True))
        codes = {number: item.format_str for number, item in self.parsed.format_map.items()}
        self._formats = [format_of(xf.format_key, codes.get(xf.format_key)) for xf in self.parsed.xf_list]

    def parsed_sheet(self, index: int) -> Any:
        """xlrd's sheet, which it parses on the first request."""
        with _tolerant_xlrd():
            return self.parsed.sheet_by_index(index)

    def _read(self, name: str, most_rows: int | None) -> Sheet:
        source = self.parsed_sheet(self.parsed.sheet_names().index(name))
        sheet = Sheet(name, self.hidden[name], cut_after=most_rows if source.nrows > (most_rows or 0) else None)
        for row in range(1, min(source.nrows, most_rows or source.nrows) + 1):
            for col, cell in enumerate(source.row(row - 1), 1):
                if cell.ctype in (_EMPTY, _BLANK):
                    continue
                value, is_error = content_of(cell)
                sheet.cells[row, col] = Cell(name, row, col, value, None, self._formats[cell.xf_index], is_error)
        sheet.merges = [span((top + 1, left + 1), (end, right)) for top, end, left, right in source.merged_cells]
        return sheet


def content_of(cell: Any) -> tuple[Content, bool]:
    """The value of one of xlrd's cells, and whether it is an error."""
    if cell.ctype == _ERROR:
        from xlrd import error_text_from_code

        return error_text_from_code.get(cell.value, "#N/A"), True
    if cell.ctype == _BLANK:
        return None, False
    if cell.ctype == _BOOLEAN:
        return bool(cell.value), False
    return as_content(cell.value), False


@contextmanager
def _tolerant_xlrd() -> Iterator[None]:
    """xlrd gives up a whole file for one broken character, or one name that it cannot work out, and has no setting.

    It is put back afterwards, since a program that uses our library may use xlrd too.
    """
    from xlrd import biffh, book, sheet

    with _PATCHING:
        decoders = {module: module.unicode for module in (biffh, book, sheet)}
        evaluate_name = book.evaluate_name_formula

        def try_name(*arguments: object, **options: object) -> None:
            with suppress(Exception):
                evaluate_name(*arguments, **options)

        try:
            for module in decoders:
                module.unicode = _decode_leniently
            book.evaluate_name_formula = try_name
            yield
        finally:
            for module, decoder in decoders.items():
                module.unicode = decoder
            book.evaluate_name_formula = evaluate_name


def _decode_leniently(data: bytes, encoding: str) -> str:
    return data.decode(encoding, "replace")
