"""How one side of sex work follows the other, by hand arithmetic."""

from dataclasses import astuple, replace

import pytest
from pytest import approx

from mot_excel.mot.analyses.scenarios import Change, Scenario, outcome
from mot_excel.mot.analyses.two_sides import Link
from small_models import draws, group, inputs, model, runs

# Each side has 2,000 acts.
SELLERS = group("sex_workers", women=100, hiv=0.2, partners=10, acts=2, protected=0.5)
BUYERS = group("clients", men=500, hiv=0.1, acts=4, protected=0.75)
SEX_WORKERS, CLIENTS = ("sex_workers",), ("clients",)


def result(*changes, groups=(SELLERS, BUYERS), runs=None):
    return outcome(model(*groups), Scenario("x", changes), runs)


def followed(*changes, **others):
    return {
        (key, moved.change.input): after
        for moved in result(*changes, **others).followed
        for key, after in zip(moved.change.groups, moved.after, strict=True)
    }


def condoms(groups, share):
    return Change("protected", groups, share)


def halved(name, groups):
    return Change(name, groups, 0.5, multiplies=True)


@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        ([condoms(SEX_WORKERS, 0.875)], {("clients", "protected"): 0.9375}),
        ([condoms(CLIENTS, 0.875)], {("sex_workers", "protected"): 0.75}),
        ([condoms(CLIENTS, 0)], {("sex_workers", "protected"): 0}),
        ([halved("size", CLIENTS)], {("sex_workers", "acts"): 1}),
        ([halved("partners", SEX_WORKERS), halved("acts", SEX_WORKERS)], {("clients", "acts"): 1}),
        (
            [condoms(SEX_WORKERS, 0.75), halved("size", CLIENTS)],
            {("clients", "protected"): 0.875, ("sex_workers", "acts"): 1},
        ),
        ([condoms(SEX_WORKERS + CLIENTS, 0.9), halved("size", CLIENTS)], {("sex_workers", "acts"): 1}),
        (
            [condoms(SEX_WORKERS, 1), Change("size", CLIENTS, 0)],
            {("clients", "protected"): 1, ("sex_workers", "acts"): 0},
        ),
        ([condoms(SEX_WORKERS + CLIENTS, 0.75)], {}),
        ([condoms(None, 0.75)], {}),
        ([condoms(SEX_WORKERS, 0.5)], {}),
        ([halved("size", CLIENTS), Change("acts", SEX_WORKERS, 2)], {}),
        ([halved("hiv", CLIENTS)], {}),
    ],
)
def test_each_link_is_followed_only_if_the_rows_name_one_side(changes, wanted):
    assert followed(*changes) == approx(wanted)


def test_the_side_that_follows_has_the_infections_of_its_new_inputs_and_one_note():
    found = result(condoms(SEX_WORKERS, 0.75), halved("size", SEX_WORKERS))
    # A client's one unprotected act becomes a quarter.
    assert found.groups[1].new_infections == approx(450 * 0.2 * (1 - 0.99**0.25))
    (remark,) = found.remarks
    assert remark.group == "clients"
    assert "The acts of “Sex workers” become 50% of today's, and those of “Clients” change" in remark.message
    assert "The share unprotected of “Sex workers” becomes 50% of today's, and that of “Clients”" in remark.message


def test_a_side_that_is_fully_protected_today_is_followed_by_points_and_still_leads_the_acts():
    groups = replace(SELLERS, protected=1), BUYERS
    assert followed(condoms(SEX_WORKERS, 0.9), groups=groups) == approx({("clients", "protected"): 0.65})
    assert "as many points" in result(condoms(SEX_WORKERS, 0.9), groups=groups).remarks[0].message
    assert followed(condoms(SEX_WORKERS, 1), groups=groups) == {}
    assert followed(halved("size", SEX_WORKERS), groups=groups) == approx({("clients", "acts"): 2})


STREET = replace(SELLERS, key="street", protected=0)
TWO_KINDS = SELLERS, STREET, replace(BUYERS, exposed_to=("sex_workers", "street"))


def test_several_groups_on_a_side_are_followed_together():
    # They have 1,000 and 2,000 unprotected acts, and either change leaves 2,000 of the 3,000.
    assert followed(condoms(("street",), 0.5), groups=TWO_KINDS) == approx({("clients", "protected"): 1 - 0.25 * 2 / 3})
    assert followed(halved("size", ("street",)), groups=TWO_KINDS) == approx({("clients", "acts"): 4 * 2 / 3})
    assert followed(halved("size", CLIENTS), groups=TWO_KINDS) == {("sex_workers", "acts"): 1, ("street", "acts"): 1}
    assert followed(halved("size", CLIENTS), halved("size", ("street",)), groups=TWO_KINDS) == {}


def test_groups_that_never_meet_are_not_linked():
    groups = SELLERS, BUYERS, replace(STREET, exposed_to=("men",)), replace(BUYERS, key="men", exposed_to=("street",))
    assert followed(halved("size", ("street",)), groups=groups) == {("men", "acts"): 2}
    both = followed(halved("size", ("street",)), halved("size", CLIENTS), groups=groups)
    assert both == {("men", "acts"): 2, ("sex_workers", "acts"): 1}


def test_each_run_follows_by_its_own_factor():
    of = inputs(*TWO_KINDS)
    before = draws(of, {"street": {"size": [50, 200]}})
    after = draws(of, {"street": {"size": [0, 0]}})
    found = Link("acts", ("sex_workers", "street"), CLIENTS, 1 / 3).applied(before, after)
    assert found.groups["clients"].acts == approx([4 / 2, 4 / 5])


def test_a_run_in_which_one_side_had_no_unprotected_acts_follows_as_the_point_estimate_does():
    some = runs(model(SELLERS, BUYERS), 2, {"sex_workers": {"protected": [1, 0.5]}})
    clients = result(condoms(SEX_WORKERS, 1), runs=some).groups[1]
    assert astuple(clients.averted_bounds) == approx([450 * 0.2 * 0.01] * 3)


@pytest.mark.parametrize(("share", "stops"), [(0.4, True), (0.6, False)])
def test_the_note_says_when_the_side_that_follows_has_no_protection_left_to_lose(share, stops):
    assert ("stops at 100%" in result(condoms(CLIENTS, share)).remarks[0].message) == stops
