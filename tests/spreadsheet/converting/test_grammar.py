import pytest

from mot_excel.spreadsheet.converting.grammar import Needs, parse


@pytest.mark.parametrize(
    "formula",
    [
        "-A1%^-2",
        "--(A1>=0) * 1.5E-07",
        "SUM(A1:A3 A2:B2,(A1,$B:$B),1:2)",
        "SUM(A1:INDEX(A:A,2),INDEX(A:A,1):INDEX(A:A,3),INDEX(A:A,1):B2)",
        "IF(A1,,\n2)",
        '{1,-2;"a",#N/A}',
        'A1&" [95% CI] ""(x"',
        "Data!#REF!+#REF!",
        "Data!$A:$A,Data!$1:$1",
        "PI( )+FIXED(1)",
        "SUM(" + ",".join("1" * 40) + ")",
        'INDIRECT("R1C1",FALSE)',
    ],
)
def test_what_excel_accepts(formula):
    assert parse(formula) is not None


@pytest.mark.parametrize(
    "formula",
    [
        *("", "1,2,3", "1+", "*2", "A1 2", "(1", "1)", "()", "SUM(1;2)", "{A1}", "{}", '"a', "A1:", "A1~B1"),
        *("A0", "A1048577", "ZZZ1", "R1C1", "[1]Data!A1", "[ART2012]", "Table[a]", "#WHAT!", 'INDIRECT("two words!")'),
        *("ROUND(1)", "PI(1)", "FDIST(2,3,4,TRUE)", "IF()", "SUM('Round 1:Round 3'!A1)"),
        pytest.param(f'"{"a" * 256}"', id="long text"),
        pytest.param("1+" * 4096 + "1", id="long formula"),
    ],
)
def test_what_excel_refuses(formula):
    assert parse(formula) is None


def test_what_a_formula_needs():
    needs = parse("""LOG10(rate)+'It''s '!A1+Jan:Mar!A1+A1:Data!inf&"Gone!F(x)"&INDIRECT("Far!B2")""")
    assert needs == Needs(
        ["It's ", "Jan", "Mar", "Data", "Far"], [(None, "rate"), ("Data", "inf")], ["LOG10", "INDIRECT"]
    )
