"""Says where the value that a formula was saved with is not used, or may be old."""

import math

from ...findings import Findings
from ...phrases import phrase
from ..book import Book
from ..calculate import has_engine, second_opinion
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


def report_saved_value(book: Book, used: Cell, findings: Findings) -> bool:
    """`used` is a formula's cell with the value that we take for it. True if that is not the saved one."""
    saved = book.sheet(used.sheet)(used.row, used.col).number
    if saved is None or used.number is None:
        return False
    if not math.isclose(saved, used.number, abs_tol=1e-12):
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
