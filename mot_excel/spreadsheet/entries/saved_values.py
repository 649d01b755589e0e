"""Says where the value that a formula was saved with is not used, may be old, or is missing."""

import math
from collections.abc import Iterable

from ...findings import Findings, seen_from
from ...phrases import Text, figure, joined, listed, phrase, quoted
from ..book import Book
from ..calculate import has_engine, in_doubt, second_opinion
from ..cells import Cell
from ..references import is_plain_reference


def report_manual_calculation(book: Book, findings: Findings) -> None:
    if book.is_manual:
        findings.warning(
            None,
            "manual_calculation",
            phrase(
                "The workbook is set to manual calculation, so its formulas may show old numbers, and so may the"
                " copy's. Choose Automatic under Formulas, Calculation Options, save the workbook, and compute it"
                " again."
            ),
        )


def report_worked_out(book: Book, inputs: Iterable[Cell], findings: Findings) -> None:
    """One warning for all the inputs that have no saved value, and took more than plain arithmetic."""
    cells = in_doubt(book, inputs)
    if not cells:
        return
    message = phrase(
        "These inputs come from formulas that have no saved value and are more than plain arithmetic: {cells}. They"
        " were worked out here, and Excel may give other values. Open the workbook in a spreadsheet program, save it,"
        " and compute it again.",
        cells=listed((_with_value(cell, cells[0].sheet) for cell in cells), 20),
    )
    findings.warning(cells, "formula_worked_out", message)


def _with_value(cell: Cell, sheet: str) -> Text:
    value = quoted([str(cell.value)]) if cell.number is None else figure(cell.number, ",.10g")
    return joined([seen_from(sheet, cell), value], " = ")


def report_saved_value(book: Book, used: Cell, findings: Findings) -> bool:
    """`used` is a formula's cell with the value that we take for it. True if the copy is to save that instead."""
    as_saved = book.sheet(used.sheet)(used.row, used.col)
    saved = as_saved.number
    if saved is None or used.number is None:
        return False
    if not math.isclose(saved, used.number, abs_tol=1e-12):
        if in_doubt(book, [as_saved]):
            # `report_worked_out` names it, and the copy must not save it.
            return False
        findings.note(
            used,
            "formula_recalculated",
            phrase(
                "The formula ={formula} was saved as {saved:,.10g}, but gives {number:,.10g}, which is used.",
                formula=used.formula,
                saved=saved,
                number=used.number,
            ),
        )
        return True
    if (other := second_opinion(book, used)) is not None:
        findings.warning(
            used,
            "saved_value_in_doubt",
            phrase(
                "The formula ={formula} was saved as {saved:,.10g}, which is used, but seems to give {other:,.10g}."
                " Recalculate the workbook in a spreadsheet program, save it, and compute it again.",
                formula=used.formula,
                saved=saved,
                other=other,
            ),
        )
    if not (book.is_calculated or is_plain_reference(used.formula or "") or has_engine()):
        findings.warning(
            used.sheet,
            "saved_values_unchecked",
            phrase(
                "Some inputs on this sheet are formulas, and the file was not last saved by a spreadsheet program."
                " Their saved values are used, but may be old, and cannot be checked here. Open the workbook in a"
                " spreadsheet program, save it, and compute it again."
            ),
        )
    return False
