"""Finds the groups that a programme is named for, as in "MSM outreach" or "Harm reduction"."""

import re

from ...vocabulary.group_names import GroupNames
from ...vocabulary.groups import standard_group
from ...vocabulary.matcher import concepts, terms

_MOST_WORDS = 16


def groups_served(names: GroupNames, label: str) -> tuple[str, ...]:
    """Empty if the label names none, or if its other words may exclude the group or name another."""
    words = re.sub(r"[():\[\]–—-]", " ", label).split()
    if len(words) > _MOST_WORDS or "not" in concepts("groups", label):
        return ()
    for length in range(len(words), 0, -1):
        for start in range(len(words) - length + 1):
            run = " ".join(words[start : start + length])
            if (keys := names.all(run)) and not _is_too_general(run):
                rest = " ".join([*words[:start], *words[start + length :]])
                return () if _names_others(rest) else keys
    return names.all("idu") if "for_injectors" in concepts("sheets", label) else ()


def _is_too_general(text: str) -> bool:
    """The drugs of "ARV drugs" are not injected."""
    named = {term.concept for term in terms("sheets", text)}
    return "too_general" in named and named <= {"too_general", "and", "with", "group"}


def _names_others(rest: str) -> bool:
    if "partners" in concepts("groups", rest):
        return True
    return any(standard_group(word) and not _is_too_general(word) for word in rest.split())
