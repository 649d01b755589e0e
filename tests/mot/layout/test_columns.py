"""The steps that give each column its field."""

import pytest

from mot_excel.findings import Findings
from mot_excel.mot.layout.columns import (
    Moves,
    by_position,
    choose_among_rivals,
    clearest,
    columns_by_field,
    find_columns,
    sexes_with_no_heading,
)
from mot_excel.mot.layout.editions import EDITION_2012
from mot_excel.mot.layout.fields import COLUMNS
from mot_excel.mot.layout.group_table import GroupTable
from mot_excel.mot.layout.headers import claims
from mot_excel.mot.layout.range_fields import RANGE_COLUMNS
from mot_excel.spreadsheet.cells import Cell, Sheet

# In columns 8, 10 and 11 of the template.
HIV, STI, PARTNERS = COLUMNS["hiv"], COLUMNS["sti"], COLUMNS["partners"]


def table(columns):
    """One group's row under its headers, from (header, value) by column."""
    cells = [Cell("s", row, col, value) for col, pair in columns.items() for row, value in enumerate(pair, 1)]
    return GroupTable(Sheet("s", cells={(cell.row, cell.col): cell for cell in cells}), 1, [2])


def claimed(found):
    return claims(found.headers, COLUMNS.values())


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({2: ("HIV prevalence", 0.1), 3: ("% HIV+", 0.2)}, {"hiv": [2, 3]}),
        ({2: ("ART coverage", None), 3: ("ART coverage", 0.5)}, {"art_coverage": [2], "percent_on_art": [3]}),
        ({2: ("On PrEP (%)", None), 3: ("PrEP coverage", 0.5)}, {"prep": [3]}),
    ],
)
def test_the_columns_that_name_each_field(columns, expected):
    found = table(columns)
    assert {field.key: cols for field, cols in columns_by_field(claimed(found), found).items()} == expected


@pytest.mark.parametrize(
    ("now_at", "expected"), [({}, 10), ({8: 9, 11: 12}, 11), ({8: 7}, 9), ({8: 8, 11: 12}, None), ({11: 1}, None)]
)
def test_a_column_is_expected_to_move_with_its_neighbours(now_at, expected):
    assert Moves(EDITION_2012, now_at).expected(STI) == expected


def test_our_own_header_wins_a_tie_and_then_the_address():
    found = claimed(table({2: ("HIV prevalence", 0.1), 3: ("Prevalence of HIV (%)", 0.1), 4: ("HIV (%)", 0.1)}))
    assert (clearest([2, 3, 4], found, 4), clearest([2, 4], found, 4), clearest([2, 4], found, 2)) == (3, 4, 2)


@pytest.mark.parametrize(
    ("header", "known", "is_translated", "expected"),
    [
        ("Zzz", {HIV: 8, PARTNERS: 11}, False, {STI: 10}),
        ("Source", {HIV: 8, PARTNERS: 11}, False, {}),
        ("Zzz", {HIV: 8}, False, {}),
        ("Zzz", {HIV: 8}, True, {STI: 10}),
    ],
)
def test_a_field_with_no_header_takes_its_address_unless_that_is_someones_own(header, known, is_translated, expected):
    moves = Moves(EDITION_2012, {col: col for col in known.values()})
    assert by_position([STI], known, table({10: (header, 0.1)}).headers, moves, is_translated) == expected


def test_sexes_with_no_heading_are_told_by_their_numbers():
    findings = Findings()
    placed = sexes_with_no_heading({}, table({2: ("Male", 4.0), 3: ("Female", 101.0)}), findings)
    assert {field.key: col for field, col in placed.items()} == {"percent_men": 2, "women": 3}
    assert [finding.cell for finding in findings] == ["B1", "C1"]


@pytest.mark.parametrize(
    ("key", "columns", "chosen", "severity"),
    [
        ("hiv", {2: ("Prevalence of HIV (%)", 0.1), 3: ("HIV prevalence", 0.2)}, 2, "warning"),
        ("hiv", {2: ("HIV (%)", 0.1), 3: ("HIV prevalence", 0.2)}, 2, "error"),
        ("new_infections", {2: ("Incidence", 5.0), 3: ("Incidence", None)}, 3, "warning"),
        ("new_infections", {2: ("Incidence", 5.0), 3: ("Incidence", 6.0)}, None, "warning"),
    ],
)
def test_rivals_for_one_field(key, columns, chosen, severity):
    found, findings = table(columns), Findings()
    assert choose_among_rivals(COLUMNS[key], claimed(found), found, findings) == chosen
    assert [(each.severity, each.code, each.cells) for each in findings] == [(severity, "columns_alike", ("C1", "B1"))]


def test_two_ranges_for_art_are_an_error_and_no_fault_of_ours():
    found, findings = table({8: ("ART coverage", 0.1), 9: ("ART coverage", 0.2)}), Findings()
    find_columns(found.headers, RANGE_COLUMNS, EDITION_2012, found, findings)
    assert [(each.severity, each.code) for each in findings] == [("error", "columns_alike")]


@pytest.mark.parametrize(
    ("header", "value", "key"),
    [
        ("Men", "28,558", "men"),
        ("Femmes 15-49 ans, 2011", 7970.0, "women"),
        ("Hombres (miles)", 28.5, "men"),
        ("Женщины", "0,12 %", "percent_women"),
        ("Men circumcised", 28558.0, None),
        ("Men and women", 28558.0, None),
    ],
)
def test_a_header_that_names_only_a_sex_is_its_size(header, value, key):
    placed = sexes_with_no_heading({}, table({2: (header, value)}), Findings())
    assert [field.key for field in placed] == ([key] if key else [])
