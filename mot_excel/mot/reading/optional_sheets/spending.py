"""Reads the optional Spending sheet."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from ....findings import Findings
from ....language import _
from ....phrases import Phrase, listed, phrase, quoted
from ....spreadsheet.cells import Cell, Sheet, column_name
from ....spreadsheet.entries.annotated import parse_value
from ....spreadsheet.entries.conversion import Conversion
from ....spreadsheet.entries.entry import value_of
from ....spreadsheet.entries.labelled import lines_below
from ....spreadsheet.entries.sheet_entries import Entries
from ...analyses.spending import Budget
from ...layout.group_table import Header, is_numeric
from ...layout.headers import is_remark
from ...layout.other_sheets import OtherSheets, headers_of
from ...layout.sheets import SPENDING_SHEET
from ...vocabulary.groups import says_of_which, without_total
from ...vocabulary.matcher import concepts
from .currencies import refuse_other_currencies, split_currency
from .programmes import groups_served
from .subtotals import Row, adds_up_others, agree, counted_once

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
    budgets = counted_once(_read_rows(others, entries, labels), labels, entries.findings)
    _report_owners(budgets, others, entries.findings)
    _report_other_amounts(entries, sheet, headers, lines)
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


def _read_rows(others: OtherSheets, entries: Entries, labels: Mapping[Cell, Sequence[Cell]]) -> list[Row]:
    rows: list[Row] = []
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
        row = Row(cell, budget, is_programme=not named and bool(keys), has_label=bool(typed))
        if says_of_which(wording):
            row = row._replace(kind="part")
        elif "total" in concepts("groups", wording) or adds_up_others(cell, labels):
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


def _report_owners(rows: Sequence[Row], others: OtherSheets, findings: Findings) -> None:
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


def _report_other_amounts(
    entries: Entries, sheet: Sheet, headers: Sequence[Cell], lines: Sequence[Sequence[Cell]]
) -> None:
    who, used = headers
    rows = {cell.row for line in lines for cell in line}
    constants = [cell for cell in sheet.filled() if cell.row in rows and not cell.formula]
    typed = {cell.col for cell in constants if is_numeric(split_currency(cell)[0])}
    others = [sheet(used.row, col) for col in sorted(typed - {who.col, used.col})]
    unread = [cell for cell in others if not is_remark(Header(cell))]
    if unread and not all(_is_sum_across(entries, sheet, row, used, unread) for row in rows):
        message = phrase(
            "The amounts under “{text}” ({cell}) are used, and not those under {names}.",
            text=used.text,
            cell=used.ref,
            names=listed(map(_column_under, unread)),
        )
        entries.findings.warning(unread, "amounts_not_used", message)


def _is_sum_across(entries: Entries, sheet: Sheet, row: int, total: Cell, parts: Sequence[Cell]) -> bool:
    """Whether a row's amount is the sum of those beside it, such as each funder's, if it has any."""

    def amount(header: Cell) -> float:
        return entries.peek(split_currency(sheet(row, header.col))[0]) or 0

    beside = sum(map(amount, parts))
    return "total" in concepts("headers", total.text) and (not beside or agree(beside, amount(total)))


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
