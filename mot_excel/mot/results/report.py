"""What the report and the terminal add to the result pages."""

from dataclasses import astuple, replace

from ...language import _, later
from ...pages import COUNT, PERCENT, RATE, Column, Page, Report, Table, Value, findings_page
from ..analyses.run import Results
from .analysis_pages import analysis_pages, output_page, validation_page
from .calibration import calibration_sentence
from .computation import Computation
from .gap_page import gap_page
from .inputs_page import inputs_page
from .misfit import cautioned, marked, range_ignored
from .sensitivity_page import tornadoes_by_group
from .summary_page import headline, main_chart, title, total_bounds, total_sentence

_METHOD = [
    later(
        "A group's new infections are its uninfected people times their chance of infection in a year. That chance"
        " follows from their partners, their unprotected acts with each, the prevalence of HIV and STIs among those"
        " partners, and the probability per act, which circumcision and ART lower. The model is that of the UNAIDS"
        " Modes of Transmission manual of 2012."
    ),
    later(
        "For the bounds, every input that has a range is drawn within it: half of the draws evenly below its value, and"
        " half evenly above. The low-risk group takes up the rest of the population and of its prevalence, clients'"
        " acts are set to match sex workers', and runs whose total is outside the national range are discarded."
    ),
    later(
        "The model treats everyone in a group alike, gives each person one risk, and looks one year ahead. It therefore"
        " understates what key populations contribute over time. The bounds reflect the ranges that were typed, and not"
        " these assumptions."
    ),
    later("mot-excel is not a UNAIDS product."),
]


def report(computation: Computation) -> Report:
    results = computation.results
    pages = [
        gap_page(computation.gap, computation.reading.origin.sheet),
        output_page(results),
        validation_page(results, computation.reading.study.sources),
        *analysis_pages(results),
    ]
    pages = [
        *(page for page in pages if page.tables),
        _contact_rate_page(results),
        findings_page(computation.messages, computation.record),
        inputs_page(computation.reading.origin.as_read, computation.reading.origin.sheet),
        Page("", _("Method and limits"), [_(paragraph) for paragraph in _METHOD]),
    ]
    return Report(
        title=title(computation),
        headline=headline(results),
        findings=computation.messages,
        pages=pages,
        main_chart=main_chart(results),
        more_figures=[cautioned(table, results) for table in tornadoes_by_group(results)],
    )


def summary(computation: Computation) -> Page:
    """For the terminal."""
    results = computation.results
    columns = [
        Column(_("Risk group")),
        Column(_("Infections"), COUNT),
        *(Column(name, PERCENT) for name in (_("Share"), _("Low"), _("Median"), _("High"))),
    ]
    rows: list[list[Value]] = [
        [
            row.group.label,
            row.new_infections,
            row.share,
            *(astuple(row.share_bounds) if row.share_bounds else [None] * 3),
        ]
        for row in results.groups
        if row.group.size
    ]
    table = Table("", columns, rows, [_("Total"), results.total, None, None, None, None])
    edition = _(
        "{edition} edition. STI rule: {rule}.", edition=computation.reading.origin.edition.name, rule=computation.rule
    )
    notes = [f"{edition} {computation.runs_kept}", _("In the table, the infections and the share are point estimates.")]
    if ignored := range_ignored(results):
        notes.append(ignored)
    elif total_bounds(results):
        notes.append(_("The total above it is the median of the runs, rounded."))
    if calibrated := calibration_sentence(results.inputs):
        notes.insert(0, calibrated)
    tables = [table, *_ways(computation)]
    return marked(Page("", f"{computation.title}. {total_sentence(results)}", notes, tables), results)


def _ways(computation: Computation) -> list[Table]:
    """The terminal shows no table's title, so here it heads the first column."""
    tables = gap_page(computation.gap, computation.reading.origin.sheet).tables
    return [replace(table, columns=[Column(table.title), *table.columns[1:]]) for table in tables]


def _contact_rate_page(results: Results) -> Page:
    rate = results.contact_rate
    columns = [
        Column(_("Population")),
        Column(_("Prevalence"), PERCENT),
        Column(_("ART coverage"), PERCENT),
        Column("β", RATE),
        Column(_("β with ART"), RATE),
    ]
    row: list[Value] = [
        _("All adults"),
        results.inputs.weighted_prevalence,
        results.art_coverage,
        rate.beta,
        rate.beta_art,
    ]
    note = _(
        "Incidence per head divided by p (1 − p), where p is prevalence, and again by the share not on ART. "
        "It lets epidemics of different sizes be compared."
    )
    missing = _(
        "There is no value where prevalence is 0% or 100%, and none with ART where coverage is unknown or 100%."
    )
    notes = [note, missing] if rate.reason else [note]
    return Page("", _("Effective contact rate"), notes, [Table(_("Per year"), columns, [row])])
