"""Describes an .xls: its cells, formulas and names, and what it has that a copy will lack."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from struct import unpack_from
from typing import Any

from ....phrases import phrase
from ...book import reading
from ...cells import span
from ...limits import check_converted
from ...reading.xls import XlsBook
from ...reading.xls_cells import COLUMNS, values
from ...reading.xls_globals import DamagedName, Globals
from ...reading.xls_stream import VALUES, Record, count_cells
from ..workbook import ArrayFormula, Cell, Lost, Name, Place, Sheet, Style, Visibility, Workbook
from .formulas import decode
from .layout import Layout
from .settings import add_page_setup, with_calculation
from .styles import read_font, read_styles

_FORMULA, _ARRAY, _SHARED = 0x06, 0x221, 0x4BC
_OBJECT, _PROTECT, _BOUNDSHEET, _MACROS = 0x5D, 0x12, 0x85, 0xD3
_LOST_RECORDS: dict[int, Lost] = {
    0x1B0: "conditional formats",
    0x1BE: "validation rules",
    0xB0: "pivot tables",
    0x9D: "filters",
}
# Comments are carried, and a drop-down belongs to a filter or a validation rule.
_LOST_OBJECTS: dict[int, Lost | None] = {5: "charts", 6: "text boxes", 8: "pictures", 0x14: None, 0x19: None}
_LOST_SHEETS: dict[int, Lost] = {1: "macros", 2: "charts", 6: "macros"}
_VISIBILITIES: dict[int, Visibility] = {0: "visible", 1: "hidden", 2: "veryHidden"}
_BUILT_IN_NAMES = ("Print_Area", "Print_Titles")


def read_xls(source: XlsBook) -> Workbook:
    check_converted(count_cells(source.data))
    book = source.globals.book
    # Translators: the name of a damaged part of a file.
    with reading(phrase("styles")):
        workbook = Workbook(dates_from_1904=bool(book.datemode), font=read_font(book, 0))
        workbook.skipped |= source.globals.skipped
        styles = read_styles(book)
        of_workbook = _whole(source.globals.records)
        workbook.calculation = with_calculation(workbook.calculation, dict(of_workbook))
        for code, data in of_workbook:
            if code == _BOUNDSHEET and data[5] in _LOST_SHEETS:
                workbook.lost.add(_LOST_SHEETS[data[5]])
            elif code == _MACROS:
                workbook.lost.add("macros")
    for index, name in enumerate(book.sheet_names()):
        # Translators: the name of a damaged part of a file.
        with reading(phrase("sheet “{name}”", name=name)):
            sheet = Sheet(name, _VISIBILITIES.get(book._sheet_visibility[index], "hidden"))
            others: list[Record] = []
            _add_values(sheet, _keeping(source.sheet_records(index), others), source.globals, styles, workbook)
            _add_layout(sheet, others, source.globals, styles, workbook)
        found = _whole(others)
        _add_formulas(book, sheet, _formula_records(found), workbook)
        # Later records of a kind belong to custom views.
        first = dict(reversed(found))
        add_page_setup(book, sheet, first)
        workbook.calculation = with_calculation(workbook.calculation, first)
        workbook.lost.update(_lost(found))
        workbook.sheets.append(sheet)
    _add_names(book, workbook)
    return workbook


def _whole(records: list[Record]) -> list[tuple[int, bytes]]:
    return [(code, b"".join(pieces)) for code, pieces in records]


def _keeping(records: Iterator[Record], kept: list[Record]) -> Iterator[Record]:
    """Passes all on. Those that hold only a value are many, and are not needed again."""
    for record in records:
        if record[0] == _FORMULA or record[0] not in VALUES:
            kept.append(record)
        yield record


def _add_values(
    sheet: Sheet, records: Iterator[Record], shared: Globals, styles: Mapping[int, Style], workbook: Workbook
) -> None:
    for value in values(records, shared.strings, shared.encoding):
        row, col = value.row + 1, value.col + 1
        sheet.cells.append(Cell(row, col, value.content, styles.get(value.style), is_error=value.is_error))
        if isinstance(value.content, float) and not shared.knows_format(value.style):
            workbook.unformatted.append((sheet.name, row, col))


def _add_layout(
    sheet: Sheet, records: list[Record], shared: Globals, styles: Mapping[int, Style], workbook: Workbook
) -> None:
    layout = Layout(sheet, shared, styles)
    layout.read(records)
    workbook.skipped |= layout.skipped
    # Records may come in any order, and the last value that is given for a cell counts.
    cells = {cell.row * COLUMNS + cell.col: cell for cell in (*layout.blanks, *sheet.cells)}
    sheet.cells = [cells[place] for place in sorted(cells)]


@dataclass
class _FormulaRecords:
    """A sheet's formulas as tokens, by their row and column from 0."""

    own: dict[Place, bytes] = field(default_factory=dict)
    #: These two are by the first cell that uses them, to which the others point.
    shared: dict[Place, bytes] = field(default_factory=dict)
    arrays: dict[Place, bytes] = field(default_factory=dict)


