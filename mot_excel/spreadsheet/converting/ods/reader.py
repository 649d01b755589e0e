"""Reads an OpenDocument spreadsheet, a row at a time. One element may stand for many rows or columns."""

import io
import re
from copy import deepcopy
from dataclasses import replace
from datetime import datetime
from itertools import pairwise, product

from lxml import etree

from ....phrases import phrase
from ...book import reading
from ...cells import LAST_COLUMN, LAST_ROW, check_place, is_place
from ...limits import check_converted
from ...reading.package import Element, Package, local_name, parse
from ...reading.xls_stream import Skipped
from ..damage import skipping
from ..workbook import ArrayFormula, Block, Calculation, Cell, Comment, Font, Line, Link, Lost, Name, Sheet, Workbook
from .blanks import LONG_RUN, WIDE_RUN, Blanks
from .cells import OFFICE, TABLE, comment_of, content_of, holds_content, link_of
from .numbers import attributes
from .respelling import respell
from .styles import Styles

_SIGNS: dict[Lost, bytes] = {
    "charts": rb"<draw:object[ >]",
    "pictures": rb"<draw:image (?![^>]*ObjectReplacements)",
    "shapes": rb"<draw:(?:custom-shape|line|rect|ellipse|connector|control)[ >]",
    "text boxes": rb"<draw:text-box[ >]",
    "conditional formats": rb'<calcext:conditional-format |<style:map [^>]*"(?:cell-content|is-true)',
    "validation rules": rb"<table:content-validation ",
    "pivot tables": rb"<table:data-pilot-table ",
    "filters": rb'<table:filter[ >]|table:display-filter-buttons="true"',
    "protection": rb'table:(?:structure-)?protected="true"',
}
#: Of cells with a merge, a comment or a link, each of which costs far more than a value.
_MOST_REPEATS = 20_000
_WANTED = [f"{OFFICE}{name}" for name in ("document-content", "font-face-decls", "automatic-styles")] + [
    f"{TABLE}{name}"
    for name in ("calculation-settings", "table", "table-column", "table-row", "named-range", "named-expression")
]


def read_ods(data: bytes) -> Workbook:
    package = Package(data)
    # Translators: the name of a damaged part of a file.
    with reading(phrase("content")):
        content = package.read("content.xml")
        reader = _Reader()
        if "styles.xml" in package:
            reader.styles.add(package.xml("styles.xml"))
        reader.read(content)
        workbook = reader.workbook
        if "settings.xml" in package:
            with skipping(workbook, "layout settings"):
                settings = package.xml("settings.xml")
                _set_views(workbook, settings)
                workbook.calculation = replace(workbook.calculation, is_manual=_is_manual(settings))
    respell(workbook)
    workbook.lost |= {what for what, sign in _SIGNS.items() if re.search(sign, content)}
    if any(re.match(r"Scripts/|Basic/.*/(?!script-l)[^/]+$", part) for part in package.parts):
        workbook.lost.add("macros")
    return workbook


