"""The band of values that is usual for each input. The numbers and their reasons are in `usual.toml`."""

import math
import tomllib
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any

from .calibration import GROUP_PROBABILITIES, NATIONAL_PROBABILITIES, is_calibrated
from .groups import STANDARD, Group
from .inputs import Inputs, ratio

#: Below this prevalence among adults, a group's may be any amount lower.
WIDESPREAD = 0.01
#: The adults' prevalence counts as at least this where it limits a group's from above.
LEAST_REFERENCE = 0.002
#: The fields that are judged by the band of another name.
_JUDGED_AS = {"all_percent_on_art": "art_coverage"} | dict.fromkeys(
    ("percent_men", "percent_women", "percent", "men", "women", "number"), "size"
)
#: For each size that is a number of people, the share of adults that it is out of.
_OUT_OF = {"men": 0.5, "women": 0.5, "number": 1}
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Band:
    low: float
    typical: float
    high: float
    or_zero: bool = False

    def holds(self, value: float) -> bool:
        if value == 0 and self.or_zero:
            return True
        return self.low * (1 - _ROUNDING) <= value <= self.high * (1 + _ROUNDING)

    def stretched(self, factor: float) -> "Band":
        """So that it holds its values both as they are and times the factor."""
        return replace(self, low=self.low * min(factor, 1), high=self.high * max(factor, 1))

    def times(self, factor: float) -> "Band":
        return Band(self.low * factor, self.typical * factor, self.high * factor, self.or_zero)


@dataclass(frozen=True)
class Usual:
    """One entry of `usual.toml`, which says what its parts mean."""

    band: Band
    groups: tuple[str, ...]
    times_adults: tuple[float, ...]
    mostly: str | None
    why: str


@cache
def usual_values() -> dict[str, list[Usual]]:
    """By input. The first that is for a group is its own."""
    tables = tomllib.loads(files(__package__).joinpath("usual.toml").read_text("utf-8"))
    return {name: [_usual(entry) for entry in entries] for name, entries in tables.items()}


def _usual(entry: dict[str, Any]) -> Usual:
    low, typical, high = entry["band"]
    band = Band(low, typical, high, entry.get("or_zero", False))
    groups, times_adults = tuple(entry.get("groups", ())), tuple(entry.get("times_adults", ()))
    return Usual(band, groups, times_adults, entry.get("mostly"), entry["why"])


def band_of(inputs: Inputs, key: str | None, field: str) -> Band | None:
    """For a field of the group with this key, or of the country, in the field's own unit. None if it has no band."""
    name = _JUDGED_AS.get(field, field)
    kind = _kind(inputs.by_key[key]) if key else None
    usual = next((each for each in usual_values().get(name, ()) if not each.groups or kind in each.groups), None)
    if usual is None:
        return None
    if key and name == "size":
        return _of_size(usual, inputs, inputs.by_key[key], field)
    if key and usual.times_adults:
        return _of_prevalence(usual, inputs, inputs.by_key[key])
    if field == "all_on_art":
        return usual.band.times(inputs.living_with_hiv) if inputs.living_with_hiv else None
    if _may_be_calibrated(inputs, key, field):
        # A calibration answers for its own factor.
        return usual.band.stretched(inputs.calibrated_by)
    return usual.band


def _may_be_calibrated(inputs: Inputs, key: str | None, field: str) -> bool:
    if key is None:
        return field in NATIONAL_PROBABILITIES
    return field in GROUP_PROBABILITIES and is_calibrated(inputs.by_key[key])


def _kind(group: Group) -> str:
    """An added group goes by its route, since a part of a standard group may be quite unlike the whole."""
    if group.key in STANDARD and group.route is STANDARD[group.key].route:
        return group.key
    return group.route.value


def _of_size(usual: Usual, inputs: Inputs, group: Group, field: str) -> Band:
    band = usual.band
    is_smaller_sex = {usual.mostly, field.removeprefix("percent_")} == {"men", "women"}
    was_split = any(other.kind == group.kind and other.key != group.key for other in inputs.groups)
    if is_smaller_sex or was_split:
        band = replace(band, low=0)
    if not group.is_member and 0 < group.partners < 1:
        # The same transfusions may be spread over more people.
        band = replace(band, typical=min(band.typical / group.partners, 1), high=band.high / group.partners)
    if field in _OUT_OF:
        return band.times(_OUT_OF[field] * inputs.adults)
    return band


def _of_prevalence(usual: Usual, inputs: Inputs, group: Group) -> Band:
    """Both the stated prevalence and the other groups' stand for the adults', so a slip in one spreads no doubt."""
    others = [each for each in inputs.members if each.key != group.key]
    of_others = ratio(math.fsum(each.living_with_hiv for each in others), math.fsum(each.size for each in others))
    lower, higher = sorted((of_others, inputs.adult_prevalence))
    least, most = usual.times_adults
    low = least * lower if lower >= WIDESPREAD else usual.band.low
    high = min(usual.band.high, most * max(higher, LEAST_REFERENCE))
    # Only the general population's prevalence is near the adults'.
    typical = usual.band.typical if most == math.inf else inputs.adult_prevalence
    return Band(low, min(max(typical, low), high), high)
