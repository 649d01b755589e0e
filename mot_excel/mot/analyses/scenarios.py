"""What a change of inputs would avert in one year, measured on the baseline's own draws."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from ..model.bounds import Bounds, bounds
from ..model.groups import Group
from ..model.incidence import Array, Behaviour, Draws, Model, Numbers
from ..model.inputs import Inputs, Transmission, ratio
from ..model.per_act import art_coverage, groups_sharing_art, per_act
from ..model.remarks import Remark
from ..model.uncertainty import Runs
from .two_sides import OtherSide, other_side, unchanged_partners

NATIONAL = {item.name for item in fields(Transmission)}
_ART = ("on_art", "art_coverage")
_NOT_PROPORTIONS = {"size", "partners", "acts", "on_art", "cofactor"}


@dataclass(frozen=True)
class Change:
    """Sets an input to `amount`, or multiplies it by that."""

    input: str
    #: Group keys. None is a national input.
    groups: tuple[str, ...] | None
    amount: float
    multiplies: bool = False
    #: What the scenario calls the input, in English: "Condom use" and "Safe needles" are both `protected`.
    name: str = field(default="", compare=False)

    def overlaps(self, other: "Change") -> bool:
        """Whether both change one input, for the country or for some group."""
        if self.input != other.input and not {self.input, other.input} <= set(_ART):
            return False
        if self.groups is None or other.groups is None:
            return self.groups == other.groups
        return not set(self.groups).isdisjoint(other.groups)

    def applied_to(self, value: float) -> float:
        changed = value * self.amount if self.multiplies else self.amount
        return changed if self.input in _NOT_PROPORTIONS else min(changed, 1)


@dataclass(frozen=True)
class Scenario:
    name: str
    changes: tuple[Change, ...]


@dataclass(frozen=True)
class Moved:
    """What a change did to its input: one value for each of its groups, or one for the country."""

    change: Change
    before: tuple[float, ...]
    after: tuple[float, ...]

    @property
    def is_nothing(self) -> bool:
        return all(map(math.isclose, self.before, self.after))


@dataclass(frozen=True)
class Averted:
    new_infections: float
    averted: float
    averted_bounds: Bounds | None


@dataclass(frozen=True)
class Outcome:
    name: str
    total: Averted
    groups: tuple[Averted, ...]
    other_side: OtherSide | None
    remarks: tuple[Remark, ...]
    changes: tuple[Moved, ...] = ()


def outcome(model: Model, scenario: Scenario, runs: Runs | None) -> Outcome:
    changed = Model(edited(model.inputs, scenario), model.rule)
    link = other_side(model.inputs, changed.inputs)

    def infections(draws: Draws, moved: Draws, count: int) -> Array:
        return changed.infections(link.applied(draws, moved) if link else moved, count)

    after = infections(Draws.as_typed(model.inputs), Draws.as_typed(changed.inputs), 1)[:, 0]
    averted = model.point_estimate() - after
    total_bounds = None
    groups_bounds: list[Bounds | None] = [None] * len(after)
    if runs:
        # The range and the restrictions chose these draws. Applied again, they would cancel the change.
        moved = shifted(runs.draws, model.inputs, changed.inputs)
        averted_in_runs = runs.infections - infections(runs.draws, moved, runs.count)
        total_bounds = bounds(averted_in_runs.sum(axis=0))
        groups_bounds = [bounds(row) for row in averted_in_runs]
    remarks = [link.remark(scenario.name, model.inputs)] if link else []
    remarks += unchanged_partners(scenario.name, model.inputs, changed.inputs)
    return Outcome(
        name=scenario.name,
        total=Averted(float(after.sum()), float(averted.sum()), total_bounds),
        groups=tuple(map(Averted, after.tolist(), averted.tolist(), groups_bounds)),
        other_side=link,
        remarks=tuple(remarks),
        changes=moves(model.inputs, scenario),
    )


def edited(inputs: Inputs, scenario: Scenario) -> Inputs:
    """The inputs as if the changes had been typed into the workbook."""
    for _place, change in _in_order(scenario):
        inputs = _with_typed_probabilities_scaled(inputs, _apply(inputs, change), change)
    return inputs


def moves(inputs: Inputs, scenario: Scenario) -> tuple[Moved, ...]:
    """One for each change, which starts from what those applied before it have left."""
    found = {}
    for place, change in _in_order(scenario):
        changed = _apply(inputs, change)
        found[place] = Moved(change, _values(inputs, change), _values(changed, change))
        inputs = changed
    return tuple(found[place] for place in sorted(found))


def _in_order(scenario: Scenario) -> list[tuple[int, Change]]:
    """Coverage is a share of those with HIV, so it comes after whatever changes their number."""
    return sorted(enumerate(scenario.changes), key=lambda item: item[1].input in _ART)


def _values(inputs: Inputs, change: Change) -> tuple[float, ...]:
    if change.groups is None:
        return (value_today(inputs, change.input, None),)
    return tuple(value_today(inputs, change.input, key) for key in change.groups)


def value_today(inputs: Inputs, name: str, key: str | None) -> float:
    """The value of an input that a change starts from: a group's, or with no key the country's."""
    if name in NATIONAL:
        return _national_value(inputs.transmission, name)
    if key is None:
        return max(inputs.treated or 0, _treated_in_groups(inputs))
    if name == "art_coverage":
        return art_coverage(inputs)[key]
    if name == "on_art":
        return art_coverage(inputs)[key] * inputs.by_key[key].living_with_hiv
    return float(getattr(inputs.by_key[key], name))


def _national_value(national: Transmission, name: str) -> float:
    if name == "male_to_male":
        return national.between_men
    if name == "female_to_male":
        return national.to_men
    value: float = getattr(national, name)
    return value


def _treated_in_groups(inputs: Inputs) -> float:
    return math.fsum(group.treated or 0 for group in inputs.members)


def _apply(inputs: Inputs, change: Change) -> Inputs:
    if change.input in NATIONAL:
        value = change.applied_to(value_today(inputs, change.input, None))
        return replace(inputs, transmission=replace(inputs.transmission, **{change.input: value}))
    if change.input == "on_art" and change.groups is None:
        return _with_national_art(inputs, change)
    if change.input in _ART:
        return _with_art(inputs, change)
    if change.input == "size":
        return _edit_groups(inputs, change.groups, lambda group: _resized(group, change.applied_to(group.size)))

    def changed(group: Group) -> Group:
        values: dict[str, Any] = {change.input: change.applied_to(getattr(group, change.input))}
        return replace(group, **values)

    return _edit_groups(inputs, change.groups, changed)


def _edit_groups(inputs: Inputs, keys: tuple[str, ...] | None, edit: Callable[[Group], Group]) -> Inputs:
    return replace(inputs, groups=tuple(edit(g) if keys is None or g.key in keys else g for g in inputs.groups))


def _resized(group: Group, size: float) -> Group:
    if size == group.size:
        return group
    return replace(group, men=size * group.male_share, women=size * (1 - group.male_share))


def _with_national_art(inputs: Inputs, change: Change) -> Inputs:
    today = value_today(inputs, "on_art", None)
    wanted = change.applied_to(today)
    if wanted < _treated_in_groups(inputs) or not any(group.living_with_hiv for group in groups_sharing_art(inputs)):
        # No group would take up the difference, so the groups' own numbers follow the national one.
        inputs = _edit_groups(inputs, None, lambda group: _with_art_multiplied(group, ratio(wanted, today)))
    return replace(inputs, on_art=wanted, art_coverage=None)


def _with_art_multiplied(group: Group, factor: float) -> Group:
    if group.treated is None:
        return group
    return replace(group, on_art=group.treated * factor, art_coverage=None)


def _with_art(inputs: Inputs, change: Change) -> Inputs:
    """Treats more or fewer in the groups named, and leaves every other group's coverage as it is."""
    today = art_coverage(inputs)
    coverage = dict(today)
    for group in (inputs.by_key[key] for key in change.groups or ()):
        scale = group.living_with_hiv if change.input == "on_art" else 1
        coverage[group.key] = min(ratio(change.applied_to(today[group.key] * scale), scale), 1)
    if all(math.isclose(coverage[key], today[key], rel_tol=1e-12) for key in today):
        return inputs
    return replace(
        _edit_groups(inputs, None, lambda g: replace(g, on_art=None, art_coverage=coverage[g.key])),
        on_art=None,
        art_coverage=None,
    )


