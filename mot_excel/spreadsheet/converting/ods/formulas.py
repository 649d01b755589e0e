"""OpenFormula, the formula language of .ods, in Excel's spelling."""

import re
from collections.abc import Mapping

from ...cells import LAST_COLUMN, LAST_ROW, column_name
from ...references import quote

_QUOTED = r"'(?:[^']|'')*'"
_TOKEN = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*") | \[(?P<reference>(?:{_QUOTED}|[^\]'])*)\]
    | (?P<constant>(?:TRUE|FALSE)\(\)) | (?P<function>[^\W\d][\w.]*)\( | \#[A-Z/0]+[!?]? | [\w.]+ | .""",
    re.VERBOSE | re.DOTALL,
)
_END = rf"(?:\$?({_QUOTED}|[^.:'$]+))?\.(\$?[A-Z]+\$?\d+|\$?[A-Z]+|\$?\d+)"
_REFERENCE = re.compile(rf"{_END}(?::{_END})?")
_RENAMED = {"FORMULA": "_xlfn.FORMULATEXT"}


def excel_formula(formula: str, sheets: Mapping[str, str]) -> str | None:
    """Without its equals sign, or None if Excel has no way to say it. `sheets` gives the sheets that were renamed."""
    language, _, body = formula.partition("=") if re.match(r"(\w+:)?=", formula) else ("", "", formula)
    return body if language == "msoxl:" else _translated(body, sheets)


def excel_reference(reference: str, sheets: Mapping[str, str]) -> str | None:
    """$Sheet.A1:.B2 is Sheet!A1:B2. None for a reference to another file."""
    found = _REFERENCE.fullmatch(reference)
    if found is None:
        return "#REF!" if "#REF!" in reference and "'#" not in reference else None
    sheet, first, other_sheet, last = found.groups()
    names = [_unquoted(name) for name in (sheet, other_sheet) if name]
    if "#REF!" in names:
        return "#REF!"
    if other_sheet and not sheet:
        return None
    is_one_cell_on_many_sheets = last == first and len(set(names)) > 1
    area = _area(first, None if is_one_cell_on_many_sheets else last)
    return _sheet_prefix([sheets.get(name, name) for name in names]) + area


def _unquoted(name: str) -> str:
    return name[1:-1].replace("''", "'") if name[0] == "'" else name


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


def _translated(body: str, sheets: Mapping[str, str]) -> str | None:
    pieces = []
    for token in _TOKEN.finditer(body):
        piece: str | None = token[0]
        if token["reference"] is not None:
            piece = excel_reference(token["reference"], sheets)
        elif token["constant"]:
            piece = token[0].removesuffix("()")
        elif token["function"]:
            piece = _function(token["function"].upper())
        elif token[0] in ("~", "$", "'"):
            # A union needs brackets in Excel, and quotes here are automatic labels or names in other files.
            piece = None
        else:
            piece = {";": ",", "|": ";", "!": " "}.get(token[0], piece)
        if piece is None:
            return None
        pieces.append(piece)
    return "".join(pieces)


def _function(name: str) -> str | None:
    if name.startswith(("ORG.", "COM.SUN.")) or name in ("MULTIPLE.OPERATIONS", "DDE"):
        return None
    if name in ("COM.MICROSOFT.CEILING", "COM.MICROSOFT.FLOOR"):
        return f"{name.rpartition('.')[2]}("
    if name in ("CEILING", "FLOOR"):
        # Their arguments mean what those of Excel's newer functions do.
        return f"_xlfn.{name}.MATH("
    return _RENAMED.get(name, name).removeprefix("LEGACY.").replace("COM.MICROSOFT.", "_xlfn.") + "("
