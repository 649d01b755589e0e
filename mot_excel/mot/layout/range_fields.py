"""Every field of Input-Ranges, once."""

from dataclasses import replace

from ...language import later
from ...pages import COUNT, TEXT
from ..options import DEFAULT_INFECTIOUS_YEARS, DEFAULT_ITERATIONS, MOST_INFECTIOUS_YEARS, MOST_ITERATIONS
from ..vocabulary.matcher import Rule
from .field import PEOPLE, WHOLE_PERCENTAGE, Field, Kind, at
from .fields import COLUMNS, PER_ACT_WORDS, PREP_EFFECT, RANGE_WORDS

FIRST_RANGE_ROW = 13

_VARIES = later(
    "How far it may vary either way: 20% draws from 80% to 120% of it. Or type its ends, such as “3.1% to 6.0%”."
    " Empty means 0."
)


def _range_of(key: str, column: str, needs: str, allows: str) -> Field:
    rule = Rule(needs, f"range {allows}")
    return Field(key, COLUMNS[key].header, at(column), WHOLE_PERCENTAGE, "input", rule, _VARIES)


def _optional(field: Field) -> Field:
    """A range that the manual does not have."""
    return replace(field, role="optional", needs_header=True, since_format=2)


# fmt: off
RANGE_COLUMNS = {field.key: field for field in [
    _range_of("protected", "G", "protected|unprotected|condom|sterile|screened", "acts needle"),
    _range_of("sti", "D", "sti", "infections"),
    _range_of("hiv", "C", "hiv|prevalence", "living"),
    _range_of("acts", "F", "acts", "count partners hiv needle"),
    _range_of("partners", "E", "partners", "count needle"),
    _range_of("size", "B", "total|count|size|population", ""),
    _optional(_range_of("art_coverage", "H", "art !reduction", "hiv living")),
    _optional(_range_of("prep", "I", "prep !reduction", "")),
]}

# Each of these is beside its label.
SETTINGS = {field.key: field for field in [
    Field("iterations", later("Number of iterations"), at("B"), Kind("number", COUNT, MOST_ITERATIONS), "input",
          Rule("iterations", "range"), later("How many runs to keep. More runs give steadier bounds."),
          default=DEFAULT_ITERATIONS,
          row=3),
    Field("per_act_range", later("Male -> female"), at("B"), WHOLE_PERCENTAGE, "input",
          Rule("male_to_female", f"range hetero {PER_ACT_WORDS}"),
          later("How far it may vary either way: 20% draws from 80% to 120% of it. Or type its ends, such as “3.1%"
                " to 6.0%”. Empty means 0. It scales every sexual probability per act."), default=0.2,
          row=5),
    Field("cofactor_range", later("STD cofactor"), at("B"), WHOLE_PERCENTAGE, "input", Rule("cofactor", "range sti"),
          _VARIES, default=0.2,
          row=6),
    Field("low", later("Low"), at("B"), PEOPLE, "calculated", Rule("low !risk !high", RANGE_WORDS),
          later("Taken from the main sheet. A number typed here stands."),
          row=8, is_yearly=True, can_be_typed_over=True),
    Field("high", later("High"), at("B"), PEOPLE, "calculated", Rule("high !risk !low", RANGE_WORDS),
          later("Taken from the main sheet. A number typed here stands."),
          row=9, is_yearly=True, can_be_typed_over=True),
    Field("infectious_years", later("Infectious period (years)"), at("B"),
          Kind("number", TEXT, MOST_INFECTIOUS_YEARS), "optional", Rule("infectious_period"),
          later("The years over which onward transmission is added up."), default=DEFAULT_INFECTIOUS_YEARS,
          needs_header=True,
          row=10),
    Field("male_to_male_range", later("Male -> male"), at("F"), WHOLE_PERCENTAGE, "optional",
          Rule("male_to_male, msm transmission", f"range {PER_ACT_WORDS}"),
          later("How far it may vary either way: 20% draws from 80% to 120% of it. Or type its ends, such as “3.1%"
                " to 6.0%”. Empty means 0. With no range of its own, it varies with male to female."),
          needs_header=True,
          row=5, since_format=2),
    Field("needle_range", later("Transmission per needle"), at("F"), WHOLE_PERCENTAGE, "optional",
          Rule("needle|injectors", f"range {PER_ACT_WORDS}"), _VARIES, needs_header=True,
          row=6, since_format=2),
    Field("art_coverage_range", later("National ART coverage"), at("F"), WHOLE_PERCENTAGE, "optional",
          Rule("art !reduction", "range hiv living"),
          later("How far it may vary either way: 20% draws from 80% to 120% of it. Or type its ends, such as “3.1%"
                " to 6.0%”. Empty means 0. It scales every group's coverage together."), needs_header=True,
          row=7, since_format=2),
    Field("prep_effect_range", later("Reduction with PrEP"), at("F"), WHOLE_PERCENTAGE, "optional",
          Rule(PREP_EFFECT.needs, f"range {PREP_EFFECT.allows}"), _VARIES, needs_header=True,
          row=8, since_format=2),
    Field("art_effect_range", later("Reduction with ART"), at("F"), WHOLE_PERCENTAGE, "optional",
          Rule("art reduction", f"range protected hetero {PER_ACT_WORDS}"),
          later("How far it may vary either way, or the ends of the heterosexual reduction, such as “70% to 99%”."
                " The other routes vary in proportion, up to 100%. Empty means 0."), needs_header=True,
          row=9, since_format=3),
]}
# fmt: on

#: The national figure that a range's ends are typed for, where one draw scales several.
ENDS_OF = {"per_act": "male_to_female", "art_effect": "art_heterosexual"}
#: The national ranges that the manual does not have.
OPTIONAL_SETTINGS = tuple(key for key, field in SETTINGS.items() if field.since_format > 1)
