"""The units that a comment, a note or a number format gives an input. Unlike a header's, they are never applied.

Such texts are mostly sources, so a unit counts only where it could be that input's.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.entries.numbers import parse_number
from ..vocabulary.matcher import Term, concepts, concepts_in, terms, wordings, words_of
from .field import Field
from .fields import COLUMNS, SIZE_FIELDS
from .headers import HARMLESS, header_terms
from .negations import SHARE_WORDS
from .units import UNITS, Unit, periods_a_year

_LONGEST = 600
#: A unit with no factor, such as "lifetime".
NOT_CONVERTIBLE = Conversion(0)
#: The concepts by which a text names an input, or a figure that is none.
_SUBJECTS = {
    "acts": {"acts"},
    "partners": {"partners", "clients"},
    "hiv": {"hiv", "living"},
    "sti": {"sti"},
    "protected": {"protected", "unprotected", "condom", "sterile", "screened"},
    "on_art": {"art"},
    "percent_on_art": {"art"},
    "art_coverage": {"art"},
    "prep": {"prep"},
    "on_prep": {"prep"},
    "beta": {"transmission"},
    "beta_sti": {"transmission"},
    "new_infections": {"incidence"},
} | {key: {"size"} for key in (*SIZE_FIELDS, "size")}


def clauses(text: str) -> list[str]:
    return re.split(r"[;\n]|\.\s+(?=[^\W\d_]{2})", text[:_LONGEST])


def named_inputs(text: str) -> set[str]:
    """The keys of the columns that a text speaks of."""
    said = concepts("headers", text) | (concepts("groups", text) & {"clients"})
    named = {key for key, subject in _SUBJECTS.items() if said & subject}
    if "prevalence" in said and "sti" not in named:
        named.add("hiv")
    if "new_infections" in named:
        named.discard("hiv")
    # "Condom use with partners" and "acts per partner" are each about one input.
    if "protected" in named and "per" not in said:
        named -= {"acts", "partners"}
    if "acts" in named:
        named.discard("partners")
    return named


def unit_given(clause: str, field: Field, is_its_own: bool) -> Conversion | None:
    """What would make the number the model's, if the clause gives it a unit.

    `is_its_own` if the text belongs to this input alone, and not to its whole row.
    """
    named = named_inputs(clause)
    if named and field.key not in named and not (is_its_own and _is_behaviour(field, named)):
        return None
    found = terms("headers", clause)
    is_about_it = is_its_own or bool(named)
    if field.is_yearly:
        return next(_periods(clause, found, is_about_it, bool(named)), None)
    if field.kind.name == "people":
        return next(_multiples(found, bool(named)), None) if is_about_it or field.key in SIZE_FIELDS else None
    return _unit_of_share(clause, field, is_about_it) if field.kind.most == 1 else None


def _unit_of_share(clause: str, field: Field, is_about_it: bool) -> Conversion | None:
    found = terms("headers", clause)
    if is_about_it and field is COLUMNS["protected"] and _says_unprotected(clause):
        return Conversion(complement=True)
    if is_about_it or (field.key in ("hiv", "sti") and _is_only_a_unit(found)):
        return next(_rates(found), None)
    return None


def _is_behaviour(field: Field, named: set[str]) -> bool:
    """A comment on the acts may well speak of partners or clients."""
    return field.is_yearly and named <= {"acts", "partners"}


def _pairs(found: Sequence[Term]) -> Iterator[tuple[Term, Term]]:
    return pairwise((Term(None, ""), *found))


def _says_nothing_else(found: Sequence[Term]) -> bool:
    """As "monthly values" and "in thousands" do, and "Monthly programme report" does not."""
    return all(term.concept or term.text.isdecimal() or len(term.text) < 2 for term in found)


def _is_only_a_unit(found: Sequence[Term]) -> bool:
    return all(term.concept in {"per", *UNITS, *HARMLESS, *SHARE_WORDS} for term in found)


def _periods(clause: str, found: Sequence[Term], is_about_it: bool, is_named: bool) -> Iterator[Conversion]:
    for before, term in _pairs(found):
        unit = UNITS.get(term.concept or "", Unit())
        is_sure = before.concept == "per" or is_named
        if term.concept == "other_unit" and is_about_it and (is_sure or len(found) == 1):
            yield NOT_CONVERTIBLE
        if not unit.in_a_year:
            continue
        count = _count_of(term, clause)
        if is_sure or _is_period_of_input(clause, term, is_about_it):
            in_a_year = periods_a_year(unit, count or 1)
            if in_a_year > 1:
                yield Conversion(in_a_year)


def _count_of(period: Term, clause: str) -> int | None:
    """The 6 of "6 months", but not the 2 of "2 a week"."""
    counted = re.search(rf"\b([1-9]\d{{0,2}}) (?:(\w+) )?{re.escape(period.text)}", " ".join(words_of(clause)))
    return int(counted[1]) if counted and (not counted[2] or _is_recall(counted[2])) else None


def _is_period_of_input(clause: str, period: Term, is_about_it: bool) -> bool:
    """For a period with no "per", in a clause that names no input."""
    if _is_recall(clause):
        # In a row's notes, "in the last 6 months" mostly says who is in the group.
        return is_about_it
    found = terms("headers", clause)
    if _count_of(period, clause):
        # Among other words, "4 months" may be how long a survey took.
        return is_about_it and len(words_of(clause)) <= 3
    # As in "3 times a week".
    follows_number = any(re.fullmatch(r"\d\d?", each.text) for each in found[: found.index(period)][-2:])
    return follows_number or _says_nothing_else(found)


def _is_recall(clause: str) -> bool:
    """Whether it speaks of the last so many months, as a survey's question does."""
    starts = tuple(word.rstrip("*") for word in wordings("units", "filler"))
    return any(word.startswith(starts) for word in words_of(clause))


