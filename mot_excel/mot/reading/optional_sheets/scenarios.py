"""Reads the optional Scenarios sheet."""

from collections import defaultdict

from ....findings import Findings, has_errors
from ....language import _
from ....phrases import listed, quoted
from ....spreadsheet.cells import Cell, Sheet
from ....spreadsheet.entries.proportions import proportion
from ....spreadsheet.entries.sheet_entries import Entries
from ...analyses.scenarios import Change, Scenario, edited, outcome
from ...layout.levers import LEVERS, Lever, lever_named
from ...layout.other_sheets import OtherSheets, lines_of
from ...layout.sheets import EVERY_GROUP, SCENARIOS_SHEET
from ...model.incidence import Model
from ...model.inputs import Inputs
from ...model.per_act import art_coverage
from ...vocabulary.groups import means_everyone

MOST_SCENARIOS = 50
_NATIONAL_PROTECTION = (
    "circumcised",
    "circumcision_effect",
    "art_heterosexual",
    "art_male_male",
    "art_needle",
    "prep_effect",
)


def read_scenarios(model: Model, others: OtherSheets, sheet: Sheet) -> tuple[Scenario, ...]:
    """A scenario with a bad row is left out whole, since the rest of it would pass for all of it."""
    scenarios = []
    for name, lines in _lines_by_name(others, sheet).items():
        entries = Entries(others.book, sheet, Findings())
        if scenario := read_scenario(model, others, entries, name, lines):
            scenarios.append(scenario)
        others.findings.extend(entries.findings.as_warnings(_("The scenario “{name}” is left out.", name=name)))
    return tuple(scenarios)


def read_scenario(
    model: Model, others: OtherSheets, entries: Entries, name: str, lines: list[list[Cell]]
) -> Scenario | None:
    """None if the entries' findings have gained an error."""
    changes, above = [], None
    for __, who, *cells in lines:
        if all(entries.is_blank(cell) for cell in cells) and entries.is_blank(who) and len(lines) > 1:
            continue
        if change := _change(model.inputs, others, entries, who, above, *cells):
            changes.append(change)
        above = above if entries.is_blank(who) else who
    if not changes and not has_errors(entries.findings):
        entries.refuse(lines[0][0], _("No row of this scenario changes anything."))
    if has_errors(entries.findings):
        return None
    scenario = Scenario(name, tuple(changes))
    _warn_if_worse(model, scenario, lines[0][0], entries.findings)
    return scenario


def groups_with(inputs: Inputs, lever: Lever) -> list[str]:
    """The keys of the groups in which this input can change."""
    sources = inputs.sources if lever.input in ("hiv", "sti") else ()
    return [g.key for g in inputs.groups if lever.applies and lever.applies(g) and (g.size or g.key in sources)]


def _lines_by_name(others: OtherSheets, sheet: Sheet) -> dict[str, list[list[Cell]]]:
    entries, found, spellings, name = Entries(others.book, sheet, Findings()), defaultdict(list), dict[str, str](), ""
    for line in lines_of(sheet, SCENARIOS_SHEET) or []:
        # A row with no name goes on with the scenario above it.
        if typed := " ".join(entries.text(line[0]).split()):
            name = spellings.setdefault(typed.casefold(), typed)
        if len(spellings) > MOST_SCENARIOS:
            others.findings.warning(
                line[0],
                _(
                    "There are more than {most_scenarios} scenarios, which is the limit. Those from here on are left"
                    " out.",
                    most_scenarios=MOST_SCENARIOS,
                ),
            )
            break
        if name:
            found[name].append(line)
        else:
            others.findings.warning(
                line[0],
                _("This row has no scenario name, so it is left out. Type one; rows with the same name act together."),
            )
    return found


def _warn_if_worse(model: Model, scenario: Scenario, title: Cell, findings: Findings) -> None:
    total = outcome(model, scenario, None).total
    if -total.averted > 1e-9 * total.new_infections:
        findings.warning(
            title,
            _(
                "The scenario “{name}” adds {averted:,.1f} infections. Check that it is meant to.",
                name=scenario.name,
                averted=-total.averted,
            ),
        )


def _protection(inputs: Inputs, change: Change) -> dict[str, float]:
    """The share that is protected in the way that a change is about, by whose it is."""
    if change.input in _NATIONAL_PROTECTION:
        # Translators: stands in place of a group's label.
        return {_("the country"): getattr(inputs.transmission, change.input)}
    coverage = art_coverage(inputs)
    groups = [group for group in inputs.groups if group.size and group.key in (change.groups or inputs.by_key)]
    if change.input in ("on_art", "art_coverage"):
        return {_("“{name}”", name=group.label): coverage[group.key] for group in groups}
    return {
        _("“{name}”", name=group.label): getattr(group, change.input)
        for group in groups
        if change.input in ("protected", "prep")
    }


def _warn_if_lowered(inputs: Inputs, change: Change, lever: Lever, cell: Cell, findings: Findings) -> None:
    today, after = (_protection(each, change) for each in (inputs, edited(inputs, Scenario("", (change,)))))
    if lowered := [
        # Translators: an item in a list of groups, with the level today and in the scenario.
        _("{name} from {before:.0%} to {after:.0%}", name=who, before=today[who], after=after[who])
        for who in today
        if after[who] < today[who] - 5e-4
    ]:
        hint = (
            _("“Multiply by” is a factor: 1.2 adds a fifth.")
            if change.multiplies
            else _("“Set to” is the new level, not a rise.")
        )
        findings.warning(
            cell, _("This lowers “{name}” for {names}.", name=_(lever.name), names=listed(lowered)) + f" {hint}"
        )


