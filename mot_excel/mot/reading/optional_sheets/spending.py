"""Reads the optional Spending sheet."""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate

from ....findings import Findings
from ....language import _
from ....phrases import Phrase, listed, phrase, quoted
from ....spreadsheet.cells import Cell, Sheet, column_name
from ....spreadsheet.entries.entry import value_of
from ....spreadsheet.entries.sheet_entries import Entries
from ....spreadsheet.references import areas
from ....wordings import to_the_letter
from ...analyses.spending import Budget
from ...layout.group_table import Header, is_numeric
from ...layout.headers import is_remark
from ...layout.other_sheets import OtherSheets, lines_of
from ...layout.sheets import SPENDING_SHEET
from ...vocabulary.groups import without_total
from ...vocabulary.matcher import concepts


def read_spending(others: OtherSheets, sheet: Sheet) -> tuple[Budget, ...]:
    lines = lines_of(sheet, SPENDING_SHEET) or []
    # The amounts' signs must not hide their decimal mark.
    without_signs = {(cell.row, cell.col): _split_currency(cell)[0] for __, cell in lines}
    entries = Entries(others.book, replace(sheet, cells=sheet.cells | without_signs), Findings())
    # An amount that is merged over several groups was spent on them together.
    labels: dict[Cell, list[Cell]] = defaultdict(list)
    for who, cell in lines:
        if not entries.is_blank(cell):
            labels[cell].append(who)
    budgets, subtotals = _read_amounts(others, entries, labels)
    budgets += _totals_that_count(budgets, subtotals, labels, entries.findings)
    if unowned := [budget.label for budget in budgets if not budget.keys]:
        message = phrase(
            "Spending on {names} belongs to no group, and is shown apart. If it is a group's, give it that label.",
            names=quoted(unowned),
        )
        entries.findings.note(sheet.name, "spending_on_no_group", message)
    _report_other_amounts(sheet, lines, entries.findings)
    others.findings.extend(entries.findings.as_warnings(phrase("The row is left out.")))
    return _added_up(budgets, {group.key: group.label for group in others.groups})


def _read_amounts(
    others: OtherSheets, entries: Entries, labels: Mapping[Cell, Sequence[Cell]]
) -> tuple[list[Budget], dict[Cell, Budget]]:
    """The plain amounts, and those that look like totals."""
    signs = Counter(filter(None, (_split_currency(cell)[1] for cell in labels)))
    currency = max(signs, key=lambda sign: signs[sign], default="")
    budgets: list[Budget] = []
    subtotals = {}
    for cell, label_cells in labels.items():
        typed = list(dict.fromkeys(filter(None, map(entries.text, label_cells))))
        label = listed(typed, len(typed))
        amount = _amount(entries, cell, label, currency)
        if amount is None:
            continue
        # The groups are looked up by a wording that is the same in every language.
        wording = " and ".join(typed)
        named = others.names.all(wording) or others.names.all(without_total(wording))
        keys = tuple(group.key for group in others.groups if group.key in named)
        budget = Budget(keys, str(label) or _("Row {row}", row=cell.row), amount)
        is_called_total = "total" in concepts("groups", wording)
        if is_called_total or _adds_up_others(cell, labels) or _is_sum_of_last(budget, budgets, bool(typed)):
            subtotals[cell] = budget
        else:
            budgets.append(budget)
    return budgets, subtotals


def _amount(entries: Entries, cell: Cell, label: Phrase, currency: str) -> float | None:
    bare, sign = _split_currency(cell)
    if sign and sign != currency:
        message = phrase(
            "The spending on “{label}” is in {sign}, and other rows are in {currency}. Type all in one currency.",
            label=label,
            sign=sign,
            currency=currency,
        )
        entries.refuse(cell, "currencies_differ", message)
        return None
    return value_of(entries.number(bare, phrase("The spending on “{label}”", label=label), people=True))


def _is_sum_of_last(budget: Budget, above: Sequence[Budget], has_label: bool) -> bool:
    """Whether an amount that is no group's is the sum of the rows just above. One with a label must sum two."""
    sums = list(accumulate(each.amount for each in reversed(above)))
    if has_label:
        sums = sums[1:]
    return not budget.keys and any(math.isclose(budget.amount, each) for each in sums)


def _totals_that_count(
    budgets: Sequence[Budget], subtotals: Mapping[Cell, Budget], amounts: Collection[Cell], findings: Findings
) -> list[Budget]:
    """A group's total is its spending, unless it has other rows."""
    itemised = {key for budget in budgets for key in budget.keys}
    skipped = [
        cell
        for cell, budget in subtotals.items()
        if not budget.keys or itemised.intersection(budget.keys) or _adds_up_others(cell, amounts)
    ]
    if skipped:
        message = phrase(
            "The amounts in {cells} are taken to be totals of other rows, and are not counted.",
            cells=listed(cell.ref for cell in skipped),
        )
        findings.note(skipped, "subtotal_not_counted", message)
    return [budget for cell, budget in subtotals.items() if cell not in skipped]


@cache
def _currency() -> re.Pattern[str]:
    """Three capitals are a currency's code. The others are signs that are written with letters."""
    return re.compile("|".join([r"[A-Z]{0,2}\$|[A-Z]{3}", *map(re.escape, to_the_letter("currency"))]))


def _split_currency(cell: Cell) -> tuple[Cell, str]:
    """“120 000 €” as the cell without its sign, and the sign."""
    parts = re.fullmatch(r"([^\d-]*?)\.?\s*(\d(?:.*\d)?)\s*(\D*?)\.?", cell.text)
    sign = parts[1] + parts[3] if parts else ""
    if parts and sign and (_currency().fullmatch(sign) or (len(sign) == 1 and unicodedata.category(sign) == "Sc")):
        return cell._replace(value=parts[2]), {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£"}.get(sign, sign)
    return cell, ""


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
    typed = {cell.col for cell in constants if is_numeric(_split_currency(cell)[0])}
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
