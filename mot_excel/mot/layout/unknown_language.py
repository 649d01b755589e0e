"""Says so where a table cannot be read because of its language."""

from collections import Counter
from collections.abc import Iterable

from ...findings import Finding, Findings, InputError
from ...language import LANGUAGES
from ...phrases import listed, phrase
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Sheet
from ...spreadsheet.our_sheets import is_ours
from ..model.inputs import MOST_GROUPS
from ..vocabulary.matcher import terms, words_of
from .group_table import TOP, GroupTable, is_numeric

_FEWEST_GROUPS = 5
#: A size, a prevalence, partners, acts and protection.
_FEWEST_NUMBERS = 5
_FEWEST_WORDS = 15


def refuse_unknown_language(book: Book) -> None:
    """For a workbook in which no table was found. Raises InputError if a sheet has the shape of one."""
    for name in book.sheet_names:
        table = None if is_ours(book, name) else _by_its_shape(book.sheet(name, TOP))
        if table and _is_in_unknown_language(table):
            raise InputError([_finding(table)])


def name_unknown_language(table: GroupTable, findings: Findings) -> None:
    """For a table that was found and has errors. This is then their cause, and so comes first."""
    if _is_in_unknown_language(table):
        findings.insert(0, _finding(table))


def _finding(table: GroupTable) -> Finding:
    problem = phrase(
        "The table seems to be in a language that mot-excel does not read. It reads {languages}.",
        languages=listed(LANGUAGES.values()),
    )
    remedy = phrase(
        "Translate the headers and the labels, or copy the numbers into the blank workbook that `mot-excel new` makes."
    )
    return Finding.at(table.sheet.name, "error", "language_not_read", problem, remedy)


def _by_its_shape(sheet: Sheet) -> GroupTable | None:
    """Some rows of a label and several numbers."""
    rows = [row for row, line in sheet.lines.items() if sum(map(is_numeric, line.values())) >= _FEWEST_NUMBERS]
    texts = [(row, col) for row in rows for col, cell in sheet.lines[row].items() if cell.text and not is_numeric(cell)]
    if not texts:
        return None
    label_col, __ = Counter(col for __, col in texts).most_common(1)[0]
    labelled = [row for row, col in texts if col == label_col]
    # A row of national figures is as wide as a group's, but stands apart.
    rows = [row for row in labelled if row - 1 in labelled or row + 1 in labelled]
    return GroupTable(sheet, label_col, rows) if _FEWEST_GROUPS <= len(rows) <= MOST_GROUPS else None


def _is_in_unknown_language(table: GroupTable) -> bool:
    """Both its headers and its labels must be, since a team's own groups have names that no list holds."""
    headers = [header.cell.text for header in table.headers.values()]
    labels = [table.label(row).text for row in table.rows]
    if len(_words([*headers, *labels])) < _FEWEST_WORDS:
        return False
    return _are_mostly_unknown(headers) and _are_mostly_unknown(labels)


def _words(texts: Iterable[str]) -> list[str]:
    return [word for text in texts for word in words_of(text) if word.isalpha()]


def _are_mostly_unknown(texts: list[str]) -> bool:
    def unknown_in(text: str) -> set[str]:
        as_header = {term.text for term in terms("headers", text) if term.concept is None}
        return as_header & {term.text for term in terms("groups", text) if term.concept is None}

    unknown = [word for text in texts for word in _words([text]) if word in unknown_in(text)]
    return len(unknown) * 2 > len(_words(texts))
