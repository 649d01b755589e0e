"""A new workbook, with live formulas and no macro."""

from ...findings import InputError
from ...language import _, current_language
from ...spreadsheet.calculate import has_engine
from ...spreadsheet.drafting.draft import Draft
from ...spreadsheet.drafting.page_sheets import add_page
from ...spreadsheet.editing.editor import Editor
from ...spreadsheet.reading.formats import open_xlsx
from ...spreadsheet.reading.xlsx import XlsxBook
from ..layout.main_sheet import documented_layout
from ..layout.record import Record, fingerprint
from ..layout.sheets import OUTPUT_SHEET, RANGES_SHEET, SCENARIOS_SHEET, SPENDING_SHEET, VALIDATION_SHEET
from ..options import Options
from ..reading.workbook import read
from ..results.analysis_pages import blank_output_page
from .contents import Contents
from .guide import guide
from .input_sheets import add_scenarios, add_spending, add_validation
from .main_sheet import add_main_sheet
from .ranges_sheet import add_ranges


def new_workbook(contents: Contents) -> bytes:
    """Every formula gets its value, since many readers show only that."""
    book = open_xlsx(_draft_workbook(contents.translated()).close())
    if not has_engine():
        return _with_the_models_values(book)
    formulas = [cell for name in book.sheet_names for cell in book.sheet(name).filled() if cell.formula]
    return Editor(book).to_bytes(recalculate=formulas)


def _with_the_models_values(book: XlsxBook) -> bytes:
    """While inputs are missing the model has none, and the formulas show nothing until the workbook is opened."""
    editor = Editor(book)
    try:
        to_fill = read(book, Options()).target.main
    except InputError:
        return editor.to_bytes()
    for item in to_fill.calculated:
        if item.cell.formula:
            editor.set_saved_value(item.cell, to_fill.values[item.field, item.group])
    return editor.to_bytes()


def _draft_workbook(contents: Contents) -> Draft:
    draft = Draft()
    layout = documented_layout(contents.edition, len(contents.groups))
    written = add_main_sheet(draft, contents, layout)
    add_ranges(draft, contents, layout, _(RANGES_SHEET))
    add_page(draft, blank_output_page(contents.groups))
    add_validation(draft, contents, _(VALIDATION_SHEET))
    add_scenarios(draft, contents, _(SCENARIOS_SHEET))
    add_spending(draft, contents, _(SPENDING_SHEET))
    add_page(draft, guide(), replaced=False)
    formulas = frozenset(fingerprint(item.field, item.formula) for item in written if item.formula)
    Record(formulas=formulas, language=current_language(), pages={OUTPUT_SHEET: _(OUTPUT_SHEET)}).add_to(draft)
    return draft
