"""Which field each column holds, by its header first and its address second, and in what unit."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from ...findings import Findings
from ...language import _, later
from ...phrases import listed, quoted
from ...spreadsheet.cells import column_name, column_number
from ...spreadsheet.entries.conversion import Conversion
from ..vocabulary.matcher import Term, concepts_in, is_spelling
from .fields import COLUMNS, RANGE_COLUMNS, Edition, Field, is_result
from .group_table import GroupTable, Header, is_numeric
from .headers import Claim, claims, header_terms, is_remark, strangers, terms_in
from .units import OPPOSITES, UNITS, Unconvertible, conversion_of


@dataclass(frozen=True)
class Columns:
    """Both by field."""

    at: dict[str, int]
    conversions: dict[str, Conversion]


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
    claimed = claims(headers, usable)
    rivals: dict[str, list[int]] = defaultdict(list)
    for col, each in claimed.items():
        # Of two columns of coverage, the one that was typed is the input.
        is_typed = table and each.field.key == "art_coverage" and holds_constants(table, col)
        twice = is_typed and [other.field for other in claimed.values()].count(each.field) > 1
        rivals["percent_on_art" if twice else each.field.key].append(col)
    if table and any(holds_constants(table, col) for col in rivals.get("prep", ())):
        # The template's empty column is no rival to one that a team added.
        rivals["prep"] = [col for col in rivals["prep"] if any(not table.sheet(r, col).is_empty for r in table.rows)]
    found = {key: cols[0] for key, cols in rivals.items() if len(cols) == 1}

    # How far the columns that we know have moved tells where another should be.
    moved = {
        column_number(fields[key].column(edition)): col for key, col in found.items() if not fields[key].needs_header
    }
    moved |= {documented_label_col: table.label_col} if table else {}

    def expected(field: Field) -> int | None:
        documented = column_number(field.column(edition))
        left = max((col for col in moved if col < documented), default=None)
        right = min((col for col in moved if col > documented), default=None)
        shifts = {moved[col] - col for col in (left, right) if col is not None} or {0}
        return documented + min(shifts) if len(shifts) == 1 and documented + min(shifts) > 0 else None

    tied = {key: cols for key, cols in rivals.items() if len(cols) > 1}
    for key, cols in tied.items():
        found[key] = max(cols, key=lambda col: (_clarity(claimed[col]), col == expected(fields[key])))

    by_position = set()
    for field in usable:
        place = None if field.key in found or field.needs_header else expected(field)
        if place is None or place in found.values():
            continue
        if place in headers:
            # Past the last known column, a header that we cannot read is more likely someone's own, unless
            # the sheet is the standard one in another language.
            is_translated = len(rivals) * 2 <= len(usable) and len({col - at for at, col in moved.items()}) <= 1
            is_beyond = place > max(moved.values(), default=0) and not is_translated
            if is_beyond or is_remark(headers[place]):
                continue
            by_position.add(field.key)
        found[field.key] = place

    if table and fields is COLUMNS and edition == "2012":
        _place_sexes(found, table, findings)

    for key, cols in tied.items():
        if others := [col for col in cols if col not in found.values()]:
            _settle_rivals(found, fields[key], {col: claimed[col] for col in (found[key], *others)}, table, findings)

    conversions = {}
    for key, col in sorted(found.items(), key=lambda item: item[1]):
        if col in headers:
            header = claimed[col].header if col in claimed else headers[col]
            is_filled = table is None or holds_constants(table, col)
            conversion = understand(Claim(fields[key], header), findings, key in by_position, is_filled)
            if conversion is None:
                del found[key]
            elif conversion:
                conversions[key] = conversion
    return Columns(found, conversions)


def _place_sexes(found: dict[str, int], table: GroupTable, findings: Findings) -> None:
    """“Male” and “Female” with no heading are percentages or numbers of people, as their numbers show."""
    for col, header in sorted(table.headers.items()):
        sex = "".join(term.concept or "?" for term in header_terms(header.cell.text))
        numbers = [cell.number for row in table.rows if (cell := table.sheet(row, col)).number]
        key = f"percent_{sex}" if max(numbers, default=0) <= 100 else sex
        if sex in ("men", "women") and numbers and col not in found.values() and key not in found:
            found[key] = col
            findings.note(
                header.cell,
                _(
                    "“{header}” has no heading. By its numbers it is “{field}”.",
                    header=header.text,
                    field=COLUMNS[key].name,
                ),
            )


def _clarity(claim: Claim) -> int:
    """2 for our own header, and 1 for any other that needs no remark."""
    remarks = Findings()
    understand(claim, remarks)
    return 0 if remarks else 1 + is_spelling(claim.header.cell.text, claim.field.header)


def understand(
    claim: Claim, findings: Findings, by_position: bool = False, is_filled: bool = True
) -> Conversion | None:
    """Reports every word of a header that is not simply its field's. None for results that must be left alone."""
    field, header = claim
    if (field.rule is None and not header.above) or field.kind.name == "text":
        return Conversion()
    own = header_terms(header.cell.text) if field.rule else ()
    found = [*terms_in(header.above), *own]
    try:
        if field is RANGE_COLUMNS.get(field.key):
            conversion, rest = _of_range(found), [term for term in found if term.concept not in UNITS]
        else:
            conversion, rest = conversion_of(field, found)
        if conversion and is_result(field) and field.kind.name == "percentage":
            raise Unconvertible(later("The header “{header}” gives another unit."))
    except Unconvertible as problem:
        if is_result(field):
            outcome = _("The column is left as it is. Ours is “{field}”.", field=field.name)
            findings.warning(header.cell, f"{problem.of(header.text)} {outcome}")
            return None
        remedy = _(
            "The model needs “{field}”: type that, and head it so. If the column is your own, put the word “Note”"
            " first.",
            field=field.name,
        )
        findings.error(header.cell, f"{problem.of(header.text)} {remedy}")
        return Conversion()
    # A heading over different inputs may name any of them.
    unknown = [term for term in strangers(field, rest) if field.heading or term in own or term.concept is None]
    if unknown or by_position:
        words = quoted(dict.fromkeys(term.text for term in unknown))
        cause = (
            _("The header “{header}” was not recognised, so its position decided.", header=header.text)
            if by_position
            else _(
                "The header “{header}” has words that were not understood ({words}).", header=header.text, words=words
            )
        )
        if is_result(field) and is_filled:
            outcome = _(
                "Its numbers may be your own, so they are left as they are. To have them calculated, head them"
                " “{field}”.",
                field=field.name,
            )
            findings.warning(header.cell, f"{cause} {outcome}")
            return None
        outcome = _(
            "It was read as “{field}”. If it is something else, correct the numbers or the header.", field=field.name
        )
        findings.warning(header.cell, f"{cause} {outcome}")
    if conversion:
        _report_conversion(claim, conversion, findings)
    return conversion


