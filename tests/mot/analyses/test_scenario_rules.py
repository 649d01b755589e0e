"""What each change does to the inputs and to the draws, by hand arithmetic."""

from dataclasses import astuple, replace

import pytest
from pytest import approx

from mot_excel.mot.analyses.scenarios import Change, Scenario, edited, outcome, shifted, value_today
from mot_excel.mot.model.inputs import Transmission
from mot_excel.mot.model.per_act import art_coverage
from small_models import ROUND, draws, group, inputs, model, msm, runs

MSM = ("msm",)
CASUAL = group("casual", men=250, women=750, hiv=0.3)


def changed(before, *changes):
    return edited(before, Scenario("x", changes))


def result(of, *changes, runs=None):
    return outcome(of, Scenario("x", changes), runs)


def coverage(of):
    return list(art_coverage(of).values())


@pytest.mark.parametrize(
    ("change", "wanted"),
    [
        (Change("hiv", MSM, 0.2), (0.2, 0.3)),
        (Change("hiv", None, 5, multiplies=True), (0.5, 1)),
        (Change("partners", MSM, 5), (5, 1)),
        (Change("acts", None, 3, multiplies=True), (3, 3)),
    ],
)
def test_a_change_sets_or_multiplies_and_a_share_stops_at_all(change, wanted):
    assert [getattr(each, change.input) for each in changed(inputs(msm(), CASUAL), change).groups] == approx(wanted)


@pytest.mark.parametrize("size", [400, 4000])
def test_a_new_size_keeps_the_shares_of_the_sexes(size):
    (found,) = changed(inputs(CASUAL), Change("size", ("casual",), size)).groups
    assert (found.men, found.women) == (size / 4, 3 * size / 4)


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("male_to_male", None, 0.2),
        ("female_to_male", None, 0.014),
        ("cofactor", None, 4),
        ("needle", None, 0.01),
        ("on_art", None, 100),
        ("on_art", "casual", 60),
        ("art_coverage", "casual", 0.2),
        ("hiv", "casual", 0.3),
        ("acts", "casual", 1),
        ("size", "casual", 1000),
    ],
)
def test_the_value_that_a_change_starts_from(name, key, value):
    national = Transmission(male_to_female=0.02, circumcised=0.5)
    assert value_today(inputs(msm(on_art=40), CASUAL, on_art=100, transmission=national), name, key) == approx(value)


def test_with_no_national_number_on_art_the_groups_own_are_added():
    assert value_today(inputs(msm(on_art=40), CASUAL), "on_art", None) == 40
    assert value_today(inputs(msm()), "on_art", None) == 0


@pytest.mark.parametrize("art", [Change("on_art", MSM, 50), Change("on_art", MSM, 0.5, multiplies=True)])
def test_art_is_applied_after_whatever_changes_the_number_with_hiv(art):
    # 100 of 100 are on ART. Then 200 have HIV, and either change leaves 50 of them on ART.
    before, prevalence = inputs(msm(on_art=100)), Change("hiv", MSM, 0.2)
    assert coverage(changed(before, art, prevalence)) == coverage(changed(before, prevalence, art)) == approx([0.25])


@pytest.mark.parametrize(
    ("change", "wanted"),
    [
        (Change("art_coverage", MSM, 0.9), (0.9, 0.2)),
        (Change("on_art", MSM, 2, multiplies=True), (0.8, 0.2)),
        (Change("on_art", MSM, 500), (1, 0.2)),
        (Change("on_art", None, 190), (0.4, 0.5)),
        (Change("on_art", None, 40), (0.4, 0)),
        (Change("on_art", None, 25), (0.25, 0)),
        (Change("on_art", None, 370), (0.7, 1)),
        (Change("on_art", None, 900), (1, 1)),
    ],
)
def test_who_gains_or_loses_art(change, wanted):
    assert coverage(changed(inputs(msm(on_art=40), CASUAL, on_art=100), change)) == approx(wanted)


def test_coverage_that_is_changed_is_no_more_than_all():
    assert changed(inputs(msm()), Change("on_art", MSM, 500)).groups[0].art_coverage == 1


