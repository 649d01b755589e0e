"""Sets the results that a workbook saved beside ours: to find what was broken or typed over."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...findings import Finding, Findings
from ...language import later
from ...phrases import Phrase, figure, phrase
from ...spreadsheet.calculate import evaluate
from ...spreadsheet.cells import Cell
from ..layout.formulas import Calculated
from ..layout.record import Record, audit_key
from .main_sheet import MainSheet
from .our_values import PERCENTAGES, SHARES, Values, shows_points, within_rounding


class _Result(NamedTuple):
    called: str
    #: The results that it follows from, in its own row and in any row. A fault is reported where it starts.
    from_own_row: tuple[str, ...] = ()
    from_any_row: tuple[str, ...] = ()


_RESULTS = {
    "size": _Result(later("The size of “{label}”")),
    "living_with_hiv": _Result(later("The number with HIV in “{label}”"), ("size",)),
    "art_coverage": _Result(later("The ART coverage of “{label}”"), ("living_with_hiv",)),
    "new_infections": _Result(later("New infections in “{label}”")),
    "population": _Result(later("The population"), (), ("size",)),
    "weighted_prevalence": _Result(later("The weighted prevalence"), (), ("size", "living_with_hiv", "population")),
    "total": _Result(later("All new infections")),
    "share": _Result(later("The share of “{label}”"), (), ("new_infections", "total")),
    "per_100k": _Result(later("The incidence per 100,000 of “{label}”"), ("size", "new_infections")),
    "total_per_100k": _Result(later("The incidence per 100,000"), (), ("total", "population")),
    "in_partners": _Result(later("New infections in partners"), (), ("new_infections",)),
    "partners_share": _Result(later("The partners' share"), (), ("new_infections", "total", "in_partners")),
}


@dataclass(frozen=True)
class Difference:
    """A saved result that differs from ours by more than rounding."""

    cell: str
    field: str
    group: str | None
    #: None for an error such as #REF!.
    saved: float | None
    computed: float


@dataclass(frozen=True)
class Audit:
    differences: list[Difference] = field(default_factory=list)
    #: Findings on the team's own formulas, by `audit_key`. Later runs must repeat them, since the copy has our value.
    to_repeat: dict[str, Finding] = field(default_factory=dict)


@dataclass(frozen=True)
class SavedResult:
    """A calculated cell as the workbook saved it, beside our value."""

    item: Calculated
    cell: Cell
    #: In the model's unit. None if there is no number.
    saved: float | None
    ours: float
    #: What makes either a number as the sheet shows it.
    scale: float

    @property
    def agrees(self) -> bool:
        if self.cell.is_error and self.ours:
            return False
        if self.saved is None:
            return True
        return within_rounding(self.saved * self.scale, self.ours * self.scale)

    @property
    def key(self) -> str | None:
        """Under which a finding on a team's own formula is recorded."""
        if self.cell.formula:
            return audit_key(self.item.field, self.item.group, self.cell.formula)
        return None


def saved_results(
    main: MainSheet, items: Sequence[Calculated], values: Values, record: Record, shares_in_points: bool
) -> list[SavedResult]:
    """Each comes after those that it follows from. Our own formulas are left out, since this run rewrites them."""
    entries, found = main.entries, []
    results = [item for name in _RESULTS for item in items if item.field == name]
    results = [item for item in results if not record.wrote(item.field, item.cell)]
    entries.prepare(item.cell for item in results)
    for item in results:
        cell = entries.current(item.cell) if item.cell.key in main.read else entries.saved(item.cell)
        ours = values[item.field, item.group]
        saved = _saved_number(main, item.field, cell, ours, shares_in_points)
        scale = 100 if item.field in PERCENTAGES else 1 / entries.conversion(cell).factor
        found.append(SavedResult(item, cell, saved, ours, scale))
    return found


