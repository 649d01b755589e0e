from datetime import datetime

import pytest

from countries import country, expected
from helpers import JAMAICA, ROOT, compute, edited, load, refusal, results, warnings_in

BLANK = ROOT / "templates" / "mot_2012.xlsx"


def ends(result):
    return [each["value"] for each in result["inputs"] if (each["field"] or "").endswith(("_low", "_high"))]


@pytest.mark.parametrize(
    ("ref", "text", "main", "wanted"),
    [
        *(
            ("C15", text, {}, [0.031, 0.06])
            for text in ("3.1% to 6.0%", "3,1 - 6,0 %", "(3.1–6.0)", "0.031 to 0.06", "от 3,1 до 6 %")
        ),
        *(("E15", text, {}, [80, 150]) for text in ("80–150", "de 80 à 150", "entre 80 y 150")),
        ("B15", "1% to 3%", {}, [7478.62, 22435.86]),
        ("B15", "10,000 to 20,000", {}, [10_000, 20_000]),
        ("E15", "5 to 10", {"K14": "Partners per month", "K17": 9.5, "E8": None, "F8": None}, [60, 120]),
        ("G15", "5% to 20%", {"M14": "% of acts unprotected", "M17": 0.1}, [0.8, 0.95]),
        ("I15", "0 to 10%", {}, [0, 0.1]),
        ("H15", "20% to 60%", {"N17": 300}, [0.2, 0.6]),
        ("F5", "0.003 to 0.01", {}, [0.003, 0.01]),
        ("B6", "2 to 6", {}, [2, 6]),
        ("F9", "70% to 99%", {}, [0.7, 0.99]),
    ],
)
def test_ends_are_in_the_unit_of_the_input(ref, text, main, wanted):
    result = results(edited(JAMAICA, {f"Input-Ranges!{ref}": text} | main), iterations=200, ignore_range=True)
    assert ends(result) == pytest.approx(wanted)
    assert main or not warnings_in(result)


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("5% to 6%", "4.4%"),
        ("6% to 3%", "lowest"),
        ("wide", "two ends"),
        ((datetime(2026, 3, 6), "d-mmm"), "“to”"),
        (46087, "date"),
    ],
)
def test_bad_ends_are_errors(value, words):
    assert words in refusal(edited(JAMAICA, {"Input-Ranges!C15": value}))["C15"]


@pytest.mark.parametrize(
    ("ref", "text", "low", "high"),
    [
        # The 2.5th and 97.5th percentiles of draws that are even on each side of the typed value.
        ("I18", "10% to 50%", {"W20": 0.485}, {"W20": 0.105}),
        ("F8", "50% to 90%", {"S8": 0.89}, {"S8": 0.51}),
        ("F5", "0.002 to 0.022", {"I8": 0.00245}, {"I8": 0.02145}),
        ("F6", "50%", {"J8": 0.00525}, {"J8": 0.01475}),
        ("H18", "1000 to 9000", {"N20": 8750}, {"N20": 1150}),
        ("F9", "48% to 96%", {}, {"O8": 0.96 * 0.525, "P8": 0.9 * 0.525, "Q8": 0.8 * 0.525}),
    ],
)
def test_the_optional_ranges_are_drawn_evenly(ref, text, low, high):
    cells = country() | {"W20": 0.2, "N20": 4000, "N8": None}
    fixed = {
        f"Input-Ranges!{col}{row}": None for col in "BCDEF" for row in (5, 6, *range(13, 26)) if col == "B" or row > 6
    }
    result = results(edited(BLANK, cells | fixed | {f"Input-Ranges!{ref}": text}), iterations=20_000)
    lowest, highest = (sum(expected(cells | end).values()) for end in (low, high))
    total = result["uncertainty"]["total"]
    assert [total["low"], total["high"]] == pytest.approx([lowest, highest], abs=0.01 * (highest - lowest))


@pytest.mark.parametrize(
    "label", ["Reduction with ART", "Effect of ART", "Réduction avec le TAR", "Efecto del TAR", "Снижение при АРТ"]
)
def test_a_range_on_the_effect_of_art_is_read_beside_its_label_and_needs_format_3(label):
    cells = {"Input-Ranges!D9": None, "Input-Ranges!H3": label, "Input-Ranges!I3": "70% to 99%", "N8": 10_000}
    result = compute(edited(JAMAICA, cells), "--iterations", 20)
    assert ends(result) == pytest.approx([0.7, 0.99])
    assert ("format", "3") in [row[:2] for row in load(result["output"])["mot-excel record"].values]
