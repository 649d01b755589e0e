"""Finds the formulas that still show old numbers after cells were changed."""

import html
import re

from ..cells import Cell
from ..precedents import Key, precedents, within_reach
from ..reading.sheet_xml import without_comments
from ..reading.xlsx import XlsxBook
from ..references import Area


class Changed:
    def __init__(self) -> None:
        self.whole_sheets: set[str] = set()
        self._cells: dict[str, set[tuple[int, int]]] = {}

    @property
    def sheets(self) -> set[str]:
        return self.whole_sheets | self._cells.keys()

    def add(self, cell: Cell) -> None:
        self._cells.setdefault(cell.sheet, set()).add((cell.row, cell.col))

    def within(self, read: list[Area]) -> bool:
        return any(
            area.sheet in self.whole_sheets or any(area.among(self._cells.get(area.sheet, set()))) for area in read
        )


def dependents(book: XlsxBook, changed: Changed, written: set[Key], skipped: set[str], inputs: set[Key]) -> list[Cell]:
    """Formula cells that read a changed cell, directly or not, other than those `written`. Adds them to `changed`.

    One that only may read it counts too, unless it is among `inputs`, which the next run cannot do without.
    """
    found: list[Cell] = []
    waiting: dict[Key, tuple[Cell, list[Area]]] = {}
    unread = {name: _formula_text(book, name) for name in book.sheet_names if name not in skipped}
    while True:
        for name, text in list(unread.items()):
            if _may_depend(book, name, text, changed):
                del unread[name]
                waiting |= _formulas_on(book, name, written, inputs)
        before = len(found)
        for key, (cell, read) in list(waiting.items()):
            if changed.within(read):
                del waiting[key]
                changed.add(cell)
                found.append(cell)
        if len(found) == before:
            return found


def _may_depend(book: XlsxBook, sheet: str, formula_text: str, changed: Changed) -> bool:
    """A large unrelated sheet is never parsed: it has to name a changed sheet, or a name, to depend on one."""
    clues = [*changed.sheets, *book.defined_names(sheet), *book.tables, "indirect("]
    return bool(formula_text) and (sheet in changed.sheets or _mentions(formula_text, clues))


def _formulas_on(book: XlsxBook, sheet: str, written: set[Key], inputs: set[Key]) -> dict[Key, tuple[Cell, list[Area]]]:
    """Each with the areas that it reads."""
    found = {}
    for cell in book.sheet(sheet).cells.values():
        if cell.formula and cell.key not in written:
            formula, read = precedents(book, sheet, cell.formula)
            if cell.key not in inputs:
                read += _beyond_own_table(book, cell, within_reach(book, sheet, formula))
            found[cell.key] = cell, read
    return found


def _formula_text(book: XlsxBook, name: str) -> str:
    xml = book.package.read(book.parts[name])
    if b"\0" in xml[:4]:
        xml = xml.decode("utf-16").encode()
    xml = without_comments(xml)
    if b"f>" not in xml:
        return ""
    formulas = re.findall(rb"<(?:\w+:)?f(?:\s[^>]*)?>([^<]+)", xml)
    return html.unescape(b" ".join(formulas).decode(errors="replace")).replace("''", "'").casefold()


def _mentions(text: str, clues: list[str]) -> bool:
    spans_sheets = re.search(r":[^!(),]+!", text)
    return bool(spans_sheets) or any(clue.casefold() in text for clue in clues)


def _beyond_own_table(book: XlsxBook, cell: Cell, reach: list[Area]) -> list[Area]:
    """A formula inside a Table names it to read its own row."""
    own = [area for area in book.tables.values() if area.sheet == cell.sheet and area.holds(cell.row, cell.col)]
    return [area for area in reach if area not in own]
