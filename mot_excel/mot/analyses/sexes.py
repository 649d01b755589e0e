"""New infections in women and in men."""

from dataclasses import dataclass

import numpy as np

from ..model.bounds import Bounds, bounds
from ..model.groups import Group, Route
from ..model.incidence import Model, share_of
from ..model.inputs import Transmission, ratio
from ..model.uncertainty import Runs


@dataclass(frozen=True)
class Sexes:
    #: In the order of the groups.
    men: tuple[float, ...]
    women: tuple[float, ...]
    women_share_bounds: Bounds | None

    @property
    def women_share(self) -> float:
        return ratio(sum(self.women), sum(self.men) + sum(self.women))


def by_sex(model: Model, runs: Runs | None) -> Sexes | None:
    """None for the 2005 edition, which does not tell the sexes apart."""
    inputs = model.inputs
    if inputs.male_share is None:
        return None
    shares = np.array([_in_women(group, inputs.transmission) for group in inputs.groups])
    infections = model.point_estimate()
    return Sexes(
        tuple((infections * (1 - shares)).tolist()),
        tuple((infections * shares).tolist()),
        bounds(share_of((shares[:, None] * runs.infections).sum(axis=0), runs.totals)) if runs else None,
    )


def _in_women(group: Group, national: Transmission) -> float:
    """Between men and women, each sex counts by its own probability per act."""
    men = group.men * national.to_men
    women = group.women * national.male_to_female
    if group.route is Route.HETEROSEXUAL and men + women:
        return women / (men + women)
    return 1 - group.male_share