def _saved_number(main: MainSheet, name: str, cell: Cell, ours: float, shares_in_points: bool) -> float | None:
    if cell.formula:
        saved = cell.number and cell.number * main.entries.conversion(cell).factor
    else:
        saved = main.entries.peek(cell)
    if saved is None or name not in PERCENTAGES or "%" in cell.text:
        return saved
    is_in_points = shares_in_points if name in SHARES else shows_points(cell._replace(value=saved), ours)
    return saved / 100 if is_in_points else saved


def audit(
    main: MainSheet,
    results: Sequence[SavedResult],
    kept: Sequence[Calculated],
    inputs_were_old: bool,
    record: Record,
    findings: Findings,
) -> Audit:
    """Reports the saved results that differ from ours. `inputs_were_old` if any input had to be recalculated."""
    found = Audit()
    faulty: set[tuple[str, str | None]] = set()
    for result in results:
        item, key = result.item, result.key
        if result.agrees:
            finding = _earlier_finding(result, record)
        else:
            faulty.add((item.field, item.group))
            if _follows_a_fault(item, faulty, found.differences):
                continue
            if key and inputs_were_old and _is_only_old(main, result):
                key = None
            remedy = _remedy(result.cell, formula_stays=key is not None, is_kept=item in kept)
            finding = Finding.at(result.cell, "warning", "saved_result_differs", _difference(main, result), remedy)
            found.differences.append(Difference(result.cell.ref, item.field, item.group, result.saved, result.ours))
        if finding:
            findings.append(finding)
        if finding and key:
            found.to_repeat[key] = finding
    return found


def _earlier_finding(result: SavedResult, record: Record) -> Finding | None:
    """The record has it as text, in the language of that run."""
    item = result.item
    earlier = record.audited(item.field, item.group, result.cell.formula or "")
    if result.key and earlier and item.cell.number is not None:
        return Finding.at(result.cell, "warning", "saved_result_differs", earlier)
    return None


def _follows_a_fault(item: Calculated, faulty: set[tuple[str, str | None]], reported: Sequence[Difference]) -> bool:
    result = _RESULTS[item.field]
    in_own_row = any((name, item.group) in faulty for name in result.from_own_row)
    return in_own_row or any(each.field in result.from_any_row for each in reported)


def _is_only_old(main: MainSheet, result: SavedResult) -> bool:
    """Whether a formula is sound, and was saved before its inputs changed."""
    value = evaluate(main.entries.book, [result.cell], lambda other: True).get(result.cell.key)
    return isinstance(value, float) and within_rounding(value, result.ours)


def _difference(main: MainSheet, result: SavedResult) -> Phrase:
    item = result.item

    def shown(value: float, sign: str = "") -> Phrase:
        if item.field in PERCENTAGES:
            return figure(value, f"{sign}.2%")
        decimals = 0 if f"{value:.1f}".endswith(".0") else 1
        return figure(value, f"{sign},.{decimals}f")

    what = phrase(_RESULTS[item.field].called, label=main.inputs.by_key[item.group].label if item.group else "")
    if result.saved is None:
        return phrase(
            "{what}: the workbook saved the error {error}, but its inputs give {ours}.",
            what=what,
            error=result.cell.value,
            ours=shown(result.ours),
        )
    return phrase(
        "{what}: the workbook saved {saved}, but its inputs give {ours}, a difference of {gap}.",
        what=what,
        saved=shown(result.saved),
        ours=shown(result.ours),
        gap=shown(result.saved - result.ours, "+"),
    )


def _remedy(cell: Cell, formula_stays: bool, is_kept: bool) -> Phrase:
    if formula_stays:
        return phrase(
            "Its formula was kept, so Excel will show the workbook's own number again when it recalculates. Repair"
            " the formula, or empty the cell to get ours."
        )
    if cell.formula:
        return phrase("The copy has the new number.")
    if is_kept:
        return phrase(
            "Inputs are derived from this cell, so it was kept, but the results follow those inputs. Correct their"
            " formulas, since the workbook's own results may follow this cell."
        )
    return phrase("It was typed over, or came from another formula. The copy has the model's formula.")
