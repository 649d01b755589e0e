"""A typed probability takes precedence, so the user should know where the national figures do not reach."""

from ...findings import Findings
from ...phrases import Phrase, listed, phrase
from ..layout.fields import COLUMNS, NATIONAL
from ..model.groups import Group
from ..model.incidence import Model
from .main_sheet import MainSheet
from .what_if import Which, effect, retyped

_NOTICEABLE = 0.01


def report_typed_probabilities(main: MainSheet, model: Model, findings: Findings) -> None:
    if not main.layout.edition.has_national_figures:
        _note_missing(main, model, findings)
        return
    if "female_to_male" in main.national:
        what = phrase("“{name}”", name=NATIONAL["female_to_male"].name)
        _compare(
            main, model, (None, "female_to_male"), what, model.inputs.transmission.derived_female_to_male, findings
        )
    for group in model.inputs.at_risk:
        if group.is_member:
            _compare_group(main, model, group, findings)
        elif group.beta is None:
            message = phrase(
                "“{label}” has no probability per act, so the default of {beta:g} is used.",
                label=group.label,
                beta=model.per_act[group.key].beta,
            )
            place = main.layout.cell("beta", main.rows[group.key]) or main.layout.sheet.name
            findings.note(place, "default_probability_used", message)


def _note_missing(main: MainSheet, model: Model, findings: Findings) -> None:
    groups = model.inputs.at_risk
    if labels := [g.label for g in groups if g.beta is None or (g.route.is_sexual and g.beta_sti is None)]:
        message = phrase(
            "A probability per act is missing for {names}, so the 2012 manual's default is used.", names=listed(labels)
        )
        findings.note(main.layout.sheet.name, "default_probability_used", message)
    national = model.inputs.transmission
    if labels and national.to_men != national.male_to_female:
        message = phrase(
            "The sizes are not by sex. So sex workers and the partners of clients and of MSM are taken to be women,"
            " clients and MSM to be men, and half of each other group to be men."
        )
        findings.note(main.layout.sheet.name, "sexes_assumed", message)


def _compare_group(main: MainSheet, model: Model, group: Group, findings: Findings) -> None:
    act = model.per_act[group.key]
    implied = {"beta": act.derived, "beta_sti": min(act.beta * model.inputs.transmission.cofactor, 1)}
    for key, value in implied.items():
        if key in main.typed[group.key]:
            what = phrase("“{name}” of “{label}”", name=COLUMNS[key].name, label=group.label)
            _compare(main, model, (group.key, key), what, value, findings)


def _compare(main: MainSheet, model: Model, which: Which, what: Phrase, implied: float, findings: Findings) -> None:
    group, key = which
    typed = main.typed[group][key] if group else main.national[key]
    if abs(typed.value - implied) > _NOTICEABLE * implied:
        message = phrase(
            "{what}: the value is {typed:.4g}, but the national figures imply {implied:.4g}. The workbook's"
            " number is used. Empty the cell to have it derived.",
            what=what,
            typed=typed.value,
            implied=implied,
        )
        moved = effect(model, retyped(main, model, {which: None}))
        findings.warning(typed.cell, "typed_probability_differs", message, effect=moved)
