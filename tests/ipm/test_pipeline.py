"""Fitting and training, from a workbook to its copy."""

from functools import partial
from pathlib import Path

import pytest

from helpers import MALAWI, as_json, cli, edited, load, malawi_cell, malawi_fit, parts, refusal, said
from mot_excel.ipm.model.sampler import Effort
from mot_excel.ipm.pipeline import Options, fit_bytes
from package_checks import new_faults


def fit(path, *options, status=0):
    return as_json("ipm", "fit", path, "-o", "out/", *options, status=status)


def one_province(cells=()):
    cli("ipm", "new", "one.xlsx", "--provinces", "=1+1", "--region", "southern")
    return edited(
        "one.xlsx",
        {"Provinces!B6": 500_000, "Provinces!B7": "500 000", **dict(cells)},
        lambda book: setattr(book["Provinces"]["B4"], "data_type", "s"),
    )


def test_malawi():
    result = fit(MALAWI, "--report")
    assert (len(result["groups"]), [each["name"] for each in result["provinces"]]) == (
        21,
        ["Northern", "Central", "Southern"],
    )
    assert result["effective_sample_size"] >= 1000 and 37_000 < result["new_infections"]["mean"] < 44_000
    for entries in (result["groups"], result["provinces"], [group["transmitted"] for group in result["groups"]]):
        assert sum(entry["share"]["mean"] for entry in entries) == pytest.approx(1)
    # Spectrum's regional files have 60% in the Southern province.
    assert result["provinces"][2]["share"]["low"] < 0.6 < result["provinces"][2]["share"]["high"]
    assert sum(group["size"]["mean"] for group in result["groups"]) == pytest.approx(6_284_377)
    assert [group["prevalence"]["mean"] for group in result["groups"][6:9]] == [0, 0, 1]
    assert [each["severity"] for each in result["findings"] if "Female sex workers" in each["message"]] == ["note"]
    assert {each["severity"] for each in result["findings"]} == {"note"}
    # The paper gives unions 40% to 75%.
    assert 0.4 < sum(group["share"]["mean"] for group in result["groups"][:9]) < 0.75
    assert (
        "concordant" in result["provinces"][0]["from_priors_alone"]
        and "hiv_18" not in result["provinces"][0]["from_priors_alone"]
    )
    book = load(result["output"])
    assert (
        all(book[name]._charts for name in ("Acquired", "By province", "Transmitted"))
        and "illustrative" in book["Transmitted"]["A1"].value
    )
    assert new_faults(MALAWI, result["output"]) == []
    assert parts(MALAWI)["xl/worksheets/sheet2.xml"] == parts(result["output"])["xl/worksheets/sheet2.xml"]
    assert "Provinces by groups" in Path(result["report"]).read_text("utf-8")
    again = fit(result["output"])
    assert again["groups"] == result["groups"] and load(again["output"]).sheetnames == book.sheetnames


def test_the_region_the_training_and_an_edited_prior_are_used():
    cells = {"Settings!B6": "untrained", malawi_cell("Priors", "Women who sell sex", "J"): 0.1}
    result = fit(one_province(cells))
    (province,) = result["provinces"]
    assert result["parameters"]["stable_hazard"]["mean"] == pytest.approx(0.0175, rel=0.03)
    assert (province["parameters"]["hiv_12"]["mean"], province["parameters"]["size_fsw"]["mean"]) == pytest.approx(
        (0.34, 0.1), rel=0.03
    )
    assert {
        cell.data_type for row in load(result["output"])["By province"] for cell in row if "=1+1" in str(cell.value)
    } == {"s"}


def test_a_total_that_conflicts_with_everything_else():
    cells = {"Provinces!B8": 2000, "Provinces!B9": 1500, "Provinces!B10": 2600}
    result = fit(one_province(cells), "--hazards", "shared", "--report")
    assert "conflicts" in said(result, "B8") and result["provinces"][0]["factor"] is None
    assert "To keep to your totals, use --hazards local." in Path(result["report"]).read_text("utf-8")
    result = fit(one_province(cells))
    assert result["new_infections"]["mean"] == pytest.approx(2000, rel=0.03)
    assert "stable partners alone" in said(result, "B8")


def test_a_total_greater_than_the_people_at_risk_and_a_spread_typed_as_a_percentage():
    cells = {"Provinces!B8": 2e6, "Provinces!B9": 1.9e6, "Provinces!B10": 2.1e6}
    assert "people at risk" in refusal(one_province(cells), "ipm", "fit")["B8"]
    assert "most possible, 1" in refusal(edited(MALAWI, {"Settings!B14": 20}), "ipm", "fit")["B14"]


def test_a_fit_of_bytes_with_no_total():
    done = fit_bytes(Path(one_province()).read_bytes(), "one.xlsx", Options(seed=0))
    assert any("likely too high" in each.message and each.severity == "warning" for each in done.report.findings)
    assert done.json()["provinces"][0]["factor"] == pytest.approx({"mean": 1, "low": 1, "high": 1})
    Path("copy.xlsx").write_bytes(done.copy)
    assert "Sizes and rates" in load("copy.xlsx").sheetnames


def test_a_fit_that_did_not_converge_gives_no_results(monkeypatch):
    earlier = malawi_fit()["output"]
    monkeypatch.setattr("mot_excel.ipm.pipeline.Effort", partial(Effort, longest_round=50))
    result = fit(earlier, "--report", status=1)
    assert "did not converge" in result["findings"][0]["message"] and "groups" not in result
    assert not [
        value for row in load(result["output"])["Acquired"].values for value in row if isinstance(value, int | float)
    ]


def test_trained_priors_reach_the_fit():
    Path("cohort.csv").write_text("Our cohort\n\nGroup;Infections;Person-years\n3;2000;10000,5\n8;500;100000\n")
    trained = as_json("ipm", "train", "cohort.csv", "--report")
    assert trained["after"]["misplaced"] < trained["before"]["misplaced"]
    result = fit(one_province(), "--priors", trained["output"])
    assert result["parameters"]["stable_hazard"]["mean"] == pytest.approx(0.195, rel=0.05)


def test_training_from_the_workbook_and_its_errors():
    assert "no infections" in refusal(MALAWI, "ipm", "train")[None]
    assert refusal(edited(MALAWI, {"Cohort!B5": 5, "Cohort!B6": 900, "Cohort!C6": 9}), "ipm", "train").keys() == {
        "C5",
        "C6",
    }
    assert as_json("ipm", "train", edited(MALAWI, {"Cohort!B7": 30, "Cohort!C7": 400}))["output"] == "edited.priors.csv"


def test_provincial_totals_that_contradict_the_national_one():
    totals = zip("BDF", (7_500, 24_000, 25_000), strict=True)
    cells = {
        f"Provinces!{column}{row}": total * factor
        for column, total in totals
        for row, factor in ((8, 1), (9, 0.9), (10, 1.1))
    }
    assert "conflicts" in said(fit(edited(MALAWI, cells)), "B9")


def test_training_names_what_the_cohort_cannot_measure():
    Path("cohort.csv").write_text("Group,Infections,Person-years\n18,50,500\n")
    assert "no group that measures" in refusal("cohort.csv", "ipm", "train")[None]
