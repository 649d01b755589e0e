"""The national figures of a new workbook, from a Spectrum file."""

from ...findings import Finding, Message, worded
from ...language import _
from ...phrases import Phrase, phrase
from ...spectrum import ASSUMED_RATIOS, Estimates, read_spectrum
from ..layout.main_sheet import documented_layout
from .contents import Contents


def from_spectrum(data: bytes, year: int) -> tuple[Contents, tuple[Message, ...]]:
    """Each finding is on the sheet too, for whoever gets the workbook without the terminal."""
    found = read_spectrum(data, year)
    source = (
        _(
            "Source: Spectrum projection “{projection}”, region “{region}”, {year}, ages 15-49.",
            projection=found.projection,
            region=found.region,
            year=year,
        )
        if found.region
        else _(
            "Source: Spectrum projection “{projection}”, {year}, ages 15-49.", projection=found.projection, year=year
        )
    )
    national: dict[str, float] = {"adults": round(found.adults), "prevalence": found.prevalence}
    remarks = {}
    if found.on_art is None:
        remarks["all_on_art"] = phrase(
            "The Spectrum file has no number on ART by age. Type it in, since empty means none."
        )
    else:
        national["all_on_art"] = round(found.on_art)
    ends, remarks["low"] = _range(found)
    national |= ends

    comments = dict.fromkeys(national, source) | dict.fromkeys(ends, f"{source} {remarks['low']}")
    layout = documented_layout(Contents.edition, len(Contents.groups))
    findings = [Finding.at(layout.national[key], "note", "from_spectrum", remark) for key, remark in remarks.items()]
    note = " ".join([source, *map(str, remarks.values())])
    return Contents(country=found.region, national=national, comments=comments, note=note), worded(findings)


def _range(found: Estimates) -> tuple[dict[str, float], Phrase]:
    """The ends of the range of new infections, and what to say of them."""
    estimate = found.new_infections
    if estimate is None:
        return {}, phrase("The Spectrum file has no new infections by age. Type in their range.")
    if estimate < 1:
        return {}, phrase("The Spectrum file has no new infections in this year, so their range is empty.")
    low, high = found.bound_ratios or ASSUMED_RATIOS
    remark = (
        phrase(
            "The range is inferred: the file's bounds were read as × {low:.3f} and × {high:.3f} of {estimate:,.0f}"
            " new infections. Compare it with Spectrum's.",
            low=low,
            high=high,
            estimate=estimate,
        )
        if found.bound_ratios
        else phrase(
            "The range is assumed: ±20% of {estimate:,.0f} new infections, as no bounds could be read from the file."
            " Type Spectrum's own if you have them.",
            estimate=estimate,
        )
    )
    return {"low": round(estimate * low), "high": round(estimate * high)}, remark
