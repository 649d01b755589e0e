"""Reads the main sheet's numbers into the model's inputs."""

from dataclasses import dataclass, replace
from typing import Any

from ...findings import Findings
from ...language import _, later
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.proportions import Proportions, log_ratio, possible_proportions, proportions, survey
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.fields import COLUMNS, NATIONAL, PEOPLE, SIZE_FIELDS
from ..layout.main_sheet import Layout
from ..layout.record import Record
from ..model.groups import Group
from ..model.inputs import Inputs, Transmission
from .art import Art, read_art
from .merged_cells import report_merges
from .national import IMPLAUSIBLE_POINTS, name_defaults, read_numbers, read_percentages
from .needs import Needs, needs_of
from .probabilities import with_adjustments, with_linked_male_to_male, without_frozen
from .rows.groups import read_rows
from .sizes import read_sizes

MOST_ADULTS = 5e9
_WHAT = {
    "hiv": later("The HIV prevalence of “{label}”"),
    "sti": later("The STI prevalence of “{label}”"),
    "partners": later("The number of partners of “{label}”"),
    "acts": later("The number of acts per partner of “{label}”"),
    "protected": later("The percentage of acts protected of “{label}”"),
    "prep": later("The percentage on PrEP of “{label}”"),
    "beta": later("The probability per act of “{label}”"),
    "beta_sti": later("The probability per act with an STI of “{label}”"),
    "adjustment": later("The adjustment of “{label}”"),
    "adjustment_sti": later("The adjustment with an STI of “{label}”"),
}


@dataclass(frozen=True)
class MainSheet:
    layout: Layout
    entries: Entries
    inputs: Inputs
    #: Each group's row, by key.
    rows: dict[str, int]
    #: The values that stand, as numbers: national ones by field, and each group's by key and field.
    national: dict[str, float]
    typed: dict[str, dict[str, float]]
    #: Where ART is given as coverage, its cell by group. None is the country.
    coverage: dict[str | None, Cell]


def read_main_sheet(book: Book, layout: Layout, record: Record, findings: Findings) -> MainSheet:
    """Goes on past errors, so that all are reported. The inputs mean nothing if there were any."""
    return _Reader(layout, Entries(book, layout.sheet, findings), record).read()


