"""When each of the manual's checks speaks, on either side of its limit, and the numbers that it gives."""

import math

import pytest

from mot_excel.language import speaking
from mot_excel.mot.model.checks import check
from mot_excel.mot.model.no_bounds import why_no_bounds
from mot_excel.mot.model.uncertainty import Tally
from mot_excel.mot.options import Options
from small_models import group, model, msm


def remarks(code, *groups, options=None, **values):
    return [each for each in check(model(*groups, **values), options or Options()) if each.code == code]


def said(code, *groups, **values):
    return " ".join(
        f"{each.severity} {each.group} {each.field}: {each.message}" for each in remarks(code, *groups, **values)
    )


def assert_says(text, words):
    """None is silence."""
    assert text == "" if words is None else words in text


def test_a_sound_country_gets_no_remark():
    assert check(model(group("low_risk", men=500, women=500, hiv=0.1), total_range=(1, 2)), Options()) == []


def test_a_remark_is_worded_when_it_is_shown_and_leaves_room_for_an_address():
    (remark,) = remarks("groups_do_not_add_up", msm(), adults=2000)
    assert remark.message.startswith("The groups add up to 1,000 adults, but {adults} gives 2,000.")
    with speaking("fr"):
        assert "The groups" not in remark.message and "{adults}" in remark.message


@pytest.mark.parametrize(
    ("men", "words"), [(9989, "up to 9,989"), (9991, None), (10_009, None), (10_011, "up to 10,011")]
)
def test_the_groups_add_up_to_within_a_thousandth(men, words):
    assert_says(said("groups_do_not_add_up", msm(men=men), adults=10_000), words)


@pytest.mark.parametrize(
    ("men", "women", "male_share", "words"),
    [
        (490, 500, 0.5, "total_men: The groups hold 98.0% of men"),
        (500, 510, 0.5, "total_women: The groups hold 102.0% of women"),
        (400, 600, 0.4, None),
        (600, 400, 0.6, None),
        (400, 600, None, None),
    ],
)
def test_each_sex_adds_up_where_it_is_half_of_adults(men, women, male_share, words):
    casual = group("casual", men=men, women=women)
    assert_says(said("sex_does_not_add_up", casual, adults=1000, male_share=male_share), words)


@pytest.mark.parametrize(("few", "many"), [("men", "women"), ("women", "men")])
@pytest.mark.parametrize(
    ("number", "words"), [(151, None), (150, None), (149, "only 149"), (0.5, "only 0"), (0.4, "no")]
)
def test_each_sex_is_at_least_15_percent_of_adults(few, many, number, words):
    casual = group("casual", **{few: number, many: 1000 - number})
    assert_says(said("too_few_of_a_sex", casual), words and f"total_{few}: The groups hold {words} {few} among 1,000")
    assert said("too_few_of_a_sex", casual, male_share=None) == ""


@pytest.mark.parametrize(
    ("odd", "words"),
    [
        (group("sex_workers", men=3, women=9), "sex_workers men: “Sex workers” has 3 men"),
        (group("sex_workers", men=0.5), "has 0 men"),
        (group("sex_workers", men=0.4, women=9), None),
        (group("clients", men=9, women=3), "clients women: “Clients” has 3 women"),
        (group("clients", women=0.5), "has 0 women"),
        (group("clients", men=9, women=0.4), None),
        (group("clients", key="own", women=9), None),
        (group("casual", men=9, women=9), None),
    ],
)
def test_a_standard_group_has_its_usual_sex(odd, words):
    groups = group("no_risk", key="first"), *(group(kind) for kind in {"clients", "sex_workers"} - {odd.key}), odd
    assert_says(said("group_has_other_sex", *groups), words)
    assert said("group_has_other_sex", *groups, male_share=None) == ""


@pytest.mark.parametrize(
    ("hiv", "words"), [(0.094, "9.40%, but {prevalence} gives 10.00%"), (0.096, None), (0.105, None)]
)
def test_the_prevalence_agrees_with_the_survey_to_a_twentieth(hiv, words):
    assert_says(said("prevalence_disagrees", msm(hiv=hiv), prevalence=0.1), words)


@pytest.mark.parametrize(
    ("ends", "words"),
    [
        ((16, 16), None),
        ((15, 17), None),
        ((17, 20), "16 new infections, is outside the range of 17 to 20. Only runs inside"),
        ((10, 15), "10 to 15."),
        ((17, math.inf), "17 or more."),
    ],
)
def test_the_total_is_inside_its_range(ends, words):
    sixteen = msm(men=256, hiv=0.5, beta=0.25)
    assert_says(said("total_outside_range", sixteen, total_range=ends), words)
    assert "Only runs" not in said("total_outside_range", sixteen, total_range=ends, options=Options(ignore_range=True))


