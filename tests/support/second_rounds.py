"""Changes a workbook in LibreOffice, which adjusts its formulas and charts as it would for a team."""

from pathlib import Path

from office import run_basic


def _text(value):
    return '"' + str(value).replace('"', '""') + '"'


def insert_row(row):
    return f"sheet.Rows.insertByIndex({row - 1}, 1)"


def delete_row(row):
    return f"sheet.Rows.removeByIndex({row - 1}, 1)"


def delete_columns(first, last):
    return f'sheet.removeRange(sheet.getCellRangeByName("{first}1:{last}1048576").RangeAddress, 4)'


def _from_to(source, target):
    return f'sheet.getCellRangeByName("{target}").CellAddress, sheet.getCellRangeByName("{source}").RangeAddress'


def copy_cells(source, target):
    return f"sheet.copyRange({_from_to(source, target)})"


def move_cells(source, target):
    return f"sheet.moveRange({_from_to(source, target)})"


def sort_rows(cells):
    """By their first column."""
    return f"""Dim fields(0) As New com.sun.star.table.TableSortField
fields(0).IsAscending = True
Dim how(0) As New com.sun.star.beans.PropertyValue
how(0).Name = "SortFields"
how(0).Value = fields()
sheet.getCellRangeByName("{cells}").sort(how())"""


def paste_as_values(cells):
    return f"""book.calculateAll()
sheet.getCellRangeByName("{cells}").DataArray = sheet.getCellRangeByName("{cells}").DataArray"""


def type_in(**cells):
    """None empties a cell."""
    lines = []
    for ref, value in cells.items():
        cell = f'sheet.getCellRangeByName("{ref}")'
        is_number = isinstance(value, int | float)
        lines.append(f"{cell}.Value = {value}" if is_number else f"{cell}.Formula = {_text(value or '')}")
    return "\n".join(lines)


def in_libreoffice(source, *steps, name="second_round.xlsx"):
    """The steps are made on the first sheet."""
    saved = Path(name).resolve()
    lines = [
        "Dim options(0) As New com.sun.star.beans.PropertyValue",
        'options(0).Name = "Hidden" : options(0).Value = True',
        f'book = StarDesktop.loadComponentFromURL({_text(Path(source).resolve().as_uri())}, "_blank", 0, options())',
        "sheet = book.Sheets.getByIndex(0)",
        *steps,
        "book.calculateAll()",
        'options(0).Name = "FilterName" : options(0).Value = "Calc MS Excel 2007 XML"',
        f"book.storeToURL({_text(saved.as_uri())}, options())",
        "book.close(True)",
    ]
    run_basic("\n".join(lines))
    assert saved.exists(), "LibreOffice could not make the steps."
    return saved
