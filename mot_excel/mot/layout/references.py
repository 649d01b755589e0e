"""How a formula reads an input's cell, however it was typed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby

from ...spreadsheet.cells import Cell, column_name
from ...spreadsheet.entries.conversion import NO_CONVERSION, Conversion
from ...spreadsheet.entries.entry import PLAIN
from ...spreadsheet.precedents import Key
from .main_sheet import Layout


@dataclass(frozen=True)
class References:
    """Each method gives a part of a formula. A national figure's address is fixed, as $C$8."""

    layout: Layout
    #: For cells that do not hold their number plainly: `Entry.spelling`.
    spellings: Mapping[Key, str] = field(default_factory=dict)
    conversions: Mapping[Key, Conversion] = field(default_factory=dict)

    def address(self, cell: Cell, fixed: bool = False) -> str:
        origin = self.layout.origin(cell)
        return origin.fixed_ref if fixed else origin.ref

    def number(self, cell: Cell | None, fixed: bool = False, optional: bool = False) -> str:
        """Its number in the model's unit. An `optional` one counts as 0 if it is empty or says "n/a"."""
        if cell is None:
            return "0"
        conversion = self.conversion(cell)
        if optional and conversion.complement:
            return self.number_or(cell, "0", fixed)
        spelling = self.spellings.get(cell.key, "N({})" if optional else PLAIN)
        return conversion.formula(spelling.replace("{}", self.address(cell, fixed)))

    def number_or(self, cell: Cell | None, otherwise: str, fixed: bool = False, times: str = "") -> str:
        """`times` follows its number, as "*2", and does not follow `otherwise`."""
        if cell is None:
            return otherwise
        number = self.number(cell, fixed) + times
        if cell.text and self.is_respelled(cell):
            return number
        return f"IF(ISNUMBER({self.address(cell, fixed)}),{number},{otherwise})"

    def is_respelled(self, cell: Cell | None) -> bool:
        """Whether its number was typed as text, or as points."""
        return cell is not None and cell.key in self.spellings

    def conversion(self, cell: Cell) -> Conversion:
        return self.conversions.get(cell.key, NO_CONVERSION)

    def ranges(self, key: str, rows: Iterable[int]) -> list[str]:
        """A field's cells in these rows, as few ranges."""
        name = column_name(self.layout.columns[key])
        ranges = []
        # Rows that follow one another are equally far from their place in the list.
        for _gap, run in groupby(enumerate(sorted(rows)), lambda item: item[1] - item[0]):
            first, *rest = (row for _place, row in run)
            ranges.append(f"${name}${first}:${name}${rest[-1]}" if rest else f"${name}${first}")
        return ranges

    def in_unit(self, key: str, formula: str) -> str:
        """A formula on a column's cells, in the model's unit."""
        return self.layout.conversions.get(key, NO_CONVERSION).formula(formula)
