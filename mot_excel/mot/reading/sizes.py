"""Group sizes, which may be typed as percentages, as numbers or as both."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from ...phrases import phrase
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.entry import Entry, value_of
from ...spreadsheet.entries.proportions import log_ratio, proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.editions import SizePart
from ..layout.fields import COLUMNS, SIZE_FIELDS
from ..layout.main_sheet import Layout
from ..model.groups import Group, usual_male_share


@dataclass(frozen=True)
class Size:
    men: float
    women: float
    #: What is used, by field. Empty if no size was given.
    typed: dict[str, Entry]
    #: What was typed the other way too.
    ignored: list[Entry]


def read_sizes(layout: Layout, entries: Entries, groups: Mapping[int, Group], adults: float | None) -> dict[int, Size]:
    if layout.columns.keys().isdisjoint(SIZE_FIELDS):
        message = phrase(
            "No column of group sizes was found. Head them “Percent with risk behaviour” or “Number with risk"
            " behaviour”."
        )
        entries.findings.error(layout.sheet.name, "column_missing", message)
    typed: dict[int, dict[str, Entry]] = {row: {} for row in groups}
    for part in layout.edition.size_parts:
        for cell in layout.column(part.number, groups):
            if entry := entries.number(cell, COLUMNS[part.number].of(groups[cell.row].label), people=True):
                typed[cell.row][part.number] = entry
        everyone = part.share_of_adults * (adults or float("inf"))
        by_number = {
            row: (value_of(typed[row].get(part.number)) or 0) / everyone for row in groups if groups[row].is_member
        }
        cells = {cell: COLUMNS[part.percent].of(groups[cell.row].label) for cell in layout.column(part.percent, groups)}
        for cell, entry in proportions(entries, cells, partial(_misfit, by_number)).items():
            typed[cell.row][part.percent] = entry
    return {row: _size(layout, entries, row, group, typed[row], adults or 0) for row, group in groups.items()}


def _misfit(by_number: Mapping[int, float], percentages: Mapping[Cell, float]) -> float:
    """The groups should add up to 100%. `by_number` has each risk group's share as its number gives it."""
    by_percent = {cell.row: share for cell, share in percentages.items()}
    return log_ratio(sum(by_percent.get(row, share) for row, share in by_number.items()), 1)


def _size(layout: Layout, entries: Entries, row: int, group: Group, typed: dict[str, Entry], adults: float) -> Size:
    parts = layout.edition.size_parts
    by_percent = [_people(part, typed, adults, numbers_first=False) for part in parts]
    by_number = [_people(part, typed, adults, numbers_first=True) for part in parts]
    numbers_first = layout.edition.numbers_take_precedence
    total = layout.cell("size", row)
    if by_percent != by_number and total and (saved := entries.peek_saved(total)) is not None:
        # The saved total shows which of the two the workbook itself used.
        numbers_first = abs(saved - sum(by_number)) <= 1 < abs(saved - sum(by_percent))

    used, ignored = dict(typed), []
    for part in parts:
        if part.percent in typed and part.number in typed:
            ignored.append(used.pop(part.percent if numbers_first else part.number))
            _warn_if_they_differ(entries, group, part, typed, adults, numbers_first)
    people = by_number if numbers_first else by_percent
    if layout.edition.has_sexes:
        men, women = people
    else:
        men = people[0] * usual_male_share(group.kind, group.route)
        women = people[0] - men
    return Size(men, women, used, ignored)


def _people(part: SizePart, typed: Mapping[str, Entry], adults: float, numbers_first: bool) -> float:
    if part.number in typed and (numbers_first or part.percent not in typed):
        return typed[part.number].value
    return (value_of(typed.get(part.percent)) or 0) * part.share_of_adults * adults


def _warn_if_they_differ(
    entries: Entries, group: Group, part: SizePart, typed: Mapping[str, Entry], adults: float, numbers_first: bool
) -> None:
    percent, number = typed[part.percent], typed[part.number]
    by_percent = _people(part, typed, adults, numbers_first=False)
    # A percentage is usually typed to two decimals.
    rounding = max(1, 0.005 * number.value, 0.00005 * part.share_of_adults * adults)
    if not adults or abs(by_percent - number.value) <= rounding:
        return
    used, ignored = (number, percent) if numbers_first else (percent, number)
    message = phrase(
        "For “{label}” the percentage gives {by_percent:,.0f} people and the number is {by_number:,.0f}. {cell}"
        " is used and {ignored_cell} is ignored. Empty the one that is wrong.",
        label=group.label,
        by_percent=by_percent,
        by_number=number.value,
        cell=used.cell.ref,
        ignored_cell=ignored.cell.ref,
    )
    entries.findings.warning([ignored.cell, used.cell], "size_given_twice", message)
