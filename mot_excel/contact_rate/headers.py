"""What a column's header says: its indicator, ages, unit, denominator and whether it is a bound."""

import re
from dataclasses import dataclass
from typing import Literal

from ..spreadsheet.typed import plain, says

Bound = Literal["value", "low", "high"]

_INDICATORS = {
    "art": r"art|arv|tarv?|anti ?r+etrovira\w+|treatment|traitement|tratam\w+|^coverage",
    "incidence": r"incidence|incidencia|new (hiv )?infections .*per",
    "prevalence": r"(sero)?prevalenc\w+|share of (the )?population infected",
}
_NOT_ADULTS = (
    r"child(ren)?|0 14|young|youth|15 24|10 19|adolescents?|(wo)?men|(fe)?males?|mothers|pregnant|pmtct|sex workers"
    r"|number|ratio|tuberculosis|tb|malaria"
)
_UNITS = {
    100_000: r"100 ?000",
    1_000: r"1 ?000|thousand|mille",
    100: r"%|per ?cent\w*|(per|pour|por) 100",
    1: "fraction|proportion",
}
_AGES = ("all ages", "", r"adult\w*|15", "15 (to )?49")


@dataclass(frozen=True)
class Meaning:
    indicator: str
    text: str
    bound: Bound
    #: Higher is nearer to ages 15-49, and 0 is all ages.
    ages: int
    #: The number that stands for everyone, if the header says.
    scale: int | None
    #: None if the header does not say.
    per_uninfected: bool | None


def bound_in(text: str) -> Bound:
    return "low" if says("low(er)?|min", text) else "high" if says("high(er)?|upper|max", text) else "value"


def meaning(text: str, indicator: str | None = None) -> Meaning | None:
    """None for a column that is of no use. `indicator` is for a header that names none."""
    text = text.replace("_", " ")
    named = indicator or next((name for name, words in _INDICATORS.items() if says(words, text)), None)
    # "Adults and children" is everyone.
    if named is None or (says(_NOT_ADULTS, re.sub(r"adults and children", "", plain(text))) and not indicator):
        return None
    everyone = says("all ages|adults and children", text)
    ages = 0 if everyone else max(rank for rank, words in enumerate(_AGES) if rank and (not words or says(words, text)))
    scale = next((scale for scale, words in _UNITS.items() if says(words, text)), None)
    uninfected = says(r"uninfected|susceptibles?|hiv negative|non infecte\w*|no infectad\w+", text)
    per_head = says("per (head|capita)|(whole|total) population", text)
    return Meaning(named, text, bound_in(text), ages, scale, uninfected if uninfected or per_head else None)
