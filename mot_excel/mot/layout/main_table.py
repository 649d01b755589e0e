"""Whether a sheet holds an MoT table, and of which edition."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.numbers import says_no_value
from ..model.groups import STANDARD
from ..vocabulary.groups import standard_group
from ..vocabulary.matcher import concepts
from .around_table import without_figures
from .columns import columns_of_one_sex
from .editions import EDITION_2005, EDITION_2012, EDITIONS, Edition
from .fields import COLUMNS, NATIONAL
from .group_table import TOP, GroupTable, find_table, holds_numbers, is_numeric, is_wide, table_from, with_linked_labels
from .headers import claims
from .national_row import national_header_row
from .sheets import MAIN_SHEET, sheets_named

_ONE_SIZE = {"size", *EDITION_2005.size_fields}


class MainTable(NamedTuple):
    table: GroupTable
    edition: Edition
    #: Whether its name or headers say what it is, and not only the shape of its numbers.
    is_certain: bool


def main_table_on(book: Book, sheet: Sheet, is_named: bool) -> MainTable | None:
    """By its labels, or else its headers, or else its addresses. `is_named` if the sheet has the main one's name."""
    sheet = with_linked_labels(book, sheet)
    if is_ranges_sheet(sheet) and sheet.name not in sheets_named(book, MAIN_SHEET):
        return None
    table = find_table(sheet)
    is_labelled = table is not None and _has_standard_labels(table)
    if table is None or not (is_labelled or _has_input_headers(table)):
        table = _below_headers(sheet)
    if table is None:
        return _by_address(sheet, is_named)
    table = without_figures(table)
    if is_named or _has_input_headers(table):
        return MainTable(table, _edition(table), is_certain=True)
    if is_labelled and is_wide(table):
        return MainTable(table, _edition(table), is_certain=_has_numbers_above(table))
    return _by_address(sheet, is_named)


def _has_standard_labels(table: GroupTable) -> bool:
    keys = {match.key for row in table.rows if (match := standard_group(table.label(row).text))}
    return len(keys) * 2 > len(STANDARD)


def _has_input_headers(table: GroupTable) -> bool:
    return {"hiv", "partners"} <= _headed(table)


def is_ranges_sheet(sheet: Sheet) -> bool:
    texts = (cell.text for cell in sheet.cells.values() if cell.row < 30 and 0 < len(cell.text) < 40)
    is_named = "ranges" in concepts("sheets", sheet.name)
    return is_named or any("iterations" in concepts("headers", text) for text in texts)


def _headed(table: GroupTable) -> set[str]:
    return {each.field.key for each in claims(table.headers, COLUMNS.values()).values()}


def _below_headers(sheet: Sheet) -> GroupTable | None:
    """A table with known headers but no known labels."""
    lines = sheet.lines
    for row in sorted(row for row in lines if holds_numbers(lines[row].values()) and row <= TOP)[:10]:
        probe = GroupTable(sheet, 0, [row])
        if {"hiv", "partners", "acts"} <= _headed(probe):
            first_header = min(claims(probe.headers, COLUMNS.values()))
            start = max(r for r in range(row) if r in lines and not _has_values(lines[r], first_header)) + 1
            return table_from(sheet, _label_column(sheet, start, first_header), start)
    return None


def _label_column(sheet: Sheet, first_row: int, first_header: int) -> int:
    """The one with most different texts beside the numbers, or else the one before the first header."""
    texts = {
        (cell.col, cell.text)
        for row in range(first_row, first_row + len(STANDARD))
        for cell in sheet.lines.get(row, {}).values()
        if not is_numeric(cell)
    }
    counts = Counter(col for col, _other in texts)
    usual = max(first_header - 1, 1)
    return max([usual, *sorted(counts)], key=lambda col: counts[col] * 2 > len(STANDARD))


def _has_values(line: Mapping[int, Cell], first_col: int) -> bool:
    return holds_numbers(cell for col, cell in line.items() if col >= first_col)


def _by_address(sheet: Sheet, is_named: bool) -> MainTable | None:
    for edition in EDITIONS:
        if _has_numbers_in_place(sheet, edition, fewest_rows=1 if is_named else 4):
            return MainTable(table_from(sheet, edition.label_column, edition.first_row), edition, is_named)
    return None


def _has_numbers_in_place(sheet: Sheet, edition: Edition, fewest_rows: int) -> bool:
    """A sheet with no words that we know must at least have plausible numbers in the documented cells."""
    rows = range(edition.first_row, edition.first_row + len(STANDARD))
    hiv, partners, acts, protected = (COLUMNS[key].col(edition) for key in ("hiv", "partners", "acts", "protected"))
    lines = [[sheet(row, col) for col in (hiv, partners, acts, protected)] for row in rows]
    if sum(all(map(is_numeric, line)) for line in lines) < fewest_rows or any(map(_is_all_words, lines)):
        return False
    # A table of other data would go on above and below the groups.
    if is_numeric(sheet(rows.start - 1, partners)) or is_numeric(sheet(rows.stop, partners)):
        return False
    if any((sheet(row, col).number or 0) > 100 for row in rows for col in (hiv, protected)):
        return False
    return edition.national_row is None or is_numeric(sheet(edition.national_row, NATIONAL["adults"].col()))


def _is_all_words(cells: list[Cell]) -> bool:
    return not any(is_numeric(cell) or says_no_value(cell.text) for cell in cells)


def _edition(table: GroupTable) -> Edition:
    """Only the 2012 edition has sexes, and national figures above the table."""
    sizes = _headed(table) | {field.key for field in columns_of_one_sex(table).values()}
    if len(sizes & set(EDITION_2012.size_fields)) > 1:
        return EDITION_2012
    if national_header_row(table) and not _has_one_size(table):
        return EDITION_2012
    if _has_input_headers(table):
        return EDITION_2005
    return EDITION_2012 if _has_numbers_above(table) else EDITION_2005


def _has_one_size(table: GroupTable) -> bool:
    """Whether its sizes are not by sex, which the 2012 edition cannot read."""
    said = {concept for header in table.headers.values() for concept in concepts("headers", header.text)}
    return _has_input_headers(table) and said.isdisjoint({"men", "women"}) and bool(_headed(table) & _ONE_SIZE)


def _has_numbers_above(table: GroupTable) -> bool:
    above = (line for row, line in table.sheet.lines.items() if row < table.rows[0])
    return any(sum(map(is_numeric, line.values())) > 2 for line in above)
