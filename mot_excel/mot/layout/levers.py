"""The inputs that a scenario can change."""

from collections.abc import Callable
from dataclasses import dataclass

from ...language import later
from ..model.groups import Group, Route
from ..model.inputs import Inputs
from ..vocabulary.matcher import Rule, concepts_in, terms
from .headers import HARMLESS, MEASURES


@dataclass(frozen=True)
class Lever:
    name: str
    input: str
    rule: Rule
    #: The groups that have it. None is a national input.
    applies: Callable[[Group], bool] | None = None
    kind: str = "percentage"


_PER_ACT = "transmission acts hiv"
_EFFECT = "art reduction"

# fmt: off
LEVERS = (
    Lever(later("Condom use"), "protected", Rule("condom", "acts protected"),
          lambda g: g.route.is_sexual),
    Lever(later("Safe needles"), "protected", Rule("sterile, protected needle", "injectors"),
          lambda g: g.route is Route.NEEDLE or g.kind == "injections"),
    Lever(later("Screening"), "protected", Rule("screened", "hiv"),
          lambda g: not g.is_member and g.kind != "injections"),
    Lever(later("Acts protected"), "protected", Rule("protected", "acts"), lambda g: bool(g.exposed_to)),
    Lever(later("ART coverage"), "art_coverage", Rule("art", "hiv living"), lambda g: g.is_member),
    Lever(later("Number on ART"), "on_art", Rule("art count", "hiv living"), lambda g: g.is_member, "people"),
    Lever(later("Circumcision"), "circumcised", Rule("circumcised", "men")),
    Lever(later("On PrEP"), "prep", Rule("prep", "uninfected"), lambda g: g.is_member and bool(g.exposed_to)),
    Lever(later("STI prevalence"), "sti", Rule("sti"), lambda g: g.is_member),
    Lever(later("HIV prevalence"), "hiv", Rule("hiv"), lambda g: True),
    Lever(later("Partners"), "partners", Rule("partners"), lambda g: bool(g.exposed_to), "number"),
    Lever(later("Acts per partner"), "acts", Rule("acts partners, acts !year !total"),
          lambda g: g.is_member and bool(g.exposed_to), "number"),
    Lever(later("Size"), "size", Rule("size, count population|people|risk"), lambda g: True, "people"),
    Lever(later("STI cofactor"), "cofactor", Rule("cofactor", "sti"), kind="number"),
    Lever(later("Male-female risk"), "male_to_female", Rule("male_to_female", _PER_ACT), kind="probability"),
    Lever(later("Male-male risk"), "male_to_male", Rule("male_to_male", _PER_ACT), kind="probability"),
    Lever(later("Needle risk"), "needle", Rule("needle|injectors risk|transmission", _PER_ACT),
          kind="probability"),
    Lever(later("Circumcision effect"), "circumcision_effect", Rule("circumcised reduction", f"men {_PER_ACT}")),
    Lever(later("ART effect heterosexual"), "art_heterosexual", Rule(f"{_EFFECT} hetero", _PER_ACT)),
    Lever(later("ART effect male-male"), "art_male_male", Rule(f"{_EFFECT} male_to_male|msm", _PER_ACT)),
    Lever(later("ART effect needle"), "art_needle", Rule(f"{_EFFECT} needle|injectors", _PER_ACT)),
    Lever(later("Reduction with PrEP"), "prep_effect", Rule("prep reduction", _PER_ACT)),
)
# fmt: on


def groups_with(inputs: Inputs, lever: Lever) -> list[str]:
    """The keys of the groups in which this input can change."""
    sources = inputs.sources if lever.input in ("hiv", "sti") else ()
    return [g.key for g in inputs.groups if lever.applies and lever.applies(g) and (g.size or g.key in sources)]


def lever_named(text: str) -> Lever | None:
    """None unless every word is understood."""
    found = terms("scenario_inputs", text)

    def is_named(lever: Lever) -> bool:
        known = HARMLESS | MEASURES[lever.kind] | lever.rule.concepts
        return lever.rule.fits(concepts_in(found)) and all(term.concept in known for term in found)

    return next(filter(is_named, LEVERS), None)
