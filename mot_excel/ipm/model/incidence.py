"""The 21 groups and their force of infection. The equations are reconstructed from the paper's prose."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .inputs import Country

Array = NDArray[np.float64]
#: Each parameter's values, by province and draw. A shared one has draws only.
Values = Mapping[str, Any]

GROUPS = {
    "negative_man_circumcised": "Negative man, circumcised; partner not on ART",
    "negative_man_circumcised_art": "Negative man, circumcised; partner on ART",
    "negative_man": "Negative man, uncircumcised; partner not on ART",
    "negative_man_art": "Negative man, uncircumcised; partner on ART",
    "negative_woman": "Negative woman; partner not on ART",
    "negative_woman_art": "Negative woman; partner on ART",
    "negative_union_circumcised": "Both negative; man circumcised",
    "negative_union": "Both negative; man uncircumcised",
    "positive_union": "Both positive",
    "never_married_men_circumcised": "Never-married men, circumcised",
    "never_married_men": "Never-married men, uncircumcised",
    "never_married_women": "Never-married women",
    "previously_married_men_circumcised": "Previously married men, circumcised",
    "previously_married_men": "Previously married men, uncircumcised",
    "previously_married_women": "Previously married women",
    "inactive_men": "Men not sexually active",
    "inactive_women": "Women not sexually active",
    "fsw": "Female sex workers",
    "fwid": "Women who inject drugs",
    "msm": "Men who have sex with men",
    "mwid": "Men who inject drugs",
}
UNIONS = 9
MEN, WOMEN = (10, 11, 13, 14, 16, 20, 21), (12, 15, 17, 18, 19)


@dataclass(frozen=True)
class Population:
    """Arrays by group (counted from 0), province and draw."""

    #: A union's group holds both partners.
    size: Array
    uninfected: Array
    #: By province and draw.
    union_men: Array
    union_women: Array
    #: The prevalences that follow from the parameters.
    implied: dict[str, Array]

    @property
    def male_share_of_unions(self) -> Array:
        share: Array = self.union_men / np.maximum(self.union_men + self.union_women, 1e-300)
        return share


def population(country: Country, x: Values) -> Population:
    men, women = (np.array([[getattr(province, sex)] for province in country.provinces]) for sex in ("men", "women"))
    other_men = men * np.maximum(1 - x["size_msm"] - x["size_mwid"], 0)
    other_women = women * np.maximum(1 - x["size_fsw"] - x["size_fwid"], 0)
    active_men, active_women = other_men * (1 - x["inactive_men"]), other_women * (1 - x["inactive_women"])
    union_men, union_women = active_men * x["union_men"], active_women * x["union_women"]
    single_men, single_women = active_men - union_men, active_women - union_women
    never_men, never_women = single_men * x["never_men"], single_women * x["never_women"]
    previous_men = single_men - never_men

    art = x["art"]
    man_negative = (1 - x["concordant"]) * x["man_negative"]
    woman_negative = 1 - x["concordant"] - man_negative
    negative = x["concordant"] * x["both_negative"]
    positive = x["concordant"] - negative
    cut = man_negative * x["circumcised_discordant"]
    # fmt: off
    unions = np.array([
        cut * (1 - art), cut * art, (man_negative - cut) * (1 - art), (man_negative - cut) * art,
        woman_negative * (1 - art), woman_negative * art,
        negative * x["circumcised_concordant"], negative * (1 - x["circumcised_concordant"]), positive,
    ])
    others = np.array([
        never_men * x["circumcised_never"], never_men * (1 - x["circumcised_never"]), never_women,
        previous_men * x["circumcised_previous"], previous_men * (1 - x["circumcised_previous"]),
        single_women - never_women, other_men - active_men, other_women - active_women,
        women * x["size_fsw"], women * x["size_fwid"], men * x["size_msm"], men * x["size_mwid"],
    ])
    # fmt: on
    in_unions = union_men + union_women
    living = others * np.array([x[f"hiv_{number}"] for number in range(UNIONS + 1, len(GROUPS) + 1)])
    uninfected = [unions[:4] * union_men, unions[4:6] * union_women, unions[6:8] * in_unions, unions[8:] * 0]
    implied = {"hiv_union_men": positive + woman_negative, "hiv_union_women": positive + man_negative}
    for sex, everyone, in_union, numbers in (("men", men, union_men, MEN), ("women", women, union_women, WOMEN)):
        outside = sum(living[number - UNIONS - 1] for number in numbers)
        implied[f"hiv_{sex}"] = (in_union * implied[f"hiv_union_{sex}"] + outside) / everyone
    size = np.concatenate([unions * in_unions, others])
    return Population(size, np.concatenate([*uninfected, others - living]), union_men, union_women, implied)


def hazards(country: Country, x: Values, people: Population) -> Array:
    """The force of infection λ, by group, province and draw."""
    circumcised = x["circumcised_risk"]
    external = x["external_hazard"]
    off_art = x["stable_hazard"] + external
    on_art = x["art_risk"] * x["stable_hazard"] + external
    men = people.male_share_of_unions
    turnover = 1 / country.life_expectancy + (1 - x["art"]) / country.survival

    def never_married(number: int, years: str) -> Any:
        return -np.log1p(-x[f"hiv_{number}"]) / x[years]

    def key_population(number: int, years: str) -> Any:
        return x[f"hiv_{number}"] / (1 - x[f"hiv_{number}"]) * (1 / x[years] + turnover)

    previous_men = x["previous_men_risk"] * off_art
    # fmt: off
    rows = (
        circumcised * off_art, circumcised * on_art, off_art, on_art, off_art, on_art,
        external * (circumcised * men + 1 - men), external, 0,
        circumcised * never_married(10, "years_men"), never_married(11, "years_men"), never_married(12, "years_women"),
        circumcised * previous_men, previous_men, x["previous_women_risk"] * off_art, 0, 0,
        key_population(18, "years_fsw"), key_population(19, "years_injecting"),
        key_population(20, "years_msm"), key_population(21, "years_injecting"),
    )
    # fmt: on
    found = np.empty_like(people.size)
    for target, row in zip(found, rows, strict=True):
        target[:] = row
    return found


def outside_share(x: Values, hazard: Array) -> Array:
    """The part of each hazard that is not a stable partner's. The previously married have no such partner."""
    share = np.ones_like(hazard)
    share[:4] = x["external_hazard"] / hazard[[2, 3, 2, 3]]
    share[4:6] = x["external_hazard"] / hazard[4:6]
    return share


def infections(people: Population, hazard: Array) -> Array:
    found: Array = people.uninfected * -np.expm1(-hazard)
    return found
