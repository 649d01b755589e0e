"""The template's Guide sheet."""

from collections.abc import Sequence

from ...language import _, later
from ...pages import PERCENT, WHOLE_PERCENT, Column, Page, Table, Value
from ..model.groups import STANDARD

_STEPS = [
    (
        later("1. National figures"),
        (
            later(
                "On the first sheet, type the adult population, its HIV prevalence and the range of new infections."
                " Spectrum gives all three."
            )
        ),
    ),
    (
        later("2. Groups"),
        (
            later(
                "Fill in the blue cells. Count each adult once, in the group of their highest risk, so that men and"
                " women"
                " each add up to 100%. Give 0 as the size of a group that does not apply. An empty cell is not a zero."
            )
        ),
    ),
    (
        later("3. Check"),
        later("Under the table, a total of men, of women, of adults or of prevalence turns red if it is wrong."),
    ),
    (later("4. Ranges"), later("On Input-Ranges, say how sure you are of each input.")),
    (
        later("5. Compute"),
        (
            later(
                "Save, then run “mot-excel compute” on the file, or drop it on the page that “mot-excel serve” opens."
                " You"
                " get a copy with the bounds, graphs and findings. Always report a share with its bounds."
            )
        ),
    ),
]

_GROUPS = {
    "idu": later("Injected drugs at any time in the past year."),
    "partners_idu": later("Steady sexual partners of people who inject, who do not inject themselves."),
    "sex_workers": later("Women who sold sex in the past year."),
    "clients": later("Men who bought sex in the past year."),
    "partners_clients": later("Wives and other steady partners of those men."),
    "msm": later("Men with a male sexual partner in the past year."),
    "partners_msm": later("Wives and other steady female partners of those men."),
    "casual": later("Men and women with two or more sexual partners in the past year."),
    "partners_casual": later("Their spouses and live-in partners, who have no other partner."),
    "low_risk": later(
        "Couples in which neither has had another partner in the past year, whatever their earlier risk."
    ),
    "no_risk": later("Neither sex nor injected drugs in the past year."),
    "injections": (
        later(
            "Had a medical injection in the past year. They are in another group too. With no size, all adults count."
        )
    ),
    "transfusions": later("Received blood in the past year. They are in another group too."),
}

_DATA = [
    (
        later("Size"),
        (
            later(
                "Household surveys (DHS, MICS) for the general population. Capture-recapture, multiplier or mapping"
                " studies"
                " for key populations."
            )
        ),
    ),
    (
        later("HIV prevalence"),
        later("Household surveys with testing, sentinel surveillance, and bio-behavioural surveys of key populations."),
    ),
    (
        later("STI prevalence"),
        later("Bio-behavioural surveys and clinic studies. Household surveys give only self-reported symptoms."),
    ),
    (
        later("Partners and acts"),
        later("Behavioural surveys. Use means, not medians. Clients' and sex workers' total acts should agree."),
    ),
    (
        later("Acts protected"),
        (
            later(
                "Condom or clean-needle use over all partners. For blood, the share of units tested times the test's"
                " sensitivity."
            )
        ),
    ),
    (
        later("Number on ART"),
        later("Programme records. If they are not split by group, give only the national number."),
    ),
    (
        later("Reduction with ART"),
        (
            later(
                "The defaults are for people whose virus is suppressed. To allow for those in whom it is not,"
                " multiply each"
                " by the share of people on ART who are suppressed: with 85% suppressed, type 96% × 85% = 82%. Then"
                " give"
                " everyone on ART as the number on ART, or suppression is counted twice. A reduction from Spectrum is"
                " for everyone on ART, so do not lower it again."
            )
        ),
    ),
    (
        later("On PrEP"),
        (
            later(
                "Programme records or surveys. Divide the average number taking it during the year, not all who ever"
                " started, by the group's people without HIV."
            )
        ),
    ),
    (
        later("Reduction with PrEP"),
        (
            later(
                "The default of 70% is from a review of oral PrEP: a risk ratio of 0.30 (95% CI 0.21 to 0.45) in trials"
                " where use was above 70%, and no clear effect where it was low (Fonner and others, AIDS 2016,"
                " doi:10.1097/QAD.0000000000001145)."
            )
        ),
    ),
]

_RANGES = [
    (later("A national survey"), later("Its own confidence interval, or about 5%.")),
    (
        later("A source that gives two ends"),
        (
            later(
                "Type them in the unit of the input, as “3.1% to 6.0%” or “80 to 150”. They must hold its value. Use"
                " the"
                " word “to”: a spreadsheet turns “3-6” into a date."
            )
        ),
    ),
    (later("A smaller or local study"), later("About 20%.")),
    (later("Another country, or opinion"), later("Up to 100%.")),
    (
        later("In doubt"),
        (
            later(
                "Go wider for a small, old or unrepresentative study. Runs whose total falls outside the national"
                " range are"
                " discarded anyway."
            )
        ),
    ),
]

