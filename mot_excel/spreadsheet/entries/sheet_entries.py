"""Turns what users typed into numbers, or into findings that name the cell and the remedy."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property

from ...findings import Findings
from ...language import _
from ..book import Book
from ..calculate import brought_up_to_date, worked_out
from ..cells import Cell, Sheet
from ..precedents import Key
from .conversion import Conversion
from .numbers import decimal_mark, parse_number, says_no_value
from .saved_values import report_saved_value

_NONE = Conversion()


class Entries:
    """The input cells of one sheet. A cell that gives None is either blank or in `failed`."""

    def __init__(self, book: Book, sheet: Sheet, findings: Findings) -> None:
        self.sheet = sheet
        self.findings = findings
        self.failed: set[Key] = set()
        #: For cells that do not hold their number plainly, how a formula has to read them ({} is the cell).
        self.spelling: dict[Key, str] = {}
        #: For cells whose header gives another unit, or the opposite.
        self.conversions: dict[Key, Conversion] = {}
        #: A number that is far too large may be under a header that was misunderstood, so its message quotes that.
        self.header_of: Callable[[Cell], str] = lambda cell: ""
        #: Formulas whose saved value was not used, with the value that was.
        self.replaced: list[Cell] = []
        self.book = book
        self._worked_out: dict[Key, Cell] = {}
        #: Whether the sheet's habit is to type percentages as points, once that has been surveyed.
        self.in_points = False

    @cached_property
    def _mark(self) -> str | None:
        return decimal_mark(cell.text for cell in self.sheet.cells.values() if cell.text)

    def prepare(self, cells: Iterable[Cell]) -> None:
        """Works out unsaved formulas together, which is quicker than one by one."""
        self._worked_out |= worked_out(self.book, [c for c in cells if c.formula and c.key not in self._worked_out])

    def current(self, cell: Cell) -> Cell:
        if cell.formula is None:
            return cell
        if cell.key not in self._worked_out:
            self.prepare([cell])
        return self._worked_out[cell.key]

    @property
    def zeros_stand(self) -> bool:
        return self.book.zeros_stand(self.sheet.name)

    def text(self, cell: Cell) -> str:
        """The cell as a name, even if it was typed as a number."""
        cell = self.current(cell)
        return cell.text if cell.number is None else f"{cell.number:.15g}"

    def is_blank(self, cell: Cell) -> bool:
        cell = self.current(cell)
        if cell.value is None:
            return cell.formula is None
        return isinstance(cell.value, str) and not cell.is_error and says_no_value(cell.value)

    def peek(self, cell: Cell) -> float | None:
        """The number that a cell seems to hold, with no finding if it holds none."""
        cell = self.current(cell)
        typed = parse_number(cell.text)
        value = min(typed.readings.values()) / (100 if typed.percent else 1) if typed else cell.number
        return value and value * self.conversion(cell).factor

    def conversion(self, cell: Cell) -> Conversion:
        return self.conversions.get(cell.key, _NONE)

    def is_percentage(self, cell: Cell) -> bool:
        """Whether it shows a % sign."""
        cell = self.current(cell)
        return "%" in cell.text if cell.text else cell.format in ("percent", "points")

    def refuse(self, cell: Cell, message: str) -> None:
        if cell.key not in self.failed:
            self.failed.add(cell.key)
            self.findings.error(cell, message)

    def require(self, cell: Cell, what: str, remedy: str = "") -> None:
        if self.is_blank(cell):
            text = self.text(cell)
            found = (
                _("{what}: the cell holds “{text}”, which is not a number.", what=what, text=text)
                if text
                # Translators: {what} is always the name of an input.
                else _("{what}: the cell is empty.", what=what)
            )
            remedy = remedy or _("Type its value; if it is zero, type 0.")
            self.refuse(cell, f"{found} {remedy}")

    def warn_if_no_value(self, cell: Cell, what: str, outcome: str) -> None:
        """For an optional cell that holds "n/a" or a dash. `outcome` is a sentence."""
        if self.is_blank(cell) and (text := self.text(cell)):
            found = _("{what}: the cell holds “{text}”.", what=what, text=text)
            self.findings.warning(cell, " ".join((found, outcome, _("Type its value if it is known."))))

    def number(self, cell: Cell, what: str, *, people: bool = False, most: float = math.inf) -> float | None:
        """A number from 0 to `most`. Nobody counts people in thousandths, so for them 1,495 is 1495."""
        is_whole = people and self.conversion(cell).factor <= 1
        read = self.read(cell, what, max if is_whole else min if most <= 1 else None)
        if read is None:
            return None
        value, is_percent = read
        if is_percent and most > 1 and (self.current(cell).text or (people and 0 < value <= 1)):
            self.refuse(
                cell,
                _(
                    "{what}: the value is typed as a percentage ({value:.1%}), but is not one. Type a plain number.",
                    what=what,
                    value=value,
                ),
            )
        elif value > min(most, 1e15):
            self.refuse(
                cell,
                _(
                    "{what}: the value is {value:,.15g}, above the most possible, {most:,.15g}. Correct it.",
                    what=self.under(cell, what),
                    value=value,
                    most=min(most, 1e15),
                ),
            )
        else:
            return value
        return None

    def under(self, cell: Cell, what: str) -> str:
        return _("{what}, under “{header}”", what=what, header=header) if (header := self.header_of(cell)) else what

    def positive(self, cell: Cell, what: str, people: bool = False, remedy: str = "") -> float:
        """A number that must be given. After an error it is 1, so that reading can go on."""
        remedy = remedy or _("Type a number above 0.")
        self.require(cell, what, remedy)
        value = self.number(cell, what, people=people)
        if value is not None and value < 1e-12:
            self.refuse(cell, _("{what}: the value is 0.", what=what) + f" {remedy}")
        return value or 1

    def is_bare(self, cell: Cell) -> bool:
        """Whether neither the cell nor its header gives its unit."""
        return not self.is_percentage(cell) and self.conversion(cell).factor == 1

    def read(
        self, cell: Cell, what: str, prefer: Callable[[Iterable[float]], float] | None
    ) -> tuple[float, bool] | None:
        """A number, and whether it is marked as a percentage (and so already a fraction).

        `prefer` picks among the readings of a text such as 1,495.
        """
        if self.is_blank(cell):
            return None
        cell = self.current(cell)
        if cell.formula:
            cell = self._worked_out[cell.key] = brought_up_to_date(self.book, cell)
            if report_saved_value(self.book, cell, self.findings):
                self.replaced.append(cell)
        if cell.value is None:
            problem = _(
                "{what}: the cell is a formula (={formula}) with no saved value, and it cannot be worked out here."
                " Open the workbook in a spreadsheet program and save it, or type the number.",
                what=what,
                formula=cell.formula,
            )
        elif cell.is_error or cell.text.startswith("#"):
            problem = _(
                "{what}: the cell shows the error {value}. Repair its formula, or type the number.",
                what=what,
                value=cell.value,
            )
        elif cell.format == "date" and parse_number(cell.text) is None:
            problem = _(
                "{what}: the cell is formatted as a date, so what was typed may have been changed. Format it as a"
                " number and type it again.",
                what=what,
            )
        elif isinstance(read := self._parse(cell, what, prefer), str):
            problem = read
        elif read[0] < 0:
            problem = _(
                "{what}: the value is negative ({text}). Type a number of 0 or more.", what=what, text=self.text(cell)
            )
        elif read[1] and read[0] and 0 < self.conversion(cell).factor < 0.01:
            problem = _(
                "{what}: the value is a percentage, but its header says per {factor:,.0f}. Correct the header, or"
                " type a plain number.",
                what=what,
                factor=1 / self.conversion(cell).factor,
            )
        else:
            return read[0] * self.conversion(cell).factor, read[1]
        self.refuse(cell, problem)
        return None

    def _parse(
        self, cell: Cell, what: str, prefer: Callable[[Iterable[float]], float] | None
    ) -> tuple[float, bool] | str:
        if cell.number is not None:
            if cell.format == "points":
                self.spelling[cell.key] = "({}/100)"
                return cell.number / 100, True
            return cell.number, cell.format == "percent"
        typed = parse_number(cell.text)
        if typed is None:
            return _(
                "{what}: the cell holds “{value}”, which is not a single number. Type one number, with no words or"
                " range.",
                what=what,
                value=str(cell.value)[:60],
            )
        value = typed.value
        if value is None:
            by_field = {prefer(typed.readings.values())} if prefer else set()
            by_sheet = {typed.readings[self._mark]} if self._mark and prefer is not min else set()
            if len(by_field | by_sheet) != 1:
                low, high = sorted(typed.readings.values())
                return _(
                    "{what}: the cell holds the text “{text}”, which could mean {low:g} or {high:g}. Type it as a"
                    " number.",
                    what=what,
                    text=cell.text,
                    low=low,
                    high=high,
                )
            value = (by_field | by_sheet).pop()
        value /= 100 if typed.percent else 1
        # Spreadsheets read text by their own locale, so a formula must not leave that to them.
        literal = str(cell.value).replace('"', '""')
        self.spelling[cell.key] = f'IF({{}}="{literal}",{value!r},{{}})'
        return value, typed.percent
