"""Writes templates/, sample_workbooks/ and two pages of docs/ from the code: python tools/regenerate.py"""

import math
from collections.abc import Mapping
from pathlib import Path

from mot_excel.ipm.workbook.template import blank_workbook, malawi_workbook
from mot_excel.mot.layout.editions import EDITION_2005, EDITION_2012, EDITIONS, Edition
from mot_excel.mot.layout.field import Field
from mot_excel.mot.layout.fields import COLUMNS, FOR_REFERENCE, NATIONAL, field_of
from mot_excel.mot.layout.levers import LEVERS
from mot_excel.mot.layout.range_fields import RANGE_COLUMNS, SETTINGS
from mot_excel.mot.model.groups import STANDARD
from mot_excel.mot.model.usual import Usual, usual_values
from mot_excel.mot.template.contents import Contents
from mot_excel.mot.template.examples import EXAMPLES
from mot_excel.mot.template.workbook import new_workbook

ROOT = Path(__file__).parents[1]
BANDS_FOLLOW = "<!-- The rest is written by tools/regenerate.py from mot_excel/mot/model/usual.toml. -->"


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
        [
            *where,
            str(field.name),
            field.kind.name,
            field.role,
            f"{field.default:g}" if field.default else "",
            field.help,
        ]
        for where, field in fields
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows))


def _address(field: Field, edition: Edition = EDITION_2012, row: int | None = None) -> str:
    column = field.columns.get(edition) if field.in_template else None
    return f"{column}{row or ''}" if column else ""


def _in_order(fields: Mapping[str, Field]) -> list[Field]:
    def place(field: Field) -> tuple[bool, int]:
        col = (field.col() or field.col(EDITION_2005)) if field.in_template else 0
        return not col, col

    return sorted(fields.values(), key=place)


def _under_header_only(fields: Mapping[str, Field], edition: Edition = EDITION_2012, row: int | None = None) -> str:
    addresses = (_address(field, edition, row or field.row) for field in _in_order(fields) if field.needs_header)
    return ", ".join(filter(None, addresses))


def layout_page() -> str:
    row = EDITION_2012.national_row
    figures = NATIONAL | FOR_REFERENCE
    national = _table(["Cell"], [([_address(field, row=row)], field) for field in _in_order(figures)])
    columns = _table(
        [edition.name for edition in EDITIONS],
        [([_address(field, edition) for edition in EDITIONS], field) for field in _in_order(COLUMNS)],
    )
    settings = _table(["Cell"], [([_address(field, row=field.row)], field) for field in SETTINGS.values()])
    ranges = ", ".join(f"{_address(field)} “{field.header}”" for field in _in_order(RANGE_COLUMNS))
    levers = "\n".join(
        f"| {lever.name} | {lever.kind} | {'a group' if lever.applies else 'the country'} |" for lever in LEVERS
    )
    return f"""# Layout

<!-- Written by tools/regenerate.py from the declarations in mot_excel/mot/layout/. -->

These addresses come from the UNAIDS manuals. Those that the manuals do not give (E8, F8, I8, J8, M8, column O, and
column G of Input-Ranges) are inferred. [Labels come before addresses](workbook.md#how-it-is-read).
These, and the fields with no address, are read only under their header:

- On the main sheet, {_under_header_only(figures, row=row)} and columns {_under_header_only(COLUMNS)} \
(in the 2005 edition {_under_header_only(COLUMNS, EDITION_2005)}).
- On Input-Ranges, {_under_header_only(SETTINGS)} and columns {_under_header_only(RANGE_COLUMNS)}.

Only some converted copies in format 1 have the adjustments.

## National figures (2012 edition)

{national}

## Groups

In the 2012 edition the labels are in B15:B27 and the totals in rows 28 to 30. In the 2005 edition the labels are in
A4:A16, the totals in rows 17 and 18, the adult population in C17, and the year in D21.

{columns}

## Input-Ranges

{settings}

Rows 13 to 25 hold each group's ranges: A its label, {ranges}.

## Inputs that a scenario can change

| Input | Kind | Belongs to |
| --- | --- | --- |
{levers}
"""


def _band(name: str, usual: Usual) -> str:
    is_share = name in ("size", "all_on_art") or field_of(name).kind.name == "percentage"

    def shown(value: float) -> str:
        digits = f"{value * 100 if is_share else value:,.5f}".rstrip("0").rstrip(".")
        return f"{digits}%" if is_share else digits

    band = usual.band
    if band.high < math.inf:
        text = f"{shown(band.low)} to {shown(band.high)}"
    else:
        text = f"{shown(band.low)} or more" if band.low else "Any"
    if band.or_zero:
        text += ", or 0"
    if usual.mostly:
        text += f"; the lowest is only for {usual.mostly}"
    for word, times in zip(("at least", "at most"), usual.times_adults, strict=False):
        if 0 < times < math.inf:
            text += f"; {word} {times:g} × the adults'"
    return text


def _bands_of_groups(name: str, entries: list[Usual]) -> str:
    title = "Size, as a share of its sex (2005 edition: of adults)" if name == "size" else field_of(name).name
    lines = [f"### {title}", "", "| Groups | Usual | Why |", "| --- | --- | --- |"]
    for usual in entries:
        groups = [STANDARD[key].label if key in STANDARD else f"added ({key})" for key in usual.groups]
        rest = "All others" if len(entries) > 1 else "All"
        lines.append(f"| {'; '.join(groups) or rest} | {_band(name, usual)} | {usual.why} |")
    return "\n".join(lines)


def usual_values_page() -> str:
    bands = usual_values()
    national = "\n".join(
        f"| {NATIONAL[name].name} | {_band(name, entries[0])} | {entries[0].why} |"
        for name, entries in bands.items()
        if name in NATIONAL
    )
    groups = "\n\n".join(_bands_of_groups(name, entries) for name, entries in bands.items() if name not in NATIONAL)
    prose = (ROOT / "docs" / "usual-values.md").read_text("utf-8").partition(BANDS_FOLLOW)[0]
    return f"""{prose}{BANDS_FOLLOW}

### National figures

| Figure | Usual | Why |
| --- | --- | --- |
{national}

{groups}
"""


if __name__ == "__main__":
    pages = {"docs/layout.md": layout_page().encode(), "docs/usual-values.md": usual_values_page().encode()}
    for name, data in (workbooks() | pages).items():
        (ROOT / name).write_bytes(data)
        print(name)
