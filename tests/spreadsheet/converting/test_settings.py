"""How a converted copy calculates and prints, judged by openpyxl and LibreOffice."""

from pathlib import Path
from struct import pack

import openpyxl
import pytest
import xlwt

from countries import xlsb
from helpers import libreoffice, load, needs, needs_libreoffice, parts, patched, zipped
from mot_excel.findings import Findings, worded
from mot_excel.spreadsheet.calculate import brought_up_to_date, has_engine
from mot_excel.spreadsheet.converting.editable import open_editable
from package_checks import faults

LOST = "page headers"


def converted(path):
    findings = Findings()
    Path("copy.xlsx").write_bytes(open_editable(Path(path).read_bytes(), findings).data)
    assert not faults(Path("copy.xlsx"))
    return load("copy.xlsx"), " ".join(each.message for each in worded(findings))


def old(**settings):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, 2)
    sheet.write(0, 1, xlwt.Formula("A1*3"))
    for name, value in settings.items():
        # Its own setters of headers fail on text.
        setattr(sheet, f"_Worksheet__{name}", value)
    book.save("old.xls")
    return "old.xls"


def test_an_ordinary_xls_calculates_as_usual():
    book, said = converted(old())
    assert (book.calculation.calcMode, book.calculation.iterate, book.calculation.fullPrecision) == (None, None, None)
    assert LOST not in said


def test_an_xls_keeps_manual_calculation_and_iteration():
    book, _said = converted(old(calc_mode=0, iterations_on=1, calc_count=50, delta=0.5))
    found = book.calculation
    assert (found.calcMode, found.iterate, found.iterateCount, found.iterateDelta) == ("manual", True, 50, 0.5)


@needs(has_engine(), "formualizer")
def test_a_formula_that_is_out_of_date_under_manual_calculation_stays_and_is_worked_out():
    data = Path(old(calc_mode=0)).read_bytes()
    # xlwt saves a formula with empty text for its value.
    stale = data.replace(pack("<Q", 0xFFFF000000000003), pack("<d", 5))
    book = open_editable(stale, Findings())
    cell = book.sheet("Data")(1, 2)
    assert (book.is_manual, cell.formula, cell.value) == (True, "A1*3", 5)
    assert brought_up_to_date(book, cell).value == 6


@needs(has_engine(), "formualizer")
@pytest.mark.parametrize(("saved", "warnings"), [(5, ["saved_values_old"]), (6, [])])
def test_old_numbers_betray_manual_calculation_where_the_file_does_not_say_so(saved, warnings):
    data = Path(old()).read_bytes().replace(pack("<Q", 0xFFFF000000000003), pack("<d", saved))
    findings = Findings()
    book = open_editable(data, findings)
    assert [each.code for each in findings if each.severity == "warning"] == warnings
    assert brought_up_to_date(book, book.sheet("Data")(1, 2))[3:5] == (6, "A1*3")


@pytest.mark.parametrize("text", ["Kenya && Uganda", "Кения"])
def test_an_xls_keeps_its_header_and_footer(text):
    book, said = converted(old(header_str=f"&L{text}", footer_str="&RPage &P"))
    assert (book["Data"].oddHeader.left.text, book["Data"].oddFooter.right.text) == (text, "Page &P")
    assert LOST not in said


@pytest.mark.parametrize(("header", "kept"), [("&LLogo&G&RKenya", "Kenya"), ("&R" + "x" * 300, None)])
def test_a_header_that_cannot_be_kept_whole_is_named(header, kept):
    book, said = converted(old(header_str=header))
    assert book["Data"].oddHeader.right.text == kept
    assert LOST in said


def record(kind, body):
    return bytes([kind & 127 | 128, kind >> 7, len(body)]) + body


def with_added(part, added):
    contents = parts(xlsb({}))
    return zipped(contents | {part: contents.get(part, b"") + added}, "added.xlsb")


@pytest.mark.parametrize(("flags", "is_lost"), [(0, False), (2, True)])
def test_an_xlsb_keeps_its_header(flags, is_lost):
    texts = b"".join(pack("<I", len(text)) + text.encode("utf-16-le") for text in ("&CKenya", "&C&P"))
    book, said = converted(with_added("xl/worksheets/sheet1.bin", record(479, pack("<H", flags) + texts)))
    assert (book.active.oddHeader.center.text, book.active.oddFooter.center.text) == ("Kenya", "&P")
    assert (LOST in said) == is_lost


def test_an_xlsb_keeps_how_it_calculates():
    book, _said = converted(with_added("xl/workbook.bin", record(157, pack("<IIIdIH", 0, 0, 7, 0.25, 1, 0b1110))))
    found = book.calculation
    assert (found.calcMode, found.iterateCount, found.iterateDelta, found.fullPrecision) == ("manual", 7, 0.25, None)


@pytest.mark.parametrize(
    ("drawn", "named"),
    [
        (b'<xdr:sp macro=""><xdr:cNvSpPr txBox="1"/>', ["text boxes"]),
        (b'<xdr:sp macro=""><xdr:cNvSpPr/>', ["shapes"]),
        (b"<xdr:pic><xdr:spPr>", []),
    ],
)
def test_what_is_drawn_in_an_xlsb_is_named(drawn, named):
    _book, said = converted(with_added("xl/drawings/drawing1.xml", drawn))
    assert [name for name in ("shapes", "text boxes") if name in said] == named


def circular():
    """A1 = B1 / 2 + 2.5 and B1 = A1 meet at 5."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["=B1/2+2.5", "=A1"])
    sheet.oddHeader.left.text, sheet.oddFooter.right.text = "R && D", "Page &P of &N"
    book.calculation.iterate, book.calculation.iterateCount, book.calculation.fullPrecision = True, 200, False
    book.save("circular.xlsx")
    return Path("circular.xlsx")


@needs_libreoffice
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_what_libreoffice_saved_is_kept(kind):
    book, said = converted(*libreoffice([circular()], kind))
    found, sheet = book.calculation, book.active
    assert (found.iterate, found.iterateCount, found.fullPrecision) == (True, 200, False)
    assert [cell.value for cell in sheet[1]] == ["=B1/2+2.5", "=A1"]
    assert (sheet.oddHeader.left.text, sheet.oddFooter.right.text) == ("R && D", "Page &P of &N")
    assert LOST not in said


@needs_libreoffice
def test_an_ods_keeps_manual_calculation():
    (saved,) = libreoffice([circular()], "ods")
    setting = b'"AutoCalculate" config:type="boolean">'
    book, _said = converted(patched(saved, "settings.xml", setting + b"true", setting + b"false", "manual.ods"))
    assert book.calculation.calcMode == "manual"
