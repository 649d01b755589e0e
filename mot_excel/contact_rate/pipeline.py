"""Tables in, and a table of contact rates out."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, fields
from difflib import get_close_matches
from pathlib import Path

from ..findings import Finding, Findings, InputError, Message, worded
from ..pages import Outcome, Page, Table
from ..phrases import listed
from ..spreadsheet.drafting.draft import Draft
from ..spreadsheet.drafting.page_sheets import add_page
from ..spreadsheet.saving import csv_bytes, save, save_copy
from ..version import __version__
from .countries import Place
from .pages import summary_page, workbook_pages
from .ranking import ranking
from .rates import Row, rates
from .reader import Series, read_series


def compare(
    units_by_file: Mapping[Path, Sequence[str]],
    output: Path | None,
    countries: Sequence[str],
    years: Collection[int],
    incidence_per: str | None,
) -> Outcome:
    """`units_by_file` has each file, with what --indicator says of it."""
    files = list(units_by_file)
    findings = Findings()
    series = _read_all(units_by_file, findings)
    rows, unjoined = rates(series, incidence_per, findings)
    chosen = _chosen(rows, countries, findings)
    if chosen:
        unjoined = {name: lacking for name, lacking in unjoined.items() if name in chosen}
    _report_unjoined(unjoined, len(files), findings)
    rows = _selected(rows, chosen, years, findings)
    findings.stop_on_errors()

    ranked, apart = ranking(rows, with_regions=bool(chosen))
    _report_unranked(rows, ranked, apart, findings)
    tables = [table for table in (ranked, apart) if table.rows] or [ranked]
    messages = worded(findings)
    if output and output.suffix.lower() == ".csv" and not output.is_dir():
        save(output, _as_csv(rows), files)
    else:
        pages = workbook_pages(tables, rows, chosen, messages, series)
        output = save_copy(files[0], _as_workbook(pages), ".xlsx", output, "contact-rate", files)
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
        messages,
        summary_page(tables),
        lambda: json | {"rows": [vars(row) for row in rows], "findings": [asdict(each) for each in messages]},
    )


def _read_all(units_by_file: Mapping[Path, Sequence[str]], findings: Findings) -> list[Series]:
    """Goes on after a file that cannot be read, so that one run reports on every file."""
    series = []
    for path, units in units_by_file.items():
        try:
            series += read_series(path, units, findings)
        except InputError as error:
            findings.extend(_about_file(message, path.name) for message in error.findings)
    findings.stop_on_errors()
    return series


def _about_file(message: Message, file: str) -> Finding:
    """Among several files, a problem that names no sheet has to name its file."""
    return Finding(message.severity, message.code, (message.message,), message.sheet or file, tuple(message.cells))


def _chosen(rows: Sequence[Row], wanted: Sequence[str], findings: Findings) -> list[str]:
    """The countries that --country names, as the rows spell them."""
    known = {
        Place(name).spelling: country
        for country, code in dict.fromkeys((row.country, row.code) for row in rows)
        for name in (country, code)
        if name
    }
    chosen = []
    for typed in wanted:
        # A country's own name may hold a comma.
        names = [typed] if Place(typed).spelling in known else filter(str.strip, typed.split(","))
        for name in names:
            if country := known.get(Place(name).spelling):
                chosen.append(country)
            else:
                _refuse_country(name, known, findings)
    return list(dict.fromkeys(chosen))


def _refuse_country(name: str, known: Mapping[str, str], findings: Findings) -> None:
    near = dict.fromkeys(known[match] for match in get_close_matches(Place(name).spelling, known))
    problem = f"“{name.strip()}” is no country with both prevalence and incidence in these files."
    hint = f"The nearest: {listed(near)}." if near else "Give its name or code as the files have it."
    findings.error(None, "country_unknown", problem, hint)


def _selected(rows: list[Row], countries: Collection[str], years: Collection[int], findings: Findings) -> list[Row]:
    if countries:
        rows = [row for row in rows if row.country in countries]
    if years:
        rows = [row for row in rows if row.year in years]
    if not rows:
        findings.error(
            None,
            "no_country_and_year",
            "No country and year that was asked for has both prevalence and incidence. Check the names and years.",
        )
    return rows


def _report_unjoined(unjoined: Mapping[str, tuple[str, ...]], files: int, findings: Findings) -> None:
    """`unjoined` has the indicators that each country lacks."""
    for lacking in dict.fromkeys(unjoined.values()):
        indicators = " or ".join(lacking)
        names = "; ".join(name for name in unjoined if unjoined[name] == lacking)
        if files == 1:
            findings.note(
                None, "countries_without_figures", f"The file gives no {indicators} for these countries: {names}."
            )
        else:
            findings.warning(
                None,
                "countries_not_joined",
                f"No {indicators} could be joined to these countries, which have no figure or are spelled otherwise:"
                f" {names}.",
            )


def _report_unranked(rows: Sequence[Row], ranked: Table, apart: Table, findings: Findings) -> None:
    if ranked.rows and apart.rows:
        findings.note(
            None,
            "countries_listed_apart",
            "These countries have no β, or figures too coarsely rounded to rank, and are listed apart:"
            f" {listed(map(str, apart.column(0)))}.",
        )
    in_latest_year = {*ranked.column(0), *apart.column(0)}
    if earlier := sorted({row.country for row in rows if not row.is_region and row.country not in in_latest_year}):
        findings.note(
            None,
            "countries_without_latest_year",
            f"Not ranked, for lack of figures in the latest year: {listed(earlier)}. The full table has their earlier"
            " years.",
        )


def _as_csv(rows: Sequence[Row]) -> bytes:
    header = [field.name for field in fields(Row)]
    return csv_bytes([header, *(list(vars(row).values()) for row in rows)])


def _as_workbook(pages: Sequence[Page]) -> bytes:
    draft = Draft()
    for page in pages:
        add_page(draft, page, replaced=False)
    return draft.close()
