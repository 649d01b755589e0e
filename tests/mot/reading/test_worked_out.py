"""Inputs that the formula engine had to work out by more than plain arithmetic."""

from pathlib import Path

import openpyxl
import pytest

from countries import country, team_workbook
from helpers import (
    FEW_RUNS,
    JAMAICA,
    MAIN,
    MALAWI,
    ROOT,
    as_json,
    compute,
    edited,
    load,
    needs,
    needs_libreoffice,
    patched,
    recalculated,
    results,
    saved_values,
)
from mot_excel.findings import Findings
from mot_excel.ipm.workbook import layout, reader
from mot_excel.spreadsheet.calculate import has_engine
from mot_excel.spreadsheet.reading.formats import open_book

pytestmark = needs(has_engine(), "formualizer")
CODE = "formula_worked_out"


def found(result, code=CODE):
    return [each for each in result["findings"] if each["code"] == code]


def named(path):
    return [each["cells"] for each in found(results(path, may_lack_bounds=True, iterations=10))]


def test_one_warning_names_the_inputs_of_every_sheet_with_their_values():
    cells = {
        "Z1": "=ROUND(0.504,2)",
        "M20": "=Z1",
        "M17": "=1-0.1",
        "Input-Ranges!B15": '=IF(B3>1,"",0.3)',
        "Scenarios!D6": "=ROUND(0.75,2)",
        "Spending!B7": "=INT(1200.5)",
        "Validation!E7": "=ROUND(0.0134,4)",
        "Scenarios!Z1": "=ROUND(1,2)",
    }
    (warning,) = found(results(edited(JAMAICA, cells), iterations=10))
    assert warning["cells"] == ["M20", "Input-Ranges!B15", "Scenarios!D6", "Spending!B7", "Validation!E7"]
    assert "M20 = 0.5, Input-Ranges!B15 = “”, Scenarios!D6 = 0.75, Spending!B7 = 1,200" in warning["message"]


def test_it_stands_beside_the_error_that_the_value_causes():
    result = as_json("check", edited(JAMAICA, {"M20": "=IF(0.6+0.3+0.1=1,0.5,-1)"}), status=1)
    assert found(result) and found(result, "value_negative")


@pytest.mark.parametrize("formula", ["=ROUND(0.5,2)", "=Z1", "=ROUND(G17/G17/2,2)", "=Z2"])
@pytest.mark.parametrize("has_zeros", [False, True])
def test_the_copy_keeps_the_warning(formula, has_zeros):
    source = edited(JAMAICA, {"M20": formula, "Z1": "=ROUND(0.5,2)", "Z2": "=ROUND(G17/G17/2,2)"})
    if has_zeros:
        source = patched(source, "xl/worksheets/sheet1.xml", b"<v></v>", b"<v>0</v>")
    first = compute(source, *FEW_RUNS)
    assert found(first) and named(first["output"]) == [["M20"]]


@needs_libreoffice
def test_saving_in_a_spreadsheet_program_ends_it():
    (saved,) = recalculated([edited(JAMAICA, {"M20": "=ROUND(G17/G17/2,2)"})])
    first = compute(saved, *FEW_RUNS)
    assert not found(first) and not named(first["output"])


def test_a_saved_value_is_not_replaced_by_a_comparison_of_ours():
    path = team_workbook(country() | {"M20": ("=IF(0.6+0.3+0.1=1,0.5,0.1)", 0.5)}, extras=False)
    result = results(compute(path, *FEW_RUNS)["output"], iterations=10)
    typed = results(team_workbook(country() | {"M20": 0.5}, extras=False), iterations=10)
    assert result["new_infections"] == typed["new_infections"]
    assert [each["cell"] for each in found(result, "saved_value_in_doubt")] == ["M20"]


@pytest.mark.parametrize("source", sorted((ROOT / "sample_workbooks").glob("*_20[01][25].xlsx")), ids=lambda p: p.stem)
def test_our_own_formulas_get_none_after_a_library_has_saved_them(source):
    assert not named(edited(source))
    assert not named(edited(Path(compute(source, *FEW_RUNS)["output"])))


def test_a_calibrated_copy_keeps_it():
    result = compute(edited(JAMAICA, {"G8": "=ROUND(0.0011,4)"}), "--calibrate", *FEW_RUNS)
    assert len(found(result)) == 1 and named(result["output"]) == [["G8"]]


@pytest.mark.parametrize(
    ("cell", "formula", "is_warned"),
    [
        ("Q17", ("=ROUND(G8*0.9,9)", 0.00099), True),
        ("Q17", ("=G8*0.9", 0.00099), False),
        ("I8", ("=ROUND(G8*10,9)", 0.011), False),
    ],
)
def test_calibration_names_a_probability_that_follows_by_more_than_arithmetic(cell, formula, is_warned):
    cells = country() | {"E8": 70_000, "F8": 110_000, cell: formula}
    result = compute(team_workbook(cells, extras=False), "--calibrate", *FEW_RUNS)
    assert [each["cell"] for each in found(result, "calibration_not_checked")] == [cell] * is_warned
    assert saved_values(result["output"], MAIN)[cell] == pytest.approx(
        formula[1] * result["calibration"]["factor"], 1e-5
    )


def test_the_incidence_patterns_model_gives_it_too():
    cell = next(cell for row in load(MALAWI)[layout.PROVINCES] for cell in row if isinstance(cell.value, float))
    for cells, expected in [({}, []), ({f"{layout.PROVINCES}!{cell.coordinate}": f"=ROUND({cell.value},9)"}, [CODE])]:
        findings = Findings()
        reader.read(open_book(edited(MALAWI, cells).read_bytes()), findings)
        assert [each.code for each in findings if each.code == CODE] == expected


def test_the_contact_rate_gives_it_too():
    book = openpyxl.Workbook()
    book.active.append(["Country", "Year", "Prevalence (%)", "Incidence per 1,000", "ART coverage (%)"])
    book.active.append(["Malawi", 2015, "=ROUND(9.12,1)", "=8/2", 60])
    book.save("rates.xlsx")
    assert [each["cells"] for each in found(as_json("contact-rate", "rates.xlsx"))] == [["C2"]]
