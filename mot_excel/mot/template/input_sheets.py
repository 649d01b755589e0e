"""Validation, Scenarios and Spending, for users to type in. A copy that lacks one gets it too."""

import math
from collections.abc import Sequence

from ...language import _, current_language
from ...pages import COUNT, FINE_PERCENT, PERCENT, TEXT
from ...spreadsheet.drafting import charts
from ...spreadsheet.drafting.charts import Plotted, add_chart, chart_height
from ...spreadsheet.drafting.draft import Draft, DraftSheet
from ..analyses.validation import Source
from ..layout.levers import LEVERS
from ..layout.sheets import (
    ABOVE,
    BELOW,
    EVERY_GROUP,
    INSIDE,
    SCENARIO_HEADERS,
    SPENDING_HEADERS,
)
from ..model.estimates import GroupResult
from .contents import Contents

_SOURCES, _SCENARIO_ROWS, _MOST_ON_ONE_PAGE = 3, 25, 16


def _header(sheet: DraftSheet, row: int, headers: Sequence[str]) -> None:
    for col, header in enumerate(headers, 1):
        sheet.put(row, col, header, "header")


def add_validation(
    draft: Draft, contents: Contents, name: str, results: Sequence[GroupResult] = (), caveats: Sequence[str] = ()
) -> None:
    sources = list(contents.sources)
    sources += [Source(_("Source {number}", number=n + 1), {}) for n in range(len(sources), _SOURCES)]
    sheet = draft.sheet(name, [30, *[10 if current_language() == "en" else 12] * 3, *[13, 11] * len(sources), 2])
    note = _(
        "Type other sources' shares of new infections in the orange columns, and name each in its header. mot-excel"
        " fills in the rest."
    )
    header = sheet.heading(_("MoT beside other sources"), [note, *caveats]) + 1
    of_sources = [text for source in sources for text in (source.name, _(INSIDE))]
    _header(sheet, header, [_("Risk group"), _("MoT median"), _("MoT low"), _("MoT high"), *of_sources])
    rows = range(header + 1, header + 1 + len(contents.groups))
    # The lengths of the error bars are in two hidden columns.
    below = len(sheet.widths) + 1
    sheet.hide_columns(below, below + 1)
    sheet.put(header, below, _(BELOW), "plain")
    sheet.put(header, below + 1, _(ABOVE), "plain")
    typed_cols = range(5, 5 + 2 * len(sources), 2)
    for row, group in zip(rows, contents.groups, strict=True):
        sheet.put(row, 1, group.label)
        for col in (2, 3, 4, *(col + 1 for col in typed_cols)):
            sheet.put(row, col, None, "calculated", PERCENT)
        # Past an empty cell, LibreOffice would put the hidden number in a PDF's text as ###.
        sheet.put(row, below - 1, " ", "plain")
        for col, source in zip(typed_cols, sources, strict=True):
            sheet.put(row, col, source.shares.get((group.key,)), "optional", FINE_PERCENT)
    _add_bounds(sheet, rows, below, results)
    for col in typed_cols:
        sheet.explain(
            rows[0],
            col,
            _("Another source"),
            _("The group's share of new infections, such as 12%, from case reports, another model or experts."),
            1,
            rows=len(rows),
        )
    plotted = [Plotted(2, (below, below + 1)), *map(Plotted, typed_cols)]
    _add_validation_chart(sheet, contents, rows, plotted)
    sheet.raw.freeze_panes(header, 1)


def _add_bounds(sheet: DraftSheet, rows: range, below: int, results: Sequence[GroupResult]) -> None:
    bounds = [result.share_bounds for result in results if result.share_bounds]
    for row, each in zip(rows, bounds, strict=False):
        for col, share in enumerate((each.median, each.low, each.high), 2):
            sheet.put(row, col, share, "calculated", PERCENT)
        sheet.put(row, below, each.median - each.low, "plain")
        sheet.put(row, below + 1, each.high - each.median, "plain")


