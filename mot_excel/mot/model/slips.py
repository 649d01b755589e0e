"""What may have been meant by a number, and how well a set of inputs agrees with itself."""

import math
from datetime import date, timedelta
from typing import Literal, NamedTuple

from .incidence import Model
from .restrictions import sex_work
from .usual import Band

Slip = Literal["factor", "complement", "date", "swap"]

#: A misplaced decimal mark, a % sign too many or too few, or thousands.
FACTORS = (10, 0.1, 100, 0.01, 1000, 0.001)
#: Spreadsheets count days from here. These are the years 1995 to 2049.
_DAY_ZERO = date(1899, 12, 30)
_DATES = range(34_700, 54_789)
#: What `apart` gives for 0 beside any other number.
_FARTHEST = math.log(1000)
#: A share that is this near to 100% is no odder for being nearer.
_NEARLY_ALL = 0.01


class Meant(NamedTuple):
    slip: Slip
    value: float


def may_have_meant(value: float, is_share: bool) -> list[Meant]:
    """Each number that one slip turns into `value`."""
    if value == 0:
        # It more often stands for "not known".
        return []
    found = [Meant("factor", value * factor) for factor in FACTORS]
    if is_share:
        found.append(Meant("complement", 1 - value))
    elif may_be_date(value):
        # 2.5 is taken for the 2nd of May, or for February the 5th. No factor is as likely.
        day = _DAY_ZERO + timedelta(days=value)
        return [Meant("date", float(text)) for text in (f"{day.day}.{day.month}", f"{day.month}.{day.day}")]
    return found


def may_be_date(value: float) -> bool:
    return value == int(value) and int(value) in _DATES


def likely_slips(value: float, band: Band, is_share: bool) -> list[Meant]:
    """Those that bring it inside its band, the nearest to a typical value first."""
    fitting = [meant for meant in may_have_meant(value, is_share) if meant.value and band.holds(meant.value)]
    return sorted(fitting, key=lambda meant: from_typical(meant.value, band, is_share))


def from_typical(value: float, band: Band, is_share: bool) -> float:
    """A share is as odd near 100% as it is near 0."""
    distance = apart(value, band.typical)
    if is_share:
        distance += apart(max(1 - value, _NEARLY_ALL), max(1 - band.typical, _NEARLY_ALL))
    return distance


def apart(one: float, other: float) -> float:
    """The logarithm of the larger over the smaller."""
    if one == other:
        return 0
    if min(one, other) <= 0:
        return _FARTHEST
    return abs(math.log(one / other))


class Disagreement(NamedTuple):
    """How far `apart` the figures are that should agree."""

    sizes: float
    prevalence: float
    total: float
    sex_work: float
    art: float

    @property
    def weight(self) -> float:
        """Sizes and prevalence usually agree closely, so a small difference in them says as much as a large one."""
        return 20 * (self.sizes + self.prevalence) + 3 * (self.total + self.sex_work + self.art)


def disagreement(model: Model) -> Disagreement:
    inputs = model.inputs
    total = float(model.point_estimate().sum())
    low, high = inputs.total_range
    clients, sex_workers = sex_work(inputs)
    return Disagreement(
        sizes=apart(inputs.population, inputs.adults),
        prevalence=apart(inputs.weighted_prevalence, inputs.adult_prevalence),
        total=apart(total, min(max(total, low), high)),
        sex_work=apart(sum(group.all_acts for group in clients), sum(group.all_acts for group in sex_workers)),
        art=apart(max(inputs.treated or 0, inputs.living_with_hiv), inputs.living_with_hiv),
    )
