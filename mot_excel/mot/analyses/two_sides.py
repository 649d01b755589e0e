"""A sex act has two sides, so a scenario that changes one side of sex work changes the other."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...phrases import phrase, quoted
from ..model.groups import Group
from ..model.incidence import Draws, Numbers, share_of
from ..model.inputs import Inputs
from ..model.remarks import Remark
from ..model.restrictions import sex_work


def unprotected_acts(draws: Draws, keys: Sequence[str]) -> Numbers:
    return sum(draws.groups[key].all_acts * (1 - draws.groups[key].protected) for key in keys)


@dataclass(frozen=True)
class OtherSide:
    """The groups that a scenario changed, and those whose unprotected acts follow theirs."""

    changed: tuple[str, ...]
    following: tuple[str, ...]
    #: In the point estimate. Each run has its own.
    factor: float

    def applied(self, before: Draws, after: Draws) -> Draws:
        factor = share_of(unprotected_acts(after, self.changed), unprotected_acts(before, self.changed), 1.0)
        # Only the product with the acts counts, so an unprotected share above 1 means more acts.
        moved = {
            key: after.groups[key]._replace(protected=1 - (1 - after.groups[key].protected) * factor)
            for key in self.following
        }
        return replace(after, groups={**after.groups, **moved})

    def remark(self, scenario: str, inputs: Inputs) -> Remark:
        found = phrase(
            "In “{scenario}”, the unprotected acts of {changed} become {factor:.0%} of today's. They are the same"
            " acts as those of {following}, so theirs change by the same factor.",
            scenario=scenario,
            changed=quoted(inputs.by_key[key].label for key in self.changed),
            factor=self.factor,
            following=quoted(inputs.by_key[key].label for key in self.following),
        )
        return Remark("note", "other_side_of_sex_work_follows", "protected", self.following[0], (found,))


def other_side(before: Inputs, after: Inputs) -> OtherSide | None:
    """None if neither side changes, or if the scenario says what happens to both."""
    clients, sex_workers = (tuple(group.key for group in side) for side in sex_work(before))

    def acts(inputs: Inputs, side: Sequence[str]) -> float:
        return float(unprotected_acts(Draws.as_typed(inputs), side))

    def changes(side: Sequence[str]) -> bool:
        return not math.isclose(acts(before, side), acts(after, side), rel_tol=1e-9)

    for side, other in ((clients, sex_workers), (sex_workers, clients)):
        if changes(side) and not changes(other) and acts(before, side):
            return OtherSide(side, other, acts(after, side) / acts(before, side))
    return None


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
