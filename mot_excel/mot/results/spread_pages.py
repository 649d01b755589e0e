"""Who acquires HIV, and from partners in which group."""

from collections import defaultdict

from ...language import _, later, plural
from ...pages import COLOURS, COUNT, DECIMAL, PERCENT, Chart, Column, Page, Series, Table, bounded
from ..analyses.onward import MEDICAL
from ..analyses.run import Results
from ..model.inputs import ratio
from .columns import POINT_ESTIMATES, ends, group_column, low_to_high, spread_columns

_MOST_SOURCES = len(COLOURS)

# Translators: a sheet's name, at most 31 characters.
_SEXES = later("Women and men")
# Translators: a sheet's name, at most 31 characters.
_ONWARD = later("Onward transmission")


def sexes_page(results: Results) -> Page:
    sexes = results.sexes
    if sexes is None:
        return Page(_SEXES, _("Women and men"))
    groups = Table(
        _("New infections in a year, by sex (point estimates)"),
        [group_column(), Column(_("Women"), COUNT), Column(_("Men"), COUNT), Column(_("Women's share"), PERCENT)],
        [
            [row.group.label, women, men, ratio(women, men + women)]
            for row, men, women in zip(results.groups, sexes.men, sexes.women, strict=True)
            if row.new_infections
        ],
        [_("Total"), sum(sexes.women), sum(sexes.men), sexes.women_share],
        Chart("sexes", _("New infections: point estimate"), [Series(1), Series(2)], "stacked"),
    )
    share = Table(
        _("Women's share of all new infections"),
        [Column(_("Sex")), *spread_columns(PERCENT)],
        [[_("Women"), *low_to_high(sexes.women_share_bounds), sexes.women_share]],
    )
    note = _(
        "In a heterosexual group, women and men count by their numbers and by their own probability of infection per"
        " act. Any other group is divided by its numbers."
    )
    return Page(_SEXES, _("Women and men"), [note], [share, groups])


def _sources_largest_first(results: Results) -> list[str]:
    totals: dict[str, float] = defaultdict(float)
    for flow in results.flows:
        totals[flow.source] += flow.new_infections
    return sorted((key for key in totals if totals[key]), key=lambda key: -totals[key])


def _flows_table(results: Results) -> Table:
    labels = {key: group.label for key, group in results.inputs.by_key.items()} | {MEDICAL: _("Medical")}
    shown = _sources_largest_first(results)
    names = [labels[key] for key in shown]
    # Only so many colours can be told apart.
    if len(shown) > _MOST_SOURCES:
        shown = shown[: _MOST_SOURCES - 1]
        names = [*names[: len(shown)], _("Other groups")]
    rows: dict[str, list[float]] = defaultdict(lambda: [0.0] * len(names))
    for flow in results.flows:
        if flow.new_infections:
            column = shown.index(flow.source) if flow.source in shown else len(shown)
            rows[flow.group][column] += flow.new_infections
    return Table(
        _("From which group to which"),
        [Column(_("Acquired in")), *(Column(name, COUNT) for name in names)],
        [[labels[key], *(number or None for number in row)] for key, row in rows.items()],
        [_("Total"), *map(sum, zip(*rows.values(), strict=True))],
        Chart(
            "flows",
            _("New infections, by the partners' group: point estimate"),
            [Series(n + 1) for n in range(len(names))],
            "stacked",
        ),
        note=_("Each row is the group in which infections are acquired, and each column is the partners' group."),
    )


def onward_page(results: Results) -> Page:
    years = results.infectious_years
    by_sex = {"male": later("{group}, men"), "female": later("{group}, women")}
    names = [_(by_sex[row.sex], group=row.label) if row.sex else row.label for row in results.onward]
    caused = Table(
        _("Infections acquired in a year from partners in each group"),
        [
            Column(_("Partners' group")),
            *bounded(_("Infections acquired from partners in this group"), COUNT),
            Column(_("Share of all"), PERCENT),
            Column(_("Living with HIV"), COUNT),
        ],
        [
            [name, row.caused, *ends(row.caused_bounds), ratio(row.caused, results.total), row.living_with_hiv]
            for name, row in zip(names, results.onward, strict=True)
        ],
        [_("Total"), results.total, *ends(results.total_bounds), None, None],
        Chart(
            "onward-caused",
            _("Infections acquired from partners in this group: point estimate and 95% bounds"),
            [Series(1, (2, 3) if results.uncertainty else None)],
        ),
    )
    potential = Table(
        _("Onward transmission per person living with HIV"),
        [
            Column(_("Partners' group")),
            *bounded(plural("Over {count:g} year", "Over {count:g} years", years), DECIMAL),
            *bounded(_("In one year"), "0.000"),
        ],
        [
            [name, row.potential, *ends(row.potential_bounds), row.per_person, *ends(row.per_person_bounds)]
            for name, row in zip(names, results.onward, strict=True)
            if row.potential is not None
        ],
        chart=Chart(
            "onward-potential",
            plural(
                "New infections per person living with HIV, over {count:g} year: point estimate and 95% bounds",
                "New infections per person living with HIV, over {count:g} years: point estimate and 95% bounds",
                years,
            ),
            [Series(1, (2, 3) if results.uncertainty else None)],
        ),
    )
    notes = [
        _(POINT_ESTIMATES),
        _(
            "A group's new infections are counted under the group of its partners. A group to which no other is exposed"
            " has none under it in this model."
        ),
        _(
            "Infections acquired within a group of both sexes are divided between male and female partners as the"
            " Jamaica report does, by their numbers living with HIV. That is not the division on “{sheet}”.",
            sheet=_(_SEXES),
        ),
        _(
            "The figure over the whole infectious period is crude and is not a true R0: it only multiplies one year's"
            " rate, as if behaviour, partners and treatment never changed."
        ),
    ]
    return Page(_ONWARD, _("Where transmission occurs"), notes, [_flows_table(results), caused, potential])
