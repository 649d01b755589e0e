"""What the copy must fill in, for the writer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...findings import Findings
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.entries.entry import PLAIN
from ...spreadsheet.precedents import Key
from ..layout.fields import COLUMNS
from ..layout.formulas import Calculated, Formulas
from ..layout.record import Record
from ..layout.references import References
from ..model.incidence import Model
from .audit import Audit, audit, saved_results
from .circular_references import fill_or_keep, report_kept
from .main_sheet import MainSheet
from .our_values import Values, our_values, shares_are_in_points
from .pasted_values import Pasted, find_pasted, report_pasted
from .ranges import RangesSheet
from .sti_rule import rule_in_cell


@dataclass(frozen=True)
class ToFill:
    """The main sheet's calculated cells."""

    #: Those that are ours to fill, and those that are kept as they are because inputs are derived from them.
    calculated: list[Calculated]
    kept: list[Calculated]
    values: Values
    #: The units in which the sheet shows them.
    conversions: Mapping[Key, Conversion]
    shares_in_points: bool
    #: The inputs whose formulas were saved with an old value, with the new one.
    recalculated: dict[Cell, float]
    #: How their saved values compare with ours.
    audit: Audit
    pasted: Pasted
    #: Our formulas in rows that no longer need them.
    left_over: list[Cell]


def cells_to_fill(main: MainSheet, ranges: RangesSheet, model: Model, record: Record, findings: Findings) -> ToFill:
    layout = main.layout
    read = main.read | {key: entry for key, entry in ranges.read.items() if entry.cell.sheet == layout.sheet.name}
    spellings = {key: entry.spelling for key, entry in read.items() if entry.spelling != PLAIN}
    in_points = shares_are_in_points(layout.column("share", main.rows.values()))
    formulas = Formulas(
        refs=References(layout, spellings, main.entries.conversions),
        groups=model.inputs.groups,
        rows=main.rows,
        rule=model.rule,
        typed_national=main.national,
        typed=main.typed,
        coverage=main.coverage,
        typed_totals=main.typed_totals,
        rule_cell_decides=rule_in_cell(main) is not None,
        shares_in_points=in_points,
    )
    values = our_values(model)
    calculated, kept = fill_or_keep(main.entries.book, main, formulas, values, record)
    calculated += [item for item in formulas.totals_of_sexes() if _is_our_total(item, record)]
    report_kept(kept, findings)
    recalculated = {
        layout.sheet(entry.cell.row, entry.cell.col): entry.recalculated
        for entry in read.values()
        if entry.recalculated is not None
    }
    pasted = find_pasted(main, formulas.all, record)
    report_pasted(pasted, main, model, findings)
    to_audit = [item for item in calculated if item.cell not in pasted.results]
    saved = saved_results(main, [*to_audit, *kept], values, record, in_points)
    audited = audit(main, saved, kept, bool(recalculated), record, findings)
    return ToFill(
        calculated=calculated,
        kept=kept,
        values=values,
        conversions=main.entries.conversions,
        shares_in_points=in_points,
        recalculated=recalculated,
        audit=audited,
        pasted=pasted,
        left_over=_left_over(main, [*calculated, *kept], record),
    )


def _is_our_total(item: Calculated, record: Record) -> bool:
    """With our formula, or with the number that was pasted over it."""
    if item.cell.formula is None and item.cell.number is not None:
        return record.wrote(item.field, item.cell._replace(formula=item.formula))
    return record.wrote(item.field, item.cell)


def _left_over(main: MainSheet, needed: Sequence[Calculated], record: Record) -> list[Cell]:
    """A row that is emptied, or given another route, keeps formulas that nothing would bring up to date."""
    layout = main.layout
    in_use = {item.cell.key for item in needed} | main.read.keys()
    return [
        cell
        for key, field in COLUMNS.items()
        if field.role == "calculated"
        for cell in layout.column(key, layout.table.rows)
        if cell.key not in in_use and record.wrote(key, cell)
    ]
