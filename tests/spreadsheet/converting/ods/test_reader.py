from pathlib import Path

import pytest
import xlsxwriter

from helpers import FEW_RUNS, JAMAICA, cli, libreoffice, load, needs_libreoffice, zipped
from mot_excel.findings import InputError
from mot_excel.spreadsheet.converting.ods.formulas import excel_formula
from mot_excel.spreadsheet.converting.ods.reader import read_ods
from mot_excel.spreadsheet.converting.renaming import rename
from mot_excel.spreadsheet.converting.workbook import Comment, Edge, Fill, Line, Link, Name
from mot_excel.spreadsheet.converting.writer import write_xlsx
from mot_excel.spreadsheet.references import shape
from package_checks import microsoft_faults, needs_validator

PREFIXES = {name: name for name in ("office", "table", "text", "style")} | {
    "number": "datastyle",
    "fo": "xsl-fo-compatible",
}
NAMESPACES = " ".join(f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{v}:1.0"' for k, v in PREFIXES.items())
NAMESPACES += ' xmlns:xlink="http://www.w3.org/1999/xlink"'
NAMESPACES += ' xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
ONE = 'office:value-type="float" office:value="1"'


def ods(rows, styles="", after="", name="Data", prologue=""):
    content = (
        f"{prologue}<office:document-content {NAMESPACES}><office:automatic-styles>{styles}</office:automatic-styles>"
        f'<office:body><office:spreadsheet><table:table table:name="{name}">{rows}</table:table>{after}'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def row(cells, said=""):
    return f"<table:table-row {said}>{cells}</table:table-row>"


def cell(said="", inner=""):
    return f"<table:table-cell {said}>{inner}</table:table-cell>"


@pytest.mark.parametrize(
    ("said", "shown", "value", "is_error", "code"),
    [
        ('office:value-type="percentage" office:value="0.125"', "13%", 0.125, False, "0.00%"),
        ('office:value-type="date" office:date-value="2012-03-01T18:00:00"', "", 40969.75, False, "yyyy-mm-dd"),
        ('office:value-type="time" office:time-value="PT36H00M00S"', "", 1.5, False, "[h]:mm:ss"),
        ('office:value-type="boolean" office:boolean-value="false"', "FALSE", False, False, "General"),
        ('office:value-type="string"', 'a<text:s text:c="2"/><text:span>b</text:span>c', "a  bc", False, "General"),
        ('office:value-type="string" calcext:value-type="error"', "#DIV/0!", "#DIV/0!", True, "General"),
        ('table:formula="of:=1/0" office:value-type="float" office:value="0"', "Err:503", "Err:503", True, "General"),
    ],
)
def test_values(said, shown, value, is_error, code):
    (found,) = read_ods(ods(row(cell(said, f"<text:p>{shown}</text:p>")))).sheets[0].cells
    assert (found.value, found.is_error, found.style.number_format) == (value, is_error, code)


def test_repeats_keep_cells_in_their_places_and_the_empty_rest_costs_nothing():
    rest = cell('table:number-columns-repeated="16384"')
    twice = cell() + cell(f'{ONE} table:number-columns-repeated="2"') + rest
    rows = row(rest, 'table:number-rows-repeated="3"')
    rows += row(twice, 'table:number-rows-repeated="2" table:visibility="collapse"')
    sheet = read_ods(ods(rows + row(rest, 'table:number-rows-repeated="1048571"'))).sheets[0]
    assert [(found.row, found.col) for found in sheet.cells] == [(4, 2), (4, 3), (5, 2), (5, 3)]
    assert sheet.rows == {4: Line(hidden=True), 5: Line(hidden=True)}


def test_a_value_repeated_over_the_whole_sheet_is_refused():
    with pytest.raises(InputError, match=r"more cells than the limit"):
        read_ods(ods(row(cell(f'{ONE} table:number-columns-repeated="9999"'), 'table:number-rows-repeated="999999"')))


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        (row(cell('table:number-columns-repeated="1000000000"') + cell(ONE)), "row 1, column 16385"),
        (row(cell(), 'table:number-rows-repeated="1048576"') + row(cell(ONE)), "row 1048577, column 1"),
        (row(cell(f'{ONE} table:number-columns-repeated="16385"')), "row 1, column 16385"),
    ],
)
def test_a_value_beyond_the_sheet_is_not_dropped(rows, place):
    with pytest.raises(InputError, match=f"{place} lies outside"):
        read_ods(ods(rows))


@pytest.mark.parametrize(("times", "kept", "skipped"), [(3, 3, set()), (600_000, 1, {"comments", "merged cells"})])
def test_a_comment_and_a_merge_are_repeated_only_so_often(times, kept, skipped):
    noted = cell('table:number-columns-spanned="2"', "<office:annotation><text:p>a</text:p></office:annotation>")
    workbook = read_ods(ods(row(noted, f'table:number-rows-repeated="{times}"')))
    (sheet,) = workbook.sheets
    assert (len(sheet.comments), len(sheet.merges), workbook.skipped) == (kept, kept, skipped)


def test_entities_are_refused():
    with pytest.raises(InputError, match="XML entities"):
        read_ods(ods(row(cell("", "<text:p>&a;</text:p>")), prologue='<!DOCTYPE d [<!ENTITY a "b">]>'))


