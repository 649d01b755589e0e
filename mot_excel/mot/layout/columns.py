"""Which field each column holds, by its header first and its address second, and in what unit."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...findings import Findings
from ...phrases import listed, phrase, quoted
from ...spreadsheet.cells import column_name
from ...spreadsheet.entries.conversion import Conversion
from ..vocabulary.matcher import concepts_in, is_spelling
from .editions import Edition
from .field import WORDS, Field
from .fields import COLUMNS
from .group_table import GroupTable, Header, is_numeric, seeming_number
from .header_meaning import understand
from .headers import (
    Claim,
    cascade_step,
    claims,
    foreign_words,
    header_terms,
    is_of_other_values,
    is_remark,
    year_of,
)
from .negations import SHARE_WORDS
from .units import UNITS

_ART_FIELDS = ("on_art", "percent_on_art", "art_coverage")


@dataclass(frozen=True)
class Columns:
    """Both by field."""

    at: dict[str, int]
    conversions: dict[str, Conversion]

    def without(self, cols: Collection[int]) -> "Columns":
        at = {key: col for key, col in self.at.items() if col not in cols}
        return Columns(at, {key: each for key, each in self.conversions.items() if key in at})


@dataclass(frozen=True)
class Moves:
    """How far the columns that we know have moved, which tells where another should be."""

    edition: Edition
    #: Where each is now, by its documented column.
    now_at: Mapping[int, int]

    def expected(self, field: Field) -> int | None:
        """None where its two nearest known neighbours have moved differently."""
        documented = field.col(self.edition)
        before = [col for col in sorted(self.now_at) if col < documented]
        after = [col for col in sorted(self.now_at) if col > documented]
        shifts = {self.now_at[col] - col for col in before[-1:] + after[:1]} or {0}
        if len(shifts) > 1:
            return None
        col = documented + shifts.pop()
        return col if col > 0 else None

    @property
    def are_alike(self) -> bool:
        return len({now - documented for documented, now in self.now_at.items()}) <= 1

    @property
    def last(self) -> int:
        return max(self.now_at.values(), default=0)


def find_columns(
    headers: Mapping[int, Header],
    fields: Mapping[str, Field],
    edition: Edition,
    table: GroupTable | None,
    findings: Findings,
    documented_label_col: int = 1,
) -> Columns:
    """`table` is the one under these headers, or None for the row of national figures."""
    usable = [field for field in fields.values() if field.is_in(edition)]
    claimed = {col: each for col, each in claims(headers, usable).items() if not (table and cascade_step(each.header))}
    candidates = columns_by_field(claimed, table)
    found = {field: cols[0] for field, cols in candidates.items() if len(cols) == 1}
    tied = {field: cols for field, cols in candidates.items() if len(cols) > 1}

    now_at = {field.col(edition): col for field, col in found.items() if not field.needs_header}
    if table:
        now_at[documented_label_col] = table.label_col
    moves = Moves(edition, now_at)

    for field, cols in tied.items():
        found[field] = clearest(cols, claimed, moves.expected(field))
    is_translated = len(candidates) * 2 <= len(usable) and moves.are_alike
    if table and fields is COLUMNS and edition.has_sexes:
        found |= sexes_with_no_heading(found, table, findings)
    placed = _plausible(by_position(usable, found, headers, moves, is_translated), table)
    found |= placed
    found = _without_rivals(found, tied, claimed, table, findings)
    if table:
        found = _without_doubtful_art(found, claimed, table, findings)
    return _with_units(found, placed, headers, claimed, table, findings)


def _plausible(placed: Mapping[Field, int], table: GroupTable | None) -> dict[Field, int]:
    return {field: col for field, col in placed.items() if not (table and _holds_something_else(table, col, field))}


def _holds_something_else(table: GroupTable, col: int, field: Field) -> bool:
    """Than the field that its position suggests."""
    if (header := table.headers.get(col)) is None:
        return False
    if holds_sexes(table, col) or cascade_step(header):
        return True
    return field.is_result and is_of_other_values(header)


def columns_by_field(claimed: Mapping[int, Claim], table: GroupTable | None) -> dict[Field, list[int]]:
    """The columns whose headers name each field."""
    named = [claim.field for claim in claimed.values()]
    found: dict[Field, list[int]] = defaultdict(list)
    for col, (field, _header) in claimed.items():
        # Of two columns of coverage, the one that was typed is the input.
        if field is COLUMNS["art_coverage"] and named.count(field) > 1 and table and table.has_typed_numbers(col):
            field = COLUMNS["percent_on_art"]
        elif field.key in ("prep", "on_prep") and table:
            field = _prep_by_its_numbers(field, table, col)
        found[field].append(col)
    if table is None:
        return found
    return {field: _without_our_empty_column(field, cols, table) for field, cols in found.items()}


def _prep_by_its_numbers(field: Field, table: GroupTable, col: int) -> Field:
    """“On PrEP” and “People on PrEP” may head either people or percentages."""
    numbers = _numbers(table, col)
    says_which = concepts_in(header_terms(table.headers[col].text)) & {"count", *SHARE_WORDS, *UNITS}
    if says_which - {"year"} or not numbers:
        return field
    if max(numbers) <= 1:
        return COLUMNS["prep"]
    return COLUMNS["on_prep"] if max(numbers) > 100 else field


def _numbers(table: GroupTable, col: int) -> list[float]:
    return [number for cell in table.column(col) if (number := seeming_number(cell))]


def _without_our_empty_column(field: Field, cols: list[int], table: GroupTable) -> list[int]:
    """An optional column that the template brought, and that is still empty, is no rival to one that a team added."""
    is_our_addition = field.role == "optional" and field.needs_header and field.columns and field.kind is not WORDS
    if is_our_addition and any(map(table.has_typed_numbers, cols)):
        return [col for col in cols if not table.is_empty(col)]
    return cols


def clearest(cols: Sequence[int], claimed: Mapping[int, Claim], expected: int | None) -> int:
    """Of columns that name one field: that with the clearest header, or else that at the expected address."""
    return max(cols, key=lambda col: (_clarity(claimed[col]), col == expected))


def _clarity(claim: Claim) -> int:
    """2 for our own header, 1 for any other that needs no finding, -1 for revised values, and 0 for the rest."""
    findings = Findings()
    understand(claim, findings)
    if findings:
        return -1 if is_of_other_values(claim.header) else 0
    return 2 if is_spelling(claim.header.cell.text, claim.field.header) else 1


def by_position(
    fields: Iterable[Field],
    found: Mapping[Field, int],
    headers: Mapping[int, Header],
    moves: Moves,
    is_translated: bool,
) -> dict[Field, int]:
    """The fields that no header names, at their addresses. `is_translated` if the sheet is the standard one in a
    language that we do not know.
    """
    placed: dict[Field, int] = {}
    for field in fields:
        if field in found or field.needs_header:
            continue
        col = moves.expected(field)
        if col is None or col in (*found.values(), *placed.values()):
            continue
        # Past the last known column, a header that we cannot read is more likely someone's own.
        is_beyond = col > moves.last and not is_translated
        if col not in headers or not (is_beyond or is_remark(headers[col])):
            placed[field] = col
    return placed


def sexes_with_no_heading(found: Mapping[Field, int], table: GroupTable, findings: Findings) -> dict[Field, int]:
    """“Male” and “Female” with no heading are percentages or numbers of people, as their numbers show."""
    placed: dict[Field, int] = {}
    for col, field in columns_of_one_sex(table).items():
        header = table.headers[col]
        if field not in found and field not in placed and col not in found.values():
            placed[field] = col
            message = phrase(
                "“{header}” has no heading. By its numbers it is “{field}”.", header=header.text, field=field.name
            )
            findings.note(header.cell, "size_column_assumed", message)
    return placed


def columns_of_one_sex(table: GroupTable) -> dict[int, Field]:
    """The columns of numbers whose headers name a sex and no input, as “Men” and “Women, 2011 (thousands)” do."""
    found = {}
    for col, header in sorted(table.headers.items()):
        said = header_terms(header.cell.text)
        words = [term for term in said if term.concept not in UNITS]
        sexes = [
            sex for sex in ("men", "women") if sex in concepts_in(words) and not foreign_words(COLUMNS[sex], words)
        ]
        numbers = _numbers(table, col)
        if len(sexes) != 1 or not numbers:
            continue
        has_multiple = not concepts_in(said).isdisjoint(("thousand", "million")) and "per" not in concepts_in(said)
        # One large number among percentages is a slip, and must be refused as one.
        are_people = has_multiple or sum(number > 100 for number in numbers) * 2 >= len(numbers)
        found[col] = COLUMNS[sexes[0] if are_people else f"percent_{sexes[0]}"]
    return found


def holds_sexes(table: GroupTable, col: int) -> bool:
    """Whether a column gives each group's sex in words, such as M, F and Both."""
    filled = [cell for cell in table.column(col) if not cell.is_empty]
    sexes = [cell for cell in filled if _is_a_sex(cell.text)]
    return len(sexes) >= 3 and not any(map(is_numeric, filled)) and len(sexes) * 4 >= len(filled)


