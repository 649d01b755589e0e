"""Writes a converted workbook, reads it back, and keeps only the formulas and names that are sound as written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING

from ..calculate import has_engine
from ..precedents import Key, without_quoted
from . import functions
from .agreement import disagreeing
from .workbook import Name, Sheet, Workbook
from .writer import ERRORS, write_xlsx
from .written import WrittenBook

if TYPE_CHECKING:
    from .grammar import Needs

#: Before the names that LET and LAMBDA give within a formula.
_PARAMETER = "_xlpm."
_ERROR = re.compile("|".join(map(re.escape, ERRORS)))
_MAY_PASS_OVER_ERRORS = re.compile(
    r"\b(\w*IF\w*|IS\w+|CHOOSE|SWITCH|COUNTA?|AGGREGATE|TYPE|XLOOKUP)\(|\{", re.IGNORECASE
)


@dataclass
class Losses:
    """The formulas that became their values, by cause, and the defined names that were dropped."""

    #: We have no spelling for them that Excel would accept.
    untranslated: set[Key] = field(default_factory=set)
    #: With the sheets, names and functions that Excel would not find.
    lacking: dict[Key, list[str]] = field(default_factory=dict)
    #: They do not give their saved values, or cannot be worked out.
    unconfirmed: set[Key] = field(default_factory=set)
    names: list[Name] = field(default_factory=list)
    #: These formulas are kept, and it is their saved values that cannot be.
    out_of_date: set[Key] = field(default_factory=set)

    @property
    def cells(self) -> set[Key]:
        return self.untranslated | self.lacking.keys() | self.unconfirmed


def write_verified(workbook: Workbook) -> tuple[bytes, Losses]:
    """The .xlsx. What it lacks is removed from `workbook` too.

    With no engine, formulas are not worked out. Removing them all would turn derived inputs into typed ones.
    """
    _forget_unsaved_values(workbook)
    data = write_xlsx(workbook)
    losses = _check(WrittenBook(data, workbook), workbook)
    if losses.cells or any(name.formula for name in losses.names):
        _remove(losses, workbook)
        data = write_xlsx(workbook)
    workbook.names = [name for name in workbook.names if name.formula]
    losses.untranslated.update(workbook.undecoded)
    return data, losses


def _forget_unsaved_values(workbook: Workbook) -> None:
    """A library that cannot calculate leaves every result blank, so there is nothing to compare with."""
    cells = [cell for sheet in workbook.sheets for cell in sheet.cells if cell.formula]
    if all(cell.value in (None, "") for cell in cells):
        for cell in cells:
            cell.value = None


def _check(book: WrittenBook, workbook: Workbook) -> Losses:
    contents = _Contents(book, workbook.names)
    losses = Losses(names=contents.drop_unsound_names())
    sound: dict[Key, str] = {}
    for sheet in workbook.sheets:
        sound |= _sound_formulas(book, sheet, contents, losses)
    if sound and has_engine() and workbook.calculation.is_ordinary and workbook.was_calculated:
        unconfirmed, losses.out_of_date = disagreeing(book, sound)
        losses.unconfirmed = _with_whole_arrays(unconfirmed, workbook) - losses.cells
    return losses


def _sound_formulas(book: WrittenBook, sheet: Sheet, contents: "_Contents", losses: Losses) -> dict[Key, str]:
    """Adds the others to `losses`."""
    errors = {(sheet.name, cell.row, cell.col) for cell in sheet.cells if cell.is_error}
    results = {(sheet.name, cell.row, cell.col) for cell in sheet.cells if cell.formula and cell.value} - errors
    sound = {}
    for key, formula, cells_own in _formulas(book, sheet):
        lacking = contents.lacking(formula, sheet.name, key in errors)
        if lacking is None or (key in results and _must_fail(formula)):
            losses.untranslated.add(key)
        elif lacking:
            losses.lacking[key] = lacking
        else:
            sound[key] = cells_own
    return sound


def _must_fail(formula: str) -> bool:
    """LibreOffice saves an error in place of what an .xls cannot hold, such as a reference to a table."""
    text = without_quoted(formula)
    return bool(_ERROR.search(text)) and not _MAY_PASS_OVER_ERRORS.search(text)


def _formulas(book: WrittenBook, sheet: Sheet) -> Iterator[tuple[Key, str, str]]:
    """Each formula as it was written, and then one for its cell's value alone, which differs in an array."""
    places = [(cell.row, cell.col) for cell in sheet.cells if cell.formula]
    written = book.formulas(sheet.name) if places or sheet.arrays else {}
    for place in places:
        formula = written.get(place, "")
        yield (sheet.name, *place), formula, formula
    for array in sheet.arrays:
        rows, cols = array.block
        formula = written.get((rows[0], cols[0]), "")
        for row, col in sheet.places_of(array):
            member = f"INDEX({formula},{row - rows[0] + 1},{col - cols[0] + 1})"
            yield (sheet.name, row, col), formula, member if len(rows) * len(cols) > 1 else formula


