"""A batch with no disk and no other process, for the page."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, asdict, dataclass, replace
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from ..findings import InputError, no_traceback, refusal
from ..mot.options import Options
from ..mot.pipeline import evaluate, make_copy
from ..mot.results.json_output import as_json
from ..phrases import phrase
from ..progress import Progress
from .files import is_summary, without_leftovers
from .summary import Entry, entry_of, summary_files


@dataclass(frozen=True)
class Batch:
    _: KW_ONLY
    entries: list[Entry]
    #: Our own earlier copies and summaries, and the files that Office and macOS leave about.
    left_out: list[str]
    #: The copies and the summary, by name.
    files: dict[str, bytes]
    #: What `compute --json` prints, by workbook.
    json: dict[str, dict[str, Any]]


def run_in_memory(files: Sequence[tuple[str, bytes]], options: Options, progress: Progress | None = None) -> Batch:
    given = _by_safe_path(files)
    wanted = sorted(path for path in without_leftovers(set(given)) if not is_summary(path, given.__getitem__))
    if not wanted:
        raise refusal("no_workbooks", phrase("There is no workbook among these files. Choose others."))
    entries = []
    json = {}
    copies: dict[PurePosixPath, bytes] = {}
    for done, path in enumerate(wanted):
        if progress:
            progress(done, len(wanted))
        name = str(path)
        try:
            with no_traceback():
                copy = make_copy(evaluate(given[path], name, options))
                output = _unused(_copy_name(path, copy.extension, wanted), copies)
                json[name] = as_json(copy.computation, Path(output))
        except InputError as error:
            entries.append(Entry(name, error.findings))
            json[name] = {"input": name, "ok": False, "output": None, "findings": [asdict(f) for f in error.findings]}
        else:
            copies[output] = copy.data
            entries.append(replace(entry_of(name, copy.computation), output=str(output)))
    return Batch(
        entries=entries,
        left_out=sorted(map(str, given.keys() - set(wanted))),
        files={str(path): data for path, data in copies.items()} | summary_files(entries),
        json=json,
    )


def _by_safe_path(files: Sequence[tuple[str, bytes]]) -> dict[PurePosixPath, bytes]:
    """The names go into a zip, so none may lead out of it."""
    given: dict[PurePosixPath, bytes] = {}
    for name, data in files:
        parts = [part for part in name.replace("\\", "/").split("/") if part.strip(".")]
        given[_unused(PurePosixPath(*parts or ["workbook"]), given)] = data
    return given


def _copy_name(path: PurePosixPath, extension: str, workbooks: Sequence[PurePosixPath]) -> PurePosixPath:
    """Beside a.xlsx, the copy of a.xls is a.xls.results.xlsx."""
    has_namesake = any(other != path and other.with_suffix("") == path.with_suffix("") for other in workbooks)
    if has_namesake and path.suffix != extension:
        return path.with_name(f"{path.name}.results{extension}")
    return path.with_name(f"{path.stem}.results{extension}")


def _unused(path: PurePosixPath, taken: dict[PurePosixPath, bytes]) -> PurePosixPath:
    """Windows does not tell names apart by their case."""
    used = {str(other).casefold() for other in taken}
    names = (path if n == 1 else path.with_stem(f"{path.stem}-{n}") for n in count(1))
    return next(name for name in names if str(name).casefold() not in used)
