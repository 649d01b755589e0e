"""Finds a table of groups on a sheet, and its headers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ...spreadsheet.book import Book
from ...spreadsheet.calculate import worked_out
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.numbers import parse_number, says_no_value
from ...spreadsheet.references import is_plain_reference
from ...spreadsheet.words import plain
from ..model.groups import STANDARD
from ..vocabulary.groups import is_total, standard_group
from ..vocabulary.matcher import concepts

#: A table starts within so many rows of the top.
TOP = 300
_WIDEST_HEADING = 6


class Header(NamedTuple):
    cell: Cell
    #: The headings above it, which may be merged over several columns. The top one is first.
    above: tuple[Cell, ...] = ()

    @property
    def text(self) -> str:
        return ", ".join(" ".join(cell.text.split()) for cell in (*self.above, self.cell) if cell.text)


@dataclass(frozen=True)
class GroupTable:
    sheet: Sheet
    label_col: int
    rows: Sequence[int]
    total_row: int | None = None

    def label(self, row: int) -> Cell:
        return self.sheet(row, self.label_col)

    @cached_property
    def header_rows(self) -> list[int]:
        """From the lowest up."""
        lines, found = self.sheet.lines, list[int]()
        for row in range(self.rows[0] - 1, max(self.rows[0] - 12, 0), -1):
            beside = [cell for col, cell in lines.get(row, {}).items() if col != self.label_col]
            if holds_numbers(beside) or len(found) == 3 or (found and found[-1] - row > 2):
                break
            if beside:
                found.append(row)
        return found

    @cached_property
    def headers(self) -> dict[int, Header]:
        return {
            col: header for col, header in headers_in(self.sheet, self.header_rows).items() if col != self.label_col
        }


def with_linked_labels(book: Book, sheet: Sheet) -> Sheet:
    """Labels are often links to another sheet, which some programs save without their text."""
    links = [c for c in sheet.cells.values() if c.formula and not c.value and is_plain_reference(c.formula)]
    texts = {(c.row, c.col): c for c in worked_out(book, links).values() if c.text}
    return replace(sheet, cells=sheet.cells | texts) if texts else sheet


def is_numeric(cell: Cell) -> bool:
    return parse_number(cell.text) is not None if cell.text else not cell.is_empty


def holds_numbers(cells: Iterable[Cell]) -> bool:
    """Whether a row is of values rather than headers, which may be years or percentiles."""
    cells = [cell for cell in cells if not (cell.text and says_no_value(cell.text))]
    numeric, are_percentiles = list(map(is_numeric, cells)), {"2 5 %", "97 5 %"} <= {plain(cell.text) for cell in cells}
    return any(numeric) and not are_percentiles and sum(numeric) * 2 >= len(numeric)


def headers_in(sheet: Sheet, rows: Sequence[int]) -> dict[int, Header]:
    """Each column's lowest text in these rows, which go from the lowest up."""
    found: dict[int, Header] = {}
    for index, row in enumerate(rows):
        for col, cell in sheet.lines.get(row, {}).items():
            if col not in found:
                above = dict.fromkeys(sheet.shown(upper, col) for upper in reversed(rows[index + 1 :]))
                found[col] = Header(cell, tuple(each for each in above if each.text and not _is_title(sheet, each)))
    return found


def _is_title(sheet: Sheet, cell: Cell) -> bool:
    """Text across much of the table describes no column, unless it gives a unit."""
    is_wide = len(sheet.merge_at(cell.row, cell.col)[1]) > _WIDEST_HEADING
    return is_wide and not concepts("headers", cell.text) & {"thousand", "million", "month"}


def _standard_key(label: str) -> str | None:
    match = standard_group(label)
    return match.key if match else None


def find_table(sheet: Sheet, key_of: Callable[[str], str | None] = _standard_key) -> GroupTable | None:
    """The column that names most groups, from its first group to the row of totals."""
    named: dict[int, dict[str, int]] = defaultdict(dict)
    for (row, col), cell in sorted(sheet.cells.items()):
        if cell.text and row <= 3 * TOP and (key := key_of(cell.text)):
            named[col].setdefault(key, row)
    if not named:
        return None
    label_col = max(sorted(named), key=lambda col: len(named[col]))
    lines = sheet.lines

    def beside(row: int) -> list[Cell]:
        return [cell for col, cell in lines.get(row, {}).items() if col != label_col]

    # A title may name a group too, but it stands apart from the rest.
    known = sorted(named[label_col].values())
    labelled = sorted(row for row in lines if key_of(sheet(row, label_col).text))
    titles = [row for row in labelled if len(known) > 2 and row < known[1] - 2 and not holds_numbers(beside(row))]
    first, last = next(row for row in labelled if row not in titles), known[-1]
    while above := next((r for r in (first - 1, first - 2) if r > 0 and holds_numbers(beside(r))), None):
        if above == first - 2 and beside(first - 1):
            break
        first = above

    return _down_to_the_totals(sheet, label_col, first, last)


def table_from(sheet: Sheet, label_col: int, first: int) -> GroupTable:
    """A table whose labels are not known. With none at all, it has the standard rows."""
    standard = range(first, first + len(STANDARD))
    labelled = sum(bool(sheet(row, label_col).text) for row in standard) * 2 > len(STANDARD)
    return _down_to_the_totals(sheet, label_col, first, first) if labelled else GroupTable(sheet, label_col, standard)


def table_below(table: GroupTable) -> GroupTable | None:
    """Another table of inputs on the same sheet."""
    end = table.total_row or table.rows[-1]
    below = find_table(replace(table.sheet, cells={at: cell for at, cell in table.sheet.cells.items() if at[0] > end}))
    return below if below and len(below.rows) * 2 > len(STANDARD) and is_wide(below) else None


def _down_to_the_totals(sheet: Sheet, label_col: int, first: int, last: int) -> GroupTable:
    """`last` is the last row that is known to be a group."""

    def beside(row: int) -> list[Cell]:
        return [cell for col, cell in sheet.lines[row].items() if col != label_col]

    rows: list[int] = []
    for row in (row for row in sheet.lines if row >= first):
        label = sheet(row, label_col).text
        if is_total(label) or (not label and any(is_total(cell.text) for cell in beside(row))):
            if row > last:
                return GroupTable(sheet, label_col, rows, row)
        elif row > last and rows and row - rows[-1] > 3:
            break
        elif label or holds_numbers(beside(row)):
            rows.append(row)
    return GroupTable(sheet, label_col, rows)


def is_wide(table: GroupTable) -> bool:
    """Without known headers, inputs are told from a table of results by their many columns."""
    lines = table.sheet.lines
    of_results = any(concepts("sheets", header.cell.text) & {"model", "median"} for header in table.headers.values())
    return not of_results and sum(sum(map(is_numeric, lines[row].values())) >= 5 for row in table.rows) >= 3
