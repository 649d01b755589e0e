"""Chooses which of a table's headers to use, and as which indicator."""

from collections.abc import Collection
from dataclasses import replace

from ..findings import Findings
from ..phrases import listed
from .headers import Meaning, assumed, bound_in, indicator_in, meaning, meaning_of_title
from .indicator import NAMES, UNITS
from .tables import Table


def choose_headers(table: Table, headers: list[str], stated: Collection[str], findings: Findings) -> dict[str, Meaning]:
    """A header that mentions an indicator among other words is used only if --indicator has `stated` that one."""
    if not any(map(indicator_in, headers)):
        return _unnamed(table, headers, stated, findings)
    meanings = {header: found for header in headers if (found := meaning(header))}
    understood = {each.indicator for each in meanings.values()}
    for indicator in (name for name in NAMES if name not in understood):
        doubtful = [header for header in headers if indicator_in(header) == indicator]
        if indicator in stated:
            meanings |= {header: assumed(header, indicator) for header in doubtful}
        elif doubtful:
            _warn_of_doubt(table, doubtful, indicator, findings)
    best = _nearest_to_adults(meanings.values())
    return {header: each for header, each in meanings.items() if each in best}


def _warn_of_doubt(table: Table, headers: list[str], indicator: str, findings: Findings) -> None:
    names = listed(f"“{header}”" for header in headers)
    findings.warning(
        table.sheet.name,
        "header_doubtful",
        f"{names} may not be HIV {NAMES[indicator]} in all adults, and is not used. If it is, shorten the header or"
        " give --indicator.",
    )


def _nearest_to_adults(meanings: Collection[Meaning]) -> list[Meaning]:
    """A bound's header may leave out the ages that its value's header gives."""
    return [
        each
        for each in meanings
        if each.ages
        == max(other.ages for other in meanings if (other.indicator, other.bound) == (each.indicator, each.bound))
    ]


def _unnamed(table: Table, headers: list[str], stated: Collection[str], findings: Findings) -> dict[str, Meaning]:
    """For a table whose headers name no indicator, the user or else its title must."""
    values = [header for header in headers if bound_in(header) == "value"]
    if len(values) != 1 or table.about:
        return {}
    found = meaning_of_title(table.title)
    if len(stated) == 1:
        found = assumed(values[0], next(iter(stated)))
    elif found is None and not table.is_csv:
        found = meaning(table.sheet.name)
    if found is None:
        findings.error(
            table.sheet.name,
            "indicator_not_named",
            "The table does not say which indicator it holds. Say it with --indicator FILE=WHAT, "
            f"where WHAT is one of: {', '.join(UNITS)}.",
        )
        return {}
    return {header: replace(found, bound=bound_in(header)) for header in headers}
