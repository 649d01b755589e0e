"""Workers compute, and only this process writes, so stopping them cannot leave half a file."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..findings import InputError, no_traceback, worded
from ..language import _, later, speaking
from ..mot.options import Options
from ..progress import Progress
from ..spreadsheet.reading.formats import read_file
from ..spreadsheet.saving import make_folder, save, save_copy, withdraw_copies
from .files import Job, find_jobs
from .summary import Entry, entry_of, summary_files
from .workers import in_parallel

_DIED = later(
    "The process that computed this workbook stopped, perhaps for lack of memory. Try it alone with `mot-excel"
    " compute`."
)


def run_batch(paths: Sequence[Path], output: Path, options: Options, processes: int, progress: Progress) -> list[Entry]:
    jobs = find_jobs(paths, output)
    make_folder(output)
    spared = [job.path for job in jobs if ".results" in job.path.name]
    entries: dict[Job, Entry] = {}
    progress(0, len(jobs))
    with closing(in_parallel(partial(_compute, options=options), jobs, processes)) as outcomes:
        for job, outcome in outcomes:
            entry, data, extension = outcome or (Entry(job.name.as_posix(), InputError(_(_DIED)).findings), b"", "")
            if data:
                try:
                    copy = save_copy(job.path, data, extension, make_folder(output / job.name.parent), spared=spared)
                    entry = replace(entry, output=copy.relative_to(output).as_posix())
                except InputError as error:
                    entry = replace(entry, findings=error.findings + entry.findings)
            entries[job] = entry
            progress(len(entries), len(jobs))
    current = [job.path for job in jobs] + [output / entry.output for entry in entries.values() if entry.output]
    for job in jobs:
        if (entry := entries[job]).status == "failed":
            withdrawn = withdraw_copies(job.path, output / job.name.parent, current)
            entries[job] = replace(entry, findings=worded([*entry.findings, *withdrawn]))
    ordered = [entries[job] for job in jobs]
    for name, data in summary_files(ordered).items():
        save(output / name, data)
    return ordered


def _compute(job: Job, options: Options) -> tuple[Entry, bytes, str]:
    # Only workers need the model, so the parent does not wait for numpy.
    from ..mot.pipeline import evaluate, make_copy

    name = job.name.as_posix()
    try:
        with speaking(options.language or "en"), no_traceback():
            copy = make_copy(evaluate(read_file(job.path), name, options))
    except InputError as error:
        return Entry(name, error.findings), b"", ""
    return entry_of(name, copy.computation), copy.data, copy.extension
