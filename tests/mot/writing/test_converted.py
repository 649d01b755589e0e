"""A workbook that cannot be edited is converted, and then computed as any other."""

import hashlib
from pathlib import Path

import pytest

from countries import country, expected, strict, team_workbook, xls, xlsb
from helpers import (
    FEW_RUNS,
    JAMAICA,
    MAIN,
    MANUAL_2005,
    as_json,
    by_key,
    compute,
    edited,
    libreoffice,
    load,
    needs_libreoffice,
    parts,
    results,
    said,
)
from mot_excel.findings import Findings
from mot_excel.mot.analyses.run import run
from mot_excel.mot.options import Options
from mot_excel.mot.reading.workbook import read
from mot_excel.mot.results.computation import Computation
from mot_excel.mot.writing.copy import write_copy
from mot_excel.spreadsheet.converting.editable import ConvertedBook
from package_checks import faults

CELLS = country()


@pytest.mark.parametrize("make", [xls, xlsb, strict])
def test_other_formats_become_an_xlsx_that_gives_the_same_results(make):
    first = compute(make(CELLS), *FEW_RUNS)
    assert by_key(first) == pytest.approx(expected(CELLS))
    assert first["output"].endswith(".results.xlsx") and "same workbook as .xlsx" in said(first, None, "note")
    assert faults(first["output"]) == []
    second = compute(first["output"], *FEW_RUNS)
    assert by_key(second) == pytest.approx(by_key(first), rel=1e-12)
    assert second["uncertainty"]["total"] == pytest.approx(first["uncertainty"]["total"], rel=1e-12)


def test_check_says_what_compute_says_and_the_hash_is_the_users():
    path = xls(CELLS)
    result = compute(path)
    assert as_json("check", path)["findings"] == result["findings"]
    assert result["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()


@needs_libreoffice
def test_a_probability_that_loses_its_formula_stands_with_a_warning():
    # LibreOffice can work INDIRECT out, and we cannot.
    (saved,) = libreoffice([edited(team_workbook(), {"Q20": '=INDIRECT("I"&ROW(A8))*2'})], "xls")
    result = compute(saved, *FEW_RUNS)
    assert any("stands as if typed" in each["message"] for each in result["findings"] if each["cell"] == "Q20")
    assert load(result["output"])[MAIN]["Q20"].value == pytest.approx(2 * CELLS["I8"])


@needs_libreoffice
def test_output_graphs_gets_our_chart_once():
    (saved,) = libreoffice([team_workbook()], "xls")
    first = compute(saved, *FEW_RUNS)["output"]
    for copy in (first, compute(first, "--iterations", 300)["output"]):
        book = load(copy, values=True)
        assert (len(book["Output graphs"]._charts), len(book["Chart data"]._charts)) == (1, 0)
        shown = {cell.value for row in book["Output graphs"] for cell in row}
        assert {cell.value for cell in book["Chart data"]["B"][2:]} <= shown
        assert any(b"Chart data" in xml and b"errBars" in xml for xml in parts(copy).values())
        assert faults(copy) == []


@needs_libreoffice
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_our_samples_and_copies_as_libreoffice_saves_them(kind):
    sources = [JAMAICA, MANUAL_2005, Path(compute(team_workbook(), *FEW_RUNS)["output"])]
    for source, saved in zip(sources, libreoffice(sources, kind), strict=True):
        wanted, first = compute(source, *FEW_RUNS), compute(saved, *FEW_RUNS)
        for result in (first, compute(first["output"], *FEW_RUNS)):
            assert (result["edition"], by_key(result)) == (wanted["edition"], pytest.approx(by_key(wanted), rel=1e-9))
            assert result["uncertainty"]["total"] == pytest.approx(wanted["uncertainty"]["total"], rel=1e-9)
            assert [each["averted"] for each in result["scenarios"]] == pytest.approx(
                [each["averted"] for each in wanted["scenarios"]]
            )
            assert len(result["validation"]) == len(wanted["validation"])


def test_a_converted_copy_saves_the_range_in_its_links():
    sheet = load(compute(xls(CELLS | {"E8": 10, "F8": 9e6}))["output"], values=True)["Input-Ranges"]
    assert (sheet["B8"].value, sheet["B9"].value) == (10, 9e6)


def test_a_lost_formula_is_replaced_by_ours_only_where_that_gives_its_number():
    cells = country()
    to_men = cells["G8"] * (1 - cells["M8"] * cells["L8"])
    data = team_workbook(cells | {"H8": to_men, "Q20": 0.02}, extras=False).read_bytes()
    reading = read(ConvertedBook(data, [(MAIN, 8, 8), (MAIN, 20, 17)], is_calculated=True), Options())
    assert (
        "female_to_male" not in reading.origin.main.national and reading.origin.main.typed["msm"]["beta"].value == 0.02
    )
    computation = Computation("team.xls", "", Options(), reading, run(reading.study.model, Options(iterations=10)), ())
    Path("copy.xlsx").write_bytes(write_copy(computation, Findings()))
    assert by_key(results(edited("copy.xlsx", {"L8": 0.99}))) == pytest.approx(
        expected(cells | {"Q20": 0.02, "L8": 0.99})
    )
