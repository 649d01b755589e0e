"""Which field a header names, judged by all of its words."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...spreadsheet.cells import Cell
from ...spreadsheet.words import plain
from ..vocabulary.matcher import Term, concepts_in, is_spelling, spellings, terms, without_footnotes
from .fields import Field
from .group_table import Header
from .units import OPPOSITES, UNITS, with_negations_attached

#: Concepts that make no field another one.
HARMLESS = {"with", "and", "per", "people", "adults", "population", "total", "all", "risk", "year"}
#: The concepts that say what kind of number a column holds.
MEASURES = {
    "percentage": {"share", "prevalence", "coverage", "rate"},
    "probability": {"share", "rate"},
    "people": {"count", "size"},
    "number": {"count"},
    "text": set(),
}
_ASIDES = {"remark", "aside"}
_BRACKETS = r"[(\[][^)\]]*[)\]]"
_LONGEST = 200


class Claim(NamedTuple):
    """A column's field, and the cells whose words describe it: its header, and the headings above that."""

    field: Field
    header: Header


@lru_cache(maxsize=4096)
def header_terms(text: str) -> tuple[Term, ...]:
    """Of an aside, such as "(source: DHS)" or ", see note 3", only a unit or an opposite counts."""
    found: list[Term] = []
    for part in re.split(f"({_BRACKETS})", without_footnotes(text)):
        words = terms("headers", part)
        aside = next((index for index, term in enumerate(words) if term.concept in _ASIDES), len(words))
        aside = 0 if aside < len(words) and part[:1] in "([" else aside
        found += words[:aside]
        rest = with_negations_attached(words[aside:])
        found += [term for term in rest if term.concept in {"per", *UNITS, *OPPOSITES}]
    return with_negations_attached(found)


def terms_in(cells: Iterable[Cell]) -> list[Term]:
    return [term for cell in cells for term in header_terms(cell.text)]


def is_remark(header: Header) -> bool:
    """Whether it heads notes or sources. In "HIV prevalence, see note 3" the note is an aside."""
    found = terms("headers", re.sub(rf"{_BRACKETS}|(?<=\w\w\w)[,;.\n].*", " ", header.cell.text, flags=re.DOTALL))
    return next((term.concept for term in found if term.concept in _ASIDES), None) == "remark"


def strangers(field: Field, found: Iterable[Term]) -> list[Term]:
    """The words that say something which the field does not. A calendar year says nothing."""
    known = HARMLESS | MEASURES[field.kind.name] | (field.rule.concepts if field.rule else set())
    return [term for term in found if term.concept not in known and not re.fullmatch(r"(19|20)\d\d", term.text)]


def claim(header: Header, fields: Collection[Field]) -> Claim | None:
    if len(header.cell.text) > _LONGEST:
        return None
    field, is_alone = _field_of(header.cell.text, tuple(cell.text for cell in header.above), tuple(fields))
    return Claim(field, Header(header.cell) if is_alone else header) if field else None


@lru_cache(maxsize=4096)
def _field_of(text: str, headings: tuple[str, ...], fields: tuple[Field, ...]) -> tuple[Field | None, bool]:
    """And whether the headings are to be left out of account."""
    own, above = header_terms(text), [term for heading in headings for term in header_terms(heading)]
    if ours := next((f for f in fields if f.rule is None and is_spelling(text, f.header)), None):
        return ours, False
    said, with_above = concepts_in(own), concepts_in([*own, *above])
    fitting = [f for f in fields if f.rule and (f.rule.fits(said) or (above and f.rule.fits(with_above)))]
    # A family's heading that stayed behind when the columns were moved says nothing of the one now under it.
    heading = plain(" ".join(headings))
    is_astray = heading and heading in _headings(fields) - _headings(fitting)
    if is_astray and said != {"total"} and (alone := _field_of(text, (), fields)[0]):
        return alone, True
    return min(fitting, key=lambda f: (_against(f, own), _against(f, above)), default=None), False


def _headings(fields: Iterable[Field]) -> set[str]:
    return {plain(text) for heading in {field.heading for field in fields} for text in spellings(heading)}


def _against(field: Field, found: Sequence[Term]) -> int:
    """Unknown words speak against no field more than another, and units against hardly any."""
    is_rate = field.key == "new_infections" and "per" in concepts_in(found)
    return sum(
        term.concept is not None and (term.concept not in UNITS or (is_rate and UNITS[term.concept].scale > 1))
        for term in strangers(field, found)
    )


def claims(headers: Mapping[int, Header], fields: Collection[Field]) -> dict[int, Claim]:
    """By column. A heading that is not merged serves the columns to its right, or in a mirrored table to its left."""
    usable = {col: header for col, header in sorted(headers.items()) if not is_remark(header)}
    alone = {col: claim(header, fields) for col, header in usable.items()}
    readings = (_with_headings(order, alone, fields) for order in (usable.items(), reversed(usable.items())))
    return max(readings, key=lambda found: sum(bool(each.header.above) for each in found.values()))


def _with_headings(
    headers: Iterable[tuple[int, Header]], alone: Mapping[int, Claim | None], fields: Collection[Field]
) -> dict[int, Claim]:
    found, heading, family = {}, tuple[Cell, ...](), ""
    for col, header in headers:
        own = alone[col]
        if header.above:
            heading, family = header.above, own.field.heading if own else ""
        elif heading and (shared := claim(Header(header.cell, heading), fields)):
            if shared.field.heading and family in (shared.field.heading, ""):
                own = shared
            elif own:
                heading = ()
        if own:
            found[col] = own
    return dict(sorted(found.items()))
