"""Reads the main sheet's numbers into the model's inputs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ...findings import Findings
from ...phrases import phrase
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.entry import Entry, value_of
from ...spreadsheet.entries.proportions import shows_percent_signs, types_points
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.precedents import Key
from ..layout.fields import COLUMNS, SIZE_FIELDS
from ..layout.main_sheet import Layout
from ..layout.record import Record
from ..model.groups import Group
from ..model.inputs import Inputs, Transmission
from .art import read_art, report_art_not_known
from .group_inputs import read_group_inputs, report_not_known, weighted_prevalence
from .merged_cells import divide_between_sexes, report_merges
from .missing_sizes import present_rows, report_adults, with_missing_sizes
from .national import name_defaults, read_numbers, read_percentages
from .needs import needs_of
from .prep import with_people_on_prep
from .probabilities import ADJUSTMENTS, derived_again, with_adjustments, with_linked_male_to_male
from .reference_figures import read_reference_figures
from .rows.groups import read_rows
from .sizes import Size, read_sizes

#: The attribute of `Inputs` for each national figure that is not `Transmission`'s.
IN_INPUTS = {
    "adults": "adults",
    "prevalence": "prevalence",
    "all_on_art": "on_art",
    "all_percent_on_art": "art_coverage",
}


@dataclass(frozen=True)
class MainSheet:
    layout: Layout
    entries: Entries
    inputs: Inputs
    #: Each group's row, by key.
    rows: dict[str, int]
    #: The typed numbers that are used: national ones by field, and each group's by its key and field.
    national: dict[str, Entry]
    typed: dict[str, dict[str, Entry]]
    #: Every number that was read, with those over which another took precedence.
    read: dict[Key, Entry]
    #: The figures for reference that are given, by field.
    reference: dict[str, Entry]

    @cached_property
    def coverage(self) -> dict[str | None, Cell]:
        """Where ART is given as coverage, its cell by group. None is the country."""
        entries: dict[str | None, Entry | None] = {key: typed.get("art_coverage") for key, typed in self.typed.items()}
        entries[None] = self.national.get("all_percent_on_art")
        return {key: entry.cell for key, entry in entries.items() if entry}

    @cached_property
    def typed_totals(self) -> dict[str, str]:
        """For each group whose size is typed as its total, the field of its one sex."""
        col = self.layout.columns.get("size")
        return {group: key for group, typed in self.typed.items() for key in typed if typed[key].cell.col == col}


def read_main_sheet(book: Book, layout: Layout, record: Record, findings: Findings) -> MainSheet:
    """Goes on past errors, so that all are reported. The inputs mean nothing if there were any."""
    entries = _entries(book, layout, findings)
    groups = read_rows(layout, entries)
    entries = _with_habits(layout, entries, groups)
    national = read_numbers(layout, entries, record)

    entries = replace(entries, conversions={**entries.conversions, **divide_between_sexes(layout, entries, groups)})
    adults = value_of(national.get("adults"))
    sizes = read_sizes(layout, entries, record, groups, adults)
    report_adults(layout, entries, adults, sizes)
    groups = with_missing_sizes(layout, entries, record, _with_sizes(groups, sizes), sizes, adults)

    present = present_rows(layout, entries, groups, sizes)
    needs = needs_of(groups, present)
    columns = read_group_inputs(layout, entries, record, groups, needs)
    groups = _with_prevalence(groups, columns)
    columns = with_people_on_prep(layout, entries, groups, present, columns)
    art = read_art(layout, entries, record, groups, present)
    report_merges(layout, entries, groups)
    report_art_not_known(layout, entries, groups, present, art)
    report_not_known(layout, entries, groups, needs)
    typed = {row: sizes[row].typed | columns[row] | art.of(group.key) for row, group in groups.items()}

    weighted = weighted_prevalence(groups, {row: group.hiv for row, group in groups.items()})
    national |= art.of(None) | read_percentages(layout, entries, weighted)
    if layout.edition.has_national_figures:
        name_defaults(layout, entries, national, any(art.numbers) or any(art.coverage))
    prevalence = national["prevalence"].value if "prevalence" in national else weighted
    groups = _with_medical_prevalence(layout, groups, typed, prevalence, findings)
    ignored = [*art.read, *(entry for size in sizes.values() for entry in size.ignored)]
    return _main_sheet(layout, entries, groups, typed, national, ignored)


def _main_sheet(
    layout: Layout,
    entries: Entries,
    groups: Mapping[int, Group],
    typed: Mapping[int, Mapping[str, Entry]],
    national: Mapping[str, Entry],
    ignored: Iterable[Entry],
) -> MainSheet:
    inputs = with_adjustments(_inputs(layout, groups, typed, national), national, typed.values())
    inputs, derived = derived_again(inputs, entries.book.lost_formulas, national, typed.values())
    reference = read_reference_figures(layout, entries)
    inputs = replace(inputs, women_share=value_of(reference.get("women_share")))
    used = [entry for each in (national, *typed.values()) for entry in each.values()]
    return MainSheet(
        layout=layout,
        entries=entries,
        inputs=with_linked_male_to_male(inputs, layout, entries.book),
        rows={group.key: row for row, group in groups.items()},
        national=_without(national, derived),
        typed={group.key: _without(typed[row], derived) for row, group in groups.items()},
        read={entry.cell.key: entry for entry in (*used, *ignored)},
        reference=reference,
    )


def _entries(book: Book, layout: Layout, findings: Findings) -> Entries:
    entries = Entries(book, layout.sheet, findings, layout.cell_conversions(), layout.header_of, allows_intervals=True)
    entries.refused.update(_under_refused_headers(layout, findings))
    typed_in = [key for key, field in COLUMNS.items() if field.role != "calculated"]
    entries.prepare(cell for key in typed_in for cell in layout.column(key, layout.table.rows))
    return entries


def _under_refused_headers(layout: Layout, findings: Findings) -> list[Key]:
    """The header's error is theirs too, since nobody knows what their numbers mean."""
    sheet, table = layout.sheet, layout.table
    refused = {ref for each in findings if each.severity == "error" and each.sheet == sheet.name for ref in each.cells}
    cells = [cell for col, header in table.headers.items() if header.cell.ref in refused for cell in table.column(col)]
    cells += [sheet(*at) for at, header in layout.national_headers.items() if header.cell.ref in refused]
    return [cell.key for cell in cells]


