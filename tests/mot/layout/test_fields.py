"""A declared input works from end to end. A new field is tested here with no change to this file."""

from dataclasses import fields
from functools import cache
from pathlib import Path

import pytest

from countries import ROWS, country
from helpers import MAIN, ROOT, edited, needs, results
from mot_excel.mot.layout.editions import EDITIONS
from mot_excel.mot.layout.fields import COLUMNS, NATIONAL
from mot_excel.mot.layout.range_fields import RANGE_COLUMNS, SETTINGS
from mot_excel.mot.model.groups import Ranges
from mot_excel.mot.model.incidence import Behaviour
from mot_excel.spreadsheet.calculate import evaluate, has_engine
from mot_excel.spreadsheet.cells import address
from mot_excel.spreadsheet.reading.formats import open_xlsx
from mot_excel.wordings import languages

TEMPLATE = ROOT / "templates" / "mot_2012.xlsx"
#: With some PrEP, so that its effect counts.
CELLS = country() | {"W20": 0.2}
VALUES = {"percentage": 0.77, "probability": 0.02, "number": 7, "people": 54_321}
ROW = ROWS["sex_workers"]


def plain(table):
    return [field for field in table.values() if field.is_plain_number and field.in_template and field.col()]


# The national prevalence restricts the runs, and is no term of the point estimate.
INPUTS = [(field, "sex_workers", address(ROW, field.col())) for field in plain(COLUMNS)]
INPUTS += [(field, None, address(8, field.col())) for field in plain(NATIONAL) if field.key != "prevalence"]
OPTIONAL = [field for field in plain(COLUMNS) if field.role == "optional"]


def live_total(path):
    book = open_xlsx(Path(path).read_bytes())
    total = book.sheet(MAIN)(29, COLUMNS["new_infections"].col())
    return evaluate(book, [total], lambda cell: True)[total.key]


@cache
def total_before():
    return results(edited(TEMPLATE, CELLS), iterations=1)["new_infections"]


@needs(has_engine(), "formualizer")
@pytest.mark.parametrize(("field", "group", "ref"), INPUTS, ids=[field.key for field, *_ in INPUTS])
def test_a_typed_input_changes_the_model_and_the_sheets_formulas_alike(field, group, ref):
    value = VALUES[field.kind.name]
    before = total_before()
    path = edited(TEMPLATE, CELLS | {ref: value})
    result = results(path, may_lack_bounds=True, iterations=1)
    listed = [
        (each["cell"], each["value"], each["how"])
        for each in result["inputs"]
        if (each["field"], each["group"]) == (field.key, group)
    ]
    assert listed == [(ref, value, "typed")]
    assert result["new_infections"] != pytest.approx(before), "The model does not use it."
    assert live_total(path) == pytest.approx(result["new_infections"]), "The sheet's formulas do not follow the model."


@needs(has_engine(), "formualizer")
@pytest.mark.parametrize("field", OPTIONAL, ids=lambda field: field.key)
def test_the_formulas_agree_where_an_optional_input_is_empty_or_not_used(field):
    path = edited(TEMPLATE, CELLS | {address(row, field.col()): VALUES[field.kind.name] for row in (25, 26, 27)})
    assert live_total(path) == pytest.approx(results(path, may_lack_bounds=True, iterations=1)["new_infections"])


@pytest.mark.parametrize("field", OPTIONAL, ids=lambda field: field.key)
def test_an_optional_input_that_is_not_known_gets_a_warning(field):
    ref = address(ROW, field.col())
    findings = results(edited(TEMPLATE, CELLS | {ref: "n/a"}), iterations=1)["findings"]
    assert [each["code"] for each in findings if each["cell"] == ref] == ["value_not_known"]


@pytest.mark.parametrize("table", [COLUMNS, NATIONAL, RANGE_COLUMNS, SETTINGS])
def test_a_rule_names_only_concepts_that_have_wordings(table):
    # These two are made of a negation and its subject.
    known = {"no_sti", "no_prep", *(concept for each in languages()["en.toml"].values() for concept in each)}
    unknown = {key: field.rule.concepts - known for key, field in table.items() if field.rule}
    assert {key: concepts for key, concepts in unknown.items() if concepts} == {}


@pytest.mark.parametrize("edition", EDITIONS, ids=lambda edition: edition.name)
@pytest.mark.parametrize("table", [COLUMNS, NATIONAL, RANGE_COLUMNS, SETTINGS])
def test_no_two_fields_have_one_place(table, edition):
    places = [(field.row, field.col(edition)) for field in table.values() if field.in_template and field.col(edition)]
    assert len(places) == len(set(places))


def test_each_declared_range_is_drawn():
    assert set(RANGE_COLUMNS) == {each.name for each in fields(Ranges)} == set(Behaviour._fields)
