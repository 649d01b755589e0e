"""Which sheet is computed, where several could be."""

from pathlib import Path

import pytest

import mot_excel
from countries import bare, country, expected
from helpers import FEW_RUNS, JAMAICA, MAIN, as_json, by_key, cli, compute, csv_rows, edited, results, said, warnings_in

CELLS = country()
FIRST, SECOND = (pytest.approx(expected(CELLS | change)) for change in ({}, {"M20": 0.9}))


def twice(name="Coast", hide=None):
    def change(book):
        copy = book.copy_worksheet(book.active)
        copy.title, copy["M20"] = name, 0.9
        if hide:
            book[hide].sheet_state = "hidden"

    return bare(change=change)


def test_a_visible_sheet_goes_before_a_hidden_one_with_the_usual_name():
    result = results(twice(hide=MAIN))
    assert (result["sheet"], by_key(result)) == ("Coast", SECOND)
    assert f"“{MAIN}” (hidden)" in said(result, None)


@pytest.mark.parametrize("hide", [None, "Coast"])
def test_another_table_is_named_with_the_way_to_choose_it(hide):
    result = results(twice(hide=hide))
    assert by_key(result) == FIRST and '--sheet "Coast"' in said(result, None)


def test_a_sheet_is_chosen_on_every_command_and_in_the_library():
    path = twice()
    result = compute(path, "--sheet", "coast ", *FEW_RUNS)
    assert (by_key(result), warnings_in(result)) == (SECOND, [])
    assert (
        warnings_in(as_json("check", path, "--sheet", "Coast"))
        == warnings_in({"findings": mot_excel.check(path, sheet="Coast")})
        == []
    )
    assert by_key(mot_excel.compute(path, sheet="Coast", iterations=10)) == SECOND
    cli("batch", path, "-o", "all", "--sheet", "Coast", "--iterations", 10)
    assert {row["key"]: float(row["new_infections"]) for row in csv_rows(Path("all/summary.csv"))} == SECOND


def test_a_copy_keeps_to_the_chosen_sheet_and_both_tables_stay_live():
    first = compute(twice(), "--sheet", "Coast", "--sti-rule", "partner", *FEW_RUNS)
    assert by_key(results(first["output"])) == by_key(first)
    other = compute(first["output"], "--sheet", MAIN, *FEW_RUNS)
    assert by_key(other) == FIRST
    changed = edited(other["output"], {"Coast!L8": 0.99})
    assert by_key(results(changed, sheets=("Coast",))) == pytest.approx(
        expected(CELLS | {"M20": 0.9, "L8": 0.99}, "partner")
    )


@pytest.mark.parametrize(("name", "words"), [("Nowhere", "There is no sheet “Nowhere”"), ("Guide", "holds no Modes")])
def test_a_sheet_that_cannot_be_chosen(name, words):
    assert words in as_json("check", JAMAICA, "--sheet", name, status=1)["findings"][0]["message"]


def test_ranges_are_chosen_in_the_same_way():
    def change(book):
        copy = book.copy_worksheet(book["Input-Ranges"])
        copy.title, copy["B3"], book["Input-Ranges"].sheet_state = "Final", 321, "hidden"

    path = edited(JAMAICA, change=change)
    result = results(path)
    assert result["uncertainty"]["kept"] == 321 and "“Input-Ranges” (hidden)" in said(result, None)
    assert results(path, sheets=("Input-Ranges",))["uncertainty"]["kept"] == 1000


def test_a_regions_table_is_not_held_to_the_national_range():
    def change(book):
        copy = book.copy_worksheet(book.active)
        copy.title, copy["C8"], copy["E8"], copy["F8"] = "Coast", 149_572, 160, 360

    result = results(edited(JAMAICA, change=change), sheets=("Coast",))
    assert 160 < result["uncertainty"]["total"]["low"] < 249 < result["uncertainty"]["total"]["high"] < 360


def test_the_macros_hidden_copy_of_the_table_is_no_rival():
    def change(book):
        copy = book.copy_worksheet(book.active)
        copy.sheet_state = "hidden"
        for ref, value in CELLS.items():
            copy[ref] = value if isinstance(value, str) else f"='{MAIN}'!{ref}*RAND()"

    assert warnings_in(results(bare(change=change))) == []


def test_a_table_that_an_earlier_run_passed_over_gets_a_warning_once_it_is_edited():
    def codes(result):
        return [each["code"] for each in result["findings"] if each["severity"] == "warning"]

    def add_second(book):
        book.copy_worksheet(book.worksheets[0]).title = "Round 2"

    copy = compute(edited(JAMAICA, change=add_second), "--sheet", "Round 2", *FEW_RUNS)["output"]
    assert codes(results(edited(copy, name="saved.xlsx"))) == []
    result = compute(edited(copy, {"H20": 0.2}, name="again.xlsx"), *FEW_RUNS)
    assert (result["sheet"], codes(result)) == ("Round 2", ["chosen_sheet_may_be_old"])
    assert "“Round 2”" in warnings_in(result)[0] and f"“{MAIN}”" in warnings_in(result)[0]
    assert codes(results(result["output"])) == ["chosen_sheet_may_be_old"]
    assert codes(results(result["output"], sheets=("Round 2",))) == []
