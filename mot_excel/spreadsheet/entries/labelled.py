"""Finds rows and columns by their labels, on sheets whose labels are ours."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from ...findings import Findings
from ...phrases import phrase
from ..cells import Cell, Sheet
from ..words import plain

Name = TypeVar("Name")


def labelled_cells(sheet: Sheet, labels: Mapping[Name, str], findings: Findings) -> dict[Name, Cell]:
    """The cell of each label, in the column that holds most of them."""
    wanted = {plain(label): name for name, label in labels.items()}
    cells = [cell for line in sheet.lines.values() for cell in line.values() if plain(cell.text) in wanted]
    counts = Counter(cell.col for cell in cells)
    found: dict[Name, Cell] = {}
    for cell in cells:
        if cell.col == max(counts, key=lambda col: counts[col]):
            name = wanted[plain(cell.text)]
            if name in found:
                findings.error(
                    [cell, found[name]],
                    "label_repeated",
                    phrase(
                        "“{text}” is in row {row} too. Delete one of the rows.", text=cell.text, row=found[name].row
                    ),
                )
            found.setdefault(name, cell)
    return found


def paired_columns(sheet: Sheet, names: Sequence[Cell], first: str, second: str) -> dict[Cell, tuple[int, int]]:
    """The two columns of each name in a row, by their headers in the row below, in whatever order they are.

    A name stands over either of its columns, or over both. With no such headers they are its own and the next.
    """
    below = sheet.lines.get(names[0].row + 1, {}) if names else {}
    firsts = [col for col, cell in below.items() if plain(cell.text) == plain(first)]
    seconds = [col for col, cell in below.items() if plain(cell.text) == plain(second)]
    found: dict[Cell, tuple[int, int]] = {}
    for name in names:
        twins = [other for other in names if other.value == name.value]
        pair = _pair_of(name, [twin.col for twin in twins], firsts, seconds)
        if pair not in map(found.get, twins):
            found[name] = pair
    return found


def _pair_of(name: Cell, named: Sequence[int], firsts: Sequence[int], seconds: Sequence[int]) -> tuple[int, int]:
    """`named` are all the columns that have this name over them."""
    own_firsts = [col for col in firsts if col in named]
    own_seconds = [col for col in seconds if col in named]
    # A name that is repeated over each of its two columns may have them anywhere.
    if len(own_firsts) == len(own_seconds) == 1:
        return own_firsts[0], own_seconds[0]
    if len(firsts) == len(seconds):
        for pair in zip(firsts, seconds, strict=True):
            if name.col in pair:
                return pair
    return name.col, name.col + 1


def starts_with(text: str, header: str) -> bool:
    return plain(text).startswith(plain(header))


def header_cells(
    sheet: Sheet, headers: Sequence[str], heads: Callable[[str, str], bool] = starts_with
) -> list[Cell] | None:
    """Of the first row that has all these headers."""
    for line in sheet.lines.values():
        if len(line) < len(headers):
            continue
        cols = [next((col for col, cell in line.items() if heads(cell.text, name)), 0) for name in headers]
        if all(cols) and len(set(cols)) == len(cols):
            return [line[col] for col in cols]
    return None


def lines_below(sheet: Sheet, headers: Sequence[Cell]) -> list[list[Cell]]:
    """The cells under these headers, for each row that holds any."""
    rows = ([sheet.shown(row, header.col) for header in headers] for row in sheet.lines if row > headers[0].row)
    return [cells for cells in rows if not all(cell.is_empty for cell in cells)]


def lines_under(
    sheet: Sheet, headers: Sequence[str], heads: Callable[[str, str], bool] = starts_with
) -> list[list[Cell]] | None:
    """None if no row has all these headers."""
    found = header_cells(sheet, headers, heads)
    return lines_below(sheet, found) if found else None
