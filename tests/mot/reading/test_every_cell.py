"""Each filled cell is read, calculated or named, and the table of inputs says which."""

from pathlib import Path

import pytest
from openpyxl.comments import Comment

from countries import ROWS, bare, country, expected, team_workbook
from helpers import (
    FEW_RUNS,
    JAMAICA,
    MAIN,
    MANUAL_2005,
    by_key,
    compute,
    edited,
    load,
    needs_libreoffice,
    recalculated,
    refusal,
    results,
    said,
    saved_values,
    warnings_in,
)

CELLS = country()
EXPECTED = pytest.approx(expected(CELLS), rel=1e-9)


def merged(cells, *ranges):
    return bare(cells, lambda book: [book.active.merge_cells(each) for each in ranges])


def as_read(result):
    return {each["cell"]: each for each in result["inputs"] if each["sheet"] == MAIN}


def test_an_input_merged_over_groups_or_sexes_stands_for_each():
    result = results(merged({}, "M22:M24", "C26:D26"))
    assert by_key(result) == pytest.approx(expected(CELLS | {"M23": CELLS["M22"], "M24": CELLS["M22"]}))
    assert "each of" in said(result, "M22", "note") and "both men and women" in said(result, "C26", "note")


ONE_NUMBER = {"C22": None, "D22": None, "E22": (CELLS["C22"] + CELLS["D22"]) * CELLS["C8"] / 2}


def test_one_number_for_both_sexes_is_divided_with_a_warning():
    result, half = results(merged(ONE_NUMBER, "E22:F22")), (CELLS["C22"] + CELLS["D22"]) / 2
    assert by_key(result) == pytest.approx(expected(CELLS | {"C22": half, "D22": half}))
    assert "half men and half women" in said(result, "E22")


def test_merges_that_cannot_be_read():
    assert "give each its own" in refusal(merged({}, "C22:C23"))["C22"]
    assert "“Number on ART” as empty" in said(results(merged({}, "M17:N17")), "M17")


@needs_libreoffice
def test_the_live_formulas_read_merged_cells():
    result = compute(merged(ONE_NUMBER, "E22:F22", "M22:M24", "C26:D26"), *FEW_RUNS)
    (path,) = recalculated([result["output"]])
    sheet = saved_values(path)
    assert [sheet[f"R{row}"] for row in ROWS.values()] == pytest.approx(list(by_key(result).values()), rel=1e-9)


def test_a_blank_row_for_a_standard_group_is_named():
    result = results(bare({f"{column}27": None for column in "CDHKLM"}))
    assert "“Blood transfusions” has no size, so it is left out" in said(result, "C27", "note")


@pytest.mark.parametrize(
    ("ref", "words"),
    [
        ("L8", "default was taken: nobody"),
        ("K8", "default was taken: 4"),
        ("N17", "national number"),
        ("Input-Ranges!B15", "does not vary"),
        ("E8", "no such end"),
    ],
)
@pytest.mark.parametrize("text", ["n/a", "н/д"])
def test_no_value_in_an_optional_cell_gets_a_warning(ref, words, text):
    message = said(results(edited(JAMAICA, {ref: text})), ref.rpartition("!")[2])
    assert f"“{text}”" in message and words in message


def test_sizes_under_the_wrong_sex():
    men = {f"E{row}": (CELLS[f"C{row}"] + CELLS[f"D{row}"]) * CELLS["C8"] / 2 for row in ROWS.values()}
    result = results(bare(men | {f"{column}{row}": None for row in ROWS.values() for column in "CD"}))
    assert "no women" in said(result, "D28") and "takes this group to be women" in said(result, "E17")
    assert "to be men" in said(results(edited(JAMAICA, {"D20": 0.001})), "D20")


def test_an_old_row_above_the_new_one_may_be_deleted():
    def change(book):
        book.active.insert_rows(17)
        for cell in book.active[18]:
            book.active.cell(17, cell.column, cell.value)

    assert "delete that row" in " ".join(refusal(bare(change=change)).values())


def test_every_filled_cell_of_the_tables_is_in_the_table_of_inputs():
    strays = {"K25": 3, "J27": 0.2, "X20": 17, "W14": "PEP", "W17": "some", "T8": 5}
    result = results(bare(strays))
    found = as_read(result)
    assert (CELLS.keys() | strays.keys()) - found.keys() == {"B8", "W14"}
    assert {found[ref]["how"] for ref in strays if ref != "W14"} == {"not used"}
    notes = " ".join(finding["message"] for finding in result["findings"])
    assert all(ref in notes for ref in ("K25", "J27", "X20", "W17", "T8"))


def test_how_each_input_was_had():
    cells = {"H17": "25,5 %", "K8": None, "C7": "Adults (thousands)", "C8": 1000, "K20": "=2*2", "L8": (40, "General")}
    found = as_read(results(bare(cells | {ref: 0 for ref in CELLS if ref[0] == "N"}), free_prevalence=True))
    assert {
        ref: (found[ref]["typed"], found[ref]["value"], found[ref]["how"])
        for ref in ("H17", "K8", "C8", "K20", "L8", "H8", "G20")
    } == {
        "H17": ("25,5 %", 0.255, "typed"),
        "K8": (None, 4, "default"),
        "C8": ("1000", 1e6, "converted"),
        "K20": ("=2*2", 4, "typed"),
        "L8": ("40", 0.4, "converted"),
        "H8": (None, pytest.approx(0.0011 * (1 - 0.6 * 0.4)), "derived"),
        "G20": (None, pytest.approx(CELLS["C20"] * 500_000), "derived"),
    }


def test_comments_and_source_columns_come_along_to_the_sheet_and_the_report():
    def change(book):
        book.active["C8"].comment = Comment("Census\nof 2011", "")

    sources = {"U14": "Source", "U17": "=IBBS <2010>", "V14": "Source of HIV prevalence", "V17": "Sentinel sites"}
    path = edited(
        team_workbook(CELLS | sources, extras=False),
        change=lambda book: (change(book), setattr(book.active["U17"], "data_type", "s")),
    )
    result = compute(path, "--report", *FEW_RUNS)
    found = as_read(result)
    assert [found[ref]["source"] for ref in ("C8", "K17", "H17", "H18")] == [
        "Census of 2011",
        "=IBBS <2010>",
        "=IBBS <2010>; Sentinel sites",
        "",
    ]
    row = next(row for row in load(result["output"])["Inputs as read"] if row[2].value == "H17")
    assert (row[4].value, row[4].number_format, row[6].value, row[6].data_type) == (
        CELLS["H17"],
        "0.00%",
        found["H17"]["source"],
        "s",
    )
    assert "=IBBS &lt;2010&gt;; Sentinel sites" in Path(result["report"]).read_text("utf-8")


@pytest.mark.parametrize("path", [JAMAICA, MANUAL_2005])
def test_the_samples_have_no_warning(path):
    assert warnings_in(results(path)) == []
