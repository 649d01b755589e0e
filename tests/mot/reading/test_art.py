"""ART as numbers or as coverage."""

import pytest

from countries import ROWS, bare, country, expected, team_workbook
from helpers import (
    FEW_RUNS,
    JAMAICA,
    by_key,
    compute,
    edited,
    needs_libreoffice,
    recalculated,
    results,
    said,
    saved_values,
    warnings_in,
)

CELLS = country()
EXPECTED = pytest.approx(expected(CELLS), rel=1e-9)
LIVING = {row: (CELLS[f"C{row}"] + CELLS[f"D{row}"]) * CELLS["C8"] / 2 * CELLS[f"H{row}"] for row in range(15, 26)}
NO_NUMBERS = {f"N{row}": None for row in LIVING}


def coverage(column, shown=lambda share: (share, "0%"), rows=LIVING):
    return {f"{column}{row}": shown(CELLS[f"N{row}"] / LIVING[row]) for row in rows}


BY_GROUP = {
    "under its own header": {"N14": "% on ART", **coverage("N")},
    "in points": {"N14": "Couverture TAR", **coverage("N", lambda share: 100 * share)},
    "as its opposite": {"N14": "% of PLHIV not on ART", **coverage("N", lambda share: (1 - share, "0%"))},
    "under the header of numbers": coverage("N"),
    "typed over our column": {"O14": "ART coverage", **NO_NUMBERS, **coverage("O")},
    "for some groups": {"O14": "ART coverage", "N17": None, "N22": None, "N24": None, **coverage("O", rows=(17, 22))},
    "beside numbers that agree": {"W14": "Cobertura de TAR (%)", **coverage("W")},
    "beside our column": {"N14": "ART coverage", "O14": "ART coverage", **coverage("N")},
}
NATIONAL = {
    "in points": {"N7": "ART coverage (%)", "N8": 35},
    "with a sign": {"N8": "35 %"},
    "in a column of its own": {"N8": None, "R7": "% on ART", "R8": (0.35, "0%")},
}


@pytest.mark.parametrize("way", BY_GROUP)
def test_coverage_by_group(way):
    first = compute(bare(BY_GROUP[way]), *FEW_RUNS)
    assert (by_key(first), warnings_in(first)) == (EXPECTED, [])
    assert by_key(results(first["output"])) == EXPECTED


@pytest.mark.parametrize("way", NATIONAL)
def test_national_coverage(way):
    result = results(bare(NO_NUMBERS | NATIONAL[way]))
    assert by_key(result) == pytest.approx(
        expected(CELLS | {f"N{row}": 0.35 * living for row, living in LIVING.items()})
    )
    assert warnings_in(result) == []


def test_a_number_stands_before_a_coverage_that_differs():
    result = results(bare({"W14": "% on ART", "W17": (0.99, "0%")}))
    assert by_key(result) == EXPECTED and "W17 is ignored" in said(result, "W17")


def test_numbers_that_look_like_coverage_get_a_warning():
    assert "% sign" in said(results(bare(NO_NUMBERS | {"N8": 35})), "N8")
    assert "% sign" in " ".join(
        warnings_in(results(bare({"N8": None, **coverage("N", lambda share: round(100 * share))})))
    )


def test_coverage_stays_when_a_scenario_changes_prevalence():
    rows = {"Scenarios!A10": "x", "Scenarios!B10": "MSM", "Scenarios!C10": "HIV prevalence", "Scenarios!D10": "30%"}
    typed = {"O20": 0.5, "N8": None}
    assert by_key(results(edited(JAMAICA, typed | rows))["scenarios"][-1]) == pytest.approx(
        by_key(results(edited(JAMAICA, typed | {"H20": 0.3}), free_prevalence=True))
    )


@needs_libreoffice
def test_the_live_formulas_read_coverage():
    variants = [*BY_GROUP.values(), *(NO_NUMBERS | cells for cells in NATIONAL.values()), {"N22": None, "N8": "45%"}]
    computed = [
        compute(edited(team_workbook(extras=False), cells, name=f"{n}.xlsx"), "--iterations", 10)
        for n, cells in enumerate(variants)
    ]
    for result, path in zip(computed, recalculated([each["output"] for each in computed]), strict=True):
        sheet = saved_values(path)
        assert [sheet[f"R{row}"] for row in ROWS.values()] == pytest.approx(list(by_key(result).values()), rel=1e-9), (
            path
        )
