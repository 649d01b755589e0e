"""Does it add up? Checks of the inputs against one another, the result and the national estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from ...phrases import phrase, quoted
from ..model.checks import HALF_A_PERSON, prevalence_agrees
from ..model.estimates import GroupResult
from ..model.incidence import Draws
from ..model.inputs import Inputs
from ..model.remarks import Remark
from ..model.restrictions import sex_work
from .sexes import Sexes
from .two_sides import unprotected_acts

#: Prevalence is steady when as many with HIV leave a group as are infected. Above this they would stay under two years.
MOST_TURNOVER = 0.5
#: The manual's usual range on an input.
ACTS_TOLERANCE = 0.2
#: Our choice, in points of women's share of new infections.
WOMEN_SHARE_TOLERANCE = 0.1


@dataclass(frozen=True)
class Comparison:
    check: Literal["turnover", "sex_work", "partners", "prevalence", "new_infections", "women_share"]
    #: None for the whole country.
    group: str | None
    value: float
    against: float
    #: What to look at. None if it adds up, or if it has a warning already.
    remark: Remark | None = None
    #: It fails one of the manual's checks, which gives the warning.
    is_warned_of: bool = False

    @property
    def adds_up(self) -> bool:
        return self.remark is None and not self.is_warned_of

    @property
    def ratio(self) -> float | None:
        return self.value / self.against if self.against else None


def does_it_add_up(
    inputs: Inputs, results: Sequence[GroupResult], sexes: Sexes | None = None
) -> tuple[Comparison, ...]:
    total = sum(row.new_infections for row in results)
    return (*_turnover(results), *_sex_work(inputs), *_partners(inputs), *_national(inputs, total, sexes))


def _national(inputs: Inputs, total: float, sexes: Sexes | None) -> Iterator[Comparison]:
    if inputs.prevalence is not None:
        differs = not prevalence_agrees(inputs)
        yield Comparison("prevalence", None, inputs.weighted_prevalence, inputs.prevalence, is_warned_of=differs)
    if inputs.middle_of_range is not None:
        is_outside = not inputs.is_in_range(total)
        yield Comparison("new_infections", None, total, inputs.middle_of_range, is_warned_of=is_outside)
    if inputs.women_share is not None and sexes and total:
        yield _women_share(sexes.women_share, inputs.women_share)


def _women_share(share: float, stated: float) -> Comparison:
    remark = None
    if abs(share - stated) > WOMEN_SHARE_TOLERANCE + 1e-12:
        found = phrase(
            "Women have {share:.0%} of new infections here, and {stated:.0%} in the national estimate. Look at the"
            " sizes of the groups of each sex, at circumcision, and at the probabilities per act.",
            share=share,
            stated=stated,
        )
        remark = Remark("note", "women_share_differs", "women_share", None, (found,))
    return Comparison("women_share", None, share, stated, remark)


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
