"""Warns of inputs that are hidden or struck through, as if to drop them, and that count all the same."""

from collections.abc import Sequence

from ....findings import Findings
from ....phrases import Phrase, listed, phrase, quoted
from ....spreadsheet.cells import Cell, column_name
from ...model.groups import Group
from ...model.incidence import Model
from ..main_sheet import MainSheet
from ..what_if import Which, effect, retyped


def report_out_of_sight(main: MainSheet, model: Model, findings: Findings) -> None:
    sheet, table = main.layout.sheet, main.layout.table
    counted = {main.rows[group.key]: group for group in model.inputs.groups if group.size}
    hidden = [group for row, group in counted.items() if row in sheet.hidden_rows]
    problem = phrase("Hidden or filtered rows are still counted: {names} ({cells}).")
    _report_rows(main, model, hidden, "hidden_rows_counted", problem, findings)
    struck = [group for row, group in counted.items() if (row, table.label_col) in sheet.struck]
    problem = phrase("Rows that are struck through are still counted: {names} ({cells}).")
    _report_rows(main, model, struck, "struck_rows_counted", problem, findings)

    others = [group for group in counted.values() if group not in (*hidden, *struck)]
    cells = [entry.cell for group in others for entry in main.typed[group.key].values() if entry.value]
    _report_struck_cells([cell for cell in cells if (cell.row, cell.col) in sheet.struck], findings)
    _report_hidden_columns(main, [cell for cell in cells if sheet.is_column_hidden(cell.col)], findings)


def _report_rows(
    main: MainSheet, model: Model, groups: Sequence[Group], code: str, problem: Phrase, findings: Findings
) -> None:
    if not groups:
        return
    cells = [main.layout.table.label(main.rows[group.key]) for group in groups]
    problem = problem.with_values(
        names=quoted(group.label for group in groups), cells=listed(cell.ref for cell in cells)
    )
    remedy = phrase("To leave a group out, type 0 as its size. To keep it, show its row as the others are.")
    parts = main.layout.edition.size_parts
    emptied: dict[Which, float] = {(group.key, part.number): 0 for group in groups for part in parts}
    findings.warning(cells, code, problem, remedy, effect=effect(model, retyped(main, model, emptied)))


def _report_struck_cells(cells: Sequence[Cell], findings: Findings) -> None:
    if cells:
        message = phrase(
            "Numbers that are struck through are still used: {cells}. Type the right ones, or remove the line.",
            cells=listed(cell.ref for cell in cells),
        )
        findings.warning(cells, "struck_inputs_used", message)


def _report_hidden_columns(main: MainSheet, cells: Sequence[Cell], findings: Findings) -> None:
    # A formula that is out of sight is someone's working, and no forgotten number.
    first = {cell.col: cell for cell in reversed(cells) if not cell.formula}
    if first:
        message = phrase(
            "Hidden columns are still used: {names} ({columns}). Show them and check their numbers.",
            names=quoted(main.layout.header_of(first[col]) or first[col].ref for col in sorted(first)),
            columns=listed(map(column_name, sorted(first))),
        )
        findings.warning([cell for cell in cells if not cell.formula], "hidden_columns_used", message)
