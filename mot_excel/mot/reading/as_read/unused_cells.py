"""Names the cells of the tables that someone may have meant to count, and that gave no input."""

from collections import defaultdict
from collections.abc import Mapping

from ....findings import Findings
from ....phrases import listed, phrase
from ....spreadsheet.cells import Cell, position
from ....spreadsheet.entries.numbers import says_no_value
from ...layout.fields import SIZE_FIELDS
from ...layout.group_table import is_numeric
from ...layout.headers import cascade_step
from ...layout.main_sheet import Layout
from ...layout.negations import OPPOSITES
from ...vocabulary.matcher import concepts
from ..main_sheet import MainSheet
from .provenance import Input

_INPUTS = {"art", "circumcised", "condom", "prep", "protected", "sti", *OPPOSITES}


def report_unused(inputs: Mapping[Cell, Input], main: MainSheet, findings: Findings) -> None:
    said = {(finding.sheet, finding.cell) for finding in findings}
    named_rows = {position(ref)[0] for each in findings if each.code == "row_not_a_group" for ref in each.cells}
    of_no_field: dict[tuple[str, int], list[Cell]] = defaultdict(list)
    of_a_field: dict[str, list[Cell]] = defaultdict(list)
    for cell, each in inputs.items():
        if not _would_be_missed(cell, each, main, named_rows):
            continue
        if each.field is None:
            of_no_field[cell.sheet, cell.col].append(cell)
        elif (cell.sheet, cell.ref) not in said:
            of_a_field[cell.sheet].append(cell)
    for column in of_no_field.values():
        _report_column(main.layout, inputs[column[0]].name, column, findings)
    for cells in of_a_field.values():
        message = phrase(
            "No result depends on {cells}: the group has no size, or the model does not use that input for it.",
            cells=listed((cell.ref for cell in cells), 30),
        )
        findings.note(cells, "input_not_used", message)


def _would_be_missed(cell: Cell, each: Input, main: MainSheet, named_rows: set[int]) -> bool:
    """The manual asks for some cells that the model has no use for, and ranges wait for a group that has no size."""
    if cell.number == 0 or (cell.text and says_no_value(cell.text)):
        return False
    if cell.sheet != main.layout.sheet.name:
        return each.field is None
    group = next((main.inputs.by_key[key] for key, row in main.rows.items() if row == cell.row), None)
    if group is None:
        return cell.row not in named_rows
    if each.field is None:
        return True
    expected = {
        "sti": group.is_member and group.size,
        "acts": not group.is_member and cell.number == 1,
        "beta": not group.size,
        "beta_sti": not group.size,
    }
    # A size that is given twice has a warning if the two differ.
    return each.field not in SIZE_FIELDS and not expected.get(each.field)


def _report_column(layout: Layout, name: str, cells: list[Cell], findings: Findings) -> None:
    """`name` is its header's text."""
    first = cells[0]
    if name:
        message = phrase(
            "The cells under “{name}” ({refs}) are not read. If they are an input, give them the template's header.",
            name=name,
        )
    else:
        message = phrase(
            "The cells with no header ({refs}) are not read. If they are an input, give them the template's header."
        )
    message = message.with_values(refs=listed((cell.ref for cell in cells), 4))
    headers = [
        each.cell for each in (*layout.national_headers.values(), *layout.table.headers.values()) if each.text == name
    ]
    own = [cell for cell in headers if (cell.sheet, cell.col) == (first.sheet, first.col)]
    # Among the national figures, or under the model's own words, a number was surely meant to count.
    is_national = (first.row, first.col) in layout.national_headers and is_numeric(first)
    # A step of the cascade has a warning of its own where it stands in for ART.
    is_of_cascade = any(cascade_step(each) for each in layout.table.headers.values() if each.text == name)
    was_meant = is_national or (concepts("headers", name) & _INPUTS and not is_of_cascade)
    findings.add("warning" if was_meant else "note", [*own[:1], *cells], "column_not_read", message)
