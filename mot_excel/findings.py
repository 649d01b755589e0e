"""What we have to tell the user about their input, as records that travel with the result."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal, Protocol

from .language import _, plural

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")


class Place(Protocol):
    @property
    def sheet(self) -> str: ...
    @property
    def ref(self) -> str: ...


@dataclass(frozen=True)
class Finding:
    """An error stops the run, a warning may change a conclusion, and a note says what was assumed."""

    severity: Severity
    sheet: str | None
    cell: str | None
    message: str

    @property
    def where(self) -> str:
        return ", ".join(part for part in (self.sheet, self.cell) if part)

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.severity, self.where, self.message)))


class InputError(Exception):
    """The input cannot be used. `findings` holds every problem that was found."""

    def __init__(self, findings: str | Iterable[Finding]) -> None:
        listed = [Finding("error", None, None, findings)] if isinstance(findings, str) else findings
        self.findings = worst_first(listed)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(str(finding) for finding in self.findings if finding.severity == "error")


class Findings(list[Finding]):
    """Collects findings, so that one pass reports every problem. A place is a cell or a sheet's name."""

    def add(self, severity: Severity, place: Place | str | None, message: str) -> None:
        if place is None or isinstance(place, str):
            self.append(Finding(severity, place, None, message))
        else:
            self.append(Finding(severity, place.sheet, place.ref, message))

    def error(self, place: Place | str | None, message: str) -> None:
        self.add("error", place, message)

    def warning(self, place: Place | str | None, message: str) -> None:
        self.add("warning", place, message)

    def note(self, place: Place | str | None, message: str) -> None:
        self.add("note", place, message)

    def stop_on_errors(self) -> None:
        if has_errors(self):
            raise InputError(self)

    def as_warnings(self, outcome: str) -> list[Finding]:
        """For a part that no other result depends on, and that is left out instead."""
        return [
            replace(each, severity="warning", message=f"{each.message} {outcome}") if each.severity == "error" else each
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
        raise InputError(
            _(
                "mot-excel met a fault of its own ({kind}: {error}), so there is no result. Your file was not"
                " changed. Please report this, with the file if you can share it.",
                kind=type(error).__name__,
                error=error,
            )
        ) from error


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)


def worst_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(dict.fromkeys(findings), key=lambda finding: SEVERITIES.index(finding.severity)))


def listed(names: Iterable[str], most: int = 8) -> str:
    """'A, B and C', for a message."""
    items = list(names)
    if len(items) > most:
        items[most - 1 :] = [plural("{count:,} more", "{count:,} more", len(items) - most + 1)]
    return _("{others} and {last}", others=", ".join(items[:-1]), last=items[-1]) if items[1:] else "".join(items)


def quoted(names: Iterable[str], most: int = 8) -> str:
    return listed((_("“{name}”", name=name) for name in names), most)
