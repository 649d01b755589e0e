"""Puts the gap into words, and those into the finding that says that the total is outside its range."""

from collections.abc import Iterable
from dataclasses import replace

from ....findings import Finding, seen_from
from ....phrases import Phrase, figure, joined, phrase
from .record import Gap, Way

_ABOUT_THE_TOTAL = ("no_bounds_for_total", "total_outside_range")


def with_gap(findings: Iterable[Finding], gap: Gap, sheet: str) -> list[Finding]:
    said = [*size_said(gap), *_ways_said(gap, sheet)]

    def longer(finding: Finding) -> Finding:
        *problem, remedy = finding.sentences
        return replace(finding, sentences=(*problem, *said, remedy))

    return [longer(finding) if finding.code in _ABOUT_THE_TOTAL else finding for finding in findings]


def size_said(gap: Gap) -> list[Phrase]:
    """How large the gap is, and what that alone suggests."""
    return [_ratio_said(gap), gap.range_slip] if gap.range_slip else [_ratio_said(gap)]


def _ratio_said(gap: Gap) -> Phrase:
    ratio = figure(gap.ratio, ",.2f" if gap.ratio >= 0.1 else ".2g")
    if gap.middle is None:
        return phrase("The point estimate is {ratio} times the only end of the range.", ratio=ratio)
    return phrase("The point estimate is {ratio} times the middle of the range.", ratio=ratio)


def _ways_said(gap: Gap, sheet: str) -> list[Phrase]:
    if gap.range_slip and not gap.ways:
        return []
    if not gap.ways:
        return [phrase("No plausible change to one input was found that would bring it to {goal:,.0f}.", goal=gap.goal)]
    first, *others = gap.ways
    sentences = [
        phrase(
            # Translators: {typed} is such as “76% in O8”.
            "{what}: {typed}, in place of {value}, would bring it to {goal:,.0f}.",
            what=first.name,
            typed=_typed(first, sheet),
            value=first.value_shown.text,
            goal=gap.goal,
        )
    ]
    if len(others) == 1:
        sentences.append(phrase("So would {typed}.", typed=_typed(others[0], sheet)))
    elif others:
        rest = joined((_typed(way, sheet) for way in others), "; ")
        sentences.append(phrase("So would any one of these: {others}.", others=rest))
    return sentences


def _typed(way: Way, sheet: str) -> Phrase:
    if way.verdict == "unusual":
        return phrase("{needed} in {cell} (unusual)", needed=way.to_type.text, cell=seen_from(sheet, way.cell))
    return phrase("{needed} in {cell}", needed=way.to_type.text, cell=seen_from(sheet, way.cell))
