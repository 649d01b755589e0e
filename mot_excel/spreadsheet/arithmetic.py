"""Plain arithmetic: the formulas for which the engine was found to give what LibreOffice does.

Comparing and rounding are not among them, since a spreadsheet program takes 0.6+0.3+0.1 for 1, and the engine does not.
"""

import re
from collections.abc import Iterable
from functools import lru_cache

from .precedents import without_quoted

_OF_RANGES = {"AVERAGE", "MAX", "MIN", "PRODUCT", "SUM"}
_OF_NUMBERS = {"", "ABS", "EXP", "LN", "N", "POWER", "SQRT"}

# In an outline, "c" is a cell, "r" a range, "n" a number, and "t" a test that no rounding can tip.
_SHEET = re.compile(r"(?:'_*'|[\w.]+)!")
_RANGE = re.compile(r"\b(?:[A-Z]{1,3}\d+:[A-Z]{1,3}\d+|[A-Z]{1,3}:[A-Z]{1,3}|\d+:\d+)\b(?!\()")
_CELL = re.compile(r"\b[A-Z]{1,3}\d+\b(?!\()")
_TEST = re.compile(r"ISNUMBER\(c\)|(?<=\()c>0(?=,)")
_NUMBER = re.compile(r"(?<![A-Z\d])(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?")
_INNERMOST = re.compile(r"([A-Z\d._]*)\(([^()]*)\)")
_EXPRESSION = re.compile(r"[-+]*[cn]%*(?:[-+*/^][-+]*[cn]%*)*")
_SUM = re.compile(r"(?:SUM|[-+(),crn])*")
#: What rounding can leave of a sum, as a fraction of its largest term.
_RESIDUE = 2**-48


@lru_cache(maxsize=2048)
def is_plain_arithmetic(formula: str) -> bool:
    """The formula is as `precedents` gives it. Its cells must hold numbers too, which only the caller can tell."""
    outline, count = _outline(formula), 1
    while count:
        outline, count = _INNERMOST.subn(_reduced, outline)
    return bool(_EXPRESSION.fullmatch(outline))


def is_link(formula: str) -> bool:
    """Whether it only shows another cell, as a defined name for that cell does."""
    return _outline(formula).strip("+()") == "c"


def is_residue(formula: str, result: float, numbers_read: Iterable[float]) -> bool:
    """Whether it is a sum whose terms cancel, such as 1-0.9-0.1. A spreadsheet program makes that 0."""
    if not result or not _SUM.fullmatch(_outline(formula)):
        return False
    terms = [*numbers_read, *map(float, _NUMBER.findall(_without_addresses(formula)))]
    return abs(result) < _RESIDUE * max(map(abs, terms), default=0)


@lru_cache(maxsize=2048)
def _outline(formula: str) -> str:
    return _NUMBER.sub("n", _TEST.sub("t", _without_addresses(formula)))


def _without_addresses(formula: str) -> str:
    text = _SHEET.sub("", without_quoted(formula).upper().replace("$", ""))
    return "".join(_CELL.sub("c", _RANGE.sub("r", text)).split())


def _reduced(call: re.Match[str]) -> str:
    """What a function or a bracket stands for in an outline, or "?" if it is not plain."""
    name, arguments = call[1], call[2].split(",")
    if not name and len(arguments) > 1:
        return "?"
    if not name and arguments == ["r"]:
        return "r"
    if name in _OF_RANGES:
        arguments = [each for each in arguments if each != "r"]
    elif name == "IF" and arguments[0] == "t" and len(arguments) == 3:
        arguments = arguments[1:]
    elif name not in _OF_NUMBERS:
        return "?"
    return "n" if all(map(_EXPRESSION.fullmatch, arguments)) else "?"
