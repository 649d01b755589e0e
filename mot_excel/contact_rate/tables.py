"""Finds the country-year values on a sheet, whether it is laid out long or wide."""

import re
from collections.abc import Iterator, Sequence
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
        self.sheet, self.lines, self.headers = sheet, lines, headers
        top, bottom = min(lines), max(lines)
        self.rows = sorted({row for row, _ in sheet.cells if row > bottom})
        self.title = " ".join(cell.text for (row, _), cell in sheet.cells.items() if row < top)
        self.about = [col for col, text in headers.items() if has_role(text, "about")]
        self.code, self.year = self._column("code", _CODE.pattern), self._column("year", YEAR.pattern)
        self.name = self._column("name", r".*[^\W\d_]{2}.*", self.code) or self.code
        #: In a wide table, each column's year.
        self.years = {
            col: int(year[1]) for col, text in headers.items() if not self.year and (year := YEAR.search(text))
        }

    def _column(self, role: str, looks: str, taken: int | None = None) -> int | None:
        """By its header, or else among the columns with none, by what it holds."""
        headed = (
            col
            for words in ROLES[role]
            for col, text in self.headers.items()
            if col != taken and says(words, words_of(text)) and not indicator_in(text)
        )
        unnamed = (
            col
            for col in range(1, 6)
            if col not in self.headers
            and col != taken
            and sum(bool(re.fullmatch(looks, text_of(self.sheet(row, col)))) for row in self.rows[:30]) * 2
            > len(self.rows[:30])
        )
        return next(headed, None) or next(unnamed, None)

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
            others[col], last = (f"{last} {text}", last) if is_bare_bound else (text, text)
        return others

    def data(self, columns: Sequence[int], findings: Findings) -> Iterator[Datum]:
        sheet, headers = self.sheet, self.value_columns
        beyond = max(*self.headers, self.name or 0, self.year or 0) + 1
        skipped = []
        for row in self.rows:
            cells = [cell for col in columns if (cell := sheet.cells.get((row, col))) and not cell.is_empty]
            name = sheet(row, self.name or 1)
            if not cells or name.text == self.headers.get(name.col) or self._repeats_header(cells):
                continue
            labels = [name if name.text else sheet(row, 1), sheet(row, self.year or name.col)]
            label = next((cell for cell in labels if says(f"{_TOTAL}|{UNIT_LABEL}", cell.text)), None)
            # The World Bank's “IDA total” is one of its regions.
            if label and not Place(label.text).is_region:
                skipped.append(label.ref)
                continue
            year = YEAR.fullmatch(text_of(sheet(row, self.year))) if self.year else None
            if not text_of(name):
                findings.error(name, "This row has values but no country. Type its name.")
            elif self.year and not year:
                findings.error(
                    sheet(row, self.year),
                    f"The year of {text_of(name)} is “{text_of(sheet(row, self.year))}”. Type one year, such as 2018.",
                )
            elif sheet.name.lower().endswith(".csv") and sheet(row, beyond).number is not None:
                findings.error(
                    sheet(row, beyond),
                    "This row has more values than there are headers. Put numbers with a decimal comma in quotes, or"
                    " separate the columns with semicolons.",
                )
            else:
                code = text_of(sheet(row, self.code)).upper() if self.code else ""
                # A table's own serial numbers mean nothing in another file.
                place = Place(text_of(name), code if _CODE.fullmatch(code) else None)
                about = " ".join(sheet(row, col).text for col in self.about)
                for cell in cells:
                    yield Datum(
                        f"{about} {headers[cell.col]}".strip(),
                        place,
                        int(year[1]) if year else self.years.get(cell.col),
                        cell,
                    )
        if skipped:
            findings.note(sheet.name, f"The rows of totals or units at {listed(skipped)} are left out.")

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
    for row, line in sorted(lines.items()):
        texts = line.values()
        signs = sum(bool(indicator_in(text) or YEAR.match(text) or has_role(text)) for text in texts)
        rows = header_rows(lines, row)
        # One name alone heads a table if it has its estimate and bounds under it.
        heads_bounds = signs and any(bound_in(text) != "value" for below in rows[1:] for text in lines[below].values())
        if (
            signs >= 2
            or (heads_bounds and min(line) > 1)
            or (len(texts) > 1 and any(has_role(text, "name") for text in texts))
        ):
            table = Table(sheet, {number: lines[number] for number in rows})
            if not table.headers:
                return None
            if (
                table.name
                and table.value_columns
                and (table.year or table.years or any(map(indicator_in, table.headers.values())))
            ):
                return table
    return None
