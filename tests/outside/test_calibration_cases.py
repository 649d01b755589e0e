"""Present-day countries, and teams' own workbooks, with --calibrate."""

import pytest

from helpers import FEW_RUNS, SHARED, compute, load, needs_libreoffice, needs_shared, recalculated, results, warnings_in

pytestmark = needs_shared
TODAY = SHARED / "cases" / "today"


def middle_of(path):
    sheet = load(path, values=True).worksheets[0]
    return (sheet["E8"].value + sheet["F8"].value) / 2


def test_malawi():
    result = results(TODAY / "malawi.xlsx", calibrate=True)
    assert round(result["new_infections"]) == 9_567
    assert round(result["calibration"]["factor"], 2) == 2.40


@pytest.mark.parametrize("name", ["botswana", "ethiopia", "zimbabwe", "region_north", "region_south"])
def test_a_country_reaches_the_middle_of_its_range_with_no_warning(name):
    result = results(TODAY / f"{name}.xlsx", calibrate=True)
    assert result["new_infections"] == pytest.approx(middle_of(TODAY / f"{name}.xlsx"), rel=1e-5)
    assert not warnings_in(result)


@needs_libreoffice
@pytest.mark.parametrize("name", ["jamaica_team_copy.xlsx", "jamaica_team_copy.ods"])
def test_a_teams_own_formulas_recalculate_to_the_middle(name):
    result = compute(SHARED / "workbooks" / name, "--calibrate", *FEW_RUNS)
    (copy,) = recalculated([result["output"]])
    assert load(copy, values=True)[result["sheet"]]["R29"].value == pytest.approx(middle_of(copy), rel=1e-5)
