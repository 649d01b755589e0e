"""Result pages as sheets that say they are ours, and are replaced on the next run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ...language import _
from ...pages import TEXT, Page, Table, Value, format_for, show
from ..our_sheets import free_name, mark, our_sheet
from ..reading.xlsx import XlsxBook
from .draft import LANDSCAPE_FROM, Draft, DraftSheet, Role, width_of
from .table_charts import add_table_chart

_FULL_WIDTH, _WIDEST_UPRIGHT = 105, 175
_SUMMARY_WIDTHS = (24, 18, 63)
# A long list gets a frozen header and a filter. In a very long one, gridlines stand in for empty cells' borders.
_LONG_LIST, _VERY_LONG_LIST = 40, 500
# A sheet of up to so many pages is printed smaller, on one.
_MOST_SQUEEZED = 1.35
_POINTS_PER_CHARACTER, _POINTS_PER_CHARACTER_LANDSCAPE = 7.6, 3.5


def place_for(book: XlsxBook, name: str) -> str:
    """Our earlier sheet if there is one, and never someone else's."""
    return our_sheet(book, name) or free_name(_(name), book.tabs)


def add_page(draft: Draft, page: Page, name: str | None = None, replaced: bool = True) -> DraftSheet:
    widths = _SUMMARY_WIDTHS if page.is_summary else _widths(page.tables)
    sheet = draft.sheet(name or _(page.name), widths, page.hidden)
    _add_heading(sheet, page, replaced)
    first_row = row = len(page.notes) + 4
    tables = []
    for table in page.tables:
        parts = _add_table(sheet, table, row)
        tables.append(parts)
        row = parts[-1].stop
    _set_printing(sheet, page, tables, range(1, row))
    if _is_long_list(page):
        _add_filter(sheet, page.tables[0], first_row)
    return sheet


def _add_heading(sheet: DraftSheet, page: Page, replaced: bool) -> None:
    sheet.heading(page.title, [])
    warning = _("The next run replaces this sheet, so do not type here.")
    sheet.put(2, 1, f"{mark()} {warning}" if replaced else mark(), "small")
    for row, note in enumerate(page.notes, 3):
        sheet.put(row, 1, note, "lead" if page.is_summary and row == 3 else "text", span=len(sheet.widths))


def _set_printing(sheet: DraftSheet, page: Page, tables: list[list[range]], all_rows: range) -> None:
    # A sheet is scaled to the paper's width, so a wider one gets more rows on a page.
    # On its side, a page has no room for a table with its chart.
    width = sum(sheet.widths)
    has_chart = any(table.chart for table in page.tables)
    if width <= (_WIDEST_UPRIGHT if has_chart else LANDSCAPE_FROM):
        sheet.raw.set_portrait()
        paper_height = width * _POINTS_PER_CHARACTER
    else:
        paper_height = width * _POINTS_PER_CHARACTER_LANDSCAPE
    if page.is_summary or _height(sheet, all_rows) < paper_height * _MOST_SQUEEZED:
        sheet.raw.fit_to_pages(1, 1)
    else:
        sheet.raw.set_h_pagebreaks(_page_breaks(sheet, tables, paper_height))


def _page_breaks(sheet: DraftSheet, tables: list[list[range]], paper_height: float) -> list[int]:
    """Keeps a table with its chart where they fit on one page, and otherwise keeps each whole."""
    blocks = []
    for parts in tables:
        together = range(parts[0].start, parts[-1].stop)
        if _height(sheet, together) < paper_height:
            blocks.append(together)
        else:
            blocks += parts
    breaks = []
    top_of_page = 1
    for block in blocks[1:]:
        runs_over = _height(sheet, range(top_of_page, block.stop)) > paper_height
        if runs_over and _height(sheet, block) <= paper_height:
            breaks.append(block.start - 1)
            top_of_page = block.start
    return breaks


def _height(sheet: DraftSheet, rows: range) -> float:
    """Without the blank row that ends a table or a chart."""
    return sheet.height(rows.start, rows.stop - 2)


def _is_long_list(page: Page) -> bool:
    if len(page.tables) != 1 or page.hidden:
        return False
    return len(page.tables[0].rows) > _LONG_LIST and not page.tables[0].chart


