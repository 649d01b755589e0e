"""Describes an .xls: values and styles through xlrd, and the rest from the records that xlrd passes over."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from struct import unpack_from
from typing import Any

import xlrd

from ....phrases import phrase
from ...book import reading
from ...cells import span
from ...limits import check_converted
from ...reading.xls import XlsBook, content_of
from ...reading.xls_stream import BOF, EOF, count_cells, records
from ..workbook import ArrayFormula, Cell, Comment, Line, Link, Lost, Name, Place, Sheet, Style, Visibility, Workbook
from .formulas import decode
from .settings import SETTINGS, add_page_setup, with_calculation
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
_LOST_OBJECTS: dict[int, Lost | None] = {5: "charts", 8: "pictures", 0x14: None, 0x19: None}
_LOST_SHEETS: dict[int, Lost] = {1: "macros", 2: "charts", 6: "macros"}
_VISIBILITIES: dict[int, Visibility] = {0: "visible", 1: "hidden", 2: "veryHidden"}
_BUILT_IN_NAMES = ("Print_Area", "Print_Titles")


def read_xls(source: XlsBook) -> Workbook:
    check_converted(count_cells(source.data))
    book = source.parsed
    # Translators: the name of a damaged part of a file.
    with reading(phrase("styles")):
        workbook = Workbook(dates_from_1904=bool(book.datemode), font=read_font(book, 0))
        styles = read_styles(book)
        of_workbook = list(_substream(source.data, 0))
        workbook.calculation = with_calculation(workbook.calculation, dict(of_workbook))
        for code, data in of_workbook:
            if code == _BOUNDSHEET and data[5] in _LOST_SHEETS:
                workbook.lost.add(_LOST_SHEETS[data[5]])
            elif code == _MACROS:
                workbook.lost.add("macros")
    for index, name in enumerate(book.sheet_names()):
        # Translators: the name of a damaged part of a file.
        with reading(phrase("sheet “{name}”", name=name)):
            sheet = _sheet(source.parsed_sheet(index), styles)
            book.unload_sheet(index)
            found = list(_substream(source.data, book._sh_abs_posn[index]))
        _add_formulas(book, sheet, _formula_records(found), workbook)
        # Later records of a kind belong to custom views.
        first = dict(reversed(found))
        add_page_setup(book, sheet, first)
        workbook.calculation = with_calculation(workbook.calculation, first)
        workbook.lost.update(_lost(found))
        workbook.sheets.append(sheet)
    _add_names(book, workbook)
    return workbook


def _substream(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """The records that we use, without those of the charts inside a sheet."""
    wanted = {_FORMULA, _ARRAY, _SHARED, _OBJECT, _PROTECT, _BOUNDSHEET, _MACROS, *SETTINGS}
    depth = 0
    for code, __, data in records(stream, start):
        if code == BOF:
            depth += 1
        elif code == EOF:
            depth -= 1
        if depth == 0:
            return
        if depth == 1 and (code in wanted or code in _LOST_RECORDS):
            yield code, data


def _sheet(source: Any, styles: Mapping[int, Style]) -> Sheet:
    return Sheet(
        name=source.name,
        visibility=_VISIBILITIES.get(source.visibility, "hidden"),
        cells=list(_cells(source, styles)),
        rows=_rows(source, styles),
        columns=_columns(source, styles),
        default_height=source.default_row_height and source.default_row_height / 20,
        default_width=_default_width(source),
        merges=[span((top + 1, left + 1), (end, right)) for top, end, left, right in source.merged_cells],
        freeze_panes=(source.horz_split_pos, source.vert_split_pos) if source.panes_are_frozen else (0, 0),
        comments=_comments(source),
        links=_links(source),
        gridlines=bool(source.show_grid_lines),
        right_to_left=bool(source.columns_from_right_to_left),
        zoom=source.scl_mag_factor or 100,
    )


def _default_width(source: Any) -> float | None:
    """None for Excel's usual one."""
    width: float = source.standardwidth / 256 if source.standardwidth else (source.defcolwidth or 8) + 5 / 7
    return None if 8.5 < width < 9.5 else width


def _cells(source: Any, styles: Mapping[int, Style]) -> Iterator[Cell]:
    for row in range(1, source.nrows + 1):
        for col, cell in enumerate(source.row(row - 1), 1):
            if cell.ctype != xlrd.XL_CELL_EMPTY:
                value, is_error = content_of(cell)
                yield Cell(row, col, value, styles.get(cell.xf_index), is_error=is_error)


def _columns(source: Any, styles: Mapping[int, Style]) -> dict[int, Line]:
    columns = {}
    for col, info in source.colinfo_map.items():
        is_hidden = bool(info.hidden) or not info.width
        columns[col + 1] = Line(info.width / 256, is_hidden, styles.get(info.xf_index), info.outline_level)
    return columns


def _rows(source: Any, styles: Mapping[int, Style]) -> dict[int, Line]:
    rows = {}
    for row, info in source.rowinfo_map.items():
        if info.height_mismatch or info.hidden or info.has_default_xf_index or info.outline_level:
            height = info.height / 20 if info.height_mismatch and info.height else None
            rows[row + 1] = Line(height, bool(info.hidden), styles.get(info.xf_index), info.outline_level)
    return rows


def _comments(source: Any) -> dict[Place, Comment]:
    notes = source.cell_note_map.items()
    return {(row + 1, col + 1): Comment(note.text, note.author, bool(note.show)) for (row, col), note in notes}


def _links(source: Any) -> dict[Place, Link]:
    links = {}
    for link in source.hyperlink_list:
        target = link.url_or_path or ""
        if isinstance(target, bytes):
            target = target.decode("cp1252", "replace")
        if link.textmark:
            target += f"#{link.textmark}"
        if target:
            links[link.frowx + 1, link.fcolx + 1] = Link(target, link.quicktip or "")
    return links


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
    return decode(book, data[2:], int.from_bytes(data[:2], "little"), origin)


def _lost(found: list[tuple[int, bytes]]) -> Iterator[Lost]:
    for code, data in found:
        if code in _LOST_RECORDS:
            yield _LOST_RECORDS[code]
        elif code == _PROTECT and any(data):
            yield "protection"
        elif code == _OBJECT and (
            kind := _LOST_OBJECTS.get(int.from_bytes(data[4:6], "little"), "shapes or text boxes")
        ):
            yield kind


def _add_names(book: Any, workbook: Workbook) -> None:
    for name in book.name_obj_list:
        is_internal = name.name not in _BUILT_IN_NAMES if name.builtin else name.name.startswith("_xl")
        if name.macro or is_internal or name.scope < -1 or not name.basic_formula_len:
            continue
        formula = decode(book, name.raw_formula, name.basic_formula_len, is_name=True)
        if formula is None:
            workbook.lost.add("names")
        else:
            sheet = book.sheet_names()[name.scope] if name.scope >= 0 else None
            workbook.names.append(Name(f"_xlnm.{name.name}" if name.builtin else name.name, formula, sheet))
