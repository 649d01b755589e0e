"""Every field of the workbook, once. These tables drive the reader, the template and docs/layout.md."""

import math
from dataclasses import dataclass
from typing import Literal

from ...language import _, later
from ...pages import COUNT, FINE_PERCENT, PERCENT, PROBABILITY, TENTHS, TEXT, WHOLE_PERCENT
from ..model.inputs import Transmission
from ..options import DEFAULT_INFECTIOUS_YEARS, DEFAULT_ITERATIONS, MOST_INFECTIOUS_YEARS, MOST_ITERATIONS
from ..vocabulary.matcher import Rule

Edition = Literal["2012", "2005"]

FIRST_ROW: dict[Edition, int] = {"2012": 15, "2005": 4}
LABEL_COLUMN: dict[Edition, int] = {"2012": 2, "2005": 1}
NATIONAL_ROW = 8
FIRST_RANGE_ROW = 13

#: The percentage and number that give each part of a group, and the share of adults that 100% is.
PARTS: dict[Edition, tuple[tuple[str, str, float], ...]] = {
    "2012": (("percent_men", "men", 0.5), ("percent_women", "women", 0.5)),
    "2005": (("percent", "number", 1),),
}
SIZE_FIELDS = ("percent_men", "percent_women", "men", "women", "percent", "number")


@dataclass(frozen=True)
class Kind:
    name: str
    format: str
    most: float | None = math.inf


PEOPLE = Kind("people", COUNT)
NUMBER = Kind("number", TEXT)
PERCENTAGE = Kind("percentage", FINE_PERCENT, 1)
RANGE = Kind("percentage", WHOLE_PERCENT, 1)
CHANCE = Kind("probability", PROBABILITY, 1)
WORDS = Kind("text", TEXT, None)


# Each is made once, and so is known by its identity, which is quick to look up.
@dataclass(frozen=True, eq=False)
class Field:
    key: str
    header: str
    #: Its column in the 2012 and the 2005 edition, or on Input-Ranges.
    columns: tuple[str, str]
    kind: Kind
    role: Literal["input", "optional", "calculated"]
    #: What a header must say to name it. None takes only our own header, to the letter.
    rule: Rule | None
    help: str
    #: What is written above the headers of its family of columns.
    heading: str = ""
    default: float | None = None
    #: A column that only this program knows is never taken by its address alone.
    needs_header: bool = False

    @property
    def name(self) -> str:
        return f"{_(self.heading)}, {_(self.header)}" if self.heading else _(self.header)

    @property
    def title(self) -> str:
        """For its help, where Excel has room for 32 characters. The header is in sight anyway."""
        return next((text for text in (self.name, _(self.header)) if len(text) <= 32), "")

    def column(self, edition: Edition) -> str:
        return self.columns[edition == "2005"]

    def is_in(self, edition: Edition) -> bool:
        """One with no column is read under its header, and only the 2012 edition has such."""
        return bool(self.column(edition)) or (edition == "2012" and not any(self.columns))


_ADJUSTMENT = later("Multiplies the derived probability. It keeps an adjustment that the original workbook had.")

_SIZE = later("Percent with risk behaviour")
_NUMBER = later("Number with risk behaviour")
_PER_ACT = later("Transmission probability per act")

_MANY = "hundred|thousand|ten_thousand|hundred_thousand|million"
_PER_ACT_WORDS = "transmission acts hiv infections unprotected"
_ON_ART = Rule("art|untreated !reduction", "hiv living")
_COVERAGE = Rule("art|untreated coverage|share|rate !reduction", "hiv living")

