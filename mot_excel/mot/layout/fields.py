"""Every field of the main sheet, once.

A declaration drives finding, units, reading, “Inputs as read”, the template and docs/layout.md. `field.py` says
what its parts mean, and docs/contributing.md how to add one.
"""

from ...language import later
from ...pages import PERCENT, TENTHS, YEAR
from ..model.groups import Group, Route
from ..model.inputs import Transmission
from ..model.per_act import MEDICAL_DEFAULTS
from ..vocabulary.matcher import Rule
from .field import (
    CHANCE,
    IMPLAUSIBLE_POINTS,
    NUMBER,
    PEOPLE,
    PERCENTAGE,
    WHOLE_PERCENTAGE,
    WORDS,
    Field,
    Kind,
    at,
    exposed_groups,
    exposed_risk_groups,
    no_group,
    risk_groups,
    sexual_groups,
)


def _has_no_default_probability(group: Group) -> bool:
    return group.route is Route.MEDICAL and group.kind not in MEDICAL_DEFAULTS


# Only the copies that the first release made of .xls files have the adjustments.
_ADJUSTMENT = later("Multiplies the derived probability. It keeps an adjustment that the original workbook had.")
_TAKES_ITS_PART = later("The group takes its part of the national number.")

_SIZE = later("Percent with risk behaviour")
_NUMBER = later("Number with risk behaviour")
_PER_ACT = later("Transmission probability per act")

_MANY = "hundred|thousand|ten_thousand|hundred_thousand|million"
PER_ACT_WORDS = "transmission acts hiv infections unprotected"
_ON_ART = Rule("art|untreated !reduction", "hiv living patients over_15")
_COVERAGE = Rule("art|untreated coverage|share|rate !reduction", "hiv living patients over_15")

