"""A sex act has two sides, so where a scenario's rows name one side of sex work, the other follows.

They are linked twice, each time by a factor: for the number of acts, and for the share unprotected. The two factors
multiply to the change in the named side's unprotected acts.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...phrases import Phrase, phrase, quoted
from ..model.groups import Group
from ..model.incidence import Behaviour, Draws, Numbers, share_of
from ..model.inputs import Inputs
from ..model.remarks import Remark
from ..model.restrictions import sex_work

#: For each input that can follow, the inputs whose rows name a side.
_NAMED_BY = {"acts": ("size", "partners", "acts"), "protected": ("protected",)}


def unprotected_acts(draws: Draws, keys: Sequence[str]) -> Numbers:
    return _unprotected(draws, draws, keys)


def _unprotected(acts: Draws, protection: Draws, keys: Sequence[str]) -> Numbers:
    return sum(acts.groups[key].all_acts * (1 - protection.groups[key].protected) for key in keys)


def _all_acts(draws: Draws, keys: Sequence[str]) -> Numbers:
    return sum(draws.groups[key].all_acts for key in keys)


def _quotient(part: Numbers, whole: Numbers, otherwise: Numbers) -> Numbers:
    return np.where(whole == 0, otherwise, share_of(part, whole))


def _acts_factor(before: Draws, after: Draws, keys: Sequence[str], otherwise: float) -> Numbers:
    """Of several groups, one that uses fewer condoms counts for more, since more of the risk goes with its acts."""
    of_all_acts = _quotient(_all_acts(after, keys), _all_acts(before, keys), otherwise)
    return _quotient(_unprotected(after, before, keys), _unprotected(before, before, keys), of_all_acts)


def _unprotected_factor(before: Draws, after: Draws, keys: Sequence[str], otherwise: float) -> Numbers:
    return _quotient(_unprotected(after, after, keys), _unprotected(after, before, keys), otherwise)


def _unprotected_added(before: Draws, after: Draws, keys: Sequence[str]) -> Numbers:
    """As a share of all acts."""
    return share_of(_unprotected(after, after, keys) - _unprotected(after, before, keys), _all_acts(after, keys))


@dataclass(frozen=True)
class Link:
    """Groups on the side that the rows name, and those on the other side whose input follows theirs."""

    #: "acts" or "protected"
    input: str
    changed: tuple[str, ...]
    following: tuple[str, ...]
    #: On the acts or the share unprotected, in the point estimate. Each run has its own.
    #: None if no act is unprotected today: the share then rises by as many points on both sides.
    factor: float | None

    def applied(self, before: Draws, after: Draws) -> Draws:
        moved = {key: self._following(after.groups[key], before, after) for key in self.following}
        return replace(after, groups={**after.groups, **moved})

    def _following(self, own: Behaviour, before: Draws, after: Draws) -> Behaviour:
        if self.factor is None:
            unprotected = 1 - own.protected + _unprotected_added(before, after, self.changed)
        elif self.input == "protected":
            unprotected = (1 - own.protected) * _unprotected_factor(before, after, self.changed, self.factor)
        else:
            return own._replace(acts=own.acts * _acts_factor(before, after, self.changed, self.factor))
        return own._replace(protected=1 - np.minimum(unprotected, 1))


def links(before: Inputs, after: Inputs, named: Collection[tuple[str, str]]) -> tuple[Link, ...]:
    """`named` are the inputs, as (group, name), that have a row. If the rows name both sides, each is as typed."""
    partners = _partners(before)
    found = []
    for name, inputs in _NAMED_BY.items():
        with_row = {key for key, each in named if each in inputs}
        for changed, following in _followers(partners, with_row).items():
            found.append(_link(name, changed, tuple(following), Draws.as_typed(before), Draws.as_typed(after)))
    return tuple(filter(None, found))


def _partners(inputs: Inputs) -> dict[str, tuple[str, ...]]:
    """For each group in sex work, those that it meets on the other side."""
    clients, sex_workers = sex_work(inputs)
    return {
        group.key: tuple(each.key for each in others if each.key in group.exposed_to or group.key in each.exposed_to)
        for side, others in ((clients, sex_workers), (sex_workers, clients))
        for group in side
    }


def _followers(partners: dict[str, tuple[str, ...]], with_row: set[str]) -> dict[tuple[str, ...], list[str]]:
    """The groups that follow, by the groups that they follow."""
    found = defaultdict(list)
    for key, other_side in partners.items():
        own_side = {each for other in other_side for each in partners[other]}
        if with_row.intersection(other_side) and not with_row & own_side:
            found[other_side].append(key)
    return found


def _link(name: str, changed: tuple[str, ...], following: tuple[str, ...], before: Draws, after: Draws) -> Link | None:
    """None if there is no change to follow."""
    if name == "acts":
        factor = _acts_factor(before, after, changed, 1)
    elif unprotected_acts(after, changed) and not _unprotected(after, before, changed):
        return Link(name, changed, following, None)
    else:
        factor = _unprotected_factor(before, after, changed, 1)
    return None if math.isclose(factor, 1) else Link(name, changed, following, float(factor))


def remark_on(linked: Sequence[Link], scenario: str, inputs: Inputs) -> Remark:
    said = [_reason(link, inputs) for link in linked]
    if any(_reaches_every_act(link, inputs) for link in linked):
        said.append(phrase("A share unprotected stops at 100%."))
    opening = phrase("In “{scenario}”, one side of sex work follows the other.", scenario=scenario)
    remedy = phrase("To set both sides yourself, give each a row.")
    first = linked[0]
    return Remark("note", "other_side_of_sex_work_follows", first.input, first.following[0], (opening, *said, remedy))


def _reaches_every_act(link: Link, inputs: Inputs) -> bool:
    most_unprotected = max(1 - inputs.by_key[key].protected for key in link.following)
    return link.input == "protected" and most_unprotected * (link.factor or 0) > 1


def _reason(link: Link, inputs: Inputs) -> Phrase:
    if link.factor is None:
        said = phrase(
            "No act of {changed} is unprotected today, so the share unprotected of {following} rises by as many"
            " points as theirs."
        )
    elif link.input == "acts":
        said = phrase(
            "The acts of {changed} become {factor:.0%} of today's, and those of {following} change by the same factor."
        )
    else:
        said = phrase(
            "The share unprotected of {changed} becomes {factor:.0%} of today's, and that of {following} changes by"
            " the same factor."
        )
    return said.with_values(
        changed=quoted(inputs.by_key[key].label for key in link.changed),
        following=quoted(inputs.by_key[key].label for key in link.following),
        factor=link.factor,
    )


def unchanged_partners(scenario: str, before: Inputs, after: Inputs) -> Iterator[Remark]:
    """A partner group has its own size and acts, which no change to its source reaches."""
    changed = {group.key for group in before.groups if _exposure(group) != _exposure(after.by_key[group.key])}
    for group in before.at_risk:
        sources = [before.by_key[key].label for key in group.exposed_to if key in changed]
        if group.is_partner and group.key not in changed and sources:
            found = phrase(
                "“{scenario}” changes {names}, and leaves “{label}” as it was. If the change reaches them too,"
                " give them a row in the scenario.",
                scenario=scenario,
                names=quoted(sources),
                label=group.label,
            )
            yield Remark("note", "scenario_leaves_partners", "size", group.key, (found,))


def _exposure(group: Group) -> tuple[float, ...]:
    return group.size, group.partners, group.acts, group.protected
