"""What a header does to its numbers, with a finding for every word that is not simply its field's."""

from collections.abc import Sequence

from ...findings import Findings
from ...language import later
from ...phrases import Phrase, phrase, quoted
from ...spreadsheet.entries.conversion import Conversion
from ..vocabulary.matcher import Term
from .field import WORDS, Field
from .fields import COLUMNS
from .headers import Claim, foreign_words, header_terms, terms_in
from .range_fields import RANGE_COLUMNS
from .units import Unconvertible, conversion_of, conversion_of_range


def understand(
    claim: Claim, findings: Findings, by_position: bool = False, is_filled: bool = True
) -> Conversion | None:
    """None for a column of results that must be left alone. `is_filled` says whether numbers are typed in it."""
    field, header = claim
    if (field.rule is None and not header.above) or field.kind is WORDS:
        return Conversion()
    own = header_terms(header.cell.text) if field.rule else ()
    try:
        conversion, rest = _conversion(field, [*terms_in(header.above), *own])
    except Unconvertible as error:
        _report_unconvertible(claim, error.problem.with_values(header=header.text), findings)
        return None if field.is_result else Conversion()

    if doubt := _doubt(claim, own, rest, by_position):
        if field.is_result and is_filled:
            outcome = phrase(
                "Its numbers may be your own, so they are left as they are. To have them calculated, head them"
                " “{field}”.",
                field=field.name,
            )
            findings.warning(header.cell, "result_column_left", doubt, outcome)
            return None
        outcome = phrase(
            "It was read as “{field}”. If it is something else, correct the numbers or the header.", field=field.name
        )
        findings.warning(header.cell, "header_not_understood", doubt, outcome)
    if conversion:
        _report_conversion(claim, conversion, findings)
    return conversion


def _conversion(field: Field, found: Sequence[Term]) -> tuple[Conversion, list[Term]]:
    if field in RANGE_COLUMNS.values():
        return conversion_of_range(found)
    conversion, rest = conversion_of(field, found)
    if conversion and field.is_result and field.kind.name == "percentage":
        raise Unconvertible(phrase("The header “{header}” gives another unit."))
    return conversion, rest


def _report_unconvertible(claim: Claim, problem: Phrase, findings: Findings) -> None:
    field, header = claim
    if field.is_result:
        outcome = phrase("The column is left as it is. Ours is “{field}”.", field=field.name)
        findings.warning(header.cell, "result_column_left", problem, outcome)
    else:
        remedy = phrase(
            "The model needs “{field}”: type that, and head it so. If the column is your own, put the word “Note”"
            " first.",
            field=field.name,
        )
        findings.error(header.cell, "unit_not_convertible", problem, remedy)


def _doubt(claim: Claim, own: Sequence[Term], rest: Sequence[Term], by_position: bool) -> Phrase | None:
    """Why the header may mean something else. `rest` are its words and its headings', without the units."""
    field, header = claim
    if by_position:
        return phrase("The header “{header}” was not recognised, so its position decided.", header=header.text)
    # A heading over different inputs may name any of them.
    foreign = foreign_words(field, rest)
    unknown = [term for term in foreign if field.heading or term in own or term.concept in (None, "projected")]
    if not unknown:
        return None
    words = quoted(dict.fromkeys(term.text for term in unknown))
    return phrase(
        "The header “{header}” has words that were not understood ({words}).", header=header.text, words=words
    )


def _report_conversion(claim: Claim, conversion: Conversion, findings: Findings) -> None:
    field, header = claim
    by = max(conversion.factor, 1 / conversion.factor)
    done = phrase(_what_is_done(field, conversion), header=header.text, by=by, field=field.name)
    if field is COLUMNS["partners"]:
        caution = phrase(
            "That takes each period's partners to be new ones. If they are not, type the different partners in a year."
        )
        findings.warning(header.cell, "unit_converted", done, caution)
    elif conversion.factor == 0.01 and field.kind.name == "probability":
        findings.warning(header.cell, "unit_converted", done)
    else:
        findings.note(header.cell, "unit_converted", done)


def _what_is_done(field: Field, conversion: Conversion) -> str:
    if conversion.factor == 1:
        return later("The numbers under “{header}” are taken from 100%, to give “{field}”.")
    if conversion.factor == 0.01 and field.kind.most == 1:
        if conversion.complement:
            return later(
                "Numbers with no % sign under “{header}” are divided by {by:,.6g} and taken from 100%, to give"
                " “{field}”."
            )
        return later("Numbers with no % sign under “{header}” are divided by {by:,.6g}, to give “{field}”.")
    if conversion.factor < 1:
        if conversion.complement:
            return later(
                "The numbers under “{header}” are divided by {by:,.6g} and taken from 100%, to give “{field}”."
            )
        return later("The numbers under “{header}” are divided by {by:,.6g}, to give “{field}”.")
    if conversion.complement:
        return later("The numbers under “{header}” are multiplied by {by:,.6g} and taken from 100%, to give “{field}”.")
    return later("The numbers under “{header}” are multiplied by {by:,.6g}, to give “{field}”.")
