"""Reads a total of new infections, which Settings and Provinces both give in three rows."""

from collections.abc import Mapping

from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.sheet_entries import Entries
from ..model.inputs import Total
from . import layout


def read_total(entries: Entries, cells: Mapping[str, Cell], where: str) -> Total | None:
    """None if all three cells are empty, or if one cannot be read."""
    if all(entries.is_blank(cells[key]) for key in layout.TOTAL_LABELS):
        return None
    remedy = "Give the estimate and both bounds, above 0, or leave all three empty."
    estimate, low, high = (
        entries.positive(cells[key], f"“{label}” of {where}", people=True, remedy=remedy)
        for key, label in layout.TOTAL_LABELS.items()
    )
    if any(entries.is_refused(cells[key]) for key in layout.TOTAL_LABELS):
        return None
    if low >= high:
        entries.refuse(
            [cells["low"], cells["high"]],
            "bounds_reversed",
            f"The low bound of {where} ({low:,.0f}) is not below the high one in {cells['high'].ref} ({high:,.0f})."
            " Correct or swap them.",
        )
    elif not low <= estimate <= high:
        entries.refuse(
            [cells["estimate"], cells["low"], cells["high"]],
            "value_outside_bounds",
            f"The new infections of {where} ({estimate:,.0f}) are outside their bounds, {low:,.0f} to {high:,.0f}."
            " Correct one.",
        )
    return Total(estimate, low, high)
