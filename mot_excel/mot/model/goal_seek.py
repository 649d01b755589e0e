"""Finds the value of an input that gives a wanted result, as Excel's Goal Seek does."""

from collections.abc import Callable

#: Halving the interval so often narrows it to the last digits of a number.
_HALVINGS = 50


def goal_seek(result_of: Callable[[float], float], goal: float, least: float, most: float) -> float | None:
    """None unless the goal lies between the results of `least` and `most`."""
    first, last = result_of(least), result_of(most)
    if first == last or not min(first, last) <= goal <= max(first, last):
        return None
    rises = last > first
    for _halving in range(_HALVINGS):
        middle = (least + most) / 2
        if (result_of(middle) < goal) == rises:
            least = middle
        else:
            most = middle
    return (least + most) / 2
