"""A copy that was pasted as values. Its coverages and probabilities are then typed, and stop following the inputs."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from ...findings import Finding, Findings
from ...phrases import Phrase, listed, phrase
from ...spreadsheet.cells import Cell
from ..layout.formulas import Calculated
from ..layout.record import Record
from ..model.incidence import Model
from .main_sheet import MainSheet
from .what_if import Which, effect, retyped, total

#: Nobody types so many significant digits.
_MANY_DIGITS = 8
_NOTICEABLE = 0.001


@dataclass(frozen=True)
class Pasted:
    #: The numbers that are used where our formulas were.
    inputs: Mapping[Which, Cell] = field(default_factory=dict)
    #: The results of an earlier run. They are used for nothing, and the copy has our formulas again.
    results: Collection[Cell] = ()

    @property
    def fields(self) -> frozenset[str]:
        return frozenset(name for _group, name in self.inputs)

    def explains(self, finding: Finding) -> bool:
        """Whether it is only an effect of the pasting, which has a finding of its own."""
        if finding.code == "art_does_not_add_up":
            return "art_coverage" in self.fields
        if finding.code in ("typed_probability_differs", "art_given_twice"):
            return finding.cell in {cell.ref for cell in (*self.inputs.values(), *self.results)}
        return False


def find_pasted(main: MainSheet, calculated: Sequence[Calculated], record: Record) -> Pasted:
    """`calculated` are all the cells for which we have a formula."""
    constants = [item for item in calculated if _is_constant(item.cell)]
    coverages = _coverages(main)
    are_worked_out = _most(main, [cell for cell in coverages if _has_many_digits(cell)])
    has_old_results = _most(main, [item.cell for item in constants if item.field == "new_infections"])
    has_old_results &= bool(record.formulas) or are_worked_out
    inputs = _inputs(main, constants, coverages, record)
    rows_with_inputs = {cell.row: cell for cell in inputs.values()}
    is_still_pasted = bool(record.pasted) and _most(main, rows_with_inputs.values())
    if not (has_old_results or are_worked_out or is_still_pasted):
        return Pasted()
    results = list(coverages)
    if has_old_results:
        results += [item.cell for item in constants if _is_old_result(main, item)]
    return Pasted(inputs, [cell for cell in results if cell not in inputs.values()])


def _is_constant(cell: Cell) -> bool:
    return cell.formula is None and cell.number is not None


def _has_many_digits(cell: Cell) -> bool:
    number = cell.number or 0
    return not math.isclose(number, float(f"{number:.{_MANY_DIGITS}g}"), rel_tol=1e-13)


def _most(main: MainSheet, cells: Collection[Cell]) -> bool:
    """Whether they are enough for most of the groups at risk."""
    return len(cells) * 2 > sum(group.is_member for group in main.inputs.at_risk)


def _coverages(main: MainSheet) -> list[Cell]:
    """Those that our formula gave: from a group's number on ART, or else one and the same for all the other groups."""
    cells = list(filter(_is_constant, main.layout.column("art_coverage", main.rows.values())))
    used = [cell for cell in cells if cell in main.coverage.values()]

    def is_ours(cell: Cell) -> bool:
        if not _has_many_digits(cell):
            return len(cells) > 1 and _is_commonest(cell, cells)
        return cell not in used or _is_commonest(cell, used)

    return list(filter(is_ours, cells))


def _is_commonest(cell: Cell, cells: Collection[Cell]) -> bool:
    """Whether most of them have its number."""
    return sum(math.isclose(other.number or 0, cell.number or 0) for other in cells) * 2 > len(cells)


def _inputs(
    main: MainSheet, constants: Sequence[Calculated], coverages: Collection[Cell], record: Record
) -> dict[Which, Cell]:
    if not main.layout.edition.has_national_figures:
        # Its probabilities are inputs, and follow nothing.
        return {}
    found: dict[Which, Cell] = {}
    for item in constants:
        is_used = item.field in (main.typed[item.group] if item.group else main.national)
        if is_used and item.field != "art_coverage" and _had_our_formula(item, record):
            found[item.group, item.field] = item.cell
    return found | {(key, "art_coverage"): cell for key, cell in main.coverage.items() if cell in coverages}


def _had_our_formula(item: Calculated, record: Record) -> bool:
    """Male to male is often typed, so only the record can tell that it was not."""
    if item.field != "male_to_male":
        return True
    return item.field in record.pasted or record.wrote(item.field, item.cell._replace(formula=item.formula))


def _is_old_result(main: MainSheet, item: Calculated) -> bool:
    """Not one that was typed since the pasting: that no longer fits its row's incidence per 100,000."""
    if item.field == "art_coverage":
        return False
    cells = main.layout.cells(("size", "new_infections", "per_100k"), item.cell.row)
    if item.field not in ("size", "new_infections") or len(cells) < 3 or not all(map(_is_constant, cells)):
        return True
    size, infections, per_100k = ((cell.number or 0) * main.entries.conversion(cell).factor for cell in cells)
    return math.isclose(size * per_100k / 100_000, infections, rel_tol=1e-6)


def report_pasted(pasted: Pasted, main: MainSheet, model: Model, findings: Findings) -> None:
    if not pasted.inputs:
        if pasted.results:
            message = phrase("The results on this sheet were pasted as values. The copy has their formulas again.")
            findings.note(main.layout.sheet.name, "pasted_as_values", message)
        return
    cells = sorted(pasted.inputs.values(), key=lambda cell: (cell.col, cell.row))
    problem = phrase(
        "The ART coverages or probabilities per act in {cells} were pasted as values, so they no longer follow the"
        " inputs.",
        cells=_as_ranges(cells),
    )
    remedy = phrase("Empty these cells and compute again, to get their formulas back.")
    freed = retyped(main, model, dict.fromkeys(pasted.inputs))
    moved = effect(model, freed)
    if moved > _NOTICEABLE:
        totals = phrase(
            "With them there are {total:,.0f} new infections, but the inputs give {freed:,.0f}.",
            total=total(model),
            freed=total(freed),
        )
        findings.warning(cells, "pasted_as_values", problem, totals, remedy, effect=moved)
    else:
        findings.note(cells, "pasted_as_values", problem, phrase("So far that changes no result."), remedy)


def _as_ranges(cells: Iterable[Cell]) -> Phrase:
    """“H8, O15:O25 and Q15:Q24”. None is left out, since each has to be emptied."""
    columns: dict[int, list[Cell]] = defaultdict(list)
    for cell in cells:
        columns[cell.col].append(cell)
    ranges = []
    for column in columns.values():
        # Rows that follow one another are equally far from their place in the list.
        for _gap, run in groupby(enumerate(column), lambda item: item[1].row - item[0]):
            first, *rest = (cell.ref for _place, cell in run)
            ranges.append(f"{first}:{rest[-1]}" if rest else first)
    return listed(ranges, len(ranges))
