"""Reads the optional Scenarios sheet."""

from collections import defaultdict
from typing import NamedTuple

from ....findings import Findings, has_errors
from ....phrases import joined, listed, phrase, quoted
from ....spreadsheet.cells import Cell, Sheet
from ....spreadsheet.entries.entry import Entry
from ....spreadsheet.entries.proportions import proportion
from ....spreadsheet.entries.sheet_entries import Entries
from ...analyses.scenarios import Change, Scenario
from ...layout.group_table import seeming_number
from ...layout.levers import LEVERS, Lever, groups_with, lever_named
from ...layout.other_sheets import OtherSheets, lines_of
from ...layout.sheets import EVERY_GROUP, SCENARIOS_SHEET
from ...model.incidence import Model
from ...model.inputs import Inputs
from ...vocabulary.group_names import GroupNames
from ...vocabulary.groups import means_everyone
from .scenario_warnings import ChangeRow, warn_if_worse, warn_of_rows

MOST_SCENARIOS = 50


class _Line(NamedTuple):
    """A row of the sheet."""

    name: Cell
    group: Cell
    input: Cell
    set_to: Cell
    multiply_by: Cell


def read_scenarios(model: Model, others: OtherSheets, sheet: Sheet) -> tuple[Scenario, ...]:
    """A scenario with a bad row is left out whole, since the rest of it would pass for all of it."""
    scenarios = []
    for name, lines in _lines_by_name(others, sheet).items():
        entries = Entries(others.book, sheet, Findings())
        if scenario := read_scenario(model, others.names, entries, name, lines):
            scenarios.append(scenario)
        others.findings.extend(entries.findings.as_warnings(phrase("The scenario “{name}” is left out.", name=name)))
    return tuple(scenarios)


def read_scenario(
    model: Model, names: GroupNames, entries: Entries, name: str, lines: list[list[Cell]]
) -> Scenario | None:
    """None if the entries' findings have gained an error."""
    rows, group_above = [], None
    for line in map(_Line._make, lines):
        if len(lines) > 1 and all(map(entries.is_blank, line[1:])):
            continue
        if row := _change(model.inputs, names, entries, line, group_above):
            rows.append(row)
        if not entries.is_blank(line.group):
            group_above = line.group
    if not rows and not has_errors(entries.findings):
        entries.refuse(lines[0][0], "scenario_empty", phrase("No row of this scenario changes anything."))
    if has_errors(entries.findings):
        return None
    warn_of_rows(model.inputs, rows, entries.findings)
    warn_if_worse(model, name, rows, lines[0][0], entries.findings)
    return Scenario(name, tuple(row.change for row in rows))


def _lines_by_name(others: OtherSheets, sheet: Sheet) -> dict[str, list[list[Cell]]]:
    entries = Entries(others.book, sheet, Findings())
    found = defaultdict(list)
    spellings: dict[str, str] = {}
    name = ""
    for line in lines_of(sheet, SCENARIOS_SHEET) or []:
        # A row with no name goes on with the scenario above it.
        if typed := " ".join(entries.text(line[0]).split()):
            name = spellings.setdefault(typed.casefold(), typed)
        if len(spellings) > MOST_SCENARIOS:
            message = phrase(
                "There are more than {most_scenarios} scenarios, which is the limit. Those from here on are left out.",
                most_scenarios=MOST_SCENARIOS,
            )
            others.findings.warning(line[0], "too_many_scenarios", message)
            break
        if name:
            found[name].append(line)
        else:
            message = phrase(
                "This row has no scenario name, so it is left out. Type one; rows with the same name act together."
            )
            others.findings.warning(line[0], "scenario_name_missing", message)
    return found


def _change(
    inputs: Inputs, names: GroupNames, entries: Entries, line: _Line, group_above: Cell | None
) -> ChangeRow | None:
    lever = _lever(entries, line.input)
    if lever is None:
        return None
    who = _group_cell(entries, line.group, group_above, lever)
    groups = _groups(inputs, names, entries, who, lever)
    if _refuse_unclear_amount(entries, line):
        return None
    multiplies = entries.is_blank(line.set_to)
    amount = _factor(entries, line.multiply_by) if multiplies else _new_value(entries, line.set_to, lever)
    if lever.input == "size" and not multiplies and len(groups or ()) > 1:
        message = phrase("A size can be set for one group at a time. Give each its own row, or use “Multiply by”.")
        entries.refuse(who, "scenario_size_of_several", message)
    if amount is None or has_errors(entries.findings):
        return None
    change = Change(lever.input, groups, amount.value, multiplies, lever.name)
    return ChangeRow(change, amount.cell, is_for_all=_is_everyone(names, entries, who, lever))


def _lever(entries: Entries, cell: Cell) -> Lever | None:
    text = entries.text(cell)
    lever = lever_named(text)
    if lever is None:
        if text:
            problem = phrase("“{text}” is no input that a scenario can change.", text=text)
        else:
            problem = phrase("No input is named.")
        remedy = phrase("Choose one of: {names}.", names=joined((phrase(each.name) for each in LEVERS), ", "))
        entries.refuse(cell, "scenario_input_unknown", problem, remedy)
    return lever


