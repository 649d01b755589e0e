"""The records of an .xls file, out of their container and of the password that Excel never asks for."""

import io
from collections.abc import Iterator
from struct import unpack_from

from ...findings import refusal
from ...phrases import phrase

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
PROTECTED = phrase("The file is password-protected. Open it, remove the password, and save it again.")
_TOO_OLD = phrase(
    "The file is in the format of Excel 4 or older, which cannot be read here. Open it in a spreadsheet program, and"
    " save it as .xlsx."
)
_NO_CIPHERS = phrase(
    "The file is protected, which an .xls can be even if it asks for no password, and cannot be opened here. Open it"
    " in a spreadsheet program, and save it as .xlsx with no password."
)

BOF, EOF = 0x809, 0x0A
_FILEPASS, _BOUNDSHEET = 0x2F, 0x85
_NEVER_ENCRYPTED = (BOF, _FILEPASS, 0xE1, 0x138, 0x194, 0x195, 0x196)
# Excel encrypts a workbook with this when only its structure is protected. [MS-XLS] 2.2.10 publishes it.
_BUILT_IN_PASSWORD = "VelvetSweatshop"

# The records of one cell (formula, text, rich text, number, short number, error, blank), and those of a run of cells.
_CELLS = {0x06: 1, 0xFD: 1, 0x204: 1, 0xD6: 1, 0x203: 1, 0x27E: 1, 0x205: 1, 0x201: 1 / 3}
_NUMBERS, _BLANKS = 0xBD, 0xBE


def is_stream(data: bytes) -> bool:
    """Whether it begins with the first record of any version of Excel."""
    return len(data) > 8 and data[0] == 9 and data[1] in (0, 2, 4, 8) and data[2] <= 20 and data[3] == 0


def records(stream: bytes, at: int = 0) -> Iterator[tuple[int, int, bytes]]:
    """Each record's code, the position of its content, and that content."""
    while at + 4 <= len(stream):
        code, size = unpack_from("<HH", stream, at)
        yield code, at + 4, stream[at + 4 : at + 4 + size]
        at += 4 + size


def workbook_stream(data: bytes) -> bytes | None:
    """None if the container holds something else."""
    stream = _unpacked(data) if data.startswith(OLE) else data
    if stream is None:
        return None
    if is_stream(stream) and (stream[1] != 8 or stream[5] in (2, 3, 4)):
        raise refusal("format_not_readable", _TOO_OLD)
    for code, __, content in records(stream[:2048]):
        if code == _FILEPASS:
            return _decrypted(stream, content)
    return stream


def _unpacked(data: bytes) -> bytes | None:
    from xlrd.compdoc import CompDoc

    # Some programs leave sectors claimed twice, which Excel does not mind.
    container = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    for name in ("Workbook", "Book"):
        memory, start, size = container.locate_named_stream(name)
        if memory:
            return bytes(memory[start : start + size])
    return None


def _decrypted(stream: bytes, lock: bytes) -> bytes:
    """msoffcrypto's own way through the records fails on padding after the last, so only its ciphers are used."""
    plain = _deciphered(stream, lock)
    # Records' headers, and the content of some, were never encrypted.
    for code, at, content in records(stream):
        end = at + _unencrypted_length(code, content)
        plain[at - 4 : end] = stream[at - 4 : end]
        if code == _FILEPASS:
            plain[at - 4 : at - 2] = bytes(2)
    return bytes(plain)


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
    return 4 if code == _BOUNDSHEET else 0


def count_cells(stream: bytes) -> float:
    """As the limit counts them. xlrd takes in a whole sheet before it can be asked."""
    cells = 0.0
    for code, __, data in records(stream):
        if code == _NUMBERS:
            cells += len(data) // 6 - 1
        elif code == _BLANKS:
            cells += (len(data) // 2 - 3) / 3
        else:
            cells += _CELLS.get(code, 0)
    return cells
