"""Reads an OpenDocument spreadsheet, a row at a time. One element may stand for many rows or columns."""

import io
import re
from copy import deepcopy
from dataclasses import replace
from datetime import datetime
from itertools import product
from urllib.parse import unquote

from lxml import etree

from ....phrases import phrase
from ...book import reading
from ...cells import LAST_COLUMN, LAST_ROW
from ...limits import check_converted
from ...our_sheets import free_name
from ...reading.package import Element, Package, local_name, parse
from ..workbook import ArrayFormula, Block, Cell, Font, Line, Link, Lost, Name, Sheet, Style, Workbook
from .cells import OFFICE, TABLE, comment_of, content_of, link_of
from .formulas import excel_formula, excel_reference
from .numbers import attributes
from .styles import Styles

# A run of empty cells longer than this is the rest of its column or row, and is formatted as that.
_LONG_RUN, _WIDE_RUN = 5000, 200
_MOST_BLANKS = 200_000
_SIGNS: dict[Lost, bytes] = {
    "charts": rb"<draw:object[ >]",
    "pictures": rb"<draw:image (?![^>]*ObjectReplacements)",
    "shapes": rb"<draw:(?:custom-shape|line|rect|ellipse|connector|text-box|control)[ >]",
    "conditional formats": rb'<calcext:conditional-format |<style:map [^>]*"(?:cell-content|is-true)',
    "validation rules": rb"<table:content-validation ",
    "pivot tables": rb"<table:data-pilot-table ",
    "filters": rb'<table:filter[ >]|table:display-filter-buttons="true"',
    "protection": rb'table:(?:structure-)?protected="true"',
}
_WANTED = [f"{OFFICE}{name}" for name in ("document-content", "font-face-decls", "automatic-styles")] + [
    f"{TABLE}{name}" for name in ("null-date", "table", "table-column", "table-row", "named-range", "named-expression")
]


def read_ods(data: bytes) -> Workbook:
    package = Package(data)
    # Translators: the name of a damaged part of a file.
    with reading(phrase("content")):
        content, reader = package.read("content.xml"), _Reader()
        if "styles.xml" in package:
            reader.styles.add(package.xml("styles.xml"))
        reader.read(content)
        workbook = reader.workbook
        if "settings.xml" in package:
            _set_views(workbook, package.xml("settings.xml"))
    _respell(workbook)
    workbook.lost |= {what for what, sign in _SIGNS.items() if re.search(sign, content)}
    if any(re.match(r"Scripts/|Basic/.*/(?!script-l)[^/]+$", part) for part in package.parts):
        workbook.lost.add("macros")
    return workbook


