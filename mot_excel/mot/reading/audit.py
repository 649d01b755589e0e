"""Sets the results that a workbook saved beside ours: to find what was broken or typed over."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...findings import Findings
from ...language import _, later, number
from ...phrases import listed
from ...spreadsheet.book import Book
from ...spreadsheet.calculate import evaluate
from ...spreadsheet.cells import Cell
from ..layout.fields import COLUMNS, NATIONAL
from ..layout.formulas import Calculated
from ..layout.record import Record, audit_key
from ..model.estimates import point_results
from ..model.incidence import Model
from ..model.inputs import ratio
from .main_sheet import MainSheet

Values = dict[tuple[str, str | None], float]

_NOTICEABLE = 0.01
SHARES = ("share", "partners_share")
PERCENTAGES = (*SHARES, "art_coverage", "weighted_prevalence")
# A result, and those of its own row or of any row that it follows from. A fault is reported where it starts.
_FOLLOWS = {
    "size": (later("The size of “{label}”"), (), ()),
    "living_with_hiv": (later("The number with HIV in “{label}”"), ("size",), ()),
    "art_coverage": (later("The ART coverage of “{label}”"), ("living_with_hiv",), ()),
    "new_infections": (later("New infections in “{label}”"), (), ()),
    "population": (later("The population"), (), ("size",)),
    "weighted_prevalence": (later("The weighted prevalence"), (), ("size", "living_with_hiv", "population")),
    "total": (later("All new infections"), (), ()),
    "share": (later("The share of “{label}”"), (), ("new_infections", "total")),
    "per_100k": (later("The incidence per 100,000 of “{label}”"), ("size", "new_infections"), ()),
    "total_per_100k": (later("The incidence per 100,000"), (), ("total", "population")),
    "in_partners": (later("New infections in partners"), (), ("new_infections",)),
    "partners_share": (later("The partners' share"), (), ("new_infections", "total", "in_partners")),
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


def our_values(model: Model) -> Values:
    """Every calculated cell's value, by field and group."""
    inputs, rows, national = model.inputs, point_results(model), model.inputs.transmission
    total = sum(row.new_infections for row in rows)
    in_partners = sum(row.new_infections for row in rows if row.group.is_partner)
    singles = {
        "female_to_male": national.to_men,
        "male_to_male": national.derived_male_to_male,
        "population": inputs.population,
        "weighted_prevalence": inputs.weighted_prevalence,
        "total": total,
        "total_per_100k": ratio(total, inputs.population) * 100_000,
        "in_partners": in_partners,
        "partners_share": ratio(in_partners, total),
    }
    values: Values = {(key, None): float(value) for key, value in singles.items()}
    for row in rows:
        for source, keys in [
            (row.group, ("size", "living_with_hiv")),
            (row.per_act, ("beta", "beta_sti")),
            (row, ("art_coverage", "new_infections", "share", "per_100k")),
        ]:
            values |= {(key, row.group.key): float(getattr(source, key)) for key in keys}
    return values


def within_rounding(saved: float, ours: float) -> bool:
    """To one unit in the last digit that was saved."""
    decimals = len(f"{saved:.10f}".rstrip("0").partition(".")[2])
    return abs(saved - ours) <= max(10.0**-decimals, 1e-5 * abs(ours))


def shares_are_in_points(cells: Sequence[Cell]) -> bool:
    """Whether these cells show 12.3 rather than 12.3%: by their formats, and failing that by what they hold."""
    formats = {cell.format for cell in cells}
    if formats & {"percent", "points"}:
        return "percent" not in formats
    saved = [cell.number for cell in cells if cell.number]
    if saved:
        return sum(saved) > 2
    return any("100" in (cell.formula or "") for cell in cells) or (
        formats == {"number"} and not any(cell.formula for cell in cells)
    )


def audit(
    book: Book,
    main: MainSheet,
    calculated: Sequence[Calculated],
    held: Sequence[Calculated],
    values: Values,
    record: Record,
    in_points: bool,
    findings: Findings,
) -> tuple[list[Difference], dict[str, str]]:
    """Reports saved results that differ from ours. Also gives the findings that later runs must keep."""
    results = sorted(
        (item for item in (*calculated, *held) if item.field in _FOLLOWS),
        key=lambda item: list(_FOLLOWS).index(item.field),
    )
    main.entries.prepare(item.cell for item in results if not record.wrote(item.field, item.cell))
    differences: list[Difference] = []
    standing: dict[str, str] = {}
    faulty: set[tuple[str, str | None]] = set()
    faulty_fields: set[str] = set()
    for item in results:
        name, in_row, anywhere = _FOLLOWS[item.field]
        is_ours, ours = record.wrote(item.field, item.cell), values[item.field, item.group]
        cell = item.cell if is_ours else main.entries.current(item.cell)
        key = audit_key(item.field, item.group, cell.formula) if cell.formula and not is_ours else None
        saved = _saved(main, item.field, cell, ours, in_points)
        unit = 100 if item.field in PERCENTAGES else 1 / main.entries.conversion(cell).factor
        unsaved = saved is None or (is_ours and saved == 0)
        if not (cell.is_error and ours) and (unsaved or within_rounding((saved or 0) * unit, ours * unit)):
            earlier = record.audited(item.field, item.group, cell.formula or "")
            if key and earlier and item.cell.number is not None:
                standing[key] = earlier
                findings.warning(cell, earlier)
            continue
        faulty.add((item.field, item.group))
        if faulty_fields.intersection(anywhere) or any((field, item.group) in faulty for field in in_row):
            continue
        faulty_fields.add(item.field)
        if key and main.entries.replaced and _is_only_old(book, cell, ours):
            key = None
        what = _(name, label=main.inputs.by_key[item.group].label if item.group else "")
        message = _message(what, cell, saved, ours, item.field in PERCENTAGES, key is not None, item in held)
        findings.warning(cell, message)
        differences.append(Difference(cell.ref, item.field, item.group, saved, ours))
        if key:
            standing[key] = message
    return differences, standing


