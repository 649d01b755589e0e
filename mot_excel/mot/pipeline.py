"""One workbook's way: file → cells → inputs → results → edits → copy."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from ..findings import Findings, InputError, Message
from ..language import current_language, speaking
from ..pages import Outcome
from ..progress import Progress
from ..spreadsheet.converting.editable import ConvertedBook, open_editable
from ..spreadsheet.reading.formats import read_file
from ..spreadsheet.saving import save_copy
from .analyses.run import run
from .layout.record import remembered_language
from .options import Options
from .reading.gap.record import Gap
from .reading.gap.wording import with_gap
from .reading.repeats import without_repeats
from .reading.symptoms import behind_causes
from .reading.weights import by_weight
from .reading.what_if import total
from .reading.workbook import Reading, read
from .results.computation import Computation
from .results.json_output import as_json
from .results.report import report, summary
from .writing.converted import report_lost_probabilities, with_chart
from .writing.copy import write_copy


@dataclass(frozen=True)
class Copy:
    computation: Computation
    data: bytes
    extension: str


def evaluate(
    data: bytes, name: str, options: Options, threads: int = 1, progress: Progress | None = None
) -> Computation:
    """Raises InputError if there is no result. A result with no bounds has an error among its findings.

    Its language is the one that was asked for, or else the workbook's, or else the one that is now spoken.
    """
    findings = Findings()
    with speaking(options.language or current_language()):
        book = open_editable(data, findings)
        language = options.language or remembered_language(book) or current_language()
    with speaking(language):
        reading = read(book, options)
        if isinstance(book, ConvertedBook):
            report_lost_probabilities(reading.origin.main, book, findings)
        if options.calibrate:
            from .calibrate import calibrated

            reading = calibrated(reading, options)
        study = reading.study
        results = run(study.model, options, study.scenarios, study.spending, threads, progress)
        findings.extend([*reading.findings, *map(reading.origin.locate, results.remarks)])
    if gap := _gap(reading):
        findings = Findings(with_gap(findings, gap, reading.origin.sheet))
    in_order = without_repeats(by_weight(behind_causes(findings), reading.origin, study.model))
    return Computation(
        input=name,
        sha256=hashlib.sha256(data).hexdigest(),
        options=options,
        language=language,
        reading=reading,
        results=results,
        findings=tuple(in_order),
        gap=gap,
    )


def _gap(reading: Reading) -> Gap | None:
    model = reading.study.model
    if model.inputs.is_in_range(total(model)):
        return None
    # Most runs fit, and need not wait for this import.
    from .reading.gap.search import find_gap

    return find_gap(reading.origin, model, reading.findings, reading.target.record.calibration)


def make_copy(computation: Computation) -> Copy:
    findings, target = Findings(computation.findings), computation.reading.target
    with speaking(computation.language):
        data = write_copy(computation, findings)
        if isinstance(target.book, ConvertedBook) and target.output and target.output.table:
            data = with_chart(data, target.output.table)
    return Copy(replace(computation, findings=tuple(findings)), data, target.book.kind)


def compute_file(
    path: Path,
    output: Path | None,
    options: Options,
    threads: int = 1,
    progress: Progress | None = None,
    spared: Collection[Path] = (),
) -> Outcome:
    copy = _copy_of(path, options, threads, progress)
    computation, language = copy.computation, copy.computation.language
    with speaking(language):
        saved = save_copy(path, copy.data, copy.extension, output, spared=spared)
        return Outcome(
            output=saved,
            findings=computation.messages,
            summary=summary(computation),
            json=speaking(language)(lambda: as_json(computation, saved)),
            report=speaking(language)(lambda: report(computation)),
            language=language,
            is_ranked=True,
        )


def _copy_of(path: Path, options: Options, threads: int = 1, progress: Progress | None = None) -> Copy:
    with speaking(options.language or "en"):
        return make_copy(evaluate(read_file(path), str(path), options, threads, progress))


def check_file(path: Path, options: Options) -> tuple[tuple[Message, ...], str]:
    """The findings and their language. It does all that `compute_file` does but save, so the two never disagree."""
    try:
        computation = _copy_of(path, options).computation
    except InputError as error:
        return error.findings, error.language
    return computation.messages, computation.language
