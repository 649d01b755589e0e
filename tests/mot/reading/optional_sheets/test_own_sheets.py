"""Spending, Validation and Scenarios as teams lay them out."""

import pytest

from helpers import FEW_RUNS, JAMAICA, compute, edited, results, said, warnings_in
from mot_excel.mot.reading.optional_sheets.source_units import is_of_another_whole


def with_sheet(name, rows):
    def change(book):
        del book[name]
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)

    return edited(JAMAICA, {}, change)


def spending(*rows, headers=("Group", "Spending")):
    result = results(with_sheet("Spending", [headers, *rows]), iterations=10)
    amounts = {row["key"] or row["label"]: row["amount"] for row in result["spending"] if row["amount"] is not None}
    return amounts, [(each["code"], each["cells"][0]) for each in result["findings"] if each["severity"] == "warning"]


TWO = [("FSW", 120), ("MSM", 80)]
BOTH = {"sex_workers": 120, "msm": 80}
OTHERS = [("Other programmes", 310), ("Radio", 100), ("Schools", 210)]


@pytest.mark.parametrize(
    ("rows", "wanted"),
    [
        ([("Key populations", 200), *TWO], BOTH),
        ([("Key populations", 200), *TWO, *OTHERS, ("TOTAL", 510)], BOTH | {"Radio": 100, "Schools": 210}),
        ([("Prevention", 510), ("Targeted", 200), *TWO, *OTHERS], BOTH | {"Radio": 100, "Schools": 210}),
        ([("MSM", 80), ("Outreach", 50), ("Lubricant", 30), ("FSW", 120), ("Total", 200)], BOTH),
        ([("Radio", 200), *TWO, ("Total", 400)], BOTH | {"Radio": 200}),
        ([*TWO, ("Radio", 200), ("Total", 400)], BOTH | {"Radio": 200}),
        ([("IDU", 200), *TWO], BOTH | {"idu": 200}),
        ([*TWO, ("Subtotal", 200), ("Radio", 7)], BOTH | {"Radio": 7}),
        ([*TWO, ("Total outreach", 200), ("Radio", 7)], BOTH | {"Radio": 7}),
    ],
)
def test_money_is_counted_once(rows, wanted):
    assert spending(*rows) == (wanted, [])


def test_a_lone_heading_that_no_total_confirms_is_a_doubt():
    assert spending(("Radio", 200), *TWO) == (BOTH, [("heading_assumed", "B2")])


@pytest.mark.parametrize("label", ["Total", "Total général", "Итого"])
def test_a_total_that_differs_gets_a_warning(label):
    assert spending(*TWO, (label, 250)) == (BOTH, [("spending_total_differs", "B4")])


def test_a_refused_amount_explains_a_total_that_differs():
    assert [cell for _code, cell in spending(*TWO, ("IDU", "a lot"), ("Total", 250))[1]] == ["B4"]


@pytest.mark.parametrize("header", ["Programme", "Population", "Población", "Мероприятие", "Spending category", None])
def test_labels_under_other_headers(header):
    assert spending(*TWO, headers=(header, "Expenditure")) == (BOTH, [])


@pytest.mark.parametrize("funder", ["Government", "Government spending"])
@pytest.mark.parametrize(("grant", "warnings"), [(50, []), (90, [("amounts_not_used", "B1")])])
def test_the_total_of_funders_is_used(funder, grant, warnings):
    rows = [("FSW", 20, 100, 120), ("MSM", 30, grant, 80)]
    assert spending(*rows, headers=("Group", funder, "Global Fund", "Total")) == (BOTH, warnings)


def test_prevention_goes_before_a_total_that_has_treatment_in_it():
    rows = [("FSW", 120, 5, 125), ("MSM", 80, 5, 85)]
    assert spending(*rows, headers=("Group", "Prevention", "Treatment", "Total"))[0] == BOTH


@pytest.mark.parametrize(
    "header",
    [
        *("Share of PLHIV (PHIA 2021)", "Part des PVVIH", "Доля ЛЖВ", "% of existing infections", "% of adults"),
        *("Population (%)", "% de la población total", "Share of spending", "% das despesas", "Population size"),
    ],
)
def test_shares_of_another_whole(header):
    assert is_of_another_whole(header)


@pytest.mark.parametrize(
    "header",
    ["Population-based study (%)", "% of new infections by population", "Newly diagnosed positive", "% of adult cases"],
)
def test_shares_of_new_infections(header):
    assert not is_of_another_whole(header)


def validation(*rows):
    return compute(with_sheet("Validation", rows), *FEW_RUNS)


def test_shares_of_people_with_hiv_are_not_compared():
    result = validation(("Group", "Share of PLHIV"), ("FSW", 0.2), ("MSM", 0.5), ("IDU", 0.3))
    assert not result["validation"] and len(warnings_in(result)) == 1 and "other than new" in said(result, "B1")


@pytest.mark.parametrize("column", "KN")
def test_the_letter_of_a_column_with_no_header_is_no_unit(column):
    result = results(edited(JAMAICA, {f"Validation!{column}7": 5, f"Validation!{column}10": 20}), iterations=10)
    shares = [row["share"] for row in result["validation"] if row["source"] == f"Column {column}"]
    assert shares == pytest.approx([0.05, 0.2])


def test_too_few_groups_are_named_as_the_cause():
    result = validation(("Group", "Cases"), ("IDU", 40), ("MSM", 20), ("Unknown", 10))
    assert len(warnings_in(result)) == 1 and "fewer than 3 rows" in said(result, "A4")


def test_the_remedy_for_too_few_groups_works_and_no_column_of_ours_is_needed():
    result = validation(("Group", "Study (%)"), ("IDU", 40), ("MSM", 20), ("FSW", None))
    assert [row["share"] for row in result["validation"]] == pytest.approx([0.4, 0.2]) and not warnings_in(result)
    assert "comparison_on_our_sheet" in [each["code"] for each in result["findings"]]


@pytest.mark.parametrize(("column", "typed"), [("E", "-30%"), ("E", "−30 %"), ("E", -0.3), ("E", -30), ("D", "-30%")])
def test_a_fall_is_told_its_factor(column, typed):
    row = {"A30": "Fewer", "B30": "MSM", "C30": "Partners", f"{column}30": typed}
    result = results(edited(JAMAICA, {f"Scenarios!{ref}": value for ref, value in row.items()}), iterations=10)
    assert "For 30% less than today, type 0.7 under" in said(result, f"{column}30")
