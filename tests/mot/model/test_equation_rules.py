"""Each term of the equation, and the defaults, by hand arithmetic and from the manuals."""

import math
from dataclasses import astuple, replace

import pytest
from pytest import approx

from mot_excel.mot.model.estimates import point_results
from mot_excel.mot.model.groups import STANDARD, Group, Route
from mot_excel.mot.model.incidence import Draws, Model, national_values, share_of
from mot_excel.mot.model.inputs import Inputs, Transmission
from mot_excel.mot.model.per_act import art_coverage, per_act
from small_models import ROUND, draws, group, inputs, model, msm


def infections(*groups, **values):
    return list(model(*groups, **values).point_estimate())


def drawn(of, groups=(), **national):
    """The first group's new infections in two draws."""
    return list(of.infections(draws(of.inputs, groups, **national), 2)[0])


def test_the_default_ranges_are_figure_4_of_the_2012_manual():
    usual, partner = (20, 20, 20, 20, 10), (20, 20, 0, 0, 10)
    figure_4 = [
        (20, 50, 50, 50, 50), (20, 50, 0, 0, 10), usual, usual, partner, usual, partner, usual, partner, usual,
        (20, 0, 0, 0, 0), (0, 0, 0, 10, 0), (0, 10, 0, 0, 0),
    ]  # fmt: skip
    assert [astuple(each.ranges) for each in STANDARD.values()] == [
        (*(percent / 100 for percent in row), 0, 0, 0) for row in figure_4
    ]
    bare = Inputs((), 1)
    assert (bare.per_act_range, bare.cofactor_range, bare.iterations, bare.male_share) == (0.2, 0.2, 1000, 0.5)
    assert {bare.male_to_male_range, bare.needle_range, bare.art_coverage_range, bare.prep_effect_range} == {0}


def test_the_national_defaults_are_the_manuals():
    usual = Transmission()
    assert (usual.male_to_female, usual.to_men, usual.between_men) == approx((0.0011, 0.0011, 0.011))
    assert (usual.needle, usual.cofactor, usual.prep_effect) == (0.01, 4, 0.7)
    assert [usual.art_effect(route) for route in Route] == [0.96, 0.9, 0.8, 0, 0]
    assert Transmission(circumcised=0.5).to_men == approx(0.0011 * 0.7)
    assert Transmission(male_to_female=0.3).between_men == 1


def test_what_is_not_given_of_a_group_is_nothing():
    bare = Group("a", "A", Route.NEEDLE, ("a",))
    assert (bare.size, bare.hiv, bare.sti, bare.partners, bare.acts, bare.protected, bare.prep) == (0,) * 7


def test_an_empty_group_has_its_usual_sex():
    assert [each.male_share for each in STANDARD.values()] == [0.5, 0.5, 0, 1, 0, 1, 0, *[0.5] * 6]
    assert group("clients", men=1, women=3).male_share == 0.25


def test_the_countrys_figures_leave_medical_groups_out():
    found = inputs(
        msm(),
        group("no_risk", women=3000, hiv=0.3),
        group("injections", men=500, hiv=0.9),
        group("idu", hiv=0.5),
        art_coverage=0.4,
    )
    assert (found.population, found.living_with_hiv, found.treated) == approx((4000, 1000, 400))
    assert (found.weighted_prevalence, found.adult_prevalence) == (0.25, 0.25)
    assert replace(found, prevalence=0.2).adult_prevalence == 0.2
    assert [each.key for each in found.at_risk] == ["msm", "injections"]
    assert found.sources == {"msm", "injections"}
    assert inputs(msm(men=0.5)).sources == {"msm"}
    assert inputs(msm(men=0)).weighted_prevalence == 0
    assert (found.has_prep, inputs(msm(prep=0.1)).has_prep) == (False, True)


@pytest.mark.parametrize(
    ("ends", "given"),
    [((0, math.inf), {}), ((0.5, math.inf), {"low": 0.5}), ((0, 9), {"high": 9}), ((2, 9), {"low": 2, "high": 9})],
)
def test_the_ends_of_the_total_that_are_given(ends, given):
    found = inputs(total_range=ends)
    assert (found.total_limits, found.has_total_range) == (given, bool(given))
    assert inputs().total_range == (0, math.inf)


