"""Unpacks a Spectrum file, and parses a part of it, within the limits of size."""

import csv
import io
import zipfile

from ..findings import InputError, refusal
from ..phrases import phrase
from ..spreadsheet.limits import MB, MOST_CELLS, MOST_IN_PART, MOST_ON_DISK, MOST_UNPACKED

Rows = list[list[str]]

_NOT_SPECTRUM = phrase(
    "The file is not a Spectrum projection, which is a zip with one .DP and one .PJN file in it. Give the .PJNZ file"
    " that Spectrum saved."
)
_DAMAGED = phrase(
    "The Spectrum file is damaged, cut off or locked by a password. Copy it again, or save it again in Spectrum."
)


def members(data: bytes) -> tuple[bytes, bytes, bytes]:
    """The .DP, the .PJN and the .DPUAD, which is empty where there is none."""
    if len(data) > MOST_ON_DISK:
        raise _too_large()
    if not data.startswith(b"PK"):
        raise refusal("not_a_spectrum_file", _NOT_SPECTRUM)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _members_of(archive)
    except InputError:
        raise
    except Exception as error:
        # Each method of compression has its own errors.
        raise refusal("spectrum_file_damaged", _DAMAGED) from error


def _members_of(archive: zipfile.ZipFile) -> tuple[bytes, bytes, bytes]:
    # A Mac adds a twin of each file to a zip that it makes.
    entries = [entry for entry in archive.infolist() if not entry.filename.startswith("__MACOSX/")]

    def ending_in(extension: str) -> list[zipfile.ZipInfo]:
        return [entry for entry in entries if entry.filename.upper().endswith(extension)]

    results, about, uncertainty = map(ending_in, (".DP", ".PJN", ".DPUAD"))
    if len(results) != 1 or len(about) != 1 or len(uncertainty) > 1:
        raise refusal("not_a_spectrum_file", _NOT_SPECTRUM)
    if sum(entry.file_size for entry in entries) > MOST_UNPACKED:
        raise _too_large()
    return (
        _unpacked(archive, results[0]),
        _unpacked(archive, about[0]),
        _unpacked(archive, uncertainty[0]) if uncertainty else b"",
    )


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.file_size > MOST_IN_PART:
        raise _too_large()
    with archive.open(entry) as stream:
        # Asking for a size keeps a part that lies about its own from filling memory.
        return stream.read(entry.file_size + 1)


def rows_of(table: bytes) -> Rows:
    if sum(map(table.count, (b",", b"\n", b"\r"))) > MOST_CELLS:
        raise _too_large()
    try:
        text = table.decode()
    except UnicodeDecodeError:
        text = table.decode("cp1252", errors="replace")
    try:
        return list(csv.reader(io.StringIO(text, newline="")))
    except csv.Error as error:
        raise refusal("spectrum_file_damaged", _DAMAGED) from error


def _too_large() -> InputError:
    return refusal(
        "spectrum_file_too_large",
        phrase(
            "The Spectrum file is larger than the limits of {on_disk} MB on disk, {unpacked} MB unpacked, {in_part}"
            " MB for one part and {most_cells:,} cells for one table. Read the figures in Spectrum, and type them in.",
            on_disk=MOST_ON_DISK // MB,
            unpacked=MOST_UNPACKED // MB,
            in_part=MOST_IN_PART // MB,
            most_cells=MOST_CELLS,
        ),
    )
