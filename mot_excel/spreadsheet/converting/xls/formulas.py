"""Spells out the formulas of an .xls, which are stored as tokens in reverse Polish order ([MS-XLS] 2.5.198).

xlrd's own decompiler is for debugging: it knows no array constants, and guesses at what it does not know.
"""

import re
import struct
from typing import Any, NamedTuple

from xlrd import error_text_from_code
from xlrd.formula import func_defs

from ...cells import LAST_COLUMN, LAST_ROW, column_name
from ...references import quote
from ..names import in_formula

_BINARY = dict(enumerate(("+", "-", "*", "/", "^", "&", "<", "<=", "=", ">=", ">", "<>", " ", ",", ":"), 0x03))
_UNARY = {0x12: "+{}", 0x13: "-{}", 0x14: "{}%", 0x15: "({})"}
_NAMED_FUNCTION = 255


class Undecodable(Exception):
    pass


def decode(
    book: Any, data: bytes, size: int, origin: tuple[int, int] | None = None, is_name: bool = False
) -> str | None:
    """The formula in the first `size` bytes. None if it reads another workbook, or has a token that .xlsx lacks.

    A shared formula stores its relative references as distances from `origin`, which counts from 0.
    """
    try:
        return _Decoder(book, data, size, (0, 0) if is_name else origin, is_name).formula()
    except (Undecodable, LookupError, ValueError, struct.error):
        return None


class _Corner(NamedTuple):
    #: From 0.
    row: int
    col: int
    #: As a formula writes them, with any $.
    row_text: str
    col_text: str


