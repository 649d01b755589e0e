"""What a result rests on that a reader of the manual would not expect."""

import math
from collections.abc import Iterable, Sequence

from ...language import _, plural
from ...pages import TEXT, WHOLE_PERCENT, show
from ...phrases import listed, quoted
from ..analyses.without_range import InputWithoutRange
from ..layout.fields import NATIONAL
from ..model.calibration import DEFAULT_PROBABILITIES
from ..model.estimates import GroupResult
from ..model.inputs import Inputs, Transmission

_MOST_NAMED = 3
#: The 2005 manual's probabilities per act, without and with an STI. That edition has no national figures.
PER_ACT_2005 = {
    "idu": (0.01, None),
    "msm": (0.01, 0.03),
    "clients": (0.001, 0.003),
    **dict.fromkeys(("partners_idu", "sex_workers", "partners_clients", "partners_msm"), (0.002, 0.006)),
    **dict.fromkeys(("casual", "partners_casual", "low_risk"), (0.0015, 0.0045)),
}


def other_than_defaults(transmission: Transmission, calibrated_by: float = 1) -> str | None:
    """Names each figure of transmission that is not the manual's. A typed-over example may have left one behind."""
    defaults = {key: field.default for key, field in NATIONAL.items() if field.default}
    # The manual has no PrEP.
    del defaults["prep_effect"]
    defaults["female_to_male"] = transmission.derived_female_to_male
    defaults["male_to_male"] = transmission.derived_male_to_male
    items = []
    for key, field in NATIONAL.items():
        value = getattr(transmission, key) if key in defaults else None
        factor = calibrated_by if key in DEFAULT_PROBABILITIES else 1
        if value is not None and not _is_manuals(value, defaults[key], factor, 0.005):
            shown = WHOLE_PERCENT if field.kind.name == "percentage" else TEXT
            items.append(_beside_default(str(field.name), value, defaults[key], shown))
    return _("Not the manual's defaults: {figures}.", figures="; ".join(items)) if items else None


def _is_manuals(value: float, manuals: float, calibrated_by: float, within: float = 0.01) -> bool:
    """As it is, or times the factor of a calibration, which has a sentence of its own."""
    return any(math.isclose(value, each, rel_tol=within) for each in (manuals, manuals * calibrated_by))


def _beside_default(name: str, value: float, default: float, shown: str = TEXT) -> str:
    typed, usual = (show(float(f"{each:.3g}"), shown) for each in (value, default))
    # Translators: an item in a list of national figures.
    return _("“{name}” {value} and not {default}", name=name, value=typed, default=usual)


def own_probabilities(inputs: Inputs, rows: Iterable[GroupResult]) -> str | None:
    """Names the groups whose typed probability per act is not the one that the manual would give them."""
    found = (_own_probability(inputs, row) for row in rows if row.group.size and row.group.exposed_to)
    items = [item for item in found if item]
    if not items:
        return None
    return _("Probabilities per act that are not the manual's: {figures}.", figures=listed(items, _MOST_NAMED))


def _own_probability(inputs: Inputs, row: GroupResult) -> str | None:
    group = row.group
    beta = row.per_act.derived
    beta_sti: float | None = min(row.per_act.beta * inputs.transmission.cofactor, 1)
    factor = 1.0
    # Only the 2005 edition does not tell the sexes apart.
    if inputs.male_share is None and group.kind in PER_ACT_2005:
        beta, beta_sti = PER_ACT_2005[group.kind]
        factor = inputs.calibrated_by
    if group.beta is not None and not _is_manuals(group.beta, beta, factor):
        # The manual has no figure for a medical route that a team added.
        return _beside_default(group.label, group.beta, beta) if beta or group.is_member else None
    if group.beta_sti is None or beta_sti is None or not group.route.is_sexual:
        return None
    if _is_manuals(group.beta_sti, beta_sti, factor):
        return None
    return _beside_default(_("{group}, with an STI", group=group.label), group.beta_sti, beta_sti)


def assumed_range(inputs: Inputs) -> str | None:
    if not inputs.total_range_is_assumed:
        return None
    low, high = inputs.total_range
    return _(
        "The national range of {low:,.0f} to {high:,.0f} was assumed, as ±20% of Spectrum's figure, and not estimated.",
        low=low,
        high=high,
    )


def held_fixed(without_range: Sequence[InputWithoutRange], total: float) -> str | None:
    """Names the inputs with no range that matter more than any that has one."""
    found = [each for each in without_range if each.outweighs_ranges]
    # A group's coverage is part of the country's.
    national = {each.input for each in found if each.group is None}
    found = [each for each in found if each.group is None or each.input not in national][:_MOST_NAMED]
    if not found:
        return None
    named = plural(
        "The result depends heavily on {inputs}, which was taken as exact.",
        "The result depends heavily on {inputs}, which were taken as exact.",
        len(found),
        inputs=quoted(each.label for each in found),
    )
    return f"{named} {_if_lower(found[0], total)}"


def _if_lower(first: InputWithoutRange, total: float) -> str:
    change = first.total_change / total
    if change > 0:
        return _(
            "If “{input}” were a tenth lower, there would be {change:.0%} more new infections.",
            input=first.label,
            change=change,
        )
    return _(
        "If “{input}” were a tenth lower, there would be {change:.0%} fewer new infections.",
        input=first.label,
        change=-change,
    )
