"""Which rows are the standard groups."""

from collections import defaultdict

from ....findings import InputError
from ....language import _
from ....phrases import listed, quoted
from ...model.groups import STANDARD
from ...vocabulary.groups import standard_group
from .cells import Rows


def standard_rows(table: Rows, rows: list[int]) -> dict[int, str]:
    """The row of each standard group: by label, and then by position."""
    claims: dict[str, list[int]] = defaultdict(list)
    for row in rows:
        if match := standard_group(table.label(row)):
            claims[match.key].append(row)
    found = {}
    for key, claiming in claims.items():
        exact = [row for row in claiming if (match := standard_group(table.label(row))) and match.exact]
        if exact:
            found[
                min(exact, key=lambda row: (not table.has_numbers(row), table.is_described(row), len(table.label(row))))
            ] = key
        elif len(claiming) == 1 and not table.cells(claiming[0], ("route",)):
            found[claiming[0]] = key
            table.findings.warning(
                table.layout.table.label(claiming[0]),
                _(
                    "“{label}” was read as the standard group “{other_label}”. If it is another group, fill in"
                    " its “Exposed to” and “Route”.",
                    label=table.label(claiming[0]),
                    other_label=_(STANDARD[key].label),
                ),
            )
    found |= _by_position(table, rows, found)
    if len(found) * 2 > len(STANDARD) and (
        absent := [_(g.label) for g in STANDARD.values() if g.key not in claims and g.key not in found.values()]
    ):
        table.findings.note(table.layout.sheet.name, _("There is no row for {names}.", names=quoted(absent, 13)))
    return found


def _by_position(table: Rows, rows: list[int], found: dict[int, str]) -> dict[int, str]:
    """Among known labels an unknown one is a group of its own; among unknown ones it is a translation."""
    translated = len(found) * 2 < len(STANDARD)
    unknown = [
        row
        for row in rows
        if row not in found and (not table.label(row) or (translated and not table.is_described(row)))
    ]
    if not unknown:
        return {}
    in_order = dict(zip(rows, STANDARD, strict=False))
    misfit = _misfit(table, rows, found, in_order)
    label = table.layout.table.label(unknown[0])
    if misfit is None:
        table.findings.warning(
            label,
            _(
                "Rows {names} have no label that is known, so they were read as the standard groups in the"
                " manual's order. Check that they are.",
                names=listed(map(str, unknown), 13),
            ),
        )
        return {row: in_order[row] for row in unknown}
    if translated and sum(map(table.has_size, unknown)) > 2:
        table.findings.error(
            label,
            " ".join(
                (
                    _(
                        "The labels in rows {names} are not understood, and the rows do not fit the standard"
                        " order of the groups.",
                        names=listed(map(str, unknown)),
                    ),
                    misfit,
                    _(
                        "Give the groups their standard labels ({names}).",
                        names="; ".join(_(g.label) for g in STANDARD.values()),
                    ),
                )
            ),
        )
        raise InputError(table.findings)
    return {}


def _misfit(table: Rows, rows: list[int], found: dict[int, str], in_order: dict[int, str]) -> str | None:
    """Why the rows cannot be the standard groups in the manual's order."""

    def number(row: int, *fields: str) -> float:
        return sum(table.entries.peek(cell) or 0 for cell in table.cells(row, fields))

    if len(rows) != len(STANDARD):
        return _("There are {rows} of them, and not {standard}.", rows=len(rows), standard=len(STANDARD))
    for row, key in in_order.items():
        usual, standard = STANDARD[key], _(STANDARD[key].label)
        men, women = number(row, "percent_men", "men"), number(row, "percent_women", "women")
        if found.get(row, key) != key:
            return _(
                "Row {row} would be “{standard}”, but is “{label}”.",
                row=row,
                standard=standard,
                label=table.label(row),
            )
        if row in found:
            continue
        if (usual.male_share == 0 and men) or (usual.male_share == 1 and women):
            return (
                _("Row {row} would be “{standard}”, but has women.", row=row, standard=standard)
                if usual.male_share
                else _("Row {row} would be “{standard}”, but has men.", row=row, standard=standard)
            )
        if not usual.exposed_to and number(row, "partners") and number(row, "acts"):
            return _("Row {row} would be “{standard}”, but has partners and acts.", row=row, standard=standard)
        if not usual.is_member and number(row, "acts") > 1:
            return _(
                "Row {row} would be “{standard}”, but has several acts for each partner.",
                row=row,
                standard=standard,
            )
        if usual.exposed_to and table.has_size(row) and not table.cells(row, ("partners", "acts", "protected")):
            return _("Row {row} would be “{standard}”, but has no partners or acts.", row=row, standard=standard)
    return None
