"""Finds the settings of Input-Ranges: the cells that are not in its table of groups."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.precedents import Key
from ..layout.group_table import GroupTable, Header, is_numeric
from ..layout.header_meaning import understand
from ..layout.headers import Claim, claim, is_remark
from ..layout.range_fields import FIRST_RANGE_ROW, OPTIONAL_SETTINGS, SETTINGS
from ..vocabulary.matcher import concepts
from .range_ends import readings_of

_USUAL = [setting for key, setting in SETTINGS.items() if key not in OPTIONAL_SETTINGS]


class Settings(NamedTuple):
    cells: dict[str, Cell]
    #: For those whose label gives another unit.
    conversions: dict[Key, Conversion]


class Labelled(NamedTuple):
    label: Claim
    cell: Cell


def find_settings(table: GroupTable, entries: Entries) -> Settings:
    """A setting is the cell beside its label, or else the one at its address."""
    optional = list(_optional(table, entries))
    taken = {cell.key for label, value in optional for cell in (label.header.cell, value)}
    found = Settings({}, {})
    for key, (label, cell) in _usual(table, taken).items():
        found.cells[key] = cell
        if not cell.is_empty and (conversion := understand(label, entries.findings)):
            found.conversions[cell.key] = conversion
    found.cells.update(_by_address(table, found.cells))
    for label, cell in optional:
        if not cell.is_empty and label.field.key not in found.cells:
            found.cells[label.field.key] = cell
            understand(label, entries.findings)
    return found


def _side(table: GroupTable) -> int:
    """1 where values are to the right of their labels, and -1 in a mirrored sheet."""
    return -1 if table.headers and table.label_col > max(table.headers) else 1


def _lines(table: GroupTable) -> Iterator[list[Cell]]:
    """The filled cells of each row that may hold a setting."""
    for row, line in table.sheet.lines.items():
        if row not in (*table.rows, *table.header_rows[:1]) and row < table.rows[-1] + 20:
            yield list(line.values())


def _usual(table: GroupTable, taken: Collection[Key]) -> dict[str, Labelled]:
    """The manual's settings, each of which has a row to itself."""
    found: dict[str, Labelled] = {}
    heading: tuple[Cell, ...] = ()
    for line in _lines(table):
        cells = [cell for cell in line if cell.key not in taken][:: _side(table)]
        if not 0 < len(cells) <= 4:
            continue
        label, *others = cells
        if named := claim(Header(label), _USUAL):
            key, value = named.field.key, _value_beside(table, label, others)
            # A title may use the same words, but has no value beside it.
            if key not in found or (found[key].cell.is_empty and not value.is_empty):
                found[key] = Labelled(
                    Claim(named.field, Header(label, heading if key in ("low", "high") else ())), value
                )
        elif not others:
            heading = _as_heading(label)
    return found


def _as_heading(label: Cell) -> tuple[Cell, ...]:
    """A heading over the range of new infections may give its unit."""
    return (label,) if concepts("headers", label.text) & {"incidence", "infections"} else ()


def _value_beside(table: GroupTable, label: Cell, others: list[Cell]) -> Cell:
    values = (cell for cell in others if is_numeric(cell) or readings_of(cell.text))
    return next(values, table.sheet(label.row, max(label.col + _side(table), 1)))


def _by_address(table: GroupTable, labelled: Mapping[str, Cell]) -> dict[str, Cell]:
    """The settings with no label that we know, if those that have one have all moved alike."""
    shifts = {cell.row - SETTINGS[key].row for key, cell in labelled.items()} or {table.rows[0] - FIRST_RANGE_ROW}
    if len(shifts) > 1:
        return {}
    (shift,) = shifts
    free_rows = set(range(1, table.rows[0])) - {cell.row for cell in labelled.values()}
    col = max(table.label_col + _side(table), 1)
    return {
        key: table.sheet(setting.row + shift, col)
        for key, setting in SETTINGS.items()
        if key not in labelled and not setting.needs_header and setting.row + shift in free_rows
    }


def _optional(table: GroupTable, entries: Entries) -> Iterator[Labelled]:
    """The optional ranges, which may share their row with another setting."""
    sheet = table.sheet
    for label in (cell for line in _lines(table) for cell in line if cell.text):
        named = claim(Header(label), SETTINGS.values())
        if named is None or named.field.key not in OPTIONAL_SETTINGS or is_remark(named.header):
            continue
        cols = sheet.merge_at(label.row, label.col)[1]
        value = sheet(label.row, cols.stop if _side(table) > 0 else max(cols.start - 1, 1))
        if not value.text or entries.is_blank(value) or any(map(str.isdigit, value.text)):
            yield Labelled(named, value)
