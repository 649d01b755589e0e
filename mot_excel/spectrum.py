"""One year's figures for ages 15-49, from the bytes of a Spectrum file. docs/spectrum.md describes the format."""

import csv
import io
import math
import re
import zipfile
from dataclasses import KW_ONLY, dataclass

from .findings import InputError, refusal
from .phrases import phrase
from .spreadsheet.limits import MB, MOST_CELLS, MOST_IN_PART, MOST_ON_DISK, MOST_UNPACKED

_Rows = list[list[str]]

_AGES = range(15, 50)
_FIRST_VALUE = 3
_NOT_SPECTRUM = phrase(
    "The file is not a Spectrum projection, which is a zip with one .DP and one .PJN file in it. Give the .PJNZ file"
    " that Spectrum saved."
)
_DAMAGED = phrase(
    "The Spectrum file is damaged, cut off or locked by a password. Copy it again, or save it again in Spectrum."
)

#: For the bounds of new infections, where a file has none.
ASSUMED_RATIOS = 0.8, 1.2


@dataclass(frozen=True)
class Estimates:
    """Numbers of people aged 15-49 in one year. None is what the file lacks."""

    _: KW_ONLY
    projection: str
    #: Empty in a national file.
    region: str
    #: All that the projection covers.
    years: range
    men: float
    women: float
    #: Men, and women.
    with_hiv: tuple[float, float]
    on_art: float | None
    new_infections: float | None
    #: The low and high bound of new infections, as ratios to them. That they are ratios is inferred.
    bound_ratios: tuple[float, float] | None

    @property
    def adults(self) -> float:
        return self.men + self.women

    @property
    def living_with_hiv(self) -> float:
        return sum(self.with_hiv)

    @property
    def prevalence(self) -> float:
        return self.living_with_hiv / self.adults


@dataclass(frozen=True)
class _ByAge:
    """Rows count from the tag's: those of men and women aged 0, the step to the next age, and that of <End>."""

    men: int
    women: int
    step: int
    end: int


_BY_AGE = {
    "<BigPop MV3>": _ByAge(men=3, women=84, step=1, end=165),
    # Each sex has its total, then urban and rural.
    "<BigPop MV2>": _ByAge(men=3, women=246, step=1, end=489),
    "<HIVBySingleAge MV2>": _ByAge(men=3, women=84, step=1, end=165),
    # Each age has a row for both sexes first, which can be 0.
    "<OnARTBySingleAge MV>": _ByAge(men=3, women=4, step=3, end=245),
    "<NewInfectionsBySingleAge MV>": _ByAge(men=3, women=4, step=3, end=245),
}
_KNOWN = {
    *_BY_AGE,
    "<FirstYear MV2>",
    "<FinalYear MV2>",
    "<Projection Name>",
    "<Projection Parameters - Subnational Region Name2>",
}


def read_spectrum(data: bytes, year: int) -> Estimates:
    """Raises InputError for another kind of file, an unknown layout or a year outside the projection."""
    results, about, uncertainty = _members(data)
    first, final = (int(_number(_required(results, name), 2, _FIRST_VALUE)) for name in ("FirstYear", "FinalYear"))
    if not first <= year <= final:
        raise refusal(
            "year_outside_projection",
            phrase(
                "The Spectrum projection covers {first} to {final}, and not {year}. Choose one of its years.",
                first=first,
                final=final,
                year=year,
            ),
        )
    years = range(first, final + 1)
    men, women = _adults(_required(results, "BigPop"), years, year)
    with_hiv = _adults(_required(results, "HIVBySingleAge"), years, year)
    on_art = _optional_total(results, "OnARTBySingleAge", years, year)
    new_infections = _optional_total(results, "NewInfectionsBySingleAge", years, year)
    if sum(with_hiv) >= men + women:
        raise refusal(
            "spectrum_without_results",
            phrase(
                "The Spectrum file has no adults without HIV in {year}, so it may hold no results. Open it in"
                " Spectrum, display a result, and save it again.",
                year=year,
            ),
        )
    return Estimates(
        projection=_name(_required(about, "Projection Name")),
        region=_name(_block(about, "Projection Parameters - Subnational Region Name")),
        years=years,
        men=men,
        women=women,
        with_hiv=with_hiv,
        on_art=on_art,
        new_infections=new_infections,
        bound_ratios=_bound_ratios(uncertainty, year),
    )


