"""What each change does to the inputs and to the draws, by hand arithmetic."""

from dataclasses import astuple, replace

import pytest
from pytest import approx

from mot_excel.mot.analyses.scenarios import Change, Scenario, edited, outcome, shifted, value_today
from mot_excel.mot.analyses.two_sides import OtherSide
from mot_excel.mot.model.inputs import Transmission
from mot_excel.mot.model.per_act import art_coverage
from small_models import ROUND, draws, group, inputs, model, msm, runs

MSM = ("msm",)
CASUAL = group("casual", men=250, women=750, hiv=0.3)
SEX_WORK = (
    group("sex_workers", women=100, hiv=0.2, partners=10, acts=2, protected=0.5),
    group("clients", men=1000, hiv=0.1, acts=4, protected=0.75),
)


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


@pytest.mark.parametrize("art", [Change("on_art", MSM, 50), Change("art_coverage", MSM, 0.5, multiplies=True)])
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
        (Change("on_art", None, 25), (0.1, 0.05)),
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
    assert changed(before, Change("art_coverage", MSM, 0.4)) == before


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
        ("sti", 0, 0.3, [0, 0], 0.3),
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
    assert (astuple(found.groups[1].averted_bounds), found.other_side, found.remarks) == ((0, 0, 0), None, ())
    assert [each.averted_bounds for each in result(both, safer).groups] == [None, None]


def test_the_other_side_of_sex_work_follows():
    found = result(model(*SEX_WORK), Change("protected", ("sex_workers",), 0.875))
    assert found.other_side == OtherSide(("sex_workers",), ("clients",), 0.25)
    # A client's one unprotected act becomes a quarter.
    assert found.groups[1].new_infections == approx(900 * 0.2 * (1 - 0.99**0.25))
    (remark,) = found.remarks
    assert remark.group == "clients"
    assert "“Sex workers” become 25% of today's. They are the same acts as those of “Clients”" in remark.message


def test_sex_workers_follow_clients_unless_both_or_neither_change_or_there_were_no_acts():
    fewer = Change("size", ("clients",), 500)
    assert result(model(*SEX_WORK), fewer).other_side == OtherSide(("clients",), ("sex_workers",), 0.5)
    assert result(model(*SEX_WORK), fewer, Change("acts", ("sex_workers",), 1)).other_side is None
    assert result(model(*SEX_WORK), Change("hiv", None, 0.5)).other_side is None
    all_protected = model(SEX_WORK[0], replace(SEX_WORK[1], protected=1))
    assert result(all_protected, Change("protected", ("clients",), 0.5)).other_side is None


def test_a_run_in_which_one_side_had_no_unprotected_acts_leaves_the_other_alone():
    before = draws(inputs(*SEX_WORK), {"sex_workers": {"protected": [1, 0.5]}})
    after = draws(inputs(*SEX_WORK), {"sex_workers": {"protected": [1, 0.75]}})
    found = OtherSide(("sex_workers",), ("clients",), 0.5).applied(before, after)
    assert list(found.groups["clients"].protected) == [0.75, 0.875]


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


def test_the_remark_points_at_the_first_group_that_follows():
    of = model(*SEX_WORK, group("clients", key="more", men=10))
    assert result(of, Change("acts", ("sex_workers",), 1)).remarks[0].group == "clients"
