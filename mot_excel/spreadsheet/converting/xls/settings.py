"""How an .xls calculates, and how its sheets print. Each function is given the first record of each kind."""

from collections.abc import Mapping
from dataclasses import replace
from struct import unpack_from
from typing import Any

from ..workbook import Calculation, Sheet
from .styles import colour

_MOST_STEPS, _MODE, _PRECISION, _LEAST_CHANGE, _ITERATION = 0x0C, 0x0D, 0x0E, 0x10, 0x11
_HEADER, _FOOTER, _OTHER_HEADERS, _OPTIONS, _SETUP, _TAB = 0x14, 0x15, 0x89C, 0x81, 0xA1, 0x862
_OFF = bytes(2)


def with_calculation(calculation: Calculation, found: Mapping[int, bytes]) -> Calculation:
    """The settings are the workbook's, but each sheet has most of them."""
    if found.get(_MODE, b"")[:2] == _OFF:
        calculation = replace(calculation, is_manual=True)
    if found.get(_PRECISION, b"")[:2] == _OFF:
        calculation = replace(calculation, is_as_displayed=True)
    if any(found.get(_ITERATION, b"")[:2]):
        calculation = replace(calculation, iterates=True)
        if len(found.get(_MOST_STEPS, b"")) >= 2 and len(found.get(_LEAST_CHANGE, b"")) >= 8:
            (steps,), (change,) = unpack_from("<H", found[_MOST_STEPS]), unpack_from("<d", found[_LEAST_CHANGE])
            calculation = replace(calculation, most_steps=steps, least_change=change)
    return calculation


def add_page_setup(book: Any, sheet: Sheet, found: Mapping[int, bytes]) -> None:
    if len(found.get(_SETUP, b"")) >= 12:
        paper, scale, __, wide, tall, flags = unpack_from("<6H", found[_SETUP])
        # The flag says that no printer was there to set these.
        if not flags & 4:
            sheet.paper = paper if paper <= 118 else 0
            sheet.print_scale = scale
            sheet.landscape = not flags & 2
        if int.from_bytes(found.get(_OPTIONS, b""), "little") & 0x100:
            sheet.fit_to_pages = wide, tall
    if len(found.get(_TAB, b"")) > 16:
        sheet.tab_colour = colour(book, found[_TAB][16] & 0x7F)
    sheet.header, sheet.footer = (_text(book, found.get(code, b"")) for code in (_HEADER, _FOOTER))
    # These are the lengths of those for even pages and for the first page.
    sheet.has_other_headers = any(found.get(_OTHER_HEADERS, b"")[30:38])


def _text(book: Any, record: bytes) -> str:
    if book.biff_version < 80:
        return record[1:][: int.from_bytes(record[:1])].decode(book.encoding, "replace")
    length, is_wide = int.from_bytes(record[:2], "little"), int.from_bytes(record[2:3]) & 1
    return record[3:].decode("utf-16-le" if is_wide else "latin-1", "replace")[:length]
