"""Where a copy goes, and how it gets there whole or not at all."""

import csv
import hashlib
import io
import os
import re
import secrets
import zipfile
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..findings import Finding, refusal
from ..pages import Value
from ..phrases import phrase
from .reading.formats import EXTENSIONS

_STAMP = b"mot-excel "
_RESULTS = re.compile(r"(.+)(\.results(?:-\d+)?)(\.xls[xm])", re.IGNORECASE)


def save(path: Path, data: bytes, inputs: Iterable[Path] = ()) -> None:
    if any(_same_file(path, source) for source in inputs):
        raise refusal(
            "output_is_input", phrase("{path} is the input, which is never changed. Name another file.", path=path)
        )
    partial = path.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        make_folder(path.parent)
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except PermissionError:
        raise refusal(
            "output_locked",
            phrase(
                "{path} cannot be written. If it is open in Excel or another program, close it and try again;"
                " otherwise choose a folder that you may write to.",
                path=path,
            ),
        ) from None
    except OSError as error:
        raise refusal(
            "output_not_writable",
            phrase("{path} cannot be written ({cause}). Choose another place.", path=path, cause=error.strerror),
        ) from None


def make_folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise refusal(
            "folder_not_made",
            phrase(
                "The folder {path} cannot be made ({cause}). Choose another place.", path=path, cause=error.strerror
            ),
        ) from None
    return path


def save_new(path: Path, data: bytes) -> None:
    """For a blank form, which must not take the place of a filled one."""
    if path.suffix.lower() != ".xlsx":
        raise refusal(
            "wrong_extension",
            phrase("The name of a new workbook must end in .xlsx, as in {stem}.xlsx.", stem=path.stem or "country"),
        )
    if os.path.lexists(path):
        raise refusal(
            "output_exists",
            phrase("{path} exists already, and was left as it is. Choose another name, or delete it first.", path=path),
        )
    save(path, data)


def save_copy(
    source: Path,
    data: bytes,
    extension: str,
    output: Path | None = None,
    kind: str = "results",
    spared: Collection[Path] = (),
) -> Path:
    """Saves a workbook made from `source`: as `output`, in it if it is a folder, or else beside the source.

    `spared` are the other inputs and outputs of the same command.
    """
    if output is None or output.is_dir():
        output = _free_name(source, output or source.parent, f".{kind}", extension, spared)
    elif output.suffix.lower() != extension and not _same_file(output, source):
        # Excel refuses a file whose extension does not match its content.
        raise refusal(
            "wrong_extension",
            phrase(
                "This copy is an {extension} file, so its name must end in {extension}, which {name} does not.",
                extension=extension,
                name=output.name,
            ),
        )
    save(output, _stamped(data, _origin(source, output)), [source, *spared])
    return output


def _stem(source: Path, extension: str) -> str:
    twins = (source.with_suffix(case) for other in EXTENSIONS for case in (other, other.upper()))
    clashes = source.suffix != extension and any(twin.exists() and not _same_file(twin, source) for twin in twins)
    return source.name if clashes else source.stem


def _free_name(source: Path, folder: Path, kind: str, extension: str, spared: Collection[Path]) -> Path:
    names = (folder / f"{each}{extension}" for each in _numbered(f"{_stem(source, extension)}{kind}"))

    def is_free(name: Path) -> bool:
        return not os.path.lexists(name) or (
            _is_untouched_copy(name, source) and not any(_same_file(name, other) for other in spared)
        )

    return next(filter(is_free, names))


def withdraw_copies(source: Path, folder: Path, spared: Collection[Path]) -> Iterator[Finding]:
    """Keeps earlier copies from passing for the results of a workbook that now fails, and says what became of each."""
    for path in sorted(folder.glob("*.[xX][lL][sS][xXmM]")):
        if not (match := _RESULTS.fullmatch(path.name)):
            continue
        stem, kind, extension = match.groups()
        if stem.casefold() not in (source.stem.casefold(), source.name.casefold()) or not path.is_file():
            continue
        # An edited copy has only its name to go by, and the file system knows whether case tells names apart.
        names = (folder / f"{each}{kind}{extension}" for each in (source.name, _stem(source, extension.lower())))
        is_its_copy = _is_untouched_copy(path, source) or any(_same_file(path, name) for name in names)
        if is_its_copy and not any(_same_file(path, other) for other in (source, *spared)):
            yield _withdraw(path, source, stem)


def _withdraw(path: Path, source: Path, stem: str) -> Finding:
    """Nothing is deleted: the copy may be all that is left of a damaged workbook."""
    with suppress(OSError):
        # A stamp that is not this workbook's marks the copy of another one of the same name.
        if _is_untouched_copy(path, source) or not _has_stamp(path):
            names = map(path.with_stem, _numbered(f"{stem}.OUTDATED-results"))
            renamed = path.rename(next(name for name in names if not os.path.lexists(name)))
            message = phrase(
                "The earlier copy {name} was renamed {new_name}. Do not use its results: this workbook now fails.",
                name=path.name,
                new_name=renamed.name,
            )
            return Finding("warning", "earlier_copy_renamed", (message,))
    message = phrase(
        "{name} is from an earlier run and was left as it is, because it is locked or may belong to another workbook."
        " Do not take it for the results of this workbook, which now fails.",
        name=path.name,
    )
    return Finding("warning", "earlier_copy_left", (message,))


def unused_name(path: Path, data: bytes) -> Path:
    """For a file that cannot tell whether someone has edited it. Only one with the same content is replaced."""
    names = map(path.with_stem, _numbered(path.stem))
    return next(name for name in names if not name.exists() or (name.is_file() and name.read_bytes() == data))


def _numbered(stem: str) -> Iterator[str]:
    return (stem if n == 1 else f"{stem}-{n}" for n in count(1))


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def _origin(source: Path, copy: Path) -> str:
    """Tells inputs of one name apart. A copy beside its source stays its copy when the folder is moved."""
    return source.name if _same_file(source.parent, copy.parent) else str(source.resolve())


def _stamp(archive: zipfile.ZipFile, origin: str) -> bytes:
    content = [(entry.filename, entry.CRC) for entry in archive.infolist()]
    return _STAMP + hashlib.sha256(ascii((origin, content)).encode()).hexdigest().encode()


def _stamped(data: bytes, origin: str) -> bytes:
    """Spreadsheet programs drop a zip's comment, so it tells whether anyone has saved the copy since."""
    buffer = io.BytesIO(data)
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.comment = _stamp(archive, origin)
    return buffer.getvalue()


def _has_stamp(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment.startswith(_STAMP)
    except (ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def _is_untouched_copy(path: Path, source: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == _stamp(archive, _origin(source, path))
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def csv_bytes(rows: Iterable[Sequence[Value]]) -> bytes:
    """CSV that Excel reads as UTF-8, with an apostrophe before text that it would run as a formula."""
    text = io.StringIO()
    for row in rows:
        risky = [isinstance(value, str) and value.lstrip(" ").startswith(tuple("=+-@\t\r")) for value in row]
        csv.writer(text).writerow(f"'{value}" if guard else value for value, guard in zip(row, risky, strict=True))
    return text.getvalue().encode("utf-8-sig", errors="replace")
