"""However a sheet was laid out, it gives the clean one's result or names the cause."""

import pytest

from countries import HEADERS, bare, country, expected
from helpers import FEW_RUNS, JAMAICA, MANUAL_2005, by_key, compute, edited, mirror, refusal, results, said, warnings_in

CELLS = country()
EXPECTED = pytest.approx(expected(CELLS), rel=1e-9)


def reverse_rows(sheet):
    for row in range(15, 21):
        for origin, target in ((row, 50), (42 - row, row), (50, 42 - row)):
            sheet.move_range(f"A{origin}:V{origin}", rows=target - origin)


def foreign(sheet):
    for row in range(15, 29):
        sheet.cell(row, 2, f"ჯგუფი {row}")


def shout(sheet):
    for ref, text in HEADERS.items():
        sheet[ref] = f"  {text.upper().replace(' ', '  ')}\u00a0"


def titled(sheet):
    sheet.insert_rows(1, 4)
    sheet["B1"], sheet["B2"] = "MSM and sex workers study, 2011", 2011


def erase(sheet, keep=""):
    for ref in HEADERS:
        if not (keep == "labels" and ref[0] == "B" and int(ref[1:]) > 14) and not (
            keep == "headers" and int(ref[1:]) < 15
        ):
            sheet[ref] = None


