"""The functions that Excel has and how .xlsx spells them, by the tables of XlsxWriter, openpyxl and xlrd."""

import re
from functools import cache

from xlsxwriter.worksheet import FUTURE_FUNCTIONS

_PREFIXES = re.compile(r"^(?:_XLFN\.|_XLWS\.)+")
#: XlsxWriter's number for the functions that have a second prefix.
_OF_WORKSHEETS = 2
_MOST_ARGUMENTS, _MOST_ARGUMENTS_IN_XLS = 255, 30
#: Where xlrd allows less than Excel does.
_CORRECTED = {"FIXED": range(1, 4), "GETPIVOTDATA": range(2, 256), "RTD": range(3, 256)}


def spelled(function: str) -> str:
    """With the prefix that .xlsx wants, whichever it came with."""
    name = _PREFIXES.sub("", function.upper())
    if name not in FUTURE_FUNCTIONS:
        return name
    if FUTURE_FUNCTIONS[name] == _OF_WORKSHEETS:
        return f"_xlfn._xlws.{name}"
    return f"_xlfn.{name}"


def exists(function: str) -> bool:
    """Whether Excel knows it in just this spelling."""
    return function in _argument_counts()


def takes(function: str, count: int) -> bool:
    """Excel calls a file damaged for a wrong number of arguments. We have the numbers only for older functions."""
    return count in _argument_counts().get(function, range(_MOST_ARGUMENTS + 1))


@cache
def _argument_counts() -> dict[str, range]:
    from openpyxl.utils import FORMULAE
    from xlrd.formula import func_defs

    counts = dict.fromkeys(map(spelled, [*FORMULAE, *FUTURE_FUNCTIONS]), range(_MOST_ARGUMENTS + 1))
    for name, fewest, most, *__ in func_defs.values():
        counts[name] = range(fewest, (_MOST_ARGUMENTS if most == _MOST_ARGUMENTS_IN_XLS else most) + 1)
    return counts | _CORRECTED
