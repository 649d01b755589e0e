"""Scenarios that can be computed, but that are probably not what was meant."""

from collections import defaultdict
from collections.abc import Sequence
from operator import ge
from typing import NamedTuple

from ....findings import Findings
from ....phrases import Phrase, listed, phrase, plural_phrase
from ....spreadsheet.cells import Cell
from ...analyses.scenarios import Change, Moved, Scenario, edited, moves, outcome
from ...model.incidence import Model
from ...model.inputs import Inputs
from ...model.per_act import art_coverage

_MOST_NAMED = 3
_NATIONAL_PROTECTION = (
    "circumcised",
    "circumcision_effect",
    "art_heterosexual",
    "art_male_male",
    "art_needle",
    "prep_effect",
)


class ChangeRow(NamedTuple):
    change: Change
    #: The cell of its amount.
    cell: Cell
    is_for_all: bool


def warn_if_worse(model: Model, name: str, rows: Sequence[ChangeRow], title: Cell, findings: Findings) -> None:
    """Unless it is so only through rows that have their own warning, for lowering protection."""
    added = _added(model, rows)
    warned = {(each.sheet, each.cell) for each in findings if each.code == "scenario_lowers_protection"}
    others = [row for row in rows if (row.cell.sheet, row.cell.ref) not in warned]
    if added and others and _added(model, others):
        message = phrase(
            "The scenario “{name}” adds {averted:,.1f} infections. Check that it is meant to.", name=name, averted=added
        )
        findings.warning(title, "scenario_adds_infections", message)


def _added(model: Model, rows: Sequence[ChangeRow]) -> float:
    """The infections that the rows add, or 0."""
    total = outcome(model, Scenario("", tuple(row.change for row in rows)), None).total
    return -total.averted if -total.averted > 1e-9 * total.new_infections else 0


def warn_of_rows(inputs: Inputs, rows: Sequence[ChangeRow], findings: Findings) -> None:
    """Of the rows of one scenario."""
    changes = tuple(row.change for row in rows)
    apart_from_art = tuple(change for change in changes if not change.is_art)
    for row, moved in zip(rows, moves(inputs, Scenario("", changes)), strict=True):
        # What a number on ART comes to depends on the rows that change how many have HIV.
        others = apart_from_art if row.change.is_art else ()
        _warn_of_change(inputs, edited(inputs, Scenario("", (*others, row.change))), moved, row.cell, findings)
    as_applied = sorted(rows, key=lambda row: row.change.turn)
    for place, row in enumerate(as_applied):
        if earlier := [other for other in as_applied[:place] if _collide(other, row)]:
            _warn_of_both(earlier[-1], row, findings)


def _collide(earlier: ChangeRow, later: ChangeRow) -> bool:
    """A row for some groups after one for all is an exception to it, and is meant."""
    is_exception = earlier.is_for_all and not later.is_for_all
    return earlier.change.overlaps(later.change) and not is_exception


def _warn_of_both(earlier: ChangeRow, later: ChangeRow, findings: Findings) -> None:
    problem = phrase(
        "Rows {first} and {second} of this scenario both change “{name}” for the same people.",
        first=earlier.cell.row,
        second=later.cell.row,
        name=phrase(later.change.name),
    )
    if later.change.multiplies:
        result = phrase("The second multiplies what the first gives.")
    else:
        result = phrase("The second replaces the first.")
    remedy = phrase("Delete one, or give it another scenario name to compare the two.")
    findings.warning([later.cell, earlier.cell], "scenario_input_repeated", problem, result, remedy)


def _warn_of_change(inputs: Inputs, changed: Inputs, moved: Moved, cell: Cell, findings: Findings) -> None:
    change = moved.change
    _warn_if_lowered(_protection(inputs, change), _protection(changed, change), moved, cell, findings)
    groups = [changed.by_key[key] for key in change.groups or ()]
    with_hiv = min((group.living_with_hiv for group in groups), default=changed.living_with_hiv)
    if change.input == "on_art" and not change.multiplies and change.amount > with_hiv + 0.5:
        message = phrase(
            "Only {with_hiv:,.0f} have HIV, so {amount:,.0f} on ART is taken as all of them.",
            with_hiv=with_hiv,
            amount=change.amount,
        )
        findings.warning(cell, "scenario_art_above_living", message)
    elif change.multiplies and moved.is_nothing and (change.amount > 1 or not any(moved.before)):
        message = phrase(
            "“{name}” is 0 or at its most today, so multiplying it changes nothing. Use “Set to”.",
            name=phrase(change.name),
        )
        findings.warning(cell, "scenario_changes_nothing", message)


def _protection(inputs: Inputs, change: Change) -> dict[Phrase, float]:
    """The share that is protected in the way that a change is about, in each group that it is about."""
    if change.input in _NATIONAL_PROTECTION:
        # Translators: stands in place of a group's label.
        return {phrase("the country"): getattr(inputs.transmission, change.input)}
    if change.is_art:
        shares = art_coverage(inputs)
    elif change.input in ("protected", "prep"):
        shares = {group.key: getattr(group, change.input) for group in inputs.groups}
    else:
        return {}
    groups = [group for group in inputs.groups if group.size and group.key in (change.groups or inputs.by_key)]
    return {phrase("“{name}”", name=group.label): shares[group.key] for group in groups}


def _lowered(today: dict[Phrase, float], after: dict[Phrase, float]) -> list[Phrase]:
    """Many groups that fall alike are counted, and not named."""
    alike: dict[tuple[float, float], list[Phrase]] = defaultdict(list)
    for who, before in today.items():
        if who in after and after[who] < before - 5e-4:
            alike[round(before, 2), round(after[who], 2)].append(who)
    items = []
    for (before, then), names in alike.items():
        if len(names) > _MOST_NAMED:
            # Translators: stands in place of a group's label, in “This lowers … for 11 groups from 92% to 80%”.
            who = plural_phrase("{count:,} group", "{count:,} groups", len(names))
        else:
            who = listed(names)
        # Translators: an item in a list of groups, with the level today and in the scenario.
        items.append(phrase("{name} from {before:.0%} to {after:.0%}", name=who, before=before, after=then))
    return items


def _warn_if_lowered(
    today: dict[Phrase, float], after: dict[Phrase, float], moved: Moved, cell: Cell, findings: Findings
) -> None:
    lowered = _lowered(today, after)
    if not lowered:
        return
    change = moved.change
    name = phrase("ART coverage") if change.is_art else phrase(change.name)
    problem = phrase("This lowers “{name}” for {names}.", name=name, names=listed(lowered, _MOST_NAMED + 1))
    keeps_number = change.input == "on_art" and (moved.is_nothing or all(map(ge, moved.after, moved.before)))
    if keeps_number:
        hint = phrase("Other rows add people with HIV. Delete this row to keep today's coverage.")
    elif change.multiplies:
        hint = phrase("“Multiply by” is a factor: 1.2 adds a fifth.")
    else:
        hint = phrase("“Set to” is the new level, not a rise.")
    findings.warning(cell, "scenario_lowers_protection", problem, hint)