def _members(data: bytes) -> tuple[bytes, bytes, bytes]:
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


def _rows(table: bytes) -> _Rows:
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


def _block(member: bytes, name: str) -> _Rows:
    """From the row of its tag up to the next tag. Only this much is parsed, as a .DP has millions of cells."""
    unknown = ""
    for found in re.finditer(rb'\n"?(<%b(?: [^>\n]{0,12}|\d{0,3})>)' % re.escape(name).encode(), member):
        if (tag := found[1].decode()) in _KNOWN:
            end = re.compile(rb'\n"?<').search(member, found.end())
            return _rows(member[found.start() + 1 : end.start() + 1 if end else None])
        unknown = tag
    if unknown:
        raise _unknown_layout(unknown)
    return []


def _required(member: bytes, name: str) -> _Rows:
    if rows := _block(member, name):
        return rows
    raise refusal(
        "spectrum_table_missing",
        phrase(
            "The Spectrum file has no table <{name}>, so it lacks results or has a layout that is not known here."
            " Read the figures in Spectrum, and type them in.",
            name=name,
        ),
    )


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


def _unknown_layout(tag: str) -> InputError:
    return refusal(
        "spectrum_layout_unknown",
        phrase(
            "The Spectrum file's table {tag} has a layout that is not known here, so nothing was read. Read the"
            " figures in Spectrum, and type them in.",
            tag=tag,
        ),
    )


def _text(rows: _Rows, row: int, col: int) -> str:
    return rows[row][col].strip() if row < len(rows) and col < len(rows[row]) else ""


def _name(rows: _Rows) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in _text(rows, 2, _FIRST_VALUE)[:255]).split())


def _as_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _number(rows: _Rows, row: int, col: int) -> float:
    number = _as_number(_text(rows, row, col))
    if not 0 <= number < 1e10:
        raise _unknown_layout(rows[0][0])
    return number


def _adults(rows: _Rows, years: range, year: int) -> tuple[float, float]:
    """Men and women. A row or column too many would shift the figures, so the table's shape is checked."""
    tag = rows[0][0]
    layout = _BY_AGE.get(tag)
    if layout is None or len(rows) != layout.end:
        raise _unknown_layout(tag)
    men, women = ([start + age * layout.step for age in _AGES] for start in (layout.men, layout.women))
    if any(sum(map(bool, rows[row][_FIRST_VALUE:])) != len(years) for row in men + women):
        raise _unknown_layout(tag)
    col = _FIRST_VALUE + years.index(year)
    return sum(_number(rows, row, col) for row in men), sum(_number(rows, row, col) for row in women)


def _optional_total(member: bytes, name: str, years: range, year: int) -> float | None:
    """Both sexes together, or None if the file has no such table."""
    rows = _block(member, name)
    return sum(_adults(rows, years, year)) if rows else None


def _bound_ratios(member: bytes, year: int) -> tuple[float, float] | None:
    """The rows and the column are found by their labels. Numbers that cannot be ratios to an estimate are not used."""
    head = re.search(rb"(?m)^Master ID,.*\n", member)
    pair = re.search(rb'(?m)^\d*,"?New HIV infections \(15-49\)"?,Male\+Female,.*\n.*', member)
    if not head or not pair:
        return None
    rows = _rows(head[0] + pair[0])
    if str(year) not in rows[0] or [_text(rows, row, 4) for row in (1, 2)] != ["Low", "High"]:
        return None
    low, high = (_as_number(_text(rows, row, rows[0].index(str(year)))) for row in (1, 2))
    return (low, high) if 0 <= low <= 1 <= high < 1e10 and low < high else None
