"""The model's parameters and their priors: Table 3 of Bórquez and others, PLoS Medicine 13(9) e1002121 (2016)."""

from dataclasses import dataclass
from typing import Literal

REGIONS = ("pooled", "eastern", "central", "western", "southern")


@dataclass(frozen=True)
class Prior:
    mean: float
    #: A proportion's sample size (beta), or the variance of anything else (log-normal).
    spread: float


@dataclass(frozen=True)
class Parameter:
    key: str
    label: str
    #: Proportions and durations differ by province. Risks are shared by all.
    kind: Literal["proportion", "duration", "risk"]
    #: One for each region, or one for all.
    means: tuple[float, ...]
    spreads: tuple[float, ...]
    #: The prior before the paper trained it on cohorts.
    untrained: Prior | None = None

    def prior(self, region: str, trained: bool = True) -> Prior:
        if self.untrained and not trained:
            return self.untrained
        index = REGIONS.index(region)
        return Prior(self.means[index % len(self.means)], self.spreads[index % len(self.spreads)])


# fmt: off
PARAMETERS = {parameter.key: parameter for parameter in [
    Parameter("inactive_women", "Women not sexually active in the past year", "proportion",
              (0.24, 0.35, 0.24, 0.19, 0.24), (394, 396, 394, 395, 397)),
    Parameter("union_women", "Sexually active women who are in a union", "proportion",
              (0.85, 0.88, 0.86, 0.85, 0.64), (299, 257, 300, 321, 304)),
    Parameter("never_women", "Other sexually active women who never married", "proportion",
              (0.74, 0.59, 0.55, 0.84, 0.81), (46, 33, 45, 46, 108)),
    Parameter("inactive_men", "Men not sexually active in the past year", "proportion",
              (0.26, 0.35, 0.24, 0.19, 0.29), (184, 234, 215, 117, 236)),
    Parameter("union_men", "Sexually active men who are in a union", "proportion",
              (0.74, 0.86, 0.74, 0.71, 0.5), (137, 154, 163, 116, 168)),
    Parameter("never_men", "Other sexually active men who never married", "proportion",
              (0.92, 0.88, 0.89, 0.95, 0.94), (37, 26, 44, 34, 83)),
    Parameter("circumcised_never", "Never-married men who are circumcised", "proportion",
              (0.65, 0.74, 0.15, 0.98, 0.28), (34, 23, 39, 32, 78)),
    Parameter("circumcised_previous", "Previously married men who are circumcised", "proportion",
              (0.59, 0.79, 0.16, 0.97, 0.47), (3, 3, 5, 4, 5)),
    Parameter("concordant", "Unions in which both have the same HIV status", "proportion",
              (0.95, 0.98, 0.9, 0.97, 0.83), (76, 103, 82, 66, 47)),
    Parameter("both_negative", "Same-status unions in which both are negative", "proportion",
              (0.97, 0.99, 0.91, 0.99, 0.72), (73, 99, 74, 64, 39)),
    Parameter("man_negative", "Mixed-status unions in which the man is negative", "proportion",
              (0.49, 0.53, 0.42, 0.58, 0.48), (4, 2, 8, 2, 8)),
    # As printed, though the sample sizes of these two look swapped.
    Parameter("circumcised_concordant", "Men in negative unions who are circumcised", "proportion",
              (0.53, 0.67, 0.15, 0.96, 0.4), (2, 2, 3, 2, 4)),
    Parameter("circumcised_discordant", "Negative men in mixed-status unions who are circumcised", "proportion",
              (0.57, 0.68, 0.21, 0.98, 0.41), (79, 98, 67, 63, 29)),
    Parameter("size_fsw", "Women who sell sex", "proportion",
              (0.02,), (500,)),
    Parameter("size_fwid", "Women who inject drugs", "proportion",
              (0.0004,), (500,)),
    Parameter("size_msm", "Men who have sex with men", "proportion",
              (0.02,), (250,)),
    Parameter("size_mwid", "Men who inject drugs", "proportion",
              (0.0016,), (500,)),
    Parameter("hiv_10", "HIV prevalence: never-married circumcised men", "proportion",
              (0.02, 0.01, 0.04, 0.01, 0.1), (101, 15, 5, 29, 22)),
    Parameter("hiv_11", "HIV prevalence: never-married uncircumcised men", "proportion",
              (0.07, 0.03, 0.04, 0.01, 0.15), (51, 6, 28, 2, 49)),
    Parameter("hiv_12", "HIV prevalence: never-married women", "proportion",
              (0.12, 0.05, 0.14, 0.03, 0.34), (96, 10, 16, 20, 64)),
    Parameter("hiv_13", "HIV prevalence: previously married circumcised men", "proportion",
              (0.12, 0.03, 0.32, 0.06, 0.52), (8, 2, 2, 3, 2)),
    Parameter("hiv_14", "HIV prevalence: previously married uncircumcised men", "proportion",
              (0.35, 0.2, 0.37, 0.01, 0.57), (5, 2, 3, 2, 3)),
    Parameter("hiv_15", "HIV prevalence: previously married women", "proportion",
              (0.27, 0.12, 0.39, 0.11, 0.61), (33, 2, 12, 3, 13)),
    # The Western mean is printed as 0.00, which no beta prior can have. This is the middle of what rounds to it.
    Parameter("hiv_16", "HIV prevalence: men not sexually active", "proportion",
              (0.02, 0.01, 0.05, 0.0025, 0.05), (233, 75, 43, 33, 60)),
    Parameter("hiv_17", "HIV prevalence: women not sexually active", "proportion",
              (0.05, 0.02, 0.14, 0.02, 0.14), (256, 8, 51, 31, 62)),
    Parameter("hiv_18", "HIV prevalence: female sex workers", "proportion",
              (0.37,), (500,)),
    Parameter("hiv_19", "HIV prevalence: women who inject", "proportion",
              (0.13,), (500,)),
    Parameter("hiv_20", "HIV prevalence: men who have sex with men", "proportion",
              (0.18,), (250,)),
    Parameter("hiv_21", "HIV prevalence: men who inject", "proportion",
              (0.13,), (500,)),
    Parameter("art", "People with HIV who are on ART", "proportion",
              (0.37,), (100,)),
    Parameter("years_men", "Years sexually active: never-married men", "duration",
              (5.49, 5.46, 5.59, 5.97, 5.46), (0.87, 0.62, 1.12, 1.06, 1.26)),
    Parameter("years_women", "Years sexually active: never-married women", "duration",
              (4.74, 3.02, 4.84, 5.11, 5.72), (2.07, 3.5, 0.86, 1.37, 0.46)),
    Parameter("years_fsw", "Years in sex work", "duration",
              (4.38,), (0.5,)),
    Parameter("years_msm", "Years sexually active: men who have sex with men", "duration",
              (10,), (2,)),
    Parameter("years_injecting", "Years injecting", "duration",
              (4.31,), (10,)),
    Parameter("art_risk", "Relative risk with a partner on ART", "risk",
              (0.1,), (0.05, 0.1, 0.1, 0.1, 0.1)),
    Parameter("circumcised_risk", "Relative risk of circumcised men", "risk",
              (0.34,), (0.005,), Prior(0.4, 0.02)),
    Parameter("stable_hazard", "Yearly hazard from a positive stable partner", "risk",
              (0.0735,), (0.0001,), Prior(0.0175, 2e-05)),
    Parameter("external_hazard", "Yearly hazard from partners outside the union", "risk",
              (0.0055,), (2e-07,), Prior(0.007, 3e-06)),
    Parameter("previous_men_risk", "Relative risk of previously married men", "risk",
              (0.67,), (0.02,), Prior(1.5, 0.8)),
    Parameter("previous_women_risk", "Relative risk of previously married women", "risk",
              (0.92,), (0.08,), Prior(2.22, 0.9)),
]}
# fmt: on

LOCAL = [key for key, parameter in PARAMETERS.items() if parameter.kind != "risk"]
SHARED = [key for key, parameter in PARAMETERS.items() if parameter.kind == "risk"]

#: Proportions that follow from the parameters. Data on them is used, but they have no prior of their own.
IMPLIED = {
    "hiv_men": "HIV prevalence: all men",
    "hiv_women": "HIV prevalence: all women",
    "hiv_union_men": "HIV prevalence: men in unions",
    "hiv_union_women": "HIV prevalence: women in unions",
}


def shipped_priors(region: str, trained: bool = True) -> dict[str, Prior]:
    return {key: parameter.prior(region, trained) for key, parameter in PARAMETERS.items()}
