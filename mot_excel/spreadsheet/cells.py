"""Cells and sheets as they were saved. Rows and columns count from 1."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from itertools import takewhile
from typing import Literal, NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

Content = float | str | bool | None
# "points" shows a % sign without multiplying by 100. "unknown" is for files that do not tell.
Format = Literal["general", "number", "percent", "points", "date", "unknown"]


class Cell(NamedTuple):
    sheet: str
    row: int
    col: int
    value: Content = None
    formula: str | None = None
    format: Format = "general"
    is_error: bool = False

    @property
    def ref(self) -> str:
        return address(self.row, self.col)

    @property
    def fixed_ref(self) -> str:
        return f"${column_name(self.col)}${self.row}"

    @property
    def key(self) -> tuple[str, int, int]:
        return self.sheet, self.row, self.col

    @property
    def text(self) -> str:
        return self.value.strip() if isinstance(self.value, str) and not self.is_error else ""

    @property
    def number(self) -> float | None:
        return self.value if isinstance(self.value, float) else None

    @property
    def is_empty(self) -> bool:
        return self.formula is None and (self.value is None or not str(self.value).strip())


@dataclass
class Sheet:
    name: str
    hidden: bool = False
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    #: If it was read only so far down, and goes on.
    cut_after: int | None = None
    #: The rows and columns of each merged cell.
    merges: list[tuple[range, range]] = field(default_factory=list)
    #: What only a reader of the sheet sees, or does not see. Filtered rows are hidden too.
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    struck: set[tuple[int, int]] = field(default_factory=set)
    #: The words that a cell's number format shows beside its number.
    format_texts: dict[tuple[int, int], str] = field(default_factory=dict)

    def __call__(self, row: int, col: int) -> Cell:
        return self.cells.get((row, col)) or Cell(self.name, row, col)

    def is_column_hidden(self, col: int) -> bool:
        return any(col in cols for cols in self.hidden_columns)

    def merge_at(self, row: int, col: int) -> tuple[range, range]:
        """The rows and columns that the cell shown there takes up."""
        covering = ((rows, cols) for rows, cols in self.merges if row in rows and col in cols)
        return next(covering, (range(row, row + 1), range(col, col + 1)))

    def shown(self, row: int, col: int) -> Cell:
        """The cell that is seen there. A merged cell keeps its content in its first."""
        rows, cols = self.merge_at(row, col)
        return self(rows[0], cols[0])

    @cached_property
    def lines(self) -> dict[int, dict[int, Cell]]:
        """The cells that hold something, by row and then column, in order."""
        lines: dict[int, dict[int, Cell]] = {}
        for (row, col), cell in sorted(self.cells.items()):
            if not cell.is_empty:
                lines.setdefault(row, {})[col] = cell
        return lines

    @cached_property
    def has_saved_results(self) -> bool:
        """A library that cannot calculate saves every formula with no value, or with 0."""
        return any(cell.formula and cell.value for cell in self.cells.values())

    @cached_property
    def weight(self) -> float:
        """Its cells, as the limit counts them."""
        return sum(1 / 3 if cell.value is None and cell.formula is None else 1 for cell in self.cells.values())

    def filled(self) -> Iterator[Cell]:
        return (cell for cell in self.cells.values() if not cell.is_empty)


class Transposed(Sheet):
    """A sheet seen with its rows as columns. Its cells keep their true addresses."""

    def __init__(self, sheet: Sheet) -> None:
        super().__init__(sheet.name, sheet.hidden, {(col, row): cell for (row, col), cell in sheet.cells.items()})

    def __call__(self, row: int, col: int) -> Cell:
        return self.cells.get((row, col)) or Cell(self.name, col, row)


@cache
def column_name(col: int) -> str:
    return column_name((col - 1) // 26) + chr(65 + (col - 1) % 26) if col > 0 else ""


@cache
def column_number(name: str) -> int:
    return column_number(name[:-1]) * 26 + ord(name[-1].upper()) - 64 if name else 0


def address(row: int, col: int) -> str:
    return f"{column_name(col)}{row}"


def is_place(row: int, col: int) -> bool:
    return 0 < row <= LAST_ROW and 0 < col <= LAST_COLUMN


def check_place(row: int, col: int) -> None:
    """For a parser, inside `reading`."""
    if not is_place(row, col):
        raise ValueError(f"row {row}, column {col} lies outside a sheet")


@lru_cache(maxsize=8192)
def position(ref: str) -> tuple[int, int]:
    """'C8' is row 8, column 3."""
    letters = ref.rstrip("0123456789")
    row = int(ref[len(letters) :])
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3 and 0 < row <= LAST_ROW):
        raise ValueError(f"{ref!r} is not a cell address")
    return row, column_number(letters)


def format_of(number: int, code: str | None) -> Format:
    """What a number format says of its cell's value. Formats below 164 are built in and may have no code."""
    if code is None:
        if number in (9, 10):
            return "percent"
        if 14 <= number <= 22 or 27 <= number <= 36 or 45 <= number <= 47 or 50 <= number <= 58:
            return "date"
        return "general" if number in (0, 49) else "number"
    active = re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code).lower()
    if "%" in active:
        return "percent"
    if "%" in re.sub(r"[_*].", "", code):
        return "points"
    if "general" in active or active == "@":
        return "general"
    return "date" if re.search("[dmyhs]", active) else "number"


def text_of_format(code: str) -> str:
    """The words that a number format adds to a positive number, such as "/month", or its currency.

    Those of a format that shows 12,000 as "12 k" are left out, since they are no unit of the cell's value.
    """
    if currency := re.search(r"\[\$([^\]-]+)", code):
        return currency[1]
    parts = re.findall(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|(.)', re.sub("(?i)general", "0", code))
    parts = list(takewhile(lambda part: part[2] != ";", parts))
    if re.search(r"[0#?],+(?![0#?,])", "".join(part[2] or " " for part in parts)):
        return ""
    text = "".join(quoted or escaped or bare.strip("0#?.,%@") for quoted, escaped, bare in parts).strip()
    return text if re.search(r"[\w‰$£¥฿₠-₿]", text) else ""


def as_content(value: object) -> Content:
    if isinstance(value, (str, bool)):
        return value
    return float(value) if isinstance(value, (float, int)) and math.isfinite(value) else str(value)


def span(one: tuple[int, int], other: tuple[int, int]) -> tuple[range, range]:
    """The rows and columns between two corners."""
    rows, cols = (range(min(ends), max(ends) + 1) for ends in zip(one, other, strict=True))
    return rows, cols
