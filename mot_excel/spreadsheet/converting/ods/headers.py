"""The page headers and footers of .ods, in Excel's codes."""

from typing import NamedTuple

from ...reading.package import Element, local_name
from .numbers import attributes

_REGIONS = {"region-left": "&L", "region-center": "&C", "region-right": "&R"}
_FIELDS = {
    "sheet-name": "&A", "page-number": "&P", "page-count": "&N", "date": "&D", "time": "&T", "title": "&F",
    "file-name": "&F", "s": " ", "tab": " ", "line-break": "\n",
}  # fmt: skip


class Headers(NamedTuple):
    header: str = ""
    footer: str = ""
    #: Whether the first page or the left ones have their own.
    has_others: bool = False


def headers_of(master_page: Element) -> Headers:
    parts = (part for part in master_page.iterchildren("{*}*") if attributes(part).get("display") != "false")
    shown = {local_name(part): _coded(part) for part in parts}
    header, footer = shown.pop("header", ""), shown.pop("footer", "")
    return Headers(header, footer, any(shown.values()))


def _coded(part: Element) -> str:
    """With no regions, all of it is in the centre."""
    regions = {code: part.find(f"{{*}}{name}") for name, code in _REGIONS.items()}
    if all(region is None for region in regions.values()):
        regions = {"&C": part}
    texts = {code: _paragraphs(region) for code, region in regions.items() if region is not None}
    return "".join(code + text for code, text in texts.items() if text.strip())


def _paragraphs(region: Element) -> str:
    return "\n".join(map(_text, region.iterchildren("{*}p")))


def _text(element: Element) -> str:
    if code := _FIELDS.get(local_name(element)):
        return code
    pieces = [_escaped(element.text)]
    for inner in element.iterchildren("{*}*"):
        pieces += [_text(inner), _escaped(inner.tail)]
    return "".join(pieces)


def _escaped(text: str | None) -> str:
    return (text or "").replace("&", "&&")
