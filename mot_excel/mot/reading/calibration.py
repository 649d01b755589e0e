"""Whether a workbook still holds the probabilities that an earlier run calibrated."""

from dataclasses import replace

from ...findings import Findings
from ...phrases import Phrase, figure, listed, phrase
from ...spreadsheet.cells import Cell
from ..layout.calibration import Calibration, Scaled
from ..layout.record import fingerprint
from .main_sheet import MainSheet

#: Published probabilities per act differ by about so much. A larger factor more likely makes up for a wrong input.
_MOST_LIKELY_FACTOR = 3
_MOST_CELLS_NAMED = 30


def cell_of(main: MainSheet, field: str, group: str | None) -> Cell | None:
    if group is None:
        return main.layout.national.get(field)
    return main.layout.cell(field, main.rows[group]) if group in main.rows else None


def signature(field: str, cell: Cell) -> str:
    """What a cell holds, in a form that stays the same when a spreadsheet program saves it."""
    if cell.formula:
        return fingerprint(field, cell.formula)
    return "-" if cell.number is None else f"{cell.number:.10g}"


def is_held(main: MainSheet, scaled: Scaled) -> bool:
    cell = cell_of(main, scaled.field, scaled.group)
    return cell is not None and signature(scaled.field, cell) == scaled.holds


def calibration_in_force(main: MainSheet, recorded: Calibration, findings: Findings) -> Calibration:
    """It lasts until every cell that it changed has been typed over."""
    cells = {each: cell for each in recorded.scaled if (cell := cell_of(main, each.field, each.group))}
    held = {each: cell for each, cell in cells.items() if is_held(main, each)}
    if recorded and not held:
        message = phrase("The calibrated probabilities were all typed over, so the results rest on no calibration.")
        findings.note(main.layout.sheet.name, "calibration_undone", message)
    if not held:
        return Calibration()
    still = _multiplied(recorded, held)
    if typed_over := [cell for each, cell in cells.items() if each not in held]:
        problem = phrase(
            "Some calibrated probabilities were typed over: {cells}.", cells=listed(c.ref for c in typed_over)
        )
        remedy = phrase("To undo the rest too, type back what each of them held.")
        findings.warning(typed_over, "calibration_partly_undone", problem, still, remedy)
    elif not 1 / _MOST_LIKELY_FACTOR <= recorded.factor <= _MOST_LIKELY_FACTOR:
        remedy = phrase(
            "A factor beyond 3 or under a third more likely makes up for a wrong input. Look for one, starting with"
            " the sizes, the number on ART and the range. Then calibrate the corrected workbook."
        )
        findings.warning(list(held.values()), "calibration_far", still, remedy)
    else:
        findings.note(list(held.values()), "calibrated", still)
    return replace(recorded, is_partly_undone=bool(typed_over))


def shown_factor(factor: float) -> Phrase:
    return figure(factor, ".2f" if factor >= 0.1 else ".2g")


def _multiplied(calibration: Calibration, held: dict[Scaled, Cell]) -> Phrase:
    def before(scaled: Scaled, cell: Cell) -> Phrase:
        if scaled.was:
            # Translators: an item in a list of cells, with what the cell held before it was changed.
            return phrase("{cell} (was {was})", cell=cell.ref, was=as_shown(scaled.was))
        # Translators: an item in a list of cells.
        return phrase("{cell} (was empty)", cell=cell.ref)

    return phrase(
        "Calibration has multiplied these probabilities by {factor}: {cells}.",
        factor=shown_factor(calibration.factor),
        cells=listed((before(*each) for each in held.items()), _MOST_CELLS_NAMED),
    )


def as_shown(content: str) -> Phrase | str:
    """A number takes the language's decimal mark."""
    try:
        return figure(float(content), ".10g")
    except ValueError:
        return content
