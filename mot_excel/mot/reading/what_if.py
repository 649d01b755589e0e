"""The result if other numbers were typed on the main sheet. A team's formulas that read those cells do not follow."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..layout.fields import SIZE_FIELDS
from ..model.groups import Group, usual_male_share
from ..model.incidence import Model
from ..model.inputs import Inputs, ratio
from .main_sheet import IN_INPUTS, MainSheet
from .probabilities import ADJUSTMENTS

#: An input: its group's key, or None for the country, and its field's.
Which = tuple[str | None, str]


def retyped(main: MainSheet, model: Model, values: Mapping[Which, float | None]) -> Model:
    """`values` are in the model's unit. None empties a cell that may be empty, such as a probability's."""
    changes: dict[str | None, dict[str, Any]] = {key: {} for key in (None, *model.inputs.by_key)}
    for (group, field), value in values.items():
        if field not in ADJUSTMENTS:
            changes[group][field] = value
    inputs = _with_national(model.inputs, changes[None])
    groups = [_with_own(main, group, changes[group.key], inputs.adults) for group in inputs.groups]
    return Model(replace(inputs, groups=tuple(groups)), model.rule)


def total(model: Model) -> float:
    return float(model.point_estimate().sum())


def effect(before: Model, after: Model) -> float:
    """How far the total moves, as a fraction of the smaller one, or a group's share, whichever moves further."""
    one, other = before.point_estimate(), after.point_estimate()
    smaller, larger = sorted((float(one.sum()), float(other.sum())))
    if not smaller:
        return float(larger > 0)
    of_shares = float(abs(one / one.sum() - other / other.sum()).max())
    return max(ratio(larger - smaller, smaller), of_shares)


def _with_national(inputs: Inputs, values: Mapping[str, Any]) -> Inputs:
    own = {IN_INPUTS[field]: value for field, value in values.items() if field in IN_INPUTS}
    of_transmission = {field: value for field, value in values.items() if field not in IN_INPUTS}
    return replace(inputs, transmission=replace(inputs.transmission, **of_transmission), **own)


def _with_own(main: MainSheet, group: Group, values: Mapping[str, Any], adults: float) -> Group:
    if values:
        group = replace(group, **{field: value for field, value in values.items() if field not in SIZE_FIELDS})
    if adults == main.inputs.adults and values.keys().isdisjoint(SIZE_FIELDS):
        return group
    sizes = {field: entry.value for field, entry in main.typed[group.key].items() if field in SIZE_FIELDS}
    sizes |= {field: value for field, value in values.items() if field in SIZE_FIELDS}
    if not sizes and not group.is_member:
        # Medical injections with no size reach all adults.
        factor = adults / main.inputs.adults
        return replace(group, men=group.men * factor, women=group.women * factor)
    return _with_size(main, group, sizes, adults) if sizes else group


def _with_size(main: MainSheet, group: Group, sizes: Mapping[str, float], adults: float) -> Group:
    people = [
        sizes.get(part.number, sizes.get(part.percent, 0) * part.share_of_adults * adults)
        for part in main.layout.edition.size_parts
    ]
    if main.layout.edition.has_sexes:
        return replace(group, men=people[0], women=people[1])
    men = people[0] * usual_male_share(group.kind, group.route)
    return replace(group, men=men, women=people[0] - men)
