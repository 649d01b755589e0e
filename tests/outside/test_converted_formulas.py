"""The formulas of ../shared/cases/old/ and corpus/, once converted and worked out again by LibreOffice."""

import sys
from pathlib import Path

import pytest

from helpers import FEW_RUNS, MAIN, SHARED, compute, load, needs_libreoffice, needs_shared, recalculated
from mot_excel.findings import Findings
from mot_excel.spreadsheet.converting.editable import open_editable
from mot_excel.spreadsheet.reading.formats import open_xlsx

pytestmark = needs_shared
OLD = SHARED / "cases" / "old"
TOTALS = {
    "sheet_name_with_space.xls": 49_140,
    "sheet_twins.xls": 2_489,
    "newer_functions.ods": 49_140,
    "name_like_address.xls": 1_493,
}


@pytest.fixture(autouse=True, params=["engine", "no engine"])
def _with_and_without_engine(request, monkeypatch):
    if request.param == "no engine":
        monkeypatch.setitem(sys.modules, "formualizer", None)


def converted(path):
    return open_editable(path.read_bytes(), Findings())


def cells(book):
    return [cell for name in book.sheet_names for cell in book.sheet(name).filled()]


def errors(book):
    return {cell.key for cell in cells(book) if cell.is_error}


@needs_libreoffice
def test_no_copy_recalculates_to_an_error_that_the_original_did_not_have():
    paths = [*OLD.iterdir(), *(SHARED / "corpus").iterdir()]
    saved_errors = {}
    for path in (path for path in paths if path.suffix in (".xls", ".ods", ".xlsb")):
        book = converted(path)
        Path(f"{path.name}.xlsx").write_bytes(book.data)
        saved_errors[f"{path.name}.xlsx"] = errors(book)
    found = {path.name: errors(open_xlsx(path.read_bytes())) for path in recalculated(list(saved_errors))}
    assert {name: found[name] - saved for name, saved in saved_errors.items() if found[name] - saved} == {}


@needs_libreoffice
@pytest.mark.parametrize("name", TOTALS)
def test_the_total_is_right_and_stays_so_when_the_copy_is_recalculated(name):
    result = compute(OLD / name, *FEW_RUNS)
    (again,) = recalculated([result["output"]])
    assert round(result["new_infections"]) == round(load(again, values=True)[MAIN]["R29"].value) == TOTALS[name]
    assert errors(open_xlsx(again.read_bytes())) <= errors(converted(OLD / name))


def test_newer_functions_are_spelled_as_excel_spells_them():
    book = converted(OLD / "many_functions.ods")
    functions = {cell.formula.partition("(")[0] for cell in book.sheet("Survey").filled() if cell.formula}
    assert {"_xlfn.DAYS", "_xlfn.XOR", "_xlfn.SKEW.P", "_xlfn.F.DIST", "FDIST", "NETWORKDAYS.INTL"} <= functions
    assert len(book.lost_formulas) <= 1


def test_a_name_in_a_branch_that_is_not_taken_is_renamed():
    book = converted(OLD / "name_like_address_in_branch.xls")
    assert any("_HIV2012" in (cell.formula or "") for cell in cells(book))
    assert "_hiv2012" in book.defined_names(MAIN)


@pytest.mark.parametrize(
    ("name", "text"),
    [("array_constant", "{1,2,3}"), ("bracket_in_text", " [95% CI]"), ("page_header", "SUM(North:South!")],
)
def test_the_formula_is_kept(name, text):
    assert any(text in (cell.formula or "") for cell in cells(converted(OLD / f"{name}.xls")))
