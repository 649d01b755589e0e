"""A new input workbook."""

import math
from collections.abc import Sequence

from ...findings import refusal
from ...pages import COUNT, FINE_PERCENT, TEXT, WHOLE_PERCENT
from ...spreadsheet.drafting.draft import Draft, DraftSheet, Role
from ...spreadsheet.words import plain
from ..model.incidence import GROUPS
from ..model.inputs import MOST_PROVINCES, Country, Province, Total
from ..model.parameters import PARAMETERS, REGIONS
from ..model.transmission import CLASSES, ILLUSTRATIVE
from . import layout
from .examples import MALAWI, MALAWI_NOTES, MALAWI_TOTAL

_USUAL_PROVINCES = 3
_HELP = {
    "country": "For titles.",
    "region": "These are the paper's regions, not the UN's: Malawi and Zambia are central, and Gabon is western.",
    "training": (
        "trained: the hazards and relative risks as the paper fitted them to four cohorts. untrained: as it had them"
        " before."
    ),
    "estimate": "Adult new infections, from Spectrum or a survey. Give both bounds with it.",
    "low": "The low end of its 95% interval.",
    "high": "The high end of its 95% interval.",
    "life_expectancy": "An assumption of ours, for the turnover of key populations.",
    "survival": "An assumption of ours, for the turnover of key populations.",
    "provincial_spread": (
        "An assumption of ours, for provinces with no total: how far incidence strays from what untreated prevalence"
        " implies, as the standard deviation of its logarithm."
    ),
    "format": "Do not change this.",
}
_DATA_HELP = {
    "proportion": (
        "A percentage, such as 12%. Left empty, it falls back on the prior.",
        "The number of people or couples that it was measured in. Use the effective sample size if you have it.",
    ),
    "duration": (
        "The mean, in years. Left empty, it falls back on the prior.",
        "The standard error of that mean, in years.",
    ),
}
_SECTIONS = {
    "hiv_men": "HIV prevalence by sex (value and sample size)",
    "inactive_women": "Sexual activity, unions and circumcision (value and sample size)",
    "size_fsw": "Key populations, as a share of their sex (value and sample size)",
    "hiv_10": "HIV prevalence by group, and ART (value and sample size)",
    "years_men": "Durations (mean and standard error)",
}


def blank_workbook(names: Sequence[str], region: str | None, country: str | None) -> bytes:
    """One name that is a number asks for that many provinces."""
    if not names:
        names = _numbered_provinces(_USUAL_PROVINCES)
    elif len(names) == 1 and names[0].isdecimal():
        names = _numbered_provinces(int(names[0]))
    else:
        _check_count(len(names))
    if len({plain(name) or name for name in names}) < len(names):
        raise refusal("province_twice", "A province is named twice. Give each its own name.")
    return input_workbook([Province(name, 0, 0) for name in names], region or "pooled", country or "")


def _numbered_provinces(count: int) -> list[str]:
    _check_count(count)
    return [f"Province {number + 1}" for number in range(count)]


def _check_count(provinces: int) -> None:
    if not 0 < provinces <= MOST_PROVINCES:
        raise refusal("number_of_provinces", f"Give from 1 to {MOST_PROVINCES} provinces.")


def malawi_workbook(region: str | None, country: str | None) -> bytes:
    return input_workbook(MALAWI, region or "central", country or "Malawi", MALAWI_TOTAL, MALAWI_NOTES)


def input_workbook(
    provinces: Sequence[Province], region: str, name: str = "", total: Total | None = None, notes: Sequence[str] = ()
) -> bytes:
    draft = Draft()
    _add_settings(draft, name, region, total, notes)
    _add_provinces(draft, provinces)
    _add_priors(draft)
    _add_mixing(draft)
    _add_cohort(draft)
    return draft.close()


