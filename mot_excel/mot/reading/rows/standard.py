"""Which rows are the standard groups."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ....findings import InputError
from ....phrases import Phrase, joined, listed, phrase, quoted
from ...model.groups import STANDARD, Group
from ...vocabulary.groups import standard_group
from .cells import Rows


def standard_rows(table: Rows, rows: list[int]) -> dict[int, str]:
    """The row of each standard group: by label, and then by position."""
    naming: dict[str, list[int]] = defaultdict(list)
    for row in rows:
        if match := standard_group(table.label(row)):
            naming[match.key].append(row)
    found = {own: key for key, candidates in naming.items() if (own := _by_label(table, key, candidates))}
    found |= _by_position(table, rows, found)
    absent = [phrase(group.label) for key, group in STANDARD.items() if key not in (*naming, *found.values())]
    if absent and len(found) * 2 > len(STANDARD):
        message = phrase("There is no row for {names}.", names=quoted(absent, 13))
        table.findings.note(table.layout.sheet.name, "standard_group_absent", message)
    return found


def _by_label(table: Rows, key: str, rows: Sequence[int]) -> int | None:
    """Of the rows whose labels name a standard group, the one that is that group."""
    exact = [row for row in rows if (match := standard_group(table.label(row))) and match.exact]
    if exact:
        return min(exact, key=lambda row: (not table.has_numbers(row), table.is_described(row), len(table.label(row))))
    if len(rows) > 1 or table.filled(rows[0], "route"):
        return None
    message = phrase(
        "“{label}” was read as the standard group “{other_label}”. If it is another group, fill in"
        " its “Exposed to” and “Route”.",
        label=table.label(rows[0]),
        other_label=phrase(STANDARD[key].label),
    )
    table.findings.warning(table.layout.table.label(rows[0]), "label_read_loosely", message)
    return rows[0]


def _by_position(table: Rows, rows: list[int], found: dict[int, str]) -> dict[int, str]:
    """Among known labels an unknown one is a group of its own; among unknown ones it is a translation."""
    is_translated = len(found) * 2 < len(STANDARD)

    def may_be_standard(row: int) -> bool:
        if is_translated:
            return not (table.label(row) and table.is_described(row))
        # A row that was emptied is no group.
        return not table.label(row) and table.has_numbers(row)

    unknown = [row for row in rows if row not in found and may_be_standard(row)]
    if not unknown:
        return {}
    labels = [table.layout.table.label(row) for row in unknown]
    misfit = _misfit(table, rows, found)
    if misfit is None:
        message = phrase(
            "Rows {names} have no label that is known, so they were read as the standard groups in the"
            " manual's order. Check that they are.",
            names=listed(map(str, unknown), 13),
        )
        table.findings.warning(labels, "rows_read_by_position", message)
        return {row: key for row, key in zip(rows, STANDARD, strict=True) if row in unknown}
    if is_translated and sum(map(table.has_size, unknown)) > 2:
        problem = phrase(
            "The labels in rows {names} are not understood, and the rows do not fit the standard order of the groups.",
            names=listed(map(str, unknown)),
        )
        usual = joined((phrase(group.label) for group in STANDARD.values()), "; ")
        remedy = phrase("Give the groups their standard labels ({names}).", names=usual)
        table.findings.error(labels, "labels_not_understood", problem, misfit, remedy)
        raise InputError(table.findings)
    return {}


def _misfit(table: Rows, rows: list[int], found: Mapping[int, str]) -> Phrase | None:
    """Why the rows cannot be the standard groups in the manual's order."""
    if len(rows) != len(STANDARD):
        return phrase("There are {rows} of them, and not {standard}.", rows=len(rows), standard=len(STANDARD))
    for row, usual in zip(rows, STANDARD.values(), strict=True):
        if row not in found:
            why = _unlike(table, row, usual)
        elif found[row] != usual.key:
            why = phrase("Row {row} would be “{standard}”, but is “{label}”.", label=table.label(row))
        else:
            continue
        if why:
            return why.with_values(row=row, standard=phrase(usual.label))
    return None


def _unlike(table: Rows, row: int, usual: Group) -> Phrase | None:
    """Why a row's numbers cannot be those of a standard group."""

    def number(*fields: str) -> float:
        return sum(table.entries.peek(cell) or 0 for cell in table.cells(row, fields))

    if usual.male_share == 0 and number("percent_men", "men"):
        return phrase("Row {row} would be “{standard}”, but has men.")
    if usual.male_share == 1 and number("percent_women", "women"):
        return phrase("Row {row} would be “{standard}”, but has women.")
    if not usual.exposed_to:
        has_behaviour = number("partners") and number("acts")
        return phrase("Row {row} would be “{standard}”, but has partners and acts.") if has_behaviour else None
    if not usual.is_member and number("acts") > 1:
        return phrase("Row {row} would be “{standard}”, but has several acts for each partner.")
    if table.has_size(row) and not table.cells(row, ("partners", "acts", "protected")):
        return phrase("Row {row} would be “{standard}”, but has no partners or acts.")
    return None
