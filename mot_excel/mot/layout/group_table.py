"""Finds a table of groups on a sheet, and its headers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ...spreadsheet.book import Book
from ...spreadsheet.calculate import worked_out
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.annotated import Annotated, parse_annotated, parse_value
from ...spreadsheet.entries.numbers import says_no_value
from ...spreadsheet.references import is_plain_reference
from ...spreadsheet.words import plain
from ..model.groups import STANDARD
from ..vocabulary.groups import is_total, standard_group
from ..vocabulary.matcher import concepts

#: A table starts within so many rows of the top.
TOP = 300
_WIDEST_HEADING = 6
_YEARS = range(1980, 2060)


class Header(NamedTuple):
    cell: Cell
    #: The headings above it, which may be merged over several columns. The top one is first.
    above: tuple[Cell, ...] = ()

    @property
    def text(self) -> str:
        # A year is often typed as a number.
        own = self.cell.text or (f"{self.cell.number:g}" if self.cell.number in range(1980, 2100) else "")
        texts = (*(cell.text for cell in self.above), own)
        return ", ".join(" ".join(text.split()) for text in texts if text)


@dataclass(frozen=True)
class GroupTable:
    sheet: Sheet
    label_col: int
    rows: Sequence[int]
    total_row: int | None = None
    #: Columns to its side that hold national figures, and are no part of it.
    beside: frozenset[int] = frozenset()

    def label(self, row: int) -> Cell:
        return self.sheet(row, self.label_col)

    def column(self, col: int) -> list[Cell]:
        return [self.sheet(row, col) for row in self.rows]

    def is_empty(self, col: int) -> bool:
        return all(cell.is_empty for cell in self.column(col))

    def has_typed_numbers(self, col: int) -> bool:
        return any(cell.formula is None and is_numeric(cell) for cell in self.column(col))

    @property
    def top(self) -> int:
        """Its first row, with the headers."""
        return min([self.rows[0], *self.header_rows])

    @property
    def bottom(self) -> int:
        """Its last row, with the first row of totals."""
        return self.total_row or self.rows[-1]

    @cached_property
    def header_rows(self) -> list[int]:
        """From the lowest up."""
        found: list[int] = []
        for row in range(self.rows[0] - 1, max(self.rows[0] - 12, 0), -1):
            beside = _beside(self.sheet, row, self.label_col)
            if holds_numbers(beside) or len(found) == 3 or (found and found[-1] - row > 2):
                break
            if found and self.label(row).text and any(cell.number and cell.number not in _YEARS for cell in beside[:3]):
                # A national figure with its unit or source.
                break
            if beside:
                found.append(row)
        return found

    @cached_property
    def headers(self) -> dict[int, Header]:
        found = headers_in(self.sheet, self.header_rows)
        return {col: header for col, header in found.items() if col != self.label_col and col not in self.beside}


def with_linked_labels(book: Book, sheet: Sheet) -> Sheet:
    """Labels are often links to another sheet, which some programs save without their text."""
    links = [c for c in sheet.cells.values() if c.formula and not c.value and is_plain_reference(c.formula)]
    texts = {(c.row, c.col): c for c in worked_out(book, links).values() if c.text}
    return replace(sheet, cells=sheet.cells | texts) if texts else sheet


def is_numeric(cell: Cell) -> bool:
    if not cell.text:
        return not cell.is_empty
    found = parse_annotated(cell.text)
    return found is not None and not _may_be_header(found)


def _may_be_header(found: Annotated) -> bool:
    """As "2011 (DHS)" and "97.5% (high)" are."""
    value = found.number.value or 0
    if found.number.percent:
        return found.is_in_doubt and value in (2.5, 50, 97.5)
    return bool(found.remark) and value in range(1970, 2050) and not any(map(str.isdigit, found.remark))


def seeming_number(cell: Cell) -> float | None:
    """For telling what a column holds. Of a text with two readings, such as 1,495, it is the larger."""
    if typed := parse_value(cell.text):
        return max(typed.readings.values()) / (100 if typed.percent else 1)
    return cell.number


def holds_numbers(cells: Iterable[Cell]) -> bool:
    """Whether a row is of values rather than headers, which may be years or percentiles."""
    cells = [cell for cell in cells if not (cell.text and says_no_value(cell.text))]
    numeric = list(map(is_numeric, cells))
    are_percentiles = {"2 5 %", "97 5 %"} <= {plain(cell.text) for cell in cells}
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
    known = sorted(named[label_col].values())
    labelled = [row for row in sheet.lines if key_of(sheet(row, label_col).text)]
    first = next(row for row in labelled if not _is_title_row(sheet, row, label_col, known))
    return _down_to_the_totals(sheet, label_col, _up_to_the_headers(sheet, label_col, first), known[-1])


def _beside(sheet: Sheet, row: int, label_col: int) -> list[Cell]:
    """A row's filled cells, without its label."""
    return [cell for col, cell in sheet.lines.get(row, {}).items() if col != label_col]


