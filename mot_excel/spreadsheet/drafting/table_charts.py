"""The chart of a page's table. What it draws goes in hidden columns beside the page."""

import math
from collections.abc import Iterable, Sequence

from ...pages import Chart, Series, Table, Value, show
from .charts import Plotted, Source, add_chart, chart_height
from .draft import LANDSCAPE_FROM, DraftSheet

_PIXELS_PER_CHARACTER, _PIXELS_PER_ROW = 7, 20


def add_table_chart(sheet: DraftSheet, table: Table, title_row: int, at: int) -> int:
    """Gives the next free row."""
    chart = table.chart
    assert chart
    hidden = _HiddenColumns(sheet)
    # Years too are text, or LibreOffice would put them in a PDF's text as ###.
    names = [show(label) for label in table.column(0)]
    label_col = hidden.add("", names)
    series = [_plotted(table, each, hidden) for each in chart.series]
    unseen, labels = _unseen_series(table, chart)
    reach = hidden.add("", unseen) if unseen else None
    hidden.write(at)

    bars = len(series)
    if unseen and not labels:
        # Bars that are side by side leave room for two unseen ones, if they have bounds.
        bars += 2
    height = chart_height(chart.kind, names, bars)
    axis = chart.axis
    if chart.caution:
        axis += f"\n{chart.caution}"
        height += _PIXELS_PER_ROW
    width = int(min(sum(sheet.widths), LANDSCAPE_FROM) * _PIXELS_PER_CHARACTER)
    # A chart with no table is one of shares, whose labels have their bounds too.
    most = math.ceil(13.5 * max(unseen)) / 10 if chart.alone and unseen else None
    source = Source((title_row, 1), at, range(at + 1, at + 1 + len(table.rows)), label_col, series, reach, labels, most)
    number_format = table.columns[chart.series[0].column].format
    add_chart(sheet, source, (at, 1), (width, height), axis, number_format, chart.kind)
    return at + height // _PIXELS_PER_ROW + 2


class _HiddenColumns:
    def __init__(self, sheet: DraftSheet) -> None:
        self._sheet = sheet
        self._columns: dict[int, Sequence[Value]] = {}

    def add(self, header: str, values: Iterable[Value]) -> int:
        """Gives the column's number."""
        col = len(self._sheet.widths) + len(self._columns) + 1
        self._columns[col] = [header, *values]
        return col

    def write(self, header_row: int) -> None:
        self._sheet.hide_columns(min(self._columns), max(self._columns))
        for col, values in self._columns.items():
            for row, value in enumerate(values, header_row):
                if value not in (None, ""):
                    self._sheet.put(row, col, value, "plain")


def _plotted(table: Table, series: Series, hidden: _HiddenColumns) -> Plotted:
    col = hidden.add(table.columns[series.column].header, table.column(series.column))
    if not series.bounds:
        return Plotted(col)
    below, above = table.distances(series)
    return Plotted(col, (hidden.add("", below), hidden.add("", above)))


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
