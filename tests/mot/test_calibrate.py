"""--calibrate, judged by the hand arithmetic of countries.py and by LibreOffice."""

import sys
from dataclasses import replace
from pathlib import Path

import pytest

import mot_excel
from countries import ROWS, country, expected, team_workbook, xls
from helpers import (
    FEW_RUNS,
    JAMAICA,
    MAIN,
    MANUAL_2005,
    as_json,
    cli,
    compute,
    csv_rows,
    edited,
    load,
    needs,
    needs_libreoffice,
    recalculated,
    refusal,
    results,
    said,
    saved_values,
    warnings_in,
)
from mot_excel.findings import Finding, Findings, worded
from mot_excel.mot.calibrate import _merged
from mot_excel.spreadsheet.calculate import has_engine
from own_tables import WITH_ART, own_table
from package_checks import new_faults

needs_engine = needs(has_engine(), "formualizer")
RANGE_OF_2005 = {"Input-Ranges!B8": 100_000, "Input-Ranges!B9": 140_000}
PROBABILITIES = ("G8", "I8", "J8")


def total(cells):
    return sum(expected(cells).values())


def around(middle):
    return {"E8": 0.8 * middle, "F8": 1.2 * middle}


def fitted_by(factor):
    """A country whose range is what its probabilities give when multiplied by the factor."""
    cells = country()
    return cells | around(total(cells | {ref: cells[ref] * factor for ref in PROBABILITIES}))


def middle(cells):
    return (cells["E8"] + cells["F8"]) / 2


def calibrate(path, *options, **how):
    return compute(path, "--calibrate", *FEW_RUNS, *options, **how)


def codes(result, severity="warning"):
    return [each["code"] for each in result["findings"] if each["severity"] == severity]


def summary(path):
    return " ".join(map(str, saved_values(path, "Summary").values()))


def test_the_copy_holds_the_products_and_says_what_they_were():
    cells = fitted_by(2)
    original = team_workbook(cells)
    before = original.read_bytes()
    result = calibrate(original, "--report")
    assert result["calibration"]["factor"] == pytest.approx(2)
    assert result["new_infections"] == pytest.approx(middle(cells))
    assert [(each["cell"], float(each["was"])) for each in result["calibration"]["cells"]] == [
        (ref, pytest.approx(cells[ref])) for ref in PROBABILITIES
    ]
    sheet = load(result["output"])[MAIN]
    assert [sheet[ref].value for ref in PROBABILITIES] == pytest.approx([cells[ref] * 2 for ref in PROBABILITIES])
    assert sheet["G8"].comment.text == "Calibrated: this was 0.0011, and has been multiplied by 2.00."
    assert sheet["H17"].comment.text == "From the 2011 survey"
    assert "--calibrate" in saved_values(result["output"], "Findings").values()
    assert not warnings_in(result)
    assert original.read_bytes() == before
    assert not new_faults(original, Path(result["output"]))
    for text in (summary(result["output"]), Path(result["report"]).read_text("utf-8")):
        assert "multiplied by 2.00 to fit the national estimate, so the total is no independent check" in text


def test_other_figures_are_set_beside_the_defaults():
    cells = fitted_by(2) | {"I8": 0.011, "J8": 0.02, "K8": 4}
    cells |= around(total(cells | {ref: cells[ref] * 2 for ref in PROBABILITIES}))
    text = summary(calibrate(team_workbook(cells, extras=False))["output"])
    assert "Not the manual's defaults: “Transmission per act, IDU” 0.04 and not 0.01." in text
    copy = calibrate(edited(MANUAL_2005, RANGE_OF_2005))["output"]
    assert "not the manual's" not in summary(copy).lower()


def test_it_is_never_done_unasked():
    cells = fitted_by(1.1)
    result = results(team_workbook(cells, extras=False))
    assert result["calibration"] is None
    assert result["new_infections"] == pytest.approx(total(cells))


