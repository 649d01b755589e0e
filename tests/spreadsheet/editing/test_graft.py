"""Our own XML for a draft's cells, held to what XlsxWriter makes of the same draft."""

import math
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from mot_excel.spreadsheet.drafting.charts import Plotted, Source, add_chart
from mot_excel.spreadsheet.drafting.draft import Draft
from mot_excel.spreadsheet.editing.editor import Editor
from mot_excel.spreadsheet.reading.formats import open_book
from package_checks import faults

TEXTS = ["=1+1", "<r>x</r>", "a & b < c", " padded ", "two\nlines", "bell\a", "a\r\nb", "_x0041_", "Кыргызстан", "007"]
NUMBERS = [0, -1.5, 1e-300, 1 / 3, 12_345_678_901, True, False]


def drafted(hidden=False):
    draft = Draft()
    sheet = draft.sheet("New", [12, 12, 12], hidden)
    sheet.heading("Title", ["A note that is long enough to need a second line in three narrow columns."])
    # Backwards, since a sheet's XML must be in order however it was filled.
    for row, value in reversed(list(enumerate([*TEXTS, *NUMBERS, None, ""], 4))):
        sheet.put(row, 2, value, "input", "0.0%")
        sheet.put(row, 1, f"Row {row}")
    sheet.formula(4, 3, 'IF(B14<1,"a&b","")', "cell", "General", "a&b")
    sheet.formula(5, 3, "B15*2", "total", "0.00", -3.0)
    sheet.grid.numbers = [[1, 0.25, 1e-7], [2, 0.5, 1234.5]]
    add_chart(sheet, Source((1, 1), 13, range(14, 18), 1, [Plotted(2)]), (30, 1), (300, 200), "Axis", "0")
    return draft


def grafted(draft, theirs="Text"):
    with xlsxwriter.Workbook("base.xlsx") as base:
        base.add_worksheet("Theirs").write("A1", theirs, base.add_format({"bold": True, "num_format": "0.000"}))
    editor = Editor(open_book(Path("base.xlsx").read_bytes()))
    editor.add_sheets(draft)
    Path("grafted.xlsx").write_bytes(editor.to_bytes())
    return "grafted.xlsx"


@pytest.fixture(params=["Text", 1], ids=["beside a table of strings", "with none"])
def both(request):
    Path("alone.xlsx").write_bytes(drafted().close())
    return grafted(drafted(), request.param), "alone.xlsx"


def test_values_and_texts_are_the_same(both):
    ours, theirs = (CalamineWorkbook.from_path(path).get_sheet_by_name("New").to_python() for path in both)
    assert ours == theirs
    assert [row[1] for row in ours[3:20]] == pytest.approx([*TEXTS, *NUMBERS])
    assert faults(both[0]) == []


def test_formulas_styles_and_sizes_are_the_same(both):
    def looks(sheet):
        return [
            (cell.data_type == "f" and cell.value, cell.number_format, cell.font.b, cell.fill.fgColor.rgb)
            for row in sheet
            for cell in row
        ]

    ours, theirs = (openpyxl.load_workbook(path)["New"] for path in both)
    assert looks(ours) == looks(theirs)
    assert ours["C5"].value == "=B15*2" and ours["B4"].number_format == "0.0%"
    assert (ours.dimensions, ours.merged_cells) == (theirs.dimensions, theirs.merged_cells)
    for row in range(1, 23):
        assert ours.row_dimensions[row].height == pytest.approx(theirs.row_dimensions[row].height, abs=0.5)


def test_a_chart_has_its_copy_of_the_cells(both):
    for path in both:
        (series,) = openpyxl.load_workbook(path)["New"]._charts[0].series
        assert [float(point.v) for point in series.val.numRef.numCache.pt] == pytest.approx(NUMBERS[:4])
        assert [point.v for point in series.cat.strRef.strCache.pt] == ["Row 14", "Row 15", "Row 16", "Row 17"]


def test_a_hidden_sheet_stays_hidden_though_it_is_the_drafts_only_one():
    assert openpyxl.load_workbook(grafted(drafted(hidden=True)))["New"].sheet_state == "hidden"


@pytest.mark.parametrize("value", [math.nan, math.inf])
def test_what_is_no_number_shows_as_an_error(value):
    draft = Draft()
    draft.sheet("New").put(1, 1, value)
    assert faults(path := grafted(draft)) == []
    assert openpyxl.load_workbook(path)["New"]["A1"].value == "#NUM!"


def test_text_is_cut_to_what_a_cell_holds_and_a_formulas_text_reads_back():
    draft = Draft()
    sheet = draft.sheet("New")
    sheet.put(1, 1, "😀" * 20_000, "plain")
    sheet.formula(2, 1, "B2", "plain", "General", "a\r\nb")
    read = open_book(Path(grafted(draft)).read_bytes()).sheet("New")
    assert (read(1, 1).value, read(2, 1).value) == ("😀" * 16_383, "a\r\nb")
