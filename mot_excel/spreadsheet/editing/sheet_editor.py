"""Changes cells in a worksheet's XML, and nothing around them."""

import re
from collections.abc import Mapping

from lxml import etree

from ...phrases import phrase
from ..book import reading
from ..cells import Content, address, span
from ..drafting.grid import storable
from ..reading.package import Element, child, integer, tag_beside
from ..reading.sheet_xml import SheetXml, cells_in
from ..reading.xlsx import SheetFormulas, corners

_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


class SheetEditor:
    def __init__(self, xml: bytes) -> None:
        self._xml = SheetXml(xml)
        self._rows = dict(self._xml.rows())
        self._cells: dict[int, dict[int, Element]] = {}
        # Once anything is inserted, a row can no longer be found by counting.
        for number, row in self._rows.items():
            row.set("r", str(number))

    @property
    def root(self) -> Element:
        return self._xml.root

    def set_value(self, row: int, col: int, value: Content) -> None:
        """Sets a constant, or the saved value of the cell's formula."""
        cell = self.cell(row, col)
        for old in [*cell.iterchildren("{*}v", "{*}is")]:
            cell.remove(old)
        for attribute in ("t", "vm"):
            cell.attrib.pop(attribute, None)
        if isinstance(value, str):
            text = storable(value)
            if cell.find("{*}f") is None:
                cell.set("t", "inlineStr")
                etree.SubElement(child(cell, "is"), tag_beside(cell, "t"), {_SPACE: "preserve"}).text = text
            else:
                cell.set("t", "str")
                child(cell, "v", ("f",)).text = text
        elif isinstance(value, bool):
            cell.set("t", "b")
            child(cell, "v", ("f",)).text = str(int(value))
        elif value is not None:
            child(cell, "v", ("f",)).text = repr(float(value)).removesuffix(".0")

    def set_formula(self, row: int, col: int, formula: str | None) -> None:
        cell = self.cell(row, col)
        old = cell.find("{*}f")
        if old is not None:
            if old.get("t") == "shared" and old.text:
                self._unshare(old.get("si"))
            cell.remove(old)
            cell.attrib.pop("cm", None)
        if formula is not None:
            child(cell, "f").text = formula

    def dissolve_array(self, row: int, col: int) -> list[tuple[int, int]]:
        """One cell of an array formula cannot be changed alone, so all its cells become constants. Gives those."""
        for formula in self._xml.data.iterfind("*/*/{*}f[@ref]"):
            if formula.get("t") in ("array", "dataTable"):
                rows, cols = span(*corners(formula.get("ref") or address(row, col)))
                if row in rows and col in cols:
                    lines = ((number, line) for number, line in self._rows.items() if number in rows)
                    members = [(number, at) for number, line in lines for at, _cell in cells_in(line) if at in cols]
                    for member in members:
                        self.set_formula(*member, None)
                    return members
        return []

    def _unshare(self, index: str | None) -> None:
        """Gives each cell that shares a formula its own, before the one that stores it loses it."""
        formulas = SheetFormulas()
        for row, element in self._xml.rows():
            for col, cell in cells_in(element):
                formula = cell.find("{*}f")
                if formula is not None and formula.get("t") == "shared" and formula.get("si") == index:
                    formula.text = formulas.at(row, col, formula)
                    formula.attrib.clear()

    def cell(self, row: int, col: int) -> Element:
        if row not in self._rows:
            self._rows[row] = _insert(self._xml.data, "row", str(row), row, self._rows)
        parent = self._rows[row]
        if row not in self._cells:
            self._cells[row] = dict(cells_in(parent))
            for number, cell in self._cells[row].items():
                cell.set("r", address(row, number))
        cells = self._cells[row]
        if col not in cells:
            parent.attrib.pop("spans", None)
            cells[col] = _insert(parent, "c", address(row, col), col, cells)
            if style := self._inherited_style(parent, col):
                cells[col].set("s", style)
            self._widen_dimension(row, col)
        return cells[col]

    def _inherited_style(self, row: Element, col: int) -> str | None:
        if row.get("customFormat") in ("1", "true"):
            return row.get("s")
        columns = self._xml.root.iterfind("{*}cols/{*}col")
        return next((c.get("style") for c in columns if integer(c, "min") <= col <= integer(c, "max")), None)

    def _widen_dimension(self, row: int, col: int) -> None:
        # Streaming readers stop at the stated dimension.
        dimension = self._xml.root.find("{*}dimension")
        if dimension is not None and re.fullmatch(r"[A-Z]+[1-9]\d*(:[A-Z]+[1-9]\d*)?", dimension.get("ref", "")):
            with reading(phrase("size of a sheet")):
                ends = corners(dimension.get("ref", ""))
            rows, cols = zip(*ends, (row, col), strict=True)
            dimension.set("ref", f"{address(min(rows), min(cols))}:{address(max(rows), max(cols))}")

    def to_bytes(self) -> bytes:
        return self._xml.to_bytes()


def _insert(parent: Element, name: str, ref: str, number: int, siblings: Mapping[int, Element]) -> Element:
    element = parent.makeelement(tag_beside(parent, name), r=ref)
    before = max((other for other in siblings if other < number), default=None)
    if before is None:
        parent.insert(0, element)
    else:
        siblings[before].addnext(element)
    return element
