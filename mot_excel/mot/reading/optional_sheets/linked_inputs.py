"""Inputs that a team's own formulas derive from others, and that a scenario therefore leaves behind."""

from collections.abc import Iterator

from ....findings import Findings
from ....phrases import listed, phrase
from ....spreadsheet.cells import Cell
from ....spreadsheet.precedents import readers_of
from ...analyses.scenarios import Scenario
from ...layout.fields import SIZE_FIELDS
from ...layout.levers import LEVERS
from ..main_sheet import MainSheet

#: The fields in which an input may be typed, where they are not just its own.
_FIELDS = {
    "size": (*SIZE_FIELDS, "size"),
    "on_art": ("on_art", "percent_on_art", "all_on_art", "all_percent_on_art"),
    "art_coverage": ("on_art", "percent_on_art", "all_on_art", "all_percent_on_art"),
}


def report_linked_inputs(main: MainSheet, scenario: Scenario, findings: Findings) -> None:
    changed = {cell.key: cell for change in scenario.changes for cell in _cells(main, change.input, change.groups)}
    linked = [cell for cell in _input_formulas(main, scenario) if cell.key not in changed]
    if left := readers_of(main.entries.book, changed.values(), linked):
        findings.note(
            left,
            "scenario_leaves_formula",
            phrase(
                "The scenario “{name}” changes an input that the workbook's formulas in {cells} read, but does not"
                " work them out again. If they should follow, give them rows in the scenario.",
                name=scenario.name,
                cells=listed(cell.ref for cell in left),
            ),
        )


def _cells(main: MainSheet, name: str, groups: tuple[str, ...] | None) -> Iterator[Cell]:
    """`groups` is None for the whole country."""
    for field in _FIELDS.get(name, (name,)):
        cells = [main.layout.cell(field, row) for key, row in main.rows.items() if groups is None or key in groups]
        yield from filter(None, [*cells, main.layout.national.get(field) if groups is None else None])


def _input_formulas(main: MainSheet, scenario: Scenario) -> list[Cell]:
    """Probabilities that a scenario derives or scales are not among them."""
    fields = {field for lever in LEVERS for field in _FIELDS.get(lever.input, (lever.input,))}
    if not main.inputs.transmission.male_to_male:
        fields.remove("male_to_male")
    if not any(change.is_art for change in scenario.changes):
        # Coverage stays, so a number on ART does follow a size or a prevalence.
        fields -= set(_FIELDS["on_art"])
    cells = [
        entry.cell for typed in (main.national, *main.typed.values()) for key, entry in typed.items() if key in fields
    ]
    return sorted((cell for cell in cells if cell.formula), key=lambda cell: cell.key)
