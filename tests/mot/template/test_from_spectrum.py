from pathlib import Path

import pytest

import mot_excel
from countries import country
from helpers import MAIN, cli, edited, load, results
from mot_excel.language import LANGUAGES
from mot_excel.mot.reading.assumed_range import says_assumed
from projections import BOUNDS, projection, without_anyone

CELLS = ("B8", "C8", "D8", "E8", "F8", "N8")
STALE = {"bounds": BOUNDS.replace("1458", "2500"), "reduction": 0.7}


def filled(**choices):
    Path("new.xlsx").unlink(missing_ok=True)
    result = cli("new", "new.xlsx", "--spectrum", projection("a.PJNZ", **choices), "--year", 2020)
    assert result.exit_code == 0, result.stderr
    sheet = load("new.xlsx")[MAIN]
    return sheet, [sheet[ref].value for ref in CELLS], result.stderr


def test_inferred_bounds_and_the_source():
    sheet, values, printed = filled(region="Nord", bounds=BOUNDS)
    assert values == ["Nord", 336_000, 0.05, 840, 1_680, 6_720]
    for text in (sheet["C4"].value, *(sheet[ref].comment.text for ref in CELLS[1:])):
        assert "“Côte, final”, region “Nord”, 2020" in text
    assert all("inferred" in text for text in (printed, sheet["C4"].value, sheet["F8"].comment.text))


def test_an_assumed_range_is_marked_in_the_inputs_as_read():
    sheet, values, printed = filled()
    assert values[3:5] == [896, 1_344]
    assert "assumed: ±20%" in printed and "assumed" in sheet["C4"].value
    result = results(edited("new.xlsx", country()), ignore_range=True)
    sources = {each["cell"]: each["source"] for each in result["inputs"] if each["sheet"] == MAIN}
    assert "Spectrum" in sources["C8"] and "assumed" in sources["E8"]


def test_what_an_older_file_lacks_stays_empty():
    _, values, printed = filled(old=True)
    assert values == [None, 336_000, 0.05, None, None, None]
    assert "N8: The Spectrum file has no number on ART" in printed and "E8: The Spectrum file has no new" in printed


@pytest.mark.parametrize(
    ("reduction", "wanted", "words"),
    [
        (0.7, [0.7, 0.7, 0.7], "70.0%, is in O8, P8 and Q8"),
        (0.86814, [0.86814, 0.86814, 0.8], "86.8%, is in O8 and P8"),
        (0.9, [0.9, 0.9, 0.8], "90.0%, is in O8 in place"),
        (0.99, [0.96, 0.9, 0.8], ""),
        (None, [0.96, 0.9, 0.8], "the defaults are kept"),
    ],
)
def test_spectrums_reduction_on_art_where_it_is_lower(reduction, wanted, words):
    sheet, _, printed = filled(reduction=reduction)
    assert [sheet[ref].value for ref in ("O8", "P8", "Q8")] == wanted
    assert words in printed and words in sheet["C4"].value and ("O8" in printed) == bool(words)
    assert (sheet["Q8"].comment is not None) == (reduction == 0.7)


def test_the_year_and_womens_share():
    filled()
    result = results(edited("new.xlsx", country()), ignore_range=True)
    assert (result["year"], result["national_women_share"]) == (2020, 0.75)
    sheet, *_ = filled(old=True)
    assert [sheet["T8"].value, sheet["U8"].value] == [2020, None]


def test_bounds_that_are_out_of_date_give_way_to_an_assumed_range():
    sheet, values, printed = filled(**STALE)
    assert values[3:5] == [896, 1_344]
    for text in (printed, sheet["C4"].value, sheet["E8"].comment.text):
        assert all(words in text for words in ("assumed: ±20%", "out of date", "2,500 AIDS deaths", "now has 1,458"))


@pytest.mark.parametrize("language", LANGUAGES)
def test_such_a_range_is_known_as_assumed_in_every_language(language):
    cli("new", "new.xlsx", "--spectrum", projection("a.PJNZ", **STALE), "--year", 2020, "--language", language)
    assert says_assumed([load("new.xlsx").worksheets[0]["E8"].comment.text], 896, 1_344)


def test_bounds_that_cannot_be_checked_say_so():
    _, values, printed = filled(bounds=BOUNDS.replace("AIDS Deaths", "Other"))
    assert values[3:5] == [840, 1_680] and "does not tell whether" in printed


def test_no_0_is_silent():
    _, values, printed = filled(single=0)
    assert values[3:] == [None, None, None] and "no number on ART" in printed
    path = without_anyone("OnARTBySingleAge", years=1, name="b.PJNZ")
    result = cli("new", "other.xlsx", "--spectrum", path, "--year", 2019)
    assert load("other.xlsx")[MAIN]["N8"].value == 0 and "N8: The Spectrum file has no adults on ART" in result.stderr


def test_the_library():
    path = mot_excel.new("new.xlsx", spectrum=str(projection("a.PJNZ", region="Nord")), year=2021, country="Mine")
    assert [load(path)[MAIN][ref].value for ref in CELLS[:2]] == ["Mine", 504_000]


@pytest.mark.parametrize(
    "choices", [{"spectrum": "a.PJNZ"}, {"year": 2020}, {"spectrum": "a.PJNZ", "year": 2020, "example": "jamaica"}]
)
def test_wrong_usage(choices):
    projection("a.PJNZ")
    assert cli("new", "new.xlsx", *(f"--{key}={value}" for key, value in choices.items())).exit_code == 2
    with pytest.raises(mot_excel.InputError):
        mot_excel.new("new.xlsx", **choices)


@pytest.mark.parametrize(("name", "message"), [("a.PJNZ", "covers 2019"), ("b.PJNZ", "no file"), (".", "a folder")])
def test_bad_input_writes_nothing(name, message):
    projection("a.PJNZ")
    result = cli("new", "new.xlsx", "--spectrum", name, "--year", 1999)
    assert (result.exit_code, message in result.stderr, Path("new.xlsx").exists()) == (1, True, False)


@pytest.mark.parametrize("choices", [{}, {"old": True}, {"bounds": BOUNDS}, STALE])
def test_the_note_on_the_sheet_is_not_taken_for_a_header(choices):
    filled(**choices)
    with_note, without = (
        results(edited("new.xlsx", country() | cells), ignore_range=True) for cells in ({}, {"C4": None})
    )
    assert (with_note["findings"], with_note["groups"]) == (without["findings"], without["groups"])