def _is_title_row(sheet: Sheet, row: int, label_col: int, known: Sequence[int]) -> bool:
    """A title may name a group too, but it is apart from the `known` rows of groups, and has no numbers."""
    if len(known) > 2 and _is_above_headers(sheet, row, known[len(known) // 2]):
        return True
    return len(known) > 2 and row < known[1] - 2 and not holds_numbers(_beside(sheet, row, label_col))


def _is_above_headers(sheet: Sheet, row: int, in_table: int) -> bool:
    """A national figure may name a group too, as “MSM on ART” does. It has a number or two, and headers follow."""
    between = (sheet.lines.get(each, {}).values() for each in range(row + 1, in_table))
    wordy = [line for line in between if len(line) > 4 and not holds_numbers(line)]
    is_headed = any("partners" in concepts("headers", cell.text) for line in wordy for cell in list(line)[1:])
    return is_headed and sum(map(is_numeric, sheet.lines[row].values())) <= 2


def _up_to_the_headers(sheet: Sheet, label_col: int, first: int) -> int:
    """Rows of numbers above the first known group are groups too, even past one empty row."""
    while True:
        above = _beside(sheet, first - 1, label_col)
        if holds_numbers(above):
            first -= 1
        elif not above and holds_numbers(_beside(sheet, first - 2, label_col)):
            first -= 2
        else:
            return first


def table_from(sheet: Sheet, label_col: int, first: int) -> GroupTable:
    """A table whose labels are not known. With none at all, it has the standard rows."""
    standard = range(first, first + len(STANDARD))
    labelled = sum(bool(sheet(row, label_col).text) for row in standard) * 2 > len(STANDARD)
    return _down_to_the_totals(sheet, label_col, first, first) if labelled else GroupTable(sheet, label_col, standard)


def table_below(table: GroupTable) -> GroupTable | None:
    """Another table of inputs on the same sheet."""
    end = table.bottom
    below = find_table(replace(table.sheet, cells={at: cell for at, cell in table.sheet.cells.items() if at[0] > end}))
    return below if below and len(below.rows) * 2 > len(STANDARD) and is_wide(below) else None


def _down_to_the_totals(sheet: Sheet, label_col: int, first: int, last: int) -> GroupTable:
    """`last` is the last row that is known to be a group."""
    rows: list[int] = []
    for row in (row for row in sheet.lines if row >= first):
        label = sheet(row, label_col).text
        beside = _beside(sheet, row, label_col)
        if is_total(label) or (not label and any(is_total(cell.text) for cell in beside)):
            if row > last:
                return GroupTable(sheet, label_col, rows, row)
        elif row > last and rows and row - rows[-1] > 3:
            break
        elif label or holds_numbers(beside):
            rows.append(row)
    return GroupTable(sheet, label_col, rows)


def is_wide(table: GroupTable) -> bool:
    """Without known headers, inputs are told from a table of results by their many columns."""
    lines = table.sheet.lines
    of_results = any(concepts("sheets", header.cell.text) & {"model", "median"} for header in table.headers.values())
    return not of_results and sum(sum(map(is_numeric, lines[row].values())) >= 5 for row in table.rows) >= 3
