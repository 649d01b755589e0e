"""A number as a report gives it, with its interval or a remark: "30.1% (25.2-35.4)", "14.4% (DHS 2011)"."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from ...wordings import meanings_of
from ..words import unaccented
from .amounts import TypedEnds, any_of, parse_amount, parse_ends
from .numbers import Typed, in_our_signs

#: The copy's formulas quote the text, and Excel allows 255 characters there.
_LONGEST = 200
_YEAR = r"(?<![\d.,])(?:19[7-9]\d|20[0-4]\d)(?:\s?[-–/]\s?\d\d(?!\d))?[a-e]?(?!\d|[.,]\d|\s?%)"
_FOOTNOTE_OR_SAMPLE = r"\[\d{1,2}\]|\([a-e]\)|\b[nN]\s?=\s?\d[\d,. ]*|\b(?:pp?|table|tab)\.?\s?\d[\d.]*"
_LAST_BRACKETS = re.compile(r"(.*?)\s*(\([^()]*\)|\[[^\[\]]*\])[*†‡.]?", re.DOTALL)


@dataclass(frozen=True)
class Annotated:
    number: Typed
    #: What its interval could mean, if it has one.
    interval: frozenset[TypedEnds] = frozenset()
    #: All that follows the number, but for the interval.
    remark: str = ""
    #: Whether the remark has a unit or another number, so that the number cannot be taken as it is.
    is_qualified: bool = False
    #: Whether the remark has words that may say more than where the number is from.
    is_in_doubt: bool = False


@lru_cache(maxsize=4096)
def parse_annotated(text: str) -> Annotated | None:
    """None unless the text starts with one number."""
    if number := parse_amount(text):
        return Annotated(number)
    if len(text) > _LONGEST or "{" in text:
        return None
    start, asides = _split(in_our_signs(text).strip())
    number = parse_amount(start)
    if number is None:
        return None
    found = Annotated(number)
    for aside in asides:
        found = _with_aside(found, aside)
    return found


def parse_value(text: str) -> Typed | None:
    """The number that a text gives, if what is beside it leaves it as it is."""
    found = parse_annotated(text)
    return found.number if found and not found.is_qualified else None


def shows_percent(text: str) -> bool:
    """The % of "0.3 (95% CI 0.2-0.4)" is not the number's."""
    found = parse_annotated(text)
    return found.number.percent if found else "%" in text


def _split(text: str) -> tuple[str, list[str]]:
    """What should be the number, and each thing that follows it."""
    asides: list[str] = []
    while parts := _LAST_BRACKETS.fullmatch(text):
        text = parts[1]
        asides.insert(0, parts[2])
    # A % sign ends a number plainly, so a citation after it needs no brackets.
    cited = re.fullmatch(r"([^%]*%)[,;]?\s+(.+)", text)
    if cited and re.search(_YEAR, cited[2]) and not _unexplained(cited[2]):
        return cited[1], [cited[2], *asides]
    return text, asides


def _with_aside(found: Annotated, aside: str) -> Annotated:
    inside = aside.strip("()[] ")
    if not found.interval and (interval := _interval(inside, found.number)):
        percent = found.number.percent or any(ends.percent for ends in interval)
        return replace(found, number=replace(found.number, percent=percent), interval=interval)
    if ";" in inside:
        first, rest = inside.split(";", 1)
        return _with_aside(_with_aside(found, first), rest)
    words = _unexplained(aside)
    return replace(
        found,
        remark="; ".join(filter(None, (found.remark, inside))),
        is_qualified=found.is_qualified or any(map(_qualifies, words)),
        is_in_doubt=found.is_in_doubt or bool(words),
    )


def _interval(text: str, number: Typed) -> frozenset[TypedEnds]:
    """The readings of two ends that hold the number. They share its % sign and its multiple."""
    level = r"(?:(?:80|9[059])\s?%)?"
    text = re.sub(rf"(?i)^{level}\s*(?:{any_of('interval')})\s*{level}\s*[:=,]?\s*", "", text)
    found = set()
    for ends in parse_ends(text):
        for multiple in {1, number.multiple}:
            low, high = ends.low * multiple, ends.high * multiple
            if any(low <= value <= high for value in number.readings.values()):
                found.add(TypedEnds(low, high, ends.percent or number.percent, ends.has_multiple or multiple > 1))
    return frozenset(found)


def _unexplained(remark: str) -> list[str]:
    """The words and signs of a remark that are no part of a citation."""
    has_year = re.search(_YEAR, remark) is not None
    rest = re.sub(rf"(?i:(?<!\w)(?:{any_of('citation')})(?!\w))|{_FOOTNOTE_OR_SAMPLE}|{_YEAR}", " ", remark)
    return [word for word in re.findall(r"[^\W_]+|[%‰?<>×]", rest) if not _cites(word, has_year)]


def _cites(word: str, has_year: bool) -> bool:
    """A word that means nothing to us is a survey's initials if in capitals, or a name if it goes with a year."""
    if meanings := meanings_of(unaccented(word)):
        return all(concept in ("filler", "remark", "and") for _table, concept in meanings)
    is_initials = word.isalpha() and word.isupper() and len(word) <= 7
    return is_initials or (has_year and word.istitle())


def _qualifies(word: str) -> bool:
    """Most numbers are a year's already, so that period is only a doubt."""
    units = {concept for table, concept in meanings_of(unaccented(word)) if table == "units"}
    return bool(re.search(r"\d|[%‰<>×]", word) or units - {"filler", "year"})
