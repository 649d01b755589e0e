"""Workers compute, and only this process writes, so stopping them cannot leave half a file."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ..findings import InputError, no_traceback, refusal, worded
from ..language import speaking
from ..mot.options import Options
from ..phrases import phrase
from ..progress import Progress
from ..spreadsheet.reading.formats import read_file
from ..spreadsheet.saving import make_folder, save, save_copy, withdraw_copies
from .files import Job, find_jobs
from .summary import Entry, entry_of, summary_files
from .workers import in_parallel

_DIED = phrase(
    "The process that computed this workbook stopped, perhaps for lack of memory. Try it alone with `mot-excel"
    " compute`."
)


@dataclass(frozen=True)
class _Computed:
    """What a worker hands back."""

    entry: Entry
    #: Empty if the workbook failed.
    copy: bytes = b""
    extension: str = ""


def run_batch(paths: Sequence[Path], output: Path, options: Options, processes: int, progress: Progress) -> list[Entry]:
    jobs = find_jobs(paths, output)
    make_folder(output)
    inputs_named_as_copies = [job.path for job in jobs if ".results" in job.path.name]
    entries: dict[Job, Entry] = {}
    progress(0, len(jobs))
    with closing(in_parallel(partial(_compute, options=options), jobs, processes)) as outcomes:
        for job, computed in outcomes:
            if computed is None:
                entries[job] = Entry(job.name.as_posix(), refusal("process_stopped", _DIED).findings)
            else:
                entries[job] = _save(job, computed, output, inputs_named_as_copies)
            progress(len(entries), len(jobs))
    ordered = _withdraw_outdated_copies(jobs, entries, output)
    for name, data in summary_files(ordered).items():
        save(output / name, data)
    return ordered


def _save(job: Job, computed: _Computed, output: Path, spared: Sequence[Path]) -> Entry:
    """The entry, with where its copy went or why it could not be saved."""
    entry = computed.entry
    if not computed.copy:
        return entry
    try:
        folder = make_folder(output / job.name.parent)
        copy = save_copy(job.path, computed.copy, computed.extension, folder, spared=spared)
    except InputError as error:
        return replace(entry, findings=error.findings + entry.findings)
    return replace(entry, output=copy.relative_to(output).as_posix())


def _withdraw_outdated_copies(jobs: Sequence[Job], entries: dict[Job, Entry], output: Path) -> list[Entry]:
    """The entries in the order of the jobs. One that failed says what became of its earlier copies."""
    current = [job.path for job in jobs] + [output / entry.output for entry in entries.values() if entry.output]
    ordered = []
    for job in jobs:
        entry = entries[job]
        if entry.status == "failed":
            withdrawn = withdraw_copies(job.path, output / job.name.parent, current)
            entry = replace(entry, findings=worded([*entry.findings, *withdrawn]))
        ordered.append(entry)
    return ordered


def _compute(job: Job, options: Options) -> _Computed:
    # Only workers need the model, so the parent does not wait for numpy.
    from ..mot.pipeline import evaluate, make_copy

    name = job.name.as_posix()
    try:
        with speaking(options.language or "en"), no_traceback():
            copy = make_copy(evaluate(read_file(job.path), name, options))
    except InputError as error:
        return _Computed(Entry(name, error.findings))
    return _Computed(entry_of(name, copy.computation), copy.data, copy.extension)
