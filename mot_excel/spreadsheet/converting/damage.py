"""Damaged parts that a workbook can do without: skips them, and says so."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...findings import Findings, InputError
from ...phrases import listed, phrase, plural_phrase
from ..book import reading
from ..cells import address
from ..reading.xls_stream import Skipped
from ..references import quote
from .workbook import Workbook

_NAMES = {
    "comments": phrase("comments"),
    "formats": phrase("formats"),
    # Translators: in a list of what is damaged: widths, heights, hidden rows, frozen panes and the like.
    "layout settings": phrase("layout settings"),
    "links": phrase("links"),
    "merged cells": phrase("merged cells"),
    "names": phrase("names"),
}


@contextmanager
def skipping(workbook: Workbook, what: Skipped) -> Iterator[None]:
    """A file that is beyond a limit is still refused."""
    try:
        with reading(_NAMES[what]):
            yield
    except InputError as error:
        if error.findings[0].code != "file_damaged":
            raise
        workbook.skipped.add(what)


def report_damage(workbook: Workbook, findings: Findings) -> None:
    skipped = set(workbook.skipped)
    if workbook.unformatted:
        skipped.discard("formats")
        cells = [f"{quote(sheet)}!{address(row, col)}" for sheet, row, col in workbook.unformatted]
        findings.warning(
            None,
            "number_formats_damaged",
            plural_phrase(
                "The file is damaged where it keeps the number format of {count:,} cell, so a percentage or a date may"
                " be misread: {cells}. Open the file in a spreadsheet program, check that cell, and save it as .xlsx.",
                "The file is damaged where it keeps the number formats of {count:,} cells, so a percentage or a date"
                " may be misread: {cells}. Open the file in a spreadsheet program, check those cells, and save it as"
                " .xlsx.",
                len(cells),
                cells=listed(cells),
            ),
        )
    if skipped:
        findings.note(
            None,
            "damaged_parts_skipped",
            phrase(
                "Some of these parts of the original are damaged, and were skipped: {names}. Every cell's value was"
                " read. If you need them, compare the copy with the original.",
                names=listed(_NAMES[what] for what in sorted(skipped)),
            ),
        )