def test_if_every_group_has_a_number_on_art_they_follow_the_national_one():
    before = inputs(msm(art_coverage=0.4), replace(CASUAL, on_art=60))
    assert coverage(changed(before, Change("on_art", None, 2, multiplies=True))) == approx([0.8, 0.4])


def test_todays_coverage_changes_nothing():
    before = inputs(msm(on_art=40), CASUAL, on_art=100)
    assert coverage(changed(before, Change("art_coverage", MSM, 0.4))) == coverage(before)
    assert coverage(changed(before, Change("on_art", None, 100))) == coverage(before)


#: MSM have 100 people with HIV and casual partners 300. Either way, half of each are on ART.
HALF_ON_ART = [
    inputs(msm(), CASUAL, on_art=200),
    inputs(msm(), CASUAL, art_coverage=0.5),
    inputs(msm(on_art=50), CASUAL, on_art=200),
    inputs(msm(on_art=50), replace(CASUAL, on_art=150)),
    inputs(msm(art_coverage=0.5), replace(CASUAL, art_coverage=0.5)),
]
TWICE_THE_MSM = Change("size", MSM, 2, multiplies=True)


@pytest.mark.parametrize("before", HALF_ON_ART)
@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        ([TWICE_THE_MSM], (0.5, 0.5)),
        ([Change("size", MSM, 0)], (0.5, 0.5)),
        ([Change("hiv", None, 0.5, multiplies=True)], (0.5, 0.5)),
        ([Change("hiv", MSM, 0), Change("hiv", MSM, 0.4)], (0.5, 0.5)),
        ([TWICE_THE_MSM, Change("art_coverage", ("casual",), 0.9)], (0.5, 0.9)),
        ([TWICE_THE_MSM, Change("art_coverage", MSM, 1.2, multiplies=True)], (0.6, 0.5)),
        ([TWICE_THE_MSM, Change("on_art", MSM, 1, multiplies=True)], (0.25, 0.5)),
        ([TWICE_THE_MSM, Change("on_art", None, 250)], (0.5, 0.5)),
    ],
)
def test_coverage_stays_unless_a_row_changes_art_however_it_was_given(before, changes, wanted):
    assert coverage(changed(before, *changes)) == approx(wanted)


def test_a_national_number_is_spread_over_those_who_then_have_hiv():
    as_today = Change("on_art", None, 1, multiplies=True)
    assert coverage(changed(HALF_ON_ART[0], as_today, TWICE_THE_MSM)) == approx((0.4, 0.4))
    # MSM have a figure of their own, so they keep their coverage, and take 100 of the 200.
    assert coverage(changed(HALF_ON_ART[2], as_today, TWICE_THE_MSM)) == approx((0.5, 1 / 3))


def test_a_groups_art_is_an_exception_to_the_countrys_in_any_order():
    rows = Change("art_coverage", MSM, 0.9), Change("on_art", None, 240)
    for each in (rows, rows[::-1]):
        assert coverage(changed(HALF_ON_ART[0], *each)) == approx((0.9, 0.6))


def test_groups_that_add_up_to_part_of_the_national_number_go_on_doing_so():
    before = inputs(msm(on_art=20), replace(CASUAL, on_art=60), on_art=100)
    assert coverage(changed(before, Change("on_art", None, 150))) == approx((0.3, 0.3))
    assert coverage(changed(before, Change("on_art", None, 401))) == approx((1, 1))


def test_a_group_that_had_no_hiv_gets_the_coverage_of_those_that_share_the_national_number():
    assert coverage(changed(inputs(msm(hiv=0), CASUAL, on_art=150), Change("hiv", MSM, 0.2))) == approx((0.5, 0.5))


@pytest.mark.parametrize("drawn", [{}, {"art_coverage": [0.8, 1.2]}, {"art_effect": [0.5, 1.5]}])
def test_coverage_stays_in_every_run(drawn):
    of = model(msm(), group("no_risk", men=1000, hiv=0.3), on_art=200)
    some = runs(of, 2, {"msm": {"hiv": [0.05, 0.2]}}, **drawn)
    assert astuple(result(of, Change("size", ("no_risk",), 500), runs=some).total.averted_bounds) == (0, 0, 0)
    # With as many again, at the same risk, each run has twice its infections.
    added = result(of, TWICE_THE_MSM, runs=some).total.averted_bounds
    assert -added.median == approx(some.totals.mean())


