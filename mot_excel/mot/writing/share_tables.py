"""Fills a workbook's own tables of shares where they are."""

import math
from collections.abc import Mapping

from ...findings import Findings
from ...language import _
from ...pages import PERCENT
from ...phrases import phrase, quoted
from ...spreadsheet.cells import Cell
from ...spreadsheet.editing.editor import Editor
from ..analyses.run import Results
from ..analyses.validation import verdict
from ..layout.sheets import ABOVE, BELOW, INSIDE
from ..model.bounds import Bounds
from ..model.estimates import GroupResult
from ..model.groups import STANDARD
from ..reading.optional_sheets.share_tables import ShareTable
from ..reading.our_values import shares_are_in_points
from ..vocabulary.groups import standard_group
from .added_groups import append_rows


def fill(found: ShareTable, results: Results, editor: Editor, findings: Findings) -> bool:
    """Writes the run into the table. False if it has no row for some group with infections."""
    table, rows = found.table, dict(found.rows)
    if found.is_ours:
        rows |= _append_rows(found, results, editor)
    missing = [row for row in _without_row(rows, results) if row.new_infections]
    in_points = shares_are_in_points(table.column(found.columns["median"]))
    distances = _distances(found)
    for row, keys in _rows_to_fill(found, rows).items():
        bounds = results.share_bounds(keys) if keys else None
        shown = _fill_bounds(found, row, bounds, in_points, editor)
        for col, (upper, lower) in distances.items():
            editor.set_value(table.sheet(row, col), shown[upper] - shown[lower] if bounds else None)
        if found.is_ours:
            _fill_verdicts(found, row, keys, None if results.has_untrusted_bounds else bounds, editor)
    if missing:
        message = phrase(
            "The table has no row for {groups}, so it does not add up to 100%. The full one is on a sheet of ours.",
            groups=quoted(row.group.label for row in missing),
        )
        findings.warning(table.sheet.name, "results_row_missing", message)
    return not missing


def _without_row(rows: Mapping[tuple[str, ...], int], results: Results) -> list[GroupResult]:
    shown = {key for keys in rows for key in keys}
    return [row for row in results.groups if row.group.key not in shown]


def _rows_to_fill(found: ShareTable, rows: Mapping[tuple[str, ...], int]) -> dict[int, tuple[str, ...]]:
    """With the groups of each. The row of a group that is gone has none, and must not keep its old numbers."""
    by_row = {row: keys for keys, row in rows.items()}
    for row in found.table.rows:
        if found.is_ours or standard_group(found.table.label(row).text):
            by_row.setdefault(row, ())
    return by_row


def _fill_bounds(
    found: ShareTable, row: int, bounds: Bounds | None, in_points: bool, editor: Editor
) -> dict[str, float]:
    """Gives them as they are shown."""
    shown = {}
    for key, col in found.columns.items():
        cell = found.table.sheet(row, col)
        is_points = cell.format == "points" or (in_points and cell.format != "percent")
        shown[key] = getattr(bounds, key, 0) * (100 if is_points else 1)
        editor.set_value(cell, shown[key] if bounds else None)
        if cell.format == "general" and not is_points and cell.is_empty and row in found.table.rows:
            editor.set_format(cell, PERCENT)
    return shown


def _distances(found: ShareTable) -> dict[int, tuple[str, str]]:
    """Columns of constants that hold the lengths of error bars, with the two figures that each is between."""
    if found.is_ours:
        return {found.headed(BELOW)[0]: ("median", "low"), found.headed(ABOVE)[0]: ("high", "median")}
    if not found.has_bounds:
        return {}
    pairs = [("median", "low"), ("high", "median")]
    distances = {}
    for col in sorted(found.table.headers.keys() - found.columns.values()):
        if pair := next((pair for pair in pairs if _is_distance(found, col, *pair)), None):
            distances[col] = pair
            pairs.remove(pair)
    return distances


def _is_distance(found: ShareTable, col: int, upper: str, lower: str) -> bool:
    """Whether a column's constants are, in every row, the old run's difference between two figures."""

    def old(col: int) -> list[float]:
        return [found.table.sheet(row, col).number or 0 for row in found.rows.values()]

    if not any(old(col)) or any(found.table.sheet(row, col).formula for row in found.rows.values()):
        return False
    rows = zip(old(found.columns[upper]), old(found.columns[lower]), old(col), strict=True)
    return all(math.isclose(high - low, gap, abs_tol=1e-6) for high, low, gap in rows)


def _fill_verdicts(found: ShareTable, row: int, keys: tuple[str, ...], bounds: Bounds | None, editor: Editor) -> None:
    sheet = found.table.sheet
    shares = {source.col: source.shares for source in found.sources}
    for col in found.headed(INSIDE):
        found_to_be = verdict(bounds, shares.get(col - 1, {}).get(keys))
        editor.set_value(sheet(row, col), found_to_be and _(found_to_be))


def _append_rows(found: ShareTable, results: Results, editor: Editor) -> dict[tuple[str, ...], int]:
    absent = _without_row(found.rows, results)
    groups = [row.group for row in absent if row.new_infections or row.group.key not in STANDARD]
    table = found.table
    first, last = table.rows[0], table.rows[-1]
    added = append_rows(table.label(last), table.sheet, table.headers, groups, editor)
    if added:
        editor.extend_charts(table.sheet.name, range(first, last + 1), range(first, max(added) + 1))
    return {(group.key,): row for row, group in added.items()}


def old_runs_left(found: ShareTable) -> list[Cell]:
    """Numbers on the sheet that no run of ours changes: constants, and formulas that read the macro's hidden runs."""
    table, cols = found.table, [*found.columns.values(), *_distances(found)]
    filled = {table.sheet(row, col).key for row in _rows_to_fill(found, found.rows) for col in cols}
    below = (
        cell
        for row, line in table.sheet.lines.items()
        if row >= table.rows[0]
        for col, cell in line.items()
        if col > table.label_col
    )
    return [
        cell
        for cell in below
        if cell.key not in filled and cell.number and "uncertainty!" in (cell.formula or "uncertainty!").casefold()
    ]
