"""The workbooks of ../shared/cases/ about national figures, with the outcomes of its cases.csv."""

import pytest

from helpers import SHARED, needs_shared, refusal, results

pytestmark = needs_shared
CASES = SHARED / "cases"


def outcome(name):
    result = results(CASES / f"{name}.xlsx", may_lack_bounds=True, iterations=100)
    warnings = [each for each in result["findings"] if each["severity"] == "warning"]
    return round(sum(group["new_infections"] for group in result["groups"])), warnings


@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("patients_on_art", 48_812),
        ("with_date", 48_812),
        ("es", 48_812),
        ("fr", 48_812),
        ("circumcision", 48_812),
        ("own_parameters", 75_775),
    ],
)
def test_read_with_no_warning(name, total):
    assert outcome(f"typed/national_{name}") == (total, [])


@pytest.mark.parametrize(
    ("name", "cell", "words"),
    [
        ("typed/national_two_years", "C2", "Those of 2022 are used"),
        ("typed/national_on_own_sheet", "B1", "“Male circumcision” and “Number on ART” are not read from “National”"),
        ("typed/cascade", "B6", "“% of PLHIV diagnosed” and “% of diagnosed on ART” are not used"),
        ("slips/art_left_empty", "N8", "No ART figure is given"),
    ],
)
def test_the_first_warning_names_the_cause(name, cell, words):
    first = outcome(name)[1][0]
    assert first["cell"] == cell
    assert words in first["message"]


def test_one_column_of_sizes():
    inputs = results(CASES / "typed" / "one_size_column.xlsx", iterations=100)["inputs"]
    assert {("circumcised", "B5"), ("all_on_art", "B6")} <= {(each["field"], each["cell"]) for each in inputs}


def test_a_table_in_indonesian():
    assert "a language that mot-excel does not read" in refusal(CASES / "typed" / "indonesian.xlsx")[None]