def _formula_records(found: list[tuple[int, bytes]]) -> _FormulaRecords:
    formulas = _FormulaRecords()
    place = 0, 0
    # A shared or array formula follows the first cell that uses it.
    for code, data in found:
        if code == _FORMULA:
            place = unpack_from("<HH", data)
            formulas.own[place] = data[20:]
        elif code == _SHARED:
            formulas.shared[place] = data[8:]
        elif code == _ARRAY:
            formulas.arrays[place] = data
    return formulas


def _add_formulas(book: Any, sheet: Sheet, formulas: _FormulaRecords, workbook: Workbook) -> None:
    if not (formulas.own or formulas.arrays):
        return
    arrays = {place: array for place, data in formulas.arrays.items() if (array := _array(book, data))}
    sheet.arrays += arrays.values()
    for cell in sheet.cells:
        place = cell.row - 1, cell.col - 1
        if (tokens := formulas.own.get(place)) is None:
            continue
        first = _cell_pointed_to(tokens)
        if first in arrays:
            continue
        if first in formulas.shared:
            cell.formula = _decoded(book, formulas.shared[first], place)
        else:
            cell.formula = _decoded(book, tokens)
        if cell.formula is None:
            workbook.undecoded.append((sheet.name, cell.row, cell.col))


def _cell_pointed_to(tokens: bytes) -> Place | None:
    """The first cell of the shared or array formula that these tokens refer to, if they do."""
    if tokens[2:3] == b"\1" and len(tokens) >= 7:
        return unpack_from("<HH", tokens, 3)
    return None


def _array(book: Any, record: bytes) -> ArrayFormula | None:
    formula = _decoded(book, record[12:])
    if not formula:
        return None
    top, bottom, left, right = unpack_from("<HHBB", record)
    return ArrayFormula(span((top + 1, left + 1), (bottom + 1, right + 1)), formula)


def _decoded(book: Any, data: bytes, origin: Place | None = None) -> str | None:
    size = int.from_bytes(data[:2], "little")
    # The beginning of a formula may be a whole formula too.
    if len(data) < 2 + size:
        return None
    return decode(book, data[2:], size, origin)


def _lost(found: list[tuple[int, bytes]]) -> Iterator[Lost]:
    for code, data in found:
        if code in _LOST_RECORDS:
            yield _LOST_RECORDS[code]
        elif code == _PROTECT and any(data):
            yield "protection"
        elif code == _OBJECT and (kind := _LOST_OBJECTS.get(int.from_bytes(data[4:6], "little"), "shapes")):
            yield kind


def _add_names(book: Any, workbook: Workbook) -> None:
    for name in book.name_obj_list:
        if isinstance(name, DamagedName):
            continue
        is_internal = name.name not in _BUILT_IN_NAMES if name.builtin else name.name.startswith("_xl")
        if name.macro or is_internal or name.scope < -1 or not name.basic_formula_len:
            continue
        formula = decode(book, name.raw_formula, name.basic_formula_len, is_name=True)
        sheet = book.sheet_names()[name.scope] if name.scope >= 0 else None
        workbook.names.append(Name(f"_xlnm.{name.name}" if name.builtin else name.name, formula or "", sheet))
