"""Files that Spectrum saved, against sums made by a separate script."""

import pytest

from helpers import MAIN, SHARED, as_json, cli, load, needs_shared
from mot_excel.findings import Findings
from mot_excel.ipm.workbook.from_spectrum import spectrum_workbook
from mot_excel.ipm.workbook.reader import read as read_ipm
from mot_excel.spectrum import read_spectrum
from mot_excel.spreadsheet.reading.formats import open_book

pytestmark = needs_shared
MALAWI = SHARED / "data" / "spectrum" / "demo_mwi2024_v6.36.PJNZ"


def read(name, year):
    return read_spectrum((SHARED / "data" / "spectrum" / name).read_bytes(), year)


@pytest.mark.parametrize(
    ("name", "year", "percent", "people", "ratios"),
    [
        ("demo_mwi2019.PJNZ", 2018, 9.196, (8_641_345, 577_187, 33_208), None),
        ("demo_mwi2024_v6.36.PJNZ", 2023, 6.653, (10_687_036, 651_350, 9_567), None),
        ("Mozambique_Maputo_Cidade2018.PJNZ", 2017, 16.536, (582_625, 89_302, 3_486), (0.810, 1.216)),
    ],
)
def test_the_figures(name, year, percent, people, ratios):
    found = read(name, year)
    assert (found.adults, found.on_art, found.new_infections) == pytest.approx(people, abs=1)
    assert round(100 * found.prevalence, 3) == percent
    assert found.bound_ratios == pytest.approx(ratios, abs=0.0005)


def test_a_file_with_tables_by_age_group_only():
    found = read("DominicanRepublic2017.PJNZ", 2015)
    assert (found.on_art, found.new_infections) == pytest.approx((21_359, 2_439), abs=0.5)
    found = read("DominicanRepublic2017.PJNZ", 2016)
    assert (round(found.adults), round(100 * found.prevalence, 3), found.bound_ratios) == (5_394_629, 1.001, None)


@pytest.mark.parametrize("name", ["demo_mwi2019", "Mozambique_Maputo_Cidade2018", "DominicanRepublic2017"])
def test_older_files_assumed_a_reduction_of_70_percent(name):
    assert read(f"{name}.PJNZ", 2015).art_reduction == 0.7


def test_maputos_bounds_are_valid():
    analysis = read("Mozambique_Maputo_Cidade2018.PJNZ", 2017).analysis
    assert (analysis.deaths, analysis.is_out_of_date) == (pytest.approx((1_736, 1_736.6), abs=0.05), False)


def new(path, year, *refs):
    result = cli("new", "new.xlsx", "--spectrum", path, "--year", year)
    sheet = load("new.xlsx")[MAIN]
    return [sheet[ref].value for ref in refs], result.stderr


def test_malawis_reduction_and_womens_share():
    values, _ = new(MALAWI, 2023, "O8", "P8", "Q8", "T8", "U8")
    assert values == [0.86814, 0.86814, 0.8, 2023, pytest.approx(0.646, abs=0.0005)]
    assert read(MALAWI.name, 2023).newly_infected == pytest.approx((9_567 - 6_179, 6_179), abs=1)


def test_zeros_by_single_age():
    values, _ = new(SHARED / "cases" / "today" / "zeros_by_single_age.PJNZ", 2015, "N8", "E8", "F8")
    assert values == [21_000, 1_400 * 0.8, 1_400 * 1.2]


def test_stale_bounds():
    values, printed = new(SHARED / "cases" / "today" / "stale_bounds.PJNZ", 2015, "E8", "F8")
    assert values == [1_400 * 0.8, 1_400 * 1.2] and "out of date" in printed


def test_a_fit_keeps_malawis_art_coverage():
    cli("ipm", "new", "a.xlsx", "--spectrum", MALAWI, "--year", 2023)
    (province,) = as_json("ipm", "fit", "a.xlsx")["provinces"]
    assert province["parameters"]["art"]["mean"] == pytest.approx(651_350 / (10_687_036 * 0.06653), abs=0.01)


@pytest.mark.parametrize(
    ("region", "percent", "new"), [("northern", 7.92, 3_881), ("central", 7.29, 11_926), ("southern", 15.13, 23_936)]
)
def test_regional_files(region, percent, new):
    found = read(f"demo_mwi2024_{region}_small.pjnz", 2010)
    assert (found.region, found.years) == (f"{region.title()} Region", range(1970, 2031))
    assert (round(100 * found.prevalence, 2), found.new_infections) == (percent, pytest.approx(new, abs=1))


def test_malawis_regions_as_provinces():
    files = [
        SHARED / "data" / "spectrum" / f"demo_mwi2024_{name}_small.pjnz" for name in ("northern", "central", "southern")
    ]
    data = spectrum_workbook([(path.name, path.read_bytes()) for path in files], 2010, None, None, Findings())
    provinces = read_ipm(open_book(data), Findings()).country.provinces
    assert [province.total.estimate for province in provinces] == pytest.approx([3_881, 11_926, 23_936], abs=1)
    living = [
        sum(people * p.data[key].value for people, key in ((p.men, "hiv_men"), (p.women, "hiv_women")))
        for p in provinces
    ]
    assert [n / (p.men + p.women) for n, p in zip(living, provinces, strict=True)] == pytest.approx(
        [0.0792, 0.0729, 0.1513], abs=5e-5
    )
