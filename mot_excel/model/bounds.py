"""The 2.5th, 50th and 97.5th percentiles of the runs."""

from dataclasses import dataclass

import numpy as np

from .incidence import Array

_LEVELS = np.array([0.025, 0.5, 0.975])


@dataclass(frozen=True)
class Bounds:
    low: float = 0.0
    median: float = 0.0
    high: float = 0.0


def bounds(runs: Array) -> Bounds:
    return bounds_and_error(runs)[0]


def bounds_and_error(runs: Array) -> tuple[Bounds, Bounds]:
    """Excel's PERCENTILE, and the Monte Carlo standard error of each.

    The rank of a percentile is binomial, so the runs one standard deviation either side of it give the error.
    """
    ordered = np.sort(runs)
    spread = np.sqrt(_LEVELS * (1 - _LEVELS) / len(runs))

    def at(levels: Array) -> Array:
        rank = np.clip(levels, 0, 1) * (len(runs) - 1)
        below, above = ordered[np.floor(rank).astype(int)], ordered[np.ceil(rank).astype(int)]
        found: Array = below + (above - below) * (rank % 1)
        return found

    return Bounds(*at(_LEVELS).tolist()), Bounds(*((at(_LEVELS + spread) - at(_LEVELS - spread)) / 2).tolist())
