"""What a new workbook is filled with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ...language import _
from ...spreadsheet.cells import Content
from ..analyses.validation import Source
from ..layout.editions import EDITION_2012, Edition
from ..model.groups import STANDARD, Group
from ..options import StiRule


@dataclass(frozen=True)
class Contents:
    """Numbers are by field, as in `fields.py`, and a field that is left out stays empty or takes its default."""

    edition: Edition = EDITION_2012
    country: str = ""
    sti_rule: StiRule = "higher"
    #: Only their labels, exposure and ranges count.
    groups: Sequence[Group] = tuple(STANDARD.values())
    national: Mapping[str, float] = field(default_factory=dict)
    typed: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    settings: Mapping[str, float] = field(default_factory=dict)
    sources: Sequence[Source] = ()
    #: Rows of the Scenarios sheet, each cell with whether it is a percentage.
    scenarios: Sequence[Sequence[tuple[Content, bool]]] = ()
    #: Where the numbers come from.
    note: str = ""
    #: Where a national figure comes from, for a comment on its cell.
    comments: Mapping[str, str] = field(default_factory=dict)
    #: Whether its texts are ours and still in English. Anyone else's are never translated.
    is_example: bool = False

    def translated(self) -> "Contents":
        standard = {group.label for group in STANDARD.values()}
        groups = [replace(group, label=_(group.label)) if group.label in standard else group for group in self.groups]
        if not self.is_example:
            return replace(self, groups=groups)
        return replace(
            self,
            groups=groups,
            country=_(self.country),
            sources=[replace(source, name=_(source.name)) for source in self.sources],
            scenarios=[
                [(_(value) if isinstance(value, str) else value, is_percent) for value, is_percent in row]
                for row in self.scenarios
            ],
            note=_(self.note),
            is_example=False,
        )
