"""Reads the Priors sheet: a row for each parameter, and two columns for each region."""

from ...phrases import listed
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.entry import Entry
from ...spreadsheet.entries.labelled import labelled_cells, paired_columns
from ...spreadsheet.entries.proportions import proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.words import plain
from ..model.parameters import PARAMETERS, Prior
from . import layout


def read_priors_sheet(entries: Entries, region: str, trained: bool) -> dict[str, Prior]:
    """Empty if a row or the region's column is missing."""
    sheet = entries.sheet
    labels = {key: layout.prior_labels(parameter)[trained] for key, parameter in PARAMETERS.items()}
    found = labelled_cells(sheet, labels, entries.findings)
    columns = _columns_of(sheet, region)
    missing = [f"row “{label}”" for key, label in labels.items() if key not in found]
    if columns is None:
        missing.append(f"column “{region}”")
    if missing or columns is None:
        problem = f"There is no {listed(missing)}. Copy it from a new workbook."
        entries.findings.error(sheet.name, "row_or_column_missing", problem)
        return {}
    return _priors(entries, labels, {key: cell.row for key, cell in found.items()}, *columns)


def _columns_of(sheet: Sheet, region: str) -> tuple[int, int] | None:
    """Those of the region's means and of their spreads."""
    named = [cell for line in sheet.lines.values() for cell in line.values() if plain(cell.text) == region]
    return next(iter(paired_columns(sheet, named, layout.MEAN, layout.SPREAD).values()), None)


def _priors(
    entries: Entries, labels: dict[str, str], rows: dict[str, int], mean_col: int, spread_col: int
) -> dict[str, Prior]:
    means = {key: entries.sheet(row, mean_col) for key, row in rows.items()}
    names = {key: f"The mean of “{label}”" for key, label in labels.items()}
    shares = proportions(entries, {means[key]: names[key] for key in labels if PARAMETERS[key].kind == "proportion"})
    priors = {}
    for key, cell in means.items():
        if PARAMETERS[key].kind == "proportion":
            mean = _checked_proportion(entries, cell, names[key], shares.get(cell))
        else:
            mean = entries.positive(cell, names[key])
        spread = entries.positive(
            entries.sheet(cell.row, spread_col), f"The sample size or variance of “{labels[key]}”"
        )
        priors[key] = Prior(mean, spread)
    return priors


def _checked_proportion(entries: Entries, cell: Cell, what: str, share: Entry | None) -> float:
    """If the cell could not be read it is one half, so that reading can go on."""
    entries.require(cell, what, "Type a percentage.")
    if share is None:
        return 0.5
    if not 0 < share.value < 1:
        problem = f"{what} is {share.value:.0%}, which no data could change. Type a value between 0% and 100%."
        entries.refuse(cell, "prior_certain", problem)
    return share.value
