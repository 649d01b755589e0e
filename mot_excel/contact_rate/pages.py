"""The contact rates as sheets, and as the terminal shows them."""

from collections.abc import Sequence
from dataclasses import replace

from ..findings import Message
from ..pages import FINE_PERCENT, RATE, WHOLE_PERCENT, YEAR, Chart, Column, Page, Series, Table, findings_page
from ..version import __version__
from . import reader
from .ranking import RATES, rates_of
from .rates import Row

_NOTES = [
    (
        "β is per year: incidence per head ÷ (p × (1 − p)), where p is prevalence. β with ART divides again by the"
        " share not on ART."
    ),
    "Low and high are the extremes that the sources' bounds allow. They are not a confidence interval.",
    "Where prevalence is under 1%, the sources' rounding alone can change β by half.",
]
_IN_TERMINAL = 15
_TRENDS_UNASKED = 6
_MOST_TRENDS = 24


def workbook_pages(
    rankings: list[Table],
    rows: Sequence[Row],
    chosen: Sequence[str],
    findings: tuple[Message, ...],
    sources: Sequence[reader.Series],
) -> list[Page]:
    leaders = [str(name) for name in rankings[0].column(0)[:_TRENDS_UNASKED]]
    record = [
        ("Version", f"mot-excel {__version__}"),
        *dict.fromkeys((f"{each.meaning.indicator}: {each.file}", each.meaning.text) for each in sources),
    ]
    return [
        Page("Ranking", "Effective contact rate", _NOTES, rankings),
        _trends(rows, chosen or leaders),
        _all(rows),
        findings_page(findings, record),
    ]


def summary_page(rankings: list[Table]) -> Page:
    """Every table if they are short, and otherwise the top of the first."""
    first = rankings[0]
    if sum(len(table.rows) for table in rankings) > _IN_TERMINAL:
        rankings = [replace(first, rows=first.rows[:_IN_TERMINAL])]
    if len(first.rows) > _IN_TERMINAL:
        title = f"{first.title}: the first {_IN_TERMINAL} of {len(first.rows)}."
    else:
        title = f"{first.title}."
    return Page("", title, _NOTES, rankings)


def _trends(rows: Sequence[Row], countries: Sequence[str]) -> Page:
    countries = countries[:_MOST_TRENDS]
    by_key = {(row.country, row.year): row for row in rows}
    tables = []
    for name, field in (("β", "beta"), ("β with ART", "beta_art")):
        years = [row.year for row in rows if row.year and row.country in countries and getattr(row, field) is not None]
        if years:
            lines = [
                [year, *(getattr(by_key.get((country, year)), field, None) for country in countries)]
                for year in range(min(years), max(years) + 1)
            ]
            chart = Chart(field, f"{name}, per year", [Series(n + 1) for n in range(len(countries))], "lines")
            tables.append(
                Table(
                    name, [Column("Year", YEAR), *(Column(country, RATE) for country in countries)], lines, chart=chart
                )
            )
    return Page(
        "Trends", "Trends", ["The countries chosen with --country, or else the highest in the latest year."], tables
    )


def _all(rows: Sequence[Row]) -> Page:
    columns = [
        Column("Country"),
        Column("Code"),
        Column("Year", YEAR),
        *RATES,
        Column("Prevalence", FINE_PERCENT),
        Column("Incidence", "0.000%"),
    ]
    columns += [Column("ART coverage", WHOLE_PERCENT), Column("Incidence is per"), Column("Why a value is missing")]
    lines = [
        [r.country, r.code, r.year, *rates_of(r), r.prevalence, r.incidence, r.art_coverage, r.incidence_per, r.reason]
        for r in rows
    ]
    return Page("Table", "Every country and year", _NOTES, [Table("Effective contact rates", columns, lines)])
