"""How inputs are drawn, which runs are kept, and their percentiles."""

import math
import threading
import zlib
from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx

from mot_excel.mot.model.bounds import Bounds, bounds, bounds_and_error
from mot_excel.mot.model.estimates import point_results
from mot_excel.mot.model.groups import Ends, Ranges
from mot_excel.mot.model.restrictions import Restrictions
from mot_excel.mot.model.sampling import Sampler, varied
from mot_excel.mot.model.uncertainty import Tally, analyse
from mot_excel.mot.options import Options
from small_models import group, model, msm


def uniform(name, seed=0, blocks=1):
    """The numbers that a seed gives an input. They must not change, or no published run could be repeated."""
    sizes = [2048, *[16_384] * (blocks - 1)]
    streams = [np.random.default_rng([seed, block, zlib.crc32(name.encode())]) for block in range(blocks)]
    return np.concatenate([stream.random(size) for stream, size in zip(streams, sizes, strict=True)])


def close(found, wanted):
    return np.shape(found) == np.shape(wanted) and np.allclose(found, wanted, rtol=1e-9, atol=0)


def varying_size(**values):
    """Its total is 3.6 + 1.8 × uniform("msm size")."""
    return model(msm(ranges=Ranges(size=0.2)), group("no_risk", men=9000), **values)


@pytest.mark.parametrize("count", [1, 2, 5, 1000])
def test_percentiles_and_their_errors_are_numpys(count):
    runs, levels = np.random.default_rng(count).normal(size=count), np.array([0.025, 0.5, 0.975])
    deviation = np.sqrt(levels * (1 - levels) / count)
    below, above = (np.quantile(runs, np.clip(levels + side * deviation, 0, 1)) for side in (-1, 1))
    found, error = bounds_and_error(runs)
    assert astuple(found) == astuple(bounds(runs)) == approx(np.quantile(runs, levels))
    assert astuple(error) == approx((above - below) / 2)


@pytest.mark.parametrize(
    ("name", "value", "spread", "low", "high", "most"),
    [
        ("partners", 4, 0.25, 3, 5, math.inf),
        ("acts", 4.5, Ends(2, 7), 2, 7, math.inf),
        ("sti", 0.2, Ends(0.1, 0.3), 0.1, 0.3, 1),
        ("hiv", 0.8, 0.3, 0.56, 1.04, 1),
        ("protected", 0.8, 0.5, 0.4, 1.2, 1),
    ],
)
def test_an_input_is_drawn_evenly_over_its_range(name, value, spread, low, high, most):
    sampler = Sampler(model(msm(**{name: value}, ranges=Ranges(**{name: spread}))), Options(seed=7))
    wanted = np.minimum(low + (high - low) * uniform(f"msm {name}", seed=7), most)
    assert close(getattr(sampler.block(0).draws.groups["msm"], name), wanted)


@pytest.mark.parametrize(
    ("value", "low", "high", "median"),
    [(0.06, 0.025, 0.147, 0.06), (0.9, 0.5, 1, 0.9), (0, 0, 0.3, 0), (1, 0.8, 1, 1), (0, 0.1, 0.3, 0.1)],
)
def test_half_of_the_draws_fall_evenly_on_each_side_of_the_typed_value(value, low, high, median):
    sampler = Sampler(model(msm(sti=value, ranges=Ranges(sti=Ends(low, high)))), Options())
    drawn = uniform("msm sti")
    wanted = np.where(drawn < 0.5, low + 2 * drawn * (median - low), median + (2 * drawn - 1) * (high - median))
    assert close(sampler.block(0).draws.groups["msm"].sti, wanted)


def test_ends_that_are_equally_far_give_the_draws_of_earlier_releases_to_the_last_digit():
    sampler = Sampler(model(msm(hiv=0.3, ranges=Ranges(hiv=Ends(0.1, 0.5)))), Options())
    assert (sampler.block(0).draws.groups["msm"].hiv == uniform("msm hiv") * (0.5 - 0.1) + 0.1).all()


@pytest.mark.parametrize(("adults", "most"), [(1100, 1100), (900, 1000)])
def test_no_size_is_drawn_above_all_adults_unless_it_was_typed_so(adults, most):
    assert Sampler(varying_size(adults=adults), Options()).block(0).draws.groups["msm"].size.max() == most


def test_national_inputs_are_drawn_as_factors():
    found = Sampler(model(msm(), cofactor_range=0.2, needle_range=Ends(0.05, 0.3)), Options()).block(0).draws
    assert close(found.cofactor, 0.8 + 0.4 * uniform("None cofactor"))
    drawn = uniform("None needle")
    assert close(found.needle, np.where(drawn < 0.5, 0.5 + drawn, 1 + 4 * (drawn - 0.5)))
    assert found.per_act == 1


def test_the_sti_cofactors_range_reaches_the_bounds():
    # Everyone has an STI, so the total is 90 × 0.15 = 13.5, times a factor from 0.8 to 1.2.
    _, found = analyse(model(msm(sti=1), cofactor_range=0.2), Options(iterations=2000))
    assert astuple(found.total) == approx((13.5 * 0.81, 13.5, 13.5 * 1.19), rel=0.01)


