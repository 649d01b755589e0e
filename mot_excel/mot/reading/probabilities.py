"""Probabilities per act that are neither plainly typed nor plainly derived."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell
from ...spreadsheet.precedents import Key, readers_of
from ..layout.main_sheet import Layout
from ..model.inputs import Inputs
from ..model.per_act import per_act


def with_adjustments(inputs: Inputs, figures: Mapping[str, float], typed: Iterable[Mapping[str, float]]) -> Inputs:
    """The copies that the first release made of .xls files keep their probabilities as factors on the derived ones."""
    national = inputs.transmission
    if national.female_to_male is None and "adjustment_to_men" in figures:
        to_men = min(national.derived_female_to_male * figures["adjustment_to_men"], 1)
        inputs = replace(inputs, transmission=replace(national, female_to_male=to_men))
    derived, groups = per_act(inputs), []
    for group, values in zip(inputs.groups, typed, strict=True):
        if group.beta is None and "adjustment" in values:
            group = replace(group, beta=min(derived[group.key].beta * values["adjustment"], 1))
        if group.beta_sti is None and "adjustment_sti" in values:
            beta = derived[group.key].beta if group.beta is None else group.beta
            group = replace(group, beta_sti=min(beta * national.cofactor * values["adjustment_sti"], 1))
        groups.append(group)
    return replace(inputs, groups=tuple(groups))


def without_frozen(
    inputs: Inputs,
    layout: Layout,
    lost: Collection[Key],
    figures: dict[str, float],
    typed: Mapping[int, dict[str, float]],
) -> Inputs:
    """A formula that a conversion lost is derived again, where that gives its number.

    It is then taken out of `figures` or `typed`.
    """

    def is_frozen(cell: Cell | None, value: float | None, derived: float) -> bool:
        return (
            cell is not None and cell.key in lost and value is not None and math.isclose(value, derived, rel_tol=1e-9)
        )

    national = inputs.transmission
    if is_frozen(layout.singles.get("female_to_male"), national.female_to_male, national.derived_female_to_male):
        del figures["female_to_male"]
        inputs = replace(inputs, transmission=replace(national, female_to_male=None))
    acts, groups = per_act(inputs), []
    for group, (row, values) in zip(inputs.groups, typed.items(), strict=True):
        act = acts[group.key]
        for key, derived in (("beta", act.derived), ("beta_sti", min(act.beta * national.cofactor, 1))):
            if group.is_member and is_frozen(layout.cell(key, row), values.get(key), derived):
                del values[key]
                group = replace(group, **dict[str, Any]({key: None}))
        groups.append(group)
    return replace(inputs, groups=tuple(groups))


def with_linked_male_to_male(inputs: Inputs, layout: Layout, book: Book) -> Inputs:
    """A team's own formula for ten times male to female is the model's, and so follows a scenario as that does."""
    national = inputs.transmission
    cell, source = (layout.singles.get(key) for key in ("male_to_male", "male_to_female"))
    is_tenfold = math.isclose(national.between_men, national.derived_male_to_male)
    if is_tenfold and cell and cell.formula and source and readers_of(book, [source], [cell]):
        return replace(inputs, transmission=replace(national, male_to_male=None))
    return inputs
