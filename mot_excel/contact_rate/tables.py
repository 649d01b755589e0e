"""Finds the country-year values on a sheet, whether it is laid out long or wide."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ..findings import Findings
from ..phrases import listed
from ..spreadsheet.cells import Cell, Sheet
from ..spreadsheet.words import plain, says
from .countries import Place
from .header_rows import ROLES, UNIT_LABEL, YEAR, Line, has_role, header_rows, joined_headers, text_of
from .headers import bound_in, indicator_in, is_footnote, words_of

_TOTAL = (
    r"^((grand|sub) ?)?(totals?|totale|totaux)|(sub)?total$|^(sum|average|mean|overall|all|ensemble|moyenne)$"
    r"|^all (countries|areas|regions|provinces|districts|years)$|^(итого|всего)"
)
_CODE = re.compile(r"[A-Z]{2,3}|OWID_\w+")
_TOP = 40


class Datum(NamedTuple):
    #: The column's header, with whatever the row says of its indicator.
    header: str
    place: Place
    year: int | None
    cell: Cell


class Table:
    def __init__(self, sheet: Sheet, lines: dict[int, Line]) -> None:
        """`lines` has the header's rows."""
        headers = joined_headers(sheet, lines)
        self.sheet = sheet
        self.lines = lines
        self.headers = headers
        top, bottom = min(lines), max(lines)
        self.rows = sorted({row for row, _ in sheet.cells if row > bottom})
        self.title = " ".join(cell.text for (row, _), cell in sheet.cells.items() if row < top)
        self.about = [col for col, text in headers.items() if has_role(text, "about")]
        self.code = self._column("code", _CODE.pattern)
        self.year = self._column("year", YEAR.pattern)
        self.name = self._column("name", r".*[^\W\d_]{2}.*", self.code) or self.code
        #: In a wide table, each column's year.
        self.years = {
            col: int(year[1]) for col, text in headers.items() if not self.year and (year := YEAR.search(text))
        }

    def _column(self, role: str, pattern: str, taken: int | None = None) -> int | None:
        """By its header, or else among the columns with none, by what it holds."""
        for words in ROLES[role]:
            for col, text in self.headers.items():
                if col != taken and says(words, words_of(text)) and not indicator_in(text):
                    return col
        for col in range(1, 6):
            if col != taken and col not in self.headers and self._mostly_matches(col, pattern):
                return col
        return None

    def _mostly_matches(self, col: int, pattern: str) -> bool:
        rows = self.rows[:30]
        matching = [row for row in rows if re.fullmatch(pattern, text_of(self.sheet(row, col)))]
        return len(matching) > len(rows) / 2

    @property
    def is_published(self) -> bool:
        """Whether it has the marks of UNAIDS, AIDSinfo, the World Bank or Our World in Data."""
        names = {plain(text) for text in self.headers.values()}
        typed = (plain(text) for line in self.lines.values() for text in line.values())
        is_aidsinfo = any(re.fullmatch(r"\d{4} lower", name) for name in typed) or {"subgroup", "area id"} <= names
        return (
            self.is_owid
            or is_aidsinfo
            or "indicator code" in names
            or says("unaids|world (bank|development)", self.title)
        )

    @property
    def is_csv(self) -> bool:
        return self.sheet.name.lower().endswith(".csv")

    @property
    def is_usable(self) -> bool:
        """Whether it has countries, values, and years or an indicator to say what the values are."""
        if not self.name or not self.value_columns:
            return False
        return bool(self.year or self.years) or any(map(indicator_in, self.headers.values()))

    @property
    def is_owid(self) -> bool:
        return {"entity", "code", "year"} <= {plain(text) for text in self.headers.values()}

    @property
    def value_columns(self) -> dict[int, str]:
        """Each column that may hold values, with its header less any year."""
        others = {
            col: text
            for col, text in self.headers.items()
            if col not in (self.name, self.code, self.year, *self.about) and not is_footnote(text)
        }
        if self.years:
            return {
                col: YEAR.sub("", re.sub(r"\[YR\d+\]", "", others[col])).strip(" _")
                for col in self.years
                if col in others
            }
        if self.about:
            return {
                col: text
                for col, text in others.items()
                if says("^(data |obs )?value|^estimate|^low|^high|^upper", text)
            }
        # A bare "Low" or "High" belongs to the indicator on its left.
        last = ""
        for col, text in sorted(others.items()):
            is_bare_bound = bound_in(text) != "value" and len(words_of(text).split()) <= 2 and not indicator_in(text)
            if is_bare_bound:
                others[col] = f"{last} {text}"
            else:
                last = text
        return others

    def data(self, columns: Sequence[int], findings: Findings) -> Iterator[Datum]:
        """The filled cells of these columns, in the rows that are a country's."""
        headers = self.value_columns
        totals = []
        for row in self.rows:
            cells = [cell for col in columns if (cell := self.sheet.cells.get((row, col))) and not cell.is_empty]
            name = self.sheet(row, self.name or 1)
            if not cells or name.text == self.headers.get(name.col) or self._repeats_header(cells):
                continue
            if label := self._label_of_total(name):
                totals.append(label)
            elif self._check_row(name, findings):
                yield from self._row_data(name, cells, headers)
        if totals:
            refs = listed(label.ref for label in totals)
            findings.note(
                self.sheet.name, "total_rows_left_out", f"The rows of totals or units at {refs} are left out."
            )

    def _label_of_total(self, name: Cell) -> Cell | None:
        """The cell that shows the name's row to be one of totals or of units."""
        first = name if name.text else self.sheet(name.row, 1)
        for label in (first, self.sheet(name.row, self.year or name.col)):
            if says(f"{_TOTAL}|{UNIT_LABEL}", label.text):
                # The World Bank's “IDA total” is one of its regions.
                return None if Place(label.text).is_region else label
        return None

    def _check_row(self, name: Cell, findings: Findings) -> bool:
        """Whether the name's row can be read. If not, an error says why."""
        if not text_of(name):
            findings.error(name, "country_missing", "This row has values but no country. Type its name.")
            return False
        if self.year and self._year_in(name.row) is None:
            year = self.sheet(name.row, self.year)
            problem = f"The year of {text_of(name)} is “{text_of(year)}”. Type one year, such as 2018."
            findings.error(year, "year_unreadable", problem)
            return False
        beyond = self.sheet(name.row, self._last_column + 1)
        if self.is_csv and beyond.number is not None:
            findings.error(
                beyond,
                "more_values_than_headers",
                "This row has more values than there are headers. Put numbers with a decimal comma in quotes, or"
                " separate the columns with semicolons.",
            )
            return False
        return True

    @cached_property
    def _last_column(self) -> int:
        return max(*self.headers, self.name or 0, self.year or 0)

    def _year_in(self, row: int) -> int | None:
        """In a long table, the row's year."""
        if self.year and (year := YEAR.fullmatch(text_of(self.sheet(row, self.year)))):
            return int(year[1])
        return None

    def _row_data(self, name: Cell, cells: Sequence[Cell], headers: dict[int, str]) -> Iterator[Datum]:
        code = text_of(self.sheet(name.row, self.code)).upper() if self.code else ""
        # A table's own serial numbers mean nothing in another file.
        place = Place(text_of(name), code if _CODE.fullmatch(code) else None)
        about = " ".join(self.sheet(name.row, col).text for col in self.about)
        year = self._year_in(name.row)
        for cell in cells:
            yield Datum(f"{about} {headers[cell.col]}".strip(), place, year or self.years.get(cell.col), cell)

    def _repeats_header(self, cells: Sequence[Cell]) -> bool:
        return any(
            all(cell.text and text_of(cell) == line.get(cell.col) for cell in cells) for line in self.lines.values()
        )


def find_table(sheet: Sheet) -> Table | None:
    """The header is the first row of several cells that names a country column, an indicator or years."""
    lines: dict[int, dict[int, str]] = {}
    for (row, col), cell in sheet.cells.items():
        if row <= _TOP and not cell.is_empty:
            lines.setdefault(row, {})[col] = text_of(cell)
    for row in sorted(lines):
        rows = header_rows(lines, row)
        if not _is_header(lines[row], [lines[below] for below in rows[1:]]):
            continue
        table = Table(sheet, {number: lines[number] for number in rows})
        if not table.headers:
            return None
        if table.is_usable:
            return table
    return None


def _is_header(line: Line, lower_lines: Sequence[Line]) -> bool:
    """`lower_lines` are the rows of the header after its first."""
    recognised = [text for text in line.values() if indicator_in(text) or YEAR.match(text) or has_role(text)]
    if len(recognised) >= 2:
        return True
    if len(line) > 1 and any(has_role(text, "name") for text in line.values()):
        return True
    # One name alone heads a table if it has its estimate and bounds under it.
    if not recognised or min(line) == 1:
        return False
    return any(bound_in(text) != "value" for lower in lower_lines for text in lower.values())