# fmt: off
# A header goes to the field that understands most of it, and between equals to the first.
COLUMNS = {field.key: field for field in [
    Field("sti", later("Prevalence of STI (%)"), at("J", "E"), PERCENTAGE, "input",
          Rule("sti|no_sti prevalence|share|rate|count, sti !with !transmission", "infections"),
          later("The share of the group with a sexually transmitted infection. Partner and medical groups need"
                " none."),
          used_by=sexual_groups, required_of=no_group, partners_need=sexual_groups,
          asked_of=lambda group: exposed_risk_groups(group) and not group.is_partner,
          called=later("The STI prevalence of “{label}”"),
          if_not_known=later("For this group, only its partners' counts.")),
    Field("beta", later("No STI"), at("Q", "J"), CHANCE, "calculated", Rule("no_sti", PER_ACT_WORDS),
          later("The chance of infection in one unprotected act. A number typed here stands, in place of the one"
                " derived from the national figures."), heading=_PER_ACT,
          can_be_typed_over=True, used_by=exposed_groups, required_of=_has_no_default_probability,
          called=later("The probability per act of “{label}”")),
    Field("beta_sti", later("with STI"), at("P", "I"), CHANCE, "calculated",
          Rule("sti with|transmission", PER_ACT_WORDS),
          later("The chance of infection in one unprotected act with an STI present. A number typed here stands, in"
                " place of the one derived from the national figures."), heading=_PER_ACT,
          can_be_typed_over=True, used_by=sexual_groups, width=16,
          called=later("The probability per act with an STI of “{label}”")),
    Field("new_infections", later("Incidence"), at("R", "K"), PEOPLE, "calculated", Rule("incidence", "hiv infections"),
          later("New infections expected in the group in one year."),
          is_yearly=True),
    Field("per_100k", later("Incidence per 100,000"), at("T", "M"), Kind("number", TENTHS), "calculated",
          Rule(f"per hundred_thousand, incidence per {_MANY}", "hiv infections rate"),
          later("New infections for every 100,000 in the group, with or without HIV."),
          is_yearly=True, per=100_000),
    Field("share", later("% of incidence"), at("S", "L"), Kind("percentage", PERCENT), "calculated",
          Rule("share incidence|infections", "hiv"),
          later("The group's share of all new infections. Report it with its bounds, from Output Graphs.")),
    Field("on_art", later("Number on ART"), at("N"), PEOPLE, "optional", _ON_ART,
          later("People in the group on ART. Leave it empty to give the group its part of the national number."),
          has_own_reader=True, used_by=risk_groups, if_not_known=_TAKES_ITS_PART),
    Field("percent_on_art", later("% on ART"), at(), PERCENTAGE, "optional", _COVERAGE,
          later("The share of the group's people with HIV who are on ART, in place of their number."),
          needs_header=True, has_own_reader=True, used_by=risk_groups, if_not_known=_TAKES_ITS_PART),
    Field("art_coverage", later("ART coverage"), at("O"), Kind("percentage", PERCENT), "calculated", None,
          later("The share of the group's people with HIV who are on ART. Type over it if you know that and not"
                " their number."), needs_header=True,
          used_by=risk_groups, width=14),
    Field("protected", later("Percentage of acts protected (%)"), at("M", "H"), PERCENTAGE, "input",
          Rule("protected|unprotected|condom|sterile|screened", "acts needle"),
          later("The share of acts with a condom or a clean needle, or of blood units screened effectively."),
          used_by=exposed_groups, rarely_below=IMPLAUSIBLE_POINTS,
          called=later("The percentage of acts protected of “{label}”")),
    Field("living_with_hiv", later("Number HIV+"), at("I"), PEOPLE, "calculated",
          Rule("living, hiv count|people|infections"),
          later("The group's size times its prevalence. Compare it with other sources.")),
    Field("hiv", later("Prevalence of HIV (%)"), at("H", "D"), PERCENTAGE, "input",
          Rule("hiv|prevalence, living|uninfected share", "infections"),
          later("The share of the group living with HIV. For a medical row, that of patients or donors."),
          required_of=risk_groups, partners_need=risk_groups, called=later("The HIV prevalence of “{label}”"),
          width=15),
    Field("acts", later("Number of acts of exposure per partner per year"), at("L", "G"), NUMBER, "input",
          Rule("acts", "partners hiv needle"),
          later("Sex acts or shared injections with each partner in a year. A medical row counts one."),
          is_yearly=True, used_by=exposed_risk_groups, called=later("The number of acts per partner of “{label}”"),
          width=14),
    Field("partners", later("Number of partners per year"), at("K", "F"), NUMBER, "input", Rule("partners", "needle"),
          later("Different sexual or needle-sharing partners in a year. For a medical row, how many were received."),
          is_yearly=True, used_by=exposed_groups, called=later("The number of partners of “{label}”")),
    Field("percent_men", later("Male"), at("C"), PERCENTAGE, "input", Rule("men share !women", "size"),
          later("The share of all men aged 15-49 whose main risk this is. Or leave it empty and give a number."),
          heading=_SIZE, has_own_reader=True, called=later("The percentage of men in “{label}”")),
    Field("percent_women", later("Female"), at("D"), PERCENTAGE, "input", Rule("women share !men", "size"),
          later("The share of all women aged 15-49 whose main risk this is. Or leave it empty and give a number."),
          heading=_SIZE, has_own_reader=True, called=later("The percentage of women in “{label}”"), width=15),
    Field("men", later("Male"), at("E"), PEOPLE, "optional", Rule("men count|size !women"),
          later("Men in the group, if you give no percentage."), heading=_NUMBER,
          has_own_reader=True, called=later("The number of men in “{label}”"), width=14),
    Field("women", later("Female"), at("F"), PEOPLE, "optional", Rule("women count|size !men"),
          later("Women in the group, if you give no percentage."), heading=_NUMBER,
          has_own_reader=True, called=later("The number of women in “{label}”"), width=14),
    Field("size", later("Total number with risk behaviour"), at("G"), PEOPLE, "calculated", Rule("total|size"),
          later("Men and women together."),
          width=15),
    Field("percent", _SIZE, at(in_2005="B"), PERCENTAGE, "input", Rule("share", "size"),
          later("The share of all adults whose main risk this is."),
          has_own_reader=True, called=later("The percentage in “{label}”")),
    Field("number", _NUMBER, at(in_2005="C"), PEOPLE, "input", Rule("count|size"),
          later("People in the group. It stands if the percentage differs."),
          has_own_reader=True, called=later("The number in “{label}”")),
    Field("exposed_to", later("Exposed to"), at("U", "N"), WORDS, "optional", Rule("exposed_to", "partners"),
          later("Only for an added or split group: the label of its partners' group, or several with"
                " semicolons."), needs_header=True,
          width=24),
    Field("route", later("Route"), at("V", "O"), WORDS, "optional", Rule("route", "transmission hiv infections"),
          later("Only for a group that you add or split: how HIV reaches it."), needs_header=True,
          width=14),
    Field("on_prep", later("Number on PrEP"), at(), PEOPLE, "optional",
          Rule("prep count|people !share !coverage !rate !prevalence !reduction", "uninfected hiv"),
          later("People in the group on PrEP, on average over the year, in place of their percentage."),
          needs_header=True, has_own_reader=True, since_format=2, share_of="uninfected", used_by=exposed_risk_groups,
          if_not_known=later("Nobody in the group is taken to be on PrEP.")),
    Field("prep", later("On PrEP (%)"), at("W", "P"), PERCENTAGE, "optional",
          Rule("prep|no_prep !reduction", "uninfected hiv"),
          later("The share of the group's people without HIV who are on PrEP, on average over the year. Empty means"
                " none."), needs_header=True,
          since_format=2, share_of="uninfected", used_by=exposed_groups, asked_of=exposed_risk_groups,
          called=later("The percentage on PrEP of “{label}”"),
          if_not_known=later("Nobody in the group is taken to be on PrEP.")),
    Field("adjustment", later("Adjustment"), at("W"), NUMBER, "optional", None, _ADJUSTMENT, needs_header=True,
          in_template=False, used_by=exposed_groups, called=later("The adjustment of “{label}”")),
    Field("adjustment_sti", later("Adjustment with STI"), at("X"), NUMBER, "optional", None, _ADJUSTMENT,
          needs_header=True,
          in_template=False, used_by=sexual_groups, called=later("The adjustment with an STI of “{label}”")),
]}

