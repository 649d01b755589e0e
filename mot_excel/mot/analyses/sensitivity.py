"""Which inputs matter: a linear regression of each result on the inputs, over the kept runs."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...language import _, later
from ..model.incidence import Array
from ..model.inputs import Inputs
from ..model.sampling import InputKey
from ..model.uncertainty import Runs

MOST_DRIVERS = 10

_NAMES = {
    # Translators: these follow a group's label and a colon.
    "size": later("size"),
    "hiv": later("HIV prevalence"),
    "sti": later("STI prevalence"),
    "partners": later("partners"),
    "acts": later("acts per partner"),
    "protected": later("acts protected"),
    "prep": later("on PrEP"),
    "art_coverage": later("ART coverage"),
    "per_act": later("Transmission per act"),
    "cofactor": later("STI cofactor"),
    "male_to_male": later("Male-male risk"),
    "needle": later("Needle risk"),
    "prep_effect": later("Reduction with PrEP"),
    "art_effect": later("Reduction with ART"),
    "circumcised": later("Men circumcised"),
    "circumcision_effect": later("Reduction with circumcision"),
    "art_heterosexual": later("ART effect heterosexual"),
    "art_male_male": later("ART effect male-male"),
    "art_needle": later("ART effect needle"),
}


def input_label(inputs: Inputs, group: str | None, name: str) -> str:
    label = _(_NAMES[name])
    return _("{group}: {input}", group=inputs.by_key[group].label, input=label) if group else label


@dataclass(frozen=True)
class Driver:
    group: str | None
    input: str
    label: str
    #: Its share of the result's variance.
    explained: float
    #: How far the result moves from its mean with the input at its lowest, and at its highest.
    at_low: float
    at_high: float


@dataclass(frozen=True)
class Sensitivity:
    #: A group's key, for its share of new infections, or None for the total.
    group: str | None
    #: The share of the variance that all inputs together explain in this linear way.
    explained: float
    drivers: tuple[Driver, ...]


def runs_needed(drawn_inputs: int) -> int:
    """With fewer, the regression would explain noise."""
    return 3 * drawn_inputs + 20


def sensitivity(inputs: Inputs, runs: Runs, drawn: Iterable[InputKey]) -> tuple[Sensitivity, ...]:
    columns = _varying_inputs(runs, drawn)
    results = _varying_results(inputs, runs)
    if not columns or not results:
        return ()
    which = list(columns)
    x = _standardised(columns.values())
    y = _standardised(results.values())
    correlation = x @ y.T / runs.count
    # Discarding runs ties inputs together, so their effects are estimated jointly. Rounding hides
    # the last digits, which vary with the linear-algebra library's threads.
    slopes = np.linalg.solve(x @ x.T / runs.count, correlation).round(9)
    # Pratt's measure, whose parts add up to R².
    explained = (slopes * correlation).round(9)
    lowest = x.min(axis=1)
    highest = x.max(axis=1)

    def result(col: int, key: str | None, deviation: float) -> Sensitivity:
        drivers = []
        for row in np.argsort(-explained[:, col], kind="stable")[:MOST_DRIVERS]:
            group, name = which[row]
            label = input_label(inputs, group, name)
            at_low = float(slopes[row, col] * deviation * lowest[row])
            at_high = float(slopes[row, col] * deviation * highest[row])
            drivers.append(Driver(group, name, label, max(float(explained[row, col]), 0), at_low, at_high))
        return Sensitivity(key, float(explained[:, col].sum()), tuple(drivers))

    return tuple(result(col, key, float(values.std())) for col, (key, values) in enumerate(results.items()))


def _varying_inputs(runs: Runs, drawn: Iterable[InputKey]) -> dict[InputKey, Array]:
    found = {}
    for key, name in drawn:
        values = getattr(runs.draws.groups[key] if key else runs.draws, name)
        if _varies(values):
            found[key, name] = values
    return found


def _varying_results(inputs: Inputs, runs: Runs) -> dict[str | None, Array]:
    """The total, under None, and each group's share."""
    results = {None: runs.totals} | dict(zip(inputs.by_key, runs.shares, strict=True))
    return {key: values for key, values in results.items() if _varies(values)}


def _varies(values: Array) -> bool:
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())


def _standardised(rows: Iterable[Array]) -> Array:
    matrix: Array = np.array(list(rows))
    matrix -= matrix.mean(axis=1, keepdims=True)
    matrix /= matrix.std(axis=1, keepdims=True)
    return matrix
