"""Gives the formulas and links of an .ods Excel's spelling."""

from collections.abc import Collection
from urllib.parse import unquote

from ...references import quote
from ..workbook import Link, Workbook
from .formulas import excel_formula, excel_reference


def respell(workbook: Workbook) -> None:
    names = {name.name.casefold() for name in workbook.names}
    workbook.rewrite_formulas(lambda formula: excel_formula(formula, names))
    sheets = {sheet.name for sheet in workbook.sheets}
    for sheet in workbook.sheets:
        sheet.links = {place: Link(_target(link.target, sheets)) for place, link in sheet.links.items()}


def _target(link: str, sheets: Collection[str]) -> str:
    if not link.startswith("#"):
        # A relative path starts inside the package.
        return link.removeprefix("../")
    place = unquote(link[1:])
    return "#" + (excel_reference(f"{quote(place)}.A1" if place in sheets else place) or place)
