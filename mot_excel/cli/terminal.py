"""Results go to standard output; findings and progress to standard error."""

import codecs
import json
import re
import shutil
import sys
import textwrap
import time
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from typing import Any

import click

from ..findings import InputError, Message, no_traceback
from ..language import _, later
from ..pages import TEXT, Page, Table, first_and_further, show
from ..progress import Progress

#: An error handler for consoles that lack a character, such as Windows-1252.
NEAREST = "mot-excel-nearest"
_SPELLED = {"β": "beta", "−": "-", "–": "-", "“": '"', "”": '"', "×": "x", "±": "+/-", "…": "..."}
_SPELLED |= {"«": '"', "»": '"', "„": '"', "’": "'", "—": "-", "œ": "oe", "¿": "", "¡": "", "№": "No"}
# Russian in Latin letters can still be read, and a row of question marks cannot.
_LATIN = "a,b,v,g,d,e,yo,zh,z,i,y,k,l,m,n,o,p,r,s,t,u,f,kh,ts,ch,sh,shch,',y,',e,yu,ya"
for _letter, _latin in zip("абвгдеёжзийклмнопрстуфхцчшщъыьэюя", _LATIN.split(","), strict=True):
    _SPELLED |= {_letter: _latin, _letter.upper(): _latin.capitalize()}
_WRITTEN = {
    "copy": later("Wrote the copy: {path}"),
    "report": later("Wrote the report: {path}"),
    "figures": later("Wrote the figures: {path}"),
    "workbook": later("Wrote the workbook: {path}"),
    "copies": later("Wrote the copies: {path}"),
    "summary": later("Wrote the summary: {path}"),
    "priors": later("Wrote the priors: {path}"),
    "table": later("Wrote the table: {path}"),
}
_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}


def _nearest(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    plain = (
        _SPELLED.get(c, unicodedata.normalize("NFKD", c).encode("ascii", "ignore").decode() or "?") for c in missing
    )
    return "".join(plain), error.end


codecs.register_error(NEAREST, _nearest)


def _printable(text: str) -> str:
    """A workbook's text must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def _as_printed(text: str) -> str:
    """A character that the console lacks may become several, which a column's width must allow for."""
    encoding = sys.stdout.encoding or "utf-8"
    return _printable(text).encode(encoding, NEAREST).decode(encoding)


def say(text: str = "") -> None:
    click.echo(_printable(text))


def print_written(files: Mapping[str, str]) -> None:
    for what, path in files.items():
        say(_(_WRITTEN[what], path=path))


def print_json(result: Mapping[str, Any]) -> None:
    click.echo(json.dumps(result, allow_nan=False))


def _print_table(table: Table) -> None:
    rows = [*table.rows, *filter(None, [table.total])]
    columns = [
        [_as_printed(text) for text in (column.header, *(show(row[index], column.format) for row in rows))]
        for index, column in enumerate(table.columns)
    ]
    widths = [max(map(len, column)) for column in columns]
    sides = ["<" if column.format == TEXT else ">" for column in table.columns]
    lines = [
        "  ".join(f"{text:{side}{width}}" for text, side, width in zip(texts, sides, widths, strict=True)).rstrip()
        for texts in zip(*columns, strict=True)
    ]
    click.secho(lines[0], bold=True)
    click.echo("\n".join(["-" * max(map(len, lines)), *lines[1:]]))


def print_page(page: Page) -> None:
    say(page.title)
    for table in page.tables:
        say()
        _print_table(table)
    say()
    for note in page.notes:
        say(note)


def print_findings(findings: Iterable[Message], name: str = "") -> None:
    width = shutil.get_terminal_size().columns - 1 if sys.stderr.isatty() else 0
    for finding in findings:
        # Scripts look for this word, so it is the same in every language.
        severity = finding.severity
        text = _printable(": ".join(filter(None, (severity, name, finding.where, finding.message))))
        text = textwrap.fill(text, width, subsequent_indent="  ", break_on_hyphens=False) if width > 20 else text
        click.echo(
            click.style(severity, _COLOURS[finding.severity], bold=True) + text[len(severity) :],
            err=True,
        )


def print_first_findings(findings: Sequence[Message], name: str = "") -> None:
    """Beside a copy, whose Findings sheet has them all. Notes would bury a warning, so they are then only counted."""
    first, further = first_and_further(findings)
    print_findings(first or findings, name)
    if first and len(findings) > len(first):
        notes = len(findings) - len(first) - len(further)
        rest = _(
            "More warnings: {warnings:,}. Notes: {notes:,}. All are listed under Findings.",
            warnings=len(further),
            notes=notes,
        )
        click.echo(_printable(": ".join(filter(None, (name, rest)))), err=True)


def print_failure(error: InputError, as_json: bool = False, name: str = "") -> None:
    print_findings(error.findings, name)
    if as_json:
        print_json(
            {"input": name or None, "ok": False, "output": None, "findings": [asdict(f) for f in error.findings]}
        )


@contextmanager
def exit_on_bad_input(as_json: bool = False, name: str = "") -> Iterator[None]:
    try:
        with no_traceback():
            yield
    except InputError as error:
        print_failure(error, as_json, name)
        sys.exit(1)


@contextmanager
def progress(what: str) -> Iterator[Progress]:
    """Silent for the first half second. Then a bar, or a line now and then if the output goes to a file."""
    due = time.monotonic() + (0.5 if sys.stderr.isatty() else 2)
    bar: Any = None

    with ExitStack() as stack:

        def update(done: int, total: int) -> None:
            nonlocal due, bar
            if time.monotonic() < due:
                return
            if not sys.stderr.isatty():
                click.echo(_("{what}: {done:,} of {total:,}", what=_(what), done=done, total=total), err=True)
                due = time.monotonic() + 5
                return
            if bar is None:
                from rich.console import Console
                from rich.progress import Progress as Bar

                bar = stack.enter_context(Bar(console=Console(stderr=True), transient=True))
                bar.add_task(_(what))
            bar.update(0, completed=done, total=total)

        yield update
