"""The uncertainty analysis: draw, restrict, discard, and take percentiles of what is kept."""

import math
import zlib
from collections import Counter, deque
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...progress import Progress
from ..options import Options
from .bounds import Bounds, bounds, bounds_and_error
from .groups import Ends, Range
from .incidence import NATIONAL_DRAWS, Array, Behaviour, Draws, Model, Numbers, national_values, share_of
from .restrictions import Restrictions

if TYPE_CHECKING:
    from concurrent.futures import Executor

#: The first so many kept runs keep their inputs too, for the hidden sheet and the further analyses.
DETAILED_RUNS = 10_000
CAUSES = ("size", "prevalence", "total")

# Changing these sizes changes what a seed gives. The first is small, since most runs need no more.
_FIRST_BLOCK, _BLOCK = 2_048, 16_384
_HOPELESS_AFTER, _HOPELESS_BELOW = 50_000, 1 / 1_000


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


@dataclass(frozen=True)
class Uncertainty:
    total: Bounds
    total_error: Bounds
    infections: tuple[Bounds, ...]
    shares: tuple[Bounds, ...]
    share_errors: tuple[Bounds, ...]
    runs: Runs


class _Block(NamedTuple):
    draws: Draws
    #: Of the kept draws only.
    infections: Array
    kept: np.ndarray
    #: For each cause in turn, the draws that have passed it and those before it.
    passed: list[np.ndarray]


def analyse(
    model: Model, options: Options, threads: int = 1, progress: Progress | None = None
) -> tuple[Tally, Uncertainty | None]:
    """There are no bounds if hardly any draw can be kept."""
    wanted = options.iterations or model.inputs.iterations
    infections = np.empty((len(model.inputs.groups), wanted))
    detailed: list[Draws] = []
    discarded = Counter(dict.fromkeys(CAUSES, 0))
    kept = drawn = 0
    with _pool(threads if wanted > _FIRST_BLOCK else 1) as pool:
        with closing(_blocks(Sampler(model, options), pool, threads)) as blocks:
            while kept < wanted:
                if drawn >= _HOPELESS_AFTER and kept < drawn * _HOPELESS_BELOW:
                    return Tally(kept, drawn, dict(discarded)), None
                block = next(blocks)
                chosen = block.kept[: wanted - kept]
                infections[:, kept : kept + len(chosen)] = block.infections[:, : len(chosen)]
                if kept < DETAILED_RUNS:
                    first = chosen[: DETAILED_RUNS - kept]
                    detailed.append(block.draws.combine(lambda values, first=first: values[first]))
                kept += len(chosen)
                left = used = int(chosen[-1]) + 1 if kept == wanted else len(block.passed[0])
                drawn += used
                for cause, passed in zip(CAUSES, block.passed, strict=True):
                    still_left = int(np.count_nonzero(passed[:used]))
                    discarded[cause] += left - still_left
                    left = still_left
                if progress:
                    progress(kept, wanted)
        draws = detailed[0].combine(lambda *parts: np.concatenate(parts), *detailed[1:])
        return Tally(kept, drawn, dict(discarded)), _summarise(infections, draws, pool if wanted > _BLOCK else None)


def _pool(threads: int) -> "AbstractContextManager[Executor | None]":
    """None for one thread, since a browser can start no other."""
    if threads <= 1:
        return nullcontext()
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(threads)


def _blocks(sampler: "Sampler", pool: "Executor | None", threads: int) -> Generator[_Block, None, None]:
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
        return (bounds(row), *bounds_and_error(row / divisor)) if row.any() else (Bounds(),) * 3

    rows: Iterator[tuple[Bounds, Bounds, Bounds]] = (pool.map if pool else map)(summarise, infections)
    total, error = bounds_and_error(totals)
    numbers, shares, errors = zip(*rows, strict=True)
    return Uncertainty(total, error, numbers, shares, errors, Runs(draws, infections[:, :DETAILED_RUNS].copy()))


class Sampler:
    def __init__(self, model: Model, options: Options) -> None:
        self.model, self.seed = model, options.seed
        self.restrictions = Restrictions(model.inputs, options.free_prevalence)
        self.total_range = (0, math.inf) if options.ignore_range else model.inputs.total_range
        self.varied = varied(model, self.restrictions)
        self.typed = Draws.as_typed(model.inputs)

    def block(self, number: int) -> _Block:
        size = _BLOCK if number else _FIRST_BLOCK
        draws, size_possible, prevalence_possible = self.restrictions.apply(self._draw(number, size))
        infections = self.model.infections(draws, size)
        total, (low, high) = infections.sum(axis=0), self.total_range
        passed = [np.broadcast_to(size_possible, size)]
        passed.append(passed[-1] & prevalence_possible)
        passed.append(passed[-1] & (total >= low) & (total <= high))
        kept = np.flatnonzero(passed[-1])
        return _Block(draws, infections.take(kept, axis=1), kept, passed)

    def _draw(self, number: int, size: int) -> Draws:
        def draw(key: str | None, name: str, value: float, most: float = math.inf) -> Numbers:
            spread = self.varied.get((key, name))
            if not spread:
                return value
            # Each input has a stream of its own, so adding or moving a row leaves the other draws alone.
            stream = np.random.default_rng([self.seed, number, zlib.crc32(f"{key} {name}".encode())])
            values = stream.random(size)
            if isinstance(spread, Ends):
                values *= spread.high - spread.low
                values += spread.low
                return values
            values *= 2 * spread * value
            values += (1 - spread) * value
            return np.minimum(values, most, out=values) if (1 + spread) * value > most else values

        inputs, groups = self.model.inputs, {}
        for key, typed in self.typed.groups.items():
            most = Behaviour(max(inputs.adults, typed.size), 1, 1, math.inf, math.inf, 1, 1, 1)
            groups[key] = Behaviour(*(draw(key, *each) for each in zip(Behaviour._fields, typed, most, strict=True)))
        return Draws(groups, **{name: draw(None, name, 1.0) for name in NATIONAL_DRAWS})


def varied(model: Model, restrictions: Restrictions) -> dict[tuple[str | None, str], Range]:
    """The range of each input that is drawn, by (group, name). National inputs have no group, and are factors."""
    inputs, fixed = model.inputs, restrictions.fixed
    ranges: dict[tuple[str | None, str], Range] = {}
    for name, value in national_values(inputs).items():
        spread = getattr(inputs, f"{name}_range")
        ranges[None, name] = Ends(spread.low / value, spread.high / value) if isinstance(spread, Ends) else spread
    for group, typed in zip(inputs.groups, Draws.as_typed(inputs).groups.values(), strict=True):
        for name, value in typed._asdict().items() if group.size or group.key in inputs.sources else ():
            spread = getattr(group.ranges, name)
            if (value or isinstance(spread, Ends)) and (group.key, name) not in fixed:
                ranges[group.key, name] = spread
    return {which: spread for which, spread in ranges.items() if spread}
