import io
import math

import openpyxl
import pytest

from mot_excel.findings import InputError
from mot_excel.spreadsheet.converting.bounds import keep_in_bounds
from mot_excel.spreadsheet.converting.workbook import ArrayFormula, Cell, Comment, Line, Link, Sheet, Style, Workbook
from mot_excel.spreadsheet.converting.writer import write_xlsx

OUTSIDE = [(0, 1), (1, 0), (-1, 1), (1_048_577, 1), (1, 16_385)]


def bounded(**settings):
    workbook = Workbook([Sheet("Data", **settings)])
    keep_in_bounds(workbook)
    return workbook


@pytest.mark.parametrize(("row", "col"), OUTSIDE)
def test_a_value_with_no_place_is_refused(row, col):
    with pytest.raises(InputError, match=f"Data.*row {row}, column {col} lies outside a sheet"):
        bounded(cells=[Cell(row, col, 1.0)])


@pytest.mark.parametrize(
    ("settings", "skipped"),
    [
        *(({"comments": {place: Comment("a")}}, "comments") for place in OUTSIDE),
        ({"cells": [Cell(1, 65_536, None, Style(10))]}, "formats"),
        ({"links": {(0, 1): Link("#A1")}}, "links"),
        ({"merges": [(range(1, 10**9), range(1, 3))]}, "merged cells"),
        ({"merges": [(range(2), range(1, 3))]}, "merged cells"),
        ({"merges": [(range(3, 3), range(1, 3))]}, "merged cells"),
        ({"rows": {0: Line(20)}}, "layout settings"),
        ({"columns": {16_385: Line(20)}}, "layout settings"),
        ({"freeze_panes": (-1, 2)}, "layout settings"),
        ({"freeze_panes": (1, 16_384)}, "layout settings"),
        ({"fit_to_pages": (1, 10**9)}, "layout settings"),
    ],
)
def test_anything_else_is_left_out_and_named(settings, skipped):
    workbook = bounded(**settings)
    assert (workbook.sheets, workbook.skipped) == ([Sheet("Data")], {skipped})


def test_the_last_cell_has_a_place():
    last = 1_048_576, 16_384
    settings = {"cells": [Cell(*last, 1.0)], "comments": {last: Comment("a")}, "rows": {last[0]: Line(20)}}
    workbook = bounded(**settings)
    assert (workbook.sheets, workbook.skipped) == ([Sheet("Data", **settings)], set())


def test_an_array_formula_far_larger_than_its_results_becomes_its_values():
    small, huge = (ArrayFormula((range(1, rows), range(2, 3)), "A1:A2") for rows in (3, 10**6))
    workbook = bounded(cells=[Cell(1, 2, 1.0)], arrays=[huge, small])
    assert (workbook.sheets[0].arrays, workbook.undecoded) == ([small], [("Data", 1, 2)])


@pytest.mark.parametrize("number", [math.nan, math.inf])
def test_what_is_no_number_is_an_error(number):
    assert bounded(cells=[Cell(1, 1, number, formula="B1")]).sheets[0].cells == [Cell(1, 1, "#NUM!", None, "B1", True)]


def test_a_number_format_with_no_code_goes_and_the_rest_of_the_style_stays():
    style = Style(200, locked=False)
    workbook = bounded(cells=[Cell(1, 1, 1.0, style), Cell(1, 2, 1.0, Style(10))], rows={1: Line(style=style)})
    (sheet,) = workbook.sheets
    assert [cell.style for cell in sheet.cells] == [Style(locked=False), Style(10)]
    assert (sheet.rows, workbook.skipped) == ({1: Line(style=Style(locked=False))}, {"formats"})
    assert workbook.unformatted == [("Data", 1, 1)]


def test_a_link_on_an_empty_cell_beside_a_value():
    workbook = bounded(cells=[Cell(1, 1, 1.0)], links={(1, 2): Link("https://example.org/")})
    sheet = openpyxl.load_workbook(io.BytesIO(write_xlsx(workbook))).active
    assert (sheet["A1"].value, sheet["B1"].hyperlink.target) == (1, "https://example.org/")
