"""Where the figures for reference are. A sheet has many years, so a label counts by its place as well as its words."""

from collections.abc import Collection, Iterator
from enum import Enum, auto
from typing import NamedTuple

from ...findings import Findings
from ...phrases import listed, phrase
from ...spreadsheet.cells import Cell, Sheet
from ..vocabulary.matcher import is_spelling
from .around_table import outside, reads_table
from .editions import Edition
from .field import Field
from .fields import FOR_REFERENCE, NATIONAL
from .group_table import GroupTable, Header, is_numeric
from .headers import claim, is_remark
from .labelled_numbers import is_date
from .reference_labels import is_of_a_source, is_of_the_analysis, reference_named, year_typed_in

_YEAR = FOR_REFERENCE["year"]
#: A unit or an empty cell may come between a label and its number.
_MOST_BETWEEN = 1
#: Numbers in one column are in one list if they are at most so many rows apart.
_NEAR = 4


class _Neighbour(Enum):
    """What comes before or after a label, in its list or its row of headers."""

    NOTHING = auto()
    COUNTRY = auto()
    FIGURE = auto()
    SOURCE = auto()
    OTHER = auto()


class _Labelled(NamedTuple):
    field: Field
    label: Cell
    cell: Cell
    neighbours: tuple[_Neighbour, _Neighbour]


def find_reference_figures(
    table: GroupTable, edition: Edition, national: Collection[Cell], findings: Findings
) -> dict[str, Cell]:
    """`national` are the cells of the other national figures."""
    labelled = [each for each in _labelled(outside(table), national) if _is_meant(each, table, national)]
    found = {}
    for field in FOR_REFERENCE.values():
        cells = [each.cell for each in labelled if each.field is field and each.cell not in national]
        filled = [cell for cell in cells if not cell.is_empty]
        if not (cells and field.is_in(edition)):
            continue
        if len({cell.value for cell in filled}) > 1:
            _note_several(field, filled, findings)
        else:
            found[field.key] = (filled or cells)[0]
    return found


def _note_several(field: Field, cells: list[Cell], findings: Findings) -> None:
    message = phrase(
        "“{name}” is given differently in {cells}, so none is used. Keep one of them.",
        name=field.name,
        cells=listed(cell.ref for cell in cells),
    )
    findings.note(cells, "reference_given_twice", message)


def _labelled(sheet: Sheet, national: Collection[Cell]) -> Iterator[_Labelled]:
    for label in sheet.filled():
        field = reference_named(label.text)
        if field is None:
            continue
        in_row, in_list = _neighbours_in_row(sheet, label), _neighbours_in_list(sheet, label)
        if field is _YEAR and year_typed_in(label.text):
            yield _Labelled(field, label, label, in_list)
        elif cell := _beside(sheet, label, national):
            # “Country” and “Year” may share a row, each with its value beside it.
            yield _Labelled(field, label, cell, in_row if _Neighbour.COUNTRY in in_row else in_list)
        elif (cell := _under(sheet, label, national)) and _kind(cell) in (_Neighbour.NOTHING, _Neighbour.OTHER):
            yield _Labelled(field, label, cell, in_row)


def _is_value(cell: Cell) -> bool:
    return is_numeric(cell) or is_date(cell) or year_typed_in(cell.text) is not None


def _beside(sheet: Sheet, label: Cell, national: Collection[Cell]) -> Cell | None:
    """Of several numbers, the one in the column of the national figures that are used."""
    start = sheet.merge_at(label.row, label.col)[1].stop
    after = [cell for col, cell in sheet.lines[label.row].items() if col >= start]
    if after and after[0].text == "%":
        after = after[1:]
    if not after or after[0].col > start + _MOST_BETWEEN or not _is_value(after[0]):
        return None
    if not _is_value(sheet(label.row, after[0].col + 1)):
        return after[0]
    used = {cell.col for cell in national if is_numeric(cell)}
    in_line = [cell for cell in after if cell.col in used]
    return in_line[0] if len(in_line) == 1 else None


