"""Input-Ranges, from its fields' declarations. A copy that lacks the sheet gets it too."""

from ...language import _
from ...pages import WHOLE_PERCENT
from ...spreadsheet.drafting.draft import Draft, DraftSheet, widened
from ...spreadsheet.references import quote
from ..layout.field import WHOLE_PERCENTAGE, Field
from ..layout.main_sheet import Layout
from ..layout.range_fields import FIRST_RANGE_ROW, RANGE_COLUMNS, SETTINGS
from ..layout.references import References
from .contents import Contents


def add_ranges(draft: Draft, contents: Contents, layout: Layout, name: str) -> None:
    width = widened(15, (str(field.name) for field in RANGE_COLUMNS.values()))
    sheet = draft.sheet(name, [34, *[width] * len(RANGE_COLUMNS)])
    sheet.heading(_("Uncertainty analysis inputs"), [])
    advice = _("No macro is needed: save the workbook and give it to mot-excel. The Guide says how to choose a range.")
    sheet.put(2, 1, advice, "small")
    sheet.put(4, 1, _("Transmission per act"), "heading")
    sheet.put(7, 1, _("Range of annual new infections"), "heading")
    sheet.put(11, 1, _("Uncertainty Ranges (Percent variation on input)"), "heading")
    sheet.put(4, 4, _("Optional ranges"), "heading")
    for field in SETTINGS.values():
        _add_setting(sheet, field, contents, layout)
    _add_groups(sheet, contents)
    sheet.raw.freeze_panes(FIRST_RANGE_ROW - 1, 1)


def _add_setting(sheet: DraftSheet, field: Field, contents: Contents, layout: Layout) -> None:
    """One that the main sheet has too is a link to it."""
    key, row, col = field.key, field.row, field.col()
    label_width = min(col - 1, 2)
    sheet.put(row, col - label_width, str(field.name), span=label_width)
    source = layout.national.get(key)
    if source and not source.text:
        link = References(layout).in_unit(key, f"{quote(source.sheet)}!{source.fixed_ref}")
        value = contents.settings.get(key, contents.national.get(key, 0))
        sheet.formula(row, col, link, "calculated", field.kind.format, value)
    else:
        role = "input" if field.role == "calculated" else field.role
        sheet.put(row, col, contents.settings.get(key, field.default), role, field.kind.format)
    # A range may be text, which no rule on numbers would let in.
    sheet.explain(row, col, field.title, _(field.help), None if field.kind is WHOLE_PERCENTAGE else field.kind.most)


def _add_groups(sheet: DraftSheet, contents: Contents) -> None:
    sheet.put(FIRST_RANGE_ROW - 1, 1, _("Adult Risk Behaviour"), "header")
    for row, group in enumerate(contents.groups, FIRST_RANGE_ROW):
        sheet.put(row, 1, group.label)
    for key, field in RANGE_COLUMNS.items():
        sheet.put(FIRST_RANGE_ROW - 1, field.col(), str(field.name), "header")
        for row, group in enumerate(contents.groups, FIRST_RANGE_ROW):
            sheet.put(row, field.col(), getattr(group.ranges, key) or None, field.role, WHOLE_PERCENT)
        sheet.explain(FIRST_RANGE_ROW, field.col(), _("Range"), _(field.help), rows=len(contents.groups))
