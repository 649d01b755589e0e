"""Writes a described workbook as .xlsx, with XlsxWriter."""

import io
import re
import warnings
from collections.abc import Callable
from datetime import datetime
from functools import cache
from typing import Any

from xlsxwriter.worksheet import CellBlankTuple, Worksheet

from ..cells import LAST_COLUMN, Content
from .settings import CalculatingWorkbook, add_headers
from .workbook import HORIZONTAL, LINES, VERTICAL, ArrayFormula, Cell, Font, Line, Name, Sheet, Style, Workbook

ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_PIXELS_PER_CHARACTER, _POINTS_PER_PIXEL = 7, 0.75
# Stands for a formula until it is set, and for that of an error that has none.
_NO_FORMULA = "\0"

Formats = Callable[[Style | None], Any]


class _Worksheet(Worksheet):  # type: ignore[misc]
    """XlsxWriter has no way to write an error without a formula, or a formula whose result is empty text."""

    def _xml_formula_element(self, formula: str, result: object, attributes: Any = ()) -> None:
        if formula == _NO_FORMULA:
            self._xml_start_tag("c", attributes)
            self._xml_data_element("v", result)
            self._xml_end_tag("c")
        elif result is _UNSAVED:
            super()._xml_formula_element(formula, "", attributes)
        elif result == "" and "t" not in dict(attributes):
            super()._xml_formula_element(formula, result, [*attributes, ("t", "str")])
        else:
            super()._xml_formula_element(formula, result, attributes)


_UNSAVED = object()


def write_xlsx(workbook: Workbook) -> bytes:
    """Its sheets and names must have been renamed. Adds to `workbook.lost` what .xlsx has no room for."""
    buffer = io.BytesIO()
    options = {"in_memory": True, "nan_inf_to_errors": True, "date_1904": workbook.dates_from_1904}
    target = CalculatingWorkbook(buffer, options | {"default_format_properties": _font(workbook.font)})
    target.calculation = workbook.calculation
    # A fixed date makes the same content the same file.
    target.set_properties({"created": datetime(2026, 1, 1)})
    formats: Formats = cache(lambda style: style and target.add_format(_properties(style)))
    sheets = workbook.sheets or [Sheet("Sheet1")]
    shown = next((sheet for sheet in sheets if sheet.visibility == "visible"), sheets[0])
    with warnings.catch_warnings(action="ignore"):
        for sheet in sheets:
            raw = target.add_worksheet(sheet.name, _Worksheet)
            _set_view(raw, sheet, sheet is shown)
            _set_lines(raw, sheet, formats)
            workbook.lost |= add_headers(raw, sheet)
            # A link writes its own text, so the cells come after.
            if not _add_links(raw, sheet):
                workbook.lost.add("links")
            _add_cells(raw, sheet, formats)
            _add_merges(raw, sheet)
            _add_comments(raw, sheet)
        _add_names(target, workbook.names, sheets)
        target.close()
    return buffer.getvalue()


def _add_names(target: Any, names: list[Name], sheets: list[Sheet]) -> None:
    for name in {(name.sheet, name.name.casefold()): name for name in names if name.formula}.values():
        scope = next((index for index, sheet in enumerate(sheets) if sheet.name == name.sheet), -1)
        # define_name() refuses some names that Excel allows.
        target.defined_names.append([name.name, scope, _clean(name.formula), False])


def _set_view(raw: Any, sheet: Sheet, is_shown: bool) -> None:
    if is_shown:
        raw.activate()
    elif sheet.visibility == "hidden":
        raw.hide()
    elif sheet.visibility == "veryHidden":
        raw.very_hidden()
    if any(sheet.freeze_panes):
        raw.freeze_panes(*sheet.freeze_panes)
    if not sheet.gridlines:
        raw.hide_gridlines(2)
    if sheet.right_to_left:
        raw.right_to_left()
    if sheet.tab_colour:
        raw.set_tab_color(sheet.tab_colour)
    if sheet.landscape:
        raw.set_landscape()
    raw.set_zoom(sheet.zoom)
    raw.set_paper(sheet.paper)
    if sheet.fit_to_pages:
        raw.fit_to_pages(*sheet.fit_to_pages)
    elif sheet.print_scale != 100:
        raw.set_print_scale(sheet.print_scale)


def _set_lines(raw: Any, sheet: Sheet, formats: Formats) -> None:
    def options(line: Line) -> dict[str, Any]:
        return {"hidden": line.hidden, "level": line.outline_level}

    def pixels(width: float | None) -> int | None:
        return round(min(width, 255) * _PIXELS_PER_CHARACTER) if width else None

    if sheet.default_width:
        raw.set_column_pixels(0, LAST_COLUMN - 1, pixels(sheet.default_width))
    for col, line in sheet.columns.items():
        raw.set_column_pixels(
            col - 1, col - 1, pixels(line.size or sheet.default_width), formats(line.style), options(line)
        )
    # XlsxWriter fixes the height of any row that differs from these two, which would stop rows fitting their text.
    if sheet.default_height:
        raw.default_row_height = raw.original_row_height = round(sheet.default_height / _POINTS_PER_PIXEL)
    for row, line in sheet.rows.items():
        raw.set_row(row - 1, line.size and min(line.size, 409), formats(line.style), options(line))


def _add_links(raw: Any, sheet: Sheet) -> bool:
    """Whether all of them could be added."""
    complete = True
    for (row, col), link in sheet.links.items():
        target = _clean(link.target)
        if target.startswith("#"):
            target = f"internal:{target[1:]}"
        elif not re.match(r"\w+://|mailto:", target):
            target = f"external:{target}"
        try:
            complete &= raw.write_url(row - 1, col - 1, target, tip=_clean(link.tip)[:255] or None) == 0
        except ValueError:
            complete = False
        # In the place of the link's own text. XlsxWriter fails on a link that has no cell.
        raw.table[row - 1][col - 1] = CellBlankTuple(None)
    return complete


