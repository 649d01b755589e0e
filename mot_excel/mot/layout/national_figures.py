"""Where the national figures are: in a row under their headers, or each beside or under its label."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...findings import Findings
from ...phrases import listed, phrase
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.entries.numbers import says_no_value
from .around_table import figures_around, outside
from .columns import Columns, find_columns
from .editions import EDITION_2012, Edition
from .field import WORDS
from .fields import COLUMNS, NATIONAL
from .figure_labels import ART, Figure, Fit, is_target_year, is_another_figure, mentioned_in, plainly_named, topic_of
from .group_table import GroupTable, Header, headers_in, holds_numbers, is_numeric, seeming_number
from .header_meaning import understand
from .headers import Claim, claims
from .labelled_numbers import Value, is_date, year_in

#: These figures do not work through the probabilities per act, and so count where those are typed.
_APART_FROM_PROBABILITIES = ("adults", "prevalence", "low", "high", "prep_effect")
#: A number that is more times larger or smaller than the one in use is no other estimate of the same thing.
_MOST_TIMES_APART = 3


@dataclass
class National:
    cells: dict[str, Cell] = field(default_factory=dict)
    #: By row and column of the cell that each is for. Cells of the row that are not read have theirs too.
    headers: dict[tuple[int, int], Header] = field(default_factory=dict)
    conversions: dict[str, Conversion] = field(default_factory=dict)
    #: Labelled numbers that mention a figure, and are not read.
    unused: list[Figure] = field(default_factory=list)

    def holds(self, cell: Cell) -> bool:
        return cell in self.cells.values() or any(cell == each.cell for each in self.unused)

    def filled(self, topic: str) -> dict[str, Cell]:
        return {key: cell for key, cell in self.cells.items() if topic_of(key) == topic and not cell.is_empty}


class _Row(NamedTuple):
    """The row of national figures."""

    number: int
    headers: dict[int, Header]
    columns: Columns


_NO_ROW = _Row(0, {}, Columns({}, {}))


def find_national(table: GroupTable, edition: Edition, columns: Mapping[str, int], findings: Findings) -> National:
    """`columns` are the table's."""
    figures = figures_around(table)
    header_row = national_header_row(table)
    row = _national_row(table, edition, header_row, figures, findings)
    found = _in_row(table.sheet, row)
    figures = [each for each in figures if not _is_in_row(each, row)]
    if not edition.has_national_figures and _has_typed_probabilities(table, columns):
        found.unused += [each for each in figures if each.topic not in _APART_FROM_PROBABILITIES]
        figures = [each for each in figures if each not in found.unused]
    if not found.filled(ART):
        figures = _with_total_on_art(figures, table, columns.get("on_art"))

    taken = _take_labelled(found, figures, findings)
    if header_row:
        _note_apart_from_row(taken, findings)
    _report_rivals(taken, findings)
    found.cells = _without_numbers(table, taken, header_row) | found.cells
    return found


def _national_row(
    table: GroupTable, edition: Edition, header_row: int | None, figures: Sequence[Figure], findings: Findings
) -> _Row:
    if header_row:
        return _under_headers(table, header_row, findings)
    if edition.has_national_figures and not _are_listed(table, figures):
        return _by_address(table, findings)
    return _NO_ROW


def _in_row(sheet: Sheet, row: _Row) -> National:
    return National(
        {key: sheet(row.number, col) for key, col in row.columns.at.items() if col > 0},
        {(row.number, col): header for col, header in row.headers.items()},
        {key: each for key, each in row.columns.conversions.items() if each},
    )


def _note_apart_from_row(taken: Sequence[Figure], findings: Findings) -> None:
    for each in taken:
        message = phrase("This cell is read as “{field}”.", field=NATIONAL[_key(each)].name)
        findings.note(each.cell, "figure_found_elsewhere", message)


def _key(figure: Figure) -> str:
    return figure.field.key if figure.field else figure.topic


