"""How far the results can be trusted: the ranking, and whether they add up."""

from ...language import _, later, plural
from ...pages import (
    COUNT,
    DECIMAL,
    FINE_PERCENT,
    PERCENT,
    Chart,
    Column,
    Formatted,
    Page,
    Series,
    Table,
    Value,
)
from ...phrases import listed
from ..analyses.consistency import ACTS_TOLERANCE, MOST_TURNOVER, WOMEN_SHARE_TOLERANCE, Comparison
from ..analyses.ranking import HOLDS_UP, Ranking
from ..analyses.run import Results
from ..model.checks import SURVEY_TOLERANCE
from .columns import NO_BOUNDS, group_column, low_to_high

# Translators: a sheet's name, at most 31 characters.
_CERTAINTY = later("How sure")
# Translators: a sheet's name, at most 31 characters.
_ADDS_UP = later("Does it add up")


def certainty_page(results: Results) -> Page:
    ranking = results.ranking
    uncertainty = results.uncertainty
    if ranking is None or uncertainty is None:
        return Page(_CERTAINTY, _("How sure the ranking is"), [_(NO_BOUNDS)])
    if results.has_untrusted_bounds:
        return Page(_CERTAINTY, _("How sure the ranking is"))
    labels = {row.group.key: row.group.label for row in results.groups}
    largest = Table(
        _("Chance of being the largest group"),
        [group_column(), Column(_("Chance"), PERCENT)],
        [[labels[key], chance] for key, chance in ranking.largest.items()],
        chart=Chart("largest", _("Share of runs in which the group has most new infections"), [Series(1)]),
    )
    order = Table(
        _("Which differences hold up"),
        [Column(_("Risk group, largest first")), Column(_("Cannot be told apart from"))],
        [
            [labels[key], str(listed(others, 12)) or _("No other group: its place holds up")]
            for key, others in _not_told_apart(ranking, labels).items()
        ],
        note=_(
            "A difference holds up if the same group is ahead in at least {share:.1%} of runs. Every pair not"
            " listed here does.",
            share=HOLDS_UP,
        ),
    )
    errors = Table(
        _("Monte Carlo error of the shares"),
        [group_column(), *(Column(f"{name} ±", FINE_PERCENT) for name in (_("Low"), _("Median"), _("High")))],
        [[row.group.label, *low_to_high(row.share_error)] for row in results.groups if row.new_infections],
        note=_(
            "One standard error, in points of share: about how far each figure would move with another seed. Four"
            " times as many runs halve it. For the total's bounds it is ±{low:,.0f} and ±{high:,.0f}.",
            low=uncertainty.total_error.low,
            high=uncertainty.total_error.high,
        ),
    )
    return Page(
        _CERTAINTY,
        _("How sure the ranking is"),
        [plural("From {count:,} run.", "From {count:,} runs.", uncertainty.runs.count)],
        [largest, order, errors],
    )


def _not_told_apart(ranking: Ranking, labels: dict[str, str]) -> dict[str, list[str]]:
    """By each group's key, the labels of the groups from which its difference does not hold up."""
    others: dict[str, list[str]] = {key: [] for key in ranking.largest}
    for pair in ranking.differences:
        if not pair.holds_up:
            others[pair.larger].append(labels[pair.smaller])
            others[pair.smaller].append(labels[pair.larger])
    return others


def adds_up_page(results: Results) -> Page:
    kinds = {
        "turnover": (_("New infections against people with HIV"), _("New infections in a year"), _("People with HIV")),
        "sex_work": (_("Unprotected acts on the two sides of sex work"), _("Clients' acts"), _("Sex workers' acts")),
        "partners": (
            _("Partner groups against those they are partners of"),
            _("Partners"),
            _("Those they are partners of"),
        ),
    }
    tables = [_national_table(results)]
    for check, (title, value, against) in kinds.items():
        found = [each for each in results.comparisons if each.check == check]
        columns = [
            group_column(),
            Column(value, COUNT),
            Column(against, COUNT),
            Column(_("Ratio"), DECIMAL),
            Column(_("Adds up?")),
        ]
        rows: list[list[Value]] = [
            [results.label([each.group]), each.value, each.against, each.ratio, _verdict(each)]
            for each in found
            if each.group
        ]
        tables.append(Table(title, columns, rows, note=" ".join(each.remark.message for each in found if each.remark)))
    note = _(
        "A “no” points to inputs that cannot all be right. It is given above {turnover:g} new infections a year"
        " for each person with HIV, where the two sides of sex work differ by over {tolerance:.0%}, and where"
        " partners are the more numerous.",
        turnover=MOST_TURNOVER,
        tolerance=ACTS_TOLERANCE,
    )
    return Page(_ADDS_UP, _("Does it add up?"), [note], [table for table in tables if table.rows])


def _verdict(comparison: Comparison) -> str:
    return _("yes") if comparison.adds_up else _("no")


def _national_table(results: Results) -> Table:
    figures = {
        "prevalence": (_("HIV prevalence"), FINE_PERCENT),
        "new_infections": (_("New infections in a year"), COUNT),
        "women_share": (_("Women's share of new infections"), PERCENT),
    }
    found = [each for each in results.comparisons if each.check in figures]
    rows: list[list[Value]] = []
    for each in found:
        name, shown = figures[each.check]
        rows.append([name, Formatted(each.value, shown), Formatted(each.against, shown), each.ratio, _verdict(each)])
    columns = [
        Column(_("National figure")),
        Column(_("From the groups"), DECIMAL),
        Column(_("National estimate"), DECIMAL),
        Column(_("Ratio"), DECIMAL),
        Column(_("Adds up?")),
    ]
    rules = _(
        "The estimate of new infections is the middle of their range. A “no” is given where they are outside it,"
        " where prevalence is over {prevalence:.0%} off, and where women's share is over {points:.0f} points off.",
        prevalence=SURVEY_TOLERANCE,
        points=100 * WOMEN_SHARE_TOLERANCE,
    )
    note = " ".join([rules, *(each.remark.message for each in found if each.remark)])
    return Table(_("The groups against the national estimates"), columns, rows, note=note)
