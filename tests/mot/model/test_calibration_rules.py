import pytest

from mot_excel.mot.model.calibration import factor_for, largest_factor, scaled
from mot_excel.mot.model.incidence import Model
from small_models import group, inputs, msm


def model(*groups):
    return Model(inputs(*groups), "higher")


def transfusions():
    """They cause 100 × 0.5 × 0.5 × 0.2 = 5 new infections."""
    return group("transfusions", men=100, hiv=0.5, beta=0.2)


def test_the_factor_is_the_ratio_where_each_has_one_act():
    assert factor_for(model(msm()), 4.5 * 3) == pytest.approx(3)
    assert factor_for(model(msm()), 4.5 / 2) == pytest.approx(0.5)


def test_many_acts_need_more_than_the_ratio():
    # 900 × 0.1 × (1 − (1 − 0.05 × 4)²) = 32.4, from 8.775.
    assert factor_for(model(msm(acts=2)), 32.4) == pytest.approx(4)


def test_medical_infections_stay_as_they_are():
    assert scaled(model(msm(), transfusions()), 2).point_estimate() == pytest.approx([9, 5])
    assert factor_for(model(msm(), transfusions()), 14) == pytest.approx(2)
    assert factor_for(model(msm(), transfusions()), 4.9) is None


def test_typed_and_derived_probabilities_are_multiplied_once():
    groups = msm(beta=0.03), group("idu", men=10), group("casual", men=10, women=10, beta_sti=0.04)
    found = scaled(model(*groups), 2).per_act
    assert (found["msm"].beta, found["msm"].beta_sti) == pytest.approx((0.06, 0.18))
    assert found["idu"].beta == pytest.approx(0.2)
    assert (found["casual"].beta, found["casual"].beta_sti) == pytest.approx((0.03, 0.08))


def test_no_probability_is_taken_above_100_percent():
    # That between men, with an STI, is 0.05 × 3.
    assert largest_factor(model(msm())) == pytest.approx(1 / 0.15)
    assert factor_for(model(msm()), 4.5 * 7) is None