# fmt: off
# A header goes to the field that understands most of it, and between equals to the first.
COLUMNS = {field.key: field for field in [
    Field("sti", later("Prevalence of STI (%)"), ("J", "E"), PERCENTAGE, "input",
          Rule("sti|no_sti prevalence|share|rate|count, sti !with !transmission", "infections"),
          later("The share of the group with a sexually transmitted infection. Partner and medical groups need"
                " none.")),
    Field("beta", later("No STI"), ("Q", "J"), CHANCE, "calculated", Rule("no_sti", _PER_ACT_WORDS),
          later("The chance of infection in one unprotected act. A number typed here stands, in place of the one"
                " derived from the national figures."), heading=_PER_ACT),
    Field("beta_sti", later("with STI"), ("P", "I"), CHANCE, "calculated",
          Rule("sti with|transmission", _PER_ACT_WORDS),
          later("The chance of infection in one unprotected act with an STI present. A number typed here stands, in"
                " place of the one derived from the national figures."), heading=_PER_ACT),
    Field("new_infections", later("Incidence"), ("R", "K"), PEOPLE, "calculated", Rule("incidence", "hiv infections"),
          later("New infections expected in the group in one year.")),
    Field("per_100k", later("Incidence per 100,000"), ("T", "M"), Kind("number", TENTHS), "calculated",
          Rule(f"per hundred_thousand, incidence per {_MANY}", "hiv infections rate"),
          later("New infections for every 100,000 in the group, with or without HIV.")),
    Field("share", later("% of incidence"), ("S", "L"), Kind("percentage", PERCENT), "calculated",
          Rule("share incidence|infections", "hiv"),
          later("The group's share of all new infections. Report it with its bounds, from Output Graphs.")),
    Field("on_art", later("Number on ART"), ("N", ""), PEOPLE, "optional", _ON_ART,
          later("People in the group on ART. Leave it empty to give the group its part of the national number.")),
    Field("percent_on_art", later("% on ART"), ("", ""), PERCENTAGE, "optional", _COVERAGE,
          later("The share of the group's people with HIV who are on ART, in place of their number."),
          needs_header=True),
    Field("art_coverage", later("ART coverage"), ("O", ""), Kind("percentage", PERCENT), "calculated", None,
          later("The share of the group's people with HIV who are on ART. Type over it if you know that and not"
                " their number."), needs_header=True),
    Field("protected", later("Percentage of acts protected (%)"), ("M", "H"), PERCENTAGE, "input",
          Rule("protected|unprotected|condom|sterile|screened", "acts needle"),
          later("The share of acts with a condom or a clean needle, or of blood units screened effectively.")),
    Field("living_with_hiv", later("Number HIV+"), ("I", ""), PEOPLE, "calculated",
          Rule("living, hiv count|people|infections"),
          later("The group's size times its prevalence. Compare it with other sources.")),
    Field("hiv", later("Prevalence of HIV (%)"), ("H", "D"), PERCENTAGE, "input",
          Rule("hiv|prevalence, living|uninfected share", "infections"),
          later("The share of the group living with HIV. For a medical row, that of patients or donors.")),
    Field("acts", later("Number of acts of exposure per partner per year"), ("L", "G"), NUMBER, "input",
          Rule("acts", "partners hiv needle"),
          later("Sex acts or shared injections with each partner in a year. A medical row counts one.")),
    Field("partners", later("Number of partners per year"), ("K", "F"), NUMBER, "input", Rule("partners", "needle"),
          later("Different sexual or needle-sharing partners in a year. For a medical row, how many were received.")),
    Field("percent_men", later("Male"), ("C", ""), PERCENTAGE, "input", Rule("men share !women", "size"),
          later("The share of all men aged 15-49 whose main risk this is. Or leave it empty and give a number."),
          _SIZE),
    Field("percent_women", later("Female"), ("D", ""), PERCENTAGE, "input", Rule("women share !men", "size"),
          later("The share of all women aged 15-49 whose main risk this is. Or leave it empty and give a number."),
          _SIZE),
    Field("men", later("Male"), ("E", ""), PEOPLE, "optional", Rule("men count|size !women"),
          later("Men in the group, if you give no percentage."), _NUMBER),
    Field("women", later("Female"), ("F", ""), PEOPLE, "optional", Rule("women count|size !men"),
          later("Women in the group, if you give no percentage."), _NUMBER),
    Field("size", later("Total number with risk behaviour"), ("G", ""), PEOPLE, "calculated", Rule("total|size"),
          later("Men and women together.")),
    Field("percent", _SIZE, ("", "B"), PERCENTAGE, "input", Rule("share", "size"),
          later("The share of all adults whose main risk this is.")),
    Field("number", _NUMBER, ("", "C"), PEOPLE, "input", Rule("count|size"),
          later("People in the group. It stands if the percentage differs.")),
    Field("exposed_to", later("Exposed to"), ("U", "N"), WORDS, "optional", Rule("exposed_to", "partners"),
          later("Only for an added or split group: the label of its partners' group, or several with"
                " semicolons."), needs_header=True),
    Field("route", later("Route"), ("V", "O"), WORDS, "optional", Rule("route", "transmission hiv infections"),
          later("Only for a group that you add or split: how HIV reaches it."), needs_header=True),
    Field("prep", later("On PrEP (%)"), ("W", "P"), PERCENTAGE, "optional",
          Rule("prep|no_prep !reduction", "uninfected hiv"),
          later("The share of the group's people without HIV who are on PrEP, on average over the year. Empty means"
                " none."), needs_header=True),
    Field("adjustment", later("Adjustment"), ("W", ""), NUMBER, "optional", None, _ADJUSTMENT, needs_header=True),
    Field("adjustment_sti", later("Adjustment with STI"), ("X", ""), NUMBER, "optional", None, _ADJUSTMENT,
          needs_header=True),
]}