def test_the_copy_gives_the_same_with_no_flag_and_still_says_so():
    first = calibrate(team_workbook(fitted_by(2), extras=False))
    for options in ((), ("--calibrate",)):
        again = compute(first["output"], *FEW_RUNS, *options, "-o", "again.xlsx")
        assert again["calibration"] == first["calibration"]
        assert again["uncertainty"] == first["uncertainty"]
        assert "multiplied by 2.00" in summary("again.xlsx")


def test_a_second_calibration_does_not_hide_the_first():
    first = calibrate(team_workbook(fitted_by(2), extras=False))
    second = calibrate(edited(first["output"], around(middle(fitted_by(2.5)))))
    assert second["calibration"]["factor"] == pytest.approx(2.5)
    assert second["calibration"]["earlier_factors"] == pytest.approx([2])
    assert second["calibration"]["cells"][0]["was"] == "0.0011"
    assert "multiplied by 2.50" in summary(second["output"])
    assert "Earlier calibrations of this workbook gave 2.00." in summary(second["output"])
    assert load(second["output"])[MAIN]["G8"].comment.text.startswith("Calibrated: this was 0.0011,")


def test_typing_the_old_values_back_undoes_it():
    cells = fitted_by(1.1)
    copy = calibrate(team_workbook(cells, extras=False))["output"]
    undone = results(edited(copy, {ref: cells[ref] for ref in PROBABILITIES}))
    assert undone["calibration"] is None
    assert "calibration_undone" in codes(undone, "note")


def test_a_calibration_that_is_partly_undone_is_named_and_can_be_done_again():
    cells = fitted_by(1.1)
    partly = edited(calibrate(team_workbook(cells, extras=False))["output"], {"G8": 0.0011})
    result = compute(partly, *FEW_RUNS)
    assert "J8 (was 0.01)" in said(result, "G8")
    assert "Some of them have been typed over since." in summary(result["output"])
    assert "Male -> female" not in summary(result["output"])
    again = calibrate(edited(partly, around(middle(fitted_by(2))), name="again.xlsx"))
    values = saved_values(again["output"])
    assert again["calibration"]["factor"] == pytest.approx(2, rel=1e-4)
    assert [values["G8"], values["J8"]] == pytest.approx([0.0022, 0.02], rel=1e-4)
    assert not warnings_in(again)


@pytest.mark.parametrize(("factor", "is_far"), [(2.9, False), (3.1, True), (9, True), (0.34, False), (0.32, True)])
def test_a_far_factor_gets_one_warning_then_and_later(factor, is_far):
    first = calibrate(team_workbook(fitted_by(factor), extras=False))
    assert codes(first) == codes(results(first["output"])) == ["calibration_far"] * is_far


@pytest.mark.parametrize(("ends", "cell"), [({"E8": None, "F8": None}, "E8"), ({"F8": None}, "F8")])
def test_it_needs_both_ends_of_a_range(ends, cell):
    path = team_workbook(fitted_by(2) | ends, extras=False)
    assert "needs both ends" in refusal(path, "compute", "--calibrate")[cell]
    assert not list(Path().glob("*.results.xlsx"))


@pytest.mark.parametrize("goal", [10, 0.9 * country()["C8"]])
def test_a_range_that_no_factor_reaches_is_an_error(goal):
    path = team_workbook(country() | around(goal), extras=False)
    assert "No factor" in refusal(path, "compute", "--calibrate")["E8"]


@pytest.mark.parametrize("language", ["en", "fr"])
def test_ranges_that_are_typed_as_ends_follow_their_probabilities(language):
    ends = {"Input-Ranges!B5": "0.0008 to 0.0015", "Input-Ranges!F5": "0.4% to 1%", "Input-Ranges!F6": "0.01 to 0.03"}
    result = calibrate(edited(JAMAICA, ends | around(5000)), "--language", language)
    factor, sheet = result["calibration"]["factor"], load(result["output"])["Input-Ranges"]
    found = [float(end) / factor for ref in ("B5", "F5", "F6") for end in sheet[ref].value.split("–")]
    assert found == pytest.approx([0.0008, 0.0015, 0.004, 0.01, 0.01, 0.03])
    assert "0.0008 to 0.0015" in sheet["B5"].comment.text


