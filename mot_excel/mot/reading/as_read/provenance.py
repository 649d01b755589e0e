"""What was typed in a cell, and where its number is from."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

from ....findings import InputError
from ....language import _
from ....pages import TEXT
from ....spreadsheet.book import Book, reading
from ....spreadsheet.cells import Cell
from ....spreadsheet.entries.sheet_entries import Entries
from ....spreadsheet.words import plain
from ...layout.fields import SIZE_FIELDS, Field, is_result
from ...layout.group_table import Header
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
        book: Book,
        entries: Entries,
        headers: Mapping[int, Header],
        rows: Sequence[int],
        columns: Mapping[str, int],
        fields: Mapping[str, Field],
    ) -> None:
        self.entries, self.headers, self.rows = entries, headers, rows
        self.fields = {col: fields[key] for key, col in columns.items()}
        try:
            # Translators: the name of a damaged part of a file.
            with reading(_("comments")):
                self._comments = book.comments(entries.sheet.name)
        except InputError:
            self._comments = {}
            entries.findings.note(
                entries.sheet.name, _("This sheet's comments are damaged, so they are not shown as sources.")
            )
        remarks = [col for col, header in sorted(headers.items()) if is_remark(header) and col not in self.fields]
        #: For each column of sources, the columns that it is about.
        self._remarks = {col: self._about(col, remarks) for col in remarks}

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
        return range(max((other for other in twins if other < col), default=0), col) if twins[1:] else self.fields

    def source(self, cell: Cell) -> str:
        sheet = self.entries.sheet
        remarks = [
            self.entries.text(sheet.shown(cell.row, col))
            for col, about in self._remarks.items()
            if cell.col in about and cell.row in self.rows
        ]
        texts = (" ".join(text.split()) for text in (self._comments.get((cell.row, cell.col), ""), *remarks))
        return "; ".join(dict.fromkeys(filter(None, texts)))

    def describe(self, each: Input, cell: Cell | None) -> Input:
        """With its cell. One that is "typed" becomes "converted" if the number used is not the one that it shows."""
        if cell is None:
            return each
        if each.how == "derived":
            return replace(each, sheet=cell.sheet, cell=cell.ref)
        in_points = not self.entries.is_percentage(cell) and "/100" in self.entries.spelling.get(cell.key, "")
        is_changed = in_points or self.entries.conversion(cell)
        return replace(
            each,
            sheet=cell.sheet,
            cell=cell.ref,
            typed=_as_typed(cell),
            how="converted" if each.how == "typed" and is_changed else each.how,
            source=self.source(cell),
        )

    def unused(
        self, read: Collection[tuple[str | None, str | None]], labels: Mapping[int, Cell]
    ) -> Iterator[tuple[Cell, Input]]:
        sheet = self.entries.sheet
        for row in self.rows:
            for col, cell in sheet.lines.get(row, {}).items():
                field, label = self.fields.get(col), labels.get(row)
                is_calculated = (cell.formula and (field is None or field.role == "calculated")) or (
                    field and is_result(field)
                )
                if (
                    (cell.sheet, cell.ref) in read
                    or is_calculated
                    or col in self._remarks
                    or (label and label.col == col)
                ):
                    continue
                name = field.name if field else self.headers[col].text if col in self.headers else ""
                yield (
                    cell,
                    self.describe(
                        Input(
                            field=field.key if field else None,
                            label=label.text if label else "",
                            name=name,
                            how="not used",
                        ),
                        cell,
                    ),
                )


def _as_typed(cell: Cell) -> str | None:
    if cell.formula:
        return f"={cell.formula}"
    if cell.number is None:
        return None if cell.is_empty else str(cell.value).strip()
    sign = "%" if cell.format in ("percent", "points") else ""
    return f"{cell.number * (100 if cell.format == 'percent' else 1):.10g}{sign}"
