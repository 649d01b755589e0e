"""The styles of an .xlsb."""

from collections.abc import Iterator
from struct import unpack_from

from ..workbook import (
    HORIZONTAL,
    LINES,
    SCRIPTS,
    VERTICAL,
    Alignment,
    Border,
    Edge,
    Fill,
    Font,
    Style,
    underline_of,
)
from .records import text_at

# The numbers of the records.
_FONT, _FORMAT, _FILL, _BORDER, _STYLE, _CELL_STYLES = 43, 44, 45, 46, 47, 617


def read_styles(part: Iterator[tuple[int, bytes]]) -> dict[int, Style]:
    found: dict[int, list[bytes]] = {kind: [] for kind in (_FONT, _FORMAT, _FILL, _BORDER, _STYLE)}
    for kind, body in part:
        if kind == _CELL_STYLES:
            # Those so far were the named styles, which cells do not point to.
            found[_STYLE].clear()
        elif kind in found:
            found[kind].append(body)
    codes = {unpack_from("<H", body)[0]: text_at(body, 2) for body in found[_FORMAT]}
    styles = {}
    for index, body in enumerate(found[_STYLE]):
        number, font, fill, border, angle, indent, flags = unpack_from("<2x4H2BH", body)
        shading = found[_FILL][fill]
        edges = found[_BORDER][border]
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
                rotation=_rotation(angle),
            ),
            locked=bool(flags & 0x1000),
            hides_formula=bool(flags & 0x2000),
        )
    return styles


def _rotation(code: int) -> int:
    if code == 255:
        return 270
    return 90 - code if code > 90 else code


def _font(body: bytes) -> Font:
    height, flags, weight, script, underline = unpack_from("<4HB", body)
    return Font(
        name=text_at(body, 21),
        size=height / 20,
        bold=weight >= 600,
        italic=bool(flags & 2),
        underline=underline_of(underline),
        struck=bool(flags & 8),
        script=SCRIPTS.get(script, "baseline"),
        colour=_colour(body, 12),
    )


def _colour(body: bytes, at: int) -> str | None:
    """A colour of the theme or the palette is saved with what it comes to."""
    kind, is_known = divmod(body[at], 2)
    is_automatic = kind == 0 or (kind == 1 and body[at + 1] >= 64)
    return f"#{body[at + 4 : at + 7].hex().upper()}" if is_known and not is_automatic else None
