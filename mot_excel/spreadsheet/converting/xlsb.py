"""Reads the binary format, .xlsb. Each part is a run of records, laid out as Microsoft's [MS-XLSB] says."""

from collections.abc import Iterator
from struct import unpack_from

from ...phrases import phrase
from ..book import reading
from ..cells import LAST_COLUMN, LAST_ROW, Content, span
from ..limits import check_converted
from ..reading.package import Package, rels_of
from .workbook import (
    HORIZONTAL,
    LINES,
    VERTICAL,
    Alignment,
    Block,
    Border,
    Cell,
    Comment,
    Edge,
    Fill,
    Font,
    Line,
    Link,
    Lost,
    Sheet,
    Style,
    Visibility,
    Workbook,
)

# The numbers of the records.
_ROW, _BLANK, _SHORT_NUMBER, _ERROR, _BOOLEAN, _NUMBER, _TEXT, _SHARED_TEXT = range(8)
_FORMULAS = {8: _TEXT, 9: _NUMBER, 10: _BOOLEAN, 11: _ERROR}
#: The first seven kinds of cell again, each in the column after the last.
_NEXT_CELLS = range(12, 19)
_STRING, _NAME, _FONT, _FORMAT, _FILL, _BORDER, _STYLE, _COLUMNS, _RICH_TEXT = 19, 39, 43, 44, 45, 46, 47, 60, 62
_VIEW, _PANE, _PROPERTIES, _SHEET, _MERGE, _SIZES, _LINK, _PROTECTION = 137, 151, 153, 156, 176, 485, 494, 535
_CELL_STYLES, _AUTHOR, _COMMENT, _COMMENT_TEXT = 617, 632, 635, 637

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_VISIBILITIES: tuple[Visibility, ...] = ("visible", "hidden", "veryHidden")
_LOST_RECORDS: dict[int, Lost] = {64: "validation rules", 161: "filters", 461: "conditional formats"}
_LOST_PARTS: dict[str, Lost] = {
    "/charts/": "charts",
    "/media/": "pictures",
    "/vbaproject": "macros",
    "/macrosheets/": "macros",
    "/pivottables/": "pivot tables",
}


def read_xlsb(data: bytes) -> Workbook:
    """Formulas are not decoded: each comes as its saved value."""
    package, workbook = Package(data), Workbook()
    # Translators: the name of a damaged part of a file.
    with reading(phrase("content")):
        main = package.related("", "officeDocument") or "xl/workbook.bin"
        strings = [_text(body, 1) for kind, body in _related(package, main, "sharedStrings") if kind == _STRING]
        styles = _styles(_related(package, main, "styles"))
        workbook.font = styles[0].font if styles else Font()
        parts = {link.id: link for link in package.relationships(main)}
        for kind, body in _records(package.read(main)):
            if kind == _PROPERTIES:
                workbook.dates_from_1904 = bool(body[0] & 1)
            elif kind == _NAME and not body[0] & 1:
                workbook.lost.add("names")
            elif kind == _SHEET:
                identifier, name = _texts(body, 8, 2)
                workbook.sheets.append(sheet := Sheet(name, _VISIBILITIES[body[0]]))
                if identifier and parts[identifier].kind == "worksheet":
                    _read_sheet(package, parts[identifier].part, workbook, strings, styles)
                    sheet.comments = _comments(_related(package, parts[identifier].part, "comments"))
    workbook.lost |= {what for sign, what in _LOST_PARTS.items() for part in package.parts if sign in part.lower()}
    return workbook


def _read_sheet(package: Package, part: str, workbook: Workbook, strings: list[str], styles: dict[int, Style]) -> None:
    sheet, row, col = workbook.sheets[-1], 1, 0
    earlier = sum(len(other.cells) for other in workbook.sheets)
    links = package.xml(rels_of(part)) if rels_of(part) in package else ()
    targets = {link.get("Id", ""): link.get("Target", "") for link in links}
    for kind, body in _records(package.read(part)):
        if kind in _NEXT_CELLS:
            kind, body = kind - _NEXT_CELLS.start + 1, col.to_bytes(4, "little") + body
        if kind == _ROW:
            index, style, height, flags = unpack_from("<IIHxB", body)
            row, col = index + 1, 0
            if flags & 0x77:
                look = styles.get(style) if flags & 64 else None
                sheet.rows[row] = Line(height / 20 if flags & 32 else None, bool(flags & 16), look, flags & 7)
        elif kind < _NEXT_CELLS.start or kind == _RICH_TEXT:
            index, style = unpack_from("<II", body)
            col, plain = index + 1, _FORMULAS.get(kind, kind)
            if row > LAST_ROW or col > LAST_COLUMN:
                raise ValueError("a cell lies outside its sheet")
            value = _value(plain, body, strings)
            sheet.cells.append(Cell(row, col, value, styles.get(style & 0xFFFFFF), is_error=plain == _ERROR))
            check_converted(earlier + len(sheet.cells))
            if kind in _FORMULAS:
                workbook.undecoded.append((sheet.name, row, col))
        elif kind == _LINK:
            (rows, cols), (identifier, place, tip) = _block(body), _texts(body, 16, 3)
            sheet.links[rows[0], cols[0]] = Link(targets.get(identifier, "") + (place and f"#{place}"), tip)
        elif kind in _LOST_RECORDS:
            workbook.lost.add(_LOST_RECORDS[kind])
        elif kind == _PROTECTION and body[2]:
            workbook.lost.add("protection")
        else:
            _lay_out(sheet, kind, body, styles)


