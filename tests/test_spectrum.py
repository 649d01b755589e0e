import re

import pytest

from helpers import JAMAICA, zipped
from mot_excel import InputError
from mot_excel.spectrum import Estimates, archive, read_spectrum
from mot_excel.spectrum.bounds import Analysis
from projections import BOUNDS, members, projection, without_anyone


def changed(old, new):
    contents = members()
    assert old in contents["a.DP"]
    return zipped(contents | {"a.DP": contents["a.DP"].replace(old, new)})


def test_ages_15_to_49_in_one_year():
    assert read_spectrum(projection(region="Nord", bounds=BOUNDS, reduction=0.7), 2020) == Estimates(
        projection="Côte, final",
        region="Nord",
        years=range(2019, 2022),
        men=112_000,
        women=224_000,
        with_hiv=(5 * 1120, 10 * 1120),
        on_art=6_720,
        newly_infected=(280, 840),
        art_reduction=0.7,
        analysis=Analysis((0.75, 1.5), (1458, pytest.approx(1458))),
    )
    assert [read_spectrum(projection(), year).adults for year in (2019, 2021)] == [168_000, 504_000]


def test_an_older_file():
    found = read_spectrum(projection(old=True), 2020)
    assert (found.men, found.women, found.prevalence) == (112_000, 224_000, 0.05)
    assert (found.on_art, found.new_infections, found.bound_ratios, found.region) == (None, None, None, "")


@pytest.mark.parametrize(
    ("choices", "wanted"),
    [
        ({"grouped": 1}, (6_720, 1_120, 0.75)),
        ({"grouped": 1, "old": True}, (4_900, 980, 0.6)),
        ({"grouped": 1, "single": 0}, (4_900, 980, 0.6)),
        ({"grouped": 0, "single": 0}, (None, None, None)),
        ({"single": 0}, (None, None, None)),
    ],
)
def test_age_groups_where_single_ages_are_missing_or_all_0(choices, wanted):
    found = read_spectrum(projection(**choices), 2020)
    assert (found.on_art, found.new_infections, found.women_share) == wanted


def test_a_0_in_one_year_of_a_filled_table_is_real():
    found = read_spectrum(without_anyone("OnARTBySingleAge", years=1), 2019)
    assert (found.on_art, found.new_infections) == (0, 560)


def test_people_with_hiv_are_never_0_for_lack_of_a_table():
    assert read_spectrum(without_anyone("HIVBySingleAge", grouped=1), 2020).with_hiv == (4_900, 14_700)
    with pytest.raises(InputError, match="no adults with HIV in any year"):
        read_spectrum(without_anyone("HIVBySingleAge"), 2020)


@pytest.mark.parametrize(("typed", "wanted"), [(0.86814, 0.86814), (1, 1), (0, None), (86, None), ("x", None)])
def test_the_reduction_on_art(typed, wanted):
    assert read_spectrum(projection(reduction=typed), 2020).art_reduction == wanted


@pytest.mark.parametrize(("deaths", "is_valid"), [(1457.4, True), (1458.6, True), (1456, False), (1460, False)])
def test_bounds_are_valid_while_the_deaths_agree_to_a_person(deaths, is_valid):
    found = read_spectrum(projection(bounds=BOUNDS.replace("1458", str(deaths))), 2020)
    assert found.bound_ratios == ((0.75, 1.5) if is_valid else None)


def test_an_unknown_table_of_deaths_or_of_the_reduction_refuses_no_file():
    contents = members(bounds=BOUNDS, reduction=0.7)
    contents["a.DP"] = re.sub(rb"(AidsDeathsByAge|AdultInfectReduc) MV2?", rb"\1 MV9", contents["a.DP"])
    found = read_spectrum(zipped(contents), 2020)
    assert (found.analysis, found.art_reduction) == (Analysis((0.75, 1.5), None), None)


@pytest.mark.parametrize(("old", "new"), [("0.75", "900"), ("1.5", "x"), ("2020", "2018"), ("0,High", "0,Low")])
def test_bounds_that_cannot_be_ratios_are_not_used(old, new):
    assert read_spectrum(projection(bounds=BOUNDS.replace(old, new)), 2020).bound_ratios is None


@pytest.mark.parametrize("year", [2018, 2022])
def test_a_year_outside_the_projection(year):
    with pytest.raises(InputError, match=f"covers 2019 to 2021, and not {year}"):
        read_spectrum(projection(), year)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"BigPop MV3", b"BigPop MV4", "<BigPop MV4> has a layout"),
        (b"OnARTBySingleAge MV", b"OnARTBySingleAge MV2", "<OnARTBySingleAge MV2> has a layout"),
        (b"BigPop MV3", b"BigPop MV2", "<BigPop MV2> has a layout"),
        (b"HIVBySingleAge", b"Other", "no table <HIVBySingleAge>"),
        (b",1500,", b",1500,5,", "has a layout"),
        (b",1500,", b",nan,", "has a layout"),
        (b",1500,", b",-1,", "has a layout"),
        (b",75,", b",9000000,", "no adults without HIV"),
    ],
)
def test_an_unknown_layout(old, new, message):
    with pytest.raises(InputError, match=message):
        read_spectrum(changed(old, new), 2020)


def test_other_files():
    for data in (b"", b"a,b", JAMAICA.read_bytes(), zipped(members() | {"b.DP": b""})):
        with pytest.raises(InputError, match="not a Spectrum projection"):
            read_spectrum(data, 2020)
    with pytest.raises(InputError, match="cut off"):
        read_spectrum(projection()[:-100], 2020)


@pytest.mark.parametrize("limit", ["MOST_ON_DISK", "MOST_UNPACKED", "MOST_IN_PART", "MOST_CELLS"])
def test_the_limits(limit, monkeypatch):
    monkeypatch.setattr(archive, limit, 500)
    with pytest.raises(InputError, match="larger than the limits"):
        read_spectrum(projection(), 2020)
