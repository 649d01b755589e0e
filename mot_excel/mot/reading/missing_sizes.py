"""What follows where the adult population, or a group's size, is not given."""

from collections.abc import Mapping
from dataclasses import replace

from ...phrases import listed, phrase, quoted
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.fields import NATIONAL, SIZE_FIELDS
from ..layout.main_sheet import Layout
from ..layout.record import Record
from ..model.groups import Group
from .sizes import Size

MOST_ADULTS = 5e9


def report_adults(layout: Layout, entries: Entries, adults: float | None, sizes: Mapping[int, Size]) -> None:
    cell = layout.national.get("adults")
    if not adults:
        percents = {part.percent for part in layout.edition.size_parts}
        has_percent = any(
            entry.value for size in sizes.values() for key, entry in size.typed.items() if key in percents
        )
        # With no cell for them, the adults are the groups' numbers added up.
        if has_percent or (cell and layout.edition.has_national_figures):
            _refuse_no_adults(entries, cell)
    elif adults > MOST_ADULTS and cell:
        message = phrase(
            "The adult population is read as {adults:,.0f}, more than any country has. Correct the number, or"
            " the unit in its header.",
            adults=adults,
        )
        entries.refuse(cell, "adults_too_many", message)
    elif adults < 1000:
        message = phrase(
            "The adult population is only {adults:g}. Type it in people, not in thousands or millions.", adults=adults
        )
        entries.findings.warning(cell, "adults_too_few", message)


def _refuse_no_adults(entries: Entries, cell: Cell | None) -> None:
    if cell is None:
        message = phrase(
            "The adult population was not found. Type it under a header “{header}” above the table.",
            header=phrase(NATIONAL["adults"].header),
        )
        entries.findings.error(entries.sheet.name, "adults_missing", message)
    elif text := entries.text(cell):
        message = phrase("The adult population is {text}. Type the number of adults aged 15-49.", text=text)
        entries.refuse(cell, "adults_missing", message)
    else:
        message = phrase("The adult population is empty. Type the number of adults aged 15-49.")
        entries.refuse(cell, "adults_missing", message)


def present_rows(layout: Layout, entries: Entries, groups: Mapping[int, Group], sizes: Mapping[int, Size]) -> list[int]:
    """Those of the groups that have people, even if their number could not be read."""

    def is_present(row: int) -> bool:
        is_typed = any(entry.value for entry in sizes[row].typed.values())
        return is_typed or groups[row].size > 0 or any(map(entries.is_refused, layout.cells(SIZE_FIELDS, row)))

    return list(filter(is_present, groups))


def with_missing_sizes(
    layout: Layout,
    entries: Entries,
    record: Record,
    groups: Mapping[int, Group],
    sizes: Mapping[int, Size],
    adults: float | None,
) -> dict[int, Group]:
    """Reports each group with no size. Medical injections then reach all adults."""
    filled = dict(groups)
    if not any(groups[row].is_member for row in present_rows(layout, entries, groups, sizes)):
        cells = layout.cells(SIZE_FIELDS, layout.table.rows[0])
        message = phrase("No group has a size. Fill in the blue cells of the table.")
        entries.findings.error(cells[0] if cells else layout.sheet.name, "no_sizes", message)
        return filled
    adults = adults or sum(group.size for group in groups.values() if group.is_member)
    only_totals: dict[Cell, Group] = {}
    for row, group in groups.items():
        cells = layout.cells(SIZE_FIELDS, row)
        if sizes[row].typed or not cells or any(map(entries.is_refused, cells)):
            continue
        seen = _seen_in_row(layout, entries, record, row)
        cell = _cell_to_fill(layout, cells, group)
        if _reaches_all_adults(group, seen, adults):
            filled[row] = replace(group, men=adults / 2, women=adults / 2)
            message = phrase("“{label}” has no size, so all adults are taken to be exposed.", label=group.label)
            entries.findings.note(cell, "all_adults_exposed", message)
        elif seen.get("size"):
            only_totals[cell] = group
        elif _has_behaviour(group, seen):
            _refuse_no_size(entries, cell, cells, group)
        else:
            _report_left_out(entries, cell, cells, group)
    _refuse_only_totals(layout, entries, only_totals)
    return filled


def _seen_in_row(layout: Layout, entries: Entries, record: Record, row: int) -> dict[str, float]:
    """The numbers that a row with no size seems to have, by field."""
    seen = {
        key: entries.peek(cell) for key in ("hiv", "partners", "acts", "protected") if (cell := layout.cell(key, row))
    }
    total = layout.cell("size", row)
    if total and not record.wrote("size", total):
        seen["size"] = entries.peek_saved(total)
    return {key: value for key, value in seen.items() if value is not None}


def _cell_to_fill(layout: Layout, cells: list[Cell], group: Group) -> Cell:
    """The first cell for a size, or the women's for a group of women."""
    if layout.edition.has_sexes and group.male_share == 0 and len(cells) > 1:
        return cells[1]
    return cells[0]


def _reaches_all_adults(group: Group, seen: Mapping[str, float], adults: float) -> bool:
    is_described = not seen.keys().isdisjoint(("hiv", "partners", "protected"))
    total = seen.get("size") or adults
    return group.key == "injections" and is_described and abs(total - adults) <= 1


def _has_behaviour(group: Group, seen: Mapping[str, float]) -> bool:
    has_acts = bool(seen.get("acts")) or not group.is_member
    return bool(group.exposed_to and seen.get("partners")) and has_acts


def _refuse_only_totals(layout: Layout, entries: Entries, groups: Mapping[Cell, Group]) -> None:
    """`groups` are by the cell to fill."""
    if not groups:
        return
    totals = layout.column("size", (cell.row for cell in groups))
    message = phrase(
        "A total alone ({totals}) does not say how many are men and how many are women. For {names}, type the"
        " size of each sex, starting in {cell}, or 0 if the group does not apply.",
        totals=listed(cell.ref for cell in totals),
        names=quoted(group.label for group in groups.values()),
        cell=next(iter(groups)).ref,
    )
    entries.refuse([*groups, *totals], "size_missing", message)


def _refuse_no_size(entries: Entries, cell: Cell, cells: list[Cell], group: Group) -> None:
    problem = phrase("“{label}” has partners and acts but no size.", label=group.label)
    place = f"{cells[0].ref}:{cells[-1].ref}"
    remedy = phrase("Type its size in {place}, or 0 if the group does not apply.", place=place)
    entries.refuse(cell, "size_missing", problem, remedy)


def _report_left_out(entries: Entries, cell: Cell, cells: list[Cell], group: Group) -> None:
    if with_text := next(filter(entries.text, cells), None):
        what = phrase("The size of “{label}”", label=group.label)
        entries.warn_if_no_value(with_text, what, phrase("The group is left out."))
    else:
        message = phrase("“{label}” has no size, so it is left out. If it does not apply, type 0.", label=group.label)
        entries.findings.note(cell, "group_left_out", message)
