"""Writes a run into a copy of its workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...findings import Findings, worded
from ...language import _, current_language, later
from ...pages import Page, findings_page
from ...phrases import listed, phrase
from ...spreadsheet.cells import Cell, position
from ...spreadsheet.drafting.draft import Draft
from ...spreadsheet.drafting.page_sheets import add_pages_at, place_for
from ...spreadsheet.editing.editor import Editor
from ...spreadsheet.editing.file_type import report_file_type
from ...spreadsheet.editing.renaming import is_referred_to
from ...spreadsheet.our_sheets import free_name, is_name_for, mark, our_sheet, report_sheets_kept
from ...spreadsheet.reading.xlsx import XlsxBook
from ..analyses.run import Results
from ..analyses.validation import Source
from ..layout.record import RECORD_SHEET, Record, earliest_format
from ..layout.sheets import INSIDE, NOT_TRUSTED, RANGES_SHEET, SCENARIOS_SHEET, SPENDING_SHEET, VALIDATION_SHEET
from ..reading.optional_sheets.share_tables import ShareSheet
from ..reading.origin import Origin
from ..reading.workbook import Reading
from ..results.analysis_pages import analysis_pages, output_page, validation_page
from ..results.computation import Computation
from ..results.gap_page import gap_page
from ..results.inputs_page import inputs_page
from ..results.summary_page import SUMMARY_SHEET, summary_page
from ..template.contents import Contents
from ..template.input_sheets import add_scenarios, add_spending, add_validation
from ..template.ranges_sheet import add_ranges
from .added_groups import make_room
from .main_sheet import fill_main_sheet
from .share_tables import fill, old_runs_left
from .trust_mark import mark_bounds

# Translators: a sheet's name has at most 31 characters, and none of []:*?/\
RUNS_SHEET = later("Runs")


def write_copy(computation: Computation, findings: Findings) -> bytes:
    """Adds what it has to say about the writing to `findings`."""
    study, origin, target = computation.reading.study, computation.reading.origin, computation.reading.target
    results, book = computation.results, target.book
    assert isinstance(book, XlsxBook)
    editor, draft = Editor(book), Draft()
    report_file_type(book, findings)
    report_sheets_kept(book, findings)
    formulas = fill_main_sheet(target.main, target.record, editor, findings)
    for link in origin.ranges.lost_links:
        editor.set_value(link, None)
    make_room(origin, book, editor, findings)
    _add_input_sheets(origin, results, book, draft)
    pages = [
        gap_page(computation.gap, origin.sheet),
        _output(target.output, results, editor, findings),
        _validation(target.validation, study.sources, results, editor, findings),
        *analysis_pages(results),
        inputs_page(origin.as_read, origin.sheet),
    ]
    mark_bounds(target, results.has_untrusted_bounds, editor)
    found = worded(findings)
    pages = [summary_page(computation, found), *pages, findings_page(found, computation.record)]
    needed = {page.name: bool(page.tables) for page in pages} | {RUNS_SHEET: True}
    places = _places(book, editor, needed, target.record.pages)
    add_pages_at(draft, pages, places)
    record_of(computation.reading, formulas, places).add_to(draft, place_for(book, RECORD_SHEET))
    _add_runs(draft, places[RUNS_SHEET], results)
    # Where a team has moved the summary, it stays.
    is_new = places[SUMMARY_SHEET] not in book.tabs
    editor.add_sheets(draft)
    if is_new:
        editor.put_first(places[SUMMARY_SHEET])
    data = editor.to_bytes(inputs=_input_cells(origin, book))
    editor.report_emptied(findings)
    return data


def finished(reading: Reading, record: Record, editor: Editor, findings: Findings) -> bytes:
    """What the editor has changed, and the record of it."""
    book, draft = reading.target.book, Draft()
    assert isinstance(book, XlsxBook)
    record.add_to(draft, place_for(book, RECORD_SHEET))
    editor.add_sheets(draft)
    data = editor.to_bytes(inputs=_input_cells(reading.origin, book))
    editor.report_emptied(findings)
    return data


def record_of(reading: Reading, formulas: frozenset[str], places: dict[str, str]) -> Record:
    target = reading.target
    if target.other_tables:
        # Formulas of ours on a table that was not computed this time stay ours.
        formulas |= target.record.formulas
    return Record(
        sti_rule=reading.study.model.rule,
        formulas=formulas,
        audit={key: finding.worded().message for key, finding in target.main.audit.to_repeat.items()},
        pasted=target.main.pasted.fields,
        calibration=target.record.calibration,
        sheets=target.chosen,
        passed_over=target.record.passed_over,
        main=reading.origin.sheet if target.other_tables else None,
        format=earliest_format(reading.origin.main.layout, reading.study.model.inputs),
        language=current_language(),
        pages=places,
    )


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


def _input_cells(origin: Origin, book: XlsxBook) -> list[Cell]:
    cells = [book.sheet(each.sheet)(*position(each.cell)) for each in origin.as_read if each.sheet and each.cell]
    sheets = [origin.sheets[name] for name in (SCENARIOS_SHEET, SPENDING_SHEET) if name in origin.sheets]
    return cells + origin.formulas + [cell for name in sheets for cell in book.sheet(name).filled()]


def _output(theirs: ShareSheet | None, results: Results, editor: Editor, findings: Findings) -> Page:
    page = output_page(results)
    if theirs is None:
        return page
    if theirs.table is None:
        findings.warning(
            theirs.name,
            "results_table_not_recognised",
            phrase(
                "No table of groups with Low, Median and High was recognised here, so this sheet was left as it is"
                " and may show an old run. The results are on a sheet of ours."
            ),
        )
        return page
    if left := old_runs_left(theirs.table):
        findings.warning(
            left,
            "old_run_left",
            phrase(
                "{cells} are outside the table that was recognised, and were left as they are. They may be from an"
                " old run, so do not report them.",
                cells=listed(cell.ref for cell in left),
            ),
        )
    return replace(page, tables=[]) if fill(theirs.table, results, editor, findings) else page


def _validation(
    theirs: ShareSheet | None, sources: Sequence[Source], results: Results, editor: Editor, findings: Findings
) -> Page:
    page = validation_page(results, sources)
    if theirs is None or theirs.table is None:
        return page
    table = theirs.table
    if not table.columns:
        message = phrase(
            "This sheet has no column headed “MoT”, so it was left as it is, and the comparison is on a sheet of"
            " ours. To have the results here too, add such a column."
        )
        findings.note(theirs.name, "comparison_on_our_sheet", message)
        return page
    complete = fill(table, results, editor, findings)
    # Our own Validation sheet has room for the bounds and verdicts, unless sources were added beyond its columns.
    has_room = table.is_ours and all(
        source.col + 1 in table.headed(INSIDE) and source.shares.keys() <= table.rows.keys() for source in table.sources
    )
    return replace(page, tables=[]) if complete and has_room else page


def _add_input_sheets(origin: Origin, results: Results, book: XlsxBook, draft: Draft) -> None:
    contents = Contents(groups=results.inputs.groups, settings=results.inputs.total_limits)
    if RANGES_SHEET not in origin.sheets:
        add_ranges(draft, contents, origin.main.layout, free_name(_(RANGES_SHEET), book.tabs))
    if VALIDATION_SHEET not in origin.sheets:
        caveats = [_(NOT_TRUSTED)] if results.has_untrusted_bounds else []
        add_validation(draft, contents, free_name(_(VALIDATION_SHEET), book.tabs), results.groups, caveats)
    for name, add in ((SCENARIOS_SHEET, add_scenarios), (SPENDING_SHEET, add_spending)):
        if name not in origin.sheets:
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
