"""Finds the labels and the amounts on a Spending sheet that a team made itself."""

from collections.abc import Iterable

from ...spreadsheet.cells import Cell, Sheet
from ..vocabulary.matcher import concepts
from .group_table import find_table, holds_numbers

_LONGEST_HEADER = 80
#: “Total population” and “% of total” are no money.
_NOT_MONEY = {"share", "population", "people", "size", "count"}


def spending_headers(sheet: Sheet) -> list[Cell] | None:
    """The header of the labels, and that of the amounts."""
    for line in sheet.lines.values():
        amounts = _amounts_header(sheet, line.values())
        if amounts and (labels := _labels_header(sheet, [cell for cell in line.values() if cell != amounts])):
            return [labels, amounts]
    return _above_groups(sheet)


def _named(cell: Cell) -> set[str]:
    return concepts("sheets", cell.text) if len(cell.text) < _LONGEST_HEADER else set()


def _amounts_header(sheet: Sheet, cells: Iterable[Cell]) -> Cell | None:
    """Spending on prevention goes before a total, and a total before one funder's or one year's."""

    def rank(cell: Cell) -> tuple[bool, bool, bool]:
        named = _named(cell)
        return named.isdisjoint(_NOT_MONEY), "prevention" in named, "total" in named

    def is_money(named: set[str]) -> bool:
        return "spending" in named or ("total" in named and named.isdisjoint(_NOT_MONEY))

    cells = list(cells)
    found = [cell for cell in cells if is_money(_named(cell)) and not _heads_words(sheet, cell)]
    # Beside a total, “Prevention” is enough.
    found += [cell for cell in cells[1:] if found and _named(cell) == {"prevention"}]
    return max(found, key=rank, default=None)


def _heads_words(sheet: Sheet, header: Cell) -> bool:
    """As “Spending category” does, or a title above the labels."""
    below = _below(sheet, header)
    return bool(below) and all(cell.text and not any(map(str.isdigit, cell.text)) for cell in below)


def _labels_header(sheet: Sheet, cells: Iterable[Cell]) -> Cell | None:
    """Groups go before programmes. A column of numbers under “Population” has sizes."""
    worded = [cell for cell in cells if not holds_numbers(_below(sheet, cell))]
    for wanted in ({"group", "population", "key_populations"}, {"programme"}):
        if found := next((cell for cell in worded if _named(cell) & wanted), None):
            return found
    return None


def _below(sheet: Sheet, header: Cell) -> list[Cell]:
    return [line[header.col] for row, line in sheet.lines.items() if row > header.row and header.col in line]


def _above_groups(sheet: Sheet) -> list[Cell] | None:
    """A column that names groups needs no known header."""
    table = find_table(sheet)
    if table is None or not table.rows:
        return None
    amounts = _amounts_header(sheet, (header.cell for header in table.headers.values()))
    return [sheet(amounts.row, table.label_col), amounts] if amounts else None
