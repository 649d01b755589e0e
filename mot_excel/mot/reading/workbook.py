"""One pass over a workbook: its inputs, and every finding that needs no uncertainty run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from ...findings import Findings, has_errors
from ...phrases import phrase
from ...spreadsheet.book import Book
from ...spreadsheet.entries.saved_values import report_manual_calculation, report_worked_out
from ..analyses.scenarios import Scenario
from ..analyses.spending import Budget
from ..analyses.validation import Source
from ..layout.main_sheet import find_layout
from ..layout.other_sheets import OtherSheets
from ..layout.passed_over import digests, report_edited
from ..layout.record import Record, read_record
from ..layout.sheet_choice import choose_sheets, find_main_table
from ..layout.sheets import SCENARIOS_SHEET, SPENDING_SHEET
from ..layout.unknown_language import name_unknown_language
from ..model.checks import check
from ..model.incidence import Model
from ..options import STI_RULES, Options
from .as_read.elsewhere import report_units_elsewhere
from .as_read.inputs import inputs_as_read
from .calibration import calibration_in_force
from .input_cells import input_formulas
from .main_sheet import MainSheet, read_main_sheet
from .missing_figures import report_figures_not_used
from .national import name_prep_default
from .optional_sheets.linked_inputs import report_linked_inputs
from .optional_sheets.scenarios import read_scenarios
from .optional_sheets.share_tables import ShareSheet, find_output, find_validation
from .optional_sheets.spending import read_spending
from .origin import Origin
from .ranges import read_ranges
from .repeats import without_repeats
from .sti_rule import choose_rule, rule_in_cell
from .to_fill import ToFill, cells_to_fill
from .typed_probabilities import report_typed_probabilities
from .unusual.report import report_unusual


@dataclass(frozen=True)
class Study:
    """What the model and the analyses are given. It knows no cell."""

    country: str
    model: Model
    scenarios: tuple[Scenario, ...]
    spending: tuple[Budget, ...]
    #: Other sources' shares, to validate against.
    sources: tuple[Source, ...]
    #: That the inputs describe, if the workbook says.
    year: int | None = None


@dataclass(frozen=True)
class Target:
    """The workbook as the writer of its copy needs it."""

    book: Book
    record: Record
    #: The sheets that were asked for, and those with a table that was not computed.
    chosen: tuple[str, ...]
    other_tables: list[str]
    main: ToFill
    output: ShareSheet | None
    validation: ShareSheet | None


@dataclass(frozen=True)
class Reading:
    study: Study
    origin: Origin
    target: Target
    findings: Findings


def read(book: Book, options: Options) -> Reading:
    """Raises InputError, with every problem, if the workbook cannot be computed."""
    findings, record = Findings(), read_record(book)
    report_manual_calculation(book, findings)
    chosen = tuple(choose_sheets(book, options.sheets)) or record.sheets
    found, other_tables = find_main_table(book, chosen, findings)
    layout = find_layout(found.table, found.edition, findings)
    record = _with_passed_over(record, book, layout.sheet.name, other_tables, options, findings)
    record = record.of(layout.sheet.name, other_tables)
    main = read_main_sheet(book, layout, record, findings)
    calibration = calibration_in_force(main, record.calibration, findings)
    record = replace(record, calibration=calibration)

    others = OtherSheets(book, [layout.sheet.name, *other_tables], chosen, main.inputs.groups, findings)
    ranges = read_ranges(main, others, findings)
    scenarios_sheet = others.headed(SCENARIOS_SHEET)
    spending_sheet = others.headed(SPENDING_SHEET)
    spending = read_spending(others, spending_sheet) if spending_sheet else ()
    validation = find_validation(others, findings)
    output = find_output(others)
    formulas = input_formulas(main, ranges, others, validation)
    report_worked_out(book, formulas, findings)
    # A rule that is not understood must be among the errors that stop the run.
    rule_in_cell(main)
    report_units_elsewhere(book, layout, findings)
    if options.sheets:
        _refuse_unused_choices(others)
    if has_errors(findings):
        name_unknown_language(layout.table, findings)
        report_figures_not_used(main, others, None, findings)
    Findings(without_repeats(findings)).stop_on_errors()

    inputs = replace(
        ranges.inputs,
        calibration_factors=calibration.factors,
        calibration_is_partly_undone=calibration.is_partly_undone,
    )
    models = {rule: Model(inputs, rule) for rule in STI_RULES}
    rule, decided_by = choose_rule(main, models, record, options, findings)
    model = models[rule]
    scenarios = read_scenarios(model, others, scenarios_sheet) if scenarios_sheet else ()
    _report_what_scenarios_assume(main, scenarios, findings)
    to_fill = cells_to_fill(main, ranges, model, record, findings)
    as_read = inputs_as_read(main, ranges, model, to_fill.kept, findings)
    origin = Origin(main, ranges, as_read, others.roles, decided_by, formulas)
    report_figures_not_used(main, others, model, findings)
    report_unusual(main, model, partial(_checks, origin, options), findings)

    country = main.entries.text(layout.national["country"]) if "country" in layout.national else ""
    sources = validation.table.sources if validation and validation.table else ()
    year = int(main.reference["year"].value) if "year" in main.reference else None
    return Reading(
        study=Study(country, model, scenarios, spending, sources, year),
        origin=origin,
        target=Target(book, record, chosen, other_tables, to_fill, output, validation),
        findings=Findings(each for each in findings if not to_fill.pasted.explains(each)),
    )


def _with_passed_over(
    record: Record, book: Book, used: str, others: Sequence[str], options: Options, findings: Findings
) -> Record:
    """Notes the other tables as they are when a sheet is chosen, and later warns for as long as they differ."""
    if options.sheets:
        return replace(record, passed_over=digests(book, others))
    if used in record.sheets:
        report_edited(used, digests(book, others), record.passed_over, findings)
    return record


def _checks(origin: Origin, options: Options, model: Model) -> Findings:
    """How the inputs agree with each other."""
    findings = Findings()
    report_typed_probabilities(origin.main, model, findings)
    findings.extend(map(origin.locate, check(model, options)))
    return findings


def _refuse_unused_choices(others: OtherSheets) -> None:
    for name in others.chosen:
        if name not in others.roles.values():
            message = phrase(
                "This sheet holds no Modes of Transmission table, and no ranges. Choose another with --sheet."
            )
            others.findings.error(name, "chosen_sheet_not_usable", message)


def _report_what_scenarios_assume(main: MainSheet, scenarios: Sequence[Scenario], findings: Findings) -> None:
    for scenario in scenarios:
        report_linked_inputs(main, scenario, findings)
    adds_prep = any(change.input == "prep" for scenario in scenarios for change in scenario.changes)
    if "prep_effect" not in main.national and (adds_prep or main.inputs.has_prep):
        name_prep_default(main.layout, main.entries)
