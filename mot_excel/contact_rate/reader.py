"""Reads a file's prevalence, incidence and ART coverage, by country and year."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

from ..findings import Findings, has_errors
from ..phrases import listed, quoted
from ..spreadsheet.book import Book
from ..spreadsheet.cells import Cell, Sheet
from ..spreadsheet.converting.editable import open_table
from ..spreadsheet.entries.sheet_entries import Entries
from ..spreadsheet.limits import MB, check_cells
from ..spreadsheet.reading.calamine import CalamineBook
from ..spreadsheet.reading.delimited import CODE_PAGES, CsvBook
from ..spreadsheet.reading.formats import read_file
from ..spreadsheet.reading.xlsx import XlsxBook
from ..spreadsheet.words import says
from .countries import Place
from .headers import Bound, Meaning, assumed, bound_in, indicator_in, meaning, meaning_of_title
from .indicator import UNITS, Figure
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
    book, before = open_table(read_file(path), path.name), len(findings)
    if isinstance(book, CsvBook) and book.encoding in CODE_PAGES:
        _report_code_page(book, path.name, findings)
    found: list[Series] = []
    for sheet in _sheets(book):
        if table := find_table(sheet):
            found += _series(path.name, table, Entries(book, sheet, findings), dict(UNITS[unit] for unit in told))
            check_cells(sum(len(each.figures) for each in found))
    if found:
        headers = dict.fromkeys(each.meaning.text or NAMES[each.meaning.indicator] for each in found)
        findings.note(path.name, f"Read {quoted(headers)}.")
    elif not has_errors(findings[before:]):
        findings.error(
            path.name,
            "No table of adult prevalence, incidence or ART coverage was found. It needs a column of countries, and "
            "headers such as “Year”, “Prevalence (%)”, “Incidence per 1,000” and “ART coverage (%)”. A name over "
            "several columns must be merged across them, or be in the first.",
        )
    return found


def _report_code_page(book: CsvBook, file: str, findings: Findings) -> None:
    page, words = CODE_PAGES[book.encoding], quoted(book.telling_words, 4)
    if book.is_encoding_sure:
        findings.note(
            file,
            f"The file is not UTF-8, so it is read as {page}, which gives {words}. If that looks wrong,"
            " save it as CSV UTF-8.",
        )
    else:
        findings.warning(
            file,
            f"The file is not UTF-8, and its code page is uncertain. It is read as {page}, which gives {words}."
            " If that looks wrong, save it as CSV UTF-8.",
        )


def _sheets(book: Book) -> Iterator[Sheet]:
    # The UNAIDS workbook has every table twice, in two orders.
    names = [name for name in book.sheet_names if not (says("by ?area$", name) and book.named(name[:-4] + "year"))]
    if not (isinstance(book, XlsxBook) and book.package.unpacked_size > _LARGE):
        yield from map(book.sheet, names)
        return
    # calamine is several times faster but blind to formats, so the top rows tell which columns are percentages.
    fast = CalamineBook(book)
    for name in names:
        percent = {cell.col for cell in book.sheet(name, 50).cells.values() if cell.format == "percent" and cell.number}
        sheet = fast.sheet(name)
        if percent:
            for place, cell in sheet.cells.items():
                if cell.col in percent and cell.format == "unknown":
                    sheet.cells[place] = cell._replace(format="percent")
        yield sheet


def _series(file: str, table: Table, entries: Entries, told: dict[str, int]) -> Iterator[Series]:
    headers, findings = table.value_columns, entries.findings
    # Only the columns that will be used are read, unless the rows name the indicator.
    chosen = _meanings(table, list(dict.fromkeys(headers.values())), told, findings) if not table.about else None
    by_header: dict[str, list[Datum]] = defaultdict(list)
    used = {col: text for col, text in headers.items() if chosen is None or text in chosen}
    # A cell that becomes a figure, and then a row of the output, costs as much as one that is edited.
    check_cells(sum(col in used for _, col in table.sheet.cells))
    for datum in table.data(list(used), findings):
        by_header[datum.header].append(datum)
    meanings = _meanings(table, list(by_header), told, findings) if chosen is None else chosen
    for indicator, name in NAMES.items():
        columns: dict[Bound, list[str]] = defaultdict(list)
        for header, each in meanings.items():
            if each.indicator == indicator and header in by_header:
                columns[each.bound].append(header)
        if len(columns["value"]) > 1:
            findings.error(
                table.sheet.name,
                f"{listed(f'“{text}”' for text in columns['value'])} all seem to be {name}. Keep only one.",
            )
        elif columns["value"]:
            main, data = meanings[columns["value"][0]], {bound: by_header[texts[0]] for bound, texts in columns.items()}
            if scale := _scale(table, main, data["value"], told.get(indicator), entries):
                scales = {
                    bound: scale if indicator in told else meanings[texts[0]].scale or scale
                    for bound, texts in columns.items()
                }
                figures = _figures(data, name, scales, entries, strict=not table.is_published)
                yield Series(
                    file,
                    replace(main, scale=scale),
                    table.is_published,
                    figures,
                    tuple(dict.fromkeys(d.place for d in data["value"])),
                )


def _meanings(table: Table, headers: list[str], told: dict[str, int], findings: Findings) -> dict[str, Meaning]:
    """The headers to use. One that mentions an indicator among other words is used only on the user's word."""
    meanings = {header: found for header in headers if (found := meaning(header))}
    mentioned = {header: indicator for header in headers if (indicator := indicator_in(header))}
    for indicator in NAMES.keys() - {each.indicator for each in meanings.values()}:
        doubtful = [header for header in mentioned if mentioned[header] == indicator]
        if indicator in told:
            meanings |= {header: assumed(header, indicator) for header in doubtful}
        elif doubtful:
            findings.warning(
                table.sheet.name,
                f"{listed(f'“{header}”' for header in doubtful)} may not be HIV {NAMES[indicator]} in all adults, and"
                " is not used. If it is, shorten the header or give --indicator.",
            )
    best = _nearest_to_adults(meanings.values())
    return (
        {header: each for header, each in meanings.items() if each in best}
        if mentioned
        else _unnamed(table, headers, told, findings)
    )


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
    values = [header for header in headers if bound_in(header) == "value"]
    if len(values) != 1 or table.about:
        return {}
    titled = meaning_of_title(table.title) or (
        None if table.sheet.name.lower().endswith(".csv") else meaning(table.sheet.name)
    )
    if len(told) == 1:
        titled = assumed(values[0], next(iter(told)))
    if titled is None:
        findings.error(
            table.sheet.name,
            "The table does not say which indicator it holds. Say it with --indicator FILE=WHAT, "
            f"where WHAT is one of: {', '.join(UNITS)}.",
        )
        return {}
    return {header: replace(titled, bound=bound_in(header)) for header in headers}


