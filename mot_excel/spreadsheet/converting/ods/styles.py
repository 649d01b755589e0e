"""The styles of .ods: how cells look, how large rows and columns are, and how sheets print."""

import re
from dataclasses import replace

from ...cells import format_of
from ...reading.package import Element, local_name
from ..workbook import Alignment, Border, Edge, Fill, Font, Line, Script, Sheet, Style, Underline
from .headers import Headers, headers_of
from .numbers import attributes, format_code

_POINTS = {"pt": 1, "pc": 12, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "px": 0.75}
_POINTS_PER_CHARACTER = 5.25
_POINTS_PER_INDENT = 10
_HORIZONTAL = {
    "start": "left",
    "left": "left",
    "center": "center",
    "end": "right",
    "right": "right",
    "justify": "justify",
}
_VERTICAL = {"top": "top", "middle": "center"}
_BROKEN_LINES = {"dotted": "dotted", "dashed": "dashed", "fine-dashed": "dashed", "dash-dot": "dashDot"}
# A cell's type can say what its style does not.
_TYPE_FORMATS = {"percentage": "0.00%", "date": "yyyy-mm-dd", "time": "[h]:mm:ss"}


class Styles:
    def __init__(self) -> None:
        self._styles: dict[tuple[str, str], dict[str, str]] = {}
        self._numbers: dict[str, Element] = {}
        self._headers: dict[str, Headers] = {}
        self._cells: dict[tuple[str, str], Style] = {}

    def add(self, root: Element) -> None:
        for element in root.iter("{*}*"):
            tag = local_name(element)
            settings = attributes(element)
            if tag in ("style", "default-style", "page-layout", "master-page", "font-face"):
                for properties in element.iterchildren("{*}*"):
                    if local_name(properties).endswith("-properties"):
                        # Text can have a background of its own, which is not the cell's.
                        skipped = "background-color" if local_name(properties) == "text-properties" else None
                        settings |= {key: value for key, value in attributes(properties).items() if key != skipped}
                self._styles[settings.get("family", tag), settings.get("name", "")] = settings
                if tag == "master-page":
                    self._headers[settings.get("name", "")] = headers_of(element)
            elif tag.endswith("-style") and "datastyle" in str(element.tag):
                self._numbers[settings.get("name", "")] = element

    def _inherited(self, family: str, name: str) -> dict[str, str]:
        found: dict[str, str] = {}
        seen = set()
        while name not in seen:
            seen.add(name)
            own = self._styles.get((family, name), {})
            found = own | found
            name = own.get("parent-style-name", "")
        return found

    def cell(self, name: str, kind: str = "") -> Style:
        if (style := self._cells.get((name, kind))) is None:
            style = self._look(self._inherited("table-cell", name)) if not kind else self.cell(name)
            if kind in _TYPE_FORMATS and format_of(0, str(style.number_format)) == "general":
                style = replace(style, number_format=_TYPE_FORMATS[kind])
            self._cells[name, kind] = style
        return style

    def _look(self, settings: dict[str, str]) -> Style:
        number = self._numbers.get(settings.get("data-style-name", ""))
        background = _colour(settings.get("background-color", ""))
        protection = settings.get("cell-protect", "protected")
        return Style(
            number_format="General" if number is None else format_code(number, self._numbers),
            font=self._font(settings),
            fill=Fill(background) if background else None,
            border=Border(
                *(_edge(settings.get(f"border-{side}", settings.get("border", ""))) for side in vars(Border()))
            ),
            alignment=_alignment(settings),
            locked="protected" in protection,
            hides_formula="hidden" in protection,
        )

    def _font(self, settings: dict[str, str]) -> Font:
        face = self._styles.get(("font-face", settings.get("font-name", "")), settings)
        return Font(
            name=face.get("font-family", "Arial").split(",")[0].strip("'\" "),
            size=_points(settings.get("font-size", "")) or 10,
            bold=settings.get("font-weight") in ("bold", "600", "700", "800", "900"),
            italic=settings.get("font-style") in ("italic", "oblique"),
            underline=_underline(settings),
            struck=settings.get("text-line-through-style", "none") != "none",
            script=_script(settings.get("text-position", "0")),
            colour=_colour(settings.get("color", "")),
        )

    def column(self, name: str, hidden: bool) -> Line:
        width = _points(self._styles.get(("table-column", name), {}).get("column-width", ""))
        return Line(width / _POINTS_PER_CHARACTER or None, hidden)

    def row(self, name: str, hidden: bool) -> Line:
        settings = self._styles.get(("table-row", name), {})
        fits_text = settings.get("use-optimal-row-height") == "true"
        return Line(None if fits_text else round(_points(settings.get("row-height", "")), 2) or None, hidden)

    def sheet(self, name: str, style: str) -> Sheet:
        settings = self._inherited("table", style)
        master = self._styles.get(("master-page", settings.get("master-page-name", "")), {})
        page = self._styles.get(("page-layout", master.get("page-layout-name", "")), {})
        wide, tall = (int(page.get(f"scale-to-{axis}", page.get("scale-to-pages", 0))) for axis in "XY")
        headers = self._headers.get(master.get("name", ""), Headers())
        return Sheet(
            header=headers.header,
            footer=headers.footer,
            has_other_headers=headers.has_others,
            name=name,
            visibility="hidden" if settings.get("display") == "false" else "visible",
            right_to_left=settings.get("writing-mode") == "rl-tb",
            tab_colour=_colour(settings.get("tab-color", "")),
            landscape=page.get("print-orientation") == "landscape",
            print_scale=round(float(page.get("scale-to", "100").rstrip("%"))),
            fit_to_pages=(wide, tall) if wide or tall else None,
        )


