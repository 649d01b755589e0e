"""Holds a described workbook to what a sheet has room for. A damaged file can give any number for a place or a size."""

import math
from dataclasses import replace
from typing import TypeVar

from ...phrases import phrase
from ..book import reading
from ..cells import LAST_COLUMN, LAST_ROW, check_place, is_place
from ..reading.xls_stream import Skipped
from .workbook import Block, Cell, Line, Place, Sheet, Style, Workbook

_Attached = TypeVar("_Attached")

#: Formats from this number up are not built in, and need a code.
_FIRST_OWN_FORMAT = 164
_MOST_PAGES = 32_767
#: The results of an array formula are among its sheet's cells, but for those that are empty.
_MOST_EMPTY_RESULTS = 10_000


def keep_in_bounds(workbook: Workbook) -> None:
    """Refuses a value that has no place. Anything else that does not fit is skipped."""
    for sheet in workbook.sheets:
        _bound_cells(sheet, workbook.skipped)
        _bound_arrays(sheet, workbook)
        _bound_layout(sheet, workbook.skipped)
        _bound_view(sheet, workbook.skipped)
        _bound_number_formats(sheet, workbook)
        sheet.comments = _placed(sheet.comments, "comments", workbook.skipped)
        sheet.links = _placed(sheet.links, "links", workbook.skipped)


def _bound_cells(sheet: Sheet, skipped: set[Skipped]) -> None:
    kept = []
    for cell in sheet.cells:
        if is_place(cell.row, cell.col):
            kept.append(cell)
        elif cell.value is None and cell.formula is None:
            skipped.add("formats")
        else:
            # Translators: the name of a damaged part of a file.
            with reading(phrase("sheet “{name}”", name=sheet.name)):
                check_place(cell.row, cell.col)
        if isinstance(cell.value, float) and not math.isfinite(cell.value):
            cell.value, cell.is_error = "#NUM!", True
    sheet.cells = kept


def _fits(block: Block) -> bool:
    rows, cols = block
    return bool(rows and cols) and is_place(rows[0], cols[0]) and is_place(rows[-1], cols[-1])


def _bound_arrays(sheet: Sheet, workbook: Workbook) -> None:
    """The cells of one that goes keep their values."""
    room = len(sheet.cells) + _MOST_EMPTY_RESULTS
    kept = []
    for array in sheet.arrays:
        rows, cols = array.block
        if _fits(array.block) and len(rows) * len(cols) <= room:
            room -= len(rows) * len(cols)
            kept.append(array)
        else:
            workbook.undecoded.append((sheet.name, rows.start, cols.start))
    sheet.arrays = kept


def _bound_layout(sheet: Sheet, skipped: set[Skipped]) -> None:
    if not all(map(_fits, sheet.merges)):
        sheet.merges = list(filter(_fits, sheet.merges))
        skipped.add("merged cells")
    rows = {row: line for row, line in sheet.rows.items() if 0 < row <= LAST_ROW}
    columns = {col: line for col, line in sheet.columns.items() if 0 < col <= LAST_COLUMN}
    if (rows, columns) != (sheet.rows, sheet.columns):
        sheet.rows, sheet.columns = rows, columns
        skipped.add("layout settings")


def _bound_view(sheet: Sheet, skipped: set[Skipped]) -> None:
    rows, cols = sheet.freeze_panes
    if not is_place(rows + 1, cols + 1):
        sheet.freeze_panes = 0, 0
        skipped.add("layout settings")
    if not all(0 <= pages <= _MOST_PAGES for pages in sheet.fit_to_pages or ()):
        sheet.fit_to_pages = None
        skipped.add("layout settings")


def _bound_number_formats(sheet: Sheet, workbook: Workbook) -> None:
    def without_format(style: Style | None) -> Style | None:
        workbook.skipped.add("formats")
        return style and replace(style, number_format=0)

    for cell in filter(_lacks_its_code, sheet.cells):
        cell.style = without_format(cell.style)
        if isinstance(cell.value, float):
            workbook.unformatted.append((sheet.name, cell.row, cell.col))
    for lines in (sheet.rows, sheet.columns):
        for index, line in lines.items():
            if _lacks_its_code(line):
                lines[index] = replace(line, style=without_format(line.style))


def _lacks_its_code(styled: Cell | Line) -> bool:
    number = styled.style.number_format if styled.style else 0
    return isinstance(number, int) and number >= _FIRST_OWN_FORMAT


def _placed(attached: dict[Place, _Attached], what: Skipped, skipped: set[Skipped]) -> dict[Place, _Attached]:
    kept = {place: item for place, item in attached.items() if is_place(*place)}
    if len(kept) < len(attached):
        skipped.add(what)
    return kept