def test_a_slip_is_still_named():
    cells = fitted_by(1) | {"K20": 400}
    result = calibrate(team_workbook(cells, extras=False))
    assert "unusual_value" in codes(result)
    assert said(result, "K20")


def test_a_slip_that_only_the_range_betrayed_is_still_one_warning():
    slip = Finding("warning", "far_from_other_figures", ("10% may have been meant.",), MAIN, ("H25",), effect=1)
    check = Finding("warning", "prevalence_disagrees", ("They disagree.",), MAIN, ("H28",))
    outside = Finding("warning", "total_outside_range", ("It is outside.",), MAIN, ("R29",))
    merged = worded(_merged([slip, replace(check, severity="note"), outside], Findings([check])))
    assert [(each.severity, each.message) for each in merged] == [
        ("warning", "10% may have been meant. These figures are from before the calibration."),
        ("note", "They disagree."),
    ]


def test_the_terminal_says_that_the_total_is_no_check():
    shown = cli("compute", team_workbook(fitted_by(2), extras=False), "--calibrate", *FEW_RUNS).stdout
    assert "no independent check" in " ".join(shown.split())


def test_empty_cells_and_text_get_the_product():
    cells = fitted_by(2)
    result = calibrate(team_workbook(cells | {"G8": None, "J8": "1%"}, extras=False))
    values = saved_values(result["output"])
    assert [values["G8"], values["J8"]] == pytest.approx([0.0022, 0.02])
    assert "G8 (was empty)" in said(result, "G8", "note")
    assert "J8 (was 1%)" in said(result, "G8", "note")


@pytest.mark.parametrize("one_size", [False, True])
@pytest.mark.parametrize("language", ["en", "fr", "es", "pt", "ru"])
def test_a_table_with_no_probabilities_gets_cells_for_them(language, one_size):
    figures = {"A1": "Adult population", "B1": country()["C8"], "A2": "New infections, low", "B2": 80_000}
    path = own_table(figures | {"A3": "New infections, high", "B3": 120_000}, one_size)
    result = calibrate(path, "--language", language)
    again = results(result["output"], iterations=200)
    assert again["new_infections"] == pytest.approx(100_000, rel=1e-5)
    assert [each["was"] for each in again["calibration"]["cells"]] == ["0.0011", "0.01"]
    assert set(codes(again)) <= set(codes(results(path, may_lack_bounds=True)))


def test_a_cell_for_needles_alone_is_not_taken_for_a_group():
    figures = WITH_ART | {"A4": "Probability male to female", "B4": 0.002, "A5": "New infections, low", "B5": 80_000}
    result = calibrate(own_table(figures | {"A6": "New infections, high", "B6": 120_000}))
    assert [each["was"] for each in result["calibration"]["cells"]] == ["0.002", "0.01"]
    assert len(result["groups"]) == len(ROWS)


def with_own_probabilities():
    """One is typed, one follows G8, one has a source elsewhere, and one is medical."""
    return country() | around(60_000) | {
        "Q15": 0.008, "Q17": ("=G8*0.9", 0.00099), "P17": ("=Q17*K8", 0.00099 * country()["K8"]),
        "Z1": 0.004, "Q20": ("=Z1*2", 0.008), "Q26": 0.002,
    }  # fmt: skip


@pytest.mark.parametrize("has_an_engine", [True, False])
def test_a_teams_formulas_stay_and_none_is_multiplied_twice(has_an_engine, monkeypatch):
    if not has_an_engine:
        monkeypatch.setitem(sys.modules, "formualizer", None)
    result = calibrate(team_workbook(with_own_probabilities(), extras=False))
    factor, sheet, values = (
        result["calibration"]["factor"],
        load(result["output"])[MAIN],
        saved_values(result["output"]),
    )
    assert result["new_infections"] == pytest.approx(60_000, rel=1e-5)
    assert [sheet[ref].value for ref in ("Q17", "P17", "Q20")] == ["=G8*0.9", "=Q17*K8", f"=(Z1*2)*{factor}"]
    assert [values[ref] / factor for ref in ("Q15", "Q17", "Q20")] == pytest.approx([0.008, 0.00099, 0.008])
    assert (values["Z1"], values["Q26"]) == (0.004, 0.002)
    assert ("calibration_not_checked" in codes(result)) == (not has_engine())


