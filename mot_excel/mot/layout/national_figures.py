"""Where the national figures are: in a row under their headers, or each beside its label."""

from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from ...findings import Findings
from ...phrases import phrase
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.conversion import Conversion
from ..vocabulary.matcher import concepts_in
from .columns import Columns, find_columns
from .editions import EDITION_2012
from .field import WORDS
from .fields import COLUMNS, NATIONAL
from .group_table import TOP, GroupTable, Header, headers_in, holds_numbers, is_numeric
from .header_meaning import understand
from .headers import Claim, claim, claims, foreign_words, header_terms, is_remark
from .units import UNITS

_LONGEST_LABEL = 80
#: With one of these, a label that the template has under a heading is clear without it.
_WHOLE_WITH = {"transmission", "reduction", "incidence", "infections", "male_to_female"}


class National(NamedTuple):
    cells: dict[str, Cell]
    #: By row and column of the cell that each is for. Cells of the row that are not read have theirs too.
    headers: dict[tuple[int, int], Header]
    conversions: dict[str, Conversion]


class Labelled(NamedTuple):
    """A figure outside the row of national figures."""

    label: Claim
    cell: Cell


class _Row(NamedTuple):
    """The row of national figures."""

    number: int
    headers: dict[int, Header]
    columns: Columns


_NO_ROW = _Row(0, {}, Columns({}, {}))


def find_national(table: GroupTable, on_art: int | None, findings: Findings) -> National:
    """`on_art` is the table's column of that, whose total may be the national number."""
    labelled = labelled_figures(table.sheet, {*table.rows, *table.header_rows})
    header_row = national_header_row(table)
    if header_row:
        row = _under_headers(table, header_row, findings)
    elif len(labelled) < 2:
        row = _by_address(table, findings)
    else:
        row = _NO_ROW
    if "all_percent_on_art" not in labelled and (total := _typed_total_on_art(table, on_art)):
        labelled.setdefault("all_on_art", total)

    cells = {key: table.sheet(row.number, col) for key, col in row.columns.at.items() if col > 0}
    headers = {(row.number, col): header for col, header in row.headers.items()}
    conversions = dict(row.columns.conversions)
    for key, (label, cell) in labelled.items():
        if cell.row == row.number:
            continue
        if key in cells and not cells[key].is_empty:
            _warn_if_other(table, Labelled(label, cell), cells[key], findings)
            continue
        if header_row:
            message = phrase("This cell is read as “{field}”.", field=label.field.name)
            findings.note(cell, "figure_found_elsewhere", message)
        cells[key] = cell
        headers[cell.row, cell.col] = label.header
        conversions[key] = understand(label, findings) or Conversion()
    return National(cells, headers, {key: each for key, each in conversions.items() if each})


def _typed_total_on_art(table: GroupTable, col: int | None) -> Labelled | None:
    if col not in table.headers or table.total_row is None:
        return None
    total = table.sheet(table.total_row, col)
    if total.formula or not is_numeric(total):
        return None
    return Labelled(Claim(NATIONAL["all_on_art"], table.headers[col]), total)


def _warn_if_other(table: GroupTable, second: Labelled, used: Cell, findings: Findings) -> None:
    cell = second.cell
    if used.value != cell.value and not cell.formula and not used.formula and cell.row != table.total_row:
        message = phrase(
            "“{label}” is given in {cell} too, and that one is used. Empty the one that is wrong.",
            label=second.label.header.text,
            cell=used.ref,
        )
        findings.warning([cell, used], "figure_given_twice", message)


def with_prep_effect(found: National, table: GroupTable, findings: Findings) -> National:
    """Neither edition has a place for the reduction with PrEP, so it may be anywhere, beside or under its name."""
    sheet, key = table.sheet, "prep_effect"
    if key in found.cells:
        return found
    for named in _labels_of(key, table):
        label = named.header.cell
        beside = sheet(label.row, sheet.merge_at(label.row, label.col)[1].stop)
        cell = beside if is_numeric(beside) else sheet(label.row + 1, label.col)
        if cell.row not in table.rows and (is_numeric(cell) or _is_plain(named)):
            conversions = dict(found.conversions)
            if conversion := understand(named, findings):
                conversions[key] = conversion
            return National(found.cells | {key: cell}, found.headers, conversions)
    return found


