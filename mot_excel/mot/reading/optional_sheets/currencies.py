"""The currency of each amount on Spending, so that two are never added."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cache

from ....phrases import listed, phrase
from ....spreadsheet.cells import Cell, Sheet
from ....spreadsheet.entries.annotated import parse_annotated
from ....spreadsheet.entries.sheet_entries import Entries
from ....wordings import to_the_letter
from ...vocabulary.matcher import concepts


@cache
def _codes() -> dict[str, str]:
    """The code of each currency that is known, by each of its names in lower case."""
    known = [each.split("|") for each in to_the_letter("currency")]
    return {name.casefold(): names[0] for names in known for name in names}


def _code(sign: str) -> str:
    """Empty if it is no currency. Beside an amount, three capitals are one's code, known or not."""
    sign = sign.strip(" .()")
    if sign.casefold() in _codes():
        return _codes()[sign.casefold()]
    is_symbol = len(sign) == 1 and unicodedata.category(sign) == "Sc"
    return sign if is_symbol or re.fullmatch(r"[A-Z]{1,2}\$|[A-Z]{3}", sign) else ""


def named_in(text: str) -> str:
    """The currency that a header or a label names. Short words count only in capitals, since "pen" is no sol."""
    for word in re.findall(r"[^\W\d_]+\$?|[^\w\s]", text):
        is_plain = word.casefold() in _codes() and (len(word) > 3 or (len(word) == 3 and not re.match("[a-z]", word)))
        if (is_plain or not word.isalpha()) and (code := _code(word)):
            return code
    return ""


def split_currency(cell: Cell) -> tuple[Cell, str]:
    """“120 000 €” and “USD 1.2 million” as the cell without its currency, and that currency's code."""
    text = cell.text[:200]
    gaps = [gap.start() for gap in re.finditer(r"(?<=\D)(?=\d)|\s|(?<=\d)(?=\D)|(?=[^\w\s])", text)]
    for gap in gaps:
        for sign, amount in ((text[:gap], text[gap:]), (text[gap:], text[:gap])):
            if (code := _code(sign)) and parse_annotated(amount.strip()):
                return cell._replace(value=amount.strip()), code
    return cell, ""


def refuse_other_currencies(
    entries: Entries, sheet: Sheet, header: Cell, labels: Mapping[Cell, Sequence[Cell]]
) -> None:
    """All but the header's currency, or else the commonest. `labels` has each amount, with the cells that name it."""
    column = _currency_column(sheet, header, labels)
    of_header = named_in(header.text)
    found = {cell: _own(entries, sheet, cell, names, column) or of_header for cell, names in labels.items()}
    counts = Counter(filter(None, found.values()))
    if not counts:
        return
    usual = of_header if of_header in counts else counts.most_common(1)[0][0]
    if others := [cell for cell, code in found.items() if code not in ("", usual)]:
        message = phrase(
            "What is in {cells} is in {others}, and the other amounts are in {currency}. Type all in one currency.",
            cells=listed(cell.ref for cell in others),
            others=listed(code for code in counts if code != usual),
            currency=usual,
        )
        entries.refuse(others, "currencies_differ", message)
        entries.refused.update(cell.key for cell in others)
    elif counts[usual] * 2 <= len(found):
        _warn_of_unmarked(entries, found, usual)


def _warn_of_unmarked(entries: Entries, found: Mapping[Cell, str], currency: str) -> None:
    """A currency that few rows name may be named because it is not the others'."""
    marked = [cell for cell, code in found.items() if code]
    message = phrase(
        "What is in {cells} is in {currency}, and the other amounts, which name no currency, are taken to be so"
        " too. Convert any that is not, and name the currency in the header.",
        cells=listed(cell.ref for cell in marked),
        currency=currency,
    )
    entries.findings.warning(marked, "currency_assumed", message)


def _own(entries: Entries, sheet: Sheet, cell: Cell, labels: Sequence[Cell], column: int | None) -> str:
    """A format is the last resort, since it is often a whole column's, and its $ may be any dollar or peso."""
    beside = sheet.shown(cell.row, column) if column else None
    if beside and not entries.is_blank(beside):
        return _code(entries.text(beside)) or entries.text(beside).upper()
    in_label = named_in(" ".join(label.text for label in labels))
    shown = sheet.format_texts.get((cell.row, cell.col), "")
    return split_currency(cell)[1] or in_label or _code(shown) or named_in(shown)


def _currency_column(sheet: Sheet, header: Cell, amounts: Collection[Cell]) -> int | None:
    """One that is headed so, or that holds nothing but known currencies."""
    cols = {col for cell in amounts for col in sheet.lines.get(cell.row, {})} - {header.col}
    for col in sorted(cols, key=lambda col: abs(col - header.col)):
        texts = [text for cell in amounts if (text := sheet(cell.row, col).text)]
        is_headed = "currency" in concepts("sheets", sheet(header.row, col).text)
        if texts and (is_headed or all(text.strip(".").casefold() in _codes() for text in texts)):
            return col
    return None
