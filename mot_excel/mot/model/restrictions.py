"""The manual's three restrictions, which keep every draw a possible country."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .groups import Group, Route
from .incidence import Behaviour, Draws, Numbers, share_of
from .inputs import Inputs

# Sums of typed percentages miss 100% by rounding error.
_SLACK = 1e-9


class Restricted(NamedTuple):
    draws: Draws
    #: For each draw, whether the low-risk group can have the size, and the prevalence, that are left for it.
    size_possible: Numbers
    prevalence_possible: Numbers


class Restrictions:
    def __init__(self, inputs: Inputs, free_prevalence: bool = False) -> None:
        self.inputs = inputs
        #: The group that takes up the rest of the population, and of its prevalence.
        self.rest: Group | None = None
        #: The adult prevalence that every draw must have. None leaves it free.
        self.prevalence: float | None = None
        low_risk = inputs.by_key.get("low_risk")
        if low_risk and low_risk.size > 0 and low_risk.is_member:
            self.rest = low_risk
            if not free_prevalence:
                self.prevalence = inputs.adult_prevalence
        self.clients, self.sex_workers = sex_work(inputs)

    @property
    def fixed(self) -> set[tuple[str, str]]:
        """The inputs, as (group, name), that are set here and so need no draw."""
        fixed = set()
        if len(self.clients) == 1:
            fixed.add((self.clients[0].key, "acts"))
        if self.rest:
            fixed.add((self.rest.key, "size"))
            if self.prevalence is not None:
                fixed.add((self.rest.key, "hiv"))
        return fixed

    def apply(self, draws: Draws) -> Restricted:
        groups = dict(draws.groups)
        size_possible = prevalence_possible = np.True_
        if self.rest:
            key = self.rest.key
            others = [(group, groups[group.key]) for group in self.inputs.members if group.key != key and group.size]
            size = self.inputs.adults - sum(drawn.size for _, drawn in others)
            size_possible = np.greater(size, 0) & self._both_sexes_fit(size, others)
            groups[key] = groups[key]._replace(size=np.maximum(size, 0))
            if self.prevalence is not None:
                others_with_hiv = sum(drawn.size * drawn.hiv for _, drawn in others)
                hiv = share_of(self.inputs.adults * self.prevalence - others_with_hiv, size)
                prevalence_possible = (hiv >= -_SLACK) & (hiv <= 1 + _SLACK)
                groups[key] = groups[key]._replace(hiv=np.clip(hiv, 0, 1))
        groups |= self._balanced_clients(groups)
        return Restricted(replace(draws, groups=groups), size_possible, prevalence_possible)

    def _both_sexes_fit(self, size_left: Numbers, others: list[tuple[Group, Behaviour]]) -> Numbers:
        """Whether the other groups have no more than all men, and no more than all women."""
        adults = self.inputs.adults
        if self.inputs.male_share is None:
            return np.True_
        other_men = sum(drawn.size * group.male_share for group, drawn in others if group.men)
        men_left = adults * self.inputs.male_share - other_men
        women_left = size_left - men_left
        return (men_left >= -_SLACK * adults) & (women_left >= -_SLACK * adults)

    def _balanced_clients(self, groups: dict[str, Behaviour]) -> dict[str, Behaviour]:
        clients = {group.key: groups[group.key] for group in self.clients}
        if len(clients) == 1 or not any(group.acts for group in self.clients):
            clients = {key: drawn._replace(acts=1.0) for key, drawn in clients.items()}
        # Several groups of clients keep their ratio of acts to one another.
        sold = sum(groups[group.key].all_acts for group in self.sex_workers)
        factor = share_of(sold, sum(drawn.all_acts for drawn in clients.values()))
        return {key: drawn._replace(acts=drawn.acts * factor) for key, drawn in clients.items()}


def sex_work(inputs: Inputs) -> tuple[list[Group], list[Group]]:
    """The groups of clients, and those that they are exposed to, where both exist."""
    clients = [g for g in inputs.at_risk if g.kind == "clients" and g.route is Route.HETEROSEXUAL and g.partners > 0]
    keys = {key for group in clients for key in group.exposed_to}
    sex_workers = [g for g in inputs.groups if g.key in keys and g.kind != "clients" and g.size > 0]
    return (clients, sex_workers) if sex_workers else ([], [])
