from dataclasses import replace
from pathlib import Path

import pytest
import regenerate
from hypothesis import given, settings
from hypothesis import strategies as st

from countries import ROWS, country, expected
from helpers import (
    JAMAICA,
    MAIN,
    MANUAL_2005,
    ROOT,
    by_key,
    cli,
    compute,
    edited,
    libreoffice,
    load,
    needs_libreoffice,
    results,
    saved_values,
)
from mot_excel.mot.template.contents import Contents
from mot_excel.mot.template.workbook import new_workbook
from package_checks import faults

BLANK = ROOT / "templates" / "mot_2012.xlsx"


def content(path):
    formulas, values = load(path), load(path, values=True)
    found = {
        (sheet.title, "help"): sorted(rule.prompt for rule in sheet.data_validations.dataValidation)
        for sheet in formulas
    }
    for cell in (cell for sheet in formulas for row in sheet for cell in row):
        value = values[cell.parent.title][cell.coordinate].value
        found[cell.parent.title, cell.coordinate] = (
            cell.value,
            pytest.approx(value),
            cell.number_format,
            cell.fill.fgColor.rgb,
        )
    return found


def test_the_files_in_the_repository_are_up_to_date():
    """If not, run: python tools/regenerate.py"""
    for name, data in regenerate.workbooks().items():
        Path("fresh.xlsx").write_bytes(data)
        assert str(content("fresh.xlsx")) == str(content(ROOT / name)), name
        assert faults("fresh.xlsx") == []
    assert regenerate.layout_page() == (ROOT / "docs" / "layout.md").read_text("utf-8")


def test_new_makes_the_sample_and_never_replaces_a_file():
    assert cli("new", "a.xlsx", "--example", "jamaica").exit_code == 0
    assert str(content("a.xlsx")) == str(content(JAMAICA))
    refused = cli("new", "a.xlsx")
    assert refused.exit_code == 1 and "exists already" in refused.stderr
    cli("new", "b.xlsx", "--country", "=1+1")
    assert (load("b.xlsx")[MAIN]["B8"].value, load("b.xlsx")[MAIN]["B8"].data_type) == ("=1+1", "s")


def test_the_blank_template():
    book = load(BLANK, values=True)
    assert [book[MAIN][ref].value for ref in ("S15", "T15", "H28", "T29", "S30")] == [0] * 5
    assert all(
        sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToWidth in (None, 1) for sheet in book
    )
    anchor = book[MAIN]._charts[0].anchor._from
    assert (book[MAIN].freeze_panes, anchor.col, anchor.row) == ("C15", 1, 30)
    helped = " ".join(str(rule.sqref) for rule in book[MAIN].data_validations.dataValidation if rule.prompt)
    assert all(ref in helped for ref in ("C8", "L8", "R8", "C15:C27", "M15:M27", "V15:V27"))


@settings(max_examples=12)
@given(
    st.integers(0, 10_000), st.sampled_from(["partner", "higher"]), st.text(min_size=1, max_size=12).filter(str.strip)
)
def test_what_goes_into_the_template_comes_back(seed, rule, name):
    cells = country(seed)
    columns = dict(
        zip(
            "CDHJKLMN",
            ("percent_men", "percent_women", "hiv", "sti", "partners", "acts", "protected", "on_art"),
            strict=True,
        )
    )
    national = dict(
        zip("CDIKLN", ("adults", "prevalence", "male_to_male", "cofactor", "circumcised", "all_on_art"), strict=True)
    )
    contents = replace(
        Contents(country=name, sti_rule=rule),
        national={key: cells[f"{column}8"] for column, key in national.items()},
        typed={
            key: {field: cells[ref] for column, field in columns.items() if (ref := f"{column}{row}") in cells}
            for key, row in ROWS.items()
        },
    )
    Path("filled.xlsx").write_bytes(new_workbook(contents))
    result = compute("filled.xlsx", "--iterations", 10)
    assert by_key(result) == pytest.approx(expected(cells, rule), rel=1e-9)
    assert (result["country"], result["audit"]) == (name.strip(), [])


@needs_libreoffice
def test_libreoffice_recalculates_the_template_to_the_engines_numbers():
    def as_numbers(cells):
        return {
            f"{to}{row}": cells[f"{column}{row}"] * cells["C8"] / 2
            for row in ROWS.values()
            for column, to in ("CE", "DF")
        } | {f"{column}{row}": None for row in ROWS.values() for column in "CD"}

    variants = [
        lambda cells: {},
        lambda cells: {"R8": "partner"},
        as_numbers,
        lambda cells: {"W15": 0.1, "W17": 0.4, "W20": 1, "W22": "n/a", "S8": 0.86},
        lambda cells: {"W17": 0.4, "S8": None},
        lambda cells: {f"N{row}": None for row in range(15, 26)},
        lambda cells: {"N17": None, "N22": None, "N15": 1e7},
        lambda cells: {"N17": None, "N22": None, "R8": "partner"},
        lambda cells: {"C26": None, "D26": None, "H26": None, "H27": None, "J19": 0.5},
        lambda cells: {"C15": 0, "D15": 0, "N15": None, "K15": "n/a", "H8": 0.0004, "Q20": 0.02},
    ]
    paths = [
        edited(BLANK, (cells := country(seed)) | change(cells), name=f"{seed}.xlsx")
        for seed, change in enumerate(variants)
    ]
    *recalculated, old, blank = libreoffice([*paths, MANUAL_2005, BLANK])
    for path, saved in zip(paths, recalculated, strict=True):
        result, sheet = results(path, iterations=10, free_prevalence=True), saved_values(saved)
        for column, field in (("G", "size"), ("R", "new_infections"), ("S", "share"), ("T", "per_100k")):
            assert [sheet[f"{column}{row}"] for row in ROWS.values()] == pytest.approx(
                list(by_key(result, field).values()), rel=1e-9
            ), path
        assert compute(saved, "--iterations", 10, "--free-prevalence")["audit"] == []
    assert load(old, values=True).active["K17"].value == pytest.approx(results(MANUAL_2005)["new_infections"], rel=1e-9)
    assert not [cell for sheet in load(blank, values=True) for row in sheet for cell in row if cell.data_type == "e"]
