"""The cells of a new sheet, and their XML."""

import html
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

from ..cells import Content, address, column_name
from ..reading.package import MAIN

#: XlsxWriter's Format.
Style = Any
# A filter's place is between the rows and the merged cells.
_NO_ROWS = re.compile("<sheetData(?:/>|></sheetData>)((?:<autoFilter [^>]*/>)?)")
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Grid:
    """XlsxWriter takes several times as long over a cell, and its styles and texts would have to be renumbered."""

    def __init__(self, hidden: bool) -> None:
        self.hidden = hidden
        #: Each cell's value, style and formula, by row and then column.
        self.rows: defaultdict[int, dict[int, tuple[Content, Style, str | None]]] = defaultdict(dict)
        #: The row, and the first and last column, of each merged cell.
        self.merges: list[tuple[int, int, int]] = []
        #: Rows of plain numbers below the others, from the first column on. They are written in bulk, to 12 digits.
        self.numbers: Sequence[Sequence[float]] = ()
        #: In points.
        self.heights: dict[int, float] = {}

    @property
    def last_row(self) -> int:
        return max(self.rows.keys() | self.heights.keys(), default=0)

    def value(self, row: int, col: int) -> Content:
        return self.rows.get(row, {}).get(col, (None,))[0]

    def within(self, frame: bytes, styles: Mapping[Style, int], shared: dict[str, int] | None) -> bytes:
        """A sheet's XML with these rows as its own. Texts are numbered in `shared`, or with none go inline."""
        width = max([1, *map(max, self.rows.values()), *map(len, self.numbers[:1])])
        corner = address(self.last_row + len(self.numbers) or 1, width)
        before, filters, after = _NO_ROWS.split(frame.decode())
        before = re.sub('(?<=<dimension ref=")[^"]*', f"A1:{corner}", before)
        merges = "".join(f'<mergeCell ref="{address(row, a)}:{address(row, b)}"/>' for row, a, b in self.merges)
        merges = merges and f'<mergeCells count="{len(self.merges)}">{merges}</mergeCells>'
        return f"{before}<sheetData>{''.join(self._xml(styles, shared))}</sheetData>{filters}{merges}{after}".encode()

    def _xml(self, styles: Mapping[Style, int], shared: dict[str, int] | None) -> Iterator[str]:
        for row in sorted(self.rows.keys() | self.heights.keys()):
            height = self.heights.get(row)
            yield f'<row r="{row}" ht="{height}" customHeight="1">' if height else f'<row r="{row}">'
            for col, (value, style, formula) in sorted(self.rows.get(row, {}).items()):
                yield f'<c r="{column_name(col)}{row}" s="{styles[style]}"{_content(value, formula, shared)}</c>'
            yield "</row>"
        if self.numbers:
            cells = "".join(
                f'<c r="{column_name(col)}#"><v>%.12g</v></c>' for col in range(1, len(self.numbers[0]) + 1)
            )
            line = f'<row r="#">{cells}</row>'
            for row, numbers in enumerate(self.numbers, self.last_row + 1):
                yield line.replace("#", str(row)) % tuple(numbers)


def _content(value: Content, formula: str | None, shared: dict[str, int] | None) -> str:
    """From a cell's type to its value."""
    if isinstance(value, str) and not formula:
        if shared is None:
            return f' t="inlineStr"><is>{_text(value)}</is>'
        return f' t="s"><v>{shared.setdefault(value, len(shared))}</v>'
    start = f"><f>{html.escape(formula, quote=False)}</f>" if formula else ">"
    if value is None:
        return start
    if isinstance(value, str):
        return f' t="str"{start}<v>{html.escape(storable(value), quote=False)}</v>'
    if isinstance(value, bool):
        return f' t="b"{start}<v>{value:d}</v>'
    return f"{start}<v>{float(value)!r}</v>" if math.isfinite(value) else f' t="e"{start}<v>#NUM!</v>'


def table_of_strings(texts: Iterable[str]) -> bytes:
    return f'<sst xmlns="{MAIN}">{"".join(f"<si>{_text(text)}</si>" for text in texts)}</sst>'.encode()


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return f"<t{space}>{html.escape(storable(text), quote=False)}</t>"


def storable(text: str) -> str:
    """With the characters that XML cannot hold, and text that looks like their codes, in such codes."""
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
