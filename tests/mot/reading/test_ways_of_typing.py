"""Sizes and PrEP as teams type them, and rows that are no groups."""

import pytest

from countries import bare, country, expected
from helpers import (
    FEW_RUNS,
    MAIN,
    ROOT,
    as_json,
    by_key,
    compute,
    edited,
    needs_libreoffice,
    recalculated,
    refusal,
    results,
    said,
    saved_values,
    warnings_in,
)

CELLS = country()
HALF = CELLS["C8"] / 2
SEX_WORKERS, MSM = CELLS["D17"] * HALF, CELLS["C20"] * HALF
TOTALS = {"C17": None, "D17": None, "G17": SEX_WORKERS, "C20": None, "G20": f"{MSM:.6f}"}
PEOPLE = {"W17": 0.3 * SEX_WORKERS * (1 - CELLS["H17"]), "W20": 0.2 * MSM * (1 - CELLS["H20"])}
PREP = {"W17": 0.3, "W20": 0.2}


def on_prep(header="Number on PrEP", per=1):
    return {"W14": header} | {ref: (number / per, "General") for ref, number in PEOPLE.items()}


def with_row(cells, row=22):
    """`cells` are by column."""

    def insert(book):
        book[MAIN].insert_rows(row)
        for column, value in cells.items():
            book[MAIN][f"{column}{row}"] = value
            book[MAIN][f"{column}{row}"].number_format = "0.00%" if column in "CDHJM" else "General"

    return insert


def sum_of(rows):
    return {column: sum(CELLS[f"{column}{row}"] for row in rows) for column in "CD"}


def errors_of(path):
    return [each for each in as_json("check", path, status=1)["findings"] if each["severity"] == "error"]


def as_read(result, cell):
    return [(each["field"], each["value"], each["how"]) for each in result["inputs"] if each["cell"] == cell]


def test_a_total_for_a_group_of_one_sex_is_that_sexs_number():
    result = results(bare(TOTALS), iterations=10)
    assert by_key(result) == pytest.approx(expected(CELLS))
    assert not warnings_in(result)
    assert as_read(result, "G17") == [("women", pytest.approx(SEX_WORKERS), "typed")]
    assert as_read(result, "G20") == [("men", pytest.approx(MSM), "typed")]


def test_totals_for_groups_of_both_sexes_are_one_error():
    (error,) = errors_of(bare({"C15": None, "D15": None, "G15": 900, "C22": None, "D22": None, "G22": 5000}))
    assert error["cells"] == ["C15", "C22", "G15", "G22"]


@pytest.mark.parametrize(("header", "words"), [("Sex", "M F Both"), ("Пол", "М Ж оба"), ("Genre", "Hommes Femmes H/F")])
def test_a_column_of_sexes_is_one_error(header, words):
    cells = dict.fromkeys(["C13", "E13", "D14", "E14", "F14"]) | {"C14": header}
    for row in range(15, 28):
        cells |= {f"C{row}": words.split()[row % 3], f"D{row}": None, f"G{row}": 1000}
    (error,) = errors_of(bare(cells))
    assert (error["code"], error["cell"]) == ("sex_column", "C14")


@pytest.mark.parametrize(
    ("header", "per"),
    [("Number on PrEP", 1), ("PrEP users", 1), ("On PrEP", 1), ("Personnes sous PrEP (milliers)", 1000)],
)
def test_prep_as_people_is_a_share_of_those_without_hiv(header, per):
    result = results(bare(on_prep(header, per)), iterations=10)
    assert by_key(result) == pytest.approx(expected(CELLS | PREP))
    assert not warnings_in(result)
    assert as_read(result, "W17") == [("prep", pytest.approx(0.3), "converted")]


@pytest.mark.parametrize("number", [0.3, SEX_WORKERS])
def test_an_impossible_number_on_prep_is_refused(number):
    assert list(refusal(bare({"W14": "Number on PrEP", "W17": (number, "General")}))) == ["W17"]


def test_a_number_on_prep_takes_precedence_over_a_percentage():
    result = results(bare(on_prep() | {"X14": "On PrEP (%)", "X17": "10%"}), iterations=10)
    assert by_key(result) == pytest.approx(expected(CELLS | PREP))
    assert "W17 is used" in said(result, "X17")


@pytest.mark.parametrize(
    ("cells", "severity"),
    [
        ({"B": "All key populations"} | sum_of(range(15, 22)), "note"),
        ({"B": "Populations clés", "K": 20, "L": 9} | sum_of((15, 17, 20)), "note"),
        ({"B": "Subtotal", "K": 20, "L": 9} | sum_of(range(15, 22)), "note"),
        ({"B": "Concentrated epidemic"} | sum_of(range(15, 22)), "warning"),
        ({"B": "All others", "C": 0.123}, "warning"),
        ({"B": "of which under 25", "D": 0.001, "H": 0.1}, "note"),
        ({"B": "в т.ч. до 25 лет", "D": 0.001}, "note"),
        ({"B": "dont jeunes", "D": 0.001, "K": 2, "L": 30}, "warning"),
        ({"B": "- urban", "D": 0.001}, "warning"),
        ({"B": "Young MSM", "C": 0.001}, "warning"),
    ],
)
def test_a_subtotal_or_a_part_is_named_and_not_used(cells, severity):
    result = results(bare(change=with_row(cells)), iterations=10)
    assert by_key(result) == pytest.approx(expected(CELLS))
    assert cells["B"] in said(result, "B22", severity)
    assert len(warnings_in(result)) == (severity == "warning")
    assert {each["how"] for each in result["inputs"] if each["label"] == cells["B"]} <= {"not used"}


@pytest.mark.parametrize(
    "cells",
    [
        {"B": "Prisoners", "C": 0.002, "H": 0.1},
        {"B": "Prisoners", "K": 2, "L": 30} | sum_of((20, 21)),
        {"B": "All prisoners", "C": 0.002, "K": 2, "L": 30},
    ],
)
def test_an_added_group_is_never_taken_for_one(cells):
    assert "not a standard group" in refusal(bare(change=with_row(cells)))["B22"]


def test_medical_injections_for_all_adults_are_no_subtotal():
    result = results(bare({"B26": "Medical injections (all adults)"}), iterations=10)
    assert by_key(result) == pytest.approx(expected(CELLS))


@needs_libreoffice
def test_the_copy_is_live_and_computes_to_the_same():
    template = ROOT / "templates" / "mot_2012.xlsx"
    paths = [
        edited(template, CELLS | TOTALS | on_prep(), name="template.xlsx"),
        bare(TOTALS | on_prep(), with_row({"B": "All key populations", "G": 1e6} | sum_of((15, 16)))),
    ]
    total = sum(expected(CELLS | PREP).values())
    copies = [compute(path, *FEW_RUNS)["output"] for path in paths]
    for copy, live, ref in zip(copies, recalculated(copies), ("R29", "R30"), strict=True):
        assert saved_values(live)[ref] == pytest.approx(total)
        assert saved_values(live)["G17"] == pytest.approx(SEX_WORKERS)
        again = results(live, iterations=10)
        assert again["new_infections"] == results(copy, iterations=10)["new_infections"] == pytest.approx(total)
        assert not warnings_in(again)