def _add_settings(draft: Draft, name: str, region: str, total: Total | None, notes: Sequence[str]) -> None:
    sheet = draft.sheet(layout.SETTINGS, [38, 18, 56])
    steps = (
        "Fill in the blue cells here and on Provinces, and as many of the orange ones as you have data for. What is"
        " left empty falls back on the priors. Then run “mot-excel ipm fit” on this file."
    )
    first_row = sheet.heading("Incidence Patterns Model", [steps, *notes]) + 1
    values: dict[str, str | float] = {
        "country": name,
        "region": region,
        "training": layout.TRAINING[0],
        "format": layout.FORMAT,
        "life_expectancy": Country.life_expectancy,
        "survival": Country.survival,
        "provincial_spread": Country.provincial_spread,
        **(vars(total) if total else {}),
    }
    choices = {"region": REGIONS, "training": layout.TRAINING}
    for row, (key, label) in enumerate(layout.SETTING_LABELS.items(), first_row):
        sheet.put(row, 1, label)
        sheet.put(row, 2, values.get(key), _setting_role(key), COUNT if key in layout.TOTAL_LABELS else TEXT)
        sheet.put(row, 3, _HELP[key])
        sheet.explain(row, 2, label, _HELP[key], None if key == "country" else math.inf, choices.get(key, ()))


def _setting_role(key: str) -> Role:
    if key == "format":
        return "cell"
    if key in ("country", "region", *layout.TOTAL_LABELS):
        return "input"
    return "optional"


def _add_provinces(draft: Draft, provinces: Sequence[Province]) -> None:
    sheet = draft.sheet(layout.PROVINCES, [54, *[12, 15] * len(provinces)])
    header = (
        sheet.heading("Data by province", ["To add a province, copy a pair of columns to the right and rename it."]) + 1
    )
    sheet.put(header, 1, layout.PROVINCE_HEADER, "header")
    sheet.put(header + 1, 1, "Input", "header")
    cols = dict(zip(range(2, 2 * len(provinces) + 2, 2), provinces, strict=True))
    for col, province in cols.items():
        sheet.put(header, col, province.name, "header", span=2)
        sheet.put(header + 1, col, layout.VALUE, "header")
        sheet.put(header + 1, col + 1, layout.PRECISION, "header")
    row = header + 2
    for key, label in (layout.PEOPLE_LABELS | layout.TOTAL_LABELS).items():
        _add_count_row(sheet, row, key, label, cols)
        row += 1
    for key, label in layout.DATA_LABELS.items():
        if key in _SECTIONS:
            sheet.put(row, 1, _SECTIONS[key], "heading")
            row += 1
        _add_data_row(sheet, row, key, label, cols)
        row += 1
    sheet.raw.freeze_panes(header + 1, 1)


def _add_count_row(sheet: DraftSheet, row: int, key: str, label: str, cols: dict[int, Province]) -> None:
    """Men, women, or a figure of the province's new infections."""
    sheet.put(row, 1, label)
    for col, province in cols.items():
        if key in layout.PEOPLE_LABELS:
            sheet.put(row, col, getattr(province, key) or None, "input", COUNT)
            sheet.explain(row, col, label, "People in the province.", math.inf)
        else:
            sheet.put(row, col, getattr(province.total, key, None) or None, "optional", COUNT)
            sheet.explain(row, col, label, f"Only if it is known for the province. {_HELP[key]}", math.inf)


def _add_data_row(sheet: DraftSheet, row: int, key: str, label: str, cols: dict[int, Province]) -> None:
    """A value and its precision for each province."""
    kind = PARAMETERS[key].kind if key in PARAMETERS else "proportion"
    is_proportion = kind == "proportion"
    value_help, precision_help = _DATA_HELP[kind]
    sheet.put(row, 1, label)
    for col, province in cols.items():
        seen = province.data.get(key)
        sheet.put(row, col, seen.value if seen else None, "optional", FINE_PERCENT if is_proportion else TEXT)
        sheet.put(row, col + 1, seen.precision if seen else None, "optional", COUNT if is_proportion else TEXT)
        sheet.explain(row, col, layout.VALUE, value_help, 1 if is_proportion else math.inf)
        sheet.explain(row, col + 1, layout.PRECISION, precision_help, math.inf)


