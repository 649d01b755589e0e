"""Works out formulas whose saved value is missing or out of date, with formualizer."""

import math
import re
from collections.abc import Callable, Iterable

from .book import Book
from .cells import Cell, Content
from .references import Area, areas, is_plain_reference, without_names

Key = tuple[str, int, int]

# Array formulas, tables, other workbooks, and functions whose result we could not repeat or trace.
_BEYOND_US = re.compile(r"^\{|\[|\b(RAND\w*|NOW|TODAY|INDIRECT|OFFSET|CELL|INFO|WEBSERVICE)\(", re.IGNORECASE)


def precedents(book: Book, sheet: str, formula: str) -> tuple[str, list[Area]]:
    """A formula without defined names, and the areas that it reads."""
    formula = without_names(formula, book.defined_names(sheet))
    return formula, areas(formula, sheet, book.sheet_names)


def is_unsaved(cell: Cell) -> bool:
    # Libraries that cannot calculate save a formula with no value, or with 0.
    return cell.formula is not None and (cell.value is None or cell.number == 0)


def worked_out(book: Book, cells: Iterable[Cell]) -> dict[Key, Cell]:
    """The cells, with a value for each formula that was saved without one, where one can be had."""
    found = {cell.key: _followed(book, cell) for cell in cells}
    unsaved = [cell for cell in found.values() if is_unsaved(cell) and not is_plain_reference(cell.formula or "")]
    linked = [cell for cell in found.values() if is_unsaved(cell) and cell.value is None and cell not in unsaved]
    for key, value in evaluate(book, unsaved + linked, is_unsaved).items():
        found[key] = found[key]._replace(value=value)
    return found


def _followed(book: Book, cell: Cell) -> Cell:
    """A plain link shows what its target holds now, and an empty target stays empty."""
    if cell.formula and is_plain_reference(cell.formula):
        for area in areas(cell.formula, cell.sheet, book.sheet_names):
            target = book.sheet(area.sheet)(area.rows[0], area.cols[0])
            if target.formula is None:
                return cell._replace(value="" if target.is_empty else target.value, is_error=target.is_error)
            if is_unsaved(target):
                return cell._replace(value=None)
    return cell


def evaluate(book: Book, cells: Iterable[Cell], is_stale: Callable[[Cell], bool]) -> dict[Key, Content]:
    """The values of formula cells, without those that fail. Other formulas keep their saved value unless stale."""
    wanted = list(cells)
    if not wanted:
        return {}
    import formualizer

    engine = formualizer.Workbook()
    for name in book.sheet_names:
        engine.add_sheet(name)
    readers: dict[Key, list[Key]] = {}
    failed: list[Key] = []
    formulas: list[Key] = []
    targets = {cell.key for cell in wanted}
    seen, waiting = set(targets), list(wanted)
    while waiting:
        cell = waiting.pop()
        if cell.formula is None or not (cell.key in targets or is_stale(cell)):
            if cell.is_error:
                failed.append(cell.key)
            elif cell.value is not None:
                engine.set_value(*cell.key, cell.value)
            continue
        formula, read = precedents(book, cell.sheet, cell.formula)
        if _BEYOND_US.search(formula):
            failed.append(cell.key)
            continue
        engine.set_formula(*cell.key, f"={formula}")
        formulas.append(cell.key)
        for area in read:
            source = book.sheet(area.sheet).cells
            for other in (source[place] for place in area.among(source)):
                readers.setdefault(other.key, []).append(cell.key)
                if other.key not in seen:
                    seen.add(other.key)
                    waiting.append(other)

    try:
        results = dict(zip(formulas, engine.evaluate_cells(formulas), strict=True))
    except (RuntimeError, ValueError, formualizer.ExcelEvaluationError):
        return {}
    values = {key: value for key, result in results.items() if (value := _content(result)) is not None}
    # IFERROR would hide that we could not work out a precedent, so a failure spreads to every reader.
    failed += results.keys() - values.keys()
    while failed:
        for key in readers.pop(failed.pop(), ()):
            values.pop(key, None)
            failed.append(key)
    return {key: values[key] for key in targets if key in values}


def _content(result: object) -> Content:
    if isinstance(result, str | bool):
        return result
    return float(result) if isinstance(result, int | float) and math.isfinite(result) else None
