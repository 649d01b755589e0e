"""A scenario that is tried on a computed workbook, by the rules of the Scenarios sheet, and then kept on that sheet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..findings import Finding, Findings, InputError, refusal
from ..language import _, number, speaking
from ..pages import COUNT, FINE_PERCENT, PERCENT, TEXT, show
from ..phrases import phrase, plural_phrase
from ..spreadsheet.cells import Cell, Content, Sheet
from ..spreadsheet.editing.editor import Editor
from ..spreadsheet.entries.sheet_entries import Entries
from ..spreadsheet.reading.formats import open_xlsx
from .analyses.scenarios import Outcome, Scenario, outcome, value_today
from .layout.levers import LEVERS, Lever, groups_with, lever_named
from .layout.other_sheets import headers_of
from .layout.sheets import EVERY_GROUP, SCENARIOS_SHEET
from .model.inputs import Inputs
from .pipeline import Copy
from .reading.national import name_prep_default
from .reading.optional_sheets.linked_inputs import report_linked_inputs
from .reading.optional_sheets.scenarios import MOST_SCENARIOS, read_scenario
from .reading.workbook import read
from .results.computation import Computation
from .vocabulary.group_names import GroupNames


@dataclass(frozen=True)
class Row:
    """A row of the Scenarios sheet, as it would be typed."""

    #: Their labels. None at all means every group, or the country.
    groups: tuple[str, ...]
    input: str
    value: str
    multiplies: bool
    #: That of the page on which the value was typed.
    language: str = "en"

    @property
    def kind(self) -> str:
        lever = lever_named(self.input)
        return lever.kind if lever and not self.multiplies else "number"

    @property
    def typed(self) -> Content:
        """A point is a decimal mark, and so is the mark in today's values. Other text is left to the sheet's rules."""
        with speaking(self.language):
            text = self.value.replace(number(0.5)[1], ".")
        return float(text) if self.kind == "number" and re.fullmatch(r"\d*\.\d+", text) else self.value

    def cells(self, name: str, value: Content) -> list[Content]:
        amounts = [None, value] if self.multiplies else [value, None]
        return [name, "; ".join(self.groups) or _(EVERY_GROUP), _(self.input), *amounts]


@dataclass(frozen=True)
class Choice:
    """An input that can be changed, with its value today as text."""

    lever: Lever
    national: str | None
    by_group: dict[str, str]


@dataclass(frozen=True)
class Trial:
    scenario: Scenario
    outcome: Outcome
    findings: tuple[Finding, ...]


def choices(inputs: Inputs) -> list[Choice]:
    def today(lever: Lever, key: str | None) -> str:
        value = value_today(inputs, lever.input, key)
        if lever.kind == "percentage":
            return show(value, FINE_PERCENT if 0 < value < 0.01 else PERCENT)
        return show(value, COUNT) if lever.kind == "people" else show(float(f"{value:.4g}"))

    found = [
        Choice(
            lever,
            today(lever, None) if lever.applies is None or lever.input == "on_art" else None,
            {inputs.by_key[key].label: today(lever, key) for key in groups_with(inputs, lever)},
        )
        for lever in LEVERS
    ]
    return [choice for choice in found if choice.national or choice.by_group]


def try_scenario(computation: Computation, name: str, rows: Sequence[Row]) -> Trial:
    """Runs nothing but the scenario. Its findings name no cell, since it is on no sheet yet."""
    name = " ".join(name.split())
    if not name or not rows:
        raise refusal("scenario_empty", phrase("A scenario needs a name and at least one change."))
    model, origin = computation.reading.study.model, computation.reading.origin
    lines = [
        [Cell(SCENARIOS_SHEET, at, col, value) for col, value in enumerate(row.cells(name, row.typed), 1)]
        for at, row in enumerate(rows, 1)
    ]
    sheet = Sheet(SCENARIOS_SHEET, cells={(cell.row, cell.col): cell for line in lines for cell in line})
    main = origin.main
    entries = Entries(main.entries.book, sheet, Findings())
    scenario = read_scenario(model, GroupNames(model.inputs.groups), entries, name, lines)
    findings = Findings(replace(finding, sheet=None, cells=()) for finding in entries.findings)
    if scenario is None:
        raise InputError(findings)
    if "prep_effect" not in main.national and any(change.input == "prep" for change in scenario.changes):
        name_prep_default(main.layout, replace(main.entries, findings=findings))
    report_linked_inputs(main, scenario, findings)
    uncertainty = computation.results.uncertainty
    result = outcome(model, scenario, uncertainty.runs if uncertainty else None)
    return Trial(scenario, result, (*findings, *map(origin.locate, result.remarks)))


def with_trial(computation: Computation, trial: Trial) -> Computation:
    """As if the workbook had held the scenario."""
    results = computation.results
    if any(each.name.casefold() == trial.scenario.name.casefold() for each in results.scenarios):
        raise refusal(
            "scenario_name_taken",
            phrase("The workbook has a scenario called “{name}” already. Type another name.", name=trial.scenario.name),
        )
    if len(results.scenarios) >= MOST_SCENARIOS:
        raise refusal(
            "too_many_scenarios",
            plural_phrase(
                "The workbook has {count} scenario, which is the limit. Delete one first.",
                "The workbook has {count} scenarios, which is the limit. Delete one first.",
                MOST_SCENARIOS,
            ),
        )
    return replace(
        computation,
        results=replace(results, scenarios=(*results.scenarios, trial.outcome)),
        findings=(*computation.findings, *trial.findings),
    )


def with_rows(copy: Copy, kept: Sequence[tuple[Scenario, Sequence[Row]]]) -> Copy:
    """Writes scenarios below those on the copy's Scenarios sheet, and makes sure that they read back the same."""
    book, options = open_xlsx(copy.data), copy.computation.options
    origin = read(book, options).origin
    editor, sheet = Editor(book), book.sheet(origin.sheets[SCENARIOS_SHEET])
    headers = headers_of(sheet, SCENARIOS_SHEET)
    assert headers
    at = max(cell.row for cell in sheet.filled() if cell.col in {header.col for header in headers})
    for scenario, rows in kept:
        for row, change in zip(rows, scenario.changes, strict=True):
            at += 1
            cells = [sheet(at, header.col) for header in headers]
            for cell, value in zip(cells, row.cells(scenario.name, change.amount), strict=True):
                editor.set_value(cell, value)
            editor.set_format(cells[4 if row.multiplies else 3], FINE_PERCENT if row.kind == "percentage" else TEXT)
    data = editor.to_bytes(inputs=origin.formulas)
    read_back = read(open_xlsx(data), options).study.scenarios
    for scenario, _rows in kept:
        if scenario not in read_back:
            raise refusal(
                "scenario_not_kept",
                phrase(
                    "“{name}” would not read back the same from the sheet “{sheet}”, so it was not kept."
                    " Try another name, or type it on that sheet yourself.",
                    name=scenario.name,
                    sheet=sheet.name,
                ),
            )
    return replace(copy, data=data)
