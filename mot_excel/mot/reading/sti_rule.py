"""Which STI rule a workbook is computed with."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...findings import Findings
from ...language import _
from ...phrases import phrase
from ...spreadsheet.words import plain
from ..layout.record import Record
from ..model.incidence import Model
from ..options import STI_RULES, Options, StiRule
from ..vocabulary.sti_rules import rule_named
from .main_sheet import MainSheet
from .our_values import within_rounding


def choose_rule(
    main: MainSheet, models: Mapping[StiRule, Model], record: Record, options: Options, findings: Findings
) -> tuple[StiRule, str]:
    """The STI rule, and the name of what decided it."""
    in_cell = rule_in_cell(main)
    if options.sti_rule != "auto":
        if in_cell and in_cell != options.sti_rule:
            message = phrase(
                "The results use the STI rule “{sti_rule}”, as asked, but this cell says “{in_cell}”. Excel will"
                " follow the cell when it recalculates, and so will the next run. Change the cell to keep these"
                " results.",
                sti_rule=options.sti_rule,
                in_cell=in_cell,
            )
            findings.warning(main.layout.national["sti_rule"], "sti_rule_overridden", message)
        # Translators: what decided the STI rule. A name that stands alone, after a colon.
        return options.sti_rule, _("the --sti-rule option")
    if in_cell:
        # Translators: what decided the STI rule. A name that stands alone, after a colon.
        return in_cell, _("cell {cell}", cell=main.layout.national["sti_rule"].ref)
    if record.sti_rule:
        # Translators: what decided the STI rule. A name that stands alone, after a colon.
        return record.sti_rule, _("the rule recorded in this copy")
    if rule := _by_saved_results(main, models):
        # Translators: what decided the STI rule. A name that stands alone, after a colon.
        return rule, _("the workbook's saved results")
    edition = main.layout.edition
    # Translators: what decided the STI rule. A name that stands alone, after a colon.
    return edition.sti_rule, _("the default for the {edition} edition", edition=edition.name)


def _by_saved_results(main: MainSheet, models: Mapping[StiRule, Model]) -> StiRule | None:
    """The rule that gives more of the new infections that the workbook saved."""
    cells = main.layout.column("new_infections", main.rows.values())
    main.entries.prepare(cells)
    saved = [main.entries.peek_saved(cell) for cell in cells]
    matches = {rule: _matches(saved, models[rule]) for rule in STI_RULES}
    if len(set(matches.values())) == 1:
        return None
    return max(matches, key=lambda rule: matches[rule])


def _matches(saved: Sequence[float | None], model: Model) -> int:
    rows = zip(saved, model.point_estimate(), _without_prep(model).point_estimate(), strict=False)
    return sum(any(within_rounding(theirs, each) for each in ours) for theirs, *ours in rows if theirs is not None)


def _without_prep(model: Model) -> Model:
    """A team's own formulas seldom know a column of PrEP that was added later."""
    groups = tuple(replace(group, prep=0) for group in model.inputs.groups)
    return Model(replace(model.inputs, groups=groups), model.rule)


def rule_in_cell(main: MainSheet) -> StiRule | None:
    cell = main.layout.national.get("sti_rule")
    if cell is None or main.entries.is_blank(cell) or plain(main.entries.text(cell)) == "auto":
        return None
    rule = rule_named(main.entries.text(cell))
    if rule is None:
        main.entries.refuse(
            cell,
            "sti_rule_unknown",
            phrase("The STI rule is “{value}”. Type higher or partner, or leave it empty.", value=cell.value),
        )
    return rule
