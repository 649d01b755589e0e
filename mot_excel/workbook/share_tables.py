"""The tables of shares on Output Graphs and Validation, which are filled where they stand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ..findings import Findings, listed
from ..model.results import GroupResult
from ..pages import PERCENT
from ..spreadsheet.cells import Cell, Sheet, Transposed, column_name
from ..spreadsheet.editor import Editor
from ..spreadsheet.entries import Entries, log_ratio
from ..spreadsheet.typed import says
from .audit import shares_are_in_points
from .fields import HIGH, LOW, MEDIAN
from .labels import standard_group
from .side_tables import SideTables
from .tables import GroupTable, Header, is_numeric

OUTPUT_SHEET, VALIDATION_SHEET = "Output Graphs", "Validation"
# Released workbooks are recognised by these headers, so they must not change.
INSIDE, BELOW, ABOVE = "Inside the bounds?", "Bar below", "Bar above"

_MODEL = r"mot|mdt|mod[eo]s? (of|de) transmis\w+|model[oe]?"
_ABOUT_MODEL = (
    rf"this|the|du|del|do|results?|resulta\w+|estimates?|outputs?|shares?|analysis|bound|%|{LOW}|{MEDIAN}|{HIGH}"
)
_BOUNDS = {"low": LOW, "high": HIGH, "median": MEDIAN}


@dataclass(frozen=True)
class Source:
    """Shares of new infections according to someone else."""

    name: str
    shares: dict[str, float]
    col: int = 0


@dataclass(frozen=True)
class ShareTable:
    table: GroupTable
    rows: dict[str, int]
    #: Of "low", "median" and "high".
    columns: dict[str, int]
    sources: tuple[Source, ...] = ()

    def headed(self, text: str) -> list[int]:
        return [col for col, header in self.table.headers.items() if header.cell.text == text]

    @property
    def is_ours(self) -> bool:
        return all(self.headed(text) for text in (INSIDE, BELOW, ABOVE)) and len(self.columns) == len(_BOUNDS)


@dataclass(frozen=True)
class ShareSheet:
    name: str
    #: None if the table was not recognised.
    table: ShareTable | None


def verdict(row: GroupResult, share: float | None) -> str | None:
    bounds = row.share_bounds
    if share is None or bounds is None:
        return None
    return "no, below" if share < bounds.low else "no, above" if share > bounds.high else "yes"


def find_output(side: SideTables) -> ShareSheet | None:
    def read(sheet: Sheet) -> ShareTable | None:
        for table in filter(None, (side.table(view) for view in (sheet, Transposed(sheet)))):
            columns = _bound_columns(table, lambda header: True)
            numbers = (table.sheet(row, col).number or 0 for row in table.rows for col in columns.values())
            # Above 100 they are numbers of infections, not shares.
            if len(columns) == len(_BOUNDS) and max(numbers) <= 100:
                return ShareTable(table, side.rows(table), columns)
        return None

    sheet = side.sheet(
        OUTPUT_SHEET, lambda sheet: (found := read(sheet)) is not None and not _model_columns(found.table)
    )
    return ShareSheet(sheet.name, read(sheet)) if sheet else None


def find_validation(side: SideTables, findings: Findings) -> ShareSheet | None:
    sheet = side.sheet(
        VALIDATION_SHEET, lambda sheet: (table := side.table(sheet)) is not None and bool(_model_columns(table))
    )
    if sheet is None:
        return None
    table = side.table(sheet) or side.table(Transposed(sheet))
    if table is None:
        return ShareSheet(sheet.name, None)
    found = ShareTable(table, side.rows(table), _model_columns(table))
    return ShareSheet(sheet.name, replace(found, sources=_sources(found, side, findings)))


def _bound_columns(table: GroupTable, is_about_us: Callable[[Header], bool]) -> dict[str, int]:
    found: dict[str, int] = {}
    for col, header in sorted(table.headers.items()):
        key = next((key for key, words in _BOUNDS.items() if says(words, header.cell.text)), None)
        if key and is_about_us(header):
            found.setdefault(key, col)
    return found


def _names_model(text: str) -> bool:
    """“MoT” and “MoT results (%)” head our column. “MoT 2008” and “Published MoT” are sources, not to be overwritten."""
    return says(_MODEL, text) and says(rf"^(({_MODEL}|{_ABOUT_MODEL}) ?)+$", text)


def _model_columns(table: GroupTable) -> dict[str, int]:
    # A heading above "Low" and "High" may say whose they are, but a title does not.
    found = _bound_columns(table, lambda header: _names_model(header.cell.text) or _names_model(header.above))
    plain_columns = (
        col
        for col, header in sorted(table.headers.items())
        if _names_model(header.cell.text) and col not in found.values()
    )
    if "median" not in found and (col := next(plain_columns, None)):
        found["median"] = col
    return found if "median" in found else {}


def _sources(found: ShareTable, side: SideTables, findings: Findings) -> tuple[Source, ...]:
    """A source that cannot be read is left out with a warning, since no result depends on it."""
    table, problems, sources = found.table, Findings(), []
    entries = Entries(side.book, side.book.sheet(table.sheet.name), problems)
    ours = {
        table.label_col,
        *found.columns.values(),
        *(col for text in (INSIDE, BELOW, ABOVE) for col in found.headed(text)),
    }
    typed = {
        col for row in found.rows.values() for col, cell in table.sheet.lines.get(row, {}).items() if is_numeric(cell)
    }
    for col in sorted(col for col in typed - ours if col > table.label_col):
        name = entries.text(table.headers[col].cell) if col in table.headers else f"Column {column_name(col)}"
        cells = {table.sheet(row, col): key for key, row in found.rows.items()}
        # A column worked out from ours, such as a difference, is no source.
        own_refs = {table.sheet(row, other).ref for row in found.rows.values() for other in found.columns.values()}
        if any(
            ref in (cell.formula or "").replace("$", "") and "!" not in (cell.formula or "")
            for cell in cells
            for ref in own_refs
        ):
            continue
        shares = entries.proportions(
            dict.fromkeys(cells, f"The share in “{name}”"), lambda read: log_ratio(sum(read.values()), 1)
        )
        if shares:
            sources.append(Source(name, {cells[cell]: share for cell, share in shares.items()}, col))
    for finding in problems:
        left_out = finding.severity == "error"
        findings.append(
            replace(finding, severity="warning", message=f"{finding.message} It is left out of the comparison.")
            if left_out
            else finding
        )
    return tuple(sources)


def fill(found: ShareTable, results: Sequence[GroupResult], editor: Editor, findings: Findings) -> bool:
    """Writes the run into the table. False if it has no row for some group with infections."""
    table, sheet, rows = found.table, found.table.sheet, dict(found.rows)
    missing = [row for row in results if row.group.key not in rows and row.new_infections]
    if missing and found.is_ours:
        rows |= _append_rows(found, missing, editor)
        missing = [row for row in missing if row.group.key not in rows]
    by_row = {rows[result.group.key]: result for result in results if result.group.key in rows}
    # The row of a group that is gone must not keep its old numbers.
    gone = [row for row in table.rows if row not in by_row and (found.is_ours or standard_group(table.label(row).text))]
    in_points = shares_are_in_points([sheet(row, found.columns["median"]) for row in table.rows])

    for row in [*by_row, *gone]:
        result = by_row.get(row)
        bounds = result.share_bounds if result else None
        for key, col in found.columns.items():
            cell = sheet(row, col)
            is_points = cell.format == "points" or (in_points and cell.format != "percent")
            editor.set_value(cell, getattr(bounds, key) * (100 if is_points else 1) if bounds else None)
            if cell.format == "general" and not is_points and cell.is_empty and row in table.rows:
                editor.set_format(cell, PERCENT)
        if found.is_ours:
            _fill_ours(found, row, result, editor)
    if missing:
        labels = listed(f"“{row.group.label}”" for row in missing)
        findings.warning(
            sheet.name,
            f"The table has no row for {labels}, so it does not add up to 100%. The full one is on a sheet of ours.",
        )
    return not missing


def _fill_ours(found: ShareTable, row: int, result: GroupResult | None, editor: Editor) -> None:
    sheet, bounds = found.table.sheet, result.share_bounds if result else None
    editor.set_value(sheet(row, found.headed(BELOW)[0]), bounds.median - bounds.low if bounds else None)
    editor.set_value(sheet(row, found.headed(ABOVE)[0]), bounds.high - bounds.median if bounds else None)
    shares = {source.col: source.shares for source in found.sources}
    for col in found.headed(INSIDE):
        editor.set_value(
            sheet(row, col), verdict(result, shares.get(col - 1, {}).get(result.group.key)) if result else None
        )


def _append_rows(found: ShareTable, missing: Sequence[GroupResult], editor: Editor) -> dict[str, int]:
    sheet, last = found.table.sheet, found.table.rows[-1]
    added = {result.group.key: row for row, result in enumerate(missing, last + 1)}
    cols = [found.table.label_col, *found.table.headers]
    if any(not sheet(row, col).is_empty for row in added.values() for col in cols):
        return {}
    for result, row in zip(missing, added.values(), strict=True):
        for col in cols:
            editor.copy_style(sheet(last, col), sheet(row, col))
        editor.set_value(found.table.label(row), result.group.label)
    editor.extend_charts(sheet.name, last, last + len(added))
    return added


def old_runs_left(found: ShareTable) -> list[Cell]:
    """Formulas outside the table that still read the macro's hidden runs."""
    filled = {found.table.sheet(row, col).key for row in found.table.rows for col in found.columns.values()}
    return [
        cell
        for cell in found.table.sheet.filled()
        if cell.key not in filled and "uncertainty!" in (cell.formula or "").casefold()
    ]