def _add_validation_chart(sheet: DraftSheet, contents: Contents, rows: range, plotted: Sequence[Plotted]) -> None:
    source = charts.Source((1, 1), rows.start - 1, rows, 1, plotted, reach=4)
    size = 930, chart_height("bars", [group.label for group in contents.groups], 2 + len(plotted))
    # A few rows stay free below the table, for groups that are added later.
    add_chart(sheet, source, (rows.stop + 5, 1), size, _("Share of new infections"), PERCENT)
    # The chart is tall, and no page break may cut it.
    sheet.raw.set_portrait()
    if len(rows) <= _MOST_ON_ONE_PAGE:
        sheet.raw.fit_to_pages(1, 1)
    else:
        sheet.raw.set_h_pagebreaks([rows.stop + 3])


def add_scenarios(draft: Draft, contents: Contents, name: str) -> None:
    sheet = draft.sheet(name, [36, 30, 24 if current_language() == "en" else 36, 12, 12])
    notes = [
        (
            _(
                "Optional. Each row changes one input, and rows with the same name act together. Fill in either “Set"
                " to” "
                "(80% or 12) or “Multiply by” (0.5 halves it). mot-excel gives the infections that each scenario"
                " averts."
            )
        ),
        _("The effect is one year's and direct only: it leaves out the onward transmission that is also averted."),
    ]
    header = sheet.heading(_("Scenarios"), notes) + 1
    _header(sheet, header, [_(text) for text in SCENARIO_HEADERS])
    count = max(_SCENARIO_ROWS, len(contents.scenarios))
    for index in range(count):
        cells = (
            contents.scenarios[index] if index < len(contents.scenarios) else [(None, False)] * len(SCENARIO_HEADERS)
        )
        for col, (value, is_percent) in enumerate(cells, 1):
            sheet.put(header + 1 + index, col, value, "optional", PERCENT if is_percent else TEXT)
    # The lists are too long for a validation rule to hold itself.
    for col, choices in (
        (2, [_(EVERY_GROUP), *(group.label for group in contents.groups)]),
        (3, [_(lever.name) for lever in LEVERS]),
    ):
        for row, choice in enumerate(choices, header + 1):
            sheet.put(row, col + 6, choice, "plain")
        help = _("A group's label, several with semicolons, or All.") if col == 2 else _("Choose from the list.")
        sheet.explain(
            header + 1,
            col,
            _(SCENARIO_HEADERS[col - 1]),
            help,
            rows=count,
            listed_in=(header + 1, col + 6, len(choices)),
        )
    sheet.hide_columns(8, 9)
    sheet.explain(header + 1, 1, _("Scenario"), _("Any name. Repeat it on each row of the scenario."), rows=count)
    sheet.explain(
        header + 1, 4, _("Set to"), _("The new value. Type a percentage with its % sign."), math.inf, rows=count
    )
    sheet.explain(
        header + 1,
        5,
        _("Multiply by"),
        _("A factor on today's value: 0.5 halves it, 1.2 adds a fifth."),
        math.inf,
        rows=count,
    )
    sheet.raw.freeze_panes(header, 0)


def add_spending(draft: Draft, contents: Contents, name: str) -> None:
    sheet = draft.sheet(name, [36, 22, 40])
    note = _(
        "Optional. Type one year's prevention spending on each group, all in one currency, as plain numbers. mot-excel"
        " sets it beside the group's share of new infections."
    )
    header = sheet.heading(_("Spending"), [note]) + 1
    _header(sheet, header, [_(text) for text in SPENDING_HEADERS])
    for row, group in enumerate(contents.groups, header + 1):
        sheet.put(row, 1, group.label)
        sheet.put(row, 2, None, "optional", COUNT)
    sheet.explain(
        header + 1,
        2,
        _("Spending"),
        _("Leave it empty if it is not known; 0 means that nothing was spent."),
        math.inf,
        rows=len(contents.groups),
    )
    sheet.raw.freeze_panes(header, 0)
