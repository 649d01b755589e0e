"""The main sheet of a new workbook, from its fields' declarations."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from ...language import _, current_language, later
from ...pages import PERCENT
from ...spreadsheet.cells import Cell, Content
from ...spreadsheet.drafting.charts import Plotted, Source, add_chart, chart_height
from ...spreadsheet.drafting.draft import Draft, DraftSheet, Role, widened
from ..layout.field import Field
from ..layout.fields import COLUMNS, FOR_REFERENCE, NATIONAL, field_of
from ..layout.formulas import Calculated, Formulas
from ..layout.main_sheet import Layout
from ..layout.references import References
from ..layout.sheets import MAIN_SHEET
from ..model.checks import SUM_TOLERANCE, SURVEY_TOLERANCE
from ..model.groups import STANDARD, Group, Route
from ..model.per_act import MEDICAL_DEFAULTS
from ..vocabulary.sti_rules import RULE_NAMES
from .contents import Contents

TOTAL_LABELS = {
    "weighted_prevalence": later("TOTAL ADULT POPULATION"),
    "total": later("Total incidence"),
    "in_partners": later("Total incidence in partners"),
}
_LEGEND: dict[int, tuple[Role, str]] = {
    7: ("input", later("Fill in")),
    8: ("optional", later("Optional")),
    9: ("calculated", later("Calculated")),
}

#: A longer note would run off the screen, and is wrapped.
_LONGEST_LINE = 270

#: Numbers by field.
_Typed = Mapping[str, float]


def add_main_sheet(draft: Draft, contents: Contents, layout: Layout) -> list[Calculated]:
    """Gives the calculated cells that it has filled."""
    defaults = {key: field.default for key, field in NATIONAL.items() if field.default and key in layout.national}
    national = {**defaults, **contents.national}
    typed = {group.key: _with_default_probability(group, contents) for group in contents.groups}
    sheet = draft.sheet(_(MAIN_SHEET), _widths(layout))
    _add_national(sheet, contents, layout, national)
    _add_groups(sheet, contents, layout, typed)
    _add_totals(sheet, layout, contents.groups)
    written = _add_formulas(sheet, contents, layout, national, typed)
    _add_chart(sheet, contents, layout)
    # The national figures sit above the headers, so freezing those costs height. The rows between are thin.
    sheet.raw.freeze_panes(layout.table.rows[0] - 1, layout.table.label_col)
    sheet.raw.set_zoom(85)
    return written


def _with_default_probability(group: Group, contents: Contents) -> _Typed:
    typed = contents.typed.get(group.key, {})
    return {"beta": MEDICAL_DEFAULTS[group.key], **typed} if group.key in MEDICAL_DEFAULTS else typed


def _columns(layout: Layout) -> list[tuple[int, Field]]:
    return sorted(((col, COLUMNS[key]) for key, col in layout.columns.items()), key=lambda item: item[0])


def _national_columns(layout: Layout) -> list[tuple[int, Field]]:
    fields = NATIONAL | FOR_REFERENCE
    placed = ((cell.col, fields[key]) for key, cell in layout.national.items() if key in fields)
    return sorted(placed, key=lambda item: item[0])


def _widths(layout: Layout) -> list[float]:
    """Wide enough for the longest word of each header."""
    widths = {col: field.width for col, field in _columns(layout)}
    widths[layout.table.label_col] = 30 if current_language() == "en" else 38
    headers = [(col, field.header) for col, field in (*_columns(layout), *_national_columns(layout))]
    headers += [(col, text) for col, (_role, text) in _LEGEND.items()]
    for col, text in headers:
        widths[col] = widened(widths.get(col, Field.width), [_(text)])
    return [widths.get(col, 1.5) for col in range(1, max(widths) + 1)]


def _add_national(sheet: DraftSheet, contents: Contents, layout: Layout, national: _Typed) -> None:
    fields, row = _national_columns(layout), layout.national["country"].row
    if layout.edition.has_national_figures:
        _add_title(sheet, contents.note)
        _add_headers(sheet, row - 1, fields)
    else:
        sheet.put(row + 2, 1, contents.note, "small")
        for col, field in fields:
            if field.key != "adults":
                sheet.put(row - 1, col, _(field.header), "header")
    values: dict[str, Content] = {**national, "country": contents.country, "sti_rule": _(RULE_NAMES[contents.sti_rule])}
    for _col, field in fields:
        cell = layout.national[field.key]
        role = "optional" if field.role == "calculated" else field.role
        sheet.put(cell.row, cell.col, values.get(field.key), role, field.kind.format)
        if comment := contents.comments.get(field.key):
            sheet.raw.write_comment(cell.ref, comment, {"width": 320, "height": 140})
        sheet.explain(cell.row, cell.col, field.title, _(field.help), field.kind.most, _choices(field))


def _add_title(sheet: DraftSheet, note: str) -> None:
    sheet.put(2, 2, _("New HIV infections by mode of transmission"), "title")
    for col, (role, text) in _LEGEND.items():
        sheet.put(2, col, _(text), role)
    sheet.put(2, 11, _("Select a cell to see its help. The Guide sheet has definitions and sources."), "small")
    if len(note) > _LONGEST_LINE:
        sheet.put(4, 3, note, "text", span=15)
    else:
        sheet.put(4, 3, note, "small")
    for thin in (1, 3, 5, 9, 10, 11, 12):
        sheet.grid.heights[thin] = 3
    if not note:
        sheet.grid.heights[4] = 3


def _choices(field: Field) -> list[str]:
    """The entries of its list, if it has one."""
    lists = {"sti_rule": list(RULE_NAMES.values()), "route": [route.value for route in Route]}
    return [_(choice) for choice in lists.get(field.key, [])]


def _add_headers(sheet: DraftSheet, row: int, fields: Sequence[tuple[int, Field]]) -> None:
    for heading, run in groupby(fields, lambda item: item[1].heading):
        cols = [col for col, _other in run]
        if heading:
            sheet.put(row - 1, cols[0], _(heading), "header", span=len(cols))
    for col, field in fields:
        sheet.put(row, col, _(field.header), "header")


def _add_groups(sheet: DraftSheet, contents: Contents, layout: Layout, typed: Mapping[str, _Typed]) -> None:
    table = layout.table
    _add_headers(sheet, layout.edition.header_row, _columns(layout))
    sheet.put(table.rows[0] - 1, table.label_col, _("Adult Risk Behaviour"), "header")
    for row, group in zip(table.rows, contents.groups, strict=True):
        sheet.put(row, table.label_col, group.label)
        values: dict[str, Content] = {**typed[group.key], **_exposure(group, contents.groups)}
        for key, col in layout.columns.items():
            field = COLUMNS[key]
            sheet.put(row, col, values.get(key), _role(field, group, key in values), field.kind.format)
    for key, col in layout.columns.items():
        field = COLUMNS[key]
        help_text = _(field.help)
        sheet.explain(
            table.rows[0], col, field.title, help_text, field.kind.most, _choices(field), rows=len(table.rows)
        )


def _exposure(group: Group, groups: Sequence[Group]) -> dict[str, str]:
    usual = STANDARD.get(group.key)
    if usual and (usual.route, usual.exposed_to) == (group.route, group.exposed_to):
        return {}
    labels = {other.key: other.label for other in groups}
    sources = "; ".join(labels[key] for key in group.exposed_to if group.is_member)
    return {"exposed_to": sources, "route": _(group.route.value)}


def _role(field: Field, group: Group, is_typed: bool) -> Role:
    """Cells that a group does not need are left white."""
    if not field.is_asked_of(group):
        return "cell"
    return "optional" if field.role == "calculated" and is_typed else field.role


def _add_totals(sheet: DraftSheet, layout: Layout, groups: Sequence[Group]) -> None:
    national, table = layout.national, layout.table
    sheet.put(national["weighted_prevalence"].row, table.label_col, _(TOTAL_LABELS["weighted_prevalence"]), "total")
    for key in ("total", "in_partners"):
        sheet.put(national[key].row, national[key].col - 2, _(TOTAL_LABELS[key]), "total", span=2)
    if layout.edition.has_national_figures:
        _check_prevalence(sheet, layout)
        _check_population(sheet, layout)
        _check_sexes(sheet, layout, groups)


def _check_prevalence(sheet: DraftSheet, layout: Layout) -> None:
    cell, stated = layout.national["weighted_prevalence"], layout.national["prevalence"].fixed_ref
    _red_if(sheet, cell, f"ISNUMBER({stated}),ABS({cell.fixed_ref}-{stated})>{SURVEY_TOLERANCE}*{stated}")
    help_text = _("Turns red when it is more than 5% off the national prevalence. Then adjust the groups' prevalence.")
    sheet.explain(cell.row, cell.col, _("Weighted prevalence"), help_text)


def _check_population(sheet: DraftSheet, layout: Layout) -> None:
    cell, stated = layout.national["population"], layout.national["adults"].fixed_ref
    _red_if(sheet, cell, f"ISNUMBER({stated}),ABS({cell.fixed_ref}-{stated})>{SUM_TOLERANCE}*{stated}")
    help_text = _("Turns red when the groups do not add up to the adult population. Then correct a size.")
    sheet.explain(cell.row, cell.col, _("Total"), help_text)


def _check_sexes(sheet: DraftSheet, layout: Layout, groups: Sequence[Group]) -> None:
    """Numbers of people show the true share of each sex, which need not be half."""
    parts, total_row = layout.edition.size_parts, layout.national["population"].row
    members = [row for row, group in zip(layout.table.rows, groups, strict=True) if group.is_member]
    percents = ",".join(each for part in parts for each in References(layout).ranges(part.percent, members))
    totals = layout.cells((part.percent for part in parts), total_row)
    has_no_numbers = f"ABS({'+'.join(cell.fixed_ref for cell in totals)}-SUM({percents}))<1E-9"
    help_text = _("The share of this sex that the groups hold. Turns red when the percentages do not add up to 100%.")
    for cell in totals:
        _red_if(sheet, cell, f"{cell.fixed_ref}>0,{has_no_numbers},ABS({cell.fixed_ref}-1)>{SUM_TOLERANCE}")
        sheet.explain(cell.row, cell.col, _("Total"), help_text)


def _red_if(sheet: DraftSheet, cell: Cell, conditions: str) -> None:
    red = sheet.draft.workbook.add_format({"bg_color": "#C00000", "font_color": "#FFFFFF", "bold": True})
    sheet.raw.conditional_format(cell.ref, {"type": "formula", "criteria": f"=AND({conditions})", "format": red})


def _add_formulas(
    sheet: DraftSheet, contents: Contents, layout: Layout, national: _Typed, typed: Mapping[str, _Typed]
) -> list[Calculated]:
    rows = {group.key: row for group, row in zip(contents.groups, layout.table.rows, strict=True)}
    rule = contents.sti_rule
    formulas = Formulas(
        References(layout), contents.groups, rows, rule, national, typed, rule_as_typed=_(RULE_NAMES[rule])
    )
    written = [item for item in formulas.all if item.field not in (typed[item.group] if item.group else national)]
    written += formulas.totals_of_sexes()
    for item in written:
        field = field_of(item.field)
        role: Role = "optional" if field.role == "optional" else "calculated"
        if item.formula:
            sheet.formula(item.cell.row, item.cell.col, item.formula, role, field.kind.format)
        elif item.field == "new_infections":
            sheet.put(item.cell.row, item.cell.col, 0, role, field.kind.format)
    return written


def _add_chart(sheet: DraftSheet, contents: Contents, layout: Layout) -> None:
    table, header, share = layout.table, layout.edition.header_row, layout.columns["share"]
    source = Source(
        (header, share), header, range(table.rows[0], table.rows[-1] + 1), table.label_col, [Plotted(share)]
    )
    place = table.rows[-1] + layout.edition.rows_to_chart, table.label_col
    size = 850, chart_height("bars", [group.label for group in contents.groups], 1) - 40
    add_chart(sheet, source, place, size, _("Share of new infections (point estimate, with no bounds)"), PERCENT)
