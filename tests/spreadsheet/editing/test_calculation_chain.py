"""Excel calls a file damaged if its calculation chain lists a cell with no formula. Other programs ignore the chain."""

import io
import re

import xlsxwriter

from helpers import parts
from mot_excel.spreadsheet.drafting.draft import Draft
from mot_excel.spreadsheet.editing.editor import Editor
from mot_excel.spreadsheet.reading.formats import open_xlsx
from mot_excel.spreadsheet.reading.package import MAIN, Package

CHAIN = "xl/calcChain.xml"


def two_sheets():
    """Each has formulas in A1 and A2. As Excel writes it, the chain names a sheet only where that changes."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as made:
        for name in ("One", "Two"):
            sheet = made.add_worksheet(name)
            sheet.write_formula("A1", "=1+1", None, 2)
            sheet.write_formula("A2", "=1+2", None, 3)
    package = Package(buffer.getvalue())
    chain = f'<calcChain xmlns="{MAIN}"><c r="A1" i="1"/><c r="A2"/><c r="A1" i="2"/><c r="A2"/></calcChain>'
    package.write(CHAIN, chain.encode(), "application/vnd.openxmlformats-officedocument.spreadsheetml.calcChain+xml")
    package.relate("xl/workbook.xml", "calcChain", CHAIN)
    return open_xlsx(package.to_bytes())


def chain_of(editor):
    return re.findall(r'<c r="(\w+)" i="(\d+)"/>', parts(io.BytesIO(editor.to_bytes()))[CHAIN].decode())


def test_a_formula_that_is_typed_over_leaves_the_chain_and_the_next_entry_keeps_its_sheet():
    book = two_sheets()
    editor = Editor(book)
    editor.set_value(book.sheet("Two")(1, 1), 5.0)
    assert chain_of(editor) == [("A1", "1"), ("A2", "1"), ("A2", "2")]


def test_the_formulas_of_a_replaced_sheet_leave_the_chain():
    draft = Draft()
    draft.sheet("One").put(1, 1, "Only text")
    editor = Editor(two_sheets())
    editor.add_sheets(draft)
    assert chain_of(editor) == [("A1", "2"), ("A2", "2")]
