"""The page that is handed on, and the charts of the copy."""

import re

import pytest
from lxml import etree
from openpyxl.workbook.defined_name import DefinedName

from countries import team_workbook
from helpers import FEW_RUNS, JAMAICA, MANUAL_2005, compute, edited, load, parts
from mot_excel.mot.model.bounds import Bounds
from mot_excel.mot.results.columns import rounded


def said(result):
    return [row[0] for row in load(result["output"])["Summary"].iter_rows(values_only=True) if row[0]]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ((1932, 2489, 3158), (1900, 2500, 3200)),
        ((2401.4, 2424.4, 2448.6), (2401, 2424, 2449)),
        ((34, 870, 5249), (30, 900, 5200)),
        ((0, 0, 0), (0, 0, 0)),
    ],
)
def test_counts_are_rounded_as_their_bounds_warrant(given, expected):
    assert rounded(Bounds(*given)) == Bounds(*expected)


def test_the_summary_gives_medians_and_names_no_largest_group_that_does_not_hold_up():
    result = compute(JAMAICA)
    lines, msm = said(result), next(group for group in result["groups"] if group["key"] == "msm")
    total, low, high = (int(n.replace(",", "")) for n in re.findall(r"\d,\d00", lines[2]))
    assert low < total < high and total == pytest.approx(2489, abs=100)
    assert "has most new infections: MSM, Casual heterosexual sex" in lines[3]
    assert "Male -> male” 0.0055 and not 0.011" in lines[8] and "fail 2 checks" in lines[9]
    assert "medians" in lines[7] and "Warnings" not in lines
    drawn = [row[3:5] for row in load(result["output"])["Summary"].iter_rows(values_only=True) if row[3]]
    assert len(drawn) == 8 and drawn == sorted(drawn, key=lambda row: -row[1])
    assert drawn[0][0] == "MSM" and drawn[0][1] != pytest.approx(msm["share"], abs=0.005)


def test_a_group_far_ahead_is_named():
    assert "is in the group “MSM”" in said(compute(edited(JAMAICA, {"K20": 40}), "--ignore-range", *FEW_RUNS))[4]


def test_a_few_runs_give_no_conclusions():
    lines = said(compute(JAMAICA, "--iterations", 3))
    assert lines[2].startswith("About 2,500 new") and "at least 100 runs" in lines[4] and "MSM" not in " ".join(lines)


def test_a_groups_men_and_women_count_together_as_partners():
    result = compute(MANUAL_2005, *FEW_RUNS)
    sentence = next(line for line in said(result) if "from partners" in line)
    both = sum(row["caused"] for row in result["onward"] if row["key"] == "casual")
    assert sentence.endswith("“Casual heterosexual sex”.")
    assert int(sentence.split()[1].replace(",", "")) == pytest.approx(both, rel=0.15)


def test_without_bounds_it_gives_point_estimates_and_the_reason():
    result = compute(edited(JAMAICA, {"E8": 9e4, "F8": 1e5}), status=1)
    lines = said(result)
    assert lines[2].startswith("The inputs give 2,489") and "point estimates" in lines[3] and "Warnings" in lines


def test_warnings_on_the_inputs_come_first_and_the_rest_are_counted():
    cells = {
        f"Scenarios!{column}{row}": text
        for row in range(12, 17)
        for column, text in zip("ABCD", (f"Plan {row}", "Nobody", "Condom use", 0.5), strict=True)
    }
    cells |= {"Spending!B7": "much", "Spending!B8": "more"}
    sheet = load(compute(edited(JAMAICA, cells | {"N20": 9_000}), "--ignore-range", *FEW_RUNS)["output"])["Summary"]
    *shown, rest = [row[:3] for row in sheet.iter_rows(values_only=True) if row[2]][1:]
    assert len(shown) == 3 and not shown[0][0].startswith("Scenarios") and "9,000" in str(shown)
    assert re.fullmatch(r"\d more (is|are) listed under Findings.", rest[2])


def test_a_group_that_another_is_surely_ahead_of_is_not_said_to_be_perhaps_the_largest():
    result = compute(edited(JAMAICA, {"N20": 9_000}), "--ignore-range")
    ahead = {(pair["larger"], pair["smaller"]): pair["holds_up"] for pair in result["differences"]}
    assert ahead["casual", "partners_casual"] and not ahead["low_risk", "partners_casual"]
    assert "Casual heterosexual sex" in said(result)[4] and "Partners CHS" not in said(result)[4]


def test_it_follows_a_teams_own_sheets():
    theirs = load(source := team_workbook()).sheetnames
    assert load(compute(source, *FEW_RUNS)["output"]).sheetnames[: len(theirs) + 1] == [*theirs, "Summary"]


def test_in_an_earlier_copy_it_goes_before_the_results_and_names_keep_their_sheets():
    def change(book):
        del book["Summary"]
        for name in ("Findings", "Validation"):
            book[name].defined_names["here"] = DefinedName("here", attr_text=f"'{name}'!$A$1")
        book.active = book["Findings"]

    before = load(source := edited(compute(JAMAICA, *FEW_RUNS)["output"], change=change)).sheetnames
    book, place = load(compute(source, *FEW_RUNS)["output"]), before.index("Guide") + 1
    assert book.sheetnames == [*before[:place], "Summary", *before[place:]] and book.active.title == "Findings"
    assert all(name in book[name].defined_names["here"].attr_text for name in ("Findings", "Validation"))


def test_a_summary_that_was_moved_stays_there():
    moved = edited(compute(JAMAICA, *FEW_RUNS)["output"], change=lambda book: book.move_sheet("Summary", 3))
    assert load(compute(moved, *FEW_RUNS)["output"]).sheetnames == load(moved).sheetnames


def test_tables_keep_their_order_and_there_is_one_tornado():
    output = compute(JAMAICA)["output"]
    book = load(output)
    names = [cell.value for cell in book["Output Graphs"]["A"]]
    assert names.index("Injecting Drug Use (IDU)") < names.index("Sex workers") < names.index("MSM")
    charts = [etree.fromstring(data) for name, data in parts(output).items() if re.search(r"charts/chart\d+", name)]
    assert sum("Which inputs matter" in chart.findtext(".//{*}f") for chart in charts) == 1


def test_live_charts_label_every_bar_clear_of_its_error_bar():
    book = load(compute(JAMAICA, *FEW_RUNS)["output"])
    (shares,) = book["All adults - incidence"]._charts[0].series
    twin, median, *sources, _unseen = book["Validation"]._charts[0].series
    assert all(each.dLbls.showVal and not each.errBars for each in (shares, median, *sources))
    assert twin.errBars and not twin.dLbls and twin.val.numRef.f == median.val.numRef.f
