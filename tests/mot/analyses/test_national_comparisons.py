"""“Does it add up” sets the groups beside the national estimates."""

import pytest

from countries import country, expected
from helpers import JAMAICA, MANUAL_2005, ROOT, compute, edited, load, results, said

TEMPLATE = ROOT / "templates" / "mot_2012.xlsx"
#: Of Jamaica's 2,489 new infections.
WOMEN = 1026 / 2489


def national(result):
    return {row["check"]: row for row in result["adds_up"] if row["group"] is None}


def test_new_infections_beside_the_middle_of_their_range():
    total = sum(expected(country()).values())
    found = national(results(edited(TEMPLATE, country() | {"E8": total * 0.9, "F8": total * 1.6}), iterations=20))
    assert list(found) == ["prevalence", "new_infections"]
    assert (found["new_infections"]["ratio"], found["new_infections"]["ok"]) == (pytest.approx(1 / 1.25), True)


def test_a_cause_that_has_a_warning_gets_no_second_finding():
    path = edited(JAMAICA, {"D8": 0.03, "E8": 5000, "F8": 6000})
    result = results(path, may_lack_bounds=True, iterations=20)
    found = national(result)
    assert [(row["against"], row["ok"]) for row in found.values()] == [(0.03, False), (5500, False)]
    assert [each["code"] for each in result["findings"] if "D8" in each["cells"]].count("prevalence_disagrees") == 1
    assert not any("national estimate" in each["message"] for each in result["findings"] if each["severity"] == "note")


@pytest.mark.parametrize(("off", "ok"), [(0.095, True), (-0.095, True), (0.105, False), (-0.105, False)])
def test_womens_share_may_be_ten_points_off(off, ok):
    result = results(edited(JAMAICA, {"U8": WOMEN + off}), iterations=20)
    row = national(result)["women_share"]
    assert (row["value"], row["against"], row["ok"]) == (pytest.approx(WOMEN, abs=1e-3), pytest.approx(WOMEN + off), ok)
    assert ("Women have 41% of new infections here" in said(result, "U8", "note")) != ok


def test_only_what_is_given_is_compared():
    assert national(results(MANUAL_2005, iterations=20)) == {}


def test_the_page():
    copy = load(compute(edited(JAMAICA, {"U8": 0.6}), "--iterations", 20)["output"])
    rows = {row[0]: row[1:5] for row in copy["Does it add up"].iter_rows(values_only=True)}
    assert rows["Women's share of new infections"][1::2] == (0.6, "no")
    assert rows["HIV prevalence"][3] == rows["New infections in a year"][3] == "yes"
