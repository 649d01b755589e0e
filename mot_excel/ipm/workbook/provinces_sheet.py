"""Reads the Provinces sheet: a row for each input, and two columns for each province."""

from collections.abc import Mapping
from dataclasses import replace

from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.entry import values_of
from ...spreadsheet.entries.labelled import labelled_cells, paired_columns, starts_with
from ...spreadsheet.entries.numbers import parse_number
from ...spreadsheet.entries.proportions import proportions, types_points
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.words import plain, says
from ..model.inputs import MOST_PROVINCES, Observed, Province
from ..model.parameters import PARAMETERS
from . import layout
from .errors import report_missing_rows
from .totals import read_total

_NEEDED_LABELS = {"header": layout.PROVINCE_HEADER, **layout.PEOPLE_LABELS, **layout.TOTAL_LABELS}
_KEY_POPULATIONS_BY_SEX = (("size_fsw", "size_fwid"), ("size_msm", "size_mwid"))

#: By the cell that names a province, the columns of its values and of their precisions.
_Columns = dict[Cell, tuple[int, int]]


def read_provinces(entries: Entries) -> list[tuple[Province, Cell]]:
    """Each province, with the cell of its total. There are none if rows or columns cannot be found."""
    labels = labelled_cells(entries.sheet, _NEEDED_LABELS | layout.DATA_LABELS, entries.findings)
    if missing := [label for key, label in _NEEDED_LABELS.items() if key not in labels]:
        report_missing_rows(entries, missing)
        _report_extended_labels(entries, missing)
        return []
    header = labels.pop("header")
    rows = {key: cell.row for key, cell in labels.items()}
    columns = _find_columns(entries, header, set(rows.values()))
    entries = replace(entries, types_points=_types_points(entries, rows, columns))
    provinces = []
    for name, (value_col, precision_col) in columns.items():
        _check_name(entries, name, list(columns))
        cells = {key: entries.sheet(row, value_col) for key, row in rows.items()}
        provinces.append((_province(entries, entries.text(name), cells, precision_col), cells["estimate"]))
    return provinces


def _report_extended_labels(entries: Entries, missing: list[str]) -> None:
    """Words that were added to a label, such as “(thousands)”, may change what its numbers mean."""
    for cell in entries.sheet.filled():
        for label in missing:
            if cell.text != label and starts_with(cell.text, label):
                entries.findings.error(
                    cell,
                    "label_changed",
                    f"“{cell.text}” says more than “{label}”. Restore that label, and type the numbers as it asks.",
                )


def _find_columns(entries: Entries, header: Cell, rows: set[int]) -> _Columns:
    """Empty after an error."""
    names = [cell for cell in entries.sheet.lines[header.row].values() if cell is not header]
    columns = paired_columns(entries.sheet, names, layout.VALUE, layout.PRECISION)
    cols = [col for pair in columns.values() for col in pair]
    _refuse_unread_numbers(entries, header, rows, set(cols))
    if len(set(cols)) < len(cols) or header.col in cols:
        problem = f"Each province needs its own two columns, headed “{layout.VALUE}” and “{layout.PRECISION}”."
        entries.findings.error(header, "province_columns_overlap", problem)
        return {}
    if not 0 < len(columns) <= MOST_PROVINCES:
        problem = f"This row names {len(columns)} provinces. Give from 1 to {MOST_PROVINCES}."
        entries.findings.error(header, "number_of_provinces", problem)
        return {}
    return columns


def _refuse_unread_numbers(entries: Entries, header: Cell, rows: set[int], cols: set[int]) -> None:
    """A number that nothing reads would be lost without a word."""
    has_provinces_on_left = min(cols, default=header.col) < header.col
    accounted_for = set(cols)
    for cell in entries.sheet.filled():
        if cell.row <= header.row or cell.col == header.col or not _is_number(cell):
            continue
        # Numbers on the other side of the labels only number the rows.
        if cell.col < header.col and not has_provinces_on_left:
            continue
        if cell.row not in rows:
            entries.refuse(
                entries.sheet(cell.row, header.col),
                "row_not_recognised",
                "This row has numbers, but not one of our labels. Restore its label, or empty it.",
            )
        elif cell.col not in accounted_for:
            entries.refuse(
                [entries.sheet(header.row, cell.col), cell],
                "column_without_province",
                f"This column has numbers ({cell.ref}), but no province. Name it, or empty it.",
            )
            # The next column would be the same province's.
            accounted_for.add(cell.col + 1)


