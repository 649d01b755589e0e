"""What a change would avert, and whether the money matches the infections."""

from ...language import _, later
from ...pages import (
    COUNT,
    PERCENT,
    TENTHS,
    Chart,
    Column,
    Page,
    Series,
    Table,
    bounded,
)
from ..analyses.run import Results
from ..analyses.scenarios import Outcome
from ..model.inputs import ratio
from .columns import POINT_ESTIMATES, ends, group_column
from .scenario_changes import changes_in_brief, changes_said

# Translators: a sheet's name, at most 31 characters.
_SCENARIOS = later("Scenario results")
# Translators: a sheet's name, at most 31 characters.
_SPENDING = later("Spending results")


def scenarios_page(results: Results) -> Page:
    def by_group(outcome: Outcome) -> Table:
        rows = [
            [row.group.label, change.averted, *ends(change.averted_bounds), row.new_infections, change.new_infections]
            for row, change in zip(results.groups, outcome.groups, strict=True)
            if row.new_infections or change.new_infections
        ]
        total = [
            _("Total"),
            outcome.total.averted,
            *ends(outcome.total.averted_bounds),
            results.total,
            outcome.total.new_infections,
        ]
        return Table(
            outcome.name,
            [
                group_column(),
                *bounded(_("Averted"), TENTHS),
                Column(_("Today"), COUNT),
                Column(_("With the change"), COUNT),
            ],
            rows,
            total,
            note=" ".join([*changes_said(results.inputs, outcome), *(remark.message for remark in outcome.remarks)]),
        )

    summary = Table(
        _("Infections averted in a year"),
        [
            Column(_("Scenario")),
            *bounded(_("Averted"), TENTHS),
            Column(_("Share of today's"), PERCENT),
            Column(_("With the change"), COUNT),
            Column(_("What it changes")),
        ],
        [
            [
                each.name,
                each.total.averted,
                *ends(each.total.averted_bounds),
                ratio(each.total.averted, results.total),
                each.total.new_infections,
                " ".join(changes_in_brief(results.inputs, each)),
            ]
            for each in results.scenarios
        ],
        chart=Chart(
            "scenarios",
            _("Infections averted: point estimate and 95% bounds"),
            [Series(1, (2, 3) if results.uncertainty else None)],
        ),
    )
    notes = [
        _(
            "The effect is one year's and direct only: it leaves out the onward transmission that is also averted. "
            "The bounds come from the same runs as today's results. A negative number is an increase."
        ),
        _(POINT_ESTIMATES),
    ]
    return Page(
        _SCENARIOS,
        _("What a change would avert"),
        notes,
        [summary, *map(by_group, results.scenarios)] if results.scenarios else [],
    )


def spending_page(results: Results) -> Page:
    table = Table(
        _("Spending beside infections"),
        [
            group_column(),
            Column(_("Spending"), COUNT),
            Column(_("Share of spending"), PERCENT),
            Column(_("Share of infections acquired"), PERCENT),
            Column(_("Share acquired from partners in this group"), PERCENT),
        ],
        [
            [
                row.label if row.keys else _("{label} (no group)", label=row.label),
                row.amount,
                row.share_of_spending,
                row.share_acquired,
                row.share_caused,
            ]
            for row in results.spending
        ],
        chart=Chart(
            "spending", _("Share of the total. Infections are point estimates."), [Series(2), Series(3), Series(4)]
        ),
    )
    notes = [
        _(
            "Shares are not budgets. The right amount also depends on what it costs to reach a group, how well a"
            " programme works, and the infections that today's spending already prevents. A wide gap is a"
            " question to ask."
        )
    ]
    return Page(_SPENDING, _("Does the money match"), notes, [table] if results.spending else [])