def _are_listed(table: GroupTable, figures: Sequence[Figure]) -> bool:
    """Whether the figures have labels of their own, and so are not to be looked for at their addresses."""
    labelled = {value.cell for each in figures for value in (each.value, *each.rivals)}
    beside = [each for each in figures if each.fit <= Fit.BARE and each.cell.row == each.label.cell.row]
    lines = [table.sheet.lines[row].values() for row in _rows_of_numbers(table.sheet, 1, table.top)]
    most_unlabelled = max((sum(is_numeric(c) and c not in labelled for c in line) for line in lines), default=0)
    return len(beside) > 1 or (bool(figures) and most_unlabelled < 2)


def _is_in_row(figure: Figure, row: _Row) -> bool:
    col = figure.cell.col
    is_under_header = col in row.headers and figure.label.cell == row.headers[col].cell
    return is_under_header or (figure.cell.row == row.number and col in row.columns.at.values())


def _has_typed_probabilities(table: GroupTable, columns: Mapping[str, int]) -> bool:
    cells = table.column(columns["beta"]) if "beta" in columns else []
    return sum(is_numeric(cell) and not cell.formula for cell in cells) * 2 > len(table.rows)


def _with_total_on_art(figures: list[Figure], table: GroupTable, col: int | None) -> list[Figure]:
    """A typed total of the table's column is the national number, unless a label plainly gives that."""
    is_given = any(each.topic == ART and each.fit is Fit.PLAIN for each in figures)
    if is_given or col not in table.headers or table.total_row is None:
        return figures
    total = table.sheet(table.total_row, col)
    if total.formula or not is_numeric(total):
        return figures
    return [Figure(ART, table.headers[col], Value(total), Fit.PLAIN, NATIONAL[ART]), *figures]


def _take_labelled(found: National, figures: Sequence[Figure], findings: Findings) -> list[Figure]:
    """Adds the surest of each to `found`, and returns those. A doubtful one never displaces another."""
    taken: dict[str, Figure] = {}
    for figure in figures:
        key, given = _key(figure), found.filled(figure.topic)
        if figure.fit is Fit.ANOTHER:
            found.unused.append(figure)
        elif not given or (figure.fit is Fit.PLAIN and key not in given):
            taken[key] = figure
            found.cells[key] = figure.cell
            found.headers[figure.cell.row, figure.cell.col] = figure.label
            found.conversions.pop(key, None)
            if conversion := _conversion(figure, figures, findings):
                found.conversions[key] = conversion
        elif key in taken and figure.fit is Fit.PLAIN and _are_of_two_years(figure, taken[key]):
            earlier = Value(figure.cell, figure.label.cell)
            taken[key] = taken[key]._replace(rivals=(*taken[key].rivals, earlier))
        elif _could_be_meant(figure, given):
            _warn_if_other(figure, given.get(key) or next(iter(given.values())), findings)
        else:
            found.unused.append(figure)
    return list(taken.values())


def _are_of_two_years(one: Figure, other: Figure | Value) -> bool:
    return bool(one.year and other.year) and one.year != other.year


def _conversion(figure: Figure, figures: Sequence[Figure], findings: Findings) -> Conversion:
    """With a warning if the label leaves a doubt."""
    named = Claim(NATIONAL[_key(figure)], figure.label)
    said = Findings()
    conversion = understand(named, said) or Conversion()
    findings += said
    is_doubtful = figure.fit is Fit.DOUBTFUL or _may_be_of_the_diagnosed(figure, figures)
    if is_doubtful and not any(each.severity == "warning" for each in said):
        message = phrase("“{label}” was read as “{field}”.", label=figure.label.text, field=named.field.name)
        remedy = phrase("If it is something else, correct the number. If it is right, say so in its label.")
        findings.warning(
            [figure.cell, figure.label.cell], "figure_read_loosely", message, phrase(named.field.help), remedy
        )
    return conversion


def _may_be_of_the_diagnosed(figure: Figure, figures: Sequence[Figure]) -> bool:
    """In a cascade, a bare “% on ART” is usually of the step before it."""
    is_bare = _key(figure) == "all_percent_on_art" and figure.said.isdisjoint({"coverage", "living", "hiv"})
    return is_bare and any("diagnosed" in each.said for each in figures)