def _under(sheet: Sheet, label: Cell, national: Collection[Cell]) -> Cell | None:
    """Of several numbers, the one in the row of the national figures that are used."""
    start = sheet.merge_at(label.row, label.col)[0].stop
    stop = start
    while _is_value(sheet(stop, label.col)):
        stop += 1
    if stop <= start + 1:
        return sheet(start, label.col)
    used = {cell.row for cell in national} & set(range(start, stop))
    return sheet(used.pop(), label.col) if len(used) == 1 else None


def _neighbours_in_row(sheet: Sheet, label: Cell) -> tuple[_Neighbour, _Neighbour]:
    """A heading such as “Survey” above the label goes before them."""
    if is_of_a_source(sheet.shown(label.row - 1, label.col).text):
        return _Neighbour.SOURCE, _Neighbour.SOURCE
    line = sheet.lines[label.row]
    texts = [cell for cell in line.values() if cell.text and not _is_value(cell)]
    before = [cell for cell in texts if cell.col < label.col]
    after = [cell for cell in texts if cell.col > label.col]
    # What is just before it may be the country's name.
    if len(before) > 1 and _kind(before[-2]) is _Neighbour.COUNTRY and _kind(before[-1]) is _Neighbour.OTHER:
        before.pop()
    return _kind(before[-1] if before else None), _kind(after[0] if after else None)


def _neighbours_in_list(sheet: Sheet, label: Cell) -> tuple[_Neighbour, _Neighbour]:
    return _in_list(sheet, sheet(label.row - 1, label.col)), _in_list(sheet, sheet(label.row + 1, label.col))


def _in_list(sheet: Sheet, cell: Cell) -> _Neighbour:
    kind = _kind(cell._replace(value=cell.text.partition(":")[0]))
    is_title = len(sheet.lines.get(cell.row, {})) == 1
    return _Neighbour.NOTHING if kind is _Neighbour.OTHER and is_title else kind


def _kind(label: Cell | None) -> _Neighbour:
    if label is None or not label.text:
        return _Neighbour.NOTHING
    if is_remark(Header(label)):
        return _Neighbour.SOURCE
    if named := claim(Header(label), NATIONAL.values()):
        return _Neighbour.COUNTRY if named.field.key == "country" else _Neighbour.FIGURE
    if reference_named(label.text):
        return _Neighbour.FIGURE
    return _Neighbour.SOURCE if is_of_a_source(label.text) else _Neighbour.OTHER


def _is_meant(labelled: _Labelled, table: GroupTable, national: Collection[Cell]) -> bool:
    field, label, cell, neighbours = labelled
    if reads_table(cell, table):
        return False
    if is_spelling(label.text, field.header):
        return True
    if not _is_value(cell):
        return False
    if field is _YEAR and is_of_the_analysis(label.text):
        return True
    is_among_figures = sum(_are_in_line(cell, other) for other in national if is_numeric(other)) > 1
    # Below the table and apart from the national figures are a team's own results and sources.
    if label.row >= table.top and not is_among_figures:
        return False
    return field is not _YEAR or _is_the_sheets_year(neighbours, is_among_figures)


def _are_in_line(cell: Cell, other: Cell) -> bool:
    return cell.row == other.row or (cell.col == other.col and abs(cell.row - other.row) <= _NEAR)


def _is_the_sheets_year(neighbours: tuple[_Neighbour, _Neighbour], is_among_figures: bool) -> bool:
    """A bare “Year” is so by the country, alone, or before the figures. After a figure it may be that figure's."""
    if _Neighbour.SOURCE in neighbours:
        return False
    if _Neighbour.COUNTRY in neighbours or neighbours == (_Neighbour.NOTHING, _Neighbour.NOTHING):
        return True
    return is_among_figures and neighbours == (_Neighbour.NOTHING, _Neighbour.FIGURE)
