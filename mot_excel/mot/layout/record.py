"""What a later run needs to know of an earlier one, kept on a hidden sheet."""

import hashlib
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ...findings import refusal
from ...language import LANGUAGES, current_language, speaking
from ...pages import Column, Page, Table, Value
from ...phrases import phrase
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell
from ...spreadsheet.drafting.draft import Draft
from ...spreadsheet.drafting.page_sheets import add_page
from ...spreadsheet.entries.numbers import parse_number
from ...spreadsheet.our_sheets import our_sheet
from ...spreadsheet.references import respelled, shape
from ..model.inputs import Inputs
from ..options import STI_RULES, StiRule
from .calibration import Calibration, calibration_in
from .fields import COLUMNS, NATIONAL
from .main_sheet import Layout
from .range_fields import OPTIONAL_SETTINGS, RANGE_COLUMNS, SETTINGS

RECORD_SHEET = "mot-excel record"
#: A release that knows only format 1 would not know the sheets of a copy in another language.
_FORMAT_OF_LANGUAGES = 2
#: An earlier release would forget the calibration, and give its total as an independent result.
_FORMAT_OF_CALIBRATION = 3
#: A new field raises it, since an earlier release would pass the field over.
FORMAT = max(
    _FORMAT_OF_CALIBRATION,
    *(each.since_format for fields in (COLUMNS, NATIONAL, RANGE_COLUMNS, SETTINGS) for each in fields.values()),
)
#: How a formula of ours reads a number that was typed as text.
_TEXT_AS_NUMBER = re.compile(r'(IF\(#="([^"]*)",)([\d.E+-]+)(?=,#\))')


@dataclass(frozen=True)
class Record:
    sti_rule: StiRule | None = None
    #: Fingerprints of the formulas that we wrote. We keep those up to date, and never take their value for the user's.
    formulas: frozenset[str] = frozenset()
    #: Findings on the user's own formulas, by `audit_key`, since our value has replaced the one that they saved.
    audit: dict[str, str] = field(default_factory=dict)
    #: The fields whose formulas were pasted over with their values, which the copy still has.
    pasted: frozenset[str] = frozenset()
    calibration: Calibration = field(default_factory=Calibration)
    #: The sheets that were chosen with --sheet, which later runs keep to.
    sheets: tuple[str, ...] = ()
    #: The digest of each other table, as it was then.
    passed_over: dict[str, str] = field(default_factory=dict)
    #: The sheet that the rule and the audit are of. None in copies that do not say.
    main: str | None = None
    #: The earliest format that holds the workbook's inputs, so that older releases open what they can.
    format: int = FORMAT
    #: The language that the workbook was made or last computed in.
    language: str = "en"
    #: The sheet of each page, by the page's English name. An English name needs no entry.
    pages: dict[str, str] = field(default_factory=dict)

    def of(self, sheet: str, others: Collection[str]) -> "Record":
        """Without what was found on another of the workbook's tables."""
        if self.main == sheet or self.main not in others:
            return self
        return replace(self, sti_rule=None, audit={}, pasted=frozenset(), calibration=Calibration())

    def wrote(self, field: str, cell: Cell) -> bool:
        if cell.formula is None or not self.formulas:
            return False
        return any(each in self.formulas for each in _fingerprints(field, cell.formula))

    def is_derived(self, field: str, cell: Cell, zero_is_real: bool = False) -> bool:
        """Whether a probability's formula is ours or has saved nothing, so that its value is not the workbook's own."""
        is_unsaved = cell.value in (None, "") or (cell.value == 0 and not zero_is_real)
        return cell.formula is not None and (self.wrote(field, cell) or is_unsaved)

    def audited(self, field: str, group: str | None, formula: str) -> str | None:
        """What an earlier run found of this formula."""
        keys = (f"{field} {group} {each}" for each in _fingerprints(field, formula))
        return next((self.audit[key] for key in keys if key in self.audit), None)

    def add_to(self, draft: Draft, name: str = RECORD_SHEET) -> None:
        """In English always, so that any release finds it."""
        with speaking("en"):
            add_page(draft, self._page(), name)

    def _page(self) -> Page:
        earliest = max(self.format, _FORMAT_OF_CALIBRATION) if self.calibration else self.format
        rows: list[tuple[Value, ...]] = [("format", str(earliest), None), ("sti_rule", self.sti_rule, None)]
        rows.append(("formulas", " ".join(sorted(self.formulas)), None))
        rows += [("pasted", " ".join(sorted(self.pasted)), None)] if self.pasted else []
        rows += self.calibration.rows()
        rows += [("main", self.main, None)] if self.main else []
        rows += [("sheet", name, None) for name in self.sheets]
        rows += [("passed_over", sheet, digest) for sheet, digest in self.passed_over.items()]
        rows += [("language", self.language, None)] if self.language != "en" else []
        rows += [("page", page, sheet) for page, sheet in self.pages.items() if not sheet.startswith(page)]
        rows += [("audit", key, message) for key, message in self.audit.items()]
        table = Table("Record", [Column("Item"), Column("Value"), Column("Finding")], rows)  # English
        return Page(RECORD_SHEET, "For the next run", tables=[table], hidden=True)  # English


