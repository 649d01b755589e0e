"""The cells that a formula reads, directly or through others."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from .book import Book
from .cells import LAST_COLUMN, LAST_ROW, Cell
from .references import Area, areas, is_plain_reference, without_names

Key = tuple[str, int, int]

_FIXED_INDIRECT = re.compile(r'\bINDIRECT\(\s*"([^"]*)"\s*\)', re.IGNORECASE)
_OFFSET_FROM = re.compile(r"\bOFFSET\((?=((?:'[^']*'|[^,'])*))", re.IGNORECASE)
_ANYWHERE = re.compile(r"\b(INDIRECT|TABLE)\(", re.IGNORECASE)
_QUOTED = re.compile(r""" "(?:[^"]|"")*" | '(?:[^']|'')*' """, re.VERBOSE)
#: No sheet's name may hold a square bracket, so one in a quoted name is that of another workbook.
_OTHER_WORKBOOK = re.compile(r"'.*\[", re.DOTALL)


def without_quoted(formula: str) -> str:
    """Of the same length, with each text and quoted sheet's name blanked, so that nothing in them passes for syntax."""

    def blanked(found: re.Match[str]) -> str:
        filler = "[" if _OTHER_WORKBOOK.match(found[0]) else "_"
        return found[0][0] + filler * (len(found[0]) - 2) + found[0][-1]

    return _QUOTED.sub(blanked, formula)


def precedents(book: Book, sheet: str, formula: str) -> tuple[str, list[Area]]:
    """A formula without defined names, and the areas that it is sure to read."""
    formula = without_names(formula, book.defined_names(sheet))
    formula = _FIXED_INDIRECT.sub(lambda found: found[1] if is_plain_reference(found[1]) else found[0], formula)
    return formula, areas(formula, sheet, book.sheet_names)


def within_reach(book: Book, sheet: str, formula: str) -> list[Area]:
    """What else it may read, which only working it out would tell. The formula is as `precedents` gives it."""
    anchors = (area for start in _OFFSET_FROM.findall(formula) for area in areas(start, sheet, book.sheet_names))
    sheets = book.sheet_names if _ANYWHERE.search(without_quoted(formula)) else [area.sheet for area in anchors]
    words = set(re.findall(r"[\w.\\]+", formula.casefold())) if book.tables else set()
    tables = [area for name, area in book.tables.items() if name in words]
    return [*(Area(name, range(1, LAST_ROW + 1), range(1, LAST_COLUMN + 1)) for name in sheets), *tables]


class Precedents:
    """A workbook's formulas as a graph, in which others can be tried before they are written."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._formulas: dict[Key, str | None] = {}
        self._read: dict[tuple[str, str, bool], list[Area]] = {}
        self._cells: dict[str, dict[tuple[int, int], Cell]] = {}

    def put(self, cell: Cell, formula: str | None) -> None:
        self._formulas[cell.key] = formula
        self._on(cell.sheet)[cell.row, cell.col] = cell

    def behind(self, cells: Iterable[Cell], widely: bool = False) -> set[Key]:
        """Every cell that these read at any remove. `widely` adds those that they only may read."""
        found: set[Key] = set()
        seen: set[Area] = set()
        waiting = list(cells)
        while waiting:
            for area in set(self._areas(waiting.pop(), widely)) - seen:
                seen.add(area)
                new = [cell for cell in self._within(area) if cell.key not in found]
                found.update(cell.key for cell in new)
                waiting += new
        return found

    def _areas(self, cell: Cell, widely: bool) -> list[Area]:
        formula = self._formulas.get(cell.key, cell.formula)
        if formula is None:
            return []
        key = cell.sheet, formula, widely
        if key not in self._read:
            formula, read = precedents(self._book, cell.sheet, formula)
            self._read[key] = read + (within_reach(self._book, cell.sheet, formula) if widely else [])
        return self._read[key]

    def _within(self, area: Area) -> Iterator[Cell]:
        cells = self._on(area.sheet)
        return (cells[place] for place in area.among(cells))

    def _on(self, sheet: str) -> dict[tuple[int, int], Cell]:
        """Constants lead nowhere, so they are left out unless they were put."""
        if sheet not in self._cells:
            self._cells[sheet] = {at: cell for at, cell in self._book.sheet(sheet).cells.items() if cell.formula}
        return self._cells[sheet]


def readers_of(book: Book, sources: Collection[Cell], among: Sequence[Cell]) -> list[Cell]:
    """Those formula cells that read any of the sources, directly or through others."""
    graph = Precedents(book)
    keys = {cell.key for cell in sources}
    for cell in sources if among else ():
        graph.put(cell, None)
    return [cell for cell in among if not graph.behind([cell]).isdisjoint(keys)]
