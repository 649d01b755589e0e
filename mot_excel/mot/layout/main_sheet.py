"""Where everything is on the main sheet."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ...findings import Findings
from ...language import _
from ...phrases import phrase
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.precedents import Key
from ..model.groups import STANDARD
from ..model.inputs import MOST_GROUPS
from ..vocabulary.groups import standard_group
from ..vocabulary.matcher import concepts, is_spelling
from .columns import find_columns
from .editions import Edition
from .field import Field
from .fields import COLUMNS, FOR_REFERENCE, NATIONAL, TOTALS
from .figure_labels import Figure
from .group_table import GroupTable, Header, is_numeric
from .national_figures import find_national
from .reference_figures import find_reference_figures
from .sheets import MAIN_SHEET

_SEXES = ({"percent_men", "percent_women"}, {"men", "women"})
_SETTINGS_BELOW = ("country", "sti_rule")


@dataclass(frozen=True)
class Layout:
    edition: Edition
    table: GroupTable
    columns: Mapping[str, int]
    #: The cells for the whole country: its figures, and the totals of the table.
    national: Mapping[str, Cell]
    #: By field, for those whose header gives another unit or the opposite.
    conversions: Mapping[str, Conversion] = field(default_factory=dict)
    #: By the row and column of the national figure that each is for.
    national_headers: Mapping[tuple[int, int], Header] = field(default_factory=dict)
    #: Labelled numbers that mention a national figure, and are not read.
    unused_figures: Sequence[Figure] = ()

    @property
    def sheet(self) -> Sheet:
        return self.table.sheet

    @property
    def has_art(self) -> bool:
        """A table of the 2005 edition may have a national figure typed above it."""
        return self.edition.has_art or not self.national.keys().isdisjoint(("all_on_art", "all_percent_on_art"))

    def cell(self, field: str, row: int) -> Cell | None:
        """A cell under a merged input has that input's content, at its own address."""
        if field not in self.columns:
            return None
        cell = self.sheet(row, self.columns[field])
        shown = self.origin(cell)
        return cell if shown is cell else shown._replace(row=row, col=cell.col)

    def cells(self, fields: Iterable[str], row: int) -> list[Cell]:
        """Those of a row, for the fields that have a column."""
        return [cell for key in fields if (cell := self.cell(key, row))]

    def column(self, field: str, rows: Iterable[int]) -> list[Cell]:
        return [cell for row in rows if (cell := self.cell(field, row))]

    def header_of(self, cell: Cell) -> str:
        header = self.national_headers.get((cell.row, cell.col)) or self.table.headers.get(cell.col)
        return header.text if header else ""

    def origin(self, cell: Cell) -> Cell:
        """The cell that holds what this one shows."""
        return self._origins.get(cell.key, cell)

    @cached_property
    def _origins(self) -> dict[Key, Cell]:
        """An input that is merged down its column, or across the two sexes, counts for every cell that it covers."""
        fields = {col: key for key, col in self.columns.items()}
        found: dict[Key, Cell] = {}
        for rows, cols in self.sheet.merges:
            shown = self.sheet(rows[0], cols[0])
            key = fields.get(shown.col)
            if key and rows[0] in self.table.rows and not shown.is_empty and not COLUMNS[key].is_result:
                alike = [col for col in cols if col == shown.col or {key, fields.get(col)} in _SEXES]
                found |= {(shown.sheet, row, col): shown for row in rows[:MOST_GROUPS] for col in alike}
                del found[shown.key]
        return found

    def cell_conversions(self) -> dict[Key, Conversion]:
        found: dict[Key, Conversion] = {}
        for key, conversion in self.conversions.items():
            cells = self.column(key, self.table.rows) if key in self.columns else [self.national.get(key)]
            found |= {cell.key: conversion.of(cell) for cell in cells if cell}
        return found


