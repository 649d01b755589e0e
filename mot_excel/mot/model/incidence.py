"""New infections in a year. One function serves the point estimate, the draws and the scenarios."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..options import StiRule
from .groups import Group, Route
from .inputs import Inputs, ratio
from .per_act import PerAct, art_coverage, per_act

Array = NDArray[np.float64]
#: One value for each draw, or a plain number where the input does not vary.
Numbers = Any


class Behaviour(NamedTuple):
    size: Numbers
    hiv: Numbers
    sti: Numbers
    partners: Numbers
    acts: Numbers
    protected: Numbers
    prep: Numbers
    #: The probabilities per act allow for it already, so it is read only where it varies.
    art_coverage: Numbers

    @property
    def all_acts(self) -> Numbers:
        return self.size * self.partners * self.acts


@dataclass(frozen=True)
class Draws:
    """The inputs that can vary. The national ones are factors on their `national_values`."""

    groups: Mapping[str, Behaviour]
    per_act: Numbers = 1.0
    cofactor: Numbers = 1.0
    #: Where it varies, it takes the place of `per_act` between men.
    male_to_male: Numbers = 1.0
    needle: Numbers = 1.0
    art_coverage: Numbers = 1.0
    prep_effect: Numbers = 1.0
    #: One factor for every route, since the doubt is the same: how many on ART are virally suppressed.
    art_effect: Numbers = 1.0

    @staticmethod
    def as_typed(inputs: Inputs) -> "Draws":
        coverage = art_coverage(inputs)
        return Draws(
            {
                g.key: Behaviour(g.size, g.hiv, g.sti, g.partners, g.acts, g.protected, g.prep, coverage[g.key])
                for g in inputs.groups
            }
        )

    def combine(self, operation: Callable[..., Numbers], *others: "Draws") -> "Draws":
        """Applies an operation to each input that varies, here and in `others`."""

        def apply(*values: Numbers) -> Numbers:
            return operation(*values) if np.ndim(values[0]) else values[0]

        groups = {
            key: Behaviour(*map(apply, behaviour, *(other.groups[key] for other in others)))
            for key, behaviour in self.groups.items()
        }
        every = (self, *others)
        return Draws(groups, **{name: apply(*(getattr(d, name) for d in every)) for name in NATIONAL_DRAWS})


NATIONAL_DRAWS = tuple(item.name for item in fields(Draws) if item.name != "groups")


def national_values(inputs: Inputs) -> dict[str, float]:
    """What each of the national draws is a factor on."""
    national = inputs.transmission
    coverage = art_coverage(inputs)
    treated = sum(coverage[group.key] * group.living_with_hiv for group in inputs.members)
    return {
        "per_act": national.male_to_female,
        "cofactor": national.cofactor,
        "male_to_male": national.between_men,
        "needle": national.needle,
        "art_coverage": ratio(treated, inputs.living_with_hiv),
        "prep_effect": national.prep_effect,
        "art_effect": national.art_heterosexual,
    }


class Model:
    def __init__(self, inputs: Inputs, rule: StiRule) -> None:
        self.inputs = inputs
        self.rule = rule
        self.per_act: dict[str, PerAct] = per_act(inputs)

    def derived_probabilities(self, key: str | None) -> dict[str, float]:
        """By field, what they would be if they were not typed: a group's, or with no key the country's."""
        national = self.inputs.transmission
        if key is None:
            return {"female_to_male": national.derived_female_to_male, "male_to_male": national.derived_male_to_male}
        act = self.per_act[key]
        return {"beta": act.derived, "beta_sti": act.beta * national.cofactor}

    def point_estimate(self) -> Array:
        return self.infections(Draws.as_typed(self.inputs), 1)[:, 0]

    def infections(self, draws: Draws, count: int) -> Array:
        """I = N (1 − h) [1 − (1 − p·risk)^n] (1 − PrEP), with a row for each group and a column for each draw."""
        found = np.zeros((len(self.inputs.groups), count))
        for row, group in zip(found, self.inputs.groups, strict=True):
            if group.size > 0 and group.exposed_to:
                own = draws.groups[group.key]
                first, *others = self.risks(group, draws)
                escape = np.maximum(1 - sum(others, first), 0) ** own.partners
                row[:] = own.size * (1 - own.hiv) * (1 - escape)
                if _varies(own.prep) or own.prep:
                    row *= 1 - own.prep * np.minimum(self.inputs.transmission.prep_effect * draws.prep_effect, 1)
        return found

    def risks(self, group: Group, draws: Draws) -> list[Numbers]:
        """p·risk: the chance of infection from one partner, split by the group that the partner is from."""
        own = draws.groups[group.key]
        if group.route is Route.MEDICAL:
            # A screened unit or a clean needle carries no risk at all.
            return [own.hiv * self.per_act[group.key].beta * (1 - own.protected)]
        sources = [draws.groups[key] for key in group.exposed_to]
        risks = [self._risk_from_partner_with_hiv(group, index, draws) for index in range(len(sources))]
        if len(sources) == 1:
            return [sources[0].hiv * risks[0]]
        weights = _weights(sources)
        return [weight * source.hiv * risk for weight, source, risk in zip(weights, sources, risks, strict=True)]

    def _risk_from_partner_with_hiv(self, group: Group, source_index: int, draws: Draws) -> Numbers:
        own = draws.groups[group.key]
        source = draws.groups[group.exposed_to[source_index]]
        beta, beta_sti = self._probabilities_per_act(group, source_index, draws)
        unprotected = own.acts * (1 - own.protected)

        def escape(probability: Numbers) -> Numbers:
            return np.maximum(1 - probability, 0) ** unprotected

        if not group.route.is_sexual:
            return 1 - escape(beta * draws.needle)
        scale = draws.per_act
        if group.route is Route.MALE_MALE and _varies(draws.male_to_male):
            scale = draws.male_to_male
        sti = source.sti if self.rule == "partner" else np.maximum(source.sti, own.sti)
        without_sti = escape(beta * scale)
        with_sti = escape(beta_sti * scale * draws.cofactor)
        return 1 - without_sti + sti * (without_sti - with_sti)

    def _probabilities_per_act(self, group: Group, source_index: int, draws: Draws) -> tuple[Numbers, Numbers]:
        """Without and with an STI, given how many of that source are on ART."""
        act = self.per_act[group.key]
        source = draws.groups[group.exposed_to[source_index]]
        if _varies(source.art_coverage) or _varies(draws.art_coverage) or _varies(draws.art_effect):
            coverage = np.minimum(source.art_coverage * draws.art_coverage, 1)
            effect = np.minimum(self.inputs.transmission.art_effect(group.route) * draws.art_effect, 1)
            infectivity = 1 - effect * coverage
            beta, beta_sti = act.without_art
        else:
            infectivity = act.by_source[source_index]
            beta, beta_sti = act.beta, act.beta_sti
        return beta * infectivity, beta_sti * infectivity


def _varies(values: Numbers) -> bool:
    return isinstance(values, np.ndarray) and values.ndim > 0


def _weights(sources: list[Behaviour]) -> list[Numbers]:
    """Several sources weigh by their acts, or equally if none has any."""
    acts = [source.all_acts for source in sources]
    return [share_of(part, sum(acts), 1 / len(acts)) for part in acts]


def share_of(part: Numbers, whole: Numbers, otherwise: float = 0.0) -> Numbers:
    shape = np.broadcast_shapes(np.shape(part), np.shape(whole))
    return np.divide(part, whole, out=np.full(shape, otherwise), where=np.not_equal(whole, 0))
