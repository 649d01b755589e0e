"""The manual's checks on the inputs."""

import pytest

from helpers import JAMAICA, compute, edited, results, said


@pytest.mark.parametrize(
    ("cells", "cell", "words"),
    [
        ({"C22": 0.61, "D22": 0.29}, "G28", "add up to 1,510,681"),
        ({"C22": 0.62, "D22": 0.26}, "D28", "98.0% of women"),
        ({"D8": 0.025}, "H28", "1.84%, but D8 gives 2.50%"),
        ({"E8": 2600}, "R29", "2,489 new infections, is outside the range of 2,600 to 3,600"),
        ({"K18": 20}, "L18", "should balance"),
        ({"N8": 100, "N20": 900}, "N8", "account for 900"),
        ({"N8": 5000, "N20": 5000}, "N20", "only 4,487 with HIV"),
        ({"N8": 50_000, "E8": 0}, "N8", "only 27,482 have HIV"),
    ],
)
def test_the_manuals_checks(cells, cell, words):
    assert words in said(results(edited(JAMAICA, cells)), cell)


def test_one_wrong_size_is_one_warning():
    result = results(edited(JAMAICA, {"C22": 0.62}))
    assert "102.0% of men" in said(result, "C28")
    assert "add up to 1,510,681" in said(result, "G28", "note")


def test_a_sound_workbook_gets_no_warning_and_a_moved_input_is_named():
    result = compute(JAMAICA)
    assert {finding["severity"] for finding in result["findings"]} == {"note"}
    assert "from 1.10% to about 1.19%" in said(result, "H24", "note")
