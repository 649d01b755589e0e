"""Which national figure a labelled number is about, and how surely it is that figure."""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from ...findings import Findings, has_errors
from ...language import later
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.numbers import parse_number
from ..vocabulary.groups import standard_groups
from ..vocabulary.matcher import Rule, concepts, concepts_in, words_of
from .field import WORDS, Field
from .fields import NATIONAL
from .group_table import Header, seeming_number
from .header_meaning import understand
from .headers import Claim, claim, foreign_words, header_terms, is_remark, terms_in
from .labelled_numbers import Labelled, Value, is_date, labelled_numbers, year_in
from .reference_labels import reference_named
from .units import UNITS

#: The topic of the national number on ART, and of coverage too.
ART = "all_on_art"
#: The steps of the treatment cascade, which are often given in the place of ART.
CASCADE = {"diagnosed", "suppressed"}
COVERAGE_FROM_CASCADE = later(
    "The model needs the share of all adults with HIV who are on ART: type it beside the label “ART"
    " coverage”. It is the % diagnosed times the % of those on ART, and not the % virally suppressed."
)

_LONGEST_LABEL = 120
#: The year of the global targets. It is not taken from the clock, since a file must always give the same numbers.
_FIRST_TARGET_YEAR = 2030
#: With more unknown words than this, a text is a remark rather than a name.
_MOST_UNKNOWN = 3
_NUMBERS = [field for field in NATIONAL.values() if field.kind is not WORDS]
#: With one of these, a label that the template has under a heading is clear without it.
_WHOLE_WITH = {"transmission", "reduction", "incidence", "infections", "male_to_female", "female_to_male", "acts"}
#: The concepts that make a number another one than the model's.
_ANOTHER = {"target", "projected", "children", "another_figure", *CASCADE}
#: These leave a doubt, as an unknown word does. Any other concept makes a figure that of only some people.
_ONLY_DOUBTFUL = {"per", "over_15", "revised", "newer", "converted", "patients"}
#: Many things are counted among adults, or have a prevalence.
_OTHER_SUBJECTS = {"incidence", "infections", "living", "hiv", "sti", "partners", "acts", "condom", "protected", "prep"}
#: The topic of a label that mentions a figure and names none. The first that fits is taken.
_MENTIONS = {
    "art_heterosexual": Rule("art reduction"),
    ART: Rule("art|untreated|diagnosed|suppressed"),
    "circumcised": Rule("circumcised|uncircumcised"),
    "prep": Rule("prep"),
    "cofactor": Rule("sti reduction|transmission"),
    "male_to_female": Rule("transmission acts|hetero|per, transmission !route !share !count !incidence !infections"),
    "low": Rule("incidence|infections range"),
}


class Fit(IntEnum):
    """The surest is first."""

    PLAIN = 0
    #: Plain, unless another says more: “Population” beside “Adult population”.
    BARE = 1
    DOUBTFUL = 2
    #: It mentions the figure, and is something else.
    ANOTHER = 3


class Figure(NamedTuple):
    #: The key of the field that it is about.
    topic: str
    label: Header
    value: Value
    fit: Fit
    #: None if the label names no field.
    field: Field | None = None
    #: Other numbers with the same label, which might have been meant.
    rivals: tuple[Value, ...] = ()

    @property
    def cell(self) -> Cell:
        return self.value.cell

    @property
    def year(self) -> int | None:
        return year_in(self.label.cell) or self.value.year

    @property
    def said(self) -> set[str]:
        return concepts("figures", self.label.text)


def figures_on(sheet: Sheet) -> list[Figure]:
    """Every labelled number that is about a national figure, with the surest and then the latest first."""
    found = [figure for each in labelled_numbers(sheet, _is_label) for figure in _figures_of(each)]
    found += _typed_in_their_labels(sheet)
    # Women's share of new HIV infections has words of the prevalence, and a reader of its own.
    found = _without_strays([each for each in found if not reference_named(each.label.cell.text)])
    of_diagnosed = shares_of_the_diagnosed(found)
    found = [each._replace(fit=max(each.fit, Fit.DOUBTFUL)) if each in of_diagnosed else each for each in found]
    return sorted(found, key=lambda figure: (figure.fit, -(year_in(figure.label.cell) or 0)))


def _without_strays(figures: Sequence[Figure]) -> list[Figure]:
    """A bare “Upper bound” or “IDU” is worth naming only on a sheet that gives others of its family."""
    families = {each.field.heading for each in figures if each.field and each.fit is not Fit.ANOTHER}
    return [
        each
        for each in figures
        if each.field is None or each.field.heading in families or _is_whole(Claim(each.field, each.label))
    ]


