"""One factor on all sexual and needle probabilities, which makes the total fit the national estimate."""

from dataclasses import replace
from typing import Any

from .goal_seek import goal_seek
from .groups import Group, Route
from .incidence import Model

NATIONAL_PROBABILITIES = ("male_to_female", "female_to_male", "male_to_male", "needle")
#: The others are derived from these, unless they are typed.
DEFAULT_PROBABILITIES = ("male_to_female", "needle")
GROUP_PROBABILITIES = ("beta", "beta_sti")


def is_calibrated(group: Group) -> bool:
    """What a transfusion or an injection transmits is known far better."""
    return group.route is not Route.MEDICAL


def scaled(model: Model, factor: float) -> Model:
    """A probability that is derived follows those that are typed."""

    def typed_times_factor(owner: object, names: tuple[str, ...]) -> dict[str, float]:
        return {name: getattr(owner, name) * factor for name in names if getattr(owner, name) is not None}

    def of_group(group: Group) -> Group:
        changes: dict[str, Any] = typed_times_factor(group, GROUP_PROBABILITIES)
        return replace(group, **changes) if is_calibrated(group) else group

    inputs = model.inputs
    transmission = replace(inputs.transmission, **typed_times_factor(inputs.transmission, NATIONAL_PROBABILITIES))
    return Model(replace(inputs, transmission=transmission, groups=tuple(map(of_group, inputs.groups))), model.rule)


def largest_factor(model: Model) -> float:
    """The one that takes some probability to 100%."""
    national = model.inputs.transmission
    probabilities = [national.male_to_female, national.to_men, national.between_men, national.needle]
    for group in filter(is_calibrated, model.inputs.groups):
        act = model.per_act[group.key]
        probabilities += [act.beta, act.beta_sti] if group.route.is_sexual else [act.beta]
    return 1 / max(probabilities) if any(probabilities) else 1


def factor_for(model: Model, goal: float) -> float | None:
    """None if no possible probabilities give so many new infections, or so few."""

    def total(factor: float) -> float:
        return float(scaled(model, factor).point_estimate().sum())

    return goal_seek(total, goal, 0, largest_factor(model))
