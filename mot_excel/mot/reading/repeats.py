"""One cause, one message: findings that say the same thing become one, with all their cells."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace

from ...findings import Finding
from ...phrases import Phrase, listed, phrase
from ...spreadsheet.cells import position

#: Two are no flood, and each keeps its own numbers.
_FEWEST_TO_JOIN = 3
#: An error that says all that a warning does.
_SAYS_TOO = {"no_bounds_for_total": "total_outside_range", "no_bounds_for_prevalence": "prevalence_disagrees"}


def without_repeats(findings: Iterable[Finding]) -> list[Finding]:
    """Errors or warnings that are alike down a column, or along a row, take the place and the words of the first."""
    findings = _without_warnings_in_errors(list(findings))
    return _joined(_joined(findings, _down_a_column), _along_a_row)


def _joined(findings: Sequence[Finding], likeness_of: Callable[[Finding], Hashable]) -> list[Finding]:
    alike: dict[Hashable, list[Finding]] = defaultdict(list)
    for finding in findings:
        alike[likeness_of(finding)].append(finding)
    kept = []
    for finding in findings:
        likeness = likeness_of(finding)
        repeats = alike[likeness]
        if likeness is None or len({each.cell for each in repeats}) < _FEWEST_TO_JOIN:
            kept.append(finding)
        elif finding is repeats[0]:
            kept.append(_as_one(repeats))
    return kept


def _without_warnings_in_errors(findings: Sequence[Finding]) -> list[Finding]:
    said = {_SAYS_TOO.get(finding.code) for finding in findings}
    return [finding for finding in findings if finding.code not in said]


def _down_a_column(finding: Finding) -> Hashable:
    """What findings with one cause have in common. None for one that is never joined to another."""
    if finding.severity == "note" or finding.cell is None:
        return None
    return _kind(finding), position(finding.cell)[1]


def _along_a_row(finding: Finding) -> Hashable:
    """Likewise. One that was weighed is about its own number, and a row's numbers are of different inputs."""
    if finding.severity == "note" or finding.cell is None or finding.effect is not None:
        return None
    return _kind(finding), min(position(ref)[0] for ref in finding.cells if "!" not in ref)


def _kind(finding: Finding) -> Hashable:
    wording = tuple(each.english if isinstance(each, Phrase) else each for each in finding.sentences)
    return finding.severity, finding.code, finding.sheet, wording


def _as_one(findings: Sequence[Finding]) -> Finding:
    first = findings[0]
    others = sorted({each.cells[0] for each in findings} - {first.cells[0]}, key=position)
    cells = dict.fromkeys([first.cells[0], *others, *(cell for each in findings for cell in each.cells)])
    sentence = phrase("The same kind of problem is in {cells}.", cells=listed(others, 15))
    return replace(first, cells=tuple(cells), sentences=(*first.sentences, sentence))
