"""Rows that count the people of other rows again: subtotals, and parts such as “of which under 25”."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

from ....phrases import Phrase, listed, phrase, quoted
from ...layout.fields import SIZE_FIELDS
from ...model.groups import STANDARD
from ...vocabulary.groups import is_total, says_of_which, standard_group, standard_groups
from ...vocabulary.matcher import concepts
from .cells import Rows

_BULLETS = ("-", "–", "—", "•", "·", ">", " ", "\xa0")
#: Sizes are typed rounded, and so is their sum.
_ROUNDING = 0.005


def breakdown_rows(table: Rows, rows: Sequence[int]) -> set[int]:
    """Names them as not used: in a note if the row plainly is one, and otherwise in a warning.

    A row with its “Exposed to” or “Route” filled in is always a group. `rows` are those that may be groups.
    """
    found = table.layout.table
    totals = [row for row in range(found.rows[0], found.rows[-1]) if row not in rows and is_total(table.label(row))]
    candidates = [row for row in sorted([*rows, *totals]) if table.label(row) and table.has_numbers(row)]
    candidates = [row for row in candidates if not table.is_described(row)]
    parts = {row: is_plain for row in candidates if (is_plain := _is_part(table, row, rows)) is not None}
    others = [row for row in rows if row not in parts]
    sums = {
        row: is_plain or row in totals
        for row in candidates
        if row not in parts and (is_plain := _is_subtotal(table, row, others)) is not None
    }
    _report(table, sums, phrase("Subtotals are not groups, so these rows are not used: {names} ({cells})."))
    _report(table, parts, phrase("A part of a group is counted in it, so these rows are not used: {names} ({cells})."))
    return {*parts, *sums}


def _report(table: Rows, is_plain: dict[int, bool], problem: Phrase) -> None:
    if not is_plain:
        return
    cells = [table.layout.table.label(row) for row in is_plain]
    problem = problem.with_values(names=quoted(map(table.label, is_plain)), cells=listed(cell.ref for cell in cells))
    remedy = phrase("To make a row a group of its own, fill in its inputs, “Exposed to” and “Route”.")
    table.findings.add("note" if all(is_plain.values()) else "warning", cells, "row_not_a_group", problem, remedy)


def _has_behaviour(table: Rows, row: int) -> bool:
    return bool(table.cells(row, ("partners", "acts")))


def _kind(table: Rows, row: int) -> str | None:
    match = standard_group(table.label(row))
    return match.key if match else None


def _is_part(table: Rows, row: int, rows: Sequence[int]) -> bool | None:
    """True if it plainly is a part of a row above, False if it seems to be, and None if it is not."""
    above = [other for other in rows if other < row and table.has_size(other)]
    kind = _kind(table, row)
    of_its_kind = [other for other in above if kind and _kind(table, other) == kind]
    # The only row for a standard group is that group, even under a subtotal.
    if not above or (kind and not of_its_kind):
        return None
    if says_of_which(table.label(row)):
        return not _has_behaviour(table, row)
    return False if _looks_like_part(table, row, of_its_kind, above[-1]) else None


def _looks_like_part(table: Rows, row: int, of_its_kind: Sequence[int], last_above: int) -> bool:
    """As “- urban” and “Young MSM” do, under a larger group and with no partners or acts of their own."""
    is_bulleted = str(table.layout.table.label(row).value).startswith(_BULLETS)
    is_narrower = any(table.label(other) != table.label(row) for other in of_its_kind)
    is_smaller = any(_size(table, row) < _size(table, other) for other in of_its_kind or [last_above])
    return (is_bulleted or is_narrower) and is_smaller and not _has_behaviour(table, row)


def _size(table: Rows, row: int) -> float:
    return sum(_sizes(table, row))


def _sizes(table: Rows, row: int) -> list[float]:
    return [table.entries.peek(cell) or 0 for cell in table.layout.cells(SIZE_FIELDS, row)]


def _is_subtotal(table: Rows, row: int, rows: Sequence[int]) -> bool | None:
    """True if its label and its size both say so, False if one does and it has no behaviour, and otherwise None."""
    label = table.label(row)
    others = [other for other in rows if other != row]
    is_bare = not _has_behaviour(table, row)
    says_sum = _says_sum(label)
    if _kind(table, row):
        # “All sex workers” is a standard group, unless it adds up rows of sex workers.
        return True if (says_sum or is_bare) and _adds_up_its_kind(table, row, others) else None
    if says_sum or len(standard_groups(label)) > 1:
        if _adds_up(table, row, [*_runs_beside(row, others), *_few_near(row, others)]):
            return True
        return False if says_sum and is_bare else None
    # Among 13 rows, a label that is not known may be a standard group's in another language.
    is_extra = len(rows) != len(STANDARD)
    return False if is_bare and is_extra and _adds_up(table, row, list(_runs_beside(row, others))) else None


def _says_sum(label: str) -> bool:
    return bool(concepts("groups", label) & {"all", "total"}) or "key_populations" in concepts("headers", label)


def _adds_up_its_kind(table: Rows, row: int, others: Sequence[int]) -> bool:
    return _adds_up(table, row, [[other for other in others if _kind(table, other) == _kind(table, row)]])


def _runs_beside(row: int, others: Sequence[int]) -> Iterator[Sequence[int]]:
    above = [other for other in reversed(others) if other < row]
    below = [other for other in others if other > row]
    for side in (above, below):
        yield from (side[:count] for count in range(2, len(side) + 1))


def _few_near(row: int, others: Sequence[int]) -> Iterator[Sequence[int]]:
    """Key populations are seldom next to one another, since their partners come between."""
    near = sorted(others, key=lambda other: abs(other - row))[: len(STANDARD)]
    for count in (2, 3, 4):
        yield from combinations(near, count)


def _adds_up(table: Rows, row: int, choices: Sequence[Sequence[int]]) -> bool:
    """Whether each size in the row is the sum of one of these choices of two rows or more."""
    own = _sizes(table, row)
    sizes = {other: _sizes(table, other) for other in {other for choice in choices for other in choice}}
    for choice in choices:
        parts = [sizes[other] for other in choice if any(sizes[other])]
        sums = map(sum, zip(*parts, strict=True))
        if len(parts) > 1 and any(own) and all(map(_is_near, own, sums)):
            return True
    return False


def _is_near(size: float, total: float) -> bool:
    return not size or math.isclose(size, total, rel_tol=_ROUNDING)
