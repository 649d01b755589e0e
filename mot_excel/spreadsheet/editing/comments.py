"""Adds comments to a sheet's cells, which Excel calls notes. Each is a text in one part and a box in another."""

import re
from collections.abc import Mapping

from lxml import etree

from ..cells import address
from ..drafting.grid import storable
from ..reading.package import MAIN, RELATION, Element, Package, child, parse, tag_beside

_AUTHOR = "mot-excel"
_TEXTS_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.comments+xml"
_BOXES_TYPE = "application/vnd.openxmlformats-officedocument.vmlDrawing"
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_BEFORE_BOXES = (
    "sheetData", "sheetCalcPr", "sheetProtection", "protectedRanges", "scenarios", "autoFilter", "sortState",
    "dataConsolidate", "customSheetViews", "mergeCells", "phoneticPr", "conditionalFormatting", "dataValidations",
    "hyperlinks", "printOptions", "pageMargins", "pageSetup", "headerFooter", "rowBreaks", "colBreaks",
    "customProperties", "cellWatches", "ignoredErrors", "smartTags", "drawing",
)  # fmt: skip

#: Each sheet numbers its shapes within a block of so many, which no other sheet of the workbook has.
_BLOCK = 1024
_SHAPE_NUMBER = re.compile(rb"_x0000_s(\d{1,9})")
# The part that they are put in may use other prefixes, so each piece declares its own.
_PREFIXES = (
    'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office"'
    ' xmlns:x="urn:schemas-microsoft-com:office:excel"'
)
_NO_BOXES = (
    f'<xml {_PREFIXES}><o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="{{block}}"/></o:shapelayout></xml>'
)
_BOX_KIND = (
    f'<v:shapetype {_PREFIXES} id="_x0000_t202" coordsize="21600,21600" o:spt="202" path="m,l,21600r21600,l21600,xe">'
    '<v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>'
)
_BOX = (
    f'<v:shape {_PREFIXES} id="_x0000_s{{number}}" type="#_x0000_t202" fillcolor="#ffffe1" o:insetmode="auto"'
    ' style="position:absolute;width:220pt;height:90pt;visibility:hidden"><v:fill color2="#ffffe1"/>'
    '<v:path o:connecttype="none"/><v:textbox/><x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/>'
    "<x:Anchor>{left}, 15, {row}, 2, {right}, 15, {bottom}, 2</x:Anchor><x:AutoFill>False</x:AutoFill>"
    "<x:Row>{row}</x:Row><x:Column>{col}</x:Column></x:ClientData></v:shape>"
)

Place = tuple[int, int]


def add_comments(package: Package, sheet_part: str, sheet: Element, texts: Mapping[Place, str]) -> None:
    """A cell's own comment stays, with the new text below it."""
    new = _add_texts(package, sheet_part, texts)
    if new:
        _add_boxes(package, _boxes_part(package, sheet_part, sheet), new)


def _add_texts(package: Package, sheet_part: str, texts: Mapping[Place, str]) -> list[Place]:
    """Gives the cells that had no comment."""
    part = package.related(sheet_part, "comments")
    if part:
        root = package.xml(part)
    else:
        part = package.free_name("xl/comments.xml")
        root = parse(f'<comments xmlns="{MAIN}"/>'.encode())
        package.relate(sheet_part, "comments", part)
    author = _our_number(child(root, "authors"))
    comments = child(root, "commentList", ("authors",))
    earlier = {comment.get("ref"): comment for comment in comments}
    new = []
    for place, text in texts.items():
        ref = address(*place)
        if ref in earlier:
            _append(earlier[ref], f"\n{text}")
        else:
            _append(etree.SubElement(comments, tag_beside(root, "comment"), ref=ref, authorId=str(author)), text)
            new.append(place)
    package.write(part, root, _TEXTS_TYPE)
    return new


def _our_number(authors: Element) -> int:
    names = [author.text for author in authors]
    if _AUTHOR in names:
        return names.index(_AUTHOR)
    etree.SubElement(authors, tag_beside(authors, "author")).text = _AUTHOR
    return len(names)


def _append(comment: Element, text: str) -> None:
    """A text is either plain or made of runs, each of which may have a font of its own."""
    holder = child(comment, "text")
    runs = holder.findall("{*}r")
    last = child(runs[-1], "t", ("rPr",)) if runs else child(holder, "t")
    last.set(_SPACE, "preserve")
    last.text = (last.text or "") + storable(text)


def _boxes_part(package: Package, sheet_part: str, sheet: Element) -> str:
    """A sheet has one, which holds its buttons too."""
    link = child(sheet, "legacyDrawing", _BEFORE_BOXES)
    for relationship in package.relationships(sheet_part):
        if relationship.id == link.get(f"{{{RELATION}}}id") and relationship.part in package:
            return relationship.part
    block = _free_block(package)
    part = package.free_name("xl/drawings/vmlDrawing.vml")
    package.write(part, _NO_BOXES.format(block=block).encode(), _BOXES_TYPE)
    link.set(f"{{{RELATION}}}id", package.relate(sheet_part, "vmlDrawing", part))
    return part


def _free_block(package: Package) -> int:
    drawings = (package.read(part) for part in package.parts if part.lower().endswith(".vml"))
    return max(map(_last_number, drawings), default=0) // _BLOCK + 1


def _last_number(drawing: bytes) -> int:
    starts = [int(block) * _BLOCK for block in re.findall(rb'idmap [^>]*data="(\d{1,6})', drawing)]
    return max([*map(int, _SHAPE_NUMBER.findall(drawing)), *starts], default=_BLOCK)


def _add_boxes(package: Package, part: str, places: list[Place]) -> None:
    """As bytes, since Excel's own drawings of this kind are not always well-formed XML."""
    drawing = re.sub(rb"(<xml\b[^>]*)/>", rb"\1></xml>", package.read(part))
    added = "" if b'id="_x0000_t202"' in drawing else _BOX_KIND
    for number, (row, col) in enumerate(places, _last_number(drawing) + 1):
        # Rows and columns count from 0 here.
        added += _BOX.format(number=number, row=row - 1, col=col - 1, left=col, right=col + 4, bottom=row + 5)
    start, end_tag, rest = drawing.rpartition(b"</")
    package.write(part, start + added.encode() + end_tag + rest)
