"""Decides whether a percentage with no % sign is a fraction (0.044) or points (4.4)."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from ...phrases import Phrase, Text, listed, phrase
from ..cells import Cell
from .entry import Entry, values_of
from .sheet_entries import Entries

Column = dict[Cell, Entry]
#: How badly a reading of a column fits the sheet's own totals: the log of a ratio, so 0 is perfect.
Misfit = Callable[[Mapping[Cell, float]], float]


def types_points(entries: Entries, columns: Iterable[Iterable[Cell]]) -> bool:
    """Whether most of these columns of percentages are typed as points (4.4 for 4.4%), and not as fractions."""
    in_points = in_fractions = 0
    for column in columns:
        largest = max((entries.peek(cell) or 0 for cell in column if entries.is_bare(cell)), default=0)
        if largest > 1:
            in_points += 1
        elif largest > 0:
            in_fractions += 1
    return in_points > in_fractions


def shows_percent_signs(entries: Entries, columns: Iterable[Iterable[Cell]]) -> bool:
    """Whether most of the numbers in these columns of percentages have a % sign or format."""
    signs = [entries.is_percentage(cell) for column in columns for cell in column if entries.peek(cell)]
    return sum(signs) * 2 > len(signs)


def possible_proportions(entries: Entries, cell: Cell) -> list[float]:
    """What a percentage could be, before it is settled."""
    value = entries.peek(cell)
    if not value:
        return []
    if entries.is_bare(cell):
        readings = [reading for reading in (value, value / 100) if reading <= 1]
    elif cell.format == "points" and not cell.text:
        readings = [value / 100]
    else:
        readings = [value]
    return [entries.conversion(cell).flipped(reading) for reading in readings]


def proportion(entries: Entries, cell: Cell, what: Text) -> Entry | None:
    return proportions(entries, {cell: what}).get(cell)


def proportions(
    entries: Entries, cells: Mapping[Cell, Text], misfit: Misfit | None = None, rarely_below: float = 0
) -> Column:
    """A column of percentages as fractions. `rarely_below` is the least that is plausible, in points."""
    clear, bare = _read(entries, cells)
    if bare:
        clear |= _settle_unit(entries, cells, clear, bare, misfit, rarely_below)
    return _flipped(clear)


def _flipped(column: Column) -> Column:
    """Under a header such as "% unprotected", the opposite of what is typed."""
    return {cell: replace(entry, value=entry.conversion.flipped(entry.value)) for cell, entry in column.items()}


def _read(entries: Entries, cells: Mapping[Cell, Text]) -> tuple[Column, Column]:
    """Those whose unit is clear, and those with no % sign."""
    entries.prepare(cells)
    clear: Column = {}
    bare: Column = {}
    for cell, what in cells.items():
        entry = entries.read(cell, what, min)
        if entry is None:
            continue
        is_bare = entries.is_bare(cell)
        points = entry.value if is_bare else entry.value * 100
        if entry.value > (100 if is_bare else 1):
            _refuse_above_100(entries, entry, what, points)
        elif is_bare and entry.value:
            bare[cell] = entry
        else:
            clear[cell] = entry
    return clear, bare


def _refuse_above_100(entries: Entries, entry: Entry, what: Text, points: float) -> None:
    what = entries.with_header(entry.cell, what)
    problem = phrase("{what}: the value is {shown:,.6g}%, which is above 100%.", what=what, shown=points)
    if entry.value <= 100:
        remedy = phrase("If you mean {value:g}%, type it with the % sign.", value=entry.value)
    else:
        remedy = phrase("Correct it.")
    entries.refuse(entry.cell, "above_100_percent", problem, remedy)


def _settle_unit(
    entries: Entries,
    names: Mapping[Cell, Text],
    clear: Column,
    bare: Column,
    misfit: Misfit | None,
    rarely_below: float,
) -> Column:
    """The bare numbers as fractions, or none of them if their unit cannot be told."""
    # Above 1 a number can only be points. The question is whether the small ones are too.
    small = {cell: entry for cell, entry in bare.items() if entry.value <= 1}
    as_points = {cell: entry.as_points() for cell, entry in bare.items()}
    as_fractions = as_points | small
    are_points = _by_totals(clear | as_points, clear | as_fractions, misfit) if small else True
    is_proven = are_points is not None
    if are_points is None:
        are_points = _by_habit(entries, len(small), len(bare), rarely_below > 0)

    if are_points is None:
        _refuse_unclear(entries, names, small.values(), [cell for cell in bare if cell not in small])
        return {}
    if are_points and (implausible := [entry for entry in bare.values() if entry.value < rarely_below]):
        _refuse_unclear(entries, names, implausible, [])
        return {}
    chosen = as_points if are_points else as_fractions
    is_unsure = any(values_of(clear).values())
    if not is_proven:
        is_unsure |= are_points or _may_be_points(entries, bare, rarely_below)
    _report(entries, bare, chosen, is_unsure)
    return chosen


def _may_be_points(entries: Entries, bare: Column, rarely_below: float) -> bool:
    """Among % signs, 1 and 0.5 are as likely to be points as fractions. Hardly anyone types 0.05 or 0.144 as points."""
    if rarely_below or not entries.shows_percent_signs:
        return False
    values = [entry.value for entry in bare.values() if entry.cell.formula is None]
    return 1 in values or (bool(values) and all(value >= 0.1 and value == round(value, 2) for value in values))


def _by_totals(as_points: Column, as_fractions: Column, misfit: Misfit | None) -> bool | None:
    """Whether the totals show the small numbers to be points, if they speak clearly either way."""
    if misfit is None:
        return None
    of_points = misfit(values_of(_flipped(as_points)))
    of_fractions = misfit(values_of(_flipped(as_fractions)))
    better, worse = sorted((of_points, of_fractions))
    is_far_better = worse > 0.5 and better < worse / 3
    is_exact = better < 1e-6 and worse > 1e-4
    if is_far_better or is_exact:
        return of_points < of_fractions
    return None


def _by_habit(entries: Entries, small: int, bare: int, are_implausible_as_points: bool) -> bool | None:
    """Whether the rest of the column and of the sheet show the small numbers to be points. None if they do not tell."""
    if small == bare:
        if entries.types_points and not are_implausible_as_points:
            return None
        return False
    if entries.types_points or small <= bare / 2:
        return True
    return None


def _refuse_unclear(
    entries: Entries, names: Mapping[Cell, Text], unclear: Iterable[Entry], large: Sequence[Cell]
) -> None:
    """`large` are the numbers above 1 that raise the doubt, if they do."""
    for entry in unclear:
        if large:
            problem = phrase(
                "{what}: the value is {value:g}, which beside numbers above 1 in {large} could mean"
                " {value:g}% or {percent:g}%. Type every percentage in this column with its % sign.",
                large=listed(cell.ref for cell in large),
            )
        else:
            problem = phrase(
                "{what}: the value is {value:g}, which beside the rest of the sheet could mean {value:g}% or"
                " {percent:g}%. Type every percentage in this column with its % sign."
            )
        problem = problem.with_values(what=names[entry.cell], value=entry.value, percent=entry.value * 100)
        entries.refuse(entry.cell, "percentage_unit_unclear", problem)


def _report(entries: Entries, bare: Column, chosen: Column, is_unsure: bool) -> None:
    # In a file that shows no formats, every percentage looks like a plain fraction.
    cells = [cell for cell in bare if cell.format != "unknown" or cell.text or chosen[cell].is_in_points]
    if not cells:
        return
    smallest = min(cells, key=lambda cell: bare[cell].value)
    message = phrase(
        "With no % sign, {cells} had to be interpreted: {bare:g} in {cell} was read as {percent:.6g}%. If"
        " that is wrong, type the % signs.",
        cells=listed(cell.ref for cell in cells),
        bare=bare[smallest].value,
        cell=smallest.ref,
        percent=chosen[smallest].value * 100,
    )
    sentences = [message]
    value = bare[smallest].value
    if is_unsure and value <= 1:
        sentences.append(_other_reading(value, chosen[smallest].is_in_points))
    entries.findings.add("warning" if is_unsure else "note", [smallest, *cells], "percentage_unit_assumed", *sentences)


def _other_reading(value: float, was_read_as_points: bool) -> Phrase:
    """The two are worded apart, so that cells which were read in different ways never become one finding."""
    if was_read_as_points:
        return phrase("It could also mean {percent:.6g}%, if it is a fraction.", percent=value * 100)
    return phrase("It could also mean {percent:.6g}%.", percent=value)


def log_ratio(one: float, other: float) -> float:
    return abs(math.log(one) - math.log(other)) if one > 0 and other > 0 else math.inf
