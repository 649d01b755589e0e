"""What the tables of results have in common."""

import math
from dataclasses import astuple

from ...language import _, later
from ...pages import Column, Value
from ..model.bounds import Bounds

NO_BOUNDS = later("There are no bounds, because hardly any run could be kept. The Findings say why.")


def group_column() -> Column:
    return Column(_("Risk group"))


def spread_columns(number_format: str) -> list[Column]:
    # Translators: "Low" and "High" head the lower and upper bounds.
    return [Column(name, number_format) for name in (_("Low"), _("Median"), _("High"), _("Point estimate"))]


def low_to_high(bounds: Bounds | None) -> list[Value]:
    return [bounds.low, bounds.median, bounds.high] if bounds else [None] * 3


def ends(bounds: Bounds | None) -> list[Value]:
    return low_to_high(bounds)[::2]


def rounded(bounds: Bounds) -> Bounds:
    """Counts, to the largest power of ten that fits ten times between the bounds. None loses its first digit."""

    def each(value: float) -> float:
        step = min((bounds.high - bounds.low) / 10, abs(value))
        zeros = int(math.log10(max(step, 1)))
        return round(value, -zeros)

    return Bounds(*map(each, astuple(bounds)))


POINT_ESTIMATES = later("The figures are point estimates, and their bounds come from the runs.")
