"""The manual's checks. A remark names the inputs that it is about, and the workbook finds their cells."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ...findings import Severity
from ...language import _
from ...phrases import listed
from ..options import Options
from .groups import STANDARD, usual_male_share
from .incidence import Draws, Model
from .inputs import Inputs
from .per_act import art_takers, unassigned_art
from .restrictions import Restrictions, sex_work
from .uncertainty import Tally

#: Relative differences that count as real. The manual gives ±5% for a national survey.
SUM_TOLERANCE, SURVEY_TOLERANCE, NOTICEABLE = 0.001, 0.05, 0.02
#: No country has a smaller share of either sex among its adults.
FEWEST_OF_A_SEX = 0.15


@dataclass(frozen=True)
class Remark:
    """`field` is where it points. A name in `also` stays {name} in any language, until it gets its cell's address."""

    severity: Severity
    field: str
    group: str | None
    message: str
    also: tuple[str, ...] = ()


def check(model: Model, options: Options) -> list[Remark]:
    inputs = model.inputs
    return [
        *_population(inputs),
        *_sexes(inputs),
        *_prevalence(inputs),
        *_total(inputs, float(model.point_estimate().sum()), options),
        *_acts(inputs),
        *_art(inputs),
        *_moved(inputs, options),
    ]


def _differ(one: float, other: float, tolerance: float) -> bool:
    return abs(one - other) > tolerance * abs(other) + 1e-12


def _population(inputs: Inputs) -> Iterator[Remark]:
    if _differ(inputs.population, inputs.adults, SUM_TOLERANCE):
        message = _(
            # Translators: {adults} is a cell's address.
            "The groups add up to {population:,.0f} adults, but {adults} gives {stated:,.0f}.",
            population=inputs.population,
            adults="{adults}",
            stated=inputs.adults,
        )
        yield Remark(
            "warning",
            "population",
            None,
            f"{message} " + _("Correct a size, so that everyone is in one group."),
            ("adults",),
        )
    if inputs.male_share == 0.5:
        for sex in ("men", "women"):
            share = math.fsum(getattr(group, sex) for group in inputs.members) / (inputs.adults / 2)
            if _differ(share, 1, SUM_TOLERANCE):
                message = (
                    _("The groups hold {share:.1%} of men, not 100%. Correct their percentages.", share=share)
                    if sex == "men"
                    else _("The groups hold {share:.1%} of women, not 100%. Correct their percentages.", share=share)
                )
                yield Remark("warning", f"total_{sex}", None, message)


def _sexes(inputs: Inputs) -> Iterator[Remark]:
    """Sizes under the wrong sex add up just as well as right ones."""
    if inputs.male_share is None:
        return
    remedy = _("Type each group's men under Male and its women under Female.")
    men = math.fsum(group.men for group in inputs.members)
    for sex, number in (("men", men), ("women", inputs.population - men)):
        if number < FEWEST_OF_A_SEX * inputs.population:
            adults = inputs.population
            message = {
                ("men", True): _(
                    "The groups hold only {number:,.0f} men among {adults:,.0f} adults, which changes the risk per"
                    " act.",
                    number=number,
                    adults=adults,
                ),
                ("women", True): _(
                    "The groups hold only {number:,.0f} women among {adults:,.0f} adults, which changes the risk per"
                    " act.",
                    number=number,
                    adults=adults,
                ),
                ("men", False): _(
                    "The groups hold no men among {adults:,.0f} adults, which changes the risk per act.", adults=adults
                ),
                ("women", False): _(
                    "The groups hold no women among {adults:,.0f} adults, which changes the risk per act.",
                    adults=adults,
                ),
            }[sex, number >= 0.5]
            yield Remark("warning", f"total_{sex}", None, f"{message} {remedy}")
    for group in inputs.members:
        usual = usual_male_share(group.kind, group.route)
        sex = "men" if usual == 0 else "women"
        if group.key in STANDARD and usual in (0, 1) and getattr(group, sex) >= 0.5:
            message = (
                _(
                    "“{label}” has {men:,.0f} men, but the model takes this group to be women. Move them to Female,"
                    " or give them a row of their own.",
                    label=group.label,
                    men=group.men,
                )
                if usual == 0
                else _(
                    "“{label}” has {women:,.0f} women, but the model takes this group to be men. Move them to Male,"
                    " or give them a row of their own.",
                    label=group.label,
                    women=group.women,
                )
            )
            yield Remark("warning", sex, group.key, message)


