"""The row of national figures: under their headers, or else at their addresses."""

from collections.abc import Sequence
from typing import NamedTuple

from ...findings import Findings
from ...phrases import listed, phrase
from ...spreadsheet.cells import Sheet
from ...spreadsheet.entries.conversion import Conversion
from .columns import Columns, find_columns
from .editions import EDITION_2012, Edition
from .fields import COLUMNS, NATIONAL
from .figure_labels import Figure, Fit, is_another_figure, is_target_year, mentioned_in
from .group_table import GroupTable, Header, headers_in, holds_numbers, is_numeric
from .header_meaning import understand
from .headers import Claim, claims
from .labelled_numbers import Value, is_date, year_in


class NationalRow(NamedTuple):
    number: int
    headers: dict[int, Header]
    columns: Columns


_NO_ROW = NationalRow(0, {}, Columns({}, {}))


def national_row(
    table: GroupTable, edition: Edition, header_row: int | None, figures: Sequence[Figure], findings: Findings
) -> NationalRow:
    if header_row:
        return _under_headers(table, header_row, findings)
    if edition.has_national_figures and not _are_listed(table, figures):
        return _by_address(table, findings)
    return _NO_ROW


def _are_listed(table: GroupTable, figures: Sequence[Figure]) -> bool:
    """Whether the figures have labels of their own, and so are not to be looked for at their addresses."""
    labelled = {value.cell for each in figures for value in (each.value, *each.rivals)}
    beside = [each for each in figures if each.fit <= Fit.BARE and each.cell.row == each.label.cell.row]
    lines = [table.sheet.lines[row].values() for row in _rows_of_numbers(table.sheet, 1, table.top)]
    most_unlabelled = max((sum(is_numeric(c) and c not in labelled for c in line) for line in lines), default=0)
    return len(beside) > 1 or (bool(figures) and most_unlabelled < 2)


def warn_of_years(used: Sequence[Value], others: Sequence[Value], findings: Findings) -> None:
    message = phrase(
        "The national figures are given for several years. Those of {year} are used ({cells}), and not those of"
        " {others}. Delete the years that are not wanted.",
        year=listed(sorted({str(each.year) for each in used})),
        cells=listed(each.cell.ref for each in used),
        others=listed(sorted({str(each.year) for each in others})),
    )
    findings.warning([each.cell for each in (*used, *others)], "figures_of_several_years", message)


def national_header_row(table: GroupTable) -> int | None:
    """The row that names most national figures, if it names three. One above the table goes before one below."""
    counts = {
        row: _figures_named(table.sheet, row)
        for row in table.sheet.lines
        if table.top - 40 < row < table.top or table.bottom < row < table.rows[-1] + 20
    }
    rows = [row for row, count in counts.items() if count >= 3]
    return max(rows, key=lambda row: (row < table.top, counts[row], row), default=None)


def _figures_named(sheet: Sheet, row: int) -> int:
    claimed = claims(headers_in(sheet, [row]), NATIONAL.values())
    # A text with a number beside it is that number's label, or its unit or source.
    if any(is_numeric(beside := sheet(row, col + 1)) and not is_date(beside) for col in claimed):
        return 0
    named = {each.field.key for each in claimed.values()}
    # The 2005 edition may have the reduction with PrEP too, so it is no sign of this row.
    return len(named - {"prep_effect"})


def _rows_of_numbers(sheet: Sheet, start: int, stop: int) -> list[int]:
    return [row for row, line in sheet.lines.items() if start <= row < stop and holds_numbers(line.values())]


def _under_headers(table: GroupTable, header_row: int, findings: Findings) -> NationalRow:
    sheet = table.sheet
    stop = table.top if header_row < table.top else header_row + 3
    rows = _rows_of_numbers(sheet, header_row + 1, stop) or [header_row + 1]
    years = _years_of(sheet, rows)
    row, *others = [each.cell.row for each in years] or rows
    if years:
        warn_of_years(years[:1], years[1:], findings)
    elif others:
        message = phrase(
            "There are national figures in row {row} and in row {other}. Those of row {row} are used. If that is"
            " wrong, delete the row.",
            row=row,
            other=others[0],
        )
        findings.warning(next(iter(sheet.lines[others[0]].values())), "second_national_row", message)
    headers = headers_in(
        sheet, [above for above in range(rows[0] - 1, max(header_row - 3, 0), -1) if above in sheet.lines]
    )
    apart = {col for col, header in headers.items() if mentioned_in(header.cell.text) and is_another_figure(header)}
    headers = {col: header for col, header in headers.items() if col not in apart}
    return NationalRow(row, headers, find_columns(headers, NATIONAL, EDITION_2012, None, findings).without(apart))


def _years_of(sheet: Sheet, rows: Sequence[int]) -> list[Value]:
    """Where each of several rows begins with a year of its own, those cells, with the latest first."""
    firsts = [next(filter(is_numeric, sheet.lines.get(row, {}).values()), None) for row in rows]
    years = [Value(cell, cell) for cell in firsts if cell and year_in(cell)]
    if len(rows) < 2 or len({each.year for each in years}) < len(rows):
        return []
    return sorted(years, key=lambda each: (is_target_year(each.year), -(each.year or 0)))


def _by_address(table: GroupTable, findings: Findings) -> NationalRow:
    """The fullest row of numbers above the table, with the documented columns."""
    sheet = table.sheet
    above = _rows_of_numbers(sheet, 1, table.top)
    documented = EDITION_2012.national_row if table.rows[0] == EDITION_2012.first_row else None
    row = max(above, key=lambda row: len(sheet.lines[row]), default=documented)
    if row is None or row >= table.top:
        return _NO_ROW._replace(number=row or 0)
    shift = table.label_col - EDITION_2012.label_column
    columns = {key: field.col() + shift for key, field in NATIONAL.items() if not field.needs_header}
    if _have_columns_moved(table, shift):
        message = phrase(
            "The national figures have no headers and were read by their addresses, though columns have moved."
            " Check them, or add headers."
        )
        findings.warning(sheet(row, columns["adults"]), "national_figures_by_address", message)
    headers = headers_in(sheet, [row - 1, row - 2])
    conversions = {}
    for key, col in columns.items():
        if col in headers and not sheet(row, col).is_empty:
            conversions[key] = (
                understand(Claim(NATIONAL[key], headers[col]), findings, by_position=True) or Conversion()
            )
    return NationalRow(row, headers, Columns(columns, conversions))


def _have_columns_moved(table: GroupTable, shift: int) -> bool:
    """Other than all by the same `shift`."""
    documented = {col: each.field.col() for col, each in claims(table.headers, COLUMNS.values()).items()}
    return any(usual and usual + shift != col for col, usual in documented.items())
