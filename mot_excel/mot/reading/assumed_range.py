"""Whether the range of new infections is still the one that `new --spectrum` had to assume."""

import re
from collections.abc import Iterable, Iterator

from ...findings import InputError
from ...phrases import phrase
from ...spreadsheet.book import reading
from .main_sheet import MainSheet

#: How far an assumed range reaches on each side of Spectrum's estimate.
ASSUMED_MARGIN = 0.2
# The remark has been worded in several ways and languages. These signs, and the estimate, are in all of them.
_MARGIN = re.compile(r"±\s*20\s*%")
_COUNT = re.compile(r"\d{1,3}(?:[,.\s]\d{3})+(?!\d)|\d+")


def is_assumed(low: float, high: float, main: MainSheet) -> bool:
    # Most ranges are not of this shape, and need no search.
    return _is_around((low + high) / 2, low, high) and says_assumed(_remarks(main), low, high)


def says_assumed(remarks: Iterable[str], low: float, high: float) -> bool:
    """Whether a remark gives these very ends as ±20% of Spectrum's estimate. It stays when others are typed."""
    for text in remarks:
        if "Spectrum" in text and (margin := _MARGIN.search(text)):
            estimate = _COUNT.search(text, margin.end())
            if estimate and _is_around(int(re.sub(r"\D", "", estimate[0])[:15]), low, high):
                return True
    return False


def _is_around(estimate: float, low: float, high: float) -> bool:
    """All three were rounded to whole people."""
    margin = ASSUMED_MARGIN * estimate
    return abs(estimate - margin - low) <= 1.1 and abs(estimate + margin - high) <= 1.1


def _remarks(main: MainSheet) -> Iterator[str]:
    """It is in a line above the national figures and in the cells' comments, and a team may delete either."""
    sheet = main.layout.sheet
    yield from (cell.text for cell in sheet.filled())
    try:
        with reading(phrase("comments")):
            yield from main.entries.book.comments(sheet.name).values()
    except InputError:
        # Damaged comments are reported with the inputs' sources.
        return
