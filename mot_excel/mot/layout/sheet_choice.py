"""Which sheet holds the MoT table, and of which edition."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...findings import Findings, InputError
from ...language import _, plural
from ...phrases import listed, quoted
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell, Sheet, column_number
from ...spreadsheet.entries.numbers import says_no_value
from ...spreadsheet.our_sheets import is_ours
from ...spreadsheet.references import areas
from ..model.groups import STANDARD
from ..vocabulary.groups import standard_group
from ..vocabulary.matcher import concepts, terms
from .fields import COLUMNS, FIRST_ROW, LABEL_COLUMN, NATIONAL_ROW, Edition
from .group_table import (
    TOP,
    GroupTable,
    find_table,
    holds_numbers,
    is_numeric,
    is_wide,
    table_below,
    table_from,
    with_linked_labels,
)
from .headers import claims
from .national_figures import national_header_row
from .sheets import MAIN_SHEET, sheets_named


class Found(NamedTuple):
    table: GroupTable
    edition: Edition
    #: Whether its name or headers say what it is, and not only the shape of its numbers.
    is_certain: bool


def choose_sheets(book: Book, wanted: Sequence[str]) -> list[str]:
    """The workbook's own spelling of the sheets that the user asked for."""
    found = []
    for name in wanted:
        alike = (sheet for sheet in book.sheet_names if sheet.strip().casefold() == name.strip().casefold())
        if (sheet := name if name in book.hidden else next(alike, None) or book.named(name)) is None:
            raise InputError(
                _(
                    "There is no sheet “{name}”. The sheets are {sheets}.",
                    name=name,
                    sheets=quoted(book.sheet_names, 20),
                )
            )
        found.append(sheet)
    return found


def find_main_table(book: Book, chosen: Sequence[str], findings: Findings) -> tuple[Found, list[str]]:
    """The table to compute, and the other sheets that hold one."""
    named = next(iter(sheets_named(book, MAIN_SHEET)), None)

    def table_on(name: str, most_rows: int | None) -> Found | None:
        is_named = name == named or is_called(name, "main")
        return _table_on(book, book.sheet(name, None if is_named else most_rows), is_named)

    tables = {name: found for name in book.sheet_names if not is_ours(book, name) and (found := table_on(name, TOP))}
    order = sorted(tables, key=lambda n: (n not in chosen, not tables[n].is_certain, book.hidden[n], n != named))
    if not order or not (found := table_on(order[0], None)):
        raise InputError(
            _(
                "No sheet holds a Modes of Transmission table (the sheets are {sheets}). It needs the risk groups in"
                " rows, with their size, prevalence and behaviour. `mot-excel new` makes a blank one.",
                sheets=quoted(book.sheet_names),
            )
        )
    first, *others = order
    if others and others[0] in chosen:
        raise InputError(
            _("Both “{first}” and “{second}” hold a table. Choose one of them.", first=first, second=others[0])
        )
    others = [
        name
        for name in others
        if (tables[name].is_certain or not (found.is_certain or book.hidden[name]))
        and not _repeats(book, tables[name].table, first)
    ]
    report_others(book, first, others, "main", first in chosen, findings)
    _report_second_table(found.table, findings)
    return found, others


def is_called(sheet: str, concept: str) -> bool:
    """Whether a sheet has the usual name, in any language."""
    return [term.concept for term in terms("sheets", sheet)] == [concept]


def report_others(
    book: Book, used: str, others: Sequence[str], what: str, was_chosen: bool, findings: Findings
) -> None:
    if others:
        names = listed(
            (_("“{name}” (hidden)", name=name) if book.hidden[name] else quoted([name]) for name in others), 20
        )
        message = _not_used(what, str(names), len(others))
        if was_chosen:
            findings.note(used, message)
        else:
            remedy = _(
                'To use another, run with --sheet "{sheet}", or delete the one that is not wanted.', sheet=others[0]
            )
            findings.warning(used, f"{message} {remedy}")