class _Decoder:
    def __init__(self, book: Any, data: bytes, size: int, origin: tuple[int, int] | None, is_name: bool) -> None:
        self.book = book
        self.origin = origin
        self.is_name = is_name
        self.tokens = _Bytes(data[:size])
        self.constants = _Bytes(data[size:])
        self.is_95 = book.biff_version < 80
        self.height = 0x4000 if self.is_95 else 0x10000
        self.stack: list[str] = []

    def formula(self) -> str:
        while self.tokens.remain:
            code = self.tokens.number("B")
            # From 0x20 up, each token has three codes, by whether it gives a reference, a value or an array.
            text = self._basic(code) if code < 0x20 else self._operand(code & 0x1F | 0x20)
            if text is not None:
                self.stack.append(text)
        (formula,) = self.stack
        return formula

    def _pop(self, count: int) -> list[str]:
        return [self.stack.pop() for _ in range(count)][::-1]

    def _basic(self, code: int) -> str | None:
        tokens = self.tokens
        if code in _BINARY:
            return _BINARY[code].join(self._pop(2))
        if code in _UNARY:
            return _UNARY[code].format(self.stack.pop())
        match code:
            case 0x16:
                return ""
            case 0x17:
                return self._text(tokens, "B")
            case 0x19:
                kind = tokens.number("B")
                count = tokens.number("H")
                tokens.take(2 * count + 2 if kind & 0x04 else 0)
                return f"SUM({self.stack.pop()})" if kind & 0x10 else None
            case 0x1C:
                return str(error_text_from_code[tokens.number("B")])
            case 0x1D:
                return "TRUE" if tokens.number("B") else "FALSE"
            case 0x1E:
                return str(tokens.number("H"))
            case 0x1F:
                return _spelled(tokens.take(8))
        raise Undecodable

    def _operand(self, code: int) -> str | None:
        tokens = self.tokens
        match code:
            case 0x20:
                tokens.take(7)
                return self._array()
            case 0x21:
                name, count = func_defs[tokens.number("H")][:2]
                return f"{name}({','.join(self._pop(count))})"
            case 0x22:
                arguments = self._pop(tokens.number("B") & 0x7F)
                index = tokens.number("H")
                name = arguments.pop(0) if index == _NAMED_FUNCTION else func_defs[index][0]
                return f"{name.strip('[]')}({','.join(arguments)})"
            case 0x23:
                index = tokens.number("H")
                tokens.take(12 if self.is_95 else 2)
                return _name(self.book.name_obj_list[index - 1])
            case 0x24 | 0x25 | 0x2C | 0x2D:
                return self._area(code & 1, self.origin if code >= 0x2C else None)
            case 0x26 | 0x27 | 0x28:
                tokens.take(6)
                if code == 0x26 and self.constants.remain:
                    self.constants.take(self.constants.number("H") * (6 if self.is_95 else 8))
                return None
            case 0x29 | 0x2E | 0x2F:
                tokens.take(2)
                return None
            case 0x39 if not self.is_95:
                return self._outside_name()
            case 0x3A | 0x3B:
                return self._sheets() + self._area(code & 1, self.origin)
            case 0x2A | 0x2B | 0x3C | 0x3D:
                if code >= 0x3C:
                    tokens.take(14 if self.is_95 else 2)
                self._area(code & 1, None)
                return "#REF!"
        raise Undecodable

    def _outside_name(self) -> str:
        book = self.book
        source = book._externsheet_info[self.tokens.number("H")][0]
        index = self.tokens.number("I") - 1
        if source == book._supbook_addins_inx:
            return str(book.addin_func_names[index])
        if source != book._supbook_locals_inx:
            raise Undecodable
        name = book.name_obj_list[index]
        return f"{quote(book.sheet_names()[name.scope])}!{_name(name)}" if name.scope >= 0 else _name(name)

    def _sheets(self) -> str:
        tokens = self.tokens
        book = self.book
        if self.is_95:
            is_here = tokens.number("h") < 0
            tokens.take(8)
            ends = [tokens.number("H"), tokens.number("H")]
        else:
            source, *ends = book._externsheet_info[tokens.number("H")]
            is_here = source == book._supbook_locals_inx
        indexes = [book._all_sheets_map[end] for end in dict.fromkeys(ends)]
        if not is_here or min(indexes) < 0:
            raise Undecodable
        names = ":".join(book.sheet_names()[index] for index in indexes)
        is_plain = re.fullmatch("(?i)(?!true$|false$)[a-z]{4,}", names)
        return f"{names if is_plain else quote(names)}!"

    def _area(self, has_two_corners: int, origin: tuple[int, int] | None) -> str:
        count = 2 if has_two_corners else 1
        rows = [self.tokens.number("H") for _ in range(count)]
        cols = [self.tokens.number("B" if self.is_95 else "H") for _ in range(count)]
        corners = [self._corner(row, col, origin) for row, col in zip(rows, cols, strict=True)]
        first, last = corners[0], corners[-1]
        if (first.row, last.row) == (0, self.height - 1):
            return f"{first.col_text}:{last.col_text}"
        if (first.col, last.col) == (0, 255):
            return f"{first.row_text}:{last.row_text}"
        return ":".join(corner.col_text + corner.row_text for corner in corners)

    def _corner(self, row: int, col: int, origin: tuple[int, int] | None) -> _Corner:
        flags = row if self.is_95 else col
        from_row, from_col = origin or (0, 0)
        down, row_sign = self._moved(row % self.height, flags & 0x8000, from_row, self.height, LAST_ROW)
        across, col_sign = self._moved(col % 256, flags & 0x4000, from_col, 256, LAST_COLUMN)
        return _Corner(down, across, f"{row_sign}{down + 1}", f"{col_sign}{column_name(across + 1)}")

    def _moved(self, index: int, is_relative: int, start: int, size: int, new_size: int) -> tuple[int, str]:
        if not is_relative:
            return index, "$"
        if self.is_name:
            # A step back from A1 wraps round the sheet, which is larger in .xlsx.
            return (index if index < size // 2 else index - size + new_size), ""
        return (index + start) % size, ""

    def _text(self, source: "_Bytes", length_code: str) -> str:
        length = source.number(length_code)
        if self.is_95:
            text = source.take(length).decode(self.book.encoding)
        else:
            is_wide = source.number("B") & 1
            text = source.take(length << is_wide).decode("utf-16-le" if is_wide else "latin-1")
        return '"' + text.replace('"', '""') + '"'

    def _array(self) -> str:
        source = self.constants
        extra = 0 if self.is_95 else 1
        width, height = source.number("B") + extra, source.number("H") + extra

        def constant() -> str:
            kind = source.number("B")
            if kind == 2:
                return self._text(source, "B" if self.is_95 else "H")
            data = source.take(8)
            if kind == 1:
                return _spelled(data)
            return str({4: {0: "FALSE", 1: "TRUE"}, 16: error_text_from_code}[kind][data[0]])

        return "{" + ";".join(",".join(constant() for _ in range(width)) for _ in range(height)) + "}"


class _Bytes:
    def __init__(self, data: bytes) -> None:
        self.remain = data

    def take(self, count: int) -> bytes:
        if count > len(self.remain):
            raise Undecodable
        taken = self.remain[:count]
        self.remain = self.remain[count:]
        return taken

    def number(self, code: str) -> int:
        return int(struct.unpack(f"<{code}", self.take(struct.calcsize(f"<{code}")))[0])


def _name(name: Any) -> str:
    return f"_xlnm.{name.name}" if name.builtin else in_formula(name.name)


def _spelled(double: bytes) -> str:
    return repr(struct.unpack("<d", double)[0]).removesuffix(".0").upper()
