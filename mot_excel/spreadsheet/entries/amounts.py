"""A number with a word that belongs to it, as "about 30" or "12.5 million", and two such as the ends of a range."""

import re
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ...wordings import to_the_letter
from .numbers import Typed, in_our_signs, parse_number

_MULTIPLES = {"thousand": 1e3, "hundred_thousand": 1e5, "million": 1e6, "billion": 1e9}


class TypedEnds(NamedTuple):
    low: float
    high: float
    percent: bool
    has_multiple: bool = False


@cache
def any_of(concept: str) -> str:
    """A pattern for the wordings of a concept in the table `values`."""
    return "|".join(map(re.escape, to_the_letter(concept)))


def parse_amount(text: str) -> Typed | None:
    text = re.sub(rf"(?i)^\s*(?:[~≈∼≃]|(?:{any_of('about')})\.?)\s*", "", text)
    text = re.sub(rf"(?i)\s+(?:{any_of('about')})\.?\s*$", "", text)
    text = re.sub(rf"(?i)(?<![^\W\d])(?:{any_of('percent')})\.?\s*$", "%", text)
    parts = re.fullmatch(r"(.*\d)\s*([^\W\d_]+)\.?\s*", text)
    if parts is None:
        return parse_number(text)
    number = parse_number(parts[1])
    multiples = [size for name, size in _MULTIPLES.items() if re.fullmatch(any_of(name), parts[2], re.IGNORECASE)]
    if number is None or not multiples or number.percent:
        return None
    # "250 mil" is Spanish for thousands, but "12.5 mil" may as well be English for millions.
    if len(multiples) > 1 and "." in parts[1]:
        return None
    return _times(number, min(multiples))


def _times(number: Typed, multiple: float) -> Typed:
    # Rounding keeps 4.1 million from being 4099999.9999999995.
    readings = {mark: round(value * multiple, 6) for mark, value in number.readings.items()}
    return replace(number, readings=readings, multiple=multiple)


def parse_ends(text: str) -> set[TypedEnds]:
    """What a text could mean as two ends, under either decimal mark. One % sign or multiple serves both."""
    text = re.sub(rf"(?i)^(?:{any_of('range_from')})\s+", "", in_our_signs(text[:100]).strip("()[] "))
    # A dash that is not in an exponent, a semicolon, a comma and a space, dots, or a word such as "to".
    separator = rf"(?i)(?<![\d.,]e)[-‐‑‒–—−]|;|,\s|\.{{2,}}|(?<![^\W\d])(?:{any_of('range_to')})(?=\s)"
    found = set()
    for gap in re.finditer(separator, text):
        low, high = parse_amount(text[: gap.start()].strip()), parse_amount(text[gap.end() :].strip())
        if low and high:
            found |= _ends(low, high)
    return found


def _ends(low: Typed, high: Typed) -> set[TypedEnds]:
    if low.multiple == 1 and high.multiple > 1:
        alike = _times(low, high.multiple)
        # "10-20k" starts at 10,000, and "800-1.2k" at 800.
        if min(alike.readings.values()) <= max(high.readings.values()):
            low = alike
    percent = low.percent or high.percent
    marks = low.readings.keys() & high.readings.keys()
    return {TypedEnds(low.readings[mark], high.readings[mark], percent, high.multiple > 1) for mark in marks}