def _prevalence(inputs: Inputs) -> Iterator[Remark]:
    if inputs.prevalence is not None and _differ(inputs.weighted_prevalence, inputs.prevalence, SURVEY_TOLERANCE):
        message = _(
            # Translators: {prevalence} is a cell's address.
            "The groups' weighted prevalence is {weighted_prevalence:.2%}, but {prevalence} gives {stated:.2%}.",
            weighted_prevalence=inputs.weighted_prevalence,
            prevalence="{prevalence}",
            stated=inputs.prevalence,
        )
        yield Remark(
            "warning",
            "weighted_prevalence",
            None,
            f"{message} " + _("Adjust the groups' prevalence until they agree."),
            ("prevalence",),
        )


def _total(inputs: Inputs, total: float, options: Options) -> Iterator[Remark]:
    low, high = inputs.total_range
    if total == 0:
        yield Remark(
            "warning",
            "total",
            None,
            _("The inputs give no new infections, so every share is shown as 0. Check them."),
        )
    if not low <= total <= high:
        found = (
            _(
                "The point estimate, {total:,.0f} new infections, is outside the range of {low:,.0f} or more.",
                total=total,
                low=low,
            )
            if high == math.inf
            else _(
                "The point estimate, {total:,.0f} new infections, is outside the range of {low:,.0f} to {high:,.0f}.",
                total=total,
                low=low,
                high=high,
            )
        )
        effect = (
            []
            if options.ignore_range
            else [_("Only runs inside it are kept, so the medians will differ from the point estimate.")]
        )
        yield Remark("warning", "total", None, " ".join((found, *effect, _("Review the inputs and the range."))))
    if not inputs.has_total_range:
        yield Remark(
            "note", "low", None, _("There is no range of new infections, so no run is discarded for its total.")
        )


def _acts(inputs: Inputs) -> Iterator[Remark]:
    clients, sex_workers = sex_work(inputs)
    bought, sold = (sum(g.size * g.partners * g.acts for g in groups) for groups in (clients, sex_workers))
    if _differ(bought, sold, SURVEY_TOLERANCE):
        message = _(
            "Clients' acts (size × partners × acts) come to {bought:,.0f} a year, and sex workers' to {sold:,.0f}.",
            bought=bought,
            sold=sold,
        )
        yield Remark("warning", "acts", clients[0].key, f"{message} " + _("They should balance: review both rows."))
    for group in inputs.at_risk:
        if not group.is_member and group.acts not in (0, 1):
            message = _(
                "Each injection or transfusion counts as one partner with one act, so {acts:g} acts is ignored.",
                acts=group.acts,
            )
            yield Remark("warning", "acts", group.key, f"{message} " + _("Type the number a year under partners."))


def _art(inputs: Inputs) -> Iterator[Remark]:
    for group in inputs.members:
        if (group.on_art or 0) > group.living_with_hiv + 0.5:
            message = _(
                "“{label}” has {on_art:,.0f} on ART but only {living_with_hiv:,.0f} with HIV.",
                label=group.label,
                on_art=group.on_art,
                living_with_hiv=group.living_with_hiv,
            )
            yield Remark(
                "warning",
                "on_art",
                group.key,
                f"{message} " + _("Its coverage is taken as 100%. Correct the number."),
            )
    if inputs.treated is None:
        return
    if inputs.treated > inputs.living_with_hiv + 0.5:
        message = _(
            "{treated:,.0f} adults are on ART, but only {living_with_hiv:,.0f} have HIV.",
            treated=inputs.treated,
            living_with_hiv=inputs.living_with_hiv,
        )
        yield Remark(
            "warning", "all_on_art", None, f"{message} " + _("Coverage is taken as 100% at most. Correct the number.")
        )
    rest = unassigned_art(inputs)
    takers = [group for group in art_takers(inputs) if group.living_with_hiv]
    room = sum(group.living_with_hiv for group in takers)
    if rest > 0.5 and takers:
        message = _(
            "{rest:,.0f} adults on ART are in no group, so they are spread by numbers with HIV over {names}.",
            rest=rest,
            names=listed(g.label for g in takers),
        )
        yield Remark("note", "all_on_art", None, message)
    # Each group's number may have been rounded.
    if (rest < 0 or rest > room) and abs(rest) > max(len(inputs.members) / 2, SUM_TOLERANCE * inputs.treated):
        counted = inputs.treated - rest + (room if rest > 0 else 0)
        message = _(
            "The groups account for {counted:,.0f} adults on ART, but the national number is {treated:,.0f}.",
            counted=counted,
            treated=inputs.treated,
        )
        yield Remark("warning", "all_on_art", None, f"{message} " + _("The groups' numbers are used. Make them agree."))


