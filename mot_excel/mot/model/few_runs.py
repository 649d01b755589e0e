"""Why under a tenth of the runs were kept, where no check of the inputs says so already."""

from ...phrases import phrase
from ..options import Options
from .checks import check
from .incidence import Model
from .remarks import Remark
from .uncertainty import Tally

#: For each cause, the checks that name it. Runs are held to the national prevalence, which moves their total too.
_NAMED_BY = {
    "size": {"groups_do_not_add_up", "sex_does_not_add_up"},
    "prevalence": {"prevalence_disagrees"},
    "total": {"total_outside_range", "no_new_infections", "prevalence_disagrees"},
}


def why_few_runs(model: Model, options: Options, tally: Tally) -> list[Remark]:
    """One warning, or none."""
    cause = tally.main_cause
    if not tally.is_too_few or any(remark.code in _NAMED_BY[cause] for remark in check(model, options)):
        return []
    found = phrase(
        "Only {kept:,} of {drawn:,} runs could be kept, so the bounds are not to be trusted.",
        kept=tally.kept,
        drawn=tally.drawn,
    )
    if cause == "total":
        field = "low"
        remedy = phrase(
            "The point estimate is inside the range of new infections, but most runs are not. Check that the range is"
            " not too narrow, and the inputs' ranges not too wide."
        )
    elif cause == "prevalence":
        field = "weighted_prevalence"
        remedy = phrase(
            "In most runs no low-risk prevalence gives the national one. Check the other groups' sizes and"
            " prevalence, and their ranges."
        )
    else:
        field = "population"
        remedy = phrase("In most runs the other groups leave nobody at low risk. Check their sizes and their ranges.")
    return [Remark("warning", "few_runs_kept", field, None, (found, remedy))]
