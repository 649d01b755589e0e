"""Chooses what a new workbook holds, and writes it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...findings import Message, refusal
from ...language import speaking
from ...phrases import phrase
from ...spreadsheet.reading.formats import read_file
from ...spreadsheet.saving import save_new
from ..options import Options
from .contents import Contents
from .examples import EXAMPLES
from .from_spectrum import from_spectrum
from .workbook import new_workbook


def write_new(
    path: Path,
    *,
    example: str | None,
    country: str | None,
    spectrum: Path | None,
    year: int | None,
    language: str | None = None,
) -> Sequence[Message]:
    # The options refuse a language that we do not have.
    with speaking(Options(language=language).language or "en"):
        contents, findings = _contents(example, spectrum, year)
        contents = contents.translated()
        save_new(path, new_workbook(replace(contents, country=country or contents.country)))
    return findings


def _contents(example: str | None, spectrum: Path | None, year: int | None) -> tuple[Contents, Sequence[Message]]:
    if spectrum is None and year is None:
        if example is not None and example not in EXAMPLES:
            raise refusal(
                "no_such_example",
                phrase(
                    "There is no example “{name}”. Choose {first} or {second}.",
                    name=example,
                    first="jamaica",
                    second="manual-2005",
                ),
            )
        return EXAMPLES[example] if example else Contents(), ()
    if spectrum is None or not isinstance(year, int):
        raise refusal(
            "arguments_do_not_fit", phrase("Give a Spectrum file and a year together, with the year as a whole number.")
        )
    if example is not None:
        raise refusal("arguments_do_not_fit", phrase("Give an example or a Spectrum file, and not both."))
    if spectrum.is_dir():
        raise refusal(
            "folder_given", phrase("{path} is a folder. Give the .PJNZ file that Spectrum saved.", path=str(spectrum))
        )
    return from_spectrum(read_file(spectrum), year)
