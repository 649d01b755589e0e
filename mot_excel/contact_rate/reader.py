"""Reads a file's prevalence, incidence and ART coverage, by country and year."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..findings import Findings, listed
from ..options import UNITS
from ..spreadsheet.book import Book
from ..spreadsheet.cells import Cell, Sheet
from ..spreadsheet.delimited import open_table
from ..spreadsheet.entries import Entries
from ..spreadsheet.formats import MB, read_file
from ..spreadsheet.typed import says
from ..spreadsheet.values_only import CalamineBook
from ..spreadsheet.xlsx import XlsxBook
from .countries import Place
from .headers import Bound, Meaning, bound_in, meaning
from .indicator import Figure
from .tables import Datum, Table, find_table

NAMES = {"prevalence": "prevalence", "incidence": "incidence", "art": "ART coverage"}
_LARGE = 8 * MB


@dataclass(frozen=True)
class Series:
    file: str
    meaning: Meaning
    #: Whether it is from UNAIDS, or from a site that republishes its estimates.
    is_published: bool
    figures: dict[tuple[Place, int | None], Figure]
    #: Also those with no figure, only dots.
    places: tuple[Place, ...]


def read_series(path: Path, told: Sequence[str], findings: Findings) -> list[Series]:
    """`told` is what --indicator says of this file."""
    book, errors = open_table(read_file(path), path.name), len(findings)
    found: list[Series] = []
    for sheet in _sheets(book):
        if table := find_table(sheet):
            found += _series(path.name, table, Entries(book, sheet, findings), dict(UNITS[unit] for unit in told))
    if not found and len(findings) == errors:
        findings.error(
            path.name,
            "No table of adult prevalence, incidence or ART coverage was found. It needs a column of countries, and "
            "headers such as “Year”, “Prevalence (%)”, “Incidence per 1,000” and “ART coverage (%)”.",
        )
    return found


def _sheets(book: Book) -> Iterator[Sheet]:
    # The UNAIDS workbook has every table twice, in two orders.
    names = [name for name in book.sheet_names if not (says("by area$", name) and book.named(name[:-4] + "year"))]
    if not (isinstance(book, XlsxBook) and book.package.unpacked_size > _LARGE):
        yield from map(book.sheet, names)
        return
    # calamine is several times faster but blind to formats, so the top rows tell which columns are percentages.
    fast = CalamineBook(book.data, book.kind)
    for name in names:
        percent = {cell.col for cell in book.sheet(name, 50).cells.values() if cell.format == "percent" and cell.number}
        sheet = fast.sheet(name)
        sheet.cells.update(
            {place: cell._replace(format="percent") for place, cell in sheet.cells.items() if cell.col in percent}
        )
        yield sheet


def _series(file: str, table: Table, entries: Entries, told: dict[str, int]) -> Iterator[Series]:
    headers = table.value_columns
    named = {col: found for col, text in headers.items() if (found := meaning(text))}
    best = _nearest_to_adults(named.values())
    by_header: dict[str, list[Datum]] = defaultdict(list)
    for datum in table.data([col for col, each in named.items() if each in best] or list(headers), entries.findings):
        by_header[datum.header].append(datum)
    meanings = {header: found for header in by_header if (found := meaning(header))} or _unnamed(
        table, list(by_header), told, entries.findings
    )
    best = _nearest_to_adults(meanings.values())
    for indicator in NAMES:
        columns: dict[Bound, list[str]] = defaultdict(list)
        for header, each in meanings.items():
            if each.indicator == indicator and each in best:
                columns[each.bound].append(header)
        if len(columns["value"]) > 1:
            entries.findings.error(
                table.sheet.name,
                f"{listed(f'“{text}”' for text in columns['value'])} all seem to be {NAMES[indicator]}. Keep only one.",
            )
        elif columns["value"]:
            main = meanings[columns["value"][0]]
            data = {bound: by_header[texts[0]] for bound, texts in columns.items()}
            if scale := told.get(indicator) or _scale(table, main, data["value"], entries):
                figures, places = (
                    _figures(data, NAMES[indicator], scale, entries),
                    dict.fromkeys(d.place for d in data["value"]),
                )
                yield Series(file, replace(main, scale=scale), table.is_published, figures, tuple(places))


def _nearest_to_adults(meanings: Collection[Meaning]) -> list[Meaning]:
    """A bound's header may leave out the ages that its value's header gives."""
    return [
        each
        for each in meanings
        if each.ages
        == max(other.ages for other in meanings if (other.indicator, other.bound) == (each.indicator, each.bound))
    ]


def _unnamed(table: Table, headers: list[str], told: dict[str, int], findings: Findings) -> dict[str, Meaning]:
    """For a table whose headers name no indicator, the user or else its title must."""
    values = [header for header in headers if bound_in(header.replace("_", " ")) == "value"]
    if len(values) != 1 or table.about:
        return {}
    titled = meaning(table.title) or meaning(table.sheet.name if not table.sheet.name.lower().endswith(".csv") else "")
    if len(told) == 1:
        titled = meaning(values[0], next(iter(told)))
    if titled is None:
        findings.error(
            table.sheet.name,
            "The table does not say which indicator it holds. Say it with --indicator FILE=WHAT, "
            f"where WHAT is one of: {', '.join(UNITS)}.",
        )
        return {}
    return {header: replace(titled, bound=bound_in(header.replace("_", " "))) for header in headers}


def _scale(table: Table, column: Meaning, data: list[Datum], entries: Entries) -> int | None:
    bare = [
        datum.cell for datum in data if datum.cell.format not in ("percent", "points") and "%" not in datum.cell.text
    ]
    largest = max((entries.peek(cell) or 0 for cell in bare), default=None)
    # Only a percentage can be above 1. A file that shows no formats may hide a % sign on smaller numbers.
    hidden = (
        largest is not None
        and largest <= 1
        and bare[0].format == "unknown"
        and column.scale == 100
        and not table.is_published
    )
    if column.scale and not hidden:
        return column.scale
    if not largest or (column.indicator != "incidence" and (largest > 1 or table.is_owid)):
        return 100
    choices = " or ".join(unit for unit, (indicator, _) in UNITS.items() if indicator == column.indicator)
    entries.refuse(
        bare[0], f"The unit of “{column.text}” is not clear. Put it in the header, or give --indicator {choices}."
    )
    return None


def _figures(
    data: dict[Bound, list[Datum]], name: str, scale: int, entries: Entries
) -> dict[tuple[Place, int | None], Figure]:
    read: dict[Bound, dict[tuple[Place, int | None], Figure]] = {"value": {}, "low": {}, "high": {}}
    for bound, column in data.items():
        for _, place, year, cell in column:
            what = f"The {name} of {place.name}"
            if (figure := _figure(cell, what, scale, entries)) and read[bound].setdefault(
                (place, year), figure
            ) != figure:
                entries.refuse(
                    cell, f"{what} is given twice{f' for {year}' if year else ''}, with different values. Keep one row."
                )
    return {
        key: Figure(
            figure.value,
            min(read["low"].get(key, figure).low, figure.high),
            max(read["high"].get(key, figure).high, figure.low),
        )
        for key, figure in read["value"].items()
    }


def _figure(cell: Cell, what: str, scale: int, entries: Entries) -> Figure | None:
    censored = re.match(r"([<>≤≥])=?(.+)", cell.text)
    number = entries.read(cell._replace(value=censored[2]) if censored else cell, what, min if scale <= 100 else None)
    if number is None:
        return None
    value = number[0] if number[1] else number[0] / scale
    if value > 1:
        entries.refuse(
            cell, f"{what} is {entries.text(cell)}, which in this unit is more than everyone. Correct it, or its unit."
        )
        return None
    if censored:
        return Figure(None, 0, value) if censored[1] in "<≤" else Figure(None, value, 1)
    return Figure(value, value, value)
