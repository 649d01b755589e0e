"""Tells a file's format by its content, and refuses what cannot be read with the cause."""

import re
import zipfile
from pathlib import Path
from typing import Literal

from ...findings import InputError, refusal
from ...phrases import Phrase, phrase
from ..book import reading
from ..limits import MB, MOST_ON_DISK, MOST_UNPACKED, TOO_LARGE
from .package import Package, parse
from .xls import XlsBook
from .xls_container import OLE
from .xls_stream import CUT_OFF, PROTECTED, is_stream, workbook_stream
from .xlsx import XlsxBook

EXTENSIONS = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xls", ".xlsb", ".ods")

#: The formats that are read only by converting them.
Packaged = Literal[".ods", ".xlsb"]

ZIP = b"PK\x03\x04"

_UNRELATED = phrase(
    "The file is not a spreadsheet workbook. Give one saved as {extensions}.", extensions=", ".join(EXTENSIONS)
)
# Programs and web sites often export these under the name .xls.
_LOOK_ALIKES = {
    rb"(?s)\s*<(?!html|!doctype).*<(\w+:)?workbook\b.*urn:schemas-microsoft-com:office:spreadsheet": (
        phrase(
            "The file is in the format Excel 2003 XML, which cannot be read here. Open it in a spreadsheet program,"
            " and save it as .xlsx."
        )
    ),
    rb"(?s)\s*(mime-version:|(<.*)?<(!doctype html|html|table)[\s>])": (
        phrase(
            "The file is a web page (HTML), which cannot be read here. Open it in a spreadsheet program, and save it"
            " as .xlsx."
        )
    ),
}


def read_file(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise refusal(
                "folder_given",
                phrase("This is a folder, not a file. `mot-excel batch` computes every workbook in a folder."),
            )
        with path.open("rb") as stream:
            # A byte more than the limit is enough to refuse it.
            data = stream.read(min(path.stat().st_size, MOST_ON_DISK) + 1)
    except FileNotFoundError:
        raise refusal(
            "file_missing",
            phrase("There is no file {path}. Check the name, and put it in quotes if it has spaces.", path=path),
        ) from None
    except OSError as error:
        raise refusal(
            "file_locked",
            phrase(
                "The file cannot be opened ({cause}). If another program has it open, close it there.",
                cause=error.strerror,
            ),
        ) from None
    check_size(data)
    return data


def check_size(data: bytes) -> None:
    if not data:
        raise refusal("file_empty", phrase("The file is empty (0 bytes). Copy or download it again."))
    if len(data) > MOST_ON_DISK:
        raise refusal("file_too_large", phrase(TOO_LARGE))


def open_book(data: bytes) -> XlsxBook | XlsBook | Packaged:
    check_size(data)
    # Translators: the name of a damaged part of a file.
    with reading(phrase("index of sheets")):
        if data.startswith(ZIP):
            return _open_zip(data)
        if data.startswith(OLE) or is_stream(data):
            return _open_xls(data)
    if advice := _look_alike(data):
        raise refusal("format_not_readable", advice)
    raise refusal("not_a_workbook", _UNRELATED)


def is_workbook(data: bytes) -> bool:
    """Whether it is meant as one, even if it cannot be read."""
    return data.startswith((ZIP, OLE)) or is_stream(data) or _look_alike(data) is not None


def _look_alike(data: bytes) -> Phrase | None:
    # Without its byte order mark and zeros, UTF-16 reads as ASCII.
    start = data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe").replace(b"\0", b"").lower()
    return next((message for pattern, message in _LOOK_ALIKES.items() if re.match(pattern, start)), None)


def open_xlsx(data: bytes) -> XlsxBook:
    """A workbook that we made ourselves."""
    return XlsxBook(data, Package(data), "xl/workbook.xml")


def _open_zip(data: bytes) -> XlsxBook | Packaged:
    try:
        package = Package(data)
    except zipfile.BadZipFile:
        raise refusal("file_cut_off", CUT_OFF) from None
    if package.unpacked_size > MOST_UNPACKED:
        raise refusal(
            "file_unpacks_too_large",
            phrase(
                "The file unpacks to {unpacked_size:,} MB, more than the limit of {most_unpacked} MB. Save a copy"
                " without the sheets that the model does not use.",
                unpacked_size=package.unpacked_size // MB,
                most_unpacked=MOST_UNPACKED // MB,
            ),
        )
    if _is_ods(package):
        if b"encryption-data" in package.read("META-INF/manifest.xml"):
            raise refusal("password_protected", PROTECTED)
        if b"<!DOCTYPE" in package.read("content.xml", 1000):
            parse(package.read("content.xml"))
        return ".ods"
    part = package.related("", "officeDocument") or "xl/workbook.xml"
    if part.endswith("workbook.bin"):
        return ".xlsb"
    if part in package and str(package.xml(part).tag).endswith("}workbook"):
        return XlsxBook(data, package, part)
    raise refusal("not_a_workbook", _UNRELATED)


def _is_ods(package: Package) -> bool:
    """The list of parts gives the type too, where the part that should is missing."""
    part = "mimetype" if "mimetype" in package else "META-INF/manifest.xml"
    return part in package and b"opendocument.spreadsheet" in package.read(part, 10_000)


def _open_xls(data: bytes) -> XlsBook:
    # An .xlsx with a password is in the same kind of container.
    is_encrypted = "EncryptedPackage".encode("utf-16-le") in data
    try:
        stream = workbook_stream(data)
    except InputError:
        raise
    except Exception as error:
        if is_encrypted:
            raise refusal("password_protected", PROTECTED) from None
        # The container is made of whole 512-byte sectors, and its directory is often the last.
        if (data.startswith(OLE) and len(data) % 512) or isinstance(error, IndexError | EOFError):
            raise refusal("file_cut_off", CUT_OFF) from None
        raise
    if stream is not None:
        return XlsBook(stream)
    if is_encrypted:
        raise refusal("password_protected", PROTECTED)
    raise refusal("not_a_workbook", _UNRELATED)
