"""Whom each group is exposed to, and by which route."""

from collections.abc import Mapping
from dataclasses import replace

from ....language import _
from ....phrases import quoted
from ....spreadsheet.cells import column_name
from ...model.groups import STANDARD, Group, Route
from ...vocabulary.group_names import GroupNames
from ...vocabulary.groups import means_itself, route_named, standard_group, standard_groups
from .cells import Rows


def described(table: Rows, row: int, group: Group, names: GroupNames, standard: Mapping[int, str]) -> Group:
    """The group with what its “Route” and “Exposed to” cells say."""
    route, sources = group.route, group.exposed_to
    for cell in table.cells(row, ("route",)):
        if (named := route_named(table.entries.text(cell))) is None:
            table.entries.refuse(
                cell,
                _(
                    # Translators: name the routes as the template's list does.
                    "The route of “{label}” is “{value}”. Type heterosexual, male-male, needle, medical or none.",
                    label=group.label,
                    value=cell.value,
                ),
            )
            return group
        route = named
    if route in (Route.NONE, Route.MEDICAL) and (group.kind or table.cells(row, ("route",))):
        return replace(group, route=route, exposed_to=(group.key,) if route is Route.MEDICAL else ())
    for cell in table.cells(row, ("exposed_to",)):
        text = table.entries.text(cell) or str(cell.value)
        keys, unknown = ([group.key], []) if means_itself(text) and not names.one(text) else names.several(text)
        if unknown:
            table.entries.refuse(
                cell,
                _(
                    "“{label}” is exposed to {names}, which is no group in the table. Type a label as it is"
                    " there, and separate several with a semicolon.",
                    label=group.label,
                    names=quoted(unknown),
                ),
            )
            return group
        sources = tuple(keys)
    if (route is Route.NONE or not sources) and table.has_size(row) and group.label:
        _refuse_undescribed(table, row, group, "route" if sources else "exposed_to", standard)
    return replace(group, route=route, exposed_to=sources) if route is not Route.NONE and sources else group


def _refuse_undescribed(table: Rows, row: int, group: Group, missing: str, standard: Mapping[int, str]) -> None:
    match, columns = standard_group(group.label), table.layout.columns
    if {"exposed_to", "route"} <= columns.keys():
        source, route = (f"{column_name(columns[key])}{row}" for key in ("exposed_to", "route"))
        remedy = _(
            "A group of its own needs “Exposed to” and “Route”: fill in {source} and {route} with the label of"
            " its partners' group, and heterosexual, male-male, needle, medical or none.",
            source=source,
            route=route,
        )
    else:
        remedy = _(
            "A group of its own needs “Exposed to” and “Route”: add columns headed “Exposed to” and “Route” to"
            " the right of the table (U and V in the 2012 layout), and fill them in with the label of its"
            " partners' group, and heterosexual, male-male, needle, medical or none."
        )
    first = next((other for other, key in standard.items() if match and key == match.key), row)
    absent = [_(group.label) for key, group in STANDARD.items() if key not in standard.values()]
    if len(both := standard_groups(group.label)) > 1:
        what = _(
            "“{label}” names {names} together. Give each its own row.",
            label=group.label,
            names=quoted(_(STANDARD[key].label) for key in both),
        )
    elif match and first != row:
        what = _(
            "“{label}” is a second row for “{other_label}”. If row {first} or row {row} is an old one, delete"
            " that row: striking it through or hiding it is not enough.",
            label=group.label,
            other_label=_(STANDARD[match.key].label),
            first=first,
            row=row,
        )
    else:
        what = _("“{label}” is not a standard group.", label=group.label)
        if len(absent) == 1:
            what += " " + _("If it is the standard group “{absent}”, give it that label.", absent=absent[0])
    table.findings.error(
        table.layout.cell(missing, row) or table.layout.table.label(row),
        f"{what} {remedy}",
    )


def with_present_sources(table: Rows, row: int, group: Group, groups: list[Group]) -> Group:
    """A standard source that was split is replaced by its parts."""
    by_key = {other.key: other for other in groups}
    place = table.layout.cell("exposed_to", row) or table.layout.table.label(row)
    sources: list[str] = []
    for key in group.exposed_to:
        parts = [by_key[key]] if key in by_key else [other for other in groups if other.kind == key]
        sources += [part.key for part in parts]
        if not table.has_size(row):
            continue
        if not parts:
            message = _(
                "“{label}” is exposed to “{other_label}”, but there is no such row.",
                label=group.label,
                other_label=_(STANDARD[key].label),
            )
            table.findings.error(
                place,
                f"{message} "
                + _("Add it with its prevalence and a size of 0, or name another group under “Exposed to”."),
            )
        elif key not in by_key:
            table.findings.note(
                place,
                _(
                    "“{label}” is taken to be exposed to {names}.",
                    label=group.label,
                    names=quoted(p.label for p in parts),
                ),
            )
        elif group.is_member and not parts[0].is_member:
            table.findings.error(
                place,
                _(
                    "“{label}” cannot be exposed to the medical row “{parts_label}”. Name a risk group.",
                    label=group.label,
                    parts_label=parts[0].label,
                ),
            )
        elif left_out := [
            o.label for o in groups if o.kind == key and o.key not in group.exposed_to and o.kind != group.kind
        ]:
            message = _(
                "“{label}” is exposed to “{parts_label}”, and not to {names}.",
                label=group.label,
                parts_label=parts[0].label,
                names=quoted(left_out),
            )
            table.findings.warning(place, f"{message} " + _("If it should be, list them all under “Exposed to”."))
    return replace(group, exposed_to=tuple(sources))


def with_kinds(groups: dict[int, Group]) -> dict[int, Group]:
    """An added group is a part of the standard one that its label names, if it is exposed in the same way."""

    def family(group: Group) -> str | None:
        match = standard_group(group.label)
        return group.kind or (match.key if match else None)

    families = {group.key: family(group) for group in groups.values()}

    def kind(group: Group) -> str | None:
        like = STANDARD.get(families[group.key] or "")
        alike = (
            like
            and like.route is group.route
            and (not like.exposed_to or like.exposed_to[0] in map(families.get, group.exposed_to))
        )
        return group.kind or (like.key if like and alike else None)

    return {row: replace(group, kind=kind(group)) for row, group in groups.items()}