def _multiples(found: Sequence[Term], is_named: bool) -> Iterator[Conversion]:
    for before, term in _pairs(found):
        # "4 million" and "n = 1,000" are amounts, and "per thousand" is a rate.
        is_amount = before.text.isdecimal() or (term.text.isdecimal() and term.text != "000")
        if term.concept not in ("thousand", "million") or is_amount or before.concept == "per":
            continue
        if is_named or _says_nothing_else(found) or term is found[-1]:
            yield Conversion(UNITS[term.concept].scale)


def _rates(found: Sequence[Term]) -> Iterator[Conversion]:
    for before, term in _pairs(found):
        unit = UNITS.get(term.concept or "")
        if unit and unit.scale > 100 and (unit.divides or before.concept == "per"):
            yield Conversion(1 / unit.scale)


def _says_unprotected(clause: str) -> bool:
    said = concepts_in(header_terms(clause))
    return (
        "unprotected" in said
        and said.isdisjoint({"protected", "condom"})
        and (len(said) < 3 or bool(said & SHARE_WORDS))
    )


def shows_it_converted(text: str, unit: Conversion, value: float) -> bool:
    """Whether a text only tells how the value was worked out, as "2 a week" does beside 104."""
    said = concepts("headers", text)
    is_multiplied = "converted" in said or re.search(rf"(?i)(\b[xх]|[×*])\s*{unit.factor:g}\b", text) is not None
    if is_multiplied and "not" not in said:
        return True
    typed = (parse_number(each) for each in re.findall(r"\d+(?:[.,]\d+)?(?:\s?%)?", text[:_LONGEST]))
    numbers = [min(each.readings.values()) / (100 if each.percent else 1) for each in typed if each]
    if any(math.isclose(number, value, rel_tol=0.01) for number in numbers):
        return unit.complement and value == 0.5
    return any(
        math.isclose(unit.flipped(number * unit.factor), value, rel_tol=0.1) for number in numbers if number != 1
    )
