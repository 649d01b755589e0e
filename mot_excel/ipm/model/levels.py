"""Local hazards, our extension: the paper's model divides a province's infections, and the totals set their level."""

import math
from dataclasses import dataclass

import numpy as np

from .incidence import Array, Population, Values
from .inputs import Country, Total

#: Two figures conflict when they are more than so many standard deviations apart.
CONFLICT = 3
_MOST_STEPS, _TOLERANCE = 100, 1e-9


@dataclass(frozen=True)
class Totals:
    #: By province and draw.
    draws: Array
    #: Whether the provinces' own totals can be squared with the national one.
    agree: bool = True


@dataclass(frozen=True)
class Factors:
    """By province and draw."""

    outside: Array
    #: 1, except where stable partners alone exceed the total. There it is the same as the other.
    stable: Array
    #: Where no factor gives the total, since too few people are at risk.
    out_of_reach: np.ndarray


def draw_total(total: Total, random: np.random.Generator, count: int) -> Array:
    return random.lognormal(math.log(total.estimate), total.log_error, count)


def weights(country: Country, x: Values, people: Population) -> Array:
    """By province and draw. As in Naomi, incidence follows the prevalence of untreated HIV."""
    men, women = (np.array([[getattr(province, sex)] for province in country.provinces]) for sex in ("men", "women"))
    prevalence = (men * people.implied["hiv_men"] + women * people.implied["hiv_women"]) / (men + women)
    found: Array = (men + women) * (1 - prevalence) * prevalence * (1 - x["art"] * (1 - x["art_risk"]))
    return found


def provincial_totals(country: Country, weight: Array, modelled: Array, random: np.random.Generator) -> Totals:
    """`modelled` is the model's own national total, which serves only if no other is given."""
    weight = np.maximum(weight, 1e-100) * random.lognormal(0, country.provincial_spread, weight.shape)
    given = [province.total for province in country.provinces if province.total]
    known = np.array([bool(province.total) for province in country.provinces])
    national = country.total
    if not given:
        whole = draw_total(national, random, len(modelled)) if national else modelled
        return Totals(weight / weight.sum(axis=0) * whole)

    def draw_given(count: int) -> Array:
        return np.array([draw_total(total, random, count) for total in given])

    own = draw_given(len(modelled))
    if national and known.all():
        return _reconciled(own, national, random)
    rest = own.sum(axis=0) * weight[~known].sum(axis=0) / weight[known].sum(axis=0)
    agree = True
    if national:
        left = draw_total(national, random, len(modelled)) - own.sum(axis=0)
        # If the national total usually leaves nothing, it is set aside, as if there were none.
        agree = bool(np.median(left) > 0)
        if agree:
            # A draw that leaves nothing for the other provinces is drawn again.
            while (again := left <= 0).any():
                count = int(again.sum())
                own[:, again] = draw_given(count)
                left[again] = draw_total(national, random, count) - own[:, again].sum(axis=0)
            rest = left
    draws = np.empty_like(weight)
    draws[known] = own
    draws[~known] = rest * weight[~known] / weight[~known].sum(axis=0)
    return Totals(draws, agree)


def _reconciled(own: Array, national: Total, random: np.random.Generator) -> Totals:
    """The national total is a second measurement of the sum. The less precise a figure, the further it moves."""
    logs = np.log(own)
    summed = np.log(own.sum(axis=0))
    gap = np.log(draw_total(national, random, len(summed))) - summed
    variance = summed.var() + national.log_error**2
    gain = (logs * (summed - summed.mean())).mean(axis=1, keepdims=True) / variance
    moved = own * np.exp(gain * gap)
    whole = np.exp(summed + summed.var() / variance * gap)
    return Totals(moved / moved.sum(axis=0) * whole, bool(abs(gap.mean()) <= CONFLICT * math.sqrt(variance)))


def solve_factors(uninfected: Array, stable: Array, outside: Array, totals: Array) -> Factors:
    """The first three are by group, province and draw: the people at risk, and the two parts of their hazard."""
    exceeds = (uninfected * -np.expm1(-stable)).sum(axis=0) >= totals
    factors = np.zeros_like(totals)
    missed = np.zeros_like(exceeds)
    for index, (total, scales_both) in enumerate(zip(totals, exceeds, strict=True)):
        fixed = np.where(scales_both, 0, stable[:, index])
        scaled = outside[:, index] + np.where(scales_both, stable[:, index], 0)
        factors[index], missed[index] = _solve(uninfected[:, index], fixed, scaled, total)
    return Factors(factors, np.where(exceeds, factors, 1), missed)


def _solve(uninfected: Array, fixed: Array, scaled: Array, total: Array) -> tuple[Array, np.ndarray]:
    """Newton's method. Infections are concave in the factor, so from 0 it never overshoots."""
    target = np.minimum(total, 0.99 * (uninfected * (scaled > 1e-9)).sum(axis=0))
    factor = np.zeros_like(total)
    for _ in range(_MOST_STEPS):
        infected = uninfected * -np.expm1(-fixed - factor * scaled)
        short = target - infected.sum(axis=0)
        if (short <= _TOLERANCE * target).all():
            break
        factor += np.maximum(short, 0) / np.maximum(((uninfected - infected) * scaled).sum(axis=0), 1e-100)
    return factor, target < total
