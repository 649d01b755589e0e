"""A national figure on ART that leaves hardly anyone untreated, and so takes most of the infections away."""

from ....findings import Findings
from ....phrases import Phrase, phrase
from ...model.incidence import Model
from ...model.inputs import Inputs, ratio
from ..symptoms import symptoms_ended
from ..what_if import Which, effect, total
from .typed import Typed

#: The best programmes reach 95% to 98%.
_NEARLY_ALL = 0.99
#: Nothing tells what was meant, so each of these is tried, from the nearest.
_COVERAGES = (0.95, 0.9, 0.8, 0.7, 0.6, 0.5)
_NUMBER: Which = (None, "all_on_art")
_COVERAGE: Which = (None, "all_percent_on_art")


def warn_if_nearly_all_on_art(typed: Typed, findings: Findings) -> None:
    model, inputs = typed.model, typed.model.inputs
    which = _NUMBER if inputs.art_coverage is None else _COVERAGE
    coverage = ratio(inputs.treated or 0, inputs.living_with_hiv)
    if coverage <= _NEARLY_ALL or which not in typed.entries or _is_borne_out(model):
        return
    cell = typed.entries[which].cell
    if any(each.severity == "warning" and each.sheet == cell.sheet and cell.ref in each.cells for each in findings):
        return
    everyone = inputs.living_with_hiv if which == _NUMBER else 1
    others = [typed.with_values({which: share * everyone}).model for share in _COVERAGES]
    ended = frozenset(code for other in others for code in symptoms_ended(model, other))
    moved = effect(model, others[0])
    findings.warning(cell, "art_nearly_all", *_sentences(inputs, coverage), effect=moved, explains=ended)


def _is_borne_out(model: Model) -> bool:
    """By a total that fits its range. A calibrated one fits whatever was typed."""
    inputs = model.inputs
    return bool(inputs.total_limits) and inputs.is_in_range(total(model)) and not inputs.calibration_factors


def _sentences(inputs: Inputs, coverage: float) -> tuple[Phrase, Phrase]:
    problem = phrase(
        "{treated:,.0f} adults on ART are {coverage:.1%} of the {living_with_hiv:,.0f} with HIV, which is a likely"
        " slip.",
        treated=inputs.treated,
        coverage=coverage,
        living_with_hiv=inputs.living_with_hiv,
    )
    if inputs.art_coverage is None:
        remedy = phrase(
            "The number may be for all ages: type it for the same ages as the adult population. If it is right, check"
            " that population and the groups' prevalence."
        )
    else:
        remedy = phrase("Type the share of all adults with HIV, and not of those who are diagnosed.")
    return problem, remedy
