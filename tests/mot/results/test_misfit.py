"""Where under a tenth of the runs are kept, or the range is ignored, nothing may sound sure."""

import csv
import io
import zipfile
from dataclasses import replace

import pytest

from helpers import JAMAICA, compute, edited, load, warnings_in
from mot_excel.batch.summary import Entry, comparison, entry_of, poor_fits, summary_files
from mot_excel.mot.analyses.consistency import Comparison
from mot_excel.mot.analyses.run import run
from mot_excel.mot.analyses.validation import Source
from mot_excel.mot.layout.sheets import NOT_TRUSTED
from mot_excel.mot.model.groups import Ranges
from mot_excel.mot.model.remarks import Remark
from mot_excel.mot.model.uncertainty import Tally
from mot_excel.mot.options import Options
from mot_excel.mot.pipeline import evaluate
from mot_excel.mot.results.analysis_pages import validation_page
from mot_excel.mot.results.report import report, summary
from mot_excel.mot.results.summary_page import headline, main_chart
from mot_excel.report.figures import draw
from small_models import group, model, msm

GIVE = "The inputs give 450 new HIV infections among adults in a year. "
#: Jamaica's inputs give 2,489, and about one run in twenty is above 3,100.
TOO_HIGH = {"E8": 3100, "F8": 4000}


def results(total_range, **options):
    """The total is 450, and in the runs even from 360 to 540."""
    found = model(msm(men=100_000), per_act_range=0.2, total_range=total_range)
    return run(found, Options(iterations=200, **options))


def codes(found):
    return [remark.code for remark in found.remarks]


def test_one_run_in_ten_is_enough():
    assert Tally(100, 1001, {}).is_too_few and not Tally(100, 1000, {}).is_too_few


@pytest.mark.parametrize(("high", "words"), [(600, "531 to 600."), (float("inf"), "531 or more.")])
def test_the_headline_gives_what_the_inputs_give_and_concludes_nothing(high, words):
    found = results((531, high))
    assert headline(found)[:3] == [
        f"{GIVE}They do not fit the national range of {words}",
        "The figures on this page are point estimates.",
        NOT_TRUSTED,
    ]
    assert main_chart(found).rows == [["MSM", 1, None, None]]
    assert validation_page(found, [Source("Cases", {("msm",): 0.5})]).tables[0].rows[0][-1] is None
    # The check of the total has the warning.
    assert codes(found) == []


def test_with_enough_runs_the_headline_is_their_median():
    assert headline(results((500, 600)))[0].startswith("About 52")


def test_a_narrow_range_that_holds_the_point_estimate_is_not_said_to_miss_it():
    found = results((446, 454))
    assert headline(found)[0] == f"{GIVE}That is inside the national range, but most runs do not fit it."
    assert codes(found) == ["few_runs_kept"] and "too narrow" in found.remarks[0].message


def test_the_prevalence_is_named_where_it_discards_the_runs():
    # Of 10,000 ± 2,000 MSM with HIV, only those below 8,200 leave any for the low-risk group.
    groups = msm(men=100_000, ranges=Ranges(hiv=0.2)), group("low_risk", women=100_000)
    found = run(model(*groups, prevalence=0.041), Options(iterations=200))
    assert headline(found)[0] == f"{GIVE}In most runs, they do not fit the national prevalence."
    assert "few_runs_kept" not in codes(found)


def test_the_sizes_are_named_where_they_discard_the_runs():
    # Of 100,000 ± 20,000 MSM, only 82,000 fit among the men.
    groups = msm(men=100_000, ranges=Ranges(size=0.2)), group("low_risk", women=64_000)
    found = run(model(*groups), Options(iterations=200, free_prevalence=True))
    assert headline(found)[0] == f"{GIVE}In most runs, the groups' sizes do not fit the population."
    assert "few_runs_kept" not in codes(found)


def test_an_ignored_range_is_still_said_not_to_fit():
    first, second, third, *_ = headline(results((900, 1000), ignore_range=True))
    assert first == f"{GIVE}They do not fit the national range of 900 to 1,000."
    assert "was ignored" in second and "not to be trusted" in second and "largest share" in third
    assert headline(results((446, 454), ignore_range=True))[0].startswith("About 4")


