"""The manual's checks on the inputs."""

import math
from collections.abc import Iterator

from ...findings import Severity
from ...phrases import Phrase, listed, phrase
from ..options import Options
from .groups import STANDARD, Group, usual_male_share
from .incidence import Draws, Model
from .inputs import Inputs
from .per_act import groups_sharing_art, unassigned_art
from .remarks import Remark
from .restrictions import Restrictions, sex_work

#: Relative differences that count as real. The manual gives ±5% for a national survey.
SUM_TOLERANCE = 0.001
SURVEY_TOLERANCE = 0.05
NOTICEABLE = 0.02
#: No country has a smaller share of either sex among its adults.
FEWEST_OF_A_SEX = 0.15
#: Fewer are shown as nobody.
HALF_A_PERSON = 0.5


def check(model: Model, options: Options) -> list[Remark]:
    inputs = model.inputs
    return [
        *_groups_add_up(inputs),
        *_each_sex_adds_up(inputs),
        *_both_sexes_are_present(inputs),
        *_groups_have_their_usual_sex(inputs),
        *_prevalence_agrees(inputs),
        *_total_is_in_range(model, options),
        *_sex_work_balances(inputs),
        *_medical_acts(inputs),
        *_added_groups_infect(inputs),
        *_groups_on_art(inputs),
        *_adults_on_art(inputs),
        *_unassigned_art(inputs),
        *_moved_by_restrictions(inputs, options),
    ]


def _differ(one: float, other: float, tolerance: float) -> bool:
    return abs(one - other) > tolerance * abs(other) + 1e-12


def _groups_add_up(inputs: Inputs) -> Iterator[Remark]:
    if _differ(inputs.population, inputs.adults, SUM_TOLERANCE):
        found = phrase(
            # Translators: {adults} is a cell's address.
            "The groups add up to {population:,.0f} adults, but {adults} gives {stated:,.0f}.",
            population=inputs.population,
            stated=inputs.adults,
        )
        remedy = phrase("Correct a size, so that everyone is in one group.")
        # A warning about one sex says the same, and tells which column to correct.
        severity: Severity = "note" if len(list(_each_sex_adds_up(inputs))) == 1 else "warning"
        yield Remark(severity, "groups_do_not_add_up", "population", None, (found, remedy), also=("adults",))


def _each_sex_adds_up(inputs: Inputs) -> Iterator[Remark]:
    if inputs.male_share != 0.5:
        return
    of_each_sex = inputs.adults / 2
    men = math.fsum(group.men for group in inputs.members) / of_each_sex
    women = math.fsum(group.women for group in inputs.members) / of_each_sex
    # A group under the wrong sex has its own warning, which names the cell.
    moves = [people / of_each_sex for people in _moves_to_female(inputs)]
    is_explained = any(max(abs(men - move - 1), abs(women + move - 1)) <= SUM_TOLERANCE for move in moves)
    severity: Severity = "note" if is_explained else "warning"
    if _differ(men, 1, SUM_TOLERANCE):
        found = phrase("The groups hold {share:.1%} of men, not 100%. Correct their percentages.", share=men)
        yield Remark(severity, "sex_does_not_add_up", "total_men", None, (found,))
    if _differ(women, 1, SUM_TOLERANCE):
        found = phrase("The groups hold {share:.1%} of women, not 100%. Correct their percentages.", share=women)
        yield Remark(severity, "sex_does_not_add_up", "total_women", None, (found,))


def _moves_to_female(inputs: Inputs) -> list[float]:
    """How many people would go from Male to Female if one group, or every group, were given its usual sex."""
    moves = []
    for remark in _groups_have_their_usual_sex(inputs):
        group = inputs.by_key[remark.group or ""]
        moves.append(group.men if remark.field == "men" else -group.women)
    return [*moves, math.fsum(moves)] if moves else []


def _both_sexes_are_present(inputs: Inputs) -> Iterator[Remark]:
    """Sizes under the wrong sex add up just as well as right ones."""
    if inputs.male_share is None:
        return
    adults = inputs.population
    men = math.fsum(group.men for group in inputs.members)
    women = adults - men
    remedy = phrase("Type each group's men under Male and its women under Female.")
    if men < FEWEST_OF_A_SEX * adults:
        yield Remark("warning", "too_few_of_a_sex", "total_men", None, (_few_men(men, adults), remedy))
    if women < FEWEST_OF_A_SEX * adults:
        yield Remark("warning", "too_few_of_a_sex", "total_women", None, (_few_women(women, adults), remedy))


def _few_men(men: float, adults: float) -> Phrase:
    if men < HALF_A_PERSON:
        return phrase(
            "The groups hold no men among {adults:,.0f} adults, which changes the risk per act.", adults=adults
        )
    return phrase(
        "The groups hold only {number:,.0f} men among {adults:,.0f} adults, which changes the risk per act.",
        number=men,
        adults=adults,
    )


