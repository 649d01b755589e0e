"""Everything that a fit is given."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from .parameters import Prior

MOST_PROVINCES = 100
Z95 = 1.959964
#: "shared" is the paper's model. "local" gives each province its own level.
Hazards = Literal["local", "shared"]


@dataclass(frozen=True)
class Observed:
    value: float
    #: A proportion's sample size, or a duration's standard error.
    precision: float


@dataclass(frozen=True)
class Total:
    """New infections in a year, with 95% bounds."""

    estimate: float
    low: float
    high: float

    @property
    def log_error(self) -> float:
        return math.log(self.high / self.low) / (2 * Z95)


@dataclass(frozen=True)
class Province:
    name: str
    men: float
    women: float
    data: Mapping[str, Observed] = field(default_factory=dict)
    total: Total | None = None


@dataclass(frozen=True)
class Followed:
    """One group of a cohort."""

    infections: float
    person_years: float


@dataclass(frozen=True)
class Country:
    provinces: Sequence[Province]
    priors: Mapping[str, Prior]
    total: Total | None = None
    #: Our assumptions for key populations, in years: life left, and survival with HIV and no ART.
    life_expectancy: float = 50
    survival: float = 10
    #: How far a province's incidence strays from what its untreated prevalence implies: the log's standard deviation.
    provincial_spread: float = 0.2
    #: By group number. Only for training, which has one province.
    cohort: Mapping[int, Followed] = field(default_factory=dict)
