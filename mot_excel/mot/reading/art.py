"""ART, which may be typed as numbers of people or as coverage, by group or for the country."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...phrases import Phrase, listed, phrase
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.entry import Entry, value_of
from ...spreadsheet.entries.proportions import proportion, proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.fields import COLUMNS
from ..layout.main_sheet import Layout
from ..layout.record import Record
from ..model.groups import Group
from ..model.inputs import ratio
from .group_inputs import warn_if_not_known

#: Coverage is usually typed to a whole percent.
_ROUNDING = 0.0051


class _People(NamedTuple):
    """A group, or with no key and no label the country."""

    key: str | None
    label: str
    living_with_hiv: float
    #: The cell for their number on ART.
    number_cell: Cell | None

    @property
    def number_is_called(self) -> Phrase:
        if self.label:
            return phrase("The number on ART of “{label}”", label=self.label)
        return phrase("The number on ART")

    @property
    def coverage_is_called(self) -> Phrase:
        if self.label:
            return phrase("The ART coverage of “{label}”", label=self.label)
        return phrase("The ART coverage")


@dataclass(frozen=True)
class Art:
    """By group key, with None for the country. Each has a number or a coverage, or neither."""

    numbers: dict[str | None, Entry] = field(default_factory=dict)
    coverage: dict[str | None, Entry] = field(default_factory=dict)
    #: With those over which another took precedence.
    read: list[Entry] = field(default_factory=list)

    def of(self, key: str | None) -> dict[str, Entry]:
        """By field."""
        number, coverage = ("on_art", "art_coverage") if key else ("all_on_art", "all_percent_on_art")
        given = {number: self.numbers.get(key), coverage: self.coverage.get(key)}
        return {name: entry for name, entry in given.items() if entry}


def read_art(
    layout: Layout, entries: Entries, record: Record, groups: Mapping[int, Group], present: Collection[int]
) -> Art:
    """`groups` have their sizes and prevalence, and `present` are the rows of those that have people."""
    by_row = {
        row: _People(groups[row].key, groups[row].label, groups[row].living_with_hiv, layout.cell("on_art", row))
        for row in present
        if groups[row].is_member
    }
    own = _of_groups(layout, entries, record, by_row)
    living = sum(group.living_with_hiv for group in groups.values() if group.is_member)
    national = _of_country(layout, entries, _People(None, "", living, layout.national.get("all_on_art")))
    return Art(own.numbers | national.numbers, own.coverage | national.coverage, own.read + national.read)


def _of_groups(layout: Layout, entries: Entries, record: Record, groups: Mapping[int, _People]) -> Art:
    art = _read_numbers(entries, groups.values())
    art = _with_coverage(art, entries, {cell: groups[cell.row] for cell in layout.column("percent_on_art", groups)})
    # Our own column is an input only where no number is given.
    without = [
        row for row, who in groups.items() if not value_of(art.numbers.get(who.key)) and who.key not in art.coverage
    ]
    typed_over = {
        cell: groups[cell.row]
        for cell in layout.column("art_coverage", without)
        if not record.is_derived("art_coverage", cell) and not _is_failed_formula(cell)
    }
    art = _with_coverage(art, entries, typed_over)
    if not any(entry.value for entry in (*art.numbers.values(), *art.coverage.values())):
        # With nobody on ART in any group, the national figure is spread over all.
        art = Art(art.numbers, {}, art.read)
    _warn_if_percentages(entries, groups.values(), art)
    return art


def _of_country(layout: Layout, entries: Entries, country: _People) -> Art:
    art = _read_numbers(entries, [country])
    if cell := layout.national.get("all_percent_on_art"):
        art = _with_coverage(art, entries, {cell: country})
    _warn_if_percentages(entries, [country], art)
    return art


def _is_failed_formula(cell: Cell) -> bool:
    return bool(cell.formula) and cell.is_error


def _read_numbers(entries: Entries, people: Collection[_People]) -> Art:
    """A cell for a number that has a % sign gives coverage."""
    numbers, coverage = {}, {}
    for who in people:
        if (cell := who.number_cell) is None:
            continue
        if _is_typed_as_coverage(entries, cell):
            if entry := proportion(entries, cell, who.coverage_is_called):
                coverage[who.key] = entry
        elif entry := _number(entries, cell, who):
            numbers[who.key] = entry
    if cells := [entry.cell for entry in coverage.values()]:
        message = phrase(
            "Having a % sign, {cells} gave ART coverage, and not a number of people.",
            cells=listed(cell.ref for cell in cells),
        )
        entries.findings.note(cells, "art_read_as_coverage", message)
    return Art(numbers, coverage, [*numbers.values(), *coverage.values()])


def _is_typed_as_coverage(entries: Entries, cell: Cell) -> bool:
    seen = entries.peek(cell)
    if not seen or not entries.is_percentage(cell) or entries.conversion(cell):
        return False
    # A number of people may be in a cell that merely kept a percentage format.
    return seen <= 1 or cell.format == "points" or bool(cell.text)


def _number(entries: Entries, cell: Cell, who: _People) -> Entry | None:
    entry = entries.number(cell, who.number_is_called, people=True)
    if entry and 0 < entry.value < 1 and who.living_with_hiv > 100:
        message = phrase(
            "{what}: the value is {number:g}, less than one person. If it is coverage, type {number:.0%}.",
            what=who.number_is_called,
            number=entry.value,
        )
        entries.refuse(cell, "art_under_one_person", message)
        return None
    return entry


def _with_coverage(art: Art, entries: Entries, cells: Mapping[Cell, _People]) -> Art:
    """Adds a column of coverage. What is given already takes precedence, unless it is 0."""
    # A formula for the coverage often fails where nobody has HIV.
    names = {
        cell: who.coverage_is_called
        for cell, who in cells.items()
        if not (_is_failed_formula(cell) and (who.key in art.numbers or not who.living_with_hiv))
    }
    column = proportions(entries, names)
    numbers, coverage = dict(art.numbers), dict(art.coverage)
    for cell, entry in column.items():
        who = cells[cell]
        given = _coverage_given(art, who)
        # A team's formula gives 0 for an empty number.
        is_used = not given and (entry.value > 0 or (given is None and not cell.formula))
        if given is not None:
            _warn_if_they_differ(entries, art, who, entry, given, is_used)
        if is_used:
            numbers.pop(who.key, None)
            coverage[who.key] = entry
    return Art(numbers, coverage, [*art.read, *column.values()])


def _coverage_given(art: Art, who: _People) -> float | None:
    if who.key in art.coverage:
        return art.coverage[who.key].value
    if who.key in art.numbers:
        return ratio(art.numbers[who.key].value, who.living_with_hiv)
    return None


def _warn_if_they_differ(entries: Entries, art: Art, who: _People, entry: Entry, given: float, is_used: bool) -> None:
    if abs(min(given, 1) - entry.value) <= _ROUNDING + ratio(0.5, who.living_with_hiv):
        return
    earlier = (art.coverage.get(who.key) or art.numbers[who.key]).cell
    used, ignored = (entry.cell, earlier) if is_used else (earlier, entry.cell)
    message = phrase(
        "{what}: the value is {share:.1%} in {cell}, but {other_cell} gives {given:.1%}. {used_cell} is"
        " used and {ignored_cell} is ignored. Empty the one that is wrong.",
        what=who.coverage_is_called,
        share=entry.value,
        cell=entry.cell.ref,
        other_cell=earlier.ref,
        given=given,
        used_cell=used.ref,
        ignored_cell=ignored.ref,
    )
    entries.findings.warning([ignored, used], "art_given_twice", message)


def _warn_if_percentages(entries: Entries, people: Collection[_People], art: Art) -> None:
    """A small number beside far more people with HIV looks like coverage that lacks its sign."""
    numbers = {who: number for who in people if (number := value_of(art.numbers.get(who.key)))}
    shares = {who: ratio(number, who.living_with_hiv) for who, number in numbers.items()}
    small = [who for who in numbers if numbers[who] <= 100 and 0 < shares[who] < 0.02]
    if not small:
        return
    # Where no group has much coverage and some have large numbers, treatment is simply rare.
    if max(numbers.values()) > 100 and max(shares.values()) <= 0.2:
        return
    largest = max(small, key=lambda who: who.living_with_hiv)
    message = phrase(
        "{what}: the value was read as {given:g} people, of {whose:,.0f} with HIV. If it is coverage, type it"
        " with the % sign.",
        what=largest.number_is_called,
        given=numbers[largest],
        whose=largest.living_with_hiv,
    )
    entries.findings.warning(largest.number_cell, "art_may_be_coverage", message)


def report_art_not_known(
    layout: Layout, entries: Entries, groups: Mapping[int, Group], present: Collection[int], art: Art
) -> None:
    without = [row for row in present if groups[row].is_member and not art.of(groups[row].key)]
    for key in ("on_art", "percent_on_art"):
        for cell in layout.column(key, without):
            warn_if_not_known(entries, COLUMNS[key], cell, groups[cell.row])
