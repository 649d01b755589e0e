"""What a cell of an .ods holds: its value, its text, its comment and its link."""

import math
import re
from datetime import datetime, timedelta

from ...cells import Content
from ...reading.package import Element, local_name
from ..workbook import Comment

OFFICE, TABLE, TEXT = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text"))
_EXTENDED_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
_NUMBER = r"(\d+(?:\.\d*)?)"
_DURATION = re.compile(rf"(-?)P(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?")
_LONGEST_TEXT = 32_767


def content_of(cell: Element, kind: str, day_zero: datetime) -> tuple[Content, bool]:
    """The value, and whether it is an error."""
    if _is_error(cell, kind):
        return text_of(cell), True
    try:
        number = _typed(cell, kind, day_zero)
    except ValueError:
        # Such as a year beyond 9999. As text it is still seen, and is taken for no number.
        text = text_of(cell)
        return text or "#VALUE!", not text
    if number is None:
        return _text_value(cell, kind), False
    if not math.isfinite(number):
        return "#NUM!", True
    return number, False


def holds_content(cell: Element) -> bool:
    return _has_formula(cell) or cell.get(f"{OFFICE}value-type", "void") != "void" or bool(text_of(cell))


def _is_error(cell: Element, kind: str) -> bool:
    extended_kind = cell.get(_EXTENDED_TYPE)
    if "error" in (kind, extended_kind):
        return True
    # Older programs save an error as 0 or as empty text, and show it only in the cell's paragraph.
    return extended_kind is None and _has_formula(cell) and _ERROR.fullmatch(text_of(cell)) is not None


def _text_value(cell: Element, kind: str) -> str | None:
    """Empty text is a value only as a formula's saved result."""
    if text := cell.get(f"{OFFICE}string-value") or text_of(cell):
        return text
    if _has_formula(cell) and (kind or len(cell)):
        return ""
    return None


def _has_formula(cell: Element) -> bool:
    return cell.get(f"{TABLE}formula") is not None


def _typed(cell: Element, kind: str, day_zero: datetime) -> float | None:
    if kind in ("float", "percentage", "currency"):
        return None if (number := cell.get(f"{OFFICE}value")) is None else float(number)
    if kind == "boolean":
        # LibreOffice adds the number where one that is neither 0 nor 1 is merely shown as TRUE.
        number = cell.get(f"{OFFICE}value", "0")
        return cell.get(f"{OFFICE}boolean-value") in ("true", "1") if float(number) in (0, 1) else float(number)
    if kind == "date":
        moment = datetime.fromisoformat(cell.get(f"{OFFICE}date-value", ""))
        return (moment.replace(tzinfo=None) - day_zero) / timedelta(days=1)
    if kind == "time":
        if not (found := _DURATION.fullmatch(cell.get(f"{OFFICE}time-value", ""))):
            raise ValueError(kind)
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        return (days + (hours * 3600 + minutes * 60 + seconds) / 86_400) * (-1 if found[1] else 1)
    return None


def text_of(parent: Element) -> str:
    """Its own paragraphs, and not those of a comment or a drawing in it."""
    return "\n".join(map(_words, parent.iterchildren(f"{TEXT}p", f"{TEXT}h")))


def _words(element: Element) -> str:
    text = element.text or ""
    for inner in element:
        if inner.tag == f"{TEXT}s":
            text += " " * min(int(inner.get(f"{TEXT}c", 1)), _LONGEST_TEXT - len(text))
        elif str(inner.tag).startswith(TEXT):
            text += {"tab": "\t", "line-break": "\n"}.get(local_name(inner)) or _words(inner)
        text += inner.tail or ""
    return text[:_LONGEST_TEXT]


def comment_of(cell: Element) -> Comment | None:
    if (note := cell.find(f"{OFFICE}annotation")) is None:
        return None
    text = "\n".join(map(_words, note.iter(f"{TEXT}p")))
    return Comment(text, note.findtext("{*}creator") or "", note.get(f"{OFFICE}display") == "true")


def link_of(cell: Element) -> str | None:
    link = next((link for text in cell.iterchildren(f"{TEXT}p") for link in text.iter(f"{TEXT}a")), None)
    return None if link is None else link.get("{http://www.w3.org/1999/xlink}href")
