"""The cells and names that a formula refers to."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from .cells import LAST_COLUMN, LAST_ROW, address, column_number

TEXT, QUOTED_SHEET = r'"(?:[^"]|"")*"', r"'(?:[^']|'')+'"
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
_QUOTED = r""" "(?:[^"]|"")*"|'(?:[^']|'')*' """.strip()
_CONSTANT = re.compile(rf"{_QUOTED}|(?<![\w.$])((?:\d+\.?\d*|\.\d+)(?:[Ee][-+]?\d+)?)|\b(TRUE|FALSE)\(\)")
#: What is left of an address whose cells were deleted. It may keep its sheet, or its row or column.
_LOST_END = r"(?:\$?[A-Z]{1,3}(?=\$?#))?(?:\$?#REF!)+(?:\$?[A-Z]{1,3}\b|\$?[A-Z]{0,3}\$?\d+)?"
_LOST = re.compile(rf""""(?:[^"]|"")*"|(?P<lost>(?:(?:'(?:[^']|'')+'|[\w.]+)!)?{_LOST_END}(?::{_LOST_END})?)""", re.I)
#: Functions that take no range.
_ONE_VALUE = {"", "ABS", "EXP", "IF", "IFERROR", "INT", "ISNUMBER", "LN", "POWER", "ROUND", "SQRT", "VALUE"}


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


def without_names(formula: str, sheet: str, names_on: Callable[[str], Mapping[str, str]], depth: int = 5) -> str:
    """The formula with each defined name replaced by what it stands for. Data!rate is what rate is on that sheet."""

    def meaning(token: re.Match[str]) -> str:
        owner = unquote(token["sheet"] or "") or sheet
        text = names_on(owner).get(token["name"].casefold()) if token["name"] else None
        return token[0] if text is None else f"({without_names(text, owner, names_on, depth - 1)})"

    may_have_names = "!" in formula or names_on(sheet)
    return _TOKEN.sub(meaning, formula) if may_have_names and depth else formula


def areas(formula: str, sheet: str, sheets: Sequence[str]) -> list[Area]:
    """The areas that a formula on `sheet` reads within its own workbook."""
    return [
        Area(name, rows, cols)
        for other, (rows, cols) in _references(formula)
        for name in (_span(other, sheets) if other else (sheet,))
    ]


@lru_cache(maxsize=2048)
def _references(formula: str) -> list[tuple[str, tuple[range, range]]]:
    return [(sheet, _extent(area)) for sheet, area, _name in _TOKEN.findall(formula) if area]


@lru_cache(maxsize=4096)
def _extent(area: str) -> tuple[range, range]:
    ends = re.findall(r"([A-Za-z]*)(\d*)(?::|$)", area.replace("$", ""))
    rows = [int(row) for _, row in ends if row] or [1, LAST_ROW]
    cols = [column_number(col) for col, _ in ends if col] or [1, LAST_COLUMN]
    return range(min(rows), max(rows) + 1), range(min(cols), max(cols) + 1)


def _span(quoted: str, sheets: Sequence[str]) -> Sequence[str]:
    ends = unquote(quoted).casefold().split(":")
    places = [index for index, name in enumerate(sheets) if name.casefold() in ends]
    return sheets[min(places) : max(places) + 1] if places else []


def sheet_by_sheet(formula: str, sheets: Sequence[str]) -> str:
    """SUM(Jan:Mar!A1) with one argument for each of its sheets."""

    def each_sheet(token: re.Match[str]) -> str:
        if not token["area"] or ":" not in (token["sheet"] or ""):
            return token[0]
        return ",".join(f"{quote(name)}!{token['area']}" for name in _span(token["sheet"], sheets))

    return _TOKEN.sub(each_sheet, formula) if "!" in formula else formula


def is_plain_reference(formula: str) -> bool:
    token = _TOKEN.fullmatch(formula.strip())
    return bool(token and token["area"] and ":" not in token["area"])


@lru_cache(maxsize=2048)
def shape(formula: str) -> str:
    """A formula without its addresses and spaces: what stays the same when rows or columns are moved or deleted."""
    if has_lost_address(formula):
        formula = _LOST.sub(lambda found: "A1" if found["lost"] else found[0], formula)
    return "".join(_TOKEN.sub(lambda token: "#" if token["area"] else token[0], formula).split()).upper()


def has_lost_address(formula: str) -> bool:
    return "#REF!" in formula.upper()


def is_lost_link(formula: str) -> bool:
    """Whether it only read one cell, and that was deleted."""
    return has_lost_address(formula) and shape(formula) == "#"


def respelled(formula: str, digits: int = 12) -> str:
    """With each constant in one spelling, since a spreadsheet program saves 12.0 as 12 and 1E-99 as 1E-099."""
    return _CONSTANT.sub(lambda found: f"{float(found[1]):.{digits}G}" if found[1] else found[2] or found[0], formula)


def intersected(formula: str, row: int, col: int) -> str:
    """Where one value is wanted, a column stands for its cell in the formula's row, and a row likewise."""

    def one_cell(token: re.Match[str]) -> str:
        if ":" not in (token["area"] or "") or not _ONE_VALUE.issuperset(_open_functions(formula[: token.start()])):
            return token[0]
        rows, cols = _extent(token["area"])
        at_row = rows[0] if len(rows) == 1 else row
        at_col = cols[0] if len(cols) == 1 else col
        if at_row not in rows or at_col not in cols:
            return "#VALUE!"
        return token[0].removesuffix(token["area"]) + address(at_row, at_col)

    return _TOKEN.sub(one_cell, formula)


def is_arithmetic(formula: str) -> bool:
    """Whether it is so plain that every program gives it the same result."""
    functions = {name.upper() for name in re.findall(r"([\w.]*)\(", re.sub(_QUOTED, "", formula))}
    has_range = any(":" in (token["area"] or "") for token in _TOKEN.finditer(formula))
    return '"' not in formula and not has_range and functions <= _ONE_VALUE | {"MAX", "MIN", "N", "SUM"}


def _open_functions(start: str) -> list[str]:
    """Those whose brackets are still open at the end of this start of a formula. A bare bracket has no name."""
    names: list[str] = []
    for found in re.finditer(rf"{_QUOTED}|([\w.]*)\(|(\))", start):
        if found[1] is not None:
            names.append(found[1].upper())
        elif found[2]:
            del names[-1:]
    return names


def unquote(sheet: str) -> str:
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet


def quote(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"
