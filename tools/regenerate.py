"""Writes templates/, sample_workbooks/ and docs/layout.md from the code: python tools/regenerate.py"""

from dataclasses import replace
from pathlib import Path

from mot_excel.ipm.workbook.template import blank_workbook, malawi_workbook
from mot_excel.mot.layout.fields import COLUMNS, NATIONAL, NATIONAL_ROW, RANGE_COLUMNS, SETTINGS, Field
from mot_excel.mot.layout.levers import LEVERS
from mot_excel.mot.template.contents import Contents
from mot_excel.mot.template.examples import EXAMPLES
from mot_excel.mot.template.workbook import new_workbook

ROOT = Path(__file__).parents[1]


def workbooks() -> dict[str, bytes]:
    return {
        "templates/mot_2012.xlsx": new_workbook(Contents()),
        "templates/ipm.xlsx": blank_workbook([], None, None),
        "sample_workbooks/jamaica_2012.xlsx": new_workbook(EXAMPLES["jamaica"]),
        "sample_workbooks/manual_2005.xlsx": new_workbook(EXAMPLES["manual-2005"]),
        "sample_workbooks/ipm_malawi_2010.xlsx": malawi_workbook(None, None),
    }


def _table(places: list[str], fields: list[tuple[list[str], Field]]) -> str:
    head = [*places, "Header", "Kind", "Role", "Default", "Meaning"]
    rows = [
        [*where, field.name, field.kind.name, field.role, f"{field.default:g}" if field.default else "", field.help]
        for where, field in fields
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows))


def layout_page() -> str:
    def ordered(fields: dict[str, Field]) -> list[Field]:
        # No template has the adjustments, and the addresses that they once had are now PrEP's.
        placed = (replace(each, columns=("", "")) if "adjustment" in key else each for key, each in fields.items())
        return sorted(placed, key=lambda field: field.columns[0] or field.columns[1] or "~")

    national = _table(
        ["Cell"], [([field.columns[0] and f"{field.columns[0]}{NATIONAL_ROW}"], field) for field in ordered(NATIONAL)]
    )
    columns = _table(["2012", "2005"], [(list(field.columns), field) for field in ordered(COLUMNS)])
    settings = _table(["Cell"], [([field.columns[0]], field) for field in SETTINGS.values()])
    ranges = ", ".join(f"{field.columns[0]} “{field.header}”" for field in ordered(RANGE_COLUMNS))
    levers = "\n".join(
        f"| {lever.name} | {lever.kind} | {'a group' if lever.applies else 'the country'} |" for lever in LEVERS
    )
    return f"""# Layout

<!-- Written by tools/regenerate.py from mot_excel/mot/layout/fields.py and levers.py. -->

These addresses come from the UNAIDS manuals. Those that the manuals do not give (E8, F8, I8, J8, M8, column O, and
column G of Input-Ranges) are inferred. Column O, R8, S8, columns U to X (N to P in 2005), B10, F5:F8 and
columns H and I of Input-Ranges, and those with no address are read only under their header. Only some converted
copies in format 1 have the adjustments. [Labels come before addresses](workbook.md#how-it-is-read).

## National figures (2012 edition)

{national}

## Groups

In the 2012 edition the labels are in B15:B27 and the totals in rows 28 to 30. In the 2005 edition the labels are in
A4:A16, the totals in rows 17 and 18, and the adult population in C17.

{columns}

## Input-Ranges

{settings}

Rows 13 to 25 hold each group's ranges: A its label, {ranges}.

## Inputs that a scenario can change

| Input | Kind | Belongs to |
| --- | --- | --- |
{levers}
"""


if __name__ == "__main__":
    for name, data in {**workbooks(), "docs/layout.md": layout_page().encode()}.items():
        (ROOT / name).write_bytes(data)
        print(name)
