"""One self-contained HTML file."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ..language import _, current_language, later, plural
from ..pages import TEXT, Report, Table, first_and_further, first_warnings, severity_name, show
from ..version import __version__
from .figures import draw


@cache
def environment() -> Environment:
    loader = PackageLoader("mot_excel.report")
    templates = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.globals.update(show=show, figure=_figure, version=__version__, TEXT=TEXT, severity_name=severity_name)
    templates.globals.update(first_and_further=first_and_further)
    # These give plain text, which is escaped like any other value.
    templates.globals.update(_=_, plural=plural, later=later, current_language=current_language)
    return templates


def render(report: Report) -> str:
    serious = [finding for finding in report.findings if finding.severity != "note"]
    rest = ""
    if report.main_chart:
        serious, rest = first_warnings(serious)
    return (
        environment().get_template("report.html").render(title=report.title, report=report, findings=serious, rest=rest)
    )


def _figure(table: Table, titled: bool = False) -> Markup:
    # The text within is escaped already.
    return Markup(draw(table, titled).svg().decode())