def _with_whole_arrays(failed: set[Key], workbook: Workbook) -> set[Key]:
    """An array formula goes whole if any of its cells failed."""
    whole = set(failed)
    for sheet in workbook.sheets:
        for array in sheet.arrays:
            members = {(sheet.name, *place) for place in sheet.places_of(array)}
            if not failed.isdisjoint(members):
                whole |= members
    return whole


def _remove(losses: Losses, workbook: Workbook) -> None:
    lost = losses.cells
    for sheet in workbook.sheets:
        sheet.arrays = [
            array for array in sheet.arrays if lost.isdisjoint((sheet.name, *place) for place in sheet.places_of(array))
        ]
        for cell in sheet.cells:
            if cell.formula and (sheet.name, cell.row, cell.col) in lost:
                cell.formula = None
                if cell.value is None:
                    # An empty cell would be read as an input that was left out.
                    cell.value, cell.is_error = "#N/A", True
    dropped = set(losses.names)
    workbook.names = [name for name in workbook.names if name not in dropped]


class _Contents:
    """The sheets and names that a written workbook has for its formulas."""

    def __init__(self, book: WrittenBook, names: list[Name]) -> None:
        self._written = {_scoped(name.sheet, name.name): name.formula for name in book.names()}
        self._sheets = {sheet.casefold() for sheet in book.sheet_names}
        self._names = {_scoped(name.sheet, name.name): name for name in names}
        self._dropped: set[Name] = set()
        self._parsed = cache(_parse)

    def drop_unsound_names(self) -> list[Name]:
        """Gives them. A name goes with any that it reads."""
        while unsound := [name for name in self._names.values() if name not in self._dropped and self._fails(name)]:
            self._dropped.update(unsound)
        return [name for name in self._names.values() if name in self._dropped]

    def _fails(self, name: Name) -> bool:
        written = self._written.get(_scoped(name.sheet, name.name))
        return not written or self.lacking(written, name.sheet) != []

    def lacking(self, formula: str, sheet: str | None, was_error: bool = False) -> list[str] | None:
        """What Excel would not find, or None if the formula does not parse."""
        needs = self._parsed(formula)
        if needs is None:
            return None
        sheets = [other for other in needs.sheets if other.casefold() not in self._sheets]
        names = [name for owner, name in needs.names if not self._has_name(name, owner or sheet)]
        unknown = [function for function in needs.functions if not functions.exists(function)]
        # An unknown function only gives an error, which may be what the original had.
        return sheets + names + ([] if was_error else unknown)

    def _has_name(self, name: str, sheet: str | None) -> bool:
        # A sheet's own name hides the workbook's, which must not take its place when it is dropped.
        meant = self._names.get(_scoped(sheet, name)) or self._names.get(_scoped(None, name))
        return name.startswith(_PARAMETER) if meant is None else meant not in self._dropped


def _scoped(sheet: str | None, name: str) -> tuple[str, str]:
    return (sheet or "").casefold(), name.casefold()


def _parse(formula: str) -> "Needs | None":
    # openpyxl is slow to import, and many workbooks have no formula.
    from .grammar import parse

    return parse(formula)
