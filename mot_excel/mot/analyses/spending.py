"""Prevention spending beside each group's infections."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..model.estimates import GroupResult
from ..model.inputs import ratio
from .onward import Onward


@dataclass(frozen=True)
class Budget:
    #: The groups that it was spent on together. None, for a programme that belongs to no group.
    keys: tuple[str, ...]
    label: str
    amount: float


@dataclass(frozen=True)
class Spending:
    keys: tuple[str, ...]
    label: str
    #: None where no amount was given, which is not the same as nothing spent.
    amount: float | None
    share_of_spending: float | None
    share_acquired: float | None
    share_caused: float | None


def compare_spending(
    groups: Sequence[GroupResult], sources: Sequence[Onward], budgets: Sequence[Budget]
) -> tuple[Spending, ...]:
    """In the order of the groups, with spending on no group last."""
    spent = sum(budget.amount for budget in budgets)
    rows = []
    for budget in budgets:
        acquired = _share_acquired(budget.keys, groups)
        caused = _share_caused(budget.keys, groups, sources)
        rows.append(Spending(budget.keys, budget.label, budget.amount, ratio(budget.amount, spent), acquired, caused))
    rows += _unfunded(groups, sources, budgets)
    order = [row.group.key for row in groups]
    return tuple(sorted(rows, key=lambda row: min(map(order.index, row.keys), default=len(order))))


def _unfunded(groups: Sequence[GroupResult], sources: Sequence[Onward], budgets: Sequence[Budget]) -> list[Spending]:
    """The groups that no budget names, if they acquire or pass on any infection."""
    funded = {key for budget in budgets for key in budget.keys}
    rows = []
    for row in groups:
        keys = (row.group.key,)
        caused = _share_caused(keys, groups, sources)
        if row.group.key not in funded and (row.share or caused):
            rows.append(Spending(keys, row.group.label, None, None, row.share, caused))
    return rows


def _share_acquired(keys: tuple[str, ...], groups: Sequence[GroupResult]) -> float | None:
    shares = {row.group.key: row.share for row in groups}
    return sum(shares[key] for key in keys) if keys else None


def _share_caused(keys: tuple[str, ...], groups: Sequence[GroupResult], sources: Sequence[Onward]) -> float | None:
    """None for medical groups, which are nobody's partners."""
    if not any(row.group.is_member for row in groups if row.group.key in keys):
        return None
    caused = sum(source.caused for source in sources if source.key in keys)
    return ratio(caused, sum(row.new_infections for row in groups))