def _with_typed_probabilities_scaled(before: Inputs, after: Inputs, change: Change) -> Inputs:
    """A typed probability per act moves in proportion to the one that the national figures imply."""

    def scaled(typed: float | None, new: float, old: float) -> float | None:
        return typed if typed is None or not old else min(typed * (new / old), 1)

    old = before.transmission
    new = after.transmission
    if change.input != "female_to_male":
        to_men = scaled(new.female_to_male, new.derived_female_to_male, old.derived_female_to_male)
        after = replace(after, transmission=replace(new, female_to_male=to_men))
    if all(group.beta is None and group.beta_sti is None for group in after.groups):
        return after
    was = per_act(before)
    now = per_act(after)

    def rescaled(group: Group) -> Group:
        earlier = was[group.key].derived
        later = now[group.key].derived
        beta_sti = scaled(group.beta_sti, later * new.cofactor, earlier * old.cofactor)
        return replace(group, beta=scaled(group.beta, later, earlier), beta_sti=beta_sti)

    return _edit_groups(after, None, rescaled)


def shifted(draws: Draws, before: Inputs, after: Inputs) -> Draws:
    """Moves each draw to the new inputs, keeping its relative deviation from the old."""

    def shift(name: str, drawn: Numbers, old: float, new: float) -> Numbers:
        if new == old:
            return drawn
        if name == "protected":
            return 1 - shift("unprotected", 1 - drawn, 1 - old, 1 - new)
        moved = drawn * (new / old) if old else new
        return moved if name in _NOT_PROPORTIONS else np.minimum(moved, 1)

    old = Draws.as_typed(before).groups
    new = Draws.as_typed(after).groups
    groups = {
        key: Behaviour(*map(shift, Behaviour._fields, drawn, old[key], new[key])) for key, drawn in draws.groups.items()
    }
    return replace(draws, groups=groups)
