"""The bounds of new infections, from Spectrum's uncertainty analysis, and whether they are still valid."""

import math
import re
from dataclasses import dataclass

from ..findings import InputError
from .archive import rows_of
from .tables import as_number, block, of_all_ages, text_at

#: For the bounds of new infections, where a file has none that are valid.
ASSUMED_RATIOS = 0.8, 1.2


@dataclass(frozen=True)
class Analysis:
    #: The low and high bound of new infections, as ratios to them.
    ratios: tuple[float, float]
    #: AIDS deaths in the final year: when the analysis was run, and in the projection. None if either is not known.
    deaths: tuple[float, float] | None

    @property
    def is_out_of_date(self) -> bool:
        """Spectrum's own test of whether the projection has changed since. The analysis keeps a whole number."""
        return self.deaths is not None and not math.isclose(*self.deaths, abs_tol=1, rel_tol=1e-5)


def read_analysis(uncertainty: bytes, results: bytes, years: range, year: int) -> Analysis | None:
    """None if the file has no bounds for the year."""
    ratios = _ratios(uncertainty, year)
    if ratios is None:
        return None
    then, now = _deaths_in_analysis(uncertainty), _deaths_in_projection(results, years)
    return Analysis(ratios, None if then is None or now is None else (then, now))


def _deaths_in_analysis(member: bytes) -> float | None:
    line = re.search(rb'(?mi)^"?AIDS Deaths in final year of projection.*', member)
    deaths = as_number(text_at(rows_of(line[0]), 0, 1)) if line else math.nan
    return deaths if math.isfinite(deaths) else None


def _deaths_in_projection(member: bytes, years: range) -> float | None:
    try:
        rows = block(member, "AidsDeathsByAge")
        return of_all_ages(rows, years, years[-1]) if rows else None
    except InputError:
        # No figure is taken from this table, so its layout is no reason to refuse the file.
        return None


def _ratios(member: bytes, year: int) -> tuple[float, float] | None:
    """The rows and the column are found by their labels. Numbers that cannot be ratios to an estimate are not used."""
    head = re.search(rb"(?m)^Master ID,.*\n", member)
    pair = re.search(rb'(?m)^\d*,"?New HIV infections \(15-49\)"?,Male\+Female,.*\n.*', member)
    if not head or not pair:
        return None
    rows = rows_of(head[0] + pair[0])
    if str(year) not in rows[0] or [text_at(rows, row, 4) for row in (1, 2)] != ["Low", "High"]:
        return None
    low, high = (as_number(text_at(rows, row, rows[0].index(str(year)))) for row in (1, 2))
    return (low, high) if 0 <= low <= 1 <= high < 1e10 and low < high else None
