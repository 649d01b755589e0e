"""Multiplies a workbook's probabilities by a factor, and says in each cell's comment what it held."""

import math
from dataclasses import replace

from ...findings import Findings
from ...language import _
from ...phrases import listed, phrase
from ...spreadsheet.calculate import calculate, in_doubt, is_unsaved
from ...spreadsheet.cells import Cell
from ...spreadsheet.editing.editor import Editor
from ...spreadsheet.editing.file_type import report_file_type
from ...spreadsheet.precedents import readers_of
from ...spreadsheet.reading.xlsx import XlsxBook
from ..layout.calibration import Calibration, Scaled
from ..layout.fields import NATIONAL
from ..model.groups import Ends
from ..reading.calibration import as_shown, is_held, shown_factor, signature
from ..reading.probability_cells import Probabilities, Probability, defaults_without_cell
from ..reading.workbook import Reading
from .copy import finished, record_of
from .main_sheet import fill_main_sheet

#: So many rows or columns on, a label belongs to nothing else.
_APART = 3
_RANGES_OF = {"per_act_range": "male_to_female", "male_to_male_range": "male_to_male", "needle_range": "needle"}


def prepared(reading: Reading, findings: Findings) -> bytes:
    """A copy to calibrate. Its main sheet is filled, since results that were saved earlier would pass for faults."""
    target, book = reading.target, reading.target.book
    assert isinstance(book, XlsxBook)
    editor = Editor(book)
    report_file_type(book, findings)
    formulas = fill_main_sheet(target.main, target.record, editor, findings)
    _add_defaults(reading, editor)
    return finished(reading, record_of(reading, formulas, target.record.pages), editor, findings)


def _add_defaults(reading: Reading, editor: Editor) -> None:
    """To the right of all that is on the sheet, where no label can pass for a group's. Each is under its label."""
    main = reading.origin.main
    sheet, row = main.layout.sheet, main.layout.table.rows[0]
    cells = [*sheet.filled(), *(item.cell for item in reading.target.main.calculated)]
    col = max(cell.col for cell in cells) + _APART
    for field in defaults_without_cell(main, reading.study.model):
        editor.set_value(sheet(row, col), str(field.name))
        editor.set_value(sheet(row + 1, col), field.default)
        row += _APART


def write_calibrated(reading: Reading, probabilities: Probabilities, step: float, findings: Findings) -> bytes:
    """`step` comes on top of an earlier calibration. What was typed since that takes the whole factor."""
    book, record = reading.target.book, reading.target.record
    assert isinstance(book, XlsxBook)
    editor, earlier = Editor(book), record.calibration
    factor = float(f"{earlier.factor * step:.7g}")
    first_held = {(each.field, each.group): each.was for each in earlier.scaled if is_held(reading.origin.main, each)}
    scaled = []
    multipliers = {(each.field, each.group): step for each in probabilities.following}
    for each in probabilities.to_multiply:
        which = each.field, each.group
        multipliers[which] = step if which in first_held else factor
        now = _multiply(book, each, multipliers[which], editor)
        scaled.append(Scaled(*which, first_held.get(which, each.content), signature(each.field, now)))
    _multiply_ends(reading, {field: by for (field, group), by in multipliers.items() if group is None}, editor)
    _follow(reading, probabilities, step, editor, findings)
    calibration = Calibration((*earlier.factors, factor), tuple(scaled))
    record = replace(record_of(reading, record.formulas, record.pages), calibration=calibration)
    return finished(reading, record, editor, findings)


def _multiply(book: XlsxBook, probability: Probability, factor: float, editor: Editor) -> Cell:
    """Gives the cell as it now is. A formula stays one, so that it keeps following its source."""
    cell = probability.cell
    editor.add_comment(cell, _comment(probability.content, factor))
    if probability.content.startswith("=") and cell.number is not None and not probability.content.startswith("={"):
        formula, value = f"({cell.formula})*{_in_full(factor)}", probability.number * factor
    else:
        formula, value = None, float(f"{probability.number * factor:.10g}")
    stays_unsaved = formula is not None and _is_input_in_doubt(book, probability)
    editor.set_formula(cell, formula, None if stays_unsaved else value)
    return cell._replace(formula=formula, value=value)