def test_the_whole_equation():
    # Each of 3 partners has 8 × 0.25 = 2 unprotected acts, at 0.05, or at 0.15 with an STI.
    from_one = 0.1 * (0.6 * (1 - 0.95**2) + 0.4 * (1 - 0.85**2))
    found = infections(msm(sti=0.4, partners=3, acts=8, protected=0.75, prep=0.5))
    assert found == approx([900 * (1 - (1 - from_one) ** 3) * (1 - 0.5 * 0.7)])


def test_a_group_of_less_than_one_person_still_counts():
    assert infections(msm(men=0.5)) == approx([4.5 / 2000])


def test_needles_ignore_stis_and_medical_groups_ignore_acts():
    idu = group("idu", men=1000, hiv=0.2, sti=0.5, acts=2)
    injections = group("injections", men=1000, hiv=0.2, partners=2, acts=7, protected=0.75)
    transfusions = group("transfusions", men=1000, hiv=0.2, protected=0.9)
    other = group("injections", key="other", exposed_to=("other",), men=1000, hiv=0.2)
    assert infections(idu, injections, transfusions, replace(other, kind=None), group("no_risk", men=9)) == approx(
        [800 * 0.2 * 0.19, 800 * (1 - (1 - 0.2 * 0.001 * 0.25) ** 2), 800 * 0.2 * 0.9 * 0.1, 0, 0]
    )


@pytest.mark.parametrize(("rule", "own", "counted"), [("partner", 0.5, 0.2), ("higher", 0.5, 0.5), ("higher", 0, 0.2)])
def test_which_sti_prevalence_counts(rule, own, counted):
    found = infections(group("partners_msm", women=1000, sti=own), msm(sti=0.2), rule=rule)
    assert found[0] == approx(1000 * 0.1 * (0.02 + counted * 0.04))


def test_each_sex_of_a_heterosexual_group_has_its_own_probability():
    assert infections(group("casual", men=250, women=750, hiv=0.1)) == approx([90 * (0.25 * 0.01 + 0.75 * 0.02)])


def test_the_probability_with_an_sti_is_at_most_1():
    assert per_act(inputs(msm(beta=0.5)))["msm"].beta_sti == 1
    # Halved in a draw, it is 0.5 and not 0.75.
    assert drawn(model(msm(beta=0.5, sti=1)), cofactor=[1, 0.5]) == approx([90, 45])


def test_no_draw_makes_infection_more_than_certain():
    assert drawn(model(msm(acts=2)), per_act=[20, 40]) == approx([90, 90])
    certain = model(group("transfusions", men=1000, hiv=0.5, partners=2, beta=4))
    assert list(certain.point_estimate()) == [500]


def test_typed_probabilities_take_precedence():
    found = per_act(inputs(msm(beta=0.2, beta_sti=0.3, on_art=40)))["msm"]
    assert (found.beta, found.beta_sti, found.derived) == approx((0.2, 0.3, 0.05 * 0.8))
    assert found.without_art == approx((0.25, 0.375))


def test_the_draw_of_the_sti_cofactor_moves_only_the_acts_with_an_sti():
    assert drawn(model(msm(sti=0.4)), cofactor=[0.5, 2]) == approx([90 * (0.03 + 0.03), 90 * (0.03 + 0.12)])


def test_each_national_draw_moves_its_own_route():
    men, needles = model(msm(sti=0.5)), model(group("idu", men=1000, hiv=0.1))
    casual = model(group("casual", women=1000, hiv=0.1))
    assert drawn(men, per_act=[0.5, 2], needle=[3, 3]) == approx([4.5, 18])
    assert drawn(men, per_act=[0.5, 2], male_to_male=[3, 1]) == approx([27, 9])
    assert drawn(casual, per_act=[0.5, 2], male_to_male=[3, 1]) == approx([0.9, 3.6])
    assert drawn(needles, per_act=[3, 3], needle=[0.5, 2]) == approx([4.5, 18])


def test_prep_and_its_effect_can_be_drawn_and_the_effect_is_at_most_complete():
    assert drawn(model(msm(prep=0.4)), prep_effect=[0.5, 2]) == approx([4.5 * 0.86, 4.5 * 0.6])
    assert drawn(model(msm()), {"msm": {"prep": [0, 1]}}) == approx([4.5, 4.5 * 0.3])


