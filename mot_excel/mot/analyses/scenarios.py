"""What a change of inputs would avert in one year, measured on the baseline's own draws."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

import numpy as np

from ...language import later
from ..model.bounds import Bounds, bounds
from ..model.groups import Group
from ..model.incidence import Behaviour, Draws, Model, Numbers
from ..model.inputs import Inputs, Transmission, ratio
from ..model.per_act import art_coverage, per_act
from ..model.remarks import Remark
from ..model.uncertainty import Runs
from .scenario_art import number_on_art, with_group_coverage, with_national_number, with_todays_coverage
from .two_sides import Link, links, remark_on, unchanged_partners

NATIONAL = {item.name for item in fields(Transmission)}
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

    @property
    def is_art(self) -> bool:
        return self.input in ("on_art", "art_coverage")

    @property
    def turn(self) -> int:
        """ART is set once it is known how many have HIV, and a group's after the country's, as an exception to it."""
        if not self.is_art:
            return 0
        return 1 if self.groups is None else 2

    def reaches(self, key: str | None) -> bool:
        return self.groups is None or key in self.groups

    def overlaps(self, other: "Change") -> bool:
        """Whether both change one input, for the country or for some group."""
        if self.input != other.input and not (self.is_art and other.is_art):
            return False
        if self.groups is None or other.groups is None:
            return True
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
    links: tuple[Link, ...]
    remarks: tuple[Remark, ...]
    #: One for each row.
    changes: tuple[Moved, ...] = ()
    #: One for each link: what it did to the side of sex work that follows.
    followed: tuple[Moved, ...] = ()


def outcome(model: Model, scenario: Scenario, runs: Runs | None) -> Outcome:
    changed = Model(edited(model.inputs, scenario), model.rule)
    linked = links(model.inputs, changed.inputs, _named(model.inputs, scenario))

    def followed(today: Draws, moved: Draws) -> Draws:
        for link in linked:
            moved = link.applied(today, moved)
        return moved

    typed = Draws.as_typed(model.inputs)
    point = followed(typed, Draws.as_typed(changed.inputs))
    after = changed.infections(point, 1)[:, 0]
    averted = model.point_estimate() - after
    total_bounds = None
    groups_bounds: list[Bounds | None] = [None] * len(after)
    if runs:
        # The range and the restrictions chose these draws. Applied again, they would cancel the change.
        moved = shifted(runs.draws, model.inputs, changed.inputs)
        averted_in_runs = runs.infections - changed.infections(followed(runs.draws, moved), runs.count)
        total_bounds = bounds(averted_in_runs.sum(axis=0))
        groups_bounds = [bounds(row) for row in averted_in_runs]
    remarks = [remark_on(linked, scenario.name, model.inputs)] if linked else []
    remarks += unchanged_partners(scenario.name, model.inputs, changed.inputs)
    return Outcome(
        name=scenario.name,
        total=Averted(float(after.sum()), float(averted.sum()), total_bounds),
        groups=tuple(map(Averted, after.tolist(), averted.tolist(), groups_bounds)),
        links=linked,
        remarks=tuple(remarks),
        changes=moves(model.inputs, scenario),
        followed=tuple(_moved_by(link, typed, point) for link in linked),
    )


def _named(inputs: Inputs, scenario: Scenario) -> set[tuple[str, str]]:
    """The inputs, as (group, name), that have a row, even one that types today's value."""
    return {(key, change.input) for change in scenario.changes for key in inputs.by_key if change.reaches(key)}


def _moved_by(link: Link, before: Draws, after: Draws) -> Moved:
    def values(draws: Draws) -> tuple[float, ...]:
        return tuple(float(getattr(draws.groups[key], link.input)) for key in link.following)

    if link.input == "acts":
        change = Change("acts", link.following, link.factor or 0, multiplies=True, name=later("Acts per partner"))
    else:
        change = Change("protected", link.following, values(after)[0], name=later("Condom use"))
    return Moved(change, values(before), values(after))


def edited(inputs: Inputs, scenario: Scenario) -> Inputs:
    """The inputs as if the changes had been typed into the workbook, with each group's ART as a coverage."""
    changed = inputs
    for step in _steps(inputs, scenario):
        changed = step.inputs
    return _with_typed_probabilities_scaled(inputs, changed)


def moves(inputs: Inputs, scenario: Scenario) -> tuple[Moved, ...]:
    """One for each change, which starts from what those applied before it have left."""
    steps = sorted(_steps(inputs, scenario), key=lambda step: step.place)
    return tuple(
        Moved(step.change, step.before, tuple(value_today(step.inputs, step.change.input, key) for key in step.keys))
        for step in steps
    )


