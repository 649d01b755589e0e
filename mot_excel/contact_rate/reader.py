"""Reads a file's prevalence, incidence and ART coverage, by country and year."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..findings import Findings, has_errors
from ..phrases import listed, quoted
from ..spreadsheet.book import Book
from ..spreadsheet.cells import Cell, Sheet
from ..spreadsheet.converting.editable import open_table
from ..spreadsheet.entries.saved_values import report_worked_out
from ..spreadsheet.entries.sheet_entries import Entries
from ..spreadsheet.limits import MB, check_cells
from ..spreadsheet.reading.calamine import CalamineBook
from ..spreadsheet.reading.delimited import CODE_PAGES, CsvBook
from ..spreadsheet.reading.formats import read_file
from ..spreadsheet.reading.xlsx import XlsxBook
from ..spreadsheet.words import says
from .countries import Place
from .figures import find_scale, read_figures
from .header_choice import choose_headers
from .headers import Bound, Meaning
from .indicator import NAMES, UNITS, Figure
from .tables import Datum, Table, find_table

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


def read_series(path: Path, units: Sequence[str], findings: Findings) -> list[Series]:
    """`units` is what --indicator says of this file."""
    book = open_table(read_file(path), path.name)
    before = len(findings)
    stated_scales = dict(UNITS[unit] for unit in units)
    if isinstance(book, CsvBook) and book.encoding in CODE_PAGES:
        _report_code_page(book, path.name, findings)
    found: list[Series] = []
    for sheet in _sheets(book):
        if table := find_table(sheet):
            found += _series(path.name, table, Entries(book, sheet, findings), stated_scales)
            check_cells(sum(len(each.figures) for each in found))
    if found:
        headers = dict.fromkeys(each.meaning.text or NAMES[each.meaning.indicator] for each in found)
        findings.note(path.name, "columns_read", f"Read {quoted(headers)}.")
    elif not has_errors(findings[before:]):
        findings.error(
            path.name,
            "no_table",
            "No table of adult prevalence, incidence or ART coverage was found. It needs a column of countries, and "
            "headers such as “Year”, “Prevalence (%)”, “Incidence per 1,000” and “ART coverage (%)”. A name over "
            "several columns must be merged across them, or be in the first.",
        )
    return found


def _report_code_page(book: CsvBook, file: str, findings: Findings) -> None:
    page = CODE_PAGES[book.encoding]
    words = quoted(book.telling_words, 4)
    if book.is_encoding_sure:
        findings.note(
            file,
            "encoding_assumed",
            f"The file is not UTF-8, so it is read as {page}, which gives {words}. If that looks wrong,"
            " save it as CSV UTF-8.",
        )
    else:
        findings.warning(
            file,
            "encoding_uncertain",
            f"The file is not UTF-8, and its code page is uncertain. It is read as {page}, which gives {words}."
            " If that looks wrong, save it as CSV UTF-8.",
        )


def _sheets(book: Book) -> Iterator[Sheet]:
    # The UNAIDS workbook has every table twice, in two orders.
    names = [name for name in book.sheet_names if not (says("by ?area$", name) and book.named(name[:-4] + "year"))]
    if not (isinstance(book, XlsxBook) and book.package.unpacked_size > _LARGE):
        yield from map(book.sheet, names)
        return
    fast = CalamineBook(book)
    for name in names:
        yield _with_percent_formats(fast.sheet(name), book.sheet(name, 50))


def _with_percent_formats(sheet: Sheet, top: Sheet) -> Sheet:
    """calamine is several times faster but reads no formats, so the top rows tell which columns are percentages."""
    percent = {cell.col for cell in top.cells.values() if cell.format == "percent" and cell.number}
    if percent:
        for place, cell in sheet.cells.items():
            if cell.col in percent and cell.format == "unknown":
                sheet.cells[place] = cell._replace(format="percent")
    return sheet


def _series(file: str, table: Table, entries: Entries, stated_scales: dict[str, int]) -> Iterator[Series]:
    """One for each indicator that the table gives. `stated_scales` has the denominators that --indicator gives."""
    meanings, by_header = _meanings_and_data(table, stated_scales, entries.findings)
    used: list[Cell] = []
    for indicator, name in NAMES.items():
        headers = [header for header, each in meanings.items() if each.indicator == indicator and header in by_header]
        by_bound = _one_header_a_bound(table, name, headers, meanings, entries.findings)
        if "value" not in by_bound:
            continue
        main = meanings[by_bound["value"]]
        data = {bound: by_header[header] for bound, header in by_bound.items()}
        scale = find_scale(table, main, data["value"], stated_scales.get(indicator), entries)
        if not scale:
            continue
        if indicator in stated_scales:
            scales = dict.fromkeys(by_bound, scale)
        else:
            scales = {bound: meanings[header].scale or scale for bound, header in by_bound.items()}
        figures = read_figures(data, name, scales, entries, check_bounds=not table.is_published)
        used += [datum.cell for each in data.values() for datum in each if datum.cell.formula]
        places = tuple(dict.fromkeys(datum.place for datum in data["value"]))
        yield Series(file, replace(main, scale=scale), table.is_published, figures, places)
    report_worked_out(entries.book, used, entries.findings)


def _meanings_and_data(
    table: Table, stated: Collection[str], findings: Findings
) -> tuple[dict[str, Meaning], dict[str, list[Datum]]]:
    """Both by header. Only the columns that will be used are read, unless the rows name the indicator."""
    headers = table.value_columns
    if table.about:
        by_header = _data_by_header(table, headers.keys(), findings)
        return choose_headers(table, list(by_header), stated, findings), by_header
    meanings = choose_headers(table, list(dict.fromkeys(headers.values())), stated, findings)
    used = {col: header for col, header in headers.items() if header in meanings}
    return meanings, _data_by_header(table, used.keys(), findings)


def _data_by_header(table: Table, columns: Collection[int], findings: Findings) -> dict[str, list[Datum]]:
    # A cell that becomes a figure, and then a row of the output, costs as much as one that is edited.
    check_cells(sum(col in columns for _, col in table.sheet.cells))
    by_header = defaultdict(list)
    for datum in table.data(list(columns), findings):
        by_header[datum.header].append(datum)
    return by_header


def _one_header_a_bound(
    table: Table, name: str, headers: list[str], meanings: dict[str, Meaning], findings: Findings
) -> dict[Bound, str]:
    """The first header of an indicator's value and of each bound. Empty if several could be its value."""
    values = [header for header in headers if meanings[header].bound == "value"]
    if len(values) > 1:
        problem = f"{listed(f'“{header}”' for header in values)} all seem to be {name}. Keep only one."
        findings.error(table.sheet.name, "indicator_twice", problem)
        return {}
    by_bound: dict[Bound, str] = {}
    for header in headers:
        by_bound.setdefault(meanings[header].bound, header)
    return by_bound
