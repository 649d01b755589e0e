"""The commands. Each imports what it needs when it runs, so that `--help` is instant."""

import atexit
import gc
import io
import os
import sys

import click

from ..version import __version__
from . import terminal
from .contact_rate import contact_rate
from .ipm import ipm
from .mot import batch, check, compute, new, serve


@click.group(
    commands=[compute, check, new, batch, serve, ipm, contact_rate],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="mot-excel")
def commands() -> None:
    """Compute HIV Modes of Transmission workbooks, with uncertainty bounds and no macro.

    \b
    To try it:  mot-excel new jamaica.xlsx --example jamaica
                mot-excel compute jamaica.xlsx
    """


def main() -> None:
    # Our matrices are small, so the linear-algebra library's threads would only compete with our own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most of what we make lives until the end, so looking for garbage often, or on the way out, is wasted.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=terminal.NEAREST)
    commands(prog_name="mot-excel")
