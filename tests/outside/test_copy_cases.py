"""The .xlsx, .xlsm and .xltx files of ../shared/cases/copy/ and formats/, with the outcomes of their cases.csv."""

from pathlib import Path

import pytest

from helpers import (
    FEW_RUNS,
    SHARED,
    compute,
    load,
    needs_libreoffice,
    needs_shared,
    parts,
    recalculated,
    saved_values,
    warnings_in,
)
from mot_excel.mot.options import Options
from mot_excel.mot.reading.workbook import read
from mot_excel.spreadsheet.reading.formats import open_book
from package_checks import microsoft_faults, needs_validator

# All are marked alike so that they stay together, and the copies are made once.
pytestmark = [needs_shared, pytest.mark.long]
CASES = SHARED / "cases"
TOTALS = {
    "copy/size_typed_percent_derived.xlsx": 2_489,
    "copy/coverage_typed_number_derived.xlsx": 2_272,
    "copy/saved_zero_from_named_column.xlsx": 2_557,
    "formats/no_styles.xlsx": 49_140,
    "formats/comment_in_content_types.xlsx": 49_140,
    "formats/row_numbers_as_decimals.xlsx": 49_140,
}
OTHERS = [
    "copy/manual_calculation.xlsx",
    "copy/volatile_array_results.xlsx",
    "copy/volatile_array_dependent.xlsx",
    "copy/numbers_as_text.xlsx",
    "copy/table_on_our_sheet.xlsx",
    "copy/template.xltx",
    "copy/macros_typed_by_default.xlsm",
]


def total_cell(path):
    return read(open_book(path.read_bytes()), Options()).origin.main.layout.national["total"]


@pytest.fixture(scope="module")
def computed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copies")
    return {Path(name).stem: compute(CASES / name, "-o", folder, *FEW_RUNS) for name in (*TOTALS, *OTHERS)}


@pytest.mark.parametrize("name", TOTALS)
def test_the_results(name, computed):
    assert round(computed[Path(name).stem]["new_infections"]) == TOTALS[name]


@needs_libreoffice
def test_the_copies_recalculate_to_the_results_and_our_formulas_stay_ours(computed):
    saved = dict(zip(computed, recalculated([result["output"] for result in computed.values()]), strict=True))
    for name, path in saved.items():
        total = total_cell(Path(computed[name]["output"]))
        assert saved_values(path, total.sheet)[total.ref] == pytest.approx(computed[name]["new_infections"])
    reading = read(open_book(saved["numbers_as_text"].read_bytes()), Options())
    known = [
        reading.target.record.wrote(item.field, item.cell)
        for item in reading.target.main.calculated
        if item.cell.formula
    ]
    assert len(known) > 90 and all(known)


def test_no_old_number_shows(computed):
    for name in ("manual_calculation", "volatile_array_dependent"):
        sources = load(computed[name]["output"], values=True)["Sources"]
        assert not {cell.value for cell in sources[3]} & {5.1, 7, 8.9}
    assert "manual calculation" in " ".join(warnings_in(computed["manual_calculation"]))
    assert not any(b'<f ca="1"/>' in xml for xml in parts(computed["volatile_array_results"]["output"]).values())


def test_types_tables_and_styles(computed):
    assert computed["macros_typed_by_default"]["output"].endswith(".xlsm")
    assert computed["template"]["output"].endswith(".xlsx") and not load(computed["template"]["output"]).template
    assert "Draws" in load(computed["table_on_our_sheet"]["output"])["Runs"].tables
    assert "Findings" in load(computed["no_styles"]["output"]).sheetnames


@needs_validator
@pytest.mark.parametrize("name", [*TOTALS, *OTHERS])
def test_microsofts_validator_finds_nothing_new(name, computed):
    found = set(microsoft_faults(computed[Path(name).stem]["output"]))
    assert not found or found <= set(microsoft_faults(CASES / name))
