"""The texts of an .xls, which may run on from one record into the next ([MS-XLS] 2.5.293)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from struct import unpack_from

from .xls_stream import SHARED_TEXT, records

_WIDE, _PHONETIC, _RICH = 1, 4, 8


class Pieces:
    """Reads through a record and its continuations. Raises ValueError where they end too soon."""

    def __init__(self, pieces: Sequence[bytes], at: int = 0) -> None:
        self._piece = pieces[0]
        self._later = filter(None, pieces[1:])
        self._at = at

    def number(self, size: int) -> int:
        start = self._at
        if start + size <= len(self._piece):
            self._at += size
            return int.from_bytes(self._piece[start : self._at], "little")
        self._go_on()
        return sum(self.number(1) << 8 * place for place in range(size))

    def text(self, length: int, encoding: str | None = None) -> str:
        """Excel 95's texts have the workbook's encoding. Later ones have none, and begin with flags."""
        if encoding:
            return bytes(self.number(1) for __ in range(length)).decode(encoding, "replace")
        return self.flagged_text(length, self.number(1)) if length else ""

    def flagged_text(self, length: int, flags: int) -> str:
        runs = self.number(2) if flags & _RICH else 0
        phonetic_size = self.number(4) if flags & _PHONETIC else 0
        wide = self._characters(length, flags)
        while len(wide) < 2 * length:
            # Each continuation says anew how wide its characters are.
            self._at = max(self._at, len(self._piece))
            flags = self.number(1)
            wide += self._characters(length - len(wide) // 2, flags)
        self._at += 4 * runs + phonetic_size
        return wide.decode("utf-16-le", "replace")

    def _characters(self, most: int, flags: int) -> bytes:
        """Those that are in this piece, as UTF-16."""
        width = 2 if flags & _WIDE else 1
        size = min(most, (len(self._piece) - self._at) // width) * width
        found = self._piece[self._at : self._at + size]
        self._at += size
        return found if flags & _WIDE else found.decode("latin-1").encode("utf-16-le")

    def _go_on(self) -> None:
        while self._at >= len(self._piece):
            self._at -= len(self._piece)
            self._piece = next(self._later, b"")
            if not self._piece:
                raise ValueError("a text is cut off")


def shared_strings(pieces: Sequence[bytes], stream: bytes) -> list[str]:
    """The table of strings. Its count may be wrong, but a string that was lost or split would shift all the others."""
    stated = int.from_bytes(pieces[0][4:8], "little")
    found = list(_strings(pieces))
    if len(found) == stated:
        return [text for text, __ in found]
    strings = []
    for text, flags in found:
        if flags & ~(_WIDE | _PHONETIC | _RICH):
            break
        strings.append(text)
    used = _strings_used(stream)
    # The cells bear the count out, so it is the table that has grown.
    has_grown = 0 < used == stated and any(strings[stated:])
    if used > len(strings) or has_grown:
        raise ValueError("the table of strings does not match the cells")
    return strings


def _strings(pieces: Sequence[bytes]) -> Iterator[tuple[str, int]]:
    """Every whole string, with its flags."""
    source = Pieces(pieces, 8)
    with suppress(ValueError):
        while True:
            length = source.number(2)
            flags = source.number(1)
            yield source.flagged_text(length, flags), flags


def _strings_used(stream: bytes) -> int:
    indexes = (unpack_from("<I", data, 6)[0] for code, __, data in records(stream) if code == SHARED_TEXT)
    return int(max(indexes, default=-1)) + 1
