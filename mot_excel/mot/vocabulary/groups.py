"""Which standard group, or which route, a text names."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from ..model.groups import STANDARD, Route
from .matcher import Term, concepts, concepts_in, terms, without_footnotes, wordings

#: The concepts that name a risk, and the standard group of each.
_RISKS = {key: key for key in STANDARD} | {"injectors": "idu"}
#: Concepts that a label may have without naming another group.
_HARMLESS = {"partners", "stable", "hetero", "with", "and", "people", "adults", "population", "total", "all", "risk"}
_USUAL_SEX = {
    "sex_workers": "women",
    "partners_clients": "women",
    "partners_msm": "women",
    "clients": "men",
    "msm": "men",
}
_ROUTES = {
    Route.MALE_MALE: {"male_male", "msm"},
    Route.HETEROSEXUAL: {"hetero"},
    Route.NEEDLE: {"needle", "injectors"},
    Route.MEDICAL: {"medical"},
    Route.NONE: {"none", "no_risk"},
}


class Match(NamedTuple):
    key: str
    #: False when other words narrow it, as in "Street sex workers".
    exact: bool


def is_total(label: str) -> bool:
    """“Total adults” and “Population totale” are, and “Injections (total population)” is a group."""
    found = terms("groups", _without_brackets(label))
    named = concepts_in(found)
    return "total" in named and (
        found[0].concept == "total" or (named.isdisjoint({*_RISKS, "partners", "stable"}) and len(found) <= 4)
    )


@lru_cache(maxsize=4096)
def standard_group(label: str) -> Match | None:
    """None for a label that names two. “FSW-clients” may be one or two, and so is never exact."""
    match = _as_one(label)
    if match is None or len(standard_groups(label)) < 2:
        return match
    return None if len(listed_groups(label, _loosely, dashes=False)[0]) > 1 else Match(match.key, False)


def standard_groups(label: str) -> list[str]:
    return listed_groups(label, _loosely)[0]


def _loosely(label: str) -> str | None:
    return match.key if (match := _as_one(label)) else None


@cache
def _separators() -> tuple[str, ...]:
    """Those that part most plainly come first."""
    words = "|".join(word for word in wordings("everywhere", "and") if word.isalpha())
    return r"[;\n|]", r",\s*(?=[^\s)])", rf"(?i)\+\s*(?=[^\s)])|[/&]|(?<=[\s(])(?:{words})\s", r"[-–—]"


def listed_groups(
    text: str, one: Callable[[str], str | None], labels: Collection[str] = (), dashes: bool = True, depth: int = 0
) -> tuple[list[str], list[str]]:
    """The keys of the groups that a text names, and its parts that name none. `one` knows single groups."""
    text, separators = text.strip(), _separators()[: 3 + dashes]
    # A label may itself hold a comma or an "and".
    if depth < len(separators) and text.casefold() not in labels:
        keys, unknown = list[str](), list[str]()
        for part in filter(str.strip, re.split(separators[depth], text)):
            if (
                depth == 2
                and keys
                and f"partners_{keys[-1]}" in STANDARD
                and concepts("groups", part) - {"women"} == {"partners"}
            ):
                part = STANDARD[f"partners_{keys[-1]}"].label
            found = listed_groups(part, one, labels, dashes, depth + 1)
            keys, unknown = keys + found[0], unknown + found[1]
        # "Men and women who inject" is one group, but "MSM and prisoners" names one that is not known.
        if not unknown or (len(keys) + len(unknown) > 1 and depth < 3 and (len(set(keys)) > 1 or not one(text))):
            return list(dict.fromkeys(keys)), unknown
    return ([key], []) if (key := one(text)) else ([], [text])


@lru_cache(maxsize=4096)
def _as_one(label: str) -> Match | None:
    if len(label) > 150 or is_total(label):
        return None
    label = without_footnotes(label)
    # A row number and a footnote narrow nothing. Other numbers do.
    label = re.sub(r"^\s*\d+\W*\s(?=\D)|(?<!\d)\d\W*$", "", label)
    # Brackets may hold an abbreviation or a definition, which must not change the group.
    outside = terms("groups", _without_brackets(label))
    whole = terms("groups", re.sub(r"\(\s*[A-Z]{2,5}\s*\)", " ", label) if _key(outside) else label)
    key = _key(outside) or _key(whole)
    if key is None or "not" in concepts_in(outside):
        return None
    understood = {*_RISKS, *_HARMLESS, _USUAL_SEX.get(key, key)}
    return Match(key, key == _key(whole) and all(term.concept in understood for term in whole))


def _without_brackets(label: str) -> str:
    return re.sub(r"\(.*?\)", " ", label)


def _key(found: Sequence[Term]) -> str | None:
    named = concepts_in(found)
    risks = {_RISKS[concept] for concept in named & _RISKS.keys()}
    if "clients" in risks:
        risks.discard("sex_workers")
    if "idu" in risks or "transfusions" in risks:
        risks.discard("injections")
    if risks <= {"low_risk"}:
        # "Parejas estables" are stable couples, not anyone's partners.
        return "low_risk" if risks or "stable" in named else None
    key = f"{'partners_' if 'partners' in named else ''}{min(risks)}"
    return key if len(risks) == 1 and key in STANDARD else None


def route_named(text: str) -> Route | None:
    named = concepts("routes", text)
    return next((route for route, names in _ROUTES.items() if named & names), None)


def means_itself(text: str) -> bool:
    return [term.concept for term in terms("routes", text)][:1] == ["itself"]


def means_everyone(text: str, also: str) -> bool:
    """`also` is a concept that is as good as everyone here, as men are for circumcision."""
    named = {term.concept for term in terms("groups", text)}
    return bool(named & {"all", "total", also}) and named <= {"all", "total", "adults", "population", "people", also}


def without_total(label: str) -> str:
    """“Total: sex workers” as “: sex workers”."""
    return " ".join(word for word in label.split() if "total" not in concepts("groups", word))


def says_of_which(label: str) -> bool:
    """At its start, or after its group's name. “MSM, including transgender women” is a group."""
    found = [term.concept for term in terms("headers", label)]
    return found[:1] in (["of_which"], ["including"]) or "of_which" in found[:-1]
