"""Reads the row of national figures."""

from ...language import _, number
from ...spreadsheet.entries.proportions import Misfit, log_ratio, proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.fields import NATIONAL, PEOPLE
from ..layout.main_sheet import Layout
from ..layout.record import Record

#: Hardly anyone means less than so many points for protection, an effect or a range.
IMPLAUSIBLE_POINTS = 2
_HIGHEST_LIKELY_PER_ACT = 0.1
_NUMBERS = (
    "adults",
    "male_to_female",
    "female_to_male",
    "male_to_male",
    "needle",
    "cofactor",
    "adjustment_to_men",
)
_EFFECTS = ("circumcision_effect", "art_heterosexual", "art_male_male", "art_needle")


def read_numbers(layout: Layout, entries: Entries, record: Record) -> dict[str, float]:
    found = {}
    for key in _NUMBERS:
        cell, field = layout.singles.get(key), NATIONAL[key]
        if cell is None or record.wrote(key, cell):
            continue
        if field.role == "calculated" and record.is_derived(key, cell, entries.zeros_stand):
            continue
        value = entries.number(
            cell, _("“{name}”", name=field.name), people=field.kind is PEOPLE, most=field.kind.most or 0
        )
        if value is not None:
            found[key] = value
            if field.kind.most == 1 and value > _HIGHEST_LIKELY_PER_ACT:
                message = _(
                    "“{name}”: the value is {value:g}, or {value:.0%} in a single act.", name=field.name, value=value
                )
                entries.findings.warning(
                    cell, f"{message} " + _("If you mean {value:g}%, type the % sign.", value=value)
                )
    return found


def read_percentages(layout: Layout, entries: Entries, weighted_prevalence: float) -> dict[str, float]:
    """They come after the groups, whose prevalence tells the unit of the national one."""

    def column(keys: tuple[str, ...], misfit: Misfit | None = None, rarely_below: float = 0) -> dict[str, float]:
        present = {layout.singles[key]: key for key in keys if key in layout.singles}
        names = {cell: _("“{name}”", name=NATIONAL[key].name) for cell, key in present.items()}
        return {present[cell]: value for cell, value in proportions(entries, names, misfit, rarely_below).items()}

    prevalence = column(
        ("prevalence",), lambda read: min(log_ratio(value, weighted_prevalence) for value in read.values())
    )
    found = prevalence | column(("circumcised",)) | column(_EFFECTS, rarely_below=IMPLAUSIBLE_POINTS)
    return found | column(("prep_effect",), rarely_below=IMPLAUSIBLE_POINTS)


def name_prep_default(layout: Layout, entries: Entries) -> None:
    """Apart from the other defaults, since it counts only where a group or a scenario has PrEP."""
    cell, default = layout.singles.get("prep_effect"), NATIONAL["prep_effect"].default
    if cell and entries.text(cell):
        entries.warn_if_no_value(
            cell, _("“{name}”", name=NATIONAL["prep_effect"].name), _("It was taken as {default:.0%}.", default=default)
        )
    else:
        entries.findings.note(
            cell or layout.sheet.name,
            _(
                "No “Reduction with PrEP” is given, so the default of {default:.0%} is used (Fonner and others, AIDS"
                " 2016). To change it, type it under that header among the national figures.",
                default=default,
            ),
        )


def name_defaults(layout: Layout, entries: Entries, given: dict[str, float]) -> None:
    singles = dict(layout.singles)
    if "all_percent_on_art" in singles:
        singles.setdefault("all_on_art", singles["all_percent_on_art"])
    defaults = {key: number(field.default, "g") for key, field in NATIONAL.items() if field.default is not None}
    del defaults["prep_effect"]
    defaults |= {
        "prevalence": _("the groups' weighted prevalence"),
        # Translators: these name defaults, and follow a colon.
        "circumcised": _("nobody"),
        "all_on_art": _("only the groups' own"),
    }
    if "male_to_male" not in singles or singles["male_to_male"].formula is None:
        # Translators: names a default, and follows a colon.
        defaults["male_to_male"] = _("ten times male to female")
    if "all_percent_on_art" in given:
        del defaults["all_on_art"]
    taken = [
        key for key in defaults if key not in given and not (key in singles and singles[key].key in entries.failed)
    ]
    for key in [
        key for key in taken if key in singles and entries.text(singles[key]) and entries.is_blank(singles[key])
    ]:
        entries.warn_if_no_value(
            singles[key],
            _("“{name}”", name=NATIONAL[key].name),
            _("The default was taken: {defaults}.", defaults=defaults[key]),
        )
        taken.remove(key)
    if taken:
        # Translators: stands in place of a cell's address.
        places = {key: singles[key].ref if key in singles else _("not found") for key in taken}
        names = "; ".join(f"{NATIONAL[key].name} ({place}): {defaults[key]}" for key, place in places.items())
        entries.findings.note(
            singles.get(taken[0]) or layout.sheet.name, _("Defaults were taken for empty cells.") + f" {names}."
        )
