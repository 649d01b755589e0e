"""Which cells of the table the model uses, and which of them must be filled."""

from collections.abc import Mapping

from ...language import _
from ..model.groups import Group, Route
from ..model.per_act import MEDICAL_DEFAULTS

#: The (field, row) that are used. One that must be filled has the remedy for leaving it blank.
Needs = dict[tuple[str, int], str | None]


def needs_of(groups: Mapping[int, Group], present: Mapping[int, Group]) -> Needs:
    """Both are by row. `present` are the groups that have people."""
    rows = {group.key: row for row, group in groups.items()}
    needs: Needs = {}
    own = _("Type its value; if it is zero, type 0.")
    for row, group in present.items():
        optional = ["on_art"] if group.is_member else ["hiv"]
        required = ["hiv"] if group.is_member else []
        if group.exposed_to:
            required += ["partners", "protected", *(["acts"] if group.is_member else [])]
            optional += [
                "prep",
                "beta",
                "adjustment",
                *(["sti", "beta_sti", "adjustment_sti"] if group.route.is_sexual else []),
            ]
        if group.route is Route.MEDICAL and group.kind not in MEDICAL_DEFAULTS:
            required.append("beta")
        needs |= {(field, row): None for field in optional} | {(field, row): own for field in required}
    for group in present.values():
        for key in group.exposed_to if group.is_member else ():
            for field in ("hiv", "sti") if group.route.is_sexual else ("hiv",):
                needs[field, rows[key]] = (
                    needs.get((field, rows[key]))
                    or _("“{label}” is exposed to this group.", label=group.label) + f" {own}"
                )
    return needs
