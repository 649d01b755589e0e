"""The limits that keep any file under 1 GB of memory. benchmarks/memory.py measures files just inside them."""

from ..findings import refusal
from ..language import later
from ..phrases import phrase

MB = 1024 * 1024
MOST_ON_DISK = 50 * MB
MOST_UNPACKED = 500 * MB
#: Of one sheet, or another part that has to be searched. Pictures are only copied.
MOST_IN_PART = 100 * MB
#: Over the sheets that have to be read, which in an .xlsx leaves out unrelated ones. An empty cell that has a format
#: counts as a third.
MOST_CELLS = 400_000
#: Over all sheets of a file that is converted. A full .xls sheet of ten columns fits.
MOST_CONVERTED = 700_000
#: Tags and attributes in one parsed part, of which a filled cell has about seven.
_MOST_MARKUP = 9 * MOST_CELLS

# The page shows this too, as it is, so it spells out MOST_ON_DISK.
TOO_LARGE = later(
    "The file is larger than the limit of 50 MB. Save a copy without the sheets and pictures that the model does not"
    " use."
)


def check_cells(count: float) -> None:
    if count > MOST_CELLS:
        raise refusal(
            "too_many_cells",
            phrase(
                "The workbook has more cells than the limit of {most_cells:,}. Save a copy without the data that the"
                " model does not use, such as a survey's records.",
                most_cells=MOST_CELLS,
            ),
        )


def check_converted(count: float) -> None:
    if count > MOST_CONVERTED:
        raise refusal(
            "too_many_cells_to_convert",
            phrase(
                "The workbook has more cells than the limit of {most_converted:,} for a file that must be converted."
                " Save it as .xlsx, or save a copy without the data that the model does not use.",
                most_converted=MOST_CONVERTED,
            ),
        )


def check_markup(xml: bytes) -> None:
    """Parsed XML takes some fifty times its size, so its cells are counted first, by their markup."""
    if len(xml) > _MOST_MARKUP:
        check_cells((xml.count(b"<") + xml.count(b'="') + xml.count(b"='")) * MOST_CELLS / _MOST_MARKUP)


def check_part(name: str, size: int) -> None:
    if size > MOST_IN_PART:
        raise refusal(
            "sheet_too_large",
            phrase(
                "A part of the file ({name}) unpacks to {size:,} MB, more than the limit of {most_in_part} MB for one"
                " sheet. Save a copy without the data that the model does not use, such as a survey's records.",
                name=name,
                size=size // MB,
                most_in_part=MOST_IN_PART // MB,
            ),
        )
