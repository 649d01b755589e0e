"""Results as tables and charts, described once and shown as a sheet, in the report or in the terminal."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from .findings import Message, Severity
from .language import _, later, number, plural

Value = float | str | None

# Spreadsheet number formats, which `show` imitates.
TEXT = "General"
COUNT = "#,##0"
TENTHS = "#,##0.0"
DECIMAL = "#,##0.00"
RATE = "0.0000"
PROBABILITY = "0.000000"
PERCENT = "0.0%"
FINE_PERCENT = "0.00%"
WHOLE_PERCENT = "0%"
YEAR = "0"

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#555555")
#: The least share that has room for its value in a mosaic.
LEAST_LABELLED = 0.06

# Translators: a sheet's name, at most 31 characters.
FINDINGS_SHEET = later("Findings")
_MOST_WARNINGS = 3


class Formatted(float):
    """A number with a format of its own, for a column that mixes kinds of number."""

    format: str

    def __new__(cls, value: float, number_format: str) -> "Formatted":
        made = super().__new__(cls, value)
        made.format = number_format
        return made


def format_for(value: Value, usual: str) -> str:
    return value.format if isinstance(value, Formatted) else usual


@dataclass(frozen=True)
class Column:
    header: str
    format: str = TEXT


@dataclass(frozen=True)
class Series:
    """A table's column to draw, and the columns of its bounds."""

    column: int
    bounds: tuple[int, int] | None = None


@dataclass(frozen=True)
class Chart:
    """Draws its table's rows, which the first column names. `name` is the stem of its figure files."""

    name: str
    axis: str
    series: Sequence[Series]
    kind: Literal["bars", "stacked", "tornado", "mosaic", "lines"] = "bars"
    # A mosaic's bars are as thick as this column says. A sheet draws them equal.
    thickness: int | None = None
    #: Shown without its table.
    alone: bool = False
    #: Written in the chart itself, so that it goes wherever the chart is pasted.
    caution: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    total: Sequence[Value] | None = None
    chart: Chart | None = None
    note: str = ""

    def column(self, index: int) -> list[Value]:
        return [row[index] for row in self.rows]

    def drawn(self) -> "Table":
        """The rows that the chart shows. The table keeps its own, since other sheets may refer to its cells."""
        chart = self.chart
        if chart is None or chart.kind not in ("bars", "stacked"):
            return self
        sorted_by = chart.series if chart.kind == "stacked" else chart.series[:1]
        columns = [column for series in chart.series for column in (series.column, *(series.bounds or ()))]
        rows = [row for row in self.rows if any(row[column] for column in columns)] or list(self.rows)
        rows.sort(key=lambda row: -sum(as_number(row[series.column]) for series in sorted_by))
        return replace(self, rows=rows)

    def ends(self, series: Series) -> list[float]:
        """Where each bar of a series ends, with its error bar or its whole stack."""
        assert self.chart
        if self.chart.kind == "stacked":
            return [sum(as_number(row[each.column]) for each in self.chart.series) for row in self.rows]
        high = series.bounds[1] if series.bounds else series.column
        return [as_number(row[series.column] if row[high] is None else row[high]) for row in self.rows]

    def labels(self, series: Series) -> list[str]:
        """The values that are written at those ends."""
        assert self.chart
        values = self.ends(series) if self.chart.kind == "stacked" else self.column(series.column)
        shown = partial(show_small, number_format=self.columns[series.column].format)
        if self.chart.alone and series.bounds:
            # With no table beside it, a lone value at the end of an error bar would be read as the upper bound.
            low, high = ([shown(value).rstrip("%").strip() for value in self.column(end)] for end in series.bounds)
            return list(map("{} ({}–{})".format, map(shown, values), low, high))
        return list(map(shown, values))

    def distances(self, series: Series) -> tuple[list[float], list[float]]:
        """How far a series' error bars reach below and above it."""
        assert series.bounds
        low, value, high = (
            [as_number(v) for v in self.column(i)] for i in (series.bounds[0], series.column, series.bounds[1])
        )
        return (
            [max(v - bound, 0) for v, bound in zip(value, low, strict=True)],
            [max(bound - v, 0) for v, bound in zip(value, high, strict=True)],
        )


@dataclass(frozen=True)
class Page:
    """One sheet of a workbook, or one section of a report."""

    name: str
    title: str
    notes: Sequence[str] = ()
    tables: Sequence[Table] = ()
    hidden: bool = False
    #: To be handed on as it is: it prints on one page, and its first note stands out.
    is_summary: bool = False