def _not_used(what: str, names: str, count: int) -> str:
    if what == "ranges":
        return plural(
            "This sheet was used, and not {names}, which holds ranges too.",
            "This sheet was used, and not {names}, which hold ranges too.",
            count,
            names=names,
        )
    if what == "scenarios":
        return plural(
            "This sheet was used, and not {names}, which holds scenarios too.",
            "This sheet was used, and not {names}, which hold scenarios too.",
            count,
            names=names,
        )
    if what == "spending":
        return plural(
            "This sheet was used, and not {names}, which holds spending too.",
            "This sheet was used, and not {names}, which hold spending too.",
            count,
            names=names,
        )
    return plural(
        "This sheet was used, and not {names}, which holds a Modes of Transmission table too.",
        "This sheet was used, and not {names}, which hold a Modes of Transmission table too.",
        count,
        names=names,
    )


def _repeats(book: Book, table: GroupTable, main: str) -> bool:
    """The macro's hidden sheet is worked out from the main one."""
    numbers = [cell for row in table.rows for cell in table.sheet.lines.get(row, {}).values() if is_numeric(cell)]
    formulas = [cell.formula for cell in numbers if cell.formula]
    reads_main = any(area.sheet == main for text in formulas for area in areas(text, "", book.sheet_names))
    return table.sheet.hidden and reads_main and len(formulas) * 5 > len(numbers) * 4


def _report_second_table(table: GroupTable, findings: Findings) -> None:
    if second := table_below(table):
        findings.warning(
            second.label(second.rows[0]),
            _(
                "A second table lies below the first, in rows {first} to {last}, and was not computed. To compute it,"
                " give it a sheet of its own, with national figures, and run with --sheet.",
                first=second.rows[0],
                last=second.rows[-1],
            ),
        )


def _table_on(book: Book, sheet: Sheet, named: bool) -> Found | None:
    sheet = with_linked_labels(book, sheet)
    if is_ranges_sheet(sheet) and sheet.name not in sheets_named(book, MAIN_SHEET):
        return None
    table = find_table(sheet)
    matches = [standard_group(table.label(row).text) for row in table.rows] if table else []
    labelled = len({match.key for match in matches if match}) * 2 > len(STANDARD)
    if table and not labelled and not {"hiv", "partners"} <= _headed(table):
        table = None
    table = table or _below_headers(sheet)
    is_headed = table is not None and {"hiv", "partners"} <= _headed(table)
    if table and (named or is_headed or (labelled and is_wide(table))):
        return Found(table, _edition(table), named or is_headed or _has_numbers_above(table))
    return _by_address(sheet, named)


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


def _by_address(sheet: Sheet, named: bool) -> Found | None:
    """A sheet with no words that we know must at least have plausible numbers in the documented cells."""
    for edition, first in FIRST_ROW.items():
        rows = range(first, first + len(STANDARD))
        cols = [column_number(COLUMNS[key].column(edition)) for key in ("hiv", "partners", "acts", "protected")]
        filled = sum(all(is_numeric(sheet(row, col)) for col in cols) for row in rows)
        adults = sheet(NATIONAL_ROW if edition == "2012" else rows.stop, 3)
        # A table of other data would go on above and below the groups.
        stands_alone = not any(is_numeric(sheet(row, cols[1])) for row in (first - 1, rows.stop))
        proportions = all((sheet(row, col).number or 0) <= 100 for row in rows for col in cols[::3])
        has_headers_inside = any(
            not any(is_numeric(sheet(row, col)) or says_no_value(sheet(row, col).text) for col in cols) for row in rows
        )
        stands_alone &= not has_headers_inside
        if stands_alone and proportions and filled >= (1 if named else 4) and (is_numeric(adults) or edition == "2005"):
            return Found(table_from(sheet, LABEL_COLUMN[edition], first), edition, named)
    return None


def _edition(table: GroupTable) -> Edition:
    """Only the 2012 edition has sexes, and national figures above the table."""
    headed = _headed(table)
    if len(headed & set(_BY_SEX)) > 1 or national_header_row(table):
        return "2012"
    if {"hiv", "partners"} <= headed:
        return "2005"
    return "2012" if _has_numbers_above(table) else "2005"


def _has_numbers_above(table: GroupTable) -> bool:
    above = (line for row, line in table.sheet.lines.items() if row < table.rows[0])
    return any(sum(map(is_numeric, line.values())) > 2 for line in above)


_BY_SEX = ("percent_men", "percent_women", "men", "women")
