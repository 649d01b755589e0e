"""One pass over a workbook: its inputs, and every finding that needs no uncertainty run."""

from dataclasses import dataclass

from ...findings import Finding, Findings
from ...language import _
from ...phrases import Text, phrase
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.saved_values import report_manual_calculation
from ..analyses.scenarios import Scenario
from ..analyses.spending import Budget
from ..analyses.validation import Source
from ..layout.fields import OPTIONAL_COLUMNS, OPTIONAL_SETTINGS, PARTS
from ..layout.formulas import Calculated, Formulas
from ..layout.main_sheet import find_layout
from ..layout.other_sheets import OtherSheets
from ..layout.record import Record, read_record
from ..layout.sheet_choice import choose_sheets, find_main_table
from ..layout.sheets import SCENARIOS_SHEET, SPENDING_SHEET
from ..model.checks import check
from ..model.incidence import Model
from ..model.remarks import Remark
from ..options import STI_RULES, Options
from .as_read.inputs import inputs_as_read
from .as_read.provenance import Input
from .as_read.unused_cells import report_figures_elsewhere, report_units_elsewhere
from .audit import Difference, Values, audit, our_values, report_typed_probabilities, shares_are_in_points
from .circles import report_held, without_circles
from .main_sheet import MainSheet, read_main_sheet
from .national import name_prep_default
from .optional_sheets.linked_inputs import report_linked_inputs
from .optional_sheets.scenarios import read_scenarios
from .optional_sheets.share_tables import ShareSheet, find_output, find_validation
from .optional_sheets.spending import read_spending
from .ranges import RangesSheet, read_ranges
from .sti_rule import choose_rule, rule_in_cell


@dataclass(frozen=True)
class Reading:
    book: Book
    country: str
    model: Model
    rule_decided_by: str
    main: MainSheet
    ranges: RangesSheet
    scenarios: tuple[Scenario, ...]
    spending: tuple[Budget, ...]
    as_read: list[Input]
    #: The sheets that were asked for, and those with a table that was not computed.
    chosen: tuple[str, ...]
    other_tables: list[str]
    #: The name of each sheet that was found, by what ours is called.
    sheets: dict[str, str]
    output: ShareSheet | None
    validation: ShareSheet | None
    record: Record
    #: The calculated cells that are ours to fill, and those that inputs are derived from.
    calculated: list[Calculated]
    held: list[Calculated]
    values: Values
    shares_in_points: bool
    differences: list[Difference]
    standing_audit: dict[str, str]
    findings: Findings

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.validation.table.sources if self.validation and self.validation.table else ()

    @property
    def format(self) -> int:
        """A PrEP column needs format 2 even while it is empty, since our formulas read it."""
        inputs = self.model.inputs
        ranges = [getattr(inputs, key) for key in OPTIONAL_SETTINGS]
        ranges += [getattr(group.ranges, key) for group in inputs.groups for key in OPTIONAL_COLUMNS]
        return 2 if "prep" in self.main.layout.columns or any(ranges) else 1

    def locate(self, remark: Remark) -> Finding:
        addresses: dict[str, Text] = {}
        for name in remark.also:
            cell = self._cell(name, None)
            # Translators: stands in place of a cell's address.
            addresses[name] = cell.ref if cell else phrase("the workbook")
        sentences = (sentence.with_values(**addresses) for sentence in remark.sentences)
        cell = self._cell(remark.field, remark.group)
        return Finding.at(cell or self.main.layout.sheet.name, remark.severity, remark.code, *sentences)

    def _cell(self, field: str, group: str | None) -> Cell | None:
        layout = self.main.layout
        if group is not None:
            row = self.main.rows[group]
            # A size points at the cell that was typed.
            field = f"percent_{field}" if f"percent_{field}" in self.main.typed[group] else field
            return layout.cell(field, row) or layout.table.label(row)
        for percent, number, __ in PARTS[layout.edition]:
            if field == f"total_{number}":
                return layout.cell(percent, layout.table.total_row or layout.table.rows[-1] + 1)
        return (
            self.ranges.cells.get(field)
            or layout.singles.get(field)
            or (self.main.coverage.get(None) if field == "all_on_art" else None)
            or layout.singles.get("adults" if field == "population" else "")
        )


def read(book: Book, options: Options) -> Reading:
    """Raises InputError, with every problem, if the workbook cannot be computed."""
    findings, record = Findings(), read_record(book)
    report_manual_calculation(book, findings)
    chosen = tuple(choose_sheets(book, options.sheets)) or record.sheets
    found, other_tables = find_main_table(book, chosen, findings)
    layout = find_layout(found.table, found.edition, findings)
    record = record.of(layout.sheet.name, other_tables)
    main = read_main_sheet(book, layout, record, findings)
    others = OtherSheets(book, [layout.sheet.name, *other_tables], chosen, main.inputs.groups, findings)
    ranges = read_ranges(main, others, findings)
    changes, amounts = others.headed(SCENARIOS_SHEET), others.headed(SPENDING_SHEET)
    spending = read_spending(others, amounts) if amounts else ()
    validation, output = find_validation(others, findings), find_output(others)
    in_cell = rule_in_cell(main)
    report_units_elsewhere(book, layout, findings)
    report_figures_elsewhere(others, main, findings)
    for name in chosen if options.sheets else ():
        if name not in others.roles.values():
            findings.error(
                name, _("This sheet holds no Modes of Transmission table, and no ranges. Choose another with --sheet.")
            )
    findings.stop_on_errors()

    models = {rule: Model(ranges.inputs, rule) for rule in STI_RULES}
    rule, decided_by = choose_rule(main, models, record, options, findings)
    model = models[rule]
    scenarios = read_scenarios(model, others, changes) if changes else ()
    for scenario in scenarios:
        report_linked_inputs(main, scenario, findings)
    adds_prep = any(change.input == "prep" for scenario in scenarios for change in scenario.changes)
    if "prep_effect" not in main.national and (adds_prep or model.inputs.has_prep):
        name_prep_default(layout, main.entries)
    in_points = shares_are_in_points([cell for row in main.rows.values() if (cell := layout.cell("share", row))])
    formulas = Formulas(
        layout=layout,
        groups=model.inputs.groups,
        rows=main.rows,
        rule=rule,
        national=main.national,
        typed=main.typed,
        spelling=main.entries.spelling,
        conversions=main.entries.conversions,
        coverage=main.coverage,
        rule_cell_decides=in_cell is not None,
        shares_in_points=in_points,
    )
    values = our_values(model)
    calculated, held = without_circles(book, main, formulas, values, record)
    report_held(held, findings)
    differences, standing = audit(book, main, calculated, held, values, record, in_points, findings)
    report_typed_probabilities(main, model, findings)
    country = main.entries.text(layout.singles["country"]) if "country" in layout.singles else ""
    reading = Reading(
        book=book,
        country=country,
        model=model,
        rule_decided_by=decided_by,
        main=main,
        ranges=ranges,
        scenarios=scenarios,
        spending=spending,
        as_read=inputs_as_read(book, main, ranges, model, held, findings),
        chosen=chosen,
        other_tables=other_tables,
        sheets=others.roles,
        output=output,
        validation=validation,
        record=record,
        calculated=calculated,
        held=held,
        values=values,
        shares_in_points=in_points,
        differences=differences,
        standing_audit=standing,
        findings=findings,
    )
    findings.extend(map(reading.locate, check(model, options)))
    return reading
