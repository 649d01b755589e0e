"""Counts each amount on Spending once: not again in a heading, a total or an "of which" row."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from ....findings import Findings, has_errors
from ....phrases import figure, listed, phrase
from ....spreadsheet.cells import Cell
from ....spreadsheet.references import areas
from ...analyses.spending import Budget
from ...vocabulary.matcher import concepts, terms


class Row(NamedTuple):
    cell: Cell
    budget: Budget
    #: Whether its groups were taken from a programme's name.
    is_programme: bool
    has_label: bool
    kind: Literal["amount", "total", "part"] = "amount"


def counted_once(rows: Sequence[Row], amounts: Collection[Cell], findings: Findings) -> list[Row]:
    """`rows` have the kinds that their labels and formulas give them."""
    total = _grand_total(rows)
    # A row may equal its neighbours' sum by chance. It does if the sheet's own total counts it.
    if not (total and agree(_sum(_counted(rows, amounts, Findings())), total.budget.amount)):
        with_sums = _with_sums_below(rows)
        rows = _with_headings(with_sums)
        if total is None:
            _warn_of_lone_heading(with_sums, rows, findings)
    counted = _counted(rows, amounts, findings)
    # An amount that was refused has its own warning, and explains the difference.
    if total and not has_errors(findings) and not agree(_sum(counted), total.budget.amount):
        message = phrase(
            "The amounts that are counted add up to {counted}, but the total in {cell} is {total}. Shares are of"
            " the first. Correct the total, or start a subtotal's label with “Total” and a part's with “of which”.",
            counted=figure(_sum(counted), ",.12g"),
            cell=total.cell.ref,
            total=figure(total.budget.amount, ",.12g"),
        )
        findings.warning(total.cell, "spending_total_differs", message)
    return counted


def agree(amount: float, total: float) -> bool:
    """Amounts are often rounded."""
    return math.isclose(amount, total, rel_tol=0.005)


def _sum(rows: Iterable[Row]) -> float:
    return sum(row.budget.amount for row in rows)


def _of_kind(rows: Iterable[Row], kind: str) -> list[Row]:
    return [row for row in rows if row.kind == kind]


def _grand_total(rows: Sequence[Row]) -> Row | None:
    """The largest total that is no group's, unless it is that of one section."""
    totals = [row for row in _of_kind(rows, "total") if not row.budget.keys]
    if not totals:
        return None
    total = max(reversed(totals), key=lambda row: row.budget.amount)
    words = [term.concept for term in terms("sheets", total.budget.label) if not term.text.isdigit()]
    if "key_populations" in words or "subtotal" in words:
        return None
    namesakes = [row for row in totals if row.budget.label == total.budget.label]
    if len(namesakes) == 1 and set(words) <= {"total", "all", "spending", "prevention"}:
        return total
    return None if _is_of_a_section(total, rows) else total


def _is_of_a_section(total: Row, rows: Sequence[Row]) -> bool:
    """Whether it is the sum of some rows next to it, and not of all."""
    at = rows.index(total)
    count = len(_of_kind(rows, "amount"))
    for side in (rows[:at][::-1], rows[at + 1 :]):
        if 0 < len(_adding_up_to(total, _of_kind(side, "amount"), fewest=1)) < count:
            return True
    return False


def _adding_up_to(whole: Row, rows: Sequence[Row], fewest: int) -> Sequence[Row]:
    """The first few of the rows, if they add up to its amount. Empty otherwise."""
    paid = [row for row in rows if row.budget.amount]
    for count, amount in enumerate(accumulate(row.budget.amount for row in paid), 1):
        if count >= fewest and math.isclose(amount, whole.budget.amount):
            return paid[:count]
    return []


def _with_sums_below(rows: Sequence[Row]) -> list[Row]:
    """Marks each sum of the rows just above it. One with a label must sum two, and of its own groups."""
    found: list[Row] = []
    for row in rows:
        keys = set(row.budget.keys)
        may_be_sum = row.kind == "amount" and (row.is_programme or not keys)
        parts = _adding_up_to(row, _of_kind(reversed(found), "amount"), fewest=2 if row.has_label else 1)
        are_its_own = not keys or all(keys.intersection(part.budget.keys) for part in parts)
        found.append(row._replace(kind="total") if may_be_sum and parts and are_its_own else row)
    return found


