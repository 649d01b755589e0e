"""Probabilities per act that are neither plainly typed nor plainly derived."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from ...spreadsheet.book import Book
from ...spreadsheet.entries.entry import Entry
from ...spreadsheet.precedents import Key, readers_of
from ..layout.main_sheet import Layout
from ..model.inputs import Inputs
from ..model.per_act import per_act

#: These fields are factors on probabilities, and no attributes of the model.
ADJUSTMENTS = ("adjustment", "adjustment_sti", "adjustment_to_men")


def with_adjustments(inputs: Inputs, figures: Mapping[str, Entry], typed: Iterable[Mapping[str, Entry]]) -> Inputs:
    """The copies that the first release made of .xls files keep their probabilities as factors on the derived ones."""
    national = inputs.transmission
    if national.female_to_male is None and "adjustment_to_men" in figures:
        to_men = min(national.derived_female_to_male * figures["adjustment_to_men"].value, 1)
        inputs = replace(inputs, transmission=replace(national, female_to_male=to_men))
    derived, groups = per_act(inputs), []
    for group, values in zip(inputs.groups, typed, strict=True):
        if group.beta is None and "adjustment" in values:
            group = replace(group, beta=min(derived[group.key].beta * values["adjustment"].value, 1))
        if group.beta_sti is None and "adjustment_sti" in values:
            beta = derived[group.key].beta if group.beta is None else group.beta
            group = replace(group, beta_sti=min(beta * national.cofactor * values["adjustment_sti"].value, 1))
        groups.append(group)
    return replace(inputs, groups=tuple(groups))


def derived_again(
    inputs: Inputs, lost: Collection[Key], figures: Mapping[str, Entry], typed: Iterable[Mapping[str, Entry]]
) -> tuple[Inputs, list[Entry]]:
    """A formula that a conversion lost is derived again, where that gives its number. Also gives those entries."""

    def is_derivable(entry: Entry | None, derived: float) -> bool:
        return entry is not None and entry.cell.key in lost and math.isclose(entry.value, derived, rel_tol=1e-9)

    found, national = [], inputs.transmission
    if is_derivable(figures.get("female_to_male"), national.derived_female_to_male):
        found.append(figures["female_to_male"])
        inputs = replace(inputs, transmission=replace(national, female_to_male=None))
    acts, groups = per_act(inputs), []
    for group, values in zip(inputs.groups, typed, strict=True):
        act = acts[group.key]
        if group.is_member and is_derivable(values.get("beta"), act.derived):
            found.append(values["beta"])
            group = replace(group, beta=None)
        if group.is_member and is_derivable(values.get("beta_sti"), min(act.beta * national.cofactor, 1)):
            found.append(values["beta_sti"])
            group = replace(group, beta_sti=None)
        groups.append(group)
    return replace(inputs, groups=tuple(groups)), found


def with_linked_male_to_male(inputs: Inputs, layout: Layout, book: Book) -> Inputs:
    """A team's own formula for ten times male to female is the model's, and so follows a scenario as that does."""
    national = inputs.transmission
    cell, source = (layout.national.get(key) for key in ("male_to_male", "male_to_female"))
    is_tenfold = math.isclose(national.between_men, national.derived_male_to_male)
    if is_tenfold and cell and cell.formula and source and readers_of(book, [source], [cell]):
        return replace(inputs, transmission=replace(national, male_to_male=None))
    return inputs
