"""Inputs that a team's own formulas derive from others, and that a scenario therefore leaves behind."""

from collections.abc import Iterator

from ....findings import Findings
from ....language import _
from ....phrases import listed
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
    linked = [cell for cell in _formulas_that_stand(main) if cell.key not in changed]
    if left := readers_of(main.entries.book, changed.values(), linked):
        findings.note(
            left[0],
            _(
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
        yield from filter(None, [*cells, main.layout.singles.get(field) if groups is None else None])


def _formulas_that_stand(main: MainSheet) -> list[Cell]:
    """Probabilities that a scenario derives or scales are not among them."""
    fields = {field for lever in LEVERS for field in _FIELDS.get(lever.input, (lever.input,))}
    national = [key for key in main.national if key != "male_to_male" or main.inputs.transmission.male_to_male]
    cells = [main.layout.singles.get(key) for key in national if key in fields]
    cells += [
        main.layout.cell(key, row) for group, row in main.rows.items() for key in main.typed[group] if key in fields
    ]
    return sorted((cell for cell in cells if cell and cell.formula), key=lambda cell: cell.key)
