"""Result pages as sheets that say they are ours, and are replaced on the next run."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ...language import _
from ...pages import TEXT, Chart, Page, Table, Value, format_for, show
from ..our_sheets import free_name, mark, our_sheet
from ..reading.xlsx import XlsxBook
from .charts import Plotted, Source, add_chart, chart_height
from .draft import LANDSCAPE_FROM, Draft, DraftSheet, Role, width_of

_FULL_WIDTH, _WIDEST_UPRIGHT = 105, 175
_SUMMARY_WIDTHS = (24, 18, 63)
# A long list gets a frozen header and a filter. In a very long one, gridlines stand in for empty cells' borders.
_LONG_LIST, _VERY_LONG_LIST = 40, 500
_PIXELS_PER_CHARACTER, _PIXELS_PER_ROW = 7, 20
# A sheet of up to so many pages is printed smaller, on one.
_MOST_SQUEEZED = 1.35
_POINTS_PER_CHARACTER, _POINTS_PER_CHARACTER_LANDSCAPE = 7.6, 3.5


def place_for(book: XlsxBook, name: str) -> str:
    """Our earlier sheet if there is one, and never someone else's."""
    return our_sheet(book, name) or free_name(_(name), book.tabs)


def add_page(draft: Draft, page: Page, name: str | None = None, replaced: bool = True) -> DraftSheet:
    widths = _SUMMARY_WIDTHS if page.is_summary else _widths(page.tables)
    sheet = draft.sheet(name or _(page.name), widths, page.hidden)
    sheet.heading(page.title, [])
    warning = _("The next run replaces this sheet, so do not type here.")
    sheet.put(2, 1, f"{mark()} {warning}" if replaced else mark(), "small")
    for row, note in enumerate(page.notes, 3):
        sheet.put(row, 1, note, "lead" if page.is_summary and row == 3 else "text", span=len(widths))
    row, top, breaks = len(page.notes) + 4, 1, []
    # A sheet is scaled to the paper's width, so a wider one gets more rows on a page.
    # On its side, a page has no room for a table with its chart.
    is_upright = sum(widths) <= (_WIDEST_UPRIGHT if any(table.chart for table in page.tables) else LANDSCAPE_FROM)
    if is_upright:
        sheet.raw.set_portrait()
    printed_height = sum(widths) * (_POINTS_PER_CHARACTER if is_upright else _POINTS_PER_CHARACTER_LANDSCAPE)
    for table in page.tables:
        parts = _add_table(sheet, table, row)
        start, row = parts[0][0], parts[-1][1]
        # Keep a table with its chart where they fit on one page, and otherwise keep each whole.
        for first, end in [(start, row)] if sheet.height(start, row - 2) < printed_height else parts:
            is_first, is_long = first <= len(page.notes) + 4, sheet.height(first, end - 2) > printed_height
            if sheet.height(top, end - 2) > printed_height and not (is_first or is_long):
                breaks.append(first - 1)
                top = first
    if page.is_summary or sheet.height(1, row - 2) < printed_height * _MOST_SQUEEZED:
        sheet.raw.fit_to_pages(1, 1)
    else:
        sheet.raw.set_h_pagebreaks(breaks)
    if len(page.tables) == 1 and len(table.rows) > _LONG_LIST and not (table.chart or page.hidden):
        header = len(page.notes) + 5 + bool(table.note)
        sheet.raw.hide_gridlines(1 if len(table.rows) > _VERY_LONG_LIST else 2)
        sheet.raw.freeze_panes(header, 1)
        sheet.raw.autofilter(header - 1, 0, header - 1 + len(table.rows), len(table.columns) - 1)
    return sheet


def add_pages(draft: Draft, book: XlsxBook, pages: Sequence[Page]) -> None:
    """A page with no tables is left out, unless it has to replace an earlier run's numbers."""
    shown = (page.name for page in pages if page.tables or our_sheet(book, page.name))
    add_pages_at(draft, pages, {name: place_for(book, name) for name in shown})


def add_pages_at(draft: Draft, pages: Iterable[Page], places: Mapping[str, str]) -> None:
    for page in pages:
        if page.name in places:
            shown = page if page.tables else replace(page, notes=[_("This run has nothing to show here.")])
            add_page(draft, shown, places[page.name])


