"""Does it add up? Checks of the inputs against one another and against the result, beyond the manual's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from ...phrases import phrase, quoted
from ..model.checks import HALF_A_PERSON
from ..model.estimates import GroupResult
from ..model.incidence import Draws
from ..model.inputs import Inputs
from ..model.remarks import Remark
from ..model.restrictions import sex_work
from .two_sides import unprotected_acts

#: Prevalence is steady when as many with HIV leave a group as are infected. Above this they would stay under two years.
MOST_TURNOVER = 0.5
#: The manual's usual range on an input.
ACTS_TOLERANCE = 0.2


@dataclass(frozen=True)
class Comparison:
    check: Literal["turnover", "sex_work", "partners"]
    group: str
    value: float
    against: float
    #: What to look at. None if it adds up.
    remark: Remark | None

    @property
    def ratio(self) -> float | None:
        return self.value / self.against if self.against else None


def does_it_add_up(inputs: Inputs, results: Sequence[GroupResult]) -> tuple[Comparison, ...]:
    return (*_turnover(results), *_sex_work(inputs), *_partners(inputs))


def _turnover(results: Sequence[GroupResult]) -> Iterator[Comparison]:
    for row in results:
        group = row.group
        new = row.new_infections
        if not (group.is_member and new):
            continue
        remark = None
        if new > MOST_TURNOVER * group.living_with_hiv and new >= HALF_A_PERSON:
            found = phrase(
                "“{label}” has {new:,.0f} new infections in a year, beside {living_with_hiv:,.0f} people with HIV. No"
                " steady prevalence allows so many. Look at whether its prevalence is too low, or its acts or its"
                " partners' prevalence too high.",
                label=group.label,
                new=new,
                living_with_hiv=group.living_with_hiv,
            )
            remark = Remark("note", "incidence_too_high_for_prevalence", "hiv", group.key, (found,))
        yield Comparison("turnover", group.key, new, group.living_with_hiv, remark)


def _sex_work(inputs: Inputs) -> Iterator[Comparison]:
    clients, sex_workers = sex_work(inputs)
    if not clients:
        return
    typed = Draws.as_typed(inputs)
    bought = float(unprotected_acts(typed, [group.key for group in clients]))
    sold = float(unprotected_acts(typed, [group.key for group in sex_workers]))
    key = clients[0].key
    remark = None
    if abs(bought - sold) > ACTS_TOLERANCE * max(bought, sold):
        found = phrase(
            "Clients have {bought:,.0f} unprotected acts a year and sex workers {sold:,.0f}, though these are the"
            " same acts. Look at the condom use that each side reports, and then at their partners and acts.",
            bought=bought,
            sold=sold,
        )
        remark = Remark("note", "unprotected_acts_differ", "protected", key, (found,))
    yield Comparison("sex_work", key, bought, sold, remark)


def _partners(inputs: Inputs) -> Iterator[Comparison]:
    for group in inputs.at_risk:
        if not group.is_partner:
            continue
        sources = [inputs.by_key[key] for key in group.exposed_to]
        size = sum(source.size for source in sources)
        remark = None
        if group.size > size + HALF_A_PERSON:
            found = phrase(
                "“{label}” has {size:,.0f} people, more than the {other_size:,.0f} in {names} whose steady partners"
                " they are. Look at both sizes, unless most have several steady partners.",
                label=group.label,
                size=group.size,
                other_size=size,
                names=quoted(source.label for source in sources),
            )
            remark = Remark("note", "too_many_steady_partners", "size", group.key, (found,))
        yield Comparison("partners", group.key, group.size, size, remark)
