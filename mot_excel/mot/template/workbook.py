"""A new workbook, with live formulas and no macro."""

from collections.abc import Sequence
from itertools import groupby

from ...findings import InputError
from ...language import _, current_language, later
from ...pages import PERCENT
from ...spreadsheet.calculate import has_engine
from ...spreadsheet.cells import Content
from ...spreadsheet.drafting.charts import Plotted, Source, add_chart, chart_height
from ...spreadsheet.drafting.draft import Draft, DraftSheet, Role, widened
from ...spreadsheet.drafting.page_sheets import add_page
from ...spreadsheet.editing.editor import Editor
from ...spreadsheet.reading.formats import open_xlsx
from ...spreadsheet.reading.xlsx import XlsxBook
from ..layout.fields import COLUMNS, NATIONAL, Field, number_format
from ..layout.formulas import Formulas
from ..layout.main_sheet import Layout, documented_layout
from ..layout.record import Record, fingerprint
from ..layout.sheets import MAIN_SHEET, OUTPUT_SHEET, RANGES_SHEET, SCENARIOS_SHEET, SPENDING_SHEET, VALIDATION_SHEET
from ..model.checks import SURVEY_TOLERANCE
from ..model.groups import STANDARD, Group, Route
from ..model.per_act import MEDICAL_DEFAULTS
from ..options import Options
from ..reading.workbook import read
from ..results.analysis_pages import blank_output_page
from ..vocabulary.sti_rules import RULE_NAMES
from .contents import Contents
from .guide import guide
from .input_sheets import add_ranges, add_scenarios, add_spending, add_validation

# Only copies that an earlier release converted have these.
_ADJUSTMENTS = ("adjustment", "adjustment_sti", "adjustment_to_men")
_LABELS = {
    "weighted_prevalence": later("TOTAL ADULT POPULATION"),
    "total": later("Total incidence"),
    "in_partners": later("Total incidence in partners"),
}
_LEGEND: dict[int, tuple[Role, str]] = {
    7: ("input", later("Fill in")),
    8: ("optional", later("Optional")),
    9: ("calculated", later("Calculated")),
}
_WIDTHS = {
    "exposed_to": 24,
    "route": 14,
    "acts": 14,
    "art_coverage": 14,
    "beta_sti": 16,
    "hiv": 15,
    "men": 14,
    "women": 14,
    "size": 15,
    "percent_women": 15,
}


def new_workbook(contents: Contents) -> bytes:
    """Every formula gets its value, since many readers show only that."""
    book = open_xlsx(_draft_workbook(contents.translated()).close())
    if not has_engine():
        return _with_the_models_values(book)
    formulas = [cell for name in book.sheet_names for cell in book.sheet(name).filled() if cell.formula]
    return Editor(book).to_bytes(recalculate=formulas)


def _with_the_models_values(book: XlsxBook) -> bytes:
    """While inputs are missing the model has none, and the formulas show nothing until the workbook is opened."""
    editor = Editor(book)
    try:
        reading = read(book, Options())
    except InputError:
        return editor.to_bytes()
    for item in reading.calculated:
        if item.cell.formula:
            editor.set_saved_value(item.cell, reading.values[item.field, item.group])
    return editor.to_bytes()


def _draft_workbook(contents: Contents) -> Draft:
    draft = Draft()
    columns, national = (
        [key for key, field in fields.items() if field.column(contents.edition) and key not in _ADJUSTMENTS]
        for fields in (COLUMNS, NATIONAL)
    )
    layout = documented_layout(contents.edition, len(contents.groups), columns, national)
    record = _add_main_sheet(draft, contents, layout)
    add_ranges(draft, contents, layout, _(RANGES_SHEET))
    add_page(draft, blank_output_page(contents.groups))
    add_validation(draft, contents, _(VALIDATION_SHEET))
    add_scenarios(draft, contents, _(SCENARIOS_SHEET))
    add_spending(draft, contents, _(SPENDING_SHEET))
    add_page(draft, guide(), replaced=False)
    record.add_to(draft)
    return draft


