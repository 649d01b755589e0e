"""Keeps a decoded formula only if it gives the value that was saved with it. A misread one would mislead in silence."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, product

from .. import cells
from ..book import Book
from ..calculate import evaluate, has_engine
from ..cells import Content
from ..precedents import Key, precedents
from ..references import Area
from .workbook import ArrayFormula, Cell, Sheet, Workbook

_EVER_CHANGING = re.compile(r"\b(RAND|RANDBETWEEN|NOW|TODAY)\(", re.IGNORECASE)
# In cells read, which keeps a sheet of look-ups from taking hours. A formula itself costs as much as many of them.
_MOST_WORK, _WORK_OF_A_FORMULA = 3_000_000, 50


def keep_verified(workbook: Workbook) -> list[Key]:
    """Removes the other formulas, and gives their cells.

    With no engine all are kept. Removing all would turn derived inputs into typed ones, and so change the results.
    """
    written = _formula_cells(workbook)
    if all(cell.value in (None, "") for cell in written.values()):
        # A library that cannot calculate wrote the file, so there is nothing to compare with, or to keep instead.
        for cell in written.values():
            cell.value = None
    has_formulas = bool(written) or any(sheet.arrays for sheet in workbook.sheets)
    if not has_formulas or not has_engine() or not workbook.calculation.is_ordinary:
        return []
    formulas = _formula_texts(workbook, written)
    failed = _disagreeing(_Described(workbook), formulas)
    for sheet in workbook.sheets:
        failed |= _remove_failed_arrays(sheet, failed)
    for key in failed & written.keys():
        written[key].formula = None
    return [key for key in formulas if key in failed]


def _formula_cells(workbook: Workbook) -> dict[Key, Cell]:
    return {(sheet.name, cell.row, cell.col): cell for sheet in workbook.sheets for cell in sheet.cells if cell.formula}


def _formula_texts(workbook: Workbook, written: Mapping[Key, Cell]) -> dict[Key, str]:
    """With one for each cell of an array formula."""
    formulas = {key: cell.formula or "" for key, cell in written.items()}
    for sheet in workbook.sheets:
        for array in sheet.arrays:
            formulas.update(_members(sheet.name, array))
    return formulas


def _disagreeing(book: Book, formulas: Mapping[Key, str]) -> set[Key]:
    """The formulas that do not give their saved value, or cannot be worked out."""
    to_check = list(_checkable(book, formulas))
    values: dict[Key, Content] = {}
    for batch in _batches(book, to_check):
        values |= _worked_out(book, batch)
    return {cell.key for cell in to_check if not _agrees(values.get(cell.key), cell.value)}


def _checkable(book: Book, formulas: Mapping[Key, str]) -> Iterator[cells.Cell]:
    for (name, row, col), formula in formulas.items():
        cell = book.sheet(name)(row, col)
        # We cannot work out an error, and it is no number that could mislead.
        if cell.value is None or cell.is_error or _EVER_CHANGING.search(formula):
            continue
        # Times 1, a date comes back as its number.
        yield cell._replace(formula=formula if cell.number is None else f"({formula})*1")


def _remove_failed_arrays(sheet: Sheet, failed: set[Key]) -> set[Key]:
    """An array formula goes whole if any of its cells failed. Gives all the cells of those that went."""
    kept = []
    removed: set[Key] = set()
    for array in sheet.arrays:
        members = {key for key, _formula in _members(sheet.name, array)}
        if failed.isdisjoint(members):
            kept.append(array)
        else:
            removed |= members
    sheet.arrays = kept
    return removed


def _members(sheet: str, array: ArrayFormula) -> Iterator[tuple[Key, str]]:
    rows, cols = array.block
    for row, col in product(rows, cols):
        member = f"INDEX({array.formula},{row - rows[0] + 1},{col - cols[0] + 1})"
        yield (sheet, row, col), member if len(rows) * len(cols) > 1 else array.formula


def _batches(book: Book, to_check: Sequence[cells.Cell]) -> list[list[cells.Cell]]:
    """No cell of a batch reads another. So each is worked out from saved values, and one failure does not spread."""
    read = {cell.key: precedents(book, cell.sheet, cell.formula or "")[1] for cell in to_check}
    places: dict[str, set[tuple[int, int]]] = defaultdict(set)
    for cell in to_check:
        places[cell.sheet].add((cell.row, cell.col))
    batches: dict[int, list[cells.Cell]] = defaultdict(list)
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


def _affordable(book: Book, to_check: Sequence[cells.Cell], read: Mapping[Key, list[Area]]) -> Iterator[cells.Cell]:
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


def _worked_out(book: Book, batch: Sequence[cells.Cell], splits: int = 8) -> dict[Key, Content]:
    """One formula that the engine refuses spoils its whole batch, which is then tried in halves."""
    try:
        values = evaluate(book, batch, lambda cell: False)
    except Exception:
        values = {}
    if values or len(batch) == 1 or not splits:
        return values
    half = len(batch) // 2
    return _worked_out(book, batch[:half], splits - 1) | _worked_out(book, batch[half:], splits - 1)


def _agrees(ours: Content, saved: Content) -> bool:
    if isinstance(ours, float | int) and isinstance(saved, float | int):
        return math.isclose(ours, saved, rel_tol=1e-9, abs_tol=1e-14)
    return ours == saved


class _Described(Book):
    """The saved values, with no formula."""

    def __init__(self, workbook: Workbook) -> None:
        super().__init__(b"")
        self._described = {sheet.name: sheet for sheet in workbook.sheets}
        self.hidden = dict.fromkeys(self._described, False)
        self._names = {
            sheet: {n.name.casefold(): n.formula for scope in (None, sheet) for n in workbook.names if n.sheet == scope}
            for sheet in self._described
        }

    def defined_names(self, sheet: str) -> Mapping[str, str]:
        return self._names[sheet]

    def _read(self, name: str, most_rows: int | None) -> cells.Sheet:
        found = {
            (cell.row, cell.col): cells.Cell(name, cell.row, cell.col, cell.value, is_error=cell.is_error)
            for cell in self._described[name].cells
            if cell.value is not None
        }
        return cells.Sheet(name, cells=found)
