"""Compute HIV Modes of Transmission workbooks, with uncertainty bounds and no macro.

These four names are the whole library. Every module below them is private.
"""

import os
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal

from .findings import InputError, has_errors
from .mot.options import Options
from .progress import cores
from .version import __version__ as __version__

__all__ = ["InputError", "check", "compute", "new"]


def compute(
    path: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    iterations: int | None = None,
    seed: int = 0,
    sti_rule: Literal["auto", "partner", "higher"] = "auto",
    ignore_range: bool = False,
    free_prevalence: bool = False,
    infectious_years: float | None = None,
    sheet: str | Sequence[str] | None = None,
    language: str | None = None,
    calibrate: bool = False,
) -> dict[str, Any]:
    """Writes a computed copy of a workbook, and returns what `mot-excel compute --json` prints.

    Raises InputError if the workbook cannot be used, or if it gives no bounds.
    """
    from .mot.pipeline import compute_file

    options = Options(
        iterations=iterations,
        seed=seed,
        sti_rule=sti_rule,
        ignore_range=ignore_range,
        free_prevalence=free_prevalence,
        infectious_years=infectious_years,
        sheets=_sheets(sheet),
        language=language,
        calibrate=calibrate,
    )
    outcome = compute_file(Path(path), None if output is None else Path(output), options, cores())
    if has_errors(outcome.findings):
        raise InputError(outcome.findings)
    return outcome.json()


def check(
    path: str | os.PathLike[str], *, sheet: str | Sequence[str] | None = None, language: str | None = None
) -> list[dict[str, Any]]:
    """Returns a workbook's findings, worst first, and writes nothing."""
    from .mot.pipeline import check_file

    findings, _language = check_file(Path(path), Options(sheets=_sheets(sheet), language=language))
    return [asdict(finding) for finding in findings]


def _sheets(sheet: str | Sequence[str] | None) -> tuple[str, ...]:
    return (sheet,) if isinstance(sheet, str) else tuple(sheet or ())


def new(
    path: str | os.PathLike[str],
    *,
    example: Literal["jamaica", "manual-2005"] | None = None,
    country: str | None = None,
    spectrum: str | os.PathLike[str] | None = None,
    year: int | None = None,
    language: str | None = None,
) -> Path:
    """Writes a workbook: blank, a filled example, or with a year's national figures from a Spectrum file.

    Raises InputError rather than replace a file.
    """
    from .mot.template.new_file import write_new

    source = None if spectrum is None else Path(spectrum)
    write_new(
        Path(path),
        example=example,
        country=country,
        spectrum=source,
        year=year,
        language=language,
    )
    return Path(path)
