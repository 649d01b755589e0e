"""From the model's unit back to what is typed in a cell."""

import math
from dataclasses import dataclass

from ....spreadsheet.cells import Cell
from ....spreadsheet.entries.conversion import Conversion
from ....spreadsheet.entries.entry import Entry
from ...layout.field import PEOPLE, Field
from .record import Shown


@dataclass(frozen=True)
class Unit:
    #: From the number that the cell holds to the model's.
    conversion: Conversion
    has_sign: bool = False
    is_whole: bool = False
    #: A smaller number with no % sign would be refused, or read in another unit.
    least: float = 0

    def in_cell(self, value: float) -> float:
        return self.conversion.flipped(value) / self.conversion.factor

    def in_model(self, number: float) -> float:
        return self.conversion.flipped(number * self.conversion.factor)

    def shown(self, number: float, digits: int) -> Shown:
        """A cell's number to so many significant digits. None is lost before the decimal mark."""
        scale = 100 if self.has_sign else 1
        seen = number * scale
        most = 0
        if seen > 0 and not self.is_whole:
            most = max(digits - 1 - math.floor(math.log10(seen)), 0)
        decimals = len(f"{seen:.{most}f}".partition(".")[2].rstrip("0"))
        return Shown(round(seen, decimals) / scale, decimals, self.has_sign)


def unit_of(field: Field, entry: Entry, cell: Cell) -> Unit:
    """`cell` is where the entry's number is typed: its own, or the one that it is a link to."""
    conversion = entry.conversion
    if entry.is_in_points:
        # Up to 1 it might be a fraction, unless the column already has such a number here.
        least = 1.01 if conversion.flipped(entry.value) > 0.01 else 0
        return Unit(Conversion(conversion.factor / 100, conversion.complement), least=max(least, field.rarely_below))
    if entry.cell.format == "points" and not entry.cell.text:
        return Unit(Conversion(conversion.factor / 100, conversion.complement))
    if field.kind.name == "percentage" and conversion.factor == 1:
        is_bare_fraction = cell.format in ("general", "number") and bool(cell.number)
        return Unit(conversion, has_sign=not is_bare_fraction)
    is_whole = field.kind is PEOPLE and conversion.factor == 1
    return Unit(conversion, has_sign=cell.format == "percent", is_whole=is_whole)
