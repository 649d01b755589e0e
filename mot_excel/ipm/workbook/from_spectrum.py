"""A workbook with a province for each regional Spectrum file."""

from collections.abc import Sequence
from dataclasses import replace

from ...findings import Findings, InputError, refusal
from ...spectrum import ASSUMED_RATIOS, Estimates, read_spectrum
from ...spreadsheet.words import plain
from ..model.inputs import MOST_PROVINCES, Observed, Province, Total
from . import layout
from .template import input_workbook

#: A modelled figure has no sample. It is given about that of one province in a household survey.
SAMPLE_SIZE = 1_000
#: ART's prior is 37% with a sample size of 100, from before most people were treated. Against this it moves any
#: coverage by at most a third of a point.
ART_SAMPLE_SIZE = 20_000


def spectrum_workbook(
    files: Sequence[tuple[str, bytes]], year: int, region: str | None, country: str | None, findings: Findings
) -> bytes:
    """`files` are names and contents. What is added to `findings` is on the Settings sheet too."""
    if len(files) > MOST_PROVINCES:
        raise refusal("number_of_provinces", f"Give from 1 to {MOST_PROVINCES} provinces.")
    notes = Findings()
    notes.note(
        layout.PROVINCES,
        "spectrum_sample_size_assumed",
        f"Men, women, HIV prevalence, ART coverage and new infections are from Spectrum, for {year} and ages 15-49."
        f" They are modelled, so each prevalence was given a sample size of {SAMPLE_SIZE:,}, about that of one"
        f" province in a household survey. ART coverage was given {ART_SAMPLE_SIZE:,}, so that its prior does not pull"
        " it away from Spectrum's. Change them if you know better.",
    )
    read = [(name, _read(name, data, year)) for name, data in files]
    provinces: dict[str, Province] = {}
    for name, found in read:
        if not found.region and any(other.region for _, other in read):
            raise refusal(
                "national_among_provinces",
                f"{name} is of the whole country, and would count the regions again. Leave it out.",
            )
        province = _province(found, found.region or found.projection or name, notes)
        if provinces.setdefault(plain(province.name), province) is not province:
            raise refusal(
                "province_twice", f"{name} is a second file for “{province.name}”. Give one for each province."
            )
    findings.extend(notes)
    remarks = [note.worded().message for note in notes]
    return input_workbook(list(provinces.values()), region or "pooled", country or "", None, remarks)


def _read(name: str, data: bytes, year: int) -> Estimates:
    try:
        return read_spectrum(data, year)
    except InputError as error:
        raise InputError(replace(finding, message=f"{name}: {finding.message}") for finding in error.findings) from None


def _province(found: Estimates, name: str, notes: Findings) -> Province:
    men_with_hiv, women_with_hiv = found.with_hiv
    shares = {}
    if found.men:
        shares["hiv_men"] = men_with_hiv / found.men
    if found.women:
        shares["hiv_women"] = women_with_hiv / found.women
    data = {key: Observed(share, SAMPLE_SIZE) for key, share in shares.items()}
    if found.on_art is None:
        notes.note(
            layout.PROVINCES,
            "spectrum_art_missing",
            f"The file of “{name}” has no number on ART by age, so its coverage is empty.",
        )
    elif found.living_with_hiv:
        data["art"] = Observed(min(found.on_art / found.living_with_hiv, 1), ART_SAMPLE_SIZE)
    if found.on_art == 0:
        notes.note(
            layout.PROVINCES, "spectrum_nobody_on_art", f"The file of “{name}” has no adults on ART in this year."
        )
    return Province(name, round(found.men), round(found.women), data, _total(found, name, notes))


def _total(found: Estimates, name: str, notes: Findings) -> Total | None:
    estimate = found.new_infections
    if estimate is None or estimate < 1:
        notes.note(
            layout.PROVINCES,
            "spectrum_infections_missing",
            f"The file of “{name}” has no new infections by age for this year, so its total is empty.",
        )
        return None
    if found.bound_ratios:
        low, high = found.bound_ratios
        notes.note(
            layout.PROVINCES,
            "spectrum_bounds_inferred",
            f"The bounds of the total of “{name}” are inferred from the file's, which were read as ratios to it."
            + _if_not_checked(found),
        )
    else:
        low, high = ASSUMED_RATIOS
        notes.note(
            layout.PROVINCES,
            "spectrum_bounds_assumed",
            f"The bounds of the total of “{name}” are assumed to be ±20%, as {_why_no_bounds(found)}.",
        )
    return Total(round(estimate, 1), round(estimate * low, 1), round(estimate * high, 1))


def _if_not_checked(found: Estimates) -> str:
    is_checked = found.analysis and found.analysis.deaths
    return "" if is_checked else " The file does not tell whether they are up to date."


def _why_no_bounds(found: Estimates) -> str:
    if found.analysis:
        return "the file's are out of date: the projection was changed after its uncertainty analysis was run"
    return "the file has none"
