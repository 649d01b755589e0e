"""What is said about a fit: its headline, its findings and its method."""

from ...findings import Findings
from ...pages import Page
from ...phrases import quoted
from ...spreadsheet.cells import Cell
from ..model.diagnostics import ENOUGH_DRAWS, Diagnostics
from ..model.fit import Fit, estimate
from ..model.inputs import Total
from ..model.parameters import LOCAL
from ..model.transmission import ILLUSTRATIVE
from ..workbook import layout
from ..workbook.reader import Reading
from .pages import BROAD_GROUPS, LABELS, broad
from .rates import group_rates

#: Fewer than this share of the draws fit in one tail of an interval.
_FEW_DRAWS = 0.025
#: Twice the upper quartile of the cohorts of sex workers in Jones and others (2024).
_HIGH_INCIDENCE = 2 * 0.07

METHOD = Page(
    "Method",
    "Method and limits",
    [
        (
            "This is the Incidence Patterns Model of Bórquez and others (PLoS Medicine, 2016), with its equations"
            " reconstructed from the paper's prose. It divides each province's adults into 21 groups, by marital"
            " status, circumcision, their partner's HIV status and ART, and key population."
        ),
        (
            "Incidence in unions and among the previously married comes from hazards measured in cohorts. Among the"
            " never married and key populations it is inferred from prevalence and years at risk, which assumes a"
            " steady state."
        ),
        (
            "Local hazards are our extension, and not the paper's: one factor in each province, on every hazard but a"
            " stable partner's, gives it its total. A province with no total of its own gets a share that follows its"
            " untreated prevalence. Shared hazards are the paper's model. The record of the run says which was used."
        ),
        (
            "What the data leave open is filled by regional priors from surveys made before 2016. The intervals reflect"
            " the data and the priors, and not the model's own assumptions."
        ),
    ],
)


def report_on_fit(fitted: Fit, reading: Reading, findings: Findings) -> None:
    report_convergence(fitted.sample.diagnostics, findings)
    for conflict in fitted.conflicts:
        expected = conflict.expected
        findings.warning(
            reading.total_cells[conflict.province],
            "total_conflicts_with_model",
            f"The total of {conflict.total.estimate:,.0f} new infections conflicts with the priors and the other data,"
            f" which give {expected.mean:,.0f} ({expected.low:,.0f} to {expected.high:,.0f}). The fit is a compromise"
            " that may suit neither. Check both, or use --hazards local to keep to the total.",
        )
    provinces = reading.country.provinces
    _report_totals(fitted, reading, findings)
    _report_stable_partners(fitted, reading, findings)
    if fitted.sample.diagnostics.converged:
        _report_high_rates(fitted, findings)
    alone = sum(key not in province.data for province in provinces for key in LOCAL)
    if alone:
        findings.note(
            layout.PROVINCES,
            "values_from_priors_alone",
            f"{alone} of the provinces' {len(LOCAL) * len(provinces)} values have no data of their own, and come from"
            " the priors. “Priors and posteriors” says which.",
        )
    if reading.contacts == ILLUSTRATIVE:
        findings.note(
            layout.MIXING,
            "mixing_illustrative",
            "The mixing and transmissibility are the illustrative ones, so the infections by the partners' group are"
            " illustrative too.",
        )


def _report_totals(fitted: Fit, reading: Reading, findings: Findings) -> None:
    country = fitted.country
    national = reading.total_cells[None]
    without = [province.name for province in country.provinces if not province.total]
    if not country.total and len(without) == len(country.provinces):
        _report_no_total(fitted, national, findings)
    elif not fitted.factors:
        # Only local hazards share a total out among provinces.
        return
    elif country.total and not fitted.totals_agree:
        _report_conflicting_totals(country.total, without, reading, findings)
    elif without and not country.total:
        findings.warning(
            national,
            "national_total_missing",
            f"There is no national total, and none for {quoted(without)}, so the level there follows the provinces that"
            " have one. Give the national total if you have it.",
        )
    elif len(without) > 1:
        findings.note(
            national,
            "national_total_shared_out",
            "Provinces with no total of their own share the national one by their untreated prevalence, with a spread"
            f" of {country.provincial_spread:g}. This is our extension of the paper's model.",
        )


def _report_no_total(fitted: Fit, national: Cell, findings: Findings) -> None:
    problem = "No total of new infections is given, so their number rests on the priors' hazards."
    if fitted.factors:
        remedy = "It is likely too high where ART is common. Give a total, from Spectrum for example."
        findings.warning(national, "no_total_given", problem, remedy)
    else:
        findings.note(national, "no_total_given", problem)


