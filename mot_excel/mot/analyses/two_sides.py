"""A sex act has two sides, so a scenario that changes one side of sex work changes the other."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...language import _
from ...phrases import quoted
from ..model.checks import Remark
from ..model.incidence import Draws, Numbers, share_of
from ..model.inputs import Inputs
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
        # Only the product with the acts counts, so an unprotected share above 1 stands for more acts.
        moved = {
            key: after.groups[key]._replace(protected=1 - (1 - after.groups[key].protected) * factor)
            for key in self.following
        }
        return replace(after, groups={**after.groups, **moved})

    def remark(self, scenario: str, inputs: Inputs) -> Remark:
        changed, following = (
            quoted(inputs.by_key[key].label for key in keys) for keys in (self.changed, self.following)
        )
        return Remark(
            "note",
            "protected",
            self.following[0],
            _(
                "In “{scenario}”, the unprotected acts of {changed} become {factor:.0%} of today's. They are the same"
                " acts as those of {following}, so theirs change by the same factor.",
                scenario=scenario,
                changed=changed,
                factor=self.factor,
                following=following,
            ),
        )


def other_side(before: Inputs, after: Inputs) -> OtherSide | None:
    """None if neither side changes, or if the scenario says what happens to both."""
    sides = [tuple(group.key for group in side) for side in sex_work(before)]
    old, new = ([float(unprotected_acts(Draws.as_typed(inputs), side)) for side in sides] for inputs in (before, after))
    changed = [index for index in (0, 1) if not math.isclose(old[index], new[index], rel_tol=1e-9)]
    if len(changed) != 1 or not old[side := changed[0]]:
        return None
    return OtherSide(sides[side], sides[1 - side], new[side] / old[side])


def partners_left(scenario: str, before: Inputs, after: Inputs) -> Iterator[Remark]:
    """A partner group has its own size and acts, which no change to its source reaches."""
    old, new = ({g.key: (g.size, g.partners, g.acts, g.protected) for g in inputs.groups} for inputs in (before, after))
    for group in before.at_risk:
        sources = [before.by_key[key].label for key in group.exposed_to if old[key] != new[key]]
        if group.is_partner and old[group.key] == new[group.key] and sources:
            yield Remark(
                "note",
                "size",
                group.key,
                _(
                    "“{scenario}” changes {names}, and leaves “{label}” as it was. If the change reaches them too,"
                    " give them a row in the scenario.",
                    scenario=scenario,
                    names=quoted(sources),
                    label=group.label,
                ),
            )