def _lay_out(sheet: Sheet, kind: int, body: bytes, styles: dict[int, Style]) -> None:
    if kind == _COLUMNS:
        first, last, width, style, flags = unpack_from("<4IH", body)
        line = Line(width / 256, bool(flags & 1), styles.get(style) if style else None, flags >> 8 & 7)
        sheet.columns |= dict.fromkeys(range(first + 1, min(last + 1, LAST_COLUMN) + 1), line)
    elif kind == _MERGE:
        sheet.merges.append(_block(body))
    elif kind == _SIZES:
        width, height = unpack_from("<i2xH", body)
        sheet.default_width, sheet.default_height = width / 256 if width > 0 else None, height / 20
    elif kind == _VIEW:
        sheet.gridlines, sheet.right_to_left = bool(body[0] & 4), bool(body[0] & 32)
    elif kind == _PANE and body[28] & 3:
        cols, rows = unpack_from("<dd", body)
        sheet.frozen = int(rows), int(cols)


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
        return _text(body, 8 if kind == _TEXT else 9)
    if kind == _ERROR:
        return _ERRORS.get(body[8], "#N/A")
    return bool(body[8]) if kind == _BOOLEAN else None


def _styles(records: Iterator[tuple[int, bytes]]) -> dict[int, Style]:
    found: dict[int, list[bytes]] = {kind: [] for kind in (_FONT, _FORMAT, _FILL, _BORDER, _STYLE)}
    for kind, body in records:
        if kind == _CELL_STYLES:
            # Those so far were the named styles, which cells do not point to.
            found[_STYLE].clear()
        elif kind in found:
            found[kind].append(body)
    codes = {unpack_from("<H", body)[0]: _text(body, 2) for body in found[_FORMAT]}
    styles = {}
    for index, body in enumerate(found[_STYLE]):
        number, font, fill, border, angle, indent, flags = unpack_from("<2x4H2BH", body)
        shading, edges = found[_FILL][fill], found[_BORDER][border]
        top, bottom, left, right = (Edge(LINES[edges[at]], _colour(edges, at + 2)) for at in (1, 11, 21, 31))
        styles[index] = Style(
            number_format=codes.get(number, number),
            font=_font(found[_FONT][font]),
            fill=Fill(_colour(shading, 4), shading[0], _colour(shading, 12)) if 0 < shading[0] <= 18 else None,
            border=Border(left, right, top, bottom),
            alignment=Alignment(
                horizontal=HORIZONTAL[flags & 7],
                vertical=VERTICAL[flags >> 3 & 7],
                wrap=bool(flags & 64),
                shrink=bool(flags & 256),
                indent=indent,
                rotation=270 if angle == 255 else 90 - angle if angle > 90 else angle,
            ),
            locked=bool(flags & 0x1000),
            hides_formula=bool(flags & 0x2000),
        )
    return styles


def _font(body: bytes) -> Font:
    height, flags, weight, script, underline = unpack_from("<4HB", body)
    return Font(
        name=_text(body, 21),
        size=height / 20,
        bold=weight >= 600,
        italic=bool(flags & 2),
        underline="double" if underline & 2 else "single" if underline else "none",
        struck=bool(flags & 8),
        script="superscript" if script == 1 else "subscript" if script == 2 else "baseline",
        colour=_colour(body, 12),
    )


def _colour(body: bytes, at: int) -> str | None:
    """A colour of the theme or the palette is saved with what it comes to."""
    kind, is_known = divmod(body[at], 2)
    is_automatic = kind == 0 or (kind == 1 and body[at + 1] >= 64)
    return f"#{body[at + 4 : at + 7].hex().upper()}" if is_known and not is_automatic else None


def _comments(records: Iterator[tuple[int, bytes]]) -> dict[tuple[int, int], Comment]:
    authors, comments, author, row, col = [], {}, 0, 0, 0
    for kind, body in records:
        if kind == _AUTHOR:
            authors.append(_text(body, 0))
        elif kind == _COMMENT:
            author, row, col = unpack_from("<II4xI", body)
        elif kind == _COMMENT_TEXT:
            comments[row + 1, col + 1] = Comment(_text(body, 1), "".join(authors[author : author + 1]))
    return comments


def _block(body: bytes) -> Block:
    top, bottom, left, right = unpack_from("<4I", body)
    return span((top + 1, left + 1), (bottom + 1, right + 1))


def _text(body: bytes, at: int) -> str:
    return _texts(body, at, 1)[0]


def _texts(body: bytes, at: int, count: int) -> list[str]:
    texts = []
    for __ in range(count):
        # A length of -1 is no text.
        end = at + 4 + 2 * max(unpack_from("<i", body, at)[0], 0)
        texts.append(body[at + 4 : end].decode("utf-16-le", "replace"))
        at = end
    return texts


def _related(package: Package, part: str, kind: str) -> Iterator[tuple[int, bytes]]:
    other = package.related(part, kind)
    return _records(package.read(other) if other else b"")


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _integer(data, at)
        size, at = _integer(data, at)
        if at + size > len(data):
            raise ValueError("a record is cut off")
        yield kind, data[at : at + size]
        at += size


def _integer(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, with the eighth set if more follow. Also gives where it ends."""
    number = 0
    for index in range(4):
        number |= (data[at + index] & 127) << 7 * index
        if data[at + index] < 128:
            break
    return number, at + index + 1
