"""Gives one warning for each cause of doubt, and makes notes of the checks that fail only because of it."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ....findings import Finding, Findings
from ....phrases import phrase
from ...model.incidence import Model
from ..main_sheet import MainSheet
from ..symptoms import NO_BOUNDS, symptoms_ended
from ..what_if import Which, effect
from .art import warn_if_nearly_all_on_art
from .doubts import Doubt, find_doubts, find_hidden_slip
from .impossible import find_impossible
from .typed import Typed, Values
from .wording import problem, what_if, without_correction

#: These say already that their cell is unusual, so they only gain the likely slip.
_SAME_CAUSE = ("probability_very_high", "adults_too_few")
#: In these the sheet itself says what may have been meant, or the value may be ours and not the workbook's.
_BETTER_THAN_A_GUESS = (
    "unit_beside_input",
    "size_given_twice",
    "art_given_twice",
    "prep_given_twice",
    "formula_worked_out",
)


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
        ended = _no_bounds_ended(typed, each.stand_ins, {})
        findings.warning(typed.cells(each.inputs), each.code, *each.sentences, effect=each.effect, explains=ended)
        explained += each.inputs
        corrections |= each.stand_ins
    doubts = find_doubts(typed, explained)
    if not (doubts or explained or any(each.explains for each in findings)):
        doubts = find_hidden_slip(typed)
    for doubt in doubts:
        explained += doubt.inputs
        corrections |= doubt.correction.changes if doubt.correction else {}
    for doubt in doubts:
        if not _has_unit_beside(typed, doubt, findings):
            _warn(typed, doubt, corrections, findings)
    warn_if_nearly_all_on_art(typed.with_values(corrections), findings)
    if explained:
        remaining = checks(typed.with_values(corrections).model)
        consequences = _consequences(failed, remaining, {cell.ref for cell in typed.cells(explained)})
        _make_notes(consequences, typed, doubts, findings)


def _make_notes(consequences: list[Finding], typed: Typed, doubts: list[Doubt], findings: Findings) -> None:
    """One that stands in place of a doubt's own warning stays a warning."""
    for index, each in enumerate(findings):
        if each in consequences and not any(_has_remedy(each, typed, doubt) for doubt in doubts):
            findings[index] = replace(each, severity="note")


def _has_remedy(finding: Finding, typed: Typed, doubt: Doubt) -> bool:
    """Whether it says already what the doubted cell should hold, which a guess would contradict."""
    is_of_cell = doubt.kind != "column" and finding.cell == typed.cells(doubt.inputs)[0].ref
    return is_of_cell and finding.code == "typed_probability_differs"


def _has_unit_beside(typed: Typed, doubt: Doubt, findings: Findings) -> bool:
    """Whether a unit that is written beside the values, and has its warning, says why they are unusual."""
    refs = {cell.ref for cell in typed.cells(doubt.inputs)}
    return any(each.code == "unit_beside_input" and refs <= set(each.cells) for each in findings)


def _no_bounds_ended(typed: Typed, values: Values, corrections: Values) -> frozenset[str]:
    """The errors that `values` would end, once the other `corrections` are made."""
    others = typed.with_values({which: value for which, value in corrections.items() if which not in values})
    return NO_BOUNDS & symptoms_ended(others.model, others.with_values(values).model)


def _warn(typed: Typed, doubt: Doubt, corrections: Values, findings: Findings) -> None:
    correction = doubt.correction
    values = correction.changes if correction else typed.typical(doubt.inputs)
    moved = effect(typed.model, typed.with_values(values).model)
    ended = _no_bounds_ended(typed, values, corrections)
    slip = what_if(typed, doubt, correction) if correction else without_correction(typed, doubt)
    cells = typed.cells(dict.fromkeys([*doubt.inputs, *(correction.values if correction else ())]))
    for index, earlier in enumerate(findings):
        if _has_remedy(earlier, typed, doubt):
            findings[index] = replace(earlier, explains=ended)
            return
        if earlier.code in _SAME_CAUSE and earlier.cell == cells[0].ref and doubt.kind != "column":
            refs = tuple(cell.ref for cell in cells)
            longer = (*earlier.sentences, *slip)
            findings[index] = replace(earlier, sentences=longer, cells=refs, effect=moved, explains=ended)
            return
    sentences = (problem(typed, doubt), *slip, phrase("Check what was typed: it is used as it is."))
    if _is_explained(typed, doubt, findings):
        findings.note(cells, "unusual_value", problem(typed, doubt))
    elif doubt.kind == "value":
        findings.warning(cells, "unusual_value", *sentences, effect=moved, explains=ended)
    elif doubt.kind == "column":
        findings.warning(cells, "unusual_column", *sentences, effect=moved, explains=ended)
    else:
        findings.warning(cells, "far_from_other_figures", *sentences, effect=moved, explains=ended)


def _is_explained(typed: Typed, doubt: Doubt, findings: Findings) -> bool:
    named = {ref for finding in findings if finding.code in _BETTER_THAN_A_GUESS for ref in finding.cells}
    return all(cell.ref in named for cell in typed.cells(doubt.inputs))


def _consequences(failed: list[Finding], remaining: Iterable[Finding], doubted: set[str]) -> list[Finding]:
    """A consequence is gone once the slips are corrected, or is about a cell that has its warning."""
    lasting = {(each.code, each.cell) for each in remaining if each.cell not in doubted}
    return [each for each in failed if (each.code, each.cell) not in lasting]
