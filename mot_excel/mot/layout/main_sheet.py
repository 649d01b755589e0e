"""Where everything is on the main sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ...findings import Findings
from ...language import _
from ...spreadsheet.cells import Cell, Sheet, column_number
from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.precedents import Key
from ..model.groups import STANDARD
from ..model.inputs import MOST_GROUPS
from ..vocabulary.groups import standard_group
from ..vocabulary.matcher import concepts, is_spelling
from .columns import find_columns
from .fields import COLUMNS, FIRST_ROW, LABEL_COLUMN, NATIONAL, NATIONAL_ROW, TOTALS, Edition, is_result
from .group_table import GroupTable, Header, is_numeric
from .national_figures import National, find_national, with_prep_effect
from .sheets import MAIN_SHEET

_SEXES = ({"percent_men", "percent_women"}, {"men", "women"})


@dataclass(frozen=True)
class Layout:
    edition: Edition
    table: GroupTable
    columns: Mapping[str, int]
    #: The national figures and the totals.
    singles: Mapping[str, Cell]
    #: By field, for those whose header gives another unit or the opposite.
    conversions: Mapping[str, Conversion] = field(default_factory=dict)
    #: By the row and column of the national figure that each is for.
    national_headers: Mapping[tuple[int, int], Header] = field(default_factory=dict)

    @property
    def sheet(self) -> Sheet:
        return self.table.sheet

    def cell(self, field: str, row: int) -> Cell | None:
        """A cell under a merged input has that input's content, at its own address."""
        if field not in self.columns:
            return None
        cell = self.sheet(row, self.columns[field])
        shown = self.origin(cell)
        return cell if shown is cell else shown._replace(row=row, col=cell.col)

    def header_of(self, cell: Cell) -> str:
        header = self.national_headers.get((cell.row, cell.col)) or self.table.headers.get(cell.col)
        return header.text if header else ""

    def origin(self, cell: Cell) -> Cell:
        """The cell that holds what this one shows."""
        return self._origins.get(cell.key, cell)

    @cached_property
    def _origins(self) -> dict[Key, Cell]:
        """An input that is merged down its column, or across the two sexes, stands for every cell that it covers."""
        fields = {col: key for key, col in self.columns.items()}
        found: dict[Key, Cell] = {}
        for rows, cols in self.sheet.merges:
            shown = self.sheet(rows[0], cols[0])
            key = fields.get(shown.col)
            if key and rows[0] in self.table.rows and not shown.is_empty and not is_result(COLUMNS[key]):
                alike = [col for col in cols if col == shown.col or {key, fields.get(col)} in _SEXES]
                found |= {(shown.sheet, row, col): shown for row in rows[:MOST_GROUPS] for col in alike}
                del found[shown.key]
        return found

    def cell_conversions(self) -> dict[Key, Conversion]:
        found: dict[Key, Conversion] = {}
        for key, conversion in self.conversions.items():
            cells = (
                [self.singles.get(key)] if key not in self.columns else [self.cell(key, row) for row in self.table.rows]
            )
            found |= {cell.key: conversion.of(cell) for cell in cells if cell}
        return found


def documented_layout(edition: Edition, groups: int, columns: Sequence[str], national: Sequence[str]) -> Layout:
    """The layout of a new workbook."""
    sheet, first = Sheet(_(MAIN_SHEET)), FIRST_ROW[edition]
    table = GroupTable(sheet, LABEL_COLUMN[edition], range(first, first + groups), first + groups)
    cols = {key: column_number(COLUMNS[key].column(edition)) for key in columns}
    singles = _totals(table, cols, edition)
    if edition == "2012":
        singles |= {key: sheet(NATIONAL_ROW, column_number(NATIONAL[key].column(edition))) for key in national}
    else:
        singles |= {
            key: sheet(first + groups + 4, col) for col, key in enumerate(("country", "sti_rule", "prep_effect"), 1)
        }
    return Layout(edition, table, cols, singles)


def find_layout(table: GroupTable, edition: Edition, findings: Findings) -> Layout:
    columns = find_columns(table.headers, COLUMNS, edition, table, findings, LABEL_COLUMN[edition])
    if not table.headers:
        findings.note(
            table.sheet.name,
            _("The table has no headers, so its columns were read by their {edition} addresses.", edition=edition),
        )
    table, conversions = _without_unlabelled_totals(table, columns.at), columns.conversions
    singles = _totals(table, columns.at, edition)
    # A total is in the unit of its column.
    under = {key: column for key, (column, *_other) in TOTALS.items()} | {"adults": "number"}
    conversions |= {key: conversions[under[key]] for key in singles if under[key] in conversions}
    for key in {"weighted_prevalence"} & conversions.keys():
        del singles[key], conversions[key]
    if edition == "2005":
        national = National(_settings_below(table), {}, {})
    else:
        national = find_national(table, columns.at.get("on_art"), findings)
    national = with_prep_effect(national, table, findings)
    return Layout(
        edition, table, columns.at, singles | national.cells, conversions | national.conversions, national.headers
    )


def _without_unlabelled_totals(table: GroupTable, columns: Mapping[str, int]) -> GroupTable:
    """Rows of totals whose label is missing or unknown have no behaviour, and follow the last group."""
    if table.total_row is not None and table.label(table.total_row).text:
        return table
    own = [columns[key] for key in ("partners", "acts", "protected", "route", "men", "women") if key in columns]
    rows = list(table.rows)
    while len(rows) > len(STANDARD) and not (
        standard_group(table.label(rows[-1]).text) or any(is_numeric(table.sheet(rows[-1], c)) for c in own)
    ):
        rows.pop()
    dropped = table.rows[len(rows) :]
    return GroupTable(table.sheet, table.label_col, rows, dropped[0] if dropped else table.total_row)


def _settings_below(table: GroupTable) -> dict[str, Cell]:
    """The 2005 edition has no national figures, but ours has two settings under the table."""
    return {
        key: table.sheet(cell.row + 1, cell.col)
        for cell in table.sheet.filled()
        for key in ("country", "sti_rule")
        if cell.row > table.rows[-1] and is_spelling(cell.text, NATIONAL[key].header)
    }


def _totals(table: GroupTable, columns: Mapping[str, int], edition: Edition) -> dict[str, Cell]:
    sheet, first = table.sheet, table.total_row or table.rows[-1] + 1
    labelled: dict[str, int] = {}
    for cell in sorted(cell for cell in sheet.filled() if first <= cell.row < first + 8):
        named = concepts("headers", cell.text)
        if {"total", "partners"} <= named:
            labelled |= dict.fromkeys(("in_partners", "partners_share"), labelled.get("in_partners", cell.row))
        elif "total" in named and named & {"incidence", "infections"}:
            labelled |= dict.fromkeys(("total", "total_per_100k"), labelled.get("total", cell.row))
    found = {}
    for key, (column, *offsets) in TOTALS.items():
        offset = offsets[edition == "2005"]
        if offset is not None and column in columns:
            cell = sheet(labelled.get(key, first + offset - 1), columns[column])
            # An unlabelled cell that holds words, or that a labelled total has taken, is not ours to fill.
            by_address = (
                key not in labelled
                and offset > 1
                and (cell.row in labelled.values() or (labelled and not cell.is_empty))
            )
            if (is_numeric(cell) or cell.is_empty) and not by_address:
                found[key] = cell
    if edition == "2005" and "number" in columns:
        found["adults"] = sheet(first, columns["number"])
    return found
