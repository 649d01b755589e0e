"""A check that fails, or a run with no bounds, is a symptom. Where a warning names its cause, it gives way to that."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ...findings import Finding
from ...phrases import listed, phrase
from ..model.checks import SURVEY_TOLERANCE
from ..model.incidence import Model
from ..model.slips import disagreement

#: The errors whose own remedy is to turn a check off.
NO_BOUNDS = frozenset({"no_bounds_for_total", "no_bounds_for_prevalence"})
#: Runs can be kept where the total and the prevalence are no further out than this.
_NEAR_ENOUGH = math.log(1.25)
#: A smaller disagreement is never why there are no bounds.
_SLIGHT = math.log(1.1)


def symptoms_ended(before: Model, after: Model | None) -> frozenset[str]:
    """The codes of the symptoms that a change of inputs would end. `after` is None where the change is not known."""
    if after is None:
        return frozenset()
    was, now = disagreement(before), disagreement(after)
    ended: set[str] = set()
    if was.total and not now.total:
        ended.add("total_outside_range")
    if now.prevalence <= SURVEY_TOLERANCE < was.prevalence:
        ended.add("prevalence_disagrees")
    helps = any(old > _SLIGHT and new < old / 2 for old, new in zip(was, now, strict=True))
    if helps and max(now.total, now.prevalence) <= _NEAR_ENOUGH:
        ended |= NO_BOUNDS
    return frozenset(ended)


def behind_causes(findings: Iterable[Finding]) -> list[Finding]:
    """A symptom that a warning explains becomes a note, or if it is an error takes that warning for its remedy."""
    findings = list(findings)
    warnings = [each for each in findings if each.severity == "warning"]
    return [_behind(each, [cause for cause in warnings if each.code in cause.explains]) for each in findings]


def _behind(symptom: Finding, causes: list[Finding]) -> Finding:
    if not causes:
        return symptom
    if symptom.severity != "error":
        return replace(symptom, severity="note")
    places = dict.fromkeys(_address(cause, symptom.sheet) for cause in causes if cause.cell)
    if places:
        remedy = phrase(
            "The likely cause is in {cells}: see the warning, and correct that first.", cells=listed(places)
        )
    else:
        remedy = phrase("The likely cause is a figure that is not given: see the warning, and type that first.")
    # The last sentence is the error's own remedy.
    cells = dict.fromkeys([*symptom.cells, *places]) if symptom.cells else ()
    return replace(symptom, sentences=(*symptom.sentences[:-1], remedy), cells=tuple(cells))


def _address(finding: Finding, seen_from: str | None) -> str:
    return finding.cells[0] if finding.sheet == seen_from else f"{finding.sheet}!{finding.cells[0]}"
