"""A team changes the rows and columns of a copy, and computes it again."""

import re

import pytest
from second_rounds import copy_cells, delete_columns, delete_row, in_libreoffice, insert_row, sort_rows, type_in

from countries import country, expected
from helpers import (
    FEW_RUNS,
    MAIN,
    ROOT,
    by_key,
    compute,
    edited,
    load,
    needs_libreoffice,
    parts,
    refusal,
    said,
    saved_values,
    warnings_in,
)
from package_checks import own_faults

CELLS = country()
PRISONERS = {"B": "Prisoners", "C": 0.0001, "D": 0, "H": 0.12, "J": 0.08, "K": 2, "L": 15, "M": 0.1}
PRISONERS |= {"U": "Prisoners", "V": "male-male"}


def prisoners(row, **changes):
    return {f"{col}{row}": value for col, value in (PRISONERS | changes).items()}


def filled(cells=(), change=None):
    return edited(ROOT / "templates" / "mot_2012.xlsx", CELLS | dict(cells), change, name="filled.xlsx")


def reused(cells=(), change=None, **changes):
    """The row of transfusions holds prisoners. Their ART is no part of the national number."""
    return filled(prisoners(27, Q=None, **changes) | dict(cells), change)


def codes(result):
    return [finding["code"] for finding in result["findings"]]


def has_lost_addresses(path):
    return any(b"#REF!" in part.upper() for part in parts(path).values())


@needs_libreoffice
def test_a_group_below_the_last_is_on_every_sheet_of_the_copy():
    steps = insert_row(28), copy_cells("A20:W20", "A28"), type_in(**prisoners(28, N=None, V="needle"))
    first = compute(in_libreoffice(filled(), *steps), *FEW_RUNS)
    assert not warnings_in(first) and "nobody_exposed" not in codes(first) and not own_faults(first["output"])
    assert "The copy has them" in said(first, None, "note")
    book = load(first["output"])
    assert [cell.value for cell in book["Input-Ranges"][26][:7]] == ["Prisoners", 0.2, 0.2, 0.2, 0.2, 0.1, None]
    for name in ("Validation", "Spending"):
        assert [cell.value for cell in book[name]["A"] if cell.value][-2:] == ["Blood transfusions", "Prisoners"]
    rules = book["Scenarios"].data_validations.dataValidation
    offered = next(rule.formula1 for rule in rules if str(rule.sqref).startswith("B"))
    assert [cell.value for (cell,) in book["Scenarios"][offered]][-2:] == ["Blood transfusions", "Prisoners"]
    chart = parts(first["output"])["xl/charts/chart1.xml"]
    assert b"$S$15:$S$28" in chart and b"Prisoners" in chart
    # A needle has no probability with an STI, so the formula that was copied there goes.
    assert book[MAIN]["P28"].value is None
    second = compute(first["output"], *FEW_RUNS)
    assert second["groups"] == first["groups"]
    assert not {"range_row_missing", "formulas_rewritten"} & set(codes(second))
    for name in ("Input-Ranges", "Validation", "Scenarios", "Spending"):
        assert saved_values(second["output"], name) == saved_values(first["output"], name)


@needs_libreoffice
def test_sorted_rows_and_deleted_columns_are_mended():
    steps = sort_rows("B15:W27"), delete_columns("U", "W"), delete_columns("E", "F")
    changed = in_libreoffice(filled(), *steps)
    result = compute(changed, *FEW_RUNS)
    assert by_key(result) == pytest.approx(expected(CELLS))
    assert not warnings_in(result) and codes(result).count("formulas_rewritten") == 1
    assert "range_link_lost" in codes(result)
    assert has_lost_addresses(changed) and not has_lost_addresses(result["output"])


@needs_libreoffice
def test_a_deleted_source_in_a_copy_of_the_first_format():
    steps = delete_row(20), type_in(U20="Clients", V20="heterosexual", R17="=K17*3")
    changed = in_libreoffice(ROOT / "tests" / "fixtures" / "format-1" / "jamaica_copy.xlsx", *steps)
    result = compute(changed, *FEW_RUNS)
    assert [each["cell"] for each in result["audit"]] == ["R17"]
    assert has_lost_addresses(changed) and not has_lost_addresses(result["output"])


def test_nothing_that_a_team_typed_is_written_over():
    result = compute(reused({"Input-Ranges!H26": "Agreed in May"}), *FEW_RUNS)
    ranges = saved_values(result["output"], "Input-Ranges")
    assert (ranges["A26"], ranges["H26"]) == (None, "Agreed in May")
    assert "Add a row" in said(result, None, "note")


def test_a_teams_own_ranges_get_no_row():
    source = reused({"Input-Ranges!A2": "Agreed at the workshop"})
    assert "Prisoners" not in saved_values(compute(source, *FEW_RUNS)["output"], "Input-Ranges").values()


def test_a_renamed_group_leaves_its_row_of_defaults_with_no_warning():
    copy = compute(reused(), *FEW_RUNS)["output"]
    renamed = {"B27": "Miners", "U27": "Miners"}
    assert not warnings_in(compute(edited(copy, renamed), *FEW_RUNS))
    own_range = {"Input-Ranges!C26": 0.5}
    assert "not used" in said(compute(edited(copy, renamed | own_range), *FEW_RUNS), "A26")
    deleted = compute(edited(copy, dict.fromkeys(prisoners(27)) | own_range), *FEW_RUNS)
    assert not warnings_in(deleted) and "not used" in said(deleted, "A26", "note")


def test_a_note_says_that_nobody_is_exposed_to_an_added_group():
    assert "Nobody is exposed to “Prisoners”" in said(compute(reused(U="MSM"), *FEW_RUNS), "U27", "note")


def test_our_formula_for_another_route_is_no_medical_probability():
    assert "earlier route" in refusal(filled(prisoners(21, U=None, V="medical")))["Q21"]


def test_the_template_shows_the_totals_of_each_sex_where_the_warnings_point():
    women = CELLS["D17"] * CELLS["C8"] / 2
    wrong = compute(filled({"C25": CELLS["C25"] + 0.05}), *FEW_RUNS)
    as_number = compute(filled({"D17": None, "F17": women}), "-o", "numbers/", *FEW_RUNS)
    assert "C28" in [cell for finding in wrong["findings"] for cell in finding["cells"]]
    for result, men in ((wrong, 1.05), (as_number, 1)):
        saved = saved_values(result["output"])
        assert (saved["C28"], saved["D28"]) == pytest.approx((men, 1))
    rules = load(ROOT / "templates" / "mot_2012.xlsx")[MAIN].conditional_formatting
    colours = {str(each.sqref): each.rules[0].dxf.fill.bgColor.rgb for each in rules}
    assert colours.keys() == {"C28", "D28", "G28", "H28"}
    assert all(re.fullmatch("FF[C-F].0000", colour) for colour in colours.values())


@needs_libreoffice
def test_the_totals_of_each_sex_are_live():
    steps = insert_row(22), type_in(C22=0.02, F22=CELLS["C8"] / 20)
    saved = saved_values(in_libreoffice(filled(), *steps))
    assert (saved["C29"], saved["D29"]) == pytest.approx((1.02, 1.1))
