"""The .xls files of ../shared/cases/, workbooks/ and corpus/."""

from datetime import datetime
from pathlib import Path

import pytest

from helpers import (
    FEW_RUNS,
    MAIN,
    SHARED,
    compute,
    edited,
    libreoffice,
    load,
    needs_libreoffice,
    needs_shared,
    recalculated,
    refusal,
    results,
    saved_values,
)
from mot_excel.findings import Findings
from mot_excel.spreadsheet.converting.editable import open_editable
from package_checks import microsoft_faults, needs_validator

pytestmark = needs_shared
FORMATS = SHARED / "cases" / "formats"


@pytest.mark.parametrize("name", ["default_password", "broken_character", "sectors_claimed_twice", "bare_stream"])
def test_what_excel_opens(name):
    assert round(compute(FORMATS / f"{name}.xls", "--iterations", 10)["new_infections"]) == 49_140


@pytest.mark.parametrize(("name", "words"), [("xml_2003", "Excel 2003 XML"), ("web_page", "web page")])
def test_other_formats_are_named(name, words):
    message = refusal(FORMATS / f"{name}.xls")[None]
    assert words in message and "save it as .xlsx" in message


def test_dates_from_1904():
    copy = compute(SHARED / "cases" / "copy" / "dates_1904.xls", "--iterations", 10)["output"]
    assert load(copy)["Sources"]["A3"].value == datetime(2012, 6, 1)


@needs_libreoffice
def test_a_teams_xls_keeps_its_comment_and_stays_live():
    copy = compute(SHARED / "workbooks" / "invented_partner_rule.xls", *FEW_RUNS)["output"]
    twin, sheet = load(SHARED / "workbooks" / "invented_partner_rule.xlsx")[MAIN], load(copy)[MAIN]
    for cell in (cell for row in twin for cell in row):
        assert cell.data_type != "f" or sheet[cell.coordinate].data_type == "f"
        assert cell.comment is None or sheet[cell.coordinate].comment.text.strip() == cell.comment.text.strip()
    (changed,) = libreoffice([edited(copy, {"L8": 0.95, "M20": 0.8})])
    assert load(changed, values=True)[MAIN]["R29"].value == pytest.approx(results(changed)["new_infections"], rel=1e-9)


@needs_validator
@pytest.mark.parametrize(
    "name",
    [
        "calamine_any_sheets.xls",
        "poi_SimpleMacro.xls",
        "readxl_deaths.xls",
        "calamine_any_sheets.xlsb",
        "calamine_with-annotation.ods",
        "poi_sample.strict.xlsx",
    ],
)
def test_the_corpus_converts_with_no_fault(name):
    Path("converted.xlsx").write_bytes(open_editable((SHARED / "corpus" / name).read_bytes(), Findings()).data)
    assert microsoft_faults("converted.xlsx") == []


@needs_libreoffice
def test_a_circular_reference_still_iterates():
    copy = compute(SHARED / "cases" / "old" / "iteration.xls", "--iterations", 10)["output"]
    assert load(copy).calculation.iterate
    (again,) = recalculated([copy])
    for path in (copy, again):
        values = saved_values(path, "Sources")
        assert (values["B2"], values["B3"]) == (5, 5)


def test_a_page_header_is_kept():
    copy = compute(SHARED / "cases" / "old" / "page_header.xls", "--iterations", 10)["output"]
    assert load(copy)[MAIN].oddHeader.center.text.startswith("Dra")