def _add_main_sheet(draft: Draft, contents: Contents, layout: Layout) -> Record:
    table = layout.table
    by_column = {col: key for key, col in layout.columns.items()}
    widths = [_WIDTHS.get(by_column[col], 12.5) if col in by_column else 1.5 for col in range(1, max(by_column) + 1)]
    widths[table.label_col - 1] = 30 if current_language() == "en" else 38
    headed = [(col, COLUMNS[key]) for col, key in by_column.items()]
    for col, field in headed + [(cell.col, NATIONAL[key]) for key, cell in layout.singles.items() if key in NATIONAL]:
        widths[col - 1] = widened(widths[col - 1], [_(field.header)])
    for col, (_role_shown, text) in _LEGEND.items():
        widths[col - 1] = widened(widths[col - 1], [_(text)])
    sheet = draft.sheet(_(MAIN_SHEET), widths)
    first, last = table.rows[0], table.rows[-1]
    rows = {group.key: row for group, row in zip(contents.groups, table.rows, strict=True)}
    national = {
        key: field.default for key, field in NATIONAL.items() if field.default and key in layout.singles
    } | dict(contents.national)
    typed = {
        group.key: (
            ({"beta": MEDICAL_DEFAULTS[group.key]} if group.key in MEDICAL_DEFAULTS else {})
            | dict(contents.typed.get(group.key, {}))
        )
        for group in contents.groups
    }

    _add_national(sheet, contents, layout, national)
    header = first - 1 if contents.edition == "2012" else first - 2
    _add_headers(sheet, header, [(col, COLUMNS[key]) for col, key in sorted(by_column.items())])
    sheet.put(first - 1, table.label_col, _("Adult Risk Behaviour"), "header")
    for group in contents.groups:
        sheet.put(rows[group.key], table.label_col, group.label)
        values: dict[str, Content] = {**typed[group.key], **_exposure(group, contents.groups)}
        for key, col in layout.columns.items():
            sheet.put(
                rows[group.key],
                col,
                values.get(key),
                _role(COLUMNS[key], group, key in values),
                COLUMNS[key].kind.format,
            )
    for key, col in layout.columns.items():
        field = COLUMNS[key]
        choices = [_(route.value) for route in Route] if key == "route" else ()
        sheet.explain(first, col, field.title, _(field.help), field.kind.most, choices, rows=len(contents.groups))

    _add_totals(sheet, contents, layout)
    calculated = Formulas(
        layout,
        contents.groups,
        rows,
        contents.sti_rule,
        national,
        typed,
        rule_as_typed=_(RULE_NAMES[contents.sti_rule]),
    ).all()
    written = [item for item in calculated if item.field not in (typed[item.group] if item.group else national)]
    for item in written:
        role: Role = "optional" if item.field == "male_to_male" else "calculated"
        if item.formula:
            sheet.formula(item.cell.row, item.cell.col, item.formula, role, number_format(item.field))
        elif item.field == "new_infections":
            sheet.put(item.cell.row, item.cell.col, 0, role, number_format(item.field))

    chart_row = last + (4 if contents.edition == "2012" else 9)
    source = Source(
        (header, layout.columns["share"]),
        header,
        range(first, last + 1),
        table.label_col,
        [Plotted(layout.columns["share"])],
    )
    size = 850, chart_height("bars", [group.label for group in contents.groups], 1) - 40
    add_chart(
        sheet,
        source,
        (chart_row, table.label_col),
        size,
        _("Share of new infections (point estimate, with no bounds)"),
        PERCENT,
    )
    # The national figures sit above the headers, so freezing those costs height. The rows between are thin.
    sheet.raw.freeze_panes(first - 1, table.label_col)
    sheet.raw.set_zoom(85)
    return Record(
        formulas=frozenset(fingerprint(item.field, item.formula) for item in written if item.formula),
        language=current_language(),
        pages={OUTPUT_SHEET: _(OUTPUT_SHEET)},
    )


