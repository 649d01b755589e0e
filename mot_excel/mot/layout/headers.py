"""Which field a header names, judged by all of its words."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...spreadsheet.cells import Cell
from ...spreadsheet.words import plain
from ..vocabulary.matcher import Term, concepts, concepts_in, is_spelling, spellings, terms, without_footnotes
from .field import Field
from .group_table import Header
from .negations import OPPOSITES, SHARE_WORDS, with_negations_attached
from .units import UNITS

#: Concepts that make no field another one.
HARMLESS = {"with", "and", "per", "people", "adults", "population", "total", "all", "risk", "year"}
#: The concepts that say what kind of number a column holds.
MEASURES = {
    "percentage": SHARE_WORDS,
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
        aside = _start_of_aside(words, is_bracketed=part.startswith(("(", "[")))
        found += words[:aside]
        rest = with_negations_attached(words[aside:])
        found += [term for term in rest if term.concept in {"per", *UNITS, *OPPOSITES}]
    return with_negations_attached(found)


def _start_of_aside(words: Sequence[Term], is_bracketed: bool) -> int:
    for index, term in enumerate(words):
        if term.concept in _ASIDES:
            return 0 if is_bracketed else index
    return len(words)


def terms_in(cells: Iterable[Cell]) -> list[Term]:
    return [term for cell in cells for term in header_terms(cell.text)]


def is_remark(header: Header) -> bool:
    """Whether it heads notes or sources. In "HIV prevalence, see note 3" the note is an aside."""
    found = terms("headers", re.sub(rf"{_BRACKETS}|(?<=\w\w\w)[,;.\n].*", " ", header.cell.text, flags=re.DOTALL))
    return next((term.concept for term in found if term.concept in _ASIDES), None) == "remark"


def year_of(header: Header) -> int | None:
    """The last calendar year that it names, or else that its headings do. It may be typed as a number."""
    for cell in (header.cell, *reversed(header.above)):
        text = cell.text or f"{cell.number or 0:g}"
        if years := re.findall(r"(?<!\d)(?:19[89]|20\d)\d(?!\d)", text):
            return int(years[-1])
    return None


def is_of_other_values(header: Header) -> bool:
    """Whether it says only when its numbers are from, as “2015” does, or that they are revised."""
    if is_remark(header):
        return False
    found = [term for term in header_terms(header.cell.text) if not term.text.isdecimal()]
    said = concepts_in(found)
    if all(term.concept in {"newer", *HARMLESS, *SHARE_WORDS} for term in found):
        return "newer" in said or year_of(Header(header.cell)) is not None
    return "revised" in said


def cascade_step(header: Header) -> str | None:
    """The step of the treatment cascade that its numbers are about, other than ART itself."""
    if is_remark(header):
        return None
    own, above = header_terms(header.cell.text), terms_in(header.above)
    # A heading such as “ART and viral suppression” is over a column of each.
    is_one_of_several = "art" in concepts_in(own) and "and" in concepts_in(above)
    found = own if is_one_of_several else (*above, *own)
    said = concepts_in(found) | concepts("figures", " ".join(term.text for term in found))
    if "suppressed" in said:
        return "suppressed"
    # An STI may be diagnosed too, and a prevalence may be that of diagnosed HIV.
    is_of_hiv_care = bool(said & {"art", "untreated", "living"}) and said.isdisjoint({"prevalence", "sti", "screened"})
    return "diagnosed" if "diagnosed" in said and is_of_hiv_care else None


def foreign_words(field: Field, found: Iterable[Term]) -> list[Term]:
    """The words that say something which the field does not. A calendar year says nothing."""
    known = HARMLESS | MEASURES[field.kind.name] | (field.rule.concepts if field.rule else set())
    return [term for term in found if term.concept not in known and not re.fullmatch(r"(19|20)\d\d", term.text)]


def claim(header: Header, fields: Collection[Field]) -> Claim | None:
    if len(header.cell.text) > _LONGEST:
        return None
    field, ignores_headings = _field_of(header.cell.text, tuple(cell.text for cell in header.above), tuple(fields))
    if field is None:
        return None
    return Claim(field, Header(header.cell) if ignores_headings else header)


@lru_cache(maxsize=4096)
def _field_of(text: str, headings: tuple[str, ...], fields: tuple[Field, ...]) -> tuple[Field | None, bool]:
    """And whether the headings are to be left out of account."""
    for field in fields:
        if field.rule is None and is_spelling(text, field.header):
            return field, False
    own = header_terms(text)
    above = [term for heading in headings for term in header_terms(heading)]
    fitting = _fitting(fields, own, above)
    # A family's heading that stayed behind when the columns were moved says nothing of the one now under it.
    is_astray = plain(" ".join(headings)) in _headings(fields) - _headings(fitting) - {""}
    if is_astray and concepts_in(own) != {"total"} and (alone := _field_of(text, (), fields)[0]):
        return alone, True
    return min(fitting, key=lambda field: (_against(field, own), _against(field, above)), default=None), False


def _fitting(fields: Iterable[Field], own: Sequence[Term], above: Sequence[Term]) -> list[Field]:
    """The fields that a header names, alone or with the headings above it."""
    alone, with_above = concepts_in(own), concepts_in([*own, *above])
    return [field for field in fields if field.rule and (field.rule.fits(alone) or field.rule.fits(with_above))]


def _headings(fields: Iterable[Field]) -> set[str]:
    return {plain(text) for heading in {field.heading for field in fields} for text in spellings(heading)}


def _against(field: Field, found: Sequence[Term]) -> int:
    """Unknown words speak against no field more than another, and units against hardly any."""
    named = [term.concept for term in foreign_words(field, found) if term.concept]
    count = sum(concept not in UNITS for concept in named)
    if field.key == "new_infections" and "per" in concepts_in(found):
        # "Incidence per 1,000" is the rate.
        count += sum(UNITS[concept].scale > 1 for concept in named if concept in UNITS)
    return count


def claims(headers: Mapping[int, Header], fields: Collection[Field]) -> dict[int, Claim]:
    """By column. A heading that is not merged serves the columns to its right, or in a mirrored table to its left."""
    usable = {col: header for col, header in sorted(headers.items()) if not is_remark(header)}
    alone = {col: claim(header, fields) for col, header in usable.items()}
    readings = (_with_headings(order, alone, fields) for order in (usable.items(), reversed(usable.items())))
    return max(readings, key=lambda found: sum(bool(each.header.above) for each in found.values()))


def _with_headings(
    headers: Iterable[tuple[int, Header]], alone: Mapping[int, Claim | None], fields: Collection[Field]
) -> dict[int, Claim]:
    found = {}
    heading: tuple[Cell, ...] = ()
    family = ""
    for col, header in headers:
        own = alone[col]
        if header.above:
            heading = header.above
            family = own.field.heading if own else ""
        elif heading and (shared := claim(Header(header.cell, heading), fields)):
            if shared.field.heading and family in (shared.field.heading, ""):
                own = shared
            elif own:
                heading = ()
        if own:
            found[col] = own
    return dict(sorted(found.items()))