def _few_women(women: float, adults: float) -> Phrase:
    if women < HALF_A_PERSON:
        return phrase(
            "The groups hold no women among {adults:,.0f} adults, which changes the risk per act.", adults=adults
        )
    return phrase(
        "The groups hold only {number:,.0f} women among {adults:,.0f} adults, which changes the risk per act.",
        number=women,
        adults=adults,
    )


def _groups_have_their_usual_sex(inputs: Inputs) -> Iterator[Remark]:
    if inputs.male_share is None:
        return
    for group in inputs.members:
        if group.key not in STANDARD:
            continue
        usual = usual_male_share(group.kind, group.route)
        if usual == 0 and group.men >= HALF_A_PERSON:
            found = phrase(
                "“{label}” has {men:,.0f} men, but the model takes this group to be women. Move them to Female,"
                " or give them a row of their own.",
                label=group.label,
                men=group.men,
            )
            yield Remark("warning", "group_has_other_sex", "men", group.key, (found,))
        elif usual == 1 and group.women >= HALF_A_PERSON:
            found = phrase(
                "“{label}” has {women:,.0f} women, but the model takes this group to be men. Move them to Male,"
                " or give them a row of their own.",
                label=group.label,
                women=group.women,
            )
            yield Remark("warning", "group_has_other_sex", "women", group.key, (found,))


def prevalence_agrees(inputs: Inputs) -> bool:
    return inputs.prevalence is None or not _differ(inputs.weighted_prevalence, inputs.prevalence, SURVEY_TOLERANCE)


def _prevalence_agrees(inputs: Inputs) -> Iterator[Remark]:
    if not prevalence_agrees(inputs):
        found = phrase(
            # Translators: {prevalence} is a cell's address.
            "The groups' weighted prevalence is {weighted_prevalence:.2%}, but {prevalence} gives {stated:.2%}.",
            weighted_prevalence=inputs.weighted_prevalence,
            stated=inputs.prevalence,
        )
        remedy = phrase("Adjust the groups' prevalence until they agree.")
        yield Remark(
            "warning", "prevalence_disagrees", "weighted_prevalence", None, (found, remedy), also=("prevalence",)
        )


def _total_is_in_range(model: Model, options: Options) -> Iterator[Remark]:
    total = float(model.point_estimate().sum())
    low, high = model.inputs.total_range
    if total == 0:
        found = phrase("The inputs give no new infections, so every share is shown as 0. Check them.")
        yield Remark("warning", "no_new_infections", "total", None, (found,))
    if not model.inputs.is_in_range(total):
        sentences = [_outside_range(total, low, high)]
        if not options.ignore_range:
            sentences.append(
                phrase("Only runs inside it are kept, so the medians will differ from the point estimate.")
            )
        if model.inputs.middle_of_range:
            sentences.append(phrase("Review the inputs and the range, or run with --calibrate."))
        else:
            sentences.append(phrase("Review the inputs and the range."))
        yield Remark("warning", "total_outside_range", "total", None, tuple(sentences))
    if not model.inputs.has_total_range:
        found = phrase("There is no range of new infections, so no run is discarded for its total.")
        yield Remark("note", "no_total_range", "low", None, (found,))


def _outside_range(total: float, low: float, high: float) -> Phrase:
    if high == math.inf:
        return phrase(
            "The point estimate, {total:,.0f} new infections, is outside the range of {low:,.0f} or more.",
            total=total,
            low=low,
        )
    return phrase(
        "The point estimate, {total:,.0f} new infections, is outside the range of {low:,.0f} to {high:,.0f}.",
        total=total,
        low=low,
        high=high,
    )


def _sex_work_balances(inputs: Inputs) -> Iterator[Remark]:
    clients, sex_workers = sex_work(inputs)
    bought = sum(group.all_acts for group in clients)
    sold = sum(group.all_acts for group in sex_workers)
    if _differ(bought, sold, SURVEY_TOLERANCE):
        found = phrase(
            "Clients' acts (size × partners × acts) come to {bought:,.0f} a year, and sex workers' to {sold:,.0f}.",
            bought=bought,
            sold=sold,
        )
        remedy = phrase("They should balance: review both rows.")
        yield Remark("warning", "sex_work_acts_differ", "acts", clients[0].key, (found, remedy))


def _medical_acts(inputs: Inputs) -> Iterator[Remark]:
    for group in inputs.at_risk:
        if not group.is_member and group.acts not in (0, 1):
            found = phrase(
                "Each injection or transfusion counts as one partner with one act, so {acts:g} acts is ignored.",
                acts=group.acts,
            )
            remedy = phrase("Type the number a year under partners.")
            yield Remark("warning", "medical_acts_ignored", "acts", group.key, (found, remedy))


def _added_groups_infect(inputs: Inputs) -> Iterator[Remark]:
    for group in inputs.members:
        if group.key not in STANDARD and group.size and group.key not in inputs.sources:
            found = phrase(
                "Nobody is exposed to “{label}”, so its people with HIV infect nobody. If they have partners in"
                " another group, add its label under “Exposed to” in that group's row, beside the usual partners.",
                label=group.label,
            )
            yield Remark("note", "nobody_exposed", "exposed_to", group.key, (found,))


