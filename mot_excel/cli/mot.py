"""The commands for Modes of Transmission workbooks."""

import sys
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from ..findings import InputError, Message, has_errors, no_traceback
from ..language import _, later, plural, speaking
from ..mot.options import MOST_INFECTIOUS_YEARS, MOST_ITERATIONS, STI_RULES, Options
from ..phrases import listed
from ..progress import cores
from . import terminal
from .delivery import deliver, output_path
from .flags import PATH, figures_option, json_flag, language_option, output_option, report_flag, seed_option

_MODEL_OPTIONS = [
    click.option(
        "--iterations",
        type=click.IntRange(1, MOST_ITERATIONS),
        metavar="N",
        help="Runs to keep.  [default: the workbook's, or 1,000]",
    ),
    seed_option,
    click.option(
        "--sti-rule",
        type=click.Choice(["auto", *STI_RULES]),
        default="auto",
        help="Whose STI prevalence counts.  [default: auto]",
    ),
    click.option(
        "--calibrate",
        is_flag=True,
        help="Multiply the copy's sexual and needle probabilities by the factor that fits the range of new infections.",
    ),
    click.option("--ignore-range", is_flag=True, help="Keep runs whose total is outside the range of new infections."),
    click.option("--free-prevalence", is_flag=True, help="Do not hold adult prevalence fixed in the runs."),
    click.option(
        "--infectious-years",
        type=click.FloatRange(0, MOST_INFECTIOUS_YEARS, min_open=True),
        metavar="N",
        help="Years over which onward transmission is added up.  [default: the workbook's, or 10]",
    ),
    click.option(
        "--sheet",
        "sheets",
        multiple=True,
        metavar="NAME",
        help="The sheet to use, where several hold a table or ranges.",
    ),
    language_option("the workbook's, or en"),
]


def model_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_MODEL_OPTIONS):
        command = option(command)
    return command


@click.command()
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
@output_option
@model_options
@json_flag
@report_flag
@figures_option
def compute(
    files: tuple[Path, ...], output: str | None, as_json: bool, report: bool, figures: Path | None, **choices: Any
) -> None:
    """Write a copy of each workbook with its results, bounds and graphs."""
    from ..mot.pipeline import compute_file

    several = len(files) > 1
    if several and output and Path(output).suffix.lower() in (".xlsx", ".xlsm"):
        raise click.UsageError("With several files, -o must be a folder.")
    with terminal.exit_on_bad_input(as_json):
        options = Options(**choices)
        target = output_path(output, several)
    spared = list(files)
    done = []
    for path in files:
        try:
            with no_traceback():
                with terminal.progress(later("Runs kept")) as progress:
                    outcome = compute_file(path, target, options, cores(), progress, spared)
                spared.append(outcome.output)
                folder = figures / outcome.output.name.replace(".", "_") if figures and several else figures
                done.append(deliver(outcome, "copy", as_json, report, folder, str(path) if several else ""))
        except InputError as error:
            terminal.print_failure(error, as_json, str(path))
            done.append(False)
    sys.exit(0 if all(done) else 1)


@click.command()
@click.argument("file", type=PATH)
@model_options
@json_flag
def check(file: Path, as_json: bool, **choices: Any) -> None:
    """List a workbook's problems, and write nothing."""
    from ..mot.pipeline import check_file

    with terminal.exit_on_bad_input(as_json, str(file)):
        findings, language = check_file(file, Options(**choices))
    with speaking(language):
        terminal.print_findings(findings)
        if as_json:
            terminal.print_json(
                {"input": str(file), "ok": not has_errors(findings), "findings": [asdict(f) for f in findings]}
            )
        else:
            terminal.say(_verdict(str(file), findings))
    sys.exit(int(has_errors(findings)))


def _verdict(file: str, findings: Sequence[Message]) -> str:
    if not findings:
        return _("{file} can be computed: no findings.", file=file)
    counts = Counter(finding.severity for finding in findings)
    named = {
        "error": plural("{count:,} error", "{count:,} errors", counts["error"]),
        "warning": plural("{count:,} warning", "{count:,} warnings", counts["warning"]),
        "note": plural("{count:,} note", "{count:,} notes", counts["note"]),
    }
    found = ", ".join(named[severity] for severity in counts)
    if has_errors(findings):
        # Translators: {counts} is a list such as "1 error, 2 notes".
        return _("{file} needs fixing: {counts}.", file=file, counts=found)
    return _("{file} can be computed: {counts}.", file=file, counts=found)


@click.command()
@click.argument("file", type=PATH)
@click.option("--example", type=click.Choice(["jamaica", "manual-2005"]), help="Fill it with published inputs.")
@click.option("--country", metavar="NAME", help="The name to put on it.")
@click.option("--spectrum", type=PATH, metavar="FILE", help="Take the national figures from this .PJNZ file.")
@click.option("--year", type=int, metavar="YEAR", help="The year to take from the Spectrum file.")
@language_option("en")
def new(
    file: Path, example: str | None, country: str | None, spectrum: Path | None, year: int | None, language: str | None
) -> None:
    """Write a blank workbook, or a filled example."""
    from ..mot.template.new_file import write_new

    if (spectrum is None) != (year is None):
        raise click.UsageError("Give --spectrum and --year together.")
    if spectrum and example:
        raise click.UsageError("Give --spectrum or --example, and not both.")
    with terminal.exit_on_bad_input():
        terminal.print_findings(
            write_new(file, example=example, country=country, spectrum=spectrum, year=year, language=language)
        )
    terminal.print_written({"workbook": str(file)})


@click.command()
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="PATH...")
@click.option(
    "-o", "--output", required=True, type=PATH, metavar="DIR", help="The folder for the copies and the summary."
)
@click.option(
    "--jobs", type=click.IntRange(min=1), metavar="N", help="Workbooks at a time.  [default: one for each core]"
)
@model_options
def batch(paths: tuple[Path, ...], output: Path, jobs: int | None, **choices: Any) -> None:
    """Compute every workbook in files and folders, and summarise them."""
    from ..batch.run import run_batch
    from ..batch.summary import poor_fits

    with terminal.exit_on_bad_input(), terminal.progress(later("Workbooks")) as progress:
        entries = run_batch(paths, output, Options(**choices), jobs or cores(), progress)
    for entry in entries:
        if entry.status == "failed":
            terminal.print_findings((each for each in entry.findings if each.severity != "note"), entry.workbook)
    counts = Counter(entry.status for entry in entries)
    terminal.say(
        plural(
            "{count:,} workbook: {ok:,} ok, {warned:,} with warnings, {failed:,} failed.",
            "{count:,} workbooks: {ok:,} ok, {warned:,} with warnings, {failed:,} failed.",
            len(entries),
            ok=counts["ok"],
            warned=counts["warning"],
            failed=counts["failed"],
        )
    )
    for sentence in poor_fits(entries):
        terminal.say(sentence)
    terminal.print_written(
        {"copies": str(output), "summary": str(listed([str(output / "summary.xlsx"), "summary.csv"]))}
    )
    sys.exit(int(counts["failed"] > 0))


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="The port on this computer.  [default: 8765, or any free one]",
)
@click.option("--no-browser", is_flag=True, help="Print the address, and do not open it.")
@language_option("the browser's")
def serve(port: int | None, no_browser: bool, language: str | None) -> None:
    """Open a page in the browser to drop a workbook on."""
    import threading
    import webbrowser

    from ..web import server

    def when_ready(address: str) -> None:
        terminal.say(_("The page is at {address} (this computer only). Press Ctrl-C to stop.", address=address))
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with terminal.exit_on_bad_input():
        server.serve(port, when_ready, language)
