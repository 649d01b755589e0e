"""The cells of an .xls sheet. Spare bytes do no harm, but a record that lacks part of a value raises an error."""

from collections.abc import Iterable, Iterator, Sequence
from struct import unpack, unpack_from
from typing import NamedTuple

from xlrd import error_text_from_code
from xlrd.sheet import unpack_RK

from ..cells import Content, as_content, span
from .xls_stream import BOOLEAN, FORMULAS, NUMBER, NUMBERS, SHARED_TEXT, SHORT_NUMBER, TEXTS, VALUES, Record
from .xls_strings import Pieces

COLUMNS = 256
MERGES = 0xE5
_FORMULA_TEXTS = (0x207, 0x07)


class Value(NamedTuple):
    #: From 0.
    row: int
    col: int
    style: int
    content: Content
    is_error: bool = False


def values(sheet: Iterable[Record], strings: Sequence[str], encoding: str | None) -> Iterator[Value]:
    #: The formula whose result is a text, which comes in a later record.
    waiting: Value | None = None
    for code, pieces in sheet:
        if waiting and code in _FORMULA_TEXTS:
            yield waiting._replace(content=_text(pieces, 0, encoding))
            waiting = None
        if code not in VALUES:
            continue
        if waiting:
            break
        for value in _values_in(code, pieces, strings, encoding):
            if value.col >= COLUMNS:
                raise ValueError("a cell lies outside its sheet")
            if code in FORMULAS and _gives_text(pieces[0]):
                waiting = value
            else:
                yield value
    if waiting:
        raise ValueError("a formula's result is missing")


def _values_in(code: int, pieces: list[bytes], strings: Sequence[str], encoding: str | None) -> list[Value]:
    data = pieces[0]
    row, col, style = unpack_from("<3H", data)
    if code == NUMBERS:
        return _numbers(row, col, data)
    is_error = False
    if code == NUMBER:
        content = as_content(unpack_from("<d", data, 6)[0])
    elif code == SHORT_NUMBER:
        content = _short_number(data, 6)
    elif code == SHARED_TEXT:
        content = as_content(strings[unpack_from("<I", data, 6)[0]])
    elif code in TEXTS:
        content = _text(pieces, 6, encoding)
    elif code == BOOLEAN:
        content, is_error = _boolean_or_error(*unpack_from("<BB", data, 6))
    else:
        content, is_error = _result(data)
    return [Value(row, col, style, content, is_error)]


def _numbers(row: int, first: int, data: bytes) -> list[Value]:
    count = len(data) // 6 - 1
    (last,) = unpack_from("<H", data, 4 + 6 * count)
    if not count or last != first + count - 1:
        raise ValueError("a run of numbers is not whole")
    return [
        Value(row, col, unpack_from("<H", data, at)[0], _short_number(data, at + 2))
        for col, at in enumerate(range(4, 4 + 6 * count, 6), first)
    ]


def _short_number(data: bytes, at: int) -> Content:
    return as_content(unpack_RK(unpack_from("4s", data, at)[0]))


def _text(pieces: list[bytes], at: int, encoding: str | None) -> Content:
    source = Pieces(pieces, at)
    return as_content(source.text(source.number(2), encoding))


def _boolean_or_error(code: int, is_error: int) -> tuple[Content, bool]:
    if is_error:
        return error_text_from_code.get(code, "#N/A"), True
    return bool(code), False


def _gives_text(formula: bytes) -> bool:
    return formula[12:14] == b"\xff\xff" and formula[6] == 0


def _result(formula: bytes) -> tuple[Content, bool]:
    """What a formula saved, with any text as an empty one."""
    (saved,) = unpack_from("8s", formula, 6)
    if saved[6:] != b"\xff\xff":
        return as_content(unpack("<d", saved)[0]), False
    if saved[0] in (0, 3):
        return as_content(""), False
    if saved[0] in (1, 2):
        return _boolean_or_error(saved[2], saved[0] == 2)
    raise ValueError("a formula's result is of no known kind")


def merges(data: bytes) -> list[tuple[range, range]]:
    """Those of the record's blocks that are whole and on the sheet."""
    count = min(int.from_bytes(data[:2], "little"), (len(data) - 2) // 8)
    blocks = (unpack_from("<4H", data, 2 + 8 * index) for index in range(count))
    return [
        span((top + 1, left + 1), (bottom + 1, min(right + 1, COLUMNS)))
        for top, bottom, left, right in blocks
        if top <= bottom and left <= right and left < COLUMNS
    ]
