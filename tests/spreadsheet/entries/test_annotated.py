"""Numbers with words, intervals and remarks beside them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mot_excel.mot.layout.group_table import is_numeric
from mot_excel.spreadsheet.cells import Cell
from mot_excel.spreadsheet.entries.amounts import parse_ends
from mot_excel.spreadsheet.entries.annotated import parse_annotated, parse_value, shows_percent

READ = {
    30: ["~30", "≈ 30", "About 30", "30 approx.", "environ 30", "cerca de 30", "около 30", "۳۰", "३०", "３０"],
    14.4: [
        *("14.4% (2011)", "14,4 % (EDS 2010-2011)", "14.4% (Smith et al., 2011)", "14.4%, DHS 2011", "14.4% [3]"),
        *("14.4 per cent", "١٤٫٤٪", "14,4% (2011 г.)", "14.4% (15-49 years)", "14.4% (Kenya DHS 2008/09; n=400)"),
        *("14.4% (12-17)", "14.4% (95% CI: 12.1, 17.0)", "14,4 % [IC 95 % 12,1 à 17]", "14.4% (12-17) (IBBS 2011)"),
    ],
    1.495: ["۱٫۴۹۵"],
    250_000: ["250k", "250 mil", "250 тыс.", "2.5 lakh", "۲۵۰٬۰۰۰", "~250 thousand (census 2009)"],
    4_100_000: ["4.1 million", "4,1 millones", "4.1M", "4,1 млн", "4.1 million (3.9-4.4)"],
}


@pytest.mark.parametrize(("text", "value"), [(text, value) for value, texts in READ.items() for text in texts])
def test_read_with_no_doubt(text, value):
    assert parse_value(text).value == value
    assert not parse_annotated(text).is_in_doubt


@pytest.mark.parametrize(
    "text",
    [
        *("20-30%", "<1", "5 (per month)", "5 (Monthly, 2011)", "5 (par semaine)", "5 (в месяц)", "12 (40%)"),
        *("3 (per 1000)", "12 (thousands)", "14% (20-30)", "5% 10%", "20% more", "5% million", "12.5 mil", "(30)"),
        *("5 per month", "15-49 (2011)", "30 (12)", "25¹ (2011)", "20% to 2011%"),
    ],
)
def test_what_has_no_one_meaning(text):
    assert parse_value(text) is None


@pytest.mark.parametrize("text", ["14% (urban)", "14% (Men, 2011)", "30% (UNPROTECTED)", "5 (sebulan, 2011)", "5 (?)"])
def test_other_words_are_a_doubt(text):
    assert parse_annotated(text).is_in_doubt


def test_whose_percent_sign_it_is():
    assert not shows_percent("0.3 (95% CI 0.2-0.4)")
    assert shows_percent("30 (25%-35%)")


@pytest.mark.parametrize(("text", "ends"), [("10-20k", (10e3, 20e3)), ("800 to 1.2k", (800, 1200)), ("۳-۶", (3, 6))])
def test_ends_with_words(text, ends):
    assert {each[:2] for each in parse_ends(text)} == {ends}


def test_headers_are_not_taken_for_numbers():
    texts = ["2011 (DHS)", "97.5% (high)", "15-49 (years)", "1. IDU", "2000 (DHS 2011)", "50% (2011)", "12 million"]
    assert [text for text in texts if is_numeric(Cell("s", 1, 1, text))] == texts[4:]


@given(st.text("0129.,%-;()[] km~²۳", max_size=16))
def test_any_text_is_a_number_or_none(text):
    typed = parse_value(text)
    assert typed is None or typed.readings