class _Reader:
    def __init__(self) -> None:
        # Widths are counted in this font's characters, which are much the same on every system.
        self.workbook = Workbook(font=Font("Arial", 10))
        self.styles = Styles()
        self._day_zero = datetime(1899, 12, 30)
        self._count = 0
        self._repeats_left = _MOST_REPEATS
        self._blanks = Blanks()
        #: The element of the sheet that is being read.
        self._table: Element | None = None
        self._start(Sheet(""))

    def _start(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._next_row = 1
        #: The style that cells have if they name none, by column, and where each stretch of one such style begins.
        self._defaults: list[str] = []
        self._stretches: list[int] = []

    def read(self, content: bytes) -> None:
        events = etree.iterparse(io.BytesIO(content), ("start", "end"), tag=_WANTED, resolve_entities=False)
        for event, element in events:
            name = local_name(element)
            if event == "end":
                self._take_in(name, element)
            elif name == "document-content" and element.getroottree().docinfo.doctype:
                parse(content)  # which refuses it
            elif name == "table" and _is_sheet(element):
                self._table = element
                self._add_sheet(attributes(element))
        if self._blanks.formats_lost:
            self.workbook.lost.add("formats")

    def _take_in(self, name: str, element: Element) -> None:
        """For an element that has been parsed to its end."""
        if name in ("font-face-decls", "automatic-styles"):
            self.styles.add(deepcopy(element))
        elif name == "calculation-settings":
            self._set_calculation(
                {key: value for each in element.iter("{*}*") for key, value in attributes(each).items()}
            )
        elif name.startswith("named-"):
            self._add_name(attributes(element), None if self._table is None else self._sheet.name)
        elif element is self._table:
            self._blanks.move_to(self._sheet, self.styles.cell("Default"))
            self._table = None
        elif name == "table-column" and self._is_on_sheet(element):
            self._add_columns(attributes(element))
        elif name == "table-row" and self._is_on_sheet(element):
            self._add_rows(element)
            _free_memory(element)

    def _set_calculation(self, settings: dict[str, str]) -> None:
        if settings.get("date-value", "").startswith("1904"):
            self.workbook.dates_from_1904 = True
            self._day_zero = datetime(1904, 1, 1)
        self.workbook.calculation = Calculation(
            is_as_displayed=settings.get("precision-as-shown") == "true",
            iterates=settings.get("status") == "enable",
            most_steps=int(settings.get("steps", Calculation.most_steps)),
            least_change=float(settings.get("minimum-difference", Calculation.least_change)),
        )

    def _is_on_sheet(self, element: Element) -> bool:
        """And not in a table inside one of its drawings."""
        return self._table is not None and next(element.iterancestors(f"{TABLE}table"), None) is self._table

    def _add_sheet(self, settings: dict[str, str]) -> None:
        self._start(self.styles.sheet(settings.get("name", ""), settings.get("style-name", "")))
        self.workbook.sheets.append(self._sheet)
        if areas := re.findall(r"(?:'[^']*'|\S)+", settings.get("print-ranges", "")):
            fixed = (re.sub(r"\.\$?([A-Z]+)\$?(\d+)(?=:|$)", r".$\1$\2", area) for area in areas)
            self.workbook.names.append(Name("_xlnm.Print_Area", ";".join(f"[{a}]" for a in fixed), self._sheet.name))

    def _add_name(self, settings: dict[str, str], sheet: str | None) -> None:
        formula = settings.get("expression") or f"[{settings.get('cell-range-address')}]"
        is_relative = re.search(r"\.(?:\$?[A-Z]+\d+|[A-Z]+\$\d+)[:\]]", formula)
        # In .xlsx a relative name is always as seen from A1.
        if is_relative and not settings.get("base-cell-address", "A1").replace("$", "").endswith(".A1"):
            formula = ""
        self.workbook.names.append(Name(settings.get("name", ""), formula, sheet))

    def _add_columns(self, settings: dict[str, str]) -> None:
        cols = _run(len(self._defaults) + 1, settings.get("number-columns-repeated"), LAST_COLUMN)
        line = self.styles.column(settings.get("style-name", ""), settings.get("visibility", "visible") != "visible")
        if len(cols) > WIDE_RUN and not line.hidden and self._sheet.default_width is None:
            self._sheet.default_width = line.size
        else:
            self._sheet.columns |= dict.fromkeys(cols, line)
        default = settings.get("default-cell-style-name", "Default")
        if self._defaults[-1:] != [default]:
            self._stretches.append(cols.start)
        self._defaults += [default] * len(cols)

    def _add_rows(self, row: Element) -> None:
        settings = attributes(row)
        col = 1
        down = settings.get("number-rows-repeated")
        rows = _run(self._next_row, down, LAST_ROW)
        last_row = self._next_row + _times(down) - 1
        self._next_row = rows.stop
        count_before = self._count
        for cell in row.iterchildren(f"{TABLE}table-cell", f"{TABLE}covered-table-cell"):
            across = cell.get(f"{TABLE}number-columns-repeated")
            cols = _run(col, across, LAST_COLUMN)
            last_col = col + _times(across) - 1
            # Empty cells may run on beyond the last row or column.
            if not is_place(last_row, last_col) and holds_content(cell):
                check_place(last_row, last_col)
            if rows and cols:
                self._add_cells(
                    cell, rows, cols, cell.get(f"{TABLE}style-name") or settings.get("default-cell-style-name")
                )
            col = cols.stop
        line = self.styles.row(settings.get("style-name", ""), settings.get("visibility", "visible") != "visible")
        if line != Line() and (len(rows) <= LONG_RUN or self._count > count_before):
            self._sheet.rows |= dict.fromkeys(rows, line)

    def _default(self, col: int) -> str:
        return self._defaults[col - 1] if col <= len(self._defaults) else "Default"

    def _add_cells(self, cell: Element, rows: range, cols: range, style: str | None) -> None:
        kind = cell.get(f"{OFFICE}value-type", "")
        formula = cell.get(f"{TABLE}formula")
        value, is_error = content_of(cell, kind, self._day_zero)
        comment = comment_of(cell) if len(cell) else None
        merge = _spanned(cell, "number", rows[0], cols[0])
        is_blank = value is None and formula is None
        if is_blank:
            self._add_blanks(rows, cols, style)
            if not (comment or merge):
                return
        self._count += len(rows) * len(cols)
        check_converted(self._count)
        if formula and (block := _spanned(cell, "number-matrix", rows[0], cols[0])):
            self._sheet.arrays.append(ArrayFormula(block, formula))
            formula = None
        if not is_blank:
            for row, col in product(rows, cols):
                look = self.styles.cell(style or self._default(col), kind)
                self._sheet.cells.append(Cell(row, col, value, look, formula, is_error))
        self._attach((rows, cols), merge, comment, link_of(cell))

    def _attach(self, block: Block, merge: Block | None, comment: Comment | None, link: str | None) -> None:
        """Gives each repeat of a cell its own merge, comment and link, or only the first if there are too many."""
        if not (merge or comment or link):
            return
        rows, cols = block
        covered = (len(rows) * len(cols) - 1) * (len(merge[0]) * len(merge[1]) if merge else 1)
        if covered <= self._repeats_left:
            self._repeats_left -= covered
        else:
            rows, cols = rows[:1], cols[:1]
            parts: dict[Skipped, object] = {"merged cells": merge, "comments": comment, "links": link}
            self.workbook.skipped.update(name for name, part in parts.items() if part)
        for row, col in product(rows, cols):
            if merge:
                self._sheet.merges.append((range(row, row + len(merge[0])), range(col, col + len(merge[1]))))
            if comment:
                self._sheet.comments[row, col] = comment
            if link:
                self._sheet.links[row, col] = Link(link)

    def _add_blanks(self, rows: range, cols: range, style: str | None) -> None:
        """A run with no style of its own is divided wherever the columns' style changes."""
        starts = [cols.start]
        if not style:
            starts += [col for col in self._stretches if col in cols[1:]]
        for start, stop in pairwise([*starts, cols.stop]):
            look = self.styles.cell(style or self._default(start))
            self._blanks.add((rows, range(start, stop)), look, self.styles.cell("Default"))


def _free_memory(row: Element) -> None:
    """Drops a row that has been read, and all before it."""
    row.clear()
    parent = next(row.iterancestors())
    del parent[: parent.index(row)]


def _is_sheet(table: Element) -> bool:
    """Drawings have tables too, and so have the saved values of other files."""
    parent = table.getparent()
    is_saved_link = re.match(r"'.*'#", table.get(f"{TABLE}name", ""))
    return parent is not None and parent.tag == f"{OFFICE}spreadsheet" and not is_saved_link


def _run(start: int, repeated: str | None, last: int) -> range:
    return range(start, min(start + _times(repeated), last + 1))


def _times(repeated: str | None) -> int:
    return max(int(repeated or 1), 1)


def _spanned(cell: Element, what: str, row: int, col: int) -> Block | None:
    down, across = cell.get(f"{TABLE}{what}-rows-spanned"), cell.get(f"{TABLE}{what}-columns-spanned")
    return (_run(row, down, LAST_ROW), _run(col, across, LAST_COLUMN)) if down or across else None


def _is_manual(settings: Element) -> bool:
    items = settings.iter("{*}config-item")
    return any(item.text == "false" and attributes(item).get("name") == "AutoCalculate" for item in items)


def _set_views(workbook: Workbook, root: Element) -> None:
    views = {
        attributes(entry).get("name"): {attributes(item).get("name"): item.text or "" for item in entry.iter("{*}*")}
        for entry in root.iterfind(".//{*}config-item-map-named/{*}config-item-map-entry")
        if entry.find("{*}config-item") is not None and attributes(next(entry.iterancestors())).get("name") == "Tables"
    }
    for sheet in workbook.sheets:
        view = views.get(sheet.name, {})
        rows, cols = (
            int(view.get(f"{way}SplitPosition", 0)) if view.get(f"{way}SplitMode") == "2" else 0
            for way in ("Vertical", "Horizontal")
        )
        sheet.freeze_panes = rows, cols
        sheet.gridlines = view.get("ShowGrid") != "false"
        sheet.zoom = int(view.get("ZoomValue", 100))
