"""The list of formulas in the order of calculation. Excel calls a file damaged if it lists a cell with no formula."""

from ...phrases import phrase
from ..book import reading
from ..cells import position
from ..reading.package import Element
from ..reading.xlsx import XlsxBook


def prune_calculation_chain(book: XlsxBook, edited_sheets: set[str]) -> None:
    package = book.package
    for link in package.relationships(book.workbook_part):
        if link.kind != "calcChain" or link.part not in package:
            continue
        chain = package.xml(link.part)
        length_before = len(chain)
        _remove_cells_without_formula(chain, book, edited_sheets)
        if len(chain) == 0:
            package.remove(link.part)
            package.unrelate(book.workbook_part, link.id)
        elif len(chain) < length_before:
            package.write(link.part, chain)


def _remove_cells_without_formula(chain: Element, book: XlsxBook, edited_sheets: set[str]) -> None:
    names = {book.tabs[name].get("sheetId"): name for name in edited_sheets}
    sheet_id = ""
    for entry in chain.findall("{*}c"):
        # An entry with no sheet means the sheet of the one before it, which may be removed.
        sheet_id = entry.get("i", sheet_id)
        entry.set("i", sheet_id)
        with reading(phrase("calculation chain")):
            row, col = position(entry.get("r", ""))
        if sheet_id in names and not book.sheet(names[sheet_id])(row, col).formula:
            chain.remove(entry)
