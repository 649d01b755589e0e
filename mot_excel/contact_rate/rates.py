"""Joins the indicators by country and year, and works out each rate."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..findings import Findings
from ..phrases import listed
from ..spreadsheet.words import plain
from .countries import Place, joined
from .indicator import ContactRate, Figure, contact_rate, rate_range, rounding_effect
from .reader import NAMES, Series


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


def rates(
    series: Sequence[Series], incidence_per: str | None, findings: Findings
) -> tuple[list[Row], dict[str, tuple[str, ...]]]:
    """The rows, and the countries that could not be joined with what each lacks."""
    for indicator in ("prevalence", "incidence"):
        if not any(each.meaning.indicator == indicator for each in series):
            findings.error(
                None,
                f"No file gives {indicator}, and the rate needs both prevalence and incidence. Add a file that does.",
            )
    findings.stop_on_errors()
    if not any(each.meaning.indicator == "art" for each in series):
        findings.note(
            None,
            "No column is headed as ART coverage, so β with ART is not given. For that, add a file of ART coverage.",
        )
    same = joined(list(dict.fromkeys(place for each in series for place in each.places)))
    figures: dict[tuple[Place, int | None], dict[str, tuple[Figure, bool]]] = defaultdict(dict)
    places: dict[str, set[Place]] = defaultdict(set)
    for each in series:
        indicator, uninfected = each.meaning.indicator, _is_per_uninfected(each, incidence_per, findings)
        given = [
            figures[same[place], year].setdefault(indicator, (figure, uninfected))[0] != figure
            for (place, year), figure in each.figures.items()
        ]
        places[indicator].update(same[place] for place, _ in each.figures)
        if any(given):
            findings.warning(
                each.file,
                f"An earlier table gives other values of {NAMES[indicator]} for {sum(given):,} country-years. The"
                " earlier ones are used.",
            )
    _warn_of_mixtures(series, findings)

    in_both = places["prevalence"] & places["incidence"]
    countries = sorted((place for place in set(same.values()) if not place.is_region), key=lambda place: place.spelling)
    lacking = {place.name: tuple(NAMES[name] for name in places if place not in places[name]) for place in countries}
    years = {year for (_, year), found in figures.items() if {"prevalence", "incidence"} <= found.keys()}
    rows = [_row(place, year, found) for (place, year), found in figures.items() if place in in_both and year in years]
    return sorted(rows, key=lambda row: (plain(row.country), row.year or 0)), {
        name: missing for name, missing in lacking.items() if missing
    }


def _is_per_uninfected(series: Series, chosen: str | None, findings: Findings) -> bool:
    column = series.meaning
    if column.indicator != "incidence":
        return False
    if chosen:
        uninfected, why = chosen == "uninfected", "as --incidence-per says"
    elif column.per_uninfected is not None:
        uninfected, why = column.per_uninfected, "as its header says"
    else:
        uninfected = series.is_published
        why = "as UNAIDS and the World Bank publish it" if uninfected else "since its header does not say otherwise"
    whom = "uninfected people" if uninfected else "of the whole population"
    findings.note(
        series.file, f"Incidence is taken as per {column.scale:,} {whom}, {why}. --incidence-per changes that."
    )
    return uninfected


def _warn_of_mixtures(series: Sequence[Series], findings: Findings) -> None:
    if len(files := dict.fromkeys(each.file for each in series)) > 1:
        findings.warning(
            None,
            f"Figures from {listed(files)} are joined. Editions of the estimates differ a lot, so check that these are"
            " of the same one.",
        )
    if any(each.meaning.ages for each in series):
        for each in series:
            if not each.meaning.ages:
                findings.warning(
                    each.file,
                    f"“{each.meaning.text}” is for all ages, and is joined to figures that may be for adults.",
                )


def _row(place: Place, year: int | None, found: dict[str, tuple[Figure, bool]]) -> Row:
    (prevalence, _), (incidence, uninfected), (coverage, _) = (found.get(name, (None, False)) for name in NAMES)
    p, i, c = (figure.value if figure else None for figure in (prevalence, incidence, coverage))
    low = high = ContactRate()
    censored = [NAMES[name] for name, (figure, _) in found.items() if figure.value is None]
    if prevalence is None or incidence is None:
        rate = ContactRate(reason=f"no {'prevalence' if prevalence is None else 'incidence'}")
    else:
        rate = ContactRate() if p is None or i is None else contact_rate(i, p, c, uninfected)
        if not (prevalence.is_exact and incidence.is_exact and (coverage is None or coverage.is_exact)):
            low, high = rate_range(incidence, prevalence, coverage, uninfected)
        if prevalence.is_exact and incidence.is_exact:
            low, high = replace(low, beta=None), replace(high, beta=None)
    reason = f"only a bound is given for {listed(censored)}" if censored else rate.reason
    per = None if incidence is None else "uninfected" if uninfected else "population"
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
        prevalence=p,
        incidence=i,
        art_coverage=c,
        incidence_per=per,
        is_region=place.is_region,
        reason=reason,
        rounding=rounding_effect(incidence, prevalence, uninfected) if incidence and prevalence else None,
    )
