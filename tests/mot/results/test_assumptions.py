"""The Summary names the figures of transmission that are not the manual's."""

from mot_excel.mot.model.inputs import Transmission
from mot_excel.mot.results.assumptions import other_than_defaults


def test_the_defaults_are_not_remarked_on_even_if_they_are_typed():
    assert other_than_defaults(Transmission(male_to_male=0.011, circumcised=0.5, prep_effect=0.5)) is None


def test_each_other_figure_is_named_beside_its_default():
    assert other_than_defaults(Transmission(male_to_male=0.0055, art_heterosexual=0.76)) == (
        "Not the manual's defaults: “Transmission per act, Male -> male” 0.0055 and not 0.011;"
        " “Reduction in transmission with ART, Heterosexual” 76% and not 96%."
    )


def test_male_to_male_that_follows_male_to_female_is_not_named_too():
    assert "Male -> male" not in other_than_defaults(Transmission(male_to_female=0.002))
