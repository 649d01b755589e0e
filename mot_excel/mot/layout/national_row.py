"""The row of national figures: under their headers, or else at their addresses."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...findings import Findings
from ...language import _
from ...phrases import listed, phrase
from ...spreadsheet.cells import Sheet
from ...spreadsheet.entries.conversion import Conversion
from .columns import Columns, find_columns
from .editions import EDITION_2012, Edition
from .fields import COLUMNS, NATIONAL
from .figure_labels import (
    Figure,
    Fit,
    is_another_figure,
    is_target_year,
    mentioned_in,
    names_the_whole,
    shares_of_the_diagnosed,
)
from .group_table import GroupTable, Header, headers_in, holds_numbers, is_numeric
from .header_meaning import understand
from .headers import Claim, claims, header_terms
from .labelled_numbers import Value, is_date, year_in
from .reference_labels import reference_named


class NationalRow(NamedTuple):
    number: int
    headers: dict[int, Header]
    columns: Columns


_NO_ROW = NationalRow(0, {}, Columns({}, {}))
_WITH_ART = NATIONAL["art_needle"].heading


def national_row(
    table: GroupTable, edition: Edition, header_row: int | None, figures: Sequence[Figure], findings: Findings
) -> NationalRow:
    if header_row:
        return _under_headers(table, header_row, figures, findings)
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


def _under_headers(table: GroupTable, header_row: int, figures: Sequence[Figure], findings: Findings) -> NationalRow:
    sheet = table.sheet
    rows = _rows_under(table, header_row)
    row = _choose_row(sheet, rows, findings)
    headers = headers_in(
        sheet, [above for above in range(rows[0] - 1, max(header_row - 3, 0), -1) if above in sheet.lines]
    )
    of_diagnosed = [each.label.cell for each in shares_of_the_diagnosed(figures)]
    apart = {
        col
        for col, header in headers.items()
        if header.cell in of_diagnosed or reference_named(header.cell.text) or _is_of_another_figure(header)
    }
    headers = _with_lost_heading({col: header for col, header in headers.items() if col not in apart})
    return NationalRow(row, headers, find_columns(headers, NATIONAL, EDITION_2012, None, findings).without(apart))


def _is_of_another_figure(header: Header) -> bool:
    return bool(mentioned_in(header.cell.text)) and is_another_figure(header)


def _rows_under(table: GroupTable, header_row: int) -> list[int]:
    """The rows of numbers down to the table, or below it down to the first gap."""
    stop = table.top
    if header_row > table.top:
        stop = header_row + 3
        while _rows_of_numbers(table.sheet, stop - 1, stop + 1) == [stop - 1, stop]:
            stop += 1
    return _rows_of_numbers(table.sheet, header_row + 1, stop) or [header_row + 1]


def _choose_row(sheet: Sheet, rows: Sequence[int], findings: Findings) -> int:
    if len(rows) == 1:
        return rows[0]
    if years := _years_of(sheet, rows):
        warn_of_years(years[:1], years[1:], findings)
        return years[0].cell.row
    firsts = [next(iter(sheet.lines[row].values())) for row in rows]
    wholes = [cell for cell in firsts if names_the_whole(cell)]
    found = phrase("There are national figures in rows {rows}.", rows=listed(map(str, rows)))
    # Beside one region alone, the country may be there only for comparison.
    if len(wholes) == 1 and len(rows) > 2:
        (whole,) = wholes
        used = phrase("Those of “{label}”, in row {row}, are used.", label=whole.text, row=whole.row)
        findings.note(whole, "total_row_used", found, used)
        return whole.row
    used = phrase("Those of row {row} are used. Delete the rows that should not count.", row=rows[0])
    findings.warning([*firsts[1:], firsts[0]], "second_national_row", found, used)
    return rows[0]


def _with_lost_heading(headers: Mapping[int, Header]) -> dict[int, Header]:
    """Deleting the template's column of ART coverage takes the heading of the reductions with ART along.

    What is left of them follows the number on ART, and would seem to repeat the probabilities per act.
    """
    claimed = claims(headers, NATIONAL.values())
    headed = {each.field for each in claimed.values() if each.header.above}
    on_art = next((col for col, each in claimed.items() if each.field.key == "all_on_art"), None)
    restored = dict(headers)
    if on_art is None:
        return restored
    for col, route in enumerate(("msm", "injectors"), on_art + 1):
        if col not in claimed or claimed[col].header.above or claimed[col].field not in headed:
            break
        cell = headers[col].cell
        if [term.concept for term in header_terms(cell.text)] == [route]:
            restored[col] = Header(cell, (cell._replace(row=cell.row - 1, value=_(_WITH_ART)),))
    return restored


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