def test_more_art_averts_what_each_runs_effect_of_art_gives():
    of = model(msm())
    found = result(of, Change("art_coverage", MSM, 0.8), runs=runs(of, 2, art_effect=[0.5, 1.5]))
    # Of 4.5 infections, 80% × 25% and 80% × 75%.
    assert astuple(found.total.averted_bounds) == approx((0.945, 1.8, 2.655))


def test_typed_probabilities_move_as_the_derived_ones_do():
    def typed(change, **values):
        found = changed(inputs(msm(**values)), change).groups[0]
        return found.beta, found.beta_sti

    assert typed(Change("art_coverage", MSM, 0.8), beta=0.2, beta_sti=0.5) == approx((0.12, 0.3))
    assert typed(Change("cofactor", None, 1.5), beta_sti=0.5) == approx((None, 0.25))
    assert typed(Change("male_to_male", None, 0.5), beta=0.2) == (1, None)
    assert changed(inputs(CASUAL), Change("male_to_female", None, 0.04)).transmission.female_to_male == approx(0.02)
    circumcised = changed(inputs(CASUAL), Change("circumcised", None, 0.5))
    assert circumcised.transmission.female_to_male == approx(0.007)
    assert changed(inputs(CASUAL), Change("female_to_male", None, 0.004)).transmission.female_to_male == 0.004


def test_a_typed_probability_stays_if_the_derived_one_was_nothing():
    before = inputs(msm(beta=0.2), transmission=replace(ROUND, male_to_male=0))
    assert changed(before, Change("male_to_male", None, 0.5)).groups[0].beta == 0.2


@pytest.mark.parametrize(
    ("name", "old", "new", "drawn", "wanted"),
    [
        ("partners", 4, 2, [3, 5], [1.5, 2.5]),
        ("hiv", 0.4, 0.8, [0.3, 0.6], [0.6, 1]),
        ("sti", 0, 0.3, [0, 0.1], [0.3, 0.4]),
        ("protected", 1, 0.9, [0.8, 1], [0.7, 0.9]),
        ("sti", 0, 0, [0.1, 0.2], [0.1, 0.2]),
        ("protected", 0.6, 0.9, [0.5, 0.8], [0.875, 0.95]),
    ],
)
def test_a_draw_moves_in_proportion(name, old, new, drawn, wanted):
    before, after = inputs(msm(**{name: old})), inputs(msm(**{name: new}))
    moved = shifted(draws(before, {"msm": {name: drawn}}), before, after)
    assert getattr(moved.groups["msm"], name) == approx(wanted)


def test_what_is_averted_in_the_point_estimate_and_in_the_runs():
    both = model(msm(), group("idu", men=1000, hiv=0.1))
    safer = Change("male_to_male", None, 0.01)
    found = result(both, safer, runs=runs(both, 2, {"msm": {"size": [500, 1500]}}))
    assert (found.total.new_infections, found.total.averted) == approx((9 + 0.9, 3.6))
    assert [(each.new_infections, each.averted) for each in found.groups] == [approx((0.9, 3.6)), approx((9, 0))]
    # The two runs avert 1.8 and 5.4.
    assert astuple(found.total.averted_bounds) == astuple(found.groups[0].averted_bounds) == approx((1.89, 3.6, 5.31))
    assert (astuple(found.groups[1].averted_bounds), found.links, found.remarks) == ((0, 0, 0), (), ())
    assert [each.averted_bounds for each in result(both, safer).groups] == [None, None]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (Change("size", MSM, 500), ["partners_msm"]),
        (Change("acts", MSM, 5), ["partners_msm"]),
        (Change("hiv", MSM, 0.5), []),
        (Change("acts", ("msm", "partners_msm"), 5), []),
    ],
)
def test_steady_partners_that_a_change_does_not_reach_are_named(change, named):
    groups = msm(), group("partners_msm", women=100), replace(CASUAL, exposed_to=MSM)
    assert [remark.group for remark in result(model(*groups), change).remarks] == named
