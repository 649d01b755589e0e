"""Metropolis sampling on many chains at once.

Each province is a block, and so are the shared risks. A proposal is a preconditioned Crank–Nicolson step
about a normal approximation of its block, so it is refused only where the posterior is not normal.
Rounds double in length. Each tunes the next, and only the last is kept.
"""

from dataclasses import dataclass

import numpy as np

from ...progress import Progress
from .diagnostics import Diagnostics, diagnose
from .incidence import Array, Values, hazards, infections, population
from .parameters import LOCAL, SHARED
from .posterior import Evaluated, Posterior

CHAINS = 128
_KEPT_PER_CHAIN = 50
_FIRST_ROUND, _SHORTEST_KEPT_ROUND = 50, 200
_ACCEPTANCE = 0.3


@dataclass(frozen=True)
class Effort:
    effective_draws: int = 2_500
    longest_round: int = 12_800


@dataclass(frozen=True)
class Sample:
    """Draws are in order of time, and then of chain."""

    values: Values
    #: By group, province and draw.
    infections: Array
    diagnostics: Diagnostics
    steps: int


class _Blocks:
    """Normal scores by block, parameter and chain, with the proposal for each block."""

    def __init__(self, blocks: int, size: int, random: np.random.Generator) -> None:
        self.random = random
        self.scores = random.standard_normal((blocks, size, CHAINS))
        self._white = self.scores.copy()
        self._mean = np.zeros((blocks, size, 1))
        self._root = np.tile(np.eye(size), (blocks, 1, 1))
        self._stride = np.full((blocks, 1, 1), 0.3)

    def propose(self) -> tuple[Array, Array, Array]:
        """New scores, their whitened form, and the log of the prior ratio times the proposal ratio."""
        # Strides of varied length free a chain that is in a tight corner.
        stride = np.minimum(self._stride * np.exp(self.random.uniform(-1.5, 0.7, (len(self._mean), 1, CHAINS))), 1)
        white = np.sqrt(1 - stride**2) * self._white + stride * self.random.standard_normal(self._white.shape)
        scores = self._mean + self._root @ white
        return scores, white, (_squares(white) - _squares(scores) - _squares(self._white) + _squares(self.scores)) / 2

    def move(self, accepted: np.ndarray, scores: Array, white: Array, tuning: bool) -> None:
        self.scores = np.where(accepted[:, None], scores, self.scores)
        self._white = np.where(accepted[:, None], white, self._white)
        if tuning:
            self._stride = np.minimum(self._stride * np.exp(accepted.mean(axis=1) - _ACCEPTANCE)[:, None, None], 5)

    def approximate(self, history: Array) -> None:
        self._mean = history.mean(axis=2, keepdims=True)
        centred = history - self._mean
        covariance = centred @ centred.swapaxes(1, 2) / history.shape[2]
        self._root = np.linalg.cholesky(covariance + 1e-10 * np.eye(history.shape[1]))
        self._white = np.linalg.solve(self._root, self.scores - self._mean)


def _squares(scores: Array) -> Array:
    squares: Array = np.einsum("bpc,bpc->bc", scores, scores)
    return squares


class _Chains:
    def __init__(self, posterior: Posterior, seed: int) -> None:
        self.posterior = posterior
        self.random = np.random.default_rng(seed)
        self.local = _Blocks(len(posterior.country.provinces), len(LOCAL), self.random)
        self.shared = _Blocks(1, len(SHARED), self.random)
        self.local_values = posterior.local.at(self.local.scores)
        self.shared_values = posterior.shared.at(self.shared.scores)
        self.now = posterior.evaluate(self.local_values, self.shared_values)

    def step_provinces(self, tuning: bool) -> None:
        scores, white, ratio = self.local.propose()
        values = self.posterior.local.at(scores)
        new = self.posterior.evaluate(values, self.shared_values)
        margin = ratio + new.log_likelihood - self.now.log_likelihood + self.random.standard_exponential(ratio.shape)
        accepted = margin > 0
        if self.posterior.country.total:
            # The national total ties the provinces, so each is judged after those before it have moved.
            total = self.now.new_infections.sum(axis=0)
            national = self.posterior.national
            for index, change in enumerate(new.new_infections - self.now.new_infections):
                accepted[index] = margin[index] + national(total + change) - national(total) > 0
                total += change * accepted[index]
        self.local.move(accepted, scores, white, tuning)
        self.local_values = np.where(accepted[:, None], values, self.local_values)
        self._take(accepted, new)

    def step_shared(self, tuning: bool) -> None:
        scores, white, ratio = self.shared.propose()
        values = self.posterior.shared.at(scores)
        new = self.posterior.evaluate(self.local_values, values)
        after, before = (
            each.log_likelihood.sum(axis=0) + self.posterior.national(each.new_infections.sum(axis=0))
            for each in (new, self.now)
        )
        accepted = ratio + after - before + self.random.standard_exponential(CHAINS) > 0
        self.shared.move(accepted, scores, white, tuning)
        self.shared_values = np.where(accepted[:, None], values, self.shared_values)
        self._take(accepted, new)

    def _take(self, accepted: np.ndarray, new: Evaluated) -> None:
        self.now = Evaluated(*(np.where(accepted, after, before) for after, before in zip(new, self.now, strict=True)))

    def run(self, steps: int) -> tuple[Array, Array]:
        """Tunes the strides for a quarter as long again, and gives the scores at even intervals after that."""
        kept = []
        for step in range(-steps // 4, steps):
            self.step_provinces(tuning=step < 0)
            self.step_shared(tuning=step < 0)
            if step >= 0 and (step + 1) % (steps // _KEPT_PER_CHAIN) == 0:
                kept.append((self.local.scores, self.shared.scores))
        local, shared = (np.concatenate(history, axis=2) for history in zip(*kept, strict=True))
        return local, shared


def sample(posterior: Posterior, seed: int, effort: Effort, progress: Progress | None = None) -> Sample:
    chains = _Chains(posterior, seed)
    steps = _FIRST_ROUND
    country = posterior.country
    while True:
        local, shared = chains.run(steps)
        if steps >= min(_SHORTEST_KEPT_ROUND, effort.longest_round):
            x = posterior.by_key(posterior.local.at(local), posterior.shared.at(shared))
            people = population(country, x)
            new = infections(people, hazards(country, x, people))
            total = new.sum(axis=(0, 1))
            watched = [total, *(new.sum(axis=1) / total), *(new.sum(axis=0) / total), *shared[0]]
            diagnostics = diagnose(watched, CHAINS)
            if progress:
                progress(min(int(diagnostics.effective_draws), effort.effective_draws), effort.effective_draws)
            if steps >= effort.longest_round or (
                diagnostics.effective_draws >= effort.effective_draws and diagnostics.is_steady
            ):
                return Sample(x, new, diagnostics, steps)
        chains.local.approximate(local)
        chains.shared.approximate(shared)
        steps *= 2
