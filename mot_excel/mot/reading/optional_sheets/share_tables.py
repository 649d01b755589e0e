"""Finds the tables of shares on Output Graphs and Validation, and reads the other sources."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from ....findings import Findings
from ....language import _
from ....phrases import Phrase, Text, phrase, quoted
from ....spreadsheet.cells import Cell, Sheet, Transposed, column_name
from ....spreadsheet.entries.entry import values_of
from ....spreadsheet.entries.proportions import log_ratio, proportions
from ....spreadsheet.entries.sheet_entries import Entries
from ...analyses.validation import Source
from ...layout.group_table import GroupTable, Header, find_table, is_numeric
from ...layout.other_sheets import OtherSheets, mentions
from ...layout.sheets import ABOVE, BELOW, INSIDE, OUTPUT_SHEET, VALIDATION_SHEET
from ...vocabulary.groups import says_of_which
from ...vocabulary.matcher import concepts, spellings, terms
from .source_units import holds_counts, holds_rates, is_of_another_whole

_BOUNDS = ("low", "high", "median")


@dataclass(frozen=True)
class ShareTable:
    table: GroupTable
    #: By the keys of the group, or of the groups that a row names together.
    rows: dict[tuple[str, ...], int]
    #: Of "low", "median" and "high".
    columns: dict[str, int]
    sources: tuple[Source, ...] = ()

    def headed(self, text: str) -> list[int]:
        return [col for col, header in self.table.headers.items() if header.cell.text in spellings(text)]

    @property
    def is_ours(self) -> bool:
        return all(self.headed(text) for text in (INSIDE, BELOW, ABOVE)) and self.has_bounds

    @property
    def has_bounds(self) -> bool:
        return len(self.columns) == len(_BOUNDS)


@dataclass(frozen=True)
class ShareSheet:
    name: str
    #: None if the table was not recognised.
    table: ShareTable | None


def find_output(others: OtherSheets) -> ShareSheet | None:
    def looks_right(sheet: Sheet) -> bool:
        found = _table_of_bounds(others, sheet)
        return found is not None and not _model_columns(found.table) and _holds_shares(found.table, found.columns)

    sheet = others.of_results(OUTPUT_SHEET, looks_right)
    return ShareSheet(sheet.name, _table_of_bounds(others, sheet)) if sheet else None


def _table_of_bounds(others: OtherSheets, sheet: Sheet) -> ShareTable | None:
    """With its groups in rows, or else in columns."""
    for table in filter(None, (others.table(view) for view in (sheet, Transposed(sheet)))):
        # Above 100 they are numbers of infections, not shares.
        shares = {col for col in table.headers if all((cell.number or 0) <= 100 for cell in table.column(col))}
        columns = _bound_columns(table, shares)
        # Of two sets of shares, neither is known to be this run's.
        has_second_set = "median" in _bound_columns(table, shares - set(columns.values()))
        if len(columns) == len(_BOUNDS) and not has_second_set:
            return ShareTable(table, others.rows(table), columns)
    return None


def _holds_shares(table: GroupTable, columns: Mapping[str, int]) -> bool:
    """For a sheet with another name, which is written over only if it is plainly about shares of new infections."""
    total = sum(table.sheet(row, columns["median"]).number or 0 for row in table.rows) if columns else -1
    return mentions(table, "incidence", "validation", "output") and (
        total == 0 or min(log_ratio(total, 1), log_ratio(total, 100)) < 0.2
    )


def find_validation(others: OtherSheets, findings: Findings) -> ShareSheet | None:
    sheet = others.of_results(
        VALIDATION_SHEET,
        lambda sheet: (table := others.table(sheet)) is not None and _holds_shares(table, _model_columns(table)),
    )
    if sheet is None:
        return None
    table = others.table(sheet) or others.table(Transposed(sheet))
    if table is None:
        _warn_of_too_few_groups(sheet, others, findings)
        return ShareSheet(sheet.name, None)
    found = ShareTable(table, others.rows(table), _model_columns(table))
    return ShareSheet(sheet.name, replace(found, sources=_sources(found, others, findings)))


def _warn_of_too_few_groups(sheet: Sheet, others: OtherSheets, findings: Findings) -> None:
    table = find_table(sheet)
    labels = [table.label(row) for row in table.rows] if table else []
    unknown = [cell for cell in labels if cell.text and not others.names.all(cell.text)]
    problem = phrase(
        "Nothing on this sheet is compared, since fewer than {fewest} rows name groups of the main sheet. Add rows"
        " with the labels that are used there; they need no number.",
        fewest=others.fewest_groups,
    )
    if unknown:
        which = phrase("These name no group: {labels}.", labels=quoted(cell.text for cell in unknown))
        findings.warning(unknown, "results_table_not_recognised", problem, which)
    else:
        findings.warning(sheet.name, "results_table_not_recognised", problem)


def _bound_columns(table: GroupTable, among: Collection[int]) -> dict[str, int]:
    found: dict[str, int] = {}
    for col in sorted(among):
        if key := next((key for key in _BOUNDS if key in concepts("sheets", table.headers[col].cell.text)), None):
            found.setdefault(key, col)
    return found


def _names_model(text: str) -> bool:
    """“MoT” and “MoT results (%)” head our column. “MoT 2008” and “Published MoT” are sources, to keep."""
    named = {term.concept for term in terms("sheets", text)}
    return "model" in named and named <= {"model", "result", "share", "range", *_BOUNDS}


def _beside_model(table: GroupTable, col: int) -> bool:
    """A heading that is not merged serves the columns to its right too."""
    headed = max((other for other, header in table.headers.items() if other <= col and header.above), default=None)
    return headed is not None and _names_model(table.headers[headed].above[-1].text)


def _model_columns(table: GroupTable) -> dict[str, int]:
    # A heading above "Low" and "High" may say whose they are, but a title does not.
    found = _bound_columns(
        table,
        [col for col, header in table.headers.items() if _names_model(header.cell.text) or _beside_model(table, col)],
    )
    plain_columns = (
        col
        for col, header in sorted(table.headers.items())
        if _names_model(header.cell.text) and col not in found.values()
    )
    if "median" not in found and (col := next(plain_columns, None)):
        found["median"] = col
    return found if "median" in found else {}


def _sources(found: ShareTable, others: OtherSheets, findings: Findings) -> tuple[Source, ...]:
    """A source that cannot be read is left out with a warning, since no result depends on it."""
    entries = Entries(others.book, others.book.sheet(found.table.sheet.name), Findings(), allows_intervals=True)
    sources = [source for col in source_columns(found) if (source := _source(found, col, others, entries))]
    findings.extend(entries.findings.as_warnings(phrase("It is left out of the comparison.")))
    return tuple(sources)


def source_columns(found: ShareTable) -> list[int]:
    table = found.table
    ours = {*found.columns.values(), *found.headed(INSIDE), *found.headed(BELOW), *found.headed(ABOVE)}
    typed = {col for row in table.rows for col, cell in table.sheet.lines.get(row, {}).items() if is_numeric(cell)}
    # Numbers on the other side of the labels only number the rows.
    side = 1 if table.label_col < max(table.headers, default=table.label_col + 1) else -1
    return sorted(col for col in typed - ours if (col - table.label_col) * side > 0)


def _source(found: ShareTable, col: int, others: OtherSheets, entries: Entries) -> Source | None:
    table = found.table
    header = table.headers.get(col)
    # The name that we give says nothing of the numbers: the K of "Column K" is no thousand.
    typed = entries.text(header.cell) if header else ""
    name = typed or _("Column {column_name}", column_name=column_name(col))
    # A share that is merged over several groups is theirs together.
    cells: dict[Cell, tuple[str, ...]] = defaultdict(tuple)
    for keys, row in found.rows.items():
        cells[table.sheet.shown(row, col)] += keys
    _refuse_other_rows(found, col, cells, others, entries)
    if _follows_ours(found, cells):
        return None
    if header and (message := _why_not_comparable(name, header, cells, entries)):
        entries.refuse(header.cell, "rates_for_shares", message)
        return None
    names = dict.fromkeys(cells, phrase("The share in “{name}”", name=name))
    if holds_counts(typed, cells, entries):
        shares = _shares_of_counts(name, names, _all_cases(found, col, cells, others, entries), entries)
    else:
        shares = values_of(proportions(entries, names, lambda read: log_ratio(sum(read.values()), 1)))
    return Source(name, {cells[cell]: share for cell, share in shares.items()}, col) if shares else None


def _why_not_comparable(name: str, header: Header, cells: Collection[Cell], entries: Entries) -> Phrase | None:
    if holds_rates(entries.text(header.cell), cells, entries):
        return phrase(
            "“{name}” seems to give each group's own rate, and not its share of all new infections. Type shares or"
            " numbers of infections. If these are shares, head them “Share of new infections”.",
            name=name,
        )
    if is_of_another_whole(header.cell.text) or is_of_another_whole(header.text):
        return phrase(
            "“{name}” seems to divide up something other than new infections, such as people with HIV, the"
            " population or spending. If these are shares of new infections, head them “Share of new infections”.",
            name=name,
        )
    return None


def _all_cases(found: ShareTable, col: int, read: Collection[Cell], others: OtherSheets, entries: Entries) -> float:
    """The column's total, or else its sum with the rows that are no group of ours, such as “Unknown”."""
    table = found.table
    if table.total_row and (total := entries.peek(table.sheet(table.total_row, col))):
        return total
    labels = {row: table.label(row).text for row in table.rows}
    unknown = [row for row, label in labels.items() if not others.names.all(label) and not says_of_which(label)]
    cells = {*read, *(table.sheet(row, col) for row in unknown)}
    return math.fsum(entries.peek(cell) or 0 for cell in cells)


