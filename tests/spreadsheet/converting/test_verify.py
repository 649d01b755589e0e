import sys
from pathlib import Path

import pytest
import xlsxwriter

from helpers import (
    FEW_RUNS,
    JAMAICA,
    MAIN,
    compute,
    edited,
    libreoffice,
    load,
    needs,
    needs_libreoffice,
    patched,
    recalculated,
    results,
)
from mot_excel.findings import Findings, worded
from mot_excel.spreadsheet.calculate import has_engine
from mot_excel.spreadsheet.converting import writer
from mot_excel.spreadsheet.converting.editable import open_editable
from mot_excel.spreadsheet.converting.verify import write_verified
from mot_excel.spreadsheet.converting.workbook import ArrayFormula, Cell, Name, Sheet, Workbook
from mot_excel.spreadsheet.reading.formats import open_xlsx

needs_engine = needs(has_engine(), "formualizer")


@pytest.fixture
def no_engine(monkeypatch):
    monkeypatch.setitem(sys.modules, "formualizer", None)


def verified(formulas, names=(), others=()):
    """Column A of the written sheet “One”, and what was lost."""
    cells = [
        Cell(row, 1, value, formula=formula, is_error=value == "#NAME?")
        for row, (formula, value) in enumerate(formulas, 1)
    ]
    data, losses = write_verified(Workbook([Sheet("One", cells=cells), *others], list(names)))
    return list(open_xlsx(data).sheet("One").cells.values()), losses


@needs_engine
def test_only_the_formulas_that_fail_are_removed():
    formulas = [
        ("2*3", 6.0),
        ("ROUND(A1+1,0)", 8.0),
        ("A2*2", 16.0),
        ("MyMacro(A1)", 1.0),
        ("A4+((", 1.0),
        ("A4+A3", 17.0),
    ]
    cells, losses = verified(formulas)
    assert (losses.unconfirmed, losses.untranslated) == ({("One", 2, 1)}, {("One", 5, 1)})
    assert losses.lacking == {("One", 4, 1): ["MyMacro"]}
    assert [cell.formula for cell in cells] == ["2*3", None, "A2*2", None, None, "A4+A3"]
    assert [cell.value for cell in cells] == [value for _, value in formulas]


def test_with_no_engine_a_formula_must_still_name_only_what_excel_finds(no_engine):
    kept = [("one!B1", 1.0), ("{1,2,3}", 1.0), ("_xlfn.SWITCH(1,1,2)", 2.0), ("MYMACRO(1)", "#NAME?")]
    lost = [("Gone!A1", 1.0), ("rate", 1.0), ("IFNA(1,2)", 1.0), ("_xlfn.SUM(1)", 1.0), ("Gone!A1", "#NAME?")]
    cells, losses = verified(kept + lost)
    assert [cell.formula for cell in cells] == [formula for formula, _ in kept] + [None] * 5
    assert list(losses.lacking.values()) == [["Gone"], ["rate"], ["IFNA"], ["_xlfn.SUM"], ["Gone"]]


@needs_engine
def test_once_plain_arithmetic_is_old_a_look_up_keeps_its_formula_too():
    cells, losses = verified([(None, 2.0), ("A1*3", 5.0), ("VLOOKUP(2,A1:A1,1,0)", 0.0), ('INDIRECT("A"&1)', 2.0)])
    assert (losses.out_of_date, losses.cells) == ({("One", 2, 1), ("One", 3, 1)}, {("One", 4, 1)})
    assert cells[2].formula == "VLOOKUP(2,A1:A1,1,0)"


def test_the_zeros_of_a_workbook_that_was_never_calculated_cost_no_formula():
    cells, losses = verified([(None, 2.0), ("VLOOKUP(2,A1:A1,1,0)", 0.0)])
    assert (cells[1].formula, losses.cells) == ("VLOOKUP(2,A1:A1,1,0)", set())


def test_a_formula_that_can_only_fail_becomes_the_number_that_it_saved(no_engine):
    kept = [("IFERROR(#N/A,1)", 1.0), ('"#N/A"&1', "#N/A1"), ("#NAME?", "#NAME?")]
    cells, _ = verified([*kept, ("#N/A", 0.15), ("SUM(#REF!)", 200.0)])
    assert [cell.formula for cell in cells] == [formula for formula, _ in kept] + [None, None]
    assert [cell.value for cell in cells[3:]] == [0.15, 200]


@needs_engine
@pytest.mark.parametrize(("from_1904", "year"), [(False, 1902.0), (True, 1906.0)])
def test_the_engine_counts_days_as_the_workbook_does(from_1904, year):
    cells = [Cell(1, 1, 800.0), Cell(2, 1, year, formula="YEAR(A1)")]
    _, losses = write_verified(Workbook([Sheet("One", cells=cells)], dates_from_1904=from_1904))
    assert not losses.cells


def test_it_is_the_written_formula_that_is_checked(no_engine, monkeypatch):
    monkeypatch.setattr(writer, "_clean", lambda text, controls=False: text.strip("{}"))
    (cell,), losses = verified([("{1,2,3}", 1.0)])
    assert (cell.formula, cell.value, losses.untranslated) == (None, 1, {("One", 1, 1)})


def test_a_formula_with_no_saved_value_does_not_become_an_empty_cell():
    (cell,), _ = verified([("Gone!A1", "")])
    assert (cell.formula, cell.value, cell.is_error) == (None, "#N/A", True)