def test_the_terminal_the_report_and_the_batch_mark_the_bounds():
    found = evaluate(edited(JAMAICA, TOO_HIGH).read_bytes(), "x.xlsx", Options(iterations=200))
    assert "2,489" in summary(found).title and NOT_TRUSTED in summary(found).notes
    pages = report(found).pages
    with_bounds = [p for p in pages if any("low" in c.header.lower() for t in p.tables for c in t.columns)]
    assert len(with_bounds) >= 5 and all(NOT_TRUSTED in page.notes for page in with_bounds)
    assert "How sure" not in [page.name for page in pages]
    fitting = replace(found, results=replace(found.results, tally=Tally(200, 200, {})))
    table = summary_files([entry_of("a", found), entry_of("b", fitting)])["summary.csv"].decode("utf-8-sig")
    rows = csv.DictReader(io.StringIO(table))
    assert {(row["workbook"], row["bounds_trusted"]) for row in rows} == {("a", "no"), ("b", "yes")}


def test_every_figure_of_the_runs_carries_the_caution_and_no_other():
    found = evaluate(edited(JAMAICA, TOO_HIGH).read_bytes(), "x.xlsx", Options(iterations=400))
    figures = report(found).figures
    plain = {name for name, table in figures.items() if b"Not to be trusted" not in draw(table).svg()}
    assert {"shares", "onward-caused", "inputs-total", "inputs-msm"} <= figures.keys() - plain
    assert plain <= {"summary", "sexes", "flows", "spending"}
    fitting = replace(found, results=replace(found.results, tally=Tally(400, 400, {})))
    assert not any(table.chart.caution for table in report(fitting).figures.values())
    assert "was ignored" in main_chart(results((900, 1000), ignore_range=True)).chart.caution


def test_charts_on_sheets_carry_the_caution():
    with zipfile.ZipFile(compute(edited(JAMAICA, TOO_HIGH), "--iterations", 100)["output"]) as copy:
        charts = [copy.read(name) for name in copy.namelist() if "charts/chart" in name]
    onward = [chart for chart in charts if b"point estimate and 95% bounds" in chart]
    assert len(onward) >= 2 and all(b"Not to be trusted" in chart for chart in onward)


def test_a_batch_names_and_marks_poor_fits():
    fits = {"a": (False, False), "b": (True, False), "c": (True, True), "d": (None, True)}
    entries = [Entry(name, (), modes=[1] + [0] * 7, fits_range=f, bounds_trusted=t) for name, (f, t) in fits.items()]
    assert poor_fits(entries) == ["Outside the national range of new infections: a.", "Bounds not to be trusted: b."]
    assert poor_fits(entries[2:]) == []
    assert comparison(entries).tables[0].column(0) == ["Outside its range: a", "b", "c", "d"]
    rows = csv.DictReader(io.StringIO(summary_files(entries)["summary.csv"].decode("utf-8-sig")))
    assert [row["fits_range"] for row in rows] == ["no", "yes", "yes", ""]


def test_the_prevalence_is_named_where_the_runs_are_held_to_another():
    # 10,000 of 200,000 adults have HIV.
    groups = msm(men=100_000), group("low_risk", women=100_000)
    found = model(*groups, prevalence=0.08, per_act_range=0.2, total_range=(446, 454))
    assert "prevalence is 5.00% and the national one 8.00%" in headline(run(found, Options(iterations=200)))[0]
    assert "prevalence" not in headline(run(found, Options(iterations=200, free_prevalence=True)))[0]


def test_womens_share_is_named_and_not_counted():
    found = results((400, 500))
    differs = Comparison("women_share", None, 0.55, 0.66, Remark("note", "women_share_differs", "", None, ()))
    said = headline(replace(found, comparisons=(differs,)))
    assert said[-1] == "The inputs give women 55% of new infections, against 66% in the national estimate."


def marks(result, words="not to be trusted"):
    book = load(result["output"])
    return [s.title for s in book for row in s.values for value in row if words in str(value)]


def test_the_workbooks_own_sheets_are_marked_once_and_until_a_run_fits():
    first = compute(edited(JAMAICA, TOO_HIGH), "--iterations", 100)
    assert (first["fits_range"], first["uncertainty"]["trusted"]) == (False, False)
    assert {"Summary", "Output Graphs", "Validation"} <= set(marks(first))
    same = compute(edited(first["output"], name="same.xlsx"), "--iterations", 100)
    assert marks(same).count("Validation") == 1
    again = compute(edited(first["output"], name="again.xlsx"), "--iterations", 100, "--language", "fr")
    assert not marks(again) and marks(again, "pas fiables").count("Graphiques des résultats") == 1
    assert len(warnings_in(again)) == len(warnings_in(first)) == 1
    mended = compute(edited(again["output"], {"E8": 1600}, name="mended.xlsx"), "--iterations", 100)
    assert mended["uncertainty"]["trusted"] and not marks(mended, "pas fiables")
