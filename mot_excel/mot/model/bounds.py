"""The 2.5th, 50th and 97.5th percentiles of the runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .incidence import Array

_LEVELS = (0.025, 0.5, 0.975)


@dataclass(frozen=True)
class Bounds:
    low: float = 0.0
    median: float = 0.0
    high: float = 0.0


def bounds(runs: Array) -> Bounds:
    """As Excel's PERCENTILE gives them."""
    return Bounds(*_percentiles(runs, _LEVELS))


def bounds_and_error(runs: Array) -> tuple[Bounds, Bounds]:
    """With the Monte Carlo standard error of each.

    The rank of a percentile is binomial, so the runs one standard deviation either side of it give the error.
    """
    spreads = [math.sqrt(level * (1 - level) / len(runs)) for level in _LEVELS]
    found = _percentiles(
        runs, [level + side * spread for level, spread in zip(_LEVELS, spreads, strict=True) for side in (-1, 0, 1)]
    )
    return Bounds(*found[1::3]), Bounds(*((high - low) / 2 for low, high in zip(found[::3], found[2::3], strict=True)))


def _percentiles(runs: Array, levels: Sequence[float]) -> list[float]:
    # numpy's percentile costs more to call than a thousand runs cost to order, and it sorts faster than it partitions.
    ranks = [min(max(level, 0), 1) * (len(runs) - 1) for level in levels]
    neighbours = [nearest(rank) for rank in ranks for nearest in (math.floor, math.ceil)]
    values = np.sort(runs)[neighbours].tolist()
    return [
        below + (above - below) * (rank % 1)
        for rank, below, above in zip(ranks, values[::2], values[1::2], strict=True)
    ]
