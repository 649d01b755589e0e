"""Fills the calculated cells of the main sheet."""

from dataclasses import replace

from ...findings import Findings
from ...pages import DECIMAL
from ...phrases import listed, phrase
from ...spreadsheet.editing.editor import Editor
from ...spreadsheet.entries.conversion import NO_CONVERSION
from ...spreadsheet.references import Area, areas, has_lost_address
from ..layout.fields import field_of
from ..layout.formulas import Calculated
from ..layout.record import Record, fingerprint
from ..reading.our_values import PERCENTAGES, SHARES, shows_points
from ..reading.to_fill import ToFill


def fill_main_sheet(to_fill: ToFill, record: Record, editor: Editor, findings: Findings) -> frozenset[str]:
    """A team's own formula stays, and gets our value. Gives the fingerprints of the formulas that are now ours."""
    for cell, value in to_fill.recalculated.items():
        editor.set_saved_value(cell, value)
    written = []
    for item in to_fill.calculated:
        if _is_theirs(item, record):
            _set_saved_value(to_fill, item, editor)
        elif item.formula is None and field_of(item.field).can_be_typed_over:
            # A constant here would be taken for the user's own by the next run.
            editor.set_value(item.cell, None)
        else:
            _set_formula(to_fill, item, editor)
            written.append(item)
    for item in to_fill.kept:
        if item.cell.formula:
            # Our formula there has become a circular reference.
            _set_formula(to_fill, replace(item, formula=None), editor)
    for cell in to_fill.left_over:
        editor.set_value(cell, None)
    _note_rewritten(written, findings)
    return frozenset(fingerprint(item.field, item.formula) for item in written if item.formula)


def _is_theirs(item: Calculated, record: Record) -> bool:
    return bool(item.cell.formula) and not record.wrote(item.field, item.cell)


def _as_shown(to_fill: ToFill, item: Calculated) -> float:
    """Our value in the unit of its column."""
    value = to_fill.values[item.field, item.group] / to_fill.conversions.get(item.cell.key, NO_CONVERSION).factor
    return value * 100 if _is_share_in_points(to_fill, item) else value


def _is_share_in_points(to_fill: ToFill, item: Calculated) -> bool:
    return item.field in SHARES and to_fill.shares_in_points


def _is_lone_percentage(item: Calculated) -> bool:
    """One whose unit only its own cell shows."""
    return item.field in PERCENTAGES and item.field not in SHARES


def _set_saved_value(to_fill: ToFill, item: Calculated, editor: Editor) -> None:
    value = _as_shown(to_fill, item)
    if _is_lone_percentage(item) and shows_points(item.cell, value):
        value *= 100
    editor.set_saved_value(item.cell, value)


def _set_formula(to_fill: ToFill, item: Calculated, editor: Editor) -> None:
    cell = item.cell
    editor.set_formula(cell, item.formula, _as_shown(to_fill, item))
    is_in_other_unit = _is_lone_percentage(item) and cell.format != "percent"
    has_no_format = cell.is_empty and cell.format == "general" and not _is_share_in_points(to_fill, item)
    if is_in_other_unit or has_no_format:
        editor.set_format(cell, DECIMAL if to_fill.conversions.get(cell.key) else field_of(item.field).kind.format)


def _note_rewritten(written: list[Calculated], findings: Findings) -> None:
    """Those of our earlier formulas that now read other cells."""
    changed = [item for item in written if item.cell.formula not in (None, "", item.formula)]
    if cells := [item.cell for item in changed if _reads_other_cells(item)]:
        message = phrase(
            "Our formulas in {cells} were rewritten to fit the table and its inputs as they are now.",
            cells=listed(cell.ref for cell in cells),
        )
        findings.note(cells, "formulas_rewritten", message)


def _reads_other_cells(item: Calculated) -> bool:
    return has_lost_address(item.cell.formula or "") or _reads(item.cell.formula) != _reads(item.formula)


def _reads(formula: str | None) -> set[Area]:
    return set(areas(formula or "", "", []))
