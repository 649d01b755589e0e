"""Finds a table of a Spectrum file by its tag, and reads it if its layout is known."""

import math
import re
from dataclasses import dataclass

from ..findings import InputError, refusal
from ..phrases import phrase
from .archive import Rows, rows_of

_FIRST_VALUE = 3
_EVERY_AGE = range(81)


@dataclass(frozen=True)
class _ByAge:
    """Rows count from the tag's: the first of men and of women, the step to the next age, and that of <End>."""

    men: int
    women: int
    step: int
    end: int
    #: The steps that are ages 15-49.
    adults: range = range(15, 50)


_BY_SEX = _ByAge(men=3, women=84, step=1, end=165)
# Each age has a row for both sexes first, which can be 0.
_BY_SINGLE_AGE = _ByAge(men=3, women=4, step=3, end=245)
# All ages come first, and then groups of five years.
_BY_AGE_GROUP = _ByAge(men=3, women=4, step=3, end=56, adults=range(4, 11))
_BY_AGE = {
    "<BigPop MV3>": _BY_SEX,
    # Each sex has its total, then urban and rural.
    "<BigPop MV2>": _ByAge(men=3, women=246, step=1, end=489),
    "<HIVBySingleAge MV2>": _BY_SEX,
    "<AidsDeathsByAge MV2>": _BY_SEX,
    "<OnARTBySingleAge MV>": _BY_SINGLE_AGE,
    "<NewInfectionsBySingleAge MV>": _BY_SINGLE_AGE,
    "<HIV MV>": _BY_AGE_GROUP,
    "<OnART MV>": _BY_AGE_GROUP,
    "<NewInfections MV>": _BY_AGE_GROUP,
}
_KNOWN = {
    *_BY_AGE,
    "<FirstYear MV2>",
    "<FinalYear MV2>",
    "<AdultInfectReduc MV>",
    "<Projection Name>",
    "<Projection Parameters - Subnational Region Name2>",
}

#: Men, and women.
BySex = tuple[float, float]


def block(member: bytes, name: str) -> Rows:
    """From the row of its tag up to the next tag. Only this much is parsed, as a .DP has millions of cells."""
    unknown = ""
    for found in re.finditer(rb'\n"?(<%b(?: [^>\n]{0,12}|\d{0,3})>)' % re.escape(name).encode(), member):
        if (tag := found[1].decode()) in _KNOWN:
            end = re.compile(rb'\n"?<').search(member, found.end())
            return rows_of(member[found.start() + 1 : end.start() + 1 if end else None])
        unknown = tag
    if unknown:
        raise _unknown_layout(unknown)
    return []


def required(member: bytes, name: str) -> Rows:
    if rows := block(member, name):
        return rows
    raise refusal(
        "spectrum_table_missing",
        phrase(
            "The Spectrum file has no table <{name}>, so it lacks results or has a layout that is not known here."
            " Read the figures in Spectrum, and type them in.",
            name=name,
        ),
    )


def _unknown_layout(tag: str) -> InputError:
    return refusal(
        "spectrum_layout_unknown",
        phrase(
            "The Spectrum file's table {tag} has a layout that is not known here, so nothing was read. Read the"
            " figures in Spectrum, and type them in.",
            tag=tag,
        ),
    )


def text_at(rows: Rows, row: int, col: int) -> str:
    return rows[row][col].strip() if row < len(rows) and col < len(rows[row]) else ""


def name_in(rows: Rows) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text_at(rows, 2, _FIRST_VALUE)[:255]).split())


def as_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _number(rows: Rows, row: int, col: int) -> float:
    number = as_number(text_at(rows, row, col))
    if not 0 <= number < 1e10:
        raise _unknown_layout(rows[0][0])
    return number


def single_number(rows: Rows) -> float:
    """Of a table that holds only one."""
    return _number(rows, 2, _FIRST_VALUE)


def adults(rows: Rows, years: range, year: int) -> BySex:
    return _people(rows, _layout(rows).adults, years, year)


def of_all_ages(rows: Rows, years: range, year: int) -> float:
    """Both sexes together, from a table by single age."""
    return sum(_people(rows, _EVERY_AGE, years, year))


def _layout(rows: Rows) -> _ByAge:
    tag = rows[0][0]
    layout = _BY_AGE.get(tag)
    if layout is None or len(rows) != layout.end:
        raise _unknown_layout(tag)
    return layout


def _people(rows: Rows, ages: range, years: range, year: int) -> BySex:
    """A row or column too many would shift the figures, so the table's shape is checked."""
    layout = _layout(rows)
    men, women = ([start + age * layout.step for age in ages] for start in (layout.men, layout.women))
    if any(sum(map(bool, rows[row][_FIRST_VALUE:])) != len(years) for row in men + women):
        raise _unknown_layout(rows[0][0])
    col = _FIRST_VALUE + years.index(year)
    return sum(_number(rows, row, col) for row in men), sum(_number(rows, row, col) for row in women)
