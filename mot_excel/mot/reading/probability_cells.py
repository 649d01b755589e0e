"""The cells to multiply so that every sexual and needle probability is multiplied, and none of them twice."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...findings import refusal
from ...phrases import listed, phrase
from ...spreadsheet.cells import Cell
from ...spreadsheet.precedents import Precedents, readers_of
from ..layout.field import Field
from ..layout.fields import NATIONAL
from ..layout.record import Record
from ..model.calibration import DEFAULT_PROBABILITIES, GROUP_PROBABILITIES, NATIONAL_PROBABILITIES, is_calibrated
from ..model.groups import Group, Route
from ..model.incidence import Model
from .main_sheet import MainSheet


@dataclass(frozen=True)
class Probability:
    field: str
    group: str | None
    cell: Cell
    #: As a number in this cell would give it. That of an empty cell is the default.
    number: float
    #: Whether the cell is empty, or has our formula for the default.
    is_default: bool = False

    @property
    def content(self) -> str:
        """What was typed."""
        if self.is_default:
            return ""
        if self.cell.formula:
            return f"={self.cell.formula}"
        return self.cell.text if self.cell.number is None else repr(self.cell.number)


@dataclass(frozen=True)
class Probabilities:
    to_multiply: list[Probability]
    #: A team's formulas that read those, and so change by themselves.
    following: list[Probability]


def probability_cells(main: MainSheet, model: Model, record: Record) -> Probabilities:
    """Raises InputError where a probability could not be multiplied, or might be multiplied twice."""
    if missing := defaults_without_cell(main, model):
        message = phrase(
            "Calibration has to write “{name}” into the workbook, but no cell has that header. Add one, and leave it"
            " empty or type the probability per act.",
            name=missing[0].name,
        )
        raise refusal("calibration_has_no_cell", message, place=main.layout.sheet.name)
    given = [*_national(main), *_of_groups(main, model, record)]
    calibrated = [each for each in given if each.group is None or is_calibrated(model.inputs.by_key[each.group])]
    cells = [each.cell for each in calibrated]
    readers = [each.cell for each in given if _reads_others(main, each.cell, cells)]
    to_multiply = [each for each in calibrated if each.number and each.cell not in readers]
    _refuse_untraceable(main, [each.cell for each in to_multiply])
    return Probabilities(to_multiply, [each for each in given if each.cell in readers])


def defaults_without_cell(main: MainSheet, model: Model) -> list[Field]:
    """Those that are in use, and whose products have no place on the sheet."""
    if _has_only_own_probabilities(main):
        return []
    in_use = {key for group in model.inputs.at_risk for key in _defaults_of(main, model, group)}
    return [NATIONAL[key] for key in DEFAULT_PROBABILITIES if key in in_use]


def _has_only_own_probabilities(main: MainSheet) -> bool:
    return not main.layout.edition.has_national_figures and any("beta" in typed for typed in main.typed.values())


def _defaults_of(main: MainSheet, model: Model, group: Group) -> list[str]:
    """Those that a group's probability is derived from, and that no cell holds."""
    return [key for key in DEFAULT_PROBABILITIES if key not in main.layout.national and _rests_on(key, group, model)]


def _national(main: MainSheet) -> Iterator[Probability]:
    for field in NATIONAL_PROBABILITIES:
        cell = main.layout.national.get(field)
        value = main.national[field].value if field in main.national else NATIONAL[field].default
        if cell and value is not None:
            yield _probability(main, field, None, cell, value)


def _rests_on(field: str, group: Group, model: Model) -> bool:
    if group.beta is not None:
        return False
    if group.route is Route.MALE_MALE:
        return field == "male_to_female" and model.inputs.transmission.male_to_male is None
    return field == {Route.HETEROSEXUAL: "male_to_female", Route.NEEDLE: "needle"}.get(group.route)


def _of_groups(main: MainSheet, model: Model, record: Record) -> Iterator[Probability]:
    for group in model.inputs.groups:
        typed = main.typed[group.key]
        for field in GROUP_PROBABILITIES:
            cell = main.layout.cell(field, main.rows[group.key])
            if cell and field in typed:
                yield _probability(main, field, group.key, cell, typed[field].value)
            elif cell and cell.number and not group.size and not record.wrote(field, cell):
                # It is not used today, but will be once the group has a size.
                yield Probability(field, group.key, cell, cell.number)
            elif cell and field == "beta" and group in model.inputs.at_risk and _defaults_of(main, model, group):
                default = _probability(main, field, group.key, cell, model.per_act[group.key].beta)
                yield replace(default, is_default=True)


def _probability(main: MainSheet, field: str, group: str | None, cell: Cell, value: float) -> Probability:
    # A formula may have been saved with no value, or with an old one.
    number = main.entries.current(cell).number
    if number is not None:
        return Probability(field, group, cell._replace(value=number), number)
    conversion = main.entries.conversion(cell).of(cell._replace(value=value))
    shown = value * 100 if cell.format == "points" else value
    return Probability(field, group, cell, shown / conversion.factor)


def _reads_others(main: MainSheet, cell: Cell, probabilities: list[Cell]) -> bool:
    others = [each for each in probabilities if each != cell]
    return cell.formula is not None and bool(readers_of(main.entries.book, others, [cell]))


def _refuse_untraceable(main: MainSheet, cells: list[Cell]) -> None:
    graph = Precedents(main.entries.book)
    for cell in cells:
        graph.put(cell, cell.formula)
    keys = {cell.key for cell in cells}
    if doubted := [cell for cell in cells if graph.behind([cell], widely=True) & (keys - {cell.key})]:
        message = phrase(
            "The formulas in {cells} find their cells only as they are worked out, as INDIRECT and OFFSET do. So they"
            " may or may not follow another probability, and cannot be calibrated. Use plain addresses in them, or"
            " type their numbers.",
            cells=listed(cell.ref for cell in doubted),
        )
        raise refusal("calibration_untraceable", message, place=doubted)
