"""Ranges that are typed as their two ends, as surveys give them: "3.1% to 6.0%"."""

import math
from typing import NamedTuple

from ...phrases import Phrase, Text, figure, phrase
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.amounts import TypedEnds, parse_ends
from ...spreadsheet.entries.annotated import parse_annotated, parse_value
from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.range_fields import ENDS_OF
from ..model.groups import Ends, Group
from ..model.incidence import Draws, national_values
from .main_sheet import MainSheet

_COUNTS = ("partners", "acts", "cofactor")
_PROBABILITIES = ("per_act", "male_to_male", "needle")
#: Dates from 1982 to 2064, as a spreadsheet holds them in a cell that keeps its percentage format.
_FIRST_DATE, _LAST_DATE = 30_000, 60_000


class _Unit(NamedTuple):
    """A way in which an input was typed."""

    #: In the model's terms, before `scale`.
    value: float
    cell: Cell | None
    is_share: bool
    #: What makes it the model's input, such as the number of men for a percentage of men.
    scale: float = 1
    #: Whether the model's input is a share, though what was typed is a number of people.
    is_of_coverage: bool = False

    @property
    def most(self) -> float:
        if self.is_share:
            return 1
        return 1 / self.scale if self.is_of_coverage else math.inf


def readings_of(text: str) -> set[TypedEnds]:
    """What a text could mean as two ends: alone, or after the value, as in "20% (15-28)"."""
    found = parse_annotated(text)
    if found is None:
        return parse_ends(text)
    return set() if found.is_qualified else set(found.interval)


