"""The scenarios in ../shared/cases/today/, with the outcomes of its cases.csv."""

import pytest

from helpers import SHARED, needs_shared, results

pytestmark = needs_shared

AVERTED = {
    "scenarios_sex_work": {"Condoms 90": 80, "SW95+fewer clients": 77},
    "scenarios_national_art": {"no risk x0.5": 0, "prev -10%": 597},
    "scenarios_group_art": {"MSMx2": -164},
}


@pytest.mark.parametrize("name", AVERTED)
def test_what_is_averted(name):
    scenarios = results(SHARED / "cases" / "today" / f"{name}.xlsx")["scenarios"]
    assert {each["name"]: round(each["averted"]) for each in scenarios}.items() >= AVERTED[name].items()
