"""A computed workbook of either model, from which the page takes one thing at a time."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any

from ..findings import Findings, InputError, Message, refusal, worded
from ..ipm.workbook import layout as ipm_layout
from ..language import speaking
from ..mot.analyses.scenarios import Scenario
from ..mot.options import Options
from ..mot.pipeline import Copy, evaluate, make_copy
from ..mot.results.computation import Computation
from ..mot.results.gap_page import gap_page
from ..mot.results.json_output import as_json, scenario_json
from ..mot.results.report import report
from ..mot.results.scenario_changes import changes_said
from ..mot.trials import Row, choices, try_scenario, with_rows, with_trial
from ..pages import Report
from ..phrases import phrase
from ..progress import Progress
from ..spreadsheet.converting.editable import open_editable
from ..spreadsheet.entries.labelled import labelled_cells
from .page import known

if TYPE_CHECKING:
    from ..ipm.pipeline import Fitted


@dataclass
class MotWork:
    name: str
    computation: Computation
    #: Scenarios that were tried on the page, and that the copy's Scenarios sheet is to get.
    kept: Sequence[tuple[Scenario, Sequence[Row]]] = ()
    _copy: Copy | None = None
    # A workbook's sheets are parsed when they are first needed, which two threads must not do at once.
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def language(self) -> str:
        return self.computation.language

    def _written(self) -> Copy:
        with self._lock:
            if self._copy is None:
                copy = make_copy(self.computation)
                self._copy = with_rows(copy, self.kept) if self.kept else copy
            return self._copy

    def copy(self) -> tuple[str, bytes]:
        copy = self._written()
        return f"{stem(self.name)}.results{copy.extension}", copy.data

    def json(self) -> dict[str, Any]:
        return as_json(self._written().computation, Path(self.copy()[0]))

    def report(self, with_copy: bool = True) -> Report:
        return report(self._written().computation if with_copy else self.computation)

    def overview(self) -> dict[str, Any]:
        computation = self.computation
        gap = gap_page(computation.gap, computation.reading.origin.sheet)
        return {"computation": computation, "choices": choices(computation.results.inputs), "summary": None, "gap": gap}

    def tried(
        self, name: str, changes: Sequence[dict[str, Any]]
    ) -> tuple[Sequence[Message], dict[str, Any], dict[str, Any]]:
        trial = try_scenario(self.computation, name, _rows(changes))
        results = self.computation.results
        shown = {"results": results, "outcome": trial.outcome, "changes": changes_said(results.inputs, trial.outcome)}
        return worded(trial.findings), shown, scenario_json(self.computation, trial.outcome)

    def keeping(self, scenarios: Sequence[dict[str, Any]]) -> "MotWork":
        computation = self.computation
        kept = []
        for each in scenarios:
            rows = _rows(each["changes"])
            trial = try_scenario(computation, each["name"], rows)
            computation = with_trial(computation, trial)
            kept.append((trial.scenario, rows))
        return MotWork(self.name, computation, kept, _lock=self._lock)


@dataclass(frozen=True)
class IpmWork:
    name: str
    fitted: "Fitted"
    language: str = "en"

    def copy(self) -> tuple[str, bytes]:
        return f"{stem(self.name)}.results{self.fitted.extension}", self.fitted.copy

    def json(self) -> dict[str, Any]:
        return self.fitted.json() | {"output": self.copy()[0]}

    def report(self, with_copy: bool = True) -> Report:
        return self.fitted.report

    def overview(self) -> dict[str, Any]:
        return {"computation": None, "summary": self.fitted.summary}


Work = MotWork | IpmWork


def start(name: str, data: bytes, options: Options, progress: Progress | None) -> Work:
    try:
        return MotWork(name, evaluate(data, name, options, progress=progress))
    except InputError:
        if not _is_ipm(data):
            raise
    from ..ipm import pipeline

    with speaking("en"):
        return IpmWork(name, pipeline.fit_bytes(data, name, pipeline.Options(seed=options.seed), progress))


def for_trials(work: Work) -> MotWork:
    if not isinstance(work, MotWork):
        raise refusal(
            "trial_needs_mot_workbook", phrase("A change can be tried only on a Modes of Transmission workbook.")
        )
    return work


def stem(name: str) -> str:
    return PureWindowsPath(name).stem


def _is_ipm(data: bytes) -> bool:
    """By its labels, since a team may have a sheet called Settings too."""
    book = open_editable(data, Findings())
    settings = book.named(ipm_layout.SETTINGS)
    labels = labelled_cells(book.sheet(settings), ipm_layout.SETTING_LABELS, Findings()) if settings else {}
    return bool(labels.keys() & {"region", "training"})


def _rows(changes: Sequence[dict[str, Any]]) -> list[Row]:
    return [
        Row(tuple(c["groups"]), c["input"], c["value"], bool(c.get("multiplies")), known(c.get("language")))
        for c in changes
    ]
