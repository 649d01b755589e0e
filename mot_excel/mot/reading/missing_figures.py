"""Names national figures that are typed and not used, and the two that matter most if they are not typed at all."""

from collections.abc import Collection, Iterator, Sequence

from ...findings import Findings
from ...phrases import Phrase, phrase, plural_phrase, quoted
from ...spreadsheet.cells import Cell
from ...spreadsheet.our_sheets import is_ours
from ..layout.fields import NATIONAL, field_of
from ..layout.figure_labels import ART, CASCADE, COVERAGE_FROM_CASCADE, Figure, Fit, figures_on, mentioned_in, topic_of
from ..layout.group_table import TOP, seeming_number
from ..layout.other_sheets import OtherSheets
from ..model.incidence import Model
from .main_sheet import MainSheet
from .symptoms import symptoms_ended
from .what_if import effect, retyped, total

#: The field in which a coverage is tried, to show what is at stake where none is given.
_COVERAGE = {ART: "all_percent_on_art", "circumcised": "circumcised"}
_TRIED = 0.5
_ART_COLUMNS = ("on_art", "percent_on_art", "art_coverage")


def report_figures_not_used(main: MainSheet, others: OtherSheets, model: Model | None, findings: Findings) -> None:
    """`model` is None if errors leave none. ART and circumcision get one warning each at most."""
    given = _topics_given(main)
    unused = main.layout.unused_figures
    if beside_given := [each for each in unused if each.topic in given]:
        findings.note(_cells(beside_given), "figure_not_used", _not_used(beside_given))
    missed = [each for each in unused if each.topic not in given]
    _warn_of_missed(main, model, missed, findings)
    elsewhere = [each for each in _on_other_sheets(others) if _is_missed(each, given, main)]
    _warn_of_other_sheets(main, model, elsewhere, findings)
    if model and main.layout.edition.has_national_figures:
        for topic in sorted(_COVERAGE.keys() - given - {each.topic for each in (*missed, *elsewhere)}):
            _warn_of_none(main, model, topic, findings)


def _topics_given(main: MainSheet) -> set[str]:
    layout = main.layout
    given = {topic_of(key) for key in main.national}
    given |= {key for key in ("low", "high") if key in layout.national and not layout.national[key].is_empty}
    given |= {topic_of(key) for key, cell in layout.national.items() if main.entries.is_refused(cell)}
    of_groups = [cell for row in main.rows.values() for cell in layout.cells(_ART_COLUMNS, row)]
    # A team's formula gives 0 for an empty cell.
    if any(cell.key in main.read and (main.read[cell.key].value or not cell.formula) for cell in of_groups):
        given.add(ART)
    if main.inputs.has_prep:
        given.add("prep")
    return given


def _cells(figures: Sequence[Figure]) -> list[Cell]:
    return [each.cell for each in figures] + [each.label.cell for each in figures]


def _not_used(figures: Sequence[Figure]) -> Phrase:
    names = quoted(each.label.text for each in figures)
    return plural_phrase("{names} is not used.", "{names} are not used.", len(figures), names=names)


def _warn_of_missed(main: MainSheet, model: Model | None, missed: Sequence[Figure], findings: Findings) -> None:
    """One warning for each cause."""
    has_cascade = any(each.said & CASCADE for each in missed)
    overruled = [each for each in missed if each.fit is not Fit.ANOTHER]
    cascade = [each for each in missed if has_cascade and each.topic == ART and each not in overruled]
    if overruled:
        remedy = phrase(
            "The table has its own probabilities per act, which take precedence. Empty them to have them derived"
            " from the national figures."
        )
        findings.warning(_cells(overruled), "figure_overruled", _not_used(overruled), remedy)
    if cascade:
        remedy = phrase(COVERAGE_FROM_CASCADE)
        weight, ended = _effect(main, model, cascade), _explained(main, model, [ART])
        findings.warning(_cells(cascade), "cascade_not_used", _not_used(cascade), remedy, effect=weight, explains=ended)
    if rest := [each for each in missed if each not in (*overruled, *cascade)]:
        weight, ended = _effect(main, model, rest), _explained(main, model, [each.topic for each in rest])
        findings.warning(
            _cells(rest), "figure_not_used", _not_used(rest), _how_to_type(rest), effect=weight, explains=ended
        )


def _how_to_type(figures: Sequence[Figure]) -> Phrase:
    return phrase(
        "The model needs {fields}: type the number in a cell of its own, beside that label. If yours is"
        " something else, put the word “Note” first in its label.",
        fields=quoted(dict.fromkeys(field_of(each.topic).name for each in figures)),
    )


