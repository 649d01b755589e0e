"""The main results as pages, and the order of the others, for the copy's sheets and the report."""

from collections.abc import Sequence

from ...language import _, plural
from ...pages import (
    COUNT,
    PERCENT,
    Chart,
    Column,
    Page,
    Series,
    Table,
    Value,
)
from ..analyses.run import Results
from ..analyses.validation import Source, verdict
from ..layout.sheets import INSIDE, OUTPUT_SHEET, VALIDATION_SHEET
from ..model.groups import Group
from .certainty_pages import adds_up_page, certainty_page
from .columns import NO_BOUNDS, group_column, low_to_high, spread_columns
from .misfit import marked
from .planning_pages import scenarios_page, spending_page
from .sensitivity_page import sensitivity_page
from .spread_pages import onward_page, sexes_page


def _shares_table(rows: Sequence[Sequence[Value]]) -> Table:
    columns = [group_column(), *spread_columns(PERCENT)]
    chart = Chart("shares", _("Share of new infections: median and 95% bounds"), [Series(2, (1, 3))])
    if all(row[2] is None and row[4] is not None for row in rows):
        chart = Chart("shares", _("Share of new infections: point estimate"), [Series(4)])
    return Table(_("Percent of new infections by risk group"), columns, rows, chart=chart)


def blank_output_page(groups: Sequence[Group]) -> Page:
    note = _("This sheet is filled in the copy that mot-excel makes of this workbook.")
    return Page(OUTPUT_SHEET, _("Results"), [note], [_shares_table([[group.label, *[None] * 4] for group in groups])])


def output_page(results: Results) -> Page:
    uncertainty = results.uncertainty
    numbers = Table(
        _("New infections in a year"),
        [group_column(), *spread_columns(COUNT)],
        [[row.group.label, *low_to_high(row.new_infections_bounds), row.new_infections] for row in results.groups],
        [_("Total"), *low_to_high(results.total_bounds), results.total],
    )
    runs = plural(
        "Low, median and high are the 2.5th, 50th and 97.5th percentiles of {count:,} run.",
        "Low, median and high are the 2.5th, 50th and 97.5th percentiles of {count:,} runs.",
        results.tally.kept,
    )
    caveat = _(
        "They reflect the ranges on the inputs, not the model's own assumptions, and medians need not add up to the"
        " total."
    )
    shares = _shares_table([[row.group.label, *low_to_high(row.share_bounds), row.share] for row in results.groups])
    note = f"{runs} {caveat}" if uncertainty else _(NO_BOUNDS)
    return marked(Page(OUTPUT_SHEET, _("Results"), [note], [shares, numbers]), results)


def validation_page(results: Results, sources: Sequence[Source]) -> Page:
    columns = [
        group_column(),
        Column(_("MoT median"), PERCENT),
        Column(_("MoT low"), PERCENT),
        Column(_("MoT high"), PERCENT),
    ]
    for source in sources:
        columns += [Column(source.name, PERCENT), Column(_(INSIDE))]
    shown = {(row.group.key,) for row in results.groups if row.new_infections}.union(*(s.shares for s in sources))
    rows = [_validation_row(results, sources, keys) for keys in results.compared(sources) if keys in shown]
    chart = Chart(
        "validation", _("Share of new infections"), [Series(1, (2, 3)), *map(Series, range(4, len(columns), 2))]
    )
    note = _(
        "A source outside our bounds is a reason to look again at both. Case reports describe infections of earlier"
        " years."
    )
    tables = [Table(_("MoT beside other sources"), columns, rows, chart=chart)] if sources else []
    return marked(Page(VALIDATION_SHEET, _("Validation"), [note], tables), results)


def _validation_row(results: Results, sources: Sequence[Source], keys: tuple[str, ...]) -> list[Value]:
    bounds = results.share_bounds(keys)
    low, median, high = low_to_high(bounds)
    row = [results.label(keys), median, low, high]
    for source in sources:
        share = source.shares.get(keys)
        answer = None if results.has_untrusted_bounds else verdict(bounds, share)
        row += [share, _(answer) if answer else None]
    return row


def analysis_pages(results: Results) -> list[Page]:
    """A page with no tables has nothing to show for this run."""
    return [
        marked(sexes_page(results), results),
        marked(onward_page(results), results),
        marked(certainty_page(results), results),
        adds_up_page(results),
        marked(sensitivity_page(results), results),
        marked(scenarios_page(results), results),
        spending_page(results),
    ]
