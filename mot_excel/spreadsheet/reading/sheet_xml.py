"""A worksheet's XML, parsed only as far down as it holds anything."""

import re
from collections.abc import Iterator
from itertools import islice

from ..cells import check_place, position
from .package import Element, child, integer, parse, serialise

# Empty cells matter for their formats, but only near the top.
TOP_ROWS = 2_000

_ROW = re.compile(rb"<(?:[\w.-]+:)?row[\s>/]")
_CONTENT = (b"v>", b"f>", b"is>", b"<f ", b":f ")
_REST = b"<rows-left-as-they-are/>"
_COMMENT = re.compile(rb"(<!\[CDATA\[.*?(?:]]>|\Z))|<!--.*?(?:-->|\Z)", re.DOTALL)


class SheetXml:
    """A sheet formatted down to row 1,048,576 costs little: rows below the last content stay bytes."""

    def __init__(self, xml: bytes, most_rows: int | None = None) -> None:
        self._rest = b""
        xml = without_comments(xml)
        end = xml.rfind(b"<", 0, max(xml.rfind(b"sheetData>"), 0))
        # Looking for rows costs about as much as parsing a small sheet whole.
        rows = _ROW.finditer(xml, 0, end) if most_rows or len(xml) > 200_000 else iter(())
        first_spare = next(islice(rows, most_rows or TOP_ROWS, None), None)
        if first_spare and most_rows is None:
            start = first_spare.start()
            first_spare = _ROW.search(xml, max(start, *(xml.rfind(mark, start, end) for mark in _CONTENT)), end)
        if first_spare:
            self._rest = xml[first_spare.start() : end]
            xml = xml[: first_spare.start()] + _REST + xml[end:]
        self.root = parse(xml)
        self.data = child(self.root, "sheetData", ("sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols"))

    @property
    def has_rest(self) -> bool:
        return bool(self._rest)

    def rows(self) -> Iterator[tuple[int, Element]]:
        """A row or cell with no address follows the one before it."""
        number = 0
        for row in self.data.iterchildren("{*}row"):
            number = integer(row, "r") if row.get("r") else _row_of_first_cell(row) or number + 1
            check_place(number, 1)
            yield number, row

    def to_bytes(self) -> bytes:
        return serialise(self.root).replace(_REST, self._rest)


def without_comments(xml: bytes) -> bytes:
    """A search of the bytes would take what a comment holds for rows or formulas."""
    return _COMMENT.sub(rb"\1", xml) if b"<!--" in xml else xml


def _row_of_first_cell(row: Element) -> int | None:
    first = row.find("{*}c[@r]")
    return position(ref)[0] if first is not None and (ref := first.get("r")) else None


def cells_in(row: Element) -> Iterator[tuple[int, Element]]:
    col = 0
    for cell in row.iterchildren("{*}c"):
        ref = cell.get("r")
        col = position(ref)[1] if ref else col + 1
        yield col, cell
