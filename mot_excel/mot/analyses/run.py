"""One run of the model, with every analysis of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...contact_rate.indicator import ContactRate, contact_rate
from ...phrases import listed, plural_phrase
from ...progress import Progress
from ..model.bounds import Bounds, bounds
from ..model.estimates import GroupResult, point_results
from ..model.few_runs import why_few_runs
from ..model.incidence import Model
from ..model.inputs import Inputs, ratio
from ..model.no_bounds import why_no_bounds
from ..model.remarks import Remark
from ..model.restrictions import Restrictions
from ..model.sampling import varied
from ..model.uncertainty import Tally, Uncertainty, analyse
from ..options import Options
from .consistency import Comparison, does_it_add_up
from .onward import Flow, Onward, flows, from_partners, onward
from .ranking import Ranking, ranking
from .scenarios import Outcome, Scenario, outcome
from .sensitivity import Sensitivity, runs_needed, sensitivity
from .sexes import Sexes, by_sex
from .spending import Budget, Spending, compare_spending
from .validation import Source
from .without_range import InputWithoutRange, inputs_without_range


@dataclass(frozen=True)
class Results:
    inputs: Inputs
    groups: tuple[GroupResult, ...]
    tally: Tally
    #: None, with a remark that says why, if hardly any run could be kept.
    uncertainty: Uncertainty | None
    remarks: tuple[Remark, ...]
    infectious_years: float
    onward: tuple[Onward, ...]
    from_partners: dict[str, Bounds]
    flows: tuple[Flow, ...]
    sexes: Sexes | None
    comparisons: tuple[Comparison, ...]
    ranking: Ranking | None
    sensitivity: tuple[Sensitivity, ...]
    without_range: tuple[InputWithoutRange, ...]
    scenarios: tuple[Outcome, ...]
    spending: tuple[Spending, ...]
    range_is_ignored: bool = False
    #: The adult prevalence that every run was made to have. None if it was left free.
    held_prevalence: float | None = None

    @property
    def total(self) -> float:
        return sum(row.new_infections for row in self.groups)

    @property
    def total_bounds(self) -> Bounds | None:
        return self.uncertainty.total if self.uncertainty else None

    @property
    def has_untrusted_bounds(self) -> bool:
        return self.uncertainty is not None and self.tally.is_too_few

    @property
    def trusted_bounds(self) -> Bounds | None:
        """Of the total."""
        return None if self.tally.is_too_few else self.total_bounds

    @property
    def fits_range(self) -> bool | None:
        """Whether the point estimate is inside the range of new infections. None if there is no range."""
        return self.inputs.is_in_range(self.total) if self.inputs.has_total_range else None

    def share_bounds(self, keys: Sequence[str]) -> Bounds | None:
        """Of one group, or of several together. Their shares are added run by run, since bounds do not add up."""
        rows = [list(self.inputs.by_key).index(key) for key in keys]
        if len(rows) == 1 or self.uncertainty is None:
            return self.groups[rows[0]].share_bounds
        return bounds(self.uncertainty.runs.shares[rows].sum(axis=0))

    def label(self, keys: Sequence[str]) -> str:
        return str(listed((self.inputs.by_key[key].label for key in keys), len(keys)))

    def compared(self, sources: Sequence[Source]) -> list[tuple[str, ...]]:
        """Every group, and after its last each set of groups that a source gives one share for."""
        order = list(self.inputs.by_key)
        named = dict.fromkeys([*((key,) for key in order), *(keys for source in sources for keys in source.shares)])
        return sorted(named, key=lambda keys: (max(map(order.index, keys)), len(keys)))

    @property
    def per_100k(self) -> float:
        return ratio(self.total, self.inputs.population) * 100_000

    @property
    def art_coverage(self) -> float:
        treated = sum(row.art_coverage * row.group.living_with_hiv for row in self.groups)
        return min(ratio(treated, self.inputs.living_with_hiv), 1)

    @property
    def contact_rate(self) -> ContactRate:
        return contact_rate(self.per_100k / 100_000, self.inputs.weighted_prevalence, self.art_coverage)


def run(
    model: Model,
    options: Options,
    scenarios: Sequence[Scenario] = (),
    spending: Sequence[Budget] = (),
    threads: int = 1,
    progress: Progress | None = None,
) -> Results:
    inputs = model.inputs
    tally, uncertainty = analyse(model, options, threads, progress)
    restrictions = Restrictions(inputs, options.free_prevalence)
    drawn = varied(model, restrictions)
    runs = None
    drivers: tuple[Sensitivity, ...] = ()
    remarks = []
    if uncertainty is None:
        remarks.append(why_no_bounds(model, tally))
    else:
        remarks += why_few_runs(model, options, tally)
        runs = uncertainty.runs
        needed = runs_needed(len(drawn))
        if runs.count >= needed:
            drivers = sensitivity(inputs, runs, drawn)
        else:
            remarks.append(_too_few_runs(runs.count, needed))
    years = options.infectious_years or inputs.infectious_years
    groups = point_results(model, uncertainty)
    sources = onward(model, runs, years)
    sexes = by_sex(model, runs)
    comparisons = does_it_add_up(inputs, groups, sexes)
    outcomes = tuple(outcome(model, scenario, runs) for scenario in scenarios)
    return Results(
        inputs=inputs,
        groups=groups,
        tally=tally,
        uncertainty=uncertainty,
        remarks=(*remarks, *_remarks_of(comparisons, outcomes)),
        infectious_years=years,
        onward=sources,
        from_partners=from_partners(model, runs) if runs else {},
        flows=flows(model),
        sexes=sexes,
        comparisons=comparisons,
        ranking=ranking(inputs, runs) if runs else None,
        sensitivity=drivers,
        without_range=inputs_without_range(model, {*drawn, *restrictions.fixed}, drawn),
        scenarios=outcomes,
        spending=compare_spending(groups, sources, spending) if spending else (),
        range_is_ignored=options.ignore_range,
        held_prevalence=restrictions.prevalence,
    )


def _too_few_runs(count: int, needed: int) -> Remark:
    found = plural_phrase(
        "{count:,} run is too few to tell which inputs matter. Use at least {needed:,}.",
        "{count:,} runs are too few to tell which inputs matter. Use at least {needed:,}.",
        count,
        needed=needed,
    )
    return Remark("note", "too_few_runs_for_sensitivity", "iterations", None, (found,))


def _remarks_of(comparisons: Sequence[Comparison], outcomes: Sequence[Outcome]) -> list[Remark]:
    remarks = [comparison.remark for comparison in comparisons if comparison.remark]
    for each in outcomes:
        remarks += each.remarks
    return remarks
