"""Fits a country, and summarises the posterior."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...progress import Progress
from .diagnostics import monte_carlo_error
from .incidence import Array, Population, hazards, infections, outside_share, population
from .inputs import Country, Hazards, Total
from .levels import CONFLICT, Factors, draw_total, provincial_totals, solve_factors, weights
from .posterior import Posterior
from .sampler import CHAINS, Effort, Sample, sample
from .transmission import Contacts, transmitted

_ROUGH = Effort(effective_draws=300, longest_round=800)


@dataclass(frozen=True)
class Estimate:
    """The mean and the 95% interval."""

    mean: float
    low: float
    high: float


def estimate(draws: Array) -> Estimate:
    return Estimate(float(draws.mean()), *np.quantile(draws, [0.025, 0.975]).tolist())


@dataclass(frozen=True)
class Part:
    """Some of the new infections."""

    new_infections: Estimate
    share: Estimate
    share_monte_carlo_error: float


def part(draws: Array, whole: Array) -> Part:
    shares = draws / whole
    return Part(estimate(draws), estimate(shares), monte_carlo_error(shares, CHAINS))


@dataclass(frozen=True)
class Conflict:
    #: None is the whole country.
    province: str | None
    total: Total
    #: What the priors and the other data predict.
    expected: Estimate


@dataclass(frozen=True)
class Fit:
    country: Country
    sample: Sample
    people: Population
    #: Like the sample's infections: by group, province and draw.
    transmitted: Array
    #: With shared hazards: the totals that the rest of the model contradicts.
    conflicts: tuple[Conflict, ...] = ()
    #: With local hazards.
    factors: Factors | None = None
    totals_agree: bool = True

    @cached_property
    def totals(self) -> Array:
        totals: Array = self.sample.infections.sum(axis=(0, 1))
        return totals


def fit(
    country: Country,
    contacts: Sequence[Contacts],
    seed: int,
    effort: Effort,
    kind: Hazards,
    progress: Progress | None = None,
) -> Fit:
    if kind == "local":
        return with_local_hazards(
            country, contacts, sample(Posterior(without_totals(country)), seed, effort, progress), seed
        )
    drawn = sample(Posterior(country), seed, effort, progress)
    x = drawn.values
    people = population(country, drawn.values)
    from_outside = drawn.infections * outside_share(x, hazards(country, x, people))
    return Fit(
        country=country,
        sample=drawn,
        people=people,
        transmitted=transmitted(people, contacts, x, drawn.infections, from_outside, seed),
        conflicts=_conflicts(country, seed),
    )


def without_totals(country: Country) -> Country:
    return replace(country, total=None, provinces=[replace(province, total=None) for province in country.provinces])


def with_local_hazards(country: Country, contacts: Sequence[Contacts], drawn: Sample, seed: int) -> Fit:
    """Brings each province to its total, in a sample that has seen no totals."""
    x = drawn.values
    people = population(country, drawn.values)
    hazard = hazards(country, x, people)
    outside = hazard * outside_share(x, hazard)
    stable = hazard - outside
    random = np.random.default_rng([seed, 3])
    totals = provincial_totals(country, weights(country, x, people), drawn.infections.sum(axis=(0, 1)), random)
    factors = solve_factors(people.uninfected, stable, outside, totals.draws)
    outside *= factors.outside
    hazard = stable * factors.stable + outside
    new = infections(people, hazard)
    return Fit(
        country=country,
        sample=replace(drawn, infections=new),
        people=people,
        transmitted=transmitted(people, contacts, x, new, new * (outside / np.maximum(hazard, 1e-300)), seed),
        factors=factors,
        totals_agree=totals.agree,
    )


def _conflicts(country: Country, seed: int) -> tuple[Conflict, ...]:
    """Sets each total beside a second, rough fit that has seen none of them."""
    totals = {None: country.total} | {province.name: province.total for province in country.provinces}
    if not any(totals.values()):
        return ()
    predicted = sample(Posterior(without_totals(country)), seed, _ROUGH).infections.sum(axis=0)
    # The provinces' own totals, where they have one, predict the national total too.
    random = np.random.default_rng([seed, 2])
    parts = [
        draw_total(province.total, random, len(draws)) if province.total else draws
        for province, draws in zip(country.provinces, predicted, strict=True)
    ]
    national = np.sum(parts, axis=0)
    conflicts = []
    for (name, total), draws in zip(totals.items(), [national, *predicted], strict=True):
        logs = np.log(draws)
        if total and abs(logs.mean() - math.log(total.estimate)) > CONFLICT * math.hypot(logs.std(), total.log_error):
            conflicts.append(Conflict(name, total, estimate(draws)))
    return tuple(conflicts)
