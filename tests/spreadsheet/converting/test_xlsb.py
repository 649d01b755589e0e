from struct import pack

import pytest
from damage import xlsb_record as record

from countries import xlsb
from helpers import MAIN, parts, zipped
from mot_excel.findings import Findings, InputError, worded
from mot_excel.spreadsheet.converting.editable import open_editable
from mot_excel.spreadsheet.converting.workbook import Fill, Line
from mot_excel.spreadsheet.converting.xlsb.reader import read_xlsb

SHEET, LINKS = "xl/worksheets/sheet1.bin", "xl/_rels/workbook.bin.rels"


def text(value):
    return pack("<I", len(value)) + value.encode("utf-16-le")


def with_records(records):
    """Its second style is a yellow percentage, and its third row is hidden."""
    styles = record(44, pack("<H", 164) + text("0.0%")) + record(43, pack("<3H15x", 200, 0, 700) + text("Arial"))
    styles += record(45, pack("<I4x16x", 0)) + record(45, pack("<IB3x4B8x", 1, 5, 255, 255, 0, 255))
    plain = record(47, bytes(16))
    styles += record(46, bytes(51)) + plain + record(617) + plain + record(47, pack("<5H6x", 0, 164, 0, 1, 0))
    contents = parts(xlsb({}))
    link = b'<Relationship Id="rId2" Type="relationships/styles" Target="styles.bin"/></Relationships>'
    changed = {LINKS: contents[LINKS].replace(b"</Relationships>", link), "xl/styles.bin": styles}
    return zipped(contents | changed | {SHEET: record(0, pack("<IIHxB", 2, 0, 600, 48)) + records})


def test_text_and_numbers():
    (sheet,) = read_xlsb(xlsb({"B15": "Clients", "C15": 0.125}).read_bytes()).sheets
    assert sheet.name == MAIN
    assert [(cell.col, cell.value) for cell in sheet.cells if cell.row == 15] == [(2, "Clients"), (3, 0.125)]


@pytest.mark.parametrize(
    ("kind", "body", "value", "is_error"),
    [
        (2, pack("<i", -7 * 4 + 2), -7, False),
        (2, pack("<i", 1234 * 4 + 3), 12.34, False),
        (2, pack("<I", 0x3FF80001), 0.015, False),
        (3, b"\x07", "#DIV/0!", True),
        (4, b"\x01", True, False),
        (8, text("a"), "a", False),
        (9, pack("<d", 0.5), 0.5, False),
        (11, b"\x2a", "#N/A", True),
    ],
)
def test_each_kind_of_cell(kind, body, value, is_error):
    workbook = read_xlsb(with_records(record(kind, pack("<II", 1, 1) + body)))
    (cell,) = workbook.sheets[0].cells
    assert (cell.row, cell.col, cell.value, cell.is_error) == (3, 2, value, is_error)
    assert (cell.style.number_format, cell.style.fill, cell.style.font.bold) == ("0.0%", Fill("#FFFF00"), True)
    assert workbook.undecoded == [(MAIN, 3, 2)] * (kind >= 8)


def test_layout():
    records = record(60, pack("<4IH", 1, 2, 20 * 256, 0, 0)) + record(176, pack("<4I", 0, 1, 2, 4))
    (sheet,) = read_xlsb(with_records(records)).sheets
    assert (sheet.columns, sheet.rows) == ({2: Line(20), 3: Line(20)}, {3: Line(30, hidden=True)})
    assert sheet.merges == [(range(1, 3), range(3, 6))]


def test_a_cell_that_would_hide_another_is_refused():
    with pytest.raises(InputError, match="row 3, column 2 is out of order"):
        read_xlsb(with_records(record(5, pack("<IId", 1, 0, 0.5)) + record(5, pack("<IId", 1, 0, 0.7))))


def test_a_sheet_that_is_cut_off_is_refused():
    with pytest.raises(InputError, match="cut off"):
        read_xlsb(with_records(record(5, bytes(16))[:-1]))


def test_each_name_that_is_not_hidden_is_named_as_lost():
    contents = parts(xlsb({}))
    names = (record(39, pack("<IBi", hidden, 0, -1) + text(name)) for hidden, name in enumerate(["ART2012", "_x"]))
    findings = Findings()
    open_editable(zipped(contents | {"xl/workbook.bin": contents["xl/workbook.bin"] + b"".join(names)}), findings)
    said = {finding.code: finding.message for finding in worded(list(findings))}
    assert said.keys() == {"file_converted", "names_lost"}
    assert "“ART2012”." in said["names_lost"]
