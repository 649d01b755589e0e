"""Names units that are typed where they are not read."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from ....findings import Findings, InputError
from ....phrases import phrase
from ....spreadsheet.book import Book, reading
from ....spreadsheet.cells import Cell
from ...layout.group_table import table_below
from ...layout.main_sheet import Layout
from ...layout.units import UNITS
from ...vocabulary.matcher import Term, terms


def report_units_elsewhere(book: Book, layout: Layout, findings: Findings) -> None:
    """A unit in a title, a footnote or a header's comment is not applied, since nothing says to which numbers."""
    applied = {round(conversion.factor, 9) for conversion in layout.conversions.values()}
    for cell, text in _texts_around(book, layout):
        if any(applied.isdisjoint((factor, round(1 / factor, 9))) for factor in _factors_in(text)):
            message = phrase(
                "“{names}” names a unit, which was not applied. If it is that of some numbers, put it in their header.",
                names=" ".join(text.split())[:100],
            )
            findings.warning(cell, "unit_not_applied", message)


def _texts_around(book: Book, layout: Layout) -> list[tuple[Cell, str]]:
    """Titles and footnotes, and the comments on headers."""
    sheet, table = layout.sheet, layout.table
    headers = {
        cell.key
        for each in (*table.headers.values(), *layout.national_headers.values())
        for cell in (*each.above, each.cell)
    }
    of_inputs = {*table.rows, *(row for row, __ in layout.national_headers)}
    stop = table.rows[-1] + (0 if table_below(table) else 20)
    around = [cell for cell in sheet.filled() if cell.row < stop and cell.row not in of_inputs]
    texts = [(cell, cell.text) for cell in around if cell.text and cell.key not in headers]
    # Translators: the name of a damaged part of a file.
    with suppress(InputError), reading(phrase("comments")):
        texts += [(sheet(*at), text) for at, text in book.comments(sheet.name).items() if (sheet.name, *at) in headers]
    return texts


def _factors_in(text: str) -> Iterator[float]:
    """Of the units that a text names, but for a year and the usual “per 100,000”."""
    for before, term in pairwise((Term(None, ""), *terms("headers", text[:300]))):
        unit = UNITS.get(term.concept or "")
        # "12 months" and "4 million" are amounts. So is a bare 1,000.
        is_bare_number = term.text.isdecimal() and before.concept != "per" and term.text != "000"
        if unit is None or before.text.isdecimal() or is_bare_number:
            continue
        factor = unit.in_a_year or unit.scale
        if factor not in (1, 100_000):
            yield factor
