"""The records of an .xls file, out of their container and of the password that Excel never asks for."""

import io
from collections.abc import Iterator
from struct import unpack_from
from typing import Literal

from ...findings import refusal
from ...phrases import phrase
from .xls_container import OLE, unpacked

#: A record's code, and its content followed by that of each continuation.
Record = tuple[int, list[bytes]]
#: What a workbook can do without, if it is damaged.
Skipped = Literal["comments", "formats", "layout settings", "links", "merged cells", "names"]

CUT_OFF = phrase("The file is cut off: its end is missing, as after a broken download. Copy or download it again.")
PROTECTED = phrase("The file is password-protected. Open it, remove the password, and save it again.")
_TOO_OLD = phrase(
    "The file is in the format of Excel 4 or older, which cannot be read here. Open it in a spreadsheet program, and"
    " save it as .xlsx."
)
_NO_CIPHERS = phrase(
    "The file is protected, which an .xls can be even if it asks for no password, and cannot be opened here. Open it"
    " in a spreadsheet program, and save it as .xlsx with no password."
)

BOF, EOF, BOUNDSHEET, WINDOW = 0x809, 0x0A, 0x85, 0x23E
_FILEPASS, _CONTINUE = 0x2F, 0x3C
# Some programs begin a sheet as an older Excel did.
_BEGINNINGS = (BOF, 0x409, 0x209, 0x09)
# Some leave a few empty records, but so many are a part of the file that was wiped.
_WIPED = bytes(64)
_NEVER_ENCRYPTED = (BOF, _FILEPASS, 0xE1, 0x138, 0x194, 0x195, 0x196)
# Excel encrypts a workbook with this when only its structure is protected. [MS-XLS] 2.2.10 publishes it.
_BUILT_IN_PASSWORD = "VelvetSweatshop"
# Its key and its hash, as a file that is obfuscated by XOR states them.
_XOR_KEY, _XOR_HASH = b"\x59\xb3", b"\x0a\x9a"

NUMBER, SHORT_NUMBER, NUMBERS, SHARED_TEXT, BOOLEAN, BLANK, BLANKS = 0x203, 0x27E, 0xBD, 0xFD, 0x205, 0x201, 0xBE
TEXTS = (0x204, 0xD6)
FORMULAS = (0x06, 0x206, 0x406)
#: The records that give cells a value.
VALUES = frozenset((NUMBER, SHORT_NUMBER, NUMBERS, SHARED_TEXT, BOOLEAN, *TEXTS, *FORMULAS))


def is_stream(data: bytes) -> bool:
    """Whether it begins with the first record of any version of Excel."""
    return len(data) > 8 and data[0] == 9 and data[1] in (0, 2, 4, 8) and data[2] <= 20 and data[3] == 0


def records(stream: bytes, at: int = 0) -> Iterator[tuple[int, int, bytes]]:
    """Each record's code, the position of its content, and that content."""
    while at + 4 <= len(stream):
        code, size = unpack_from("<HH", stream, at)
        yield code, at + 4, stream[at + 4 : at + 4 + size]
        at += 4 + size


def substream(stream: bytes, start: int, end: int, is_sheet: bool = True) -> Iterator[Record]:
    """The records of one sheet, without those of its charts, or else those that come before the sheets."""
    # The record of a sheet's window comes after its cells, so no value is missing if only the last record is.
    has_all_cells = False
    depth = 0
    for code, pieces in _joined(stream, start, end):
        if code in _BEGINNINGS:
            depth += 1
        elif code == EOF:
            depth -= 1
        elif depth == 1:
            has_all_cells = code == WINDOW or (has_all_cells and code not in VALUES)
            yield code, pieces
        if depth == 0 or (depth == 2 and not is_sheet):
            return
    if not has_all_cells:
        raise _unfinished(stream, end)


def _joined(stream: bytes, start: int, end: int) -> Iterator[Record]:
    last: Record | None = None
    for code, content in _records_between(stream, start, end):
        if code == _CONTINUE and last:
            last[1].append(content)
            continue
        if last:
            yield last
        last = code, [content]
        # What follows an end mark may be anything.
        if code == EOF:
            yield last
            last = None
    if last:
        yield last


def _records_between(stream: bytes, start: int, end: int) -> Iterator[tuple[int, bytes]]:
    """Without any padding after the last."""
    for code, at, content in records(stream, start):
        if at > end:
            return
        if not code and stream.startswith(_WIPED, at):
            if stream[at:end].strip(b"\0"):
                raise ValueError("a part is wiped")
            return
        (size,) = unpack_from("<H", stream, at - 2)
        if at + size > end and code != EOF:
            raise _unfinished(stream, end)
        yield code, content


def _unfinished(stream: bytes, end: int) -> Exception:
    if end == len(stream):
        return refusal("file_cut_off", CUT_OFF)
    return ValueError("a sheet has no end")


