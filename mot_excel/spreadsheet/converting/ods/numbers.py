"""The number styles of .ods as Excel's format codes."""

import re
from collections.abc import Mapping

from ...reading.package import Element, local_name

# Each part of a date, short and long.
_DATE_PARTS = {
    "day": ("d", "dd"),
    "day-of-week": ("ddd", "dddd"),
    "month": ("m", "mm"),
    "year": ("yy", "yyyy"),
    "hours": ("h", "hh"),
    "minutes": ("m", "mm"),
    "seconds": ("s", "ss"),
}
_COLOURS = {
    "#000000": "Black",
    "#0000ff": "Blue",
    "#00ff00": "Green",
    "#00ffff": "Cyan",
    "#ff0000": "Red",
    "#ff00ff": "Magenta",
    "#ffff00": "Yellow",
    "#ffffff": "White",
}
# What Excel takes a format's sections to be for when they do not say.
_IMPLIED = ([">=0"], [">0", "<0"], [">0", "<0", "=0"], [">=0", "<0"])


def attributes(element: Element) -> dict[str, str]:
    """Without their namespaces, which differ between programs for the same thing."""
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def format_code(style: Element, styles: Mapping[str, Element]) -> str:
    """A style is the last section of the format, and names the styles of the others."""
    maps = [each for each in map(attributes, style.iterfind("{*}map")) if each.get("apply-style-name") in styles][:3]
    sections = [_section(styles[each["apply-style-name"]]) for each in maps]
    conditions = [re.sub(r"value\(\)|\s", "", each.get("condition", "")).replace("!=", "<>") for each in maps]
    if local_name(style) == "text-style" and sections:
        # The text section is always the fourth, and the numbers' own last section takes whatever is left.
        if len(sections) < 3:
            return ";".join(sections)
    elif conditions not in _IMPLIED:
        sections = [f"[{condition}]{section}" for condition, section in zip(conditions[:2], sections, strict=False)]
    return ";".join([*sections, _section(style)]) or "General"


def _section(style: Element) -> str:
    kind = local_name(style)
    if kind == "boolean-style":
        return "General"
    code = "".join(_piece(part, kind) for part in style.iterchildren("{*}*"))
    if attributes(style).get("truncate-on-overflow") == "false":
        return re.sub(r"h+|m+|s+", r"[\g<0>]", code, count=1)
    return code


def _piece(part: Element, kind: str) -> str:
    name = local_name(part)
    settings = attributes(part)
    if name in ("text", "currency-symbol"):
        return _text(part.text or "", kind)
    if name == "text-properties":
        return _colour(settings)
    if name in _DATE_PARTS:
        return _date_part(name, settings)
    if name == "number":
        return _number(settings, kind)
    if name == "scientific-number":
        return f"{_digits(settings)}E+{'0' * _count(settings, 'min-exponent-digits', 2)}"
    if name == "fraction":
        return _fraction(settings)
    if name == "fill-character":
        return f"*{(part.text or ' ')[0]}"
    return {"am-pm": "AM/PM", "text-content": "@"}.get(name, "")


def _text(text: str, kind: str) -> str:
    if kind == "percentage-style":
        # Outside quotes, the sign multiplies by 100.
        return "%".join(map(_literal, text.split("%")))
    return _literal(text)


def _colour(settings: Mapping[str, str]) -> str:
    colour = _COLOURS.get(settings.get("color", "").lower())
    return f"[{colour}]" if colour else ""


def _date_part(name: str, settings: Mapping[str, str]) -> str:
    short, long = _DATE_PARTS[name]
    code = long if settings.get("style") == "long" else short
    if settings.get("textual") == "true":
        code += "mm"
    if decimals := "0" * _count(settings, "decimal-places"):
        code += f".{decimals}"
    return code


def _number(settings: Mapping[str, str], kind: str) -> str:
    if kind == "number-style" and "decimal-places" not in settings and "grouping" not in settings:
        return "General"
    thousands = (len(settings.get("display-factor", "1").partition(".")[0]) - 1) // 3
    return _digits(settings) + "," * thousands


def _fraction(settings: Mapping[str, str]) -> str:
    whole = "# " if "min-integer-digits" in settings else ""
    below = settings.get("denominator-value") or "?" * max(_count(settings, "min-denominator-digits"), 1)
    above = "?" * max(_count(settings, "min-numerator-digits"), 1)
    return f"{whole}{above}/{below}"


def _digits(settings: Mapping[str, str]) -> str:
    whole = "0" * _count(settings, "min-integer-digits") or "#"
    if settings.get("grouping") == "true":
        whole = whole.rjust(4, "#")
        whole = f"{whole[:-3]},{whole[-3:]}"
    places = _count(settings, "decimal-places")
    decimals = ("0" * _count(settings, "min-decimal-places", places)).ljust(places, "#")
    return f"{whole}.{decimals}" if decimals else whole


def _count(settings: Mapping[str, str], key: str, default: int = 0) -> int:
    return min(int(settings.get(key, default)), 30)


def _literal(text: str) -> str:
    return text if re.fullmatch(r"[ :/()$+-]*", text) else '"' + text.replace('"', r'"\""') + '"'
