"""The command for the effective contact rate."""

import re
from pathlib import Path

import click

from ..contact_rate.indicator import UNITS
from . import terminal
from .delivery import deliver, output_path
from .flags import PATH, json_flag


@click.command("contact-rate")
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
@click.option(
    "-o", "--output", metavar="PATH", help="An .xlsx or .csv file, or a folder.  [default: beside the first input]"
)
@click.option(
    "--country",
    "countries",
    multiple=True,
    metavar="NAMES",
    help="Names or codes, separated by commas.  [default: all]",
)
@click.option("--years", multiple=True, metavar="YEARS", help="Such as 2018, 2010-2018 or 2010,2015.  [default: all]")
@click.option(
    "--incidence-per",
    type=click.Choice(["uninfected", "population"]),
    help="Whom incidence is a share of.  [default: as the source implies]",
)
@click.option(
    "--indicator",
    "indicators",
    multiple=True,
    metavar="[FILE=]WHAT",
    help=f"What a file holds, if it does not say: {', '.join(UNITS)}.",
)
@json_flag
def contact_rate(
    files: tuple[Path, ...],
    output: str | None,
    countries: tuple[str, ...],
    years: tuple[str, ...],
    incidence_per: str | None,
    indicators: tuple[str, ...],
    as_json: bool,
) -> None:
    """Compare epidemics across countries and years."""
    from ..contact_rate.pipeline import compare

    units = _units_by_file(files, indicators)
    wanted = _years(",".join(years))
    with terminal.exit_on_bad_input(as_json):
        deliver(compare(units, output_path(output), countries, wanted, incidence_per), "table", as_json)


def _units_by_file(files: tuple[Path, ...], indicators: tuple[str, ...]) -> dict[Path, list[str]]:
    units: dict[Path, list[str]] = {file: [] for file in files}
    for typed in indicators:
        name, _, unit = typed.rpartition("=")
        meant = [file for file in files if not name or name == file.name or Path(name) == file]
        if unit not in UNITS or not meant:
            raise click.BadParameter(
                f"Give one of {', '.join(UNITS)}, after FILE= if it is for one of the files.", param_hint="--indicator"
            )
        for file in meant:
            units[file].append(unit)
    return units


def _years(typed: str) -> set[int]:
    years: set[int] = set()
    for part in filter(None, typed.replace(" ", "").split(",")):
        span = re.fullmatch(r"(\d{4})(?:[-–:](\d{4}))?", part)
        if span is None or span[1] > (span[2] or span[1]):
            raise click.BadParameter("Give years such as 2018, 2010-2018 or 2010,2015.", param_hint="--years")
        years.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return years
