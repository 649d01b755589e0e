"""Parses a formula as .xlsx stores it, and tells which sheets, names and functions it needs.

openpyxl divides it into tokens, and accepts them in any order. So each becomes a sign here, and the signs are checked:
c is a constant, e an error, r a reference, f a function, o an operator, and a colon joins references.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

from ..cells import LAST_COLUMN, LAST_ROW, column_number
from ..references import QUOTED_SHEET, unquote
from . import functions
from .names import NAME, is_allowed

_LONGEST_FORMULA, _LONGEST_TEXT, _MOST_LEVELS = 8192, 255, 64

_COL, _ROW = r"\$?[A-Z]{1,3}", r"\$?\d+"
_CONSTANT = re.compile(r'(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?|TRUE|FALSE|".*"', re.IGNORECASE)
#: openpyxl gives all of Data!A1:INDEX( as one token.
_PIECE = re.compile(
    rf"""(?P<function>[\w.]+)\( | (?P<sign>[:(])
    | (?:(?P<sheets>{QUOTED_SHEET}|(?!{_COL}{_ROW}:)[\w.]+(?::[\w.]+)?)!)?
      (?:(?P<area>{_COL}{_ROW}|{_COL}:{_COL}|{_ROW}:{_ROW})(?![\w.(!\\?]) | (?P<name>{NAME}) | \#REF!)
    | (?P<stray>.)""",
    re.VERBOSE | re.IGNORECASE,
)
_SIGNS = {Token.OP_PRE: "-", Token.OP_IN: "o", Token.OP_POST: "%", Token.WSPACE: " "}

_INTERSECTION = re.compile(r"(?<=[re)]) +(?=[ref(])")
_ARRAY = re.compile(r"\{-?[ce](?:[,;]-?[ce])*\}")
_TERM = r"-*(?:c|[re](?::[re])*)%*"
_EXPRESSION = rf"{_TERM}(?:o{_TERM})*"
_INNERMOST = re.compile(rf"f\((?:{_EXPRESSION})?(?:,(?:{_EXPRESSION})?)*\)|(?<!f)\({_EXPRESSION}\)")


@dataclass
class Needs:
    sheets: list[str] = field(default_factory=list)
    #: Each with the sheet that stands before it, if one does.
    names: list[tuple[str | None, str]] = field(default_factory=list)
    functions: list[str] = field(default_factory=list)


def parse(formula: str) -> Needs | None:
    """None if Excel or LibreOffice would not accept the formula."""
    if len(formula) > _LONGEST_FORMULA:
        return None
    try:
        tokens = Tokenizer("=" + re.sub(r"[\t\r\n]", " ", formula)).items
    except (TokenizerError, IndexError):
        return None
    needs = Needs()
    signs = "".join(_signs(token, needs) for token in tokens)
    if not _is_in_order(signs) or not all(functions.takes(*call) for call in _calls(tokens)):
        return None
    if any("?" in _reference_signs(text, needs) for text in _indirect_texts(tokens)):
        return None
    return needs


def _signs(token: Token, needs: Needs) -> str:
    """Adds to `needs`. A question mark is for what has no place in a formula."""
    if token.type == Token.OP_IN and token.value == ",":
        return ":"
    if token.type in _SIGNS:
        return _SIGNS[token.type]
    if token.subtype == Token.ERROR:
        return "e"
    if token.subtype == Token.TEXT and len(token.value[1:-1].replace('""', '"')) > _LONGEST_TEXT:
        return "?"
    if _CONSTANT.fullmatch(token.value):
        return "c"
    if token.value in "(){},;":
        return str(token.value)
    return _reference_signs(token.value, needs)


def _reference_signs(text: str, needs: Needs) -> str:
    return "".join(_piece_sign(piece, needs) for piece in _PIECE.finditer(text))


def _piece_sign(piece: re.Match[str], needs: Needs) -> str:
    if piece["function"]:
        needs.functions.append(piece["function"])
        return "f("
    if piece["sign"]:
        return piece["sign"]
    if piece["stray"] or (piece["area"] and not _is_on_sheet(piece["area"])):
        return "?"
    sheets = unquote(piece["sheets"]).split(":") if piece["sheets"] else []
    if len(sheets) > 1 and piece["sheets"].startswith("'"):
        # Excel spells 'Round 1:Round 3'!A1 in only this way, and LibreOffice 7.4 gives #NAME? for it.
        return "?"
    needs.sheets += sheets
    if piece["name"]:
        needs.names.append((sheets[0] if sheets else None, piece["name"]))
        return "r" if is_allowed(piece["name"]) else "?"
    return "r"


def _is_on_sheet(area: str) -> bool:
    rows = map(int, re.findall(r"\d+", area))
    cols = map(column_number, re.findall("[A-Z]+", area.upper()))
    return all(1 <= row <= LAST_ROW for row in rows) and all(col <= LAST_COLUMN for col in cols)


def _is_in_order(signs: str) -> bool:
    signs = _INTERSECTION.sub(":", signs).replace(" ", "")
    signs = _ARRAY.sub("c", signs)
    for __ in range(_MOST_LEVELS):
        # What is in brackets may come to a reference.
        signs, found = _INNERMOST.subn("r", signs)
        if not found:
            break
    return re.fullmatch(_EXPRESSION, signs) is not None


def _calls(tokens: list[Token]) -> Iterator[tuple[str, int]]:
    """Each function with the number of its arguments. The brackets must match."""
    opened: list[tuple[Token, int]] = []
    previous = None
    for token in tokens:
        if token.subtype == Token.OPEN:
            opened.append((token, 1))
        elif token.type == Token.SEP:
            opening, count = opened.pop()
            opened.append((opening, count + 1))
        elif token.subtype == Token.CLOSE:
            opening, count = opened.pop()
            yield opening.value[:-1].rpartition(":")[2], 0 if previous is opening else count
        if token.type != Token.WSPACE:
            previous = token


def _indirect_texts(tokens: list[Token]) -> Iterator[str]:
    """The references that INDIRECT is given outright."""
    words = [token for token in tokens if token.type != Token.WSPACE]
    for function, text, after in zip(words, words[1:], words[2:], strict=False):
        if function.value.endswith("INDIRECT(") and text.subtype == Token.TEXT and after.subtype == Token.CLOSE:
            yield text.value[1:-1].replace('""', '"')
