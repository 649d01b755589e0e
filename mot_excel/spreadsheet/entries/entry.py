"""A number that was read from a cell, with how it was read."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from ..cells import Cell
from .conversion import NO_CONVERSION, Conversion

Name = TypeVar("Name")
#: The spelling of a cell that holds its number plainly.
PLAIN = "{}"


@dataclass(frozen=True)
class Entry:
    cell: Cell
    #: In the unit that was asked for, so with the conversion applied.
    value: float
    #: Whether the cell shows a % sign.
    is_percentage: bool = False
    #: What its header says of its unit.
    conversion: Conversion = NO_CONVERSION
    #: How a formula has to read the cell, before the conversion. {} stands for its address.
    spelling: str = PLAIN
    #: Whether a number with no % sign was taken as points, as 4.4 for 4.4%.
    is_in_points: bool = False
    #: For a formula whose saved value was out of date, the value that it gives now.
    recalculated: float | None = None
    #: What was typed after the number, as the 2011 of "14.4% (2011)".
    remark: str = ""
    #: Whether an interval was typed after the number. It is not part of the value.
    has_interval: bool = False

    def as_points(self) -> "Entry":
        return replace(self, value=self.value / 100, spelling=f"({self.spelling}/100)", is_in_points=True)


def values_of(entries: Mapping[Name, Entry]) -> dict[Name, float]:
    return {name: entry.value for name, entry in entries.items()}


def value_of(entry: Entry | None) -> float | None:
    return entry.value if entry else None
