"""The year and women's share of new infections: where they are read, and what is not taken for them."""

import pytest

from countries import bare, country
from helpers import JAMAICA, MANUAL_2005, ROOT, compute, edited, results, said, saved_values, warnings_in
from mot_excel.language import LANGUAGES, translation
from mot_excel.mot.layout.fields import FOR_REFERENCE
from mot_excel.mot.layout.reference_labels import reference_named, year_typed_in
from own_tables import WITH_ART, own_table, total

TEMPLATE = ROOT / "templates" / "mot_2012.xlsx"
SHARE = "Women's share of new infections"


def read(path):
    result = results(path, may_lack_bounds=True, iterations=1)
    return result["year"], result["national_women_share"]


@pytest.mark.parametrize(
    ("key", "labels"),
    [
        ("year", "Year; Reference year; Year of estimate; Model year:; Année de référence; Año de la estimación"),
        ("year", "Ano de análise; Ano de referência; Год; Год оценки; Отчётный год; Расчётный год"),
        ("women_share", "% of new HIV infections in women; Female share of new infections (15-49), Spectrum 2024"),
        ("women_share", "Part des femmes parmi les nouvelles infections à VIH; % de nuevas infecciones en mujeres"),
        ("women_share", "Percentagem de novas infecções entre mulheres; Доля женщин среди новых случаев ВИЧ-инфекции"),
        (None, "Survey year; Year of data; Target year; Partners per year; Years; Année de l'enquête; Год опроса"),
        (None, "HIV incidence in women (%); New infections in women; Men's share of new infections; % women"),
        (None, "Share of new infections in women 15-24; % of new infections in female sex workers"),
    ],
)
def test_labels(key, labels):
    for label in labels.split("; "):
        assert reference_named(label) is FOR_REFERENCE.get(key), label


@pytest.mark.parametrize("language", LANGUAGES)
def test_our_own_headers_are_understood(language):
    for field in FOR_REFERENCE.values():
        assert reference_named(translation(field.header, language)) is field


def test_a_year_as_text():
    assert {year_typed_in(text) for text in ("2023", "mid-2023", "2023 г.", "Year: 2023")} == {2023}
    assert {year_typed_in(text) for text in ("DHS 2016", "2022/23", "2021-2023", "223", "2023.5", "soon")} == {None}


def test_the_template_has_both_and_they_change_no_number():
    without = results(edited(TEMPLATE, country()), iterations=20)
    result = results(edited(TEMPLATE, country() | {"T8": 2023, "U8": without["women_share"]}), iterations=20)
    assert (without["year"], without["national_women_share"]) == (None, None)
    assert (result["year"], result["national_women_share"]) == (2023, pytest.approx(without["women_share"]))
    assert (result["groups"], result["findings"]) == (without["groups"], without["findings"])
    listed = {each["field"]: each["cell"] for each in result["inputs"] if each["how"] == "typed"}
    assert (listed["year"], listed["women_share"]) == ("T8", "U8")


def test_the_2005_edition_has_the_year_and_no_sexes():
    path = edited(MANUAL_2005, {"D21": 2005, "A60": f"{SHARE} (%)", "B60": 0.6})
    assert read(path) == (2005, None)
    assert results(path, iterations=1)["findings"] == results(edited(MANUAL_2005), iterations=1)["findings"]


@pytest.mark.parametrize("typed", [(0.6, "0%"), (0.6, "General"), (60, "General"), "60 %"])
def test_ways_of_typing_the_share(typed):
    assert read(edited(JAMAICA, {"U8": typed})) == (None, 0.6)


@pytest.mark.parametrize(("ref", "typed"), [("T8", 223), ("T8", "soon"), ("U8", 6179), ("U8", "most"), ("U8", -1)])
def test_a_bad_one_gets_one_note_and_stops_nothing(ref, typed):
    result = results(edited(JAMAICA, {ref: typed}), iterations=1)
    about = [(each["severity"], each["code"]) for each in result["findings"] if ref in each["cells"]]
    assert (about, result["year"], result["national_women_share"]) == ([("note", "reference_not_read")], None, None)


