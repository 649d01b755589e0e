"""Inputs that are typed as a report gives them."""

import pytest

from helpers import (
    FEW_RUNS,
    JAMAICA,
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

PLAIN = {"C8": 1_500_000, "H17": 0.045, "H20": 0.31, "L22": 30, "K17": 120, "M17": 0.9, "N17": 300}
AS_TEXT = {
    "C8": "1.5 million",
    "H17": "4.5% (3.1-6.0)",
    "H20": "31% (IBBS 2011)",
    "L22": "~30",
    "K17": "۱۲۰",
    "M17": "90 per cent (85-95)",
    "N17": "0.3k",
}


def read(cells):
    return results(edited(JAMAICA, cells), iterations=10, ignore_range=True)


def coded(result, code):
    return [finding for finding in result["findings"] if finding["code"] == code]


def test_they_give_what_plain_numbers_give():
    plain, typed = read(PLAIN), read(AS_TEXT)
    assert typed["new_infections"] == pytest.approx(plain["new_infections"])
    assert warnings_in(typed) == warnings_in(plain)
    assert [finding["cells"] for finding in coded(typed, "interval_not_used")] == [["H17", "M17"]]
    assert next(each["source"] for each in typed["inputs"] if each["cell"] == "H20").startswith("IBBS 2011")


@needs_libreoffice
def test_the_formulas_of_the_copy_read_them_alike():
    result = compute(edited(JAMAICA, AS_TEXT), *FEW_RUNS, "--ignore-range")
    ours = saved_values(result["output"])
    again = saved_values(recalculated([result["output"]])[0])
    assert again == {ref: pytest.approx(value) if isinstance(value, float) else value for ref, value in ours.items()}


@pytest.mark.parametrize(
    ("cells", "ref", "reason"),
    [
        ({"K17": "5 (per month)"}, "K17", "“per month” gives a unit"),
        ({"K17": "5 m"}, "K17", "not a single number"),
        ({"C8": "1.495 million"}, "C8", "could mean"),
        ({"N14": "Number on ART (thousands)", "N17": "0.3k"}, "N17", "only once"),
        ({"E8": "2500 (2000-3000)"}, "E8", "not a single number"),
    ],
)
def test_what_is_ambiguous_is_refused(cells, ref, reason):
    assert reason in refusal(edited(JAMAICA, cells))[ref]


def test_words_that_may_matter_are_quoted():
    assert "“urban” changes" in said(read({"H17": "4.4% (urban)"}), "H17")


def test_a_value_with_its_interval_is_a_range():
    result = read({"Input-Ranges!C15": "4.4% (3.1-6)"})
    ends = [each["value"] for each in result["inputs"] if (each["field"] or "").endswith(("_low", "_high"))]
    assert ends == pytest.approx([0.031, 0.06])


PREP = {"W17": (0.5, "General"), "W20": (1, "General")}


def test_a_plain_1_among_percent_signs_has_both_readings_named():
    (finding,) = coded(read(PREP), "percentage_unit_assumed")
    assert (finding["severity"], finding["cells"]) == ("warning", ["W17", "W20"])
    assert "as 50%" in finding["message"] and "mean 0.5%" in finding["message"]


def test_plain_fractions_raise_no_alarm():
    sheet = load(JAMAICA).worksheets[0]
    fractions = {cell.coordinate: (cell.value, "General") for row in sheet["H15:M27"] for cell in row}
    for cells in (fractions | PREP, {"W17": (0.05, "General")}):
        assert {finding["severity"] for finding in coded(read(cells), "percentage_unit_assumed")} == {"note"}
