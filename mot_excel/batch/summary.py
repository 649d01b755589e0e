"""summary.csv and summary.xlsx."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from itertools import chain
from typing import TYPE_CHECKING

from ..findings import Message, has_errors
from ..language import _, later
from ..pages import (
    COUNT,
    DECIMAL,
    FINDINGS_SHEET,
    PERCENT,
    TENTHS,
    Chart,
    Column,
    Page,
    Series,
    Table,
    Value,
    severity_name,
)
from ..phrases import listed
from ..spreadsheet.drafting.draft import Draft
from ..spreadsheet.drafting.page_sheets import add_page
from ..spreadsheet.saving import csv_bytes
from .files import SUMMARY

if TYPE_CHECKING:
    from ..mot.model.estimates import GroupResult
    from ..mot.results.computation import Computation

# The name in the CSV file, which programs rely on, and the column on the sheet.
GROUP_COLUMNS = {
    "key": Column(later("Key")),
    "label": Column(later("Risk group")),
    "size": Column(later("Size"), COUNT),
    "new_infections": Column(later("New infections"), COUNT),
    "share": Column(later("Share"), PERCENT),
    "share_low": Column(later("Share low"), PERCENT),
    "share_median": Column(later("Share median"), PERCENT),
    "share_high": Column(later("Share high"), PERCENT),
    "new_infections_low": Column(later("Infections low"), COUNT),
    "new_infections_median": Column(later("Infections median"), COUNT),
    "new_infections_high": Column(later("Infections high"), COUNT),
    "per_100k": Column(later("Per 100,000"), TENTHS),
}
# Few enough for the colours to be told apart. A group that was split counts with its kind.
MODES = {
    later("Injecting drug use"): ("idu",),
    later("Sex workers and clients"): ("sex_workers", "clients"),
    later("MSM"): ("msm",),
    later("Partners of key populations"): ("partners_idu", "partners_clients", "partners_msm"),
    later("Casual sex and partners"): ("casual", "partners_casual"),
    later("Low risk"): ("low_risk", "no_risk"),
    later("Medical"): ("injections", "transfusions"),
    later("Added groups"): (None,),
}
_PER_CHART = 25
_MOST_NAMED = 10
_YES_NO = {True: later("yes"), False: later("no"), None: ""}
# Translators: the status of a workbook in a batch.
_STATUSES = {"ok": later("ok"), "warning": later("warning"), "failed": later("failed")}

# Translators: a sheet's name, at most 31 characters.
_WORKBOOKS = later("Workbooks")
# Translators: a sheet's name, at most 31 characters.
_COMPARISON = later("Comparison")
# Translators: a sheet's name, at most 31 characters.
_GROUPS = later("Groups")


@dataclass(frozen=True)
class Entry:
    """All that is kept of a workbook once its copy is saved."""

    workbook: str
    findings: tuple[Message, ...]
    output: str = ""
    country: str = ""
    edition: str = ""
    sti_rule: str = ""
    total: float | None = None
    #: Results that the workbook saved and that differ from ours.
    differences: int | None = None
    calibration_factor: float | None = None
    groups: Sequence[Sequence[Value]] = ()
    modes: Sequence[float] = ()
    #: None where there are no bounds.
    bounds_trusted: bool | None = None
    #: Whether the point estimate is inside the range of new infections. None where there is no range.
    fits_range: bool | None = None

    @property
    def status(self) -> str:
        if has_errors(self.findings):
            return "failed"
        return "warning" if any(finding.severity == "warning" for finding in self.findings) else "ok"


def entry_of(name: str, computation: "Computation") -> Entry:
    reading, results = computation.reading, computation.results
    groups = [_group_row(row) for row in results.groups]
    modes = [sum(row.share for row in results.groups if row.group.kind in kinds) for kinds in MODES.values()]
    return Entry(
        workbook=name,
        findings=computation.messages,
        country=reading.study.country,
        edition=reading.origin.edition.name,
        sti_rule=reading.study.model.rule,
        total=results.total,
        differences=len(reading.target.main.audit.differences),
        calibration_factor=results.inputs.calibrated_by if results.inputs.calibration_factors else None,
        groups=groups,
        modes=modes,
        bounds_trusted=not results.has_untrusted_bounds if results.uncertainty else None,
        fits_range=results.fits_range,
    )


def _group_row(row: "GroupResult") -> list[Value]:
    """In the order of the summary's columns."""
    spreads = (astuple(bounds) if bounds else [None] * 3 for bounds in (row.share_bounds, row.new_infections_bounds))
    return [
        row.group.key,
        row.group.label,
        row.group.size,
        row.new_infections,
        row.share,
        *chain(*spreads),
        row.per_100k,
    ]