def sheet_starts(stream: bytes, stated: list[int]) -> list[int]:
    """Where the sheets begin. Some programs state that wrongly, and then the order of the sheets tells."""
    right = [start for start in stated if start and is_stream(stream[start : start + 9])]
    if stated and len(set(right)) == len(stated):
        return stated
    found = list(_beginnings(stream))[1:]
    if len(found) < len(stated) and max(stated) >= len(stream):
        raise refusal("file_cut_off", CUT_OFF)
    if not found or len(found) != len(stated):
        raise ValueError("a sheet is missing")
    if any(start in right and start != place for start, place in zip(stated, found, strict=True)):
        raise ValueError("the sheets are out of order")
    return found


def _beginnings(stream: bytes) -> Iterator[int]:
    """Of the workbook and its sheets, and not of the charts inside those."""
    depth = 0
    for code, at, __ in records(stream):
        if code in _BEGINNINGS:
            if not depth:
                yield at - 4
            depth += 1
        elif code == EOF:
            depth = max(depth - 1, 0)


def workbook_stream(data: bytes) -> bytes | None:
    """None if the container holds something else."""
    stream = unpacked(data) if data.startswith(OLE) else data
    if stream is None:
        return None
    if is_stream(stream) and (stream[1] != 8 or stream[5] in (2, 3, 4)):
        raise refusal("format_not_readable", _TOO_OLD)
    for code, __, content in records(stream[:2048]):
        if code == _FILEPASS:
            return _decrypted(stream, content)
    return stream


def _decrypted(stream: bytes, lock: bytes) -> bytes:
    """msoffcrypto's own way through the records fails on padding after the last, so only its ciphers are used."""
    # Excel 95 knows only XOR, and later versions name it with a 0.
    is_xor = stream[5] != 6 or lock.startswith(b"\0\0")
    plain = _without_xor(stream, lock) if is_xor else _deciphered(stream, lock)
    # Records' headers, and the content of some, were never encrypted.
    for code, at, content in records(stream):
        end = at + _unencrypted_length(code, content)
        plain[at - 4 : end] = stream[at - 4 : end]
        if code == _FILEPASS:
            plain[at - 4 : at - 2] = bytes(2)
    return bytes(plain)


def _without_xor(stream: bytes, lock: bytes) -> memoryview:
    """The content of every record, with its XOR obfuscation undone."""
    if _XOR_KEY + _XOR_HASH not in (lock[:4], lock[2:6]):
        raise refusal("password_protected", PROTECTED)
    padded = _BUILT_IN_PASSWORD.encode() + b"\xbb"
    key = bytes(_rotated(byte ^ _XOR_KEY[index % 2], 2) for index, byte in enumerate(padded))
    plain = bytearray(stream.translate(bytes(_rotated(byte, 3) for byte in range(256))))
    for __, at, content in records(stream):
        end = at + len(content)
        # Where a record ends decides where in the key it begins.
        for index, place in enumerate(range(at, end), end):
            plain[place] ^= key[index % 16]
    return memoryview(plain)


def _rotated(byte: int, bits: int) -> int:
    return (byte << bits | byte >> 8 - bits) & 0xFF


def _deciphered(stream: bytes, lock: bytes) -> memoryview:
    """Every byte, put through the cipher that the FILEPASS record `lock` names."""
    try:
        from msoffcrypto.method.rc4 import DocumentRC4
        from msoffcrypto.method.rc4_cryptoapi import DocumentRC4CryptoAPI
    except ImportError:
        # It needs cryptography, which the file for browsers lacks.
        raise refusal("protection_not_supported", _NO_CIPHERS) from None

    password = _BUILT_IN_PASSWORD
    source = io.BytesIO(stream)
    if lock.startswith(b"\1\0\1\0\1\0"):
        salt = lock[6:22]
        if DocumentRC4.verifypw(password, salt, lock[22:38], lock[38:54]):
            return memoryview(DocumentRC4.decrypt(password, salt, source, blocksize=1024).getbuffer())
    elif lock[:2] == b"\1\0" and lock[4:6] == b"\2\0":
        check = lock[14 + unpack_from("<I", lock, 10)[0] :]
        bits = unpack_from("<I", lock, 30)[0] or 40
        salt = check[4:20]
        if DocumentRC4CryptoAPI.verifypw(password, salt, bits, check[20:36], check[40:60]):
            return memoryview(DocumentRC4CryptoAPI.decrypt(password, salt, bits, source, blocksize=1024).getbuffer())
    raise refusal("password_protected", PROTECTED)


def _unencrypted_length(code: int, content: bytes) -> int:
    if code in _NEVER_ENCRYPTED:
        return len(content)
    return 4 if code == BOUNDSHEET else 0


def count_cells(stream: bytes) -> float:
    """As the limit counts them."""
    cells = 0.0
    for code, __, data in records(stream):
        if code == NUMBERS:
            cells += len(data) // 6 - 1
        elif code == BLANKS:
            cells += (len(data) // 2 - 3) / 3
        elif code == BLANK:
            cells += 1 / 3
        elif code in VALUES:
            cells += 1
    return cells
