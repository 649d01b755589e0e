"""Gives sheets, defined names and functions the names that .xlsx needs, wherever they are used."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..references import QUOTED_SHEET, TEXT, quote, unquote
from . import functions
from .names import is_allowed, new_names, sheet_names, works_out_address
from .workbook import Link, Name, Workbook

_TOKEN = re.compile(
    rf"""{TEXT} | \[(?P<name>[^\]]*)\]
    | (?<![\w.]) (?:
        (?P<sheets>{QUOTED_SHEET}|[\w.]+(?::[\w.]+)?)!
        | (?P<opening>INDIRECT\(\s*"|HYPERLINK\(\s*"\#) (?P<place>(?:[^"]|"")*) (?="\s*[,)])"
        | (?P<function>[\w.]+)\(
    )""",
    re.VERBOSE | re.IGNORECASE,
)


@dataclass(frozen=True)
class Renamed:
    """Each old name with its new one."""

    sheets: list[tuple[str, str]]
    names: list[tuple[str, str]]


def rename(workbook: Workbook) -> Renamed:
    old_sheets = [sheet.name for sheet in workbook.sheets]
    new_sheets = sheet_names(old_sheets)
    old_names = dict.fromkeys(name.name for name in workbook.names)
    new = _NewNames(old_sheets, new_sheets, new_names(old_names))
    workbook.undecoded = [(new.sheet(sheet), row, col) for sheet, row, col in workbook.undecoded]
    workbook.unformatted = [(new.sheet(sheet), row, col) for sheet, row, col in workbook.unformatted]
    for sheet, name in zip(workbook.sheets, new_sheets, strict=True):
        sheet.name = name
        sheet.links = {place: new.link(link) for place, link in sheet.links.items()}
    workbook.rewrite_formulas(new.formula)
    workbook.names = [
        Name(new.name(name.name), name.formula, name.sheet and new.sheet(name.sheet)) for name in workbook.names
    ]
    return Renamed(
        [(old, name) for old, name in zip(old_sheets, new_sheets, strict=True) if old != name],
        [(old, new.name(old)) for old in old_names if old != new.name(old)],
    )


class _NewNames:
    def __init__(self, old_sheets: Sequence[str], new_sheets: Sequence[str], names: dict[str, str]) -> None:
        # Of two sheets with one name, it means the first.
        pairs = list(zip(old_sheets, new_sheets, strict=True))[::-1]
        self._sheets = dict(pairs)
        self._sheets_in_any_case = {old.casefold(): new for old, new in pairs}
        self._names = names
        self._has_changes = bool(names) or old_sheets != new_sheets

    def sheet(self, old: str) -> str:
        return self._sheets.get(old) or self._sheets_in_any_case.get(old.casefold(), old)

    def name(self, old: str) -> str:
        return self._names.get(old.casefold(), old)

    def link(self, link: Link) -> Link:
        if not link.target.startswith("#"):
            return link
        return replace(link, target="#" + self._place(link.target[1:]))

    def formula(self, formula: str) -> str | None:
        """None if it puts an address together from text, which may come to an old name."""
        if self._has_changes and works_out_address(formula):
            return None
        return _TOKEN.sub(self._token, formula)

    def _token(self, token: re.Match[str]) -> str:
        if token["function"]:
            return functions.spelled(token["function"]) + "("
        if token["sheets"]:
            return self._sheets_before(token["sheets"]) + "!"
        if token["opening"]:
            return token["opening"].upper() + self._place(token["place"].replace('""', '"')).replace('"', '""') + '"'
        if token["name"] is not None:
            return self._names.get(token["name"].casefold(), token[0])
        return token[0]

    def _place(self, place: str) -> str:
        """An address or a name that is given as text."""
        sheets, mark, cells = place.rpartition("!")
        return (self._sheets_before(sheets) if sheets else "") + mark + self.name(cells)

    def _sheets_before(self, written: str) -> str:
        """One sheet, or the first and last of several, as they stand before an exclamation mark."""
        old = unquote(written)
        ends = [old] if old.casefold() in self._sheets_in_any_case else self._ends(old)
        new = ":".join(map(self.sheet, ends))
        if len(ends) > 1 and all(map(_needs_no_quotes, new.split(":"))):
            return new
        return written if new == old else quote(new)

    def _ends(self, span: str) -> list[str]:
        """In .ods a sheet's own name may have a colon."""
        splits = ([span[: colon.start()], span[colon.end() :]] for colon in re.finditer(":", span))
        return next((ends for ends in splits if all(end in self._sheets for end in ends)), [span])


def _needs_no_quotes(sheet: str) -> bool:
    return sheet.isidentifier() and is_allowed(sheet)
