"""The cells that a workbook's inputs are taken from, on all its sheets."""

from ...spreadsheet.cells import Cell
from ..layout.fields import COLUMNS, NATIONAL
from ..layout.other_sheets import OtherSheets, lines_of
from ..layout.sheets import SCENARIOS_SHEET, SPENDING_SHEET
from .main_sheet import MainSheet
from .optional_sheets.share_tables import ShareSheet, source_columns
from .ranges import RangesSheet


def input_formulas(
    main: MainSheet, ranges: RangesSheet, others: OtherSheets, validation: ShareSheet | None
) -> list[Cell]:
    """Those that hold a formula. One that gives nothing is among them, since a default may then take its place."""
    cells = [*_of_main_sheet(main), *ranges.cells.values(), *ranges.ranges.values()]
    for role in (SCENARIOS_SHEET, SPENDING_SHEET):
        if role in others.roles:
            lines = lines_of(others.book.sheet(others.roles[role]), role) or []
            cells += [cell for line in lines for cell in line]
    if validation and validation.table:
        table = validation.table.table
        cells += [table.sheet(row, col) for col in source_columns(validation.table) for row in table.rows]
    return list({cell.key: cell for cell in cells if cell.formula}.values())


def _of_main_sheet(main: MainSheet) -> list[Cell]:
    layout = main.layout
    typed_in = [key for key, field in COLUMNS.items() if field.role != "calculated"]
    national = [key for key, field in NATIONAL.items() if field.role != "calculated" and key != "country"]
    return [
        *(layout.national[key] for key in national if key in layout.national),
        *(layout.origin(cell) for row in main.rows.values() for cell in layout.cells(typed_in, row)),
        *(layout.origin(entry.cell) for entry in main.read.values()),
    ]
