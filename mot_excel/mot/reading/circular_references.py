"""Calculated cells that the workbook's inputs are derived from. Our formula there would make a circular reference,
or change an input, so they are kept as they are.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...findings import Findings
from ...phrases import Phrase, listed, phrase
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell
from ...spreadsheet.precedents import Key, Precedents
from ..layout.fields import COLUMNS, NATIONAL, field_of
from ..layout.formulas import Calculated, Formulas
from ..layout.record import Record
from .main_sheet import MainSheet
from .our_values import Values

#: What a team may know, and work back from. A number here is spared even if a formula only may read it.
_OFTEN_TYPED = ("size", "living_with_hiv", "art_coverage", "population")


def fill_or_keep(
    book: Book, main: MainSheet, formulas: Formulas, values: Values, record: Record
) -> tuple[list[Calculated], list[Calculated]]:
    """The calculated cells that are ours to fill, and those that are kept as they are."""
    kept: dict[Key, Calculated] = {}
    while True:
        free = [item for item in formulas.all if item.cell.key not in kept and not _is_input(main, item, record)]
        kept |= {item.cell.key: item for item in _to_keep(book, main, free, values, record)}
        # Formulas that go round a kept cell read other cells, and so have to be tried again.
        bypassed = {key for key, item in kept.items() if not (item.cell.formula or _agrees(main, item, values))}
        if bypassed == set(formulas.bypassed):
            return [item for item in free if item.cell.key not in kept], list(kept.values())
        formulas = replace(formulas, bypassed=bypassed)


def _to_keep(
    book: Book, main: MainSheet, free: Sequence[Calculated], values: Values, record: Record
) -> list[Calculated]:
    """Puts our formulas in one by one, and keeps each cell where that would do harm."""
    written = [item for item in free if item.cell.formula is None or record.wrote(item.field, item.cell)]
    graph, at_risk = _with_safe_formulas(book, main, written)
    behind_inputs = _behind_inputs(book, main, written)
    kept = []
    # Typed cells come last, so that a circular reference is broken at the cell that has a number.
    for item in sorted(written, key=lambda item: (item.cell.formula is None, not item.cell.is_empty)):
        cell = item.cell
        graph.put(cell, item.formula)
        changes_input = cell.formula is None and cell.key in behind_inputs and not _agrees(main, item, values)
        if changes_input or (cell.key in at_risk and _reads_itself(graph, item)):
            graph.put(cell, None)
            kept.append(item)
    return kept


def _with_safe_formulas(book: Book, main: MainSheet, written: Sequence[Calculated]) -> tuple[Precedents, set[Key]]:
    """The workbook with those of our formulas that cannot be circular, and the cells in which one may be."""
    graph = Precedents(book)
    for item in written:
        graph.put(item.cell, item.formula)
    # Our formulas are not circular among themselves, so such a reference must pass through one of the team's.
    ours = {item.cell.key for item in written}
    theirs = [cell for cell in main.layout.sheet.cells.values() if cell.formula and cell.key not in ours]
    if not theirs:
        return graph, set()
    read_by_ours = graph.behind(item.cell for item in written)
    at_risk = graph.behind((cell for cell in theirs if cell.key in read_by_ours), widely=True)
    for item in written:
        if item.cell.key in at_risk:
            graph.put(item.cell, None)
    return graph, at_risk


def _behind_inputs(book: Book, main: MainSheet, written: Sequence[Calculated]) -> set[Key]:
    """The cells that the formulas in the input cells read."""
    layout, graph = main.layout, Precedents(book)
    for item in written:
        graph.put(item.cell, item.cell.formula)
    columns = [key for key, field in COLUMNS.items() if field.role != "calculated"]
    cells = [cell for key in columns for cell in layout.column(key, main.rows.values())]
    cells += [entry.cell for key, entry in main.national.items() if NATIONAL[key].role != "calculated"]
    return graph.behind(cell for cell in cells if cell.formula)


def _reads_itself(graph: Precedents, item: Calculated) -> bool:
    return item.cell.key in graph.behind([item.cell], widely=_is_typed(item.cell) and item.field in _OFTEN_TYPED)


def _is_typed(cell: Cell) -> bool:
    return not (cell.formula or cell.is_empty)


def _is_input(main: MainSheet, item: Calculated, record: Record) -> bool:
    """Whether a probability's cell is the workbook's own, even if nothing uses it."""
    cell = item.cell
    if not field_of(item.field).can_be_typed_over or record.wrote(item.field, cell):
        return False
    if item.field == "male_to_male" or item.field in (main.typed[item.group] if item.group else main.national):
        return True
    if cell.is_empty or cell.key in main.entries.book.lost_formulas:
        return False
    has_failed = cell.formula is not None and (cell.is_error or cell.value == 0)
    return cell.value not in (None, "") and not has_failed


def _agrees(main: MainSheet, item: Calculated, values: Values) -> bool:
    """Whether a formula that reads the cell as it is would get our value."""
    number = 0 if item.cell.is_empty else item.cell.number
    ours = values[item.field, item.group]
    return number is not None and math.isclose(number * main.entries.conversion(item.cell).factor, ours)


def report_kept(kept: Sequence[Calculated], findings: Findings) -> None:
    """The audit says where one of them differs from our value."""
    cells = [item.cell for item in kept]
    if typed := list(filter(_is_typed, cells)):
        message = phrase(
            "The workbook's formulas derive inputs from what is typed in {cells}, so the copy keeps that, and has"
            " no formula of ours there.",
            cells=_refs(typed),
        )
        findings.note(typed, "typed_result_kept", message)
    if empty := [cell for cell in cells if cell.is_empty]:
        message = phrase(
            "The workbook's formulas derive inputs from {cells}, where nothing is typed. That counts as 0, and"
            " stays empty in the copy. Type the number there, or in the place of those formulas.",
            cells=_refs(empty),
        )
        findings.warning(empty, "inputs_from_empty_cell", message)
    if circular := [cell for cell in cells if cell.formula]:
        message = phrase(
            "Our formula in {cells} is in a circle with the workbook's own, so the copy has a number in its"
            " place. Check that number, since inputs are derived from it.",
            cells=_refs(circular),
        )
        findings.warning(circular, "circular_reference", message)


def _refs(cells: Sequence[Cell]) -> Phrase:
    return listed(cell.ref for cell in cells)
