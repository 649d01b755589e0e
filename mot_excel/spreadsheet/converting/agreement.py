"""Finds the formulas that do not give the value that was saved with them. A misread one would mislead in silence."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from ..book import Book
from ..calculate import Calculated, calculate
from ..cells import Cell, Content
from ..precedents import Key, precedents, without_quoted
from ..references import Area, sheet_by_sheet

_EVER_CHANGING = re.compile(r"\b(RAND|RANDBETWEEN|NOW|TODAY)\(", re.IGNORECASE)
# In cells read, which keeps a sheet of look-ups from taking hours. A formula itself costs as much as many of them.
_MOST_WORK, _WORK_OF_A_FORMULA = 3_000_000, 50


class Disagreement(NamedTuple):
    #: They do not give their saved value, or cannot be worked out.
    unconfirmed: set[Key]
    #: Plain arithmetic is neither misread nor miscalculated. Where that disagrees, the workbook was not recalculated,
    #: and every saved value that disagrees is taken to be old.
    out_of_date: set[Key]


def disagreeing(book: Book, formulas: Mapping[Key, str]) -> Disagreement:
    to_check = list(_checkable(book, formulas))
    values: dict[Key, Content] = {}
    doubted: set[Key] = set()
    for batch in _batches(book, to_check):
        for found in _worked_out(book, batch):
            values |= found.values
            doubted |= found.doubted
    failed = [cell for cell in to_check if not _agrees(values.get(cell.key), cell.value)]
    out_of_date: set[Key] = set()
    if any(cell.key not in doubted and _is_old(cell, values.get(cell.key)) for cell in failed):
        out_of_date = {cell.key for cell in failed if cell.key in values}
    return Disagreement({cell.key for cell in failed} - out_of_date, out_of_date)


def _is_old(cell: Cell, ours: Content) -> bool:
    """By more than a program that saves fewer digits would explain."""
    if cell.number is None or not isinstance(ours, float):
        return False
    return not math.isclose(ours, cell.number, rel_tol=1e-6, abs_tol=1e-9)


def _checkable(book: Book, formulas: Mapping[Key, str]) -> Iterator[Cell]:
    for (name, row, col), formula in formulas.items():
        cell = book.sheet(name)(row, col)
        # We cannot work out an error, and it is no number that could mislead.
        if cell.value is None or cell.is_error or _EVER_CHANGING.search(without_quoted(formula)):
            continue
        # The engine has no references across sheets.
        spelled_out = sheet_by_sheet(formula, book.sheet_names)
        # Times 1, a date comes back as its number.
        yield cell._replace(formula=spelled_out if cell.number is None else f"({spelled_out})*1")


def _batches(book: Book, to_check: Sequence[Cell]) -> list[list[Cell]]:
    """No cell of a batch reads another. So each is worked out from saved values, and one failure does not spread."""
    read = {cell.key: precedents(book, cell.sheet, cell.formula or "")[1] for cell in to_check}
    places: dict[str, set[tuple[int, int]]] = defaultdict(set)
    for cell in to_check:
        places[cell.sheet].add((cell.row, cell.col))
    batches: dict[int, list[Cell]] = defaultdict(list)
    batch_of: dict[Key, int] = {}
    # For a cell that has no batch yet, the batches of the cells that read it.
    barred: dict[Key, set[int]] = defaultdict(set)
    for cell in _affordable(book, to_check, read):
        others = [(area.sheet, *place) for area in read[cell.key] for place in area.among(places[area.sheet])]
        taken = barred.pop(cell.key, set()) | {batch_of[key] for key in others if key in batch_of}
        number = next(n for n in count() if n not in taken)
        batch_of[cell.key] = number
        batches[number].append(cell)
        for key in others:
            if key not in batch_of:
                barred[key].add(number)
    return list(batches.values())


def _affordable(book: Book, to_check: Sequence[Cell], read: Mapping[Key, list[Area]]) -> Iterator[Cell]:
    """Those within the limit of work. Sheets that take least come first, so pasted data cannot crowd out a model."""
    work = {key: _work_of(book, areas) for key, areas in read.items()}
    by_sheet: dict[str, int] = defaultdict(int)
    for cell in to_check:
        by_sheet[cell.sheet] += work[cell.key]
    left = _MOST_WORK
    for cell in sorted(to_check, key=lambda cell: by_sheet[cell.sheet]):
        if work[cell.key] <= left:
            left -= work[cell.key]
            yield cell


def _work_of(book: Book, read: list[Area]) -> int:
    sizes = (min(len(area.rows) * len(area.cols), len(book.sheet(area.sheet).cells)) for area in read)
    return _WORK_OF_A_FORMULA + sum(sizes)


def _worked_out(book: Book, batch: Sequence[Cell], splits: int = 8) -> list[Calculated]:
    """One formula that the engine refuses spoils its whole batch, which is then tried in halves."""
    try:
        found = calculate(book, batch, lambda cell: False)
    except Exception:
        found = Calculated({}, set())
    if found.values or len(batch) == 1 or not splits:
        return [found]
    half = len(batch) // 2
    return _worked_out(book, batch[:half], splits - 1) + _worked_out(book, batch[half:], splits - 1)


def _agrees(ours: Content, saved: Content) -> bool:
    if isinstance(ours, float | int) and isinstance(saved, float | int):
        return math.isclose(ours, saved, rel_tol=1e-9, abs_tol=1e-14)
    return ours == saved