def _add_table(sheet: DraftSheet, table: Table, start: int) -> list[tuple[int, int]]:
    """Gives the rows at which the table, and then its chart, begin and leave off."""
    sheet.put(start, 1, table.title, "heading")
    if table.chart and table.chart.alone:
        # The chart covers the cell of its own title.
        return [(start, _add_chart(sheet, table.drawn(), start, start))]
    if table.note:
        sheet.put(start + 1, 1, table.note, "text", span=len(sheet.widths))
    header = start + 1 + bool(table.note)
    # Text in the last column gets the rest of the sheet's width.
    last_span = len(sheet.widths) - len(table.columns) + 1 if _is_prose(table, len(table.columns) - 1) else 1

    def put_row(row: int, values: Sequence[Value], role: Role, skip_empty: bool = False) -> None:
        for col, (value, column) in enumerate(zip(values, table.columns, strict=True), 1):
            if value is not None or not skip_empty:
                sheet.put(
                    row, col, value, role, format_for(value, column.format), last_span if col == len(values) else 1
                )

    put_row(header, [column.header for column in table.columns], "header")
    rows = range(header + 1, header + 1 + len(table.rows))
    for row, values in zip(rows, table.rows, strict=True):
        put_row(row, values, "cell", skip_empty=len(rows) > _VERY_LONG_LIST)
    if table.total:
        put_row(rows.stop, table.total, "total")
    end = rows.stop + bool(table.total) + 1
    if table.chart is None or not rows:
        return [(start, end)]
    return [(start, end), (end, _add_chart(sheet, table.drawn(), start, end))]


def _add_chart(sheet: DraftSheet, table: Table, title_row: int, at: int) -> int:
    """Gives the next free row. What the chart draws goes in hidden columns beside the page."""
    chart = table.chart
    assert chart
    columns: list[Sequence[Value]] = []

    def hide(header: str, values: Iterable[Value]) -> int:
        columns.append([header, *values])
        return len(sheet.widths) + len(columns)

    # Years too are text, or LibreOffice would put them in a PDF's text as ###.
    names = [show(label) for label in table.column(0)]
    label_col, series = hide("", names), []
    for item in chart.series:
        col = hide(table.columns[item.column].header, table.column(item.column))
        below, above = table.distances(item) if item.bounds else ([], [])
        series.append(Plotted(col, (hide("", below), hide("", above)) if item.bounds else None))
    unseen, labels = _unseen_series(table, chart)
    reach = hide("", unseen) if unseen else None
    sheet.hide_columns(label_col, label_col + len(columns) - 1)
    for col, values in enumerate(columns, label_col):
        for row, value in enumerate(values, at):
            if value not in (None, ""):
                sheet.put(row, col, value, "plain")
    # Bars that stand side by side leave room for two unseen ones, if they have bounds.
    bars = len(series) + 2 * bool(unseen and not labels)
    height = chart_height(chart.kind, names, bars)
    size = int(min(sum(sheet.widths), LANDSCAPE_FROM) * _PIXELS_PER_CHARACTER), height
    # A chart with no table is one of shares, whose labels have their bounds too.
    most = math.ceil(13.5 * max(unseen)) / 10 if chart.alone and unseen else None
    source = Source((title_row, 1), at, range(at + 1, at + 1 + len(table.rows)), label_col, series, reach, labels, most)
    add_chart(sheet, source, (at, 1), size, chart.axis, table.columns[chart.series[0].column].format, chart.kind)
    return at + height // _PIXELS_PER_ROW + 2


def _unseen_series(table: Table, chart: Chart) -> tuple[list[float], list[str]]:
    """One that ends where each row does, and the labels that it carries if the row has a single value."""
    first, *others = chart.series
    if chart.kind == "stacked":
        return [0] * len(table.rows), table.labels(first)
    if chart.kind == "bars" and not others:
        return table.ends(first), table.labels(first)
    if chart.kind == "bars" and any(item.bounds for item in chart.series):
        return list(map(max, *map(table.ends, chart.series))), []
    return [], []


def _is_prose(table: Table, index: int) -> bool:
    return table.columns[index].format == TEXT and any(len(show(value)) > 20 for value in table.column(index))


def _widths(tables: Sequence[Table]) -> list[float]:
    widths: dict[int, float] = {}
    for table in tables:
        for index, column in enumerate(table.columns):
            values = [*table.column(index), *(table.total or [None] * len(table.columns))[index : index + 1]]
            longest = max(width_of(show(value, column.format)) for value in set(values))
            if index == len(table.columns) - 1 and index and _is_prose(table, index):
                longest = 0
            words = max((width_of(word) for word in column.header.split()), default=0)
            widths[index] = max(widths.get(index, 11), min(longest + 3, 58 if index == 0 else 46), min(words + 3, 28))
    # A spare column lets notes, prose and charts fill the page.
    last_is_prose = any(len(t.columns) == len(widths) > 1 and _is_prose(t, len(widths) - 1) for t in tables)
    spare = max(_FULL_WIDTH - sum(widths.values()), 45 if last_is_prose else 0)
    return [*widths.values(), *([spare] if spare > 0 else [])]