def _change(
    inputs: Inputs,
    others: OtherSheets,
    entries: Entries,
    who: Cell,
    above: Cell | None,
    what: Cell,
    set_to: Cell,
    times: Cell,
) -> Change | None:
    lever = lever_named(entries.text(what))
    if lever is None:
        found = (
            _("“{text}” is no input that a scenario can change.", text=entries.text(what))
            if entries.text(what)
            else _("No input is named.")
        )
        entries.refuse(
            what, f"{found} " + _("Choose one of: {names}.", names=", ".join(_(lever.name) for lever in LEVERS))
        )
        return None
    if entries.is_blank(who) and lever.applies and not who.is_error:
        if above is None and lever.input != "on_art":
            entries.findings.note(who, _("No group is named, so “{name}” changes for all groups.", name=_(lever.name)))
        who = above or who
    groups = _groups(inputs, others, entries, who, lever)
    multiplies = entries.is_blank(set_to)
    if multiplies == entries.is_blank(times):
        entries.refuse(
            set_to,
            _(
                "Fill in either “Set to” ({cell}) or “Multiply by” ({times_cell}), and only one of them.",
                cell=set_to.ref,
                times_cell=times.ref,
            ),
        )
        return None
    cell = times if multiplies else set_to
    if (text := entries.current(cell).text).startswith(("+", "±")):
        entries.refuse(
            cell,
            _(
                "“{text}” could mean so many more, or a rise by that part of today's value. Type the new level under"
                " “Set to”, or a factor such as 1.2 under “Multiply by”.",
                text=text,
            ),
        )
        return None
    times = times._replace(value=times.text.strip("x×* ")) if times.text and not times.formula else times
    amount = entries.number(times, _("The factor"), most=1000) if multiplies else _amount(entries, set_to, lever)
    if lever.input == "size" and not multiplies and len(groups or ()) > 1:
        entries.refuse(
            who, _("A size can be set for one group at a time. Give each its own row, or use “Multiply by”.")
        )
    if amount is None or has_errors(entries.findings):
        return None
    change = Change(lever.input, groups, amount, multiplies)
    _warn_if_lowered(inputs, change, lever, cell, entries.findings)
    with_hiv = min((inputs.by_key[key].living_with_hiv for key in groups or ()), default=inputs.living_with_hiv)
    if lever.input == "on_art" and not multiplies and amount > with_hiv + 0.5:
        entries.findings.warning(
            cell,
            _(
                "Only {with_hiv:,.0f} have HIV, so {amount:,.0f} on ART is taken as all of them.",
                with_hiv=with_hiv,
                amount=amount,
            ),
        )
    elif multiplies and amount > 1 and _changes_nothing(inputs, change):
        entries.findings.warning(
            cell,
            _(
                "“{name}” is 0 or at its most today, so multiplying it changes nothing. Use “Set to”.",
                name=_(lever.name),
            ),
        )
    return change


def _changes_nothing(inputs: Inputs, change: Change) -> bool:
    changed = edited(inputs, Scenario("", (change,)))
    before, after = ((each.groups, each.transmission, each.treated or 0) for each in (inputs, changed))
    return before == after


def _amount(entries: Entries, cell: Cell, lever: Lever) -> float | None:
    what = _("The new value of “{name}”", name=_(lever.name))
    if lever.kind in ("number", "people") and cell.format == "percent":
        entries.refuse(
            cell,
            _(
                "{what}: the cell is formatted as a percentage, but is not one. Format the cell as a number, and type"
                " it again.",
                what=what,
            ),
        )
        return None
    if lever.kind != "percentage":
        return entries.number(
            cell, what, people=lever.kind == "people", most=1 if lever.kind == "probability" else 1e15
        )
    # The column mixes kinds of number, so each cell stands alone.
    return proportion(entries, cell, what)


def _groups(inputs: Inputs, others: OtherSheets, entries: Entries, cell: Cell, lever: Lever) -> tuple[str, ...] | None:
    text = entries.text(cell)
    everyone = not cell.is_error and (
        entries.is_blank(cell)
        or (means_everyone(text, "men" if lever.input == "circumcised" else "all") and not others.names.one(text))
    )
    if lever.applies is None or (everyone and lever.input == "on_art"):
        if not everyone:
            entries.refuse(
                cell,
                _(
                    "“{name}” is national, so it cannot change for one group. Type {every_group}.",
                    name=_(lever.name),
                    every_group=_(EVERY_GROUP),
                ),
            )
        return None
    possible = groups_with(inputs, lever)
    keys, unknown = (possible, []) if everyone else others.names.several(text or str(cell.value))
    if unknown:
        entries.refuse(
            cell,
            _(
                "{names} is no group on the main sheet. Type its label as it is there, or {every_group}.",
                names=quoted(unknown),
                every_group=_(EVERY_GROUP),
            ),
        )
    elif not keys or set(keys) - set(possible):
        labels = listed((inputs.by_key[key].label for key in possible), 20)
        remedy = (
            _("Choose among {labels}.", labels=labels)
            if labels
            else _("No group in this workbook has it, so delete the row.")
        )
        entries.refuse(
            cell,
            _(
                "“{name}” does not apply to “{text}”, or that group has size 0.",
                name=_(lever.name),
                text=text or _(EVERY_GROUP),
            )
            + f" {remedy}",
        )
    return tuple(keys)
