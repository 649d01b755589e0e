from pathlib import Path

import pytest

from helpers import as_json, cli
from mot_excel.findings import Findings
from mot_excel.ipm.workbook.reader import read
from mot_excel.spectrum import read_spectrum
from mot_excel.spreadsheet.reading.formats import open_book
from projections import BOUNDS, projection


def new(*files):
    return cli("ipm", "new", "a.xlsx", *(word for file in files for word in ("--spectrum", file)), "--year", 2020)


def test_each_file_is_a_province_in_that_order():
    result = new(projection("s.PJNZ", region="South"), projection("n.PJNZ", region="North", old=True))
    assert result.exit_code == 0 and all(
        words in result.stderr for words in ("sample size of 1,000", "±20%", "“North” has no number on ART")
    )
    findings, found = Findings(), read_spectrum(Path("s.PJNZ").read_bytes(), 2020)
    south, north = read(open_book(Path("a.xlsx").read_bytes()), findings).country.provinces
    assert (findings, south.name, north.name, north.total, "art" in north.data) == ([], "South", "North", None, False)
    assert south.men * south.data["hiv_men"].value + south.women * south.data["hiv_women"].value == pytest.approx(
        found.living_with_hiv, rel=1e-3
    )
    assert (south.data["art"].value, south.total.high) == pytest.approx(
        (found.on_art / found.living_with_hiv, 1.2 * found.new_infections), rel=1e-3
    )


@pytest.mark.parametrize(("region", "words"), [("South", "second file for “South”"), ("", "whole country")])
def test_nobody_is_counted_twice(region, words):
    result = new(projection("s.PJNZ", region="South"), projection("other.PJNZ", region=region))
    assert result.exit_code == 1 and words in result.stderr and "other.PJNZ" in result.stderr


def test_a_fit_keeps_spectrums_art_coverage():
    # 6,720 × 2.3 of 16,800 is 92%.
    new(projection("s.PJNZ", single=2.3))
    (province,) = as_json("ipm", "fit", "a.xlsx")["provinces"]
    assert province["parameters"]["art"]["mean"] == pytest.approx(0.92, abs=0.01)


def test_bounds_that_are_out_of_date_are_not_used():
    result = new(projection("s.PJNZ", bounds=BOUNDS.replace("1458", "2500")))
    (province,) = read(open_book(Path("a.xlsx").read_bytes()), Findings()).country.provinces
    assert (province.total.low, province.total.high) == (896, 1_344) and "out of date" in result.stderr


def test_the_year_goes_with_the_files():
    assert cli("ipm", "new", "a.xlsx", "--year", 2020).exit_code == 2
