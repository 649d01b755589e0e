"""Reads a text as concepts, word by word, with the wordings in the data files of `mot_excel/wordings/`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from ...spreadsheet.words import plain, unaccented
from ...wordings import languages

Subject = Literal["groups", "routes", "headers", "figures", "scenario_inputs", "sheets", "reference"]
#: The tables that each subject is read with. Where two have the same wording, the later one takes precedence.
TABLES: dict[Subject, tuple[str, ...]] = {
    "groups": ("everywhere", "groups"),
    "routes": ("everywhere", "groups", "routes"),
    "headers": ("everywhere", "columns", "national", "units"),
    "figures": ("everywhere", "columns", "national", "units", "figures"),
    "scenario_inputs": ("everywhere", "columns", "national", "units", "scenario_inputs"),
    "sheets": ("everywhere", "columns", "sheets"),
    "reference": ("everywhere", "reference"),
}
FILLER, _GAP = "filler", "..."
_LONGEST_WORD = 40
# A raised digit that was made by formatting is only a digit at the end of a word.
_FOOTNOTE = re.compile(r"[¹²³⁰⁴-⁹ᵃᵇᶜᵈᵉ⁽⁾]|(?<=\S)\s*(\[\w\w?\]|\(([a-e]|[1-9])\))|(?<=[^\W\d_]{3})[1-9]\)?\s*$")
#: What goes with a year in a date: 31/12/2022, 2022-12-31, 2021/22, Q4 2022, FY2022.
_BEFORE_YEAR = re.compile(r"(?i)(?<![\w.,])((\d\d?[/.]){1,2}|([qt][1-4]|fy)\s*)(?=(19|20)\d\d\b)")
_AFTER_YEAR = re.compile(r"\b((?:19|20)\d\d)(?:[-/]\d\d){1,2}\b")
_WORD = re.compile(r"[^\W_]+|[%‰#/&+<>]")


class Term(NamedTuple):
    #: None for a word that no language has.
    concept: str | None
    text: str


class _Wording(NamedTuple):
    concept: str
    #: The choices for each word.
    words: tuple[tuple[str, ...], ...]
    #: Between two wordings that fit equally well, the higher takes precedence.
    rank: tuple[bool, int]


@cache
def _table(name: str) -> list[tuple[str, tuple[tuple[str, ...], ...]]]:
    return [
        (concept, tuple(tuple(word.split("|")) for word in wording.split()))
        for language in languages().values()
        for concept, wordings in language.get(name, {}).items()
        for wording in re.sub(r"['’-]", " ", unaccented(wordings)).split(",")
        if wording.strip()
    ]


class _Lexicon:
    def __init__(self, subject: Subject) -> None:
        self._by_first: dict[str, list[_Wording]] = defaultdict(list)
        for place, name in enumerate(TABLES[subject]):
            for concept, words in _table(name):
                wording = _Wording(concept, words, (concept != FILLER, place))
                for choice in words[0]:
                    self._by_first[choice].append(wording)

    def read(self, words: Sequence[str]) -> Iterator[Term]:
        at = 0
        while at < len(words):
            fits = [
                (*fit, wording.rank, wording.concept)
                for form in _forms(words[at])
                for wording in self._by_first.get(form, ())
                if (fit := self._fit(wording.words, words, at))
            ]
            end, _, _, concept = max(fits) if fits else (at + 1, 0, 0, None)
            yield Term(concept, " ".join(words[at:end]))
            at = end

    def _fit(self, wording: Sequence[tuple[str, ...]], words: Sequence[str], at: int) -> tuple[int, float] | None:
        """Where a wording ends, and how many letters it spelled out."""
        letters, in_gap = 0.0, False
        for choices in wording:
            if choices == (_GAP,):
                in_gap = True
                continue
            while in_gap and at < len(words) and not _spelled(choices, words[at]) and self._is_filler(words[at]):
                at += 1
            if at == len(words) or not (spelled := _spelled(choices, words[at])):
                return None
            at, letters, in_gap = at + 1, letters + spelled, False
        return at, letters

    def _is_filler(self, word: str) -> bool:
        return next(self.read([word])).concept == FILLER


@lru_cache(maxsize=4096)
def _forms(word: str) -> dict[str, float]:
    """The choices that would take a word, and their letters. A whole word counts for more than one with any ending."""
    return {f"{word[:end]}*": end - 0.5 for end in range(1, min(len(word), _LONGEST_WORD) + 1)} | {word: len(word)}


def _spelled(choices: tuple[str, ...], word: str) -> float:
    forms = _forms(word)
    return max([forms.get(each, 0) for each in choices])


_lexicon = cache(_Lexicon)


def without_footnotes(text: str) -> str:
    return _FOOTNOTE.sub(" ", text)


def wordings(table: str, concept: str) -> list[str]:
    """Those of a concept that are single words."""
    return [word for name, words in _table(table) if name == concept and len(words) == 1 for word in words[0]]


@cache
def spellings(text: str) -> tuple[str, ...]:
    """A text of ours that is known only to the letter, and then its translations."""
    found = (language.get("ours", {}).get(text, "") for language in languages().values())
    return tuple(dict.fromkeys([text, *(each for listed in found for each in listed.split(" | ") if each)]))


def is_spelling(typed: str, text: str) -> bool:
    return plain(typed) in map(plain, spellings(text))


def words_of(text: str) -> list[str]:
    text = _AFTER_YEAR.sub(r"\1", _BEFORE_YEAR.sub("", text))
    text = re.sub(r"(?i)\bn(o\.|\.?[°º])|№", " # ", without_footnotes(text))
    text = re.sub(r"(?<=\d)[\s,.'’](?=000(?!\d))", "", text)
    return _WORD.findall(re.sub(r"[-–—=]+\s*>|\s>\s", " ", unaccented(text)))


@lru_cache(maxsize=8192)
def terms(subject: Subject, text: str) -> tuple[Term, ...]:
    """Every word of the text that is not filler, in order."""
    return tuple(term for term in _lexicon(subject).read(words_of(text)) if term.concept != FILLER)


def concepts(subject: Subject, text: str) -> set[str]:
    return concepts_in(terms(subject, text))


def concepts_in(found: Iterable[Term]) -> set[str]:
    return {term.concept for term in found if term.concept}


@dataclass(frozen=True)
class Rule:
    """The concepts by which a thing is known.

    `needs` lists those that must all be there, as "a b|c !d": a, b or c, and not d. Commas part other such lists.
    `allows` lists those that may be there too, and leave it the same thing.
    """

    needs: str
    allows: str = ""

    def fits(self, found: set[str]) -> bool:
        return any(
            found.isdisjoint(banned) and not any(map(found.isdisjoint, needed)) for needed, banned in _lists(self.needs)
        )

    @property
    def concepts(self) -> frozenset[str]:
        return _named(f"{self.needs} {self.allows}")


@cache
def _lists(needs: str) -> list[tuple[list[list[str]], list[str]]]:
    """For each list, the choices of which one each must be there, and the concepts that must not."""
    return [
        ([need.split("|") for need in each if need[0] != "!"], [need[1:] for need in each if need[0] == "!"])
        for each in map(str.split, needs.split(","))
    ]


@cache
def _named(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"(?<![!\w])\w+", text))
