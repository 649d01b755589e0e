"""What we have to tell the user about their input: records that travel with the result, and are worded when shown."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Literal, Protocol

from .language import current_language
from .phrases import Text, phrase

#: An error stops the run, a warning may change a conclusion, and a note says what was assumed.
Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")


class Address(Protocol):
    @property
    def sheet(self) -> str: ...
    @property
    def ref(self) -> str: ...


#: What a finding is about: a cell, several with the main one first, a sheet by its name, or the whole file.
Place = Address | Sequence[Address] | str | None


def seen_from(sheet: str, cell: Address) -> str:
    """A cell's address, after its own sheet's name if that is another."""
    return cell.ref if cell.sheet == sheet else f"{cell.sheet}!{cell.ref}"


@dataclass(frozen=True)
class Message:
    """A finding in one language, as it is shown and as the library gives it."""

    severity: Severity
    sheet: str | None
    cell: str | None
    message: str
    code: str
    cells: list[str]

    def __hash__(self) -> int:
        return hash((self.sheet, self.cell, self.message))

    @property
    def where(self) -> str:
        return ", ".join(part for part in (self.sheet, self.cell) if part)

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.severity, self.where, self.message)))


@dataclass(frozen=True)
class Finding:
    severity: Severity
    #: Names the cause. Programs match it, so a released one never changes.
    code: str
    #: Each with its values.
    sentences: tuple[Text, ...]
    sheet: str | None = None
    #: The main one is first. One that is on another sheet has that sheet's name and "!" before it.
    cells: tuple[str, ...] = ()
    #: How far its cause could move the total or a share, as a fraction, where whoever found it can tell.
    effect: float | None = None
    #: The codes of other findings that would end with its cause.
    explains: frozenset[str] = frozenset()

    @staticmethod
    def at(place: Place, severity: Severity, code: str, *sentences: Text) -> "Finding":
        if place is None or isinstance(place, str):
            return Finding(severity, code, sentences, place)
        cells: Any = [place] if hasattr(place, "ref") else place
        sheet = cells[0].sheet
        refs = (seen_from(sheet, cell) for cell in cells)
        return Finding(severity, code, sentences, sheet, tuple(dict.fromkeys(refs)))

    @property
    def cell(self) -> str | None:
        return self.cells[0] if self.cells else None

    def worded(self) -> Message:
        text = " ".join(map(str, self.sentences))
        return Message(self.severity, self.sheet, self.cell, text, self.code, list(self.cells))


def worded(findings: Iterable[Finding | Message]) -> tuple[Message, ...]:
    """In the language that is now spoken, each once, and the worst first."""
    messages = (each.worded() if isinstance(each, Finding) else each for each in findings)
    return tuple(sorted(dict.fromkeys(messages), key=lambda message: SEVERITIES.index(message.severity)))


def has_errors(findings: Iterable[Finding | Message]) -> bool:
    return any(finding.severity == "error" for finding in findings)


class InputError(Exception):
    """The input cannot be used. `findings` holds every problem that was found, in the `language` of the run."""

    def __init__(self, findings: str | Iterable[Finding | Message]) -> None:
        if isinstance(findings, str):
            findings = [Finding("error", "unusable_input", (findings,))]
        self.findings = worded(findings)
        self.language = current_language()
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(str(finding) for finding in self.findings if finding.severity == "error")


def refusal(code: str, *sentences: Text, place: Place = None) -> InputError:
    """To raise for one error that ends the reading."""
    return InputError([Finding.at(place, "error", code, *sentences)])


class Findings(list[Finding]):
    """Collects findings, so that one pass reports every problem."""

    def add(self, severity: Severity, place: Place, code: str, *sentences: Text) -> None:
        self.append(Finding.at(place, severity, code, *sentences))

    def error(self, place: Place, code: str, *sentences: Text) -> None:
        self.add("error", place, code, *sentences)

    def warning(
        self, place: Place, code: str, *sentences: Text, effect: float | None = None, explains: Iterable[str] = ()
    ) -> None:
        finding = Finding.at(place, "warning", code, *sentences)
        self.append(replace(finding, effect=effect, explains=frozenset(explains)))

    def note(self, place: Place, code: str, *sentences: Text) -> None:
        self.add("note", place, code, *sentences)

    def stop_on_errors(self) -> None:
        if has_errors(self):
            raise InputError(self)

    def as_warnings(self, outcome: Text) -> list[Finding]:
        """For a part that no other result depends on, and that is left out instead."""
        return [
            replace(each, severity="warning", sentences=(*each.sentences, outcome))
            if each.severity == "error"
            else each
            for each in self
        ]


@contextmanager
def no_traceback() -> Iterator[None]:
    """A fault of ours must not bury a user in a traceback, nor stop the other workbooks."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if os.environ.get("MOT_EXCEL_DEBUG"):
            raise
        raise refusal(
            "internal_fault",
            phrase(
                "mot-excel met a fault of its own ({kind}: {error}), so there is no result. Your file was not"
                " changed. Please report this, with the file if you can share it.",
                kind=type(error).__name__,
                error=str(error),
            ),
        ) from error
