"""Draws the inputs from their ranges, a block of runs at a time."""

import math
import zlib
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ..options import Options
from .groups import Ends, Range
from .incidence import NATIONAL_DRAWS, Array, Behaviour, Draws, Model, Numbers, national_values
from .restrictions import Restrictions

#: Why a draw is discarded, in the order in which it is tested.
CAUSES = ("size", "prevalence", "total")

# Changing these sizes changes what a seed gives. The first is small, since most runs need no more.
FIRST_BLOCK = 2_048
LATER_BLOCK = 16_384

#: A group's key, or None for the country, and the name of one of its inputs.
InputKey = tuple[str | None, str]


class Block(NamedTuple):
    draws: Draws
    #: Of the kept draws only.
    infections: Array
    #: The positions of the kept draws.
    kept: np.ndarray
    #: For each cause in turn, the draws that have passed it and those before it.
    passed: list[np.ndarray]

    @property
    def size(self) -> int:
        return len(self.passed[0])

    def kept_draws(self, most: int) -> Draws:
        return self.draws.combine(lambda values: values[self.kept[:most]])

    def discarded(self, used: int) -> dict[str, int]:
        """How many of the first `used` draws each cause discarded."""
        counts = {}
        left = used
        for cause, passed in zip(CAUSES, self.passed, strict=True):
            still_left = int(np.count_nonzero(passed[:used]))
            counts[cause] = left - still_left
            left = still_left
        return counts


class Sampler:
    def __init__(self, model: Model, options: Options) -> None:
        self.model = model
        self.seed = options.seed
        self.restrictions = Restrictions(model.inputs, options.free_prevalence)
        self.total_range = (0, math.inf) if options.ignore_range else model.inputs.total_range
        self.varied = varied(model, self.restrictions)
        self.typed = Draws.as_typed(model.inputs)

    def block(self, number: int) -> Block:
        size = LATER_BLOCK if number else FIRST_BLOCK
        restricted = self.restrictions.apply(self._draw(number, size))
        infections = self.model.infections(restricted.draws, size)
        total = infections.sum(axis=0)
        low, high = self.total_range
        passed_size = np.broadcast_to(restricted.size_possible, size)
        passed_prevalence = passed_size & restricted.prevalence_possible
        passed_total = passed_prevalence & (total >= low) & (total <= high)
        kept = np.flatnonzero(passed_total)
        passed = [passed_size, passed_prevalence, passed_total]
        return Block(restricted.draws, infections.take(kept, axis=1), kept, passed)

    def _draw(self, number: int, size: int) -> Draws:
        def uniform(which: InputKey) -> Array:
            key, name = which
            # Each input has a stream of its own, so adding or moving a row leaves the other draws alone.
            stream = np.random.default_rng([self.seed, number, zlib.crc32(f"{key} {name}".encode())])
            return stream.random(size)

        return over_ranges(self.typed, self.model.inputs.adults, self.varied, uniform)


def over_ranges(
    as_typed: Draws, adults: float, ranges: Mapping[InputKey, Range], places: Callable[[InputKey], Array]
) -> Draws:
    """`places` says where in its range an input is in each draw: 0 at its lowest, 0.5 as typed, 1 at its highest."""

    def draw(key: str | None, name: str, value: float, most: float = math.inf) -> Numbers:
        spread = ranges.get((key, name))
        return _over_range(places((key, name)), spread, value, most) if spread else value

    groups = {}
    for key, typed in as_typed.groups.items():
        most = {"size": max(adults, typed.size), "partners": math.inf, "acts": math.inf}
        # Every other input is a share.
        drawn = {name: draw(key, name, value, most.get(name, 1)) for name, value in typed._asdict().items()}
        groups[key] = Behaviour(**drawn)
    return Draws(groups, **{name: draw(None, name, 1.0) for name in NATIONAL_DRAWS})


def _over_range(uniform: Array, spread: Range, value: float, most: float) -> Array:
    """Stretches draws from 0 to 1 over an input's range, and may overwrite them."""
    if isinstance(spread, Ends):
        return _between_ends(uniform, spread, value)
    uniform *= 2 * spread * value
    uniform += (1 - spread) * value
    if (1 + spread) * value > most:
        np.minimum(uniform, most, out=uniform)
    return uniform


def _between_ends(uniform: Array, ends: Ends, value: float) -> Array:
    """Half of the draws fall evenly on each side of the value, which so stays their median."""
    if math.isclose(value - ends.low, ends.high - value):
        # The same draws, to the last digit, as earlier releases gave.
        uniform *= ends.high - ends.low
        uniform += ends.low
        return uniform
    median = min(max(value, ends.low), ends.high)
    drawn: Array = np.interp(uniform, (0, 0.5, 1), (ends.low, median, ends.high))
    return drawn


def varied(model: Model, restrictions: Restrictions) -> dict[InputKey, Range]:
    """The range of each input that is drawn. National inputs are drawn as factors on their values."""
    ranges = _national_ranges(model) | _groups_ranges(model)
    fixed = restrictions.fixed
    return {which: spread for which, spread in ranges.items() if spread and which not in fixed}


def _national_ranges(model: Model) -> dict[InputKey, Range]:
    ranges: dict[InputKey, Range] = {}
    for name, value in national_values(model.inputs).items():
        spread = getattr(model.inputs, f"{name}_range")
        if isinstance(spread, Ends):
            spread = Ends(spread.low / value, spread.high / value)
        ranges[None, name] = spread
    return ranges


def _groups_ranges(model: Model) -> dict[InputKey, Range]:
    inputs = model.inputs
    typed = Draws.as_typed(inputs).groups
    ranges: dict[InputKey, Range] = {}
    for group in inputs.groups:
        if not group.size and group.key not in inputs.sources:
            continue
        for name, value in typed[group.key]._asdict().items():
            spread = getattr(group.ranges, name)
            # A fraction of 0 is no range.
            if value or isinstance(spread, Ends):
                ranges[group.key, name] = spread
    return ranges
