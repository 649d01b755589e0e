"""Says on a workbook's own sheet of results that its bounds are not to be trusted, for as long as that is so."""

from ...language import _
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.editing.editor import Editor
from ..layout.sheets import NOT_TRUSTED
from ..reading.workbook import Target
from ..vocabulary.matcher import spellings

#: A text any nearer below a table would be read as one of its rows.
_GAP = 5


def mark_bounds(target: Target, is_untrusted: bool, editor: Editor) -> None:
    for theirs in (target.output, target.validation):
        if theirs and theirs.table and theirs.table.columns:
            table = theirs.table.table
            corner = table.label(table.top)
            _mark(target.book.sheet(theirs.name), corner.row, is_untrusted, editor)


def _mark(sheet: Sheet, first_row: int, is_untrusted: bool, editor: Editor) -> None:
    """`first_row` is where the table starts. An earlier run's mark is taken away or used again."""
    texts = spellings(NOT_TRUSTED)
    earlier = [cell for cell in sheet.filled() if cell.text in texts and not cell.formula]
    if is_untrusted:
        for cell in earlier or [_free_cell(sheet, first_row)]:
            editor.set_value(cell, _(NOT_TRUSTED))
    else:
        for cell in earlier:
            editor.set_value(cell, None)


def _free_cell(sheet: Sheet, first_row: int) -> Cell:
    """In the first empty row above the table, or else below everything."""
    used = {cell.row for cell in sheet.filled()}
    for row in range(1, first_row):
        if row not in used and sheet.merge_at(row, 1)[0].start == row:
            return sheet(row, 1)
    return sheet(max(used) + _GAP, 1)
