"""Takes the records of an .xls out of their container, a compound file."""

import io
from collections.abc import Iterator

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
# A file that was saved for Excel 95 as well has both, and the first is the fuller.
_NAMES = ("Workbook", "Book")


def unpacked(data: bytes) -> bytes | None:
    """None if the container holds something else. Raises EOFError if the end of the records is missing."""
    try:
        stream = _first_workbook(_streams_by_olefile(data))
    except EOFError:
        raise
    except Exception:
        stream = None
    # Each library opens some containers that the other does not, and only xlrd tells a damaged one from an empty one.
    return stream or _first_workbook(_streams_by_xlrd(data))


def _first_workbook(streams: Iterator[tuple[bytes, int]]) -> bytes | None:
    has_any = False
    for stream, stated_size in streams:
        has_any = True
        # Some programs state too large a size, but then only padding follows the record that ends the last sheet.
        if len(stream) < stated_size and not stream.rstrip(b"\0").endswith(b"\x0a"):
            raise EOFError
        if stream.startswith(b"\x09"):
            return stream
    if has_any:
        raise ValueError("the workbook has no beginning")
    return None


def _streams_by_olefile(data: bytes) -> Iterator[tuple[bytes, int]]:
    """It does not mind a chain of sectors that is too long, or a last sector that is not filled."""
    from olefile import OleFileIO

    with OleFileIO(io.BytesIO(data)) as container:
        # It would follow a chain that runs in a circle for as long as the stated size says.
        container.num_mini_fat_sectors = min(container.num_mini_fat_sectors, len(data) // 512)
        for entry in filter(None, container.direntries):
            entry.size = min(entry.size, len(data))
        for name in filter(container.exists, _NAMES):
            yield container.openstream(name).read(), container.get_size(name)


def _streams_by_xlrd(data: bytes) -> Iterator[tuple[bytes, int]]:
    """It does not mind wrong counts in the header."""
    from xlrd.compdoc import CompDoc

    container = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    # It would never leave a circle among the small sectors, so those are left to olefile.
    container.SSAT = []
    for name in _NAMES:
        memory, start, size = container.locate_named_stream(name)
        if size:
            yield bytes(memory[start : start + size]), size
