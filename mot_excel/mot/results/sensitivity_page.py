"""Which inputs make the bounds wide."""

from ...language import _, later
from ...pages import COUNT, FINE_PERCENT, PERCENT, WHOLE_PERCENT, Chart, Column, Page, Series, Table, Value
from ..analyses.run import Results
from ..analyses.sensitivity import Driver, Sensitivity

# Translators: a sheet's name, at most 31 characters.
_SENSITIVITY = later("Which inputs matter")
_MOST_TORNADOES, _MOST_COLUMNS = 13, 8
_WORTH_A_CELL = 0.1


def sensitivity_page(results: Results) -> Page:
    notes = [
        _(
            "Better data on the inputs at the top would narrow the bounds most. An input ranks high because it has a"
            " strong effect or a wide range. The bars show how far the result moves from its mean, by a linear fit to"
            " the kept runs."
        )
    ]
    tables = [
        _tornado(result, _("All new infections"), _("Change in new infections"), COUNT, result.drivers)
        for result in results.sensitivity
        if result.group is None
    ]
    if groups := _largest_first(results):
        tables.append(_inputs_by_group(results, dict(list(groups.items())[:_MOST_COLUMNS])))
    if results.without_range:
        fixed = Table(
            _("Held fixed, but would matter: the effect of a value 10% lower"),
            [
                Column(_("Input")),
                Column(_("Change in new infections"), COUNT),
                Column(_("Change in the total"), PERCENT),
                Column(_("Group whose share moves most")),
                Column(_("Its share now"), PERCENT),
                Column(_("Its share then"), PERCENT),
            ],
            [
                [
                    each.label,
                    each.total_change,
                    each.total_change / results.total,
                    results.label([each.most_moved]),
                    each.share_before,
                    each.share_after,
                ]
                for each in results.without_range
            ],
            note=(
                _(
                    "These inputs have no range of their own, so the bounds may hide doubt about them. Each was"
                    " lowered alone, by a tenth of its value: 90% becomes 81%."
                )
            ),
        )
        tables.append(fixed)
    return Page(_SENSITIVITY, _("Which inputs matter"), notes if results.sensitivity else [], tables)


def tornadoes_by_group(results: Results) -> list[Table]:
    small = {row.group.key for row in results.groups if row.share < 0.05}
    return [
        _tornado(
            result,
            _("Share of “{group}”", group=results.label([key])),
            _("Change in the share"),
            FINE_PERCENT if key in small else PERCENT,
            result.drivers[:5],
        )
        for key, result in _largest_first(results).items()
    ][:_MOST_TORNADOES]


def _largest_first(results: Results) -> dict[str, Sensitivity]:
    found = {result.group: result for result in results.sensitivity}
    keys = [row.group.key for row in sorted(results.groups, key=lambda row: -row.share)]
    return {key: found[key] for key in keys if key in found}


def _tornado(result: Sensitivity, title: str, axis: str, shown: str, drivers: tuple[Driver, ...]) -> Table:
    return Table(
        title,
        [
            Column(_("Input")),
            Column(_("Uncertainty explained"), WHOLE_PERCENT),
            Column(_("Input at its lowest"), shown),
            Column(_("Input at its highest"), shown),
        ],
        [[driver.label, driver.explained, driver.at_low, driver.at_high] for driver in drivers],
        chart=Chart(f"inputs-{result.group or 'total'}", axis, [Series(2), Series(3)], "tornado"),
        note=_("All inputs together explain {share:.0%}.", share=result.explained),
    )


def _inputs_by_group(results: Results, groups: dict[str, Sensitivity]) -> Table:
    rows: dict[tuple[str | None, str], list[Value]] = {}
    for col, result in enumerate(groups.values(), 1):
        for driver in result.drivers:
            if driver.explained >= _WORTH_A_CELL:
                row = rows.setdefault((driver.group, driver.input), [driver.label, *[None] * len(groups)])
                row[col] = driver.explained
    return Table(
        _("Uncertainty explained in the shares of the groups with most new infections"),
        [Column(_("Input")), *(Column(results.label([key]), WHOLE_PERCENT) for key in groups)],
        list(rows.values()),
        [_("All inputs together"), *(result.explained for result in groups.values())],
        note=_("A cell is empty where the input explains less than {share:.0%}.", share=_WORTH_A_CELL),
    )