def _is_input_in_doubt(book: XlsxBook, probability: Probability) -> bool:
    """The next run would trust a saved value. A calculated cell needs one all the same, or it counts as derived."""
    cell = probability.cell
    if probability.group or NATIONAL[probability.field].role == "calculated":
        return False
    return bool(in_doubt(book, [book.sheet(cell.sheet)(cell.row, cell.col)]))


def _multiply_ends(reading: Reading, multipliers: dict[str, float], editor: Editor) -> None:
    """A range that is typed as its ends has to hold its probability still."""
    main, inputs = reading.origin.main, reading.study.model.inputs
    if "male_to_female" in multipliers:
        multipliers = {"male_to_male": multipliers["male_to_female"]} | multipliers
    for setting, field in _RANGES_OF.items():
        ends, factor = getattr(inputs, setting), multipliers.get(field)
        if factor and isinstance(ends, Ends):
            cell, probability = reading.origin.ranges.cells[setting], main.layout.national.get(field)
            unit = main.entries.conversion(probability).factor if probability else 1
            low, high = (_in_full(min(end * factor, 1) / unit) for end in (ends.low, ends.high))
            editor.set_value(cell, f"{low} – {high}")
            editor.add_comment(cell, _comment(cell.text, factor))


def _in_full(number: float) -> str:
    """With no exponent."""
    return f"{number:.14f}".rstrip("0").rstrip(".")


def _comment(content: str, factor: float) -> str:
    if not content:
        return _("Calibrated: this cell was empty, and holds the default times {factor}.", factor=shown_factor(factor))
    return _(
        "Calibrated: this was {was}, and has been multiplied by {factor}.",
        was=as_shown(content),
        factor=shown_factor(factor),
    )


def _follow(reading: Reading, probabilities: Probabilities, factor: float, editor: Editor, findings: Findings) -> None:
    """For the formulas that cannot be worked out here, or not surely. One that gives what ours would is trusted."""
    book, following = reading.target.book, probabilities.following
    multiplied = [each.cell for each in probabilities.to_multiply]

    def is_stale(cell: Cell) -> bool:
        return is_unsaved(book, cell) or bool(readers_of(book, multiplied, [cell]))

    worked_out, unsure = calculate(book, [each.cell for each in following], is_stale)
    failed = [each for each in following if each.cell.key not in worked_out]
    _assume_proportional(reading, failed, factor, editor, findings)
    _save_in_doubt(reading, [each for each in following if each.cell.key in unsure], editor, findings)


def _assume_proportional(
    reading: Reading, assumed: list[Probability], factor: float, editor: Editor, findings: Findings
) -> None:
    for each in assumed:
        editor.set_saved_value(each.cell, each.number * factor)
    if doubted := [each.cell for each in assumed if not _is_as_derived(reading, each)]:
        message = phrase(
            "The formulas in {cells} cannot be worked out here, and were taken to change by the factor of the"
            " calibration. Open the copy in a spreadsheet program, save it, and compute it again to be sure.",
            cells=listed(cell.ref for cell in doubted),
        )
        findings.warning(doubted, "calibration_not_checked", message)


def _save_in_doubt(reading: Reading, beyond_arithmetic: list[Probability], editor: Editor, findings: Findings) -> None:
    """With no value, the next reading would take our own formula's in its place."""
    for each in beyond_arithmetic:
        editor.save_even_in_doubt(each.cell)
    if doubted := [each.cell for each in beyond_arithmetic if not _is_as_derived(reading, each)]:
        message = phrase(
            "The formulas in {cells} are more than plain arithmetic. They were worked out here for the calibration,"
            " and Excel may give other values. Open the copy in a spreadsheet program, save it, and compute it again"
            " to be sure.",
            cells=listed(cell.ref for cell in doubted),
        )
        findings.warning(doubted, "calibration_not_checked", message)


def _is_as_derived(reading: Reading, probability: Probability) -> bool:
    derived = reading.study.model.derived_probabilities(probability.group)
    return math.isclose(probability.number, derived.get(probability.field, 0), rel_tol=1e-9)
