"""Finds the sheets beside the main one, and their tables of groups."""

from collections.abc import Callable, Iterator, Sequence

from ...findings import Findings
from ...phrases import phrase, quoted
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.labelled import header_cells, lines_below
from ...spreadsheet.our_sheets import is_ours
from ...spreadsheet.words import plain
from ..model.groups import Group
from ..vocabulary.group_names import GroupNames
from ..vocabulary.groups import standard_group
from ..vocabulary.matcher import concepts, spellings
from .group_table import TOP, GroupTable, find_table, with_linked_labels
from .sheet_choice import is_called, report_others
from .sheets import MAIN_SHEET, SCENARIO_HEADERS, SCENARIOS_SHEET, SPENDING_HEADERS, SPENDING_SHEET, sheets_named
from .spending_headers import spending_headers

#: Our headers, with the concept of each.
_HEADERS = {
    SCENARIOS_SHEET: dict(zip(SCENARIO_HEADERS, ("scenarios", "group", "input", "set_to", "multiply_by"), strict=True)),
    SPENDING_SHEET: dict(zip(SPENDING_HEADERS, ("group", "spending"), strict=True)),
}


class OtherSheets:
    def __init__(
        self, book: Book, tables: Sequence[str], chosen: Sequence[str], groups: Sequence[Group], findings: Findings
    ) -> None:
        """`tables` are the sheets with an MoT table, the one that is computed first. `chosen` were asked for."""
        self.book = book
        self.tables = tables
        self.chosen = chosen
        self.groups = groups
        self.findings = findings
        self.names = GroupNames(groups)
        #: The name of each sheet that was found, by what ours is called.
        self.roles = {MAIN_SHEET: tables[0]}

    def _candidates(
        self, name: str, looks_right: Callable[[Sheet], bool], trust_name: bool, hidden_too: bool
    ) -> Iterator[str]:
        """The sheet of that name, and then those that look like it. Never a result sheet of ours."""
        book = self.book
        named = sheets_named(book, name)
        for other in sorted(book.sheet_names, key=lambda other: other not in named):
            if other in (*self.roles.values(), *self.tables):
                continue
            if book.hidden[other] and not (hidden_too or other in named):
                continue
            if is_ours(book, other):
                continue
            if (other in named and trust_name) or looks_right(with_linked_labels(book, book.sheet(other, TOP))):
                yield other

    def _take(self, name: str, found: str) -> Sheet:
        self.roles[name] = found
        if (
            found not in sheets_named(self.book, name)
            and not found.startswith(spellings(name))
            and found not in self.chosen
        ):
            self.findings.note(
                found,
                "sheet_role_assumed",
                phrase("By its content, this sheet is taken to be “{name}”.", name=phrase(name)),
            )
        return with_linked_labels(self.book, self.book.sheet(found))

    def of_results(self, name: str, looks_right: Callable[[Sheet], bool]) -> Sheet | None:
        found = next(self._candidates(name, looks_right, trust_name=True, hidden_too=False), None)
        return self._take(name, found) if found else None

    def of_inputs(
        self, name: str, what: str, looks_right: Callable[[Sheet], bool], trust_name: bool = True
    ) -> Sheet | None:
        """Where there are several, a visible one goes first, and the others are named."""
        found = list(self._candidates(name, looks_right, trust_name, hidden_too=True))
        found.sort(key=lambda other: (other not in self.chosen, self.book.hidden[other]))
        if not found:
            return None
        report_others(self.book, found[0], found[1:], what, found[0] in self.chosen, self.findings)
        return self._take(name, found[0])

    def headed(self, name: str) -> Sheet | None:
        """A team's own sheet called Scenarios is not ours to read, so the headers decide."""
        sheet = self.of_inputs(name, name.lower(), lambda sheet: lines_of(sheet, name) is not None, trust_name=False)
        theirs = next((other for other in self.book.sheet_names if is_called(other, name.lower())), None)
        if sheet is None and theirs:
            self.findings.warning(
                theirs,
                "sheet_headers_missing",
                phrase(
                    "This sheet is not read, since no row has the headers {headers}.",
                    headers=quoted(map(phrase, _HEADERS[name])),
                ),
            )
        return sheet

    @property
    def fewest_groups(self) -> int:
        """A list that names fewer is not taken for a table of groups."""
        return min(3, len(self.groups))

    def table(self, sheet: Sheet) -> GroupTable | None:
        table = find_table(sheet, self._key)
        if table is None:
            return None
        named = {self._key(table.label(row).text) for row in table.rows} - {None}
        return table if len(named) >= self.fewest_groups else None

    def rows(self, table: GroupTable) -> dict[tuple[str, ...], int]:
        """The first row of each group, or of each set of groups that a label names together."""
        found: dict[tuple[str, ...], int] = {}
        for row in table.rows:
            if keys := self.names.all(table.label(row).text):
                found.setdefault(keys, row)
        return found

    def _key(self, label: str) -> str | None:
        if not label:
            return None
        if keys := self.names.all(label):
            return "+".join(keys)
        match = standard_group(label)
        return match.key if match and match.exact else None


def mentions(table: GroupTable, *wanted: str) -> bool:
    """Whether the sheet's name, or anything above the table, says so. A team's own data can look just like ours."""
    above = (cell.text for row, line in table.sheet.lines.items() if row < table.rows[0] for cell in line.values())
    return any(concepts("sheets", text).intersection(wanted) for text in (table.sheet.name, *above))


def lines_of(sheet: Sheet, name: str) -> list[list[Cell]] | None:
    """The rows of a Scenarios or Spending table."""
    headers = headers_of(sheet, name)
    return lines_below(sheet, headers) if headers else None


def headers_of(sheet: Sheet, name: str) -> list[Cell] | None:
    """On a sheet that is called Scenarios or Spending, they may be in other words."""
    headers = _HEADERS[name]

    def heads(text: str, header: str) -> bool:
        return len(text) < 80 and headers[header] in concepts("sheets", text)

    starts = {header: tuple(map(plain, spellings(header))) for header in headers}

    def is_our_header(text: str, header: str) -> bool:
        return plain(text).startswith(starts[header])

    found = header_cells(sheet, list(headers), is_our_header)
    if found or name.lower() not in concepts("sheets", sheet.name):
        return found
    if name == SPENDING_SHEET:
        return spending_headers(sheet)
    return header_cells(sheet, list(headers), heads)
