"""Workbooks with one typing slip each, and real countries with none."""

import pytest

from helpers import SHARED, needs_shared, results

pytestmark = needs_shared


def warnings_of(name):
    found = results(SHARED / "cases" / f"{name}.xlsx", may_lack_bounds=True, iterations=100)["findings"]
    return [finding for finding in found if finding["severity"] == "warning"]


@pytest.mark.parametrize(
    ("name", "cell", "words"),
    [
        ("slips/acts", "L23", "48,812"),
        ("slips/adults", "C8", "48,812"),
        ("slips/art_effect", "O8", "48,812"),
        ("slips/condom_use", "M20", "48,812"),
        ("slips/date_for_number", "K22", "2.5 into a date"),
        ("slips/hiv_pasted_as_sti", "J15", "same numbers"),
        ("slips/partners_and_acts", "K24", "48,812"),
        ("slips/prevalence", "H17", "48,812"),
        ("slips/probability", "G8", "48,812"),
        ("slips/size", "C20", "48,812"),
        ("slips/sti_column", "J15", "48,812"),
        ("slips/transfusions", "C27", "C27 and D27"),
        ("slips/zero_for_unknown", "H20", "is 0"),
        ("typed/discordant_couples", "H24", "6,259"),
        ("typed/cascade", "B6", "are not used"),
        ("typed/revised_column", "I14", "is not read"),
    ],
)
def test_the_slip_is_the_only_warning(name, cell, words):
    (warning,) = warnings_of(name)
    assert warning["cell"] == cell and words in warning["message"]


@pytest.mark.parametrize("name", ["botswana", "ethiopia", "malawi", "zimbabwe", "region_north", "region_south"])
def test_a_real_country_has_no_unusual_value(name):
    assert {warning["code"] for warning in warnings_of(f"today/{name}")} <= {"total_outside_range"}
