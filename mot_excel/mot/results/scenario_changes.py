"""Says what a scenario changes, from what to what, so that "multiply by 30%" cannot pass for a cut of 30%."""

import math
from collections.abc import Sequence

from ...language import _, number, plural
from ...phrases import quoted
from ..analyses.run import Results
from ..analyses.scenarios import Moved, Outcome
from ..layout.levers import lever_named
from ..model.inputs import Inputs
from .columns import rounded

_MOST_LABELS = 3


def best_scenario(results: Results) -> str | None:
    found = [(each.name, each.total.averted_bounds) for each in results.scenarios if each.total.averted_bounds]
    name, averted = max(found, key=lambda pair: pair[1].median, default=(None, None))
    if not (averted and averted.low >= 1):
        return None
    averted = rounded(averted)
    return plural(
        "The scenario “{name}” would avert about {count:,.0f} infection in a year ({low:,.0f} to {high:,.0f}).",
        "The scenario “{name}” would avert about {count:,.0f} infections in a year ({low:,.0f} to {high:,.0f}).",
        averted.median,
        low=averted.low,
        high=averted.high,
        name=name,
    )


def changes_said(inputs: Inputs, outcome: Outcome) -> list[str]:
    """One sentence for each row of the scenario."""
    return [_said(inputs, moved) for moved in outcome.changes]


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
    labels = quoted((inputs.by_key[key].label for key in moved.change.groups), _MOST_LABELS)
    return _("“{name}” for {labels}", name=name, labels=str(labels))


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