def _add_filter(sheet: DraftSheet, table: Table, title_row: int) -> None:
    header = _header_row(table, title_row)
    sheet.raw.hide_gridlines(1 if len(table.rows) > _VERY_LONG_LIST else 2)
    sheet.raw.freeze_panes(header, 1)
    sheet.raw.autofilter(header - 1, 0, header - 1 + len(table.rows), len(table.columns) - 1)


def add_pages(draft: Draft, book: XlsxBook, pages: Sequence[Page]) -> None:
    """A page with no tables is left out, unless it has to replace an earlier run's numbers."""
    shown = (page.name for page in pages if page.tables or our_sheet(book, page.name))
    add_pages_at(draft, pages, {name: place_for(book, name) for name in shown})


def add_pages_at(draft: Draft, pages: Iterable[Page], places: Mapping[str, str]) -> None:
    for page in pages:
        if page.name in places:
            shown = page if page.tables else replace(page, notes=[_("This run has nothing to show here.")])
            add_page(draft, shown, places[page.name])


def _add_table(sheet: DraftSheet, table: Table, start: int) -> list[range]:
    """Gives the rows of the table, and then those of its chart, each with a blank row after it."""
    sheet.put(start, 1, table.title, "heading")
    if table.chart and table.chart.alone:
        # The chart covers the cell of its own title.
        return [range(start, add_table_chart(sheet, table.drawn(), start, start))]
    if table.note:
        sheet.put(start + 1, 1, table.note, "text", span=len(sheet.widths))
    end = _add_rows(sheet, table, _header_row(table, start)) + 1
    parts = [range(start, end)]
    if table.chart and table.rows:
        parts.append(range(end, add_table_chart(sheet, table.drawn(), start, end)))
    return parts


def _header_row(table: Table, title_row: int) -> int:
    return title_row + (2 if table.note else 1)


def _add_rows(sheet: DraftSheet, table: Table, header: int) -> int:
    """Gives the next free row."""
    # Text in the last column gets the rest of the sheet's width.
    last_span = len(sheet.widths) - len(table.columns) + 1 if _is_prose(table, len(table.columns) - 1) else 1

    def put_row(row: int, values: Sequence[Value], role: Role, skip_empty: bool = False) -> None:
        for col, (value, column) in enumerate(zip(values, table.columns, strict=True), 1):
            if value is not None or not skip_empty:
                span = last_span if col == len(values) else 1
                sheet.put(row, col, value, role, format_for(value, column.format), span)

    put_row(header, [column.header for column in table.columns], "header")
    for row, values in enumerate(table.rows, header + 1):
        put_row(row, values, "cell", skip_empty=len(table.rows) > _VERY_LONG_LIST)
    free_row = header + 1 + len(table.rows)
    if not table.total:
        return free_row
    put_row(free_row, table.total, "total")
    return free_row + 1


def _is_prose(table: Table, index: int) -> bool:
    return table.columns[index].format == TEXT and any(len(show(value)) > 20 for value in table.column(index))


def _widths(tables: Sequence[Table]) -> list[float]:
    widths: dict[int, float] = {}
    for table in tables:
        for index in range(len(table.columns)):
            widths[index] = max(widths.get(index, 11), _width_needed(table, index))
    # A spare column lets notes, prose and charts fill the page.
    spare = _FULL_WIDTH - sum(widths.values())
    if any(len(table.columns) == len(widths) and _ends_in_prose(table) for table in tables):
        spare = max(spare, 45)
    if spare > 0:
        return [*widths.values(), spare]
    return list(widths.values())


def _width_needed(table: Table, index: int) -> int:
    column = table.columns[index]
    values = set(table.column(index))
    values.add(table.total[index] if table.total else None)
    longest = max(width_of(show(value, column.format)) for value in values)
    if index == len(table.columns) - 1 and _ends_in_prose(table):
        # It runs on into the spare column.
        longest = 0
    longest_word = max((width_of(word) for word in column.header.split()), default=0)
    widest = 58 if index == 0 else 46
    return max(min(longest + 3, widest), min(longest_word + 3, 28))


def _ends_in_prose(table: Table) -> bool:
    return len(table.columns) > 1 and _is_prose(table, len(table.columns) - 1)
