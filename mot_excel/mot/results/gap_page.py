"""What would bring a point estimate that is outside its range into it."""

from typing import Any

from ...findings import seen_from
from ...language import _, later
from ...pages import DECIMAL, Column, Formatted, Page, Table, Value
from ..reading.gap.record import Gap, Shown, Way
from ..reading.gap.wording import size_said

# Translators: a sheet's name, at most 31 characters.
_SHEET = later("Closing the gap")
_VERDICTS = {
    "slip": later("The present value may be a typing slip."),
    "usual": later("Within its usual values."),
    "unusual": later("Outside its usual values."),
}


def gap_page(gap: Gap | None, sheet: str) -> Page:
    """It has a table only if there are ways. `sheet` is the main one."""
    title = _("What would close the gap to the range")
    if gap is None:
        return Page(_SHEET, title, [_("The point estimate is not outside the range of new infections.")])
    size = " ".join(map(str, size_said(gap)))
    if not gap.ways:
        return Page(_SHEET, title, [size])
    advice = _("Change an input only where your evidence supports it: that a value fits does not show that it is true.")
    columns = [
        Column(_("Input")),
        Column(_("Cell")),
        Column(_("Present value"), DECIMAL),
        Column(_("Value needed"), DECIMAL),
        Column(_("Remark")),
    ]
    heading = _("Any one of these would give about {goal:,.0f} new infections", goal=gap.goal)
    table = Table(heading, columns, [_row(way, sheet) for way in gap.ways])
    return Page(_SHEET, title, [size, advice], [table])


def _row(way: Way, sheet: str) -> list[Value]:
    numbers = map(_formatted, (way.value_shown, way.to_type))
    return [str(way.name), seen_from(sheet, way.cell), *numbers, _(_VERDICTS[way.verdict])]


def _formatted(shown: Shown) -> Formatted:
    return Formatted(shown.number, shown.format)


def gap_json(gap: Gap | None) -> dict[str, Any] | None:
    if gap is None:
        return None
    return {"ratio": gap.ratio, "goal": gap.goal, "ways": list(map(_way_json, gap.ways))}


def _way_json(way: Way) -> dict[str, Any]:
    return {
        "field": way.field,
        "group": way.group,
        "sheet": way.cell.sheet,
        "cell": way.cell.ref,
        "value": way.value,
        "needed": way.needed,
        "to_type": str(way.to_type.text),
        "verdict": way.verdict,
    }
