"""Infections averted by a change of inputs."""

from dataclasses import replace

import pytest

from countries import country, expected, team_workbook
from helpers import JAMAICA, by_key, compute, edited, results, said
from model_inputs import MSM
from mot_excel.mot.analyses.scenarios import shifted
from mot_excel.mot.model.incidence import Draws
from mot_excel.mot.model.inputs import Inputs

CELLS = country()


def with_scenario(*rows, cells=CELLS):
    """On the sheet that the first copy gained."""
    copy = compute(team_workbook(cells, extras=False), "--iterations", 10)["output"]
    return edited(
        copy,
        {
            f"Scenarios!{column}{row}": value
            for row, values in enumerate(rows, 6)
            for column, value in zip("ABCDE", values, strict=False)
        },
    )


def scenario(*rows, cells=CELLS):
    return results(with_scenario(*rows, cells=cells))["scenarios"]


def living(row):
    return (CELLS[f"C{row}"] + CELLS[f"D{row}"]) * CELLS["C8"] / 2 * CELLS[f"H{row}"]


def test_todays_values_avert_nothing_in_any_draw():
    rows = [
        ("a", "MSM", "Condom use", CELLS["M20"]),
        ("b", "All", "Circumcision", CELLS["L8"]),
        ("c", "Clients", "Acts per partner", None, 1),
        ("d", "Low-risk heterosexual", "HIV prevalence", CELLS["H24"]),
        ("e", "FSW", "Number on ART", CELLS["N17"]),
        ("f", "All", "ART coverage", None, 1),
        ("g", "All", "Number on ART", CELLS["N8"]),
        ("h", "All", "Size", None, 1),
    ]
    for outcome in scenario(*rows, cells=CELLS | {"Q22": 0.002}):
        assert [
            value
            for each in (outcome, *outcome["groups"])
            for value in (each["averted"], *each["averted_bounds"].values())
        ] == [0] * 56


@pytest.mark.parametrize(
    ("rows", "changed"),
    [
        (
            [("x", "MSM; Clients", "Condom use", "90%"), (None, "IDU", "Safe needles", 95)],
            {"M20": 0.9, "M18": 0.9, "M15": 0.95, "M17": 1 - (1 - CELLS["M17"]) * 0.1 / (1 - CELLS["M18"])},
        ),
        ([("x", "All", "Screening", None, 5)], {"M27": 1}),
        ([("x", None, "Circumcision", (0.95, "0%"))], {"L8": 0.95}),
        (
            [("x", "All", "STI prevalence", None, 0.5)],
            {ref: value / 2 for ref, value in CELLS.items() if ref[0] == "J" and ref != "J8"},
        ),
        ([("x", "Sex workers", "ART coverage", "80%")], {"N17": 0.8 * living(17)}),
        (
            [("x", "All", "Number on ART", None, 1.5)],
            {ref: value * 1.5 for ref, value in CELLS.items() if ref[0] == "N"},
        ),
        (
            [("x", "MSM", "Size", None, 2), ("X ", "All", "STI cofactor", 2)],
            {"C20": 2 * CELLS["C20"], "N20": 2 * CELLS["N20"], "N8": CELLS["N8"] + CELLS["N20"], "K8": 2},
        ),
    ],
)
def test_a_scenario_equals_the_edited_workbook(rows, changed):
    (outcome,) = scenario(*rows)
    assert by_key(outcome) == pytest.approx(expected(CELLS | changed))
    assert outcome["averted"] == pytest.approx(sum(expected(CELLS).values()) - sum(expected(CELLS | changed).values()))


def test_typed_probabilities_are_scaled_by_art_and_circumcision():
    typed = CELLS | {"Q18": 0.002, "H8": 0.0009}
    art, circumcision = scenario(
        ("a", "Sex workers", "ART coverage", "100%"), ("b", "All", "Circumcision", "100%"), cells=typed
    )
    factors = 0.04 / (1 - 0.96 * CELLS["N17"] / living(17)), 0.4 / (1 - 0.6 * CELLS["L8"])
    for outcome, factor in zip((art, circumcision), factors, strict=True):
        assert by_key(outcome)["clients"] == pytest.approx(expected(CELLS | {"Q18": 0.002 * factor})["clients"])


def test_the_range_and_restrictions_never_cancel_a_change():
    total = sum(expected(CELLS).values())
    everything, clients = scenario(
        ("a", "All", "Acts protected", "100%"),
        ("b", "Clients", "Acts per partner", 0),
        cells=CELLS | {"E8": 0.95 * total, "F8": 1.05 * total},
    )
    assert 0.95 * total <= everything["averted_bounds"]["low"] < everything["averted_bounds"]["high"] <= 1.05 * total
    assert by_key(clients, "averted_bounds")["clients"]["low"] > 0.4 * expected(CELLS)["clients"]


def test_a_draw_keeps_its_relative_deviation():
    before, after = (
        Inputs((replace(MSM, protected=protected, partners=partners),), 1000)
        for protected, partners in ((0.5, 4), (0.8, 2))
    )
    drawn = Draws({"msm": Draws.as_typed(before).groups["msm"]._replace(protected=0.45, partners=5)})
    moved = shifted(drawn, before, after).groups["msm"]
    assert (moved.protected, moved.partners) == pytest.approx((1 - 0.2 * 1.1, 2.5))


def test_the_order_of_a_scenarios_rows_does_not_matter():
    art, prevalence = ("All", "ART coverage", "50%"), ("All", "HIV prevalence", None, 0.5)
    one, other = scenario(("a", *art), ("a", *prevalence), ("b", *prevalence), ("b", *art))
    assert one["averted"] == pytest.approx(other["averted"])