def test_art_coverage_can_be_drawn_for_a_group_or_the_country_and_is_at_most_complete():
    treated = model(msm(on_art=40, sti=0.5))
    assert drawn(treated, {"msm": {"art_coverage": [0, 0.8]}}) == approx([9, 9 * 0.6])
    assert drawn(treated, art_coverage=[0.5, 5]) == approx([9 * 0.9, 9 * 0.5])


def test_art_that_stops_all_transmission_can_still_be_drawn_lower():
    stopped = model(msm(on_art=100, sti=0.5), transmission=replace(ROUND, art_male_male=1))
    assert list(stopped.point_estimate()) == [0]
    assert drawn(stopped, art_coverage=[0.5, 1]) == approx([4.5, 0])


@pytest.mark.parametrize(("acts", "weights"), [(1, (0.25, 0.75)), (0, (0.5, 0.5))])
def test_several_sources_weigh_by_their_acts_or_else_equally(acts, weights):
    women = group("partners_msm", women=1000, exposed_to=("msm", "clients"))
    sources = msm(on_art=50, partners=2, acts=3 * acts), group("clients", men=500, hiv=0.3, partners=9, acts=4 * acts)
    found = model(women, *(replace(each, exposed_to=()) for each in sources))
    assert found.per_act["partners_msm"].beta == approx(0.02 * (weights[0] * 0.6 + weights[1]))
    assert found.point_estimate()[0] == approx(1000 * 0.02 * (weights[0] * 0.1 * 0.6 + weights[1] * 0.3))


@pytest.mark.parametrize(
    ("first", "second", "national", "wanted"),
    [
        ({"on_art": 30}, {}, None, (0.3, 0)),
        ({"on_art": 30}, {}, 180, (0.3, 0.5)),
        ({"on_art": 30}, {}, 10, (0.3, 0)),
        ({"on_art": 30}, {"on_art": 0}, 180, (0.3, 0)),
        ({"on_art": 0}, {"on_art": 0}, 100, (0.25, 0.25)),
        ({}, {}, None, (0, 0)),
        ({"art_coverage": 0.6}, {}, 90, (0.6, 0.1)),
        ({"art_coverage": 0.6, "men": 0}, {}, 90, (0.6, 0.3)),
        ({"hiv": 0}, {}, 90, (0, 0.3)),
        ({"on_art": 150}, {}, 900, (1, 1)),
    ],
)
def test_the_national_number_on_art_goes_to_the_groups_that_have_none(first, second, national, wanted):
    groups = msm(**first), group("casual", men=1000, hiv=0.3, **second), group("injections", men=9, hiv=0.5)
    assert list(art_coverage(inputs(*groups, on_art=national)).values()) == approx([*wanted, 0])


def test_what_the_national_draws_are_factors_on():
    found = national_values(inputs(msm(on_art=40), group("casual", men=1000, hiv=0.3)))
    assert found.pop("art_effect") == 0.8
    assert found == approx(
        {"per_act": 0.02, "cofactor": 3, "male_to_male": 0.05, "needle": 0.1, "art_coverage": 0.1, "prep_effect": 0.7}
    )


def test_only_inputs_that_vary_are_combined():
    one = draws(inputs(msm()), {"msm": {"hiv": [0.1, 0.2]}}, cofactor=[1, 2])
    both = one.combine(lambda first, second: first + second, one)
    assert (list(both.groups["msm"].hiv), list(both.cofactor)) == ([0.2, 0.4], [2, 4])
    assert (both.groups["msm"].size, both.needle) == (1000, 1)
    assert Draws.as_typed(inputs(msm(partners=3, acts=4))).groups["msm"].all_acts == 12_000


def test_a_share_of_nothing():
    assert list(share_of([1, 1], [4, 0])) == [0.25, 0]
    assert share_of(1, 0, 0.5) == 0.5


def test_each_groups_result():
    men, needles = point_results(Model(inputs(msm(), group("idu", men=2000, hiv=0.1, on_art=100)), "partner"))
    assert (men.new_infections, men.share, men.per_100k, men.share_bounds) == approx((4.5, 4.5 / 17.1, 450, None))
    assert (needles.new_infections, needles.art_coverage, needles.per_act.beta) == approx((12.6, 0.5, 0.07))


def test_an_empty_group_has_no_infections_whatever_size_is_drawn():
    assert drawn(model(msm(men=0)), {"msm": {"size": [10, 20]}}) == [0, 0]
