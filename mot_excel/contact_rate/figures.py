"""Turns one indicator's cells into proportions: their unit, their bounds and their rounding."""

import re
from decimal import Decimal

from ..spreadsheet.cells import Cell
from ..spreadsheet.entries.annotated import shows_percent
from ..spreadsheet.entries.sheet_entries import Entries
from .countries import Place
from .headers import Bound, Meaning
from .indicator import UNITS, Figure
from .tables import Datum, Table

#: By country and year.
Figures = dict[tuple[Place, int | None], Figure]
_LOW_AND_HIGH: tuple[Bound, Bound] = ("low", "high")


def find_scale(table: Table, column: Meaning, data: list[Datum], stated: int | None, entries: Entries) -> int | None:
    """The column's denominator, such as 100 for percent, or None after an error. --indicator gives `stated`."""
    if stated:
        if column.scale not in (None, stated):
            problem = f"“{column.text}” is read as per {stated:,}, as --indicator says, and not as its header says."
            entries.findings.warning(table.sheet.name, "header_unit_overruled", problem)
        return stated
    given = [datum.cell for datum in data if entries.peek(datum.cell)]
    bare = [cell for cell in given if cell.format not in ("percent", "points") and not shows_percent(cell.text)]
    if not bare:
        return column.scale or 100
    return _scale_of_bare_numbers(table, column, bare, len(bare) < len(given), entries)


def _scale_of_bare_numbers(
    table: Table, column: Meaning, bare: list[Cell], others_have_signs: bool, entries: Entries
) -> int | None:
    """For a column in which these cells have no % sign."""
    largest = max(entries.peek(cell) or 0 for cell in bare)
    # Under a % header, small numbers are fractions that lost their format if others kept it, if the file
    # shows none, or if they are of ART coverage.
    may_have_lost_format = others_have_signs or bare[0].format == "unknown" or column.indicator == "art"
    may_be_fractions = column.scale == 100 and largest <= 1 and may_have_lost_format and not table.is_published
    if column.scale and not may_be_fractions:
        return column.scale
    # With no unit at all, only a percentage can be above 1.
    if column.indicator != "incidence" and (largest > 1 or table.is_owid):
        if not table.is_published:
            problem = f"“{column.text}” has no unit. Since it has values above 1, all are read as percent."
            entries.findings.warning(table.sheet.name, "percentage_unit_assumed", problem)
        return 100
    _refuse_unit(column, bare[0], entries)
    return None


def _refuse_unit(column: Meaning, cell: Cell, entries: Entries) -> None:
    choices = " or ".join(unit for unit, (indicator, _) in UNITS.items() if indicator == column.indicator)
    remedy = "Type the % signs" if column.scale else "Put it in the header"
    problem = f"The unit of “{column.text}” is not clear. {remedy}, or give --indicator {choices}."
    entries.refuse(cell, "unit_unclear", problem)


def read_figures(
    data: dict[Bound, list[Datum]], name: str, scales: dict[Bound, int], entries: Entries, check_bounds: bool
) -> Figures:
    """Published bounds may miss their value by rounding, so `check_bounds` is only for a user's own."""
    values = _read_column(data["value"], "value", name, scales["value"], entries, {})
    to_check = values if check_bounds else {}
    lows, highs = (
        _read_column(data[bound], bound, name, scales[bound], entries, to_check) if bound in data else {}
        for bound in _LOW_AND_HIGH
    )
    rounding = _rounding([figure.value for figure in values.values() if figure.value], scales["value"])
    return {
        key: Figure(
            figure.value,
            min(lows.get(key, figure).low, figure.high),
            max(highs.get(key, figure).high, figure.low),
            rounding.get(figure.value or 0, 0),
        )
        for key, figure in values.items()
    }


def _read_column(data: list[Datum], bound: Bound, name: str, scale: int, entries: Entries, values: Figures) -> Figures:
    """A bound is refused if it is on the wrong side of its figure in `values`."""
    found: Figures = {}
    for _, place, year, cell in data:
        what = f"The {name} of {place.name}"
        figure = _figure(cell, what, scale, entries)
        if figure is None:
            continue
        first = found.setdefault((place, year), figure)
        value = values.get((place, year))
        if first != figure:
            when = f" for {year}" if year else ""
            entries.refuse(
                cell, "figure_given_twice", f"{what} is given twice{when}, with different values. Keep one row."
            )
        elif value and _is_on_wrong_side(figure, bound, value):
            problem = f"{what} has its {bound} bound on the wrong side of its value. Correct it, or its unit."
            entries.refuse(cell, "value_outside_bounds", problem)
    return found


def _is_on_wrong_side(figure: Figure, bound: Bound, value: Figure) -> bool:
    if bound == "low":
        return figure.low > value.high
    return figure.high < value.low


def _rounding(values: list[float], scale: int) -> dict[float, float]:
    """Half of each value's last digit. A sheet drops the 0 of 2.0, so each has at least the usual decimals."""
    decimals = {value: max(0, -int(Decimal(f"{value * scale:.10g}").as_tuple().exponent)) for value in set(values)}
    usual = sorted(decimals[value] for value in values)[len(values) * 3 // 4] if values else 0
    return {value: 0.5 / 10 ** max(own, usual) / scale for value, own in decimals.items()}


def _figure(cell: Cell, what: str, scale: int, entries: Entries) -> Figure | None:
    censored = re.match(r"([<>≤≥])=?(.+)", cell.text)
    number = cell._replace(value=censored[2]) if censored else cell
    entry = entries.read(number, what, min if scale <= 100 else None)
    if entry is None:
        return None
    value = entry.value if entry.is_percentage else entry.value / scale
    if value > 1:
        problem = f"{what} is {entries.text(cell)}, which in this unit is more than everyone. Correct it, or its unit."
        entries.refuse(cell, "above_100_percent", problem)
        return None
    if not censored:
        return Figure(value, value, value)
    if censored[1] in "<≤":
        return Figure(None, 0, value)
    return Figure(None, value, 1)