def _on_other_sheets(others: OtherSheets) -> Iterator[Figure]:
    book = others.book
    for name in book.sheet_names:
        if not (name in (*others.roles.values(), *others.tables) or book.hidden[name] or is_ours(book, name)):
            yield from figures_on(book.sheet(name, TOP))


def _is_missed(figure: Figure, given: Collection[str], main: MainSheet) -> bool:
    """A team's other sheets hold much else, so only ART and circumcision are named on a doubtful label."""
    if figure.topic in given or (figure.topic == "prep_effect" and not main.inputs.has_prep):
        return False
    if figure.field and figure.field.default is not None and figure.field.default == seeming_number(figure.cell):
        return False
    if figure.topic in _COVERAGE:
        return figure.fit <= Fit.DOUBTFUL or bool(figure.said & CASCADE)
    cell = main.layout.national.get(figure.topic)
    is_one_of_many = any(rival.year is None for rival in figure.rivals)
    return figure.fit is Fit.PLAIN and not is_one_of_many and (cell is None or cell.is_empty)


def _warn_of_other_sheets(main: MainSheet, model: Model | None, figures: Sequence[Figure], findings: Findings) -> None:
    if not figures:
        return
    labels = dict.fromkeys(each.label.text for each in figures)
    message = plural_phrase(
        "{names} is not read from {sheets}. To use it, give it among the national figures of “{name}”.",
        "{names} are not read from {sheets}. To use them, copy them above the table of “{name}”.",
        len(labels),
        names=quoted(labels),
        sheets=quoted(dict.fromkeys(each.cell.sheet for each in figures)),
        name=main.layout.sheet.name,
    )
    weight, ended = _effect(main, model, figures), _explained(main, model, [each.topic for each in figures])
    findings.warning([each.cell for each in figures], "figure_on_other_sheet", message, effect=weight, explains=ended)


def _with_coverage(main: MainSheet, model: Model, topics: Collection[str], share: float = _TRIED) -> Model:
    return retyped(main, model, {(None, key): share for topic, key in _COVERAGE.items() if topic in topics})


def _explained(main: MainSheet, model: Model | None, topics: Collection[str]) -> set[str]:
    """The symptoms that some coverage would end, since the true one is not known."""
    if model is None:
        return set()
    tried = (_with_coverage(main, model, topics, tenths / 10) for tenths in range(1, 10))
    return {code for covered in tried for code in symptoms_ended(model, covered)}


def _effect(main: MainSheet, model: Model | None, figures: Sequence[Figure]) -> float | None:
    topics = {each.topic for each in figures}
    if model is None or _COVERAGE.keys().isdisjoint(topics):
        return None
    return effect(model, _with_coverage(main, model, topics))


def _warn_of_none(main: MainSheet, model: Model, topic: str, findings: Findings) -> None:
    layout = main.layout
    cell = layout.national.get(topic) or layout.national.get(_COVERAGE[topic])
    if _is_named_already(main, topic, cell, findings):
        return
    covered = _with_coverage(main, model, [topic])
    rest = [*_at_stake(total(model), total(covered)), _where_to_type(topic, cell)]
    place, weight = cell or layout.sheet.name, effect(model, covered)
    ended = _explained(main, model, [topic])
    if topic == ART:
        problem = phrase("No ART figure is given, so nobody is taken to be on ART.")
        findings.warning(place, "no_art_given", problem, *rest, effect=weight, explains=ended)
    else:
        problem = phrase("No circumcision figure is given, so no man is taken to be circumcised.")
        findings.warning(place, "no_circumcision_given", problem, *rest, effect=weight, explains=ended)


def _at_stake(as_typed: float, if_covered: float) -> Iterator[Phrase]:
    if round(if_covered) != round(as_typed):
        yield phrase(
            "A coverage of {share:.0%} would give {other:,.0f} new infections, and not {total:,.0f}.",
            share=_TRIED,
            other=if_covered,
            total=as_typed,
        )


def _where_to_type(topic: str, cell: Cell | None) -> Phrase:
    if cell:
        return phrase("Type the figure in {cell}, or 0 if there is none.", cell=cell.ref)
    return phrase(
        "Type “{field}” above the table with the figure beside it, or 0 if there is none.", field=NATIONAL[topic].name
    )


def _is_named_already(main: MainSheet, topic: str, cell: Cell | None, findings: Findings) -> bool:
    """Whether a warning is about its cell, which may say “n/a”, or about a column that was given in its place."""
    layout = main.layout
    headers = [each.cell for each in (*layout.table.headers.values(), *layout.national_headers.values())]
    cells = [each for each in headers if mentioned_in(each.text) == topic] + ([cell] if cell else [])
    warnings = [each for each in findings if each.severity == "warning" and each.sheet == layout.sheet.name]
    return any(each.ref in warning.cells for warning in warnings for each in cells)
