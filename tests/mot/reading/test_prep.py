import pytest

from countries import bare, country, expected, team_workbook
from helpers import (
    FEW_RUNS,
    JAMAICA,
    MAIN,
    MANUAL_2005,
    by_key,
    compute,
    edited,
    libreoffice,
    load,
    needs_libreoffice,
    refusal,
    results,
    said,
    warnings_in,
)

PREP = {"W17": 0.3, "W20": 0.2}


def format_of(result):
    return next(row[1].value for row in load(result["output"])["mot-excel record"] if row[0].value == "format")


@pytest.mark.parametrize(
    "header",
    [
        "On PrEP (%)",
        "PrEP coverage",
        "% of HIV-negative on PrEP",
        "% sous PPrE",
        "Cobertura de la profilaxis preexposición",
        "% em profilaxia pré-exposição",
        "Охват ДКП (%)",
    ],
)
def test_the_column_is_read_by_its_header(header):
    result = results(team_workbook(country() | PREP | {"W14": header}, extras=False), iterations=10)
    assert by_key(result) == pytest.approx(expected(country() | PREP))
    assert not warnings_in(result)
    assert [each["how"] for each in result["inputs"] if each["field"] == "prep_effect"] == ["default"]


@pytest.mark.parametrize(
    "cells",
    [
        {"S7": "Reduction with PrEP", "S8": 0.9},
        {"S7": "Efficacité de la PrEP", "S8": 0.9},
        {"B3": "Эффективность ДКП", "C3": "90%"},
        {"B33": "Reduction with PrEP", "B34": "90%"},
    ],
)
def test_the_reduction_is_read_by_its_header(cells):
    result = results(team_workbook(country() | PREP | {"W14": "On PrEP (%)"} | cells, extras=False), iterations=10)
    assert by_key(result) == pytest.approx(expected(country() | PREP | {"S8": 0.9}))


def test_the_opposite_no_value_and_a_number_of_people():
    result = results(bare({"W14": "% not on PrEP", "W17": "70%", "W20": "80%", "W22": "n/a"}), iterations=10)
    assert by_key(result) == pytest.approx(expected(country() | PREP))
    assert "Nobody" in said(result, "W22")
    assert "percentage" in refusal(bare({"W14": "Number on PrEP", "W17": "50%"}))["W17"]


def test_the_2005_edition():
    before, after = (
        results(path, iterations=10) for path in (MANUAL_2005, edited(MANUAL_2005, {"P6": 0.5, "C21": 0.8}))
    )
    assert by_key(after)["sex_workers"] == pytest.approx(0.6 * by_key(before)["sex_workers"])


def test_formulas_that_do_not_know_prep_still_tell_the_sti_rule():
    saved = {f"R{row}": value for row, value in enumerate(expected(country(), "partner").values(), 15)}
    result = results(bare(saved | {"W14": "On PrEP (%)"} | {f"W{row}": "30%" for row in range(15, 25)}), iterations=10)
    assert result["sti_rule"] == "partner"


def test_scenarios_change_both():
    rows = {
        7: ("More", "MSM", "PrEP", "50%"),
        8: ("More", "All", "PrEP efficacy", "90%"),
        9: ("Less", "MSM", "On PrEP", "10%"),
        10: ("Weak", "All", "Reduction with PrEP", "50%"),
    }
    top = next(cell.row for cell in load(JAMAICA)["Scenarios"]["A"] if cell.value == "Scenario") - 6
    cells = {
        f"Scenarios!{col}{row + top}": value
        for row, line in rows.items()
        for col, value in zip("ABCDE", (*line, None), strict=True)
    }
    result = results(edited(JAMAICA, cells | {"W20": 0.2}), iterations=200)
    assert result["scenarios"][0]["averted"] == pytest.approx(by_key(result)["msm"] * (1 - 0.55 / 0.86))
    assert sum("This lowers" in message for message in warnings_in(result)) == 2


@needs_libreoffice
def test_a_teams_copy_is_live_and_only_then_format_2():
    assert format_of(compute(bare(), *FEW_RUNS)) == "1"
    result = compute(team_workbook(country() | PREP | {"W14": "On PrEP (%)"}, "prep.xlsx", extras=False), *FEW_RUNS)
    assert format_of(result) == "2"
    (saved,) = libreoffice([edited(result["output"], {"W17": 0.9})])
    assert load(saved, values=True)[MAIN]["R29"].value == pytest.approx(
        sum(expected(country() | PREP | {"W17": 0.9}).values())
    )
