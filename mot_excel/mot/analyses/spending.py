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
    spent, total = sum(budget.amount for budget in budgets), sum(row.new_infections for row in groups)
    results, funded = {row.group.key: row for row in groups}, {key for budget in budgets for key in budget.keys}

    def beside(keys: tuple[str, ...], label: str, amount: float | None) -> Spending:
        caused = ratio(sum(source.caused for source in sources if source.key in keys), total)
        return Spending(
            keys=keys,
            label=label,
            amount=amount,
            share_of_spending=None if amount is None else ratio(amount, spent),
            share_acquired=sum(results[key].share for key in keys) if keys else None,
            share_caused=caused if any(results[key].group.is_member for key in keys) else None,
        )

    rows = [beside(budget.keys, budget.label, budget.amount) for budget in budgets]
    unfunded = (beside((key,), row.group.label, None) for key, row in results.items() if key not in funded)
    rows += [row for row in unfunded if row.share_acquired or row.share_caused]
    order = list(results)
    return tuple(sorted(rows, key=lambda row: min(map(order.index, row.keys), default=len(order))))
