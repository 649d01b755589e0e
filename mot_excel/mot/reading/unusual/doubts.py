"""Finds each cause of unusual numbers, and the slip that explains it best."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Literal

from ...layout.fields import SIZE_FIELDS, field_of
from ...model.checks import SUM_TOLERANCE
from ...model.slips import FACTORS, Slip, apart, disagreement, from_typical, likely_slips
from ..what_if import Which
from .tenfold import tenfold_slip
from .typed import Typed, Values

#: So many unusual cells in one column have one cause.
_MANY = 3
#: A figure with no useful band is doubted only if its correction brings others this much nearer to each other.
_FAR = math.log(5)
#: And it must leave them no further apart than this.
_NEAR = math.log(2)
#: A swap with a number that looks right is less likely than a slip in one cell.
_SWAP_IS_RARER = 1.5
_SIDE_BY_SIDE = {
    "partners": "acts",
    "acts": "partners",
    "hiv": "sti",
    "sti": "hiv",
    "beta": "beta_sti",
    "beta_sti": "beta",
}


@dataclass(frozen=True)
class Correction:
    slip: Slip
    values: Values
    #: The low-risk group's size, where it had taken up the slip in another.
    rest: Values | None = None

    @property
    def changes(self) -> Values:
        return {**self.values, **(self.rest or {})}


@dataclass(frozen=True)
class Doubt:
    #: A "misfit" is inside its band, or has none, but is far from what the rest of the sheet implies.
    kind: Literal["value", "column", "misfit"]
    inputs: list[Which]
    correction: Correction | None


def find_doubts(typed: Typed, explained: Collection[Which] = ()) -> list[Doubt]:
    """`explained` are the inputs whose trouble is already known."""
    doubts = _outside_bands(typed, [which for which in typed.outside if which not in explained])
    if explained or not (misfit := _misfit(typed)):
        return doubts
    # A slip in the adults or their prevalence can put right numbers outside their bands.
    by_misfit, by_bands = _corrected(typed, [misfit]), _corrected(typed, doubts)
    if not by_misfit.outside and disagreement(by_misfit.model).weight < disagreement(by_bands.model).weight:
        return [misfit]
    if all(doubt.correction for doubt in doubts) and (remaining := _misfit(by_bands)):
        return [*doubts, remaining]
    return doubts


def find_hidden_slip(typed: Typed) -> list[Doubt]:
    """For a sheet in which nothing else explains the checks that fail."""
    values = tenfold_slip(typed)
    return [Doubt("misfit", list(values), Correction("factor", values))] if values else []


def _corrected(typed: Typed, doubts: list[Doubt]) -> Typed:
    for doubt in doubts:
        if doubt.correction:
            typed = typed.with_values(doubt.correction.changes)
    return typed


def _outside_bands(typed: Typed, outside: list[Which]) -> list[Doubt]:
    doubts = []
    while outside:
        doubt = _doubt_about(typed, outside[0], outside)
        doubts.append(doubt)
        corrected = doubt.correction.changes if doubt.correction else {}
        outside = [which for which in outside if which not in doubt.inputs and which not in corrected]
    return doubts


def _doubt_about(typed: Typed, which: Which, outside: list[Which]) -> Doubt:
    group, key = which
    in_column = [other for other in outside if group and other[0] and other[1] == key]
    if len(in_column) >= _MANY:
        return Doubt("column", in_column, _best(typed, _of_column(typed, key)))
    if key in SIZE_FIELDS:
        sexes = [other for other in outside if other[0] == group and other[1] in SIZE_FIELDS]
        return Doubt("value", sexes, _best(typed, _of_sizes(typed, sexes)))
    return Doubt("value", [which], _best(typed, _of_cell(typed, which)))


def _best(typed: Typed, corrections: Iterator[Correction]) -> Correction | None:
    """Of those that leave their cells usual, the one that makes the sheet agree with itself and is most typical."""

    def fits(correction: Correction) -> bool:
        return all(typed.bands[which].holds(value) for which, value in correction.values.items())

    def strangeness(correction: Correction) -> float:
        found = disagreement(typed.with_values(correction.changes).model).weight
        for which, value in correction.values.items():
            band, is_share = typed.bands[which], _is_share(which)
            found += from_typical(value, band, is_share) - from_typical(typed.values[which], band, is_share)
        if correction.slip == "swap" and not set(correction.values) <= set(typed.outside):
            found += _SWAP_IS_RARER
        return found

    return min(filter(fits, corrections), key=strangeness, default=None)


def _is_share(which: Which) -> bool:
    return field_of(which[1]).kind.name == "percentage"


def _of_cell(typed: Typed, which: Which) -> Iterator[Correction]:
    for meant in likely_slips(typed.values[which], typed.bands[which], _is_share(which)):
        yield Correction(meant.slip, {which: meant.value})
    for other in _neighbours(typed, which):
        yield Correction("swap", _swapped(typed, which, other))


def _neighbours(typed: Typed, which: Which) -> list[Which]:
    """The cells above, below and beside it that hold the same sort of number."""
    cell = typed.entries[which].cell
    group, key = which

    def is_neighbour(other: Which) -> bool:
        near = typed.entries[other].cell
        if group is None:
            is_alike = other[0] is None and field_of(other[1]).kind is field_of(which[1]).kind
            return is_alike and abs(near.row - cell.row) + abs(near.col - cell.col) == 1
        return other == (group, _SIDE_BY_SIDE.get(key)) or (other[1] == key and abs(near.row - cell.row) == 1)

    return list(filter(is_neighbour, typed.bands))


def _swapped(typed: Typed, one: Which, other: Which) -> dict[Which, float]:
    return {one: typed.values[other], other: typed.values[one]}


def _scaled(typed: Typed, inputs: Collection[Which], factor: float) -> dict[Which, float]:
    return {which: typed.values[which] * factor for which in inputs}


def _of_column(typed: Typed, key: str) -> Iterator[Correction]:
    column = typed.column(key)
    filled = [which for which in column if typed.values[which]]
    # The medical rows often come from another source.
    members = {group.key for group in typed.model.inputs.members}
    for inputs in filter(None, (filled, [which for which in filled if which[0] in members])):
        yield from (Correction("factor", _scaled(typed, inputs, factor)) for factor in FACTORS)
    if _is_share(column[0]):
        yield Correction("complement", {which: 1 - typed.values[which] for which in column})
    swapped: dict[Which, float] = {}
    for which in column:
        if (other := (which[0], _SIDE_BY_SIDE.get(key, ""))) in typed.bands:
            swapped |= _swapped(typed, which, other)
    if swapped:
        yield Correction("swap", swapped)


def _of_sizes(typed: Typed, sexes: list[Which]) -> Iterator[Correction]:
    for factor in FACTORS:
        values = _scaled(typed, sexes, factor)
        yield Correction("factor", values, _rest(typed, values))
    if len(sexes) == 1:
        yield from (each for each in _of_cell(typed, sexes[0]) if each.slip in ("complement", "swap"))


def _rest(typed: Typed, sizes: Values) -> Values | None:
    """Where the sizes add up in spite of a slip, the low-risk group was given whatever the others left."""
    inputs = typed.model.inputs
    if apart(inputs.population, inputs.adults) > SUM_TOLERANCE:
        return None
    rest: dict[Which, float] = {}
    for (group, key), value in sizes.items():
        low_risk = ("low_risk", key)
        if group and group != "low_risk" and inputs.by_key[group].is_member and low_risk in typed.values:
            rest[low_risk] = max(typed.values[low_risk] + typed.values[group, key] - value, 0)
    return rest


def _misfit(typed: Typed) -> Doubt | None:
    """A factor in the adults, in their prevalence, or in all the groups' prevalence, shows only against the others."""
    before = disagreement(typed.model)
    if max(before.sizes, before.prevalence, before.total) < _FAR:
        return None
    found = []
    for inputs, factor in _wholesale_slips(typed):
        values = _scaled(typed, inputs, factor)
        after = disagreement(typed.with_values(values).model)
        gain = max(before.sizes - after.sizes, before.prevalence - after.prevalence, before.total - after.total)
        if gain >= _FAR and max(after.sizes, after.prevalence, after.total, after.art) <= _NEAR:
            found.append((after.weight, Doubt("misfit", inputs, Correction("factor", values))))
    return min(found, key=lambda each: each[0])[1] if found else None


def _wholesale_slips(typed: Typed) -> Iterator[tuple[list[Which], float]]:
    adults: Which = (None, "adults")
    prevalence: Which = (None, "prevalence")
    if adults in typed.values:
        yield from (([adults], factor) for factor in (*FACTORS, 1e6))
    if prevalence in typed.values:
        for inputs in ([prevalence], typed.column("hiv")):
            highest = max((typed.values[which] for which in inputs), default=0)
            yield from ((inputs, factor) for factor in FACTORS if 0 < highest * factor <= 1)
