"""What the formula engine is given, and what is left to a spreadsheet program."""

import io
import random
from pathlib import Path

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from helpers import needs, needs_libreoffice, recalculated, saved_values
from mot_excel.spreadsheet.calculate import evaluate, has_engine, in_doubt, worked_out
from mot_excel.spreadsheet.editing.editor import Editor
from mot_excel.spreadsheet.reading.formats import open_book

pytestmark = needs(has_engine(), "formualizer")

#: A8 is empty.
DATA = {"A1": 0.6, "A2": 0.3, "A3": 0.1, "A4": 2.675, "A5": -3, "A6": 0, "A7": "5", "A9": True}
DATA |= {f"B{row}": 10 * row for row in range(1, 7)}


def book_of(cells):
    """Cells are "A1" or "Sheet!A1". No formula has a saved value."""
    made = openpyxl.Workbook()
    for ref, value in cells.items():
        name, _, ref = ref.rpartition("!")
        if name and name not in made:
            made.create_sheet(name)
        (made[name] if name else made.active)[ref] = value
    for name, ref in {"first": "$B$1", "last": "$B$4", "shares": "$A$1:$A$3"}.items():
        made.defined_names[name] = DefinedName(name, attr_text=f"Sheet!{ref}")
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


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('=SUMIF(A1:A4,">0.2",B1)', 70),
        ('=sumif(shares, ">0.2", first)', 30),
        ('=SUMIF(A:A,"<0",B1:C1)', 50),
        ('=AVERAGEIF(A1:A2,"<>,)",B3)+SUMIF(A1:A3,SUMIF(B1:B3,30,A1),B4)', 35 + 60),
        ('=SUMIF(INDEX(A1:A4,0,1),">0.2",B1)', 70),
        ("=LOOKUP(35,B1:B5,A1:A2)", 0.1),
        ("=SUM(first:last)", 100),
        ("=SUM(B1:B2:B5)", 150),
        ("=SUM(INDEX(B1:B2,1):INDEX(B5:B6,2))", 210),
        ("=SUM(B:B)+ROW(B9)+COLUMN()", 210 + 9 + 26),
    ],
)
def test_the_engine_is_given_the_cells_that_a_formula_does_not_name(formula, expected):
    assert value_of(formula, DATA) == pytest.approx(expected)


@pytest.mark.parametrize("formula", ['=SUMIF(A1:A4,">0.2",B1)', "=SUM(first:last)"])
def test_a_copy_follows_a_cell_that_a_formula_does_not_name(formula):
    book = book_of({"Z1": formula, **DATA})
    editor = Editor(book)
    editor.set_value(book.sheet("Sheet")(2, 2), 1020)
    assert open_book(editor.to_bytes()).sheet("Sheet")(1, 26).value in (1070, 1100)


@pytest.mark.parametrize(("formula", "expected"), [("=1-0.9-0.1", 0), ("=2*C1", 0), ("=1E-20+A6", 1e-20)])
def test_a_sum_that_cancels_is_zero(formula, expected):
    assert value_of(formula, DATA | {"C1": "=1-SUM(A1:A3)"}) == expected


def is_doubted(formula):
    book = book_of({"Z1": formula, "C1": "=ROUND(A4,2)", "C2": "=A7", "My data!A1": 2, **DATA})
    cell = book.sheet("Sheet")(1, 26)
    assert worked_out(book, [cell])[cell.key].value is not None
    return bool(in_doubt(book, [cell]))


@pytest.mark.parametrize(
    "formula",
    ["=A7", "=C2", "=-2^2+12%*A8", "='My data'!$A$1*1E-3", "=SUM(A1:A8)/max(shares, first)", "=IF(A1>0,N(B1)/A1,0)"],
)
def test_plain_arithmetic_is_not_in_doubt(formula):
    assert not is_doubted(formula)


@pytest.mark.parametrize(
    "formula",
    [
        *("=IF(A1+A2+A3=1,1,2)", "=IF(A1+A2-0.9>0,1,2)", "=(A1>A2)*2", "=INT(4.35*100)", "=LOG10(100)"),
        *("=A7*2", "=C2*2", '="5"+1', "=SUM(A1:A9)", "=TRUE+1", "=SUM(A1:A3*B1:B3)", "=SUM(first:last)"),
        *("=C1", "=SUM(C1:C1)*2", "=IFERROR(SUM('Sheet:My data'!A1),0)"),
    ],
)
def test_all_else_is_in_doubt_at_any_remove(formula):
    assert is_doubted(formula)


def made_up(chance, depth):
    if depth == 0:
        return chance.choice(["A1", "A2", "A3", "A4", "A5", "A6", "A8", "2", "0.9", "12%"])
    forms = "{}+{} {}-{} {}*{} {}/{} ({})^2 -{}^2 ({})% SUM({},A1:A8) MIN({},{}) MAX({},{}) AVERAGE({},{}) ABS({})"
    forms += " PRODUCT({},{}) SQRT({}) LN({}) EXP(MIN({},3)) POWER({},2) N({}) IF(A8>0,{},{}) IF(ISNUMBER(A6),{},{})"
    return chance.choice(forms.split()).format(made_up(chance, depth - 1), made_up(chance, depth - 1))


@needs_libreoffice
def test_plain_arithmetic_gives_what_libreoffice_does():
    chance = random.Random(1)
    book = book_of(DATA | {f"E{row}": f"={made_up(chance, 1 + row % 3)}" for row in range(1, 401)})
    Path("plain.xlsx").write_bytes(book.data)
    theirs = saved_values(recalculated([Path("plain.xlsx")])[0], "Sheet")
    cells = [cell for cell in book.sheet("Sheet").filled() if cell.formula]
    ours = {cell.ref: cell.value for cell in worked_out(book, cells).values() if cell.value is not None}
    assert len(ours) > 300 and not in_doubt(book, cells)
    assert ours == pytest.approx({ref: theirs[ref] for ref in ours}, rel=1e-9, abs=1e-12)