class EndsReader:
    def __init__(self, main: MainSheet, entries: Entries) -> None:
        self.main = main
        self.entries = entries
        self.groups = Draws.as_typed(main.inputs).groups
        self.national = national_values(main.inputs)

    def is_for(self, cell: Cell) -> bool:
        """Whether a cell holds something other than one number: ends, or what went wrong in typing them."""
        cell = self.entries.current(cell)
        if cell.text:
            is_one_number = parse_value(cell.text) and not readings_of(cell.text)
            return not (is_one_number or self.entries.is_blank(cell) or cell.text.startswith("#"))
        return cell.number is not None and (cell.format == "date" or _FIRST_DATE < cell.number < _LAST_DATE)

    def read(self, group: str | None, name: str, cell: Cell, what: Text) -> Ends | None:
        """In the model's unit. The typed value tells which of several readings is meant, since they must hold it."""
        text = self.entries.current(cell).text
        readings = readings_of(text)
        if not readings:
            self._refuse_unreadable(cell, text, what)
            return None
        units = self._units(group, name)
        fitting = {ends for unit in units for each in readings for ends in self._ends_around(each, unit, name)}
        if not any(0 <= each.low <= each.high for each in readings):
            problem = phrase(
                "{what}: the value is “{text}”. Type the input's lowest value, 0 or more, and then its highest."
            )
        elif group is None and not self.national[name]:
            problem = phrase(
                "{what}: the value is “{text}”, but the input is 0. Type its value on the main sheet, or empty this"
                " cell."
            )
        elif len(fitting) == 1:
            return fitting.pop()
        elif fitting:
            problem = phrase(
                "{what}: the value is “{text}”, which can be read in two ways. Type any % sign, and no thousands"
                " separator."
            )
        else:
            problem = phrase(
                "{what}: the value is “{text}”, which does not hold the input's value, {value}, or goes beyond what"
                " is possible. Type the ends in the unit of that value, or correct the value.",
                value=self._shown(units[0], name),
            )
        self.entries.refuse(cell, "range_ends_do_not_fit", problem.with_values(what=what, text=text))
        return None

    def _refuse_unreadable(self, cell: Cell, text: str, what: Text) -> None:
        if not text or cell.format == "date":
            problem = phrase(
                "{what}: the value has become a date, as “3-6” does in a spreadsheet. Type it again with the word"
                " “to”, as in “3 to 6”. For one percentage, format the cell as a percentage first.",
                what=what,
            )
            self.entries.refuse(cell, "date_for_number", problem)
        else:
            problem = phrase(
                "{what}: the cell holds “{text}”, which is neither one percentage nor two ends. Type how far the"
                " input varies, such as 20%, or its ends, such as “3.1% to 6.0%”.",
                what=what,
                text=text[:60],
            )
            self.entries.refuse(cell, "not_a_range", problem)

    def _conversion(self, unit: _Unit) -> Conversion:
        return self.main.entries.conversion(unit.cell) if unit.cell else Conversion()

    def _shown(self, unit: _Unit, name: str) -> Phrase:
        conversion = self._conversion(unit)
        value = conversion.flipped(unit.value) / conversion.factor
        if unit.is_share and conversion.factor == 1 and name not in _PROBABILITIES:
            return phrase("{percent:.6g}%", percent=value * 100)
        return figure(round(value, 6), ".10g")

    def _ends_around(self, reading: TypedEnds, unit: _Unit, name: str) -> list[Ends]:
        """What a reading may mean in a unit, where the typed value is then between its ends."""
        if not 0 <= reading.low <= reading.high:
            return []
        found = []
        for factor in self._factors(reading, unit, name):
            low, high = sorted(self._conversion(unit).flipped(end * factor) for end in (reading.low, reading.high))
            is_around = low <= unit.value * (1 + 1e-9) and unit.value * (1 - 1e-9) <= high
            if is_around and low >= 0 and high <= unit.most:
                found.append(Ends(low * unit.scale, high * unit.scale))
        return found

    def _factors(self, reading: TypedEnds, unit: _Unit, name: str) -> list[float]:
        """What the typed ends may have to be multiplied by."""
        if reading.percent:
            return [0.01] if unit.is_share else []
        if reading.has_multiple:
            return [] if unit.is_share else [1]
        if not unit.is_share or self._conversion(unit).factor != 1:
            return [self._conversion(unit).factor]
        shows_percent_sign = unit.cell is not None and self.main.entries.is_percentage(unit.cell)
        if name in _PROBABILITIES and not shows_percent_sign:
            return [1]
        return [0.01, 1]

    def _units(self, key: str | None, name: str) -> list[_Unit]:
        """The ways in which an input of a group, or with no key of the country, was typed."""
        main = self.main
        if key and name == "size":
            return self._size_units(main.inputs.by_key[key])
        value = getattr(self.groups[key], name) if key else self.national[name]
        if name != "art_coverage":
            return [_Unit(value, self._cell(key, ENDS_OF.get(name, name)), name not in _COUNTS)]
        units = [_Unit(value, main.coverage.get(key), True)]
        people = main.inputs.by_key[key] if key else main.inputs
        if people.on_art and people.living_with_hiv:
            cell = self._cell(key, "on_art" if key else "all_on_art")
            units.append(_Unit(people.on_art, cell, False, 1 / people.living_with_hiv, is_of_coverage=True))
        return units

    def _cell(self, key: str | None, field: str) -> Cell | None:
        layout = self.main.layout
        return layout.cell(field, self.main.rows[key]) if key else layout.national.get(field)

    def _size_units(self, group: Group) -> list[_Unit]:
        """A percentage is of the one sex that it was typed for, or else of all adults. People are both sexes'."""
        typed = {key: entry.cell for key, entry in self.main.typed[group.key].items() if entry.value}
        parts = self.main.layout.edition.size_parts
        number = next((typed[part.number] for part in parts if part.number in typed), None)
        people = _Unit(group.size, number, False)
        part = next((part for part in parts if part.percent in typed), None)
        everyone = self.main.inputs.adults
        if part is None or not everyone:
            return [people]
        if group.male_share in (0, 1):
            everyone *= part.share_of_adults
        return [_Unit(group.size / everyone, typed[part.percent], True, everyone), people]