_ADDING = [
    (
        later("1. Insert a row"),
        (
            later(
                "Insert it between two groups on the first sheet. Type its label and fill in the blue cells. Leave"
                " the dark"
                " orange cells empty: mot-excel writes their formulas. Take its people out of another group."
            )
        ),
    ),
    (later("2. Exposed to"), later("Type the label of its partners' group, which may be its own.")),
    (
        later("3. Route"),
        later(
            "Choose heterosexual, male-male, needle, medical or none. A medical row also needs its probability per act."
        ),
    ),
    (
        later("To split a group"),
        (
            later(
                "Give each part a row, such as “Street sex workers” and “Brothel sex workers”, both exposed to"
                " “Clients”."
                " In the row of Clients type “Street sex workers; Brothel sex workers” under Exposed to."
            )
        ),
    ),
    (
        later("Its ranges"),
        later(
            "At first its inputs vary by 20% and its acts by 10%. The copy has a row for it on Input-Ranges, to edit."
        ),
    ),
    (
        later("Then compute"),
        later(
            "Until you do, the formulas on the first sheet do not know the new group. The copy also has it on"
            " Validation, Scenarios and Spending."
        ),
    ),
    (
        later("Other changes"),
        later(
            "You may delete, sort or reuse the rows of groups. The formulas may show errors until you compute,"
            " which mends them. In a reused row, empty any probability per act that was typed."
        ),
    ),
]

_BLOOD = [
    (later("AFR D (Nigeria, Ghana, Senegal)"), 4, 0.928, 0.5),
    (later("AFR E (Kenya, Malawi, South Africa)"), 5, 0.96, 0.5),
    (later("AMR A (Canada, Cuba, United States)"), 43, 1, 1),
    (later("AMR B (Brazil, Jamaica, Mexico)"), 11, 0.92, 0.5),
    (later("AMR D (Bolivia, Haiti, Peru)"), 7, 0.67, 0.5),
    (later("EMR B (Iran, Jordan, Tunisia)"), 18, 1, 0.8),
    (later("EMR D (Egypt, Morocco, Pakistan)"), 4, 0.97, 0.5),
    (later("EUR A (France, Germany, Spain)"), 57, 1, 1),
    (later("EUR B (Armenia, Poland, Romania)"), 11, 0.978, 0.8),
    (later("EUR C (Belarus, Russia, Ukraine)"), 20, 1, 0.8),
    (later("SEAR B (Indonesia, Sri Lanka, Thailand)"), 5, 1, 0.5),
    (later("SEAR D (Bangladesh, India, Nepal)"), 4, 0.74, 0.5),
    (later("WPR A (Australia, Japan, Singapore)"), 36, 1, 1),
    (later("WPR B (China, Philippines, Viet Nam)"), 15, 0.94, 0.5),
]


def _translated(rows: Sequence[Sequence[Value]]) -> list[list[Value]]:
    return [[_(value) if isinstance(value, str) else value for value in row] for row in rows]


def guide() -> Page:
    return Page(
        later("Guide"),
        _("How to fill in this workbook"),
        [
            (
                _(
                    "The Modes of Transmission model estimates next year's new HIV infections among adults aged"
                    " 15-49, by their"
                    " main risk. It treats everyone in a group alike, so read its results as orders of magnitude."
                )
            ),
            _("The method and layout follow the UNAIDS manual of 2012. This workbook is not from UNAIDS."),
        ],
        [
            Table(_("Steps"), [Column(_("Step")), Column(_("What to do"))], _translated(_STEPS)),
            Table(
                _("Who is in each group"),
                [Column(_("Group")), Column(_("Definition"))],
                [(_(STANDARD[key].label), _(text)) for key, text in _GROUPS.items()],
            ),
            Table(_("Where to find the data"), [Column(_("Input")), Column(_("Usual sources"))], _translated(_DATA)),
            Table(
                _("How to choose a range"),
                [Column(_("The input comes from")), Column(_("Range"))],
                _translated(_RANGES),
            ),
            Table(_("How to add or split a group"), [Column(_("Step")), Column(_("What to do"))], _translated(_ADDING)),
            Table(
                _("Blood transfusions by WHO region, 2000"),
                [
                    Column(_("Region (with some of its countries)")),
                    Column(_("Transfusions a year per 1,000 people")),
                    Column(_("Screened for HIV"), PERCENT),
                    Column(_("Worst case"), WHOLE_PERCENT),
                ],
                _translated(_BLOOD),
                note=(
                    _(
                        "Use these only if you have no national figures. Source: Rapiti, Hutin and Dhingra (WHO), in"
                        " Table A2"
                        " of the UNAIDS manual of 2012."
                    )
                ),
            ),
        ],
    )
