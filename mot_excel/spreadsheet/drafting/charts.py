"""Native spreadsheet charts in the house style."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ...language import _
from ...pages import COLOURS, LEAST_LABELLED, colour, ink_on
from ..cells import column_name
from ..references import quote
from .draft import DraftSheet, lines_of

_TYPES = {
    "bars": {"type": "bar"},
    "stacked": {"type": "bar", "subtype": "stacked"},
    "tornado": {"type": "bar"},
    "mosaic": {"type": "bar", "subtype": "percent_stacked"},
    "lines": {"type": "line"},
}
_LABELS = {"value": True, "font": {"size": 9}}
_DASHES = ("solid", "dash", "round_dot", "dash_dot")
# A label wraps at about so many characters, and in LibreOffice sooner beside stacked bars.
_LABEL_WIDTH, _STACKED_LABEL_WIDTH, _MOST_LINES = 36, 24, 4


@dataclass(frozen=True)
class Plotted:
    """A column to draw, with the columns that hold the lengths of its error bars below and above."""

    col: int
    errors: tuple[int, int] | None = None


@dataclass(frozen=True)
class Source:
    """Where a chart's words and numbers are. Users' words stay in cells, so none is taken for a formula."""

    title: tuple[int, int]
    header_row: int
    rows: range
    label_col: int
    series: Sequence[Plotted]
    #: The column of the highest bounds. LibreOffice scales an axis to the bars alone, and would cut error bars off.
    reach: int | None = None
    #: The values to write there, clear of the error bars. With none, each bar shows its own.
    labels: Sequence[str] = ()
    #: Where the axis ends, if long labels need more room than a program would leave.
    most: float | None = None


def chart_height(kind: str, labels: Sequence[str], series: int) -> int:
    """In pixels: enough for every label. Where one that wraps has no room, every second one is left out."""
    if kind == "lines":
        return 380
    width = _STACKED_LABEL_WIDTH if kind in ("stacked", "mosaic") else _LABEL_WIDTH
    lines = min(max((lines_of(label, width) for label in labels), default=1), _MOST_LINES)
    return 130 + 12 * series + len(labels) * max(17 * lines + 9, 11 * series + 8 if kind == "bars" else 0)


def add_chart(
    sheet: DraftSheet,
    source: Source,
    at: tuple[int, int],
    size: tuple[int, int],
    axis: str,
    number_format: str,
    kind: str = "bars",
) -> None:
    chart = sheet.draft.workbook.add_chart(_TYPES[kind])
    cells = _Cells(sheet, source)
    for series in _all_series(cells, source, kind, number_format):
        chart.add_series(series)
    chart.set_title(cells.name(*source.title, "data") | {"name_font": {"size": 12}})
    _set_axes(chart, kind, axis, number_format, source.most)
    if len(source.series) > 1 or kind == "lines":
        chart.set_legend({"position": "bottom"})
    else:
        chart.set_legend({"none": True})
    chart.show_hidden_data()
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    chart.set_size({"width": size[0], "height": size[1]})
    sheet.raw.insert_chart(
        at[0] - 1, at[1] - 1, chart, {"description": _("Chart of the table beside it: {axis}", axis=axis)}
    )


@dataclass(frozen=True)
class _Cells:
    """XlsxWriter's options that refer to cells, each with the copy of their values that viewers draw."""

    sheet: DraftSheet
    source: Source

    def name(self, row: int, col: int, data_key: str) -> dict[str, Any]:
        return {"name": [self.sheet.name, row - 1, col - 1], data_key: [self.sheet.grid.value(row, col)]}

    def values(self, col: int) -> dict[str, Any]:
        categories = self._column("categories", "categories_data", self.source.label_col)
        return categories | self._column("values", "values_data", col)

    def error_bars(self, below: int, above: int) -> dict[str, Any]:
        lengths = self._column("minus_values", "minus_data", below) | self._column("plus_values", "plus_data", above)
        return {"x_error_bars": {"type": "custom", "line": {"color": "#222222", "width": 1.25}} | lengths}

    def _column(self, key: str, data_key: str, col: int) -> dict[str, Any]:
        rows = self.source.rows
        letters = column_name(col)
        return {
            key: f"={quote(self.sheet.name)}!${letters}${rows[0]}:${letters}${rows[-1]}",
            data_key: [self.sheet.grid.value(row, col) for row in rows],
        }