def summary_files(entries: Sequence[Entry]) -> dict[str, bytes]:
    head = [
        "workbook",
        "status",
        "country",
        "edition",
        "sti_rule",
        *GROUP_COLUMNS,
        "saved_results_differing",
        "output",
        "findings",
        "bounds_trusted",
        "calibration_factor",
        "fits_range",
    ]
    rows: list[list[Value]] = []
    for e in entries:
        before = [e.workbook, e.status, e.country, e.edition, e.sti_rule]
        after: list[Value] = [e.differences, e.output, " | ".join(map(str, e.findings))[:32_000]]
        after += [_YES_NO[e.bounds_trusted], e.calibration_factor, _YES_NO[e.fits_range]]
        rows += [[*before, *group, *after] for group in e.groups or [[None] * len(GROUP_COLUMNS)]]
    draft = Draft()
    for page in (_workbooks(entries), comparison(entries), _groups(entries), _findings(entries)):
        add_page(draft, page)
    return {"summary.csv": csv_bytes([head, *rows]), SUMMARY: draft.close()}


def poor_fits(entries: Sequence[Entry]) -> list[str]:
    """For the terminal, which shows only the findings of workbooks that failed. Each workbook is named once."""
    done = [entry for entry in entries if entry.status != "failed"]
    outside = [entry.workbook for entry in done if entry.fits_range is False]
    unsure = [entry.workbook for entry in done if entry.bounds_trusted is False and entry.fits_range is not False]
    said = []
    if outside:
        said.append(_("Outside the national range of new infections: {names}.", names=listed(outside, _MOST_NAMED)))
    if unsure:
        said.append(_("Bounds not to be trusted: {names}.", names=listed(unsure, _MOST_NAMED)))
    return said


def _workbooks(entries: Sequence[Entry]) -> Page:
    columns = [
        *map(Column, (_("Workbook"), _("Status"), _("Country"), _("Edition"), _("STI rule"))),
        Column(_("New infections"), COUNT),
        Column(_("Saved results that differ"), COUNT),
        Column(_("Calibration factor"), DECIMAL),
        Column(_("Fits its range?")),
    ]
    rows = [
        [
            e.workbook,
            _(_STATUSES[e.status]),
            e.country,
            e.edition,
            _(e.sti_rule),
            e.total,
            e.differences,
            e.calibration_factor,
            _(_YES_NO[e.fits_range]),
        ]
        for e in entries
    ]
    note = _(
        "A saved result that differs from ours points to a formula that was broken or typed over. The {sheet} sheet"
        " says where.",
        sheet=_(FINDINGS_SHEET),
    )
    return Page(_WORKBOOKS, _("Summary of the batch"), [note], [Table(_("Workbooks"), columns, rows)])


def comparison(entries: Sequence[Entry]) -> Page:
    done = [entry for entry in entries if entry.status != "failed"]
    countries = Counter(entry.country for entry in done)

    def name(entry: Entry) -> str:
        if not entry.country:
            return entry.workbook
        return entry.country if countries[entry.country] == 1 else f"{entry.country} ({entry.workbook})"

    def label(entry: Entry) -> str:
        # The mark comes first, since a chart cuts a long label short.
        return _("Outside its range: {name}", name=name(entry)) if entry.fits_range is False else name(entry)

    rows: list[list[Value]] = [[label(entry), *entry.modes] for entry in done]
    columns = [Column(_("Country")), *(Column(_(mode), PERCENT) for mode in MODES)]
    chart = Chart("countries", _("Share of new infections"), [Series(n + 1) for n in range(len(MODES))], "mosaic")
    tables = [
        Table(_("New infections by mode of transmission"), columns, rows[start : start + _PER_CHART], chart=chart)
        for start in range(0, len(rows), _PER_CHART)
    ]
    return Page(
        _COMPARISON,
        _("Countries compared"),
        [_("These are point estimates. The {sheet} sheet has their bounds.", sheet=_(_GROUPS))],
        tables,
    )


def _groups(entries: Sequence[Entry]) -> Page:
    columns = [
        Column(_("Workbook")),
        Column(_("Country")),
        *(Column(_(each.header), each.format) for each in GROUP_COLUMNS.values()),
        Column(_("Bounds to be trusted?")),
    ]
    rows = [[e.workbook, e.country, *group, _(_YES_NO[e.bounds_trusted])] for e in entries for group in e.groups]
    return Page(_GROUPS, _("Results by workbook and group"), tables=[Table(_("Groups"), columns, rows)])


def _findings(entries: Sequence[Entry]) -> Page:
    rows = [
        [entry.workbook, f.where, severity_name(f.severity), f.message] for entry in entries for f in entry.findings
    ]
    return Page(
        FINDINGS_SHEET,
        _("Findings by workbook"),
        tables=[Table(_("Findings"), [*map(Column, (_("Workbook"), _("Where"), _("Severity"), _("Finding")))], rows)],
    )
