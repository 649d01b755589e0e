"""New workbooks and sheets in the house style, made with XlsxWriter."""

import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any, Literal

from ...language import _
from ...pages import TEXT
from ..cells import Content, column_name
from .grid import Grid, Style

Role = Literal[
    "title", "heading", "lead", "text", "small", "header", "cell", "total", "input", "optional", "calculated", "plain"
]

_BOX = {"border": 1, "border_color": "#BFBFBF", "valign": "vcenter", "text_wrap": True}
# Inputs are light blue, optional inputs light orange and calculated cells dark orange, as in the UNAIDS manual.
_ROLES: dict[Role, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": "#17405C"},
    "heading": {"bold": True, "font_size": 12, "font_color": "#17405C"},
    "lead": {"text_wrap": True, "valign": "vcenter", "bold": True, "bg_color": "#EAF3FA"},
    "text": {"text_wrap": True, "valign": "top"},
    "small": {"italic": True, "font_size": 9, "font_color": "#595959"},
    "header": {**_BOX, "bold": True, "font_color": "#FFFFFF", "bg_color": "#17405C", "align": "center"},
    "cell": _BOX,
    "total": {**_BOX, "bold": True, "bg_color": "#F2F2F2"},
    "input": {**_BOX, "bg_color": "#DDEBF7"},
    "optional": {**_BOX, "bg_color": "#FDE9D9"},
    "calculated": {**_BOX, "bg_color": "#F4A460"},
    "plain": {},
}
_LINE_HEIGHT = 15
#: A sheet wider than so many characters prints on its side.
LANDSCAPE_FROM = 135


class Draft:
    def __init__(self) -> None:
        import xlsxwriter

        self._buffer = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._buffer, {"in_memory": True, "nan_inf_to_errors": True})
        # A fixed date makes the same content the same file.
        self.workbook.set_properties({"author": "mot-excel", "created": datetime(2026, 1, 1)})
        self.grids: dict[str, Grid] = {}
        self._styles: dict[tuple[Role, str, bool], Style] = {}

    def style(self, role: Role, number_format: str = TEXT, is_text: bool = False) -> Style:
        # An indent keeps words clear of the number to their left.
        is_indented = is_text and role in ("cell", "total")
        key = role, number_format, is_indented
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(
                {**_ROLES[role], "num_format": number_format, "indent": 1 if is_indented else 0}
            )
        return self._styles[key]

    def sheet(self, name: str, widths: Sequence[float] = (), hidden: bool = False) -> "DraftSheet":
        self.grids[name] = Grid(hidden)
        return DraftSheet(self, name, widths)

    def close(self) -> bytes:
        """As a workbook of its own."""
        for name, grid in self.grids.items():
            _hand_over(grid, self.workbook.get_worksheet_by_name(name))
        self.workbook.close()
        return self._buffer.getvalue()

    def frames(self) -> tuple[bytes, dict[Style, int]]:
        """A workbook that has all but the sheets' grids, and the index of each style in it."""
        # XlsxWriter leaves out a style that has not been asked for its index.
        indexes = {style: style._get_xf_index() for style in self._styles.values()}
        self.workbook.close()
        return self._buffer.getvalue(), indexes


def _hand_over(grid: Grid, raw: Any) -> None:
    if grid.hidden:
        raw.hide()
    for row, first, last in grid.merges:
        raw.merge_range(row - 1, first - 1, row - 1, last - 1, "")
    for row, height in grid.heights.items():
        raw.set_row(row - 1, height)
    for row, numbers in enumerate(grid.numbers, grid.last_row):
        raw.write_row(row, 0, numbers)
    for row, cells in grid.rows.items():
        for col, (value, style, formula) in cells.items():
            place = row - 1, col - 1
            if formula:
                raw.write_formula(*place, f"={formula}", style, value)
            elif not isinstance(value, str):
                raw.write(*place, value, style)
            elif value.startswith("<r>"):
                # XlsxWriter would take this for its own rich-text XML.
                raw.write_rich_string(*place, value[0], value[1], value[2:], style)
            else:
                raw.write_string(*place, value, style)