LAYOUTS = {
    "title rows": titled,
    "blank rows": lambda sheet: [sheet.insert_rows(row, 2) for row in (28, 20, 15, 8)],
    "inserted columns": lambda sheet: [sheet.insert_cols(col) for col in (19, 11, 8, 1)],
    "deleted columns": lambda sheet: sheet.delete_cols(18, 3),
    "deleted spacer rows": lambda sheet: sheet.delete_rows(9, 4),
    "rows reversed": reverse_rows,
    "columns reversed": mirror,
    "columns reversed under their headings": lambda sheet: (
        [(sheet.move_range(f"{chr(65 + col)}14:{chr(65 + col)}30", cols=39 - 2 * col)) for col in range(20)]
        and sheet.move_range("U14:AN30", cols=-20)
    ),
    "columns reversed, with merged headings": lambda sheet: (
        [sheet.merge_cells(cells) for cells in ("C13:D13", "E13:F13", "P13:Q13", "E6:F6", "G6:J6", "O6:Q6")],
        mirror(sheet),
    ),
    "unknown script and a blank row": lambda sheet: (foreign(sheet), sheet.insert_rows(26)),
    "capitals and spaces": shout,
    "renamed": lambda sheet: setattr(sheet, "title", "Feuil1"),
    "other dash": lambda sheet: setattr(sheet, "title", "ALL ADULTS–INCIDENCE "),
    "no words at all": erase,
    "no words, renamed": lambda sheet: (erase(sheet), setattr(sheet, "title", "Sheet1")),
    "labels only": lambda sheet: erase(sheet, "labels"),
    "labels only, moved": lambda sheet: (erase(sheet, "labels"), sheet.insert_rows(1, 3), sheet.insert_cols(1)),
    "headers only": lambda sheet: erase(sheet, "headers"),
    "a notes column": lambda sheet: (
        sheet.insert_cols(9),
        sheet.cell(14, 9, "Source of HIV prevalence"),
        sheet.cell(17, 9, 2011),
    ),
    "a section heading": lambda sheet: (sheet.insert_rows(26), sheet.cell(26, 2, "Health care")),
    "a subtotal": lambda sheet: (sheet.insert_rows(22), sheet.cell(22, 2, "Subtotal"), sheet.cell(22, 3, 0.09)),
    "unknown script": foreign,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    result = compute(bare(change=lambda book: LAYOUTS[layout](book.active)), *FEW_RUNS)
    assert (result["edition"], by_key(result)) == ("2012", EXPECTED)
    assert by_key(compute(result["output"], *FEW_RUNS)) == EXPECTED


@pytest.mark.parametrize("layout", ["title rows", "blank rows", "inserted columns", "renamed"])
def test_layouts_of_the_2005_edition(layout):
    result = compute(edited(MANUAL_2005, change=lambda book: LAYOUTS[layout](book.active)))
    assert (result["edition"], by_key(result)) == ("2005", pytest.approx(by_key(results(MANUAL_2005))))


def test_a_2005_sheet_with_no_words():
    def change(book):
        for cell in (cell for row in book.active for cell in row if isinstance(cell.value, str)):
            cell.value = None
        for name in book.sheetnames[1:]:
            del book[name]

    assert by_key(compute(edited(MANUAL_2005, change=change))) == pytest.approx(by_key(results(MANUAL_2005)))


def test_deleted_rows():
    result = compute(bare(change=lambda book: book.active.delete_rows(15, 2)))
    assert by_key(result) == pytest.approx({key: value for key, value in expected(CELLS).items() if "idu" not in key})
    assert "no such row" in refusal(bare(change=lambda book: book.active.delete_rows(17)))["B17"]


def test_moving_rows_leaves_the_draws_alone():
    moved = compute(bare(change=lambda book: reverse_rows(book.active)))
    assert moved["uncertainty"]["total"] == pytest.approx(compute(bare())["uncertainty"]["total"])


def test_a_renamed_ranges_sheet_is_found_by_its_content():
    def rename(book):
        book["Input-Ranges"].title = "Plages"
        book["Plages"].insert_rows(1, 2)

    assert compute(edited(JAMAICA, {"Input-Ranges!B3": 321}, rename))["uncertainty"]["kept"] == 321


def test_a_missing_or_doubled_column_is_an_error():
    assert "Prevalence of STI" in refusal(bare(change=lambda book: book.active.delete_cols(10)))[None]
    assert "H and W" in refusal(bare({"W14": "HIV prevalence", "W17": 0.3}))["W14"]


def test_what_is_not_read_is_named():
    result = compute(bare({"C9": 5e6, "D9": 0.05, "W14": "Frequency", "W17": 3}))
    assert by_key(result) == EXPECTED
    assert "row 8 are used" in said(result, "C9") and "not read" in said(result, "W14", "note")


@pytest.mark.parametrize(
    "cells", [{"B2": "% of male and female population"}, {"Q2": "Number of men"}, {"A20": "Simulation 2008"}]
)
def test_slight_evidence_does_not_change_the_edition(cells):
    result = compute(edited(MANUAL_2005, cells, lambda book: setattr(book.active, "title", "Incidence")))
    assert (result["edition"], round(by_key(result)["clients"])) == ("2005", 16_132)


def test_a_header_that_names_a_group_is_not_taken_for_the_label_column():
    result = compute(edited(JAMAICA, {f"B{row}": None for row in range(2, 31)}))
    assert round(result["new_infections"]) == 2489 and "manual's order" in said(result, "B15")


def swap(sheet, one, other):
    for origin, target in ((one, 50), (other, one), (50, other)):
        sheet.move_range(f"A{origin}:V{origin}", rows=target - origin)


@pytest.mark.parametrize(
    "change",
    [
        *(lambda sheet, row=row: sheet.delete_rows(row) for row in (15, 21, 25, 27)),
        lambda sheet: (
            sheet.insert_rows(20),
            [sheet.cell(20, col, cell.value) for col, cell in enumerate(sheet[21], 1)],
        ),
        lambda sheet: swap(sheet, 17, 20),
    ],
)
@pytest.mark.parametrize("total", ["Total", "ჯამი"])
def test_unknown_labels_out_of_the_standard_order_are_never_shifted(change, total):
    def edit(book):
        foreign(book.active)
        book.active["B28"], book.active["C28"], book.active["D28"], book.active["H28"] = total, 1, 1, 0.05
        change(book.active)

    assert "do not fit the standard order" in refusal(bare(change=edit))["B15"]


def test_every_sheet_of_the_template_may_be_reversed():
    def change(book):
        for name in ("Input-Ranges", "Validation", "Scenarios"):
            mirror(book[name])

    clean, result = (
        results(edited(JAMAICA, {"Input-Ranges!B3": 321, "Input-Ranges!B5": 0.3}, each)) for each in (None, change)
    )
    assert all(result[key] == clean[key] for key in ("groups", "uncertainty", "scenarios", "validation"))
    assert warnings_in(result) == []


def test_a_second_table_below_is_named_and_not_computed():
    second = {f"{ref[0]}{int(ref[1:]) + 27}": value for ref, value in (HEADERS | country(1)).items()}
    result = results(bare(second))
    assert by_key(result) == EXPECTED and "second table" in said(result, "B42")


NATIONAL_CELLS = [ref for ref in (HEADERS | CELLS) if int(ref[1:]) < 9]
NAMES = {
    "C8": "Adults",
    "G8": "Male to female",
    "I8": "Transmission, male to male",
    "K8": "STI cofactor",
    "L8": "VMMC coverage",
    "N8": "Number on ART",
}


@pytest.mark.parametrize("top", [2, 33])
def test_national_figures_beside_their_names(top):
    listed = {
        cell: value
        for row, (ref, name) in enumerate(NAMES.items(), top)
        for cell, value in ((f"A{row}", name), (f"B{row}", CELLS[ref]))
    }
    result = results(bare(dict.fromkeys(NATIONAL_CELLS) | listed))
    assert by_key(result) == EXPECTED


def test_national_figures_in_a_row_below_the_table():
    assert by_key(results(bare(change=lambda book: book.active.move_range("A6:Q8", rows=28)))) == EXPECTED


def test_a_national_figure_apart_from_the_rest():
    no_art = {ref: None for ref in CELLS if ref[0] == "N"}
    wanted = pytest.approx(by_key(results(bare(no_art | {"N8": CELLS["N8"]}))))
    assert by_key(results(bare(no_art | {"N28": CELLS["N8"]}))) == wanted
    assert by_key(results(bare(no_art | {"B33": "Adults on ART", "C33": CELLS["N8"]}))) == wanted
    assert "since L8 is read" in said(results(bare({"B33": "% circumcised", "C33": 0.01})), "C33")
    elsewhere = results(
        bare({"L8": None}, lambda book: book.create_sheet("Assumptions").append(["% men circumcised", 0.3]))
    )
    assert "not read from “Assumptions”" in said(elsewhere, "B1")


def test_an_unknown_header_beyond_a_sheet_of_ones_own_is_not_placed_by_position():
    own = dict.fromkeys(NATIONAL_CELLS) | {
        "B7": "Adults",
        "C7": "HIV prevalence",
        "D7": "% circumcised",
        "E7": "2nd 90",
    }
    result = results(bare(own | {"B8": CELLS["C8"], "C8": CELLS["D8"], "D8": CELLS["L8"], "E8": 0.4, "I8": None}))
    assert by_key(result)["clients"] == pytest.approx(expected(CELLS | {"K8": 4})["clients"])
    assert "not read" in said(result, "E7")
