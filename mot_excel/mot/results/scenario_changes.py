"""Says what a scenario changes, from what to what, so that "multiply by 30%" cannot pass for a cut of 30%."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from ...language import _, number, plural
from ...phrases import quoted
from ..analyses.run import Results
from ..analyses.scenarios import Change, Moved, Outcome
from ..layout.levers import groups_with, lever_named
from ..model.inputs import Inputs
from .columns import rounded

_MOST_LABELS = 3
# About four lines of the Summary.
_BRIEF_CHARACTERS = 400


def best_scenario(results: Results) -> str | None:
    """The Summary's conclusion on the scenario that averts most."""
    found = [(each, each.total.averted_bounds) for each in results.scenarios if each.total.averted_bounds]
    best, averted = max(found, key=lambda pair: pair[1].median, default=(None, None))
    if not (best and averted and averted.low >= 1):
        return None
    averted = rounded(averted)
    effect = plural(
        "The scenario “{name}” would avert about {count:,.0f} infection in a year ({low:,.0f} to {high:,.0f}).",
        "The scenario “{name}” would avert about {count:,.0f} infections in a year ({low:,.0f} to {high:,.0f}).",
        averted.median,
        low=averted.low,
        high=averted.high,
        name=best.name,
    )
    return " ".join([effect, *changes_in_brief(results.inputs, best)])


def changes_said(inputs: Inputs, outcome: Outcome) -> list[str]:
    """What each row of the scenario does, and then what follows from them on the other side of sex work."""
    rows = [change_said(inputs, moved) for moved in outcome.changes]
    followed = [change_said(inputs, moved) for moved in outcome.followed]
    if followed:
        followed[0] = " ".join([_("The other side of sex work follows."), followed[0]])
    return rows + followed


def changes_in_brief(inputs: Inputs, outcome: Outcome) -> list[str]:
    """As many changes as fit in a few lines, and a count of the rest."""
    said = changes_said(inputs, outcome)
    fitting = sum(length <= _BRIEF_CHARACTERS for length in accumulate(map(len, said)))
    shown = said[: max(fitting, 1)]
    if len(shown) == len(said):
        return shown
    rest = plural(
        "{count} more change is listed with the scenario's results by group.",
        "{count} more changes are listed with the scenario's results by group.",
        len(said) - len(shown),
    )
    return [*shown, rest]


def change_said(inputs: Inputs, moved: Moved) -> str:
    """A few groups that move differently get a sentence each, since one may fall where another rises."""
    keys = moved.change.groups or ()
    pairs = list(zip(moved.before, moved.after, strict=True))
    if len(keys) > _MOST_LABELS or len(set(pairs)) == 1 or _factor(moved) is not None:
        return _said(inputs, moved)
    each_group = (
        Moved(replace(moved.change, groups=(key,)), (before,), (after,))
        for key, (before, after) in zip(keys, pairs, strict=False)
    )
    return " ".join(_said(inputs, each) for each in each_group)


def _said(inputs: Inputs, moved: Moved) -> str:
    lever = lever_named(moved.change.name)
    kind = lever.kind if lever else "number"
    what, before, after = _subject(inputs, moved), _span(moved.before, kind), _span(moved.after, kind)
    if moved.is_nothing:
        return _("{what} stays at {before}.", what=what, before=before)
    factor = _factor(moved)
    if factor is None:
        return _("{what} goes from {before} to {after}.", what=what, before=before, after=after)
    part = _span([abs(factor - 1)], "percentage")
    if factor < 1:
        return _("{what} falls by {part}, from {before} to {after}.", what=what, part=part, before=before, after=after)
    return _("{what} rises by {part}, from {before} to {after}.", what=what, part=part, before=before, after=after)


def _subject(inputs: Inputs, moved: Moved) -> str:
    name = _(moved.change.name)
    if moved.change.groups is None:
        return _("“{name}”", name=name)
    if _is_for_every_group(inputs, moved.change):
        return _("“{name}” for every group", name=name)
    labels = quoted((inputs.by_key[key].label for key in moved.change.groups), _MOST_LABELS)
    return _("“{name}” for {labels}", name=name, labels=str(labels))


def _is_for_every_group(inputs: Inputs, change: Change) -> bool:
    """That has the input. A few are named instead."""
    lever = lever_named(change.name)
    keys = set(change.groups or ())
    return lever is not None and len(keys) > _MOST_LABELS and keys == set(groups_with(inputs, lever))


def _factor(moved: Moved) -> float | None:
    """What the input was multiplied by, unless it was set, or stopped at 100%."""
    factor = moved.change.amount
    pairs = zip(moved.before, moved.after, strict=True)
    if moved.change.multiplies and all(math.isclose(before * factor, after) for before, after in pairs):
        return factor
    return None


def _span(values: Sequence[float], kind: str) -> str:
    """One value, or the lowest and the highest."""
    return "–".join(dict.fromkeys(_shown(value, kind) for value in (min(values), max(values))))


def _shown(value: float, kind: str) -> str:
    """With a few significant digits, and no zeros after the last."""
    if kind == "people":
        return number(value, ",.0f")
    if kind == "percentage":
        points = float(f"{value * 100:.3g}")
        decimals = f"{points:f}".rstrip("0").partition(".")[2]
        return number(value, f".{len(decimals)}%")
    return number(float(f"{value:.4g}"), ",.10g")
