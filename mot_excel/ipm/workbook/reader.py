"""Reads the input workbook, and reports every problem at once."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...findings import Findings, InputError
from ...phrases import listed
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.entry import value_of, values_of
from ...spreadsheet.entries.labelled import labelled_cells, paired_columns, starts_with
from ...spreadsheet.entries.numbers import parse_number
from ...spreadsheet.entries.proportions import log_ratio, proportions, types_points
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.words import plain, says
from ..model.inputs import MOST_PROVINCES, Country, Observed, Province, Total
from ..model.parameters import PARAMETERS, REGIONS, Prior, shipped_priors
from ..model.transmission import CLASSES, ILLUSTRATIVE, Contacts
from . import layout

_MIXING_TOLERANCE = 0.005
_OPTIONAL_SETTINGS = ("provincial_spread", "format")


@dataclass(frozen=True)
class Reading:
    name: str
    region: str
    #: "trained", "untrained", or where the risks' priors came from instead.
    training: str
    country: Country
    contacts: tuple[Contacts, ...]
    #: The cell of each total, by province. None is the whole country.
    total_cells: dict[str | None, Cell]


def sheet_entries(book: Book, name: str, findings: Findings) -> Entries | None:
    found = book.named(name)
    return Entries(book, book.sheet(found), findings) if found else None


def read(book: Book, findings: Findings, with_provinces: bool = True) -> Reading:
    """The reading means nothing if `findings` has gained an error."""
    settings, provinces = (sheet_entries(book, name, findings) for name in (layout.SETTINGS, layout.PROVINCES))
    if settings is None or provinces is None:
        raise InputError(
            f"This is no Incidence Patterns Model workbook: it needs the sheets {layout.SETTINGS} and"
            f" {layout.PROVINCES}. `mot-excel ipm new` makes one."
        )
    labels = labelled_cells(settings.sheet, layout.SETTING_LABELS, findings)
    if missing := [
        label for key, label in layout.SETTING_LABELS.items() if key not in labels and key not in _OPTIONAL_SETTINGS
    ]:
        findings.error(settings.sheet.name, _no_row(missing))
        raise InputError(findings)
    col = _column_of_values(settings, labels)
    cells = {key: settings.sheet(label.row, col) for key, label in labels.items()}
    if "format" in cells and (settings.peek(cells["format"]) or 0) > layout.FORMAT:
        findings.error(
            cells["format"], "A newer release of mot-excel wrote this workbook. Upgrade mot-excel to fit it."
        )
    region, training = (
        _choice(settings, cells["region"], REGIONS),
        _choice(settings, cells["training"], layout.TRAINING),
    )
    total = _total(settings, cells, "the country")
    life, survival = [
        settings.positive(cells[key], f"“{layout.SETTING_LABELS[key]}”") for key in ("life_expectancy", "survival")
    ]
    # The first release's workbooks have no such row.
    cell = cells.get("provincial_spread")
    spread = settings.number(cell, f"“{layout.SETTING_LABELS['provincial_spread']}”", most=1) if cell else None
    total_cells: dict[str | None, Cell] = {None: cells["estimate"]}
    found = _provinces(provinces, total_cells) if with_provinces else []
    priors = _priors(sheet_entries(book, layout.PRIORS, findings), region, training == layout.TRAINING[0], findings)
    contacts = _contacts(sheet_entries(book, layout.MIXING, findings), findings)
    return Reading(
        settings.text(cells["country"]),
        region,
        training,
        Country(found, priors, total, life, survival, Country.provincial_spread if spread is None else spread.value),
        contacts,
        total_cells,
    )


def _column_of_values(entries: Entries, labels: Mapping[str, Cell]) -> int:
    """Settings has no headers. Its values are the column with a region and numbers, wherever that was moved."""
    sheet, usual = entries.sheet, labels["region"].col + 1
    cells = [cell for label in labels.values() for cell in sheet.lines[label.row].values()]
    counts = Counter(
        cell.col for cell in cells if entries.peek(cell) is not None or plain(cell.text) in (*REGIONS, *layout.TRAINING)
    )
    return max([usual, *counts], key=lambda col: counts[col])


def _no_row(labels: list[str]) -> str:
    return f"No row is labelled {listed(f'“{label}”' for label in labels)}. Copy it from a new workbook."


def _choice(entries: Entries, cell: Cell, choices: tuple[str, ...]) -> str:
    typed = plain(entries.text(cell))
    if typed not in choices:
        entries.refuse(cell, f"This cell holds “{entries.text(cell)}”. Choose one of: {', '.join(choices)}.")
    return typed if typed in choices else choices[0]


def _total(entries: Entries, cells: Mapping[str, Cell], where: str) -> Total | None:
    if all(entries.is_blank(cells[key]) for key in layout.TOTAL_LABELS):
        return None
    remedy = "Give the estimate and both bounds, above 0, or leave all three empty."
    estimate, low, high = (
        entries.positive(cells[key], f"“{label}” of {where}", True, remedy)
        for key, label in layout.TOTAL_LABELS.items()
    )
    if any(entries.is_refused(cells[key]) for key in layout.TOTAL_LABELS):
        return None
    if low >= high:
        entries.refuse(
            cells["low"],
            f"The low bound of {where} ({low:,.0f}) is not below the high one in {cells['high'].ref} ({high:,.0f})."
            " Correct or swap them.",
        )
    elif not low <= estimate <= high:
        entries.refuse(
            cells["estimate"],
            f"The new infections of {where} ({estimate:,.0f}) are outside their bounds, {low:,.0f} to {high:,.0f}."
            " Correct one.",
        )
    return Total(estimate, low, high)


def _provinces(entries: Entries, total_cells: dict[str | None, Cell]) -> list[Province]:
    sheet, findings = entries.sheet, entries.findings
    needed = {"header": layout.PROVINCE_HEADER, **layout.PEOPLE_LABELS, **layout.TOTAL_LABELS}
    labels = labelled_cells(sheet, needed | layout.DATA_LABELS, findings)
    if missing := [label for key, label in needed.items() if key not in labels]:
        findings.error(sheet.name, _no_row(missing))
        for cell in sheet.filled():
            for label in (label for label in missing if cell.text != label and starts_with(cell.text, label)):
                findings.error(
                    cell,
                    f"“{cell.text}” says more than “{label}”. Restore that label, and type the numbers as it asks.",
                )
        return []
    header = labels.pop("header")
    rows = {key: cell.row for key, cell in labels.items()}
    beside = [cell for cell in sheet.lines[header.row].values() if cell is not header]
    names = paired_columns(sheet, beside, layout.VALUE, layout.PRECISION)
    cols = [col for pair in names.values() for col in pair]
    _refuse_strays(entries, header, set(rows.values()), set(cols))
    if len(set(cols)) < len(cols) or header.col in cols:
        findings.error(
            header, f"Each province needs its own two columns, headed “{layout.VALUE}” and “{layout.PRECISION}”."
        )
        return []
    if not 0 < len(names) <= MOST_PROVINCES:
        findings.error(header, f"This row names {len(names)} provinces. Give from 1 to {MOST_PROVINCES}.")
        return []
    in_points = types_points(
        entries,
        (
            [sheet(rows[key], col) for key in layout.DATA_LABELS if key in rows and not _is_duration(key)]
            for col, _ in names.values()
        ),
    )
    entries = replace(entries, types_points=in_points)
    seen: dict[str, Cell] = {}
    provinces = []
    for cell, (col, precisions) in names.items():
        name = entries.text(cell)
        if (first := seen.setdefault(plain(name) or name, cell)) is not cell:
            entries.refuse(
                cell, f"The province “{name}” is given twice, here and in {first.ref}. Rename or delete one."
            )
        if len(names) > 1 and says("^(total|national|all( provinces)?|(whole )?country)$", name):
            entries.refuse(
                cell,
                f"“{name}” would be counted as one more province. Delete its columns; the national total goes on"
                f" {layout.SETTINGS}.",
            )
        cells = {key: sheet(row, col) for key, row in rows.items()}
        men, women = (
            entries.positive(cells[key], f"“{label}” in {name}", people=True)
            for key, label in layout.PEOPLE_LABELS.items()
        )
        provinces.append(
            Province(name, men, women, _data(entries, cells, precisions, name), _total(entries, cells, name))
        )
        total_cells[name] = cells["estimate"]
    return provinces


def _refuse_strays(entries: Entries, header: Cell, rows: set[int], cols: set[int]) -> None:
    """A number that nothing reads would be lost without a word."""
    for cell in entries.sheet.filled():
        # Numbers on the other side of the labels only number the rows.
        is_beside = cell.col > header.col or min(cols, default=header.col) < header.col
        if (
            cell.row > header.row
            and cell.col != header.col
            and is_beside
            and (cell.number is not None or parse_number(cell.text))
        ):
            if cell.row not in rows:
                entries.refuse(
                    entries.sheet(cell.row, header.col),
                    "This row has numbers, but not one of our labels. Restore its label, or empty it.",
                )
            elif cell.col not in cols:
                entries.refuse(
                    entries.sheet(header.row, cell.col),
                    f"This column has numbers ({cell.ref}), but no province. Name it, or empty it.",
                )
                cols = cols | {cell.col + 1}


def _is_duration(key: str) -> bool:
    return key in PARAMETERS and PARAMETERS[key].kind == "duration"


def _data(entries: Entries, cells: Mapping[str, Cell], precisions: int, province: str) -> dict[str, Observed]:
    names = {key: f"“{label}” in {province}" for key, label in layout.DATA_LABELS.items() if key in cells}
    shares = values_of(proportions(entries, {cells[key]: what for key, what in names.items() if not _is_duration(key)}))
    data = {}
    for key, what in names.items():
        cell, kind = cells[key], "standard error" if _is_duration(key) else "sample size"
        beside = entries.sheet(cell.row, precisions)
        if entries.is_blank(cell):
            if not entries.is_blank(beside):
                entries.refuse(cell, f"{what} has a {kind} but no value. Type the value, or empty {beside.ref}.")
            continue
        value = entries.positive(cell, what) if _is_duration(key) else shares.get(cell, 0)
        remedy = f"A value needs its {kind}, above 0: type it, or empty {cell.ref}."
        precision = entries.positive(beside, f"The {kind} of {what}", not _is_duration(key), remedy)
        if not entries.is_refused(cell) and (precision > value if _is_duration(key) else precision < 1):
            mistaken = "sample size" if _is_duration(key) else "standard error"
            entries.refuse(
                beside, f"The {kind} of {what} is {precision:g}, which looks like a {mistaken}. Type the {kind}."
            )
        data[key] = Observed(value, precision)
    for pair in (("size_fsw", "size_fwid"), ("size_msm", "size_mwid")):
        if sum(data[key].value for key in pair if key in data) >= 1:
            entries.refuse(
                cells[next(key for key in pair if key in data)],
                f"Key populations make up all of their sex in {province}. Correct their percentages.",
            )
    return data


def _priors(entries: Entries | None, region: str, trained: bool, findings: Findings) -> dict[str, Prior]:
    if entries is None:
        findings.note(None, f"There is no {layout.PRIORS} sheet, so the paper's priors are used.")
        return shipped_priors(region, trained)
    sheet = entries.sheet
    labels = {key: layout.prior_labels(parameter)[trained] for key, parameter in PARAMETERS.items()}
    found = labelled_cells(sheet, labels, findings)
    named = [cell for line in sheet.lines.values() for cell in line.values() if plain(cell.text) == region]
    col, spreads = next(iter(paired_columns(sheet, named, layout.MEAN, layout.SPREAD).values()), (None, 0))
    missing = [f"row “{label}”" for key, label in labels.items() if key not in found] + [f"column “{region}”"] * (
        col is None
    )
    if missing or col is None:
        findings.error(sheet.name, f"There is no {listed(missing)}. Copy it from a new workbook.")
        return {}
    means = {key: sheet(cell.row, col) for key, cell in found.items()}
    shares = values_of(
        proportions(
            entries,
            {means[key]: f"The mean of “{labels[key]}”" for key in labels if PARAMETERS[key].kind == "proportion"},
        )
    )
    priors = {}
    for key, cell in means.items():
        what = f"The mean of “{labels[key]}”"
        if PARAMETERS[key].kind == "proportion":
            entries.require(cell, what, "Type a percentage.")
            if not 0 < (mean := shares.get(cell, 0.5)) < 1:
                entries.refuse(
                    cell, f"{what} is {mean:.0%}, which no data could change. Type a value between 0% and 100%."
                )
        else:
            mean = entries.positive(cell, what)
        priors[key] = Prior(
            mean, entries.positive(sheet(cell.row, spreads), f"The sample size or variance of “{labels[key]}”")
        )
    return priors


def _contacts(entries: Entries | None, findings: Findings) -> tuple[Contacts, ...]:
    if entries is None:
        return ILLUSTRATIVE
    sheet, headers = entries.sheet, (*CLASSES, *layout.MIXING_EXTRAS)
    found = labelled_cells(sheet, {"header": "Contacts of"} | {name: name for name in CLASSES}, findings)
    top = sheet.lines[found["header"].row] if "header" in found else {}
    cols = {name: col for name in headers for col, cell in top.items() if plain(cell.text) == plain(name)}
    if len(cols) < len(headers) or len(found) <= len(CLASSES):
        findings.error(
            sheet.name, "A row or column of the table is missing or renamed. Copy the sheet from a new workbook."
        )
        return ILLUSTRATIVE
    contacts = []
    for name in CLASSES:
        cells = {header: sheet(found[name].row, col) for header, col in cols.items()}
        named = {cells[other]: f"The share of contacts of “{name}” with “{other}”" for other in CLASSES}
        shares = values_of(proportions(entries, named, lambda row: log_ratio(sum(row.values()), 1)))
        total = math.fsum(shares.values())
        if abs(total - 1) > _MIXING_TOLERANCE and not any(entries.is_refused(cell) for cell in named):
            first, *_, last = (cell.ref for cell in named)
            entries.refuse(
                found[name],
                f"The contacts of “{name}” ({first}:{last}) add up to {total:.1%}. Make them add up to 100%.",
            )
        size, transmissibility = (
            entries.positive(cells[header], f"“{header}” of “{name}”") for header in layout.MIXING_EXTRAS[:2]
        )
        error = entries.number(cells[layout.MIXING_EXTRAS[2]], f"The standard error of “{name}”")
        contacts.append(
            Contacts(tuple(shares.get(cell, 0) for cell in named), size, transmissibility, value_of(error) or 0)
        )
    return tuple(contacts)
