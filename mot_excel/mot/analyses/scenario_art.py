"""Who is on ART in a scenario. Each group is given a coverage of its own, so that no change to one reaches another."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ..model.inputs import Inputs, ratio
from ..model.per_act import art_coverage, groups_sharing_art


def number_on_art(inputs: Inputs) -> float:
    """The national number, or the groups' own if they add up to more."""
    return max(inputs.treated or 0, math.fsum(group.treated or 0 for group in inputs.members))


def with_todays_coverage(today: Inputs, changed: Inputs) -> Inputs:
    """After a change of size or prevalence. A number on ART would otherwise be spread over more or fewer people."""
    coverage = art_coverage(today)
    sharing = groups_sharing_art(today)
    shared = max((coverage[group.key] for group in sharing), default=0)
    for group in sharing:
        # With nobody to treat today, it has no coverage to keep.
        if not group.hiv and changed.by_key[group.key].living_with_hiv:
            coverage[group.key] = shared
    return _with_coverage(changed, coverage)


def with_group_coverage(inputs: Inputs, wanted: Mapping[str, float]) -> Inputs:
    """Treats more or fewer in some groups, and leaves every other group's coverage as it is."""
    coverage = art_coverage(inputs)
    for key, share in wanted.items():
        if not math.isclose(share, coverage[key], rel_tol=1e-12):
            coverage[key] = min(share, 1)
    return _with_coverage(inputs, coverage)


def with_national_number(today: Inputs, inputs: Inputs, wanted: float) -> Inputs:
    """As in the workbook, the groups with no figure of their own take up the difference, as far as they can."""
    coverage = art_coverage(inputs)
    to_place = _number_in_groups(today, inputs, wanted)
    if not math.isclose(to_place, _treated(inputs, coverage), rel_tol=1e-12):
        coverage = _spread(today, inputs, to_place)
        coverage = _topped_up(inputs, coverage, to_place)
    return replace(_with_coverage(inputs, coverage), on_art=min(wanted, inputs.living_with_hiv))


def _number_in_groups(today: Inputs, inputs: Inputs, national: float) -> float:
    """Where the groups' own numbers add up to only a part of the national one, they go on doing so."""
    national_today = number_on_art(today)
    if not national_today or national > max(inputs.living_with_hiv, national_today):
        return national
    return national * _treated(today, art_coverage(today)) / national_today


def _spread(today: Inputs, inputs: Inputs, number: float) -> dict[str, float]:
    coverage = art_coverage(inputs)
    # A group of size 0 has a coverage too, which counts for its partners.
    sharing = [g.key for g in groups_sharing_art(today) if g.living_with_hiv or inputs.by_key[g.key].living_with_hiv]
    room = math.fsum(inputs.by_key[key].living_with_hiv for key in sharing)
    if room:
        coverage |= dict.fromkeys(sharing, 0.0)
    own = _treated(inputs, coverage)
    if room and number >= own:
        return coverage | dict.fromkeys(sharing, min((number - own) / room, 1))
    return {key: min(share * ratio(number, own), 1) for key, share in coverage.items()}


def _topped_up(inputs: Inputs, coverage: dict[str, float], number: float) -> dict[str, float]:
    """What a group at 100% cannot take goes to all who are still untreated, alike."""
    treated = _treated(inputs, coverage)
    if math.isclose(treated, number):
        return coverage
    reached = min(ratio(number - treated, inputs.living_with_hiv - treated), 1)
    with_hiv = [group.key for group in inputs.members if group.living_with_hiv]
    return coverage | {key: coverage[key] + (1 - coverage[key]) * reached for key in with_hiv}


def _treated(inputs: Inputs, coverage: Mapping[str, float]) -> float:
    return math.fsum(coverage[group.key] * group.living_with_hiv for group in inputs.members)


def _with_coverage(inputs: Inputs, coverage: Mapping[str, float]) -> Inputs:
    groups = tuple(replace(group, on_art=None, art_coverage=coverage[group.key]) for group in inputs.groups)
    return replace(inputs, groups=groups, on_art=None, art_coverage=None)