def _is_number(cell: Cell) -> bool:
    return cell.number is not None or bool(parse_number(cell.text))


def _is_duration(key: str) -> bool:
    return key in PARAMETERS and PARAMETERS[key].kind == "duration"


def _types_points(entries: Entries, rows: Mapping[str, int], columns: _Columns) -> bool:
    percentages = [rows[key] for key in layout.DATA_LABELS if key in rows and not _is_duration(key)]
    return types_points(entries, ([entries.sheet(row, col) for row in percentages] for col, _ in columns.values()))


def _check_name(entries: Entries, cell: Cell, all_names: list[Cell]) -> None:
    def spelling(name: Cell) -> str:
        return plain(entries.text(name)) or entries.text(name)

    name = entries.text(cell)
    first = next(other for other in all_names if spelling(other) == spelling(cell))
    if first is not cell:
        problem = f"The province “{name}” is given twice, here and in {first.ref}. Rename or delete one."
        entries.refuse([cell, first], "province_twice", problem)
    if len(all_names) > 1 and says("^(total|national|all( provinces)?|(whole )?country)$", name):
        entries.refuse(
            cell,
            "national_among_provinces",
            f"“{name}” would be counted as one more province. Delete its columns; the national total goes on"
            f" {layout.SETTINGS}.",
        )


def _province(entries: Entries, name: str, cells: Mapping[str, Cell], precision_col: int) -> Province:
    men, women = (
        entries.positive(cells[key], f"“{label}” in {name}", people=True) for key, label in layout.PEOPLE_LABELS.items()
    )
    data = _data(entries, cells, precision_col, name)
    _check_key_populations(entries, cells, data, name)
    return Province(name, men, women, data, read_total(entries, cells, name))


def _data(entries: Entries, cells: Mapping[str, Cell], precision_col: int, province: str) -> dict[str, Observed]:
    names = {key: f"“{label}” in {province}" for key, label in layout.DATA_LABELS.items() if key in cells}
    percentages = {cells[key]: what for key, what in names.items() if not _is_duration(key)}
    shares = values_of(proportions(entries, percentages))
    data = {}
    for key, what in names.items():
        cell = cells[key]
        beside = entries.sheet(cell.row, precision_col)
        if entries.is_blank(cell):
            _refuse_precision_alone(entries, cell, beside, what, _is_duration(key))
        elif _is_duration(key):
            years = entries.positive(cell, what)
            data[key] = Observed(years, _standard_error(entries, cell, beside, what, years))
        else:
            data[key] = Observed(shares.get(cell, 0), _sample_size(entries, cell, beside, what))
    return data


def _refuse_precision_alone(entries: Entries, cell: Cell, beside: Cell, what: str, is_duration: bool) -> None:
    if not entries.is_blank(beside):
        kind = "standard error" if is_duration else "sample size"
        problem = f"{what} has a {kind} but no value. Type the value, or empty {beside.ref}."
        entries.refuse([cell, beside], "precision_without_value", problem)


def _standard_error(entries: Entries, cell: Cell, beside: Cell, what: str, years: float) -> float:
    name = f"The standard error of {what}"
    remedy = f"A value needs its standard error, above 0: type it, or empty {cell.ref}."
    error = entries.positive(beside, name, remedy=remedy)
    if error > years and not entries.is_refused(cell):
        problem = f"{name} is {error:g}, which looks like a sample size. Type the standard error."
        entries.refuse(beside, "sample_size_for_standard_error", problem)
    return error


def _sample_size(entries: Entries, cell: Cell, beside: Cell, what: str) -> float:
    name = f"The sample size of {what}"
    remedy = f"A value needs its sample size, above 0: type it, or empty {cell.ref}."
    size = entries.positive(beside, name, people=True, remedy=remedy)
    if size < 1 and not entries.is_refused(cell):
        problem = f"{name} is {size:g}, which looks like a standard error. Type the sample size."
        entries.refuse(beside, "standard_error_for_sample_size", problem)
    return size


def _check_key_populations(
    entries: Entries, cells: Mapping[str, Cell], data: Mapping[str, Observed], province: str
) -> None:
    for keys in _KEY_POPULATIONS_BY_SEX:
        given = [key for key in keys if key in data]
        if sum(data[key].value for key in given) >= 1:
            problem = f"Key populations make up all of their sex in {province}. Correct their percentages."
            entries.refuse([cells[key] for key in given], "key_populations_too_large", problem)
