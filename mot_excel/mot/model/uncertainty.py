"""The uncertainty analysis: draw, restrict, discard, and take percentiles of what is kept."""

from collections import Counter, deque
from collections.abc import Generator
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from ...progress import Progress
from ..options import Options
from .bounds import Bounds, bounds, bounds_and_error
from .incidence import Array, Draws, Model, share_of
from .sampling import CAUSES, FIRST_BLOCK, LATER_BLOCK, Block, Sampler

if TYPE_CHECKING:
    from concurrent.futures import Executor

#: The first so many kept runs keep their inputs too, for the hidden sheet and the further analyses.
DETAILED_RUNS = 10_000
_HOPELESS_AFTER = 50_000
_HOPELESS_BELOW = 1 / 1_000


@dataclass(frozen=True)
class Runs:
    draws: Draws
    infections: Array

    @property
    def count(self) -> int:
        return int(self.infections.shape[1])

    @property
    def totals(self) -> Array:
        totals: Array = self.infections.sum(axis=0)
        return totals

    @property
    def shares(self) -> Array:
        shares: Array = share_of(self.infections, self.totals)
        return shares


@dataclass(frozen=True)
class Tally:
    kept: int
    drawn: int
    discarded: dict[str, int]

    @property
    def is_too_few(self) -> bool:
        """Under a tenth are only a corner of the inputs' ranges: the worse the fit, the narrower their bounds."""
        return self.kept * 10 < self.drawn

    @property
    def main_cause(self) -> str:
        """The cause that discarded the largest share of the draws that reached it."""
        share_lost = {}
        reached = self.drawn
        for cause, discarded in self.discarded.items():
            share_lost[cause] = discarded / max(reached, 1)
            reached -= discarded
        return max(share_lost, key=lambda cause: share_lost[cause])


@dataclass(frozen=True)
class Uncertainty:
    total: Bounds
    total_error: Bounds
    infections: tuple[Bounds, ...]
    shares: tuple[Bounds, ...]
    share_errors: tuple[Bounds, ...]
    runs: Runs


class _KeptRuns:
    """Takes runs from one block after another, until there are as many as are wanted."""

    def __init__(self, groups: int, wanted: int) -> None:
        self.wanted = wanted
        self.kept = 0
        self.drawn = 0
        self.discarded = Counter(dict.fromkeys(CAUSES, 0))
        self.infections = np.empty((groups, wanted))
        self._detailed: list[Draws] = []

    @property
    def is_hopeless(self) -> bool:
        return self.drawn >= _HOPELESS_AFTER and self.kept < self.drawn * _HOPELESS_BELOW

    def add(self, block: Block) -> None:
        taken = min(len(block.kept), self.wanted - self.kept)
        self.infections[:, self.kept : self.kept + taken] = block.infections[:, :taken]
        if self.kept < DETAILED_RUNS:
            self._detailed.append(block.kept_draws(min(taken, DETAILED_RUNS - self.kept)))
        self.kept += taken
        used = block.size
        if self.kept == self.wanted:
            # The draws after the last one that was needed are not counted.
            used = int(block.kept[taken - 1]) + 1
        self.drawn += used
        self.discarded.update(block.discarded(used))

    def tally(self) -> Tally:
        return Tally(self.kept, self.drawn, dict(self.discarded))

    def draws(self) -> Draws:
        first, *others = self._detailed
        return first.combine(lambda *parts: np.concatenate(parts), *others)


def analyse(
    model: Model, options: Options, threads: int = 1, progress: Progress | None = None
) -> tuple[Tally, Uncertainty | None]:
    """There are no bounds if hardly any draw can be kept."""
    wanted = options.iterations or model.inputs.iterations
    runs = _KeptRuns(len(model.inputs.groups), wanted)
    with _pool(threads if wanted > FIRST_BLOCK else 1) as pool:
        with closing(_blocks(Sampler(model, options), pool, threads)) as blocks:
            while runs.kept < wanted:
                if runs.is_hopeless:
                    return runs.tally(), None
                runs.add(next(blocks))
                if progress:
                    progress(runs.kept, wanted)
        return runs.tally(), _summarise(runs.infections, runs.draws(), pool if wanted > LATER_BLOCK else None)


def _pool(threads: int) -> "AbstractContextManager[Executor | None]":
    """None for one thread, since a browser can start no other."""
    if threads <= 1:
        return nullcontext()
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(threads)


def _blocks(sampler: Sampler, pool: "Executor | None", threads: int) -> Generator[Block, None, None]:
    """Blocks in order. Each has its own streams, so the number of threads cannot change a result."""
    if pool is None:
        yield from map(sampler.block, count())
        return
    yield sampler.block(0)
    ahead = deque(pool.submit(sampler.block, number) for number in range(1, threads + 1))
    try:
        for number in count(threads + 1):
            block = ahead.popleft().result()
            ahead.append(pool.submit(sampler.block, number))
            yield block
    finally:
        for future in ahead:
            future.cancel()


def _summarise(infections: Array, draws: Draws, pool: "Executor | None") -> Uncertainty:
    totals = infections.sum(axis=0)
    divisor = np.where(totals > 0, totals, 1)

    def summarise(row: Array) -> tuple[Bounds, Bounds, Bounds]:
        if not row.any():
            return Bounds(), Bounds(), Bounds()
        share, share_error = bounds_and_error(row / divisor)
        return bounds(row), share, share_error

    rows = pool.map(summarise, infections) if pool else map(summarise, infections)
    total, error = bounds_and_error(totals)
    numbers, shares, errors = zip(*rows, strict=True)
    return Uncertainty(total, error, numbers, shares, errors, Runs(draws, infections[:, :DETAILED_RUNS].copy()))
