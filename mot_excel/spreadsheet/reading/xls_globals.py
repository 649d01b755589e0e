"""What the sheets of an .xls share. xlrd gives up a file for one bad record, so it is handed them one at a time.

Fonts, styles, names and links to workbooks are known by their order, so a damaged one still takes its place.
"""

import io
from collections import defaultdict
from collections.abc import Callable
from struct import error as StructError
from struct import unpack_from
from typing import Any

from xlrd import book as xlrd_book
from xlrd import formatting

from ..cells import format_of
from .xls_stream import BOUNDSHEET, Skipped, sheet_starts, substream
from .xls_strings import Pieces, shared_strings

_CODE_PAGE, _DATES, _FONT, _FORMAT, _STYLE, _PALETTE, _STRINGS = 0x42, 0x22, 0x31, 0x41E, 0xE0, 0x92, 0xFC
_NAME, _OTHER_BOOK, _OTHER_NAME, _OTHER_SHEETS = 0x18, 0x1AE, 0x23, 0x17
_FIRST_OWN_FORMAT = 164
_WORKSHEET = b"\x10\0"
#: How a damaged record shows, in xlrd and here.
DAMAGE = (StructError, ValueError, LookupError, AssertionError, xlrd_book.XLRDError)
# Locked, aligned to the bottom, and otherwise plain.
_PLAIN_STYLE = bytes([0, 0, 0, 0, 1, 0, 0x20]) + bytes(13)


class DamagedName:
    """A formula that uses it cannot be decoded."""

    def __getattr__(self, attribute: str) -> object:
        raise LookupError(attribute)


