"""Our Input-Ranges reads the range of new infections from the main sheet, above two columns that may be deleted."""

from collections.abc import Mapping

from ...findings import Findings
from ...phrases import listed, phrase
from ...spreadsheet.cells import Cell
from ...spreadsheet.references import is_lost_link
from ..layout.group_table import GroupTable
from ..layout.sheets import is_our_input_sheet


def lost_links(table: GroupTable, settings: Mapping[str, Cell], findings: Findings) -> list[Cell]:
    ends = [settings[key] for key in ("low", "high") if key in settings]
    lost = [cell for cell in ends if is_lost_link(cell.formula or "")]
    if not lost or not is_our_input_sheet(table.sheet, table.rows[0]):
        return []
    message = phrase(
        "The range of new infections in {cells} came from cells that were deleted, so it is empty in the copy."
        " Type it here.",
        cells=listed(cell.ref for cell in lost),
    )
    findings.note(lost, "range_link_lost", message)
    return lost