def _report_conflicting_totals(national: Total, without: list[str], reading: Reading, findings: Findings) -> None:
    """`without` names the provinces that have no total."""
    given = [(province.name, province.total) for province in reading.country.provinces if province.total]
    cells = [reading.total_cells[None], *(reading.total_cells[name] for name, _ in given)]
    problem = (
        f"The national total of {national.estimate:,.0f} conflicts with the provinces' own, which add up to"
        f" {sum(total.estimate for _, total in given):,.0f}"
    )
    if without:
        problem += f" and leave nothing for {quoted(without)}."
        outcome = "It was not used, and the level there follows the provinces that have a total."
    else:
        problem += "."
        outcome = "The result is a compromise that may suit neither."
    findings.warning(cells, "totals_conflict", problem, outcome, "Check the totals.")


def _report_stable_partners(fitted: Fit, reading: Reading, findings: Findings) -> None:
    if not fitted.factors:
        return
    for province, stable in zip(fitted.country.provinces, fitted.factors.stable, strict=True):
        if (share := (stable < 1).mean()) > _FEW_DRAWS:
            findings.warning(
                reading.total_cells[province.name if province.total else None],
                "stable_partners_exceed_total",
                f"In {share:.0%} of draws, stable partners alone would cause more infections than the total for"
                f" “{province.name}”, so their hazard was scaled down too. The division among groups is doubtful there."
                " Check the total, ART coverage and the figures for unions.",
            )


def refuse_totals_out_of_reach(fitted: Fit, reading: Reading, findings: Findings) -> None:
    if fitted.factors:
        for province, missed in zip(fitted.country.provinces, fitted.factors.out_of_reach, strict=True):
            if missed.mean() > _FEW_DRAWS:
                findings.error(
                    reading.total_cells[province.name if province.total else None],
                    "total_above_people_at_risk",
                    f"This total gives “{province.name}” more new infections than it has people at risk. Check the"
                    " total, its bounds and the numbers of men and women.",
                )


def _report_high_rates(fitted: Fit, findings: Findings) -> None:
    names = [province.name for province in fitted.country.provinces]
    by_province = [group_rates(fitted, index) for index in range(len(names))]
    for label, *rates in zip(LABELS, *by_province, strict=True):
        highest, name = max((each.incidence.mean, name) for each, name in zip(rates, names, strict=True))
        if highest > _HIGH_INCIDENCE:
            findings.note(
                None,
                "incidence_very_high",
                f"Incidence in “{label}” reaches {highest:.0%} a year, in “{name}”. Cohorts of sex workers in"
                " sub-Saharan Africa have a median of 4.3%, and the middle half have 2.8% to 7.0% (Jones and others,"
                " Lancet Global Health, 2024). This group's share may be too high: see “Sizes and rates”.",
            )


def report_convergence(diagnostics: Diagnostics, findings: Findings) -> None:
    size = f"{diagnostics.effective_draws:,.0f}"
    remedy = (
        "The usual cause is data that are very precise or contradict one another: check the totals' bounds and the"
        " sample sizes."
    )
    if not diagnostics.converged:
        findings.error(
            None,
            "fit_not_converged",
            f"The fit did not converge (effective sample size {size}, drift {diagnostics.drift:.1f}), so there are no"
            f" results. {remedy}",
        )
    elif diagnostics.effective_draws < ENOUGH_DRAWS:
        findings.warning(
            None,
            "few_effective_draws",
            f"The effective sample size is only {size}, so the intervals are rough. {remedy}",
        )


def headline(fitted: Fit) -> list[str]:
    total = estimate(fitted.totals)
    acquired = fitted.sample.infections
    sentences = [
        f"About {total.mean:,.0f} new HIV infections are expected among adults in a year (95% interval {total.low:,.0f}"
        f" to {total.high:,.0f})."
    ]
    if fitted.conflicts:
        sentences.append(
            "A total that you gave conflicts with the model's hazards, so this figure is a compromise. To keep to your"
            " totals, use --hazards local."
        )
    provinces = [province.name for province in fitted.country.provinces]
    for kind, names, draws in (
        ("group", list(BROAD_GROUPS), broad(acquired.sum(axis=1))),
        ("province", provinces, acquired.sum(axis=0)),
    ):
        if len(names) > 1:
            index = int(draws.mean(axis=1).argmax())
            share = estimate(draws[index] / fitted.totals)
            sentences.append(
                f"The {kind} with most is “{names[index]}”: {share.mean:.0%} ({share.low:.0%} to {share.high:.0%})."
            )
    return sentences
