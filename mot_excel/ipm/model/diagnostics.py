"""Whether the chains can be trusted."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .incidence import Array

#: Below the first a fit has not converged, and below the second its intervals are rough.
FEWEST_DRAWS, ENOUGH_DRAWS = 500, 1_000
_MOST_DRIFT = 5


@dataclass(frozen=True)
class Diagnostics:
    """Each is the worst over the quantities watched."""

    effective_draws: float
    #: How far the second half of the run is from the first, in standard errors.
    drift: float

    @property
    def is_steady(self) -> bool:
        return self.drift < _MOST_DRIFT

    @property
    def converged(self) -> bool:
        return self.is_steady and self.effective_draws >= FEWEST_DRAWS


def diagnose(quantities: Iterable[Array], chains: int) -> Diagnostics:
    """The chains are independent, so the scatter of their means is the true error of the overall mean.

    Repeating a draw leaves that scatter as it is, so duplicates cannot inflate the effective sample size.
    """
    sizes, drifts = [], [0.0]
    for draws in quantities:
        if np.ptp(draws) == 0:
            continue
        # Ranks keep a long tail from deciding the result.
        ordered = np.sort(draws)
        ranks = (ordered.searchsorted(draws, "left") + ordered.searchsorted(draws, "right")).reshape(-1, chains)
        sizes.append(min(chains * ranks.var() / max(ranks.mean(axis=0).var(ddof=1), 1e-12), len(draws)))
        first, second = (half.mean(axis=0) for half in np.array_split(ranks, 2))
        drifts.append(abs((second - first).mean()) / max((second - first).std(ddof=1) / np.sqrt(chains), 1e-12))
    return Diagnostics(float(min(sizes, default=0)), float(max(drifts)))


def monte_carlo_error(draws: Array, chains: int) -> float:
    """The standard error of the draws' mean."""
    return float(draws.reshape(-1, chains).mean(axis=0).std(ddof=1) / np.sqrt(chains))