def _is_a_sex(text: str) -> bool:
    said = {term.concept for term in header_terms(text)} - {"and", "per"}
    return bool(said) and said <= {"men", "women", "male_to_female"}


def _without_rivals(
    found: Mapping[Field, int],
    tied: Mapping[Field, Sequence[int]],
    claimed: Mapping[int, Claim],
    table: GroupTable | None,
    findings: Findings,
) -> dict[Field, int]:
    """Settles each field that several columns claim, but for those of them that another field has taken."""
    settled = dict(found)
    for field, cols in tied.items():
        others = [col for col in cols if col not in settled.values()]
        if not others:
            continue
        rivals = {col: claimed[col] for col in (found[field], *others)}
        col = _latest_year(field, rivals, table, findings) or choose_among_rivals(field, rivals, table, findings)
        if col is None:
            del settled[field]
        else:
            settled[field] = col
    return settled


def _latest_year(field: Field, rivals: Mapping[int, Claim], table: GroupTable | None, findings: Findings) -> int | None:
    """Of columns that give one input for different years, the latest that is filled. None if they do not."""
    years = {year_of(claim.header) or 0: col for col, claim in rivals.items()}
    if table is None or field.is_result or 0 in years or len(years) < len(rivals):
        return None
    if any(_clarity(claim) <= 0 for claim in rivals.values()):
        return None
    year = max(years, key=lambda year: (not table.is_empty(years[year]), year))
    message = phrase(
        "“{field}” is given for {years}. Column {column}, for {year}, is used. Put the word “Note” first in the"
        " header of each year that should not count.",
        field=field.name,
        years=listed(map(str, sorted(years))),
        column=column_name(years[year]),
        year=str(year),
    )
    findings.warning([rivals[col].header.cell for col in (years[year], *rivals)], "years_side_by_side", message)
    return years[year]


