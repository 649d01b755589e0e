"""Copies that were changed as teams change them."""

import pytest

from helpers import FEW_RUNS, SHARED, compute, needs_shared, parts, said, warnings_in

pytestmark = needs_shared


def computed(name):
    return compute(SHARED / "cases" / f"{name}.xlsx", *FEW_RUNS)


@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("rounds/group_added", 49_716),
        ("rounds/coverage_typed", 47_606),
        ("rounds/optional_columns_deleted", 48_812),
        ("today/round_3", 10_043),
    ],
)
def test_no_warning(name, total):
    result = computed(name)
    assert (round(result["new_infections"]), warnings_in(result)) == (total, [])
    assert not any(b"#REF!" in part for part in parts(result["output"]).values())


def test_the_probability_left_in_a_reused_row_comes_first():
    result = computed("rounds/blood_row_reused")
    assert result["findings"][0]["cell"] == "Q27" and len(warnings_in(result)) <= 3


@pytest.mark.parametrize(("name", "total"), [("art", "42,194"), ("prevalence", "49,718")])
def test_one_warning_on_pasted_values(name, total):
    result = computed(f"rounds/pasted_as_values_{name}")
    assert len(warnings_in(result)) == 1 and total in said(result, "H8")
