"""Fits the hazards and relative risks to a cohort's infections."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...progress import Progress
from .diagnostics import Diagnostics
from .fit import Estimate, estimate
from .incidence import hazards, population
from .inputs import Country
from .parameters import SHARED, Prior
from .posterior import Posterior
from .sampler import Effort, Sample, sample

#: The groups whose infections say something of each risk.
INFORMED_BY = {
    "art_risk": (2, 4, 6),
    "circumcised_risk": (1, 2, 7, 10, 13),
    "stable_hazard": (1, 3, 5),
    "external_hazard": (7, 8),
    "previous_men_risk": (13, 14),
    "previous_women_risk": (15,),
}


@dataclass(frozen=True)
class Prediction:
    """How the cohort's infections are expected to fall among its groups."""

    shares: dict[int, Estimate]
    #: The log of the chance of the observed split (multinomial). Higher is better.
    log_likelihood: float
    #: The share of infections that would have to change group for the mean prediction to be exact.
    misplaced: float


@dataclass(frozen=True)
class Training:
    country: Country
    priors: dict[str, Prior]
    before: Prediction
    after: Prediction
    diagnostics: Diagnostics


def train(country: Country, seed: int, effort: Effort, progress: Progress | None = None) -> Training:
    before = sample(Posterior(replace(country, cohort={})), seed, effort)
    after = sample(Posterior(country), seed, effort, progress)
    priors = {}
    for key in SHARED:
        # The log-normal is matched on the log scale, where a long tail does not sway it.
        logs = np.log(after.values[key])
        mean = math.exp(logs.mean() + logs.var() / 2)
        priors[key] = Prior(mean, mean**2 * math.expm1(logs.var()))
    return Training(country, priors, _prediction(country, before), _prediction(country, after), after.diagnostics)


def _prediction(country: Country, drawn: Sample) -> Prediction:
    hazard = hazards(country, drawn.values, population(country, drawn.values))
    expected = np.array([hazard[number - 1, 0] * followed.person_years for number, followed in country.cohort.items()])
    shares = expected / expected.sum(axis=0)
    seen = np.array([followed.infections for followed in country.cohort.values()])
    ways = math.lgamma(seen.sum() + 1) - sum(math.lgamma(count + 1) for count in seen)
    each = ways + seen @ np.log(np.maximum(shares, 1e-300))
    return Prediction(
        dict(zip(country.cohort, map(estimate, shares), strict=True)),
        float(np.logaddexp.reduce(each) - math.log(len(each))),
        float(np.abs(shares.mean(axis=1) - seen / seen.sum()).sum() / 2),
    )
