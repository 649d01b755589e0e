"""Each group's point estimate, with its bounds where there are any."""

from dataclasses import dataclass, replace

from .bounds import Bounds
from .groups import Group
from .incidence import Model
from .inputs import ratio
from .per_act import PerAct, art_coverage
from .uncertainty import Uncertainty


@dataclass(frozen=True)
class GroupResult:
    group: Group
    new_infections: float
    share: float
    art_coverage: float
    per_act: PerAct
    share_bounds: Bounds | None = None
    new_infections_bounds: Bounds | None = None
    share_error: Bounds | None = None

    @property
    def per_100k(self) -> float:
        return ratio(self.new_infections, self.group.size) * 100_000


def point_results(model: Model, uncertainty: Uncertainty | None = None) -> tuple[GroupResult, ...]:
    infections = model.point_estimate().tolist()
    coverage = art_coverage(model.inputs)
    total = sum(infections)
    rows = []
    for index, group in enumerate(model.inputs.groups):
        number = infections[index]
        row = GroupResult(group, number, ratio(number, total), coverage[group.key], model.per_act[group.key])
        if uncertainty:
            row = replace(
                row,
                share_bounds=uncertainty.shares[index],
                new_infections_bounds=uncertainty.infections[index],
                share_error=uncertainty.share_errors[index],
            )
        rows.append(row)
    return tuple(rows)
