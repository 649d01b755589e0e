"""Wherever a scenario's effect is shown, so is what it changes."""

from dataclasses import replace

from mot_excel.mot.analyses.run import run
from mot_excel.mot.analyses.scenarios import Change, Scenario
from mot_excel.mot.options import Options
from mot_excel.mot.results.planning_pages import scenarios_page
from mot_excel.mot.results.scenario_changes import best_scenario, changes_said
from small_models import group, model, msm

COUNTRY = model(
    group("sex_workers", women=1000, hiv=0.2, partners=10, acts=2, protected=0.9),
    group("clients", men=10_000, hiv=0.1, acts=4, protected=0.68),
    msm(),
    group("casual", men=100, hiv=0.3),
)
CONDOMS = Change("protected", ("sex_workers",), 0.95, name="Condom use")


def results(*changes):
    return run(COUNTRY, Options(iterations=100), [Scenario("x", changes)])


def said(*changes):
    return changes_said(COUNTRY.inputs, results(*changes).scenarios[0])


def test_the_summary_and_both_tables_give_the_rows_and_the_side_that_follows():
    found = results(CONDOMS, Change("size", ("clients",), 0.95, multiplies=True, name="Size"))
    wanted = (
        "“Condom use” for “Sex workers” goes from 90% to 95%. “Size” for “Clients” falls by 5%, from 10,000 to 9,500."
        " The other side of sex work follows. “Acts per partner” for “Sex workers” falls by 5%, from 2 to 1.9."
        " “Condom use” for “Clients” goes from 68% to 84%."
    )
    every_scenario, by_group = scenarios_page(found).tables
    assert best_scenario(found).endswith(wanted)
    assert every_scenario.rows[0][-1] == wanted
    assert by_group.note.startswith(wanted)


def test_the_summary_counts_the_changes_that_it_has_no_room_for():
    found = results(*[Change("acts", ("msm",), 0.5, multiplies=True, name="Acts per partner")] * 30)
    sentence = best_scenario(found)
    assert len(sentence) < 600 and f"{30 - sentence.count('falls by')} more changes are listed" in sentence
    assert scenarios_page(found).tables[1].note.count("falls by") == 30


def test_a_few_groups_that_move_differently_are_told_apart():
    assert said(replace(CONDOMS, groups=("sex_workers", "clients"), amount=0.89)) == [
        "“Condom use” for “Sex workers” goes from 90% to 89%. “Condom use” for “Clients” goes from 68% to 89%."
    ]


def test_a_row_for_every_group_says_so():
    halved = Change("hiv", tuple(COUNTRY.inputs.by_key), 0.5, multiplies=True, name="HIV prevalence")
    assert said(halved) == ["“HIV prevalence” for every group falls by 50%, from 10%–30% to 5%–15%."]
