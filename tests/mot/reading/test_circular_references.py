"""A team types a calculated cell, and derives an input from it."""

import pytest

from countries import country, expected, team_workbook
from helpers import (
    FEW_RUNS,
    MAIN,
    by_key,
    compute,
    edited,
    load,
    needs_libreoffice,
    patched,
    recalculated,
    results,
    said,
    saved_values,
)

CELLS = country()
ADULTS = CELLS["C8"]
SIZE = CELLS["D17"] * ADULTS / 2
LIVING = CELLS["C20"] * ADULTS / 2 * CELLS["H20"]
FAR = {"Sources!B1": f"='{MAIN}'!G17", "Sources!B2": "=B1*2", "D17": "=Twice/C8"}
# The typed cell, and the cells that change.
KINDS = {
    "size": ("G17", {"G17": SIZE, "D17": "=G17/(C8/2)"}),
    "far": ("G17", {"G17": SIZE, **FAR}),
    "indirect": ("G17", {"G17": SIZE, "D17": '=INDIRECT("G17")/(C8/2)'}),
    "living": ("I20", {"I20": LIVING, "H20": "=I20/(C20*C8/2)"}),
    "total": ("G28", {"G28": ADULTS, "C8": "=G28"}),
    "not_leading_back": ("G17", {"G17": SIZE * 2, "D17": "=G17/C8"}),
}


def workbook(kind):
    def name(book):
        book.defined_names["Twice"] = type(book.defined_names["TotalInfections"])("Twice", attr_text="Sources!$B$2")

    return edited(team_workbook(), KINDS[kind][1], name, f"{kind}.xlsx")


@pytest.mark.parametrize("kind", KINDS)
def test_the_typed_cell_stays_and_is_listed_as_typed(kind):
    (ref, cells), result = KINDS[kind], compute(workbook(kind), *FEW_RUNS)
    assert by_key(result) == pytest.approx(expected(CELLS))
    assert load(result["output"])[MAIN][ref].value == pytest.approx(cells[ref])
    assert [each["how"] for each in result["inputs"] if (each["sheet"], each["cell"]) == (MAIN, ref)] == ["typed"]
    assert bool(said(result, ref)) == (kind == "not_leading_back")
    assert by_key(results(result["output"])) == pytest.approx(expected(CELLS))


def test_a_circle_through_a_formula_of_ours_is_opened():
    first = compute(team_workbook(CELLS | {"D17": (f"=0*1+{CELLS['D17']}", CELLS["D17"])}), *FEW_RUNS)["output"]
    result = compute(patched(first, "xl/worksheets/sheet1.xml", b"<f>0*1+", b"<f>0*G17+"), *FEW_RUNS)
    assert "circle" in said(result, "G17")
    assert load(result["output"])[MAIN]["G17"].value == pytest.approx(SIZE)


@needs_libreoffice
def test_the_copies_recalculate_to_the_results():
    copies = [compute(workbook(kind), *FEW_RUNS)["output"] for kind in KINDS]
    totals = [saved_values(path)["R29"] for path in recalculated(copies)]
    assert totals == pytest.approx([sum(expected(CELLS).values())] * len(KINDS))