class DraftSheet:
    """Rows and columns count from 1, as everywhere else; `raw` is XlsxWriter's sheet, which counts from 0.

    Cells, merges and rows' heights go in `grid`, and all else in `raw`.
    """

    def __init__(self, draft: Draft, name: str, widths: Sequence[float]) -> None:
        self.draft = draft
        self.name = name
        self.widths = widths
        self.grid = draft.grids[name]
        self.raw = draft.workbook.add_worksheet(name)
        self._lines: dict[int, int] = {}
        self.raw.hide_gridlines(2 if widths else 0)
        self.raw.set_paper(9)
        self.raw.set_margins(0.5, 0.5, 0.6, 0.6)
        self.raw.fit_to_pages(1, 0)
        if sum(widths) > LANDSCAPE_FROM:
            self.raw.set_landscape()
        for index, width in enumerate(widths):
            self.raw.set_column(index, index, width)

    def put(
        self,
        row: int,
        col: int,
        value: Content,
        role: Role = "cell",
        number_format: str = TEXT,
        span: int = 1,
    ) -> None:
        """Text stays text, whatever it begins with. A row grows to hold it."""
        style = self.draft.style(role, number_format, isinstance(value, str))
        cells = self.grid.rows[row]
        if span > 1:
            # Excel calls a file with overlapping merged cells damaged.
            assert cells.keys().isdisjoint(range(col, col + span))
            self.grid.merges.append((row, col, col + span - 1))
            cells |= dict.fromkeys(range(col, col + span), (None, style, None))
        if isinstance(value, str):
            # Excel's limit counts an emoji twice.
            value = value.encode("utf-16-le", "replace")[: 2 * 32_767].decode("utf-16-le", "ignore") or None
            if value and "text_wrap" in _ROLES[role]:
                self._fit(row, value, sum(self.widths[col - 1 : col - 1 + span]) * (0.75 if role == "lead" else 1))
        cells[col] = value, style, None

    def formula(self, row: int, col: int, formula: str, role: Role, number_format: str, value: Content = "") -> None:
        self.grid.rows[row][col] = value, self.draft.style(role, number_format), formula

    def heading(self, title: str, notes: Sequence[str], row: int = 1, col: int = 1, span: int = 0) -> int:
        """Writes a title with paragraphs below it, and gives the next free row."""
        self.put(row, col, title, "title")
        self.grid.heights[row] = 24
        for row, note in enumerate(notes, row + 1):  # noqa: B020
            self.put(row, col, note, "text", span=span or len(self.widths) - col + 1)
        return row + 1

    def explain(
        self,
        row: int,
        col: int,
        title: str,
        help: str,
        most: float | None = None,
        choices: Sequence[str] = (),
        rows: int = 1,
        listed_in: tuple[int, int, int] | None = None,
    ) -> None:
        """Shows help when a cell is selected, and accepts only `choices`, or numbers from 0 to `most`.

        `listed_in` offers the cells from a (row, column, length) as suggestions.
        """
        rule: dict[str, Any] = {"validate": "any"}
        if choices:
            rule = {"validate": "list", "source": list(choices)}
        elif listed_in:
            top, column, length = listed_in
            source = f"=${column_name(column)}${top}:${column_name(column)}${top + length - 1}"
            rule = {"validate": "list", "source": source, "show_error": False}
        elif most == math.inf:
            rule = {
                "validate": "decimal",
                "criteria": ">=",
                "value": 0,
                # Translators: at most 255 characters.
                "error_message": _("Type a number of 0 or more."),
            }
        elif most is not None:
            rule = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": most}
            if most == 1:
                # Translators: at most 255 characters.
                rule["error_message"] = _("Type a number from 0 to 1, or 0% to 100%.")
            else:
                # Translators: at most 255 characters.
                rule["error_message"] = _("Type a number from 0 to {most:,.0f}.", most=most)
        # Excel's limits for a prompt's title and text.
        rule |= {"input_title": title if len(title) <= 32 else f"{title[:31]}…", "input_message": help[:255]}
        self.raw.data_validation(row - 1, col - 1, row + rows - 2, col - 1, rule)

    def hide_columns(self, first: int, last: int) -> None:
        self.raw.set_column(first - 1, last - 1, None, None, {"hidden": True})

    def height(self, first_row: int, last_row: int) -> float:
        return sum(self._lines.get(row, 1) * _LINE_HEIGHT for row in range(first_row, last_row + 1))

    def _fit(self, row: int, text: str, width: float) -> None:
        # Spreadsheets do not fit rows to merged cells, and not all do so on opening.
        if width and (width_of(text) >= width or "\n" in text):
            lines = lines_of(text, width)
            if lines > self._lines.get(row, 1):
                self._lines[row] = lines
                self.grid.heights[row] = min(lines * _LINE_HEIGHT + 2, 409)


def width_of(text: str) -> int:
    """In the characters that a column's width counts. Cyrillic letters are wider."""
    return len(text) if text.isascii() else len(text) + sum("\u0400" <= letter <= "\u04ff" for letter in text) // 5


def widened(width: float, headers: Iterable[str]) -> float:
    """So that no word of a bold header is broken in two."""
    return max([width, *(width_of(word) + 2 for header in headers for word in header.split() if width_of(word) > 12)])


@lru_cache(maxsize=1024)
def lines_of(text: str, width: float) -> int:
    letters = max(int(width * len(text) / (width_of(text) or 1)) - 1, 1)
    return sum(len(textwrap.wrap(part, letters)) or 1 for part in text.split("\n"))
