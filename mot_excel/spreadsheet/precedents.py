"""The cells that a formula reads, directly or through others."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from .book import Book
from .cells import LAST_COLUMN, LAST_ROW, Cell, address
from .references import Area, areas, is_plain_reference, quote, shape, without_names

Key = tuple[str, int, int]

_FIXED_INDIRECT = re.compile(r'\bINDIRECT\(\s*"([^"]*)"\s*\)', re.IGNORECASE)
_OFFSET_FROM = re.compile(r"\bOFFSET\((?=((?:'[^']*'|[^,'])*))", re.IGNORECASE)
_ANYWHERE = re.compile(r"\b(INDIRECT|TABLE)\(", re.IGNORECASE)
#: Their third argument gives only the start of a range, whose size is that of another argument.
_RESIZING = re.compile(r"(?<![\w.])(SUMIF|AVERAGEIF|LOOKUP)\(", re.IGNORECASE)
_RANGE = re.compile(r"(?<![\w.])(?:[A-Z]{1,3}\d+:[A-Z]{1,3}\d+|[A-Z]{1,3}:[A-Z]{1,3}|\d+:\d+)(?![\w.(!])", re.I)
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
    formula = without_names(formula, sheet, lambda owner: book.defined_names(owner if owner in book.hidden else sheet))
    formula = _FIXED_INDIRECT.sub(lambda found: found[1] if is_plain_reference(found[1]) else found[0], formula)
    formula = _with_full_ranges(formula, sheet, book.sheet_names)
    return formula, areas(formula, sheet, book.sheet_names)


def _with_full_ranges(formula: str, sheet: str, sheets: Sequence[str]) -> str:
    """SUMIF(A1:A9,"x",B1) reads B1:B9, and is written so."""
    for name, arguments in reversed(_resizing_calls(formula)):
        # From the last, so that the places of the others hold.
        if area := _full_range(name, [formula[each] for each in arguments], sheet, sheets):
            ends = address(area.rows[0], area.cols[0]), address(area.rows[-1], area.cols[-1])
            third = arguments[2]
            formula = f"{formula[: third.start]}{quote(area.sheet)}!{':'.join(ends)}{formula[third.stop :]}"
    return formula


def _resizing_calls(formula: str) -> list[tuple[str, list[slice]]]:
    """Each function's name and the places of its three arguments, in the order of their ends."""
    if not _RESIZING.search(formula):
        return []
    bare = without_quoted(formula)
    calls = [(found[1].upper(), _arguments(bare, found.end())) for found in _RESIZING.finditer(bare)]
    return sorted((call for call in calls if len(call[1]) == 3), key=lambda call: call[1][2].stop)


def _arguments(bare: str, start: int) -> list[slice]:
    found, depth = [], 0
    for at in range(start, len(bare)):
        if depth == 0 and bare[at] in ",)":
            found.append(slice(start, at))
            start = at + 1
        depth += (bare[at] in "({[") - (bare[at] in ")}]")
        if depth < 0:
            break
    return found


def _full_range(function: str, arguments: list[str], sheet: str, sheets: Sequence[str]) -> Area | None:
    """What the third argument stands for. None where only working the formula out would tell."""
    searched = _only_area(arguments[1 if function == "LOOKUP" else 0], sheet, sheets)
    given = _only_area(arguments[2], sheet, sheets)
    if searched is None or given is None:
        return None
    height, width = len(searched.rows), len(searched.cols)
    if function == "LOOKUP":
        if len(given.rows) == len(given.cols):
            return None
        length = max(height, width)
        height, width = (length, 1) if len(given.rows) > 1 else (1, length)
    rows = range(given.rows[0], min(given.rows[0] + height, LAST_ROW + 1))
    cols = range(given.cols[0], min(given.cols[0] + width, LAST_COLUMN + 1))
    return Area(given.sheet, rows, cols) if rows and cols else None


def _only_area(argument: str, sheet: str, sheets: Sequence[str]) -> Area | None:
    found = areas(argument, sheet, sheets)
    return found[0] if len(found) == 1 and shape(argument).strip("()") == "#" else None


def within_reach(book: Book, sheet: str, formula: str) -> list[Area]:
    """What else it may read, which only working it out would tell. The formula is as `precedents` gives it."""
    anchors = (area for start in _OFFSET_FROM.findall(formula) for area in areas(start, sheet, book.sheet_names))
    sheets = book.sheet_names if _ANYWHERE.search(without_quoted(formula)) else [area.sheet for area in anchors]
    for name, arguments in _resizing_calls(formula):
        if not _full_range(name, [formula[each] for each in arguments], sheet, book.sheet_names):
            sheets += [area.sheet for area in areas(formula[arguments[2]], sheet, book.sheet_names)]
    words = set(re.findall(r"[\w.\\]+", formula.casefold())) if book.tables else set()
    tables = [area for name, area in book.tables.items() if name in words]
    whole_sheets = [Area(name, range(1, LAST_ROW + 1), range(1, LAST_COLUMN + 1)) for name in sheets]
    return [*whole_sheets, *tables, *_spanned(formula, sheet, book.sheet_names)]


def _spanned(formula: str, sheet: str, sheets: Sequence[str]) -> list[Area]:
    """A range whose ends are names or functions, as in B1:INDEX(C1:C9,4), lies between the formula's addresses."""
    if ":" not in formula or ":" not in _RANGE.sub("", without_quoted(formula).replace("$", "")):
        return []
    spans: dict[str, Area] = {}
    for area in areas(formula, sheet, sheets):
        span = spans.get(area.sheet, area)
        spans[area.sheet] = Area(area.sheet, _covering(span.rows, area.rows), _covering(span.cols, area.cols))
    return list(spans.values())


def _covering(one: range, other: range) -> range:
    return range(min(one.start, other.start), max(one.stop, other.stop))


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
