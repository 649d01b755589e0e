"""Writes a run into a copy of its workbook."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...findings import Findings, worded
from ...language import _, current_language, later
from ...pages import DECIMAL, Page, findings_page
from ...phrases import listed
from ...spreadsheet.cells import Cell, position
from ...spreadsheet.drafting.draft import Draft
from ...spreadsheet.drafting.page_sheets import add_pages_at, place_for
from ...spreadsheet.editing.editor import Editor
from ...spreadsheet.editing.file_type import report_file_type
from ...spreadsheet.editing.renaming import is_referred_to
from ...spreadsheet.our_sheets import free_name, is_name_for, mark, our_sheet, report_sheets_kept
from ...spreadsheet.reading.xlsx import XlsxBook
from ...spreadsheet.references import Area, areas
from ..analyses.run import Results
from ..layout.fields import number_format
from ..layout.formulas import OVERRIDABLE
from ..layout.record import RECORD_SHEET, Record, fingerprint
from ..layout.sheets import INSIDE, RANGES_SHEET, SCENARIOS_SHEET, SPENDING_SHEET, VALIDATION_SHEET
from ..reading.audit import PERCENTAGES, SHARES, shows_points
from ..reading.workbook import Reading
from ..results.analysis_pages import analysis_pages, output_page, validation_page
from ..results.computation import Computation
from ..results.inputs_page import inputs_page
from ..results.summary_page import SUMMARY_SHEET, summary_page
from ..template.contents import Contents
from ..template.input_sheets import add_ranges, add_scenarios, add_spending, add_validation
from .share_tables import fill, old_runs_left

# Translators: a sheet's name has at most 31 characters, and none of []:*?/\
RUNS_SHEET = later("Runs")


def write_copy(computation: Computation, findings: Findings) -> bytes:
    """Adds what it has to say about the writing to `findings`."""
    reading, results, book = computation.reading, computation.results, computation.reading.book
    assert isinstance(book, XlsxBook)
    editor, draft = Editor(book), Draft()
    report_file_type(book, findings)
    report_sheets_kept(book, findings)
    formulas = _fill_main_sheet(reading, editor, findings)
    _add_input_sheets(reading, results, book, draft)
    pages = [
        _output(reading, results, editor, findings),
        _validation(reading, results, editor, findings),
        *analysis_pages(results),
        inputs_page(reading.as_read, reading.main.layout.sheet.name),
    ]
    found = worded(findings)
    pages = [summary_page(computation, found), *pages, findings_page(found, computation.record)]
    needed = {page.name: bool(page.tables) for page in pages} | {RUNS_SHEET: True}
    places = _places(book, editor, needed, reading.record.pages)
    record = Record(
        sti_rule=reading.model.rule,
        # Formulas of ours on a table that was not computed this time stay ours.
        formulas=formulas | (reading.record.formulas if reading.other_tables else frozenset()),
        audit=reading.standing_audit,
        sheets=reading.chosen,
        main=reading.main.layout.sheet.name if reading.other_tables else None,
        format=reading.format if current_language() == "en" else 2,
        language=current_language(),
        pages=places,
    )
    add_pages_at(draft, pages, places)
    record.add_to(draft, place_for(book, RECORD_SHEET))
    _add_runs(draft, places[RUNS_SHEET], results)
    # Where a team has moved the summary, it stays.
    is_new = places[SUMMARY_SHEET] not in book.tabs
    editor.add_sheets(draft)
    if is_new:
        editor.put_first(places[SUMMARY_SHEET])
    data = editor.to_bytes(inputs=_input_cells(reading))
    editor.report_emptied(findings)
    return data


def _places(book: XlsxBook, editor: Editor, needed: Mapping[str, bool], earlier: Mapping[str, str]) -> dict[str, str]:
    """The sheet of each page that is needed or was there before. One from another language is renamed if it can be."""
    places: dict[str, str] = {}
    for name, is_needed in needed.items():
        old = our_sheet(book, name, earlier.get(name, ""))
        if old and (is_name_for(old, _(name)) or is_referred_to(book, old)):
            places[name] = old
        elif old or is_needed:
            places[name] = free_name(_(name), {*book.tabs, *places.values()} - {old or ""})
            if old:
                editor.rename_sheet(old, places[name])
    return places


def _input_cells(reading: Reading) -> list[Cell]:
    book = reading.book
    cells = [book.sheet(each.sheet)(*position(each.cell)) for each in reading.as_read if each.sheet and each.cell]
    sheets = [reading.sheets[name] for name in (SCENARIOS_SHEET, SPENDING_SHEET) if name in reading.sheets]
    return cells + [cell for name in sheets for cell in book.sheet(name).filled()]


def _fill_main_sheet(reading: Reading, editor: Editor, findings: Findings) -> frozenset[str]:
    """Gives the fingerprints of the formulas that are now ours."""
    ours, updated = set(), []
    for used in reading.main.entries.replaced:
        editor.set_saved_value(reading.main.layout.sheet(used.row, used.col), used.value)
    circular = [replace(item, formula=None) for item in reading.held if item.cell.formula]
    for item in (*reading.calculated, *circular):
        cell, is_ours = item.cell, reading.record.wrote(item.field, item.cell)
        conversion = reading.main.entries.conversion(cell)
        value = reading.values[item.field, item.group] / conversion.factor
        is_share, is_percentage = item.field in SHARES, item.field in PERCENTAGES
        value *= 100 if is_share and reading.shares_in_points else 1
        if cell.formula and not is_ours:
            editor.set_saved_value(
                cell, value * (100 if is_percentage and not is_share and shows_points(cell, value) else 1)
            )
            continue
        if item.formula is None and item.field in OVERRIDABLE and item not in circular:
            # A constant here would be taken for the user's own by the next run.
            editor.set_value(cell, None)
            continue
        editor.set_formula(cell, item.formula, value)
        if item.formula:
            ours.add(fingerprint(item.field, item.formula))
        in_other_unit = is_percentage and not is_share and cell.format != "percent"
        if in_other_unit or (
            cell.is_empty and cell.format == "general" and not (is_share and reading.shares_in_points)
        ):
            editor.set_format(cell, DECIMAL if conversion else number_format(item.field))
        if (
            is_ours
            and item not in circular
            and cell.formula != item.formula
            and _reads(cell.formula) != _reads(item.formula)
        ):
            updated.append(cell)
    if updated:
        findings.note(
            updated[0],
            _(
                "Our formulas in {cells} were rewritten to fit the table and its inputs as they are now.",
                cells=listed(cell.ref for cell in updated),
            ),
        )
    return frozenset(ours)


def _reads(formula: str | None) -> set[Area]:
    return set(areas(formula or "", "", []))


def _output(reading: Reading, results: Results, editor: Editor, findings: Findings) -> Page:
    page, theirs = output_page(results), reading.output
    if theirs is None:
        return page
    if theirs.table is None:
        findings.warning(
            theirs.name,
            _(
                "No table of groups with Low, Median and High was recognised here, so this sheet was left as it is"
                " and may"
                " show an old run. The results are on a sheet of ours."
            ),
        )
        return page
    if left := old_runs_left(theirs.table):
        findings.warning(
            left[0],
            _(
                "{cells} are outside the table that was recognised, and were left as they are. They may be from an"
                " old run, so do not report them.",
                cells=listed(cell.ref for cell in left),
            ),
        )
    return replace(page, tables=[]) if fill(theirs.table, results, editor, findings) else page


def _validation(reading: Reading, results: Results, editor: Editor, findings: Findings) -> Page:
    page, theirs = validation_page(results, reading.sources), reading.validation
    if theirs is None:
        return page
    table = theirs.table
    if table is None or not table.columns:
        findings.warning(
            theirs.name,
            _("No table of groups with a column headed “MoT” was recognised here, so this sheet was left as it is."),
        )
        return page
    complete = fill(table, results, editor, findings)
    # Our own Validation sheet has room for the bounds and verdicts, unless sources were added beyond its columns.
    has_room = table.is_ours and all(
        source.col + 1 in table.headed(INSIDE) and source.shares.keys() <= table.rows.keys() for source in table.sources
    )
    return replace(page, tables=[]) if complete and has_room else page


def _add_input_sheets(reading: Reading, results: Results, book: XlsxBook, draft: Draft) -> None:
    contents = Contents(groups=results.inputs.groups, settings=results.inputs.total_limits)
    if reading.ranges.name is None:
        add_ranges(draft, contents, reading.main.layout, free_name(_(RANGES_SHEET), book.tabs))
    if reading.validation is None:
        add_validation(draft, contents, free_name(_(VALIDATION_SHEET), book.tabs), results.groups)
    for name, add in ((SCENARIOS_SHEET, add_scenarios), (SPENDING_SHEET, add_spending)):
        if name not in reading.sheets:
            add(draft, contents, free_name(_(name), book.tabs))


def _add_runs(draft: Draft, name: str, results: Results) -> None:
    sheet = draft.sheet(name, hidden=True)
    headers = [_("Run"), *(group.label for group in results.inputs.groups), _("Total new infections")]
    note = _("Each group's share of new infections in each kept run.")
    for col, header in enumerate([*headers, f"{mark()} {note}"], 1):
        sheet.put(1, col, header, "plain")
    if results.uncertainty:
        runs = results.uncertainty.runs
        sheet.grid.numbers = np.vstack([np.arange(1, runs.count + 1), runs.shares, runs.totals]).T.tolist()
