"""All that differs between the two editions of the workbook, but for each field's column, which the field gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..options import StiRule


class SizePart(NamedTuple):
    """A part of a group's size, and the two fields in either of which it may be typed."""

    percent: str
    number: str
    #: The share of all adults that 100% is.
    share_of_adults: float


@dataclass(frozen=True, eq=False)
class Edition:
    name: str
    label_column: int
    first_row: int
    #: None where there are no national figures. Each group's probabilities are then typed, and the adult
    #: population is the total of the groups' numbers.
    national_row: int | None
    #: How many rows below the last group each total is.
    total_rows: Mapping[str, int]
    size_parts: tuple[SizePart, ...]
    #: Where a size is typed both ways. Otherwise the percentage does, unless the saved total says that it did not.
    numbers_take_precedence: bool
    has_art: bool
    has_ranges: bool
    sti_rule: StiRule
    #: In a new workbook: the row of headers, and how many rows below the last group the chart is.
    header_row: int
    rows_to_chart: int

    @property
    def has_national_figures(self) -> bool:
        return self.national_row is not None

    @property
    def has_sexes(self) -> bool:
        return len(self.size_parts) > 1

    @property
    def size_fields(self) -> list[str]:
        return [key for part in self.size_parts for key in (part.percent, part.number)]


EDITION_2012 = Edition(
    name="2012",
    label_column=2,
    first_row=15,
    national_row=8,
    total_rows={
        "population": 1,
        "weighted_prevalence": 1,
        "total": 2,
        "total_per_100k": 2,
        "in_partners": 3,
        "partners_share": 3,
    },
    size_parts=(SizePart("percent_men", "men", 0.5), SizePart("percent_women", "women", 0.5)),
    numbers_take_precedence=False,
    has_art=True,
    has_ranges=True,
    sti_rule="higher",
    header_row=14,
    rows_to_chart=4,
)
EDITION_2005 = Edition(
    name="2005",
    label_column=1,
    first_row=4,
    national_row=None,
    total_rows={"weighted_prevalence": 1, "total": 1, "total_per_100k": 1, "in_partners": 2, "partners_share": 2},
    size_parts=(SizePart("percent", "number", 1),),
    numbers_take_precedence=True,
    has_art=False,
    has_ranges=False,
    sti_rule="partner",
    header_row=2,
    rows_to_chart=9,
)
EDITIONS = (EDITION_2012, EDITION_2005)
