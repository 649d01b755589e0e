"""Negations in a header, which make its numbers the opposite of an input."""

from collections.abc import Sequence

from ..vocabulary.matcher import Term

#: The concepts that each one is the opposite of.
OPPOSITES = {
    "unprotected": {"protected", "condom", "sterile", "screened"},
    "uncircumcised": {"circumcised"},
    "untreated": {"art"},
    "uninfected": {"hiv", "living"},
    "no_sti": {"sti"},
    "no_prep": {"prep"},
}
_NEGATED = {concept: opposite for opposite, concepts in OPPOSITES.items() for concept in concepts}
#: These may come between a negation and its subject: "not covered by ART", "no. of acts without a condom".
_BETWEEN = {"with", "per", "coverage"}
#: The concepts that say that a number is a share.
SHARE_WORDS = {"share", "prevalence", "coverage", "rate"}


def with_negations_attached(found: Sequence[Term]) -> tuple[Term, ...]:
    """“Not protected by a condom” and “condom not used” become “unprotected”. Any other negation stays as it is."""
    done: list[Term] = []
    rest = list(found)
    while rest:
        term = rest.pop(0)
        if term.concept == "not":
            if subject := _subject_after(rest):
                del rest[: len(subject)]
                term = _opposite(subject[-1], [term, *subject])
            elif done and done[-1].concept in _NEGATED and all(each.concept in SHARE_WORDS for each in rest):
                before = done.pop()
                term = _opposite(before, [before, term])
        # In "unprotected by a condom", the condom says nothing more.
        if term.concept not in OPPOSITES.get(_last_subject(done), ()):
            done.append(term)
    return tuple(done)


def _subject_after(rest: Sequence[Term]) -> Sequence[Term]:
    """The words after a negation, up to what it negates. None at all if that has no opposite."""
    for index, term in enumerate(rest):
        if term.concept in _NEGATED:
            return rest[: index + 1]
        if term.concept not in _BETWEEN:
            break
    return []


def _opposite(subject: Term, words: Sequence[Term]) -> Term:
    return Term(_NEGATED[subject.concept or ""], " ".join(term.text for term in words))


def _last_subject(found: Sequence[Term]) -> str:
    return next((term.concept or "" for term in reversed(found) if term.concept not in {"with", "per", "acts"}), "")
