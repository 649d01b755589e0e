"""What the tables of results have in common."""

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


POINT_ESTIMATES = later("The figures are point estimates, and their bounds come from the runs.")
