"""What a later run needs to know of an earlier one, kept on a hidden sheet."""

import hashlib
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ...findings import refusal
from ...language import LANGUAGES, speaking
from ...pages import Column, Page, Table, Value
from ...phrases import phrase
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell
from ...spreadsheet.drafting.draft import Draft
from ...spreadsheet.drafting.page_sheets import add_page
from ...spreadsheet.entries.numbers import parse_number
from ...spreadsheet.our_sheets import our_sheet
from ...spreadsheet.references import respelled, shape
from ..options import STI_RULES, StiRule

RECORD_SHEET = "mot-excel record"
#: Format 2 has PrEP and the optional ranges, which a release that knows only format 1 would pass over,
#: and the languages, whose sheets it would not know.
FORMAT = 2
#: How a formula of ours reads a number that was typed as text.
_TEXT_AS_NUMBER = re.compile(r'(IF\(#="([^"]*)",)([\d.E+-]+)(?=,#\))')


@dataclass(frozen=True)
class Record:
    sti_rule: StiRule | None = None
    #: Fingerprints of the formulas that we wrote. We keep those up to date, and never take their value for the user's.
    formulas: frozenset[str] = frozenset()
    #: Findings on the user's own formulas, by `audit_key`, since our value has replaced the one that they saved.
    audit: dict[str, str] = field(default_factory=dict)
    #: The sheets that were chosen with --sheet, which later runs keep to.
    sheets: tuple[str, ...] = ()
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
        return replace(self, sti_rule=None, audit={}) if self.main != sheet and self.main in others else self

    def wrote(self, field: str, cell: Cell) -> bool:
        if cell.formula is None or not self.formulas:
            return False
        return any(each in self.formulas for each in _fingerprints(field, cell.formula))

    def is_derived(self, field: str, cell: Cell, zero_stands: bool = False) -> bool:
        """Whether a probability's formula is ours or has saved nothing, so that its value is not the workbook's own."""
        is_unsaved = cell.value in (None, "") or (cell.value == 0 and not zero_stands)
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
        rows: list[tuple[Value, ...]] = [("format", str(self.format), None), ("sti_rule", self.sti_rule, None)]
        rows.append(("formulas", " ".join(sorted(self.formulas)), None))
        rows += [("main", self.main, None)] if self.main else []
        rows += [("sheet", name, None) for name in self.sheets]
        rows += [("language", self.language, None)] if self.language != "en" else []
        rows += [("page", page, sheet) for page, sheet in self.pages.items() if not sheet.startswith(page)]
        rows += [("audit", key, message) for key, message in self.audit.items()]
        table = Table("Record", [Column("Item"), Column("Value"), Column("Finding")], rows)  # English
        return Page(RECORD_SHEET, "For the next run", tables=[table], hidden=True)  # English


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
    return Record(
        sti_rule=next((rule for rule in STI_RULES if rule == items.get("sti_rule")), None),
        formulas=frozenset(items.get("formulas", "").split()),
        audit={key: message for item, key, message in rows if item == "audit"},
        language=remembered_language(book) or "en",
        pages={page: sheet for item, page, sheet in rows if item == "page"},
        sheets=tuple(
            sheet
            for item, value, _other in rows
            for sheet, hidden in book.hidden.items()
            if item == "sheet" and sheet.strip() == value and not hidden
        ),
        main=next((sheet for sheet in book.hidden if sheet.strip() == items.get("main")), None),
    )