_DEFAULT = Transmission()
_RANGE, _ACT = later("Range of annual new infections"), later("Transmission per act")
_WITH_ART = later("Reduction in transmission with ART")
_WITH_ART_WORDS = f"art reduction protected {_PER_ACT_WORDS}"
_PREP_EFFECT = Rule("prep reduction", f"protected incidence {_PER_ACT_WORDS}")
_RANGE_WORDS = "range incidence infections hiv"

NATIONAL = {field.key: field for field in [
    Field("country", later("Country"), ("B", ""), WORDS, "input", Rule("country"),
          later("The country or region, for titles.")),
    Field("adults", later("Adult (15-49) population size"), ("C", ""), PEOPLE, "input", Rule("population|adults"),
          later("All men and women aged 15-49.")),
    Field("prevalence", later("Adult (15-49) HIV prevalence (%)"), ("D", ""), PERCENTAGE, "input",
          Rule("prevalence, hiv|living|uninfected share"),
          later("National prevalence at ages 15-49, from Spectrum or a survey.")),
    Field("low", later("Low"), ("E", ""), PEOPLE, "input", Rule("low", _RANGE_WORDS),
          later("The low estimate of new adult infections a year, from Spectrum. Runs below it are discarded."),
          _RANGE),
    Field("high", later("High"), ("F", ""), PEOPLE, "input", Rule("high", _RANGE_WORDS),
          later("The high estimate of new adult infections a year, from Spectrum. Runs above it are discarded."),
          _RANGE),
    Field("male_to_female", later("Male -> female"), ("G", ""), CHANCE, "optional",
          Rule("male_to_female", f"hetero {_PER_ACT_WORDS}"),
          later("The chance that HIV passes from a man to a woman in one act. Keep the default unless you have"
                " national evidence."), _ACT, _DEFAULT.male_to_female),
    Field("female_to_male", later("Female -> male"), ("H", ""), CHANCE, "calculated",
          Rule("female_to_male", f"hetero {_PER_ACT_WORDS}"),
          later("Male to female, lowered by circumcision. A number typed here stands, and is not lowered again."),
          _ACT),
    Field("male_to_male", later("Male -> male"), ("I", ""), CHANCE, "optional",
          Rule("male_to_male|msm", _PER_ACT_WORDS),
          later("The chance of infection in one act between men. The default is ten times male to female."), _ACT),
    Field("needle", later("IDU"), ("J", ""), CHANCE, "optional", Rule("injectors|needle", _PER_ACT_WORDS),
          later("The chance of infection from one shared needle. Keep the default unless you have national"
                " evidence."), _ACT, _DEFAULT.needle),
    Field("cofactor", later("STD cofactor"), ("K", ""), NUMBER, "optional",
          Rule("cofactor", "sti reduction transmission"),
          later("How many times an STI multiplies the chance of infection in an act. Keep the default unless you"
                " have national evidence."), default=_DEFAULT.cofactor),
    Field("circumcised", later("% men circumcised"), ("L", ""), Kind("percentage", PERCENT, 1), "input",
          Rule("circumcised|uncircumcised", "men"),
          later("The share of adult men who are circumcised. Empty means none.")),
    Field("circumcision_effect", later("Reduction with circumcision"), ("M", ""), RANGE, "optional",
          Rule("circumcised reduction|protected", f"men female_to_male {_PER_ACT_WORDS}"),
          later("How much circumcision lowers a man's risk from women. Keep the default unless you have national"
                " evidence."), default=_DEFAULT.circumcision_effect),
    Field("all_on_art", later("Number on ART"), ("N", ""), PEOPLE, "input", _ON_ART,
          later("All adults on ART, or their coverage with a % sign. Empty means none.")),
    Field("all_percent_on_art", later("% on ART"), ("", ""), PERCENTAGE, "optional", _COVERAGE,
          later("The share of adults with HIV who are on ART, in place of their number."), needs_header=True),
    Field("art_heterosexual", later("Heterosexual"), ("O", ""), RANGE, "optional", Rule("hetero", _WITH_ART_WORDS),
          later("How much ART lowers heterosexual transmission. Keep the default unless you have national evidence."),
          _WITH_ART, _DEFAULT.art_heterosexual),
    Field("art_male_male", later("Homosexual"), ("P", ""), RANGE, "optional",
          Rule("msm|male_to_male art|reduction", _WITH_ART_WORDS),
          later("How much ART lowers transmission between men. Keep the default unless you have national evidence."),
          _WITH_ART, _DEFAULT.art_male_male),
    Field("art_needle", later("IDU"), ("Q", ""), RANGE, "optional",
          Rule("injectors|needle art|reduction", _WITH_ART_WORDS),
          later("How much ART lowers transmission by shared needles. Keep the default unless you have national"
                " evidence."), _WITH_ART, _DEFAULT.art_needle),
    Field("sti_rule", later("STI rule"), ("R", ""), WORDS, "optional", None,
          later("Whose STI prevalence counts. higher: the higher of the group's and its partners'. partner: the"
                " partners'."), needs_header=True),
    Field("prep_effect", later("Reduction with PrEP"), ("S", ""), RANGE, "optional", _PREP_EFFECT,
          later("How much PrEP lowers the risk of those on it. The default is from trials in which most took it"
                " (Fonner and others, AIDS 2016). Lower it where adherence is poor."), default=_DEFAULT.prep_effect,
          needs_header=True),
    Field("adjustment_to_men", later("Adjustment to female -> male"), ("S", ""), NUMBER, "optional", None, _ADJUSTMENT,
          needs_header=True),
]}