@dataclass(frozen=True)
class Report:
    title: str
    headline: Sequence[str]
    findings: Sequence[Message]
    pages: Sequence[Page]
    #: With it, the headline and the first warnings make a page of their own.
    main_chart: Table | None = None
    #: Charts that are drawn only as files.
    more_figures: Sequence[Table] = ()

    @property
    def figures(self) -> dict[str, Table]:
        tables = [self.main_chart, *(table for page in self.pages for table in page.tables), *self.more_figures]
        return {table.chart.name: table for table in tables if table and table.chart and table.rows}


@dataclass(frozen=True)
class Outcome:
    """What a command has to show for one input."""

    output: Path
    findings: Sequence[Message]
    #: For the terminal. None if there is no result.
    summary: Page | None
    # These two take time, and so are made only when asked for.
    json: Callable[[], dict[str, Any]]
    report: Callable[[], Report] | None = None
    language: str = "en"
    #: Whether the warnings that matter most come first, so that the rest need only be counted.
    is_ranked: bool = False


def colour(series: int, has_bounds: bool) -> str:
    # Error bars show best on the lighter blue.
    return COLOURS[4] if has_bounds and series == 0 else COLOURS[series % len(COLOURS)]


def ink_on(fill: str) -> str:
    """The colour of words that can be read on it."""
    red, green, blue = bytes.fromhex(fill[1:])
    return "#FFFFFF" if 0.3 * red + 0.59 * green + 0.11 * blue < 115 else "#000000"


def as_number(value: Value) -> float:
    return 0.0 if value is None or isinstance(value, str) else value


def show(value: Value, number_format: str = TEXT) -> str:
    """A value as a spreadsheet shows it in that format."""
    if value is None or isinstance(value, str):
        return value or ""
    number_format = format_for(value, number_format)
    if number_format == TEXT:
        return number(value, ".10g")
    comma = "," if "," in number_format else ""
    decimals = number_format.partition(".")[2].count("0")
    return number(value, f"z{comma}.{decimals}{'%' if '%' in number_format else 'f'}")


def show_small(value: Value, number_format: str) -> str:
    """As `show`, but what would round to nothing is “<1%”, so that it is not read as none."""
    if as_number(value) <= 0 or show(value, number_format) != show(0.0, number_format):
        return show(value, number_format)
    decimals = number_format.partition(".")[2].count("0")
    if "%" in number_format:
        decimals += 2
    return f"<{show(10.0**-decimals, number_format)}"


def bounded(middle: str, number_format: str) -> list[Column]:
    return [Column(middle, number_format), Column(_("Low"), number_format), Column(_("High"), number_format)]


def severity_name(severity: Severity) -> str:
    return {"error": _("error"), "warning": _("warning"), "note": _("note")}[severity]


def first_and_further(findings: Iterable[Message]) -> tuple[list[Message], list[Message]]:
    """The errors with the first three warnings, and the other warnings."""
    serious = [finding for finding in findings if finding.severity != "note"]
    shown = sum(finding.severity == "error" for finding in serious) + _MOST_WARNINGS
    return serious[:shown], serious[shown:]


def first_warnings(findings: Iterable[Message]) -> tuple[list[Message], str]:
    """Those that are shown beside the results, and a sentence that counts the other warnings."""
    first, further = first_and_further(findings)
    rest = plural("{count:,} more is listed under Findings.", "{count:,} more are listed under Findings.", len(further))
    return first, rest if further else ""


def findings_table(title: str, findings: Iterable[Message]) -> Table:
    rows = [(finding.where, severity_name(finding.severity), finding.message) for finding in findings]
    return Table(title, [Column(_("Where")), Column(_("Severity")), Column(_("Finding"))], rows)


def findings_page(findings: Iterable[Message], record: Iterable[tuple[str, str]]) -> Page:
    listing = findings_table(_("Findings"), findings)
    tables = [
        listing,
        Table(_("Record of the run"), [Column(_("Item")), Column(_("Value"))], list(record)),
    ]
    notes = [_("An error needs fixing, a warning may change a conclusion, and a note says what was assumed.")]
    if not listing.rows:
        notes = [_("No findings.")]
        tables = tables[1:]
    return Page(FINDINGS_SHEET, _("Findings and record"), notes, tables)