_DEFAULT = Transmission()
_RANGE, _ACT = later("Range of annual new infections"), later("Transmission per act")
_WITH_ART = later("Reduction in transmission with ART")
_WITH_ART_WORDS = f"art reduction protected {PER_ACT_WORDS}"
PREP_EFFECT = Rule("prep reduction", f"protected incidence {PER_ACT_WORDS}")
RANGE_WORDS = "range incidence infections hiv"

NATIONAL = {field.key: field for field in [
    Field("country", later("Country"), at("B"), WORDS, "input", Rule("country"),
          later("The country or region, for titles.")),
    Field("adults", later("Adult (15-49) population size"), at("C"), PEOPLE, "input",
          Rule("population|adults", "projected"),
          later("All men and women aged 15-49.")),
    Field("prevalence", later("Adult (15-49) HIV prevalence (%)"), at("D"), PERCENTAGE, "input",
          Rule("prevalence, hiv|living|uninfected share"),
          later("National prevalence at ages 15-49, from Spectrum or a survey.")),
    Field("low", later("Low"), at("E"), PEOPLE, "input", Rule("low", RANGE_WORDS),
          later("The low estimate of new adult infections a year, from Spectrum. Runs below it are discarded."),
          heading=_RANGE, is_yearly=True, has_own_reader=True),
    Field("high", later("High"), at("F"), PEOPLE, "input", Rule("high", RANGE_WORDS),
          later("The high estimate of new adult infections a year, from Spectrum. Runs above it are discarded."),
          heading=_RANGE, is_yearly=True, has_own_reader=True),
    Field("male_to_female", later("Male -> female"), at("G"), CHANCE, "optional",
          Rule("male_to_female", f"hetero {PER_ACT_WORDS}"),
          later("The chance that HIV passes from a man to a woman in one act. Keep the default unless you have"
                " national evidence."), heading=_ACT, default=_DEFAULT.male_to_female),
    Field("female_to_male", later("Female -> male"), at("H"), CHANCE, "calculated",
          Rule("female_to_male", f"hetero {PER_ACT_WORDS}"),
          later("Male to female, lowered by circumcision. A number typed here stands, and is not lowered again."),
          heading=_ACT, can_be_typed_over=True),
    Field("male_to_male", later("Male -> male"), at("I"), CHANCE, "optional",
          Rule("male_to_male|msm", PER_ACT_WORDS),
          later("The chance of infection in one act between men. The default is ten times male to female."),
          heading=_ACT, can_be_typed_over=True),
    Field("needle", later("IDU"), at("J"), CHANCE, "optional", Rule("injectors|needle", PER_ACT_WORDS),
          later("The chance of infection from one shared needle. Keep the default unless you have national"
                " evidence."), heading=_ACT, default=_DEFAULT.needle),
    Field("cofactor", later("STD cofactor"), at("K"), NUMBER, "optional",
          Rule("cofactor, sti multiplier", f"sti reduction {PER_ACT_WORDS}"),
          later("How many times an STI multiplies the chance of infection in an act. Keep the default unless you"
                " have national evidence."), default=_DEFAULT.cofactor),
    Field("circumcised", later("% men circumcised"), at("L"), Kind("percentage", PERCENT, 1), "input",
          Rule("circumcised|uncircumcised", "men over_15"),
          later("The share of adult men who are circumcised. Type 0 if there are none.")),
    Field("circumcision_effect", later("Reduction with circumcision"), at("M"), WHOLE_PERCENTAGE, "optional",
          Rule("circumcised reduction|protected", f"men female_to_male {PER_ACT_WORDS}"),
          later("How much circumcision lowers a man's risk from women. Keep the default unless you have national"
                " evidence."), default=_DEFAULT.circumcision_effect,
          typed_like="effects", rarely_below=IMPLAUSIBLE_POINTS),
    Field("all_on_art", later("Number on ART"), at("N"), PEOPLE, "input", _ON_ART,
          later("All adults on ART, or their coverage with a % sign. Type 0 if there are none."),
          has_own_reader=True),
    Field("all_percent_on_art", later("% on ART"), at(), PERCENTAGE, "optional", _COVERAGE,
          later("The share of adults with HIV who are on ART, in place of their number."), needs_header=True,
          has_own_reader=True),
    Field("art_heterosexual", later("Heterosexual"), at("O"), WHOLE_PERCENTAGE, "optional",
          Rule("hetero", _WITH_ART_WORDS),
          later("How much ART lowers heterosexual transmission. The default is for a suppressed virus. If 85% of those"
                " on ART are suppressed, type 96% × 85% = 82%. Do not lower Spectrum's figure again."),
          heading=_WITH_ART, default=_DEFAULT.art_heterosexual, typed_like="effects", rarely_below=IMPLAUSIBLE_POINTS),
    Field("art_male_male", later("Homosexual"), at("P"), WHOLE_PERCENTAGE, "optional",
          Rule("msm|male_to_male art|reduction", _WITH_ART_WORDS),
          later("How much ART lowers transmission between men. The default is for a suppressed virus. If 85% of those"
                " on ART are suppressed, type 90% × 85% = 77%. Do not lower Spectrum's figure again."),
          heading=_WITH_ART, default=_DEFAULT.art_male_male, typed_like="effects", rarely_below=IMPLAUSIBLE_POINTS),
    Field("art_needle", later("IDU"), at("Q"), WHOLE_PERCENTAGE, "optional",
          Rule("injectors|needle art|reduction", _WITH_ART_WORDS),
          later("How much ART lowers transmission by shared needles. The default is for a suppressed virus. If 85% of"
                " those on ART are suppressed, type 80% × 85% = 68%. Do not lower Spectrum's figure again."),
          heading=_WITH_ART, default=_DEFAULT.art_needle, typed_like="effects", rarely_below=IMPLAUSIBLE_POINTS),
    Field("sti_rule", later("STI rule"), at("R"), WORDS, "optional", None,
          later("Whose STI prevalence counts. higher: the higher of the group's and its partners'. partner: the"
                " partners'."), needs_header=True),
    Field("prep_effect", later("Reduction with PrEP"), at("S"), WHOLE_PERCENTAGE, "optional", PREP_EFFECT,
          later("How much PrEP lowers the risk of those on it. The default is from trials in which most took it"
                " (Fonner and others, AIDS 2016). Lower it where adherence is poor."), default=_DEFAULT.prep_effect,
          needs_header=True, rarely_below=IMPLAUSIBLE_POINTS),
    Field("adjustment_to_men", later("Adjustment to female -> male"), at("S"), NUMBER, "optional", None, _ADJUSTMENT,
          needs_header=True, in_template=False),
]}

