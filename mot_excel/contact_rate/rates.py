"""Joins the indicators by country and year, and works out each rate."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..findings import Findings
from ..phrases import listed
from ..spreadsheet.words import plain
from .countries import Place, joined
from .indicator import NAMES, ContactRate, Figure, contact_rate, rate_range, rounding_effect
from .reader import Series


@dataclass(frozen=True)
class Row:
    """Its fields are the JSON keys and the CSV columns."""

    country: str
    code: str | None
    year: int | None
    beta: float | None
    beta_low: float | None
    beta_high: float | None
    beta_art: float | None
    beta_art_low: float | None
    beta_art_high: float | None
    prevalence: float | None
    incidence: float | None
    art_coverage: float | None
    incidence_per: str | None
    is_region: bool
    reason: str | None
    #: The most that rounding in the sources could change β, as a share of it.
    rounding: float | None


@dataclass
class _Figures:
    """What the tables give for one country and year."""

    by_indicator: dict[str, Figure] = field(default_factory=dict)
    #: Whether incidence is a share of the uninfected, and not of everyone.
    per_uninfected: bool = False


#: By country and year.
_Joined = dict[tuple[Place, int | None], _Figures]


def rates(
    series: Sequence[Series], incidence_per: str | None, findings: Findings
) -> tuple[list[Row], dict[str, tuple[str, ...]]]:
    """The rows, and the countries that could not be joined with what each lacks."""
    _check_indicators(series, findings)
    same = joined(list(dict.fromkeys(place for each in series for place in each.places)))
    figures = _join(series, same, incidence_per, findings)
    _warn_of_mixtures(series, findings)

    covered: dict[str, set[Place]] = defaultdict(set)
    for each in series:
        covered[each.meaning.indicator].update(same[place] for place, _ in each.figures)
    rows = _rows(figures, covered["prevalence"] & covered["incidence"])
    return rows, _lacking(set(same.values()), covered)


def _check_indicators(series: Sequence[Series], findings: Findings) -> None:
    for indicator in ("prevalence", "incidence"):
        if not any(each.meaning.indicator == indicator for each in series):
            findings.error(
                None,
                "indicator_missing",
                f"No file gives {indicator}, and the rate needs both prevalence and incidence. Add a file that does.",
            )
    findings.stop_on_errors()
    if not any(each.meaning.indicator == "art" for each in series):
        findings.note(
            None,
            "art_coverage_missing",
            "No column is headed as ART coverage, so β with ART is not given. For that, add a file of ART coverage.",
        )


def _join(series: Sequence[Series], same: dict[Place, Place], incidence_per: str | None, findings: Findings) -> _Joined:
    """Where two tables give the same figure, the earlier takes precedence."""
    figures: _Joined = defaultdict(_Figures)
    for each in series:
        indicator = each.meaning.indicator
        per_uninfected = _is_per_uninfected(each, incidence_per, findings)
        differing = 0
        for (place, year), figure in each.figures.items():
            found = figures[same[place], year]
            if indicator not in found.by_indicator:
                found.by_indicator[indicator] = figure
                found.per_uninfected |= per_uninfected
            elif found.by_indicator[indicator] != figure:
                differing += 1
        if differing:
            findings.warning(
                each.file,
                "tables_differ",
                f"An earlier table gives other values of {NAMES[indicator]} for {differing:,} country-years. The"
                " earlier ones are used.",
            )
    return figures


def _rows(figures: _Joined, places: set[Place]) -> list[Row]:
    """For these places, in every year for which any place has both prevalence and incidence."""
    years = {year for (_, year), found in figures.items() if {"prevalence", "incidence"} <= found.by_indicator.keys()}
    rows = [_row(place, year, found) for (place, year), found in figures.items() if place in places and year in years]
    return sorted(rows, key=lambda row: (plain(row.country), row.year or 0))


def _lacking(places: set[Place], covered: dict[str, set[Place]]) -> dict[str, tuple[str, ...]]:
    """By country, the indicators that the tables give only for others."""
    countries = sorted((place for place in places if not place.is_region), key=lambda place: place.spelling)
    lacking = {place.name: tuple(NAMES[name] for name in covered if place not in covered[name]) for place in countries}
    return {name: indicators for name, indicators in lacking.items() if indicators}


def _is_per_uninfected(series: Series, chosen: str | None, findings: Findings) -> bool:
    column = series.meaning
    if column.indicator != "incidence":
        return False
    if chosen:
        uninfected = chosen == "uninfected"
        why = "as --incidence-per says"
    elif column.per_uninfected is not None:
        uninfected = column.per_uninfected
        why = "as its header says"
    else:
        uninfected = series.is_published
        why = "as UNAIDS and the World Bank publish it" if uninfected else "since its header does not say otherwise"
    whom = "uninfected people" if uninfected else "of the whole population"
    findings.note(
        series.file,
        "incidence_denominator",
        f"Incidence is taken as per {column.scale:,} {whom}, {why}. --incidence-per changes that.",
    )
    return uninfected


def _warn_of_mixtures(series: Sequence[Series], findings: Findings) -> None:
    if len(files := dict.fromkeys(each.file for each in series)) > 1:
        findings.warning(
            None,
            "files_joined",
            f"Figures from {listed(files)} are joined. Editions of the estimates differ a lot, so check that these are"
            " of the same one.",
        )
    if any(each.meaning.ages for each in series):
        for each in series:
            if not each.meaning.ages:
                findings.warning(
                    each.file,
                    "ages_differ",
                    f"“{each.meaning.text}” is for all ages, and is joined to figures that may be for adults.",
                )


def _row(place: Place, year: int | None, found: _Figures) -> Row:
    prevalence = found.by_indicator.get("prevalence")
    incidence = found.by_indicator.get("incidence")
    coverage = found.by_indicator.get("art")
    low = high = ContactRate()
    rounding = None
    if prevalence is None:
        rate = ContactRate(reason="no prevalence")
    elif incidence is None:
        rate = ContactRate(reason="no incidence")
    else:
        rate = _rate(incidence, prevalence, coverage, found.per_uninfected)
        low, high = _bounds(incidence, prevalence, coverage, found.per_uninfected)
        rounding = rounding_effect(incidence, prevalence, found.per_uninfected)
    censored = [NAMES[name] for name, figure in found.by_indicator.items() if figure.value is None]
    denominator = "uninfected" if found.per_uninfected else "population"
    return Row(
        country=place.name,
        code=place.code,
        year=year,
        beta=rate.beta,
        beta_low=low.beta,
        beta_high=high.beta,
        beta_art=rate.beta_art,
        beta_art_low=low.beta_art,
        beta_art_high=high.beta_art,
        prevalence=_value(prevalence),
        incidence=_value(incidence),
        art_coverage=_value(coverage),
        incidence_per=denominator if incidence else None,
        is_region=place.is_region,
        reason=f"only a bound is given for {listed(censored)}" if censored else rate.reason,
        rounding=rounding,
    )


def _value(figure: Figure | None) -> float | None:
    return figure.value if figure else None


def _rate(incidence: Figure, prevalence: Figure, coverage: Figure | None, per_uninfected: bool) -> ContactRate:
    if incidence.value is None or prevalence.value is None:
        return ContactRate()
    return contact_rate(incidence.value, prevalence.value, _value(coverage), per_uninfected)


def _bounds(
    incidence: Figure, prevalence: Figure, coverage: Figure | None, per_uninfected: bool
) -> tuple[ContactRate, ContactRate]:
    """A rate has bounds only if a figure that it depends on has."""
    is_beta_exact = prevalence.is_exact and incidence.is_exact
    if is_beta_exact and (coverage is None or coverage.is_exact):
        return ContactRate(), ContactRate()
    low, high = rate_range(incidence, prevalence, coverage, per_uninfected)
    if is_beta_exact:
        return replace(low, beta=None), replace(high, beta=None)
    return low, high
