"""Adds cell styles to a workbook's style sheet, reusing any that it has already."""

import copy

from lxml import etree

from ..reading.package import Element, child, integer, tag_beside

_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
_FIRST_CUSTOM_FORMAT = 164
_Signature = tuple[object, ...]


class Styles:
    def __init__(self, root: Element) -> None:
        self.root = root
        self.changed = False
        self._known: dict[str, dict[_Signature, int]] = {}
        self._tables: dict[str, Element] = {}

    def adopt(self, donor: Element) -> list[int]:
        """Takes the cell styles out of another style sheet, and gives the index that each now has."""
        codes = {item.get("numFmtId"): item.get("formatCode", "") for item in donor.iterfind("{*}numFmts/{*}numFmt")}
        moved = {
            attribute: [self._index(table, item) for item in donor.findall(f"{{*}}{table}/*")]
            for attribute, table in (("fontId", "fonts"), ("fillId", "fills"), ("borderId", "borders"))
        }
        numbers = {number: self._number_format(code) for number, code in codes.items()}
        has_named_styles = self.root.find("{*}cellStyleXfs/*") is not None
        indexes = []
        for xf in donor.findall("{*}cellXfs/{*}xf"):
            for attribute, index in moved.items():
                xf.set(attribute, str(index[int(xf.get(attribute, "0"))]))
            if number := numbers.get(xf.get("numFmtId")):
                xf.set("numFmtId", number)
            xf.attrib.update({"applyFont": "1", "applyFill": "1", "applyBorder": "1"})
            if not has_named_styles:
                del xf.attrib["xfId"]
            indexes.append(self._index("cellXfs", xf))
        return indexes

    def with_format(self, index: int, code: str) -> int:
        """The style that differs from `index` only in its number format."""
        styles = self._table("cellXfs")
        xf = copy.deepcopy(styles[index]) if index < len(styles) else etree.Element(tag_beside(self.root, "xf"))
        xf.attrib.update({"numFmtId": self._number_format(code), "applyNumberFormat": "1"})
        return self._index("cellXfs", xf)

    def _number_format(self, code: str) -> str:
        for item in self.root.iterfind("{*}numFmts/{*}numFmt"):
            if item.get("formatCode") == code:
                return item.get("numFmtId", "0")
        # Conditional formats number theirs from the same pool.
        taken = [integer(item, "numFmtId") for item in self.root.iter("{*}numFmt")]
        number = str(max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1)
        self._index("numFmts", etree.Element(tag_beside(self.root, "numFmt"), numFmtId=number, formatCode=code))
        return number

    def _table(self, name: str) -> Element:
        if name not in self._tables:
            self._tables[name] = child(self.root, name, _ORDER[: _ORDER.index(name)])
        return self._tables[name]

    def _index(self, name: str, item: Element) -> int:
        table = self._table(name)
        if name not in self._known:
            self._known[name] = {_signature(entry): index for index, entry in enumerate(table.iterchildren("*"))}
        known = self._known[name]
        signature = _signature(item)
        if signature not in known:
            known[signature] = len(table)
            table.append(item)
            table.set("count", str(known[signature] + 1))
            self.changed = True
        return known[signature]


def _signature(element: Element) -> _Signature:
    return tuple([(each.tag, len(each), frozenset(each.items())) for each in element.iter("*")])