def _add_priors(draft: Draft) -> None:
    sheet = draft.sheet(layout.PRIORS, [58, *[10, 11] * len(REGIONS)])
    note = (
        "Table 3 of Bórquez and others, PLoS Medicine 2016. Only the region and training chosen on Settings are used,"
        " and you may edit them. A percentage has a sample size: the smaller it is, the more readily data overrule it."
        " Anything else has a variance."
    )
    header = sheet.heading("Priors", [note]) + 1
    sheet.put(header + 1, 1, "Parameter", "header")
    rows = {
        label: (parameter, trained)
        for parameter in PARAMETERS.values()
        for trained, label in layout.prior_labels(parameter).items()
    }
    for col, region in zip(range(2, 2 * len(REGIONS) + 2, 2), REGIONS, strict=True):
        sheet.put(header, col, region.capitalize(), "header", span=2)
        sheet.put(header + 1, col, layout.MEAN, "header")
        sheet.put(header + 1, col + 1, layout.SPREAD, "header")
        for row, (label, (parameter, trained)) in enumerate(rows.items(), header + 2):
            prior = parameter.prior(region, trained)
            sheet.put(row, 1, label)
            sheet.put(row, col, prior.mean, "optional", FINE_PERCENT if parameter.kind == "proportion" else TEXT)
            sheet.put(row, col + 1, prior.spread, "optional")
        for offset, title in enumerate((layout.MEAN, layout.SPREAD)):
            sheet.explain(header + 2, col + offset, title, "A number above 0.", math.inf, rows=len(rows))
    sheet.raw.freeze_panes(header + 1, 1)


def _add_mixing(draft: Draft) -> None:
    sheet = draft.sheet(layout.MIXING, [28, *[11.5] * len(CLASSES), 11, 17, 11])
    notes = [
        (
            "Each row is the share of that group's contacts, apart from a stable partner, that are with each column's"
            " group. It adds up to 100%. Transmissibility is how readily HIV passes from a member to a contact,"
            " relative"
            " to other groups."
        ),
        (
            "The values given are illustrative, and come from no data. They affect only the partners' groups that"
            " infections are counted under, not the groups in which they are acquired."
        ),
    ]
    header = sheet.heading("Mixing and transmissibility", notes) + 1
    for col, text in enumerate(("Contacts of", *CLASSES, *layout.MIXING_EXTRAS), 1):
        sheet.put(header, col, text, "header")
    for row, (name, contacts) in enumerate(zip(CLASSES, ILLUSTRATIVE, strict=True), header + 1):
        sheet.put(row, 1, name)
        for col, value in enumerate(
            (*contacts.mixing, contacts.sample_size, contacts.transmissibility, contacts.standard_error), 2
        ):
            sheet.put(row, col, value, "optional", WHOLE_PERCENT if col <= len(CLASSES) + 1 else TEXT)
    helps = ["A share of this row's contacts."] * len(CLASSES) + [
        "How sure the row is, as if it came from a sample of this size.",
        "Only the ratios between rows matter.",
        "0 means that it is certain.",
    ]
    for col, text in enumerate(helps, 2):
        sheet.explain(header + 1, col, "Mixing", text, 1 if col <= len(CLASSES) + 1 else math.inf, rows=len(CLASSES))
    sheet.raw.freeze_panes(header, 1)


def _add_cohort(draft: Draft) -> None:
    sheet = draft.sheet(layout.COHORT, [54, 16, 16])
    note = (
        "Only for “mot-excel ipm train”. Give the new infections and the HIV-negative person-years of each group that a"
        " cohort followed, and leave the others empty."
    )
    header = sheet.heading("A cohort, to train the priors on", [note]) + 1
    for col, text in enumerate(layout.COHORT_HEADERS, 1):
        sheet.put(header, col, text, "header")
    for number, label in enumerate(GROUPS.values(), 1):
        sheet.put(header + number, 1, f"{number}. {label}")
        for col in (2, 3):
            sheet.put(header + number, col, None, "optional")
    for col, text in (
        (2, "Seroconversions in the group."),
        (3, "Years that its HIV-negative members were followed, in all."),
    ):
        sheet.explain(header + 1, col, layout.COHORT_HEADERS[col - 1], text, math.inf, rows=len(GROUPS))
    sheet.raw.freeze_panes(header, 0)