def test_a_dropped_name_takes_its_readers_with_it_and_no_other_takes_its_place(no_engine):
    names = [Name("twice", "far*2"), Name("far", "Gone!$A$1"), Name("rate", "1"), Name("rate", "", "One")]
    cells, losses = verified([("twice", 2.0), ("rate", 5.0), ("Two!rate", 1.0)], names, [Sheet("Two")])
    assert losses.names == [names[0], names[1], names[3]]
    assert [cell.formula for cell in cells] == [None, None, "Two!rate"]


@needs_engine
def test_a_name_of_another_sheet_is_that_sheets():
    names = [Name("rate", "1"), Name("rate", "5", "Two")]
    _, losses = verified([("rate", 1.0), ("Two!rate", 5.0), ("Two!rate", 1.0)], names, [Sheet("Two")])
    assert (losses.cells, losses.out_of_date) == (set(), {("One", 3, 1)})


@pytest.mark.parametrize("formula", ["Gone!A1:A2", "1+", pytest.param("{1;3}*1", marks=needs_engine)])
def test_an_array_formula_goes_whole(formula):
    array = ArrayFormula((range(1, 3), range(1, 2)), formula)
    data, losses = write_verified(Workbook([Sheet("One", cells=[Cell(1, 1, 1.0), Cell(2, 1, 2.0)], arrays=[array])]))
    assert losses.cells == {("One", 1, 1), ("One", 2, 1)}
    assert [(cell.formula, cell.value) for cell in open_xlsx(data).sheet("One").filled()] == [(None, 1), (None, 2)]


@needs_libreoffice
@pytest.mark.parametrize("engine", [True, False])
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_converted_workbook_recalculates_to_the_same_values(kind, engine, monkeypatch):
    expected = {
        "'Survey '!A1*10+Survey!A1": 12,
        "SUM(Survey:Last!A1)": 9,
        "ARTS012*2": 6,
        "_xlfn.IFNA(Survey!A1,0)+_xlfn.DAYS(9,2)": 9,
        "SUM({1,2,3})": 6,
        'Survey!A1&" [95% CI]"': "2 [95% CI]",
    }
    with xlsxwriter.Workbook("new.xlsx") as book:
        book.add_worksheet("Main").write_column(0, 0, [f"={formula}" for formula in expected])
        for number, name in enumerate(["Survey ", "Survey", "InXout", "Last"], 1):
            book.add_worksheet(name).write(0, 0, number)
        book.define_name("ARTS012", "=InXout!$A$1")
    (old,) = libreoffice(["new.xlsx"], kind)
    if not engine:
        monkeypatch.setitem(sys.modules, "formualizer", None)
    findings = Findings()
    converted = open_editable(with_forbidden_names(old), findings)
    Path("converted.xlsx").write_bytes(converted.data)

    assert not converted.lost_formulas
    assert [cell.value for cell in load(recalculated(["converted.xlsx"])[0], True)["Main"]["A"]] == [*expected.values()]
    said = {finding.code: finding.message for finding in worded(list(findings))}
    assert "“_ART2012” in place of “ART2012”" in said["names_renamed"]
    assert "“In out” in place of “In/out”" in said["sheets_renamed"]


def with_forbidden_names(path):
    """LibreOffice would not save them."""
    if path.suffix == ".ods":
        path = patched(path, "content.xml", b"ARTS012", b"ART2012", "named.ods")
        return patched(path, "content.xml", b"InXout", b"In/out", "renamed.ods").read_bytes()
    data = path.read_bytes()
    for old, new in [("ARTS012", "ART2012"), ("InXout", "In/out")]:
        data = data.replace(old.encode(), new.encode()).replace(old.encode("utf-16-le"), new.encode("utf-16-le"))
    return data


@needs_libreoffice
def test_the_notes_name_each_dropped_name_and_give_the_cause():
    with xlsxwriter.Workbook("new.xlsx") as book:
        book.add_worksheet("Main").write_column(0, 0, ["=IFERROR(far,1)", "=ROUND(2.2)"])
        book.define_name("far", "=MYMACRO(1)")
    findings = Findings()
    open_editable(libreoffice(["new.xlsx"], "ods")[0].read_bytes(), findings)
    names, untranslated, lacking = [each.message for each in worded(list(findings)) if each.code.endswith("_lost")]
    assert "could not be carried into the copy: “far”." in names
    assert "could not be translated" in untranslated and ": A2." in untranslated
    assert "would not find in the copy (“far”)" in lacking and ": A1." in lacking


@needs_libreoffice
def test_a_main_sheet_whose_name_ends_in_a_space_stays_live():
    def add_space(book):
        book[MAIN].title = f"{MAIN} "
        for cell in (cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"):
            cell.value = cell.value.replace(f"'{MAIN}'!", f"'{MAIN} '!")

    expected = results(JAMAICA, iterations=20)["new_infections"]
    (old,) = libreoffice([edited(JAMAICA, change=add_space)], "xls")
    first = compute(old, *FEW_RUNS)
    again = compute(first["output"], *FEW_RUNS, "-o", "again.xlsx")
    assert first["new_infections"] == again["new_infections"] == pytest.approx(expected)
    book = load(recalculated(["again.xlsx"])[0], values=True)
    assert book[f"{MAIN} "]["R29"].value == pytest.approx(expected)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "e"]
