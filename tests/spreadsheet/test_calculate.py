"""What the formula engine is given, and what is left to a spreadsheet program."""

import io

import openpyxl
import pytest

from helpers import needs
from mot_excel.spreadsheet.calculate import evaluate, has_engine
from mot_excel.spreadsheet.reading.formats import open_book

pytestmark = needs(has_engine(), "formualizer")


def book_of(cells):
    """Cells are "A1" or "Sheet!A1". No formula has a saved value."""
    made = openpyxl.Workbook()
    for ref, value in cells.items():
        name, _, ref = ref.rpartition("!")
        if name and name not in made:
            made.create_sheet(name)
        (made[name] if name else made.active)[ref] = value
    made.save(data := io.BytesIO())
    return open_book(data.getvalue())


def value_of(formula, cells=()):
    book = book_of({"Z1": formula, **dict(cells)})
    cell = book.sheet("Sheet")(1, 26)
    return evaluate(book, [cell], lambda cell: True).get(cell.key)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('=A1&" [95% CI]"', "Total [95% CI]"),
        ('="it\'s ""NOW()"" [1]"', 'it\'s "NOW()" [1]'),
        ("='Info(2)'!A1*2", 14),
        ("=IFERROR('[1]Other survey'!A1,5)", None),
        ("=IFERROR([1]Other!A1,5)", None),
        ('="a"&RAND()&"b"', None),
    ],
)
def test_quoted_text_is_not_taken_for_syntax(formula, expected):
    assert value_of(formula, {"A1": "Total", "Info(2)!A1": 7}) == expected
