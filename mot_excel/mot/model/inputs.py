"""Everything that the model is given."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from ..options import DEFAULT_INFECTIOUS_YEARS, DEFAULT_ITERATIONS
from .groups import Group, Range, Route

MOST_GROUPS = 200
#: The attributes of `Transmission` for the reduction with ART, one for each route.
ART_EFFECTS = ("art_heterosexual", "art_male_male", "art_needle")


@dataclass(frozen=True)
class Transmission:
    """National figures from which each group's probability per act is derived."""

    male_to_female: float = 0.0011
    #: Already adjusted for circumcision. None is derived.
    female_to_male: float | None = None
    #: None is ten times male to female.
    male_to_male: float | None = None
    needle: float = 0.01
    cofactor: float = 4
    circumcised: float = 0
    circumcision_effect: float = 0.6
    art_heterosexual: float = 0.96
    art_male_male: float = 0.9
    art_needle: float = 0.8
    #: Fonner and others, AIDS 2016: a risk ratio of 0.30 in the trials where more than 70% took it.
    prep_effect: float = 0.7

    @property
    def derived_female_to_male(self) -> float:
        return self.male_to_female * (1 - self.circumcision_effect * self.circumcised)

    @property
    def to_men(self) -> float:
        """Female to male, as typed or else as derived."""
        return self.derived_female_to_male if self.female_to_male is None else self.female_to_male

    @property
    def derived_male_to_male(self) -> float:
        return min(10 * self.male_to_female, 1)

    @property
    def between_men(self) -> float:
        """Male to male, as typed or else as derived."""
        return self.derived_male_to_male if self.male_to_male is None else self.male_to_male

    def art_effect(self, route: Route) -> float:
        effects = {
            Route.HETEROSEXUAL: self.art_heterosexual,
            Route.MALE_MALE: self.art_male_male,
            Route.NEEDLE: self.art_needle,
        }
        return effects.get(route, 0)


@dataclass(frozen=True)
class Inputs:
    groups: tuple[Group, ...]
    adults: float
    prevalence: float | None = None
    #: Of new infections, by the national estimate. It is only compared with.
    women_share: float | None = None
    on_art: float | None = None
    #: In place of `on_art`.
    art_coverage: float | None = None
    transmission: Transmission = field(default_factory=Transmission)
    #: The share of adults who are men. None where the sexes are not told apart.
    male_share: float | None = 0.5
    total_range: tuple[float, float] = (0, math.inf)
    #: Whether it is a margin that was put around an estimate that had no bounds.
    total_range_is_assumed: bool = False
    per_act_range: Range = 0.2
    cofactor_range: Range = 0.2
    male_to_male_range: Range = 0
    needle_range: Range = 0
    art_coverage_range: Range = 0
    prep_effect_range: Range = 0
    art_effect_range: Range = 0
    #: Of each calibration. The sexual and needle probabilities include the last.
    calibration_factors: tuple[float, ...] = ()
    #: Whether some of them were typed over afterwards.
    calibration_is_partly_undone: bool = False
    iterations: int = DEFAULT_ITERATIONS
    infectious_years: float = DEFAULT_INFECTIOUS_YEARS

    @cached_property
    def by_key(self) -> dict[str, Group]:
        return {group.key: group for group in self.groups}

    @cached_property
    def members(self) -> list[Group]:
        return [group for group in self.groups if group.is_member]

    @cached_property
    def at_risk(self) -> list[Group]:
        return [group for group in self.groups if group.size > 0 and group.exposed_to]

    @cached_property
    def sources(self) -> frozenset[str]:
        """The keys of the groups that anyone is exposed to. Their prevalence counts even if their size is 0."""
        return frozenset(key for group in self.at_risk for key in group.exposed_to)

    @property
    def population(self) -> float:
        return math.fsum(group.size for group in self.members)

    @property
    def living_with_hiv(self) -> float:
        return math.fsum(group.living_with_hiv for group in self.members)

    @property
    def treated(self) -> float | None:
        """The national number on ART, however it was given."""
        return self.on_art if self.art_coverage is None else self.art_coverage * self.living_with_hiv

    @property
    def weighted_prevalence(self) -> float:
        return ratio(self.living_with_hiv, self.population)

    @property
    def adult_prevalence(self) -> float:
        """As typed, or else the groups' own."""
        return self.weighted_prevalence if self.prevalence is None else self.prevalence

    @property
    def total_limits(self) -> dict[str, float]:
        """The ends of the range of new infections that are given."""
        return {key: end for key, end in zip(("low", "high"), self.total_range, strict=True) if 0 < end < math.inf}

    def is_in_range(self, total: float) -> bool:
        """Of new infections. Any total is, where there is no range."""
        low, high = self.total_range
        return low <= total <= high

    @property
    def middle_of_range(self) -> float | None:
        """Of new infections. None unless both ends are given."""
        return sum(self.total_range) / 2 if len(self.total_limits) == 2 else None

    @property
    def calibrated_by(self) -> float:
        return self.calibration_factors[-1] if self.calibration_factors else 1

    @property
    def has_prep(self) -> bool:
        return any(group.prep for group in self.groups)

    @property
    def has_total_range(self) -> bool:
        return self.total_range != (0, math.inf)


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0
