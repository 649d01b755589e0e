"""What a row of the main table has in it."""

from ....spreadsheet.cells import Cell
from ....spreadsheet.entries.sheet_entries import Entries
from ...layout.fields import SIZE_FIELDS
from ...layout.main_sheet import Layout


class Rows:
    def __init__(self, layout: Layout, entries: Entries) -> None:
        self.layout = layout
        self.entries = entries
        self.findings = entries.findings

    def label(self, row: int) -> str:
        return " ".join(self.entries.text(self.layout.table.label(row)).split())

    def cells(self, row: int, fields: tuple[str, ...]) -> list[Cell]:
        """Those that are filled."""
        return [cell for cell in self.layout.cells(fields, row) if not self.entries.is_blank(cell)]

    def filled(self, row: int, field: str) -> Cell | None:
        return next(iter(self.cells(row, (field,))), None)

    def has_size(self, row: int) -> bool:
        return any(self.entries.peek(cell) != 0 for cell in self.cells(row, SIZE_FIELDS))

    def has_numbers(self, row: int) -> bool:
        cells = self.cells(row, (*SIZE_FIELDS, "hiv", "partners", "acts"))
        return any(cell.is_error or self.entries.peek(cell) is not None for cell in cells)

    def is_described(self, row: int) -> bool:
        return bool(self.cells(row, ("exposed_to", "route")))
