"""Typed numbers, Scenarios, Spending and Validation in ../shared/cases/typed/, with the outcomes of its cases.csv."""

import pytest

from helpers import SHARED, needs_shared, results

pytestmark = needs_shared

TOTALS = {
    "value_with_year": 47_574,
    "value_with_interval": 48_585,
    "value_about": 48_161,
    "value_in_millions": 45_160,
    "persian_digits": 49_454,
}
WARNINGS = {
    "prep_as_plain_numbers": "percentage_unit_assumed",
    "scenario_multiplies_zero": "scenario_changes_nothing",
    "scenario_sets_twice": "scenario_input_repeated",
    "spending_currency_column": "currencies_differ",
    "spending_currency_format": "currencies_differ",
    "validation_rates": "rates_for_shares",
}
SPENDING = {
    "spending_currency_column": {"idu": 50_000, "msm": 120_000},
    "spending_currency_format": {"idu": 50_000, "msm": 120_000},
    "spending_of_which": {"idu": 50_000, "sex_workers": 300_000, "msm": 120_000},
    "spending_programmes": {"idu": 50_000, "sex_workers": 300_000, "Blood safety": 80_000, "PMTCT": 200_000},
}


def read(name):
    return results(SHARED / "cases" / "typed" / f"{name}.xlsx", iterations=10)


def warned(result):
    return [finding["code"] for finding in result["findings"] if finding["severity"] == "warning"]


@pytest.mark.parametrize("name", TOTALS)
def test_totals(name):
    result = read(name)
    assert (round(result["new_infections"]), warned(result)) == (TOTALS[name], [])


@pytest.mark.parametrize("name", WARNINGS)
def test_one_warning(name):
    assert warned(read(name)) == [WARNINGS[name]]


@pytest.mark.parametrize("name", SPENDING)
def test_spending(name):
    rows = read(name)["spending"]
    assert {row["key"] or row["label"]: row["amount"] for row in rows if row["amount"]} == SPENDING[name]


def test_range_with_value():
    inputs = read("range_with_value")["inputs"]
    ends = [each["value"] for each in inputs if (each["field"] or "").endswith(("_low", "_high"))]
    assert ends == pytest.approx([0.15, 0.28])


def test_scenario_reduce_by():
    assert "falls by 70%, from" in read("scenario_reduce_by")["scenarios"][0]["changes"][0]["text"]


def test_validation_counts():
    assert [row["share"] for row in read("validation_counts")["validation"]] == pytest.approx([0.05, 0.15, 0.8])
