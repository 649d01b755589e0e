"""Reads the optional Spending sheet."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from ....findings import Findings
from ....language import _
from ....phrases import Phrase, listed, phrase, quoted
from ....spreadsheet.cells import Cell, Sheet, column_name
from ....spreadsheet.entries.annotated import parse_value
from ....spreadsheet.entries.conversion import Conversion
from ....spreadsheet.entries.entry import value_of
from ....spreadsheet.entries.labelled import lines_below
from ....spreadsheet.entries.sheet_entries import Entries
from ....spreadsheet.references import areas
from ...analyses.spending import Budget
from ...layout.group_table import Header, is_numeric
from ...layout.headers import is_remark
from ...layout.other_sheets import OtherSheets, headers_of
from ...layout.sheets import SPENDING_SHEET
from ...vocabulary.groups import says_of_which, without_total
from ...vocabulary.matcher import concepts
from .currencies import refuse_other_currencies, split_currency
from .programmes import groups_served

_MULTIPLES = {"thousand": 1e3, "hundred_thousand": 1e5, "million": 1e6}


def read_spending(others: OtherSheets, sheet: Sheet) -> tuple[Budget, ...]:
    headers = headers_of(sheet, SPENDING_SHEET)
    assert headers
    lines = lines_below(sheet, headers)
    entries = _entries(others, sheet, headers[1], [cell for _who, cell in lines])
    # An amount that is merged over several groups was spent on them together.
    labels: dict[Cell, list[Cell]] = defaultdict(list)
    for who, cell in lines:
        if not entries.is_blank(cell):
            labels[cell].append(who)
    refuse_other_currencies(entries, sheet, headers[1], labels)
    budgets = _counted_once(_read_rows(others, entries, labels), labels, entries.findings)
    _report_owners(budgets, others, entries.findings)
    _report_other_amounts(sheet, lines, entries.findings)
    others.findings.extend(entries.findings.as_warnings(phrase("It is left out of the comparison.")))
    return _added_up([row.budget for row in budgets], {group.key: group.label for group in others.groups})


def _entries(others: OtherSheets, sheet: Sheet, header: Cell, amounts: Sequence[Cell]) -> Entries:
    # The amounts' signs must not hide their decimal mark.
    bare = {(cell.row, cell.col): split_currency(cell)[0] for cell in amounts}
    # Amounts stay in the header's unit, so only one with a multiple of its own needs to know that unit.
    multiple = max((_MULTIPLES.get(each, 1) for each in concepts("headers", header.text)), default=1)
    with_own = [cell for cell in bare.values() if (typed := parse_value(cell.text)) and typed.multiple > 1]
    conversions = {cell.key: Conversion(multiple) for cell in with_own}
    return Entries(others.book, replace(sheet, cells=sheet.cells | bare), Findings(), conversions)


class _Row(NamedTuple):
    cell: Cell
    budget: Budget
    #: Whether its groups were taken from a programme's name.
    is_programme: bool
    kind: Literal["amount", "total", "part"]


def _read_rows(others: OtherSheets, entries: Entries, labels: Mapping[Cell, Sequence[Cell]]) -> list[_Row]:
    rows: list[_Row] = []
    for cell, label_cells in labels.items():
        typed = list(dict.fromkeys(filter(None, map(entries.text, label_cells))))
        label = listed(typed, len(typed))
        amount = _amount(entries, cell, label)
        if amount is None:
            continue
        # The groups are looked up by a wording that is the same in every language.
        wording = " and ".join(typed)
        named = others.names.all(wording) or others.names.all(without_total(wording))
        keys = _in_order(others, named or groups_served(others.names, without_total(wording)))
        budget = Budget(keys, str(label) or _("Row {row}", row=cell.row), amount)
        row = _Row(cell, budget, is_programme=not named and bool(keys), kind="amount")
        is_sum = not named and _is_sum_of_last(budget, _of_kind(rows, "amount"), bool(typed))
        if says_of_which(wording):
            row = row._replace(kind="part")
        elif is_sum or "total" in concepts("groups", wording) or _adds_up_others(cell, labels):
            row = row._replace(kind="total")
        rows.append(row)
    return rows


def _in_order(others: OtherSheets, keys: Collection[str]) -> tuple[str, ...]:
    return tuple(group.key for group in others.groups if group.key in keys)


def _amount(entries: Entries, cell: Cell, label: Phrase) -> float | None:
    if entries.is_refused(cell):
        return None
    what = phrase("The spending on “{label}”", label=label)
    return value_of(entries.number(split_currency(cell)[0], what, people=True))


def _of_kind(rows: Iterable[_Row], kind: str) -> list[_Row]:
    return [row for row in rows if row.kind == kind]


def _is_sum_of_last(budget: Budget, above: Sequence[_Row], has_label: bool) -> bool:
    """Whether an amount is the sum of the rows just above. One with a label must sum two, and of its own groups."""
    amount = 0.0
    for count, row in enumerate(reversed(above), 1):
        if budget.keys and not set(budget.keys).intersection(row.budget.keys):
            return False
        amount += row.budget.amount
        if math.isclose(budget.amount, amount) and (count > 1 or not has_label):
            return True
    return False


def _counted_once(rows: Sequence[_Row], amounts: Collection[Cell], findings: Findings) -> list[_Row]:
    counted = _of_kind(rows, "amount")
    counted += _totals_that_count(counted, _of_kind(rows, "total"), amounts, findings)
    return _with_parts(counted, rows, findings)


def _totals_that_count(
    counted: Sequence[_Row], totals: Sequence[_Row], amounts: Collection[Cell], findings: Findings
) -> list[_Row]:
    """A group's total is its spending, unless it has other rows."""
    itemised = {key for row in counted for key in row.budget.keys}
    skipped = [
        row.cell
        for row in totals
        if not row.budget.keys or itemised.intersection(row.budget.keys) or _adds_up_others(row.cell, amounts)
    ]
    if skipped:
        message = phrase(
            "The amounts in {cells} are taken to be totals of other rows, and are not counted.",
            cells=listed(cell.ref for cell in skipped),
        )
        findings.note(skipped, "subtotal_not_counted", message)
    return [row for row in totals if row.cell not in skipped]


