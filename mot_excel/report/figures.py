"""Bar charts for the report, and as SVG and PNG files."""

import math
import textwrap
from collections.abc import Callable, Sequence
from itertools import accumulate
from pathlib import Path

from ..language import number
from ..pages import (
    COLOURS,
    LEAST_LABELLED,
    WHOLE_PERCENT,
    Chart,
    Report,
    Series,
    Table,
    Value,
    as_number,
    colour,
    ink_on,
    show,
)
from ..progress import Progress
from ..spreadsheet.saving import save
from .shapes import Picture

# In points. An SVG's font is the reader's, so room is left for wide letters.
_WIDTH, _LETTER, _LINE, _MARGIN = 540, 5.6, 11, 10
_LABEL_LETTERS, _TITLE_LETTERS = 36, 70
_TALLEST = 4_300
_CAUTION_LETTERS, _CAUTION_INK = 85, "#A32000"


def save_figures(report: Report, folder: Path) -> None:
    for name, data in figure_files(report).items():
        save(folder / name, data)


def figure_files(report: Report, progress: Progress | None = None) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    figures = report.figures
    for done, (name, table) in enumerate(figures.items()):
        if progress:
            progress(done, len(figures))
        picture = draw(table, titled=True)
        files |= {f"{name}.svg": picture.svg(), f"{name}.png": picture.png()}
    return files


def draw(table: Table, titled: bool = False) -> Picture:
    table = table.drawn()
    chart = table.chart
    assert chart
    labels = [_wrapped(show(value), _LABEL_LETTERS) for value in table.column(0)]
    names = [_wrapped(table.columns[series.column].header, _LABEL_LETTERS) for series in chart.series]
    title = _wrapped(table.title, _TITLE_LETTERS) if titled else []
    per_row = max(_LINE * max(map(len, labels)) + 8, 11 * len(names) + 4 if chart.kind == "bars" else 0)
    top = _MARGIN + 14 * len(title) + 6 if title else _MARGIN
    bottom = top + min(max(216 if chart.kind == "mosaic" else 0, per_row * len(labels)), _TALLEST)
    left = _MARGIN + 6 + _LETTER * max((len(line) for label in labels for line in label), default=0)
    axis = _wrapped(chart.axis, int((_WIDTH - left) / _LETTER), 4)
    picture = Picture(_WIDTH, bottom + 26 + _LINE * len(axis))
    picture.write(_WIDTH / 2, _MARGIN + 7 * len(title), title, "middle", 11, bold=True)
    picture.write((left + _WIDTH - _MARGIN) / 2, bottom + 21 + _LINE * len(axis) / 2, axis, "middle")
    x_of = _add_scale(picture, table, chart, left, top, bottom)
    rows = _rows(table, chart, top, bottom)
    for label, (y, _thickness) in zip(labels, rows, strict=True):
        picture.write(left - 6, y, label, "end")
    _add_bars(picture, table, chart, rows, x_of)
    picture.line(x_of(0), top, x_of(0), bottom)
    if len(names) > 1:
        _add_legend(picture, chart, names)
    if chart.caution:
        _add_caution(picture, chart.caution)
    return picture


def _add_caution(picture: Picture, caution: str) -> None:
    """Below all else, for which the picture grows."""
    lines = textwrap.wrap(caution, _CAUTION_LETTERS)
    height = _LINE * len(lines)
    picture.write(_WIDTH / 2, picture.height + height / 2, lines, "middle", bold=True, colour=_CAUTION_INK)
    picture.height += height + _MARGIN


def _wrapped(text: str, width: int, lines: int = 3) -> list[str]:
    return textwrap.wrap(text, width, max_lines=lines, placeholder="…") or [""]


def _add_scale(
    picture: Picture, table: Table, chart: Chart, left: float, top: float, bottom: float
) -> Callable[[float], float]:
    """Gives the place of a value across the picture."""
    low, high = _extent(table, chart)
    span = high - low or 1
    room = _MARGIN + _room_for_labels(table, chart)
    start = left + room if low < 0 else left
    end = _WIDTH - room - 6

    def x_of(value: float) -> float:
        return start + (value - low) / span * (end - start)

    is_percent = "%" in table.columns[chart.series[0].column].format
    for value, label in _ticks(low, span, is_percent):
        x = x_of(value)
        picture.line(x, top, x, bottom, "#E3E3E3")
        picture.write(x, bottom + 10, [label], "middle")
    picture.line(left, bottom, _WIDTH - _MARGIN, bottom)
    return x_of


def _extent(table: Table, chart: Chart) -> tuple[float, float]:
    """The lowest and highest value that the scale must show, with 0 between them."""
    columns = [column for series in chart.series for column in (series.column, *(series.bounds or ()))]
    if chart.kind in ("stacked", "mosaic"):
        values = [sum(as_number(row[column]) for column in columns) for row in table.rows]
    else:
        values = [as_number(value) for column in columns for value in table.column(column)]
    return min(0, *values), max(0, *values)


