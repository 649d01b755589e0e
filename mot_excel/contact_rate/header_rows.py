"""Joins a header of several rows, such as names over “Estimate, Low, High” over units, into one text a column."""

import re
import unicodedata

from ..spreadsheet.cells import Cell, Sheet
from ..spreadsheet.entries.numbers import parse_number
from ..spreadsheet.words import says
from .headers import indicator_in, is_footnote, is_understood, meaning, words_of

Line = dict[int, str]

# In order of preference.
ROLES = {
    "about": [r"^(indicator|series|measure)( name)?$|^(unit|subgroup)$"],
    "code": [r"^((country|area|iso) )?(code|iso ?3?c?)( 3)?$|^area id$"],
    "name": [
        rf"^({words})( \w+){{0,2}}$"
        for words in (
            "country|countries|pays|pais|страна|entity",
            "area|location|name|place|province|district|region",
        )
    ],
    "year": [r"^(\w+ )?(year|yr|annee|ano|год)$|^years$|^time( period)?$"],
}
YEAR = re.compile(r"(?<!\d)((?:19|20)\d\d)(?!\d)")
UNIT_LABEL = r"^(units?|unites?|unidad(es?)?)( of measure\w*)?$"


def text_of(cell: Cell) -> str:
    return " ".join(unicodedata.normalize("NFC", cell.text).split()) if cell.number is None else f"{cell.number:.15g}"


def has_role(header: str, *roles: str) -> bool:
    """Any role, if none is given."""
    return any(says(words, words_of(header)) for role in roles or ROLES for words in ROLES[role])


def header_rows(lines: dict[int, Line], row: int) -> list[int]:
    """The rows of the header of which `row` is one."""
    rows = [row]
    above = lines.get(row - 1, {})
    # Unlike a title, a name or year that heads columns is above the values.
    if (
        above
        and min(above) > min(lines[row])
        and all(_is_subheading(lines[row].get(col, "")) for col in above)
        and any(meaning(text) or YEAR.fullmatch(text) for text in above.values())
    ):
        rows.insert(0, row - 1)
    for below in sorted(number for number in lines if number > row)[:3]:
        if not _continues(lines[below], [lines[number] for number in rows]):
            break
        rows.append(below)
    return rows


def _is_subheading(text: str) -> bool:
    return is_understood(text) or is_footnote(text) or says(UNIT_LABEL, text)


def _continues(line: Line, above: list[Line]) -> bool:
    """Whether the line is one more row of the header above it."""
    if any(_is_data(text, [upper.get(col, "") for upper in above]) for col, text in line.items()):
        return False
    headings = [text for text in line.values() if _is_subheading(text) or has_role(text)]
    return len(headings) > len(line) / 2


def _is_data(text: str, headers: list[str]) -> bool:
    """Whether it is a year, a number or a country under these headers."""
    if YEAR.fullmatch(text):
        return any(has_role(header, "year") for header in headers)
    if parse_number(text.lstrip("<>≤≥=")):
        return True
    if has_role(text) or says(UNIT_LABEL + "|^text$", text):
        return False
    return any(has_role(header, "name") for header in headers)


def joined_headers(sheet: Sheet, lines: dict[int, Line]) -> Line:
    """Empty if it is not clear which columns a name heads."""
    *upper, last = lines
    headers = dict(lines[last])
    if upper and says(UNIT_LABEL, headers[min(headers)]):
        del headers[min(headers)]
    for row in reversed(upper):
        over = _spread(sheet, row, lines[row], headers)
        # A name that is centred without merging would take its neighbour's column for its own.
        spread_over = {headers[col] for col in over.keys() - lines[row].keys() if col in headers}
        if any(text in spread_over for col, text in headers.items() if col not in over and col < max(over)):
            return {}
        headers = {col: _join(over.get(col, ""), headers.get(col, "")) for col in sorted(over.keys() | headers.keys())}
    return headers


def _spread(sheet: Sheet, row: int, line: Line, below: Line) -> Line:
    """Each name over its merged columns or, as a CSV file has no merges, over those up to the next name."""
    over = {}
    name = ""
    merged = {cols[0]: cols for rows, cols in sheet.merges if rows[0] == row and len(cols) > 1}
    reach = None
    for col in sorted(line.keys() | below.keys()):
        if col in line:
            name = line[col]
            reach = merged.get(col)
        elif reach:
            if col not in reach:
                name = ""
        elif has_role(name) and not indicator_in(name):
            name = ""
        if name:
            over[col] = name
    return over


def _join(upper: str, lower: str) -> str:
    both = f"{upper} {lower}".strip()
    if upper == lower or (has_role(upper) and not has_role(lower) and not indicator_in(both)):
        return upper
    # A column of countries, or one that names its own indicator, is not the upper name's.
    if has_role(lower, "name", "code") or says("^years?$", lower):
        return both if has_role(upper) else lower
    return lower if indicator_in(upper) and indicator_in(lower) not in (None, indicator_in(upper)) else both
