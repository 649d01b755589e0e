"""Each analysis of a run, on a few groups whose answer is known."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx

from mot_excel.mot.analyses.consistency import does_it_add_up
from mot_excel.mot.analyses.onward import flows, from_partners, onward
from mot_excel.mot.analyses.ranking import Difference, ranking
from mot_excel.mot.analyses.run import run
from mot_excel.mot.analyses.scenarios import Change, Scenario
from mot_excel.mot.analyses.sensitivity import sensitivity
from mot_excel.mot.analyses.sexes import by_sex
from mot_excel.mot.analyses.spending import Budget, compare_spending
from mot_excel.mot.analyses.validation import Source, verdict
from mot_excel.mot.analyses.without_range import inputs_without_range
from mot_excel.mot.model.bounds import Bounds
from mot_excel.mot.model.estimates import point_results
from mot_excel.mot.model.groups import Ranges, Route
from mot_excel.mot.model.uncertainty import Runs
from mot_excel.mot.options import Options
from small_models import ROUND, draws, group, inputs, model, msm, runs

# With their new infections, beside the 4.5 of `msm()`.
WIVES = group("partners_msm", women=1000)  # 2
IDU = group("idu", men=750, women=250, hiv=0.1)  # 9
BLOOD = group("transfusions", men=100, hiv=0.1)  # 8.1
NOBODY = group("no_risk", women=1000)


def between(low, high):
    """The bounds of two runs."""
    return approx([low + level * (high - low) for level in (0.025, 0.5, 0.975)])


def test_infections_are_counted_under_the_partners_group_and_sex():
    found = onward(model(msm(), WIVES, IDU, BLOOD, NOBODY, group("injections"), group("casual")), None, 10)
    assert [(row.key, row.sex, row.caused, row.living_with_hiv, row.per_person, row.potential) for row in found] == [
        approx(("msm", "male", 6.5, 100, 0.065, 0.65)),
        approx(("idu", "male", 6.75, 75, 0.09, 0.9)),
        approx(("idu", "female", 2.25, 25, 0.09, 0.9)),
        approx(("medical", None, 8.1, None, None, None)),
    ]
    assert {row.caused_bounds for row in found} == {None}


@pytest.mark.parametrize(
    ("route", "source_men", "by_men"),
    [
        (Route.HETEROSEXUAL, 600, 0.75),
        (Route.HETEROSEXUAL, 0, 0),
        (Route.HETEROSEXUAL, 1000, 1),
        (Route.MALE_MALE, 600, 1),
        (Route.NEEDLE, 600, 0.6),
    ],
)
def test_the_sex_of_the_partners(route, source_men, by_men):
    source = group("casual", men=source_men, women=1000 - source_men, hiv=0.1, exposed_to=())
    exposed = group("partners_casual", men=250, women=750, route=route, beta=0.01)
    wanted = {sex: share for sex, share in (("male", by_men), ("female", 1 - by_men)) if share}
    assert {row.sex: row.caused for row in onward(model(source, exposed), None, 10)} == approx(wanted)


def test_within_a_group_the_sexes_count_by_their_numbers():
    found = onward(model(group("casual", men=250, women=750, hiv=0.1, beta=0.1)), None, 10)
    assert [row.caused for row in found] == approx([2.25, 6.75])


def test_onward_transmission_has_bounds_from_the_runs():
    found = model(IDU, BLOOD, WIVES, msm(men=0))
    drawn = runs(found, 2, {"idu": {"hiv": [0.1, 0.2]}, "transfusions": {"size": [100, 200]}})
    men, _, nobody, medical = onward(found, drawn, 10)
    # The needles give 9 and 16 infections, from 100 and 200 people with HIV.
    assert astuple(men.caused_bounds) == between(6.75, 12)
    assert astuple(men.per_person_bounds) == between(0.08, 0.09)
    assert astuple(men.potential_bounds) == between(0.8, 0.9)
    assert astuple(medical.caused_bounds) == between(8.1, 16.2)
    assert (nobody.caused, nobody.per_person, nobody.potential_bounds) == approx((2, None, None))


def test_flows_divide_a_groups_infections_between_its_sources():
    found = model(replace(WIVES, exposed_to=("msm", "idu")), msm(), replace(IDU, hiv=0.3), BLOOD)
    assert [astuple(flow) for flow in flows(found)] == [
        approx(("msm", "partners_msm", 1)),
        approx(("idu", "partners_msm", 3)),
        approx(("msm", "msm", 4.5)),
        approx(("idu", "idu", 21)),
        approx(("medical", "transfusions", 8.1)),
    ]
    caused = from_partners(found, runs(found, 2))
    assert {key: each.median for key, each in caused.items()} == approx({"msm": 5.5, "idu": 24})


def test_women_and_men():
    # The women's 250 × 0.02 are set against the men's 750 × 0.01.
    found = model(group("casual", men=750, women=250, hiv=0.1, beta=0.1), IDU, msm(), group("low_risk"))
    sexes = by_sex(found, runs(found, 2, {"msm": {"size": [1000, 4000]}}))
    assert (sexes.men, sexes.women) == (approx((5.4, 6.75, 4.5, 0)), approx((3.6, 2.25, 0, 0)))
    assert sexes.women_share == approx(5.85 / 22.5)
    assert astuple(sexes.women_share_bounds) == between(5.85 / 36, 5.85 / 22.5)
    assert by_sex(model(group("casual", men=200, women=100, hiv=0.1)), None).women_share == approx(0.5)
    assert by_sex(model(IDU, male_share=None), None) is None


def ranked(**infections):
    return ranking(inputs(*(msm(key=key) for key in infections)), Runs(None, np.array(list(infections.values()))))


def test_groups_are_ranked_by_their_medians_and_share_a_tie():
    found = ranked(a=[0.1, 0.2, 0.5, 0.9], none=[0] * 4, b=[0.5] * 4, c=[0, 0, 0, 0.1])
    assert list(found.largest.items()) == [("b", 0.625), ("a", 0.375), ("c", 0)]
    assert found.differences == (
        Difference("b", "a", 0.5, False),
        Difference("b", "c", 1, True),
        Difference("a", "c", 1, True),
    )
    assert ranked(none=[0, 0]).largest == {}


@pytest.mark.parametrize(("ahead", "holds_up"), [(974, False), (975, True)])
def test_a_difference_holds_up_in_975_runs_of_1000(ahead, holds_up):
    (found,) = ranked(a=[3] * ahead + [1] * (1000 - ahead), b=[2] * 1000).differences
    assert found.holds_up is holds_up


def test_the_inputs_that_matter_in_an_exactly_linear_case():
    of = inputs(msm(), IDU)
    hiv, cofactor = np.array([1, 1, 1, 4] * 2), np.array([1] * 4 + [3] * 4)
    drawn = draws(of, {"msm": {"hiv": hiv, "acts": [2] * 8}}, cofactor=cofactor)
    which = [(None, "cofactor"), ("msm", "acts"), ("msm", "hiv")]
    # The variances are 16 × 27/16 = 27 from prevalence, and 9 × 1 from the cofactor.
    (total,) = sensitivity(of, Runs(drawn, np.array([20.0 + 4 * hiv - 3 * cofactor, [0] * 8])), which)
    assert (total.group, total.explained) == (None, approx(1))
    assert [astuple(driver) for driver in total.drivers] == [
        approx(("msm", "hiv", "MSM: HIV prevalence", 0.75, -3, 9)),
        approx((None, "cofactor", "STI cofactor", 0.25, 3, -3)),
    ]
    assert sensitivity(of, Runs(drawn, np.ones((2, 8))), which) == ()
    assert sensitivity(of, Runs(drawn, np.array([hiv, cofactor], float)), [("msm", "acts")]) == ()


def test_inputs_that_are_tied_together_are_estimated_jointly():
    of, (hiv, noise) = inputs(msm(), IDU), np.random.default_rng(0).random((2, 50))
    sti = hiv + noise
    found = Runs(draws(of, {"msm": {"hiv": hiv, "sti": sti}}), np.array([9 + 5 * hiv - sti, [1] * 50]))
    total, *shares = sensitivity(of, found, [("msm", "hiv"), ("msm", "sti")])
    assert [each.group for each in shares] == ["msm", "idu"]
    first, second = total.drivers
    assert first.at_high == approx(5 * (hiv.max() - hiv.mean()))
    assert second.at_high == approx(sti.mean() - sti.max())
    # It lowers the total, yet rises with it, so its part of the variance would be negative.
    assert second.explained == 0


def test_ten_inputs_are_listed_at_most():
    groups = [msm(key=key, exposed_to=(key,), ranges=Ranges(0.1, 0.1, partners=0.1)) for key in "abcd"]
    assert len(run(model(*groups), Options(iterations=60)).sensitivity[0].drivers) == 10


@pytest.mark.parametrize(("count", "enough"), [(25, False), (26, True), (27, True)])
def test_two_inputs_need_26_runs(count, enough):
    found = run(model(msm(ranges=Ranges(hiv=0.1, partners=0.1))), Options(iterations=count))
    assert bool(found.sensitivity) is enough
    assert [each.message for each in found.remarks] == (
        [] if enough else ["25 runs are too few to tell which inputs matter. Use at least 26."]
    )


def lowered(of, *varying):
    return {(each.group, each.input): each for each in inputs_without_range(of, varying)}


def test_each_input_without_a_range_is_lowered_by_a_tenth():
    found = lowered(model(msm(), WIVES, IDU), ("idu", "hiv"))
    needle = found[None, "needle"]
    assert (needle.label, needle.change, needle.total_change) == approx(("Needle risk", -0.1, -0.9))
    assert (needle.most_moved, needle.share_before, needle.share_after) == approx(("idu", 9 / 15.5, 8.1 / 14.6))
    assert found[None, "male_to_male"].total_change == approx(-0.45)
    assert found[None, "per_act"].total_change == approx(-0.65)
    assert found["partners_msm", "size"].total_change == approx(-0.2)
    assert not {("idu", "hiv"), (None, "cofactor")} & found.keys()
    effects = [round(abs(each.total_change), 4) for each in found.values()]
    assert effects == sorted(effects, reverse=True)
    assert lowered(model(msm(hiv=0))) == {}


def test_the_risk_between_men_does_not_follow_per_act_if_it_has_a_range():
    assert lowered(model(msm(), WIVES), (None, "male_to_male"))[None, "per_act"].total_change == approx(-0.2)


def test_the_effect_of_art_is_lowered_too():
    # 0.4 × 0.5 of transmission is prevented, and then 0.4 × 0.45.
    assert lowered(model(msm(on_art=40)))[None, "art_male_male"].total_change == approx(4.5 * 0.02)


@pytest.mark.parametrize(
    ("varying", "left"),
    [([], {None, "msm", "idu"}), ([("msm", "art_coverage")], {"idu"}), ([(None, "art_coverage")], set())]
    + [([("msm", name)], {None, "msm", "idu"}) for name in ("acts", "size")],
)
def test_a_range_on_art_coverage_counts_for_the_country_and_its_groups(varying, left):
    found = lowered(model(msm(on_art=80), replace(IDU, on_art=80)), *varying)
    assert {key for key, name in found if name == "art_coverage"} == left


@pytest.mark.parametrize(("share", "matters"), [(0.05, False), (0.06, True)])
def test_an_input_matters_if_it_moves_a_share_by_half_a_point(share, matters):
    # The share moves by about a tenth of share × (1 − share), and the total by under 1%.
    small = replace(IDU, men=500 * share / (1 - share), women=0)
    assert (("idu", "size") in lowered(model(msm(), small))) is matters


@pytest.mark.parametrize(("prep", "matters"), [(0.09, False), (0.1, True)])
def test_an_input_matters_if_it_moves_the_total_by_a_hundredth(prep, matters):
    # The total rises by a tenth of prep / (1 − prep).
    assert (("msm", "prep") in lowered(model(msm(prep=prep), transmission=replace(ROUND, prep_effect=1)))) is matters


def compared(check, *groups):
    found = model(*groups)
    return [each for each in does_it_add_up(found.inputs, point_results(found)) if each.check == check]


@pytest.mark.parametrize(
    ("size", "beta", "fails"), [(1024, 0.5, False), (1024, 0.51, True), (1, 0.9, False), (1, 1, True)]
)
def test_new_infections_are_at_most_half_of_those_with_hiv(size, beta, fails):
    wives = group("partners_msm", women=size, hiv=0.5, beta=beta)
    (found,) = compared("turnover", BLOOD, msm(hiv=1), wives)
    assert (found.group, found.ratio, found.remark is not None) == ("partners_msm", approx(beta), fails)


@pytest.mark.parametrize(("clients", "fails"), [(79, True), (80, False), (125, False), (126, True)])
def test_the_two_sides_of_sex_work_agree_to_a_fifth(clients, fails):
    sides = group("clients", men=clients, acts=4, protected=0.75), group("sex_workers", women=20, partners=5)
    (found,) = compared("sex_work", *sides)
    assert (found.group, found.value, found.against, found.remark is not None) == ("clients", clients, 100, fails)


@pytest.mark.parametrize(("women", "fails"), [(500, False), (2000.5, False), (2000.75, True)])
def test_steady_partners_do_not_outnumber_their_sources(women, fails):
    (found,) = compared("partners", msm(), IDU, replace(WIVES, women=women, exposed_to=("msm", "idu")))
    assert (found.value, found.against, found.remark is not None) == (women, 2000, fails)
    assert compared("partners", msm(men=0), WIVES)[0].ratio is None


def test_spending_beside_infections():
    found = model(msm(), WIVES, replace(IDU, acts=0), group("partners_idu", women=1000), BLOOD, NOBODY)
    budgets = [
        Budget((), "Schools", 10),
        Budget(("transfusions",), "Blood", 0),
        Budget(("partners_msm", "msm"), "M", 30),
    ]
    rows = compare_spending(point_results(found), onward(found, None, 10), budgets)
    assert [astuple(row)[1:] for row in rows] == [
        approx(("M", 30, 0.75, 6.5 / 16.6, 6.5 / 16.6)),
        approx(("Injecting Drug Use (IDU)", None, None, 0, 2 / 16.6)),
        approx(("Partners IDU", None, None, 2 / 16.6, 0)),
        approx(("Blood", 0, 0, 8.1 / 16.6, None)),
        approx(("Schools", 10, 0.25, None, None)),
    ]


def test_a_share_on_a_bound_is_inside_it():
    found = [verdict(Bounds(0.2, 0.3, 0.4), share) for share in (0.1, 0.2, 0.3, 0.4, 0.5, None)]
    assert found == ["no, below", "yes", "yes", "yes", "no, above", None]
    assert verdict(None, 0.3) is None


def test_a_run_gives_the_countrys_figures():
    found = run(model(msm(on_art=40), IDU, infectious_years=4), Options(iterations=30))
    assert (found.total, found.total_bounds.median, found.per_100k) == approx((12.6, 12.6, 630))
    assert (found.art_coverage, found.contact_rate.beta) == approx((0.2, 0.0063 / 0.09))
    assert (found.infectious_years, found.spending, found.remarks) == (4, (), ())
    assert list(found.ranking.largest) == ["idu", "msm"] and found.from_partners["idu"].median == approx(9)
    assert found.label(["msm", "idu"]) == "MSM and Injecting Drug Use (IDU)"
    assert run(model(msm(on_art=100)), Options(iterations=30, infectious_years=7)).onward[0].potential == approx(0.1575)


def test_a_run_gathers_the_remarks_of_its_analyses():
    scenario, budget = Scenario("x", (Change("acts", ("msm",), 2),)), Budget(("msm",), "M", 1)
    found = run(model(msm(), WIVES, total_range=(90, 99)), Options(), [scenario], [budget])
    assert [each.code for each in found.remarks] == [
        "no_bounds_for_total",
        "incidence_too_high_for_prevalence",
        "scenario_leaves_partners",
    ]
    assert (found.total_bounds, found.share_bounds(["msm", "partners_msm"]), found.ranking) == (None, None, None)
    assert (found.from_partners, found.spending[0].amount) == ({}, 1)


def test_shares_are_added_run_by_run():
    found = run(model(IDU, msm(ranges=Ranges(size=0.5))), Options(iterations=1000))
    assert astuple(found.share_bounds(["msm", "idu"])) == approx((1, 1, 1))
    assert astuple(found.share_bounds(["msm"])) == approx([n / (n + 9) for n in (2.3625, 4.5, 6.6375)], abs=0.01)


def test_a_sources_set_of_groups_comes_after_its_last_group():
    found = run(model(msm(), WIVES, IDU), Options(iterations=1))
    both = ("partners_msm", "msm")
    assert found.compared([Source("Cases", {both: 0.5, ("idu",): 0.5})]) == [
        ("msm",),
        ("partners_msm",),
        both,
        ("idu",),
    ]


def test_one_groups_bounds_come_from_all_runs_and_not_only_the_detailed_ones():
    found = run(model(IDU, msm(ranges=Ranges(size=0.5))), Options(iterations=12_000))
    assert found.share_bounds(["msm"]) == found.groups[1].share_bounds
