"""Describes an .xlsb: its sheets, their cells and their layout."""

import re
from collections.abc import Iterator
from struct import unpack_from

from ....phrases import phrase
from ...book import reading
from ...cells import LAST_COLUMN, Content, span
from ...limits import check_converted
from ...reading.package import Package, rels_of
from ..damage import skipping
from ..workbook import (
    Block,
    Calculation,
    Cell,
    Comment,
    Font,
    Line,
    Link,
    Lost,
    Name,
    Sheet,
    Style,
    Visibility,
    Workbook,
)
from .records import records, related_records, text_at, texts_at
from .styles import read_styles

# The numbers of the records.
_ROW, _BLANK, _SHORT_NUMBER, _ERROR, _BOOLEAN, _NUMBER, _TEXT, _SHARED_TEXT = range(8)
_FORMULAS = {8: _TEXT, 9: _NUMBER, 10: _BOOLEAN, 11: _ERROR}
#: The first seven kinds of cell again, each in the column after the last.
_NEXT_CELLS = range(12, 19)
_STRING, _NAME, _COLUMNS, _RICH_TEXT = 19, 39, 60, 62
_VIEW, _PANE, _PROPERTIES, _SHEET, _MERGE, _SIZES, _LINK, _PROTECTION = 137, 151, 153, 156, 176, 485, 494, 535
_CALCULATION, _HEADERS = 157, 479
_AUTHOR, _COMMENT, _COMMENT_TEXT = 632, 635, 637

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_VISIBILITIES: tuple[Visibility, ...] = ("visible", "hidden", "veryHidden")
_LOST_RECORDS: dict[int, Lost] = {64: "validation rules", 161: "filters", 461: "conditional formats"}
_LOST_PARTS: dict[str, Lost] = {
    "/charts/": "charts",
    "/media/": "pictures",
    "/ctrlprops/": "shapes",
    "/activex/": "shapes",
    "/vbaproject": "macros",
    "/macrosheets/": "macros",
    "/pivottables/": "pivot tables",
}


def read_xlsb(data: bytes) -> Workbook:
    """Formulas are not decoded: each comes as its saved value."""
    package = Package(data)
    # Translators: the name of a damaged part of a file.
    with reading(phrase("content")):
        workbook = _read_workbook(package)
    workbook.lost |= {what for sign, what in _LOST_PARTS.items() for part in package.parts if sign in part.lower()}
    workbook.lost.update(_drawn(package))
    return workbook


def _read_workbook(package: Package) -> Workbook:
    main = package.related("", "officeDocument") or "xl/workbook.bin"
    strings = _strings(related_records(package, main, "sharedStrings"))
    workbook = Workbook()
    styles: dict[int, Style] = {}
    with skipping(workbook, "formats"):
        styles = read_styles(related_records(package, main, "styles"))
    workbook.font = styles[0].font if styles else Font()
    parts = {link.id: link for link in package.relationships(main)}
    for kind, body in records(package.read(main)):
        if kind == _PROPERTIES:
            workbook.dates_from_1904 = bool(body[0] & 1)
        elif kind == _CALCULATION and len(body) >= 26:
            workbook.calculation = _calculation(body)
        elif kind == _NAME and not body[0] & 1:
            workbook.names.append(Name(texts_at(body, 9, 1)[0], ""))
        elif kind == _SHEET:
            identifier, name = texts_at(body, 8, 2)
            workbook.sheets.append(Sheet(name, _VISIBILITIES[body[0]]))
            if identifier and parts[identifier].kind == "worksheet":
                _SheetReader(workbook, strings, styles).read(package, parts[identifier].part)
    return workbook


def _calculation(body: bytes) -> Calculation:
    mode, steps, change, flags = unpack_from("<4xIId4xH", body)
    return Calculation(mode == 0, not flags & 8, bool(flags & 4), steps, change)


def _drawn(package: Package) -> Iterator[Lost]:
    for part in package.parts:
        if re.search(r"/drawings/[^/]+\.xml$", part.lower()):
            drawing = package.read(part)
            boxes = len(re.findall(rb'txBox="(?:1|true)"', drawing))
            if boxes:
                yield "text boxes"
            # A text box is a shape too.
            if len(re.findall(rb"<(?:\w+:)?(?:sp|cxnSp)[ >]", drawing)) > boxes:
                yield "shapes"


def _strings(part: Iterator[tuple[int, bytes]]) -> list[str]:
    return [text_at(body, 1) for kind, body in part if kind == _STRING]


