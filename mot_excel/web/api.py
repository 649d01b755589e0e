"""All that the page can ask for: bytes in, results out. It uses no disk, thread or process.

A reply has "ok" and "findings", and under "html" the parts of the page to replace, by their ids.
A request has the page's "language". A workbook that remembers another keeps it, unless "language_chosen" is set.
"""

import io
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any

from ..findings import InputError, Message, has_errors, no_traceback, refusal
from ..language import current_language, speaking
from ..mot.options import Options
from ..mot.template.contents import Contents
from ..mot.template.examples import EXAMPLES
from ..mot.template.from_spectrum import from_spectrum
from ..mot.template.workbook import new_workbook
from ..phrases import phrase
from ..progress import Progress
from ..report.html import render
from .page import known, markup
from .recent import recalled
from .work import Work, for_trials, stem

Json = dict[str, Any]
Answer = tuple[Json, dict[str, bytes]]


@dataclass(frozen=True)
class _Asked:
    request: Json
    files: list[tuple[str, bytes]]
    progress: Progress | None

    @property
    def file(self) -> tuple[str, bytes]:
        if len(self.files) != 1:
            raise refusal("no_file_chosen", phrase("Choose one file first."))
        return self.files[0]

    @property
    def options(self) -> Options:
        chosen = self.request.get("options", {})
        return Options(
            iterations=chosen.get("iterations"),
            seed=chosen.get("seed") or 0,
            sti_rule=chosen.get("sti_rule", "auto"),
            ignore_range=bool(chosen.get("ignore_range")),
            free_prevalence=bool(chosen.get("free_prevalence")),
            sheets=tuple(chosen.get("sheets", ())),
            language=known(self.request.get("language")) if self.request.get("language_chosen") else None,
        )

    @contextmanager
    def work(self) -> Iterator[Work]:
        """The computed workbook, in whose language the rest of the answer is."""
        work = recalled(*self.file, self.options, self.request.get("kept", []), self.progress)
        with speaking(work.language):
            yield work


def answer(request: Json, files: list[tuple[str, bytes]], progress: Progress | None = None) -> Answer:
    """Never raises: a failure is findings in the reply."""
    with speaking(known(request.get("language"))):
        try:
            with no_traceback():
                if request.get("action") not in _ACTIONS:
                    raise refusal(
                        "request_not_understood", phrase("The page asked for something unknown. Load it again.")
                    )
                return _ACTIONS[request["action"]](_Asked(request, files, progress))
        except InputError as error:
            return failure(error, files[0][0] if len(files) == 1 else ""), {}


def failure(error: InputError, name: str = "") -> Json:
    reply = _reply(error.findings, {"results": markup("errors.html", name=name, findings=error.findings)})
    reply["problem"] = markup("findings.html", findings=[f for f in error.findings if f.severity == "error"])
    return reply | {"json": {"input": name or None, "ok": False, "output": None, "findings": reply["findings"]}}


def _reply(findings: Sequence[Message], html: Mapping[str, str], **more: Any) -> Json:
    return {
        "ok": not has_errors(findings),
        "findings": [asdict(f) for f in findings],
        "html": html,
        "language": current_language(),
        **more,
    }


def _results(asked: _Asked) -> Answer:
    """What can be shown soonest. Writing the copy may add findings."""
    if len(asked.files) > 1 or asked.request.get("folder"):
        return _several(asked)
    with asked.work() as work:
        report = work.report(with_copy=False)
        shown = markup("results.html", name=work.name, report=report, findings=report.findings, **work.overview())
        return _reply(report.findings, {"results": shown}), {}


def _compute(asked: _Asked) -> Answer:
    if len(asked.files) > 1:
        return _several(asked)
    with asked.work() as work:
        findings = work.report().findings
        name, data = work.copy()
        shown = markup("warnings.html", findings=findings)
        return _reply(findings, {"findings": shown}, json=work.json()), {name: data}


def _report(asked: _Asked) -> Answer:
    with asked.work() as work:
        whole = render(work.report())
        return _reply((), {}), {f"{stem(work.name)}.results.html": whole.encode(errors="replace")}


def _figures(asked: _Asked) -> Answer:
    from ..report.figures import figure_files

    with asked.work() as work:
        figures = figure_files(work.report(), asked.progress)
        return _reply((), {}), {f"{stem(work.name)}.figures.zip": _zipped(figures)}


def _several(asked: _Asked) -> Answer:
    from ..batch.in_memory import run_in_memory
    from ..batch.summary import comparison

    batch = run_in_memory(asked.files, asked.options, asked.progress)
    tables = comparison(batch.entries).tables
    shown = markup(
        "several.html",
        entries=batch.entries,
        options=asked.options,
        left_out=batch.left_out,
        tables=tables,
    )
    workbooks = [{"name": name, "json": json} for name, json in batch.json.items()]
    return _reply((), {"results": shown}, workbooks=workbooks), {"results.zip": _zipped(batch.files)}


def _try(asked: _Asked) -> Answer:
    with asked.work() as work:
        findings, shown, json = for_trials(work).tried(asked.request.get("name", ""), asked.request["changes"])
        return _reply(findings, {"averted": markup("averted.html", findings=findings, **shown)}, json=json), {}


def _new(asked: _Asked) -> Answer:
    if asked.request.get("example"):
        return _reply((), {}), {"jamaica_2012.xlsx": new_workbook(EXAMPLES["jamaica"].translated())}
    return _reply((), {}), {"mot_2012.xlsx": new_workbook(Contents().translated())}


def _spectrum(asked: _Asked) -> Answer:
    name, data = asked.file
    year = asked.request.get("year")
    if not isinstance(year, int):
        raise refusal("year_unreadable", phrase("Type the year as a whole number, such as 2023."))
    contents, findings = from_spectrum(data, year)
    notes = {"start-notes": markup("findings.html", findings=findings)}
    return _reply(findings, notes), {f"{stem(name)}_{year}.xlsx": new_workbook(contents.translated())}


def _zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


_ACTIONS: dict[str, Callable[[_Asked], Answer]] = {
    "results": _results,
    "compute": _compute,
    "report": _report,
    "figures": _figures,
    "try": _try,
    "new": _new,
    "spectrum": _spectrum,
}
