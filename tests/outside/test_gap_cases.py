"""Present-day countries that miss their range, and teams' workbooks that are given a range which they miss."""

import pytest

from helpers import MAIN, SHARED, edited, needs_libreoffice, needs_shared, recalculated, results

pytestmark = needs_shared


def outcome(path):
    return results(path, may_lack_bounds=True, ignore_range=True, iterations=100)


def test_malawi_fits_with_a_lower_effect_of_art():
    gap = outcome(SHARED / "cases/today/malawi.xlsx")["gap"]
    assert gap["ratio"] == pytest.approx(4066 / 9567, abs=0.001)
    assert ("art_heterosexual", "O8", "76%") in [(way["field"], way["cell"], way["to_type"]) for way in gap["ways"]]


@pytest.mark.parametrize("name", ["botswana", "ethiopia", "zimbabwe"])
def test_no_input_of_a_real_country_is_called_a_slip(name):
    assert [way["verdict"] for way in outcome(SHARED / f"cases/today/{name}.xlsx")["gap"]["ways"]] == ["usual"] * 5


@needs_libreoffice
@pytest.mark.parametrize("name", ["jamaica_team_copy", "invented_partner_rule"])
def test_each_way_closes_the_gap_in_a_spreadsheet_program(name):
    path = SHARED / f"workbooks/{name}.xlsx"
    before = outcome(path)
    middle = before["new_infections"] * 1.3
    ends = {"low": middle * 0.9, "high": middle * 1.1}
    cells = {
        f"{each['sheet']}!{each['cell']}": ends[each["field"]] for each in before["inputs"] if each["field"] in ends
    }
    (missed,) = recalculated([edited(path, cells, name="missed.xlsx")])
    ways = outcome(missed)["gap"]["ways"]
    retyped = [
        edited(path, cells | {f"{MAIN}!{way['cell']}": way["needed"]}, name=f"{way['cell']}.xlsx") for way in ways
    ]
    assert [outcome(each)["new_infections"] for each in recalculated(retyped)] == pytest.approx([middle] * 5)
