"""The cells and names that a formula refers to."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from .cells import LAST_COLUMN, LAST_ROW, column_number

_COL, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?\d{1,7}"
_TOKEN = re.compile(
    rf"""
    "(?:[^"]|"")*"
    | (?<![\w.$])
      (?:(?P<sheet>'(?:[^']|'')+' | (?:\[\d+\])?[\w.]+(?::[\w.]+)?)!)?
      (?:(?P<area>{_COL}{_ROW}(?::{_COL}{_ROW})? | {_COL}:{_COL} | {_ROW}:{_ROW}) | (?P<name>[^\W\d][\w.]*))
      (?![\w.(])
    """,
    re.VERBOSE,
)


class Area(NamedTuple):
    sheet: str
    rows: range
    cols: range

    def holds(self, row: int, col: int) -> bool:
        return row in self.rows and col in self.cols

    def among(self, cells: Mapping[tuple[int, int], object] | set[tuple[int, int]]) -> Iterator[tuple[int, int]]:
        if len(self.rows) * len(self.cols) < len(cells):
            return ((row, col) for row in self.rows for col in self.cols if (row, col) in cells)
        return (cell for cell in cells if self.holds(*cell))


def without_names(formula: str, names: Mapping[str, str], depth: int = 5) -> str:
    """The formula with each defined name replaced by what it stands for."""

    def meaning(token: re.Match[str]) -> str:
        text = names.get((token["name"] or "").casefold())
        return token[0] if text is None else f"({without_names(text, names, depth - 1)})"

    return _TOKEN.sub(meaning, formula) if names and depth else formula


def areas(formula: str, sheet: str, sheets: Sequence[str]) -> list[Area]:
    """The areas that a formula on `sheet` reads within its own workbook."""
    found = []
    for token in _TOKEN.finditer(formula):
        if token["area"]:
            ends = re.findall(r"([A-Za-z]*)(\d*)(?::|$)", token["area"].replace("$", ""))
            rows = [int(row) for _, row in ends if row] or [1, LAST_ROW]
            cols = [column_number(col) for col, _ in ends if col] or [1, LAST_COLUMN]
            for name in _span(token["sheet"], sheets) if token["sheet"] else [sheet]:
                found.append(Area(name, range(min(rows), max(rows) + 1), range(min(cols), max(cols) + 1)))
    return found


def _span(quoted: str, sheets: Sequence[str]) -> Sequence[str]:
    ends = re.sub(r"^'|'$", "", quoted).replace("''", "'").casefold().split(":")
    places = [index for index, name in enumerate(sheets) if name.casefold() in ends]
    return sheets[min(places) : max(places) + 1] if places else []


def is_plain_reference(formula: str) -> bool:
    token = _TOKEN.fullmatch(formula.strip())
    return bool(token and token["area"] and ":" not in token["area"])


def shape(formula: str) -> str:
    """A formula without its addresses and spaces: what stays the same when rows or columns are moved."""
    return re.sub(r"\s", "", _TOKEN.sub(lambda token: "#" if token["area"] else token[0], formula)).upper()


def quote(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"
