"""The gap between the point estimate and the range of new infections, and the ways to close it."""

from dataclasses import dataclass
from typing import Literal

from ....phrases import Phrase, figure
from ....spreadsheet.cells import Cell

#: Whether the present value is a likely slip, and otherwise whether the needed one is inside its band.
Verdict = Literal["slip", "usual", "unusual"]


@dataclass(frozen=True)
class Shown:
    """A number as it is typed: rounded, and perhaps with a % sign."""

    #: As its cell would hold it, so 0.76 for 76%.
    number: float
    decimals: int
    has_sign: bool

    @property
    def text(self) -> Phrase:
        return figure(self.number, f",.{self.decimals}{'%' if self.has_sign else 'f'}")

    @property
    def format(self) -> str:
        """A spreadsheet's number format."""
        decimals = ("." + "0" * self.decimals).rstrip(".")
        return f"0{decimals}%" if self.has_sign else f"#,##0{decimals}"


@dataclass(frozen=True)
class Way:
    """One cell that alone would close the gap. Its numbers are in the cell's own unit."""

    field: str
    group: str | None
    name: Phrase
    cell: Cell
    value: float
    needed: float
    value_shown: Shown
    #: `needed`, with no more digits than it takes.
    to_type: Shown
    verdict: Verdict


@dataclass(frozen=True)
class Gap:
    #: The middle of the range, or None if it has only one end.
    middle: float | None
    #: The point estimate over that middle, or over that end.
    ratio: float
    #: The total that each way gives.
    goal: float
    ways: tuple[Way, ...]
    #: Says how the range itself may have been mistyped.
    range_slip: Phrase | None
