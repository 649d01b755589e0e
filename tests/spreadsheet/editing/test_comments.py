"""Comments that the editor adds, judged by openpyxl, LibreOffice and the package checks."""

import re
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment

from helpers import libreoffice, load, needs_libreoffice, parts, patched
from mot_excel.spreadsheet.cells import Cell, position
from mot_excel.spreadsheet.editing.editor import Editor
from mot_excel.spreadsheet.reading.formats import open_xlsx
from package_checks import microsoft_faults, needs_validator, new_faults

BOXES = "xl/drawings/vmlDrawing1.vml"


def made(*additions):
    with xlsxwriter.Workbook("theirs.xlsx") as book:
        sheet = book.add_worksheet("Data")
        sheet.write_row("A1", [1, 2, 3])
        for add in additions:
            add(book, sheet)
    return Path("theirs.xlsx")


def with_comment(_book, sheet):
    sheet.write_comment("A1", "Theirs")


def with_button(_book, sheet):
    sheet.insert_button("E5", {"caption": "Run"})


def with_table_and_chart(book, sheet):
    sheet.add_table("A10:B12")
    chart = book.add_chart({"type": "bar"})
    chart.add_series({"values": "=Data!$A$1:$C$1"})
    sheet.insert_chart("H2", chart)


def with_comment_elsewhere(book, _sheet):
    book.add_worksheet("Other").write_comment("A1", "Theirs")


def by_openpyxl():
    book = openpyxl.Workbook()
    book.active.title = "Data"
    book.active["A1"].comment = Comment("Theirs", "A team")
    book.save("theirs.xlsx")
    return Path("theirs.xlsx")


def commented(path, name="copy.xlsx", **texts):
    editor = Editor(open_xlsx(path.read_bytes()))
    for ref, text in texts.items():
        editor.add_comment(Cell("Data", *position(ref)), text)
    Path(name).write_bytes(editor.to_bytes())
    return Path(name)


def comments(path):
    return {cell.coordinate: cell.comment.text for row in load(path)["Data"] for cell in row if cell.comment}


def shapes(path):
    drawings = b"".join(data for name, data in parts(path).items() if name.endswith(".vml"))
    return re.findall(rb'id="_x0000_s(\d+)"', drawings)


@pytest.mark.parametrize("additions", [(), [with_button], [with_table_and_chart], [with_comment_elsewhere]])
def test_a_sheet_gets_its_first_comments(additions):
    original = made(*additions)
    copy = commented(original, B1="Was <2> & more", C1="Было 3")
    assert comments(copy) == {"B1": "Was <2> & more", "C1": "Было 3"}
    assert len(set(shapes(copy))) == len(shapes(original)) + 2
    assert not new_faults(original, copy)


@pytest.mark.parametrize("make", [lambda: made(with_comment), by_openpyxl])
def test_a_teams_comment_stays_and_gets_no_second_box(make):
    original = make()
    copy = commented(original, A1="Ours", B1="New")
    assert comments(copy) == {"A1": "Theirs\nOurs", "B1": "New"}
    assert len(set(shapes(copy))) == len(shapes(copy)) == 2
    assert not new_faults(original, copy)


def test_a_drawing_that_is_not_well_formed_keeps_its_bytes():
    original = patched(made(with_button), BOXES, b"Run", b"Run<br>now")
    before, after = parts(original)[BOXES], parts(commented(original, B1="New"))[BOXES]
    assert after.startswith(before.removesuffix(b"</xml>"))
    assert b"<x:Row>0</x:Row><x:Column>1</x:Column>" in after


@needs_validator
def test_microsofts_validator_passes_them():
    for additions in ([with_table_and_chart], [with_comment, with_button]):
        assert microsoft_faults(commented(made(*additions), A1="Ours", B1="New")) == []


@needs_libreoffice
def test_libreoffice_shows_them():
    copies = [commented(made(), "first.xlsx", B1="New"), commented(by_openpyxl(), "more.xlsx", A1="Ours", B1="New")]
    assert list(map(comments, libreoffice(copies))) == [{"B1": "New"}, {"A1": "Theirs\nOurs", "B1": "New"}]
