"""Each group's size, prevalence and incidence, and each province's factor."""

from dataclasses import astuple, dataclass

import numpy as np

from ...pages import COUNT, DECIMAL, FINE_PERCENT, PERCENT, Column, Page, Table, bounded
from ..model.fit import Estimate, Fit, estimate
from .pages import INTERVALS, LABELS


@dataclass(frozen=True)
class Rates:
    size: Estimate
    prevalence: Estimate
    #: The share of the uninfected who are infected in a year.
    incidence: Estimate


def group_rates(fit: Fit, province: int | None = None) -> list[Rates]:
    """None is the whole country."""
    size, uninfected, new = (
        draws.sum(axis=1) if province is None else draws[:, province]
        for draws in (fit.people.size, fit.people.uninfected, fit.sample.infections)
    )
    prevalence = (size - uninfected) / np.maximum(size, 1e-300)
    incidence = new / np.maximum(uninfected, 1e-300)
    return [Rates(*map(estimate, draws)) for draws in zip(size, prevalence, incidence, strict=True)]


def rates_page(fit: Fit) -> Page:
    names = [province.name for province in fit.country.provinces]

    def table(title: str, province: int | None) -> Table:
        return Table(
            title,
            [
                Column("Group"),
                *bounded("People", COUNT),
                *bounded("Prevalence", PERCENT),
                *bounded("Incidence a year", FINE_PERCENT),
            ],
            [
                [label, *astuple(rates.size), *astuple(rates.prevalence), *astuple(rates.incidence)]
                for label, rates in zip(LABELS, group_rates(fit, province), strict=True)
            ],
        )

    notes = [
        INTERVALS,
        "Incidence is the share of a group's uninfected who are infected in a year. Groups 1 to 9 hold both partners.",
    ]
    tables = [table("The whole country", None), *(table(name, index) for index, name in enumerate(names))]
    if fit.factors:
        notes.append(
            "A province's factor multiplies every hazard there but a stable partner's. 1 is the paper's level."
        )
        rows = [[name, *astuple(estimate(draws))] for name, draws in zip(names, fit.factors.outside, strict=True)]
        tables.insert(0, Table("Each province's factor", [Column("Province"), *bounded("Factor", DECIMAL)], rows))
    return Page("Sizes and rates", "Sizes, prevalence and incidence", notes, tables)
