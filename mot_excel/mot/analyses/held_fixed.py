"""The inputs that have no range but would matter. The bounds say nothing of them."""

from collections.abc import Collection
from dataclasses import KW_ONLY, dataclass

import numpy as np

from ..model.incidence import NATIONAL_DRAWS, Array, Behaviour, Draws, Model, Numbers, share_of
from .scenarios import Change, Scenario, edited
from .sensitivity import input_label

#: A fall, since a share near 100% cannot rise by a tenth.
CHANGE = -0.1
#: An input matters if it moves the total by this part of itself, or a group's share by this much.
LEAST_IN_TOTAL, LEAST_IN_SHARE = 0.01, 0.005
_NEVER_DRAWN = ("circumcised", "circumcision_effect", "art_heterosexual", "art_male_male", "art_needle")

_Which = tuple[str | None, str]


@dataclass(frozen=True)
class HeldFixed:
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


def held_fixed(model: Model, varying: Collection[_Which]) -> tuple[HeldFixed, ...]:
    """`varying` are the inputs that are drawn, or that the restrictions set. The largest effect comes first."""
    inputs, before = model.inputs, model.point_estimate()
    total = float(before.sum())
    if not total:
        return ()
    found = []
    for (group, name), after in _changed(model, varying).items():
        shares = share_of(after, after.sum())
        moves = np.abs(shares - before / total)
        most, change = int(moves.argmax()), float(after.sum()) - total
        if abs(change) >= LEAST_IN_TOTAL * total or moves[most] >= LEAST_IN_SHARE:
            found.append(
                HeldFixed(
                    group=group,
                    input=name,
                    label=input_label(inputs, group, name),
                    change=CHANGE,
                    total_change=change,
                    most_moved=inputs.groups[most].key,
                    share_before=float(before[most]) / total,
                    share_after=float(shares[most]),
                )
            )
    return tuple(sorted(found, key=lambda each: -round(abs(each.total_change), 6)))


def _changed(model: Model, varying: Collection[_Which]) -> dict[_Which, Array]:
    """Each group's new infections, by the input that was changed."""
    typed = Draws.as_typed(model.inputs).groups
    every: list[_Which] = [(None, name) for name in NATIONAL_DRAWS]
    every += [(key, name) for key, values in typed.items() for name, value in values._asdict().items() if value]
    # Coverage has a range for the country and one for each group, and either makes it vary.
    with_art = {key for key, name in varying if name == "art_coverage"}
    covered = {(key, "art_coverage") for key in (None, *(typed if None in with_art else ())) if with_art}
    fixed = [which for which in every if which not in varying and which not in covered]
    # One draw for each input is far quicker than one model for each.
    columns = {which: col for col, which in enumerate(fixed)}

    def factor(key: str | None, name: str) -> Numbers:
        return 1 + CHANGE * (np.arange(len(fixed)) == columns[key, name]) if (key, name) in columns else 1.0

    groups = {
        key: Behaviour(*(value * factor(key, name) for name, value in values._asdict().items()))
        for key, values in typed.items()
    }
    national = {name: factor(None, name) for name in NATIONAL_DRAWS}
    if (None, "male_to_male") in columns:
        national["male_to_male"] = national["male_to_male"] * national["per_act"]
    elif (None, "per_act") in columns:
        national["male_to_male"] = np.ones(len(fixed))
    found = dict(zip(fixed, model.infections(Draws(groups, **national), len(fixed)).T, strict=True))
    for name in _NEVER_DRAWN:
        scenario = Scenario("", (Change(name, None, 1 + CHANGE, multiplies=True),))
        found[None, name] = Model(edited(model.inputs, scenario), model.rule).point_estimate()
    return found
