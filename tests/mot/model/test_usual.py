"""The bands and the slips, on values."""

from dataclasses import replace

import pytest
import regenerate

from helpers import ROOT
from mot_excel.mot.layout.fields import COLUMNS, NATIONAL
from mot_excel.mot.model.groups import STANDARD, Group, Route
from mot_excel.mot.model.inputs import Inputs
from mot_excel.mot.model.slips import likely_slips
from mot_excel.mot.model.usual import Band, band_of, usual_values


def adults(prevalence=0.1, *added):
    groups = [replace(group, men=500, women=500, hiv=prevalence, partners=1) for group in STANDARD.values()]
    return Inputs((*groups, *added), adults=11_000, prevalence=prevalence)


def test_each_band_is_in_order_and_has_a_reason():
    for name, entries in usual_values().items():
        assert name in NATIONAL or name in COLUMNS
        named = [key for usual in entries for key in usual.groups]
        assert len(named) == len(set(named)) and set(named) <= {*STANDARD, *Route}
        assert all(usual.groups for usual in entries[:-1])
        assert all(usual.why and usual.band.low <= usual.band.typical <= usual.band.high for usual in entries)


@pytest.mark.parametrize("route", Route)
def test_each_input_of_each_group_has_a_band(route):
    inputs = adults(0.1, Group("added", "Added", route, () if route is Route.NONE else ("added",)))
    for field in COLUMNS.values():
        if field.is_plain_number and field.in_template:
            assert all(band_of(inputs, group.key, field.key) for group in inputs.groups if field.used_by(group))


def test_each_default_is_usual():
    for field in NATIONAL.values():
        assert field.default is None or band_of(adults(), None, field.key).holds(field.default)


def test_a_size_is_judged_as_a_share_however_it_is_typed():
    highest = [band_of(adults(), "msm", field).high for field in ("percent_men", "men", "number")]
    assert highest == pytest.approx([0.1, 550, 1100])


def test_a_low_prevalence_is_unusual_only_where_hiv_is_widespread():
    assert not band_of(adults(0.1), "sex_workers", "hiv").holds(0.003)
    assert band_of(adults(0.002), "sex_workers", "hiv").holds(0.0001)


@pytest.mark.parametrize(
    ("value", "band", "is_share", "slips"),
    [
        (0.0045, Band(0.02, 0.5, 0.9), True, [("factor", 0.45), ("factor", 0.045)]),
        (0.04, Band(0.5, 0.9, 1), True, [("complement", 0.96)]),
        (650, Band(8, 65, 365), False, [("factor", 65)]),
        # The 2nd of May 2024.
        (45414, Band(1, 2, 50), False, [("date", 2.5), ("date", 5.2)]),
        (30, Band(1, 1, 2), False, []),
        (0, Band(0.1, 0.5, 1), True, []),
    ],
)
def test_likely_slips(value, band, is_share, slips):
    assert likely_slips(value, band, is_share) == [(slip, pytest.approx(meant)) for slip, meant in slips]


def test_the_page_is_up_to_date():
    assert (ROOT / "docs" / "usual-values.md").read_text("utf-8") == regenerate.usual_values_page()
