"""Which cells of the table the model uses, and which of them must be filled."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ...phrases import Phrase, joined, phrase
from ...spreadsheet.entries.sheet_entries import TYPE_ITS_VALUE
from ..layout.field import Field
from ..layout.fields import COLUMNS
from ..model.groups import Group


class Need(NamedTuple):
    #: What to do about an empty cell. None if it may be empty.
    remedy: Phrase | None = None

    @property
    def is_required(self) -> bool:
        return self.remedy is not None


#: For each field, by row, the cells that are used.
Needs = dict[Field, dict[int, Need]]


def needs_of(groups: Mapping[int, Group], present: Collection[int]) -> Needs:
    """`present` are the rows of the groups that have people. The fields are in the order in which they are read."""
    fields = [field for field in COLUMNS.values() if field.is_plain_number]
    # Left to right, and then the probabilities.
    fields.sort(key=lambda field: (1, 0) if field.can_be_typed_over else (0, field.col()))
    return {field: _rows_that_need(field, groups, present) for field in fields}


def _rows_that_need(field: Field, groups: Mapping[int, Group], present: Collection[int]) -> dict[int, Need]:
    required = {row: Need(TYPE_ITS_VALUE) for row in present if field.is_required_of(groups[row])}
    row_of = {group.key: row for row, group in groups.items()}
    for group in (groups[row] for row in present if field.partners_need(groups[row])):
        why = phrase("“{label}” is exposed to this group.", label=group.label)
        for source in group.exposed_to:
            required.setdefault(row_of[source], Need(joined([why, TYPE_ITS_VALUE], " ")))
    used = {row: Need() for row in present if field.used_by(groups[row])}
    return dict(sorted((used | required).items()))
