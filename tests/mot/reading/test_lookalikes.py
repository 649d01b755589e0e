"""Headers and labels that look like an input's, and figures that are given for several parts of a country."""

import pytest

from helpers import compute, refusal, saved_values
from own_tables import ADULTS, BASICS, CIRCUMCISED, ON_ART, WITH_ART, brief, outcome, own_table, total

#: The groups of `own_table` that have people with HIV of their own.
MEMBERS = range(13, 24)


def column(letter, header, value):
    return {f"{letter}12": header} | {f"{letter}{row}": value for row in MEMBERS}


COVERAGE = BASICS | column("I", "ART coverage", 0.3)


@pytest.mark.parametrize(
    "header",
    [
        "VL suppression among those on ART",
        "Virally suppressed on ART (%)",
        "VLS (% of those on ART)",
        "% of diagnosed on ART",
        "% of PLHIV who know their status",
        "Charge virale supprimée sous TAR (%)",
    ],
)
def test_a_step_of_the_cascade_beside_coverage_is_left_alone(header):
    assert brief(own_table(COVERAGE | column("J", header, "85%"))) == (total(), [])


def test_art_among_the_diagnosed_is_not_coverage():
    cells = BASICS | column("I", "% of diagnosed on ART", "85%")
    assert brief(own_table(cells)) == (total(0), [("cascade_not_used", "I12")])


@pytest.mark.parametrize("header", ["Retained on ART", "ART adherence (%)"])
def test_a_doubtful_column_never_overwrites_typed_coverage(header):
    path = own_table(COVERAGE | column("J", header, "85%"))
    assert brief(path) == (total(), [("doubtful_art_not_read", "J12")])
    assert saved_values(compute(path, "--iterations", 10)["output"], "MoT")["I15"] == 0.3


@pytest.mark.parametrize(
    ("first", "second", "value"),
    [
        ("PLHIV who know their status", "Of those, on ART", "74%"),
        ("Diagnosed", "On treatment (%)", 74),
        ("Diagnosed", "ART coverage among those", "74%"),
        ("PVVIH connaissant leur statut", "Sous TAR", "74%"),
        ("Conocen su diagnóstico", "En TAR", "74%"),
        ("Знают свой статус", "На АРТ", "74%"),
    ],
)
def test_a_percentage_on_art_after_the_diagnosed(first, second, value):
    cells = BASICS | {"A3": first, "B3": "88%", "A4": second, "B4": value}
    new_infections, warnings = outcome(own_table(cells))
    assert (new_infections, ["% diagnosed" in each["message"] for each in warnings]) == (total(0.74), [True])
    assert brief(own_table(cells | {"A5": "ART coverage", "B5": "30%"})) == (total(), [])


@pytest.mark.parametrize("label", ["Of whom on ART", "De ellos, en TAR", "Из них на АРТ"])
def test_a_part_of_the_diagnosed_is_not_read(label):
    cells = BASICS | {"A3": "Diagnosed", "B3": "88%", "A4": label, "B4": "74%"}
    assert brief(own_table(cells)) == (total(0), [("cascade_not_used", "B3")])


def grid(top, *lines):
    return {f"{'ABCDE'[col]}{row}": value for row, line in enumerate(lines, top) for col, value in enumerate(line)}


def test_a_cascade_in_the_row_of_national_figures():
    headers = ["Adult population", "Men circumcised", "% diagnosed", "% on ART"]
    new_infections, warnings = outcome(own_table(grid(1, headers, [ADULTS, CIRCUMCISED, "88%", "74%"])))
    assert (new_infections, ["% diagnosed" in each["message"] for each in warnings]) == (total(0.74), [True])


def by_area(top, last):
    part = [ADULTS / 2, ON_ART / 4, 0.1]
    headers = ["Area", "Adult population", "Adults on ART", "Men circumcised"]
    return own_table(grid(top, headers, ["Urban", *part], ["Rural", *part], [last, ADULTS, ON_ART, CIRCUMCISED]))


@pytest.mark.parametrize(("top", "label"), [(1, "National"), (1, "Ensemble"), (1, "Итого"), (30, "Whole country")])
def test_the_row_for_the_whole_country_is_used(top, label):
    assert brief(by_area(top, label)) == (total(), [])


def test_every_row_is_named_where_none_is_the_whole():
    (warning,) = (each for each in outcome(by_area(1, "Islands"))[1] if each["code"] == "second_national_row")
    assert "rows 2, 3 and 4" in warning["message"]


@pytest.mark.parametrize(
    "label",
    [
        "Total adults aged 15–49 (2022 census projection)",
        "Projected population 15-49",
        "Population 15-49 ans (projection 2022)",
        "Población proyectada de 15 a 49 años",
        "População 15-49 anos (projecção)",
        "Население 15-49 лет (прогноз)",
    ],
)
def test_a_projected_population_is_the_population(label):
    assert brief(own_table(WITH_ART | {"A1": label})) == (total(), [])


def test_a_projected_number_on_art_is_not_used():
    assert brief(own_table(WITH_ART | {"A3": "Projected number on ART"})) == (total(0), [("figure_not_used", "B3")])


def test_a_figure_for_two_months():
    cells = WITH_ART | {"A3": "On ART, June 2022", "A4": "On ART, December 2022", "B4": 1.1 * ON_ART}
    (warning,) = outcome(own_table(cells))[1]
    assert "“On ART, December 2022” is not used, since B3 is read" in warning["message"]


@pytest.mark.parametrize(
    "cells",
    [
        {"I12": "Ever initiated on PrEP", "I15": 30_000, "I18": 11_000},
        {"H12": "Condom use, lifetime", "H15": 3_000, "H18": "often"},
        {"F12": "Lifetime partners", "F15": None, "F18": -1},
    ],
)
def test_a_refused_header_is_the_only_error_of_its_column(cells):
    assert list(refusal(own_table(WITH_ART | cells))) == [next(iter(cells))]


@pytest.mark.parametrize(
    "header",
    [
        "Condom use or sterile equipment (%)",
        "Préservatif ou matériel d'injection stérile (%)",
        "Uso de condón o equipo estéril (%)",
        "Preservativo ou material estéril (%)",
        "Презерватив или стерильный инструментарий (%)",
    ],
)
def test_sterile_equipment_is_protection(header):
    assert brief(own_table(WITH_ART | {"H12": header})) == (total(), [])


def test_reductions_with_art_whose_heading_was_deleted():
    headers = ["Adult population", "Men circumcised", "Male -> male", "IDU", "Number on ART", "Homosexual", "IDU"]
    values = [ADULTS, CIRCUMCISED, 0.011, 0.01, ON_ART, "50%", "40%"]
    cells = {"C1": "Transmission per act"}
    for letter, header, value in zip("ABCDEFG", headers, values, strict=True):
        cells |= {f"{letter}2": header, f"{letter}3": value}
    assert brief(own_table(cells)) == (total(J8=0.01, P8=0.5, Q8=0.4), [])
