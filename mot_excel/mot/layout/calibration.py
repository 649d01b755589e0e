"""What the record keeps of a calibration, so that every later result can say that it rests on one."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...pages import Value


class Scaled(NamedTuple):
    """A probability that was multiplied."""

    field: str
    #: None for a national figure.
    group: str | None
    #: What its cell held before any calibration: a number, a formula or text. Empty if it took a default.
    was: str
    #: By which the cell is known to hold the product still: the number, or the fingerprint of the formula.
    holds: str


@dataclass(frozen=True)
class Calibration:
    #: On the probabilities as they were typed, after each time that the workbook was calibrated.
    factors: tuple[float, ...] = ()
    scaled: tuple[Scaled, ...] = ()
    #: Whether some of those cells were typed over since. Each reading finds that anew.
    is_partly_undone: bool = False

    def __bool__(self) -> bool:
        return bool(self.factors)

    @property
    def factor(self) -> float:
        return self.factors[-1] if self.factors else 1

    def rows(self) -> list[tuple[Value, ...]]:
        rows: list[tuple[Value, ...]] = [("factor", repr(factor), None) for factor in self.factors]
        return rows + [("scaled", f"{s.field} {s.group or ''}", f"{s.holds} {s.was}") for s in self.scaled]


def calibration_in(rows: Iterable[Sequence[str]]) -> Calibration:
    factors, scaled = [], []
    for item, key, value in rows:
        if item == "factor" and _is_factor(key):
            factors.append(float(key))
        elif item == "scaled":
            field, _space, group = key.partition(" ")
            holds, _space, was = value.partition(" ")
            scaled.append(Scaled(field, group or None, was, holds))
    return Calibration(tuple(factors), tuple(scaled))


def _is_factor(text: str) -> bool:
    try:
        return 0 < float(text) < math.inf
    except ValueError:
        return False
