"""Whom each group is exposed to, and by which route."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ....phrases import Phrase, phrase, quoted
from ....spreadsheet.cells import Cell
from ...model.groups import STANDARD, Group, Route
from ...vocabulary.group_names import GroupNames
from ...vocabulary.groups import means_itself, route_named, standard_group, standard_groups
from .cells import Rows


def described(table: Rows, row: int, group: Group, names: GroupNames, standard: Mapping[int, str]) -> Group:
    """The group with what its “Route” and “Exposed to” cells say. After an error it stays as it was."""
    route_cell, sources_cell = table.filled(row, "route"), table.filled(row, "exposed_to")
    route = _route(table, route_cell, group) if route_cell else group.route
    if route is None:
        return group
    if route in (Route.NONE, Route.MEDICAL) and (group.kind or route_cell):
        return replace(group, route=route, exposed_to=(group.key,) if route is Route.MEDICAL else ())
    sources = _sources(table, sources_cell, group, names) if sources_cell else group.exposed_to
    if sources is None:
        return group
    if route is not Route.NONE and sources:
        return replace(group, route=route, exposed_to=sources)
    if table.has_size(row) and group.label:
        place = table.layout.cell("route" if sources else "exposed_to", row) or table.layout.table.label(row)
        problem = _why_not_standard(row, group, standard)
        table.findings.error(place, "group_not_described", *problem, _how_to_describe(table, row))
    return group


def _route(table: Rows, cell: Cell, group: Group) -> Route | None:
    route = route_named(table.entries.text(cell))
    if route is None:
        message = phrase(
            # Translators: name the routes as the template's list does.
            "The route of “{label}” is “{value}”. Type heterosexual, male-male, needle, medical or none.",
            label=group.label,
            value=cell.value,
        )
        table.entries.refuse(cell, "route_unknown", message)
    return route


def _sources(table: Rows, cell: Cell, group: Group, names: GroupNames) -> tuple[str, ...] | None:
    text = table.entries.text(cell) or str(cell.value)
    if means_itself(text) and not names.one(text):
        return (group.key,)
    keys, unknown = names.several(text)
    if not unknown:
        return tuple(keys)
    message = phrase(
        "“{label}” is exposed to {names}, which is no group in the table. Type a label as it is"
        " there, and separate several with a semicolon.",
        label=group.label,
        names=quoted(unknown),
    )
    table.entries.refuse(cell, "source_unknown", message)
    return None


def _why_not_standard(row: int, group: Group, standard: Mapping[int, str]) -> list[Phrase]:
    if len(named := standard_groups(group.label)) > 1:
        both = quoted(phrase(STANDARD[key].label) for key in named)
        return [phrase("“{label}” names {names} together. Give each its own row.", label=group.label, names=both)]
    row_of = {key: other for other, key in standard.items()}
    match = standard_group(group.label)
    if match and row_of.get(match.key, row) != row:
        second_row = phrase(
            "“{label}” is a second row for “{other_label}”. If row {first} or row {row} is an old one, delete"
            " that row: striking it through or hiding it is not enough.",
            label=group.label,
            other_label=phrase(STANDARD[match.key].label),
            first=row_of[match.key],
            row=row,
        )
        return [second_row]
    sentences = [phrase("“{label}” is not a standard group.", label=group.label)]
    absent = [phrase(usual.label) for key, usual in STANDARD.items() if key not in row_of]
    if len(absent) == 1:
        sentences.append(phrase("If it is the standard group “{absent}”, give it that label.", absent=absent[0]))
    return sentences


def _how_to_describe(table: Rows, row: int) -> Phrase:
    source, route = table.layout.cell("exposed_to", row), table.layout.cell("route", row)
    if source and route:
        return phrase(
            "A group of its own needs “Exposed to” and “Route”: fill in {source} and {route} with the label of"
            " its partners' group, and heterosexual, male-male, needle, medical or none.",
            source=source.ref,
            route=route.ref,
        )
    return phrase(
        "A group of its own needs “Exposed to” and “Route”: add columns headed “Exposed to” and “Route” to"
        " the right of the table (U and V in the 2012 layout), and fill them in with the label of its"
        " partners' group, and heterosexual, male-male, needle, medical or none."
    )


def with_present_sources(table: Rows, row: int, group: Group, groups: Sequence[Group]) -> Group:
    """A standard source that was split is replaced by its parts."""
    by_key = {other.key: other for other in groups}
    place = table.layout.cell("exposed_to", row) or table.layout.table.label(row)
    sources: list[str] = []
    for key in group.exposed_to:
        parts = [other for other in groups if other.kind == key]
        sources += [key] if key in by_key else [part.key for part in parts]
        if not table.has_size(row):
            continue
        if key in by_key:
            _check_source(table, place, group, by_key[key], parts)
        else:
            _report_absent_source(table, place, group, key, parts)
    return replace(group, exposed_to=tuple(sources))


def _report_absent_source(table: Rows, place: Cell, group: Group, key: str, parts: Sequence[Group]) -> None:
    if parts:
        names = quoted(part.label for part in parts)
        message = phrase("“{label}” is taken to be exposed to {names}.", label=group.label, names=names)
        table.findings.note(place, "source_was_split", message)
        return
    problem = phrase(
        "“{label}” is exposed to “{other_label}”, but there is no such row.",
        label=group.label,
        other_label=phrase(STANDARD[key].label),
    )
    remedy = phrase("Add it with its prevalence and a size of 0, or name another group under “Exposed to”.")
    table.findings.error(place, "source_missing", problem, remedy)


def _check_source(table: Rows, place: Cell, group: Group, source: Group, parts: Sequence[Group]) -> None:
    """`parts` are the groups of the source's kind."""
    if group.is_member and not source.is_member:
        message = phrase(
            "“{label}” cannot be exposed to the medical row “{parts_label}”. Name a risk group.",
            label=group.label,
            parts_label=source.label,
        )
        table.findings.error(place, "source_is_medical", message)
    elif left_out := [part.label for part in parts if part.key not in group.exposed_to and part.kind != group.kind]:
        problem = phrase(
            "“{label}” is exposed to “{parts_label}”, and not to {names}.",
            label=group.label,
            parts_label=source.label,
            names=quoted(left_out),
        )
        remedy = phrase("If it should be, list them all under “Exposed to”.")
        table.findings.warning(place, "source_part_left_out", problem, remedy)


def with_kinds(groups: dict[int, Group]) -> dict[int, Group]:
    """An added group is a part of the standard one that its label names, if it is exposed in the same way."""
    named = {group.key: _named_kind(group) for group in groups.values()}

    def kind(group: Group) -> str | None:
        usual = STANDARD.get(named[group.key] or "")
        if group.kind or usual is None or usual.route is not group.route:
            return group.kind
        has_usual_source = not usual.exposed_to or usual.exposed_to[0] in map(named.get, group.exposed_to)
        return usual.key if has_usual_source else None

    return {row: replace(group, kind=kind(group)) for row, group in groups.items()}


def _named_kind(group: Group) -> str | None:
    match = standard_group(group.label)
    return group.kind or (match.key if match else None)
