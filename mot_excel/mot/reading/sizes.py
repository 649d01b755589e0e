"""Group sizes, which may be typed as percentages, as numbers or as both."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...language import _
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.entries.proportions import Proportions, log_ratio, proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.fields import PARTS
from ..layout.main_sheet import Layout
from ..model.groups import Group, usual_male_share


@dataclass(frozen=True)
class Size:
    men: float
    women: float
    #: The typed values that stand, by field. Empty if no size was given.
    typed: dict[str, float]


def read_sizes(layout: Layout, entries: Entries, groups: Mapping[int, Group], adults: float | None) -> dict[int, Size]:
    typed: dict[int, dict[str, float]] = {row: {} for row in groups}
    _divide_merged_numbers(layout, entries, groups)
    for percent, number, whole in PARTS[layout.edition]:
        for row, group in groups.items():
            cell = layout.cell(number, row)
            if cell and (value := entries.number(cell, _name(number, group.label), people=True)) is not None:
                typed[row][number] = value

        def misfit(shares: Proportions, number: str = number, whole: float = whole) -> float:
            by_row = {cell.row: share for cell, share in shares.items()}
            counted = (typed[row].get(number, 0) / (whole * (adults or float("inf"))) for row in groups)
            return log_ratio(
                sum(by_row.get(row, n) for (row, g), n in zip(groups.items(), counted, strict=True) if g.is_member), 1
            )

        cells = {cell: _name(percent, g.label) for row, g in groups.items() if (cell := layout.cell(percent, row))}
        for cell, share in proportions(entries, cells, misfit).items():
            typed[cell.row][percent] = share
    return {row: _size(layout, entries, row, group, typed[row], adults or 0) for row, group in groups.items()}


def _name(field: str, label: str) -> str:
    return {
        "number": _("The number in “{label}”", label=label),
        "men": _("The number of men in “{label}”", label=label),
        "women": _("The number of women in “{label}”", label=label),
        "percent": _("The percentage in “{label}”", label=label),
        "percent_men": _("The percentage of men in “{label}”", label=label),
        "percent_women": _("The percentage of women in “{label}”", label=label),
    }[field]


def _divide_merged_numbers(layout: Layout, entries: Entries, groups: Mapping[int, Group]) -> None:
    """One number across Male and Female is their total."""
    for row, group in groups.items():
        men, women = layout.cell("men", row), layout.cell("women", row)
        if men and women and layout.origin(men).key == layout.origin(women).key and entries.peek(men):
            share = usual_male_share(group.kind, group.route)
            for cell, part in ((men, share), (women, 1 - share)):
                entries.conversions[cell.key] = Conversion(entries.conversion(cell).factor * part)
            divided = {
                0: _("“{label}” has one number for both sexes, which was taken as all women.", label=group.label),
                1: _("“{label}” has one number for both sexes, which was taken as all men.", label=group.label),
                0.5: _(
                    "“{label}” has one number for both sexes, which was taken as half men and half women.",
                    label=group.label,
                ),
            }[share]
            entries.findings.warning(
                layout.origin(men), f"{divided} " + _("To divide it otherwise, unmerge the cell and type each sex.")
            )


def _size(layout: Layout, entries: Entries, row: int, group: Group, typed: dict[str, float], adults: float) -> Size:
    parts = PARTS[layout.edition]

    def people(numbers_first: bool) -> list[float]:
        return [
            (
                typed[number]
                if number in typed and (numbers_first or percent not in typed)
                else typed.get(percent, 0) * whole * adults
            )
            for percent, number, whole in parts
        ]

    by_percent, by_number = people(False), people(True)
    numbers_stand = layout.edition == "2005"
    if by_percent != by_number and (total := layout.cell("size", row)) and (saved := entries.peek(total)) is not None:
        numbers_stand = abs(saved - sum(by_number)) <= 1 < abs(saved - sum(by_percent))

    standing = dict(typed)
    for (percent, number, whole), one, other in zip(parts, by_percent, by_number, strict=True):
        if percent in typed and number in typed:
            used, ignored = (number, percent) if numbers_stand else (percent, number)
            del standing[ignored]
            # A percentage is usually typed to two decimals.
            if adults and abs(one - other) > max(1, 0.005 * other, 0.00005 * whole * adults):
                _warn_of_both(entries, layout.cell(used, row), layout.cell(ignored, row), group, one, other)
    chosen = by_number if numbers_stand else by_percent
    if layout.edition == "2005":
        men = chosen[0] * usual_male_share(group.kind, group.route)
        chosen = [men, chosen[0] - men]
    return Size(chosen[0], chosen[1], standing)


def _warn_of_both(
    entries: Entries, used: Cell | None, ignored: Cell | None, group: Group, by_percent: float, by_number: float
) -> None:
    assert used and ignored
    entries.findings.warning(
        ignored,
        _(
            "For “{label}” the percentage gives {by_percent:,.0f} people and the number is {by_number:,.0f}. {cell}"
            " is used and {ignored_cell} is ignored. Empty the one that is wrong.",
            label=group.label,
            by_percent=by_percent,
            by_number=by_number,
            cell=used.ref,
            ignored_cell=ignored.ref,
        ),
    )
