"""The Summary names the figures of transmission that are not the manual's."""

from dataclasses import replace

import pytest

from mot_excel.mot.analyses.run import run
from mot_excel.mot.model.estimates import point_results
from mot_excel.mot.model.groups import Ends
from mot_excel.mot.model.inputs import Transmission
from mot_excel.mot.options import Options
from mot_excel.mot.results.assumptions import PER_ACT_2005, other_than_defaults, own_probabilities
from mot_excel.mot.results.summary_page import headline
from mot_excel.mot.template.examples import EXAMPLES
from small_models import group, model, msm


def test_the_defaults_are_not_remarked_on_even_if_they_are_typed():
    assert other_than_defaults(Transmission(male_to_male=0.011, circumcised=0.5, prep_effect=0.5)) is None


def test_each_other_figure_is_named_beside_its_default():
    assert other_than_defaults(Transmission(male_to_male=0.0055, art_heterosexual=0.76)) == (
        "Not the manual's defaults: “Transmission per act, Male -> male” 0.0055 and not 0.011;"
        " “Reduction in transmission with ART, Heterosexual” 76% and not 96%."
    )


def test_male_to_male_that_follows_male_to_female_is_not_named_too():
    assert "Male -> male" not in other_than_defaults(Transmission(male_to_female=0.002))


def test_a_typed_female_to_male_is_set_beside_what_circumcision_gives():
    assert other_than_defaults(Transmission(circumcised=0.5, female_to_male=0.00077)) is None
    assert "0.0011 and not 0.00077" in other_than_defaults(Transmission(circumcised=0.5, female_to_male=0.0011))


@pytest.mark.parametrize(
    ("row", "is_2005", "words"),
    [
        (msm(beta=0.05, beta_sti=0.15), False, None),
        (msm(beta=0.025, art_coverage=1), False, None),
        (msm(beta=0.02, men=0), False, None),
        (msm(beta=0.02), False, "“MSM” 0.02 and not 0.05"),
        (msm(beta_sti=0.5), False, "“MSM, with an STI” 0.5 and not 0.15"),
        (group("injections", men=9, beta=0.003), False, "“Medical injections” 0.003 and not 0.001"),
        (msm(beta=0.01, beta_sti=0.03), True, None),
        (msm(beta=0.05), True, "“MSM” 0.05 and not 0.01"),
    ],
)
def test_a_groups_own_probability_is_named(row, is_2005, words):
    found = model(row, male_share=None if is_2005 else 0.5)
    wanted = words and f"Probabilities per act that are not the manual's: {words}."
    assert own_probabilities(found.inputs, point_results(found)) == wanted


def test_the_2005_probabilities_are_those_of_the_manuals_example():
    typed = EXAMPLES["manual-2005"].typed
    assert {key: (typed[key]["beta"], typed[key].get("beta_sti")) for key in PER_ACT_2005} == PER_ACT_2005


def said(**values):
    """ART leaves 1 − 0.9 × 0.9 = 19% of the risk. With either a tenth lower it leaves 27.1%, which is 43% more."""
    found = model(msm(art_coverage=0.9), **values)
    treated = replace(found.inputs, transmission=replace(found.inputs.transmission, art_male_male=0.9))
    return " ".join(headline(run(type(found)(treated, found.rule), Options(iterations=200))))


def test_inputs_with_no_range_are_named_in_place_of_the_least_sure_one_if_they_matter_more():
    more, less = said(per_act_range=0.42), said(per_act_range=0.44)
    assert "“ART coverage” and “ART effect male-male”, which were taken as exact" in more
    assert "If “ART coverage” were a tenth lower, there would be 43% more new infections." in more
    assert "adds most" not in more
    assert "as exact" not in less and "adds most" in less


def test_the_far_end_of_a_range_counts_however_few_runs_reach_it():
    assert "as exact" not in said(per_act_range=Ends(0.019, 0.03), total_range=(0.8, 0.9))
    assert "as exact" not in said(per_act_range=Ends(0.01, 0.021))


def test_an_input_that_has_a_range_is_not_named():
    assert "on “ART coverage”, which was taken as exact" in said(art_effect_range=0.05)
