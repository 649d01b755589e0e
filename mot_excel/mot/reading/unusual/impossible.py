"""Numbers that contradict what their group is, whatever the country."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from ....phrases import Phrase, phrase, quoted
from ...layout.fields import COLUMNS, field_of
from ...model.checks import SURVEY_TOLERANCE
from ...model.groups import STANDARD, Group
from ...model.inputs import ratio
from ...model.slips import disagreement
from ..what_if import Which, effect, total
from .typed import Typed, Values

#: The columns that may be pasted over each other, from left to right.
_COLUMNS = ("hiv", "sti", "partners", "acts", "protected", "art_coverage", "prep")
#: Two columns are the same if they share so many different numbers, in so large a part of their rows.
_FEWEST_NUMBERS = 3
_MOST_ROWS = 0.75


@dataclass(frozen=True)
class Impossible:
    code: str
    inputs: list[Which]
    sentences: tuple[Phrase, ...]
    effect: float
    #: Ordinary numbers in the place of these, which show what else they upset.
    stand_ins: Values


def find_impossible(typed: Typed) -> list[Impossible]:
    return [
        *_equal_columns(typed),
        *_nobody_has_hiv(typed),
        *_no_partners(typed),
        *_partners_of_nobody(typed),
        *_discordant_couples(typed),
    ]


def _impossible(typed: Typed, code: str, stand_ins: Values, *sentences: Phrase) -> Impossible:
    moved = effect(typed.model, typed.with_values(stand_ins).model)
    return Impossible(code, list(stand_ins), sentences, moved, stand_ins)


def _equal_columns(typed: Typed) -> Iterator[Impossible]:
    for source, pasted in combinations(_COLUMNS, 2):
        if not (groups := _groups_with_both_equal(typed, source, pasted)):
            continue
        if _is_more_doubtful(typed, source, pasted):
            source, pasted = pasted, source
        first, other = typed.cells([(groups[0], pasted), (groups[0], source)])
        message = phrase(
            "The column “{name}”, from {cell} down, has the same numbers as “{other_name}”, from {other_cell} down."
            " One may have been pasted over the other. Type its own numbers.",
            name=COLUMNS[pasted].name,
            cell=first.ref,
            other_name=COLUMNS[source].name,
            other_cell=other.ref,
        )
        yield _impossible(typed, "columns_equal", typed.typical((key, pasted) for key in groups), message)


def _groups_with_both_equal(typed: Typed, one: str, other: str) -> list[str]:
    """Their keys, or none unless that is so of nearly all."""
    keys = [group.key for group in typed.model.inputs.members]
    both = [key for key in keys if (key, one) in typed.bands and (key, other) in typed.bands]
    equal = [key for key in both if typed.values[key, one] == typed.values[key, other]]
    numbers = {typed.values[key, one] for key in equal}
    return equal if len(numbers) >= _FEWEST_NUMBERS and len(equal) >= _MOST_ROWS * len(both) else []


def _is_more_doubtful(typed: Typed, one: str, other: str) -> bool:
    if one == "hiv" and disagreement(typed.model).prevalence > SURVEY_TOLERANCE:
        return True
    outside = [key for __, key in typed.outside]
    return outside.count(one) > outside.count(other)


def _nobody_has_hiv(typed: Typed) -> Iterator[Impossible]:
    inputs = typed.model.inputs
    # Those who all have HIV lose nothing by it, as in the two rows of discordant couples.
    exposed = [group for group in inputs.at_risk if group.hiv < 1 and group.protected < 1]
    sources = {key for group in exposed for key in group.exposed_to}
    zeros = [which for which in typed.column("hiv") if which[0] in sources and typed.values[which] == 0]
    if zeros:
        message = phrase(
            "The HIV prevalence of {names} is 0, so those who are exposed to them run no risk at all. If it is not"
            " known, type an estimate.",
            names=quoted(inputs.by_key[key].label for key, __ in zeros if key),
        )
        yield _impossible(typed, "prevalence_zero", _missing_prevalence(typed, zeros), message)


def _missing_prevalence(typed: Typed, zeros: list[Which]) -> Values:
    """What the national prevalence leaves for these groups, if that is usual, and otherwise a typical one."""
    inputs = typed.model.inputs
    people = sum(group.size for group in inputs.members if (group.key, "hiv") in zeros)
    implied = ratio(inputs.adult_prevalence * inputs.population - inputs.living_with_hiv, people)
    is_usual = all(typed.bands[which].holds(implied) for which in zeros)
    if is_usual and disagreement(typed.model).prevalence > SURVEY_TOLERANCE:
        return dict.fromkeys(zeros, implied)
    return typed.typical(zeros)


def _no_partners(typed: Typed) -> Iterator[Impossible]:
    for group in typed.model.inputs.at_risk:
        inputs: list[Which] = [(group.key, "partners"), (group.key, "acts")]
        zeros = [which for which in inputs if which in typed.bands and typed.values[which] == 0]
        if zeros and group.is_member:
            message = phrase(
                "{what}: the value is 0, so none of its {size:,.0f} people can be infected. Type the number, or"
                " count them among those at no risk.",
                what=field_of(zeros[0][1]).of(group.label),
                size=group.size,
            )
            yield _impossible(typed, "no_partners", typed.typical(zeros), message)


def _partners_of_nobody(typed: Typed) -> Iterator[Impossible]:
    inputs = typed.model.inputs
    for group in inputs.at_risk:
        sources = [inputs.by_key[key] for key in group.exposed_to]
        # An added group may live elsewhere, as migrant workers do, and so have no size.
        if not group.is_partner or any(source.size or source.key not in STANDARD for source in sources):
            continue
        message = phrase(
            "“{label}” has {size:,.0f} people, but there is nobody in {names}, whose partners they are. Correct one"
            " of the sizes.",
            label=group.label,
            size=group.size,
            names=quoted(source.label for source in sources),
        )
        sizes = [which for key in (*group.exposed_to, group.key) for which in typed.sizes(key)]
        yield Impossible("partners_of_nobody", sizes, (message,), _share_of_total(typed, group), {})


def _discordant_couples(typed: Typed) -> Iterator[Impossible]:
    for group in filter(_looks_discordant, typed.model.inputs.at_risk):
        share = _share_of_total(typed, group)
        problem = phrase(
            "“{label}” looks like discordant couples, but is exposed to itself. Partners are taken to be chosen at"
            " random, so only {prevalence:.0%} of those without HIV have one with HIV. That gives {now:,.0f} new"
            " infections, where a partner with HIV for each gives about {all:,.0f}.",
            label=group.label,
            prevalence=group.hiv,
            now=share * total(typed.model),
            all=share * total(typed.model) / group.hiv,
        )
        remedy = phrase(
            "Type such couples as two rows: those with HIV, with a prevalence of 100%, and their partners, with 0%."
            " Expose each row to the other."
        )
        yield Impossible("discordant_couples_in_one_row", [(group.key, "hiv")], (problem, remedy), share, {})


def _looks_discordant(group: Group) -> bool:
    """Half have HIV and each has one partner, whatever the label calls them."""
    margin = 0.001 if group.key in STANDARD else 0.05
    is_couples = group.route.is_sexual and group.exposed_to == (group.key,) and group.partners < 1.5
    return is_couples and abs(group.hiv - 0.5) <= margin


def _share_of_total(typed: Typed, group: Group) -> float:
    infections = typed.model.point_estimate()
    return float(infections[typed.model.inputs.groups.index(group)] / (infections.sum() or 1))
