"""An .xls comes through as the same workbook. openpyxl reads the result."""

from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
import xlwt
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from helpers import libreoffice, needs_libreoffice
from mot_excel.findings import Findings
from mot_excel.spreadsheet.converting.editable import open_editable
from package_checks import faults


def converted(path):
    findings = Findings()
    Path("converted.xlsx").write_bytes(open_editable(Path(path).read_bytes(), findings).data)
    assert faults("converted.xlsx") == []
    return openpyxl.load_workbook("converted.xlsx"), findings


def test_values_and_looks():
    book = xlwt.Workbook()
    book.dates_1904 = True
    sheet = book.add_sheet("Team's")
    look = "font: name Tahoma, bold on, height 280, colour red; pattern: pattern solid, fore_colour yellow;"
    sheet.write_merge(0, 0, 0, 2, "=Text", xlwt.easyxf(f"{look} borders: top double; align: horiz center, wrap on"))
    sheet.write(1, 0, datetime(2012, 6, 1), xlwt.easyxf(num_format_str="dd/mm/yyyy"))
    sheet.write(1, 1, 0.25)
    sheet.row(1).set_cell_error(2, "#DIV/0!")
    sheet.col(1).width, sheet.col(3).hidden, sheet.row(4).hidden = 30 * 256, True, True
    sheet.panes_frozen, sheet.horz_split_pos, sheet.vert_split_pos = True, 2, 1
    book.add_sheet("Hidden").visibility = 1
    book.save("old.xls")

    new, _ = converted("old.xls")
    sheet, title = new["Team's"], new["Team's"]["A1"]
    assert [(each.title, each.sheet_state) for each in new] == [("Team's", "visible"), ("Hidden", "hidden")]
    assert (title.value, title.data_type, str(sheet.merged_cells)) == ("=Text", "s", "A1:C1")
    assert (title.font.name, title.font.b, title.font.sz, title.font.color.rgb) == ("Tahoma", True, 14, "FFFF0000")
    assert (title.fill.fgColor.rgb, title.border.top.style) == ("FFFFFF00", "double")
    assert (title.alignment.horizontal, title.alignment.wrap_text) == ("center", True)
    assert [(cell.value, cell.number_format) for cell in sheet[2][:3]] == [
        (datetime(2012, 6, 1), "dd/mm/yyyy"),
        (0.25, "General"),
        ("#DIV/0!", "General"),
    ]
    assert (sheet.column_dimensions["B"].width, sheet.freeze_panes) == (pytest.approx(30, abs=0.1), "B3")
    assert sheet.column_dimensions["D"].hidden and sheet.row_dimensions[5].hidden


def test_the_formulas_of_a_file_that_was_never_calculated_are_kept():
    book = xlwt.Workbook()
    book.add_sheet("One").write(0, 0, xlwt.Formula("(1+2)*3"))
    book.save("old.xls")
    assert converted("old.xls")[0]["One"]["A1"].value == "=(1+2)*3"


@needs_libreoffice
def test_formulas_names_comments_and_links():
    kept = [
        "=-(A1+$A$2)*A$3^2%",
        "=SUM(A:A)+SUM('Other one'!A1:B2)",
        '=IF(A1>=2,"a ""b""",CHOOSE(2,"x","é☃"))',
        "=SUMPRODUCT({1,2;3,4})+1.5E-07",
        "=Rate",
        "=Rate*A2",
        "=A99",
        '=IF(A1=1,"",1)',
        "=IFERROR(A1/A2,0)",
        "=VLOOKUP(2,A1:A3,1,0)",
        "=RAND()",
        "=1/0",
        "=DATE(2012,6,1)",
        "=D1+1",
        *(f"=A{row}*$A$2+A{row + 1}" for row in range(1, 6)),
    ]
    book = openpyxl.Workbook()
    sheet = book.active
    book.create_sheet("Other one")["A1"] = 0.5
    book.defined_names["Rate"] = DefinedName("Rate", attr_text="'Other one'!$A$1")
    for row in (1, 2, 3):
        sheet.cell(row, 1, row)
    for row, formula in enumerate(kept, 1):
        sheet.cell(row, 2, formula)
    sheet["C1"], sheet["D1"] = ArrayFormula("C1:C3", "=A1:A3*2"), '=INDIRECT("A"&A3)'
    sheet["A1"].comment, sheet["A2"].hyperlink = Comment("From the survey", "Ann"), "https://example.org/a?b=1"
    sheet["E1"], sheet["E1"].hyperlink = "Report", "https://example.org/report"
    book.save("source.xlsx")

    new, findings = converted(libreoffice([Path("source.xlsx")], "xls")[0])
    sheet = new.active
    found = [cell.value for cell in sheet["B"][: len(kept)]]
    assert found == kept
    assert (sheet["C1"].value.ref, sheet["C1"].value.text, sheet["D1"].value) == ("C1:C3", "=A1:A3*2", 3)
    assert [each.worded().message[:5] for each in findings if each.sheet] == ["1 of "]
    assert (sheet["A1"].comment.text, sheet["E1"].hyperlink.target) == ("From the survey", "https://example.org/report")
    assert new.defined_names["Rate"].attr_text == "'Other one'!$A$1"
