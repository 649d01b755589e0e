"""Each group's new infections, put down to the groups that they came from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .incidence import UNIONS, Array, Population, Values

# People mix as men and women, whereas a union's group holds both. The numbers are each class's groups.
CLASSES = {
    "Men in unions": (),
    "Women in unions": (),
    "Never-married men": (10, 11),
    "Never-married women": (12,),
    "Previously married men": (13, 14),
    "Previously married women": (15,),
    "Female sex workers": (18,),
    "Women who inject drugs": (19,),
    "Men who have sex with men": (20,),
    "Men who inject drugs": (21,),
}


@dataclass(frozen=True)
class Contacts:
    """One class's partners, apart from a stable one."""

    #: The share of its contacts that are with each class.
    mixing: tuple[float, ...]
    #: How sure those shares are, as the size of a sample that would give them (Dirichlet).
    sample_size: float
    #: How readily its members with HIV infect a contact, relative to other classes (log-normal).
    transmissibility: float
    standard_error: float


# The paper's values are not available. These are illustrative, and come from no data.
# fmt: off
ILLUSTRATIVE = (
    Contacts((0,    0.2,  0,    0.4,  0,    0.25, 0.15, 0,    0,    0),    20, 1.5, 0.45),
    Contacts((0.55, 0,    0.23, 0,    0.2,  0,    0,    0,    0.01, 0.01), 20, 1,   0.3),
    Contacts((0,    0.08, 0,    0.72, 0,    0.1,  0.1,  0,    0,    0),    20, 1.5, 0.45),
    Contacts((0.3,  0,    0.58, 0,    0.1,  0,    0,    0,    0.01, 0.01), 20, 1,   0.3),
    Contacts((0,    0.1,  0,    0.3,  0,    0.4,  0.2,  0,    0,    0),    20, 1.5, 0.45),
    Contacts((0.5,  0,    0.15, 0,    0.35, 0,    0,    0,    0,    0),    20, 1,   0.3),
    Contacts((0.5,  0,    0.3,  0,    0.19, 0,    0,    0,    0,    0.01), 20, 1.5, 0.45),
    Contacts((0.05, 0,    0.1,  0,    0.05, 0,    0,    0.15, 0,    0.65), 20, 4,   1.2),
    Contacts((0,    0.05, 0,    0.1,  0,    0,    0,    0,    0.85, 0),    20, 5,   1.5),
    Contacts((0,    0,    0,    0.05, 0,    0,    0.1,  0.15, 0,    0.7),  20, 4,   1.2),
)
# fmt: on


def transmitted(
    people: Population, contacts: Sequence[Contacts], x: Values, acquired: Array, from_outside: Array, seed: int
) -> Array:
    """By group, province and draw. People mix within their province."""
    men = people.male_share_of_unions
    on_average = 1 - x["art"] * (1 - x["art_risk"])
    # The chance that a partner with HIV is the source falls with ART, whose status is known in groups 1 to 6.
    infectious = people.size - people.uninfected
    infectious[1:6:2] *= x["art_risk"]
    infectious[6:] *= on_average

    by_men = np.zeros_like(acquired[:UNIONS])
    by_men[:4] = 1
    by_men[6] = x["circumcised_risk"] * men / (x["circumcised_risk"] * men + 1 - men)
    by_men[7] = men
    male = np.zeros_like(by_men)
    male[4:6] = 1
    male[8] = men

    # For each class: its groups, the part of their infections that it acquires, of their HIV that it has, and its size.
    unions = list(range(UNIONS))
    parts: list[tuple[list[int], Array | float, Array | float, Array]] = [
        (unions, by_men, male, people.union_men),
        (unions, 1 - by_men, 1 - male, people.union_women),
    ]
    for numbers in list(CLASSES.values())[2:]:
        rows = [number - 1 for number in numbers]
        parts.append((rows, 1, 1, people.size[rows].sum(axis=0)))
    needs_source = np.array([(from_outside[rows] * share).sum(axis=0) for rows, share, _, _ in parts])
    sources = [infectious[rows] * share for rows, _, share, _ in parts]
    prevalence = np.array(
        [source.sum(axis=0) / np.maximum(part[3], 1e-100) for source, part in zip(sources, parts, strict=True)]
    )

    mixing, transmissibility = _draw(contacts, acquired.shape[2], seed)
    pressure = prevalence * transmissibility[:, None]
    by_class = pressure * np.einsum(
        "ipd,ijd->jpd", needs_source / np.maximum(np.einsum("ijd,jpd->ipd", mixing, pressure), 1e-200), mixing
    )
    found: Array = acquired - from_outside
    for (rows, *_), source, caused in zip(parts, sources, by_class, strict=True):
        found[rows] += caused * (source / np.maximum(source.sum(axis=0), 1e-300))
    return found


def _draw(contacts: Sequence[Contacts], count: int, seed: int) -> tuple[Array, Array]:
    random = np.random.default_rng([seed, 1])
    weights = np.array([[share * each.sample_size for share in each.mixing] for each in contacts])[..., None]
    # Only the ratios within a row matter, so gamma draws need no dividing to be Dirichlet.
    mixing = random.gamma(weights, size=(*weights.shape[:2], count)) + 1e-30 * weights
    mean, error = (
        np.array([[getattr(each, name)] for each in contacts]) for name in ("transmissibility", "standard_error")
    )
    variance = np.log1p((error / mean) ** 2)
    return mixing, random.lognormal(np.log(mean) - variance / 2, np.sqrt(variance), (len(contacts), count))