def _labels_of(key: str, table: GroupTable) -> Iterator[Claim]:
    """The texts outside the table that name a national figure."""
    lines = [line for row, line in table.sheet.lines.items() if row <= TOP and row not in table.rows]
    for label in (cell for line in lines for cell in line.values() if _may_be_label(cell)):
        named = claim(Header(label), [NATIONAL[key]])
        if named and not is_remark(named.header):
            yield named


def _may_be_label(cell: Cell) -> bool:
    return 0 < len(cell.text) < _LONGEST_LABEL


def labelled_figures(sheet: Sheet, skipped: Collection[int] = ()) -> dict[str, Labelled]:
    """Cells to the right of a text that is plainly a national figure's name, and nothing else."""
    found: dict[str, Labelled] = {}
    for row, line in sheet.lines.items():
        if row in skipped or row > TOP or sum(map(is_numeric, line.values())) > 2:
            continue
        for label, cell in pairwise(line.values()):
            named = claim(Header(label), NATIONAL.values()) if _may_be_label(label) else None
            if named is None:
                continue
            has_value = len(line) == 2 if named.field.kind is WORDS else is_numeric(cell)
            if has_value and _is_plain(named):
                found.setdefault(named.field.key, Labelled(named, cell))
    return found


def _is_plain(named: Claim) -> bool:
    """Away from the other figures, “IDU”, “Low” or “Total adult population” could be many things."""
    found = header_terms(named.header.cell.text)
    said = concepts_in(found)
    if "total" in said or (named.field.heading and said.isdisjoint(_WHOLE_WITH)):
        return False
    return all(term.concept in UNITS for term in foreign_words(named.field, found))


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
    named = {each.field.key for each in claims(headers_in(sheet, [row]), NATIONAL.values()).values()}
    # The 2005 edition may have the reduction with PrEP too, so it is no sign of this row.
    return len(named - {"prep_effect"})


def _rows_of_numbers(sheet: Sheet, start: int, stop: int) -> list[int]:
    return [row for row, line in sheet.lines.items() if start <= row < stop and holds_numbers(line.values())]


def _under_headers(table: GroupTable, header_row: int, findings: Findings) -> _Row:
    sheet = table.sheet
    stop = table.top if header_row < table.top else header_row + 3
    row, *others = _rows_of_numbers(sheet, header_row + 1, stop) or [header_row + 1]
    if others:
        message = phrase(
            "There are national figures in row {row} and in row {other}. Those of row {row} are used. If that is"
            " wrong, delete the row.",
            row=row,
            other=others[0],
        )
        findings.warning(next(iter(sheet.lines[others[0]].values())), "second_national_row", message)
    headers = headers_in(sheet, [above for above in range(row - 1, max(header_row - 3, 0), -1) if above in sheet.lines])
    return _Row(row, headers, find_columns(headers, NATIONAL, EDITION_2012, None, findings))


def _by_address(table: GroupTable, findings: Findings) -> _Row:
    """The fullest row of numbers above the table, with the documented columns."""
    sheet = table.sheet
    above = _rows_of_numbers(sheet, 1, table.top)
    row = max(above, key=lambda row: len(sheet.lines[row]), default=EDITION_2012.national_row)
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
    return _Row(row, headers, Columns(columns, conversions))


def _have_columns_moved(table: GroupTable, shift: int) -> bool:
    """Other than all by the same `shift`."""
    documented = {col: each.field.col() for col, each in claims(table.headers, COLUMNS.values()).items()}
    return any(usual and usual + shift != col for col, usual in documented.items())
