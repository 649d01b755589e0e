"""What another number in a cell would give, beside what typing it does give."""

from pathlib import Path

import pytest

from countries import country, expected, team_workbook
from mot_excel.mot.options import Options
from mot_excel.mot.reading.what_if import effect, retyped, total
from mot_excel.mot.reading.workbook import read
from mot_excel.spreadsheet.reading.formats import open_xlsx


@pytest.mark.parametrize(
    ("which", "ref"),
    [
        ((None, "adults"), "C8"),
        ((None, "circumcised"), "L8"),
        (("msm", "percent_men"), "C20"),
        (("casual", "percent_women"), "D22"),
        (("clients", "hiv"), "H18"),
        (("casual", "on_art"), "N22"),
    ],
)
def test_halving_an_input(which, ref):
    cells = country()
    reading = read(open_xlsx(Path(team_workbook(cells, extras=False)).read_bytes()), Options())
    model = reading.study.model
    halved = retyped(reading.origin.main, model, {which: cells[ref] / 2})
    before, after = (sum(expected(each).values()) for each in (cells, cells | {ref: cells[ref] / 2}))
    assert total(halved) == pytest.approx(after)
    assert effect(model, halved) >= abs(before - after) / min(before, after) * (1 - 1e-9) > effect(model, model)
