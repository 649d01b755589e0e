"""What is said where the inputs do not fit the national figures, and the bounds are not to be trusted."""

import math
from dataclasses import replace

from ...language import _, later, plural
from ...pages import Page
from ..analyses.run import Results
from ..layout.sheets import NOT_TRUSTED
from .columns import rounded

_IN_MOST_RUNS = {
    "size": later("In most runs, the groups' sizes do not fit the population."),
    "prevalence": later("In most runs, they do not fit the national prevalence."),
    "total": later("That is inside the national range, but most runs do not fit it."),
}


def misfit(results: Results) -> str | None:
    """The headline, where a median of the runs would hide that the inputs do not fit."""
    if results.fits_range is False and (results.tally.is_too_few or results.range_is_ignored):
        problem = _outside_range(*results.inputs.total_range)
    elif results.tally.is_too_few:
        problem = _(_IN_MOST_RUNS[results.tally.main_cause])
    else:
        return None
    total = plural(
        "The inputs give {count:,.0f} new HIV infection among adults in a year.",
        "The inputs give {count:,.0f} new HIV infections among adults in a year.",
        results.total,
    )
    return f"{total} {problem}"


def _outside_range(low: float, high: float) -> str:
    if high == math.inf:
        return _("They do not fit the national range of {low:,.0f} or more.", low=low)
    return _("They do not fit the national range of {low:,.0f} to {high:,.0f}.", low=low, high=high)


def range_ignored(results: Results) -> str | None:
    """What the bounds are worth, where they are there only because the range was ignored."""
    if not (results.range_is_ignored and results.fits_range is False and results.trusted_bounds):
        return None
    bounds = rounded(results.trusted_bounds)
    return _(
        "The range was ignored, so the runs' total ({low:,.0f} to {high:,.0f}) is not to be trusted as the country's.",
        low=bounds.low,
        high=bounds.high,
    )


def marked(page: Page, results: Results) -> Page:
    """For a page that shows bounds, or what was found in the runs."""
    return replace(page, notes=[_(NOT_TRUSTED), *page.notes]) if results.has_untrusted_bounds else page