def _all_series(cells: _Cells, source: Source, kind: str, number_format: str) -> Iterator[dict[str, Any]]:
    """The ones that are seen, and the unseen ones that carry error bars or labels."""
    is_labelled = kind != "lines" and not source.labels
    spacing = _spacing(source, kind, is_labelled)
    unseen = {"name": " ", "fill": {"none": True}, "border": {"none": True}} | spacing
    for index, plotted in enumerate(source.series):
        fill = {"color": colour(index, plotted.errors is not None)}
        series = cells.name(source.header_row, plotted.col, "name_data") | cells.values(plotted.col)
        if kind == "lines":
            series |= _line(fill, index)
        else:
            series |= {"fill": fill} | spacing
        if is_labelled:
            series["data_labels"] = _own_labels(kind, fill["color"], number_format)
        if plotted.errors and is_labelled:
            # On the bar itself they would strike its label through, so they go on an unseen twin above it.
            yield unseen | cells.values(plotted.col) | cells.error_bars(*plotted.errors)
        elif plotted.errors:
            series |= cells.error_bars(*plotted.errors)
        yield series
    if source.reach:
        series = unseen | cells.values(source.reach)
        if source.labels:
            series["data_labels"] = _written_labels(kind, source.labels)
        yield series


def _spacing(source: Source, kind: str, is_labelled: bool) -> dict[str, Any]:
    side_by_side = kind == "bars" and (len(source.series) > 1 or (is_labelled and source.series[0].errors))
    return {"gap": 45, "overlap": 0 if side_by_side else 100}


def _set_axes(chart: Any, kind: str, title: str, number_format: str, most: float | None) -> None:
    values: dict[str, Any] = {
        "name": title,
        "name_font": {"bold": False},
        "num_format": "0%" if kind == "mosaic" else number_format,
        "major_gridlines": {"visible": True, "line": {"color": "#E3E3E3"}},
        "line": {"none": True},
    }
    if kind == "lines":
        chart.set_y_axis(values | {"min": 0})
        return
    # The first row goes on top, and the scale stays at the bottom.
    chart.set_y_axis(
        {"reverse": True, "label_position": "low", "interval_unit": 1, "major_tick_mark": "none", "crossing": "max"}
    )
    if most:
        values |= {"min": 0, "max": most}
    chart.set_x_axis(values)


def _own_labels(kind: str, fill: str, number_format: str) -> dict[str, Any]:
    """These follow their cells. A bar of nothing, or a sliver of a mosaic, gets none."""
    if kind == "mosaic":
        return {**_LABELS, "font": {"size": 9, "color": ink_on(fill)}, "num_format": f'[>={LEAST_LABELLED}]0%;""'}
    return {
        **_LABELS,
        "font": {"size": 8},
        "position": "outside_end",
        "num_format": f'{number_format};-{number_format};""',
    }


def _written_labels(kind: str, labels: Sequence[str]) -> dict[str, Any]:
    # Without a space, the end of an error bar reads as a minus sign.
    custom = [{"value": f"\N{EN SPACE}{label}"} if label else {"delete": True} for label in labels]
    return {**_LABELS, "position": "inside_base" if kind == "stacked" else "outside_end", "custom": custom}


def _line(fill: dict[str, str], index: int) -> dict[str, Any]:
    return {
        "line": {**fill, "width": 2, "dash_type": _DASHES[index // len(COLOURS) % len(_DASHES)]},
        "marker": {"type": "circle", "size": 4, "fill": fill, "border": fill},
    }