def choose_among_rivals(
    field: Field, rivals: Mapping[int, Claim], table: GroupTable | None, findings: Findings
) -> int | None:
    """The first has the clearest header. None for results that no column is free to take."""
    first, *others = rivals
    cells = [rivals[col].header.cell for col in (*others, first)]
    about = {
        "columns": listed(map(column_name, sorted(rivals))),
        "headers": quoted(rivals[col].header.text for col in sorted(rivals)),
        "field": field.name,
    }
    remedy = phrase("Put the word “Note” first in the header of any that is your own.")
    if table is None or all(_clarity(rivals[first]) > _clarity(rivals[col]) for col in others):
        problem = phrase("Columns {columns} ({headers}) all seem to hold “{field}”, and {column} is used.", **about)
        findings.warning(cells, "columns_alike", problem.with_values(column=column_name(first)), remedy)
        return first
    if not field.is_result:
        problem = phrase("Columns {columns} ({headers}) all seem to hold “{field}”.", **about)
        findings.error(cells, "columns_alike", problem, remedy)
        return first
    # Results are written, so they must not land on someone's own numbers.
    free = [col for col in rivals if not table.has_typed_numbers(col)]
    if len(free) == 1:
        problem = phrase("Columns {columns} ({headers}) all seem to hold “{field}”, and {column} is filled.", **about)
        findings.warning(cells, "columns_alike", problem.with_values(column=column_name(free[0])), remedy)
        return free[0]
    problem = phrase("Columns {columns} ({headers}) all seem to hold “{field}”, and none is filled.", **about)
    findings.warning(cells, "columns_alike", problem, remedy)
    return None


def _without_doubtful_art(
    found: Mapping[Field, int], claimed: Mapping[int, Claim], table: GroupTable, findings: Findings
) -> dict[Field, int]:
    """A column that may be something else must not take precedence over a coverage that was typed."""
    art = {field: col for field, col in found.items() if field.key in _ART_FIELDS and col in table.headers}
    clear = {field: col for field, col in art.items() if col in claimed and _clarity(claimed[col]) > 0}
    coverage = [col for field, col in clear.items() if field.key != "on_art"]
    kept = dict(found)
    for field, col in art.items():
        rival = next((other for other in coverage if _share_a_row(table, col, other)), None)
        if rival and field not in clear:
            del kept[field]
            message = phrase(
                "“{header}” is not read, since “{other}” gives the same groups' ART. If it should count, head it"
                " “{field}”. If not, put the word “Note” first in its header.",
                header=table.headers[col].text,
                other=table.headers[rival].text,
                field=field.name,
            )
            findings.warning([table.headers[col].cell, table.headers[rival].cell], "doubtful_art_not_read", message)
    return kept


def _share_a_row(table: GroupTable, col: int, typed_col: int) -> bool:
    """Whether some group has a number in `col`, and a typed one in `typed_col`."""
    pairs = zip(table.column(col), table.column(typed_col), strict=True)
    return any(is_numeric(cell) and is_numeric(typed) and not typed.formula for cell, typed in pairs)


def _with_units(
    found: Mapping[Field, int],
    placed: Collection[Field],
    headers: Mapping[int, Header],
    claimed: Mapping[int, Claim],
    table: GroupTable | None,
    findings: Findings,
) -> Columns:
    """Without the columns of results that must be left alone. `placed` were found by their position."""
    columns = Columns({field.key: col for field, col in found.items()}, {})
    for field, col in sorted(found.items(), key=lambda item: item[1]):
        if col not in headers:
            continue
        header = claimed[col].header if col in claimed else headers[col]
        is_filled = table is None or table.has_typed_numbers(col)
        conversion = understand(Claim(field, header), findings, field in placed, is_filled)
        if conversion is None:
            del columns.at[field.key]
        elif conversion:
            columns.conversions[field.key] = conversion
    return columns
