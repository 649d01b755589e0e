"""Turns what users typed into numbers, or into findings that name the cell and the remedy."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ...findings import Findings
from ...phrases import Text, phrase
from ..book import Book
from ..calculate import brought_up_to_date, worked_out
from ..cells import Cell, Sheet
from ..precedents import Key
from .annotated import parse_value, shows_percent
from .conversion import NO_CONVERSION, Conversion
from .entry import Entry
from .numbers import decimal_mark, says_no_value
from .saved_values import report_saved_value
from .typed_text import Preference, read_text, refuse_multiple

TYPE_ITS_VALUE = phrase("Type its value; if it is zero, type 0.")
_LARGEST = 1e15


@dataclass(frozen=True)
class Entries:
    """The input cells of one sheet. What a cell gives depends on these fields alone, and never on earlier calls.

    A cell that gives None is either blank or refused.
    """

    book: Book
    sheet: Sheet
    findings: Findings
    #: For cells whose header gives another unit, or the opposite.
    conversions: Mapping[Key, Conversion] = field(default_factory=dict)
    #: A number that is far too large may be under a header that was misunderstood, so its message quotes that.
    header_of: Callable[[Cell], str] = lambda cell: ""
    #: Whether the sheet's habit is to type percentages as points. See `types_points`.
    types_points: bool = False
    #: Whether the sheet's habit is to give percentages their sign. See `shows_percent_signs`.
    shows_percent_signs: bool = False
    #: Whether a number may have its interval after it. Whoever allows that says what became of the interval.
    allows_intervals: bool = False
    #: The cells that have had their error, so that none gets two.
    refused: set[Key] = field(default_factory=set)
    # Working out a formula is slow, and always gives the same.
    _saved: dict[Cell, Cell] = field(default_factory=dict)
    _current: dict[Cell, Cell] = field(default_factory=dict)

    # Looking at a cell. None of these reports anything.

    def prepare(self, cells: Iterable[Cell]) -> None:
        """Works out unsaved formulas together, which is quicker than one by one."""
        formulas = [cell for cell in cells if cell.formula and cell not in self._saved]
        found = worked_out(self.book, formulas)
        # One formula can make the engine fail for all, so those that failed get another try on their own.
        self._saved.update({cell: found[cell.key] for cell in formulas if found[cell.key].value is not None})

    def saved(self, cell: Cell) -> Cell:
        """The cell with the value that it was saved with. A formula that was saved with none is worked out."""
        if cell.formula is None:
            return cell
        if cell not in self._saved:
            self._saved[cell] = worked_out(self.book, [cell])[cell.key]
        return self._saved[cell]

    def current(self, cell: Cell) -> Cell:
        """As `saved`, but a formula that is known to be out of date has the value that it gives now."""
        if cell.formula is None:
            return cell
        if cell not in self._current:
            self._current[cell] = brought_up_to_date(self.book, self.saved(cell))
        return self._current[cell]

    def text(self, cell: Cell) -> str:
        """The cell as a name, even if it was typed as a number."""
        cell = self.current(cell)
        return cell.text if cell.number is None else f"{cell.number:.15g}"

    def is_blank(self, cell: Cell) -> bool:
        cell = self.saved(cell)
        if cell.value is None:
            return cell.formula is None
        return isinstance(cell.value, str) and not cell.is_error and says_no_value(cell.value)

    def peek(self, cell: Cell) -> float | None:
        """The number that an input seems to hold."""
        return self._seeming_number(self.current(cell))

    def peek_saved(self, cell: Cell) -> float | None:
        """The number that a result seems to have been saved with."""
        return self._seeming_number(self.saved(cell))

    def _seeming_number(self, cell: Cell) -> float | None:
        value = cell.number
        if typed := parse_value(cell.text):
            value = min(typed.readings.values()) / (100 if typed.percent else 1)
        return value and value * self.conversion(cell).factor

    def conversion(self, cell: Cell) -> Conversion:
        return self.conversions.get(cell.key, NO_CONVERSION)

    def is_percentage(self, cell: Cell) -> bool:
        """Whether it shows a % sign."""
        cell = self.saved(cell)
        return shows_percent(cell.text) if cell.text else cell.format in ("percent", "points")

    def is_bare(self, cell: Cell) -> bool:
        """Whether neither the cell nor its header gives its unit."""
        return not self.is_percentage(cell) and self.conversion(cell).factor == 1

    def is_refused(self, cell: Cell) -> bool:
        return cell.key in self.refused

    @property
    def saved_zeros_are_real(self) -> bool:
        return self.book.saved_zeros_are_real(self.sheet.name)

    def with_header(self, cell: Cell, what: Text) -> Text:
        header = self.header_of(cell)
        return phrase("{what}, under “{header}”", what=what, header=header) if header else what

    # Reporting. `what` is always the name of the input.

    def refuse(self, place: Cell | list[Cell], code: str, *sentences: Text) -> None:
        """Of several cells, the first is the one that is refused."""
        cell = place[0] if isinstance(place, list) else place
        if not self.is_refused(cell):
            self.refused.add(cell.key)
            self.findings.error(place, code, *sentences)

    def require(self, cell: Cell, what: Text, remedy: Text = TYPE_ITS_VALUE) -> None:
        if not self.is_blank(cell):
            return
        if text := self.text(cell):
            problem = phrase("{what}: the cell holds “{text}”, which is not a number.", what=what, text=text)
        else:
            # Translators: {what} is always the name of an input.
            problem = phrase("{what}: the cell is empty.", what=what)
        self.refuse(cell, "value_missing", problem, remedy)

    def warn_if_no_value(self, cell: Cell, what: Text, outcome: Text) -> None:
        """For an optional cell that holds "n/a" or a dash. `outcome` is a sentence."""
        if self.is_blank(cell) and (text := self.text(cell)):
            problem = phrase("{what}: the cell holds “{text}”.", what=what, text=text)
            self.findings.warning(cell, "value_not_known", problem, outcome, phrase("Type its value if it is known."))

    # Reading.

    def number(self, cell: Cell, what: Text, *, people: bool = False, most: float = math.inf) -> Entry | None:
        """A number from 0 to `most`."""
        if not people and refuse_multiple(self, cell, what):
            return None
        entry = self.read(cell, what, self._preference(cell, people, most))
        if entry is None:
            return None
        # A count in a cell that merely kept a percentage format is still a count.
        is_meant_as_percentage = bool(self.current(cell).text) or (people and 0 < entry.value <= 1)
        if entry.is_percentage and most > 1 and is_meant_as_percentage:
            problem = phrase(
                "{what}: the value is typed as a percentage ({value:.1%}), but is not one. Type a plain number.",
                what=what,
                value=entry.value,
            )
            self.refuse(cell, "percentage_for_number", problem)
            return None
        if entry.value > min(most, _LARGEST):
            problem = phrase(
                "{what}: the value is {value:,.15g}, above the most possible, {most:,.15g}. Correct it.",
                what=self.with_header(cell, what),
                value=entry.value,
                most=min(most, _LARGEST),
            )
            self.refuse(cell, "value_too_large", problem)
            return None
        return entry

    def _preference(self, cell: Cell, people: bool, most: float) -> Preference:
        """Nobody counts people in thousandths, so for them 1,495 is 1495. No probability is above 1."""
        if people and self.conversion(cell).factor <= 1:
            return max
        if most <= 1:
            return min
        return None

    def positive(self, cell: Cell, what: Text, people: bool = False, remedy: Text = "") -> float:
        """A number that must be given. After an error it is 1, so that reading can go on."""
        remedy = remedy or phrase("Type a number above 0.")
        self.require(cell, what, remedy)
        entry = self.number(cell, what, people=people)
        if entry is None:
            return 1
        if entry.value < 1e-12:
            self.refuse(cell, "value_zero", phrase("{what}: the value is 0.", what=what), remedy)
        return entry.value or 1

    def read(self, cell: Cell, what: Text, prefer: Preference) -> Entry | None:
        """Any number of 0 or more. One with a % sign is given as a fraction."""
        if self.is_blank(cell):
            return None
        current = self.current(cell)
        is_recalculated = bool(current.formula) and report_saved_value(self.book, current, self.findings)
        if self._refuse_unreadable(current, what):
            return None
        if current.number is None:
            entry = read_text(self, current, what, prefer)
        else:
            entry = _from_number(current, current.number)
        if entry is None or self._refuse_impossible(entry, what):
            return None
        conversion = self.conversion(cell)
        return replace(
            entry,
            cell=cell,
            value=entry.value * conversion.factor,
            conversion=conversion,
            recalculated=current.number if is_recalculated else None,
        )

    def _refuse_unreadable(self, cell: Cell, what: Text) -> bool:
        if cell.value is None:
            problem = phrase(
                "{what}: the cell is a formula (={formula}) with no saved value, and it cannot be worked out here."
                " Open the workbook in a spreadsheet program and save it, or type the number.",
                what=what,
                formula=cell.formula,
            )
            self.refuse(cell, "formula_without_value", problem)
        elif cell.is_error or cell.text.startswith("#"):
            problem = phrase(
                "{what}: the cell shows the error {value}. Repair its formula, or type the number.",
                what=what,
                value=cell.value,
            )
            self.refuse(cell, "cell_shows_error", problem)
        elif cell.format == "date" and parse_value(cell.text) is None:
            problem = phrase(
                "{what}: the cell is formatted as a date, so what was typed may have been changed. Format it as a"
                " number and type it again.",
                what=what,
            )
            self.refuse(cell, "date_for_number", problem)
        else:
            return False
        return True

    def _refuse_impossible(self, entry: Entry, what: Text) -> bool:
        cell, factor = entry.cell, self.conversion(entry.cell).factor
        if entry.value < 0:
            problem = phrase(
                "{what}: the value is negative ({text}). Type a number of 0 or more.", what=what, text=self.text(cell)
            )
            self.refuse(cell, "value_negative", problem)
        elif entry.is_percentage and entry.value and 0 < factor < 0.01:
            problem = phrase(
                "{what}: the value is a percentage, but its header says per {factor:,.0f}. Correct the header, or"
                " type a plain number.",
                what=what,
                factor=1 / factor,
            )
            self.refuse(cell, "percentage_under_rate", problem)
        else:
            return False
        return True

    @cached_property
    def decimal_mark(self) -> str | None:
        """The one that the sheet's texts agree on."""
        return decimal_mark(cell.text for cell in self.sheet.cells.values() if cell.text)


def _from_number(cell: Cell, number: float) -> Entry:
    if cell.format == "points":
        return Entry(cell, number / 100, is_percentage=True, spelling="({}/100)")
    return Entry(cell, number, is_percentage=cell.format == "percent")
