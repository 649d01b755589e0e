"""Reads .xlsx and .xlsm through the package that is later edited, so both agree on every cell.

One pass gives a cell's formula, saved value and format, for which openpyxl needs two loads.
"""

import io
import math
import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from lxml import etree

from ..book import Book
from ..cells import Cell, Content, Format, Sheet, address, check_place, format_of, position, span, text_of_format
from ..references import Area, areas
from .package import MAIN, Element, Package, integer, local_name, parse
from .sheet_xml import SheetXml, cells_in


class _Style(NamedTuple):
    format: Format = "general"
    format_text: str = ""
    is_struck: bool = False


_PLAIN = _Style()


class XlsxBook(Book):
    def __init__(self, data: bytes, package: Package, workbook_part: str) -> None:
        super().__init__(data)
        self.package = package
        self.workbook_part = workbook_part
        self.load_index()
        settings = self.root.find("{*}calcPr")
        if settings is not None:
            # Libraries ask for a calculation on opening, and a spreadsheet program drops that request when it saves.
            self.is_calculated = settings.get("fullCalcOnLoad") not in ("1", "true")
            self.is_manual = settings.get("calcMode") == "manual"
        properties = self.root.find("{*}workbookPr")
        self.dates_from_1904 = properties is not None and properties.get("date1904") in ("1", "true")
        if etree.QName(self.root).namespace != MAIN:
            self.kind = "Strict .xlsx"
        else:
            # A template counts as the ordinary workbook that its copy will be.
            has_macros = "macroenabled" in package.content_type(workbook_part).lower()
            self.kind = ".xlsm" if has_macros or package.related(workbook_part, "vbaProject") else ".xlsx"

    def load_index(self) -> None:
        self.root = self.package.xml(self.workbook_part)
        parts = {r.id: r.part for r in self.package.relationships(self.workbook_part) if r.kind == "worksheet"}
        #: Every tab's entry in the workbook part, chart sheets included.
        self.tabs = {tab.get("name", ""): tab for tab in self.root.iterfind("{*}sheets/{*}sheet")}
        ids = {name: next((v for k, v in tab.items() if k.endswith("}id")), "") for name, tab in self.tabs.items()}
        self.parts = {name: parts[identifier] for name, identifier in ids.items() if identifier in parts}
        self.hidden = {name: self.tabs[name].get("state", "visible") != "visible" for name in self.parts}
        self._strings = _SharedStrings(self.package, self.package.related(self.workbook_part, "sharedStrings"))
        self._names: dict[str, dict[str, str]] = {}
        for cached in ("_styles", "tables"):
            self.__dict__.pop(cached, None)

    @cached_property
    def tables(self) -> dict[str, Area]:
        found = {}
        for name, part in self.parts.items():
            for link in self.package.relationships(part):
                if link.kind == "table" and link.part in self.package:
                    table = self.package.xml(link.part)
                    for area in areas(table.get("ref", ""), name, []):
                        found[table.get("displayName", "").casefold()] = area
        return found

    def defined_names(self, sheet: str) -> Mapping[str, str]:
        if sheet not in self._names:
            names = self.root.findall("{*}definedNames/{*}definedName")
            scopes = (None, str(list(self.tabs).index(sheet)))
            self._names[sheet] = {
                name.get("name", "").casefold(): name.text or ""
                for scope in scopes
                for name in names
                if name.get("localSheetId") == scope
            }
        return self._names[sheet]

    def comments(self, sheet: str) -> dict[tuple[int, int], str]:
        found = {}
        if part := self.package.related(self.parts[sheet], "comments"):
            found = {
                corners(note.get("ref", "A1"))[0]: _text(note) for note in self.package.xml(part).iter("{*}comment")
            }
        # Beside a thread, the old kind of comment only tells older programs that there is one.
        if part := self.package.related(self.parts[sheet], "threadedComment"):
            threads = defaultdict(list)
            for post in self.package.xml(part).iter("{*}threadedComment"):
                threads[corners(post.get("ref", "A1"))[0]].append(post.findtext("{*}text") or "")
            found |= {place: "\n".join(texts) for place, texts in threads.items()}
        return found

    @cached_property
    def _styles(self) -> dict[str, _Style]:
        part = self.package.related(self.workbook_part, "styles")
        if part is None:
            return {}
        styles = self.package.xml(part)
        codes = {item.get("numFmtId"): item.get("formatCode") for item in styles.iterfind("{*}numFmts/{*}numFmt")}
        used = [(xf.get("numFmtId", "0"), xf.get("fontId")) for xf in styles.iterfind("{*}cellXfs/{*}xf")]
        formats = {number: format_of(int(number), codes.get(number)) for number in {number for number, _ in used}}
        texts = {number: text_of_format(codes.get(number) or "") for number in formats}
        struck = {str(index) for index, font in enumerate(styles.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
        return {
            str(index): _Style(formats[number], texts[number], font in struck)
            for index, (number, font) in enumerate(used)
        }

    def _read(self, name: str, most_rows: int | None) -> Sheet:
        xml = SheetXml(self.package.read(self.parts[name]), most_rows)
        sheet = Sheet(name, self.hidden[name], cut_after=most_rows if xml.has_rest else None)
        formulas = SheetFormulas()
        styles = self._styles
        for row, row_element in xml.rows():
            if _is_hidden(row_element, "ht"):
                sheet.hidden_rows.add(row)
            for col, element in cells_in(row_element):
                _check_address(element, row, col)
                inside = {local_name(item): item for item in element[:]}
                kind = element.get("t", "n")
                value = self._value(kind, inside) if inside else None
                formula = formulas.at(row, col, inside.get("f"))
                is_error = kind == "e" and value is not None
                shown_as, text, is_struck = styles.get(element.get("s", "0"), _PLAIN)
                _place(Cell(name, row, col, value, formula, shown_as, is_error), sheet)
                if text:
                    sheet.format_texts[row, col] = text
                if is_struck:
                    sheet.struck.add((row, col))
        sheet.hidden_columns = _hidden_columns(xml.root)
        ends = (corners(merge.get("ref", "A1")) for merge in xml.root.iterfind("{*}mergeCells/{*}mergeCell"))
        sheet.merges = [span(first, last) for first, last in ends]
        return sheet

    def _value(self, kind: str, inside: dict[str, Element]) -> Content:
        if "is" in inside:
            return _text(inside["is"])
        saved = inside["v"].text if "v" in inside else None
        if not saved:
            return "" if kind == "str" and "v" in inside else None
        if kind == "s":
            return self._strings[int(saved)]
        if kind == "str":
            return _unescaped(saved)
        if kind == "b":
            return saved in ("1", "true")
        try:
            return float(saved) if kind == "n" and math.isfinite(float(saved)) else saved
        except ValueError:
            return saved


class SheetFormulas:
    """Gives each cell's own formula, in reading order. A shared or array formula is stored only once."""

    def __init__(self) -> None:
        self._shared: dict[str | None, tuple[str, str]] = {}
        self._translators: dict[str | None, Any] = {}
        self._arrays: list[tuple[tuple[int, int], tuple[int, int], str]] = []

    def at(self, row: int, col: int, element: Element | None) -> str | None:
        if element is None:
            return self._array_over(row, col) if self._arrays else None
        kind = element.get("t", "normal")
        if kind in ("array", "dataTable"):
            return self._start_array(row, col, element)
        if kind == "shared":
            return self._shared_formula(address(row, col), element)
        if kind == "normal" and not element.text:
            # The other cells of a volatile array have an empty element.
            return self._array_over(row, col)
        return element.text or None

    def _array_over(self, row: int, col: int) -> str | None:
        for (top, left), (bottom, right), text in self._arrays:
            if top <= row <= bottom and left <= col <= right:
                return text
        return None

    def _start_array(self, row: int, col: int, element: Element) -> str:
        first, last = corners(element.get("ref") or address(row, col))
        text = f"{{{element.text}}}" if element.get("t") == "array" else "{TABLE()}"
        if first != last:
            self._arrays.append((first, last, text))
        return text

    def _shared_formula(self, ref: str, element: Element) -> str:
        index = element.get("si")
        if not element.text:
            return self._translate(index, ref)
        self._shared[index] = element.text, ref
        return element.text

    def _translate(self, index: str | None, ref: str) -> str:
        from openpyxl.formula.tokenizer import TokenizerError
        from openpyxl.formula.translate import Translator, TranslatorError

        try:
            if index not in self._translators:
                text, origin = self._shared[index]
                self._translators[index] = Translator(f"={text}", origin)
            return str(self._translators[index].translate_formula(ref))[1:]
        except (KeyError, TokenizerError, TranslatorError):
            return "#REF!"


class _SharedStrings:
    """Parsed only as far as needed, since most may belong to a large sheet that is never read."""

    def __init__(self, package: Package, part: str | None) -> None:
        self._package = package
        self._part = part
        self._known: list[str] = []

    @cached_property
    def _items(self) -> Any:
        xml = self._package.read(self._part) if self._part else b"<sst/>"
        if len(xml) < 1_000_000 or b"<!DOCTYPE" in xml or b"\0" in xml[:4]:
            return parse(xml).iterchildren("{*}si")
        items = etree.iterparse(
            io.BytesIO(xml), tag="{*}si", resolve_entities=False, remove_comments=True, remove_pis=True
        )
        return (item for _, item in items)

    def __getitem__(self, index: int) -> str:
        if index < 0:
            raise IndexError(f"there is no text number {index}")
        while len(self._known) <= index and (item := next(self._items, None)) is not None:
            self._known.append(_text(item))
            item.clear()
            if (before := item.getprevious()) is not None and (table := item.getparent()) is not None:
                table.remove(before)
        return self._known[index]


def _check_address(cell: Element, row: int, col: int) -> None:
    check_place(row, col)
    if (ref := cell.get("r")) and position(ref)[0] != row:
        raise ValueError(f"{ref} is in row {row}")


def _place(cell: Cell, sheet: Sheet) -> None:
    """Of two cells with one address, there is no telling which is meant."""
    earlier = sheet.cells.setdefault((cell.row, cell.col), cell)
    if earlier is cell:
        return
    if not earlier.is_empty and (earlier.value, earlier.formula) != (cell.value, cell.formula):
        raise ValueError(f"{cell.ref} is given twice")
    sheet.cells[cell.row, cell.col] = cell


def _is_struck(font: Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val") not in ("0", "false")


def _is_hidden(line: Element, size: str) -> bool:
    """`size` is the attribute for a row's height or a column's width."""
    return line.get("hidden") in ("1", "true") or line.get(size) == "0"


def _hidden_columns(root: Element) -> list[range]:
    hidden = (col for col in root.iterfind("{*}cols/{*}col") if _is_hidden(col, "width"))
    return [range(integer(col, "min", 0), integer(col, "max", 0) + 1) for col in hidden]


def _text(item: Element) -> str:
    # Phonetic guides (rPh) are no part of the text.
    text = "".join([t.text or "" for t in item.iter("{*}t") if (p := t.getparent()) is None or local_name(p) != "rPh"])
    return _unescaped(text)


def _unescaped(text: str) -> str:
    return re.sub(r"_x(00[0-9A-Fa-f]{2})_", lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def corners(ref: str) -> tuple[tuple[int, int], tuple[int, int]]:
    first, _, last = ref.replace("$", "").partition(":")
    return position(first), position(last or first)
