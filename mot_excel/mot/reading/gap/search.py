"""Solves for each input that alone would close the gap, and chooses a few that differ."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import get_args

from ....findings import Finding
from ....phrases import phrase
from ...layout.calibration import Calibration
from ...layout.fields import SIZE_FIELDS, field_of
from ...model.goal_seek import goal_seek
from ...model.incidence import Model
from ...model.slips import apart, likely_slips
from ...model.usual import Band
from ..calibration import is_held
from ..main_sheet import MainSheet
from ..origin import Origin
from ..what_if import Which, total
from .cells import ART_FIELDS, Changeable, changeable_inputs
from .plausible import band_for, limits, strangeness, upsets_nothing
from .range_slip import range_slip
from .record import Gap, Shown, Verdict, Way
from .shortlist import shortlist

_MOST_WAYS = 5
_ENOUGH_ALIKE = 2
#: With only one end, the goal is this far inside it.
_MARGINS = {"low": 1.1, "high": 0.9}
#: A rounded value may miss the goal by this part of it.
_NEAR = 0.01
#: A tenfold change comes early if it is this near to what is needed, and this much nearer to the typical value.
_MUCH_ALIKE = math.log(1.15)
_FAR_MORE_TYPICAL = math.log(2)
#: Nobody knows a percentage above this well enough to tell it from 100%.
_NEARLY_ALL = 0.999
#: The correction of a likely slip brings the total within this factor of the range.
_ROUGHLY = 1.25
_DIGITS = range(2, 9)
#: The warnings that put a number itself in doubt.
_DOUBTS = (
    "unusual_value",
    "far_from_other_figures",
    "probability_very_high",
    "adults_too_few",
    "unit_beside_input",
    "art_nearly_all",
)
_SYMPTOMS = {"total_outside_range", "no_bounds_for_total"}
#: Within a group, or among the national figures, these say much the same as another field.
_SAME_AS = {"acts": "partners", "beta_sti": "beta", "female_to_male": "male_to_female"} | dict.fromkeys(
    SIZE_FIELDS, "size"
)


@dataclass(frozen=True)
class _Solved:
    input: Changeable
    #: In the model's unit.
    needed: float
    verdict: Verdict
    strangeness: float

    @property
    def kind(self) -> Which:
        """Two of a kind say much the same."""
        group, key = self.input.which
        return group, _SAME_AS.get(key, key)


def find_gap(origin: Origin, model: Model, findings: Sequence[Finding], calibration: Calibration) -> Gap:
    """For a point estimate that is outside its range. `findings` tell which numbers are in doubt."""
    middle = model.inputs.middle_of_range
    name, end = next(iter(model.inputs.total_limits.items()))
    goal = middle or end * _MARGINS[name]
    # Typing over one of these would undo a part of the calibration.
    held = {(each.group, each.field) for each in calibration.scaled if is_held(origin.main, each)}
    bands, inputs = {}, []
    for each in changeable_inputs(origin, model):
        if each.which not in held and (band := band_for(model.inputs, each.which)):
            bands[each.which] = band
            inputs.append(each)
    doubted = _doubted(inputs, findings)
    search = _Search(origin.main, model, goal)
    tried = shortlist(model, inputs, bands, doubted, must_rise=total(model) < goal)
    solved = [found for each in tried if (found := search.solve(each, bands[each.which], each.which in doubted))]
    ways = tuple(_different_ways(search, solved))
    ratio = total(model) / (middle or end)
    slip = None if _has_cause(ways, findings) else range_slip(origin, model.inputs, ratio)
    return Gap(middle, ratio, goal, ways, slip)


def _has_cause(ways: Iterable[Way], findings: Iterable[Finding]) -> bool:
    """Whether an input is already named as the reason for the gap."""
    return any(way.verdict == "slip" for way in ways) or any(each.explains & _SYMPTOMS for each in findings)


def _doubted(inputs: Iterable[Changeable], findings: Iterable[Finding]) -> set[Which]:
    named = {(each.sheet, ref) for each in findings if each.code in _DOUBTS for ref in each.cells}
    return {each.which for each in inputs if (each.read_from.sheet, each.read_from.ref) in named}


def _different_ways(search: "_Search", solved: Iterable[_Solved]) -> list[Way]:
    """The best few that work. A third of one group or of one column waits until the others are tried."""
    ways: list[Way] = []
    of_group: Counter[str | None] = Counter()
    of_column: Counter[str] = Counter()

    def rank(each: _Solved) -> tuple[int, bool, float]:
        group, column = each.kind
        is_more_of_the_same = bool(group) and max(of_group[group], of_column[column]) >= _ENOUGH_ALIKE
        return get_args(Verdict).index(each.verdict), is_more_of_the_same, round(each.strangeness, 6)

    waiting = list(solved)
    while waiting and len(ways) < _MOST_WAYS:
        best = min(waiting, key=rank)
        waiting.remove(best)
        if way := search.way(best):
            ways.append(way)
            waiting = [each for each in waiting if each.kind != best.kind]
            of_group[best.kind[0]] += 1
            of_column[best.kind[1]] += 1
    return ways


def _gain(band: Band, value: float, meant: float) -> float:
    """How much nearer to the typical value it is."""
    return apart(value, band.typical) - apart(meant, band.typical)


@dataclass(frozen=True)
class _Search:
    main: MainSheet
    model: Model
    goal: float

    def _total(self, each: Changeable, value: float) -> float:
        return total(each.changed(self.main, self.model, value))

    def solve(self, each: Changeable, band: Band, is_doubted: bool) -> _Solved | None:
        total_with = cache(partial(self._total, each))
        least, most = limits(each.which, band)
        most = min(most, each.most)
        # Each side is tried on its own, since infections first rise with a group's prevalence and then fall.
        start = min(max(each.value, least), most)
        needed = goal_seek(total_with, self.goal, least, start)
        if needed is None:
            needed = goal_seek(total_with, self.goal, start, most)
        if needed is None:
            return None
        return self._judged(each, band, needed, is_doubted)

    def _judged(self, each: Changeable, band: Band, needed: float, is_doubted: bool) -> _Solved:
        how_strange = strangeness(each.which, band, each.value, needed)
        if not band.holds(needed):
            return _Solved(each, needed, "unusual", how_strange)
        # A figure on ART for other ages is out by no set factor.
        if is_doubted and each.which[0] is None and each.which[1] in ART_FIELDS and needed < each.value:
            return _Solved(each, needed, "slip", how_strange)
        low, high = self.model.inputs.total_range
        slips = likely_slips(each.value, band, field_of(each.which[1]).kind.name == "percentage")
        totals = {meant: self._total(each, meant.value) for meant in slips if meant.value <= each.most}
        if is_doubted and any(low / _ROUGHLY <= found <= high * _ROUGHLY for found in totals.values()):
            return _Solved(each, needed, "slip", how_strange)
        # A tenfold change may fit by chance, so it is not called a slip. If it is more typical too, it comes early.
        fitting = [meant for meant, found in totals.items() if self.model.inputs.is_in_range(found)]
        near = [meant.value for meant in fitting if meant.slip == "factor" and apart(meant.value, needed) < _MUCH_ALIKE]
        gain = _gain(band, each.value, near[0]) if near else 0
        return _Solved(each, needed, "usual", -gain if gain > _FAR_MORE_TYPICAL else how_strange)

    def way(self, solved: _Solved) -> Way | None:
        """None if typing it would not work, or would set the inputs against each other."""
        each, unit = solved.input, solved.input.unit
        value, needed = unit.in_cell(each.value), unit.in_cell(solved.needed)
        to_type = self._rounded(each, needed)
        if to_type is None or to_type.number < unit.least:
            return None
        # Other cells may have been fitted to a slip, as the low-risk group is to a wrong size. Its warning says so.
        if solved.verdict != "slip" and not self._is_sound(each, unit.in_model(to_type.number)):
            return None
        group, field = each.which[0], field_of(each.which[1])
        name = field.of(self.model.inputs.by_key[group].label) if group else phrase("“{name}”", name=field.name)
        return Way(field.key, group, name, each.cell, value, needed, unit.shown(value, 4), to_type, solved.verdict)

    def _is_sound(self, each: Changeable, value: float) -> bool:
        if field_of(each.which[1]).kind.name == "percentage" and _NEARLY_ALL < value < 1:
            return False
        return upsets_nothing(self.model, each.changed(self.main, self.model, value))

    def _rounded(self, each: Changeable, needed: float) -> Shown | None:
        low, high = self.model.inputs.total_range
        allowed = min(_NEAR * self.goal, (high - low) / 4)
        for digits in _DIGITS:
            shown = each.unit.shown(needed, digits)
            if abs(self._total(each, each.unit.in_model(shown.number)) - self.goal) <= allowed:
                return shown
        return None
