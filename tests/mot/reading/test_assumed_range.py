"""A range that `new --spectrum` assumed is known by its remark, until other ends are typed."""

import pytest
from openpyxl.comments import Comment

from helpers import JAMAICA, MAIN, edited, results
from mot_excel.mot.reading.assumed_range import ASSUMED_MARGIN, says_assumed
from mot_excel.spectrum import ASSUMED_RATIOS

REMARK = "Source: Spectrum projection “X 2024”, 2023, ages 15-49. The range is assumed: ±20% of 2,502 new infections."


@pytest.mark.parametrize(
    "text",
    [
        REMARK,
        "La plage est supposée : ±20\u00a0% de 2\u202f502 nouvelles infections. Saisissez celles de Spectrum.",
        "El rango es supuesto: ±20 % de 2.502 nuevas infecciones. Escriba los de Spectrum.",
        "O intervalo é assumido: ±20% de 2502 novas infeções. Introduza os do Spectrum.",
        "Spectrum. Диапазон принят условно: ±20% от числа новых случаев (2\u00a0502), так как",
    ],
)
def test_the_remark_counts_in_any_language_and_only_for_its_own_ends(text):
    assert says_assumed([text], 2002, 3002)
    assert not any(says_assumed([text], *ends) for ends in ((2002, 3100), (1900, 3002), (2400, 3600)))


def test_other_remarks_do_not_count():
    assert not says_assumed(["Spectrum: × 0.800 and × 1.200 of 2,502", "A survey: ±20% of 2,502"], 2002, 3002)
    assert ASSUMED_RATIOS == (1 - ASSUMED_MARGIN, 1 + ASSUMED_MARGIN)


def commented(book):
    book[MAIN]["F8"].comment = Comment(REMARK, "")


@pytest.mark.parametrize(
    ("cells", "change", "is_assumed"),
    [
        ({}, None, False),
        ({"C4": REMARK}, None, True),
        ({}, commented, True),
        ({"Input-Ranges!B9": 3300}, commented, False),
        ({"E8": None, "F8": None}, commented, False),
    ],
)
def test_it_is_read_from_the_line_or_the_comment(cells, change, is_assumed):
    path = edited(JAMAICA, {"E8": 2002, "F8": 3002} | cells, change)
    assert results(path, iterations=10)["range_assumed"] is is_assumed