_VARIES = later(
    "How far it may vary either way: 20% draws from 80% to 120% of it. Or type its ends, such as “3.1% to 6.0%”."
    " Empty means 0."
)
#: The ranges that the manual does not have, by group and for the country.
OPTIONAL_COLUMNS = ("art_coverage", "prep")
OPTIONAL_SETTINGS = ("male_to_male_range", "needle_range", "art_coverage_range", "prep_effect_range")

RANGE_COLUMNS = {
    key: Field(key, COLUMNS[key].header, (column, column), RANGE, "input", Rule(needs, f"range {allows}"), _VARIES)
    for key, column, needs, allows in [
        ("protected", "G", "protected|unprotected|condom|sterile|screened", "acts needle"),
        ("sti", "D", "sti", "infections"),
        ("hiv", "C", "hiv|prevalence", "living"),
        ("acts", "F", "acts", "count partners hiv needle"),
        ("partners", "E", "partners", "count needle"),
        ("size", "B", "total|count|size|population", ""),
    ]
} | {
    key: Field(key, COLUMNS[key].header, (column, column), RANGE, "optional", Rule(needs, f"range {allows}"), _VARIES,
               needs_header=True)
    for key, column, needs, allows in [
        ("art_coverage", "H", "art !reduction", "hiv living"),
        ("prep", "I", "prep !reduction", ""),
    ]
}