def _scale(table: Table, column: Meaning, data: list[Datum], told: int | None, entries: Entries) -> int | None:
    if told:
        if column.scale not in (None, told):
            entries.findings.warning(
                table.sheet.name,
                f"“{column.text}” is read as per {told:,}, as --indicator says, and not as its header says.",
            )
        return told
    given = [datum.cell for datum in data if entries.peek(datum.cell)]
    bare = [cell for cell in given if cell.format not in ("percent", "points") and "%" not in cell.text]
    if not bare:
        return column.scale or 100
    largest = max(entries.peek(cell) or 0 for cell in bare)
    # Under a % header, small numbers are fractions that lost their format if others kept it, if the file
    # shows none, or if they are of ART coverage. With no unit at all, only a percentage can be above 1.
    may_be_fractions = (
        largest <= 1
        and not table.is_published
        and (len(bare) < len(given) or bare[0].format == "unknown" or column.indicator == "art")
    )
    if column.scale and not (column.scale == 100 and may_be_fractions):
        return column.scale
    if column.indicator != "incidence" and (largest > 1 or table.is_owid):
        if not table.is_published:
            entries.findings.warning(
                table.sheet.name, f"“{column.text}” has no unit. Since it has values above 1, all are read as percent."
            )
        return 100
    choices = " or ".join(unit for unit, (indicator, _) in UNITS.items() if indicator == column.indicator)
    remedy = "Type the % signs" if column.scale else "Put it in the header"
    entries.refuse(bare[0], f"The unit of “{column.text}” is not clear. {remedy}, or give --indicator {choices}.")
    return None


def _figures(
    data: dict[Bound, list[Datum]], name: str, scales: dict[Bound, int], entries: Entries, strict: bool
) -> dict[tuple[Place, int | None], Figure]:
    """Published bounds may miss their value by rounding, so only a user's own are held to it."""
    read: dict[Bound, dict[tuple[Place, int | None], Figure]] = {"value": {}, "low": {}, "high": {}}
    for bound, found in read.items():
        for _, place, year, cell in data.get(bound, ()):
            what = f"The {name} of {place.name}"
            if (figure := _figure(cell, what, scales[bound], entries)) is None:
                continue
            value = read["value"].get((place, year), figure)
            if found.setdefault((place, year), figure) != figure:
                entries.refuse(
                    cell, f"{what} is given twice{f' for {year}' if year else ''}, with different values. Keep one row."
                )
            elif strict and (figure.low > value.high if bound == "low" else figure.high < value.low):
                entries.refuse(
                    cell, f"{what} has its {bound} bound on the wrong side of its value. Correct it, or its unit."
                )
    rounding = _rounding([figure.value for figure in read["value"].values() if figure.value], scales["value"])
    return {
        key: Figure(
            figure.value,
            min(read["low"].get(key, figure).low, figure.high),
            max(read["high"].get(key, figure).high, figure.low),
            rounding.get(figure.value or 0, 0),
        )
        for key, figure in read["value"].items()
    }


def _rounding(values: list[float], scale: int) -> dict[float, float]:
    """Half of each value's last digit. A sheet drops the 0 of 2.0, so each has at least the usual decimals."""
    decimals = {value: max(0, -int(Decimal(f"{value * scale:.10g}").as_tuple().exponent)) for value in set(values)}
    usual = sorted(decimals[value] for value in values)[len(values) * 3 // 4] if values else 0
    return {value: 0.5 / 10 ** max(own, usual) / scale for value, own in decimals.items()}


def _figure(cell: Cell, what: str, scale: int, entries: Entries) -> Figure | None:
    censored = re.match(r"([<>≤≥])=?(.+)", cell.text)
    number = entries.read(cell._replace(value=censored[2]) if censored else cell, what, min if scale <= 100 else None)
    if number is None:
        return None
    value = number.value if number.is_percentage else number.value / scale
    if value > 1:
        entries.refuse(
            cell, f"{what} is {entries.text(cell)}, which in this unit is more than everyone. Correct it, or its unit."
        )
        return None
    if censored:
        return Figure(None, 0, value) if censored[1] in "<≤" else Figure(None, value, 1)
    return Figure(value, value, value)