def _moved(inputs: Inputs, options: Options) -> Iterator[Remark]:
    restrictions, typed = Restrictions(inputs, options.free_prevalence), Draws.as_typed(inputs)
    if restrictions.rest is None:
        message = _(
            "There is no low-risk group to take up the rest, so the runs are not held to the adult population or its"
            " prevalence."
        )
        yield Remark("warning", "population", None, message)
    for key, moved in restrictions.apply(typed)[0].groups.items():
        for name in ("size", "hiv", "acts"):
            before, after = getattr(typed.groups[key], name), float(getattr(moved, name))
            if _differ(after, before, NOTICEABLE):
                label = inputs.by_key[key].label
                change = {
                    "size": _(
                        "The uncertainty runs move the size of “{label}” from {before:,.0f} to about {after:,.0f}, so"
                        " that the groups add up to all adults.",
                        label=label,
                        before=before,
                        after=after,
                    ),
                    "hiv": _(
                        "The uncertainty runs move the HIV prevalence of “{label}” from {before:.2%} to about"
                        " {after:.2%}, so that adult prevalence stays as given.",
                        label=label,
                        before=before,
                        after=after,
                    ),
                    "acts": _(
                        "The uncertainty runs move the acts per partner of “{label}” from {before:.3g} to about"
                        " {after:.3g}, to balance the sex workers' acts.",
                        label=label,
                        before=before,
                        after=after,
                    ),
                }[name]
                yield Remark("note", name, key, f"{change} " + _("So a median can differ from the point estimate."))


def why_no_bounds(model: Model, tally: Tally) -> Remark:
    """The main cause that hardly any draw was kept, and its remedy."""
    inputs, left = model.inputs, tally.drawn
    lost = {}
    # A cause is judged on the draws that reached it.
    for cause, number in tally.discarded.items():
        lost[cause], left = number / max(left, 1), left - number
    start = _("There are no bounds: only {kept:,} of {drawn:,} runs could be kept.", kept=tally.kept, drawn=tally.drawn)
    match max(lost, key=lambda cause: lost[cause]):
        case "total":
            total, (low, high) = model.point_estimate().sum(), inputs.total_range
            cause = (
                _(
                    "The point estimate is {total:,.0f} new infections, and the range is {low:,.0f} or more.",
                    total=total,
                    low=low,
                )
                if high == math.inf
                else _(
                    "The point estimate is {total:,.0f} new infections, and the range is {low:,.0f} to {high:,.0f}.",
                    total=total,
                    low=low,
                    high=high,
                )
            )
            return Remark(
                "error",
                "low",
                None,
                f"{start} {cause} " + _("Correct the inputs or the range, or run with --ignore-range."),
            )
        case "prevalence":
            stated = inputs.weighted_prevalence if inputs.prevalence is None else inputs.prevalence
            cause = _(
                # Translators: {prevalence} and {weighted_prevalence} are cells' addresses.
                "No low-risk prevalence makes the adult prevalence {stated:.2%} ({prevalence}) when the groups'"
                " weighted prevalence is {weighted:.2%} ({weighted_prevalence}).",
                stated=stated,
                weighted=inputs.weighted_prevalence,
                prevalence="{prevalence}",
                weighted_prevalence="{weighted_prevalence}",
            )
            remedy = _("Make them agree, or run with --free-prevalence.")
            return Remark(
                "error",
                "weighted_prevalence",
                None,
                f"{start} {cause} {remedy}",
                ("prevalence", "weighted_prevalence"),
            )
        case _:
            cause = _("The other groups hold more than all men or all women, which leaves nobody at low risk.")
            return Remark(
                "error",
                "population",
                None,
                f"{start} {cause} " + _("Correct the sizes, so that each sex adds up to 100%."),
            )
