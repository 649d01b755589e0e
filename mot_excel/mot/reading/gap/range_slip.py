"""A range that is out by about a power of ten, and so may itself be what was mistyped."""

import math

from ....findings import seen_from
from ....phrases import Phrase, listed, phrase
from ...model.inputs import Inputs
from ...model.slips import apart
from ..origin import Origin

_NEAR = math.log(1.3)
#: Nothing else puts a total hundreds of times out, so the inputs need fit only roughly.
_ROUGHLY = math.log(3)
_MONTHS = 12


def range_slip(origin: Origin, inputs: Inputs, ratio: float) -> Phrase | None:
    """`ratio` is the point estimate over the middle of the range."""
    ends = {**origin.main.layout.national, **origin.ranges.cells}
    found = [ends[end] for end in inputs.total_limits if end in ends]
    if not found or not ratio:
        return None
    cells = listed(seen_from(origin.sheet, cell) for cell in found)
    if apart(ratio, 1000) <= _ROUGHLY:
        return phrase("The range in {cells} may be in thousands: type it in full.", cells=cells)
    if min(apart(ratio, 10), apart(ratio, _MONTHS)) <= _NEAR:
        return phrase("The range in {cells} may have lost a zero, or be for a month and not a year.", cells=cells)
    power = round(math.log10(ratio))
    if not power or apart(ratio, 10**power) > _NEAR:
        return None
    if power > 0:
        return phrase("The range in {cells} may have too few zeros.", cells=cells)
    return phrase("The range in {cells} may have too many zeros.", cells=cells)
