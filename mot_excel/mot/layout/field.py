"""What a field's declaration says. The declarations are in `fields.py` and `range_fields.py`."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from ...language import _
from ...pages import COUNT, FINE_PERCENT, PROBABILITY, TEXT, WHOLE_PERCENT
from ...phrases import Phrase, joined, phrase
from ...spreadsheet.cells import column_number
from ..model.groups import Group
from ..vocabulary.matcher import Rule
from .editions import EDITION_2005, EDITION_2012, Edition


@dataclass(frozen=True)
class Kind:
    name: Literal["people", "number", "percentage", "probability", "text"]
    format: str
    most: float | None = math.inf


PEOPLE = Kind("people", COUNT)
NUMBER = Kind("number", TEXT)
PERCENTAGE = Kind("percentage", FINE_PERCENT, 1)
WHOLE_PERCENTAGE = Kind("percentage", WHOLE_PERCENT, 1)
CHANCE = Kind("probability", PROBABILITY, 1)
WORDS = Kind("text", TEXT, None)

#: Hardly anyone means less than so many points for protection, an effect or a range.
IMPLAUSIBLE_POINTS = 2

# The groups that an input may be for.
Groups = Callable[[Group], bool]


def every_group(group: Group) -> bool:
    return True


def no_group(group: Group) -> bool:
    return False


def risk_groups(group: Group) -> bool:
    """All but the medical rows."""
    return group.is_member


def exposed_groups(group: Group) -> bool:
    """All but those at no risk."""
    return bool(group.exposed_to)


def exposed_risk_groups(group: Group) -> bool:
    return group.is_member and bool(group.exposed_to)


def sexual_groups(group: Group) -> bool:
    return group.route.is_sexual and bool(group.exposed_to)


def at(in_2012: str = "", in_2005: str = "") -> dict[Edition, str]:
    """A field's column in each edition that has it."""
    return {edition: column for edition, column in ((EDITION_2012, in_2012), (EDITION_2005, in_2005)) if column}


# Each is made once, and so is known by its identity, which is quick to look up.
@dataclass(frozen=True, eq=False)
class Field:
    #: Also the name of its attribute in the model, and of its `field` in the JSON.
    key: str
    header: str
    #: From `at`. One with no column is read only under its header, in the 2012 edition.
    columns: Mapping[Edition, str]
    kind: Kind
    role: Literal["input", "optional", "calculated"]
    #: What a header must say to name it. None takes only our own header, to the letter.
    rule: Rule | None
    help: str
    __: KW_ONLY

    # Finding it.
    #: What is written above the headers of its family of columns.
    heading: str = ""
    #: A column that the manuals do not have is never taken by its address alone.
    needs_header: bool = False
    #: For a setting of Input-Ranges, which has a cell of its own.
    row: int = 0

    # Its units.
    #: It counts something over a year, so a header's "per month" multiplies it.
    is_yearly: bool = False
    #: It is a rate per so many people.
    per: float = 0
    #: The concept of those whom it is a share of, which in a header then negates nothing.
    share_of: str = ""
    #: A percentage with no % sign is doubted if it would be less than so many points.
    rarely_below: float = 0

    # Reading it.
    #: A national figure's value where its cell is empty. A column's is that of its attribute of `Group`.
    default: float | None = None
    #: The groups for which the model uses it.
    used_by: Groups = every_group
    #: Those that must fill it in. None means all that use an "input", and otherwise nobody.
    required_of: Groups | None = None
    #: The groups that need it of those whom they are exposed to.
    partners_need: Groups = no_group
    #: What messages call a group's cell, with {label} for the group.
    called: str = ""
    #: A sentence on what follows from "n/a" in a cell that need not be filled.
    if_not_known: str = ""
    #: It is calculated, but a number that is typed in its cell takes precedence.
    can_be_typed_over: bool = False
    #: Sizes, ART and the range of new infections may be typed in several ways, and have readers of their own.
    has_own_reader: bool = False
    #: National percentages with the same word here are typed alike, as points or as fractions.
    typed_like: str = ""
    #: The first format of workbook that has it. A release that knows only earlier ones refuses the workbook.
    since_format: int = 1

    # The template.
    in_template: bool = True
    #: The groups whose cell is coloured, where those are fewer than `used_by`.
    asked_of: Groups | None = None
    width: float = 12.5

    @property
    def name(self) -> Phrase:
        return joined([phrase(text) for text in (self.heading, self.header) if text], ", ")

    @property
    def title(self) -> str:
        """For its help, where Excel has room for 32 characters. The header is in sight anyway."""
        return next((text for text in (str(self.name), _(self.header)) if len(text) <= 32), "")

    def of(self, label: str) -> Phrase:
        """What a message calls this input of a group."""
        if self.called:
            return phrase(self.called, label=label)
        return phrase("“{name}” of “{label}”", name=self.name, label=label)

    def col(self, edition: Edition = EDITION_2012) -> int:
        """Its column's number in a new workbook, or 0."""
        return column_number(self.columns.get(edition, ""))

    def is_in(self, edition: Edition) -> bool:
        return edition in (self.columns or [EDITION_2012])

    @property
    def is_result(self) -> bool:
        """Whether it is only ever calculated."""
        return self.role == "calculated" and not self.can_be_typed_over

    @property
    def is_plain_number(self) -> bool:
        """Whether its declaration is all that reading it takes."""
        return not (self.is_result or self.has_own_reader or self.kind is WORDS)

    def is_required_of(self, group: Group) -> bool:
        if self.required_of:
            return self.required_of(group)
        return self.role == "input" and self.used_by(group)

    def is_asked_of(self, group: Group) -> bool:
        return (self.asked_of or self.used_by)(group)
