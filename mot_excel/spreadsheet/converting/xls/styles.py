"""The styles of an .xls, from xlrd's records."""

from collections.abc import Sequence
from typing import Any

from xlrd.formatting import std_format_strings

from ..workbook import HORIZONTAL, LINES, SCRIPTS, VERTICAL, Alignment, Border, Edge, Fill, Font, Style, underline_of

# Higher numbers stand for the system's own colours of text and windows.
_PALETTE = 64


def read_styles(book: Any) -> dict[int, Style]:
    return {index: _style(book, xf) for index, xf in enumerate(book.xf_list)}


def read_font(book: Any, index: int) -> Font:
    if index >= len(book.font_list):
        return Font("Arial", 10)
    font = book.font_list[index]
    return Font(
        name=font.name,
        size=font.height / 20,
        bold=font.weight >= 600,
        italic=bool(font.italic),
        underline=underline_of(font.underline_type),
        struck=bool(font.struck_out),
        script=SCRIPTS.get(font.escapement, "baseline"),
        colour=colour(book, font.colour_index),
    )


def colour(book: Any, index: int) -> str | None:
    rgb = book.colour_map.get(index) if index < _PALETTE else None
    return "#" + bytes(rgb).hex().upper() if rgb else None


def _style(book: Any, xf: Any) -> Style:
    def edge(side: str) -> Edge:
        line, index = (getattr(xf.border, f"{side}_{what}") for what in ("line_style", "colour_index"))
        return Edge(_one_of(LINES, line), colour(book, index))

    shading = xf.background
    text = xf.alignment
    fill = Fill(
        colour=colour(book, shading.pattern_colour_index),
        pattern=shading.fill_pattern,
        background=colour(book, shading.background_colour_index),
    )
    return Style(
        number_format=_number_format(book, xf.format_key),
        font=read_font(book, xf.font_index),
        fill=fill if 0 < fill.pattern <= 18 else None,
        border=Border(*map(edge, ("left", "right", "top", "bottom"))),
        alignment=Alignment(
            horizontal=_one_of(HORIZONTAL, text.hor_align),
            vertical=_one_of(VERTICAL, text.vert_align),
            wrap=bool(text.text_wrapped),
            shrink=bool(text.shrink_to_fit),
            indent=text.indent_level,
            rotation=_rotation(text.rotation),
        ),
        locked=bool(xf.protection.cell_locked),
        hides_formula=bool(xf.protection.formula_hidden),
    )


def _rotation(code: int) -> int:
    if code <= 90:
        return code
    return 90 - code if code <= 180 else 270


def _number_format(book: Any, key: int) -> str | int:
    """A built-in format keeps its number, so that it still follows the user's language."""
    code = book.format_map[key].format_str if key in book.format_map else None
    if not code or code == std_format_strings.get(key):
        return key if key < 164 else 0
    return 0 if code.casefold() == "general" else str(code)


def _one_of(choices: Sequence[str], index: int) -> str:
    return choices[index if index < len(choices) else 0]