def _could_be_meant(figure: Figure, given: Mapping[str, Cell]) -> bool:
    """Whether it may be another estimate of a figure that is given."""
    if figure.fit is not Fit.DOUBTFUL or _key(figure) not in given:
        return figure.fit is not Fit.BARE
    if figure.topic == "adults" and figure.said & {"total", "all"}:
        return False
    smaller, larger = sorted(seeming_number(cell) or 0 for cell in (figure.cell, given[_key(figure)]))
    return larger <= smaller * _MOST_TIMES_APART


def _warn_if_other(second: Figure, used: Cell, findings: Findings) -> None:
    cell = second.cell
    if used.value != cell.value and not cell.formula and not used.formula:
        message = phrase(
            "“{label}” is given in {cell} too, and that one is used. Empty the one that is wrong.",
            label=second.label.text,
            cell=used.ref,
        )
        findings.warning([cell, used], "figure_given_twice", message)


def _report_rivals(taken: Sequence[Figure], findings: Findings) -> None:
    """One warning for all the figures that are given for several years, and one for any others with several numbers."""
    several = [each for each in taken if any(rival.cell.value != each.cell.value for rival in each.rivals)]
    dated = [each for each in several if all(_are_of_two_years(each, rival) for rival in each.rivals)]
    if dated:
        used = [each.value if each.value.year == each.year else Value(each.cell, each.label.cell) for each in dated]
        _warn_of_years(used, [rival for each in dated for rival in each.rivals], findings)
    _warn_of_several_numbers([each for each in several if each not in dated], findings)


def _warn_of_years(used: Sequence[Value], others: Sequence[Value], findings: Findings) -> None:
    message = phrase(
        "The national figures are given for several years. Those of {year} are used ({cells}), and not those of"
        " {others}. Delete the years that are not wanted.",
        year=listed(sorted({str(each.year) for each in used})),
        cells=listed(each.cell.ref for each in used),
        others=listed(sorted({str(each.year) for each in others})),
    )
    findings.warning([each.cell for each in (*used, *others)], "figures_of_several_years", message)


def _warn_of_several_numbers(others: Sequence[Figure], findings: Findings) -> None:
    if others:
        message = phrase(
            "A national figure has several numbers. The model uses {cells}, and not {others}. Keep one number for"
            " each label, or head the other columns “Note”.",
            cells=listed(each.cell.ref for each in others),
            others=listed(rival.cell.ref for each in others for rival in each.rivals),
        )
        cells = [value.cell for each in others for value in (each.value, *each.rivals)]
        findings.warning(cells, "figure_with_several_numbers", message)


def _without_numbers(table: GroupTable, taken: Collection[Figure], header_row: int | None) -> dict[str, Cell]:
    """The cells of plain labels that have a word beside them, or are still to be filled in."""
    sheet = outside(table)
    in_lists = {each.label.cell.col for each in taken if each.cell.row == each.label.cell.row}
    found: dict[str, Cell] = {}
    for row, line in sheet.lines.items():
        for col, label in line.items():
            if (named := plainly_named(label)) is None:
                continue
            last = line[max(line)]
            if named.kind is WORDS:
                if len(line) == 2 and last != label and row != header_row and not plainly_named(last):
                    found.setdefault(named.key, last)
            elif named.key == "prep_effect" and row + 1 not in table.rows and col not in in_lists:
                # Neither edition has a place for it, so ours has its label above it.
                found.setdefault(named.key, sheet(row + 1, col))
            elif col in in_lists and _awaits_a_number(beside := sheet(row, sheet.merge_at(row, col)[1].stop)):
                found.setdefault(named.key, beside)
    return found


def _awaits_a_number(cell: Cell) -> bool:
    return cell.is_empty or (bool(cell.text) and says_no_value(cell.text))


def national_header_row(table: GroupTable) -> int | None:
    """The row that names most national figures, if it names three. One above the table goes before one below."""
    counts = {
        row: _figures_named(table.sheet, row)
        for row in table.sheet.lines
        if table.top - 40 < row < table.top or table.bottom < row < table.rows[-1] + 20
    }
    rows = [row for row, count in counts.items() if count >= 3]
    return max(rows, key=lambda row: (row < table.top, counts[row], row), default=None)


