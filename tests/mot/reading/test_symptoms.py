"""A failed check, or a run with no bounds, gives way to the warning that names its cause."""

import pytest

from countries import country, expected, team_workbook
from helpers import results


def total(cells):
    return sum(expected(cells).values())


def with_range(cells):
    return cells | {"E8": round(total(cells) * 0.9), "F8": round(total(cells) * 1.1)}


def found(cells, *severities):
    findings = results(team_workbook(cells, extras=False), may_lack_bounds=True, iterations=100)["findings"]
    return [each for each in findings if each["severity"] in severities]


def codes(cells):
    return [each["code"] for each in found(cells, "error", "warning")]


SOUND = with_range(country())
NO_ART = {ref: value for ref, value in SOUND.items() if ref[0] != "N"}
PER_MONTH = {"L24": SOUND["L24"] / 12, "X14": "Notes", "X24": "acts are per month"}


@pytest.mark.parametrize(("ref", "factor"), [("G8", 10), ("C8", 0.1)])
def test_no_bounds_points_to_the_slip_and_offers_no_way_round(ref, factor):
    (error,) = found(SOUND | {ref: SOUND[ref] * factor}, "error")
    assert error["code"].startswith("no_bounds_for_") and error["cell"] != ref and ref in error["cells"]
    assert f"likely cause is in {ref}:" in error["message"] and "--" not in error["message"]


def test_no_bounds_keeps_its_remedy_beside_a_slip_that_is_not_its_cause():
    (error,) = found(SOUND | {"M20": 0.005, "E8": 1e9, "F8": 2e9}, "error")
    assert "--ignore-range" in error["message"] and "M20" not in error["cells"]


def test_a_unit_explains_the_total_only_if_it_would_bring_it_inside():
    assert "total_outside_range" not in codes(SOUND | PER_MONTH)
    assert "unit_beside_input" in codes(SOUND | PER_MONTH)
    too_high = SOUND | PER_MONTH | {"E8": 1, "F8": total(SOUND | {"L24": PER_MONTH["L24"]}) * 0.99}
    assert codes(too_high) == ["unit_beside_input", "total_outside_range"]


def test_no_art_figure_explains_a_total_that_is_too_high_but_not_one_too_low():
    untreated = total(SOUND | dict.fromkeys(SOUND.keys() - NO_ART.keys(), 0))
    assert codes(NO_ART | {"E8": 1, "F8": untreated * 0.98}) == ["no_art_given"]
    assert "total_outside_range" in codes(NO_ART | {"E8": untreated * 1.02, "F8": untreated * 2})


def test_a_slip_inside_its_band_is_named_where_it_upsets_two_checks():
    slip = {"H24": SOUND["H24"] / 10}
    (warning,) = found(SOUND | slip, "warning")
    assert (warning["code"], warning["cell"]) == ("far_from_other_figures", "H24")
    assert f"give {total(SOUND):,.0f} new infections" in warning["message"]
    assert "far_from_other_figures" not in codes(SOUND | slip | {"E8": 0, "F8": 0})


def test_no_input_is_named_where_two_would_do_as_well():
    cells = country() | {"K17": 100, "L17": 10}
    cells["L18"] *= 1000 / (SOUND["K17"] * SOUND["L17"])
    cells |= {"E8": total(cells) * 0.999, "F8": total(cells) * 1.001}
    assert codes(cells) == ["few_runs_kept"]
    assert "far_from_other_figures" not in codes(cells | {"K17": 10})


def test_a_size_under_the_wrong_sex_is_one_warning():
    moved = SOUND | {"C17": SOUND["D17"], "D17": 0, "E8": 0, "F8": 0}
    assert codes(moved) == ["group_has_other_sex"]
    assert "sex_does_not_add_up" in codes(moved | {"C24": SOUND["C24"] - 0.05})


def test_a_typed_probability_gets_no_guess_beside_the_advice_to_empty_it():
    (warning,) = found(SOUND | {"Q20": 0.9, "E8": 0, "F8": 0}, "warning")
    assert warning["message"].endswith("Empty the cell to have it derived.")


def test_art_that_no_group_has_a_number_for_is_simply_shared():
    (note,) = [each for each in found(NO_ART | {"N8": 1000}, "note") if each["code"] == "art_spread_over_groups"]
    assert "shared among all groups" in note["message"]
