"""A fit and a training as pages, for the copy's sheets, the report and the terminal."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from ...pages import COUNT, DECIMAL, FINE_PERCENT, PERCENT, RATE, Chart, Column, Page, Series, Table, Value, bounded
from ..model.diagnostics import ENOUGH_DRAWS
from ..model.fit import Fit, estimate, part
from ..model.incidence import GROUPS, Array
from ..model.marginals import prior_estimate
from ..model.parameters import LOCAL, PARAMETERS, SHARED
from ..model.sampler import CHAINS
from ..model.training import Training

# Few enough for the colours to be told apart.
BROAD_GROUPS = {
    "Mixed-status unions": (1, 2, 3, 4, 5, 6),
    "Same-status unions": (7, 8, 9),
    "Never-married men": (10, 11),
    "Never-married women": (12,),
    "Previously married": (13, 14, 15),
    "Female sex workers": (18,),
    "Men who have sex with men": (20,),
    "People who inject drugs": (19, 21),
}
LABELS = [f"{number}. {label}" for number, label in enumerate(GROUPS.values(), 1)]
INTERVALS = "Each figure is a posterior mean with its 95% interval."


def broad(by_group: Array) -> Array:
    return np.array([by_group[[number - 1 for number in numbers]].sum(axis=0) for numbers in BROAD_GROUPS.values()])


def parts_table(title: str, header: str, labels: Sequence[str], draws: Array, chart: str | None = None) -> Table:
    whole = draws.sum(axis=0)
    parts = [part(row, whole) for row in draws]
    return Table(
        title,
        [Column(header), *bounded("Share", PERCENT), *bounded("Infections", COUNT)],
        [
            [label, *astuple(each.share), *astuple(each.new_infections)]
            for label, each in zip(labels, parts, strict=True)
        ],
        ["Total", None, None, None, *astuple(estimate(whole))],
        Chart(chart, "Share of new infections: mean and 95% interval", [Series(1, (2, 3))]) if chart else None,
    )


def _mosaic(title: str, name: str, provinces: Sequence[str], draws: Array) -> Table:
    by_province = draws.sum(axis=0)
    within = (broad(draws) / by_province).mean(axis=2).T
    of_country = (by_province / by_province.sum(axis=0)).mean(axis=1)
    return Table(
        title,
        [
            Column("Province"),
            Column("Share of the country", PERCENT),
            *(Column(label, PERCENT) for label in BROAD_GROUPS),
        ],
        [
            [province, share, *row]
            for province, share, row in zip(provinces, of_country.tolist(), within.tolist(), strict=True)
        ],
        chart=Chart(
            name,
            "Share of the province's new infections",
            [Series(n + 2) for n in range(len(BROAD_GROUPS))],
            "mosaic",
            1,
        ),
    )


def result_pages(fit: Fit, illustrative: bool) -> list[Page]:
    provinces = [province.name for province in fit.country.provinces]
    acquired = fit.sample.infections

    def each_province(verb: str, draws: Array) -> list[Table]:
        return [
            parts_table(f"{name}: infections {verb}", "Group", LABELS, draws[:, index])
            for index, name in enumerate(provinces)
        ]

    if illustrative:
        label = " (illustrative)"
        mixing = (
            "These results are illustrative: the mixing and transmissibility behind them come from no data. Replace"
            " them on the Mixing sheet."
        )
    else:
        label = ""
        mixing = (
            "These results rest on the mixing and transmissibility on the Mixing sheet, and are illustrative where"
            " those are."
        )
    return [
        Page(
            "Acquired",
            "In which groups infections are acquired",
            [f"{INTERVALS} Groups 1 to 9 are unions, and hold both partners."],
            [
                parts_table(
                    "Infections acquired, in broad groups",
                    "Group",
                    list(BROAD_GROUPS),
                    broad(acquired.sum(axis=1)),
                    "acquired-broad",
                ),
                parts_table("Infections acquired, by group", "Group", LABELS, acquired.sum(axis=1), "acquired"),
            ],
        ),
        Page(
            "By province",
            "In which provinces",
            [INTERVALS],
            [
                parts_table("New infections by province", "Province", provinces, acquired.sum(axis=0), "provinces"),
                _mosaic("Provinces by groups", "mosaic", provinces, acquired),
                *each_province("acquired", acquired),
            ],
        ),
        Page(
            "Transmitted",
            f"From partners in which groups{label}",
            [mixing, "An infection from a stable partner is put down to that union. People mix within their province."],
            [
                parts_table(
                    f"Infections acquired from partners in each group{label}",
                    "Group",
                    LABELS,
                    fit.transmitted.sum(axis=1),
                    "transmitted",
                ),
                _mosaic(f"Provinces by the partners' group{label}", "mosaic-transmitted", provinces, fit.transmitted),
                *each_province("transmitted", fit.transmitted),
            ],
        ),
        _parameters_page(fit),
    ]


def _parameters_page(fit: Fit) -> Page:
    country = fit.country
    values = fit.sample.values

    def table(title: str, keys: Sequence[str], number_format: str, index: int | None) -> Table:
        data = {} if index is None else country.provinces[index].data
        rows: list[list[Value]] = [
            [
                PARAMETERS[key].label,
                *prior_estimate(PARAMETERS[key].kind == "proportion", country.priors[key]),
                data[key].value if key in data else "prior alone",
                *astuple(estimate(values[key] if index is None else values[key][index])),
            ]
            for key in keys
        ]
        return Table(
            title,
            [
                Column("Parameter"),
                *bounded("Prior", number_format),
                Column("Data", number_format),
                *bounded("Posterior", number_format),
            ],
            rows,
        )

    tables = [table("Risks, shared by all provinces", SHARED, RATE, None)]
    for index, province in enumerate(country.provinces):
        for kind, number_format in (("proportion", FINE_PERCENT), ("duration", DECIMAL)):
            tables.append(
                table(
                    f"{province.name}: {kind}s",
                    [key for key in LOCAL if PARAMETERS[key].kind == kind],
                    number_format,
                    index,
                )
            )
    note = (
        "“prior alone” marks a value with no data of its own. Prevalence by sex can still move it, and with shared"
        " hazards so can totals of new infections."
    )
    return Page("Priors and posteriors", "Priors beside posteriors", [note], tables)


def diagnostics_page(fit: Fit) -> Page:
    diagnostics = fit.sample.diagnostics
    rows: list[tuple[Value, ...]] = [
        ("Converged", "yes" if diagnostics.converged else "no", "If not, no results are given."),
        (
            "Effective sample size",
            round(diagnostics.effective_draws),
            f"The least over the shares, the total and the risks. It should be {ENOUGH_DRAWS:,} or more.",
        ),
        (
            "Drift",
            round(diagnostics.drift, 1),
            "The largest gap between the run's two halves, in standard errors. It should be under 5.",
        ),
        ("Chains", CHAINS, "Independent of one another."),
        ("Steps in each", fit.sample.steps, "After the shorter rounds that tuned the sampler."),
    ]
    return Page(
        "Diagnostics",
        "Diagnostics",
        tables=[Table("The sampler", [Column("Measure"), Column("Value"), Column("Meaning")], rows)],
    )


def training_page(training: Training) -> Page:
    cohort = training.country.cohort
    before = training.before
    after = training.after
    total = sum(followed.infections for followed in cohort.values())
    shares = Table(
        "The cohort's infections, observed and predicted",
        [Column("Group"), Column("Observed", PERCENT), *bounded("Before", PERCENT), *bounded("After", PERCENT)],
        [
            [
                LABELS[number - 1],
                followed.infections / total,
                *astuple(before.shares[number]),
                *astuple(after.shares[number]),
            ]
            for number, followed in cohort.items()
        ],
        chart=Chart("training", "Share of the cohort's infections", [Series(1), Series(2, (3, 4)), Series(5, (6, 7))]),
    )
    fit = Table(
        "How well the distribution is predicted",
        [Column("Prediction"), Column("Log-likelihood", DECIMAL), Column("Infections misplaced", PERCENT)],
        [
            [name, each.log_likelihood, each.misplaced]
            for name, each in (("Before training", before), ("After training", after))
        ],
    )
    priors = Table(
        "Priors",
        [Column("Parameter"), *bounded("Before", RATE), *bounded("After", RATE)],
        [
            [PARAMETERS[key].label, *prior_estimate(False, training.country.priors[key]), *prior_estimate(False, prior)]
            for key, prior in training.priors.items()
        ],
    )
    note = "A higher log-likelihood is better. “After” is judged on the cohort that it was trained on, so it flatters."
    return Page("Training", "Training", [note], [fit, priors, shares])
