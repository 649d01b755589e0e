"""The cohort table that training reads, and the priors file that it writes."""

import re
from collections.abc import Mapping

from ...findings import Findings, InputError
from ...phrases import listed
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell
from ...spreadsheet.entries.entry import value_of
from ...spreadsheet.entries.labelled import lines_under
from ...spreadsheet.entries.saved_values import report_worked_out
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.saving import csv_bytes
from ...spreadsheet.words import plain
from ..model.incidence import GROUPS
from ..model.inputs import Followed
from ..model.parameters import PARAMETERS, SHARED, Prior
from . import layout

_PRIOR_HEADERS = ("parameter", "mean", "variance", "format")
_NUMBERS = {plain(name): number for number, (key, label) in enumerate(GROUPS.items(), 1) for name in (key, label)}
_NEVER_INFECTED = (9, 16, 17)


def _table(book: Book, headers: tuple[str, ...], findings: Findings) -> tuple[Entries, list[list[Cell]]]:
    for name in book.sheet_names:
        if (lines := lines_under(book.sheet(name), headers)) is not None:
            report_worked_out(book, (cell for line in lines for cell in line), findings)
            return Entries(book, book.sheet(name), findings), lines
    findings.error(
        book.sheet_names[0] if len(book.sheet_names) == 1 else None,
        "no_table",
        f"No table has the columns {listed(f'“{name}”' for name in headers)}. Give them these headers.",
    )
    raise InputError(findings)


def read_cohort(book: Book, findings: Findings) -> dict[int, Followed]:
    """By group number."""
    entries, lines = _table(book, layout.COHORT_HEADERS, findings)
    cohort: dict[int, Followed] = {}
    for group, cases, years in lines:
        if entries.is_blank(cases) and entries.is_blank(years):
            continue
        name = entries.text(group)
        number = _group_number(name)
        if number is None:
            entries.refuse(group, "group_unknown", f"“{name}” is no group. Type its number, from 1 to {len(GROUPS)}.")
        elif number in cohort:
            entries.refuse(group, "group_repeated", f"“{name}” is given twice. Add the rows together.")
        elif followed := _followed(entries, number, cases, years):
            cohort[number] = followed
    if not any(followed.infections for followed in cohort.values()) and not entries.refused:
        problem = "The cohort has no infections. Fill in the infections and person-years of its groups."
        findings.error(entries.sheet.name, "cohort_without_infections", problem)
    return dict(sorted(cohort.items()))


def _group_number(name: str) -> int | None:
    """A group is given by its number, its key or its label."""
    if numbered := re.match(r"(\d{1,2})(\. |$)", name):
        number = int(numbered[1])
        return number if 1 <= number <= len(GROUPS) else None
    return _NUMBERS.get(plain(name))


def _followed(entries: Entries, number: int, cases: Cell, years: Cell) -> Followed | None:
    """None if the row is refused, or can tell nothing about the risks."""
    infections = _count(entries, cases, f"The infections of group {number}")
    person_years = _count(entries, years, f"The person-years of group {number}")
    if infections is None or person_years is None:
        return None
    if number in _NEVER_INFECTED:
        if infections:
            problem = f"The model gives group {number} no infections, so these {infections:g} are left out."
            entries.findings.warning(cases, "infections_left_out", problem)
        return None
    if infections > 2 * person_years:
        entries.refuse(
            [years, cases],
            "infections_above_person_years",
            f"Group {number} has {infections:g} infections in {person_years:g} person-years. Check that the columns"
            " are not swapped.",
        )
        return None
    return Followed(infections, person_years) if person_years else None


def _count(entries: Entries, cell: Cell, what: str) -> float | None:
    entries.require(cell, what)
    return value_of(entries.number(cell, what, people=True))


def priors_file(priors: Mapping[str, Prior]) -> bytes:
    rows = [(key, prior.mean, prior.spread, layout.FORMAT, PARAMETERS[key].label) for key, prior in priors.items()]
    return csv_bytes([(*_PRIOR_HEADERS, "description"), *rows])


def read_priors(book: Book, findings: Findings) -> dict[str, Prior]:
    entries, lines = _table(book, _PRIOR_HEADERS, findings)
    priors = {}
    for name, mean, variance, version in lines:
        key = entries.text(name)
        if (entries.peek(version) or 0) > layout.FORMAT:
            entries.refuse(
                version,
                "newer_format",
                "A newer release of mot-excel wrote these priors. Upgrade mot-excel to use them.",
            )
        elif key not in SHARED or key in priors:
            entries.refuse(
                name,
                "parameter_unknown_or_twice",
                f"“{key}” is unknown or given twice. The parameters are {listed(SHARED)}.",
            )
        else:
            priors[key] = Prior(
                entries.positive(mean, f"The mean of {key}"), entries.positive(variance, f"The variance of {key}")
            )
    if missing := [key for key in SHARED if key not in priors]:
        findings.error(
            entries.sheet.name,
            "row_or_column_missing",
            f"There is no row for {listed(missing)}. Use the file as `mot-excel ipm train` wrote it.",
        )
    return priors
