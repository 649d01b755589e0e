"""A cell gives its number with how it was read, whatever was read before."""

import io
from dataclasses import replace
from itertools import permutations

import pytest
import xlsxwriter

from helpers import needs
from mot_excel.findings import Findings
from mot_excel.spreadsheet.calculate import has_engine
from mot_excel.spreadsheet.entries.conversion import Conversion
from mot_excel.spreadsheet.entries.numbers import says_no_value
from mot_excel.spreadsheet.entries.proportions import proportion
from mot_excel.spreadsheet.entries.sheet_entries import Entries
from mot_excel.spreadsheet.reading.formats import open_xlsx


def entries():
    """A1 is a number, A2 text, and A3 a formula that was saved before A1 changed."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as workbook:
        sheet = workbook.add_worksheet("s")
        sheet.write_column("A1", [40, "4,4"])
        sheet.write_formula("A3", "=A1*2", None, 60)
    book = open_xlsx(data.getvalue())
    return Entries(book, book.sheet("s"), Findings())


def test_an_entry_says_how_it_was_read():
    found = entries()
    entry = proportion(found, found.sheet(2, 1), "it")
    assert (entry.value, entry.is_in_points) == (pytest.approx(0.044), True)
    assert entry.spelling == '(IF({}="4,4",4.4,{})/100)'
    in_thousands = replace(found, conversions={("s", 1, 1): Conversion(1000)})
    entry = in_thousands.number(found.sheet(1, 1), "it", people=True)
    assert (entry.value, entry.conversion, entry.spelling) == (40_000, Conversion(1000), "{}")


@needs(has_engine(), "formualizer")
@pytest.mark.parametrize("order", list(permutations(("peek", "peek_saved", "number"))))
def test_the_order_of_calls_changes_no_number(order):
    found = entries()
    cell = found.sheet(3, 1)
    calls = {
        "peek": lambda: found.peek(cell),
        "peek_saved": lambda: found.peek_saved(cell),
        "number": lambda: found.number(cell, "it").recalculated,
    }
    assert {name: calls[name]() for name in order} == {"peek": 80, "peek_saved": 60, "number": 80}


@pytest.mark.parametrize("text", ["n/a", "N.A.", "-", "Sans objet", "no aplica", "Não se aplica", "н/д"])
def test_words_for_no_value(text):
    assert says_no_value(text)


@pytest.mark.parametrize("text", ["#N/A", "?", "none at all", "0"])
def test_an_error_or_a_doubt_is_not_one_of_them(text):
    assert not says_no_value(text)
