"""How far an input may go, and how believable a change of it is."""

import math
from dataclasses import replace

from ...layout.fields import field_of
from ...model.checks import SUM_TOLERANCE, SURVEY_TOLERANCE, check
from ...model.incidence import Model
from ...model.inputs import Inputs, ratio
from ...model.slips import disagreement
from ...model.usual import Band, band_of
from ...options import Options
from ..what_if import Which
from .cells import ART_FIELDS

#: A value that is more than so many times beyond its band is no help to anyone.
_BEYOND = 2
#: From a small region to the largest country.
_ADULTS = Band(1e3, 1e7, 1e9)
#: A band that starts at 0 is measured from this part of its typical value.
_NEARLY_NONE = 0.01
#: Clinics count the people on ART, and most other inputs are estimates.
_COUNTED_IS_SURER = 2


def band_for(inputs: Inputs, which: Which) -> Band | None:
    """As `band_of`, but with an upper end, and for the numbers of people that have no band there."""
    group, key = which
    if key == "adults":
        return _ADULTS
    if key in ("on_art", "all_on_art"):
        coverage = band_of(inputs, group, "art_coverage")
        living_with_hiv = inputs.by_key[group].living_with_hiv if group else inputs.living_with_hiv
        return coverage.times(living_with_hiv) if coverage and living_with_hiv else None
    band = band_of(inputs, group, key)
    if band and band.high == math.inf:
        return replace(band, high=min(field_of(key).kind.most or 0, inputs.adults))
    return band


def limits(which: Which, band: Band) -> tuple[float, float]:
    """The least and the most that may be offered."""
    key = which[1]
    # An STI protects nobody, and no more can be on ART than have HIV.
    least = band.low if key == "cofactor" else band.low / _BEYOND
    most = band.high if key in ("on_art", "all_on_art") else band.high * _BEYOND
    return least, min(most, field_of(key).kind.most or 0)


def strangeness(which: Which, band: Band, value: float, needed: float) -> float:
    """How large a change is beside its band. One that leads away from the typical value counts for more."""
    now, then = (_position(which, band, each) for each in (value, needed))
    found = abs(then - now) + max(abs(then) - abs(now), 0) / 2
    return found * _COUNTED_IS_SURER if which[1] in ART_FIELDS else found


def _position(which: Which, band: Band, value: float) -> float:
    """-1 at the low end of the band, 0 at the typical value, and 1 at the high end."""
    end = band.high if value > band.typical else band.low
    is_share = field_of(which[1]).kind.name == "percentage" and band.typical >= 0.4
    if is_share or which[1] in ("on_art", "all_on_art") or not band.typical:
        return ratio(value - band.typical, abs(end - band.typical))
    least = band.typical * _NEARLY_NONE
    return ratio(math.log(max(value, least) / band.typical), abs(math.log(max(end, least) / band.typical)))


def upsets_nothing(before: Model, after: Model) -> bool:
    """Whether the inputs agree with each other as well as they did: the sizes still add up, and so on."""
    was, now = disagreement(before), disagreement(after)
    rest = before.inputs.by_key.get("low_risk")
    # The runs set this prevalence to fit the national one, and would undo a change that leads away from it.
    is_undone = rest is not None and after.inputs.by_key[rest.key].hiv != rest.hiv
    allowed = [
        (now.sizes, max(was.sizes, SUM_TOLERANCE)),
        (now.prevalence, max(was.prevalence, 0 if is_undone else SURVEY_TOLERANCE)),
        (now.sex_work, max(was.sex_work, SURVEY_TOLERANCE)),
    ]
    if any(distance > most + 1e-9 for distance, most in allowed):
        return False
    return _failed_checks(after) <= _failed_checks(before)


def _failed_checks(model: Model) -> set[tuple[str, str | None]]:
    failed = {(each.code, each.group) for each in check(model, Options()) if each.severity != "note"}
    for group in model.inputs.at_risk:
        act = model.per_act[group.key]
        if group.route.is_sexual and act.beta > act.beta_sti:
            failed.add(("sti_protects", group.key))
    return failed
