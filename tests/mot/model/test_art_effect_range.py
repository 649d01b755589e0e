"""A range on the effect of ART, from its cell to every analysis."""

from dataclasses import astuple, replace

import pytest
from pytest import approx

from mot_excel.mot.analyses.run import run
from mot_excel.mot.analyses.scenarios import Change, Scenario
from mot_excel.mot.model.groups import Ends
from mot_excel.mot.options import Options
from small_models import ROUND, draws, group, model, msm

# With an effect e between men, there are 4.5 × (1 − 0.8 e) new infections: 2.7 as typed.
TREATED = msm(art_coverage=0.8)


def results(*scenarios, **values):
    return run(model(TREATED, **values), Options(iterations=4000), scenarios)


def test_one_draw_scales_the_effect_on_every_route_up_to_100_percent():
    found = model(TREATED, group("partners_msm", women=1000))
    infections = found.infections(draws(found.inputs, art_effect=[0.5, 1.5]), 2)
    assert infections[0] == approx([4.5 * (1 - 0.8 * 0.25), 4.5 * (1 - 0.8 * 0.75)])
    assert infections[1] == approx([2 * (1 - 0.8 * 0.4), 2 * (1 - 0.8 * 1)])


def test_a_typed_probability_follows_it_in_proportion():
    found = model(replace(TREATED, beta=0.06))
    assert found.infections(draws(found.inputs, art_effect=[1, 0.5]), 2)[0] == approx([5.4, 5.4 * 0.8 / 0.6])


@pytest.mark.parametrize("spread", [0.25, Ends(0.6, 1)])
def test_the_bounds_and_every_analysis_follow_its_draws(spread):
    everyone = Scenario("All", (Change("art_coverage", ("msm",), 1),))
    found = results(everyone, art_effect_range=spread)
    effects = [0.5 * (1 + 0.25 * side) for side in (-0.95, 0, 0.95)]
    wanted = [4.5 * (1 - 0.8 * effect) for effect in reversed(effects)]
    assert astuple(found.total_bounds) == approx(wanted, rel=0.01)
    assert astuple(found.onward[0].caused_bounds) == approx(wanted, rel=0.01)
    assert astuple(found.scenarios[0].total.averted_bounds) == approx([4.5 * 0.2 * e for e in effects], rel=0.01)
    (driver,) = found.sensitivity[0].drivers
    assert (driver.label, driver.explained) == ("Reduction with ART", approx(1))


def test_it_is_held_fixed_only_while_it_has_no_range():
    def held(**values):
        return {each.input for each in results(**values).without_range if "art" in each.input.split("_")}

    assert held() == {"art_coverage", "art_male_male"}
    assert held(art_effect_range=0.1) == {"art_coverage"}


def test_a_scenario_that_changes_the_effect_keeps_each_runs_deviation():
    better = Scenario("Better", (Change("art_male_male", None, ROUND.art_male_male + 0.1),))
    averted = results(better, art_effect_range=0.25).scenarios[0].total.averted_bounds
    assert astuple(averted) == approx([4.5 * 0.8 * 0.1 * factor for factor in (0.7625, 1, 1.2375)], rel=0.01)
