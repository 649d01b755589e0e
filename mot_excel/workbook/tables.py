"""Finds a table of groups on a sheet, and its columns: by their labels first, and their addresses second."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..findings import Findings, listed
from ..spreadsheet.book import Book
from ..spreadsheet.calculate import worked_out
from ..spreadsheet.cells import Cell, Sheet, column_name, column_number
from ..spreadsheet.references import is_plain_reference
from ..spreadsheet.typed import parse_number, plain, says, says_no_value
from .fields import Edition, Field
from .labels import TOTAL, standard_group

#: A table starts within so many rows of the top.
TOP = 300
_REMARKS = r"sources?|notes?|notas?|comment\w*|coment\w+|remar\w+|observa\w+|referenc\w+|fuentes?|fontes?|quality"


class Header(NamedTuple):
    cell: Cell
    #: What is written above it, in a cell that may span several columns.
    above: str = ""


@dataclass(frozen=True)
class GroupTable:
    sheet: Sheet
    label_col: int
    rows: Sequence[int]
    total_row: int | None = None

    def label(self, row: int) -> Cell:
        return self.sheet(row, self.label_col)

    @cached_property
    def header_rows(self) -> list[int]:
        """From the lowest up."""
        lines, found = self.sheet.lines, list[int]()
        for row in range(self.rows[0] - 1, max(self.rows[0] - 12, 0), -1):
            beside = [cell for col, cell in lines.get(row, {}).items() if col != self.label_col]
            if holds_numbers(beside) or len(found) == 3 or (found and found[-1] - row > 2):
                break
            if beside:
                found.append(row)
        return found

    @cached_property
    def headers(self) -> dict[int, Header]:
        return {
            col: header for col, header in headers_in(self.sheet, self.header_rows).items() if col != self.label_col
        }


def with_linked_labels(book: Book, sheet: Sheet) -> Sheet:
    """Labels are often links to another sheet, which some programs save without their text."""
    links = [c for c in sheet.cells.values() if c.formula and not c.value and is_plain_reference(c.formula)]
    texts = {(c.row, c.col): c for c in worked_out(book, links).values() if c.text}
    return Sheet(sheet.name, sheet.hidden, sheet.cells | texts) if texts else sheet


def is_numeric(cell: Cell) -> bool:
    return parse_number(cell.text) is not None if cell.text else not cell.is_empty


def holds_numbers(cells: Iterable[Cell]) -> bool:
    """Whether a row is of values rather than headers, one of which may be a year."""
    numeric = [is_numeric(cell) for cell in cells if not (cell.text and says_no_value(cell.text))]
    return any(numeric) and sum(numeric) * 2 >= len(numeric)


def headers_in(sheet: Sheet, rows: Sequence[int]) -> dict[int, Header]:
    """Each column's lowest text in these rows, which go from the lowest up."""
    lines = sheet.lines
    found: dict[int, Header] = {}
    for index, row in enumerate(rows):
        for col, cell in lines.get(row, {}).items():
            if col not in found:
                upper = lines.get(rows[index + 1], {}) if index + 1 < len(rows) else {}
                spanning = max((other for other in upper if other <= col), default=None)
                found[col] = Header(cell, upper[spanning].text if spanning else "")
    return found


def _standard_key(label: str) -> str | None:
    match = standard_group(label)
    return match.key if match else None


def find_table(sheet: Sheet, key_of: Callable[[str], str | None] = _standard_key) -> GroupTable | None:
    """The column that names most groups, from its first group to the row of totals."""
    named: dict[int, dict[str, int]] = defaultdict(dict)
    for (row, col), cell in sorted(sheet.cells.items()):
        if cell.text and row <= 3 * TOP and (key := key_of(cell.text)):
            named[col].setdefault(key, row)
    if not named:
        return None
    label_col = max(sorted(named), key=lambda col: len(named[col]))
    lines = sheet.lines

    def beside(row: int) -> list[Cell]:
        return [cell for col, cell in lines.get(row, {}).items() if col != label_col]

    # A title may name a group too, but it stands apart from the rest.
    known = sorted(named[label_col].values())
    labelled = sorted(row for row in lines if key_of(sheet(row, label_col).text))
    titles = [row for row in labelled if len(known) > 2 and row < known[1] - 2 and not holds_numbers(beside(row))]
    first, last = next(row for row in labelled if row not in titles), known[-1]
    while above := next((r for r in (first - 1, first - 2) if r > 0 and holds_numbers(beside(r))), None):
        if above == first - 2 and beside(first - 1):
            break
        first = above

    rows: list[int] = []
    for row in sorted(row for row in lines if row >= first):
        label = sheet(row, label_col).text
        if says(TOTAL, label) or (not label and any(says(TOTAL, cell.text) for cell in beside(row))):
            if row > last:
                return GroupTable(sheet, label_col, rows, row)
        elif row > last and row - rows[-1] > 3:
            break
        elif label or holds_numbers(beside(row)):
            rows.append(row)
    return GroupTable(sheet, label_col, rows)


def field_headed(header: Header, fields: Iterable[Field]) -> Field | None:
    text, whole = header.cell.text, f"{header.above} {header.cell.text}"
    if says(_REMARKS, text) or len(text) > 200:
        return None
    # A unit such as "(%)" may have a header row to itself.
    text = whole if plain(text) in ("%", "n", "") else text
    return next((f for f in fields if says(f.words, text) and (not f.under or says(f.under, whole))), None)


def find_columns(
    headers: Mapping[int, Header],
    fields: Mapping[str, Field],
    edition: Edition,
    label_col: tuple[int, int] | None,
    findings: Findings,
) -> dict[str, int]:
    """Each field's column. `label_col` is where the labels are documented to be, and where they are."""
    usable = [field for field in fields.values() if field.column(edition)]
    claims: dict[str, list[int]] = defaultdict(list)
    for col, header in sorted(headers.items()):
        if field := field_headed(header, usable):
            claims[field.key].append(col)
    found = {}
    for key, cols in claims.items():
        best = [col for col in cols if plain(headers[col].cell.text) == plain(fields[key].header)] or cols
        found[key] = best[0]
        if len(best) > 1 and label_col and fields[key].role != "calculated":
            names = listed(map(column_name, best))
            findings.error(
                headers[best[1]].cell,
                f"Columns {names} all seem to hold “{fields[key].name}”. Delete the ones not to be used, "
                "or put the word “note” in their header.",
            )

    # How far the columns that we know have moved tells where one without a known header is.
    moved = {
        column_number(fields[key].column(edition)): col for key, col in found.items() if not fields[key].needs_header
    }
    moved |= dict([label_col]) if label_col else {}
    guessed = []
    for field in usable:
        if field.key in found or field.needs_header:
            continue
        documented = column_number(field.column(edition))
        left = max((col for col in moved if col < documented), default=None)
        right = min((col for col in moved if col > documented), default=None)
        shifts = {moved[col] - col for col in (left, right) if col is not None} or {0}
        col = documented + min(shifts)
        if len(shifts) > 1 or col < 1 or col in found.values():
            continue
        if col in headers:
            # Past the last known column, a header that we cannot read is more likely someone's own.
            if says(_REMARKS, headers[col].cell.text) or (right is None and len(claims) * 2 > len(usable)):
                continue
            guessed.append((headers[col].cell, field))
        found[field.key] = col
    if guessed:
        taken = listed(f"{cell.ref} as “{field.name}”" for cell, field in guessed)
        findings.warning(
            guessed[0][0], f"Some headers were not recognised, so their position decided: {taken}. Check this."
        )
    return found