def _of_range(found: list[Term]) -> Conversion:
    """A range is relative, so it is the same in any unit, but not for the opposite."""
    if concepts_in(found) & {"not", *OPPOSITES}:
        raise Unconvertible(
            later("The header “{header}” has a negation, and a range of the opposite cannot be converted.")
        )
    return Conversion()


def _report_conversion(claim: Claim, conversion: Conversion, findings: Findings) -> None:
    field, header = claim
    factor = conversion.factor
    if factor == 1:
        sentence = later("The numbers under “{header}” are taken from 100%, to give “{field}”.")
    elif factor == 0.01 and field.kind.most == 1:
        sentence = (
            later(
                "Numbers with no % sign under “{header}” are divided by {by:,.6g} and taken from 100%, to give"
                " “{field}”."
            )
            if conversion.complement
            else later("Numbers with no % sign under “{header}” are divided by {by:,.6g}, to give “{field}”.")
        )
    elif factor < 1:
        sentence = (
            later("The numbers under “{header}” are divided by {by:,.6g} and taken from 100%, to give “{field}”.")
            if conversion.complement
            else later("The numbers under “{header}” are divided by {by:,.6g}, to give “{field}”.")
        )
    else:
        sentence = (
            later("The numbers under “{header}” are multiplied by {by:,.6g} and taken from 100%, to give “{field}”.")
            if conversion.complement
            else later("The numbers under “{header}” are multiplied by {by:,.6g}, to give “{field}”.")
        )
    message = _(sentence, header=header.text, by=max(factor, 1 / factor), field=field.name)
    if field is COLUMNS["partners"]:
        caution = _(
            "That takes each period's partners to be new ones. If they are not, type the different partners in a year."
        )
        findings.warning(header.cell, f"{message} {caution}")
    else:
        findings.add("warning" if factor == 0.01 and field.kind.name == "probability" else "note", header.cell, message)


def _settle_rivals(
    found: dict[str, int], field: Field, rivals: Mapping[int, Claim], table: GroupTable | None, findings: Findings
) -> None:
    """For columns that all claim one field, of which the first has it for now."""
    first, second, *_other = rivals
    place = rivals[second].header.cell

    def said(sentence: str, col: int = first) -> str:
        columns, headers = (
            listed(map(column_name, sorted(rivals))),
            quoted(rivals[c].header.text for c in sorted(rivals)),
        )
        problem = _(sentence, columns=columns, headers=headers, field=field.name, column=column_name(col))
        return " ".join([problem, _("Put the word “Note” first in the header of any that is your own.")])

    if table is None or all(_clarity(rivals[first]) > _clarity(rivals[col]) for col in rivals if col != first):
        findings.warning(
            place, said(later("Columns {columns} ({headers}) all seem to hold “{field}”, and {column} is used."))
        )
    elif not is_result(field):
        findings.error(place, said(later("Columns {columns} ({headers}) all seem to hold “{field}”.")))
    else:
        # Results are written, so they must not land on someone's own numbers.
        free = [col for col in rivals if not holds_constants(table, col)]
        del found[field.key]
        found |= {field.key: free[0]} if len(free) == 1 else {}
        findings.warning(
            place,
            said(later("Columns {columns} ({headers}) all seem to hold “{field}”, and {column} is filled."), free[0])
            if len(free) == 1
            else said(later("Columns {columns} ({headers}) all seem to hold “{field}”, and none is filled.")),
        )


def holds_constants(table: GroupTable, col: int) -> bool:
    return any(cell.formula is None and is_numeric(cell) for cell in (table.sheet(row, col) for row in table.rows))
