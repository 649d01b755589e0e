"""Moves a draft's sheets into someone's workbook, with their styles, drawings and charts."""

from collections.abc import Iterable

from lxml import etree

from ..drafting.draft import Draft
from ..drafting.grid import table_of_strings
from ..reading.package import RELATION, Package, child, integer, rels_of, tag_beside
from ..reading.xlsx import XlsxBook
from .styles import Styles

_STRINGS = "xl/sharedStrings.xml"
_STRINGS_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"


def graft(draft: Draft, book: XlsxBook, styles: Styles) -> None:
    """Adds each of the draft's sheets at the end, or in the place of the sheet with its name.

    No tab moves here, so names and formulas that count on a sheet's position or name still hold.
    """
    frames, drafted = draft.frames()
    source = Package(frames)
    package = book.package
    adopted = styles.adopt(source.xml("xl/styles.xml"))
    indexes = {style: adopted[index] for style, index in drafted.items()}
    types = source.content_types()
    # A team's table of strings stays untouched. But Excel rewrites a file whose only strings are inline.
    shared: dict[str, int] | None = None if _has_strings(book) else {}
    _empty([book.parts[name] for name in draft.grids if name in book.parts], package)

    for number, (name, grid) in enumerate(draft.grids.items(), 1):
        part = f"xl/worksheets/sheet{number}.xml"
        target = book.parts.get(name) or package.free_name(part)
        frame = source.read(part).replace(b' tabSelected="1"', b"")
        package.write(target, grid.within(frame, indexes, shared), types[part])
        _copy_related(source, part, package, target, types)
        if name not in book.parts:
            _add_tab(book, name, target, grid.hidden)
        book.forget(name)
    if shared:
        _write_strings(book, shared)


def _has_strings(book: XlsxBook) -> bool:
    package = book.package
    part = book.package.related(book.workbook_part, "sharedStrings")
    return part is not None and (len(package.read(part, 2_000)) >= 2_000 or package.xml(part).find("{*}si") is not None)


def _write_strings(book: XlsxBook, texts: Iterable[str]) -> None:
    package = book.package
    part = book.package.related(book.workbook_part, "sharedStrings")
    if part is None:
        part = package.free_name(_STRINGS) if _STRINGS in package else _STRINGS
        package.relate(book.workbook_part, "sharedStrings", part)
    package.write(part, table_of_strings(texts), _STRINGS_TYPE)


def _empty(sheets: list[str], package: Package) -> None:
    """Removes the drawings and other parts that only these sheets use."""
    if sheets:
        before = package.reachable()
        for sheet in sheets:
            package.remove(rels_of(sheet))
        for orphan in before - package.reachable():
            package.remove(orphan)


def _copy_related(source: Package, part: str, package: Package, target: str, types: dict[str, str]) -> None:
    for relationship in source.relationships(part):
        name = package.free_name(relationship.part)
        package.write(name, source.read(relationship.part), types[relationship.part])
        package.relate(target, relationship.kind, name, relationship.id)
        _copy_related(source, relationship.part, package, name, types)


def _add_tab(book: XlsxBook, name: str, part: str, hidden: bool) -> None:
    tabs = child(book.root, "sheets")
    number = max((integer(tab, "sheetId") for tab in tabs.iterchildren("*")), default=0) + 1
    tab = etree.SubElement(tabs, tag_beside(tabs, "sheet"), name=name, sheetId=str(number), nsmap={"r": RELATION})
    if hidden:
        tab.set("state", "hidden")
    tab.set(f"{{{RELATION}}}id", book.package.relate(book.workbook_part, "worksheet", part))
