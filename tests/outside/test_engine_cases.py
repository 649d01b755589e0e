"""The files of ../shared/cases/old/ whose formulas were saved with no value, or an old one."""

import pytest

from helpers import SHARED, needs, needs_shared, results, said, warnings_in
from mot_excel.spreadsheet.calculate import has_engine

pytestmark = [needs_shared, needs(has_engine(), "formualizer")]


def computed(name):
    return results(SHARED / "cases" / "old" / name, iterations=200, may_lack_bounds=True)


def test_a_short_sum_range_is_read_in_full():
    assert round(computed("unsaved_sumif.xlsx")["new_infections"]) == 2_489


@pytest.mark.parametrize("name", ["unsaved_sumif.xlsx", "unsaved_comparison.xlsx"])
def test_the_input_is_named(name):
    (warning,) = warnings_in(computed(name))
    assert "more than plain arithmetic: M20 = " in warning


def test_an_input_that_is_out_of_date_in_an_xls_is_worked_out_again():
    result = computed("manual_calculation.xls")
    assert round(result["new_infections"]) == 3_180
    assert "manual calculation" in said(result, "H20")
