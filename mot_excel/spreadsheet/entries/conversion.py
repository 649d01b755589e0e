"""Numbers that are typed in another unit, or as their opposite."""

from dataclasses import dataclass

from ..cells import Cell
from .annotated import shows_percent


@dataclass(frozen=True)
class Conversion:
    """The number that is wanted is the typed one times `factor`, or with `complement` 1 less that."""

    factor: float = 1
    complement: bool = False

    def __bool__(self) -> bool:
        return self.factor != 1 or self.complement

    def of(self, cell: Cell) -> "Conversion":
        """A cell with a % sign is a fraction already, whatever its header says of hundreds."""
        is_marked = shows_percent(cell.text) or cell.format in ("percent", "points")
        return Conversion(1, self.complement) if is_marked and self.factor == 0.01 else self

    def flipped(self, share: float) -> float:
        # Rounding keeps 1 - 0.9 from being 0.09999999999999998.
        return round(1 - share, 15) if self.complement else share

    def formula(self, typed: str) -> str:
        """The wanted number, from an expression for the typed one."""
        scaled = typed if self.factor == 1 else f"({typed}{_times(self.factor)})"
        return f"(1-{scaled})" if self.complement else scaled

    def as_typed(self, formula: str) -> str:
        """A result's formula in the unit of its column."""
        return formula if self.factor == 1 else f"({formula}){_times(1 / self.factor)}"


NO_CONVERSION = Conversion()


def _times(factor: float) -> str:
    return f"*{factor:.15g}" if factor > 1 or not factor else f"/{1 / factor:.15g}"