def _add_national(sheet: DraftSheet, contents: Contents, layout: Layout, national: dict[str, float]) -> None:
    fields = sorted(
        ((cell.col, NATIONAL[key]) for key, cell in layout.singles.items() if key in NATIONAL), key=lambda item: item[0]
    )
    values: dict[str, Content] = {**national, "country": contents.country, "sti_rule": _(RULE_NAMES[contents.sti_rule])}
    row = layout.singles["country"].row
    if contents.edition == "2012":
        sheet.put(2, 2, _("New HIV infections by mode of transmission"), "title")
        for col, (role, text) in _LEGEND.items():
            sheet.put(2, col, _(text), role)
        sheet.put(2, 11, _("Select a cell to see its help. The Guide sheet has definitions and sources."), "small")
        sheet.put(4, 3, contents.note, "small")
        for thin in (1, 3, 5, 9, 10, 11, 12, *([] if contents.note else [4])):
            sheet.grid.heights[thin] = 3
        _add_headers(sheet, row - 1, fields)
    else:
        sheet.put(row + 2, 1, contents.note, "small")
        for col, field in fields:
            if field.key != "adults":
                sheet.put(row - 1, col, _(field.header), "header")
    for _other, field in fields:
        cell = layout.singles[field.key]
        role = "optional" if field.role == "calculated" else field.role
        sheet.put(cell.row, cell.col, values.get(field.key), role, field.kind.format)
        if comment := contents.comments.get(field.key):
            sheet.raw.write_comment(cell.ref, comment, {"width": 320, "height": 140})
        sheet.explain(
            cell.row,
            cell.col,
            field.title,
            _(field.help),
            field.kind.most,
            [_(name) for name in RULE_NAMES.values()] if field.key == "sti_rule" else (),
        )


def _add_headers(sheet: DraftSheet, row: int, fields: Sequence[tuple[int, Field]]) -> None:
    for heading, run in groupby(fields, lambda item: item[1].heading):
        cols = [col for col, _other in run]
        if heading:
            sheet.put(row - 1, cols[0], _(heading), "header", span=len(cols))
    for col, field in fields:
        sheet.put(row, col, _(field.header), "header")


def _exposure(group: Group, groups: Sequence[Group]) -> dict[str, str]:
    usual = STANDARD.get(group.key)
    if usual and (usual.route, usual.exposed_to) == (group.route, group.exposed_to):
        return {}
    labels = {other.key: other.label for other in groups}
    sources = "; ".join(labels[key] for key in group.exposed_to if group.is_member)
    return {"exposed_to": sources, "route": _(group.route.value)}


def _role(field: Field, group: Group, is_typed: bool) -> Role:
    """Cells that a group does not need are left white."""
    unused = {
        "sti": group.is_partner or not group.is_member or not group.exposed_to,
        "acts": not group.is_member or not group.exposed_to,
        "partners": not group.exposed_to,
        "protected": not group.exposed_to,
        "prep": not group.is_member or not group.exposed_to,
        "on_art": not group.is_member,
        "art_coverage": not group.is_member,
        "beta": not group.exposed_to,
        "beta_sti": not group.route.is_sexual,
    }
    if unused.get(field.key):
        return "cell"
    return "optional" if field.role == "calculated" and is_typed else field.role


def _add_totals(sheet: DraftSheet, contents: Contents, layout: Layout) -> None:
    singles, table = layout.singles, layout.table
    sheet.put(singles["weighted_prevalence"].row, table.label_col, _(_LABELS["weighted_prevalence"]), "total")
    for key in ("total", "in_partners"):
        sheet.put(singles[key].row, singles[key].col - 2, _(_LABELS[key]), "total", span=2)
    if contents.edition == "2012":
        weighted, stated = singles["weighted_prevalence"].fixed_ref, singles["prevalence"].fixed_ref
        rule = {
            "type": "formula",
            "criteria": f"=AND(ISNUMBER({stated}),ABS({weighted}-{stated})>{SURVEY_TOLERANCE}*{stated})",
            "format": sheet.draft.workbook.add_format({"bg_color": "#70D070"}),
        }
        sheet.raw.conditional_format(singles["weighted_prevalence"].ref, rule)
        cell = singles["weighted_prevalence"]
        sheet.explain(
            cell.row,
            cell.col,
            _("Weighted prevalence"),
            _("Turns green when it is more than 5% off the national prevalence. Then adjust the groups' prevalence."),
        )