def documented_layout(edition: Edition, groups: int) -> Layout:
    """The layout of a new workbook with so many groups."""
    sheet = Sheet(_(MAIN_SHEET))
    rows = range(edition.first_row, edition.first_row + groups)
    table = GroupTable(sheet, edition.label_column, rows, rows.stop)
    columns = _in_template(COLUMNS, edition)
    national = _totals(table, columns, edition)
    if edition.national_row:
        figures = _in_template(NATIONAL | FOR_REFERENCE, edition)
        national |= {key: sheet(edition.national_row, col) for key, col in figures.items()}
    else:
        below = (*_SETTINGS_BELOW, "prep_effect", "year")
        national |= {key: sheet(rows.stop + 4, col) for col, key in enumerate(below, 1)}
    return Layout(edition, table, columns, national)


def _in_template(fields: Mapping[str, Field], edition: Edition) -> dict[str, int]:
    return {key: each.col(edition) for key, each in fields.items() if each.in_template and edition in each.columns}


def find_layout(table: GroupTable, edition: Edition, findings: Findings) -> Layout:
    columns = find_columns(table.headers, COLUMNS, edition, table, findings, edition.label_column).without(table.beside)
    if not table.headers:
        message = phrase(
            "The table has no headers, so its columns were read by their {edition} addresses.", edition=edition.name
        )
        findings.note(table.sheet.name, "no_headers", message)
    table = _without_unlabelled_totals(table, columns.at)
    totals = _totals(table, columns.at, edition)
    if "hiv" in columns.conversions:
        # Under a header such as "% HIV-negative", the total is something else.
        totals.pop("weighted_prevalence", None)
    figures = find_national(table, edition, columns.at, findings)
    totals = {key: cell for key, cell in totals.items() if key not in figures.cells and not figures.holds(cell)}
    # A total is in the unit of its column.
    under = TOTALS | {"adults": "number"}
    of_totals = {key: columns.conversions[under[key]] for key in totals if under[key] in columns.conversions}
    settings = {} if edition.has_national_figures else _settings_below(table)
    conversions = columns.conversions | of_totals | figures.conversions
    national = totals | figures.cells | settings
    reference = find_reference_figures(table, edition, list(figures.cells.values()), findings)
    national |= {key: cell for key, cell in reference.items() if cell not in totals.values()}
    return Layout(edition, table, columns.at, national, conversions, figures.headers, figures.unused)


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
    return replace(table, rows=rows, total_row=dropped[0] if dropped else table.total_row)


def _settings_below(table: GroupTable) -> dict[str, Cell]:
    """The 2005 edition has no national figures, but ours has two settings under the table."""
    return {
        key: table.sheet(cell.row + 1, cell.col)
        for cell in table.sheet.filled()
        for key in _SETTINGS_BELOW
        if cell.row > table.rows[-1] and is_spelling(cell.text, NATIONAL[key].header)
    }


def _totals(table: GroupTable, columns: Mapping[str, int], edition: Edition) -> dict[str, Cell]:
    """The cells of the totals that are ours to fill: in the rows with their labels, or else at their addresses."""
    first = table.total_row or table.rows[-1] + 1
    labelled = _labelled_totals(table.sheet, first)
    found = {}
    for key, rows_below in edition.total_rows.items():
        if TOTALS[key] not in columns:
            continue
        cell = table.sheet(labelled.get(key, first + rows_below - 1), columns[TOTALS[key]])
        is_guessed = key not in labelled and rows_below > 1
        if not (is_guessed and _is_taken(cell, labelled)) and (is_numeric(cell) or cell.is_empty):
            found[key] = cell
    if not edition.has_national_figures and "number" in columns:
        found["adults"] = table.sheet(first, columns["number"])
    return found


def _labelled_totals(sheet: Sheet, first: int) -> dict[str, int]:
    """The row of each total that has a label."""
    rows: dict[str, int] = {}
    for cell in sorted(cell for cell in sheet.filled() if first <= cell.row < first + 8):
        named = concepts("headers", cell.text)
        if {"total", "partners"} <= named:
            rows = dict.fromkeys(("in_partners", "partners_share"), cell.row) | rows
        elif "total" in named and named & {"incidence", "infections"}:
            rows = dict.fromkeys(("total", "total_per_100k"), cell.row) | rows
    return rows


def _is_taken(cell: Cell, labelled: Mapping[str, int]) -> bool:
    """On a sheet that labels its totals, a cell in another total's row, or with something in it, is not ours."""
    return cell.row in labelled.values() or (bool(labelled) and not cell.is_empty)
