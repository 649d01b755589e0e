"""The inputs that are worth solving for, since with 200 groups there is no time to try them all."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from ...layout.fields import SIZE_FIELDS
from ...model.checks import SUM_TOLERANCE
from ...model.incidence import Model
from ...model.slips import disagreement
from ...model.usual import Band
from ..what_if import Which
from .cells import Changeable

_MOST_DOUBTED = 8
_MOST_OF_GROUPS = 30
#: These count for a group's partners.
_PASSED_ON = ("hiv", "sti", "on_art", "art_coverage")
#: Risk goes with what these leave of the top of their band.
_PROTECTIVE = ("protected", "prep", "on_art", "art_coverage")
#: What is taken for the factor by which an input can rise from nothing.
_MOST_FACTOR = 100


def shortlist(
    model: Model, inputs: Sequence[Changeable], bands: Mapping[Which, Band], doubted: Collection[Which], must_rise: bool
) -> list[Changeable]:
    """Those that a warning doubts, the national figures, and the groups' inputs that could move the total most."""
    own, passed_on = _infections(model)

    def reach(each: Changeable) -> float:
        group, key = each.which
        at_stake = own.get(group, 0) + (passed_on[group] if key in _PASSED_ON else 0)
        return at_stake * _room(each, bands[each.which], must_rise)

    adds_up = disagreement(model).sizes <= SUM_TOLERANCE

    def is_fixed(each: Changeable) -> bool:
        """Another size would no longer add up, and the adult population is not a matter of opinion."""
        if each.which[1] in SIZE_FIELDS:
            return adds_up and each.rest is None
        return each.which[1] == "adults"

    by_reach = sorted(inputs, key=reach, reverse=True)
    others = [each for each in by_reach if each.which not in doubted and not is_fixed(each)]
    return [
        *[each for each in by_reach if each.which in doubted and each.which[0]][:_MOST_DOUBTED],
        *[each for each in by_reach if each.which in doubted and not each.which[0]],
        *[each for each in others if not each.which[0]],
        *[each for each in others if each.which[0]][:_MOST_OF_GROUPS],
    ]


def _infections(model: Model) -> tuple[dict[str | None, float], dict[str | None, float]]:
    """By group: its own, and roughly those that its partners in other groups get from it."""
    own: dict[str | None, float] = dict(zip(model.inputs.by_key, map(float, model.point_estimate()), strict=True))
    passed_on: dict[str | None, float] = defaultdict(float)
    for group in model.inputs.at_risk:
        for source in sorted(set(group.exposed_to) - {group.key}):
            passed_on[source] += own[group.key] / len(group.exposed_to)
    return own, passed_on


def _room(each: Changeable, band: Band, must_rise: bool) -> float:
    """Roughly by what part of themselves its band lets the infections at stake move."""
    now, least, most = each.value, band.low, band.high
    if each.which[1] in _PROTECTIVE:
        everyone = band.high if each.which[1] == "on_art" else 1
        now, least, most = everyone - each.value, everyone - band.high, everyone - band.low
    if now <= 0:
        return _MOST_FACTOR if must_rise else 0
    return min(most / now, _MOST_FACTOR) - 1 if must_rise else 1 - least / now