def _is_only_old(book: Book, cell: Cell, ours: float) -> bool:
    """Whether a formula is sound, and was saved before its inputs changed."""
    value = evaluate(book, [cell], lambda other: True).get(cell.key)
    return isinstance(value, float) and within_rounding(value, ours)


def _saved(main: MainSheet, field: str, cell: Cell, ours: float, in_points: bool) -> float | None:
    saved = (
        cell.number and cell.number * main.entries.conversion(cell).factor if cell.formula else main.entries.peek(cell)
    )
    if saved is None or field not in PERCENTAGES or "%" in cell.text:
        return saved
    if field in SHARES:
        return saved / 100 if in_points else saved
    return saved / 100 if shows_points(cell._replace(value=saved), ours) else saved


def shows_points(cell: Cell, fraction: float) -> bool:
    """Whether a lone percentage, which should be about `fraction`, is held as 12.3 rather than 0.123."""
    saved = cell.number or 0
    return cell.format == "points" or (cell.format != "percent" and abs(saved / 100 - fraction) < abs(saved - fraction))


def _message(
    what: str, cell: Cell, saved: float | None, ours: float, is_percent: bool, formula_stays: bool, is_held: bool
) -> str:
    def shown(value: float, sign: str = "") -> str:
        decimals = 0 if f"{value:.1f}".endswith(".0") else 1
        return number(value, f"{sign}.2%" if is_percent else f"{sign},.{decimals}f")

    if saved is None:
        start = _(
            "{what}: the workbook saved the error {error}, but its inputs give {ours}.",
            what=what,
            error=cell.value,
            ours=shown(ours),
        )
    else:
        start = _(
            "{what}: the workbook saved {saved}, but its inputs give {ours}, a difference of {gap}.",
            what=what,
            saved=shown(saved),
            ours=shown(ours),
            gap=shown(saved - ours, "+"),
        )
    if formula_stays:
        return f"{start} " + _(
            "Its formula was kept, so Excel will show the workbook's own number again when it recalculates. Repair"
            " the formula, or empty the cell to get ours."
        )
    if is_held and not cell.formula:
        return f"{start} " + _(
            "Inputs are derived from this cell, so it was kept, but the results follow those inputs. Correct their"
            " formulas, since the workbook's own results may follow this cell."
        )
    if cell.formula:
        return f"{start} " + _("The copy has the new number.")
    return f"{start} " + _("It was typed over, or came from another formula. The copy has the model's formula.")


def report_typed_probabilities(main: MainSheet, model: Model, findings: Findings) -> None:
    """A typed probability stands, so the user should know where the national figures do not reach."""
    layout, national = main.layout, model.inputs.transmission
    if layout.edition == "2005":
        derived = [
            g.label for g in model.inputs.at_risk if g.beta is None or (g.route.is_sexual and g.beta_sti is None)
        ]
        if derived:
            findings.note(
                layout.sheet.name,
                _(
                    "A probability per act is missing for {names}, so the 2012 manual's default is used.",
                    names=listed(derived),
                ),
            )
        return
    if "female_to_male" in main.national:
        _compare(
            findings,
            layout.singles["female_to_male"],
            _("“{name}”", name=NATIONAL["female_to_male"].name),
            main.national["female_to_male"],
            national.derived_female_to_male,
        )
    for group in model.inputs.at_risk:
        act = model.per_act[group.key]
        if not group.is_member and group.beta is None:
            place = layout.cell("beta", main.rows[group.key]) or layout.sheet.name
            findings.note(
                place,
                _(
                    "“{label}” has no probability per act, so the default of {beta:g} is used.",
                    label=group.label,
                    beta=act.beta,
                ),
            )
        for key, expected in (("beta", act.derived), ("beta_sti", min(act.beta * national.cofactor, 1))):
            cell = layout.cell(key, main.rows[group.key])
            if cell and group.is_member and key in main.typed[group.key]:
                _compare(
                    findings,
                    cell,
                    _("“{name}” of “{label}”", name=COLUMNS[key].name, label=group.label),
                    main.typed[group.key][key],
                    expected,
                )


def _compare(findings: Findings, cell: Cell, what: str, typed: float, implied: float) -> None:
    if abs(typed - implied) > _NOTICEABLE * implied:
        findings.warning(
            cell,
            _(
                "{what}: the value is {typed:.4g}, but the national figures imply {implied:.4g}. The workbook's"
                " number is used. Empty the cell to have it derived.",
                what=what,
                typed=typed,
                implied=implied,
            ),
        )
