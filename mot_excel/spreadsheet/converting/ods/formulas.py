"""OpenFormula, the formula language of .ods, in Excel's spelling."""

import re
from collections.abc import Collection

from ...cells import LAST_COLUMN, LAST_ROW, column_name
from ...references import TEXT, quote, unquote
from ..names import in_formula, works_out_address

_QUOTED = r"'(?:[^']|'')*'"
_TOKEN = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*") | \[(?P<reference>(?:{_QUOTED}|[^\]'])*)\]
    | INDIRECT\(\s*(?P<place>{TEXT})(?=\s*[;)])
    | (?P<constant>(?:TRUE|FALSE)\(\)) | (?P<function>[^\W\d][\w.]*)\( | \#[A-Z/0]+[!?]? | [\w.]+ | .""",
    re.VERBOSE | re.DOTALL,
)
_END = rf"(?:\$?({_QUOTED}|[^.:'$]+))?\.(\$?[A-Z]+\$?\d+|\$?[A-Z]+|\$?\d+)"
_REFERENCE = re.compile(rf"{_END}(?::{_END})?")
#: Where OpenFormula has another name for a function. Its FDIST is not Excel's, which it calls LEGACY.FDIST.
_RENAMED = {
    "CEILING": "CEILING.MATH",
    "CHISQINV": "CHISQ.INV",
    "FDIST": "F.DIST",
    "FINV": "F.INV",
    "FLOOR": "FLOOR.MATH",
    "FORMULA": "FORMULATEXT",
    "SKEWP": "SKEW.P",
}
#: OpenOffice 2 meant Excel's older functions by those two names.
_BEFORE_OPENFORMULA = {"F.DIST(": "FDIST(", "F.INV(": "FINV("}


def excel_formula(formula: str, names: Collection[str]) -> str | None:
    """Without its equals sign, or None if Excel has no way to say it. `names` are the defined ones, in lower case."""
    language, _, body = formula.partition("=") if re.match(r"(\w+:)?=", formula) else ("", "", formula)
    if language == "msoxl:":
        return body
    pieces = [_translated(token, names) for token in _TOKEN.finditer(body)]
    if None in pieces:
        return None
    if language == "oooc:":
        pieces = [_BEFORE_OPENFORMULA.get(piece or "", piece) for piece in pieces]
    translated = "".join(filter(None, pieces))
    # The text that INDIRECT is given may come to Sheet.A1, which is no address to Excel.
    return None if works_out_address(translated) else translated


def excel_reference(reference: str) -> str | None:
    """$Sheet.A1:.B2 is Sheet!A1:B2. None for a reference to another file."""
    found = _REFERENCE.fullmatch(reference)
    if found is None:
        return "#REF!" if "#REF!" in reference and "'#" not in reference else None
    sheet, first, other_sheet, last = found.groups()
    names = [unquote(name) for name in (sheet, other_sheet) if name]
    if "#REF!" in names:
        return "#REF!"
    if other_sheet and not sheet:
        return None
    is_one_cell_on_many_sheets = last == first and len(set(names)) > 1
    area = _area(first, None if is_one_cell_on_many_sheets else last)
    return _sheet_prefix(names) + area


def _area(first: str, last: str | None) -> str:
    area = f"{first}:{last}" if last else first
    # Whole columns and rows are often saved by their corners.
    area = re.sub(rf"^(\$?[A-Z]+)\$?1:(\$?[A-Z]+)\$?{LAST_ROW}$", r"\1:\2", area)
    return re.sub(rf"^\$?A(\$?\d+):\$?{column_name(LAST_COLUMN)}(\$?\d+)$", r"\1:\2", area)


def _sheet_prefix(names: list[str]) -> str:
    """Quoted only where Excel would, so that a formula of ours comes back as it was written."""
    name = ":".join(dict.fromkeys(names))
    if not name:
        return ""
    if re.fullmatch(r"(?i)(?![rc]+$)[a-z_]+|[a-z_]{4}[a-z_0-9]*", name):
        return f"{name}!"
    return f"{quote(name)}!"


def _translated(token: re.Match[str], names: Collection[str]) -> str | None:
    if token["reference"] is not None:
        return excel_reference(token["reference"])
    if token["place"]:
        return f'INDIRECT("{_place(token["place"][1:-1], names)}"'
    if token["constant"]:
        return token[0].removesuffix("()")
    if token["function"]:
        return _function(token["function"].upper())
    if token[0].casefold() in names:
        return in_formula(token[0])
    sheet, __, name = token[0].partition(".")
    if name.casefold() in names:
        return _sheet_prefix([sheet]) + in_formula(name)
    if token[0] in ("~", "$", "'"):
        # A union needs brackets in Excel, and quotes here are automatic labels or names in other files.
        return None
    return {";": ",", "|": ";", "!": " "}.get(token[0], token[0])


def _place(text: str, names: Collection[str]) -> str:
    """LibreOffice's INDIRECT takes an address in its own spelling or in Excel's."""
    if text.casefold() in names or "!" in text.rpartition("'")[2]:
        return text
    # The second corner of a range needs no dot here.
    return excel_reference(re.sub(r":(?=[$A-Z0-9]+$)", ":.", text)) or text


def _function(name: str) -> str | None:
    if name.startswith(("ORG.", "COM.SUN.")) or name in ("MULTIPLE.OPERATIONS", "DDE"):
        return None
    return _RENAMED.get(name, name).removeprefix("LEGACY.").removeprefix("COM.MICROSOFT.") + "("
