"""Group sizes, which may be typed as percentages, as numbers or as both."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from ...findings import InputError
from ...phrases import listed, phrase, quoted
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.entry import Entry, value_of
from ...spreadsheet.entries.proportions import log_ratio, proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.precedents import Precedents
from ..layout.columns import holds_sexes
from ..layout.editions import EDITION_2012, SizePart
from ..layout.fields import COLUMNS, SIZE_FIELDS
from ..layout.main_sheet import Layout
from ..layout.record import Record
from ..model.groups import Group, usual_male_share

#: By the share of men.
_ONE_SEX: dict[float, str] = {1: "men", 0: "women"}


@dataclass(frozen=True)
class Size:
    men: float
    women: float
    #: What is used, by field. Empty if no size was given.
    typed: dict[str, Entry]
    #: What was typed the other way too.
    ignored: list[Entry]


def read_sizes(
    layout: Layout, entries: Entries, record: Record, groups: Mapping[int, Group], adults: float | None
) -> dict[int, Size]:
    _require_columns(layout, entries)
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
    typed |= _totals_of_one_sex(layout, entries, record, groups, typed)
    return {row: _size(layout, entries, row, group, typed[row], adults or 0) for row, group in groups.items()}


def _require_columns(layout: Layout, entries: Entries) -> None:
    """Sizes that are not by sex end the reading, since every row would repeat that."""
    table, columns = layout.table, layout.columns
    # A column may have been placed by its address alone, with nothing in it.
    there = {key for key, col in columns.items() if col in table.headers or not table.is_empty(col)}
    # The 2005 edition needs no sexes where its probabilities are typed.
    has_probabilities = "beta" in columns and not table.is_empty(columns["beta"])
    needs_sexes = there.isdisjoint(EDITION_2012.size_fields) and (layout.edition.has_sexes or not has_probabilities)
    sex_column = next((col for col in table.headers if holds_sexes(table, col)), None)
    if needs_sexes and sex_column:
        header, code = table.headers[sex_column], "sex_column"
        problem = phrase("The column “{header}” gives each group's sex in words, which are not read.")
    elif needs_sexes and columns.get("size") in table.headers and table.has_typed_numbers(columns["size"]):
        header, code = table.headers[columns["size"]], "sizes_not_by_sex"
        problem = phrase("The column “{header}” gives sizes for both sexes together.")
    else:
        if columns.keys().isdisjoint(SIZE_FIELDS):
            message = phrase(
                "No column of group sizes was found. Head them “Percent with risk behaviour” or “Number with risk"
                " behaviour”."
            )
            entries.findings.error(layout.sheet.name, "column_missing", message)
        return
    remedy = phrase("The risks of men and women differ, so give the sizes in two columns, headed “Men” and “Women”.")
    entries.findings.error(header.cell, code, problem.with_values(header=header.text), remedy)
    raise InputError(entries.findings)


def _totals_of_one_sex(
    layout: Layout,
    entries: Entries,
    record: Record,
    groups: Mapping[int, Group],
    typed: Mapping[int, dict[str, Entry]],
) -> dict[int, dict[str, Entry]]:
    """A total that is typed for a group of one sex, with no other size, is the number of that sex."""
    found: dict[int, dict[str, Entry]] = {}
    # Only the 2012 edition has a column of totals.
    for cell in layout.column("size", groups):
        group, given = groups[cell.row], typed[cell.row]
        sex = _ONE_SEX.get(usual_male_share(group.kind, group.route))
        if sex is None or any(entry.value or key.endswith(f"_{sex}") or key == sex for key, entry in given.items()):
            continue
        if not _is_own_total(layout, entries, record, cell):
            continue
        if entry := entries.number(cell, COLUMNS[sex].of(group.label), people=True):
            found[cell.row] = given | {sex: entry}
    if cells := layout.column("size", found):
        message = phrase(
            "For a group of one sex, a total with no other size is the number of that sex: {names} ({cells}).",
            names=quoted(groups[row].label for row in found),
            cells=listed(cell.ref for cell in cells),
        )
        entries.findings.note(cells, "total_read_as_one_sex", message)
    return found


def _is_own_total(layout: Layout, entries: Entries, record: Record, cell: Cell) -> bool:
    """Whether it gives a size, and does not merely add up the row's sizes."""
    sizes = layout.cells(SIZE_FIELDS, cell.row)
    if record.wrote("size", cell) or any(map(entries.is_refused, sizes)):
        return False
    if cell.formula and not Precedents(entries.book).behind([cell]).isdisjoint(size.key for size in sizes):
        return False
    return bool(entries.peek(cell))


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