def _room_for_labels(table: Table, chart: Chart) -> float:
    if chart.kind == "mosaic":
        return 8
    return _LETTER * max(len(label) for series in chart.series for label in table.labels(series))


def _ticks(low: float, span: float, is_percent: bool) -> list[tuple[float, str]]:
    """Round values that divide the scale into at most six steps, each with its label."""
    power = 10.0 ** math.floor(math.log10(span / 6))
    step = next(power * times for times in (1, 2, 5, 10) if span / (power * times) <= 6.001)
    decimals = -math.floor(math.log10(step) + 1e-9)
    spec = f"z,.{max(decimals - 2, 0)}%" if is_percent else f"z,.{max(decimals, 0)}f"
    steps = range(math.ceil(low / step), math.floor((low + span) / step + 1e-6) + 1)
    return [(n * step, number(n * step, spec)) for n in steps]


def _rows(table: Table, chart: Chart, top: float, bottom: float) -> list[tuple[float, float]]:
    """The middle of each row's bar, and its thickness."""
    count = len(table.rows)
    thicknesses = [0.75] * count
    rooms = [1.0] * count
    if chart.thickness is not None:
        weights = [as_number(value) for value in table.column(chart.thickness)]
        thicknesses = [weight / (sum(weights) or 1) * count for weight in weights]
        # A sliver still needs room for its label.
        rooms = [max(each, 0.06 * count if count < 12 else 0.7) + 0.02 * count for each in thicknesses]
    unit = (bottom - top) / sum(rooms)
    return [
        (top + (end - room / 2) * unit, thickness * unit)
        for end, room, thickness in zip(accumulate(rooms), rooms, thicknesses, strict=True)
    ]


def _add_bars(
    picture: Picture, table: Table, chart: Chart, rows: list[tuple[float, float]], x_of: Callable[[float], float]
) -> None:
    side_by_side = len(chart.series) if chart.kind == "bars" else 1
    starts = [0.0] * len(rows)
    for index, series in enumerate(chart.series):
        ends = table.ends(series)
        labels = table.labels(series)
        fill = _colour(chart, index)
        for n, (row, (middle, thickness)) in enumerate(zip(table.rows, rows, strict=True)):
            value = as_number(row[series.column])
            half = thickness / side_by_side / 2
            y = middle + (2 * (index % side_by_side) + 1 - side_by_side) * half
            if value:
                picture.box(x_of(starts[n]), y - half, x_of(starts[n] + value), y + half, fill)
            if chart.kind in ("stacked", "mosaic"):
                starts[n] += value
            _add_error_bar(picture, series, row, y, x_of)
            if chart.kind == "mosaic":
                _add_share(picture, value, x_of(starts[n] - value / 2), y, thickness, fill)
            elif chart.kind == "tornado" and value < 0:
                picture.write(x_of(value) - 3, y, [labels[n]], "end", 8)
            elif chart.kind != "stacked" or index == 0:
                picture.write(x_of(max(ends[n], value, 0)) + 4, y, [labels[n]], "start", 8)


def _add_error_bar(
    picture: Picture, series: Series, row: Sequence[Value], y: float, x_of: Callable[[float], float]
) -> None:
    if not series.bounds or row[series.bounds[0]] is None:
        return
    low, high = (x_of(as_number(row[column])) for column in series.bounds)
    picture.line(low, y, high, y)
    for x in (low, high):
        picture.line(x, y - 2.5, x, y + 2.5)


def _add_share(picture: Picture, share: float, x: float, y: float, thickness: float, fill: str) -> None:
    """On its piece of a mosaic, if there is room."""
    if share >= LEAST_LABELLED and thickness >= _LINE - 2:
        picture.write(x, y, [show(share, WHOLE_PERCENT)], "middle", 8, colour=ink_on(fill))


def _colour(chart: Chart, index: int) -> str:
    """Paler each time that the palette is used again."""
    strength = 0.45 ** (index // len(COLOURS))
    full = bytes.fromhex(colour(index, chart.series[index].bounds is not None)[1:])
    return "#" + bytes(round(255 - (255 - part) * strength) for part in full).hex()


def _add_legend(picture: Picture, chart: Chart, names: list[list[str]]) -> None:
    """Below all else, for which the picture grows."""
    width = 26 + _LETTER * max(len(line) for name in names for line in name)
    across = min(len(names), int((_WIDTH - 2 * _MARGIN) / width))
    for first in range(0, len(names), across):
        height = _LINE * max(map(len, names[first : first + across])) + 4
        y = picture.height + height / 2
        for col, name in enumerate(names[first : first + across]):
            x = (_WIDTH - across * width) / 2 + col * width
            picture.box(x, y - 4, x + 12, y + 4, _colour(chart, first + col))
            picture.write(x + 16, y, name, "start")
        picture.height += height
    picture.height += _MARGIN / 2
