"""Numbers as people type them: 4,4 %  22'901  1 495 724  1.495.724."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

from ...wordings import to_the_letter
from ..words import plain

#: Arabic and Persian signs, and the minus sign.
_SIGNS = str.maketrans("٫٬،٪−", ".',%-")


@dataclass(frozen=True)
class Typed:
    """What a text means under each decimal mark that fits it."""

    readings: dict[str, float]
    percent: bool
    #: That of a word such as "million". The readings have been multiplied by it.
    multiple: float = 1

    @property
    def value(self) -> float | None:
        """The number, unless the decimal mark decides it, as in 1,495."""
        values = set(self.readings.values())
        return values.pop() if len(values) == 1 else None


def says_no_value(text: str) -> bool:
    """'n/a', a dash, 'Not applicable' and the like."""
    # "#N/A" is an error and "?" a doubt, even as text.
    return _letters(text) in _no_value() and not set(text) & set("#?")


@cache
def _no_value() -> set[str]:
    return {"", *map(_letters, to_the_letter("no_value"))}


def _letters(text: str) -> str:
    return plain(text).replace(" ", "")


def in_our_signs(text: str) -> str:
    """With any script's digits and marks as ASCII, and no invisible ones. Raised digits stay raised."""
    if text.isascii():
        return text
    text = re.sub("[\u061c\u200b-\u200f\u202a-\u202e\u2066-\u2069\ufeff]", "", text)
    text = re.sub("[^¹²³⁰⁴-⁹]+", lambda run: unicodedata.normalize("NFKC", run[0]), text)
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text).translate(_SIGNS)


@lru_cache(maxsize=4096)
def parse_number(text: str) -> Typed | None:
    """A number with no words."""
    # The Arabic decimal mark never parts thousands.
    marks = "." if "٫" in text else ".,"
    text = in_our_signs(text)
    # A raised digit after a number may be a power or a footnote, and would otherwise become one more digit.
    text = re.sub(r"(?:[*†‡]+|(?<=%)[¹²³⁰⁴-⁹]+)\s*$", "", text)
    if re.search("[¹²³⁰⁴-⁹]", text):
        return None
    match = re.fullmatch(r"\s*'?(?:±|\+/?-)?\s*(%?)\s*([+-]?)([\d.,'’ ]*\d[.,]?)([eE][+-]?\d{1,3})?\s*(%?)\s*", text)
    if not match:
        return None
    before, sign, digits, exponent, after = match.groups(default="")
    readings = {}
    for mark in marks:
        other = "," if mark == "." else "."
        # Thousands come in threes (or India's twos) behind one kind of separator, and never after a lone 0.
        grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other}'’ ])(?:(?:\d{{3}}(?P=gap))*|(?:\d\d(?P=gap))+)\d{{3}}"
        if number := re.fullmatch(rf"(?P<whole>\d*|{grouped})(?:[{mark}](?P<part>\d*))?", digits):
            whole = re.sub(r"\D", "", number["whole"])
            readings[mark] = float(f"{sign}0{whole}.{number['part'] or 0}{exponent}")
    finite = readings and all(map(math.isfinite, readings.values()))
    return Typed(readings, bool(before or after)) if finite else None


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that these texts agree on, if any shows one."""
    typed = [number for text in texts if (number := parse_number(text))]
    marks = {mark for number in typed if len(number.readings) == 1 for mark in number.readings}
    return marks.pop() if len(marks) == 1 else None
