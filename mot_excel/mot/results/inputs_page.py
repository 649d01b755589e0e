"""Inputs as read: a table that can go into a country's report as it is."""

from collections.abc import Sequence

from ...language import _, later
from ...pages import DECIMAL, Column, Formatted, Page, Table, Value
from ..layout.fields import NATIONAL
from ..layout.range_fields import SETTINGS
from ..reading.as_read.provenance import Input

_NOTE = later(
    "Typed: used as it stands in the cell. Converted: changed from another unit, or from its opposite. Derived: worked"
    " out from other inputs. Default: the cell is empty or missing. The source is the cell's comment, or what its row"
    " says under a header such as “Source”."
)
_NATIONAL = later("National figures")
_GROUPS = later("Groups")
_RANGES = later("Ranges and settings")
_UNUSED = later("Not used")
_HOW = {
    "typed": later("typed"),
    "converted": later("converted"),
    "derived": later("derived"),
    "default": later("default"),
    "not used": later("not used"),
}

# Translators: a sheet's name, at most 31 characters.
_SHEET = later("Inputs as read")


def inputs_page(inputs: Sequence[Input], main_sheet: str) -> Page:
    has_sources = any(each.source for each in inputs)
    columns = [
        *map(Column, (_("Group"), _("Input"), _("Cell"), _("Typed"))),
        Column(_("Value used"), DECIMAL),
        Column(_("How")),
    ]
    if has_sources:
        columns.append(Column(_("Source")))
    rows: dict[str, list[list[Value]]] = {_NATIONAL: [], _GROUPS: [], _RANGES: [], _UNUSED: []}
    for each in inputs:
        rows[_table_for(each)].append(_row(each, main_sheet, has_sources))
    tables = [Table(_(title), columns, rows[title]) for title in rows if rows[title]]
    return Page(
        _SHEET,
        _("Inputs as read"),
        [" ".join([_("Cells are on “{sheet}”, unless another sheet is named.", sheet=main_sheet), _(_NOTE)])],
        tables,
    )


def _table_for(each: Input) -> str:
    field = each.field or ""
    if each.how == "not used":
        return _UNUSED
    if field.startswith("range_") or (field in SETTINGS and field not in NATIONAL):
        return _RANGES
    return _GROUPS if each.group else _NATIONAL


def _row(each: Input, main_sheet: str, has_sources: bool) -> list[Value]:
    cell = each.cell if each.sheet in (main_sheet, None) else f"{each.sheet}!{each.cell}"
    value = None if each.value is None else Formatted(each.value, each.format)
    row: list[Value] = [each.label or _("All adults"), each.name, cell, each.typed, value, _(_HOW[each.how])]
    if has_sources:
        row.append(each.source)
    return row
