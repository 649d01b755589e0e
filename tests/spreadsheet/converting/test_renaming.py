import pytest

from mot_excel.spreadsheet.converting.names import new_names, sheet_names
from mot_excel.spreadsheet.converting.renaming import Renamed, rename
from mot_excel.spreadsheet.converting.workbook import ArrayFormula, Cell, Link, Name, Sheet, Workbook

LONG = "a" * 31


@pytest.mark.parametrize(
    ("originals", "expected"),
    [
        (["Survey ", "Survey", " It's", LONG], ["Survey ", "Survey", " It's", LONG]),
        (["In/out", "In out", "'[a]'", ""], ["In out (2)", "In out", "a", "Sheet"]),
        (["Data", "DATA", "Data", "History"], ["Data", "DATA (2)", "Data (3)", "History (2)"]),
        ([LONG + "b", LONG + "c", "😀" * 16], [LONG, "a" * 27 + " (2)", "😀" * 15]),
    ],
)
def test_a_sheet_keeps_its_name_where_it_can(originals, expected):
    assert sheet_names(originals) == expected


def test_only_forbidden_names_are_changed_and_none_clashes():
    names = ["ART2012", "_art2012", "rate", "ARTS2012", "taux_é", "a-b", "a b", "RC", "2x"]
    assert new_names(names) == {"art2012": "_ART2012_2", "a-b": "_a_b", "a b": "_a_b_2", "rc": "_RC", "2x": "_2x"}


def renamed(formula, sheets=("Main", "In/out", "a:b", "Data", "DATA"), names=("ART2012",)):
    workbook = Workbook([Sheet(name) for name in sheets], [Name(name, "1") for name in names])
    workbook.sheets[0].cells = [cell := Cell(1, 1, formula=formula)]
    rename(workbook)
    assert workbook.undecoded == [("Main", 1, 1)] * (cell.formula is None)
    return cell.formula


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("'In/out'!A1+Data!A1+DATA!A1", "'In out'!A1+Data!A1+'DATA (2)'!A1"),
        ("SUM('In/out:a:b'!A1,'a:b'!A1,Main:DATA!A1)", "SUM('In out:a b'!A1,'a b'!A1,'Main:DATA (2)'!A1)"),
        ('[art2012]+ART2012&"[ART2012] DATA!A1"', '_ART2012+ART2012&"[ART2012] DATA!A1"'),
        ("""INDIRECT("'in/out'!A1")+INDIRECT("ART2012")""", """INDIRECT("'In out'!A1")+INDIRECT("_ART2012")"""),
        ('HYPERLINK("#DATA!A1","DATA!A1")', """HYPERLINK("#'DATA (2)'!A1","DATA!A1")"""),
        ("SUM('Main:Data'!A1)", "SUM(Main:Data!A1)"),
        ('INDIRECT("DATA!A"&1)', None),
        ("IFNA(_XLFN.days(2,1),SORT(A:A))", "_xlfn.IFNA(_xlfn.DAYS(2,1),_xlfn._xlws.SORT(A:A))"),
        ("_xlfn.IFERROR(_xlfn.WORKDAY.INTL(1,2),0)", "IFERROR(WORKDAY.INTL(1,2),0)"),
        ("""'SORT(2)'!A1&"DAYS(" """, """'SORT(2)'!A1&"DAYS(" """),
    ],
)
def test_formulas_follow(formula, expected):
    assert renamed(formula) == expected


def test_an_address_that_is_worked_out_stays_if_nothing_is_renamed():
    assert renamed('INDIRECT("A"&1)', ["Main"], []) == 'INDIRECT("A"&1)'


def test_arrays_names_and_links_follow():
    block = range(1, 2), range(1, 2)
    links = {(1, 1): Link("#'a/b'!A1", "Go"), (2, 1): Link("#HIV1"), (3, 1): Link("https://example.org/HIV1")}
    sheet = Sheet("a/b", arrays=[ArrayFormula(block, "[HIV1]*2")], links=links)
    workbook = Workbook([sheet], [Name("HIV1", "'a/b'!$A$1", "a/b")], undecoded=[("a/b", 9, 9)])
    assert rename(workbook) == Renamed([("a/b", "a b")], [("HIV1", "_HIV1")])
    assert sheet.arrays == [ArrayFormula(block, "_HIV1*2")]
    assert list(sheet.links.values()) == [Link("#'a b'!A1", "Go"), Link("#_HIV1"), links[3, 1]]
    assert (workbook.names, workbook.undecoded) == ([Name("_HIV1", "'a b'!$A$1", "a b")], [("a b", 9, 9)])
