"""The template's other sheets that users type in. A copy that lacks one gets it too."""

import math
from collections.abc import Sequence

from ...language import _, current_language
from ...pages import COUNT, FINE_PERCENT, PERCENT, TEXT, WHOLE_PERCENT
from ...spreadsheet.cells import column_number, position
from ...spreadsheet.drafting.charts import Plotted, Source, add_chart, chart_height
from ...spreadsheet.drafting.draft import Draft, DraftSheet, widened
from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.references import quote
from ..layout.fields import FIRST_RANGE_ROW, RANGE, RANGE_COLUMNS, SETTINGS
from ..layout.levers import LEVERS
from ..layout.main_sheet import Layout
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


def add_ranges(draft: Draft, contents: Contents, layout: Layout, name: str) -> None:
    sheet = draft.sheet(
        name, [34, *[widened(15, (field.name for field in RANGE_COLUMNS.values()))] * len(RANGE_COLUMNS)]
    )
    sheet.heading(_("Uncertainty analysis inputs"), [])
    sheet.put(
        2,
        1,
        _("No macro is needed: save the workbook and give it to mot-excel. The Guide says how to choose a range."),
        "small",
    )
    for row, text in (
        (4, _("Transmission per act")),
        (7, _("Range of annual new infections")),
        (11, _("Uncertainty Ranges (Percent variation on input)")),
    ):
        sheet.put(row, 1, text, "heading")
    sheet.put(4, 4, _("Optional ranges"), "heading")
    for key, field in SETTINGS.items():
        row, col = position(field.columns[0])
        sheet.put(row, 1 if col == 2 else col - 2, field.name, span=1 if col == 2 else 2)
        if (source := layout.singles.get(key)) and not source.text:
            link = layout.conversions.get(key, Conversion()).formula(f"{quote(source.sheet)}!{source.fixed_ref}")
            sheet.formula(
                row,
                col,
                link,
                "calculated",
                field.kind.format,
                contents.settings.get(key, contents.national.get(key, 0)),
            )
        else:
            sheet.put(
                row,
                col,
                contents.settings.get(key, field.default),
                "input" if field.role == "calculated" else field.role,
                field.kind.format,
            )
        # A range may be text, which no rule on numbers would let in.
        sheet.explain(row, col, field.title, _(field.help), None if field.kind is RANGE else field.kind.most)
    sheet.put(FIRST_RANGE_ROW - 1, 1, _("Adult Risk Behaviour"), "header")
    for row, group in enumerate(contents.groups, FIRST_RANGE_ROW):
        sheet.put(row, 1, group.label)
    for key, field in RANGE_COLUMNS.items():
        col = column_number(field.columns[0])
        sheet.put(FIRST_RANGE_ROW - 1, col, field.name, "header")
        for row, group in enumerate(contents.groups, FIRST_RANGE_ROW):
            sheet.put(row, col, getattr(group.ranges, key) or None, field.role, WHOLE_PERCENT)
        sheet.explain(FIRST_RANGE_ROW, col, _("Range"), _(field.help), rows=len(contents.groups))
    sheet.raw.freeze_panes(FIRST_RANGE_ROW - 1, 1)


def add_validation(draft: Draft, contents: Contents, name: str, results: Sequence[GroupResult] = ()) -> None:
    count = max(_SOURCES, len(contents.sources))
    sheet = draft.sheet(name, [30, *[10 if current_language() == "en" else 12] * 3, *[13, 11] * count, 2])
    note = _(
        "Type other sources' shares of new infections in the orange columns, and name each in its header. mot-excel"
        " fills in the rest."
    )
    header = sheet.heading(_("MoT beside other sources"), [note]) + 1
    names = [source.name for source in contents.sources] + [
        _("Source {number}", number=n + 1) for n in range(len(contents.sources), count)
    ]
    _header(
        sheet,
        header,
        [
            _("Risk group"),
            _("MoT median"),
            _("MoT low"),
            _("MoT high"),
            *(text for name in names for text in (name, _(INSIDE))),
        ],
    )
    rows, below = range(header + 1, header + 1 + len(contents.groups)), len(sheet.widths) + 1
    sheet.hide_columns(below, below + 1)
    sheet.put(header, below, _(BELOW), "plain")
    sheet.put(header, below + 1, _(ABOVE), "plain")
    typed_cols = range(5, 5 + 2 * count, 2)
    for row, group in zip(rows, contents.groups, strict=True):
        sheet.put(row, 1, group.label)
        for col in (2, 3, 4, *(col + 1 for col in typed_cols)):
            sheet.put(row, col, None, "calculated", PERCENT)
        # Past an empty cell, LibreOffice would put the hidden number in a PDF's text as ###.
        sheet.put(row, below - 1, " ", "plain")
        for index, col in enumerate(typed_cols):
            share = contents.sources[index].shares.get((group.key,)) if index < len(contents.sources) else None
            sheet.put(row, col, share, "optional", FINE_PERCENT)
    bounds = [result.share_bounds for result in results if result.share_bounds]
    for row, each in zip(rows, bounds, strict=False):
        for col, share in enumerate((each.median, each.low, each.high), 2):
            sheet.put(row, col, share, "calculated", PERCENT)
        sheet.put(row, below, each.median - each.low, "plain")
        sheet.put(row, below + 1, each.high - each.median, "plain")
    for col in typed_cols:
        sheet.explain(
            rows[0],
            col,
            _("Another source"),
            _("The group's share of new infections, such as 12%, from case reports, another model or experts."),
            1,
            rows=len(rows),
        )
    source = Source((1, 1), header, rows, 1, [Plotted(2, (below, below + 1)), *map(Plotted, typed_cols)], reach=4)
    # A few rows stay free below the table, for groups that are added later.
    add_chart(
        sheet,
        source,
        (rows.stop + 5, 1),
        (930, chart_height("bars", [group.label for group in contents.groups], 3 + count)),
        _("Share of new infections"),
        PERCENT,
    )
    # The chart is tall, and no page break may cut it.
    sheet.raw.set_portrait()
    if len(rows) <= _MOST_ON_ONE_PAGE:
        sheet.raw.fit_to_pages(1, 1)
    else:
        sheet.raw.set_h_pagebreaks([rows.stop + 3])
    sheet.raw.freeze_panes(header, 1)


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