@pytest.mark.parametrize(
    ("cells", "wanted"),
    [
        ({"D1": "Country", "E1": "Utopia", "D2": "Year", "E2": 2023}, (2023, None)),
        ({"D1": "Pays", "E1": "Utopie", "F1": "Année", "G1": 2023}, (2023, None)),
        ({"D1": "País", "E1": "Año", "D2": "Utopía", "E2": 2023}, (2023, None)),
        ({"D1": "Год: 2023"}, (2023, None)),
        ({"D1": "Year", "E1": "2023"}, (2023, None)),
        ({"A40": "Ano da análise", "B40": 2023}, (2023, None)),
        ({"A40": "Model year", "B40": 2023, "A41": "Source", "B41": "Workshop"}, (2023, None)),
        ({"A4": "Part des femmes dans les nouvelles infections à VIH (%)", "B4": 60}, (None, 0.6)),
        ({"D1": SHARE, "D2": 0.6}, (None, 0.6)),
        # A source's year, or one figure's.
        ({"D1": "Indicator", "E1": "Year", "F1": "Source", "D2": "Condom use", "E2": 2016, "F2": "DHS"}, (None, None)),
        ({"D1": "Indicator", "E1": "Year of estimate", "D2": "Condom use", "E2": 2016}, (None, None)),
        ({"D1": "Survey", "E1": "DHS", "D2": "Year", "E2": 2016}, (None, None)),
        ({"D1": "Enquête", "D2": "Année", "E2": 2016}, (None, None)),
        ({"D1": "Survey year", "E1": 2016}, (None, None)),
        ({"D1": "Year", "D2": 2015, "D3": 2016}, (None, None)),
        ({"D1": "Year", "E1": 2015, "F1": 2016}, (None, None)),
        ({"A4": "Year", "B4": 2016}, (None, None)),
        ({"A40": "Year", "B40": 2016}, (None, None)),
        ({"A40": "Country", "B40": "Year", "A41": "Next door", "B41": 2016}, (None, None)),
        ({"D1": "Year", "E1": "HIV prevalence", "F1": "Source", "D2": 2016, "F2": "DHS"}, (None, None)),
        ({"D1": "Country", "E1": "Year", "F1": "Survey", "D2": "Next door", "E2": 2016, "F2": "DHS"}, (None, None)),
        # The team's own result.
        ({"A40": SHARE, "B40": 0.6}, (None, None)),
        ({"D1": SHARE, "E1": "=C15/(C15+C16+1)"}, (None, None)),
    ],
)
def test_in_a_teams_own_table(cells, wanted):
    result = results(own_table(WITH_ART | cells), may_lack_bounds=True, iterations=1)
    assert (result["year"], result["national_women_share"]) == wanted
    assert (result["new_infections"], warnings_in(result)) == (total(), [])


@pytest.mark.parametrize(
    ("cells", "wanted"),
    [
        ({"A7": "Year", "A8": 2023}, (2023, None)),
        ({"T7": "% des nouvelles infections à VIH chez les femmes", "T8": 60}, (None, 0.6)),
        ({"T7": "Source", "T8": "DHS", "U7": "Year", "U8": 2016}, (None, None)),
        ({"T6": "Survey", "T7": "Year", "T8": 2016}, (None, None)),
        ({"T8": 2016, "U8": 0.6}, (None, None)),
    ],
)
def test_in_the_row_of_national_figures(cells, wanted):
    before = results(bare(), iterations=1)
    result = results(bare(cells), iterations=1)
    assert (result["year"], result["national_women_share"]) == wanted
    assert result["groups"] == before["groups"]
    assert wanted == (None, None) or warnings_in(result) == warnings_in(before)


def test_at_the_head_of_a_list():
    moved = {f"{ref[0]}{int(ref[1:]) + 1}": value for ref, value in WITH_ART.items()}
    result = results(own_table(moved | {"A1": "Año", "B1": 2023}), may_lack_bounds=True, iterations=1)
    assert (result["year"], result["new_infections"], warnings_in(result)) == (2023, total(), [])
    result = results(own_table(moved | {"A1": "Year of the analysis", "B1": None}), may_lack_bounds=True, iterations=1)
    assert result["year"] is None and said(result, "A2", "note") == ""


def test_a_copy_keeps_both():
    copy = compute(edited(JAMAICA, {"T8": 2012, "U8": 0.45}), "--iterations", 20)["output"]
    assert read(copy) == (2012, 0.45)


def test_two_years_are_not_chosen_between():
    result = results(edited(JAMAICA, {"T8": 2023, "B60": "Model year", "C60": 2012}), iterations=1)
    assert result["year"] is None and "T8 and C60" in said(result, "T8", "note")


@pytest.mark.parametrize("old", sorted((ROOT / "tests" / "fixtures").glob("format-*/template_filled.xlsx")))
def test_an_older_workbooks_own_cells_there_are_left_alone(old):
    result = compute(edited(old, {"T8": 2016, "U8": 0.6}), "--iterations", 20)
    copy = saved_values(result["output"])
    assert (result["year"], result["national_women_share"]) == (None, None)
    assert [copy[ref] for ref in ("T7", "T8", "U7", "U8")] == [None, 2016, None, 0.6]
