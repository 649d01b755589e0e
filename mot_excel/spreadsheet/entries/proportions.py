"""Decides whether a percentage with no % sign is a fraction (0.044) or points (4.4)."""

import math
from collections.abc import Callable, Iterable, Mapping

from ...language import _
from ...phrases import listed
from ..cells import Cell
from .sheet_entries import Entries

Proportions = dict[Cell, float]
#: How badly a reading of a column fits the sheet's own totals: the log of a ratio, so 0 is perfect.
Misfit = Callable[[Proportions], float]


def possible_proportions(entries: Entries, cell: Cell) -> list[float]:
    """What a percentage could be, before it is settled."""
    value = entries.peek(cell)
    if not value:
        return []
    if entries.is_bare(cell):
        readings = [reading for reading in (value, value / 100) if reading <= 1]
    else:
        readings = [value / 100 if cell.format == "points" and not cell.text else value]
    return [entries.conversion(cell).flipped(reading) for reading in readings]


def survey(entries: Entries, columns: Iterable[Iterable[Cell]]) -> None:
    """Learns whether this sheet's habit is to type percentages as points (4.4 for 4.4%)."""
    largest = [
        max((entries.peek(cell) or 0 for cell in column if entries.is_bare(cell)), default=0) for column in columns
    ]
    entries.in_points = sum(value > 1 for value in largest) > sum(0 < value <= 1 for value in largest)


def proportion(entries: Entries, cell: Cell, what: str, misfit: Misfit | None = None) -> float | None:
    return proportions(entries, {cell: what}, misfit).get(cell)


def proportions(
    entries: Entries, cells: Mapping[Cell, str], misfit: Misfit | None = None, rarely_below: float = 0
) -> Proportions:
    """A column of percentages as fractions. `rarely_below` is the least that is plausible, in points."""

    def flipped(column: Proportions) -> Proportions:
        return {cell: entries.conversion(cell).flipped(share) for cell, share in column.items()}

    return flipped(_as_typed(entries, cells, misfit and (lambda column: misfit(flipped(column))), rarely_below))


def _as_typed(entries: Entries, cells: Mapping[Cell, str], misfit: Misfit | None, rarely_below: float) -> Proportions:
    entries.prepare(cells)
    known: Proportions = {}
    bare: Proportions = {}
    for cell, what in cells.items():
        if (read := entries.read(cell, what, min)) is None:
            continue
        value, is_percent = read[0], not entries.is_bare(cell)
        if value > (1 if is_percent else 100):
            shown = value * 100 if is_percent else value
            found = _(
                "{what}: the value is {shown:,.6g}%, which is above 100%.",
                what=entries.under(cell, what),
                shown=shown,
            )
            hint = (
                _("If you mean {value:g}%, type it with the % sign.", value=value) if value <= 100 else _("Correct it.")
            )
            entries.refuse(cell, f"{found} {hint}")
        else:
            (known if is_percent or value == 0 else bare)[cell] = value
    if not bare:
        return known

    small = [cell for cell, value in bare.items() if value <= 1]
    points = {cell: value / 100 for cell, value in bare.items()}
    # Above 1 a number can only be points. The question is whether the small ones are too.
    fractions = points | {cell: bare[cell] for cell in small}
    in_points = _by_totals(known | points, known | fractions, misfit) if small else True
    proven = in_points is not None
    if in_points is None:
        in_points = _by_habit(entries, len(small), len(bare), rarely_below > 0)
    doubtful = small if in_points is None else [cell for cell in bare if in_points and bare[cell] < rarely_below]
    if doubtful:
        large = listed(cell.ref for cell in bare if cell not in small)
        for cell in doubtful:
            what, value, percent = cells[cell], bare[cell], bare[cell] * 100
            entries.refuse(
                cell,
                _(
                    "{what}: the value is {value:g}, which beside numbers above 1 in {large} could mean"
                    " {value:g}% or {percent:g}%. Type every percentage in this column with its % sign.",
                    what=what,
                    value=value,
                    large=large,
                    percent=percent,
                )
                if large and in_points is None
                else _(
                    "{what}: the value is {value:g}, which beside the rest of the sheet could mean {value:g}% or"
                    " {percent:g}%. Type every percentage in this column with its % sign.",
                    what=what,
                    value=value,
                    percent=percent,
                ),
            )
        return known

    chosen = points if in_points else fractions
    for cell in bare:
        if chosen[cell] != bare[cell]:
            entries.spelling[cell.key] = f"({entries.spelling.get(cell.key, '{}')}/100)"
    _report(entries, bare, chosen, unsure=any(known.values()) or (bool(in_points) and not proven))
    return known | chosen


def _by_habit(entries: Entries, small: int, bare: int, implausible_as_points: bool) -> bool | None:
    if small == bare:
        return None if entries.in_points and not implausible_as_points else False
    return True if entries.in_points or small <= bare / 2 else None


def _report(entries: Entries, bare: Proportions, chosen: Proportions, unsure: bool) -> None:
    # In a file that shows no formats, every percentage looks like a plain fraction.
    cells = [cell for cell in bare if cell.format != "unknown" or cell.text or chosen[cell] != bare[cell]]
    if cells:
        first = min(cells, key=lambda cell: bare[cell])
        entries.findings.add(
            "warning" if unsure else "note",
            first,
            _(
                "With no % sign, {cells} had to be interpreted: {bare:g} in {cell} was read as {percent:.6g}%. If"
                " that is wrong, type the % signs.",
                cells=listed(cell.ref for cell in cells),
                bare=bare[first],
                cell=first.ref,
                percent=chosen[first] * 100,
            ),
        )


def _by_totals(points: Proportions, fractions: Proportions, misfit: Misfit | None) -> bool | None:
    """Whether the totals show the small numbers to be points, if they speak clearly either way."""
    if misfit is None:
        return None
    as_points, as_fractions = misfit(points), misfit(fractions)
    best, other = sorted((as_points, as_fractions))
    clear = (other > 0.5 and best < other / 3) or (best < 1e-6 and other > 1e-4)
    return as_points < as_fractions if clear else None


def log_ratio(one: float, other: float) -> float:
    return abs(math.log(one) - math.log(other)) if one > 0 and other > 0 else math.inf