@needs_engine
@pytest.mark.parametrize("formula", [{"Q24": ("=G8/2+0.0003", 0.00085)}, {"Q26": ("=J8/10", 0.001)}])
def test_a_formula_that_is_not_proportional_or_is_medical_still_fits(formula):
    result = calibrate(team_workbook(country() | around(90_000) | formula, extras=False))
    assert result["new_infections"] == pytest.approx(90_000, rel=1e-4)


@needs_engine
def test_a_formula_that_was_saved_with_no_value_stays_a_formula():
    result = calibrate(edited(team_workbook(fitted_by(2), extras=False), {"Z1": 0.0011, "G8": "=Z1"}))
    assert load(result["output"])[MAIN]["G8"].value == "=(Z1)*2"


def test_a_formula_that_may_follow_another_probability_is_refused():
    path = team_workbook(fitted_by(2) | {"Q17": ('=INDIRECT("G"&8)', 0.0011)}, extras=False)
    assert "INDIRECT" in refusal(path, "compute", "--calibrate")["Q17"]


def test_a_result_that_was_typed_over_is_reported_and_the_others_are_not():
    cells = fitted_by(2) | {"J22": 0.01, "J23": 0.3}
    saved = {f"R{ROWS[key]}": value for key, value in expected(cells, "partner").items()}
    result = calibrate(team_workbook(cells | saved | {"R17": 5}, extras=False))
    assert [each["cell"] for each in result["audit"]] == ["R17"]
    assert codes(result) == ["saved_result_differs"]
    assert result["sti_rule_decided_by"] == "the workbook's saved results"


def test_an_old_format_is_calibrated_in_its_converted_copy():
    result = calibrate(xls(fitted_by(2)))
    assert saved_values(result["output"])["G8"] == pytest.approx(0.0022)
    assert "file_converted" in codes(result, "note")


@needs_libreoffice
def test_libreoffice_finds_the_middle_of_the_range():
    cases = [
        (edited(JAMAICA, {"E8": 4000, "F8": 6000}), "R29", 5000),
        (team_workbook(with_own_probabilities() | {"R29": ("=SUM(R15:R27)", 0)}), "R29", 60_000),
        (edited(MANUAL_2005, RANGE_OF_2005 | {"I6": None, "J6": None}, name="2005.xlsx"), "K17", 120_000),
    ]
    copies = recalculated([calibrate(path)["output"] for path, _cell, _middle in cases])
    for copy, (_path, cell, wanted) in zip(copies, cases, strict=True):
        assert load(copy, values=True).worksheets[0][cell].value == pytest.approx(wanted, rel=1e-5)
        again = results(copy, iterations=200)
        assert again["new_infections"] == pytest.approx(wanted, rel=1e-5)
        assert "calibrated" in codes(again, "note")


def test_each_workbook_of_a_batch_has_its_own_factor():
    Path("in").mkdir()
    for factor in (0.5, 2):
        team_workbook(fitted_by(factor), f"in/{factor}.xlsx", extras=False)
    assert cli("batch", "in", "-o", "out", "--calibrate", "--jobs", 1, *FEW_RUNS).exit_code == 0
    factors = {round(float(row["calibration_factor"]), 5) for row in csv_rows(Path("out/summary.csv"))}
    assert factors == {0.5, 2}


def test_the_library_and_check_take_it_too():
    path = team_workbook(fitted_by(2), extras=False)
    assert mot_excel.compute(path, calibrate=True, iterations=200)["calibration"]["factor"] == pytest.approx(2)
    assert as_json("check", path, "--calibrate", *FEW_RUNS)["ok"]
