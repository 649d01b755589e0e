"""A copy that was pasted as values."""

import pytest

from countries import country, expected
from helpers import FEW_RUNS, MAIN, ROOT, compute, edited, load, results, said, saved_values

#: Only the national number on ART is given.
CELLS = {ref: value for ref, value in country().items() if ref[0] != "N" or ref == "N8"}
PASTED = "H8, O15:O25, P16:P24 and Q15:Q24"


def total_with(cells):
    """Every group has the national coverage."""
    living = {row: (cells[f"C{row}"] + cells[f"D{row}"]) * cells[f"H{row}"] for row in range(15, 26)}
    on_art = {f"N{row}": cells["N8"] * share / sum(living.values()) for row, share in living.items()}
    return sum(expected(cells | on_art).values())


def pasted(before=(), after=(), columns="BCDEFGHIJKLMNOPQRST", change=None):
    copy = compute(edited(ROOT / "templates" / "mot_2012.xlsx", CELLS | dict(before)), *FEW_RUNS)["output"]
    values = {ref: value for ref, value in saved_values(copy).items() if ref[0] in columns}
    return edited(copy, values | dict(after), change, name="pasted.xlsx")


def warnings_of(result):
    return [(each["code"], each["cell"]) for each in result["findings"] if each["severity"] == "warning"]


def without_record(book):
    del book["mot-excel record"]


@pytest.mark.parametrize("how", [{}, {"columns": "HOPQ"}, {"change": without_record}])
def test_one_warning_names_the_cells_and_both_totals(how):
    changed = {"N8": CELLS["N8"] * 1.5}
    result = results(pasted(after=changed, **how), iterations=200)
    assert warnings_of(result) == [("pasted_as_values", "H8")]
    for words in (PASTED, f"{total_with(CELLS):,.0f}", f"{total_with(CELLS | changed):,.0f}", "Empty these cells"):
        assert words in said(result, "H8")


def test_it_is_said_until_the_cells_are_emptied():
    # With no ART, no pasted number has so many digits that it cannot have been typed.
    cells = CELLS | {"N8": 0}
    first = compute(pasted(before=cells), *FEW_RUNS)
    assert not warnings_of(first) and "changes no result" in said(first, "H8", "note")
    assert all(load(first["output"])[MAIN][ref].data_type == "f" for ref in ("R17", "C28"))
    changed = edited(first["output"], {"L8": 0.99})
    second = results(changed, iterations=200)
    assert warnings_of(second) == [("pasted_as_values", "H8")]
    named = next(each["cells"] for each in second["findings"] if each["code"] == "pasted_as_values")
    freed = results(edited(changed, dict.fromkeys(named), name="freed.xlsx"), iterations=200)
    assert not warnings_of(freed) and freed["new_infections"] == pytest.approx(total_with(cells | {"L8": 0.99}))


def test_a_coverage_that_was_typed_before_is_the_teams_own():
    result = results(pasted(before={"O17": 0.6}), iterations=200)
    assert not warnings_of(result) and "O15:O16, O18:O25" in said(result, "H8", "note")


def test_coverages_that_a_team_worked_out_for_each_group_are_its_own():
    own = {f"O{row}": row / 77 for row in range(15, 26)} | {"N8": None}
    assert not warnings_of(results(pasted(before=own), iterations=200))


def test_a_size_that_was_typed_over_since_is_still_audited():
    result = results(pasted(after={"G17": 12_000, "K20": 9}), iterations=200)
    assert warnings_of(result) == [("saved_result_differs", "G17")]
