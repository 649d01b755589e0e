"""Puts a doubt into words."""

import math

from ....phrases import Phrase, figure, listed, phrase
from ...layout.field import NUMBER, PEOPLE
from ...layout.fields import field_of
from ...model.slips import may_be_date
from ..what_if import Which, total
from .doubts import Correction, Doubt
from .typed import Typed


def problem(typed: Typed, doubt: Doubt) -> Phrase:
    first = doubt.inputs[0]
    name, value = field_of(first[1]).name, _shown(first, typed.values[first])
    if doubt.kind == "misfit" and _is_column(doubt):
        return phrase("The column “{name}” is far from what the national figures imply.", name=name)
    if doubt.kind == "misfit":
        return phrase(
            "{what}: the value is {value}, which is far from what the other figures imply.",
            what=_called(typed, first),
            value=value,
        )
    if doubt.kind == "column":
        return phrase(
            "The column “{name}” has unusual values in {cells}. The first is {value}, and is usually {usual}.",
            name=name,
            cells=listed(cell.ref for cell in typed.cells(doubt.inputs)),
            value=value,
            usual=_usual(typed, first),
        )
    return phrase(
        "{what}: the value is {value}, and is usually {usual}.",
        what=_called(typed, first),
        value=value,
        usual=_usual(typed, first),
    )


def what_if(typed: Typed, doubt: Doubt, correction: Correction) -> list[Phrase]:
    """The likely slip, and what correcting it would give."""
    sentences = [_slip_in_column(typed, doubt, correction) if _is_column(doubt) else _slip(typed, doubt, correction)]
    if correction.rest:
        sentences.append(phrase("The low-risk group would take up the difference."))
    before, after = total(typed.model), total(typed.with_values(correction.changes).model)
    inputs = typed.model.inputs
    if round(after) != round(before):
        outcome = phrase("That would give {after:,.0f} new infections instead of {before:,.0f}.")
        sentences.append(outcome.with_values(after=after, before=before))
    if inputs.is_in_range(after) and not inputs.is_in_range(before):
        sentences.append(phrase("The total would then be inside your range."))
    return sentences


def without_correction(typed: Typed, doubt: Doubt) -> list[Phrase]:
    first = doubt.inputs[0]
    if field_of(first[1]).kind is NUMBER and may_be_date(typed.values[first]):
        return [phrase("The spreadsheet may have turned what was typed into a date.")]
    return []


def _is_column(doubt: Doubt) -> bool:
    return len({group for group, __ in doubt.inputs}) > 1


def _slip(typed: Typed, doubt: Doubt, correction: Correction) -> Phrase:
    first = doubt.inputs[0]
    meant = _shown(first, correction.values[first])
    if correction.slip == "swap":
        cell, other = typed.cells(correction.values)
        return phrase("{cell} and {other_cell} may have been swapped.", cell=cell.ref, other_cell=other.ref)
    if correction.slip == "date":
        return phrase("The spreadsheet may have turned {meant} into a date.", meant=meant)
    if correction.slip == "complement":
        return phrase("Its opposite, {meant}, may have been meant.", meant=meant)
    if len(doubt.inputs) > 1:
        return phrase(
            "{meant} may have been meant in {cells}.",
            meant=listed(_shown(which, value) for which, value in correction.values.items()),
            cells=listed(cell.ref for cell in typed.cells(correction.values)),
        )
    return phrase("{meant} may have been meant.", meant=meant)


def _slip_in_column(typed: Typed, doubt: Doubt, correction: Correction) -> Phrase:
    if correction.slip == "swap":
        other = next(which for which in correction.values if which[1] != doubt.inputs[0][1])
        return phrase("It may have been swapped with the column “{name}”.", name=field_of(other[1]).name)
    if correction.slip == "complement":
        return phrase("The whole column may hold the opposite: 100% less what was meant.")
    which = max(correction.values, key=lambda each: typed.values[each])
    factor = correction.values[which] / typed.values[which]
    if factor > 1:
        return phrase("The whole column may be {factor:,.0f} times too small.", factor=factor)
    return phrase("The whole column may be {factor:,.0f} times too large.", factor=1 / factor)


def _called(typed: Typed, which: Which) -> Phrase:
    group, field = which[0], field_of(which[1])
    if group:
        return field.of(typed.model.inputs.by_key[group].label)
    return phrase("“{name}”", name=field.name)


def _usual(typed: Typed, which: Which) -> Phrase:
    band = typed.bands[which]
    low, high = _shown(which, band.low, 2), _shown(which, band.high, 2)
    if band.high == math.inf:
        # Translators: these three stand for {usual} in “and is usually {usual}”.
        return phrase("at least {low}", low=low)
    if band.low == 0:
        return phrase("at most {high}", high=high)
    return phrase("between {low} and {high}", low=low, high=high)


def _shown(which: Which, value: float, digits: int = 3) -> Phrase:
    kind = field_of(which[1]).kind
    if kind is PEOPLE and value >= 100:
        return figure(value, ",.0f")
    if kind.name == "percentage":
        return figure(value, f".{_decimals(value * 100, digits)}%")
    return figure(value, f",.{_decimals(value, digits)}f")


def _decimals(value: float, digits: int) -> int:
    """As many as show its first `digits` digits, with no zeros at the end."""
    if not 0 < value < math.inf:
        return 0
    most = max(digits - 1 - math.floor(math.log10(value)), 0)
    return len(f"{value:.{most}f}".partition(".")[2].rstrip("0"))
