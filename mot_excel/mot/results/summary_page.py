"""One page that can be handed on. Its figures are all medians, or without bounds all point estimates."""

from collections.abc import Iterable
from dataclasses import asdict, replace

from ...findings import Message
from ...language import _, later, plural
from ...pages import (
    WHOLE_PERCENT,
    Chart,
    Column,
    Page,
    Series,
    Table,
    Value,
    findings_table,
    first_warnings,
    show_small,
)
from ...phrases import listed
from ..analyses.ranking import Ranking
from ..analyses.run import Results
from ..layout.sheets import NOT_TRUSTED
from ..model.bounds import Bounds
from .assumptions import assumed_range, held_fixed, other_than_defaults, own_probabilities
from .calibration import calibration_sentence
from .columns import NO_BOUNDS, ends, group_column, rounded
from .computation import Computation
from .misfit import cautioned, misfit, range_ignored
from .scenario_changes import best_scenario

# Translators: a sheet's name, at most 31 characters.
SUMMARY_SHEET = later("Summary")
_MOST_CONCLUSIONS = 4
_MOST_BARS = 13
# With fewer, each bound rests on one or two runs, and chance would pass for a conclusion.
_FEWEST_RUNS = 100


def summary_page(computation: Computation, findings: Iterable[Message]) -> Page:
    warnings, rest = first_warnings(findings)
    tables = [main_chart(computation.results)]
    if warnings:
        listing = findings_table(_("Warnings"), warnings)
        if rest:
            listing = replace(listing, rows=[*listing.rows, (None, None, rest)])
        tables.append(listing)
    return Page(SUMMARY_SHEET, title(computation), headline(computation.results), tables, is_summary=True)


def title(computation: Computation) -> str:
    return _("{country}: new HIV infections by mode of transmission", country=computation.title)


def main_chart(results: Results) -> Table:
    has_bounds = total_bounds(results) is not None
    rows: list[list[Value]] = []
    for row in results.groups:
        if has_bounds and row.share_bounds:
            rows.append([row.group.label, row.share_bounds.median, *ends(row.share_bounds)])
        else:
            rows.append([row.group.label, row.share, None, None])
    if has_bounds:
        chart = Chart("summary", _("Share of new infections: median and 95% bounds"), [Series(1, (2, 3))], alone=True)
    else:
        chart = Chart("summary", _("Share of new infections: point estimate"), [Series(1)], alone=True)
    columns = [group_column(), *(Column(name, WHOLE_PERCENT) for name in (_("Share"), _("Low"), _("High")))]
    drawn = Table("", columns, rows, chart=chart).drawn().rows
    name = _("Percent of new infections by risk group")
    if len(drawn) > _MOST_BARS:
        name = _("The {most} groups with most new infections", most=_MOST_BARS)
    return cautioned(Table(name, columns, drawn[:_MOST_BARS], chart=chart), results)


def total_bounds(results: Results) -> Bounds | None:
    return results.trusted_bounds if results.tally.kept >= _FEWEST_RUNS else None


def headline(results: Results) -> list[str]:
    if total_bounds(results) is None:
        return [
            total_sentence(results),
            _("The figures on this page are point estimates."),
            _why_no_bounds(results),
            *_caveats(results),
        ]
    said = [_largest(results), _from_partners(results), _women(results), best_scenario(results), _least_sure(results)]
    return [
        total_sentence(results),
        *filter(None, [range_ignored(results)]),
        *[sentence for sentence in said if sentence][:_MOST_CONCLUSIONS],
        _("These are medians of the runs, with 95% bounds in brackets, and are rounded as those bounds warrant."),
        *_caveats(results),
    ]


def _why_no_bounds(results: Results) -> str:
    if results.uncertainty is None:
        return _(NO_BOUNDS)
    if results.has_untrusted_bounds:
        return _(NOT_TRUSTED)
    return _("Bounds and conclusions are left out here: they need at least {needed} runs.", needed=_FEWEST_RUNS)


def _caveats(results: Results) -> list[str]:
    said = [
        calibration_sentence(results.inputs),
        other_than_defaults(results.inputs.transmission, results.inputs.calibrated_by),
        own_probabilities(results.inputs, results.groups),
        assumed_range(results.inputs),
        held_fixed(results.without_range, results.total),
        _women_differ(results),
        _failed_checks(results),
    ]
    return [sentence for sentence in said if sentence]


