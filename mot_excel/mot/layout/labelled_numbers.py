"""Finds numbers that stand beside or under a label, with the headings and units around them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...spreadsheet.cells import Cell, Sheet, Transposed
from ...spreadsheet.entries.numbers import says_no_value
from .group_table import is_numeric
from .headers import header_terms
from .units import UNITS

_YEAR = r"(?<![\d.,])(?:19[89]|20[0-5])\d(?!\d)"
#: A unit and a source may come between a label and its number.
_MOST_BETWEEN = 2
_HIGHEST_HEADING = 25

IsLabel = Callable[[Cell], bool]


class Value(NamedTuple):
    cell: Cell
    #: What heads its column, such as a year. For a number under its label, what begins its row.
    heading: Cell | None = None

    @property
    def year(self) -> int | None:
        return year_in(self.heading) if self.heading else None


class Labelled(NamedTuple):
    label: Cell
    values: list[Value]
    unit: Cell | None = None
    #: The text that heads the list which the label is in.
    section: Cell | None = None


def labelled_numbers(sheet: Sheet, is_label: IsLabel) -> list[Labelled]:
    """A number beside a label goes before one under it."""
    beside = list(_along_rows(sheet, is_label, may_skip=True))
    taken = {each.label for each in beside} | {value.cell for each in beside for value in each.values}
    rest = replace(sheet, cells={at: cell for at, cell in sheet.cells.items() if cell not in taken})
    return beside + list(_along_rows(Transposed(rest), is_label, may_skip=False))


def year_in(cell: Cell) -> int | None:
    """The year that a cell is, or that its text names."""
    text = cell.text if cell.number is None else f"{cell.number:.10g}"
    found = re.search(_YEAR, text) if cell.number is None else re.fullmatch(_YEAR, text)
    return int(found[0]) if found else None


def is_date(cell: Cell) -> bool:
    return cell.format == "date" or (is_numeric(cell) and len(cell.text) <= 4 and year_in(cell) is not None)


def _along_rows(sheet: Sheet, is_label: IsLabel, may_skip: bool) -> Iterator[Labelled]:
    """`may_skip` if empty cells, a unit or a source may part a label from its numbers."""
    for row, line in sheet.lines.items():
        cols = list(line)
        for index, col in enumerate(cols):
            if _is_value(line[col]) or _is_unit(line[col]):
                continue
            after = cols[index + 1 : index + 2 + _MOST_BETWEEN]
            if not any(_is_value(line[each]) for each in after) or not is_label(line[col]):
                continue
            if found := _value_columns(sheet, row, after, is_label, None if may_skip else col + 1):
                yield _labelled(sheet, row, col, found)


def _labelled(sheet: Sheet, row: int, col: int, value_cols: Sequence[int]) -> Labelled:
    around = (sheet(row, value_cols[0] - 1), sheet(row, value_cols[-1] + 1))
    values = [Value(sheet(row, each), _heading(sheet, row, each)) for each in value_cols]
    values += _of_other_years(sheet, row, value_cols, values[0])
    return Labelled(sheet(row, col), values, next(filter(_is_unit, around), None), _section(sheet, row, col))


def _of_other_years(sheet: Sheet, row: int, cols: Sequence[int], first: Value) -> Iterator[Value]:
    """A source may part one year's number from the next. A later year counts even if it was left empty."""
    if first.heading is None or first.year is None:
        return
    headings = next(line for line in sheet.lines.values() if first.heading in line.values())
    for col, heading in headings.items():
        year = year_in(heading)
        if col <= cols[-1] or year is None or _heading(sheet, row, col) != heading:
            continue
        cell = sheet(row, col)
        if _is_value(cell) or (cell.is_empty and year > first.year):
            yield Value(cell, heading)


def _value_columns(sheet: Sheet, row: int, after: Sequence[int], is_label: IsLabel, start: int | None) -> list[int]:
    """The first run of numbers in the columns `after` a label, which must begin at `start` if that is given."""
    for col in after:
        cell = sheet(row, col)
        if _is_value(cell) and start in (col, None):
            stop = col
            while _is_value(sheet(row, stop)):
                stop += 1
            return list(range(col, stop))
        if is_label(cell) and not _is_unit(cell):
            break
    return []


def _is_value(cell: Cell) -> bool:
    """Text that begins as a number was meant as one, unless it is a source such as “2011 survey”."""
    if is_numeric(cell):
        return True
    is_number_first = re.match(r"[~≈<>]?\s*\d[\d\s.,]*(%|\(|[-–]\s*\d[\d\s.,%]*$)", cell.text) is not None
    return is_number_first and not re.match(_YEAR, cell.text)


def _is_unit(cell: Cell) -> bool:
    said = {term.concept for term in header_terms(cell.text[:40])}
    scales = {"share", *(name for name, unit in UNITS.items() if unit.scale > 1)}
    # “Adults (thousands)” is a label, and “% of adults” a unit.
    of_whom = {"people", "patients", "men", "acts"} | ({"adults"} if "share" in said else set())
    return bool(said & scales) and said <= {*scales, "per", *of_whom}


def _heading(sheet: Sheet, row: int, col: int) -> Cell | None:
    """The first text or year above a number, past one empty row at most."""
    for above in range(row - 1, max(row - _HIGHEST_HEADING, 0), -1):
        if above not in sheet.lines and above + 1 not in sheet.lines:
            break
        cell = sheet(above, col)
        if is_date(cell) or (cell.text and not _is_value(cell) and not says_no_value(cell.text)):
            return cell
    return None


def _section(sheet: Sheet, row: int, col: int) -> Cell | None:
    """A text with no number of its own: before the label in its row, or else above it with no empty row between."""
    before = [(row, left) for left in range(col - 1, 0, -1) if left in sheet.lines[row]]
    for above in range(row - 1, max(row - _HIGHEST_HEADING, 0), -1):
        if above not in sheet.lines:
            break
        before.append((above, col))
    for at_row, at_col in before:
        cell, beside = sheet(at_row, at_col), sheet(at_row, at_col + 1)
        if cell.text and not _is_value(cell) and not _is_value(beside):
            return cell
    return None
