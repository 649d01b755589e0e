"""Tells whether a source on Validation gives shares, counts or rates."""

from collections.abc import Collection
from itertools import pairwise

from ....spreadsheet.cells import Cell
from ....spreadsheet.entries.sheet_entries import Entries
from ....spreadsheet.words import plain, says
from ....wordings import to_the_letter
from ...vocabulary.matcher import Rule, concepts, concepts_in, terms

_PER_PEOPLE = Rule("per_thousand, per hundred|thousand|ten_thousand|hundred_thousand|million, thousand !count")
_RATE = Rule("rate, prevalence, share per year")
#: Rounded shares may add up to a little more than 100%.
_MOST_POINTS = 110


def holds_rates(header: str, cells: Collection[Cell], entries: Entries) -> bool:
    """Each group's own incidence or prevalence, which is no part of a whole."""
    named = concepts("headers", header)
    if _PER_PEOPLE.fits(named) or "hundred_thousand" in named or _has_word("person_years", header):
        return True
    total = sum(_values(cells, entries))
    if any(abs(total / whole - 1) < 0.02 for whole in (1, 100)):
        return False
    if _RATE.fits(named):
        return True
    may_be_counts = "share" not in named and _are_whole(cells, entries)
    return _has_word("incidence", header) and not _is_called_share(header) and not may_be_counts


def is_of_another_whole(header: str) -> bool:
    """Shares or numbers of people with HIV, of the population or of spending, and not of new infections."""
    named = concepts("sheets", header)
    if named & {"incidence", "newly"}:
        return False
    if named & {"living", "prevalence", "ever_infected", "art", "size"}:
        return True
    # The Russian for an amount is also that for a sum.
    if "spending" in named and "total" not in concepts("headers", header):
        return True
    return _is_of_population(header)


def _is_of_population(header: str) -> bool:
    """“% of adults” and “Population (2021)” are, and “Population-based study (%)” is not."""
    words = [term for term in terms("headers", header) if not term.text.isdigit()]
    found = ["population" if term.concept == "adults" else term.concept for term in words]
    if "infections" in found or _has_word("cases", header):
        return False
    found = [concept for concept in found if concept not in ("total", "all")]
    is_bare = "population" in found and set(found) <= {"population", "share", "count"}
    return (is_bare and "population" in concepts("headers", header)) or ("share", "population") in pairwise(found)


def holds_counts(header: str, cells: Collection[Cell], entries: Entries) -> bool:
    """Numbers of cases. A cell that is formatted as a percentage shows 800 cases as 800%."""
    named = concepts("headers", header)
    values = _values(cells, entries)
    if "share" in named or not values:
        return False
    is_called_count = "count" in named or _has_word("cases", header)
    if any(entries.is_percentage(cell) for cell in cells if entries.peek(cell)):
        above_100 = sum(value > 1 for value in values)
        return above_100 > 1 or (is_called_count and sum(values) * 100 > _MOST_POINTS)
    if _are_whole(cells, entries):
        return is_called_count or sum(values) > _MOST_POINTS
    return max(values) > 100


def _values(cells: Collection[Cell], entries: Entries) -> list[float]:
    return [value for cell in cells if (value := entries.peek(cell))]


def _are_whole(cells: Collection[Cell], entries: Entries) -> bool:
    return all(value.is_integer() for value in _values(cells, entries))


def _has_word(concept: str, header: str) -> bool:
    return says("|".join(map(plain, to_the_letter(concept))), header)


def _is_called_share(header: str) -> bool:
    """“% of incidence” and “Incidence, share” are shares, and “Incidence (%)” is a rate."""
    found = terms("headers", header)
    is_spelled_out = any(term.concept == "share" and term.text != "%" for term in found)
    return is_spelled_out or "share" in concepts_in(found[:1]) or _has_word("distribution", header)
