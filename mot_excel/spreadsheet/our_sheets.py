"""Which sheets are ours, and under what names."""

import re
from collections.abc import Collection
from itertools import count

from ..findings import Findings
from ..language import _, current_language, later
from ..phrases import phrase
from .book import Book

# Released copies are recognised by these words, so they must not change.
_MARK = later("Written by mot-excel.")
_MARK_IN_ANY_LANGUAGE = "[mot-excel]"


def mark() -> str:
    """What a text at the top of each of our sheets begins with."""
    return _MARK if current_language() == "en" else f"{_MARK_IN_ANY_LANGUAGE} {_(_MARK)}"


def is_ours(book: Book, name: str) -> bool:
    return any(
        cell.row <= 3 and cell.text.startswith((_MARK, _MARK_IN_ANY_LANGUAGE))
        for cell in book.sheet(name, 3).cells.values()
    )


def _names_for(name: str, n: int) -> str:
    if n == 0:
        return name[:31]
    ending = " (mot-excel)" if n == 1 else f" (mot-excel {n})"
    return name[: 31 - len(ending)] + ending


def is_name_for(sheet: str, name: str) -> bool:
    return any(sheet == _names_for(name, n) for n in range(10))


def our_sheet(book: Book, name: str, recorded: str = "") -> str | None:
    """The sheet on which an earlier run wrote the page of this name, unless someone has made a Table on it since.

    `name` is English, and `recorded` is what that run called the sheet in its own language.
    """
    names = [recorded, *(_names_for(each, n) for each in dict.fromkeys((name, _(name))) for n in range(10))]
    ours = (sheet for sheet in names if sheet in book.hidden and is_ours(book, sheet))
    return next((sheet for sheet in ours if sheet not in _with_tables(book)), None)


def _with_tables(book: Book) -> list[str]:
    """Formulas, names and pivot tables may read a Table, and would break if it went with its sheet."""
    return list(dict.fromkeys(area.sheet for area in book.tables.values()))


def report_sheets_kept(book: Book, findings: Findings) -> None:
    for name in _with_tables(book):
        if is_ours(book, name):
            findings.warning(
                name,
                "table_on_our_sheet",
                phrase(
                    "A Table was made on this sheet of ours, so the sheet was kept, and it and whatever reads it show"
                    " an earlier run. This run is on a sheet ending in “(mot-excel)”. To have the sheet replaced,"
                    " convert the Table to a range."
                ),
            )


def free_name(name: str, taken: Collection[str]) -> str:
    name = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", name).strip("' ") or "Sheet"
    used = {other.casefold() for other in taken} | {"history"}
    return next(free for n in count() if (free := _names_for(name, n).rstrip("'")).casefold() not in used)