# On Input-Ranges these stand each beside its label, so `columns` holds a whole address.
SETTINGS = {field.key: field for field in [
    Field("iterations", later("Number of iterations"), ("B3", "B3"), Kind("number", COUNT, MOST_ITERATIONS), "input",
          Rule("iterations", "range"), later("How many runs to keep. More runs give steadier bounds."),
          default=DEFAULT_ITERATIONS),
    Field("per_act_range", later("Male -> female"), ("B5", "B5"), RANGE, "input",
          Rule("male_to_female", f"range hetero {_PER_ACT_WORDS}"),
          later("How far it may vary either way: 20% draws from 80% to 120% of it. Or type its ends, such as “3.1%"
                " to 6.0%”. Empty means 0. It scales every sexual probability per act."), default=0.2),
    Field("cofactor_range", later("STD cofactor"), ("B6", "B6"), RANGE, "input", Rule("cofactor", "range sti"),
          _VARIES, default=0.2),
    Field("low", later("Low"), ("B8", "B8"), PEOPLE, "calculated", Rule("low !risk !high", _RANGE_WORDS),
          later("Taken from the main sheet. A number typed here stands.")),
    Field("high", later("High"), ("B9", "B9"), PEOPLE, "calculated", Rule("high !risk !low", _RANGE_WORDS),
          later("Taken from the main sheet. A number typed here stands.")),
    Field("infectious_years", later("Infectious period (years)"), ("B10", "B10"),
          Kind("number", TEXT, MOST_INFECTIOUS_YEARS), "optional", Rule("infectious_period"),
          later("The years over which onward transmission is added up."), default=DEFAULT_INFECTIOUS_YEARS,
          needs_header=True),
    Field("male_to_male_range", later("Male -> male"), ("F5", "F5"), RANGE, "optional",
          Rule("male_to_male, msm transmission", f"range {_PER_ACT_WORDS}"),
          later("How far it may vary either way: 20% draws from 80% to 120% of it. Or type its ends, such as “3.1%"
                " to 6.0%”. Empty means 0. With no range of its own, it varies with male to female."),
          needs_header=True),
    Field("needle_range", later("Transmission per needle"), ("F6", "F6"), RANGE, "optional",
          Rule("needle|injectors", f"range {_PER_ACT_WORDS}"), _VARIES, needs_header=True),
    Field("art_coverage_range", later("National ART coverage"), ("F7", "F7"), RANGE, "optional",
          Rule("art !reduction", "range hiv living"),
          later("How far it may vary either way: 20% draws from 80% to 120% of it. Or type its ends, such as “3.1%"
                " to 6.0%”. Empty means 0. It scales every group's coverage together."), needs_header=True),
    Field("prep_effect_range", later("Reduction with PrEP"), ("F8", "F8"), RANGE, "optional",
          Rule(_PREP_EFFECT.needs, f"range {_PREP_EFFECT.allows}"), _VARIES, needs_header=True),
]}

#: Each total's column, and its row below the last group in the 2012 and the 2005 edition.
TOTALS: dict[str, tuple[str, int, int | None]] = {
    "population": ("size", 1, None),
    "weighted_prevalence": ("hiv", 1, 1),
    "total": ("new_infections", 2, 1),
    "total_per_100k": ("per_100k", 2, 1),
    "in_partners": ("new_infections", 3, 2),
    "partners_share": ("share", 3, 2),
}
# fmt: on


def number_format(key: str) -> str:
    """Of a national figure, a column or a total."""
    return (NATIONAL.get(key) or COLUMNS[TOTALS[key][0] if key in TOTALS else key]).kind.format


def is_result(field: Field) -> bool:
    """Whether it is only calculated. In other calculated cells a typed number stands."""
    return field.role == "calculated" and field.kind.name != "probability" and field.key not in ("low", "high")
