"""What a column's header says: its indicator, ages, unit, denominator and whether it is a bound."""

import re
from dataclasses import dataclass
from typing import Literal

from ..spreadsheet.words import plain, says, whole_words

Bound = Literal["value", "low", "high"]

_ART = r"art|arv|tarv?|anti ?r+etrovira\w+|treatment|traitement|tratam\w+"
_INDICATORS = {
    # "Adults on ART" is a count.
    "art": (
        rf"^(?=.*\b({_ART})\b).*(coverage|couverture|cobertura|%|pct|per ?cent\w*|share|proportion|fraction)"
        rf"|^({_ART}|coverage)( \S+)?$"
    ),
    "incidence": r"incidence|incidencia|new (hiv )?infections .*per",
    "prevalence": r"(sero)?prevalenc\w+|share of (the )?population infected",
}
_LOW, _HIGH = "lo|low(er)?|min|lb", "hi|high(er)?|upper|max|ub"
_PER = r"(?:per|pour|por) (1(?: ?0+)*)( k| million)?|(?:per|pour|por) (thousand|mille|million|cent)"
_AGES = {0: "all ages|adults and children|hiv all", 3: "15 (to )?49", 2: r"adult\w*|15"}
# Any other word may make it another indicator, as "STI", "change", "women" or "50" would.
_HARMLESS = (
    rf"{_PER}|15 (to )?49|adults and children|(fe)?males? and (fe)?males?|(wo)?men and (wo)?men"
    r"|3 3 1|95 % (ci|ui)|(19|20)\d\d"
    rf"|{_ART}|{_LOW}|{_HIGH}|(sero)?prevalenc\w+|incidenc\w+|coverage|couverture|cobertura|therapy"
    r"|%|pct|per ?cent\w*|share|proportion|fraction"
    r"|hiv|vih|aids|new|infections?|infected|uninfected|susceptibles?|(sero)?negative|non infecte\w*|no infectad\w+"
    r"|rates?|taux|tasa|taxa|annual|yearly|years?|old"
    r"|person|persons|people|peple|py|at risk|population|pop|inhabitants|habitants|head|capita|whole|total|all"
    r"|both|sex|sexes|ages?|aged|adult\w*|15|plus|older|over|living|plhiv|receiving|on"
    r"|national|estimat\w+|central|mid|median|best|point|bound|limit|value|data|number"
    r"|per|of|the|with|among|in|a|and|to|by|for|who|are|de|du|la|le|des|del|do|en|ans|anos|personnes|personas|pessoas"
    r"|unaids|spectrum|sh|incd"
)
_NOT_ADULTS = (
    r"child(ren)?|young|youth|15 24|adolescents?|(wo)?men|(fe)?males?|mothers|pregnant|sex workers|tb|malaria|sti"
)


@dataclass(frozen=True)
class Meaning:
    indicator: str
    text: str
    bound: Bound
    #: Higher is nearer to ages 15-49, and 0 is all ages.
    ages: int
    #: The denominator, such as 100 for percent, if the header says.
    scale: int | None
    #: None if the header does not say.
    per_uninfected: bool | None


def words_of(text: str) -> str:
    """HIVPrevalence_per1000 is "hiv prevalence per 1000"."""
    text = re.sub(
        r"(?<=[a-z])(?=[A-Z\d])|(?<=\d)(?=[a-z])|(?<=HIV|ART)(?=[A-Za-z][a-z])", " ", text.replace("‰", " per 1000")
    )
    return plain(text)


def bound_in(text: str) -> Bound:
    words = words_of(text)
    if says(_LOW, words):
        return "low"
    if says(_HIGH, words):
        return "high"
    return "value"


def indicator_in(text: str) -> str | None:
    return next((name for name, words in _INDICATORS.items() if says(words, words_of(text))), None)


def meaning(text: str) -> Meaning | None:
    """None unless the header names an indicator, and nothing that could make it another."""
    indicator = indicator_in(text)
    return assumed(text, indicator) if indicator and is_understood(text) else None


def is_understood(text: str) -> bool:
    return bool(words_of(text)) and not whole_words(_HARMLESS).sub("", words_of(text)).strip()


def is_footnote(text: str) -> bool:
    """Whether it heads remarks on the values beside it. “Prevalence (see note)” does not."""
    words = r"(foot ?)?notes?|notas?|comments?|commentaires?|remarks?|flags?|sources?|fn"
    return says(rf"(?<!see )({words})( (19|20)\d\d)?$", words_of(text))


def meaning_of_title(text: str) -> Meaning | None:
    """A title is free text, so it is judged only by what it must not say."""
    named = [name for name, words in _INDICATORS.items() if says(words, words_of(text))]
    return assumed(text, named[0]) if len(named) == 1 and not says(_NOT_ADULTS, words_of(text)) else None


def assumed(text: str, indicator: str) -> Meaning:
    words = words_of(text)
    ages = next((rank for rank, pattern in _AGES.items() if says(pattern, words)), 1)
    uninfected = says(
        r"uninfected|susceptibles?|(sero)?negative|person years|py|at risk|non infecte\w*|no infectad\w+", words
    )
    per_head = says("per (head|capita)|(whole|total) population", words)
    return Meaning(indicator, text, bound_in(text), ages, _scale(words), uninfected if uninfected or per_head else None)


def _scale(words: str) -> int | None:
    if per := whole_words(_PER).search(words):
        named = {"cent": 100, "thousand": 1_000, "mille": 1_000, "k": 1_000, "million": 1_000_000}
        return int((per[1] or "1").replace(" ", "")) * named.get((per[2] or per[3] or "").strip(), 1)
    if says(r"%|pct|percent\w*", words.replace("95 %", "")):
        return 100
    return 1 if says("fraction|proportion", words) else None
