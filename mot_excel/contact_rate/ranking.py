"""Ranks the latest year's countries, and lists apart those whose figures are too coarse for it."""

from collections.abc import Sequence

from ..pages import RATE, WHOLE_PERCENT, Column, Table, bounded
from .rates import Row

RATES = [*bounded("β", RATE), *bounded("β with ART", RATE)]
#: Beyond this, a country's place would say more of rounding than of its epidemic.
MOST_ROUNDING = 0.2


def rates_of(row: Row) -> list[float | None]:
    return [row.beta, row.beta_low, row.beta_high, row.beta_art, row.beta_art_low, row.beta_art_high]


def ranking(rows: Sequence[Row], with_regions: bool) -> tuple[Table, Table]:
    """The ranked, highest first, and the rest in the order of their names."""
    year = _latest_year(rows)
    latest = [row for row in rows if (row.year or 0) == year]
    if not with_regions:
        latest = [row for row in latest if not row.is_region]
    precise = sorted(filter(_is_precise, latest), key=lambda row: -(row.beta or 0))
    when = f" in {year}" if year else ""
    why = Column("Why a value is missing")
    ranked = Table(
        f"Effective contact rate per year{when}, highest first",
        [Column("Country"), *RATES, why],
        [[row.country, *rates_of(row), row.reason] for row in precise],
    )
    apart = Table(
        f"Not ranked: there is no β, or rounding alone could change it by more than {MOST_ROUNDING:.0%}",
        [Column("Country"), *RATES, why, Column("Rounding could change β by", WHOLE_PERCENT)],
        [[row.country, *rates_of(row), row.reason, row.rounding] for row in latest if not _is_precise(row)],
    )
    return ranked, apart


def _latest_year(rows: Sequence[Row]) -> int:
    """The latest with a β, if any has one. It is 0 where the tables give no years."""
    with_beta = [row for row in rows if row.beta is not None]
    return max(row.year or 0 for row in with_beta or rows)


def _is_precise(row: Row) -> bool:
    return row.rounding is not None and row.rounding <= MOST_ROUNDING + 1e-9
