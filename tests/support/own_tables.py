"""A table in a team's own layout, with whatever a test types around it."""

import openpyxl
import pytest
from openpyxl.utils.cell import coordinate_to_tuple

from countries import GROUPS, ROWS, country, expected
from helpers import results

COUNTRY = country() | {"I8": 0.011, "K8": 4}
ADULTS, CIRCUMCISED = COUNTRY["C8"], COUNTRY["L8"]
LIVING = {row: (COUNTRY[f"C{row}"] + COUNTRY[f"D{row}"]) * ADULTS / 2 * COUNTRY[f"H{row}"] for row in range(15, 26)}
ON_ART = 0.3 * sum(LIVING.values())
HEADERS = {
    "C": "% of men",
    "D": "% of women",
    "H": "HIV prevalence",
    "J": "STI prevalence",
    "K": "Partners per year",
    "L": "Acts per partner per year",
    "M": "Condom use",
}
#: The table is in A12:H25.
BASICS = {"A1": "Adult population", "B1": ADULTS, "A2": "Male circumcision", "B2": CIRCUMCISED}
WITH_ART = BASICS | {"A3": "Number on ART", "B3": ON_ART}


def total(coverage=0.3, rule="higher", **cells):
    on_art = {f"N{row}": coverage * living for row, living in LIVING.items()}
    return pytest.approx(sum(expected(COUNTRY | on_art | cells, rule).values()))


def own_table(cells, one_size=False):
    """Cells are "B3" or "Sheet!B3"."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "MoT"
    columns = list(HEADERS)[2 * one_size :]
    lines = [["Group", *["Population size"] * one_size, *(HEADERS[column] for column in columns)]]
    for key, row in ROWS.items():
        size = (COUNTRY[f"C{row}"] + COUNTRY[f"D{row}"]) * ADULTS / 2
        lines.append([GROUPS[key][0], *[size] * one_size, *(COUNTRY.get(f"{column}{row}") for column in columns)])
    for row, line in enumerate(lines, 12):
        for col, value in enumerate(line, 1):
            sheet.cell(row, col, value)
    for ref, value in cells.items():
        name, _, ref = ref.rpartition("!")
        if name and name not in book:
            book.create_sheet(name)
        book[name or "MoT"].cell(*coordinate_to_tuple(ref)).value = value
    book.save("own.xlsx")
    return "own.xlsx"


def outcome(path):
    """The total, and the warnings."""
    result = results(path, may_lack_bounds=True, iterations=100)
    found = [each for each in result["findings"] if each["severity"] == "warning"]
    return sum(group["new_infections"] for group in result["groups"]), found


def brief(path):
    new_infections, warnings = outcome(path)
    return new_infections, [(each["code"], each["cell"]) for each in warnings]
