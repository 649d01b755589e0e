"""The workbooks of ../shared/cases/today/ about headlines and bounds."""

import numpy as np
import pytest

from helpers import SHARED, needs_shared
from mot_excel.mot.options import Options
from mot_excel.mot.pipeline import evaluate
from mot_excel.mot.results.summary_page import headline

pytestmark = needs_shared


def results(name, **options):
    return evaluate((SHARED / "cases" / "today" / f"{name}.xlsx").read_bytes(), name, Options(**options)).results


@pytest.mark.parametrize("ignore_range", [False, True])
def test_zimbabwe_does_not_sound_sure(ignore_range):
    said = headline(results("zimbabwe", iterations=100, ignore_range=ignore_range))
    assert "4,185" in said[0] and "do not fit" in said[0] and "not to be trusted" in " ".join(said)


def test_malawi_rests_on_an_assumed_range_and_on_art():
    said = " ".join(headline(results("malawi")))
    assert "7,654 to 11,480 was assumed" in said and "“ART effect heterosexual”, which were taken as exact" in said


def test_a_skewed_interval_keeps_its_value_as_the_median():
    found = results("skewed_interval", iterations=4000, ignore_range=True)
    drawn = found.uncertainty.runs.draws.groups["msm"].size
    assert np.mean(drawn < found.inputs.by_key["msm"].size) == pytest.approx(0.5, abs=0.03)
