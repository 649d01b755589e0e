"""Brings up to date the numbers that are saved inside charts."""

import re

from lxml import etree

from ..precedents import precedents, within_reach
from ..reading.package import Element, child, local_name, tag_beside
from ..reading.xlsx import XlsxBook
from ..references import Area
from .dependents import Changed


def refresh_charts(book: XlsxBook, changed: Changed, parts: list[str]) -> None:
    """A chart keeps a copy of its numbers, and viewers draw that copy."""
    for part in parts:
        chart = book.package.xml(part)
        stale = False
        for source in chart.iter("{*}numRef", "{*}strRef"):
            formula, read = precedents(book, book.sheet_names[0], source.findtext("{*}f") or "")
            reach = within_reach(book, book.sheet_names[0], formula)
            if changed.within(read + reach):
                _fill_cache(book, source, [] if reach else read)
                stale = True
        if stale:
            book.package.write(part, chart)


def _fill_cache(book: XlsxBook, source: Element, read: list[Area]) -> None:
    numeric = local_name(source) == "numRef"
    cache = child(source, "numCache" if numeric else "strCache", ("f",))
    for point in cache.findall("{*}pt"):
        cache.remove(point)
    last = count = child(cache, "ptCount", ("formatCode",))
    start = 0
    for area in read:
        cells = book.sheet(area.sheet).cells
        for row, col in sorted(area.among(cells)):
            value = cells[row, col].number if numeric else cells[row, col].value
            if value is not None:
                index = start + area.rows.index(row) * len(area.cols) + area.cols.index(col)
                point = cache.makeelement(tag_beside(cache, "pt"), idx=str(index))
                etree.SubElement(point, tag_beside(cache, "v")).text = re.sub(r"[\x00-\x1f]", " ", str(value))
                last.addnext(point)
                last = point
        start += len(area.rows) * len(area.cols)
    count.set("val", str(start))
