"""PrEP that is typed as a number of people, which the model needs as a share of those without HIV."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from ...phrases import phrase
from ...spreadsheet.entries.entry import Entry
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.fields import COLUMNS
from ..layout.main_sheet import Layout
from ..model.groups import Group
from ..model.inputs import ratio
from .group_inputs import warn_if_not_known

#: A percentage is usually typed whole.
_ROUNDING = 0.0051


def with_people_on_prep(
    layout: Layout,
    entries: Entries,
    groups: Mapping[int, Group],
    present: Collection[int],
    typed: Mapping[int, dict[str, Entry]],
) -> dict[int, dict[str, Entry]]:
    """`typed` is by row and field. A number of people takes precedence over a percentage, as for ART."""
    field, found = COLUMNS["on_prep"], dict(typed)
    for cell in layout.column(field.key, (row for row in present if field.used_by(groups[row]))):
        group, percentage = groups[cell.row], typed[cell.row].get("prep")
        number = entries.number(cell, field.of(group.label), people=True)
        if number is None and percentage is None:
            warn_if_not_known(entries, field, cell, group)
        if number and (share := _as_share(entries, group, number)):
            found[cell.row] = typed[cell.row] | {"prep": share}
            if percentage and abs(percentage.value - share.value) > _ROUNDING:
                _warn_of_both(entries, group, share, percentage)
    return found


def _as_share(entries: Entries, group: Group, number: Entry) -> Entry | None:
    without_hiv = group.size - group.living_with_hiv
    if 0 < number.value < 1:
        message = phrase("{what}: the value is {number:g}, less than one person. If it is coverage, type {number:.0%}.")
        remedy = phrase("A percentage goes under the header “{header}”.", header=COLUMNS["prep"].name)
    elif group.size and number.value > without_hiv + 1:
        message = phrase("{what}: the value is {number:,.0f}, but the group has {people:,.0f} people without HIV.")
        remedy = phrase("Correct it.")
    else:
        return replace(number, value=min(1, ratio(number.value, without_hiv)))
    what = COLUMNS["on_prep"].of(group.label)
    message = message.with_values(what=what, number=number.value, people=without_hiv)
    entries.refuse(number.cell, "number_on_prep_impossible", message, remedy)
    return None


def _warn_of_both(entries: Entries, group: Group, share: Entry, percentage: Entry) -> None:
    message = phrase(
        "{what}: the value is {share:.1%} in {cell}, but {other_cell} gives {given:.1%}. {used_cell} is"
        " used and {ignored_cell} is ignored. Empty the one that is wrong.",
        what=COLUMNS["prep"].of(group.label),
        share=percentage.value,
        cell=percentage.cell.ref,
        other_cell=share.cell.ref,
        given=share.value,
        used_cell=share.cell.ref,
        ignored_cell=percentage.cell.ref,
    )
    entries.findings.warning([percentage.cell, share.cell], "prep_given_twice", message)
