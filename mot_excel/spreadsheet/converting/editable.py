"""Opens a workbook of any format as one that can be edited."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ...findings import Findings, InputError
from ...language import _
from ...phrases import listed, phrase
from ..book import Book, reading
from ..calculate import has_engine
from ..precedents import Key
from ..reading.formats import check_size, is_workbook, open_book, open_xlsx
from ..reading.package import Package
from ..reading.xls import XlsBook
from ..reading.xlsx import XlsxBook

if TYPE_CHECKING:
    from .workbook import Workbook


class ConvertedBook(XlsxBook):
    def __init__(self, data: bytes, lost_formulas: Collection[Key], is_calculated: bool) -> None:
        super().__init__(data, Package(data), "xl/workbook.xml")
        self.lost_formulas = frozenset(lost_formulas)
        self.is_calculated = is_calculated


def open_editable(data: bytes, findings: Findings) -> XlsxBook:
    """Adds to `findings` what a conversion could not keep."""
    book = open_book(data)
    if isinstance(book, XlsxBook):
        return book if book.kind in (".xlsx", ".xlsm") else _from_strict(data, findings)
    if isinstance(book, XlsBook):
        from .xls.reader import read_xls

        return _converted(read_xls(book), book.kind, findings)
    if book == ".ods":
        from .ods.reader import read_ods

        return _converted(read_ods(data), book, findings)
    from .xlsb.reader import read_xlsb

    return _converted(read_xlsb(data), book, findings)


def reopened(book: Book, edited: bytes) -> XlsxBook:
    """An edited copy of a book. That of a converted one still counts as converted."""
    if isinstance(book, ConvertedBook):
        return ConvertedBook(edited, book.lost_formulas, book.is_calculated)
    return open_xlsx(edited)


def open_table(data: bytes, name: str) -> Book:
    """A workbook or a CSV file, whichever the content is, of which only the values are wanted."""
    check_size(data)
    if not is_workbook(data):
        from ..reading.delimited import CsvBook

        return CsvBook(data, name)
    book = open_book(data)
    if isinstance(book, Book):
        return book
    findings = Findings()
    book = open_editable(data, findings)
    # Nobody would see the warning.
    if damage := [replace(each, severity="error") for each in findings if each.code == "number_formats_damaged"]:
        raise InputError(damage)
    return book


def _from_strict(data: bytes, findings: Findings) -> XlsxBook:
    from .strict import from_strict

    # Translators: the name of a damaged part of a file.
    with reading(phrase("parts")):
        book = open_book(from_strict(data))
    assert isinstance(book, XlsxBook)
    findings.note(
        None,
        "file_converted",
        phrase("A Strict file cannot be edited in place, so the copy is the same workbook as .xlsx."),
    )
    return book


def _converted(workbook: "Workbook", kind: str, findings: Findings) -> ConvertedBook:
    from .bounds import keep_in_bounds
    from .damage import report_damage
    from .notes import report_losses, report_renamed
    from .renaming import rename
    from .verify import write_verified

    keep_in_bounds(workbook)
    renamed = rename(workbook)
    data, losses = write_verified(workbook)
    _report_conversion(workbook, kind, findings)
    report_damage(workbook, findings)
    report_renamed(renamed, workbook, findings)
    report_losses(losses, renamed, workbook, findings)
    return ConvertedBook(data, losses.cells, workbook.was_calculated and not losses.out_of_date)


def _report_conversion(workbook: "Workbook", kind: str, findings: Findings) -> None:
    findings.note(
        None,
        "file_converted",
        phrase(
            "A file of type {kind} cannot be edited in place, so the copy is the same workbook as .xlsx.", kind=kind
        ),
    )
    has_formulas = any(sheet.arrays or any(cell.formula for cell in sheet.cells) for sheet in workbook.sheets)
    if has_formulas and not (has_engine() and workbook.calculation.is_ordinary):
        findings.note(
            None,
            "formulas_not_checked",
            phrase(
                "The workbook's own formulas were carried into the copy, but cannot be checked here. The results use"
                " the values that were saved with them. Before you rely on what those formulas show in the copy,"
                " compare it with the original, or save the original as .xlsx in a spreadsheet program and compute"
                " that."
            ),
        )
    if workbook.lost:
        names = _AlphabeticalList(frozenset(workbook.lost))
        findings.note(
            None, "parts_lost", phrase("These parts of the original are not in the copy: {names}.", names=names)
        )


@dataclass(frozen=True)
class _AlphabeticalList:
    """The order depends on the language, so the names are sorted only when they are shown."""

    english_names: frozenset[str]

    def __str__(self) -> str:
        return str(listed(sorted(map(_, self.english_names)), 20))
