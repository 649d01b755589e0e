"""The main sheet's numbers beside their bands, as they are or with some of them corrected."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ....spreadsheet.cells import Cell
from ....spreadsheet.entries.entry import Entry
from ....spreadsheet.precedents import readers_of
from ...layout.fields import SIZE_FIELDS
from ...model.incidence import Model
from ...model.usual import Band, band_of
from ..main_sheet import MainSheet
from ..what_if import Which, retyped

Values = Mapping[Which, float]
_DERIVABLE = ("beta", "beta_sti", "female_to_male", "male_to_male")


@dataclass(frozen=True)
class Typed:
    main: MainSheet
    as_read: Model
    corrections: Values = field(default_factory=dict)

    def with_values(self, values: Values) -> "Typed":
        return Typed(self.main, self.as_read, dict(self.corrections) | dict(values))

    @cached_property
    def model(self) -> Model:
        if not self.corrections:
            return self.as_read
        values: dict[Which, float | None] = dict.fromkeys(self._derived_again)
        values.update(self.corrections)
        return retyped(self.main, self.as_read, values)

    @cached_property
    def entries(self) -> dict[Which, Entry]:
        """The national figures, and then row by row."""
        owners = [(None, self.main.national), *self.main.typed.items()]
        return {(owner, key): entry for owner, typed in owners for key, entry in typed.items()}

    @cached_property
    def values(self) -> dict[Which, float]:
        return {which: self.corrections.get(which, entry.value) for which, entry in self.entries.items()}

    @cached_property
    def bands(self) -> dict[Which, Band]:
        """Of the numbers that have one."""
        return {which: band for which in self.entries if (band := band_of(self.model.inputs, *which))}

    @cached_property
    def outside(self) -> list[Which]:
        """The numbers outside their bands, but for formulas that merely follow another of them."""
        found = [which for which, band in self.bands.items() if not band.holds(self.values[which])]
        following = self._following([*found, *self.corrections], found)
        return [which for which in found if which not in following]

    def column(self, key: str) -> list[Which]:
        return [which for which in self.bands if which[0] and which[1] == key]

    def sizes(self, group: str) -> list[Which]:
        return [(group, key) for key in SIZE_FIELDS if (group, key) in self.entries]

    def cells(self, inputs: Iterable[Which]) -> list[Cell]:
        return [self.entries[which].cell for which in inputs]

    def typical(self, inputs: Iterable[Which]) -> dict[Which, float]:
        return {which: self.bands[which].typical for which in inputs}

    @property
    def _derived_again(self) -> list[Which]:
        """A team's formulas for probabilities would follow the corrections, much as ours do."""
        if not self.main.layout.edition.has_national_figures:
            return []
        probabilities = [which for which in self.entries if which[1] in _DERIVABLE]
        return self._following(list(self.corrections), probabilities)

    def _following(self, sources: list[Which], candidates: list[Which]) -> list[Which]:
        """Those of `candidates` whose formulas read any of `sources` but themselves."""

        def follows(which: Which) -> bool:
            others = self.cells(source for source in sources if source != which)
            return bool(readers_of(self.main.entries.book, others, self.cells([which])))

        return [which for which in candidates if self.entries[which].cell.formula and follows(which)]
