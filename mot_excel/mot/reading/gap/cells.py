"""The cells in which another number could be typed with an effect that we can tell."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ....spreadsheet.book import Book
from ....spreadsheet.cells import Cell
from ....spreadsheet.entries.entry import Entry
from ....spreadsheet.precedents import Key, Precedents, precedents
from ....spreadsheet.references import is_plain_reference
from ...layout.fields import NATIONAL, SIZE_FIELDS, field_of
from ...model.incidence import Model
from ..main_sheet import MainSheet
from ..origin import Origin
from ..probabilities import ADJUSTMENTS
from ..unusual.typed import Typed
from ..what_if import Which, retyped
from .units import Unit, unit_of

#: No probability per act is derived from these.
_BEHAVIOUR = ("sti", "partners", "acts", "protected", "prep")
ART_FIELDS = ("on_art", "art_coverage", "all_on_art", "all_percent_on_art")


@dataclass(frozen=True)
class Changeable:
    which: Which
    #: Where the input is read, and where it is typed. They differ where the first is a link to the second.
    read_from: Cell
    cell: Cell
    #: In the model's unit.
    value: float
    unit: Unit
    #: The team's formulas for probabilities that read it, and give what ours would.
    followers: tuple[Which, ...]
    #: For a size, the low-risk group's, where the team's formula gives it whatever the others leave.
    rest: float | None = None

    @property
    def most(self) -> float:
        """More would leave fewer than nobody at low risk."""
        return math.inf if self.rest is None else self.value + self.rest

    def changed(self, main: MainSheet, model: Model, value: float) -> Model:
        values: dict[Which, float | None] = dict.fromkeys(self.followers)
        values[self.which] = value
        if self.rest is not None:
            values["low_risk", self.which[1]] = self.most - value
        return retyped(main, model, values)


def changeable_inputs(origin: Origin, model: Model) -> list[Changeable]:
    main, book = origin.main, origin.main.entries.book
    used = Typed(main, model).entries
    entries = _on_their_own(main, used) | dict(_defaults(main, model))
    as_derived = {which for which, entry in used.items() if _is_as_derived(model, which, entry.value)}
    cells = {which: cell for which, entry in entries.items() if (cell := _typed_in(main, entry.cell))}
    formulas = {which: entry.cell for which, entry in used.items()}
    formulas |= {(None, end): cell for end, cell in origin.ranges.cells.items() if end in ("low", "high")}
    readers = _readers(book, list(cells.values()), formulas)
    remainders = _remainders(model, used, {which: readers[cell.key] for which, cell in cells.items()})
    found = []
    for which, cell in cells.items():
        entry, followers = entries[which], readers[cell.key] - {which}
        rest = None
        if remainder := followers & remainders & {("low_risk", which[1])}:
            rest, followers = used["low_risk", which[1]].value, followers - remainder
        unit = unit_of(field_of(which[1]), entry, cell)
        if followers <= as_derived and _is_sure(main, entry, unit) and not _is_national(main, which, as_derived):
            found.append(Changeable(which, entry.cell, cell, entry.value, unit, tuple(followers), rest))
    return _in_spite_of_hidden_links(book, used, found)


def _in_spite_of_hidden_links(book: Book, used: Mapping[Which, Entry], found: list[Changeable]) -> list[Changeable]:
    """Nothing tells what an adjusted probability follows, or a formula that was lost in a conversion."""
    if any(key in ADJUSTMENTS or entry.cell.key in book.lost_formulas for (__, key), entry in used.items()):
        return [each for each in found if each.which[1] in _BEHAVIOUR]
    return found


def _on_their_own(main: MainSheet, used: Mapping[Which, Entry]) -> dict[Which, Entry]:
    """Without a merged cell that gives several inputs, and a size or ART that is typed a second time in its row."""
    uses = Counter(main.layout.origin(entry.cell).key for entry in used.values())
    keys = {entry.cell.key for entry in used.values()}
    twice = {entry.cell.row for key, entry in main.read.items() if key not in keys and not entry.cell.formula}
    return {
        which: entry
        for which, entry in used.items()
        if uses[entry.cell.key] == 1 and not (entry.cell.row in twice and which[1] in (*SIZE_FIELDS, *ART_FIELDS))
    }


def _defaults(main: MainSheet, model: Model) -> Iterator[tuple[Which, Entry]]:
    """The national figures whose cells are empty, as if what is taken for them were typed."""
    inputs = model.inputs
    values = {key: field.default for key, field in NATIONAL.items() if field.default is not None}
    values |= {"circumcised": 0, "male_to_male": inputs.transmission.between_men}
    if inputs.treated is None and not any(group.treated for group in inputs.groups):
        values["all_on_art"] = 0
    for key, value in values.items():
        cell = main.layout.national.get(key)
        if cell and cell.is_empty:
            yield (None, key), Entry(cell, value, conversion=main.entries.conversion(cell))


def _typed_in(main: MainSheet, cell: Cell) -> Cell | None:
    """The cell itself, or the one that it is a plain link to. None if it is worked out from others."""
    book, seen = main.entries.book, {cell.key}
    while cell.formula and (read := precedents(book, cell.sheet, cell.formula))[1]:
        formula, (area, *__) = read
        cell = book.sheet(area.sheet)(area.rows[0], area.cols[0])
        if not is_plain_reference(formula) or cell.key in seen or cell.key in main.read:
            return None
        seen.add(cell.key)
    # A formula with no letters is only arithmetic, such as =3*12.
    is_worked_out = any(letter.isalpha() for letter in cell.formula or "")
    return None if is_worked_out or cell.key in book.lost_formulas else cell


def _readers(book: Book, sources: list[Cell], inputs: Mapping[Which, Cell]) -> dict[Key, set[Which]]:
    """For each source, the inputs whose formulas may read it."""
    graph = Precedents(book)
    for cell in sources:
        graph.put(cell, None)
    found: dict[Key, set[Which]] = defaultdict(set)
    for which, cell in inputs.items():
        for key in graph.behind([cell], widely=True):
            found[key].add(which)
    return found


def _remainders(model: Model, used: Mapping[Which, Entry], readers: Mapping[Which, set[Which]]) -> set[Which]:
    """The low-risk group's percentages that read all the others in their column, and make it up to 100%."""
    found: set[Which] = set()
    for key in ("percent_men", "percent_women", "percent"):
        rest = "low_risk", key
        column = [(group.key, key) for group in model.inputs.members if (group.key, key) in used]
        reads_all = all(rest in readers[which] for which in column if which in readers)
        if rest in used and reads_all and math.isclose(sum(used[which].value for which in column), 1):
            found.add(rest)
    return found


def _is_as_derived(model: Model, which: Which, value: float) -> bool:
    """Whether it is a probability that has the value which we would derive."""
    group, key = which
    if group and not model.inputs.by_key[group].is_member:
        return False
    derived = model.derived_probabilities(group)
    return key in derived and math.isclose(value, derived[key], rel_tol=1e-6)


def _is_national(main: MainSheet, which: Which, as_derived: set[Which]) -> bool:
    """Whether it repeats what the national figures imply, so that another number would contradict them."""
    is_calculated = field_of(which[1]).role == "calculated"
    return main.layout.edition.has_national_figures and is_calculated and which in as_derived


def _is_sure(main: MainSheet, entry: Entry, unit: Unit) -> bool:
    """Whether the unit is the one in which a new number would be read."""
    cell = entry.cell
    if not unit.conversion.factor:
        return False
    if cell.number:
        return math.isclose(unit.in_model(cell.number), entry.value, rel_tol=1e-6)
    # Among percentages that are typed as points, an empty cell or a 0 shows no unit.
    return bool(cell.text) or cell.format == "percent" or not (unit.has_sign and main.entries.types_points)
