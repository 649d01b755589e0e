"""Groups that a team adds to the standard ones, or splits."""

from copy import copy

import pytest

from helpers import (
    FEW_RUNS,
    JAMAICA,
    by_key,
    compute,
    edited,
    load,
    needs_libreoffice,
    recalculated,
    refusal,
    results,
    said,
)

HALF = 1_495_724 / 2


def with_rows(rows, cells=(), name="added.xlsx"):
    """Inserts rows above the medical ones, as the guide says to."""

    def change(book):
        sheet = book.active
        for merged in [merged for merged in sheet.merged_cells.ranges if merged.min_row > 26]:
            sheet.unmerge_cells(str(merged))
        sheet.insert_rows(26, len(rows))
        for row, values in enumerate(rows, 26):
            for column, value in values.items():
                sheet[f"{column}{row}"] = value
                sheet[f"{column}{row}"]._style = copy(sheet[f"{column}22"]._style)

    return edited(JAMAICA, cells, change, name)


PRISONERS = {
    "B": "Prisoners",
    "C": 0.01,
    "H": 0.05,
    "J": 0,
    "K": 2,
    "L": 10,
    "M": 0.2,
    "U": "prisoners",
    "V": "male-male",
}
BROTHEL = {
    "B": "Brothel sex workers",
    "D": 0.005,
    "H": 0.044,
    "J": 0.4,
    "K": 114,
    "L": 2.2,
    "M": 0.9,
    "U": "Clients",
    "V": "heterosexual",
}
STREET = {
    "B17": "Street sex workers",
    "D17": 0.015,
    "U17": "Clients",
    "V17": "Heterosexual",
    "U18": "Street sex workers; Brothel sex workers",
}


def test_an_added_group_by_hand_and_on_every_sheet():
    result = compute(with_rows([PRISONERS], {"C25": 0.04}))
    assert by_key(result)["prisoners"] == pytest.approx(0.01 * HALF * 0.95 * (1 - (1 - 0.05 * (1 - 0.9945**8)) ** 2))
    assert "the defaults are used" in said(result, None, "note")
    spread = by_key(result, "new_infections_bounds")["prisoners"]
    assert spread["low"] < 0.8 * spread["median"] < 0.8 * spread["high"]
    book = load(result["output"], values=True)
    for name in (
        "Output Graphs",
        "Validation",
        "Onward transmission",
        "How sure",
        "Which inputs matter",
        "Scenario results",
        "Runs",
    ):
        assert any("Prisoners" in str(value) for row in book[name].values for value in row), name
    assert book.active["R30"].value == pytest.approx(result["new_infections"])
    assert by_key(compute(result["output"])) == by_key(result)


def test_an_added_group_takes_its_own_ranges():
    cells = {"C25": 0.04, "Input-Ranges!A26": "Prisoners", "Input-Ranges!B5": 0}
    spread = by_key(results(with_rows([PRISONERS], cells)), "new_infections_bounds")["prisoners"]
    assert spread["low"] == pytest.approx(spread["high"])


def test_splitting_a_group_into_like_parts_changes_nothing():
    whole, split = by_key(results(JAMAICA)), by_key(results(with_rows([BROTHEL], STREET)))
    assert split["street_sex_workers"] + split["brothel_sex_workers"] == pytest.approx(whole["sex_workers"])
    assert split["clients"] == pytest.approx(whole["clients"])


def test_sources_weigh_by_their_acts():
    # The brothel part has a quarter of the people and three times the partners, so half the acts.
    result = compute(with_rows([BROTHEL | {"K": 342, "H": 0.132}], STREET))
    assert by_key(result)["clients"] == pytest.approx(by_key(compute(edited(JAMAICA, {"H17": 0.088})))["clients"])
    caused = {row["key"]: row["caused"] for row in result["onward"]}
    assert caused["brothel_sex_workers"] == pytest.approx(3 * caused["street_sex_workers"])
    assert "from 2.2 to about 3.3" in said(result, "L18", "note")


def test_clients_follow_a_split_when_their_own_cell_is_empty():
    result = compute(with_rows([BROTHEL], STREET | {"U18": None}))
    assert by_key(result)["clients"] == pytest.approx(by_key(compute(JAMAICA))["clients"])
    assert "Brothel sex workers" in said(result, "U18", "note")


@pytest.mark.parametrize(
    ("change", "cell", "words"),
    [
        ({"U": None, "V": None}, "U26", "not a standard group"),
        ({"V": None}, "V26", "Route"),
        ({"V": "airborne"}, "V26", "male-male"),
        ({"U": "Guards"}, "U26", "no group in the table"),
        ({"U": "Blood transfusions"}, "U26", "medical"),
        ({"V": "medical"}, "Q26", "probability"),
        ({"B": "MSM", "U": None, "V": None}, "U26", "second row"),
    ],
)
def test_an_added_group_must_be_described(change, cell, words):
    assert words in refusal(with_rows([PRISONERS | change]))[cell]


def test_a_group_typed_below_the_totals_is_not_dropped():
    assert (
        "below the end"
        in refusal(edited(JAMAICA, {f"{column}32": value for column, value in PRISONERS.items()}))["B32"]
    )


def test_the_limit_on_groups():
    rows = [PRISONERS | {"B": f"Prison {n}", "U": f"Prison {n}", "C": 1e-5} for n in range(188)]
    assert len(compute(with_rows(rows[:187]), "--iterations", 50)["groups"]) == 200
    assert "limit of 200" in refusal(with_rows(rows))[None]


@needs_libreoffice
def test_the_formulas_of_added_and_split_groups_are_live():
    rows = [BROTHEL | {"K": 300, "J": 0.2, "N": 120}, PRISONERS]
    result = compute(with_rows(rows, STREET | {"N8": 9000}), *FEW_RUNS)
    (saved,) = recalculated([result["output"]])
    sheet = load(saved, values=True).active
    assert [sheet[f"R{row}"].value for row in range(15, 30)] == pytest.approx(list(by_key(result).values()), rel=1e-9)


@pytest.mark.parametrize("separator", ["; ", ", ", " and ", " + ", "\n"])
def test_a_list_of_sources_is_never_taken_for_one_label(separator):
    row = PRISONERS | {"V": "heterosexual", "U": f"Sex workers{separator}Clients"}
    # The two have the same number of acts, so the mixed row is nearly the mean of the two single ones.
    both, *each = (
        by_key(results(with_rows([row | change])))["prisoners"] for change in ({}, {"U": "Clients"}, {"U": "FSW"})
    )
    assert both == pytest.approx(sum(each) / 2, rel=1e-3)


def test_groups_split_by_age():
    older = {
        "B": "MSM 25+",
        "C": 0.02,
        "H": 0.15,
        "J": 0.09,
        "K": 4,
        "L": 16,
        "M": 0.5,
        "U": "MSM 15-24; MSM 25+",
        "V": "male-male",
    }
    younger = {"B20": "MSM 15-24", "C20": 0.02, "U20": "MSM 15-24, MSM 25+", "V20": "male-male", "Scenarios!B6": "All"}
    assert round(compute(with_rows([older], younger))["new_infections"]) == 2489
    assert "and not to “MSM 25+”" in said(compute(with_rows([older | {"U": "MSM"}], {"C20": 0.02})), "U21")