def _women_differ(results: Results) -> str | None:
    for each in results.comparisons:
        if each.remark and each.check == "women_share":
            return _(
                "The inputs give women {share:.0%} of new infections, against {stated:.0%} in the national estimate.",
                share=each.value,
                stated=each.against,
            )
    return None


def _failed_checks(results: Results) -> str | None:
    """Women's share has a sentence of its own, and needs no count if nothing else fails."""
    checks = [each.check for each in results.comparisons if each.remark]
    if checks in ([], ["women_share"]):
        return None
    return plural(
        "The inputs fail {count} check of whether they add up. It is listed under Findings.",
        "The inputs fail {count} checks of whether they add up. They are listed under Findings.",
        len(checks),
    )


def total_sentence(results: Results) -> str:
    if sentence := misfit(results):
        return sentence
    if (bounds := total_bounds(results)) is None:
        return plural(
            "About {count:,.0f} new HIV infection is expected among adults in a year, with no bounds.",
            "About {count:,.0f} new HIV infections are expected among adults in a year, with no bounds.",
            rounded(Bounds(0, results.total, results.total)).median,
        )
    bounds = rounded(bounds)
    return plural(
        "About {count:,.0f} new HIV infection is expected among adults in a year"
        " (95% bounds {low:,.0f} to {high:,.0f}).",
        "About {count:,.0f} new HIV infections are expected among adults in a year"
        " (95% bounds {low:,.0f} to {high:,.0f}).",
        bounds.median,
        low=bounds.low,
        high=bounds.high,
    )


def _percents(bounds: Bounds) -> dict[str, str]:
    return {name: show_small(share, WHOLE_PERCENT) for name, share in asdict(bounds).items()}


def _largest(results: Results) -> str | None:
    """Names one group only if it is ahead of every other."""
    ranking = results.ranking
    if not (ranking and ranking.largest):
        return None
    keys = _perhaps_largest(ranking)
    share = results.share_bounds(keys)
    assert share
    if len(keys) == 1:
        return _(
            "The largest share of new infections is in the group “{group}”: {median} ({low} to {high}).",
            group=results.label(keys),
            **_percents(share),
        )
    return _(
        "The data cannot tell which of these groups has most new infections: {groups}. Together they have {median}"
        " ({low} to {high}).",
        groups=listed((results.inputs.by_key[key].label for key in keys), _MOST_BARS),
        **_percents(share),
    )


def _perhaps_largest(ranking: Ranking) -> list[str]:
    """The group with the highest median, and those that it is not surely ahead of."""
    first = next(iter(ranking.largest))
    close = [pair.smaller for pair in ranking.differences if pair.larger == first and not pair.holds_up]
    # One that another group is surely ahead of is not in the running, however wide the first one's bounds are.
    behind = {pair.smaller for pair in ranking.differences if pair.holds_up}
    rivals = [key for key in close if key not in behind]
    return [first, *(rivals or close)]


def _from_partners(results: Results) -> str | None:
    key, caused = max(results.from_partners.items(), key=lambda pair: pair[1].median, default=("", Bounds()))
    if caused.low < 1:
        return None
    caused = rounded(caused)
    return plural(
        "About {count:,.0f} infection ({low:,.0f} to {high:,.0f}), in all groups together, is acquired from partners"
        " in the group “{group}”.",
        "About {count:,.0f} infections ({low:,.0f} to {high:,.0f}), in all groups together, are acquired from partners"
        " in the group “{group}”.",
        caused.median,
        low=caused.low,
        high=caused.high,
        group=results.label([key]),
    )


def _women(results: Results) -> str | None:
    if not (results.total and results.sexes and results.sexes.women_share_bounds):
        return None
    share = results.sexes.women_share_bounds
    return _("Women acquire {median} of new infections ({low} to {high}).", **_percents(share))


def _least_sure(results: Results) -> str | None:
    driver = next((result.drivers[0] for result in results.sensitivity if result.group is None), None)
    # It would point away from an input that matters more, which the caveats name.
    if driver is None or any(each.outweighs_ranges for each in results.without_range):
        return None
    return _(
        "The input that adds most to the uncertainty of the total is “{input}” ({share:.0%} of it).",
        input=driver.label,
        share=driver.explained,
    )