class _Reader:
    def __init__(self, layout: Layout, entries: Entries, record: Record) -> None:
        self.layout, self.entries, self.record, self.findings = layout, entries, record, entries.findings
        entries.conversions |= layout.cell_conversions()
        entries.header_of = layout.header_of
        inputs = [key for key, field in COLUMNS.items() if field.role != "calculated"]
        entries.prepare(cell for key in inputs for row in layout.table.rows if (cell := layout.cell(key, row)))
        self.groups = read_rows(layout, entries)
        self.values: dict[int, dict[str, float]] = {row: {} for row in self.groups}
        self.national: dict[str, float] = {}

    def read(self) -> MainSheet:
        layout = self.layout
        percentages = [key for key, field in COLUMNS.items() if field.role == "input" and field.kind.most == 1]
        survey(self.entries, ([cell for row in self.groups if (cell := layout.cell(key, row))] for key in percentages))
        self.national = read_numbers(layout, self.entries, self.record)
        self._read_sizes()
        needs = needs_of(self.groups, {row: group for row, group in self.groups.items() if self._is_present(row)})
        self._read_behaviour(needs)
        art = self._read_art(needs)
        report_merges(layout, self.entries, self.groups)
        self._report_no_values(needs)
        self.national |= read_percentages(layout, self.entries, self._weighted_as_read())
        if layout.edition == "2012":
            name_defaults(layout, self.entries, self.national)
        self._fill_medical_prevalence()
        inputs = with_adjustments(self._inputs(), self.national, self.values.values())
        inputs = without_frozen(inputs, layout, self.entries.book.lost_formulas, self.national, self.values)
        inputs = with_linked_male_to_male(inputs, layout, self.entries.book)
        rows = {group.key: row for row, group in self.groups.items()}
        return MainSheet(
            layout=layout,
            entries=self.entries,
            coverage=art.cells,
            inputs=inputs,
            rows=rows,
            national=self.national,
            typed={key: self.values[row] for key, row in rows.items()},
        )

    def _read_sizes(self) -> None:
        layout, adults = self.layout, self.national.get("adults")
        if not layout.columns.keys() & set(SIZE_FIELDS):
            self.findings.error(
                layout.sheet.name,
                _(
                    "No column of group sizes was found. Head them “Percent with risk behaviour” or “Number with risk"
                    " behaviour”."
                ),
            )
        for row, size in read_sizes(layout, self.entries, self.groups, adults).items():
            self.values[row] |= size.typed
            self.groups[row] = replace(self.groups[row], men=size.men, women=size.women)
        in_percent = any(
            value for values in self.values.values() for key, value in values.items() if key.startswith("percent")
        )
        cell = layout.singles.get("adults")
        if not adults and (layout.edition == "2012" or in_percent):
            if cell is None:
                self.findings.error(
                    layout.sheet.name,
                    _(
                        "The adult population was not found. Type it under a header “{header}” above the table.",
                        header=_(NATIONAL["adults"].header),
                    ),
                )
            else:
                self.entries.refuse(
                    cell,
                    _("The adult population is {text}. Type the number of adults aged 15-49.", text=text)
                    if (text := self.entries.text(cell))
                    else _("The adult population is empty. Type the number of adults aged 15-49."),
                )
        elif adults and adults > MOST_ADULTS and cell:
            self.entries.refuse(
                cell,
                _(
                    "The adult population is read as {adults:,.0f}, more than any country has. Correct the number, or"
                    " the unit in its header.",
                    adults=adults,
                ),
            )
        elif adults and adults < 1000:
            self.findings.warning(
                cell,
                _(
                    "The adult population is only {adults:g}. Type it in people, not in thousands or millions.",
                    adults=adults,
                ),
            )
        any_size = any(self._is_present(row) for row, group in self.groups.items() if group.is_member)
        for row, group in self.groups.items():
            if not self.values[row] and any_size:
                self._no_size(row, group)
        if not any_size:
            first = next((cell for key in SIZE_FIELDS if (cell := layout.cell(key, layout.table.rows[0]))), None)
            self.findings.error(
                first or layout.sheet.name, _("No group has a size. Fill in the blue cells of the table.")
            )

    def _no_size(self, row: int, group: Group) -> None:
        def typed(field: str) -> float | None:
            cell = self.layout.cell(field, row)
            return (
                self.entries.peek(cell) if cell and not (field == "size" and self.record.wrote(field, cell)) else None
            )

        cells = [cell for key in SIZE_FIELDS if (cell := self.layout.cell(key, row))]
        if not cells or any(cell.key in self.entries.failed for cell in cells):
            return
        first = cells[min(group.male_share == 0 and self.layout.edition == "2012", len(cells) - 1)]
        adults = self.national.get("adults") or sum(g.size for g in self.groups.values() if g.is_member)
        described = any(typed(field) is not None for field in ("hiv", "partners", "protected"))
        if group.key == "injections" and described and abs((typed("size") or adults) - adults) <= 1:
            self.groups[row] = replace(group, men=adults / 2, women=adults / 2)
            self.findings.note(
                first, _("“{label}” has no size, so all adults are taken to be exposed.", label=group.label)
            )
        elif typed("size") or (group.exposed_to and typed("partners") and (typed("acts") or not group.is_member)):
            total, place = typed("size"), f"{cells[0].ref}:{cells[-1].ref}"
            found = (
                _("“{label}” has a total of {total:,.0f} but no men or women.", label=group.label, total=total)
                if total
                else _("“{label}” has partners and acts but no size.", label=group.label)
            )
            self.entries.refuse(
                first, f"{found} " + _("Type its size in {place}, or 0 if the group does not apply.", place=place)
            )
        elif texts := [cell for cell in cells if self.entries.text(cell)]:
            self.entries.warn_if_no_value(
                texts[0], _("The size of “{label}”", label=group.label), _("The group is left out.")
            )
        else:
            self.findings.note(
                first, _("“{label}” has no size, so it is left out. If it does not apply, type 0.", label=group.label)
            )

    def _is_present(self, row: int) -> bool:
        """Whether a group has people, even if their number could not be read."""
        cells = (self.layout.cell(key, row) for key in SIZE_FIELDS)
        typed = any(self.values[row].get(key) for key in SIZE_FIELDS)
        return typed or self.groups[row].size > 0 or any(cell.key in self.entries.failed for cell in cells if cell)

    def _read_behaviour(self, needs: Needs) -> None:
        for field, what in _WHAT.items():
            wanted = {row: remedy for (key, row), remedy in needs.items() if key == field}
            if field not in self.layout.columns:
                if any(wanted.values()):
                    self.findings.error(
                        self.layout.sheet.name,
                        _("No column “{name}” was found. Add it, or give it this header.", name=COLUMNS[field].name),
                    )
                continue
            cells = {
                cell: _(what, label=self.groups[row].label)
                for row in sorted(wanted)
                if (cell := self.layout.cell(field, row))
            }
            if COLUMNS[field].role == "calculated":
                cells = {
                    cell: name
                    for cell, name in cells.items()
                    if wanted[cell.row] or not self.record.is_derived(field, cell, self.entries.zeros_stand)
                }
            for cell, name in cells.items():
                if remedy := wanted[cell.row]:
                    self.entries.require(cell, name, remedy)
            for cell, value in self._column(field, cells).items():
                self.values[cell.row][field] = value
        for row, group in self.groups.items():
            sti = self.layout.cell("sti", row)
            is_empty = not (sti and self.entries.text(sti))
            if ("sti", row) in needs and is_empty and not (needs["sti", row] or group.is_partner):
                self.findings.note(
                    sti,
                    _("“{label}” has no STI prevalence, so only its partners' counts.", label=group.label),
                )
            # Cells that change nothing are never an error, but a number in them is worth a check.
            for field in ("on_art",) if group.is_member else ("acts",):
                idle = self.layout.cell(field, row)
                if idle and (field, row) not in needs and idle.number is not None and idle.number >= 0:
                    self.values[row][field] = idle.number

    def _read_art(self, needs: Needs) -> Art:
        groups = {row: replace(group, hiv=self.values[row].get("hiv", 0)) for row, group in self.groups.items()}
        art = read_art(
            self.layout, self.entries, self.record, groups, [row for field, row in needs if field == "on_art"]
        )
        for field, national, values in (
            ("on_art", "all_on_art", art.numbers),
            ("art_coverage", "all_percent_on_art", art.coverage),
        ):
            self.national |= {national: values[None]} if None in values else {}
            for row, group in self.groups.items():
                self.values[row] |= {field: values[group.key]} if group.key in values else {}
        return art

    def _report_no_values(self, needs: Needs) -> None:
        """“n/a” in an optional cell may mean "not known", which is not the same as none."""
        outcomes = {
            "on_art": _("The group takes its part of the national number."),
            "percent_on_art": _("The group takes its part of the national number."),
            "sti": _("For this group, only its partners' counts."),
            "prep": _("Nobody in the group is taken to be on PrEP."),
        }
        for field, outcome in outcomes.items():
            for row, group in self.groups.items():
                cell, is_art = self.layout.cell(field, row), field.endswith("on_art")
                need = needs.get(("on_art" if is_art else field, row), "unused")
                is_given = is_art and self.values[row].keys() & {"on_art", "art_coverage"}
                if cell and need is None and not is_given and (field != "sti" or not group.is_partner):
                    self.entries.warn_if_no_value(
                        cell, _("“{name}” of “{label}”", name=COLUMNS[field].name, label=group.label), outcome
                    )

    def _column(self, field: str, cells: dict[Cell, str]) -> Proportions:
        if field in ("hiv", "sti", "protected", "prep"):
            rarely_below = IMPLAUSIBLE_POINTS if field == "protected" else 0
            return proportions(self.entries, cells, self._prevalence_misfit if field == "hiv" else None, rarely_below)
        kind = COLUMNS[field].kind
        numbers = {
            cell: self.entries.number(cell, what, people=kind is PEOPLE, most=kind.most or 0)
            for cell, what in cells.items()
        }
        return {cell: number for cell, number in numbers.items() if number is not None}

    def _weighted(self, prevalence: dict[int, float]) -> float:
        members = {row: group.size for row, group in self.groups.items() if group.is_member}
        return sum(size * prevalence.get(row, 0) for row, size in members.items()) / (sum(members.values()) or 1)

    def _prevalence_misfit(self, column: Proportions) -> float:
        stated, total = (self.layout.singles.get(key) for key in ("prevalence", "weighted_prevalence"))
        weighted = self._weighted({cell.row: value for cell, value in column.items()})
        values = possible_proportions(self.entries, stated) if stated else []
        if total and not values:
            # Someone's formula for the total follows the column, and so proves nothing. Ours keeps the settled unit.
            if self.record.wrote("weighted_prevalence", total):
                values = [self.entries.peek(total) or 0]
            elif not total.formula:
                values = possible_proportions(self.entries, total)
        return min((log_ratio(weighted, value) for value in values), default=0)

    def _weighted_as_read(self) -> float:
        return self._weighted({row: values.get("hiv", 0) for row, values in self.values.items()})

    def _fill_medical_prevalence(self) -> None:
        prevalence = self.national.get("prevalence", self._weighted_as_read())
        for row, group in self.groups.items():
            if not group.is_member and group.size and "hiv" not in self.values[row]:
                self.groups[row] = replace(group, hiv=prevalence)
                self.findings.note(
                    self.layout.cell("hiv", row),
                    _(
                        "“{label}” has no prevalence, so it takes the adults', {prevalence:.2%}.",
                        label=group.label,
                        prevalence=prevalence,
                    ),
                )

    def _inputs(self) -> Inputs:
        def among(values: dict[str, float], kind: type) -> dict[str, Any]:
            return {
                key: value for key, value in values.items() if key in kind.__annotations__ and key not in SIZE_FIELDS
            }

        groups = tuple(replace(group, **among(self.values[row], Group)) for row, group in self.groups.items())
        members = {row: group for row, group in self.groups.items() if group.is_member}
        population = sum(group.size for group in members.values())
        male_share = None
        if self.layout.edition == "2012":
            in_numbers = any(self.values[row].get(sex) for row in members for sex in ("men", "women"))
            male_share = sum(group.men for group in members.values()) / population if in_numbers else 0.5
        return Inputs(
            groups=groups,
            adults=self.national.get("adults") or population,
            prevalence=self.national.get("prevalence"),
            on_art=self.national.get("all_on_art"),
            art_coverage=self.national.get("all_percent_on_art"),
            transmission=Transmission(**among(self.national, Transmission)),
            male_share=male_share,
        )
