"""Which sheet is computed, where a workbook has several that could be."""

from collections.abc import Sequence

from ...findings import Findings, refusal
from ...phrases import Phrase, listed, phrase, plural_phrase, quoted
from ...spreadsheet.book import Book
from ...spreadsheet.our_sheets import is_ours
from ...spreadsheet.references import areas
from ..vocabulary.matcher import terms
from .group_table import TOP, GroupTable, is_numeric, table_below
from .main_table import MainTable, main_table_on
from .sheets import MAIN_SHEET, sheets_named
from .unknown_language import refuse_unknown_language


def choose_sheets(book: Book, wanted: Sequence[str]) -> list[str]:
    """The workbook's own spelling of the sheets that the user asked for."""
    found = []
    for name in wanted:
        alike = (sheet for sheet in book.sheet_names if sheet.strip().casefold() == name.strip().casefold())
        if (sheet := name if name in book.hidden else next(alike, None) or book.named(name)) is None:
            sheets = quoted(book.sheet_names, 20)
            raise refusal(
                "no_such_sheet",
                phrase("There is no sheet “{name}”. The sheets are {sheets}.", name=name, sheets=sheets),
            )
        found.append(sheet)
    return found


def find_main_table(book: Book, chosen: Sequence[str], findings: Findings) -> tuple[MainTable, list[str]]:
    """The table to compute, and the other sheets that hold one."""
    named = next(iter(sheets_named(book, MAIN_SHEET)), None)

    def table_on(name: str, most_rows: int | None) -> MainTable | None:
        is_named = name == named or is_called(name, "main")
        return main_table_on(book, book.sheet(name, None if is_named else most_rows), is_named)

    def precedence(name: str) -> tuple[bool, ...]:
        return name not in chosen, not tables[name].is_certain, book.hidden[name], name != named

    tables = {name: found for name in book.sheet_names if not is_ours(book, name) and (found := table_on(name, TOP))}
    order = sorted(tables, key=precedence)
    if not order or not (found := table_on(order[0], None)):
        refuse_unknown_language(book)
        problem = phrase(
            "No sheet holds a Modes of Transmission table (the sheets are {sheets}). It needs the risk groups in"
            " rows, with their size, prevalence and behaviour. `mot-excel new` makes a blank one.",
            sheets=quoted(book.sheet_names),
        )
        raise refusal("no_table", problem)
    first, *others = order
    if others and others[0] in chosen:
        problem = phrase(
            "Both “{first}” and “{second}” hold a table. Choose one of them.", first=first, second=others[0]
        )
        raise refusal("two_tables_chosen", problem)
    others = [name for name in others if _is_rival(book, tables[name], found)]
    report_others(book, first, others, "main", first in chosen, findings)
    _report_second_table(found.table, findings)
    return found, others


def _is_rival(book: Book, other: MainTable, used: MainTable) -> bool:
    """Whether a team may have meant the other table. One that only looks like it counts beside another such."""
    is_plausible = other.is_certain or not (used.is_certain or other.table.sheet.hidden)
    return is_plausible and not _repeats(book, other.table, used.table.sheet.name)


def is_called(sheet: str, concept: str) -> bool:
    """Whether a sheet has the usual name, in any language."""
    return [term.concept for term in terms("sheets", sheet)] == [concept]


def report_others(
    book: Book, used: str, others: Sequence[str], what: str, was_chosen: bool, findings: Findings
) -> None:
    if not others:
        return
    names = [phrase("“{name}” (hidden)", name=name) if book.hidden[name] else quoted([name]) for name in others]
    message = _not_used(what, listed(names, 20), len(others))
    if was_chosen:
        findings.note(used, "other_sheet_not_used", message)
    else:
        remedy = phrase(
            'To use another, run with --sheet "{sheet}", or delete the one that is not wanted.', sheet=others[0]
        )
        findings.warning(used, "other_sheet_not_used", message, remedy)


def _not_used(what: str, names: Phrase, count: int) -> Phrase:
    if what == "ranges":
        return plural_phrase(
            "This sheet was used, and not {names}, which holds ranges too.",
            "This sheet was used, and not {names}, which hold ranges too.",
            count,
            names=names,
        )
    if what == "scenarios":
        return plural_phrase(
            "This sheet was used, and not {names}, which holds scenarios too.",
            "This sheet was used, and not {names}, which hold scenarios too.",
            count,
            names=names,
        )
    if what == "spending":
        return plural_phrase(
            "This sheet was used, and not {names}, which holds spending too.",
            "This sheet was used, and not {names}, which hold spending too.",
            count,
            names=names,
        )
    return plural_phrase(
        "This sheet was used, and not {names}, which holds a Modes of Transmission table too.",
        "This sheet was used, and not {names}, which hold a Modes of Transmission table too.",
        count,
        names=names,
    )


def _repeats(book: Book, table: GroupTable, main: str) -> bool:
    """The macro's hidden sheet is worked out from the main one."""
    numbers = [cell for row in table.rows for cell in table.sheet.lines.get(row, {}).values() if is_numeric(cell)]
    formulas = [cell.formula for cell in numbers if cell.formula]
    reads_main = any(area.sheet == main for text in formulas for area in areas(text, "", book.sheet_names))
    return table.sheet.hidden and reads_main and len(formulas) * 5 > len(numbers) * 4


def _report_second_table(table: GroupTable, findings: Findings) -> None:
    if second := table_below(table):
        findings.warning(
            second.label(second.rows[0]),
            "second_table",
            phrase(
                "A second table lies below the first, in rows {first} to {last}, and was not computed. To compute it,"
                " give it a sheet of its own, with national figures, and run with --sheet.",
                first=second.rows[0],
                last=second.rows[-1],
            ),
        )
