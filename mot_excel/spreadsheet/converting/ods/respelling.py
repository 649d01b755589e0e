"""Gives sheets names that Excel allows, and then everything that refers to them Excel's spelling."""

from urllib.parse import unquote

from ...our_sheets import free_name
from ..workbook import ArrayFormula, Link, Name, Sheet, Workbook
from .formulas import excel_formula, excel_reference


def respell(workbook: Workbook) -> None:
    renamed: dict[str, str] = {}
    for sheet in workbook.sheets:
        new_name = free_name(sheet.name, list(renamed.values()))
        renamed[sheet.name] = new_name
        sheet.name = new_name
    for sheet in workbook.sheets:
        _respell_formulas(workbook, sheet, renamed)
        _respell_arrays(workbook, sheet, renamed)
        sheet.links = {place: Link(_target(link.target, renamed)) for place, link in sheet.links.items()}
    _respell_names(workbook, renamed)


def _respell_formulas(workbook: Workbook, sheet: Sheet, renamed: dict[str, str]) -> None:
    for cell in sheet.cells:
        if cell.formula:
            cell.formula = excel_formula(cell.formula, renamed)
            if cell.formula is None:
                workbook.undecoded.append((sheet.name, cell.row, cell.col))


def _respell_arrays(workbook: Workbook, sheet: Sheet, renamed: dict[str, str]) -> None:
    kept = []
    for array in sheet.arrays:
        if formula := excel_formula(array.formula, renamed):
            kept.append(ArrayFormula(array.block, formula))
        else:
            rows, cols = array.block
            workbook.undecoded.append((sheet.name, rows[0], cols[0]))
    sheet.arrays = kept


def _respell_names(workbook: Workbook, renamed: dict[str, str]) -> None:
    kept = []
    for name in workbook.names:
        if formula := excel_formula(name.formula, renamed):
            kept.append(Name(name.name, formula, name.sheet and renamed[name.sheet]))
        else:
            workbook.lost.add("names")
    workbook.names = kept


def _target(link: str, renamed: dict[str, str]) -> str:
    if not link.startswith("#"):
        # A relative path starts inside the package.
        return link.removeprefix("../")
    place = unquote(link[1:])
    return "#" + (excel_reference(f"{place}.A1" if place in renamed else place, renamed) or place)
