"""The posterior of a country's parameters, split into conjugate marginals and the terms that tie them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .incidence import Array, Values, hazards, infections, population
from .inputs import Country, Observed, Total
from .marginals import Marginals, quantiles
from .parameters import IMPLIED, LOCAL, PARAMETERS, SHARED


class Evaluated(NamedTuple):
    """By province and draw."""

    log_likelihood: Array
    new_infections: Array


class Posterior:
    def __init__(self, country: Country) -> None:
        self.country = country

        def marginal(key: str, data: Mapping[str, Observed]) -> Array:
            return quantiles(PARAMETERS[key].kind == "proportion", country.priors[key], data.get(key))

        self.local = Marginals([[marginal(key, province.data) for key in LOCAL] for province in country.provinces])
        self.shared = Marginals([[marginal(key, {}) for key in SHARED]])
        #: The numbers with and without HIV in each province's sample.
        self._counts = {
            key: np.array([_counts(province.data.get(key)) for province in country.provinces]).swapaxes(0, 1)
            for key in IMPLIED
            if any(key in province.data for province in country.provinces)
        }

    @staticmethod
    def by_key(local: Array, shared: Array) -> Values:
        return dict(zip(LOCAL, local.swapaxes(0, 1), strict=True)) | dict(zip(SHARED, shared[0], strict=True))

    def evaluate(self, local: Array, shared: Array) -> Evaluated:
        """Every term that belongs to one province, at these values of the parameters."""
        x = self.by_key(local, shared)
        people = population(self.country, x)
        hazard = hazards(self.country, x, people)
        new = infections(people, hazard).sum(axis=0)
        log_likelihood = np.zeros_like(new)
        for key, (positive, negative) in self._counts.items():
            prevalence = np.clip(people.implied[key], 1e-300, 1 - 1e-15)
            log_likelihood += positive * np.log(prevalence) + negative * np.log1p(-prevalence)
        for index, province in enumerate(self.country.provinces):
            if province.total:
                log_likelihood[index] += _of_total(province.total, new[index])
        for number, followed in self.country.cohort.items():
            expected = np.maximum(hazard[number - 1] * followed.person_years, 1e-300)
            log_likelihood += followed.infections * np.log(expected) - expected
        return Evaluated(log_likelihood, new)

    def national(self, new_infections: Array) -> Array:
        """The one term that ties the provinces together."""
        return _of_total(self.country.total, new_infections) if self.country.total else np.zeros_like(new_infections)


def _counts(seen: Observed | None) -> list[list[float]]:
    """The numbers with and without HIV in a sample, as a column."""
    if seen is None:
        return [[0], [0]]
    return [[seen.value * seen.precision], [(1 - seen.value) * seen.precision]]


def _of_total(total: Total, new_infections: Array) -> Array:
    found: Array = -((np.log(np.maximum(new_infections, 1e-300) / total.estimate) / total.log_error) ** 2) / 2
    return found
