"""Where the national figures are: in a row under their headers, or each beside or under its label."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ...findings import Findings
from ...phrases import listed, phrase
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.entries.numbers import says_no_value
from .around_table import figures_around, outside
from .editions import Edition
from .field import WORDS
from .fields import NATIONAL
from .figure_labels import ART, COVERAGE_FROM_CASCADE, Figure, Fit, plainly_named, shares_of_the_diagnosed, topic_of
from .group_table import GroupTable, Header, is_numeric, seeming_number
from .header_meaning import understand
from .headers import Claim
from .labelled_numbers import Value
from .national_row import NationalRow, national_header_row, national_row, warn_of_years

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


def find_national(table: GroupTable, edition: Edition, columns: Mapping[str, int], findings: Findings) -> National:
    """`columns` are the table's."""
    figures = figures_around(table)
    header_row = national_header_row(table)
    row = national_row(table, edition, header_row, figures, findings)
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


def _in_row(sheet: Sheet, row: NationalRow) -> National:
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


def _is_in_row(figure: Figure, row: NationalRow) -> bool:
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
    of_diagnosed = shares_of_the_diagnosed(figures)
    for figure in figures:
        key, given = _key(figure), found.filled(figure.topic)
        if figure.fit is Fit.ANOTHER or (given and figure in of_diagnosed):
            found.unused.append(figure)
        elif not given or (figure.fit is Fit.PLAIN and key not in given):
            taken[key] = figure
            found.cells[key] = figure.cell
            found.headers[figure.cell.row, figure.cell.col] = figure.label
            found.conversions.pop(key, None)
            if conversion := _conversion(figure, figure in of_diagnosed, findings):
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


def _conversion(figure: Figure, may_be_of_diagnosed: bool, findings: Findings) -> Conversion:
    """With a warning if the label leaves a doubt."""
    named = Claim(NATIONAL[_key(figure)], figure.label)
    said = Findings()
    conversion = understand(named, said) or Conversion()
    cells = [figure.cell, figure.label.cell]
    if may_be_of_diagnosed:
        message = phrase(
            "“{label}” was read as ART coverage, but may be a share of the diagnosed only.", label=figure.label.text
        )
        findings.warning(cells, "figure_read_loosely", message, phrase(COVERAGE_FROM_CASCADE))
        return conversion
    findings += said
    if figure.fit is Fit.DOUBTFUL and not any(each.severity == "warning" for each in said):
        message = phrase("“{label}” was read as “{field}”.", label=figure.label.text, field=named.field.name)
        remedy = phrase("If it is something else, correct the number. If it is right, say so in its label.")
        findings.warning(cells, "figure_read_loosely", message, phrase(named.field.help), remedy)
    return conversion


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
            "“{label}” is not used, since {cell} is read for the same figure. Empty the one that should not count.",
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
        warn_of_years(used, [rival for each in dated for rival in each.rivals], findings)
    _warn_of_several_numbers([each for each in several if each not in dated], findings)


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
