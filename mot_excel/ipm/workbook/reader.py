"""Reads the input workbook, and reports every problem at once."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from ...findings import Findings, InputError, refusal
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.labelled import labelled_cells
from ...spreadsheet.entries.saved_values import report_worked_out
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.words import plain
from ..model.inputs import Country
from ..model.parameters import REGIONS, Prior, shipped_priors
from ..model.transmission import ILLUSTRATIVE, Contacts
from . import layout
from .errors import report_missing_rows
from .mixing_sheet import read_mixing
from .priors_sheet import read_priors_sheet
from .provinces_sheet import read_provinces
from .totals import read_total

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


def read(book: Book, findings: Findings, with_provinces: bool = True) -> Reading:
    """The reading means nothing if `findings` has gained an error."""
    settings = _sheet_entries(book, layout.SETTINGS, findings)
    by_province = _sheet_entries(book, layout.PROVINCES, findings)
    if settings is None or by_province is None:
        raise refusal(
            "not_an_ipm_workbook",
            f"This is no Incidence Patterns Model workbook: it needs the sheets {layout.SETTINGS} and"
            f" {layout.PROVINCES}. `mot-excel ipm new` makes one.",
        )
    cells = _setting_cells(settings)
    _check_format(settings, cells.get("format"))
    region = _choice(settings, cells["region"], REGIONS)
    training = _choice(settings, cells["training"], layout.TRAINING)
    total = read_total(settings, cells, "the country")
    life_expectancy = settings.positive(cells["life_expectancy"], _setting_name("life_expectancy"))
    survival = settings.positive(cells["survival"], _setting_name("survival"))
    spread = _provincial_spread(settings, cells.get("provincial_spread"))

    provinces = []
    total_cells: dict[str | None, Cell] = {None: cells["estimate"]}
    if with_provinces:
        for province, total_cell in read_provinces(by_province):
            provinces.append(province)
            total_cells[province.name] = total_cell
    priors = _priors(book, region, training == "trained", findings)
    mixing = _sheet_entries(book, layout.MIXING, findings)
    contacts = read_mixing(mixing) if mixing else ILLUSTRATIVE
    report_worked_out(book, _input_cells(book, cells, with_provinces), findings)
    country = Country(provinces, priors, total, life_expectancy, survival, spread)
    return Reading(settings.text(cells["country"]), region, training, country, contacts, total_cells)


def _input_cells(book: Book, settings: Mapping[str, Cell], with_provinces: bool) -> list[Cell]:
    tables = [layout.PRIORS, layout.MIXING, *([layout.PROVINCES] if with_provinces else [])]
    sheets = [book.sheet(found) for name in tables if (found := book.named(name))]
    return [*settings.values(), *(cell for sheet in sheets for cell in sheet.filled())]


def _sheet_entries(book: Book, name: str, findings: Findings) -> Entries | None:
    found = book.named(name)
    return Entries(book, book.sheet(found), findings) if found else None


def _setting_cells(settings: Entries) -> dict[str, Cell]:
    """The cell of each setting's value. Nothing more can be read if a row is missing."""
    labels = labelled_cells(settings.sheet, layout.SETTING_LABELS, settings.findings)
    missing = [label for key, label in layout.SETTING_LABELS.items() if key not in (*labels, *_OPTIONAL_SETTINGS)]
    if missing:
        report_missing_rows(settings, missing)
        raise InputError(settings.findings)
    col = _column_of_values(settings, labels)
    return {key: settings.sheet(label.row, col) for key, label in labels.items()}


def _column_of_values(entries: Entries, labels: Mapping[str, Cell]) -> int:
    """Settings has no headers. Its values are the column with a region and numbers, wherever that was moved."""
    usual = labels["region"].col + 1
    cells = [cell for label in labels.values() for cell in entries.sheet.lines[label.row].values()]
    counts = Counter(
        cell.col for cell in cells if entries.peek(cell) is not None or plain(cell.text) in (*REGIONS, *layout.TRAINING)
    )
    return max([usual, *counts], key=lambda col: counts[col])


def _setting_name(key: str) -> str:
    return f"“{layout.SETTING_LABELS[key]}”"


def _check_format(settings: Entries, cell: Cell | None) -> None:
    if cell and (settings.peek(cell) or 0) > layout.FORMAT:
        problem = "A newer release of mot-excel wrote this workbook. Upgrade mot-excel to fit it."
        settings.findings.error(cell, "newer_format", problem)


def _choice(settings: Entries, cell: Cell, choices: tuple[str, ...]) -> str:
    """After an error it is the first, so that reading can go on."""
    typed = settings.text(cell)
    if plain(typed) in choices:
        return plain(typed)
    settings.refuse(cell, "choice_unknown", f"This cell holds “{typed}”. Choose one of: {', '.join(choices)}.")
    return choices[0]


def _provincial_spread(settings: Entries, cell: Cell | None) -> float:
    # The first release's workbooks have no such row.
    if cell and (entry := settings.number(cell, _setting_name("provincial_spread"), most=1)):
        return entry.value
    return Country.provincial_spread


def _priors(book: Book, region: str, trained: bool, findings: Findings) -> dict[str, Prior]:
    if entries := _sheet_entries(book, layout.PRIORS, findings):
        return read_priors_sheet(entries, region, trained)
    findings.note(None, "priors_sheet_missing", f"There is no {layout.PRIORS} sheet, so the paper's priors are used.")
    return shipped_priors(region, trained)
