"""The national figures of a new workbook, from a Spectrum file."""

from typing import NamedTuple

from ...findings import Finding, Message, worded
from ...language import _
from ...phrases import Phrase, joined, listed, phrase
from ...spectrum import ASSUMED_RATIOS, Estimates, read_spectrum
from ..layout.fields import NATIONAL
from ..layout.main_sheet import documented_layout
from ..model.inputs import ART_EFFECTS
from .contents import Contents


class _Part(NamedTuple):
    """Figures that belong together, by field, and what to say of them."""

    values: dict[str, float]
    remark: Phrase | None = None
    #: The field at whose cell the remark is.
    at: str = ""


def from_spectrum(data: bytes, year: int) -> tuple[Contents, tuple[Message, ...]]:
    """Each finding is on the sheet too, for whoever gets the workbook without the terminal."""
    found = read_spectrum(data, year)
    source = _source(found, year)
    layout = documented_layout(Contents.edition, len(Contents.groups))
    national: dict[str, float] = {}
    comments: dict[str, str] = {}
    findings = []
    notes = [source]
    for part in (_plain_figures(found, year), _on_art(found), _range(found), _art_reduction(found)):
        national |= part.values
        comments |= dict.fromkeys(part.values, f"{source} {part.remark}" if part.remark else source)
        if part.remark:
            findings.append(Finding.at(layout.national[part.at], "note", "from_spectrum", part.remark))
            notes.append(str(part.remark))
    return Contents(country=found.region, national=national, comments=comments, note=" ".join(notes)), worded(findings)


def _source(found: Estimates, year: int) -> str:
    if found.region:
        return _(
            "Source: Spectrum projection “{projection}”, region “{region}”, {year}, ages 15-49.",
            projection=found.projection,
            region=found.region,
            year=year,
        )
    return _("Source: Spectrum projection “{projection}”, {year}, ages 15-49.", projection=found.projection, year=year)


def _plain_figures(found: Estimates, year: int) -> _Part:
    values = {"adults": round(found.adults), "prevalence": found.prevalence, "year": year}
    if found.women_share is not None:
        values["women_share"] = found.women_share
    return _Part(values)


def _on_art(found: Estimates) -> _Part:
    if found.on_art is None:
        remark = phrase("The Spectrum file has no number on ART by age. Type it in, since empty means none.")
        return _Part({}, remark, "all_on_art")
    if round(found.on_art) == 0:
        remark = phrase("The Spectrum file has no adults on ART in this year. Type their number if there were any.")
        return _Part({"all_on_art": 0}, remark, "all_on_art")
    return _Part({"all_on_art": round(found.on_art)})


def _art_reduction(found: Estimates) -> _Part:
    """Our defaults are for a suppressed virus, so they are the most that ART can do."""
    reduction = found.art_reduction
    if reduction is None:
        remark = phrase("No reduction with ART could be read from the file, so the defaults are kept.")
        return _Part({}, remark, ART_EFFECTS[0])
    lowered = [key for key in ART_EFFECTS if reduction < (NATIONAL[key].default or 0)]
    if not lowered:
        return _Part({})
    remark = phrase(
        "Spectrum's own reduction with ART, {reduction:.1%}, is in {cells} in place of the higher default.",
        reduction=reduction,
        cells=listed(f"{NATIONAL[key].columns[Contents.edition]}{Contents.edition.national_row}" for key in lowered),
    )
    return _Part(dict.fromkeys(lowered, reduction), remark, lowered[0])


def _range(found: Estimates) -> _Part:
    estimate = found.new_infections
    if estimate is None:
        return _Part({}, phrase("The Spectrum file has no new infections by age. Type in their range."), "low")
    if estimate < 1:
        remark = phrase("The Spectrum file has no new infections in this year, so their range is empty.")
        return _Part({}, remark, "low")
    low, high = found.bound_ratios or ASSUMED_RATIOS
    return _Part({"low": round(estimate * low), "high": round(estimate * high)}, _of_range(found, estimate), "low")


def _of_range(found: Estimates, estimate: float) -> Phrase:
    """`assumed_range.py` knows an assumed range by the word “Spectrum”, and by ±20% with the estimate after it."""
    analysis = found.analysis
    if analysis is None:
        return phrase(
            "The range is assumed: ±20% of {estimate:,.0f} new infections, as no bounds could be read from the file."
            " Type Spectrum's own if you have them.",
            estimate=estimate,
        )
    if analysis.deaths and analysis.is_out_of_date:
        then, now = analysis.deaths
        return phrase(
            "The range is assumed: ±20% of {estimate:,.0f} new infections, as the file's bounds are out of date. Its"
            " uncertainty analysis had {then:,.0f} AIDS deaths in the final year, and the projection now has"
            " {now:,.0f}. Run the analysis again in Spectrum.",
            estimate=estimate,
            then=then,
            now=now,
        )
    low, high = analysis.ratios
    inferred = phrase(
        "The range is inferred: the file's bounds were read as × {low:.3f} and × {high:.3f} of {estimate:,.0f}"
        " new infections. Compare it with Spectrum's.",
        low=low,
        high=high,
        estimate=estimate,
    )
    if analysis.deaths:
        return inferred
    return joined([inferred, phrase("The file does not tell whether its bounds are up to date.")], " ")
