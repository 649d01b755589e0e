"""How sure the order of the groups is."""

from dataclasses import dataclass

import numpy as np

from ..model.bounds import bounds
from ..model.inputs import Inputs
from ..model.uncertainty import Runs

#: A difference holds up when its own 95% bounds exclude zero.
HOLDS_UP = 0.975


@dataclass(frozen=True)
class Difference:
    larger: str
    smaller: str
    #: The share of runs in which `larger` has more new infections.
    probability: float
    holds_up: bool


@dataclass(frozen=True)
class Ranking:
    #: The chance that each group is the largest, for those with any infections, by falling median.
    largest: dict[str, float]
    differences: tuple[Difference, ...]


def ranking(inputs: Inputs, runs: Runs) -> Ranking:
    order = [index for index, row in enumerate(runs.infections) if row.any()]
    order.sort(key=lambda index: -bounds(runs.infections[index]).median)
    keys = [inputs.groups[index].key for index in order]
    infections = runs.infections[order]
    # Groups that tie for first place in a run share it.
    first = infections == infections.max(axis=0, initial=0)
    largest = (first / np.maximum(first.sum(axis=0), 1)).mean(axis=1)
    differences = []
    for place, key in enumerate(keys):
        chances = (infections[place] > infections[place + 1 :]).mean(axis=1).tolist()
        for other, chance in zip(keys[place + 1 :], chances, strict=True):
            differences.append(Difference(key, other, chance, chance >= HOLDS_UP))
    return Ranking(dict(zip(keys, largest.tolist(), strict=True)), tuple(differences))
