"""The choices that a user can make for a run of the MoT."""

from dataclasses import dataclass
from typing import Literal

from ..findings import refusal
from ..language import LANGUAGES
from ..phrases import phrase

#: Which STI prevalence counts: the partners', or the higher of the group's and its partners'.
StiRule = Literal["partner", "higher"]
STI_RULES: tuple[StiRule, ...] = ("partner", "higher")


DEFAULT_ITERATIONS = 1_000
MOST_ITERATIONS = 1_000_000
DEFAULT_INFECTIOUS_YEARS = 10.0
MOST_INFECTIOUS_YEARS = 100


@dataclass(frozen=True)
class Options:
    """None leaves a choice to the workbook."""

    iterations: int | None = None
    seed: int = 0
    sti_rule: Literal["auto", "partner", "higher"] = "auto"
    ignore_range: bool = False
    free_prevalence: bool = False
    calibrate: bool = False
    infectious_years: float | None = None
    #: Where several sheets hold a table, or ranges, those to use.
    sheets: tuple[str, ...] = ()
    language: str | None = None

    def __post_init__(self) -> None:
        if self.iterations is not None and not 1 <= self.iterations <= MOST_ITERATIONS:
            raise refusal(
                "iterations_out_of_range",
                phrase(
                    "The number of iterations must be from 1 to {most_iterations:,}.", most_iterations=MOST_ITERATIONS
                ),
            )
        if self.language not in (None, *LANGUAGES):
            raise refusal(
                "unknown_language", phrase("The language must be one of {names}.", names=", ".join(LANGUAGES))
            )
        if self.seed < 0:
            raise refusal("negative_seed", phrase("The seed must be a whole number of 0 or more."))
        if self.sti_rule not in ("auto", *STI_RULES):
            # Translators: auto, partner and higher are typed in English.
            raise refusal("unknown_sti_rule", phrase("The STI rule must be auto, partner or higher."))
        if self.infectious_years is not None and not 0 < self.infectious_years <= MOST_INFECTIOUS_YEARS:
            raise refusal(
                "infectious_years_out_of_range",
                phrase(
                    "The infectious period must be above 0 and at most {most_infectious_years} years.",
                    most_infectious_years=MOST_INFECTIOUS_YEARS,
                ),
            )
