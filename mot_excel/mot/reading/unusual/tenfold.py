"""A slip that stays inside its band shows only in the checks that it upsets."""

import math

from ...layout.fields import SIZE_FIELDS
from ...model.checks import SUM_TOLERANCE, SURVEY_TOLERANCE
from ...model.restrictions import sex_work
from ...model.slips import Disagreement, disagreement
from ..what_if import Which
from .typed import Typed, Values

#: How far out each check may be and still pass.
_PASSES = Disagreement(sizes=SUM_TOLERANCE, prevalence=SURVEY_TOLERANCE, total=0, sex_work=SURVEY_TOLERANCE, art=0)
#: Ordinary rough estimates put a check this far out, and a tenfold change in some small group may then fit by chance.
_ROUGH = Disagreement(
    sizes=SUM_TOLERANCE, prevalence=math.log(1.3), total=math.inf, sex_work=math.log(3), art=math.log(3)
)
#: One check alone never tells which input is wrong.
_FEWEST_CHECKS = 2


def tenfold_slip(typed: Typed) -> Values | None:
    """The one tenfold correction that passes every check that now fails. None if there is none, or more than one."""
    before = disagreement(typed.model)
    if _count_beyond(before, _PASSES) < _FEWEST_CHECKS or not _count_beyond(before, _ROUGH):
        return None
    found = []
    for which, band in typed.bands.items():
        if not _could_mend(typed, which, before):
            continue
        for meant in (typed.values[which] * 10, typed.values[which] / 10):
            if meant and band.holds(meant) and _passes_all(typed.with_values({which: meant})):
                found.append({which: meant})
    return found[0] if len(found) == 1 else None


def _could_mend(typed: Typed, which: Which, before: Disagreement) -> bool:
    """Spares working out the model for most inputs, which takes long where there are many groups."""
    key, field = which
    if key is None:
        return True
    if before.sex_work > _PASSES.sex_work:
        clients, sex_workers = sex_work(typed.model.inputs)
        return any(group.key == key for group in (*clients, *sex_workers))
    if before.sizes > _PASSES.sizes:
        return field in SIZE_FIELDS
    if before.prevalence > _PASSES.prevalence:
        return field in (*SIZE_FIELDS, "hiv")
    return True


def _passes_all(typed: Typed) -> bool:
    return not _count_beyond(disagreement(typed.model), _PASSES)


def _count_beyond(found: Disagreement, limits: Disagreement) -> int:
    return sum(distance > limit for distance, limit in zip(found, limits, strict=True))
