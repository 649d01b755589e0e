"""Units outside the header, rows that are out of sight, and columns of other values."""

import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

from countries import bare, country, expected
from helpers import MAIN, by_key, results
from mot_excel.mot.layout.fields import COLUMNS
from mot_excel.mot.layout.units_in_text import clauses, shows_it_converted, unit_given
from mot_excel.spreadsheet.cells import text_of_format
from mot_excel.spreadsheet.entries.conversion import Conversion

CELLS = country()
MEMBERS = range(15, 26)


def warnings(cells=(), change=None):
    result = results(bare(cells, change and (lambda book: change(book[MAIN]))), may_lack_bounds=True, iterations=10)
    return [each for each in result["findings"] if each["severity"] == "warning"]


def factors(text, key, is_its_own):
    units = (unit_given(clause, COLUMNS[key], is_its_own) for clause in clauses(text))
    return [unit.factor for unit in units if unit is not None]


@pytest.mark.parametrize(
    ("text", "key", "is_its_own", "factor"),
    [
        ("per month", "acts", True, 12),
        ("Monthly", "acts", False, 12),
        ("IBBS 2019; acts are per month", "acts", False, 12),
        ("IBBS 2019, last 6 months", "partners", True, 2),
        ("Ana Silva:\nclients in the past 7 days", "partners", False, 52),
        ("3 times a week", "acts", True, 52),
        ("2 a week", "acts", False, 52),
        ("partenaires des 6 derniers mois", "partners", False, 2),
        ("rapports par semaine", "acts", False, 52),
        ("parejas al mes", "partners", False, 12),
        ("por mês", "acts", False, 12),
        ("в месяц", "acts", False, 12),
        ("lifetime", "partners", True, 0),
        ("in thousands", "men", True, 1000),
        ("Taille en milliers", "women", False, 1000),
        ("per 1,000 tested", "sti", True, 0.001),
        ("‰", "hiv", True, 0.001),
    ],
)
def test_a_text_gives_a_unit(text, key, is_its_own, factor):
    assert factors(text, key, is_its_own) == [pytest.approx(factor)]


@pytest.mark.parametrize(
    ("text", "key", "is_its_own"),
    [
        ("DHS 2019, last 12 months", "partners", True),
        ("per year", "acts", True),
        ("n = 1,000", "men", True),
        ("n = 1,000", "hiv", True),
        ("Census: 4 million men", "men", True),
        ("condom use in the last month", "protected", True),
        ("condom use with clients in the last month", "partners", False),
        ("STI symptoms in the last 3 months", "acts", False),
        ("Women who sold sex in the last 6 months", "partners", False),
        ("Monthly programme report", "acts", True),
        ("Rapport mensuel du programme", "acts", False),
        ("Quarterly report, 2019", "partners", False),
        ("Survey of March to June (4 months)", "acts", False),
        ("acts are per month", "partners", False),
        ("Blood bank, 10 units per 1,000 population", "hiv", False),
        ("HIV incidence 3 per 1,000", "hiv", False),
        ("Enquête sur la vie familiale", "partners", True),
    ],
)
def test_a_source_gives_none(text, key, is_its_own):
    assert factors(text, key, is_its_own) == []


@pytest.mark.parametrize(
    ("text", "value", "is_converted"),
    [
        ("2 per week", 104, True),
        ("2 per week", 2, False),
        ("per week, annualised", 80, True),
        ("per week, not annualised", 2, False),
        ("weekly x 52", 80, True),
        ("per week (IBBS 2019)", 2, False),
    ],
)
def test_a_text_may_only_tell_how_the_value_was_worked_out(text, value, is_converted):
    assert shows_it_converted(text, Conversion(52), value) is is_converted


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ('0.0"/month"', "/month"),
        (r"0\ \k", "k"),
        ('General" per week";-0', "per week"),
        ('#,##0," k"', ""),
        ("_(* #,##0_);[Red](0)", ""),
        ("0.00%", ""),
    ],
)
def test_the_words_of_a_number_format(code, text):
    assert text_of_format(code) == text