def _with_parts(counted: Sequence[_Row], rows: Sequence[_Row], findings: Findings) -> list[_Row]:
    """An "of which" row is in another's amount. One for a group with no other row is moved out of the row above."""
    found = {row.cell: row for row in counted}
    funded = {key for row in counted for key in row.budget.keys}
    skipped = []
    whole: _Row | None = None
    for row in rows:
        if row.kind != "part":
            whole = row
        elif whole and _can_leave(row.budget, whole.budget, funded):
            whole = whole._replace(budget=replace(whole.budget, amount=whole.budget.amount - row.budget.amount))
            if whole.cell in found:
                found[whole.cell] = whole
            found[row.cell] = row
        else:
            skipped.append(row.cell)
    if skipped:
        message = phrase(
            "The amounts in {cells} are taken to be parts of other rows, and are not counted again.",
            cells=listed(cell.ref for cell in skipped),
        )
        findings.note(skipped, "part_not_counted", message)
    return list(found.values())


def _can_leave(part: Budget, whole: Budget, funded: set[str]) -> bool:
    return bool(part.keys) and funded.isdisjoint(part.keys) and not whole.keys and part.amount <= whole.amount


def _report_owners(rows: Sequence[_Row], others: OtherSheets, findings: Findings) -> None:
    labels = {group.key: group.label for group in others.groups}
    if programmes := [row for row in rows if row.is_programme]:
        pairs = [
            phrase(
                "“{name}” for {labels}", name=row.budget.label, labels=quoted(map(labels.__getitem__, row.budget.keys))
            )
            for row in programmes
        ]
        message = phrase(
            "Programmes are counted for the groups that they serve: {names}. To choose a group, type only its label.",
            names=listed(pairs, len(pairs)),
        )
        findings.note([row.cell for row in programmes], "programme_given_to_group", message)
    if unowned := [row for row in rows if not row.budget.keys]:
        message = phrase(
            "Spending on {names} belongs to no group, and is shown apart. If it is a group's, give it that label.",
            names=quoted(row.budget.label for row in unowned),
        )
        findings.note(unowned[0].cell.sheet, "spending_on_no_group", message)


def _adds_up_others(cell: Cell, amounts: Collection[Cell]) -> bool:
    """Whether its formula sums other amounts of the column."""
    formula = cell.formula or ""
    read = [
        other
        for area in areas(formula, cell.sheet, [cell.sheet])
        for other in amounts
        if area.holds(other.row, other.col)
    ]
    return bool(read) and not set(formula) & set("*/-")


def _report_other_amounts(sheet: Sheet, lines: Sequence[Sequence[Cell]], findings: Findings) -> None:
    if not lines:
        return
    who, used = lines[0]
    top = max(row for row, line in sheet.lines.items() if row < used.row and used.col in line)
    rows = {cell.row for line in lines for cell in line}
    constants = [cell for cell in sheet.filled() if cell.row in rows and not cell.formula]
    typed = {cell.col for cell in constants if is_numeric(split_currency(cell)[0])}
    headers = [sheet(top, col) for col in sorted(typed - {who.col, used.col})]
    if unread := [cell for cell in headers if not is_remark(Header(cell))]:
        message = phrase(
            "The amounts under “{text}” ({cell}) are used, and not those under {names}.",
            text=sheet(top, used.col).text,
            cell=sheet(top, used.col).ref,
            names=listed(map(_column_under, unread)),
        )
        findings.warning(unread, "amounts_not_used", message)


def _column_under(header: Cell) -> Phrase:
    if header.value:
        return phrase("“{value}” ({cell})", value=header.value, cell=header.ref)
    return phrase("column {column_name}", column_name=column_name(header.col))


def _added_up(budgets: Iterable[Budget], labels: Mapping[str, str]) -> tuple[Budget, ...]:
    amounts: dict[tuple[tuple[str, ...], str], float] = defaultdict(float)
    for budget in budgets:
        names = str(listed((labels[key] for key in budget.keys), len(labels)))
        amounts[budget.keys, names or budget.label] += budget.amount
    return tuple(Budget(keys, label, amount) for (keys, label), amount in amounts.items())