def _with_sizes(groups: Mapping[int, Group], sizes: Mapping[int, Size]) -> dict[int, Group]:
    return {row: replace(group, men=sizes[row].men, women=sizes[row].women) for row, group in groups.items()}


def _with_habits(layout: Layout, entries: Entries, rows: Iterable[int]) -> Entries:
    percentages = [key for key, field in COLUMNS.items() if field.role == "input" and field.kind.most == 1]
    columns = [list(layout.column(key, rows)) for key in percentages]
    has_signs = shows_percent_signs(entries, columns)
    return replace(entries, types_points=types_points(entries, columns), shows_percent_signs=has_signs)


def _with_prevalence(groups: Mapping[int, Group], typed: Mapping[int, Mapping[str, Entry]]) -> dict[int, Group]:
    return {row: replace(group, hiv=value_of(typed[row].get("hiv")) or 0) for row, group in groups.items()}


def _with_medical_prevalence(
    layout: Layout,
    groups: Mapping[int, Group],
    typed: Mapping[int, Mapping[str, Entry]],
    prevalence: float,
    findings: Findings,
) -> dict[int, Group]:
    """A medical row with no prevalence of its own has the adults'."""
    filled = dict(groups)
    for row, group in groups.items():
        if not group.is_member and group.size and "hiv" not in typed[row]:
            filled[row] = replace(group, hiv=prevalence)
            message = phrase(
                "“{label}” has no prevalence, so it takes the adults', {prevalence:.2%}.",
                label=group.label,
                prevalence=prevalence,
            )
            findings.note(layout.cell("hiv", row), "adult_prevalence_used", message)
    return filled


def _inputs(
    layout: Layout, groups: Mapping[int, Group], typed: Mapping[int, Mapping[str, Entry]], national: Mapping[str, Entry]
) -> Inputs:
    """Each field's value goes to the model's attribute of the same name, and fails if there is none."""
    filled = [replace(group, **_values(typed[row], SIZE_FIELDS)) for row, group in groups.items()]
    population = sum(group.size for group in filled if group.is_member)
    return Inputs(
        groups=tuple(filled),
        adults=value_of(national.get("adults")) or population,
        prevalence=value_of(national.get("prevalence")),
        on_art=value_of(national.get("all_on_art")),
        art_coverage=value_of(national.get("all_percent_on_art")),
        transmission=Transmission(**_values(national, IN_INPUTS)),
        male_share=_male_share(groups, typed) if layout.edition.has_sexes else None,
    )


def _values(typed: Mapping[str, Entry], but_for: Iterable[str]) -> dict[str, Any]:
    return {key: entry.value for key, entry in typed.items() if key not in (*but_for, *ADJUSTMENTS)}


def _male_share(groups: Mapping[int, Group], typed: Mapping[int, Mapping[str, Entry]]) -> float:
    """Percentages are of half the adults each. Numbers of people show the true share."""
    members = {row: group for row, group in groups.items() if group.is_member}
    if not any(value_of(typed[row].get(sex)) for row in members for sex in ("men", "women")):
        return 0.5
    return sum(group.men for group in members.values()) / sum(group.size for group in members.values())


def _without(typed: Mapping[str, Entry], derived: list[Entry]) -> dict[str, Entry]:
    return {key: entry for key, entry in typed.items() if entry not in derived}
