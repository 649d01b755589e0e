"""What makes a draw a possible country."""

import pytest
from pytest import approx

from mot_excel.mot.model.groups import Route
from mot_excel.mot.model.restrictions import Restrictions, sex_work
from small_models import draws, group, inputs, msm

LOW_RISK = group("low_risk", men=400, women=400, hiv=0.05)
SEX_WORKERS = group("sex_workers", women=100, partners=50, acts=2)
CLIENTS = group("clients", men=500, partners=4, acts=3)


def restricted(of, groups=(), free_prevalence=False):
    return Restrictions(of, free_prevalence).apply(draws(of, groups))


def country(**values):
    """1,000 adults, of whom 90 have HIV."""
    return inputs(msm(men=100, hiv=0.3), group("no_risk", women=100, hiv=0.2), LOW_RISK, **values)


def test_the_low_risk_group_takes_the_rest_of_the_adults_and_of_those_with_hiv():
    found = restricted(country(), {"msm": {"size": [100, 200]}}).draws.groups["low_risk"]
    assert (list(found.size), list(found.hiv)) == (approx([800, 700]), approx([40 / 800, 10 / 700]))
    assert restricted(country(prevalence=0.13)).draws.groups["low_risk"].hiv == approx(0.1)
    assert restricted(country(prevalence=0.13), free_prevalence=True).draws.groups["low_risk"].hiv == 0.05


def test_medical_groups_take_nothing_from_it():
    found = restricted(inputs(group("injections", men=700, hiv=0.5), LOW_RISK)).draws.groups["low_risk"]
    assert (found.size, found.hiv) == approx((800, 0.05))


@pytest.mark.parametrize(("key", "all_of_them"), [("msm", 400), ("no_risk", 600)], ids=["men", "women"])
def test_the_other_groups_can_have_all_of_a_sex_and_no_more(key, all_of_them):
    sizes = [all_of_them + more for more in (-1, 0, 1e-8, 1e-4, 1)]
    found = restricted(country(male_share=0.4), {key: {"size": sizes}})
    assert list(found.size_possible) == [True, True, True, False, False]


def test_a_group_of_both_sexes_counts_towards_each():
    mixed = inputs(group("casual", men=150, women=50), LOW_RISK)
    assert list(restricted(mixed, {"casual": {"size": [660, 670]}}).size_possible) == [True, False]


def test_without_sexes_somebody_must_be_left():
    found = restricted(country(male_share=None), {"msm": {"size": [899.5, 900, 950]}})
    assert list(found.size_possible) == [True, False, False]
    assert list(found.draws.groups["low_risk"].size) == [0.5, 0, 0]


@pytest.mark.parametrize(
    ("prevalence", "possible", "left"),
    [(0.049, False, 0), (0.05 - 1e-12, True, 0), (0.45, True, 0.5), (0.85 + 1e-12, True, 1), (0.851, False, 1)],
)
def test_the_prevalence_that_is_left_must_be_from_none_to_all(prevalence, possible, left):
    found = restricted(country(prevalence=prevalence))
    assert (found.prevalence_possible, found.draws.groups["low_risk"].hiv) == (possible, approx(left))


@pytest.mark.parametrize(
    ("groups", "free_prevalence", "fixed"),
    [
        ([LOW_RISK], False, {("low_risk", "size"), ("low_risk", "hiv")}),
        ([group("low_risk", men=0.5)], True, {("low_risk", "size")}),
        ([group("low_risk")], False, set()),
        ([group("low_risk", men=9, route=Route.MEDICAL)], False, set()),
        ([SEX_WORKERS, CLIENTS], False, {("clients", "acts")}),
        ([SEX_WORKERS, CLIENTS, group("clients", key="more", men=9)], False, set()),
    ],
)
def test_what_the_restrictions_set_is_not_drawn(groups, free_prevalence, fixed):
    assert Restrictions(inputs(*groups), free_prevalence).fixed == fixed


@pytest.mark.parametrize("acts", [0, 3])
def test_clients_have_as_many_acts_as_sex_workers(acts):
    both = inputs(SEX_WORKERS, group("clients", men=500, partners=4, acts=acts))
    assert list(restricted(both, {"sex_workers": {"size": [100, 200]}}).draws.groups["clients"].acts) == [5, 10]


@pytest.mark.parametrize(("typed", "balanced"), [((1, 3), (2, 6)), ((0, 0), (10 / 3, 10 / 3))])
def test_several_groups_of_clients_keep_their_ratio_of_acts(typed, balanced):
    first = group("clients", men=500, partners=4, acts=typed[0])
    second = group("clients", key="more", men=1000, acts=typed[1])
    found = restricted(inputs(SEX_WORKERS, first, second)).draws.groups
    assert (found["clients"].acts, found["more"].acts) == approx(balanced)


@pytest.mark.parametrize(
    ("clients", "sex_workers", "is_sex_work"),
    [
        ({"partners": 0.5}, {"women": 0.5}, True),
        ({"partners": 0}, {}, False),
        ({}, {"women": 0}, False),
        ({"route": Route.MALE_MALE}, {}, False),
        ({"exposed_to": ("clients",)}, {}, False),
    ],
)
def test_sex_work_needs_both_sides(clients, sex_workers, is_sex_work):
    buying, selling = group("clients", men=9, **clients), group("sex_workers", **{"women": 9} | sex_workers)
    found = sex_work(inputs(buying, selling, group("casual", men=9)))
    assert found == (([buying], [selling]) if is_sex_work else ([], []))
