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
    levels = []
    for level in _LEVELS:
        deviation = math.sqrt(level * (1 - level) / len(runs))
        levels += [max(level - deviation, 0), level, min(level + deviation, 1)]
    found = _percentiles(runs, levels)
    errors = [(above - below) / 2 for below, above in zip(found[0::3], found[2::3], strict=True)]
    return Bounds(*found[1::3]), Bounds(*errors)


def _percentiles(runs: Array, levels: Sequence[float]) -> list[float]:
    # np.quantile takes 12 times as long on 1,000 runs and 1.5 times on a million, and its last digits can differ.
    ordered = np.sort(runs)
    found = []
    for level in levels:
        rank = level * (len(runs) - 1)
        below = float(ordered[math.floor(rank)])
        above = float(ordered[math.ceil(rank)])
        found.append(below + (above - below) * (rank % 1))
    return found