def _underline(settings: dict[str, str]) -> Underline:
    if settings.get("text-underline-style", "none") == "none":
        return "none"
    return "double" if settings.get("text-underline-type") == "double" else "single"


def _script(position: str) -> Script:
    if position.startswith("0"):
        return "baseline"
    return "subscript" if position.startswith(("sub", "-")) else "superscript"


def _rotation(settings: dict[str, str]) -> int:
    if settings.get("direction") == "ttb":
        return 270
    angle = re.match(r"-?\d+", settings.get("rotation-angle", ""))
    if angle is None:
        return 0
    if angle[0] == "270":
        return -90
    # Excel cannot turn text upside down.
    return 90 - (90 - int(angle[0])) % 180


def _alignment(settings: dict[str, str]) -> Alignment:
    horizontal = "general" if settings.get("text-align-source") == "value-type" else settings.get("text-align", "")
    return Alignment(
        horizontal="fill" if settings.get("repeat-content") == "true" else _HORIZONTAL.get(horizontal, "general"),
        vertical=_VERTICAL.get(settings.get("vertical-align", ""), "bottom"),
        wrap=settings.get("wrap-option") == "wrap",
        shrink=settings.get("shrink-to-fit") == "true",
        indent=min(round(_points(settings.get("margin-left", "")) / _POINTS_PER_INDENT), 250),
        rotation=_rotation(settings),
    )


def _edge(border: str) -> Edge:
    """From a description such as "0.74pt solid #000000"."""
    words = border.split()
    if not words or "none" in words or "hidden" in words:
        return Edge()
    return Edge(_line(border), _colour(border))


def _line(border: str) -> str:
    if "double" in border:
        return "double"
    words = border.split()
    for word in words:
        if word in _BROKEN_LINES:
            return _BROKEN_LINES[word]
    width = max(map(_points, words))
    if width > 2.2 or "thick" in words:
        return "thick"
    return "medium" if width > 1.2 else "thin"


def _points(length: str) -> float:
    found = re.fullmatch(r"(\d*\.?\d+)(\w\w)", length)
    return float(found[1]) * _POINTS.get(found[2], 0) if found else 0


def _colour(text: str) -> str | None:
    found = re.search("#[0-9A-F]{6}", text.upper())
    return found[0] if found else None
