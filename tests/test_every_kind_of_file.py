"""Microsoft's Open XML SDK finds no fault in any kind of workbook that we write."""

import shutil
from pathlib import Path

import pytest

from countries import country, strict, team_workbook, xls, xlsb
from helpers import (
    FEW_RUNS,
    JAMAICA,
    MANUAL_2005,
    ROOT,
    cli,
    compute,
    libreoffice,
    malawi_fit,
    needs_libreoffice,
    patched,
)
from package_checks import microsoft_faults, needs_validator, own_faults

pytestmark = needs_validator


def copy_of(path):
    return compute(path, *FEW_RUNS)["output"]


def written(name, *command):
    assert cli(*command).exit_code == 0
    return name


def with_macros():
    Path("vba.bin").write_bytes(b"stands for a macro")
    return team_workbook(name="macro.xlsm", vba="vba.bin")


KINDS = {
    "blank template": lambda: written("a.xlsx", "new", "a.xlsx"),
    "2005 example": lambda: written("a.xlsx", "new", "a.xlsx", "--example", "manual-2005"),
    "copy of the template": lambda: copy_of(JAMAICA),
    "copy of the 2005 edition": lambda: copy_of(MANUAL_2005),
    "copy of a copy": lambda: copy_of(copy_of(team_workbook())),
    "copy with macros": lambda: copy_of(with_macros()),
    "copy of an .xls": lambda: copy_of(xls(country())),
    "copy of an .xlsb": lambda: copy_of(xlsb(country())),
    "copy of a Strict file": lambda: copy_of(strict(country())),
    "copy of an .ods": pytest.param(lambda: copy_of(*libreoffice([JAMAICA], "ods")), marks=needs_libreoffice),
    "batch summary": lambda: written(
        "out/summary.xlsx", "batch", shutil.copy(JAMAICA, "a.xlsx"), "-o", "out", *FEW_RUNS
    ),
    "IPM template": lambda: written("a.xlsx", "ipm", "new", "a.xlsx"),
    "IPM copy": lambda: malawi_fit()["output"],
    "contact rates": lambda: written(
        "a.xlsx", "contact-rate", ROOT / "sample_workbooks" / "contact_rate_sample.csv", "-o", "a.xlsx"
    ),
}


@pytest.mark.parametrize("make", KINDS.values(), ids=KINDS)
def test_no_fault(make):
    path = make()
    assert microsoft_faults(path) + own_faults(path) == []


def test_the_validator_sees_a_fault():
    assert microsoft_faults(patched(JAMAICA, "xl/worksheets/sheet1.xml", b"<sheetData>", b"<wrong/><sheetData>"))
