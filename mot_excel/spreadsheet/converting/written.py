"""A converted workbook as it was written: its sheets, names and formulas are read back from the finished .xlsx."""

import io
from collections.abc import Iterator, Mapping

from lxml import etree

from ..book import Book
from ..cells import Cell, Sheet, position
from ..reading.formats import open_xlsx
from .workbook import Name, Place, Workbook


class WrittenBook(Book):
    """Its cells have the original's saved values, and no formula.

    The ordinary reader would refuse a sheet of data that may be converted, so only the formulas are parsed.
    """

    def __init__(self, data: bytes, original: Workbook) -> None:
        super().__init__(data)
        self._xlsx = open_xlsx(data)
        self.hidden = self._xlsx.hidden
        self.dates_from_1904 = self._xlsx.dates_from_1904
        self._originals = {sheet.name: sheet for sheet in original.sheets}

    def defined_names(self, sheet: str) -> Mapping[str, str]:
        return self._xlsx.defined_names(sheet)

    def names(self) -> Iterator[Name]:
        sheets = {str(index): sheet for index, sheet in enumerate(self.sheet_names)}
        for name in self._xlsx.root.iterfind("{*}definedNames/{*}definedName"):
            yield Name(name.get("name", ""), name.text or "", sheets.get(name.get("localSheetId", "")))

    def formulas(self, sheet: str) -> dict[Place, str]:
        """An array formula is in its first cell."""
        found = {}
        xml = self._xlsx.package.read(self._xlsx.parts[sheet])
        for __, row in etree.iterparse(io.BytesIO(xml), tag="{*}row"):
            for formula in row.iterfind("{*}c/{*}f"):
                found[position(next(formula.iterancestors()).get("r", ""))] = formula.text or ""
            row.clear()
        return found

    def _read(self, name: str, most_rows: int | None) -> Sheet:
        found = {
            (cell.row, cell.col): Cell(name, cell.row, cell.col, cell.value, is_error=cell.is_error)
            for cell in self._originals[name].cells
            if cell.value is not None
        }
        return Sheet(name, cells=found)
