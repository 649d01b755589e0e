"""Risk groups. They are data, not code, since teams add and split them."""

from dataclasses import dataclass, field
from enum import StrEnum

from ...language import later


class Route(StrEnum):
    HETEROSEXUAL = later("heterosexual")
    MALE_MALE = later("male-male")
    NEEDLE = later("needle")
    MEDICAL = later("medical")
    NONE = later("none")

    @property
    def is_sexual(self) -> bool:
        return self in (Route.HETEROSEXUAL, Route.MALE_MALE)


@dataclass(frozen=True)
class Ends:
    """The lowest and the highest value of an input, in the model's unit."""

    low: float
    high: float


#: A number is how far an input varies either way, as a fraction of its value.
Range = float | Ends


@dataclass(frozen=True)
class Ranges:
    size: Range = 0
    hiv: Range = 0
    sti: Range = 0
    partners: Range = 0
    acts: Range = 0
    protected: Range = 0
    prep: Range = 0
    art_coverage: Range = 0


@dataclass(frozen=True)
class Group:
    key: str
    label: str
    route: Route
    #: Keys of the groups whose prevalence it meets. A medical group meets its own row's.
    exposed_to: tuple[str, ...]
    #: The standard group that this one is, or was split from.
    kind: str | None = None
    ranges: Ranges = field(default_factory=Ranges)
    men: float = 0
    women: float = 0
    hiv: float = 0
    sti: float = 0
    partners: float = 0
    acts: float = 0
    protected: float = 0
    #: The share of its people without HIV who are on PrEP.
    prep: float = 0
    #: None takes a part of whatever the other groups leave of the national number.
    on_art: float | None = None
    #: The share of its people with HIV on ART, where that is given instead of their number.
    art_coverage: float | None = None
    #: Probabilities per act, without and with an STI. None is derived from the national figures.
    beta: float | None = None
    beta_sti: float | None = None

    @property
    def size(self) -> float:
        return self.men + self.women

    @property
    def living_with_hiv(self) -> float:
        return self.size * self.hiv

    @property
    def all_acts(self) -> float:
        return self.size * self.partners * self.acts

    @property
    def treated(self) -> float | None:
        """The number on ART, however it was given."""
        return self.on_art if self.art_coverage is None else self.art_coverage * self.living_with_hiv

    @property
    def male_share(self) -> float:
        return self.men / self.size if self.size else usual_male_share(self.kind, self.route)

    @property
    def is_member(self) -> bool:
        """Medical groups overlap the others, and stay out of population totals."""
        return self.route is not Route.MEDICAL

    @property
    def is_partner(self) -> bool:
        return (self.kind or "").startswith("partners_")


def _standard(key: str, label: str, route: Route, exposed_to: str | None, ranges: Ranges) -> tuple[str, Group]:
    return key, Group(key, label, route, (exposed_to,) if exposed_to else (), key, ranges)


USUAL_RANGES = Ranges(0.2, 0.2, 0.2, 0.2, 0.1)
_PARTNER_RANGES = Ranges(0.2, 0.2, acts=0.1)
_SEX = Route.HETEROSEXUAL

# The order, labels and default ranges of the 2012 UNAIDS manual (its Figure 4).
STANDARD = dict([
    _standard("idu", later("Injecting Drug Use (IDU)"), Route.NEEDLE, "idu",
              Ranges(0.2, 0.5, 0.5, 0.5, 0.5)),
    _standard("partners_idu", later("Partners IDU"), _SEX, "idu", Ranges(0.2, 0.5, acts=0.1)),
    _standard("sex_workers", later("Sex workers"), _SEX, "clients", USUAL_RANGES),
    _standard("clients", later("Clients"), _SEX, "sex_workers", USUAL_RANGES),
    _standard("partners_clients", later("Partners of Clients"), _SEX, "clients", _PARTNER_RANGES),
    _standard("msm", later("MSM"), Route.MALE_MALE, "msm", USUAL_RANGES),
    _standard("partners_msm", later("Female partners of MSM"), _SEX, "msm", _PARTNER_RANGES),
    _standard("casual", later("Casual heterosexual sex"), _SEX, "casual", USUAL_RANGES),
    _standard("partners_casual", later("Partners CHS"), _SEX, "casual", _PARTNER_RANGES),
    _standard("low_risk", later("Low-risk heterosexual"), _SEX, "low_risk", USUAL_RANGES),
    _standard("no_risk", later("No risk (recent)"), Route.NONE, None, Ranges(0.2)),
    _standard("injections", later("Medical injections"), Route.MEDICAL, "injections", Ranges(partners=0.1)),
    _standard("transfusions", later("Blood transfusions"), Route.MEDICAL, "transfusions", Ranges(hiv=0.1)),
])  # fmt: skip


def usual_male_share(kind: str | None, route: Route) -> float:
    """For a group whose sexes are not given, as in the 2005 edition."""
    if kind == "clients" or route is Route.MALE_MALE:
        return 1
    return 0 if kind in ("sex_workers", "partners_clients", "partners_msm") else 0.5
