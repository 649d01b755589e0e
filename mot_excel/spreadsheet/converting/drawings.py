"""Puts a chart of ours on a sheet whose own were lost in the conversion."""

import re

from ..reading.formats import open_xlsx
from ..reading.package import RELATION

_UNITS_PER_PIXEL = 9525


def move_chart(data: bytes, source: str, target: str, size: tuple[int, int]) -> bytes:
    """XlsxWriter made both sheets, so their XML is regular enough for patterns, and the target has no drawing."""
    book = open_xlsx(data)
    package = book.package
    old = book.parts[source]
    new = book.parts[target]
    (link,) = (each for each in package.relationships(old) if each.kind == "drawing")
    package.unrelate(old, link.id)
    package.write(old, re.sub(rb"<drawing [^>]*>", b"", package.read(old)))
    tag = f'<drawing xmlns:r="{RELATION}" r:id="{package.relate(new, "drawing", link.part)}"/>'.encode()
    package.write(new, re.sub(rb"(?=<legacyDrawing |</worksheet>)", tag, package.read(new), count=1))
    # Anchored by one corner, the chart keeps its size over columns of other widths.
    extent = b'<xdr:ext cx="%d" cy="%d"/>' % tuple(pixels * _UNITS_PER_PIXEL for pixels in size)
    drawing = re.sub(rb"<xdr:to>.*?</xdr:to>", extent, package.read(link.part))
    package.write(link.part, re.sub(rb"xdr:twoCellAnchor[^>]*", b"xdr:oneCellAnchor", drawing))
    return package.to_bytes()
