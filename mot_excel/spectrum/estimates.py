"""One year's figures for ages 15-49."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

from ..findings import InputError, refusal
from ..phrases import phrase
from .archive import Rows, members
from .bounds import Analysis, read_analysis
from .tables import BySex, adults, block, name_in, required, single_number


@dataclass(frozen=True)
class Estimates:
    """Numbers of people aged 15-49 in one year. None is what the file lacks."""

    _: KW_ONLY
    projection: str
    #: Empty in a national file.
    region: str
    #: All that the projection covers.
    years: range
    men: float
    women: float
    with_hiv: BySex
    on_art: float | None
    newly_infected: BySex | None
    #: The reduction in transmission on ART that the projection assumed, for every route.
    art_reduction: float | None
    analysis: Analysis | None

    @property
    def adults(self) -> float:
        return self.men + self.women

    @property
    def living_with_hiv(self) -> float:
        return sum(self.with_hiv)

    @property
    def prevalence(self) -> float:
        return self.living_with_hiv / self.adults

    @property
    def new_infections(self) -> float | None:
        return sum(self.newly_infected) if self.newly_infected else None

    @property
    def women_share(self) -> float | None:
        """Of new infections. None if there is not one."""
        men, women = self.newly_infected or (0, 0)
        return women / (men + women) if men + women >= 1 else None

    @property
    def bound_ratios(self) -> tuple[float, float] | None:
        """The low and high bound of new infections as ratios to them, unless they are out of date."""
        if self.analysis is None or self.analysis.is_out_of_date:
            return None
        return self.analysis.ratios


def read_spectrum(data: bytes, year: int) -> Estimates:
    """Raises InputError for another kind of file, an unknown layout or a year outside the projection."""
    results, about, uncertainty = members(data)
    first, final = (int(single_number(required(results, name))) for name in ("FirstYear", "FinalYear"))
    if not first <= year <= final:
        raise refusal(
            "year_outside_projection",
            phrase(
                "The Spectrum projection covers {first} to {final}, and not {year}. Choose one of its years.",
                first=first,
                final=final,
                year=year,
            ),
        )
    years = range(first, final + 1)
    men, women = adults(required(results, "BigPop"), years, year)
    with_hiv = _with_hiv(results, years, year)
    on_art = _by_age(results, "OnART", years, year)
    if sum(with_hiv) >= men + women:
        raise refusal(
            "spectrum_without_results",
            phrase(
                "The Spectrum file has no adults without HIV in {year}, so it may hold no results. Open it in"
                " Spectrum, display a result, and save it again.",
                year=year,
            ),
        )
    return Estimates(
        projection=name_in(required(about, "Projection Name")),
        region=name_in(block(about, "Projection Parameters - Subnational Region Name")),
        years=years,
        men=men,
        women=women,
        with_hiv=with_hiv,
        on_art=sum(on_art) if on_art else None,
        newly_infected=_by_age(results, "NewInfections", years, year),
        art_reduction=_art_reduction(results),
        analysis=read_analysis(uncertainty, results, years, year),
    )


def _with_hiv(results: bytes, years: range, year: int) -> BySex:
    if found := _by_age(results, "HIV", years, year):
        return found
    # A table that is missing has its own error.
    required(results, "HIVBySingleAge")
    raise refusal(
        "spectrum_without_results",
        phrase(
            "The Spectrum file has no adults with HIV in any year, so it may hold no results. Open it in Spectrum,"
            " display a result, and save it again."
        ),
    )


def _by_age(results: bytes, name: str, years: range, year: int) -> BySex | None:
    """From the first table that has anyone in the year. One that is 0 in every year was never filled."""
    is_filled = False
    for rows in _tables(results, name):
        people = adults(rows, years, year)
        if any(people):
            return people
        is_filled = is_filled or any(any(adults(rows, years, other)) for other in years)
    return (0, 0) if is_filled else None


def _tables(results: bytes, name: str) -> Iterator[Rows]:
    """That by single age, and then that by age group."""
    for each in (f"{name}BySingleAge", name):
        if rows := block(results, each):
            yield rows


def _art_reduction(results: bytes) -> float | None:
    try:
        reduction = single_number(required(results, "AdultInfectReduc"))
    except InputError:
        # The model has defaults, so this table is no reason to refuse the file.
        return None
    return reduction if 0 < reduction <= 1 else None
