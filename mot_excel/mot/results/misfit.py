"""What is said where the inputs do not fit the national figures, and the bounds are not to be trusted."""

import math
from dataclasses import replace

from ...language import _, later, plural
from ...pages import Chart, Page, Table
from ..analyses.run import Results
from ..layout.sheets import NOT_TRUSTED
from ..model.checks import prevalence_agrees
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
        problem = _why_runs_are_lost(results)
    else:
        return None
    total = plural(
        "The inputs give {count:,.0f} new HIV infection among adults in a year.",
        "The inputs give {count:,.0f} new HIV infections among adults in a year.",
        results.total,
    )
    return f"{total} {problem}"


def _why_runs_are_lost(results: Results) -> str:
    cause = results.tally.main_cause
    # Holding the runs to another prevalence than the groups' moves their total, so they are lost for that total.
    if cause == "total" and results.held_prevalence is not None and not prevalence_agrees(results.inputs):
        return _(
            "That is inside the national range, but the groups' prevalence is {weighted:.2%} and the national one"
            " {stated:.2%}. The runs use the national one, and most fall outside the range.",
            weighted=results.inputs.weighted_prevalence,
            stated=results.held_prevalence,
        )
    return _(_IN_MOST_RUNS[cause])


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
    notes = [_(NOT_TRUSTED), *page.notes] if results.has_untrusted_bounds else page.notes
    return replace(page, notes=notes, tables=[cautioned(table, results) for table in page.tables])


def cautioned(table: Table, results: Results) -> Table:
    """A chart is pasted without its page, so one that draws anything from doubtful runs says so itself."""
    chart = table.chart
    if chart is None or not _draws_runs(chart):
        return table
    return replace(table, chart=replace(chart, caution=_caution(results)))


def _draws_runs(chart: Chart) -> bool:
    """Anything but point estimates alone: bounds, the effects of inputs, or the chance of being largest."""
    return chart.kind == "tornado" or chart.name == "largest" or any(series.bounds for series in chart.series)


def _caution(results: Results) -> str:
    if results.has_untrusted_bounds:
        return _("Not to be trusted: fewer than one run in ten could be kept.")
    if range_ignored(results):
        return _("The inputs do not fit the national range, which was ignored.")
    return ""
