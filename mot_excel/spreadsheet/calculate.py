"""Works out formulas whose saved value is missing or out of date, with formualizer."""

import math
import re
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import NamedTuple

from .arithmetic import is_link, is_plain_arithmetic, is_residue
from .book import Book
from .cells import Cell, Content
from .precedents import Key as Key
from .precedents import precedents, within_reach, without_quoted
from .references import areas, intersected, is_arithmetic, is_plain_reference

# Array formulas, tables, other workbooks, and functions whose result we could not repeat or trace.
_BEYOND_US = re.compile(r"^\{|\[|\b(RAND\w*|NOW|TODAY|INDIRECT|OFFSET|CELL|INFO|WEBSERVICE)\(", re.IGNORECASE)


class Calculated(NamedTuple):
    #: Without the formulas that failed.
    values: dict[Key, Content]
    #: Those that took more than plain arithmetic, at any remove, so that a spreadsheet program may give another value.
    doubted: set[Key]


def has_engine() -> bool:
    """formualizer is not built for every platform, and not for a browser."""
    try:
        import_module("formualizer")
    except ImportError:
        return False
    return True


def is_unsaved(book: Book, cell: Cell) -> bool:
    return cell.formula is not None and (
        cell.value is None or (cell.number == 0 and not book.saved_zeros_are_real(cell.sheet))
    )


def worked_out(book: Book, cells: Iterable[Cell]) -> dict[Key, Cell]:
    """The cells, with a value for each formula that was saved without one, or None where none can be had."""
    found = {cell.key: _followed(book, cell) for cell in cells}
    unsaved = [cell for cell in found.values() if cell.formula and cell.value is None]
    for key, value in evaluate(book, unsaved, lambda cell: is_unsaved(book, cell)).items():
        found[key] = found[key]._replace(value=value)
    return found


def in_doubt(book: Book, cells: Iterable[Cell]) -> list[Cell]:
    """Those for which `worked_out` needs more than plain arithmetic, each with the value that it gives."""

    def is_stale(cell: Cell) -> bool:
        return is_unsaved(book, cell)

    unsaved = [cell for cell in cells if cell.formula and _followed(book, cell).value is None]
    together = calculate(book, unsaved, is_stale)
    found = []
    for cell in unsaved:
        # One formula can make the engine fail for all.
        values, doubted = together if cell.key in together.values else calculate(book, [cell], is_stale)
        if cell.key in doubted:
            found.append(cell._replace(value=values[cell.key]))
    return found


def _followed(book: Book, cell: Cell) -> Cell:
    """A plain link shows what its target holds now, and an empty target stays empty."""
    if cell.formula and is_plain_reference(cell.formula):
        for area in areas(cell.formula, cell.sheet, book.sheet_names):
            target = book.sheet(area.sheet)(area.rows[0], area.cols[0])
            if target.formula is None:
                return cell._replace(value="" if target.is_empty else target.value, is_error=target.is_error)
            if is_unsaved(book, target):
                return cell._replace(value=None)
    return cell._replace(value=None) if is_unsaved(book, cell) else cell


def brought_up_to_date(book: Book, cell: Cell) -> Cell:
    """Where a spreadsheet program has yet to recalculate, plain arithmetic is given the result that it will show."""

    def is_plain(other: Cell) -> bool:
        # To overrule a saved value, it must be plain and on single cells.
        formula = precedents(book, other.sheet, other.formula or "")[0]
        return is_plain_arithmetic(formula) and is_arithmetic(formula)

    if (book.is_calculated and not book.is_manual) or cell.number is None or not (cell.formula and is_plain(cell)):
        return cell
    values, doubted = calculate(book, [cell], lambda other: is_plain(other) or is_unsaved(book, other))
    value = None if doubted else values.get(cell.key)
    is_old = isinstance(value, float) and not math.isclose(value, cell.number, rel_tol=1e-6, abs_tol=1e-12)
    return cell._replace(value=value) if is_old else cell


def second_opinion(book: Book, cell: Cell) -> float | None:
    """Another result for a formula whose saved value is used, though a spreadsheet program may not have given it."""

    def is_in_doubt(other: Cell) -> bool:
        if book.is_manual or other.value is None:
            return True
        if book.is_calculated:
            return False
        return other.number == 0 or is_arithmetic(precedents(book, other.sheet, other.formula or "")[0])

    if cell.formula is None or cell.number is None or not is_in_doubt(cell):
        return None
    value = evaluate(book, [cell], is_in_doubt).get(cell.key)
    return value if isinstance(value, float) and not math.isclose(value, cell.number, abs_tol=1e-12) else None


def evaluate(book: Book, cells: Iterable[Cell], is_stale: Callable[[Cell], bool]) -> dict[Key, Content]:
    """The values of formula cells, without those that fail. Other formulas keep their saved value unless stale."""
    return calculate(book, cells, is_stale).values


