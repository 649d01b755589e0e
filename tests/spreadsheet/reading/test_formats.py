"""Which format a file has, and its error cells."""

import shutil

import pytest

from countries import country, expected, xls
from helpers import (
    JAMAICA,
    by_key,
    compute,
    edited,
    libreoffice,
    needs_libreoffice,
    parts,
    refusal,
    results,
    zipped,
)

CELLS = country()


def test_an_error_cell_in_an_xls():
    assert "#REF!" in refusal(xls(CELLS | {"N17": "#REF!"}))["N17"]


def test_the_content_decides_the_format():
    assert by_key(compute(xls(CELLS, "really_xls.xlsx"))) == pytest.approx(expected(CELLS))
    assert compute(shutil.copy(JAMAICA, "really_xlsx.xls"))["output"].endswith(".xlsx")


@needs_libreoffice
def test_an_error_cell_in_an_ods_is_not_taken_for_an_empty_one():
    (saved,) = libreoffice([edited(JAMAICA, {"L8": "=1/0", "N20": "=NA()"})], "ods")
    assert refusal(saved).keys() >= {"L8", "N20"}


@needs_libreoffice
def test_an_ods_that_lacks_its_type_opens():
    (saved,) = libreoffice([xls(country())], "ods")
    contents = {name: data for name, data in parts(saved).items() if name != "mimetype"}
    assert results(zipped(contents, "bare.ods"))["new_infections"] == pytest.approx(sum(expected(country()).values()))
