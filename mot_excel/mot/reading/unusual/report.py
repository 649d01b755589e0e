"""Gives one warning for each cause of doubt, and makes notes of the checks that fail only because of it."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ....findings import Finding, Findings
from ....phrases import phrase
from ...model.incidence import Model
from ..main_sheet import MainSheet
from ..what_if import Which, effect
from .doubts import Doubt, find_doubts
from .impossible import find_impossible
from .typed import Typed
from .wording import problem, what_if, without_correction

#: These say already that their cell is unusual, so they only gain the likely slip.
_SAME_CAUSE = ("probability_very_high", "adults_too_few", "typed_probability_differs")
#: In these the sheet itself says what may have been meant.
_BETTER_THAN_A_GUESS = ("unit_beside_input", "size_given_twice", "art_given_twice", "prep_given_twice")


def report_unusual(
    main: MainSheet, model: Model, checks: Callable[[Model], Iterable[Finding]], findings: Findings
) -> None:
    """`checks` gives the findings about how a model's inputs agree with each other. They are reported too."""
    typed = Typed(main, model)
    failed = list(checks(model))
    findings.extend(failed)
    explained: list[Which] = []
    corrections: dict[Which, float] = {}
    for each in find_impossible(typed):
        findings.warning(typed.cells(each.inputs), each.code, *each.sentences, effect=each.effect)
        explained += each.inputs
        corrections |= each.stand_ins
    for doubt in find_doubts(typed, explained):
        if not _has_unit_beside(typed, doubt, findings):
            _warn(typed, doubt, findings)
        explained += doubt.inputs
        corrections |= doubt.correction.changes if doubt.correction else {}
    if explained:
        remaining = checks(typed.with_values(corrections).model)
        consequences = _consequences(failed, remaining, {cell.ref for cell in typed.cells(explained)})
        findings[:] = [replace(each, severity="note") if each in consequences else each for each in findings]


def _has_unit_beside(typed: Typed, doubt: Doubt, findings: Findings) -> bool:
    """Whether a unit that is written beside the values, and has its warning, says why they are unusual."""
    refs = {cell.ref for cell in typed.cells(doubt.inputs)}
    return any(each.code == "unit_beside_input" and refs <= set(each.cells) for each in findings)


def _warn(typed: Typed, doubt: Doubt, findings: Findings) -> None:
    correction = doubt.correction
    values = correction.changes if correction else typed.typical(doubt.inputs)
    moved = effect(typed.model, typed.with_values(values).model)
    slip = what_if(typed, doubt, correction) if correction else without_correction(typed, doubt)
    cells = typed.cells(dict.fromkeys([*doubt.inputs, *(correction.values if correction else ())]))
    for index, earlier in enumerate(findings):
        if earlier.code in _SAME_CAUSE and earlier.cell == cells[0].ref and doubt.kind != "column":
            refs = tuple(cell.ref for cell in cells)
            findings[index] = replace(earlier, sentences=(*earlier.sentences, *slip), cells=refs, effect=moved)
            return
    sentences = (problem(typed, doubt), *slip, phrase("Check what was typed: it is used as it is."))
    if _is_explained(typed, doubt, findings):
        findings.note(cells, "unusual_value", problem(typed, doubt))
    elif doubt.kind == "value":
        findings.warning(cells, "unusual_value", *sentences, effect=moved)
    elif doubt.kind == "column":
        findings.warning(cells, "unusual_column", *sentences, effect=moved)
    else:
        findings.warning(cells, "far_from_other_figures", *sentences, effect=moved)


def _is_explained(typed: Typed, doubt: Doubt, findings: Findings) -> bool:
    named = {ref for finding in findings if finding.code in _BETTER_THAN_A_GUESS for ref in finding.cells}
    return all(cell.ref in named for cell in typed.cells(doubt.inputs))


def _consequences(failed: list[Finding], remaining: Iterable[Finding], doubted: set[str]) -> list[Finding]:
    """A consequence is gone once the slips are corrected, or is about a cell that has its warning."""
    lasting = {(each.code, each.cell) for each in remaining if each.cell not in doubted}
    return [each for each in failed if (each.code, each.cell) not in lasting]