def _figures_named(sheet: Sheet, row: int) -> int:
    claimed = claims(headers_in(sheet, [row]), NATIONAL.values())
    # A text with a number beside it is that number's label, or its unit or source.
    if any(is_numeric(beside := sheet(row, col + 1)) and not is_date(beside) for col in claimed):
        return 0
    named = {each.field.key for each in claimed.values()}
    # The 2005 edition may have the reduction with PrEP too, so it is no sign of this row.
    return len(named - {"prep_effect"})


def _rows_of_numbers(sheet: Sheet, start: int, stop: int) -> list[int]:
    return [row for row, line in sheet.lines.items() if start <= row < stop and holds_numbers(line.values())]


def _under_headers(table: GroupTable, header_row: int, findings: Findings) -> _Row:
    sheet = table.sheet
    stop = table.top if header_row < table.top else header_row + 3
    rows = _rows_of_numbers(sheet, header_row + 1, stop) or [header_row + 1]
    years = _years_of(sheet, rows)
    row, *others = [each.cell.row for each in years] or rows
    if years:
        _warn_of_years(years[:1], years[1:], findings)
    elif others:
        message = phrase(
            "There are national figures in row {row} and in row {other}. Those of row {row} are used. If that is"
            " wrong, delete the row.",
            row=row,
            other=others[0],
        )
        findings.warning(next(iter(sheet.lines[others[0]].values())), "second_national_row", message)
    headers = headers_in(
        sheet, [above for above in range(rows[0] - 1, max(header_row - 3, 0), -1) if above in sheet.lines]
    )
    apart = {col for col, header in headers.items() if mentioned_in(header.cell.text) and is_another_figure(header)}
    headers = {col: header for col, header in headers.items() if col not in apart}
    return _Row(row, headers, find_columns(headers, NATIONAL, EDITION_2012, None, findings).without(apart))


def _years_of(sheet: Sheet, rows: Sequence[int]) -> list[Value]:
    """Where each of several rows begins with a year of its own, those cells, with the latest first."""
    firsts = [next(filter(is_numeric, sheet.lines.get(row, {}).values()), None) for row in rows]
    years = [Value(cell, cell) for cell in firsts if cell and year_in(cell)]
    if len(rows) < 2 or len({each.year for each in years}) < len(rows):
        return []
    return sorted(years, key=lambda each: (is_target_year(each.year), -(each.year or 0)))


def _by_address(table: GroupTable, findings: Findings) -> _Row:
    """The fullest row of numbers above the table, with the documented columns."""
    sheet = table.sheet
    above = _rows_of_numbers(sheet, 1, table.top)
    documented = EDITION_2012.national_row if table.rows[0] == EDITION_2012.first_row else None
    row = max(above, key=lambda row: len(sheet.lines[row]), default=documented)
    if row is None or row >= table.top:
        return _NO_ROW._replace(number=row or 0)
    shift = table.label_col - EDITION_2012.label_column
    columns = {key: field.col() + shift for key, field in NATIONAL.items() if not field.needs_header}
    if _have_columns_moved(table, shift):
        message = phrase(
            "The national figures have no headers and were read by their addresses, though columns have moved."
            " Check them, or add headers."
        )
        findings.warning(sheet(row, columns["adults"]), "national_figures_by_address", message)
    headers = headers_in(sheet, [row - 1, row - 2])
    conversions = {}
    for key, col in columns.items():
        if col in headers and not sheet(row, col).is_empty:
            conversions[key] = (
                understand(Claim(NATIONAL[key], headers[col]), findings, by_position=True) or Conversion()
            )
    return _Row(row, headers, Columns(columns, conversions))


def _have_columns_moved(table: GroupTable, shift: int) -> bool:
    """Other than all by the same `shift`."""
    documented = {col: each.field.col() for col, each in claims(table.headers, COLUMNS.values()).items()}
    return any(usual and usual + shift != col for col, usual in documented.items())
