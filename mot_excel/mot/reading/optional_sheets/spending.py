"""Reads the optional Spending sheet."""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

from ....findings import Findings
from ....language import _
from ....phrases import listed, quoted
from ....spreadsheet.cells import Cell, Sheet, column_name
from ....spreadsheet.entries.sheet_entries import Entries
from ....spreadsheet.references import areas
from ...analyses.spending import Budget
from ...layout.group_table import Header, is_numeric
from ...layout.headers import is_remark
from ...layout.other_sheets import OtherSheets, lines_of
from ...layout.sheets import SPENDING_SHEET
from ...vocabulary.groups import without_total
from ...vocabulary.matcher import concepts

# Three capitals are a currency's code. The others are signs that are written with letters.
_CURRENCY = re.compile(r"[A-Z]{0,2}\$|(?:F\s?)?CFA|[A-Z]{3}|[KTU][Ss]hs?|Rs?|MT|Kz|руб|грн")


def read_spending(others: OtherSheets, sheet: Sheet) -> tuple[Budget, ...]:
    lines = lines_of(sheet, SPENDING_SHEET) or []
    entries = Entries(
        others.book,
        replace(sheet, cells=sheet.cells | {(c.row, c.col): _split_currency(c)[0] for __, c in lines}),
        Findings(),
    )
    # An amount that is merged over several groups was spent on them together.
    labels: dict[Cell, list[Cell]] = defaultdict(list)
    for who, cell in lines:
        if not entries.is_blank(cell):
            labels[cell].append(who)
    currency = Counter(filter(None, (_split_currency(cell)[1] for cell in labels))).most_common(1)
    budgets, subtotals = list[Budget](), list[tuple[Cell, Budget]]()
    for cell, names in labels.items():
        typed = list(dict.fromkeys(filter(None, map(entries.text, names))))
        # The groups are looked up by a wording that is the same in every language.
        label, wording = str(listed(typed, len(typed))), " and ".join(typed)
        bare, sign = _split_currency(cell)
        if sign and sign != currency[0][0]:
            entries.refuse(
                cell,
                _(
                    "The spending on “{label}” is in {sign}, and other rows are in {currency}. Type all in one"
                    " currency.",
                    label=label,
                    sign=sign,
                    currency=currency[0][0],
                ),
            )
        elif (amount := entries.number(bare, _("The spending on “{label}”", label=label), people=True)) is not None:
            keys = others.names.all(wording) or others.names.all(without_total(wording))
            budget = Budget(
                tuple(g.key for g in others.groups if g.key in keys), label or _("Row {row}", row=cell.row), amount
            )
            sums = list(accumulate(each.amount for each in reversed(budgets)))[bool(label) :]
            is_sum = not keys and any(math.isclose(amount, each) for each in sums)
            if _adds_up_others(cell, labels) or "total" in concepts("groups", wording) or is_sum:
                subtotals.append((cell, budget))
            else:
                budgets.append(budget)
    # A group's total is its spending, unless it has other rows.
    itemised = {key for budget in budgets for key in budget.keys}
    skipped = [
        cell
        for cell, budget in subtotals
        if not budget.keys or itemised.intersection(budget.keys) or _adds_up_others(cell, labels)
    ]
    budgets += [budget for cell, budget in subtotals if cell not in skipped]
    if skipped:
        entries.findings.note(
            skipped[0],
            _(
                "The amounts in {cells} are taken to be totals of other rows, and are not counted.",
                cells=listed(cell.ref for cell in skipped),
            ),
        )
    if unowned := [budget.label for budget in budgets if not budget.keys]:
        entries.findings.note(
            sheet.name,
            _(
                "Spending on {names} belongs to no group, and is shown apart. If it is a group's, give it that label.",
                names=quoted(unowned),
            ),
        )
    _report_other_amounts(sheet, lines, entries.findings)
    others.findings.extend(entries.findings.as_warnings(_("The row is left out.")))
    return _added_up(budgets, {group.key: group.label for group in others.groups})


def _split_currency(cell: Cell) -> tuple[Cell, str]:
    """“120 000 €” as the cell without its sign, and the sign."""
    parts = re.fullmatch(r"([^\d-]*?)\.?\s*(\d(?:.*\d)?)\s*(\D*?)\.?", cell.text)
    sign = parts[1] + parts[3] if parts else ""
    if parts and sign and (_CURRENCY.fullmatch(sign) or (len(sign) == 1 and unicodedata.category(sign) == "Sc")):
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
    typed = {
        cell.col
        for cell in sheet.filled()
        if cell.row in rows and not cell.formula and is_numeric(_split_currency(cell)[0])
    }
    if unread := [
        sheet(top, col) for col in sorted(typed - {who.col, used.col}) if not is_remark(Header(sheet(top, col)))
    ]:
        names = listed(
            _("“{value}” ({cell})", value=cell.value, cell=cell.ref)
            if cell.value
            else _("column {column_name}", column_name=column_name(cell.col))
            for cell in unread
        )
        findings.warning(
            unread[0],
            _(
                "The amounts under “{text}” ({cell}) are used, and not those under {names}.",
                text=sheet(top, used.col).text,
                cell=sheet(top, used.col).ref,
                names=names,
            ),
        )


def _added_up(budgets: Iterable[Budget], labels: Mapping[str, str]) -> tuple[Budget, ...]:
    amounts: dict[tuple[tuple[str, ...], str], float] = defaultdict(float)
    for budget in budgets:
        names = str(listed((labels[key] for key in budget.keys), len(labels)))
        amounts[budget.keys, names or budget.label] += budget.amount
    return tuple(Budget(keys, label, amount) for (keys, label), amount in amounts.items())
