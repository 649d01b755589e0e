"""Which workbooks a batch holds, and where under the output each copy goes."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import TypeVar

from ..findings import InputError, refusal
from ..phrases import phrase
from ..spreadsheet.book import Book
from ..spreadsheet.our_sheets import is_ours
from ..spreadsheet.reading.formats import EXTENSIONS, open_book, read_file

SUMMARY = "summary.xlsx"
_COPY = re.compile(r"\.(OUTDATED-)?results(-\d+)?\.xls[xm]$", re.IGNORECASE)
AnyPath = TypeVar("AnyPath", bound=PurePath)


@dataclass(frozen=True)
class Job:
    path: Path
    #: Its path below what the inputs have in common, which the output mirrors.
    name: PurePath


def find_jobs(paths: Sequence[Path], output: Path) -> list[Job]:
    """In an order that does not depend on the order of `paths`."""
    output = output.resolve()
    if (output / SUMMARY).exists() and not is_summary(output / SUMMARY, read_file):
        raise refusal(
            "summary_would_replace_file",
            phrase(
                "{path} is not a summary of ours, and would be replaced. Choose another output folder.",
                path=str(output / SUMMARY),
            ),
        )
    given = [path.resolve() for path in paths]
    files = _workbooks_in(given, output)
    if not files:
        raise refusal(
            "no_workbooks",
            phrase(
                "No workbook ({extensions}) was found in {paths}.",
                extensions=", ".join(EXTENSIONS),
                paths=", ".join(map(str, paths)),
            ),
        )
    try:
        root = Path(os.path.commonpath([path if path.is_dir() else path.parent for path in given]))
        return [Job(file, file.relative_to(root)) for file in sorted(files)]
    except ValueError:
        # Windows drives have no folder in common.
        return [Job(file, PurePath(re.sub(r"\W+", "_", file.drive), *file.parts[1:])) for file in sorted(files)]


def _workbooks_in(paths: Sequence[Path], output: Path) -> set[Path]:
    files: set[Path] = set()
    for path in paths:
        if path.is_dir():
            files.update(_search(path, output))
        else:
            files.add(path)
    return {file for file in without_leftovers(files) if not is_summary(file, read_file)}


def without_leftovers(files: set[AnyPath]) -> set[AnyPath]:
    """Leaves out our earlier copies, and the hidden files that Office and macOS make."""
    files = {file for file in files if not file.name.startswith(("~$", "._"))}
    # A shell's *.xlsx names our earlier copies too. One that is named without its original was meant.
    originals = {(file.parent, name) for file in files for name in (file.name, file.stem)}
    return {
        file for file in files if not (_COPY.search(file.name) and (file.parent, _COPY.sub("", file.name)) in originals)
    }


def _search(folder: Path, output: Path) -> Iterator[Path]:
    unreadable: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=unreadable.append):
        folders[:] = [name for name in folders if Path(parent, name) != output]
        yield from (
            Path(parent, name) for name in names if name.lower().endswith(EXTENSIONS) and not _COPY.search(name)
        )
    # A folder that cannot be searched becomes a failed row, not a silent gap.
    yield from (Path(error.filename) for error in unreadable)


def is_summary(path: AnyPath, read: Callable[[AnyPath], bytes]) -> bool:
    if path.name != SUMMARY:
        return False
    try:
        book = open_book(read(path))
        return isinstance(book, Book) and any(is_ours(book, name) for name in book.sheet_names[:1])
    except InputError:
        return False