def _add_cells(raw: Any, sheet: Sheet, formats: Formats) -> None:
    arrays = {(array.block[0][0], array.block[1][0]): array for array in sheet.arrays}
    firsts = [cell for cell in sheet.cells if (cell.row, cell.col) in arrays] if arrays else []
    # Hashing a style for each cell would take longer than writing it.
    known = {key: formats(style) for key, style in {id(cell.style): cell.style for cell in sheet.cells}.items()}
    for cell in firsts:
        _add_array(raw, arrays[cell.row, cell.col], cell, known[id(cell.style)])
    for cell in sheet.cells:
        if not arrays or (cell.row, cell.col) not in arrays:
            _add_cell(raw, cell, known[id(cell.style)])


def _add_array(raw: Any, array: ArrayFormula, first: Cell, style: Any) -> None:
    rows, cols = array.block
    corners = rows[0] - 1, cols[0] - 1, rows[-1] - 1, cols[-1] - 1
    value = "" if first.value is None else first.value
    if raw.write_array_formula(*corners, _NO_FORMULA, style, value) == 0:
        _set_formula(raw, first, array.formula)


def _set_formula(raw: Any, cell: Cell, formula: str) -> None:
    """To the letter. XlsxWriter would take the braces off {1,2,3}, and make an array formula of any with SWITCH."""
    row = raw.table[cell.row - 1]
    row[cell.col - 1] = row[cell.col - 1]._replace(formula=_clean(formula))


def _add_merges(raw: Any, sheet: Sheet) -> None:
    taken: set[tuple[int, int]] = set()
    for rows, cols in sheet.merges:
        # Excel repairs a file whose merges overlap. merge_range() would blank the cells under them.
        covered = {(row, col) for row in rows[:1000] for col in cols[:256]}
        if len(covered) > 1 and taken.isdisjoint(covered):
            taken |= covered
            raw.merge.append([rows[0] - 1, cols[0] - 1, rows[-1] - 1, cols[-1] - 1])


def _add_cell(raw: Any, cell: Cell, style: Any) -> None:
    place = cell.row - 1, cell.col - 1
    value = _storable_value(cell)
    if cell.formula or cell.is_error:
        is_written = raw.write_formula(*place, _NO_FORMULA, style, _UNSAVED if value is None else value) == 0
        if is_written and cell.formula:
            _set_formula(raw, cell, cell.formula)
    elif isinstance(value, bool):
        raw.write_boolean(*place, value, style)
    elif isinstance(value, float | int):
        raw.write_number(*place, value, style)
    elif not value:
        raw.write_blank(*place, None, style)
    elif value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would take this for its own rich-text XML.
        raw.write_rich_string(*place, value[0], value[1], value[2:], *filter(None, [style]))
    else:
        raw.write_string(*place, value, style)


def _storable_value(cell: Cell) -> Content:
    if not isinstance(cell.value, str):
        return cell.value
    if cell.is_error and cell.value not in ERRORS:
        return "#N/A"
    return _clean(cell.value, controls=not cell.formula)[:32_767]


def _add_comments(raw: Any, sheet: Sheet) -> None:
    for (row, col), comment in sheet.comments.items():
        text = _clean(comment.text)[:32_767]
        lines = sum(len(line) // 40 + 1 for line in text.split("\n"))
        size = {"width": 260, "height": min(max(74, 16 * lines + 10), 600)}
        raw.write_comment(
            row - 1, col - 1, text, {"author": _clean(comment.author), "visible": comment.visible, **size}
        )


def _clean(text: str, controls: bool = False) -> str:
    """Without what XML cannot hold. XlsxWriter has an escape for control characters, but only in plain text."""
    text = re.sub("[\ud800-\udfff\ufffe\uffff]", "\ufffd", text)
    return text if controls else re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", text)


def _font(font: Font) -> dict[str, Any]:
    return {
        "font_name": _clean(font.name)[:31] or "Arial",
        "font_size": min(max(font.size, 1), 409),
        "bold": font.bold,
        "italic": font.italic,
        "underline": ("none", "single", "double").index(font.underline),
        "font_strikeout": font.struck,
        "font_script": ("baseline", "superscript", "subscript").index(font.script),
    } | ({"font_color": font.colour} if font.colour else {})


def _properties(style: Style) -> dict[str, Any]:
    alignment = style.alignment
    code = style.number_format
    found = _font(style.font) | {
        "num_format": _clean(code) if isinstance(code, str) else code or "General",
        "text_h_align": HORIZONTAL.index(alignment.horizontal),
        "text_v_align": 0 if alignment.vertical == "bottom" else VERTICAL.index(alignment.vertical) + 1,
        "text_wrap": alignment.wrap,
        "shrink": alignment.shrink,
        "indent": alignment.indent,
        "rotation": alignment.rotation,
        "locked": style.locked,
        "hidden": style.hides_formula,
    }
    if (fill := style.fill) and fill.pattern == 1:
        found |= {"bg_color": fill.colour}
    elif fill:
        found |= {"pattern": fill.pattern, "fg_color": fill.colour, "bg_color": fill.background}
    for side, edge in vars(style.border).items():
        if edge.line != "none":
            found |= {side: LINES.index(edge.line), f"{side}_color": edge.colour}
    return {key: value for key, value in found.items() if value is not None}