def _groups_on_art(inputs: Inputs) -> Iterator[Remark]:
    for group in inputs.members:
        if group.on_art is not None and group.on_art > group.living_with_hiv + HALF_A_PERSON:
            found = phrase(
                "“{label}” has {on_art:,.0f} on ART but only {living_with_hiv:,.0f} with HIV.",
                label=group.label,
                on_art=group.on_art,
                living_with_hiv=group.living_with_hiv,
            )
            remedy = phrase("Its coverage is taken as 100%. Correct the number.")
            yield Remark("warning", "group_art_exceeds_hiv", "on_art", group.key, (found, remedy))


def _art_exceeds_hiv(inputs: Inputs) -> bool:
    return (inputs.treated or 0) > inputs.living_with_hiv + HALF_A_PERSON


def _adults_on_art(inputs: Inputs) -> Iterator[Remark]:
    if _art_exceeds_hiv(inputs):
        found = phrase(
            "{treated:,.0f} adults are on ART, but only {living_with_hiv:,.0f} have HIV.",
            treated=inputs.treated,
            living_with_hiv=inputs.living_with_hiv,
        )
        remedy = phrase("Coverage is taken as 100% at most. Correct the number.")
        # Translators: {adults} is a cell's address.
        or_else = phrase("If it is right, check the adult population in {adults}, and the groups' prevalence.")
        sentences = (found, remedy, or_else)
        yield Remark("warning", "national_art_exceeds_hiv", "all_on_art", None, sentences, also=("adults",))


def _unassigned_art(inputs: Inputs) -> Iterator[Remark]:
    """What became of the difference between the national number on ART and the groups' own."""
    if inputs.treated is None:
        return
    rest = unassigned_art(inputs)
    sharing = [group for group in groups_sharing_art(inputs) if group.living_with_hiv]
    if rest > HALF_A_PERSON and sharing:
        yield Remark("note", "art_spread_over_groups", "all_on_art", None, (_spread(inputs, rest, sharing),))
    room = sum(group.living_with_hiv for group in sharing)
    # Each group's number may have been rounded.
    rounding = max(len(inputs.members) * HALF_A_PERSON, SUM_TOLERANCE * inputs.treated)
    if 0 <= rest <= room or abs(rest) <= rounding:
        return
    counted = inputs.treated - rest
    if rest > 0:
        counted += room
    found = phrase(
        "The groups account for {counted:,.0f} adults on ART, but the national number is {treated:,.0f}.",
        counted=counted,
        treated=inputs.treated,
    )
    remedy = phrase("The groups' numbers are used. Make them agree.")
    # More than all with HIV cannot add up, and has its own warning.
    severity: Severity = "note" if _art_exceeds_hiv(inputs) else "warning"
    yield Remark(severity, "art_does_not_add_up", "all_on_art", None, (found, remedy))


def _spread(inputs: Inputs, rest: float, sharing: list[Group]) -> Phrase:
    coverage = min(rest / sum(group.living_with_hiv for group in sharing), 1)
    if not any(group.treated for group in inputs.members):
        return phrase(
            "The {rest:,.0f} adults on ART are shared among all groups, at a coverage of {coverage:.1%}.",
            rest=rest,
            coverage=coverage,
        )
    return phrase(
        "{rest:,.0f} adults on ART are in no group, so they are spread over {names}, at a coverage of {coverage:.1%}.",
        rest=rest,
        coverage=coverage,
        names=listed(group.label for group in sharing),
    )


def _moved_by_restrictions(inputs: Inputs, options: Options) -> Iterator[Remark]:
    restrictions = Restrictions(inputs, options.free_prevalence)
    if restrictions.rest is None:
        found = phrase(
            "There is no low-risk group to take up the rest, so the runs are not held to the adult population or its"
            " prevalence."
        )
        yield Remark("warning", "no_low_risk_group", "population", None, (found,))
    typed = Draws.as_typed(inputs)
    restricted = restrictions.apply(typed).draws
    effect = phrase("So a median can differ from the point estimate.")
    for group in inputs.groups:
        for name in ("size", "hiv", "acts"):
            before = getattr(typed.groups[group.key], name)
            after = float(getattr(restricted.groups[group.key], name))
            if _differ(after, before, NOTICEABLE):
                yield Remark("note", "runs_move_input", name, group.key, (_move(group, name, before, after), effect))


def _move(group: Group, name: str, before: float, after: float) -> Phrase:
    sentences = {
        "size": phrase(
            "The uncertainty runs move the size of “{label}” from {before:,.0f} to about {after:,.0f}, so"
            " that the groups add up to all adults."
        ),
        "hiv": phrase(
            "The uncertainty runs move the HIV prevalence of “{label}” from {before:.2%} to about"
            " {after:.2%}, so that adult prevalence stays as given."
        ),
        "acts": phrase(
            "The uncertainty runs move the acts per partner of “{label}” from {before:.3g} to about"
            " {after:.3g}, to balance the sex workers' acts."
        ),
    }
    return sentences[name].with_values(label=group.label, before=before, after=after)