def test_a_comment_is_quoted():
    def comment(sheet):
        sheet["L22"].comment = Comment("per month", "")
        sheet["K22"].comment = Comment("DHS 2019, last 12 months", "")

    (warning,) = warnings(change=comment)
    assert (warning["code"], warning["cells"]) == ("unit_beside_input", ["L22"])
    assert "“per month”" in warning["message"]


def test_a_column_with_one_format_is_one_warning():
    cells = {f"L{row}": (CELLS[f"L{row}"], '0.0"/month"') for row in range(15, 25)}
    (warning,) = warnings(cells)
    assert warning["cells"] == list(cells)


def test_values_that_are_unusual_for_their_unit_get_no_second_warning():
    (warning,) = warnings({f"L{row}": (CELLS[f"L{row}"] / 365, '0.00"/day"') for row in range(15, 25)})
    assert warning["code"] == "unit_beside_input"


def test_a_note_that_names_no_input_is_one_warning():
    (warning,) = warnings({"V14": "Notes", "V22": "per month", "V17": "per month"})
    assert set(warning["cells"]) == {"K17", "L17", "K22", "L22", "V17", "V22"}


def test_a_unit_that_the_header_or_a_formula_applies_is_no_doubt():
    monthly = {f"L{row}": (CELLS[f"L{row}"] / 12, '0.0"/month"') for row in range(15, 25)}
    assert not warnings(monthly | {"L14": "Acts per partner per month"})
    assert not warnings({"V14": "Notes", "V22": "acts per month", "L22": "=2*12"})


def test_hidden_and_struck_inputs_that_count_are_named():
    def change(sheet):
        for row in (15, 16, 27):
            sheet.row_dimensions[row].hidden = True
        sheet["B20"].font = sheet["H20"].font = sheet["K22"].font = Font(strike=True)
        sheet["B22"].font = Font(strike=False)
        sheet.column_dimensions["J"].hidden = sheet.column_dimensions["T"].hidden = True

    found = {each["code"]: each["cells"] for each in warnings({"C27": 0, "D27": 0}, change)}
    assert found.pop("hidden_columns_used")[0] == "J17"
    assert found == {
        "hidden_rows_counted": ["B15", "B16"],
        "struck_rows_counted": ["B20"],
        "struck_inputs_used": ["K22"],
    }


def beside(header, of="H", times=1.1, column="V"):
    return {f"{column}14": header} | {f"{column}{row}": (CELLS[f"{of}{row}"] * times, "0.00%") for row in MEMBERS}


@pytest.mark.parametrize("header", ["Revised", "Agreed at the workshop", "Valeur retenue", "Nuevo (%)", "2015", 2015])
def test_a_column_of_other_values_is_named_with_the_one_that_is_used(header):
    (warning,) = warnings(beside(header))
    assert warning["cell"] == "V14"
    assert f"“{header}”" in warning["message"]
    assert "Column H" in warning["message"]


@pytest.mark.parametrize("cells", [beside("Revised", times=1), beside("Note: revised"), beside("New diagnoses")])
def test_other_columns_are_no_doubt(cells):
    assert not warnings(cells)


def test_a_revised_column_that_names_its_input_is_one_warning():
    (warning,) = warnings(beside("Revised HIV prevalence"))
    assert "H is used" in warning["message"]


def test_of_two_years_the_latest_is_used():
    cells = beside("HIV prevalence 2015", times=1) | beside("HIV prevalence 2010", times=2, column="H")
    cells |= {f"V{row}": (CELLS[f"H{row}"], "0.00%") for row in (26, 27)}
    result = results(bare(cells), iterations=10)
    assert by_key(result) == pytest.approx(expected(CELLS))
    (warning,) = (each for each in result["findings"] if each["severity"] == "warning")
    assert "Column V, for 2015" in warning["message"]


@pytest.mark.parametrize("header", ["Virally suppressed (%)", "% of PLHIV with VLS", "Charge virale supprimée"])
def test_viral_suppression_in_place_of_art_is_one_warning(header):
    no_art = {f"N{row}": None for row in (8, *MEMBERS)}
    (warning,) = warnings(beside(header) | no_art)
    assert header in warning["message"]
    assert "“% on ART”" in warning["message"]
    assert not warnings(beside(header))