def shares_of_the_diagnosed(figures: Sequence[Figure]) -> list[Figure]:
    """In a cascade, a percentage on ART is of the step before it, unless it says that it is of all with HIV."""
    steps = [each for each in figures if each.said.isdisjoint({"art", "sti", "children", "another_figure"})]
    if not any("diagnosed" in each.said for each in steps):
        return []
    return [each for each in figures if each.topic == ART and _is_share(each) and not _is_of_all_with_hiv(each)]


def _is_share(figure: Figure) -> bool:
    if figure.field is NATIONAL["all_percent_on_art"]:
        return True
    return figure.said.isdisjoint({"count", *UNITS}) and 0 < (seeming_number(figure.cell) or 0) <= 100


def _is_of_all_with_hiv(figure: Figure) -> bool:
    return bool(figure.said & {"coverage", "living", "hiv"}) and figure.said.isdisjoint({"of_those", "of_which"})


def topic_of(key: str) -> str:
    return ART if key == "all_percent_on_art" else key


def mentioned_in(text: str) -> str | None:
    said = concepts("figures", text)
    return next((topic for topic, rule in _MENTIONS.items() if rule.fits(said)), None)


def is_another_figure(header: Header, field: Field | None = None) -> bool:
    """Whether its words say that it is not the model's figure, as in “Children on ART” or “Target for 2030”."""
    text = re.sub(r"\(.*?\)", _unless_remark, header.cell.text)
    return bool(_foreign_concepts(text, field) & _ANOTHER) or is_target_year(year_in(header.cell))


def _foreign_concepts(text: str, field: Field | None) -> set[str]:
    """Without the field's own: a population is usually projected, and a projected number on ART is a plan."""
    return concepts("figures", text) - (field.rule.concepts if field and field.rule else set())


def _unless_remark(brackets: re.Match[str]) -> str:
    return " " if concepts("figures", brackets[0]) & {"remark", "aside"} else brackets[0]


def plainly_named(label: Cell) -> Field | None:
    named = claim(Header(label), NATIONAL.values()) if _may_be_label(label) else None
    if named and _is_whole(named) and _fit(named) <= Fit.BARE:
        return named.field
    return None


def _may_be_label(cell: Cell) -> bool:
    return 0 < len(cell.text) < _LONGEST_LABEL and not is_remark(Header(cell))


def _is_label(cell: Cell) -> bool:
    if not _may_be_label(cell):
        return False
    is_of_infections = "incidence" in concepts("figures", cell.text)
    return is_of_infections or bool(claim(Header(cell), _NUMBERS) or mentioned_in(cell.text))


def _figures_of(labelled: Labelled) -> Iterator[Figure]:
    label = Header(labelled.label, (labelled.unit,) if labelled.unit else ())
    values = [value for value in labelled.values if not is_date(value.cell)]
    if named := _named(label, labelled.section):
        if values:
            yield _figure(named, values, labelled.section)
        elif named.field.key == ART and plainly_named(label.cell) and "year" not in concepts("figures", label.text):
            # 2,000 people may be on ART, but beside any other label such a number is a year.
            is_count = not concepts("figures", label.text).isdisjoint(("count", "people", "patients", "adults"))
            yield Figure(ART, label, labelled.values[0], Fit.PLAIN if is_count else Fit.DOUBTFUL, named.field)
    elif values:
        yield from list(_named_by_headings(label.cell, values)) or _mentioned(label, values)


def _figure(named: Claim, values: Sequence[Value], section: Cell | None) -> Figure:
    value, *rivals = _likeliest_first(values, named.field)
    is_set_apart = _is_set_apart(named.field, section, value.heading)
    is_another = is_set_apart or (bool(rivals) and _is_part(value, named.field)) or value.cell.is_empty
    fit = Fit.ANOTHER if is_another else _fit(named, value.cell)
    return Figure(topic_of(named.field.key), named.header, value, fit, named.field, tuple(rivals))


def _mentioned(label: Header, values: Sequence[Value]) -> Iterator[Figure]:
    topic = mentioned_in(label.cell.text) or _range_in(label.cell, values)
    if topic in (ART, "circumcised") or (topic and not is_another_figure(label)):
        yield Figure(topic, label, values[0], Fit.ANOTHER)
    elif (bare := claim(label, _NUMBERS)) and bare.field.heading and _fit(bare) is Fit.PLAIN:
        yield Figure(bare.field.key, label, values[0], Fit.ANOTHER, bare.field)


