"""What the Summary concludes from results that are known."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import pytest
from pytest import approx

from mot_excel.findings import Message
from mot_excel.mot.analyses.ranking import Difference, Ranking
from mot_excel.mot.analyses.run import run
from mot_excel.mot.analyses.scenarios import Averted, Change, Outcome, Scenario
from mot_excel.mot.analyses.sensitivity import Driver, Sensitivity
from mot_excel.mot.model.bounds import Bounds
from mot_excel.mot.model.groups import Ranges
from mot_excel.mot.options import Options
from mot_excel.mot.results import summary_page
from mot_excel.mot.results.columns import rounded
from mot_excel.mot.results.summary_page import headline, main_chart
from small_models import group, model, msm

# 450 new infections in MSM, 100 in their wives, and 50 through needles, of which 20 are in women.
GROUPS = (
    group("partners_msm", women=50_000, hiv=0.5, beta=0.04, label="Wives"),
    msm(men=100_000),
    group("idu", men=1200, women=800, hiv=0.5, label="IDU"),
)


@cache
def results(*scenarios, iterations=100, **values):
    return run(model(*GROUPS, **values), Options(iterations=iterations), scenarios)


def sentence(found, words):
    return next((line for line in headline(found) if words in line), None)


def safer_by(share):
    return Scenario(f"{share:.0%}", (Change("male_to_male", None, 1 - share, True, "Male-male risk"),))


def test_the_conclusions_in_their_order():
    *conclusions, defaults, own = headline(results())
    assert own == "Probabilities per act that are not the manual's: “Wives” 0.04 and not 0.02."
    assert defaults.startswith("Not the manual's defaults: “Transmission per act, Male -> female” 0.02 and not 0.0011;")
    assert conclusions == [
        "About 600 new HIV infections are expected among adults in a year (95% bounds 600 to 600).",
        "The largest share of new infections is in the group “MSM”: 75% (75% to 75%).",
        "About 550 infections (550 to 550), in all groups together, are acquired from partners in the group “MSM”.",
        "Women acquire 20% of new infections (20% to 20%).",
        "These are medians of the runs, with 95% bounds in brackets, and are rounded as those bounds warrant.",
    ]


def test_womens_share_is_given_with_its_own_bounds_where_there_is_one():
    sexes = replace(results().sexes, women_share_bounds=Bounds(0.001, 0.2, 0.35))
    assert sentence(replace(results(), sexes=sexes), "Women").endswith("20% of new infections (<1% to 35%).")
    assert sentence(results(male_share=None), "Women") is None


def test_nothing_is_concluded_from_no_infections():
    assert len(headline(run(model(msm(hiv=0)), Options(iterations=100)))) == 3


def test_the_scenario_that_averts_most_is_named():
    found = sentence(results(safer_by(0.2), safer_by(0.8), safer_by(0.4)), "scenario")
    assert found == (
        "The scenario “80%” would avert about 360 infections in a year (360 to 360)."
        " “Male-male risk” falls by 80%, from 0.05 to 0.01."
    )


@pytest.mark.parametrize(("low", "is_said"), [(0.9, False), (1, True), (1.4, True)])
def test_a_number_is_given_only_if_it_is_surely_one_or_more(low, is_said):
    # The median decides which is named, and not a bound.
    named, other = Bounds(low, 234, 567), Bounds(100, 200, 900)
    scenarios = tuple(Outcome("x", Averted(0, 0, each), (), (), ()) for each in (other, named))
    found = replace(results(), scenarios=scenarios, from_partners={"idu": other, "msm": named})
    for words in ("scenario", "from partners"):
        said = sentence(found, words)
        assert "230 infections" in said and "(1 to 570)" in said if is_said else said is None


def test_the_least_sure_input_is_that_of_the_total_and_is_left_out_after_four_conclusions():
    first, second, third = (Driver(None, "", name, share, 0, 0) for name, share in (("A", 0.6), ("B", 0.3), ("C", 1)))
    sensitivity = Sensitivity("msm", 1, (third,)), Sensitivity(None, 0.9, (first, second))
    assert sentence(replace(results(), sensitivity=sensitivity), "uncertainty").endswith("is “A” (60% of it).")
    assert sentence(replace(results(safer_by(0.2)), sensitivity=sensitivity), "uncertainty") is None


@pytest.mark.parametrize(
    ("holds_up", "words"),
    [
        ((True, True, False), "is in the group “MSM”: 75%"),
        ((False, True, False), ": MSM and Wives. Together they have 92%"),
        ((False, False, False), ": MSM, Wives and IDU. Together they have 100%"),
        ((False, False, True), ": MSM and Wives. Together"),
        ((True, False, True), ": MSM and IDU. Together"),
    ],
)
def test_one_group_is_named_the_largest_only_if_it_is_surely_ahead(holds_up, words):
    pairs = ("msm", "partners_msm"), ("msm", "idu"), ("partners_msm", "idu")
    differences = tuple(Difference(*pair, 0.5, holds) for pair, holds in zip(pairs, holds_up, strict=True))
    ranking = Ranking({"msm": 0.5, "partners_msm": 0.3, "idu": 0.2}, differences)
    assert words in headline(replace(results(), ranking=ranking))[1]


def test_a_tie_between_two_smaller_groups_does_not_count():
    pairs = ("msm", "idu", True), ("msm", "partners_msm", True), ("idu", "partners_msm", False)
    ranking = Ranking({"msm": 1}, tuple(Difference(one, other, 0.5, holds) for one, other, holds in pairs))
    assert "is in the group “MSM”" in headline(replace(results(), ranking=ranking))[1]


def test_fewer_than_100_runs_or_no_bounds_give_point_estimates_and_the_reason():
    few, none = headline(results(iterations=99)), headline(results(total_range=(1, 2)))
    assert none[0].startswith("The inputs give 600 new HIV infections")
    assert few[0] == "About 600 new HIV infections are expected among adults in a year, with no bounds."
    assert "at least 100 runs" in few[2] and "hardly any run" in none[2] and len(few) == len(none) == 5
    assert "95% bounds" in headline(results(iterations=101))[0]
    # 1,237.5 has the precision of bounds that reach from nothing to itself.
    assert headline(run(model(msm(men=275_000)), Options(iterations=1)))[0].startswith("About 1,200 new")
    assert headline(run(model(msm(men=22_050)), Options(iterations=1)))[0].startswith("About 99 new")


@pytest.mark.parametrize("iterations", [1, 100])
def test_failed_checks_are_counted(iterations):
    found = run(model(msm(), group("partners_msm", women=2000)), Options(iterations=iterations))
    assert headline(found)[-1].startswith("The inputs fail 2 checks")


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ((1234, 1777, 2233), (1230, 1780, 2230)),
        ((1234, 1777, 2234), (1200, 1800, 2200)),
        ((-34, 4.4, 5249), (-30, 4, 5200)),
        ((0.2, 0.6, 1.4), (0, 1, 1)),
    ],
)
def test_counts_are_rounded_to_a_tenth_of_their_bounds_width(given, wanted):
    assert rounded(Bounds(*given)) == Bounds(*wanted)


def test_the_chart_has_medians_with_their_bounds_or_else_point_estimates():
    wide = model(GROUPS[2], msm(men=100_000, ranges=Ranges(size=0.5)), adults=1e6)
    table = main_chart(run(wide, Options(iterations=2000)))
    assert table.rows[0] == approx(["MSM", 0.9, 236.25 / 286.25, 663.75 / 713.75], abs=0.005)
    points = main_chart(results(iterations=99))
    assert points.rows[0] == approx(["MSM", 0.75, None, None]) and points.column(0) == ["MSM", "Wives", "IDU"]
    for each, axis, bounds in ((table, "95% bounds", (2, 3)), (points, "point estimate", None)):
        (series,) = each.chart.series
        assert (series.column, series.bounds, each.chart.alone) == (1, bounds, True) and each.chart.axis.endswith(axis)


@pytest.mark.parametrize(("count", "title"), [(2, "Percent of"), (13, "Percent of"), (14, "The 13 groups")])
def test_the_chart_has_13_bars_at_most(count, title):
    groups = [msm(key=f"g{n}", label=f"g{n}", exposed_to=(f"g{n}",), men=n) for n in range(1, count + 1)]
    table = main_chart(run(model(*groups), Options(iterations=1)))
    assert table.title.startswith(title) and table.column(0) == [f"g{n}" for n in range(count, 0, -1)][:13]


@pytest.mark.parametrize(("count", "rows"), [(0, []), (3, [3]), (6, [4])])
def test_the_page_lists_three_warnings_and_counts_the_rest(count, rows):
    warnings = [Message("warning", None, None, str(n), "code", []) for n in range(count)]
    page = summary_page.summary_page(SimpleNamespace(results=results(), title="Utopia"), warnings)
    assert page.is_summary and page.title.startswith("Utopia: ")
    assert [len(table.rows) for table in page.tables[1:]] == rows
