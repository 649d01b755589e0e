"""What was typed in a cell, and where its number is from."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

from ....findings import InputError
from ....pages import TEXT
from ....phrases import phrase
from ....spreadsheet.book import reading
from ....spreadsheet.cells import Cell
from ....spreadsheet.entries.entry import Entry
from ....spreadsheet.entries.sheet_entries import Entries
from ....spreadsheet.precedents import Key
from ....spreadsheet.words import plain
from ...layout.field import Field
from ...layout.fields import SIZE_FIELDS
from ...layout.group_table import GroupTable, Header
from ...layout.headers import is_remark
from ...vocabulary.matcher import concepts

How = Literal["typed", "converted", "derived", "default", "not used"]


@dataclass(frozen=True)
class Input:
    _: KW_ONLY
    #: The key of a field, with "range_" before it for a group's range. None for a cell of no field.
    field: str | None
    group: str | None = None
    #: The group's label, or the row's.
    label: str = ""
    name: str
    sheet: str | None = None
    cell: str | None = None
    typed: str | None = None
    value: float | None = None
    how: How
    #: The cell's comment, and what its row says under a header such as "Source".
    source: str = ""
    format: str = TEXT


class Provenance:
    """Says of a table's cells what was typed, and where it is from."""

    def __init__(
        self,
        entries: Entries,
        read: Mapping[Key, Entry],
        headers: Mapping[int, Header],
        labels: Mapping[int, Cell | None],
        fields: Mapping[int, Field],
    ) -> None:
        """`headers` and `fields` are by column. `labels` has each row, with its label if it has one."""
        self.entries = entries
        self.read = read
        self.headers = headers
        self.labels = labels
        self.fields = fields
        self.comments = _comments(entries)
        remarks = [col for col, header in sorted(headers.items()) if is_remark(header) and col not in fields]
        #: For each column of sources, the columns that it is about.
        self._remarks = {col: self._about(col, remarks) for col in remarks}

    @staticmethod
    def of_table(
        entries: Entries,
        read: Mapping[Key, Entry],
        table: GroupTable,
        columns: Mapping[str, int],
        fields: Mapping[str, Field],
    ) -> "Provenance":
        labels = {row: table.label(row) for row in table.rows}
        return Provenance(entries, read, table.headers, labels, {col: fields[key] for key, col in columns.items()})

    def _about(self, col: int, remarks: Sequence[int]) -> Collection[int]:
        """Those that its header names. One of several with the same header is about the columns since the last."""
        header = self.headers[col]
        named = concepts("headers", header.text) - {"share", "count", "prevalence"}
        own = [
            other
            for other, field in self.fields.items()
            if (field.rule and field.rule.fits(named)) or (field.key in SIZE_FIELDS and "size" in named)
        ]
        if own:
            return own
        twins = [other for other in remarks if plain(self.headers[other].cell.text) == plain(header.cell.text)]
        if len(twins) == 1:
            return self.fields
        return range(max((other for other in twins if other < col), default=0), col)

    def columns_under_note(self, col: int) -> Collection[int]:
        """Those that a text in this column may be about."""
        return self._remarks.get(col, self.fields)

    def source(self, cell: Cell) -> str:
        sheet = self.entries.sheet
        remarks = [
            self.entries.text(sheet.shown(cell.row, col))
            for col, about in self._remarks.items()
            if cell.col in about and cell.row in self.labels
        ]
        if entry := self.read.get(cell.key):
            remarks.insert(0, entry.remark)
        texts = (" ".join(text.split()) for text in (self.comments.get((cell.row, cell.col), ""), *remarks))
        return "; ".join(dict.fromkeys(filter(None, texts)))

    def describe(self, each: Input, cell: Cell | None) -> Input:
        """With its cell. One that is "typed" becomes "converted" if the number used is not the one that it shows."""
        if cell is None:
            return each
        if each.how == "derived":
            return replace(each, sheet=cell.sheet, cell=cell.ref)
        entry = self.read.get(cell.key)
        is_changed = (entry and entry.is_in_points) or self.entries.conversion(cell)
        return replace(
            each,
            sheet=cell.sheet,
            cell=cell.ref,
            typed=_as_typed(cell),
            how="converted" if each.how == "typed" and is_changed else each.how,
            source=self.source(cell),
        )

    def unused(self, used: Collection[tuple[str | None, str | None]]) -> Iterator[tuple[Cell, Input]]:
        """The filled cells that might have been inputs. `used` has the sheet and address of those that were."""
        for row, label in self.labels.items():
            for cell in self.entries.sheet.lines.get(row, {}).values():
                is_label = label is not None and label.col == cell.col
                if not (is_label or (cell.sheet, cell.ref) in used or self._is_no_input(cell)):
                    yield cell, self.describe(self._not_used(cell, label), cell)

    def _is_no_input(self, cell: Cell) -> bool:
        """Whether it is a source, or is calculated."""
        field = self.fields.get(cell.col)
        if field is None:
            return bool(cell.formula) or cell.col in self._remarks
        return field.is_result or (field.role == "calculated" and bool(cell.formula))

    def _not_used(self, cell: Cell, label: Cell | None) -> Input:
        row_name = label.text if label else ""
        if field := self.fields.get(cell.col):
            return Input(field=field.key, label=row_name, name=str(field.name), how="not used")
        header = self.headers.get(cell.col)
        return Input(field=None, label=row_name, name=header.text if header else "", how="not used")


def _comments(entries: Entries) -> Mapping[tuple[int, int], str]:
    try:
        # Translators: the name of a damaged part of a file.
        with reading(phrase("comments")):
            return entries.book.comments(entries.sheet.name)
    except InputError:
        message = phrase("This sheet's comments are damaged, so they are not shown as sources.")
        entries.findings.note(entries.sheet.name, "comments_damaged", message)
        return {}


def _as_typed(cell: Cell) -> str | None:
    if cell.formula:
        return f"={cell.formula}"
    if cell.number is None:
        return None if cell.is_empty else str(cell.value).strip()
    sign = "%" if cell.format in ("percent", "points") else ""
    return f"{cell.number * (100 if cell.format == 'percent' else 1):.10g}{sign}"
