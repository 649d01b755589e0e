"""Gives a sheet another name, where that breaks nothing."""

import html
import re

from ..reading.package import Element
from ..reading.xlsx import XlsxBook
from ..references import quote


def is_referred_to(book: XlsxBook, sheet: str) -> bool:
    """By a formula, name, chart, link, rule or pivot table that is not the sheet's own. In doubt, it is."""
    package = book.package
    name = re.escape(sheet.casefold())
    reference = re.compile(rf"""{name}(?:'?!|:[^!<]{{1,32}}!)|sheet="{name}\"""")
    texts = [each.text or "" for each in _defined_names(book) if not _is_setting_of(book, each, sheet)]
    skipped = {book.workbook_part, book.parts[sheet], *package.reachable(book.parts[sheet])}
    parts = (part for part in package.reachable(book.workbook_part) if part not in skipped and part in package)
    contents = (package.read(part) for part in parts if part.endswith((".xml", ".vml")))
    texts += [html.unescape(xml.decode("utf-16" if b"\0" in xml[:4] else "utf-8", "replace")) for xml in contents]
    return any(reference.search(text.replace("''", "'").casefold()) for text in texts)


def rename(book: XlsxBook, old: str, new: str) -> None:
    for each in _defined_names(book):
        if _is_setting_of(book, each, old):
            pattern = rf"(?:{re.escape(quote(old))}|{re.escape(old)})!"
            each.text = re.sub(pattern, f"{quote(new)}!", each.text or "")
    book.tabs[old].set("name", new)
    book.package.write(book.workbook_part, book.root)
    book.load_index()
    book.forget(old)


def _defined_names(book: XlsxBook) -> list[Element]:
    return book.root.findall("{*}definedNames/{*}definedName")


def _is_setting_of(book: XlsxBook, name: Element, sheet: str) -> bool:
    """A spreadsheet program keeps a sheet's filter and print area as names."""
    return name.get("name", "").startswith("_xlnm.") and name.get("localSheetId") == str(list(book.tabs).index(sheet))
