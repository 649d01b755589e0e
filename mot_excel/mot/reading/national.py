"""Reads the national figures, as their fields' declarations say."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from ...phrases import Phrase, figure, joined, phrase
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.entry import Entry
from ...spreadsheet.entries.proportions import log_ratio, proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ..layout.field import CHANCE, PEOPLE, Field
from ..layout.fields import NATIONAL
from ..layout.main_sheet import Layout
from ..layout.record import Record

_HIGHEST_LIKELY_PER_ACT = 0.1


def read_numbers(layout: Layout, entries: Entries, record: Record) -> dict[str, Entry]:
    """All but the percentages."""
    found = {}
    for field, cell in _cells(layout).items():
        if field.kind.name == "percentage" or record.wrote(field.key, cell):
            continue
        if field.role == "calculated" and record.is_derived(field.key, cell, entries.saved_zeros_are_real):
            continue
        if entry := entries.number(cell, _called(field), people=field.kind is PEOPLE, most=field.kind.most or 0):
            found[field.key] = entry
            _warn_if_likely_percent(entries, field, entry, record.calibration.factor)
    return found


def read_percentages(layout: Layout, entries: Entries, weighted_prevalence: float) -> dict[str, Entry]:
    """They come after the groups, whose prevalence tells the unit of the national one."""

    def prevalence_misfit(read: Mapping[Cell, float]) -> float:
        return min(log_ratio(value, weighted_prevalence) for value in read.values())

    typed_alike: dict[str, dict[Cell, Field]] = defaultdict(dict)
    for field, cell in _cells(layout).items():
        if field.kind.name == "percentage":
            typed_alike[field.typed_like or field.key][cell] = field
    found: dict[str, Entry] = {}
    for name, fields in typed_alike.items():
        cells = {cell: _called(field) for cell, field in fields.items()}
        misfit = prevalence_misfit if name == "prevalence" else None
        rarely_below = max(field.rarely_below for field in fields.values())
        found |= {fields[cell].key: each for cell, each in proportions(entries, cells, misfit, rarely_below).items()}
    return found


def _cells(layout: Layout) -> dict[Field, Cell]:
    return {
        field: layout.national[key]
        for key, field in NATIONAL.items()
        if field.is_plain_number and key in layout.national
    }


def _called(field: Field) -> Phrase:
    return phrase("“{name}”", name=field.name)


def _warn_if_likely_percent(entries: Entries, field: Field, entry: Entry, calibrated_by: float) -> None:
    if field.kind is CHANCE and entry.value > _HIGHEST_LIKELY_PER_ACT * max(calibrated_by, 1):
        problem = phrase(
            "“{name}”: the value is {value:g}, or {value:.0%} in a single act.", name=field.name, value=entry.value
        )
        remedy = phrase("If you mean {value:g}%, type the % sign.", value=entry.value)
        entries.findings.warning(entry.cell, "probability_very_high", problem, remedy)


def name_prep_default(layout: Layout, entries: Entries) -> None:
    """Apart from the other defaults, since it counts only where a group or a scenario has PrEP."""
    field, cell = NATIONAL["prep_effect"], layout.national.get("prep_effect")
    if cell and entries.text(cell):
        entries.warn_if_no_value(cell, _called(field), phrase("It was taken as {default:.0%}.", default=field.default))
        return
    message = phrase(
        "No “Reduction with PrEP” is given, so the default of {default:.0%} is used (Fonner and others, AIDS"
        " 2016). To change it, type it under that header among the national figures.",
        default=field.default,
    )
    entries.findings.note(cell or layout.sheet.name, "prep_default_used", message)


def name_defaults(layout: Layout, entries: Entries, given: Collection[str], groups_have_art: bool) -> None:
    """A warning for each that says "n/a", and one note for all that are empty or missing.

    No circumcision, and no ART at all, have warnings of their own.
    """
    cells = dict(layout.national)
    if "all_percent_on_art" in cells:
        cells.setdefault("all_on_art", cells["all_percent_on_art"])
    empty = {}
    for key, default in _defaults(cells, given).items():
        cell = cells.get(key)
        if cell and entries.is_refused(cell):
            continue
        if cell and entries.text(cell) and entries.is_blank(cell):
            outcome = phrase("The default was taken: {defaults}.", defaults=default)
            entries.warn_if_no_value(cell, _called(NATIONAL[key]), outcome)
        elif key != "circumcised" and (key != "all_on_art" or groups_have_art):
            empty[key] = default
    if empty:
        _note_defaults(entries, empty, cells)


def _defaults(cells: Mapping[str, Cell], given: Collection[str]) -> dict[str, Phrase]:
    """What is taken for each figure that is not given."""
    defaults = {key: figure(field.default, "g") for key, field in NATIONAL.items() if field.default is not None}
    del defaults["prep_effect"]
    defaults["prevalence"] = phrase("the groups' weighted prevalence")
    # Translators: these name defaults, and follow a colon.
    defaults["circumcised"] = phrase("nobody")
    if "all_percent_on_art" not in given:
        defaults["all_on_art"] = phrase("only the groups' own")
    if "male_to_male" not in cells or cells["male_to_male"].formula is None:
        # Translators: names a default, and follows a colon.
        defaults["male_to_male"] = phrase("ten times male to female")
    return {key: default for key, default in defaults.items() if key not in given}


def _note_defaults(entries: Entries, defaults: Mapping[str, Phrase], cells: Mapping[str, Cell]) -> None:
    items = []
    for key, default in defaults.items():
        # Translators: stands in place of a cell's address.
        place = cells[key].ref if key in cells else phrase("not found")
        items.append(joined([NATIONAL[key].name, " (", place, "): ", default], ""))
    about = [cells[key] for key in defaults if key in cells]
    entries.findings.note(
        about if next(iter(defaults)) in cells else entries.sheet.name,
        "defaults_used",
        phrase("Defaults were taken for empty cells."),
        joined([joined(items, "; "), "."], ""),
    )