def test_no_infections_no_range_and_no_low_risk_group_are_each_said():
    found = [each.code for each in check(model(msm(hiv=0), male_share=None), Options())]
    assert found == ["no_new_infections", "no_total_range", "no_low_risk_group"]
    assert said("no_new_infections", msm(hiv=0.001)) == ""


@pytest.mark.parametrize(("clients", "words"), [(104, None), (106, "clients acts: Clients' acts"), (50, "600 a year")])
def test_the_acts_of_sex_work_balance(clients, words):
    sides = group("clients", men=clients, partners=3, acts=4), group("sex_workers", women=20, partners=30, acts=2)
    assert_says(said("sex_work_acts_differ", *sides), words)


@pytest.mark.parametrize(("acts", "words"), [(0, None), (1, None), (2, "so 2 acts is ignored")])
def test_a_medical_groups_acts_are_ignored(acts, words):
    assert_says(said("medical_acts_ignored", msm(acts=5), group("injections", men=9, acts=acts)), words)


@pytest.mark.parametrize(("on_art", "is_said"), [(50, False), (100.5, False), (100.6, True)])
def test_no_more_are_on_art_than_have_hiv(on_art, is_said):
    assert_says(said("group_art_exceeds_hiv", msm(on_art=on_art)), "101 on ART but only 100" if is_said else None)
    assert_says(said("national_art_exceeds_hiv", msm(), on_art=on_art), "but only 100 have" if is_said else None)


@pytest.mark.parametrize(
    ("national", "others", "spread", "mismatch"),
    [
        (40, None, None, None),
        (40.5, None, None, None),
        (40.75, None, "1 adults on ART are in no group, so they are spread over Clients, at a coverage of 1.5%.", None),
        (60, None, "20 adults", None),
        (0, None, None, "account for 40 "),
        (90, None, "50 adults", None),
        (91, None, "51 adults", "account for 90 adults on ART, but the national number is 91"),
        (38, None, None, None),
        (37.5, None, None, "account for 40 "),
        (42, 0, None, None),
        (42.5, 0, None, "account for 40 "),
        (10_049, 10_000, None, None),
        (10_051, 10_000, None, "account for 10,040 "),
    ],
)
def test_the_national_number_on_art_beside_the_groups(national, others, spread, mismatch):
    # Four groups may be two people out through rounding. The clients have room for 50.
    groups = msm(on_art=40), group("clients", men=500, hiv=0.1, on_art=others), group("sex_workers"), group("idu")
    assert_says(said("art_spread_over_groups", *groups, on_art=national), spread)
    assert_says(said("art_does_not_add_up", *groups, on_art=national), mismatch)


def test_an_input_that_the_runs_move_by_over_a_fiftieth_is_named():
    rest = group("low_risk", men=500, women=500, hiv=0.1)
    assert said("runs_move_input", rest, adults=1019) == ""
    assert "size of “Low-risk heterosexual” from 1,000 to about 1,021" in said("runs_move_input", rest, adults=1021)
    assert "from 10.00% to about 12.00%" in said("runs_move_input", rest, prevalence=0.12)
    assert said("runs_move_input", rest, prevalence=0.12, options=Options(free_prevalence=True)) == ""
    sides = group("clients", men=100, acts=2), group("sex_workers", women=10, partners=30)
    assert "acts per partner of “Clients” from 2 to about 3," in said("runs_move_input", *sides)


@pytest.mark.parametrize(
    ("discarded", "high", "field", "words"),
    [
        ((900, 50, 10), 99, "population", "leaves nobody at low risk"),
        ((1000, 0, 0), 99, "population", "only 0 of 1,000 runs"),
        ((600, 390, 5), 99, "weighted_prevalence", "20.00% ({prevalence}) when the groups' weighted prevalence is 10"),
        ((600, 300, 99), 99, "low", "is 9 new infections, and the range is 90 to 99."),
        ((999, 0, 1), math.inf, "low", "the range is 90 or more."),
    ],
)
def test_no_bounds_are_put_down_to_the_cause_that_discards_most_of_what_reaches_it(discarded, high, field, words):
    tally = Tally(1000 - sum(discarded), 1000, dict(zip(("size", "prevalence", "total"), discarded, strict=True)))
    remark = why_no_bounds(model(msm(men=2000), prevalence=0.2, total_range=(90, high)), tally)
    assert (remark.severity, remark.field) == ("error", field)
    assert words in remark.message
