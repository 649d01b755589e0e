"""Old files that Excel opens."""

import io
import struct
import sys
from hashlib import md5

import pytest
import xlwt
from msoffcrypto.method.rc4 import DocumentRC4

from mot_excel.findings import InputError
from mot_excel.spreadsheet.reading.formats import open_book
from mot_excel.spreadsheet.reading.xls_stream import records


def workbook(text="Zoë ☃"):
    book = xlwt.Workbook()
    book.add_sheet("One").write(0, 0, text)
    return book


def first_cell(data):
    return open_book(data).sheet("One")(1, 1).value


def encrypted(stream, password):
    """As [MS-XLS] 2.2.10 has it. RC4 is its own inverse."""
    salt, verifier = bytes(range(16)), b"0123456789abcdef"
    check = DocumentRC4.decrypt(password, salt, io.BytesIO(verifier + md5(verifier).digest())).read()
    lock = struct.pack("<5H", 0x2F, 54, 1, 1, 1) + salt + check
    plain = bytearray(stream[:20] + lock + stream[20:])
    for code, at, _ in records(bytes(plain)):
        if code == 0x85:
            struct.pack_into("<I", plain, at, struct.unpack_from("<I", plain, at)[0] + len(lock))
    hidden = bytearray(DocumentRC4.decrypt(password, salt, io.BytesIO(plain), 1024).read())
    for code, at, content in records(bytes(plain)):
        end = at + (len(content) if code in (0x809, 0x2F, 0xE1) else 4 if code == 0x85 else 0)
        hidden[at - 4 : end] = plain[at - 4 : end]
    return bytes(hidden)


def test_records_with_no_container():
    assert first_cell(workbook().get_biff_data()) == "Zoë ☃"


def test_a_broken_character():
    assert first_cell(workbook().get_biff_data().replace("☃".encode("utf-16-le"), b"\0\xd8")) == "Zoë �"


def test_only_the_built_in_password_is_tried():
    stream = workbook().get_biff_data()
    assert first_cell(encrypted(stream, "VelvetSweatshop") + bytes(3)) == "Zoë ☃"
    with pytest.raises(InputError, match="password-protected"):
        open_book(encrypted(stream, "the team's own"))


def test_sectors_claimed_twice():
    buffer = io.BytesIO()
    workbook().save(buffer)
    data = bytearray(buffer.getvalue())
    # The root entry's own stream is made to begin in the workbook's first sector.
    root = data.index("Root Entry".encode("utf-16-le"))
    struct.pack_into("<iI", data, root + 116, 0, 4096)
    assert first_cell(bytes(data)) == "Zoë ☃"


def test_with_no_ciphers_a_protected_file_is_not_called_damaged(monkeypatch):
    data = encrypted(workbook().get_biff_data(), "VelvetSweatshop")
    monkeypatch.setitem(sys.modules, "msoffcrypto.method.rc4", None)
    with pytest.raises(InputError, match=r"is protected.*save it as \.xlsx"):
        open_book(data)


def test_records_that_end_too_soon():
    stream = workbook().get_biff_data()
    # One ends in the workbook's own records, and the other in its sheet's.
    for length in (100, len(stream) - 30):
        with pytest.raises(InputError, match="cut off"):
            first_cell(stream[:length])
