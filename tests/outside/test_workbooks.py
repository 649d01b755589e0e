"""MoT workbooks made elsewhere, with their expected results."""

import re

import pytest

from helpers import (
    FEW_RUNS,
    SHARED,
    by_key,
    compute,
    csv_rows,
    libreoffice,
    load,
    needs_libreoffice,
    needs_shared,
    parts,
    saved_values,
)
from package_checks import INDEXES, new_faults

pytestmark = needs_shared
WORKBOOKS = SHARED / "workbooks"
MODERN = sorted(path for path in WORKBOOKS.glob("*.*") if path.suffix != ".csv" and "2005" not in path.name)


@pytest.mark.parametrize("path", MODERN, ids=lambda path: path.name)
def test_expected_results(path):
    result = compute(path, "--iterations", 50_000)
    wanted = [row for row in csv_rows(WORKBOOKS / "expected.csv") if row["workbook"] == path.stem]
    assert (len(wanted), result["audit"]) == (13, [])
    for row in wanted:
        assert result["sti_rule"] == row["sti_rule"]
        assert by_key(result)[row["group"]] == pytest.approx(float(row["new_infections"]), abs=1e-6)
        bounds = {name: float(row[f"share_{name}"]) for name in ("low", "median", "high")}
        assert by_key(result, "share_bounds")[row["group"]] == pytest.approx(bounds, abs=0.005)


@pytest.mark.parametrize("name", ["figure_2005.xls", "figure_2005.xlsx"])
def test_figure_1(name):
    result = compute(WORKBOOKS / name)
    printed = {
        row["group"]: float(row["printed_new_infections"]) for row in csv_rows(SHARED / "data" / "manual_2005.csv")[:10]
    }
    assert {key: by_key(result)[key] for key in printed} == pytest.approx(printed, abs=1)
    assert [each["cell"] for each in result["audit"]] == ["K15", "K16", "K17"]


@needs_libreoffice
@pytest.mark.parametrize("path", [path for path in MODERN if path.suffix == ".xlsx"], ids=lambda path: path.name)
def test_copies_keep_everything_and_show_no_old_run(path):
    result = compute(path, *FEW_RUNS)
    old, new = parts(path), parts(result["output"])
    assert all(re.search(r"sheet[134]\.xml|charts/", name) for name in old.keys() - INDEXES if old[name] != new[name])
    assert new_faults(path, result["output"]) == []
    before, after = load(path).active, load(result["output"]).active
    assert all(after[cell.coordinate].value == cell.value for row in before for cell in row if cell.data_type == "f")
    wanted = [
        100 * value
        for b in by_key(result, "share_bounds").values()
        for value in (*b.values(), b["median"] - b["low"], b["high"] - b["median"])
    ]
    for copy in (result["output"], *libreoffice([result["output"]])):
        sheet = saved_values(copy, "Output Graphs")
        assert [sheet[f"{column}{row}"] for row in range(5, 18) for column in "CDEGH"] == pytest.approx(wanted)
    assert b"<c:v>7</c:v>" not in new["xl/charts/chart2.xml"]
