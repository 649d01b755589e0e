"""Strict .xlsx is ordinary (Transitional) .xlsx spelt differently, so respelling its parts keeps everything."""

import re
from datetime import datetime

from ..reading.package import Element, Package, local_name, parse, serialise, tag_beside

_SCHEMAS = "http://schemas.openxmlformats.org"
_STRICT_ADDRESS = re.compile(
    rb"""(\s(?:xmlns(?::[\w.-]+)?|Type|uri)\s*=\s*["'])http://purl\.oclc\.org/ooxml/(\w+)/([\w/]+)"""
)
_RENAMED = {"extendedProperties": "extended-properties", "customProperties": "custom-properties"}
# A cell's opening tag on either side of its type, then any formula, then its value.
_DATE_CELL = re.compile(
    rb"""(<(?:\w+:)?c(?:ell)?\b[^<>]*?)\st=["']d["']([^<>]*(?<!/)>\s*"""
    rb"""(?:<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*)?<(?:\w+:)?v>)([^<]+)"""
)
_PERCENT = re.compile(r"-?\d+(\.\d+)?%")
#: What one per cent is written as. Elsewhere a per cent sign is somebody's text.
_PER_CENT = {f"{_SCHEMAS}/drawingml/2006/main": 1000, f"{_SCHEMAS}/drawingml/2006/chart": 1}
_TEXTS = {"name", "descr", "title", "tooltip", "formatCode"}


def from_strict(data: bytes) -> bytes:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

    package = Package(data)
    workbook = package.xml(package.related("", "officeDocument") or "xl/workbook.xml")
    is_1904 = any(item.get("date1904") in ("1", "true") for item in workbook.iterfind("{*}workbookPr"))
    for part in package.parts:
        if part.lower().endswith((".xml", ".rels", ".vml")):
            xml = package.read(part)
            if (respelt := _respelt(xml, MAC_EPOCH if is_1904 else WINDOWS_EPOCH)) != xml:
                package.write(part, respelt)
    return package.to_bytes()


def _respelt(xml: bytes, epoch: datetime) -> bytes:
    if xml.startswith((b"\xff\xfe", b"\xfe\xff")):
        xml = serialise(parse(xml))
    xml = _STRICT_ADDRESS.sub(_address, xml)
    # The parts that hold cells can be very large, and need no tree.
    if re.search(rb"<(\w+:)?(worksheet|externalLink|sst|pivotCacheRecords)\b", xml[:2000]):
        return _DATE_CELL.sub(lambda cell: cell[1] + cell[2] + _serial(cell[3], epoch), xml)
    if not re.search(rb"/(spreadsheetml|drawingml)/2006/", xml):
        return xml
    root = parse(xml)
    for element in root.iter("{*}*"):
        _respell(element)
    return serialise(root)


def _address(found: re.Match[bytes]) -> bytes:
    family = found[2].decode()
    rest = found[3].decode()
    if rest.endswith("metadata/thumbnail"):
        family = "package"
    rest = "/".join(_RENAMED.get(word, word) for word in rest.split("/"))
    return found[1] + f"{_SCHEMAS}/{family}/2006/{rest}".encode()


def _serial(iso: bytes, epoch: datetime) -> bytes:
    from openpyxl.utils.datetime import from_ISO8601, to_excel

    return repr(to_excel(from_ISO8601(iso.decode().strip()), epoch)).encode()  # type: ignore[no-untyped-call]


def _respell(element: Element) -> None:
    name = local_name(element)
    if name in ("workbook", "workbookPr"):
        element.attrib.pop("conformance", "")
        element.attrib.pop("dateCompatibility", "")
    elif name == "border":
        for strict, usual in (("start", "left"), ("end", "right")):
            for side in element.findall(f"{{*}}{strict}"):
                side.tag = tag_beside(element, usual)
    elif unit := _PER_CENT.get(str(element.tag)[1:].partition("}")[0]):
        for key, value in element.items():
            if key not in _TEXTS and _PERCENT.fullmatch(value):
                element.set(key, str(round(float(value[:-1]) * unit)))
