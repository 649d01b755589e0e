"""Fills a workbook's own tables of shares where they stand."""

import math
from collections.abc import Sequence

from ...findings import Findings
from ...language import _
from ...pages import PERCENT
from ...phrases import quoted
from ...spreadsheet.cells import Cell
from ...spreadsheet.editing.editor import Editor
from ..analyses.run import Results
from ..analyses.validation import verdict
from ..layout.sheets import ABOVE, BELOW, INSIDE
from ..model.bounds import Bounds
from ..model.estimates import GroupResult
from ..reading.audit import shares_are_in_points
from ..reading.optional_sheets.share_tables import ShareTable
from ..vocabulary.groups import standard_group


def fill(found: ShareTable, results: Results, editor: Editor, findings: Findings) -> bool:
    """Writes the run into the table. False if it has no row for some group with infections."""
    table, sheet, rows = found.table, found.table.sheet, dict(found.rows)
    shown_already = {key for keys in rows for key in keys}
    missing = [row for row in results.groups if row.group.key not in shown_already and row.new_infections]
    if missing and found.is_ours:
        rows |= _append_rows(found, missing, editor)
        missing = [row for row in missing if (row.group.key,) not in rows]
    by_row = {row: keys for keys, row in rows.items()}
    # The row of a group that is gone must not keep its old numbers.
    gone = [row for row in table.rows if row not in by_row and (found.is_ours or standard_group(table.label(row).text))]
    in_points = shares_are_in_points([sheet(row, found.columns["median"]) for row in table.rows])
    distances = _distances(found)

    for row in [*by_row, *gone]:
        bounds = results.share_bounds(by_row[row]) if row in by_row else None
        shown = {}
        for key, col in found.columns.items():
            cell = sheet(row, col)
            is_points = cell.format == "points" or (in_points and cell.format != "percent")
            shown[key] = getattr(bounds, key, 0) * (100 if is_points else 1)
            editor.set_value(cell, shown[key] if bounds else None)
            if cell.format == "general" and not is_points and cell.is_empty and row in table.rows:
                editor.set_format(cell, PERCENT)
        for col, (upper, lower) in distances.items():
            editor.set_value(sheet(row, col), shown[upper] - shown[lower] if bounds else None)
        if found.is_ours:
            _fill_verdicts(found, row, by_row.get(row, ()), bounds, editor)
    if missing:
        labels = quoted(row.group.label for row in missing)
        findings.warning(
            sheet.name,
            _(
                "The table has no row for {groups}, so it does not add up to 100%. The full one is on a sheet of ours.",
                groups=labels,
            ),
        )
    return not missing


def _distances(found: ShareTable) -> dict[int, tuple[str, str]]:
    """Columns of constants that hold the lengths of error bars, with the two figures that each is between."""
    if found.is_ours:
        return {found.headed(BELOW)[0]: ("median", "low"), found.headed(ABOVE)[0]: ("high", "median")}
    table, pairs = found.table, [("median", "low"), ("high", "median")] if found.has_bounds else []

    def old(col: int) -> list[float]:
        return [table.sheet(row, col).number or 0 for row in found.rows.values()]

    distances = {}
    for col in sorted(table.headers.keys() - found.columns.values()):
        is_constant = any(old(col)) and not any(table.sheet(row, col).formula for row in found.rows.values())
        for upper, lower in pairs if is_constant else ():
            gaps = zip(old(found.columns[upper]), old(found.columns[lower]), old(col), strict=True)
            if all(math.isclose(high - low, gap, abs_tol=1e-6) for high, low, gap in gaps):
                distances[col] = upper, lower
                pairs.remove((upper, lower))
                break
    return distances


def _fill_verdicts(found: ShareTable, row: int, keys: tuple[str, ...], bounds: Bounds | None, editor: Editor) -> None:
    sheet = found.table.sheet
    shares = {source.col: source.shares for source in found.sources}
    for col in found.headed(INSIDE):
        found_to_be = verdict(bounds, shares.get(col - 1, {}).get(keys))
        editor.set_value(sheet(row, col), found_to_be and _(found_to_be))


def _append_rows(found: ShareTable, missing: Sequence[GroupResult], editor: Editor) -> dict[tuple[str, ...], int]:
    sheet, last = found.table.sheet, found.table.rows[-1]
    added: dict[tuple[str, ...], int] = {(result.group.key,): row for row, result in enumerate(missing, last + 1)}
    cols = [found.table.label_col, *found.table.headers]
    if any(not sheet(row, col).is_empty for row in added.values() for col in cols):
        return {}
    for result, row in zip(missing, added.values(), strict=True):
        for col in cols:
            editor.copy_style(sheet(last, col), sheet(row, col))
        editor.set_value(found.table.label(row), result.group.label)
    editor.extend_charts(sheet.name, last, last + len(added))
    return added


def old_runs_left(found: ShareTable) -> list[Cell]:
    """Numbers on the sheet that no run of ours changes: constants, and formulas that read the macro's hidden runs."""
    table, cols = found.table, [*found.columns.values(), *_distances(found)]
    filled = {table.sheet(row, col).key for row in found.rows.values() for col in cols}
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