def _with_headings(rows: Sequence[Row]) -> list[Row]:
    """Marks each sum of the rows just below it. It goes upward, since a heading may stand over others."""
    found = {row.cell: row for row in rows}
    for row in reversed(_of_kind(rows, "amount")):
        below = [other for other in _of_kind(found.values(), "amount") if other.cell.row > row.cell.row]
        parts = _adding_up_to(row, below, fewest=2)
        if not parts or not all(_may_head(row, part) for part in parts):
            continue
        if row.budget.keys and not all(part.budget.keys for part in parts):
            # Only the heading says whose they are.
            found |= {part.cell: part._replace(kind="part") for part in parts}
        else:
            found[row.cell] = row._replace(kind="total")
    return list(found.values())


def _may_head(heading: Row, part: Row) -> bool:
    """A group does not stand over another group, nor over a second row of its own."""
    own, theirs = set(heading.budget.keys), set(part.budget.keys)
    return not own or theirs < own or (theirs == own and part.is_programme)


def _warn_of_lone_heading(before: Sequence[Row], after: Sequence[Row], findings: Findings) -> None:
    """With no total to confirm it, a single heading may be chance."""
    changed = [new for old, new in zip(before, after, strict=True) if old != new]
    headings = _of_kind(changed, "total")
    if parts := _of_kind(changed, "part"):
        # A group's heading is the row above its parts.
        headings += [row for row, below in pairwise(after) if below in parts and row not in parts]
    if len(headings) == 1 and "key_populations" not in concepts("sheets", headings[0].budget.label):
        message = phrase(
            "“{label}” equals the sum of the rows below it, so it is taken to be their heading, and the money is"
            " counted once. To confirm or correct this, add a row “Total” with all the spending.",
            label=headings[0].budget.label,
        )
        findings.warning(headings[0].cell, "heading_assumed", message)


def _counted(rows: Sequence[Row], amounts: Collection[Cell], findings: Findings) -> list[Row]:
    counted = _of_kind(rows, "amount")
    counted += _totals_that_count(counted, _of_kind(rows, "total"), amounts, findings)
    return _with_parts(counted, rows, findings)


def _totals_that_count(
    counted: Sequence[Row], totals: Sequence[Row], amounts: Collection[Cell], findings: Findings
) -> list[Row]:
    """A group's total is its spending, unless it has other rows."""
    itemised = {key for row in counted for key in row.budget.keys}
    skipped = [
        row.cell
        for row in totals
        if not row.budget.keys or itemised.intersection(row.budget.keys) or adds_up_others(row.cell, amounts)
    ]
    if skipped:
        message = phrase(
            "The amounts in {cells} are taken to be totals of other rows, and are not counted.",
            cells=listed(cell.ref for cell in skipped),
        )
        findings.note(skipped, "subtotal_not_counted", message)
    return [row for row in totals if row.cell not in skipped]


def _with_parts(counted: Sequence[Row], rows: Sequence[Row], findings: Findings) -> list[Row]:
    """An "of which" row is in another's amount. One for a group with no other row is moved out of the row above."""
    found = {row.cell: row for row in counted}
    funded = {key for row in counted for key in row.budget.keys}
    skipped = []
    whole: Row | None = None
    for row in rows:
        if row.kind != "part":
            whole = row
        elif whole and _can_leave(row.budget, whole.budget, funded):
            whole = whole._replace(budget=replace(whole.budget, amount=whole.budget.amount - row.budget.amount))
            if whole.cell in found:
                found[whole.cell] = whole
            found[row.cell] = row
        else:
            skipped.append(row.cell)
    if skipped:
        message = phrase(
            "The amounts in {cells} are taken to be parts of other rows, and are not counted again.",
            cells=listed(cell.ref for cell in skipped),
        )
        findings.note(skipped, "part_not_counted", message)
    return list(found.values())


def _can_leave(part: Budget, whole: Budget, funded: set[str]) -> bool:
    return bool(part.keys) and funded.isdisjoint(part.keys) and not whole.keys and part.amount <= whole.amount


def adds_up_others(cell: Cell, amounts: Collection[Cell]) -> bool:
    """Whether its formula sums other amounts of the column."""
    formula = cell.formula or ""
    read = [
        other
        for area in areas(formula, cell.sheet, [cell.sheet])
        for other in amounts
        if area.holds(other.row, other.col)
    ]
    return bool(read) and not set(formula) & set("*/-")