def _group_cell(entries: Entries, cell: Cell, above: Cell | None, lever: Lever) -> Cell:
    """An empty cell goes on with the group above it."""
    if lever.applies is None or cell.is_error or not entries.is_blank(cell):
        return cell
    if above is None and lever.input != "on_art":
        message = phrase("No group is named, so “{name}” changes for all groups.", name=phrase(lever.name))
        entries.findings.note(cell, "scenario_for_all_groups", message)
    return above or cell


def _refuse_unclear_amount(entries: Entries, line: _Line) -> bool:
    filled = [cell for cell in (line.set_to, line.multiply_by) if not entries.is_blank(cell)]
    if len(filled) != 1:
        message = phrase(
            "Fill in either “Set to” ({cell}) or “Multiply by” ({times_cell}), and only one of them.",
            cell=line.set_to.ref,
            times_cell=line.multiply_by.ref,
        )
        entries.refuse(line.set_to, "scenario_amount_unclear", message)
        return True
    if (text := entries.current(filled[0]).text).startswith(("+", "±")):
        message = phrase(
            "“{text}” could mean so many more, or a rise by that part of today's value. Type the new level under"
            " “Set to”, or a factor such as 1.2 under “Multiply by”.",
            text=text,
        )
        entries.refuse(filled[0], "scenario_amount_unclear", message)
        return True
    return _refuse_fall(entries, filled[0])


def _refuse_fall(entries: Entries, cell: Cell) -> bool:
    """To be told only that -30% is negative would invite 30%, where 0.7 is meant."""
    value = seeming_number(entries.current(cell)) or 0
    if not -100 <= value < 0:
        return False
    fall = -value if value >= -1 else -value / 100
    message = phrase(
        "A fall is not typed as a negative number. For {percent:g}% less than today, type {factor:g} under"
        " “Multiply by”. Or type the new level under “Set to”.",
        percent=fall * 100,
        factor=1 - fall,
    )
    entries.refuse(cell, "value_negative", message)
    return True


def _factor(entries: Entries, cell: Cell) -> Entry | None:
    if cell.text and not cell.formula:
        cell = cell._replace(value=cell.text.strip("x×* "))
    return entries.number(cell, phrase("The factor"), most=1000)


def _new_value(entries: Entries, cell: Cell, lever: Lever) -> Entry | None:
    what = phrase("The new value of “{name}”", name=phrase(lever.name))
    if lever.kind == "percentage":
        # The column mixes kinds of number, so each cell is read alone.
        return proportion(entries, cell, what)
    if lever.kind == "probability":
        return entries.number(cell, what, most=1)
    if cell.format == "percent":
        message = phrase(
            "{what}: the cell is formatted as a percentage, but is not one. Format the cell as a number, and type"
            " it again.",
            what=what,
        )
        entries.refuse(cell, "percentage_for_number", message)
        return None
    return entries.number(cell, what, people=lever.kind == "people")


def _groups(inputs: Inputs, names: GroupNames, entries: Entries, cell: Cell, lever: Lever) -> tuple[str, ...] | None:
    """None for the country."""
    text, every_group = entries.text(cell), phrase(EVERY_GROUP)
    is_everyone = _is_everyone(names, entries, cell, lever)
    if lever.applies is None and not is_everyone:
        message = phrase(
            "“{name}” is national, so it cannot change for one group. Type {every_group}.",
            name=phrase(lever.name),
            every_group=every_group,
        )
        entries.refuse(cell, "scenario_input_is_national", message)
    if lever.applies is None or (is_everyone and lever.input == "on_art"):
        return None
    possible = groups_with(inputs, lever)
    keys, unknown = (possible, []) if is_everyone else names.several(text or str(cell.value))
    if unknown:
        message = phrase(
            "{names} is no group on the main sheet. Type its label as it is there, or {every_group}.",
            names=quoted(unknown),
            every_group=every_group,
        )
        entries.refuse(cell, "group_unknown", message)
    elif not keys or not set(keys) <= set(possible):
        _refuse_group(entries, cell, lever, [inputs.by_key[key].label for key in possible])
    return tuple(keys)


def _is_everyone(names: GroupNames, entries: Entries, cell: Cell, lever: Lever) -> bool:
    if cell.is_error:
        return False
    if entries.is_blank(cell):
        return True
    text = entries.text(cell)
    return means_everyone(text, "men" if lever.input == "circumcised" else "all") and not names.one(text)


def _refuse_group(entries: Entries, cell: Cell, lever: Lever, possible: list[str]) -> None:
    problem = phrase(
        "“{name}” does not apply to “{text}”, or that group has size 0.",
        name=phrase(lever.name),
        text=entries.text(cell) or phrase(EVERY_GROUP),
    )
    if possible:
        remedy = phrase("Choose among {labels}.", labels=listed(possible, 20))
    else:
        remedy = phrase("No group in this workbook has it, so delete the row.")
    entries.refuse(cell, "scenario_input_not_for_group", problem, remedy)
