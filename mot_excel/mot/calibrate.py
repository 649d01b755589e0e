"""Calibrates a workbook as a user would with Goal Seek: by changing its cells, and reading it again."""

import math
from dataclasses import replace

from ..findings import Finding, Findings, refusal
from ..phrases import phrase
from ..spreadsheet.converting.editable import reopened
from .layout.sheets import RANGES_SHEET
from .model.calibration import factor_for
from .options import Options
from .reading.audit import Audit
from .reading.probability_cells import probability_cells
from .reading.what_if import total
from .reading.workbook import Reading, read
from .writing.calibrated import prepared, write_calibrated

#: How near to the goal the total must come, as a fraction of it.
_NEAR = 1e-5
#: A team's formula that rounds makes the total jump, so that it may never come nearer than this.
_NEAR_ENOUGH = 0.01
_MOST_TRIES = 8
#: What was found before calibrating, and no longer holds.
_ENDED = ("total_outside_range", "calibrated", "calibration_far", "calibration_partly_undone", "formulas_rewritten")


def calibrated(as_given: Reading, options: Options) -> Reading:
    """The reading of the workbook once its total is in the middle of its range. Raises InputError if it cannot be."""
    goal = _goal(as_given)
    if math.isclose(total(as_given.study.model), goal, rel_tol=_NEAR):
        return as_given
    findings = Findings(as_given.findings)
    start = read(reopened(as_given.target.book, prepared(as_given, findings)), options)
    fitted, of_writing = _seek(start, goal, options)
    return _with_first_findings(fitted, as_given, [*findings, *of_writing])


def _goal(reading: Reading) -> float:
    inputs, origin = reading.study.model.inputs, reading.origin
    goal = inputs.middle_of_range
    if goal is None:
        cells = {**origin.ranges.cells, **origin.main.layout.national}
        missing = [cells[end] for end in ("low", "high") if end in cells and end not in inputs.total_limits]
        message = phrase(
            "Calibration needs both ends of the range of new infections, since it aims at the middle. Type the low and"
            " the high national estimate, or compute without calibrating."
        )
        if missing:
            raise refusal("calibration_needs_range", message, place=missing)
        where = phrase("This workbook has no cells for them, but its computed copy has, on “{sheet}”.")
        raise refusal(
            "calibration_needs_range", message, where.with_values(sheet=phrase(RANGES_SHEET)), place=origin.sheet
        )
    return goal


def _seek(start: Reading, goal: float, options: Options) -> tuple[Reading, Findings]:
    """The model's factor fits at once, unless a team's formula is not proportional to the probability that it reads."""
    model = start.study.model
    probabilities = probability_cells(start.origin.main, model, start.target.record)
    tries: list[tuple[float, Reading, Findings]] = []
    aim = goal
    while len(tries) < _MOST_TRIES and (factor := factor_for(model, aim)):
        findings = Findings()
        data = write_calibrated(start, probabilities, float(f"{factor:.7g}"), findings)
        reading = read(reopened(start.target.book, data), options)
        reached = total(reading.study.model)
        tries.append((abs(reached / goal - 1), reading, findings))
        if math.isclose(reached, goal, rel_tol=_NEAR) or not reached:
            break
        aim *= goal / reached
    if tries:
        missed_by, reading, findings = min(tries, key=lambda each: each[0])
        if missed_by <= _NEAR_ENOUGH:
            return reading, findings
    message = phrase(
        "No factor on the sexual and needle probabilities takes the total from {total:,.0f} new infections to the"
        " middle of the range, {goal:,.0f}. Compute without calibrating, and look for a wrong input or range.",
        total=total(model),
        goal=goal,
    )
    raise refusal("calibration_impossible", message, place=start.origin.ranges.cells.get("low") or start.origin.sheet)


def _with_first_findings(fitted: Reading, as_given: Reading, first: list[Finding]) -> Reading:
    """Calibrating hides nothing that was found in the workbook as it was given, such as a likely slip."""
    before, after = as_given.target.main.audit, fitted.target.main.audit
    to_fill = replace(fitted.target.main, audit=Audit(before.differences, before.to_repeat | after.to_repeat))
    return replace(
        fitted,
        origin=replace(fitted.origin, rule_decided_by=as_given.origin.rule_decided_by),
        target=replace(fitted.target, main=to_fill),
        findings=_merged(first, fitted.findings),
    )


def _merged(first: list[Finding], again: Findings) -> Findings:
    lasting = [each for each in first if each.code not in _ENDED]
    # A check that fails because of a likely slip is a note beside that slip's warning.
    noted = {_cause(each) for each in lasting if each.severity == "note"}
    merged = Findings(replace(each, severity="note") if _cause(each) in noted else each for each in again)
    found_again = set(map(_cause, again))
    merged.extend(_dated(each) for each in lasting if _cause(each) not in found_again)
    return merged


def _dated(finding: Finding) -> Finding:
    """One that tells its effect may give totals, which are no longer the result's."""
    if finding.effect is None:
        return finding
    return replace(finding, sentences=(*finding.sentences, phrase("These figures are from before the calibration.")))


def _cause(finding: Finding) -> tuple[str, str | None, str | None]:
    return finding.code, finding.sheet, finding.cell
