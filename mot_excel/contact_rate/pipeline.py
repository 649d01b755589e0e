"""Tables in, and a table of contact rates out."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, fields, replace
from difflib import get_close_matches
from pathlib import Path

from ..findings import Finding, Findings, InputError, worded
from ..pages import (
    FINE_PERCENT,
    RATE,
    WHOLE_PERCENT,
    YEAR,
    Chart,
    Column,
    Outcome,
    Page,
    Series,
    Table,
    findings_page,
)
from ..phrases import listed
from ..spreadsheet.drafting.draft import Draft
from ..spreadsheet.drafting.page_sheets import add_page
from ..spreadsheet.saving import csv_bytes, save, save_copy
from ..version import __version__
from .countries import Place
from .ranking import RATES, ranking, rates_of
from .rates import Row, rates
from .reader import read_series

_NOTES = [
    (
        "β is per year: incidence per head ÷ (p × (1 − p)), where p is prevalence. β with ART divides again by the"
        " share not on ART."
    ),
    "Low and high are the extremes that the sources' bounds allow. They are not a confidence interval.",
    "Where prevalence is under 1%, the sources' rounding alone can change β by half.",
]
_IN_TERMINAL, _TRENDS_UNASKED, _MOST_TRENDS = 15, 6, 24


def compare(
    told: Mapping[Path, Sequence[str]],
    output: Path | None,
    countries: Sequence[str],
    years: Collection[int],
    incidence_per: str | None,
) -> Outcome:
    """`told` has each file, with what --indicator says of it."""
    findings, series = Findings(), []
    for path, units in told.items():
        try:
            series += read_series(path, units, findings)
        except InputError as error:
            for each in error.findings:
                sheet = each.sheet or path.name
                findings.append(Finding(each.severity, each.code, (each.message,), sheet, tuple(each.cells)))
    findings.stop_on_errors()
    rows, unjoined = rates(series, incidence_per, findings)
    chosen = _chosen(rows, countries, findings)
    unjoined = {name: lacking for name, lacking in unjoined.items() if not chosen or name in chosen}
    for lacking in dict.fromkeys(unjoined.values()):
        names = "; ".join(name for name in unjoined if unjoined[name] == lacking)
        if len(told) == 1:
            findings.note(None, f"The file gives no {' or '.join(lacking)} for these countries: {names}.")
        else:
            findings.warning(
                None,
                f"No {' or '.join(lacking)} could be joined to these countries, which have no figure or are spelled"
                f" otherwise: {names}.",
            )
    rows = [row for row in rows if (not chosen or row.country in chosen) and (not years or row.year in years)]
    if not rows:
        findings.error(
            None, "No country and year that was asked for has both prevalence and incidence. Check the names and years."
        )
    findings.stop_on_errors()

    ranked, apart = ranking(rows, with_regions=bool(chosen))
    tables = [table for table in (ranked, apart) if table.rows] or [ranked]
    latest = [str(name) for table in tables for name in table.column(0)]
    if ranked.rows and apart.rows:
        findings.note(
            None,
            f"These countries have no β, or figures too coarsely rounded to rank, and are listed apart:"
            f" {listed(map(str, apart.column(0)))}.",
        )
    if earlier := sorted({row.country for row in rows if not row.is_region} - set(latest)):
        findings.note(
            None,
            f"Not ranked, for lack of figures in the latest year: {listed(earlier)}. The full table has their earlier"
            " years.",
        )
    found = worded(findings)
    record = [
        ("Version", f"mot-excel {__version__}"),
        *dict.fromkeys((f"{each.meaning.indicator}: {each.file}", each.meaning.text) for each in series),
    ]
    if output and output.suffix.lower() == ".csv" and not output.is_dir():
        save(
            output,
            csv_bytes([[field.name for field in fields(Row)], *(list(vars(row).values()) for row in rows)]),
            told,
        )
    else:
        draft, leaders = Draft(), [str(name) for name in tables[0].column(0)[:_TRENDS_UNASKED]]
        for page in (
            Page("Ranking", "Effective contact rate", _NOTES, tables),
            _trends(rows, chosen or leaders),
            _all(rows),
            findings_page(found, record),
        ):
            add_page(draft, page, replaced=False)
        output = save_copy(next(iter(told)), draft.close(), ".xlsx", output, "contact-rate", told)
    first = tables[0]
    summary = Page(
        "",
        f"{first.title}: the first {_IN_TERMINAL} of {len(first.rows)}."
        if len(first.rows) > _IN_TERMINAL
        else f"{first.title}.",
        _NOTES,
        tables if len(latest) <= _IN_TERMINAL else [replace(first, rows=first.rows[:_IN_TERMINAL])],
    )
    json = {
        "ok": True,
        "output": str(output),
        "version": __version__,
        "not_joined": list(unjoined),
        "ranked": ranked.column(0),
        "not_ranked": apart.column(0),
    }
    return Outcome(
        output,
        found,
        summary,
        lambda: json | {"rows": [vars(row) for row in rows], "findings": [asdict(f) for f in found]},
    )


def _chosen(rows: Sequence[Row], wanted: Sequence[str], findings: Findings) -> list[str]:
    known = {
        Place(name).spelling: country
        for country, code in dict.fromkeys((row.country, row.code) for row in rows)
        for name in (country, code)
        if name
    }
    chosen = []
    for typed in wanted:
        # A country's own name may hold a comma.
        for name in [typed] if Place(typed).spelling in known else filter(str.strip, typed.split(",")):
            if (spelling := Place(name).spelling) in known:
                chosen.append(known[spelling])
            else:
                near = [known[match] for match in get_close_matches(spelling, known)]
                hint = (
                    f"The nearest: {listed(dict.fromkeys(near))}."
                    if near
                    else "Give its name or code as the files have it."
                )
                findings.error(
                    None, f"“{name.strip()}” is no country with both prevalence and incidence in these files. {hint}"
                )
    return list(dict.fromkeys(chosen))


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
