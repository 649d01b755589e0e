import pytest

from mot_excel.mot.model.goal_seek import goal_seek
from small_models import inputs, msm


def test_a_rising_result_reaches_its_goal():
    assert goal_seek(lambda x: x * x, 9, 0, 10) == pytest.approx(3, rel=1e-12)


def test_a_falling_result_reaches_its_goal():
    assert goal_seek(lambda x: 100 * (1 - x), 25, 0, 1) == pytest.approx(0.75, rel=1e-12)


@pytest.mark.parametrize("goal", [-1, 101])
def test_a_goal_beyond_both_ends_is_not_reached(goal):
    assert goal_seek(lambda x: x * x, goal, 0, 10) is None


def test_an_input_that_changes_nothing_has_no_answer():
    assert goal_seek(lambda x: 5, 5, 0, 1) is None


@pytest.mark.parametrize(("ends", "middle"), [((80, 120), 100), ((0, 120), None), ((80, float("inf")), None)])
def test_only_a_range_with_both_ends_has_a_middle(ends, middle):
    assert inputs(msm(), total_range=ends).middle_of_range == middle