def test_only_inputs_that_can_matter_are_drawn():
    ranges = Ranges(size=0.1, hiv=0.2, sti=0.3)
    found = model(
        group("idu", hiv=0.1, ranges=ranges),
        msm(men=0, ranges=ranges),
        group("partners_msm", women=9, ranges=ranges),
        group("low_risk", men=9, hiv=0.1, sti=0.1, ranges=ranges),
    )
    assert varied(found, Restrictions(found.inputs)) == {
        ("msm", "hiv"): 0.2,
        ("partners_msm", "size"): 0.1,
        ("low_risk", "sti"): 0.3,
    }


@pytest.mark.parametrize(("wanted", "threads"), [(1, 1), (300, 2), (3000, 1), (17_000, 1), (17_000, 2), (17_000, 3)])
def test_the_first_draws_inside_the_range_are_kept(wanted, threads):
    totals = 3.6 + 1.8 * uniform("msm size", blocks=5)
    kept = np.flatnonzero((totals >= 4) & (totals <= 4.6))[:wanted]
    steps = []
    tally, found = analyse(
        varying_size(total_range=(4, 4.6)), Options(iterations=wanted), threads, lambda *step: steps.append(step)
    )
    assert tally == Tally(wanted, kept[-1] + 1, {"size": 0, "prevalence": 0, "total": kept[-1] + 1 - wanted})
    assert astuple(found.total) == approx(np.quantile(totals[kept], [0.025, 0.5, 0.975]))
    assert close(found.runs.totals, totals[kept][:10_000])
    assert close(found.runs.draws.groups["msm"].size * 0.0045, totals[kept][:10_000])
    assert (found.runs.count, steps[-1]) == (min(wanted, 10_000), (wanted, wanted))


def test_the_ends_of_the_range_are_inside_it():
    # 128 without HIV, of whom a half meet a partner with HIV, who infects a quarter.
    exact = model(msm(men=256, hiv=0.5, beta=0.25), total_range=(16, 16), iterations=7)
    assert analyse(exact, Options())[0].drawn == 7


def test_the_range_can_be_ignored():
    tally, _ = analyse(model(msm(hiv=0.001), total_range=(90, 99)), Options(iterations=9, ignore_range=True))
    assert (tally.kept, tally.drawn) == (9, 9)


def test_a_draw_is_discarded_for_the_first_cause_that_it_meets():
    # Of 2,200 adults 1,100 are men and 105 have HIV. The low-risk group has no acts.
    rest = group("low_risk", men=100, women=1100, acts=0)
    found = model(msm(ranges=Ranges(size=0.2)), rest, prevalence=105 / 2200, total_range=(900 * 0.0045, math.inf))
    tally, _ = analyse(found, Options(iterations=200))
    sizes = 800 + 400 * uniform("msm size")[: tally.drawn]
    assert tally.discarded == {
        "size": sum(sizes > 1100),
        "prevalence": sum((sizes > 1050) & (sizes <= 1100)),
        "total": sum(sizes < 900),
    }


@pytest.mark.parametrize(("one_in", "has_bounds"), [(700, True), (1500, False)])
def test_the_search_ends_if_under_one_draw_in_1000_is_kept_after_50_000(one_in, has_bounds):
    tally, found = analyse(varying_size(total_range=(3.6, 3.6 + 1.8 / one_in)), Options(iterations=120))
    assert (found is not None) == has_bounds
    assert tally.kept == 120 if has_bounds else tally.drawn == 2048 + 3 * 16_384


def test_each_group_gets_bounds_of_its_own():
    # The needles' 9 infections do not vary.
    both = model(msm(ranges=Ranges(size=0.2)), group("idu", men=1000, hiv=0.1), group("no_risk", men=9))
    _, found = analyse(both, Options(iterations=500))
    numbers = 3.6 + 1.8 * uniform("msm size")[:500]
    men, needles, nobody = point_results(both, found)
    assert astuple(men.new_infections_bounds) == approx(np.quantile(numbers, [0.025, 0.5, 0.975]))
    assert astuple(needles.share_bounds) == approx(np.quantile(9 / (9 + numbers), [0.025, 0.5, 0.975]))
    assert close(found.runs.shares[1], 9 / (9 + numbers))
    assert 0 < men.share_error.median < 0.005 < found.total_error.median < 0.1
    assert nobody.share_bounds == nobody.new_infections_bounds == nobody.share_error == Bounds(0, 0, 0)


def test_a_run_with_no_infections_gives_shares_of_nothing():
    # A quarter of the draws protect every act, and all totals are under 1.
    _, found = analyse(model(msm(men=100, protected=0.8, ranges=Ranges(protected=0.5))), Options(iterations=200))
    assert found.shares == (Bounds(0, 1, 1),)


@pytest.mark.parametrize(
    ("wanted", "threads", "starts_any"), [(17_000, (), False), (2048, (2,), False), (2049, (2,), True)]
)
def test_threads_start_only_if_asked_for_and_worth_it(wanted, threads, starts_any, monkeypatch):
    # A browser can start none.
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda thread: (started.append(thread), start(thread)))
    analyse(varying_size(total_range=(4, 9)), Options(iterations=wanted), *threads)
    assert bool(started) is starts_any
