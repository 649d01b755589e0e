"""The cases in ../shared/cases/typed/ that are about the table's columns and rows."""

import pytest

from helpers import SHARED, as_json, needs_shared, results

pytestmark = needs_shared
CASES = SHARED / "cases" / "typed"
COMPUTED = {
    "men_women_as_numbers": 48_812,
    "total_typed_for_one_sex": 48_812,
    "subtotal_row": 48_812,
    "of_which_row": 48_812,
    "prep_as_people": 47_560,
}
WARNED = {
    "suppressed_column": "suppression_not_read",
    "revised_column": "other_values_not_read",
    "unit_in_cell_comment": "unit_beside_input",
    "unit_in_notes_column": "unit_beside_input",
    "unit_in_number_format": "unit_beside_input",
    "rows_hidden": "hidden_rows_counted",
}


def codes(findings, severity):
    return [each["code"] for each in findings if each["severity"] == severity]


@pytest.mark.parametrize("name", COMPUTED)
def test_it_is_computed_with_no_warning(name):
    result = results(CASES / f"{name}.xlsx", iterations=10)
    assert round(result["new_infections"]) == COMPUTED[name]
    assert codes(result["findings"], "warning") == []


@pytest.mark.parametrize("name", WARNED)
def test_its_doubt_is_said_once_and_among_the_first(name):
    warnings = codes(results(CASES / f"{name}.xlsx", may_lack_bounds=True, iterations=10)["findings"], "warning")
    assert warnings.count(WARNED[name]) == warnings[:3].count(WARNED[name]) == 1


def test_a_column_of_sexes_is_one_error():
    assert codes(as_json("check", CASES / "sex_column.xlsx", status=1)["findings"], "error") == ["sex_column"]
