"""The inputs that have no range but would matter. The bounds say nothing of them."""

import math
from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass

import numpy as np

from ..model.groups import Range
from ..model.incidence import NATIONAL_DRAWS, Array, Behaviour, Draws, Model, Numbers, share_of
from ..model.inputs import ART_EFFECTS
from ..model.sampling import InputKey, over_ranges
from .scenarios import Change, Scenario, edited
from .sensitivity import input_label

#: A fall, since a share near 100% cannot rise by a tenth.
CHANGE = -0.1
#: An input matters if it moves the total by this part of itself, or a group's share by this much.
LEAST_IN_TOTAL = 0.01
LEAST_IN_SHARE = 0.005
_NEVER_DRAWN = ("circumcised", "circumcision_effect")


@dataclass(frozen=True)
class InputWithoutRange:
    """What the point estimate does when this input alone changes by `change` of its value."""

    _: KW_ONLY
    group: str | None
    input: str
    label: str
    change: float
    #: In new infections.
    total_change: float
    #: The key of the group whose share moves most.
    most_moved: str
    share_before: float
    share_after: float
    #: Whether this moves the total further than any input that has a range does, at either of its ends.
    outweighs_ranges: bool = False


def inputs_without_range(
    model: Model, varying: Collection[InputKey], drawn: Mapping[InputKey, Range] | None = None
) -> tuple[InputWithoutRange, ...]:
    """`varying` are the inputs that are `drawn`, or that the restrictions set. The largest effect comes first."""
    inputs = model.inputs
    before = model.point_estimate()
    total = float(before.sum())
    if not total:
        return ()
    found = []
    to_outweigh = max(_widest_swing(model, drawn, total), LEAST_IN_TOTAL * total) if drawn else math.inf
    # One range serves all three effects of ART. Without it, each is lowered alone.
    figures = _NEVER_DRAWN if (None, "art_effect") in varying else (*_NEVER_DRAWN, *ART_EFFECTS)
    changed = _lower_each_draw(model, _not_varying(model, varying)) | _lower_each_figure(model, figures)
    for (group, name), after in changed.items():
        shares = share_of(after, after.sum())
        moves = np.abs(shares - before / total)
        most = int(moves.argmax())
        change = float(after.sum()) - total
        if abs(change) >= LEAST_IN_TOTAL * total or moves[most] >= LEAST_IN_SHARE:
            found.append(
                InputWithoutRange(
                    group=group,
                    input=name,
                    label=input_label(inputs, group, name),
                    change=CHANGE,
                    total_change=change,
                    most_moved=inputs.groups[most].key,
                    share_before=float(before[most]) / total,
                    share_after=float(shares[most]),
                    outweighs_ranges=abs(change) > to_outweigh,
                )
            )
    return tuple(sorted(found, key=lambda each: -round(abs(each.total_change), 6)))


def _widest_swing(model: Model, drawn: Mapping[InputKey, Range], total: float) -> float:
    """How far one input alone can move the point estimate. The kept runs would understate it, in a narrow range."""
    first_columns = {which: 2 * index for index, which in enumerate(drawn)}
    count = 2 * len(drawn)

    def at_each_end(which: InputKey) -> Array:
        places = np.full(count, 0.5)
        column = first_columns[which]
        places[column : column + 2] = 0, 1
        return places

    draws = over_ranges(Draws.as_typed(model.inputs), model.inputs.adults, drawn, at_each_end)
    return float(np.abs(model.infections(draws, count).sum(axis=0) - total).max())


def _not_varying(model: Model, varying: Collection[InputKey]) -> list[InputKey]:
    """The inputs that could be drawn, but have one value in every run."""
    typed = Draws.as_typed(model.inputs).groups
    every: list[InputKey] = [(None, name) for name in NATIONAL_DRAWS if name != "art_effect"]
    for key, values in typed.items():
        every += [(key, name) for name, value in values._asdict().items() if value]
    # Coverage has a range for the country and one for each group, and either makes it vary.
    varies = set(varying)
    if (None, "art_coverage") in varies:
        varies |= {(key, "art_coverage") for key in typed}
    elif any(name == "art_coverage" for _, name in varies):
        varies.add((None, "art_coverage"))
    return [which for which in every if which not in varies]


def _lower_each_draw(model: Model, fixed: list[InputKey]) -> dict[InputKey, Array]:
    """Each group's new infections, by the input that was lowered. One draw for each is far quicker than one model."""
    columns = {which: column for column, which in enumerate(fixed)}

    def factor(key: str | None, name: str) -> Numbers:
        if (key, name) not in columns:
            return 1.0
        factors = np.ones(len(fixed))
        factors[columns[key, name]] += CHANGE
        return factors

    groups = {}
    for key, values in Draws.as_typed(model.inputs).groups.items():
        groups[key] = Behaviour(*(value * factor(key, name) for name, value in values._asdict().items()))
    national = {name: factor(None, name) for name in NATIONAL_DRAWS}
    # As in the runs, the risk between men follows `per_act` unless it has a range of its own.
    if (None, "male_to_male") in columns:
        national["male_to_male"] = national["male_to_male"] * national["per_act"]
    elif (None, "per_act") in columns:
        national["male_to_male"] = np.ones(len(fixed))
    infections = model.infections(Draws(groups, **national), len(fixed))
    return dict(zip(fixed, infections.T, strict=True))


def _lower_each_figure(model: Model, names: Collection[str]) -> dict[InputKey, Array]:
    found: dict[InputKey, Array] = {}
    for name in names:
        scenario = Scenario("", (Change(name, None, 1 + CHANGE, multiplies=True),))
        found[None, name] = Model(edited(model.inputs, scenario), model.rule).point_estimate()
    return found