def _named(label: Header, section: Cell | None) -> Claim | None:
    """Away from the other figures, “IDU” or “Low” could be many things, and needs the heading of its list."""
    named = claim(label, _NUMBERS)
    if section and (named is None or not _is_whole(named)):
        headed = claim(Header(label.cell, (section, *label.above)), [field for field in _NUMBERS if field.heading])
        named = headed if headed and _fit(headed) is Fit.PLAIN else named
    if named is None or not _is_whole(named):
        return None
    foreign = concepts_in(foreign_words(named.field, header_terms(label.cell.text)))
    is_general = named.field.key in ("adults", "prevalence")
    return None if is_general and (foreign & _OTHER_SUBJECTS or mentioned_in(label.cell.text)) else named


def _named_by_headings(label: Cell, values: Sequence[Value]) -> Iterator[Figure]:
    """“New infections” may have a number under “Low” and another under “High”."""
    for value in values:
        named = _named(Header(value.heading), label) if value.heading else None
        if named and named.header.above:
            yield Figure(named.field.key, named.header, value, Fit.PLAIN, named.field)


def _range_in(label: Cell, values: Sequence[Value]) -> str | None:
    """One number of new infections is no input, but two may be the ends of their range."""
    is_typed_as_range = re.search(r"\d\s*[-–]\s*\d", values[0].cell.text) is not None
    are_ends = is_typed_as_range or (len(values) > 1 and not any(value.year for value in values))
    return "low" if are_ends and "incidence" in concepts("figures", label.text) else None


def _is_whole(named: Claim) -> bool:
    said = concepts_in(terms_in([*named.header.above, named.header.cell]))
    return not named.field.heading or bool(said & _WHOLE_WITH)


def _fit(named: Claim, cell: Cell | None = None) -> Fit:
    field, header = named
    found = terms_in([*header.above, header.cell])
    foreign = [term for term in foreign_words(field, found) if term.concept not in UNITS]
    if is_another_figure(header, field) or not _can_hold(named, cell):
        return Fit.ANOTHER
    if not foreign:
        return _fit_of_population(header.cell.text) if field.key == "adults" else Fit.PLAIN
    is_of_some = bool(concepts_in(foreign) - _ONLY_DOUBTFUL) or (
        not field.heading and standard_groups(header.cell.text)
    )
    is_long = sum(term.text.isalpha() for term in foreign) > _MOST_UNKNOWN
    return Fit.ANOTHER if is_of_some or is_long else Fit.DOUBTFUL


def _fit_of_population(text: str) -> Fit:
    """“Total population” may be of all ages."""
    said = {concept for word in words_of(text) for concept in concepts("figures", word)}
    if "adults" in said or re.search(r"15\D+49", text):
        return Fit.PLAIN
    return Fit.DOUBTFUL if said & {"total", "all"} else Fit.BARE


def _can_hold(named: Claim, cell: Cell | None) -> bool:
    """A count of circumcisions is no percentage, and a rate a month is no number of people."""
    findings = Findings()
    conversion = understand(named, findings)
    number = seeming_number(cell) if cell else None
    is_too_large = named.field.kind.most == 1 and not conversion and (number or 0) > 100
    return not has_errors(findings) and not is_too_large


def _is_set_apart(field: Field, *headings: Cell | None) -> bool:
    """Whether a short heading says that the numbers under it are targets, or children's."""
    short = [cell.text for cell in headings if cell and len(cell.text.split()) <= 4]
    return any(_foreign_concepts(text, field) & {"target", "projected", "children"} for text in short)


def is_target_year(year: int | None) -> bool:
    return year is not None and year >= _FIRST_TARGET_YEAR


def _likeliest_first(values: Sequence[Value], field: Field) -> list[Value]:
    """Without bounds, targets and parts such as “Men”, unless there is nothing else. The latest year is first."""
    whole = [value for value in values if not _is_part(value, field)]
    return sorted(
        whole or values, key=lambda value: (value.cell.is_empty, -(value.year or 0), not names_the_whole(value.heading))
    )


def names_the_whole(cell: Cell | None) -> bool:
    """Whether it says no more than “National” or “Total”."""
    found = header_terms(cell.text) if cell else ()
    said = {term.concept for term in found if not term.text.isdecimal()}
    return bool(said) and said <= {"total", "all", "country"}


def _is_part(value: Value, field: Field) -> bool:
    said = _foreign_concepts(value.heading.text, field) if value.heading else set()
    return bool(said & {"low", "high", "range", "men", "women", "remark", *_ANOTHER}) or is_target_year(value.year)


def _typed_in_their_labels(sheet: Sheet) -> Iterator[Figure]:
    """As in “ART coverage: 35%”, where no formula could read the number."""
    for cell in sheet.filled():
        name, colon, number = cell.text.replace("=", ":").rpartition(":")
        is_number = colon and parse_number(number) and not is_date(cell._replace(value=number))
        if is_number and (field := plainly_named(cell._replace(value=name))):
            yield Figure(topic_of(field.key), Header(cell), Value(cell), Fit.ANOTHER)