class _Step(NamedTuple):
    #: Of the change, among the scenario's.
    place: int
    change: Change
    keys: Sequence[str | None]
    before: tuple[float, ...]
    #: With this change and those before it.
    inputs: Inputs


def _steps(today: Inputs, scenario: Scenario) -> Iterator[_Step]:
    inputs = today
    done: list[Change] = []
    for place, change in sorted(enumerate(scenario.changes), key=lambda item: item[1].turn):
        keys = _keys(today, change)
        before = tuple(_starting_value(today, inputs, change, key, done) for key in keys)
        inputs = _apply(today, inputs, change, before)
        done.append(change)
        yield _Step(place, change, keys, before, inputs)


def _keys(inputs: Inputs, change: Change) -> Sequence[str | None]:
    if change.input in NATIONAL or (change.input == "on_art" and change.groups is None):
        return [None]
    return change.groups or list(inputs.by_key)


def _starting_value(today: Inputs, inputs: Inputs, change: Change, key: str | None, done: Sequence[Change]) -> float:
    """A number on ART starts from today's, and not from the one that keeps the coverage of a group that has grown."""
    if change.input == "on_art" and not any(earlier.is_art and earlier.reaches(key) for earlier in done):
        return value_today(today, change.input, key)
    return value_today(inputs, change.input, key)


def value_today(inputs: Inputs, name: str, key: str | None) -> float:
    """The value of an input that a change starts from: a group's, or with no key the country's."""
    if name in NATIONAL:
        return _national_value(inputs.transmission, name)
    if key is None:
        return number_on_art(inputs)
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


def _apply(today: Inputs, inputs: Inputs, change: Change, before: Sequence[float]) -> Inputs:
    values = [change.applied_to(value) for value in before]
    if change.input in NATIONAL:
        return replace(inputs, transmission=_with_national_value(inputs.transmission, change.input, values[0]))
    if change.input == "on_art" and change.groups is None:
        return with_national_number(today, inputs, values[0])
    wanted = dict(zip(change.groups or inputs.by_key, values, strict=True))
    if change.input == "on_art":
        wanted = {key: ratio(number, inputs.by_key[key].living_with_hiv) for key, number in wanted.items()}
    if change.is_art:
        return with_group_coverage(inputs, wanted)
    groups = (_with_value(g, change.input, wanted[g.key]) if g.key in wanted else g for g in inputs.groups)
    changed = replace(inputs, groups=tuple(groups))
    return with_todays_coverage(today, changed) if change.input in ("size", "hiv") else changed


def _with_national_value(old: Transmission, name: str, value: float) -> Transmission:
    new = replace(old, **{name: value})
    if name == "female_to_male":
        return new
    to_men = _scaled(new.female_to_male, new.derived_female_to_male, old.derived_female_to_male)
    return replace(new, female_to_male=to_men)


def _with_value(group: Group, name: str, value: float) -> Group:
    if name == "size":
        return _resized(group, value)
    values: dict[str, Any] = {name: value}
    return replace(group, **values)


def _resized(group: Group, size: float) -> Group:
    if size == group.size:
        return group
    return replace(group, men=size * group.male_share, women=size * (1 - group.male_share))


def _scaled(typed: float | None, new: float, old: float) -> float | None:
    """A typed probability per act moves in proportion to the one that the national figures imply."""
    return typed if typed is None or not old else min(typed * (new / old), 1)


def _with_typed_probabilities_scaled(before: Inputs, after: Inputs) -> Inputs:
    if all(group.beta is None and group.beta_sti is None for group in after.groups):
        return after
    was = per_act(before)
    now = per_act(after)

    def rescaled(group: Group) -> Group:
        earlier = was[group.key].derived
        later = now[group.key].derived
        beta_sti = _scaled(group.beta_sti, later * after.transmission.cofactor, earlier * before.transmission.cofactor)
        return replace(group, beta=_scaled(group.beta, later, earlier), beta_sti=beta_sti)

    return replace(after, groups=tuple(map(rescaled, after.groups)))


def shifted(draws: Draws, before: Inputs, after: Inputs) -> Draws:
    """Moves each draw to the new inputs, keeping its relative deviation from the old, or from 0 its distance."""

    def shift(name: str, drawn: Numbers, old: float, new: float) -> Numbers:
        if new == old:
            return drawn
        if name == "protected":
            return 1 - shift("unprotected", 1 - drawn, 1 - old, 1 - new)
        moved = drawn * (new / old) if old else drawn + new
        return moved if name in _NOT_PROPORTIONS else np.minimum(moved, 1)

    old = Draws.as_typed(before).groups
    new = Draws.as_typed(after).groups
    groups = {
        key: Behaviour(*map(shift, Behaviour._fields, drawn, old[key], new[key])) for key, drawn in draws.groups.items()
    }
    return replace(draws, groups=groups)
