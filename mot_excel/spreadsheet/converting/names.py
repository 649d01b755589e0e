"""The names that .xlsx allows for sheets and for cells, and new ones for those that it forbids."""

import re
from collections.abc import Iterable, Sequence
from itertools import count

from ..precedents import without_quoted

_LONGEST_SHEET_NAME, _LONGEST_NAME = 31, 255
_NOT_IN_SHEET_NAMES = re.compile("[][:*?/\\\\\x00-\x1f\ud800-\udfff\ufffe\uffff]")
#: Excel keeps this one for its own list of changes.
_RESERVED_SHEET_NAME = "history"
NAME = r"(?!\d)[\w\\][\w.\\?]*"
_MEANS_SOMETHING_ELSE = re.compile(r"[A-Z]{1,3}\d+|R\d*|C\d*|R\d*C\d*|TRUE|FALSE", re.IGNORECASE)
_OPEN_INDIRECT = re.compile(r'\bINDIRECT\((?!\s*"[^"]*"\s*[,)])', re.IGNORECASE)


def sheet_names(originals: Sequence[str]) -> list[str]:
    """One for each sheet. A name that is allowed stays as it is, unless an earlier sheet has it."""
    kept: dict[str, int] = {}
    for index, name in enumerate(originals):
        if _is_allowed_for_sheet(name):
            kept.setdefault(name.casefold(), index)
    taken = {*kept, _RESERVED_SHEET_NAME}
    names = []
    for index, name in enumerate(originals):
        names.append(name if kept.get(name.casefold()) == index else _free_sheet_name(name, taken))
        taken.add(names[-1].casefold())
    return names


def _is_allowed_for_sheet(name: str) -> bool:
    if not name or _NOT_IN_SHEET_NAMES.search(name) or name.casefold() == _RESERVED_SHEET_NAME:
        return False
    return name == _cut(name, _LONGEST_SHEET_NAME).strip("'")


def _free_sheet_name(name: str, taken: set[str]) -> str:
    stem = _NOT_IN_SHEET_NAMES.sub(" ", name).strip("' ") or "Sheet"
    endings = (f" ({n})" if n > 1 else "" for n in count(1))
    names = (_cut(stem, _LONGEST_SHEET_NAME - len(ending)).rstrip("' ") + ending for ending in endings)
    return next(free for free in names if free.casefold() not in taken)


def _cut(text: str, length: int) -> str:
    """Excel counts an emoji as two characters."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")


def is_allowed(name: str) -> bool:
    """For a defined name. ART2012 is one in .xls, whose columns end at IV, and is an address in .xlsx."""
    return bool(re.fullmatch(NAME, name)) and len(name) <= _LONGEST_NAME and not _MEANS_SOMETHING_ELSE.fullmatch(name)


def in_formula(name: str) -> str:
    """A forbidden name is in brackets until it is renamed, since it could not be told from an address or a sum."""
    return name if is_allowed(name) else f"[{name}]"


def works_out_address(formula: str) -> bool:
    """Whether it gives INDIRECT anything but one fixed text, so that we cannot tell which names it uses."""
    return "INDIRECT" in formula.upper() and _OPEN_INDIRECT.search(without_quoted(formula)) is not None


def new_names(names: Iterable[str]) -> dict[str, str]:
    """For those defined names that are forbidden, by the old name in lower case."""
    originals = {name.casefold(): name for name in names}
    taken = set(originals)
    new = {}
    for key, name in originals.items():
        if not is_allowed(name):
            new[key] = _free_name(name, taken)
            taken.add(new[key].casefold())
    return new


def _free_name(name: str, taken: set[str]) -> str:
    stem = "_" + re.sub(r"[^\w.]", "_", name)[: _LONGEST_NAME - 10]
    names = (f"{stem}_{n}" if n > 1 else stem for n in count(1))
    return next(free for free in names if free.casefold() not in taken)