class Globals:
    def __init__(self, stream: bytes) -> None:
        self.records = list(substream(stream, 0, len(stream), is_sheet=False))
        #: xlrd's, with no sheets loaded.
        self.book = _empty_book(stream)
        self.skipped: set[Skipped] = set()
        #: The numbers of the styles whose number format is not known.
        self.doubtful_styles: set[int] = set()
        self._each(_CODE_PAGE, "formats", self._set_code_page)
        #: None from Excel 97 on, when each text says how it is stored.
        self.encoding: str | None = self.book.encoding if self.book.biff_version < 80 else None
        self.strings: list[str] = []
        for pieces in self._all(_STRINGS):
            self.strings += shared_strings(pieces, stream)
        #: Where each sheet of any kind begins.
        self.starts = self._read_sheets(stream)
        self._read_styles()
        self._read_date_system()
        self._read_links()
        self._read_names()

    def knows_format(self, style: int) -> bool:
        """A file with no styles at all has lost none."""
        count = len(self.book.xf_list)
        return style not in self.doubtful_styles and (style < count or not count)

    def _all(self, code: int) -> list[list[bytes]]:
        return [pieces for found, pieces in self.records if found == code]

    def _each(self, code: int, what: Skipped, read: Callable[[bytes], object]) -> None:
        for pieces in self._all(code):
            self._attempt(what, read, b"".join(pieces))

    def _attempt(self, what: Skipped, read: Callable[[bytes], object], data: bytes) -> bool:
        try:
            read(data)
        except DAMAGE:
            self.skipped.add(what)
            return False
        return True

    def _set_code_page(self, data: bytes) -> None:
        if self.book.biff_version < 80:
            (page,) = unpack_from("<H", data)
            encoding = xlrd_book.encoding_from_codepage.get(page, f"cp{page}")
            "".encode(encoding)
            self.book.encoding = self.book.encoding_override = encoding

    def _read_sheets(self, stream: bytes) -> list[int]:
        book = self.book
        entries = [pieces[0] for pieces in self._all(BOUNDSHEET)]
        if not entries and stream[6:8] == _WORKSHEET:
            # Some programs export one sheet, with no workbook around it.
            entries = [bytes(6) + (b"\7" if self.encoding else b"\7\0") + b"Sheet 1"]
            starts = [0]
        else:
            starts = sheet_starts(stream, [unpack_from("<I", entry)[0] for entry in entries])
        for entry, start in zip(entries, starts, strict=True):
            visibility, kind, length = unpack_from("<3B", entry, 4)
            name = Pieces([entry], 7).text(length, self.encoding)
            book._all_sheets_map.append(-1 if kind else len(book._sheet_names))
            if not kind:
                book._sheet_num_from_name[name] = len(book._sheet_names)
                book._sheet_names.append(name)
                book._sh_abs_posn.append(start)
                book._sheet_visibility.append(visibility)
        return starts

    def _read_styles(self) -> None:
        book = self.book
        self._each(_PALETTE, "formats", self._set_palette)
        for data, *__ in self._all(_FONT):
            if not self._attempt("formats", book.handle_font, data):
                # xlrd has listed it already.
                vars(book.font_list[-1]).update(name="Arial", height=200)
        formats = self._all(_FORMAT)
        damaged = {pieces[0][:2] for pieces in formats if not self._attempt("formats", self._add_format, pieces[0])}
        for index, (data, *__) in enumerate(self._all(_STYLE)):
            if not self._attempt("formats", book.handle_xf, data):
                book.handle_xf(data[:4] + _PLAIN_STYLE[4:] if len(data) >= 4 else _PLAIN_STYLE)
            key = data[2:4]
            number = int.from_bytes(key, "little")
            is_undefined = number >= _FIRST_OWN_FORMAT and number not in book.format_map
            if len(key) < 2 or key in damaged or is_undefined:
                self.doubtful_styles.add(index)

    def _set_palette(self, data: bytes) -> None:
        for index in range(min(unpack_from("<H", data)[0], 56)):
            self.book.colour_map[8 + index] = unpack_from("<3B", data, 2 + 4 * index)

    def _add_format(self, data: bytes) -> None:
        source = Pieces([data])
        key = source.number(2)
        code = source.text(source.number(1 if self.encoding else 2), self.encoding)
        self.book.format_map[key] = formatting.Format(key, formatting.FGE, code)

    def _read_date_system(self) -> None:
        book = self.book
        for data, *__ in self._all(_DATES):
            if data[:1] in (b"\0", b"\1"):
                book.datemode = data[0]
                continue
            # Every date may be four years out.
            self.skipped.add("formats")
            for index, style in enumerate(book.xf_list):
                if format_of(style.format_key, book.format_map[style.format_key].format_str) == "date":
                    self.doubtful_styles.add(index)

    def _read_links(self) -> None:
        """To other sheets, workbooks and add-ins. A formula that needs a missing one cannot be decoded."""
        book = self.book
        for code, pieces in self.records:
            data = b"".join(pieces)
            if code == _OTHER_BOOK:
                count = book._supbook_count
                self._attempt("links", book.handle_supbook, data)
                book._supbook_count = count + 1
            elif code == _OTHER_NAME and not self._attempt("links", book.handle_externname, data):
                book._supbook_addins_inx = None
            elif code == _OTHER_SHEETS and not self._attempt("links", self._add_other_sheets, data):
                break

    def _add_other_sheets(self, data: bytes) -> None:
        if self.encoding:
            self.book.handle_externsheet(data)
            return
        for index in range(unpack_from("<H", data)[0]):
            self.book._externsheet_info.append(unpack_from("<3H", data, 2 + 6 * index))

    def _read_names(self) -> None:
        book = self.book
        names: list[Any] = []
        for pieces in self._all(_NAME):
            is_whole = self._attempt("names", self._add_name, b"".join(pieces))
            names.append(book.name_obj_list[-1] if is_whole else DamagedName())
        book.name_obj_list = [name for name in names if not isinstance(name, DamagedName)]
        book.names_epilogue()
        book.name_obj_list = names

    def _add_name(self, data: bytes) -> None:
        self.book.handle_name(data)
        name = self.book.name_obj_list[-1]
        if len(name.raw_formula) < name.basic_formula_len or len(data) < 14 + data[3]:
            raise ValueError("a name is cut off")
        # Or xlrd would try to work it out, which we do not need.
        name.evaluated = True


def _empty_book(stream: bytes) -> Any:
    (version,) = unpack_from("B", stream, 5)
    if version not in (5, 6) and stream[6:8] != _WORKSHEET:
        raise ValueError("the version of Excel is not stated")
    book = xlrd_book.Book()
    book.biff2_8_load(file_contents=stream, logfile=io.StringIO(), formatting_info=True, encoding_override="cp1252")
    book.biff_version = 80 if version == 6 else 70
    book.derive_encoding()
    book._extnsht_name_from_num = defaultdict(str)
    formatting.initialise_book(book)
    formatting.fill_in_standard_formats(book)
    return book