class _Reader:
    def __init__(self) -> None:
        # Widths are counted in this font's characters, which are much the same on every system.
        self.workbook, self.styles = Workbook(font=Font("Arial", 10)), Styles()
        self._day_zero = datetime(1899, 12, 30)
        self._count = self._blank_count = 0
        self._start(Sheet(""))

    def _start(self, sheet: Sheet) -> None:
        self._sheet, self._next_row = sheet, 1
        #: The style that cells have if they name none, by column, and where each stretch of one such style ends.
        self._defaults: list[str] = []
        self._stretches: list[int] = []
        self._blanks: list[tuple[Block, Style]] = []

    def read(self, content: bytes) -> None:
        table = None
        events = etree.iterparse(io.BytesIO(content), ("start", "end"), tag=_WANTED, resolve_entities=False)
        for event, element in events:
            name = local_name(element)
            if event == "start":
                if name == "document-content" and element.getroottree().docinfo.doctype:
                    parse(content)  # which refuses it
                elif name == "table" and _is_sheet(element):
                    table = element
                    self._add_sheet(attributes(element))
            elif name in ("font-face-decls", "automatic-styles"):
                self.styles.add(deepcopy(element))
            elif name == "null-date" and element.get(f"{TABLE}date-value", "").startswith("1904"):
                self.workbook.dates_from_1904, self._day_zero = True, datetime(1904, 1, 1)
            elif name.startswith("named-"):
                self._add_name(attributes(element), None if table is None else self._sheet.name)
            elif element is table:
                self._add_blanks()
                table = None
            elif table is not None and next(element.iterancestors(f"{TABLE}table"), None) is table:
                if name == "table-column":
                    self._add_columns(attributes(element))
                elif name == "table-row":
                    self._add_rows(element)
                    element.clear()
                    parent = next(element.iterancestors())
                    del parent[: parent.index(element)]

    def _add_sheet(self, said: dict[str, str]) -> None:
        self._start(self.styles.sheet(said.get("name", ""), said.get("style-name", "")))
        self.workbook.sheets.append(self._sheet)
        if areas := re.findall(r"(?:'[^']*'|\S)+", said.get("print-ranges", "")):
            fixed = (re.sub(r"\.\$?([A-Z]+)\$?(\d+)(?=:|$)", r".$\1$\2", area) for area in areas)
            self.workbook.names.append(Name("_xlnm.Print_Area", ";".join(f"[{a}]" for a in fixed), self._sheet.name))

    def _add_name(self, said: dict[str, str], sheet: str | None) -> None:
        formula = said.get("expression") or f"[{said.get('cell-range-address')}]"
        is_relative = re.search(r"\.(?:\$?[A-Z]+\d+|[A-Z]+\$\d+)[:\]]", formula)
        # In .xlsx a relative name is always as seen from A1.
        if is_relative and not said.get("base-cell-address", "A1").replace("$", "").endswith(".A1"):
            self.workbook.lost.add("names")
        else:
            self.workbook.names.append(Name(said.get("name", ""), formula, sheet))

    def _add_columns(self, said: dict[str, str]) -> None:
        cols = _run(len(self._defaults) + 1, said.get("number-columns-repeated"), LAST_COLUMN)
        line = self.styles.column(said.get("style-name", ""), said.get("visibility", "visible") != "visible")
        if len(cols) > _WIDE_RUN and not line.hidden and self._sheet.default_width is None:
            self._sheet.default_width = line.size
        else:
            self._sheet.columns |= dict.fromkeys(cols, line)
        default = said.get("default-cell-style-name", "Default")
        if self._defaults[-1:] != [default]:
            self._stretches.append(cols.start)
        self._defaults += [default] * len(cols)

    def _add_rows(self, row: Element) -> None:
        said, col = attributes(row), 1
        rows = _run(self._next_row, said.get("number-rows-repeated"), LAST_ROW)
        self._next_row, count = rows.stop, self._count
        for cell in row.iterchildren(f"{TABLE}table-cell", f"{TABLE}covered-table-cell"):
            cols = _run(col, cell.get(f"{TABLE}number-columns-repeated"), LAST_COLUMN)
            if rows and cols:
                self._add_cells(cell, rows, cols, cell.get(f"{TABLE}style-name") or said.get("default-cell-style-name"))
            col = cols.stop
        line = self.styles.row(said.get("style-name", ""), said.get("visibility", "visible") != "visible")
        if line != Line() and (len(rows) <= _LONG_RUN or self._count > count):
            self._sheet.rows |= dict.fromkeys(rows, line)

    def _default(self, col: int) -> str:
        return self._defaults[col - 1] if col <= len(self._defaults) else "Default"

    def _add_cells(self, cell: Element, rows: range, cols: range, style: str | None) -> None:
        sheet, kind, formula = self._sheet, cell.get(f"{OFFICE}value-type", ""), cell.get(f"{TABLE}formula")
        value, is_error = content_of(cell, kind, self._day_zero)
        comment, link = (comment_of(cell), link_of(cell)) if len(cell) else (None, None)
        merge = _spanned(cell, "number", rows[0], cols[0])
        is_blank = value is None and formula is None
        if is_blank:
            starts = [cols.start, *(col for col in self._stretches if col in cols[1:] and not style)]
            for start, stop in zip(starts, [*starts[1:], cols.stop], strict=True):
                look = self.styles.cell(style or self._default(start))
                if len(self._blanks) < _MOST_BLANKS:
                    self._blanks.append(((rows, range(start, stop)), look))
                elif look is not self.styles.cell("Default"):
                    self.workbook.lost.add("formats")
            if not (comment or merge):
                return
        self._count += len(rows) * len(cols)
        check_converted(self._count)
        if formula and (block := _spanned(cell, "number-matrix", rows[0], cols[0])):
            sheet.arrays.append(ArrayFormula(block, formula))
            formula = None
        for row, col in product(rows, cols):
            if not is_blank:
                look = self.styles.cell(style or self._default(col), kind)
                sheet.cells.append(Cell(row, col, value, look, formula, is_error))
            if merge:
                sheet.merges.append((range(row, row + len(merge[0])), range(col, col + len(merge[1]))))
            if comment:
                sheet.comments[row, col] = comment
            if link:
                sheet.links[row, col] = Link(link)

    def _add_blanks(self) -> None:
        """Formats empty cells through their column or row where that will do, and one by one elsewhere."""
        sheet, plain = self._sheet, self.styles.cell("Default")
        of_column = {col: s for (rows, cols), s in self._blanks if len(rows) > _LONG_RUN and s != plain for col in cols}
        blanks = [(rows, cols, style) for (rows, cols), style in self._blanks if len(rows) <= _LONG_RUN]
        of_row = {
            row: style
            for rows, cols, style in blanks
            if len(cols) > _WIDE_RUN and style != of_column.get(cols[-1], plain)
            for row in rows
        }
        for lines, styles in ((sheet.columns, of_column), (sheet.rows, of_row)):
            lines |= {index: replace(lines.get(index, Line()), style=style) for index, style in styles.items()}
        for rows, cols, style in blanks:
            if len(cols) > _WIDE_RUN or (style is plain and not of_column and not of_row):
                continue
            self._blank_count += len(rows) * len(cols)
            if self._blank_count > _MOST_BLANKS:
                self.workbook.lost.add("formats")
                return
            sheet.cells += [
                Cell(row, col, None, style)
                for row, col in product(rows, cols)
                if style is not (of_row.get(row) or of_column.get(col, plain))
            ]


