"""A missed range names its likely cause, once."""

import pytest

from countries import country, expected, team_workbook
from helpers import JAMAICA, compute, edited, results

SOUND = country()
WITH_HIV = SOUND["C8"] * SOUND["D8"]
NATIONAL_ART = {ref: value for ref, value in SOUND.items() if not ref.startswith("N")}


def range_of(cells, factor=1):
    middle = sum(expected(cells).values()) * factor
    return {"E8": middle * 0.9, "F8": middle * 1.1}


def covering(share):
    """With each group's number, for the independent sum."""
    sizes = {row: (SOUND[f"C{row}"] + SOUND[f"D{row}"]) * SOUND["C8"] / 2 for row in range(15, 26)}
    return SOUND | {f"N{row}": size * SOUND[f"H{row}"] * share for row, size in sizes.items()}


def outcome(cells):
    return results(team_workbook(cells, extras=False), may_lack_bounds=True, iterations=100)


def said(result):
    return {each["code"]: each["message"] for each in result["findings"] if each["severity"] != "note"}


@pytest.mark.parametrize(("typed", "cause"), [(0.997 * WITH_HIV, "for all ages"), ("99.7%", "diagnosed")])
def test_nearly_all_on_art_is_the_likely_slip(typed, cause):
    result = outcome(NATIONAL_ART | range_of(covering(0.7)) | {"N8": typed})
    messages = said(result)
    assert set(messages) == {"art_nearly_all", "no_bounds_for_total"}
    assert "99.7%" in messages["art_nearly_all"] and cause in messages["art_nearly_all"]
    assert "likely cause is in N8" in messages["no_bounds_for_total"] and "zeros" not in messages["no_bounds_for_total"]
    assert [result["gap"]["ways"][0][key] for key in ("cell", "verdict")] == ["N8", "slip"]


@pytest.mark.parametrize(("share", "fitted_to"), [(0.98, 0.7), (0.997, 0.997)])
def test_a_coverage_that_is_reached_or_that_fits_has_only_its_note(share, fitted_to):
    result = outcome(NATIONAL_ART | range_of(covering(fitted_to)) | {"N8": share * WITH_HIV})
    assert "art_nearly_all" not in said(result)
    assert any(f"at a coverage of {share:.1%}" in each["message"] for each in result["findings"])


@pytest.mark.parametrize(
    ("factor", "hint"),
    [(0.1, "lost a zero"), (1 / 14, "a month"), (0.01, "too few"), (0.002, "in thousands"), (10, "too many")],
)
def test_a_range_that_is_out_by_a_power_of_ten_is_named(factor, hint):
    messages = said(outcome(SOUND | range_of(SOUND, factor)))
    message = messages.pop("no_bounds_for_total")
    # A range that is too high looks the same as a population that is too low, which has its own warning.
    assert factor > 1 or not messages
    assert "The range in E8 and F8" in message and hint in message and "No plausible" not in message


@pytest.mark.parametrize("factor", [0.2, 1.2, 5])
def test_another_ratio_does_not_blame_the_range(factor):
    assert "The range in" not in str(said(outcome(SOUND | range_of(SOUND, factor))))


def test_a_calibrated_probability_is_not_offered():
    cells = SOUND | range_of(SOUND, 1.3)
    assert "G8" in [way["cell"] for way in outcome(cells)["gap"]["ways"]]
    copy = compute(team_workbook(cells, extras=False), "--calibrate", "--iterations", "100")["output"]
    ways = results(edited(copy, range_of(SOUND, 1.7)), may_lack_bounds=True, iterations=100)["gap"]["ways"]
    assert ways and not {"G8", "I8", "J8"} & {way["cell"] for way in ways}


def scenario_warnings(*rows):
    cells = {
        f"Scenarios!{column}{number}": value
        for number, row in enumerate(rows, 6)
        for column, value in zip("ABCDE", ("Worse", *row), strict=True)
    }
    return said(results(edited(JAMAICA, cells), iterations=100))


def test_a_row_that_lowers_protection_has_one_short_warning():
    messages = scenario_warnings(("All", "Condom use", "1%", None))
    assert "scenario_adds_infections" not in messages and messages["scenario_lowers_protection"].count(" from ") <= 4


def test_another_row_that_adds_infections_keeps_its_warning():
    messages = scenario_warnings(("MSM", "Condom use", "1%", None), ("MSM", "Partners", None, 2))
    assert {"scenario_adds_infections", "scenario_lowers_protection"} <= set(messages)
