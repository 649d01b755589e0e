"""What a label says of the figures for reference: the year, and women's share of new infections."""

import re

from ..vocabulary.matcher import Term, concepts_in, terms
from .field import Field
from .fields import FOR_REFERENCE

_LONGEST_LABEL = 120
#: Each figure's label has the first of these concepts, may have the second, and has no other word.
_WORDS = {
    "year": ({"year"}, {"analysis", "all"}),
    "women_share": ({"women", "share", "new_infections"}, {"all", "total", "adults", "people", "source", "year"}),
}


def reference_named(text: str) -> Field | None:
    """The figure that a label names. Any further word makes it something else, such as a survey's year."""
    if not 0 < len(text) < _LONGEST_LABEL:
        return None
    said = {term.concept for term in _terms(text)}
    for key, (needed, allowed) in _WORDS.items():
        if needed <= said <= needed | allowed:
            return FOR_REFERENCE[key]
    return None


def is_of_the_analysis(text: str) -> bool:
    """Whether it says whose year it is, as “Model year” does and “Year” does not."""
    return "analysis" in concepts_in(_terms(text))


def is_of_a_source(text: str) -> bool:
    return "source" in concepts_in(_terms(text[:_LONGEST_LABEL]))


def year_typed_in(text: str) -> int | None:
    """The year of a text that says nothing else, such as “2023”, “mid-2023” or “Year: 2023”."""
    years = re.findall(r"(?<!\d)(?:19[7-9]|20\d)\d(?!\d)", text)
    is_alone = len(re.findall(r"\d+", text)) == 1 and {term.concept for term in _terms(text)} <= {"year", "analysis"}
    return int(years[0]) if years and is_alone else None


def _terms(text: str) -> list[Term]:
    """Without calendar years."""
    return [term for term in terms("reference", text) if not re.fullmatch(r"(19|20)\d\d", term.text)]
