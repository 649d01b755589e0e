"""Finds the value of an input that gives a wanted result, as Excel's Goal Seek does."""

from collections.abc import Callable

#: A result that misses the goal by this part of it differs only in its last digits.
_EXACT = 1e-13
_MOST_STEPS = 100


def goal_seek(result_of: Callable[[float], float], goal: float, least: float, most: float) -> float | None:
    """None unless the goal lies between the results of `least` and `most`.

    The Illinois method: it draws a line between two values on either side of the goal, and takes about ten steps.
    """
    older, newer = least, most
    older_miss, newer_miss = result_of(older) - goal, result_of(newer) - goal
    if older_miss == newer_miss or older_miss * newer_miss > 0:
        return None
    for _step in range(_MOST_STEPS):
        between = newer - newer_miss * (newer - older) / (newer_miss - older_miss)
        miss = result_of(between) - goal
        if abs(miss) <= _EXACT * abs(goal):
            break
        if miss * newer_miss < 0:
            older, older_miss = newer, newer_miss
        else:
            # An end that stays would slow every step, so it counts for less each time.
            older_miss /= 2
        newer, newer_miss = between, miss
    return between
