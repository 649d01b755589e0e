"""Why hardly any run could be kept, and what to do about it."""

import math

from ...phrases import Phrase, phrase
from .incidence import Model
from .remarks import Remark
from .uncertainty import Tally


def why_no_bounds(model: Model, tally: Tally) -> Remark:
    """Its last sentence is the remedy, which gives way to a warning that names the cause."""
    inputs = model.inputs
    start = phrase(
        "There are no bounds: only {kept:,} of {drawn:,} runs could be kept.", kept=tally.kept, drawn=tally.drawn
    )
    match tally.main_cause:
        case "total":
            remedy = phrase("Correct the inputs or the range, or run with --ignore-range.")
            if inputs.middle_of_range:
                remedy = phrase("Correct the inputs or the range, or run with --calibrate or --ignore-range.")
            return Remark("error", "no_bounds_for_total", "low", None, (start, _total_beside_range(model), remedy))
        case "prevalence":
            cause = phrase(
                # Translators: {prevalence} and {weighted_prevalence} are cells' addresses.
                "No low-risk prevalence makes the adult prevalence {stated:.2%} ({prevalence}) when the groups'"
                " weighted prevalence is {weighted:.2%} ({weighted_prevalence}).",
                stated=inputs.adult_prevalence,
                weighted=inputs.weighted_prevalence,
            )
            remedy = phrase("Make them agree, or run with --free-prevalence.")
            return Remark(
                "error",
                "no_bounds_for_prevalence",
                "weighted_prevalence",
                None,
                (start, cause, remedy),
                also=("prevalence", "weighted_prevalence"),
            )
        case _:
            cause = phrase("The other groups hold more than all men or all women, which leaves nobody at low risk.")
            remedy = phrase("Correct the sizes, so that each sex adds up to 100%.")
            return Remark("error", "no_bounds_for_sizes", "population", None, (start, cause, remedy))


def _total_beside_range(model: Model) -> Phrase:
    total = float(model.point_estimate().sum())
    low, high = model.inputs.total_range
    if high == math.inf:
        return phrase(
            "The point estimate is {total:,.0f} new infections, and the range is {low:,.0f} or more.",
            total=total,
            low=low,
        )
    return phrase(
        "The point estimate is {total:,.0f} new infections, and the range is {low:,.0f} to {high:,.0f}.",
        total=total,
        low=low,
        high=high,
    )
