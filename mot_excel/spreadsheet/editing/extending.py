"""Makes a chart's series, or a sheet's rules for typing, take in more rows."""

import re
from collections.abc import Iterator

from ..cells import column_name
from ..reading.package import Element
from ..references import Area, areas, quote

_ONE_COLUMN = re.compile(r"\$?([A-Z]+)\$?\d+:\$?\1\$?\d+")


def extend_series(chart: Element, sheet: str, rows: range, to: range) -> list[Area]:
    """Those that run down a column over all of `rows`, and stop short of `to`. Gives what they now read."""
    extended = []
    for formula in chart.iter("{*}f"):
        name, _mark, cells = (formula.text or "").rpartition("!")
        if name not in (sheet, quote(sheet)) or not _ONE_COLUMN.fullmatch(cells):
            continue
        [area] = areas(cells, sheet, [])
        if area.rows != to and _is_within(rows, area.rows) and _is_within(area.rows, to):
            extended.append(area._replace(rows=to))
            formula.text = f"{name}!{_fixed(extended[-1])}"
    return extended


def extend_rules(worksheet: Element, last_row: int, new_last_row: int) -> None:
    """Those that come down the sheet as far as `last_row`."""
    for rule in _rules(worksheet):
        parts = rule.get("sqref", "").split()
        rule.set("sqref", " ".join(re.sub(rf"(:[A-Z]+){last_row}$", rf"\g<1>{new_last_row}", part) for part in parts))


def list_offered(worksheet: Element, sheet: str, col: int) -> Area | None:
    """The cells of the sheet from which a column's drop-down list comes."""
    for source in _list_sources(worksheet, col):
        return areas(source.text or "", sheet, [])[0]
    return None


def offer_list(worksheet: Element, col: int, choices: Area) -> None:
    for source in _list_sources(worksheet, col):
        source.text = _fixed(choices)


def _list_sources(worksheet: Element, col: int) -> Iterator[Element]:
    for rule in _rules(worksheet):
        is_of_column = any(col in area.cols for area in areas(rule.get("sqref", ""), "", []))
        if is_of_column and rule.get("type") == "list":
            yield from (source for source in rule.iterfind("{*}formula1") if _ONE_COLUMN.fullmatch(source.text or ""))


def _rules(worksheet: Element) -> Iterator[Element]:
    return worksheet.iterfind("{*}dataValidations/{*}dataValidation")


def _is_within(inner: range, outer: range) -> bool:
    return inner[0] in outer and inner[-1] in outer


def _fixed(area: Area) -> str:
    name = column_name(area.cols[0])
    return f"${name}${area.rows[0]}:${name}${area.rows[-1]}"
