"""Onward transmission: the new infections by the group of the partners from whom they are acquired."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...language import _
from ..model.bounds import Bounds, bounds
from ..model.groups import Group, Route
from ..model.incidence import Array, Draws, Model, Numbers, share_of
from ..model.uncertainty import Runs

MEDICAL = "medical"


@dataclass(frozen=True)
class Onward:
    """A group's men or women as a source. Medical infections have no source, and so no sex or potential."""

    key: str
    label: str
    sex: str | None
    caused: float
    caused_bounds: Bounds | None
    living_with_hiv: float | None = None
    per_person: float | None = None
    per_person_bounds: Bounds | None = None
    potential: float | None = None
    potential_bounds: Bounds | None = None


def onward(model: Model, runs: Runs | None, years: float) -> tuple[Onward, ...]:
    point = _caused(model, Draws.as_typed(model.inputs), model.point_estimate()[:, None])
    drawn = _caused(model, runs.draws, runs.infections) if runs else {}
    rows = []
    for group in model.inputs.members:
        for sex, share in (("male", group.male_share), ("female", 1 - group.male_share)):
            if (group.key, sex) not in point:
                continue
            row = _point_estimate(group, sex, share, float(point[group.key, sex][0]), years)
            if runs:
                source = runs.draws.groups[group.key]
                row = _with_bounds(row, drawn[group.key, sex], source.size * source.hiv * share, years)
            rows.append(row)
    if (MEDICAL, None) in point:
        caused_bounds = bounds(drawn[MEDICAL, None]) if runs else None
        # Translators: injections and transfusions together, as a source of infections.
        rows.append(Onward(MEDICAL, _("Medical"), None, float(point[MEDICAL, None][0]), caused_bounds))
    return tuple(rows)


def _point_estimate(group: Group, sex: str, share_of_group: float, caused: float, years: float) -> Onward:
    living_with_hiv = group.living_with_hiv * share_of_group
    row = Onward(group.key, group.label, sex, caused, None, living_with_hiv)
    if not living_with_hiv:
        return row
    per_person = caused / living_with_hiv
    return replace(row, per_person=per_person, potential=per_person * years)


def _with_bounds(row: Onward, caused: Array, living_with_hiv: Numbers, years: float) -> Onward:
    """`caused` and `living_with_hiv` are those of each run."""
    row = replace(row, caused_bounds=bounds(caused))
    if row.per_person is None:
        return row
    per_person = share_of(caused, living_with_hiv)
    return replace(row, per_person_bounds=bounds(per_person), potential_bounds=bounds(per_person * years))


def from_partners(model: Model, runs: Runs) -> dict[str, Bounds]:
    """The infections acquired from partners in each group, its men and women together."""
    totals: dict[str, Array] = {}
    for source, _group, part in _by_source(model, runs.draws, runs.infections):
        if source:
            totals[source.key] = totals.get(source.key, 0) + part
    return {key: bounds(total) for key, total in totals.items()}


@dataclass(frozen=True)
class Flow:
    """The new infections of `group` that come from `source`."""

    source: str
    group: str
    new_infections: float


def flows(model: Model) -> tuple[Flow, ...]:
    found = _by_source(model, Draws.as_typed(model.inputs), model.point_estimate()[:, None])
    return tuple(Flow(source.key if source else MEDICAL, group.key, float(part[0])) for source, group, part in found)


def _by_source(model: Model, draws: Draws, infections: Array) -> Iterator[tuple[Group | None, Group, Array]]:
    for group, acquired in zip(model.inputs.groups, infections, strict=True):
        if group.size and not group.is_member:
            yield None, group, acquired
        elif group.size and group.exposed_to:
            risks = model.risks(group, draws)
            for key, risk in zip(group.exposed_to, risks, strict=True):
                yield model.inputs.by_key[key], group, acquired * share_of(risk, sum(risks))


def _caused(model: Model, draws: Draws, infections: Array) -> dict[tuple[str, str | None], Array]:
    caused: dict[tuple[str, str | None], Numbers] = defaultdict(lambda: np.zeros(infections.shape[1]))
    for source, group, part in _by_source(model, draws, infections):
        if source is None:
            caused[MEDICAL, None] += part
            continue
        by_men = _share_caused_by_men(group, source)
        for sex, share in (("male", by_men), ("female", 1 - by_men)):
            if share:
                caused[source.key, sex] += part * share
    return dict(caused)


def _share_caused_by_men(group: Group, source: Group) -> float:
    if source.male_share in (0, 1):
        return source.male_share
    if group.route is Route.MALE_MALE:
        return 1
    if group.route is Route.HETEROSEXUAL and source is not group:
        return 1 - group.male_share
    return source.male_share
