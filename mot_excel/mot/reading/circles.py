"""Calculated cells that the workbook's inputs are derived from, and that therefore get no formula of ours."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...findings import Findings
from ...language import _
from ...phrases import listed
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell
from ...spreadsheet.precedents import Key, Precedents
from ..layout.fields import COLUMNS, NATIONAL
from ..layout.formulas import OVERRIDABLE, Calculated, Formulas
from ..layout.record import Record
from .audit import Values
from .main_sheet import MainSheet

#: What a team may know, and work back from. A number here is spared even if a formula only may read it.
_OFTEN_TYPED = ("size", "living_with_hiv", "art_coverage", "population")


def without_circles(
    book: Book, main: MainSheet, formulas: Formulas, values: Values, record: Record
) -> tuple[list[Calculated], list[Calculated]]:
    """The calculated cells that are ours to fill, and those that are held as they are."""
    inputs = [cell for cell in _input_cells(main) if cell.formula]
    held: dict[Key, Calculated] = {}
    while True:
        free = [item for item in formulas.all() if item.cell.key not in held]
        free = [item for item in free if record.wrote(item.field, item.cell) or not _is_input(main, item)]
        found = _to_hold(book, main, free, inputs, values, record)
        held |= {item.cell.key: item for item in found}
        # Formulas that go round a held cell read other cells, and so have to be tried again.
        bypassed = {key for key, item in held.items() if not (item.cell.formula or _agrees(main, item, values))}
        if bypassed == set(formulas.bypassed):
            return [item for item in free if item.cell.key not in held], list(held.values())
        formulas = replace(formulas, bypassed=bypassed)


def _to_hold(
    book: Book, main: MainSheet, free: Sequence[Calculated], inputs: Sequence[Cell], values: Values, record: Record
) -> list[Calculated]:
    graph = Precedents(book)
    written = [item for item in free if item.cell.formula is None or record.wrote(item.field, item.cell)]
    for item in written:
        graph.put(item.cell, item.formula)
    # Our formulas make no circle among themselves, so one can only pass through a formula of the team's.
    keys = {item.cell.key for item in written}
    theirs = [cell for cell in main.layout.sheet.cells.values() if cell.formula and cell.key not in keys]
    used = graph.behind(item.cell for item in written) if theirs else set()
    at_risk = graph.behind((cell for cell in theirs if cell.key in used), widely=True)
    suspects = [item for item in written if item.cell.key in at_risk]
    for item in suspects:
        graph.put(item.cell, None)

    held, feeding = [], Precedents(book)
    for item in written:
        feeding.put(item.cell, item.cell.formula)
    sources = feeding.behind(inputs)
    # Typed cells come last, so that a circle is left open at the cell that has a number.
    for item in sorted(written, key=lambda item: (item.cell.formula is None, not item.cell.is_empty)):
        cell, is_typed = item.cell, not (item.cell.formula or item.cell.is_empty)
        graph.put(cell, item.formula)
        changes_input = cell.formula is None and cell.key in sources and not _agrees(main, item, values)
        if changes_input or (
            cell.key in at_risk and cell.key in graph.behind([cell], widely=is_typed and item.field in _OFTEN_TYPED)
        ):
            graph.put(cell, None)
            held.append(item)
    return held


def _input_cells(main: MainSheet) -> list[Cell]:
    layout = main.layout
    columns = [key for key, field in COLUMNS.items() if field.role != "calculated"]
    cells = [layout.cell(key, row) for key in columns for row in main.rows.values()]
    cells += [layout.singles.get(key) for key in main.national if NATIONAL[key].role != "calculated"]
    return [cell for cell in cells if cell]


def _is_input(main: MainSheet, item: Calculated) -> bool:
    if item.field not in OVERRIDABLE:
        return False
    typed = main.typed[item.group] if item.group else main.national
    unused_but_saved = item.cell.value not in (None, "") and not (
        item.cell.formula and (item.cell.is_error or item.cell.value == 0)
    )
    is_theirs = not item.cell.is_empty and item.cell.key not in main.entries.book.lost_formulas
    return item.field in typed or item.field == "male_to_male" or (unused_but_saved and is_theirs)


def _agrees(main: MainSheet, item: Calculated, values: Values) -> bool:
    """Whether a formula that reads the cell as it is would get our value."""
    number = 0 if item.cell.is_empty else item.cell.number
    ours = values[item.field, item.group]
    return number is not None and math.isclose(number * main.entries.conversion(item.cell).factor, ours)


def report_held(held: Sequence[Calculated], findings: Findings) -> None:
    """The audit says where one of them differs from our value."""
    if typed := [item.cell for item in held if not (item.cell.formula or item.cell.is_empty)]:
        findings.note(
            typed[0],
            _(
                "The workbook's formulas derive inputs from what is typed in {cells}, so the copy keeps that, and has"
                " no formula of ours there.",
                cells=listed(cell.ref for cell in typed),
            ),
        )
    if empty := [item.cell for item in held if item.cell.is_empty]:
        findings.warning(
            empty[0],
            _(
                "The workbook's formulas derive inputs from {cells}, where nothing is typed. That counts as 0, and"
                " stays empty in the copy. Type the number there, or in the place of those formulas.",
                cells=listed(cell.ref for cell in empty),
            ),
        )
    if circular := [item.cell for item in held if item.cell.formula]:
        findings.warning(
            circular[0],
            _(
                "Our formula in {cells} is in a circle with the workbook's own, so the copy has a number in its"
                " place. Check that number, since inputs are derived from it.",
                cells=listed(cell.ref for cell in circular),
            ),
        )
