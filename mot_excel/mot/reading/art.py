"""ART, which may be typed as numbers of people or as coverage, by group or for the country."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from ...language import _
from ...phrases import listed
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.proportions import proportion, proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.main_sheet import Layout
from ..layout.record import Record
from ..model.groups import Group
from ..model.inputs import ratio

#: Coverage is usually typed to a whole percent.
_ROUNDING = 0.0051

_Cells = Mapping[str | None, Cell]
#: The label of a group, which is empty for the country, and its number with HIV.
_Whose = Mapping[str | None, tuple[str, float]]


@dataclass
class Art:
    """By group key, with None for the country. Each has a number or a coverage, or neither."""

    numbers: dict[str | None, float] = field(default_factory=dict)
    coverage: dict[str | None, float] = field(default_factory=dict)
    #: The cell that each coverage is from.
    cells: dict[str | None, Cell] = field(default_factory=dict)


def read_art(
    layout: Layout, entries: Entries, record: Record, groups: Mapping[int, Group], used: Collection[int]
) -> Art:
    """`groups` have their sizes and prevalence, and `used` are the rows whose ART counts."""
    art = Art()
    whose: dict[str | None, tuple[str, float]] = {
        groups[row].key: (groups[row].label, groups[row].living_with_hiv) for row in used
    }

    def column(field: str) -> dict[str | None, Cell]:
        return {groups[row].key: cell for row in used if (cell := layout.cell(field, row))}

    numbers = column("on_art")
    _read_numbers(entries, numbers, whose, art)
    _read_coverage(entries, column("percent_on_art"), numbers, whose, art)
    # Our own column is an input only where no number is given.
    typed_over = {
        key: cell
        for key, cell in column("art_coverage").items()
        if not (
            art.numbers.get(key)
            or key in art.coverage
            or record.is_derived("art_coverage", cell)
            or (cell.formula and cell.is_error)
        )
    }
    _read_coverage(entries, typed_over, numbers, whose, art)
    if not any(art.numbers.values()) and not any(art.coverage.values()):
        # With nobody on ART in any group, the national figure is spread over all.
        art.coverage.clear()
        art.cells.clear()
    _warn_if_percentages(entries, numbers, whose, art)

    whose = {None: ("", sum(group.living_with_hiv for group in groups.values() if group.is_member))}
    number, coverage = (
        dict[str | None, Cell]({None: cell} if (cell := layout.singles.get(key)) else {})
        for key in ("all_on_art", "all_percent_on_art")
    )
    _read_numbers(entries, number, whose, art)
    _read_coverage(entries, coverage, number, whose, art)
    _warn_if_percentages(entries, number, whose, art)
    return art


def _number_of(label: str) -> str:
    return _("The number on ART of “{label}”", label=label) if label else _("The number on ART")


def _coverage_of(label: str) -> str:
    return _("The ART coverage of “{label}”", label=label) if label else _("The ART coverage")


def _read_numbers(entries: Entries, cells: _Cells, whose: _Whose, art: Art) -> None:
    for key, cell in cells.items():
        what, seen = _number_of(whose[key][0]), entries.peek(cell) or 0
        if (
            entries.is_percentage(cell)
            and not entries.conversion(cell)
            and seen
            and (seen <= 1 or entries.current(cell).format == "points" or cell.text)
        ):
            if (share := proportion(entries, cell, _coverage_of(whose[key][0]))) is not None:
                art.coverage[key], art.cells[key] = share, cell
        elif (number := entries.number(cell, what, people=True)) is None:
            continue
        elif 0 < number < 1 and whose[key][1] > 100:
            entries.refuse(
                cell,
                _(
                    "{what}: the value is {number:g}, less than one person. If it is coverage, type {number:.0%}.",
                    what=what,
                    number=number,
                ),
            )
        else:
            art.numbers[key] = number
    if marked := [cell for key, cell in cells.items() if key in art.coverage]:
        entries.findings.note(
            marked[0],
            _(
                "Having a % sign, {cells} gave ART coverage, and not a number of people.",
                cells=listed(cell.ref for cell in marked),
            ),
        )


def _read_coverage(entries: Entries, cells: _Cells, numbers: _Cells, whose: _Whose, art: Art) -> None:
    """A number of people stands before a coverage, unless it is 0."""
    # A formula for the coverage often fails where nobody has HIV.
    wanted = {
        cell: key
        for key, cell in cells.items()
        if not (cell.formula and cell.is_error and (key in art.numbers or not whose[key][1]))
    }
    shares = proportions(entries, {cell: _coverage_of(whose[key][0]) for cell, key in wanted.items()})
    for cell, share in shares.items():
        key = wanted[cell]
        name, living = whose[key]
        given = art.coverage.get(key, ratio(art.numbers[key], living) if key in art.numbers else None)
        # A team's formula gives 0 for an empty number.
        stands = not given and (share > 0 or (given is None and not cell.formula))
        if given is not None and abs(min(given, 1) - share) > _ROUNDING + ratio(0.5, living):
            used, ignored = (cell, numbers[key]) if stands else (art.cells.get(key) or numbers[key], cell)
            entries.findings.warning(
                ignored,
                _(
                    "{what}: the value is {share:.1%} in {cell}, but {other_cell} gives {given:.1%}. {used_cell} is"
                    " used and {ignored_cell} is ignored. Empty the one that is wrong.",
                    what=_coverage_of(name),
                    share=share,
                    cell=cell.ref,
                    other_cell=numbers[key].ref if key in numbers else used.ref,
                    given=given,
                    used_cell=used.ref,
                    ignored_cell=ignored.ref,
                ),
            )
        if stands:
            art.numbers.pop(key, None)
            art.coverage[key], art.cells[key] = share, cell


def _warn_if_percentages(entries: Entries, cells: _Cells, whose: _Whose, art: Art) -> None:
    """A small number beside far more people with HIV looks like coverage that lacks its sign."""
    given = {key: art.numbers[key] for key in cells if art.numbers.get(key)}
    shares = [ratio(number, whose[key][1]) for key, number in given.items()]
    small = [key for key, share in zip(given, shares, strict=True) if given[key] <= 100 and 0 < share < 0.02]
    if small and (max(given.values()) <= 100 or max(shares) > 0.2):
        key = max(small, key=lambda key: whose[key][1])
        entries.findings.warning(
            cells[key],
            _(
                "{what}: the value was read as {given:g} people, of {whose:,.0f} with HIV. If it is coverage, type it"
                " with the % sign.",
                what=_number_of(whose[key][0]),
                given=given[key],
                whose=whose[key][1],
            ),
        )