def _is_sheet(table: Element) -> bool:
    """Drawings have tables too, and so have the saved values of other files."""
    parent = table.getparent()
    is_saved_link = re.match(r"'.*'#", table.get(f"{TABLE}name", ""))
    return parent is not None and parent.tag == f"{OFFICE}spreadsheet" and not is_saved_link


def _run(start: int, repeated: str | None, last: int) -> range:
    return range(start, min(start + max(int(repeated or 1), 1), last + 1))


def _spanned(cell: Element, what: str, row: int, col: int) -> Block | None:
    down, across = cell.get(f"{TABLE}{what}-rows-spanned"), cell.get(f"{TABLE}{what}-columns-spanned")
    return (_run(row, down, LAST_ROW), _run(col, across, LAST_COLUMN)) if down or across else None


def _set_views(workbook: Workbook, settings: Element) -> None:
    views = {
        attributes(entry).get("name"): {attributes(item).get("name"): item.text or "" for item in entry.iter("{*}*")}
        for entry in settings.iterfind(".//{*}config-item-map-named/{*}config-item-map-entry")
        if entry.find("{*}config-item") is not None and attributes(next(entry.iterancestors())).get("name") == "Tables"
    }
    for sheet in workbook.sheets:
        view = views.get(sheet.name, {})
        rows, cols = (
            int(view.get(f"{way}SplitPosition", 0)) if view.get(f"{way}SplitMode") == "2" else 0
            for way in ("Vertical", "Horizontal")
        )
        sheet.frozen, sheet.gridlines = (rows, cols), view.get("ShowGrid") != "false"
        sheet.zoom = int(view.get("ZoomValue", 100))


def _respell(workbook: Workbook) -> None:
    """Gives sheets names that Excel allows, and then everything that refers to them Excel's spelling."""
    renamed: dict[str, str] = {}
    for sheet in workbook.sheets:
        renamed[sheet.name] = sheet.name = free_name(sheet.name, list(renamed.values()))
    for sheet in workbook.sheets:
        for cell in sheet.cells:
            if cell.formula:
                cell.formula = excel_formula(cell.formula, renamed)
                if cell.formula is None:
                    workbook.undecoded.append((sheet.name, cell.row, cell.col))
        arrays = [(array.block, excel_formula(array.formula, renamed)) for array in sheet.arrays]
        sheet.arrays = [ArrayFormula(block, formula) for block, formula in arrays if formula]
        workbook.undecoded += [(sheet.name, rows[0], cols[0]) for (rows, cols), formula in arrays if not formula]
        sheet.links = {place: Link(_target(link.target, renamed)) for place, link in sheet.links.items()}
    names = [(name, excel_formula(name.formula, renamed)) for name in workbook.names]
    workbook.names = [Name(name.name, text, name.sheet and renamed[name.sheet]) for name, text in names if text]
    if len(workbook.names) < len(names):
        workbook.lost.add("names")


def _target(link: str, renamed: dict[str, str]) -> str:
    if not link.startswith("#"):
        # A relative path starts inside the package.
        return link.removeprefix("../")
    place = unquote(link[1:])
    return "#" + (excel_reference(f"{place}.A1" if place in renamed else place, renamed) or place)
