"""The units in a header, and what they do to its numbers."""

import dataclasses
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ...phrases import Phrase, phrase
from ...spreadsheet.entries.conversion import Conversion
from ..vocabulary.matcher import Term, concepts_in
from .field import Field
from .negations import OPPOSITES, SHARE_WORDS


class Unit(NamedTuple):
    #: A multiple, as in "thousands". After "per" it divides.
    scale: float = 1
    #: Whether it divides with no "per" before it, as ‰ does.
    divides: bool = False
    #: How many of this period a year has. 0 if it is no period.
    in_a_year: float = 0


UNITS = {
    "hundred": Unit(100),
    "thousand": Unit(1_000),
    "per_thousand": Unit(1_000, divides=True),
    "ten_thousand": Unit(10_000),
    "hundred_thousand": Unit(100_000),
    "million": Unit(1_000_000),
    "year": Unit(in_a_year=1),
    "half_year": Unit(in_a_year=2),
    "quarter": Unit(in_a_year=4),
    "month": Unit(in_a_year=12),
    "fortnight": Unit(in_a_year=26),
    "week": Unit(in_a_year=52),
    "day": Unit(in_a_year=365),
    "other_unit": Unit(),
}
#: Surveys ask about the last 30 days for a month, and the last 7 for a week.
_DAYS_AS = {30: UNITS["month"], 7: UNITS["week"]}


class Unconvertible(Exception):
    """`problem` is a sentence on what is wrong, whose {header} is still to be filled in."""

    def __init__(self, problem: Phrase) -> None:
        self.problem = problem


@dataclass
class _Units:
    """A header's words, sorted by what they do."""

    multiples: set[float] = dataclasses.field(default_factory=set)
    divisors: set[float] = dataclasses.field(default_factory=set)
    #: How many of each period a year has.
    periods: set[float] = dataclasses.field(default_factory=set)
    other_words: list[Term] = dataclasses.field(default_factory=list)


def conversion_of(field: Field, found: Sequence[Term]) -> tuple[Conversion, list[Term]]:
    """What a header's words do to a field's numbers, and the words that are left. Raises Unconvertible."""
    units, named = _units_in(found), concepts_in(found)
    has_two_of_a_kind = any(len(each) > 1 for each in (units.multiples, units.divisors, units.periods))
    if "other_unit" in named or has_two_of_a_kind:
        raise Unconvertible(phrase("The header “{header}” gives a unit that cannot be converted."))
    divisor = _divisor(field, units, named)
    multiple = _multiple(field, units)
    to_a_year = _factor_to_a_year(field, units)
    rest = units.other_words
    if to_a_year is None:
        # A share is the same over any period, but the user should know that it was taken so.
        to_a_year = 1
        rest = rest + [term for term in found if _is_period(term.concept)]
    _require_measure(field, named)
    if field.key == "acts":
        _require_each_partner(found)
    return Conversion(multiple * to_a_year / divisor, _is_opposite(field, named)), rest


def conversion_of_range(found: Sequence[Term]) -> tuple[Conversion, list[Term]]:
    """A range is relative, so it is the same in any unit, but not for the opposite."""
    if concepts_in(found) & {"not", *OPPOSITES}:
        raise Unconvertible(
            phrase("The header “{header}” has a negation, and a range of the opposite cannot be converted.")
        )
    return Conversion(), [term for term in found if term.concept not in UNITS]


def _units_in(found: Sequence[Term]) -> _Units:
    units = _Units()
    for before, term in pairwise((Term(None, ""), *found)):
        unit = UNITS.get(term.concept or "")
        if unit is None:
            units.other_words.append(term)
        elif unit.in_a_year and _counts_periods(before, units.other_words):
            units.other_words.pop()
            units.periods.add(periods_a_year(unit, int(before.text)))
        elif unit.in_a_year:
            units.periods.add(unit.in_a_year)
        elif unit.divides or before.concept == "per":
            units.divisors.add(unit.scale)
        else:
            units.multiples.add(unit.scale)
    return units