#: National figures on which no number of the model depends. `reference_figures.py` finds them.
FOR_REFERENCE = {field.key: field for field in [
    Field("year", later("Year of the analysis"), at("T", "D"), Kind("number", YEAR), "optional", None,
          later("The year that the inputs describe, such as 2023. No number of the model depends on it."),
          needs_header=True),
    Field("women_share", later("Women's share of new infections (%)"), at("U"), Kind("percentage", PERCENT, 1),
          "optional", None,
          later("The national estimate for ages 15-49, from Spectrum. The model does not use it: its own share is"
                " compared with it."), needs_header=True, rarely_below=IMPLAUSIBLE_POINTS),
]}

# fmt: on

SIZE_FIELDS = ("percent_men", "percent_women", "men", "women", "percent", "number")
#: The column that each total is under.
TOTALS = {
    "total_men": "percent_men",
    "total_women": "percent_women",
    "population": "size",
    "weighted_prevalence": "hiv",
    "total": "new_infections",
    "total_per_100k": "per_100k",
    "in_partners": "new_infections",
    "partners_share": "share",
}


def field_of(key: str) -> Field:
    """A national figure, a column, or the column that a total is under."""
    return NATIONAL.get(key) or FOR_REFERENCE.get(key) or COLUMNS[TOTALS.get(key, key)]