def earliest_format(layout: Layout, inputs: Inputs) -> int:
    """That holds a workbook's inputs. A column counts even while it is empty, since our formulas read it."""
    used = [COLUMNS[key] for key in layout.columns]
    used += [NATIONAL[key] for key in layout.national if key in NATIONAL]
    used += [SETTINGS[key] for key in OPTIONAL_SETTINGS if getattr(inputs, key)]
    used += [each for key, each in RANGE_COLUMNS.items() if any(getattr(group.ranges, key) for group in inputs.groups)]
    of_language = 1 if current_language() == "en" else _FORMAT_OF_LANGUAGES
    return max([of_language, *(each.since_format for each in used)])


@lru_cache(maxsize=4096)
def fingerprint(field: str, formula: str) -> str:
    """Stays the same when a formula is copied to another row or saved again, and changes when it is edited."""
    return _digest(f"{field} {respelled(shape(formula))}")


def _fingerprints(field: str, formula: str) -> Iterator[str]:
    """With those in earlier copies, which were taken of the numbers as we had spelled them."""
    yield fingerprint(field, formula)
    yield _digest(f"{field} {shape(formula)}")
    yield _digest(f"{field} {_TEXT_AS_NUMBER.sub(_in_full, respelled(shape(formula), 15))}")


def _in_full(found: re.Match[str]) -> str:
    """A save drops the last digits of a number, but the text that it was read from still gives them."""
    typed = parse_number(found[2])
    values = [value / (100 if typed.percent else 1) for value in typed.readings.values()] if typed else []
    same = (value for value in values if respelled(repr(value)) == respelled(found[3]))
    return found[1] + next(map(repr, same), found[3]).upper()


def audit_key(field: str, group: str | None, formula: str) -> str:
    return f"{field} {group} {fingerprint(field, formula)}"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]


def _rows(book: Book, name: str) -> list[list[str]]:
    sheet = book.sheet(name)
    return [[sheet(row, col).text for col in (1, 2, 3)] for row in sheet.lines]


def remembered_language(book: Book) -> str | None:
    """English is never recorded."""
    name = our_sheet(book, RECORD_SHEET)
    rows = _rows(book, name) if name else []
    return next((row[1] for row in rows if row[0] == "language" and row[1] in LANGUAGES), None)


def read_record(book: Book) -> Record:
    name = our_sheet(book, RECORD_SHEET)
    if name is None:
        return Record()
    rows = _rows(book, name)
    items = {item: value for item, value, _other in rows}
    if items.get("format", "").isdecimal() and int(items["format"]) > FORMAT:
        message = phrase("A newer release of mot-excel wrote this workbook. Upgrade mot-excel to compute it.")
        raise refusal("newer_format", message, place=name)

    def listed_as(kind: str) -> dict[str, str]:
        return {key: value for item, key, value in rows if item == kind}

    chosen = [sheet for recorded in listed_as("sheet") for sheet in _sheets_called(book, recorded)]
    return Record(
        sti_rule=next((rule for rule in STI_RULES if rule == items.get("sti_rule")), None),
        formulas=frozenset(items.get("formulas", "").split()),
        audit=listed_as("audit"),
        pasted=frozenset(items.get("pasted", "").split()),
        calibration=calibration_in(rows),
        language=remembered_language(book) or "en",
        pages=listed_as("page"),
        passed_over=listed_as("passed_over"),
        sheets=tuple(sheet for sheet in chosen if not book.hidden[sheet]),
        main=next(iter(_sheets_called(book, items.get("main"))), None),
    )


def _sheets_called(book: Book, recorded: str | None) -> list[str]:
    """A cell's text is read without the spaces around it, which a sheet's name may have."""
    return [sheet for sheet in book.sheet_names if sheet.strip() == recorded]