class _SheetReader:
    """Fills the workbook's last sheet."""

    def __init__(self, workbook: Workbook, strings: list[str], styles: dict[int, Style]) -> None:
        self._workbook = workbook
        self._sheet = workbook.sheets[-1]
        self._strings = strings
        self._styles = styles
        self._earlier_cells = sum(len(sheet.cells) for sheet in workbook.sheets)
        # Of the last cell that was read.
        self._row, self._col = 1, 0

    def read(self, package: Package, part: str) -> None:
        targets = _link_targets(package, part)
        for kind, body in records(package.read(part)):
            if kind == _ROW:
                self._start_row(body)
            elif kind in _NEXT_CELLS:
                self._add_cell(kind - _NEXT_CELLS.start + 1, self._col.to_bytes(4, "little") + body)
            elif kind < _NEXT_CELLS.start or kind == _RICH_TEXT:
                self._add_cell(kind, body)
            elif kind == _LINK:
                with skipping(self._workbook, "links"):
                    self._add_link(body, targets)
            elif kind in _LOST_RECORDS:
                self._workbook.lost.add(_LOST_RECORDS[kind])
            elif kind == _PROTECTION and body[2]:
                self._workbook.lost.add("protection")
            elif kind in (_COLUMNS, _MERGE, _SIZES, _VIEW, _PANE, _HEADERS):
                with skipping(self._workbook, "merged cells" if kind == _MERGE else "layout settings"):
                    _lay_out(self._sheet, kind, body, self._styles)
        with skipping(self._workbook, "comments"):
            self._sheet.comments = _comments(related_records(package, part, "comments"))

    def _start_row(self, body: bytes) -> None:
        index, style, height, flags = unpack_from("<IIHxB", body)
        self._row, self._col = index + 1, 0
        if flags & 0x77:
            self._sheet.rows[self._row] = Line(
                size=height / 20 if flags & 32 else None,
                hidden=bool(flags & 16),
                style=self._styles.get(style) if flags & 64 else None,
                outline_level=flags & 7,
            )

    def _add_cell(self, kind: int, body: bytes) -> None:
        index, style = unpack_from("<II", body)
        self._col = index + 1
        cells = self._sheet.cells
        # One that is out of order has a wrong place, where it might hide another.
        if cells and (self._row, self._col) <= (cells[-1].row, cells[-1].col):
            raise ValueError(f"row {self._row}, column {self._col} is out of order")
        value_kind = _FORMULAS.get(kind, kind)
        value = _value(value_kind, body, self._strings)
        look = self._styles.get(style & 0xFFFFFF)
        cells.append(Cell(self._row, self._col, value, look, is_error=value_kind == _ERROR))
        check_converted(self._earlier_cells + len(cells))
        if isinstance(value, float) and "formats" in self._workbook.skipped:
            self._workbook.unformatted.append((self._sheet.name, self._row, self._col))
        if kind in _FORMULAS:
            self._workbook.undecoded.append((self._sheet.name, self._row, self._col))

    def _add_link(self, body: bytes, targets: dict[str, str]) -> None:
        rows, cols = _block(body)
        identifier, place, tip = texts_at(body, 16, 3)
        target = targets.get(identifier, "")
        if place:
            target += f"#{place}"
        self._sheet.links[rows[0], cols[0]] = Link(target, tip)


def _link_targets(package: Package, part: str) -> dict[str, str]:
    if rels_of(part) not in package:
        return {}
    return {link.get("Id", ""): link.get("Target", "") for link in package.xml(rels_of(part))}


def _lay_out(sheet: Sheet, kind: int, body: bytes, styles: dict[int, Style]) -> None:
    if kind == _COLUMNS:
        first, last, width, style, flags = unpack_from("<4IH", body)
        line = Line(width / 256, bool(flags & 1), styles.get(style) if style else None, flags >> 8 & 7)
        sheet.columns |= dict.fromkeys(range(first + 1, min(last + 1, LAST_COLUMN) + 1), line)
    elif kind == _MERGE:
        sheet.merges.append(_block(body))
    elif kind == _SIZES:
        width, height = unpack_from("<i2xH", body)
        sheet.default_width = width / 256 if width > 0 else None
        sheet.default_height = height / 20
    elif kind == _VIEW:
        sheet.gridlines = bool(body[0] & 4)
        sheet.right_to_left = bool(body[0] & 32)
    elif kind == _PANE and body[28] & 3:
        cols, rows = unpack_from("<dd", body)
        sheet.freeze_panes = int(rows), int(cols)
    elif kind == _HEADERS and not (sheet.header or sheet.footer):
        # Later ones belong to custom views.
        sheet.header, sheet.footer = texts_at(body, 2, 2)
        sheet.has_other_headers = bool(body[0] & 3)


def _value(kind: int, body: bytes, strings: list[str]) -> Content:
    if kind == _NUMBER:
        return float(unpack_from("<d", body, 8)[0])
    if kind == _SHORT_NUMBER:
        # Thirty bits of an integer or of a float, and two that say which and whether it is in hundredths.
        (bits,) = unpack_from("<i", body, 8)
        number = bits >> 2 if bits & 2 else unpack_from("<d", bytes(4) + bytes([body[8] & 252]) + body[9:12])[0]
        return float(number / 100 if bits & 1 else number)
    if kind == _SHARED_TEXT:
        return strings[int(unpack_from("<I", body, 8)[0])]
    if kind in (_TEXT, _RICH_TEXT):
        return text_at(body, 8 if kind == _TEXT else 9)
    if kind == _ERROR:
        return _ERRORS.get(body[8], "#N/A")
    return bool(body[8]) if kind == _BOOLEAN else None


def _comments(part: Iterator[tuple[int, bytes]]) -> dict[tuple[int, int], Comment]:
    authors = []
    comments = {}
    author = row = col = 0
    for kind, body in part:
        if kind == _AUTHOR:
            authors.append(text_at(body, 0))
        elif kind == _COMMENT:
            author, row, col = unpack_from("<II4xI", body)
        elif kind == _COMMENT_TEXT:
            comments[row + 1, col + 1] = Comment(text_at(body, 1), "".join(authors[author : author + 1]))
    return comments


def _block(body: bytes) -> Block:
    top, bottom, left, right = unpack_from("<4I", body)
    return span((top + 1, left + 1), (bottom + 1, right + 1))