def calculate(book: Book, cells: Iterable[Cell], is_stale: Callable[[Cell], bool]) -> Calculated:
    """As `evaluate`, and says which values are in doubt."""
    wanted = list(cells)
    if not wanted or not has_engine():
        return Calculated({}, set())
    targets = {cell.key for cell in wanted}
    calculation = _Calculation(book)
    calculation.load(wanted, lambda cell: cell.key in targets or is_stale(cell))
    values = calculation.values()
    found = {key: values[key] for key in targets if key in values}
    return Calculated(found, calculation.doubted(values) & found.keys())


class _Formula(NamedTuple):
    #: As `precedents` gives it.
    text: str
    #: The cells that it reads, and those of them that it names one by one.
    read: list[Key]
    operands: list[Key]


class _Calculation:
    """The engine, given only some cells of a workbook and their precedents."""

    def __init__(self, book: Book) -> None:
        import formualizer

        self._book = book
        settings = formualizer.EvaluationConfig()
        settings.date_system = "1904"
        # Its own defaults are left alone where they serve.
        config = formualizer.WorkbookConfig(eval_config=settings) if book.dates_from_1904 else None
        self._engine = formualizer.Workbook(config=config)
        for name in book.sheet_names:
            self._engine.add_sheet(name)
        self._formulas: dict[Key, _Formula] = {}
        self._constants: dict[Key, Content] = {}
        self._dependents: dict[Key, list[Key]] = {}
        self._unusable: list[Key] = []

    def load(self, cells: list[Cell], needs_calculating: Callable[[Cell], bool]) -> None:
        seen = {cell.key for cell in cells}
        waiting = list(cells)
        while waiting:
            cell = waiting.pop()
            if cell.formula is None or not needs_calculating(cell):
                self._load_value(cell)
                continue
            for precedent in self._load_formula(cell, cell.formula):
                self._dependents.setdefault(precedent.key, []).append(cell.key)
                if precedent.key not in seen:
                    seen.add(precedent.key)
                    waiting.append(precedent)

    def _load_value(self, cell: Cell) -> None:
        if cell.is_error:
            self._unusable.append(cell.key)
        elif cell.value is not None:
            self._engine.set_value(*cell.key, cell.value)
            self._constants[cell.key] = cell.value

    def _load_formula(self, cell: Cell, written: str) -> list[Cell]:
        """Gives the cells that it reads."""
        formula, read = precedents(self._book, cell.sheet, written)
        if _BEYOND_US.search(without_quoted(formula)):
            self._unusable.append(cell.key)
            return []
        self._engine.set_formula(*cell.key, f"={intersected(formula, cell.row, cell.col)}")
        found: list[Cell] = []
        for area in read + within_reach(self._book, cell.sheet, formula):
            source = self._book.sheet(area.sheet).cells
            found += [source[place] for place in area.among(source)]
        operands = [(area.sheet, area.rows[0], area.cols[0]) for area in read if len(area.rows) == len(area.cols) == 1]
        self._formulas[cell.key] = _Formula(formula, [each.key for each in found], operands)
        return found

    def values(self) -> dict[Key, Content]:
        values = self._results()
        if residues := self._residues(values):
            for key in residues:
                self._engine.set_formula(*key, "=0")
            values = self._results()
        # IFERROR would hide that we could not work out a precedent, so a failure spreads to every dependent.
        failed = self._with_dependents([*self._unusable, *(self._formulas.keys() - values.keys())])
        return {key: value for key, value in values.items() if key not in failed}

    def doubted(self, values: dict[Key, Content]) -> set[Key]:
        held = self._constants | values
        return self._with_dependents(key for key, formula in self._formulas.items() if not _is_sure(formula, held))

    def _results(self) -> dict[Key, Content]:
        from formualizer import ExcelEvaluationError

        try:
            results = dict(zip(self._formulas, self._engine.evaluate_cells(list(self._formulas)), strict=True))
        except (RuntimeError, ValueError, ExcelEvaluationError):
            return {}
        return {key: value for key, result in results.items() if (value := _content(result)) is not None}

    def _residues(self, values: dict[Key, Content]) -> list[Key]:
        held = self._constants | values
        found = []
        for key, value in values.items():
            formula = self._formulas[key]
            numbers = (number for each in formula.read if isinstance(number := held.get(each), float))
            if isinstance(value, float) and is_residue(formula.text, value, numbers):
                found.append(key)
        return found

    def _with_dependents(self, keys: Iterable[Key]) -> set[Key]:
        found = set(keys)
        waiting = list(found)
        while waiting:
            new = set(self._dependents.get(waiting.pop(), ())) - found
            found |= new
            waiting += new
        return found


def _is_sure(formula: _Formula, held: dict[Key, Content]) -> bool:
    """Programs differ on TRUE in a sum, and text is a number or not by the computer's language. A range skips text."""
    if is_link(formula.text):
        return True
    has_text = any(isinstance(held.get(key), str) for key in formula.operands)
    has_truth = any(isinstance(held.get(key), bool) for key in formula.read)
    return is_plain_arithmetic(formula.text) and not has_text and not has_truth


def _content(result: object) -> Content:
    if isinstance(result, str | bool):
        return result
    return float(result) if isinstance(result, int | float) and math.isfinite(result) else None