def _shares_of_counts(name: str, cells: Mapping[Cell, Text], all_cases: float, entries: Entries) -> dict[Cell, float]:
    counts = {cell: entry.value for cell, what in cells.items() if (entry := entries.read(cell, what, max))}
    if any(map(entries.is_refused, cells)) or not any(counts.values()):
        return {}
    whole = max(sum(counts.values()), all_cases)
    largest = max(counts, key=lambda cell: counts[cell])
    message = phrase(
        "“{name}” holds counts, so each was divided by their total: {cell} is a share of {share:.1%}.",
        name=name,
        cell=largest.ref,
        share=counts[largest] / whole,
    )
    entries.findings.note([largest, *counts], "counts_for_shares", message)
    return {cell: count / whole for cell, count in counts.items()}


def _refuse_other_rows(
    found: ShareTable, col: int, read: Collection[Cell], others: OtherSheets, entries: Entries
) -> None:
    table = found.table
    for row in table.rows:
        cell, label = table.sheet(row, col), table.label(row)
        if row in found.rows.values() or cell in read or not is_numeric(cell):
            continue
        if others.names.all(label.text):
            entries.refuse(label, "group_repeated", phrase("“{label}” repeats an earlier row.", label=label.text))
        else:
            entries.refuse(label, "group_unknown", phrase("“{label}” is no group on the main sheet.", label=label.text))


def _follows_ours(found: ShareTable, cells: Collection[Cell]) -> bool:
    """A column that is worked out from ours, such as a difference, is no source."""
    ours = {found.table.sheet(row, col).ref for row in found.rows.values() for col in found.columns.values()}
    formulas = [cell.formula.replace("$", "") for cell in cells if cell.formula and "!" not in cell.formula]
    return any(ref in formula for formula in formulas for ref in ours)