def dressed():
    styles = """<number:number-style style:name="n"><number:number number:decimal-places="1"
    number:min-integer-digits="1" number:grouping="true"/><number:text>%</number:text></number:number-style>
    <style:style style:name="a" style:family="table-cell"><style:text-properties fo:font-weight="bold"/></style:style>
    <style:style style:name="b" style:family="table-cell" style:parent-style-name="a" style:data-style-name="n">
    <style:table-cell-properties fo:background-color="#ffff00" fo:border-top="1.76pt solid #ff0000"/></style:style>
    <style:style style:name="c" style:family="table-column">
    <style:table-column-properties style:column-width="105pt"/></style:style>"""
    note = "<office:annotation><text:p>DHS</text:p><text:p>2008</text:p></office:annotation>"
    link = "<text:p><text:a xlink:href=\"#'In/out'.B2\">Size</text:a></text:p>"
    cells = cell('office:value-type="string" table:number-columns-spanned="2"', note + link)
    cells += "<table:covered-table-cell/>" + cell(f"{ONE} table:formula=\"of:=[$'In/out'.D1]+1\"")
    column = '<table:table-column table:style-name="c" table:default-cell-style-name="b"/>'
    name = '<table:named-range table:name="size" table:cell-range-address="$\'In/out\'.$C$1"/>'
    workbook = read_ods(ods(column + row(cells), styles, name, "In/out"))
    rename(workbook)
    return workbook


def test_looks_comments_links_and_names():
    workbook = dressed()
    sheet = workbook.sheets[0]
    first, second = sheet.cells
    assert (first.value, sheet.comments) == ("Size", {(1, 1): Comment("DHS\n2008")})
    assert (first.style.font.bold, first.style.fill) == (True, Fill("#FFFF00"))
    assert (first.style.number_format, first.style.border.top) == ('#,##0.0"%"', Edge("medium", "#FF0000"))
    assert (sheet.columns, sheet.merges) == ({1: Line(20)}, [(range(1, 2), range(1, 3))])
    # Excel allows no slash in a sheet's name.
    assert (sheet.name, second.formula, sheet.links) == ("In out", "'In out'!D1+1", {(1, 1): Link("#'In out'!B2")})
    assert workbook.names == [Name("size", "'In out'!$C$1")]


@needs_validator
def test_the_validator_finds_no_fault():
    Path("converted.xlsx").write_bytes(write_xlsx(dressed()))
    assert microsoft_faults("converted.xlsx") == []


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('of:=IF([.A1]>0;"a;[.b]";SUM([.$B$2:.C3]))', 'IF(A1>0,"a;[.b]",SUM($B$2:C3))'),
        ("of:=[$'It''s [a]'.A1]+SUM([$Jan.A1:$Mar.A1])", "'It''s [a]'!A1+SUM('Jan:Mar'!A1)"),
        ("of:=SUM([$Calcs.A$1:.A$1048576];{1;2|3;4})", "SUM(Calcs!A:A,{1,2;3,4})"),
        ("of:=LEGACY.NORMSINV(0.5)*COM.MICROSOFT.STDEV.S([.A:.A])", "NORMSINV(0.5)*STDEV.S(A:A)"),
        ("of:=FINV(0.1;2;3)+LEGACY.FINV(0.1;2;3)+SKEWP([.A:.A])", "F.INV(0.1,2,3)+FINV(0.1,2,3)+SKEW.P(A:A)"),
        ("oooc:=FINV(0.1;2;3)", "FINV(0.1,2,3)"),
        ('of:=INDIRECT("$Data.A1:B2")&INDIRECT("Data!A1")', 'INDIRECT("Data!A1:B2")&INDIRECT("Data!A1")'),
        ('of:=INDIRECT([.A1]&".B2")', None),
        ("of:=ART2012*[.ART2012]+Data.rate", "[ART2012]*ART2012+Data!rate"),
        ("of:=IF(TRUE();[.#REF!];#N/A)", "IF(TRUE,#REF!,#N/A)"),
        ("msoxl:=SUM(A1,B2)", "SUM(A1,B2)"),
        ("of:=['file:///other.ods'#$Data.A1]", None),
        ("of:=SUM([.A1]~[.B2])", None),
        ("of:=ORG.OPENOFFICE.WEEKS(1;2;0)", None),
    ],
)
def test_formulas(formula, expected):
    assert excel_formula(formula, {"art2012", "rate"}) == expected


@needs_libreoffice
def test_a_copy_saved_by_libreoffice_keeps_our_formulas_and_number_formats():
    assert cli("compute", JAMAICA, "-o", "copy.xlsx", *FEW_RUNS).exit_code == 0
    copy = load(Path("copy.xlsx"))
    workbook = read_ods(libreoffice(["copy.xlsx"], "ods")[0].read_bytes())
    assert [(s.name, s.visibility) for s in workbook.sheets] == [(s.title, s.sheet_state) for s in copy]
    found = {(cell.row, cell.col): cell for cell in workbook.sheets[0].cells}
    formulas = [cell for cells in copy.worksheets[0] for cell in cells if cell.data_type == "f"]
    assert formulas
    for cell in formulas:
        back = found[cell.row, cell.column]
        assert (shape(back.formula), back.style.number_format) == (shape(cell.value[1:]), cell.number_format)


@needs_libreoffice
def test_number_formats_come_back_from_libreoffice():
    codes = ["0", "0.0#", "#,##0.00", "0.0%", '0.0"%"', "0.00E+00", "# ?/?", "#,##0,", "@", "0.0;[Red]-0.0"]
    codes += ['0%;-0%;"none"', "[<1]0.00;0", "dd/mm/yyyy", "d-mmm-yy", "[h]:mm:ss", "h:mm AM/PM", '0 "cases"']
    with xlsxwriter.Workbook("formats.xlsx") as book:
        sheet = book.add_worksheet()
        for index, code in enumerate(codes):
            sheet.write(index, 0, 100.5, book.add_format({"num_format": code}))
    cells = read_ods(libreoffice(["formats.xlsx"], "ods")[0].read_bytes()).sheets[0].cells
    assert [cell.style.number_format.replace('" c', ' "c') for cell in cells] == codes
    assert {cell.value for cell in cells} == {100.5}
