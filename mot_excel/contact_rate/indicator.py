"""The effective contact rate: incidence with prevalence, and ART, taken out."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class ContactRate:
    """Per year. `reason` says why a value is missing."""

    beta: float | None = None
    beta_art: float | None = None
    reason: str | None = None


def contact_rate(
    incidence: float, prevalence: float, coverage: float | None, per_uninfected: bool = False
) -> ContactRate:
    """β = i / (p (1 − p)) and β / (1 − c), with i the new infections a year per head of the population."""
    if not 0 < prevalence < 1:
        return ContactRate(reason=f"prevalence is {prevalence:.0%}")
    per_head = incidence * (1 - prevalence) if per_uninfected else incidence
    beta = per_head / (prevalence * (1 - prevalence))
    if coverage is None:
        return ContactRate(beta, reason="no ART coverage")
    if coverage >= 1 - 1e-12:
        return ContactRate(beta, reason="ART coverage is 100%")
    return ContactRate(beta, beta / (1 - coverage))


@dataclass(frozen=True)
class Figure:
    """A proportion. One that is censored, such as “<0.1”, has bounds and no value."""

    value: float | None
    low: float
    high: float
    #: How far rounding may have moved the value: half of its last digit.
    rounding: float = field(default=0, compare=False)

    @property
    def is_exact(self) -> bool:
        return self.low == self.high


def rate_range(
    incidence: Figure, prevalence: Figure, coverage: Figure | None, per_uninfected: bool
) -> tuple[ContactRate, ContactRate]:
    """The least and the most that the sources' bounds allow. It is not a confidence interval."""

    def divisor(p: float) -> float:
        return p if per_uninfected else p * (1 - p)

    # p (1 − p) peaks at one half, which may lie between the bounds.
    candidates = [prevalence.low, prevalence.high, min(max(0.5, prevalence.low), prevalence.high)]
    return (
        contact_rate(incidence.low, max(candidates, key=divisor), coverage.low if coverage else None, per_uninfected),
        contact_rate(incidence.high, min(candidates, key=divisor), coverage.high if coverage else None, per_uninfected),
    )


def rounding_effect(incidence: Figure, prevalence: Figure, per_uninfected: bool) -> float | None:
    """The most that the rounding of the two could change β, as a share of it."""
    i, p = incidence.value, prevalence.value
    if not i or not p or p >= 1:
        return None
    divisors = [q if per_uninfected else q * (1 - q) for q in (p, p - prevalence.rounding, p + prevalence.rounding)]
    return (1 + incidence.rounding / i) * divisors[0] / min(divisors) - 1 if min(divisors) > 0 else None


#: Each indicator, as messages name it.
NAMES = {"prevalence": "prevalence", "incidence": "incidence", "art": "ART coverage"}
#: What `contact-rate --indicator` can say of a table: the indicator, and its denominator.
UNITS = {
    "prevalence-percent": ("prevalence", 100),
    "prevalence-fraction": ("prevalence", 1),
    "incidence-per-100": ("incidence", 100),
    "incidence-per-1000": ("incidence", 1_000),
    "incidence-per-100000": ("incidence", 100_000),
    "incidence-fraction": ("incidence", 1),
    "art-percent": ("art", 100),
    "art-fraction": ("art", 1),
}