def test_the_national_number_on_art_is_spread_as_the_workbook_spreads_it():
    cells = CELLS | {"N22": None, "N24": None}
    (outcome,) = scenario(("a", "All", "Number on ART", 1.2 * CELLS["N8"]), cells=cells)
    assert by_key(outcome) == pytest.approx(by_key(results(team_workbook(cells | {"N8": 1.2 * CELLS["N8"]}))))


def test_a_change_that_cannot_be_what_was_meant_is_named():
    assert "percentage" in said(results(edited(JAMAICA, {"Scenarios!C6": "Partners"})), "D6")
    result = compute(
        edited(
            JAMAICA,
            {
                "Scenarios!C6": "Number on ART",
                "Scenarios!D6": (1e5, "0"),
                "Scenarios!C9": "ART coverage",
                "Scenarios!E9": 2,
            },
        )
    )
    assert "Only 4,487" in said(result, "D6") and "changes nothing" in said(result, "E9")


def test_condoms_in_all_sex_work_leave_no_infection_on_either_side():
    for side in ("Sex workers", "Clients"):
        result = results(with_scenario(("a", side, "Condom use", "100%")))
        (outcome,) = result["scenarios"]
        for key in ("sex_workers", "clients"):
            assert by_key(outcome)[key] == 0
            assert by_key(outcome, "averted_bounds")[key] == pytest.approx(by_key(result, "new_infections_bounds")[key])
        assert outcome["other_side"]["factor"] == 0 and "same factor" in outcome["notes"][0]


def test_the_other_side_follows_by_the_same_factor_unless_both_are_changed():
    one, both = scenario(
        ("a", "Sex workers", "Partners", None, 0.5),
        ("b", "Sex workers", "Partners", None, 0.5),
        ("b", "Clients", "Acts per partner", None, 0.9),
    )
    assert by_key(one) == pytest.approx(expected(CELLS | {"K17": CELLS["K17"] / 2, "L18": CELLS["L18"] / 2}))
    assert by_key(both) == pytest.approx(expected(CELLS | {"K17": CELLS["K17"] / 2, "L18": CELLS["L18"] * 0.9}))
    assert both["other_side"] is None and both["followed"] == []
    assert one["other_side"] == {"changed": ["sex_workers"], "following": ["clients"], "factor": pytest.approx(0.5)}
    (followed,) = one["followed"]
    assert (followed["input"], followed["follows"]) == ("acts", ["sex_workers"])
    assert followed["values"] == [pytest.approx({"key": "clients", "before": CELLS["L18"], "after": CELLS["L18"] / 2})]


def test_a_partner_group_that_a_change_leaves_as_it_was_is_named():
    result = results(with_scenario(("a", "MSM", "Size", None, 0.5), ("b", "MSM", "HIV prevalence", None, 0.5)))
    halved, reached = (outcome["notes"] for outcome in result["scenarios"])
    assert "leaves “Female partners of MSM” as it was" in halved[0] and reached == []
    assert halved[0] in said(result, "G21", "note")


HALF_THE_RISK = {"Scenarios!A12": "x", "Scenarios!C12": "Male-female risk", "Scenarios!E12": 0.5}


@pytest.mark.parametrize("formula", ["=G8*10", "=10*$G$8"])
def test_a_teams_own_formula_for_male_to_male_follows_as_the_models_does(formula):
    result = results(edited(JAMAICA, {"G8": 0.001, "I8": formula} | HALF_THE_RISK))
    by_hand = results(edited(JAMAICA, {"G8": 0.0005, "I8": 0.005}))
    assert result["scenarios"][-1]["new_infections"] == pytest.approx(sum(by_key(by_hand).values()))
    assert not [each for each in result["findings"] if "work them out again" in each["message"]]


def test_other_formulas_that_read_a_changed_input_are_named():
    result = results(edited(JAMAICA, {"G8": 0.001, "I8": "=G8*8", "H21": "=H20/20"} | HALF_THE_RISK))
    assert "“x” changes an input that the workbook's formulas in I8 read" in said(result, "I8", "note")
    rows = {"Scenarios!B12": "MSM", "Scenarios!C12": "HIV prevalence"}
    assert "formulas in H21 read" in said(
        results(edited(JAMAICA, {"H21": "=H20/20"} | HALF_THE_RISK | rows)), "H21", "note"
    )
    both = rows | {"Scenarios!B12": "MSM; Female partners of MSM"}
    findings = results(edited(JAMAICA, {"H21": "=H20/20"} | HALF_THE_RISK | both))["findings"]
    assert not [each for each in findings if "work them out again" in each["message"]]


def test_a_formula_for_the_number_on_art_is_not_named_since_coverage_stays():
    rows = {"Scenarios!B12": "MSM", "Scenarios!C12": "HIV prevalence"}
    findings = results(edited(JAMAICA, {"N20": "=G20*H20/2"} | HALF_THE_RISK | rows))["findings"]
    assert not [each for each in findings if "work them out again" in each["message"]]


def test_a_number_on_art_is_judged_by_those_who_have_hiv_in_the_scenario():
    result = results(
        with_scenario(
            ("a", "MSM", "Size", None, 2),
            ("a", "MSM", "Number on ART", None, 1),
            ("b", "MSM", "Size", None, 2),
            ("b", "MSM", "Number on ART", 1.5 * living(20)),
        )
    )
    assert "lowers “ART coverage”" in said(result, "E7") and "Other rows add people with HIV" in said(result, "E7")
    assert not said(result, "D9")


def test_coverage_for_all_replaces_a_national_number_with_a_warning():
    result = results(with_scenario(("a", "All", "ART coverage", "90%"), ("a", "All", "Number on ART", None, 1.1)))
    assert "Rows 7 and 6 of this scenario both change" in said(result, "D6")
