"""The commands of the Incidence Patterns Model."""

import sys
from pathlib import Path

import click

from ..findings import Findings, worded
from ..ipm.model.inputs import Hazards
from ..ipm.model.parameters import REGIONS
from . import terminal
from .delivery import deliver, output_path
from .flags import PATH, figures_option, json_flag, output_option, report_flag, seed_option

_REGION = click.Choice(REGIONS, case_sensitive=False)


@click.group()
def ipm() -> None:
    """Estimate new infections by province and marital status."""


@ipm.command()
@click.argument("file", type=PATH)
@click.argument("more_provinces", nargs=-1, metavar="")
@click.option(
    "--provinces", multiple=True, metavar="NAMES", help="Their names, separated by commas, or how many.  [default: 3]"
)
@click.option("--region", type=_REGION, help="Whose priors to use.  [default: pooled]")
@click.option("--example", type=click.Choice(["malawi"]), help="Fill it with public figures.")
@click.option("--country", metavar="NAME", help="The name to put on it.")
@click.option(
    "--spectrum",
    "spectra",
    multiple=True,
    type=PATH,
    metavar="FILE",
    help="A regional .PJNZ file to make a province of. Give one for each.",
)
@click.option("--year", type=int, metavar="Y", help="The year to take from them.")
def new(
    file: Path,
    more_provinces: tuple[str, ...],
    provinces: tuple[str, ...],
    region: str | None,
    example: str | None,
    country: str | None,
    spectra: tuple[Path, ...],
    year: int | None,
) -> None:
    """Write a blank input workbook, or a filled example."""
    from ..ipm.workbook.from_spectrum import spectrum_workbook
    from ..ipm.workbook.template import blank_workbook, malawi_workbook
    from ..spreadsheet.reading.formats import read_file
    from ..spreadsheet.saving import save_new

    if (more_provinces and not provinces) or (provinces and example):
        raise click.UsageError("Name the provinces after --provinces, and not together with --example.")
    if bool(spectra) != (year is not None) or (spectra and (provinces or example)):
        raise click.UsageError("Give --spectrum and --year together, and without --provinces or --example.")
    with terminal.exit_on_bad_input():
        findings = Findings()
        if year is not None:
            files = [(path.name, read_file(path)) for path in spectra]
            data = spectrum_workbook(files, year, region, country, findings)
        elif example:
            data = malawi_workbook(region, country)
        else:
            data = blank_workbook(_province_names(provinces, more_provinces), region, country)
        save_new(file, data)
    terminal.print_findings(worded(findings))
    terminal.print_written({"workbook": str(file)})


def _province_names(provinces: tuple[str, ...], more: tuple[str, ...]) -> list[str]:
    """Without quotes a shell splits "North West, Gauteng" at its spaces, and some split at the comma too."""
    has_commas = any("," in text for text in (*provinces, *more))
    separator = " " if has_commas else ","
    typed = separator.join([",".join(provinces), *more])
    return [name.strip() for name in typed.split(",") if name.strip()]


@ipm.command()
@click.argument("file", type=PATH)
@output_option
@seed_option
@click.option("--priors", type=PATH, metavar="FILE", help="Priors of the risks, as `ipm train` wrote them.")
@click.option(
    "--hazards",
    type=click.Choice(["local", "shared"]),
    default="local",
    show_default=True,
    help="local: the totals set each province's level. shared: the paper's model, with one level for all.",
)
@json_flag
@report_flag
@figures_option
def fit(
    file: Path,
    output: str | None,
    seed: int,
    priors: Path | None,
    hazards: Hazards,
    as_json: bool,
    report: bool,
    figures: Path | None,
) -> None:
    """Write a copy of the workbook with infections by group and province."""
    from ..ipm.pipeline import fit_file

    with terminal.exit_on_bad_input(as_json, str(file)):
        with terminal.progress("Effective draws") as progress:
            outcome = fit_file(file, output_path(output), seed, hazards, priors, progress)
        sys.exit(0 if deliver(outcome, "copy", as_json, report, figures) else 1)


@ipm.command()
@click.argument("file", type=PATH)
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="The name of the priors file, or a folder for it.  [default: beside the input]",
)
@seed_option
@click.option("--region", type=_REGION, help="For a plain table: whose priors to start from.  [default: pooled]")
@json_flag
@report_flag
def train(file: Path, output: str | None, seed: int, region: str | None, as_json: bool, report: bool) -> None:
    """Fit the risks to a cohort, and write them as priors for `fit`.

    FILE is an input workbook with its Cohort sheet filled in, or a table with
    the columns Group, Infections and Person-years.
    """
    from ..ipm.train_pipeline import train_file

    with terminal.exit_on_bad_input(as_json, str(file)):
        with terminal.progress("Effective draws") as progress:
            outcome = train_file(file, output_path(output), seed, region, progress)
        deliver(outcome, "priors", as_json, report)
