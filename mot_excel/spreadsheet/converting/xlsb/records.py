"""Each part of an .xlsb is a run of records, laid out as Microsoft's [MS-XLSB] says."""

from collections.abc import Iterator
from struct import unpack_from

from ...reading.package import Package


def text_at(body: bytes, at: int) -> str:
    return texts_at(body, at, 1)[0]


def texts_at(body: bytes, at: int, count: int) -> list[str]:
    texts = []
    for __ in range(count):
        # A length of -1 is no text.
        end = at + 4 + 2 * max(unpack_from("<i", body, at)[0], 0)
        texts.append(body[at + 4 : end].decode("utf-16-le", "replace"))
        at = end
    return texts


def related_records(package: Package, part: str, kind: str) -> Iterator[tuple[int, bytes]]:
    other = package.related(part, kind)
    return records(package.read(other) if other else b"")


def records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _integer(data, at)
        size, at = _integer(data, at)
        if at + size > len(data):
            raise ValueError("a record is cut off")
        yield kind, data[at : at + size]
        at += size


def _integer(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, with the eighth set if more follow. Also gives where it ends."""
    number = 0
    for index in range(4):
        number |= (data[at + index] & 127) << 7 * index
        if data[at + index] < 128:
            break
    return number, at + index + 1