def _counts_periods(before: Term, words_so_far: Sequence[Term]) -> bool:
    """In "6 months" the number counts them. In "15-24 years" it is an age."""
    numbers = sum(term.text.isdecimal() for term in words_so_far[-2:])
    return re.fullmatch(r"[1-9]\d?", before.text) is not None and numbers == 1


def periods_a_year(unit: Unit, count: int) -> float:
    """How many of a period such as "6 months" a year has."""
    if unit is UNITS["day"] and count in _DAYS_AS:
        return _DAYS_AS[count].in_a_year
    return unit.in_a_year / count


def _is_period(concept: str | None) -> bool:
    return UNITS.get(concept or "", Unit()).in_a_year > 0


def _divisor(field: Field, units: _Units, named: set[str]) -> float:
    if not units.divisors:
        is_probability_in_percent = field.kind.name == "probability" and "share" in named
        return 100 if is_probability_in_percent else 1
    (divisor,) = units.divisors
    if field.per:
        return divisor / field.per
    if field.kind.name not in ("percentage", "probability"):
        raise Unconvertible(phrase("The header “{header}” gives a rate per {divisor:,.0f}.", divisor=divisor))
    return divisor


def _multiple(field: Field, units: _Units) -> float:
    if not units.multiples:
        return 1
    if field.kind.name != "people":
        raise Unconvertible(phrase("The header “{header}” gives a multiple, as if its numbers were people."))
    (multiple,) = units.multiples
    return multiple


def _factor_to_a_year(field: Field, units: _Units) -> float | None:
    """None for a period that is given and is not applied."""
    if not units.periods:
        return 1
    (count,) = units.periods
    if field.is_yearly or (count == 1 and field.kind.name != "probability"):
        return count
    if field.kind.name != "percentage":
        raise Unconvertible(phrase("The header “{header}” gives a period, which cannot be converted here."))
    return None


def _require_measure(field: Field, named: set[str]) -> None:
    """A header must not give a percentage for a number, nor a number for a percentage."""
    kind = field.kind.name
    if kind == "percentage" and "count" in named and named.isdisjoint(SHARE_WORDS):
        raise Unconvertible(phrase("The header “{header}” gives a number where a percentage is needed."))
    says_share = bool(named & {"share", "prevalence", "coverage"}) and named.isdisjoint({"count", "size"})
    if not says_share or field.per:
        return
    if kind == "people":
        raise Unconvertible(phrase("The header “{header}” gives a percentage where people are needed."))
    if kind == "number":
        raise Unconvertible(phrase("The header “{header}” gives a percentage where a number is needed."))


def _require_each_partner(found: Sequence[Term]) -> None:
    """“Acts a year” may be with all partners together."""
    named = concepts_in(found)
    may_be_a_sum = bool(named & {"total", "people"}) or any(map(_is_period, named))
    is_per_unknown_word = any(term.concept == "per" and after.concept is None for term, after in pairwise(found))
    if may_be_a_sum and "partners" not in named and not is_per_unknown_word:
        raise Unconvertible(phrase("The header “{header}” does not say that the acts are with each partner."))


def _is_opposite(field: Field, named: set[str]) -> bool:
    own = field.rule.concepts if field.rule else frozenset()
    opposites = (named & OPPOSITES.keys()) - {field.share_of}
    if field.kind.name == "probability" or field.heading:
        # The probability per act is that of an unprotected one, and "No STI" is a column of its own.
        opposites -= own
    if "not" not in named and not opposites:
        return False
    if "not" not in named and field.kind.name == "percentage" and len(opposites) == 1:
        (opposite,) = opposites
        if opposite in own and named.isdisjoint(OPPOSITES[opposite]):
            return True
    raise Unconvertible(phrase("The header “{header}” has a negation that cannot be converted."))
