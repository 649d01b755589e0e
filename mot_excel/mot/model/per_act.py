"""The probability of transmission per act, with circumcision and ART."""

import math
from dataclasses import dataclass

from .groups import Group, Route
from .inputs import Inputs, ratio

MEDICAL_DEFAULTS = {"injections": 0.001, "transfusions": 0.9}


@dataclass(frozen=True)
class PerAct:
    beta: float
    beta_sti: float
    #: What the national figures imply, whatever was typed for the group.
    derived: float
    #: Each source's infectivity relative to their average, which differs only through ART.
    by_source: tuple[float, ...]
    #: `beta` and `beta_sti` if no source were on ART, for the draws in which its coverage or effect varies.
    without_art: tuple[float, float]


def groups_sharing_art(inputs: Inputs) -> list[Group]:
    """The groups over which the rest of the national number on ART is spread."""
    none_given = not any(group.treated for group in inputs.members)
    return [group for group in inputs.members if none_given or group.treated is None]


def unassigned_art(inputs: Inputs) -> float:
    return (inputs.treated or 0) - math.fsum(group.treated or 0 for group in inputs.members)


def art_coverage(inputs: Inputs) -> dict[str, float]:
    """The share of each group's people with HIV who are on ART."""
    sharing = groups_sharing_art(inputs)
    spread = ratio(max(unassigned_art(inputs), 0), math.fsum(group.living_with_hiv for group in sharing))
    coverage = {group.key: ratio(group.treated or 0, group.living_with_hiv) for group in inputs.members}
    coverage |= {group.key: spread for group in sharing if group.living_with_hiv}
    coverage |= {group.key: group.art_coverage for group in inputs.members if group.art_coverage}
    return {group.key: min(coverage.get(group.key, 0), 1) for group in inputs.groups}


def per_act(inputs: Inputs) -> dict[str, PerAct]:
    coverage = art_coverage(inputs)
    return {group.key: _of_group(group, inputs, coverage) for group in inputs.groups}


def _of_group(group: Group, inputs: Inputs, coverage: dict[str, float]) -> PerAct:
    national = inputs.transmission
    sources = [inputs.by_key[key] for key in group.exposed_to]
    # What ART leaves of each source's infectivity.
    infectivity = [1 - national.art_effect(group.route) * coverage[source.key] for source in sources]
    average = _average_by_acts(infectivity, sources)
    before_art = _before_art(group, inputs)
    derived = before_art * average
    beta = derived if group.beta is None else group.beta
    beta_sti = min(beta * national.cofactor, 1) if group.beta_sti is None else group.beta_sti
    if average:
        by_source = tuple(each / average for each in infectivity)
        without_art = (beta / average, beta_sti / average)
    else:
        by_source = (1,) * len(sources)
        without_art = (before_art, before_art * national.cofactor)
    return PerAct(beta, beta_sti, derived, by_source, without_art)


def _average_by_acts(values: list[float], sources: list[Group]) -> float:
    """Sources weigh by their acts, or equally if none has any."""
    weights = [source.all_acts for source in sources]
    if not any(weights):
        weights = [1.0] * len(sources)
    return ratio(sum(weight * value for weight, value in zip(weights, values, strict=True)), sum(weights))


def _before_art(group: Group, inputs: Inputs) -> float:
    national = inputs.transmission
    match group.route:
        case Route.HETEROSEXUAL:
            men = ratio(group.men, group.size)
            return men * national.to_men + (1 - men) * national.male_to_female
        case Route.MALE_MALE:
            return national.between_men
        case Route.NEEDLE:
            return national.needle
        case _:
            return MEDICAL_DEFAULTS.get(group.kind or "", 0)
