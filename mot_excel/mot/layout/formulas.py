"""The model as spreadsheet formulas, for wherever a sheet has its cells and however they were typed."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from ...spreadsheet.cells import Cell, column_name
from ...spreadsheet.entries.conversion import Conversion
from ...spreadsheet.precedents import Key
from ..model.groups import Group, Route
from ..model.per_act import MEDICAL_DEFAULTS
from ..options import StiRule
from ..vocabulary.sti_rules import partner_rule_beside
from .fields import NATIONAL, PARTS
from .main_sheet import Layout

_LONGEST_FORMULA = 8_000
_ART_EFFECT = {Route.HETEROSEXUAL: "art_heterosexual", Route.MALE_MALE: "art_male_male", Route.NEEDLE: "art_needle"}
#: Calculated cells in which a number is the workbook's own input, and stands.
OVERRIDABLE = ("beta", "beta_sti", "female_to_male", "male_to_male")


@dataclass(frozen=True)
class Calculated:
    field: str
    group: str | None
    cell: Cell
    #: None if there is nothing to calculate, or the formula would be too long for Excel.
    formula: str | None


@dataclass(frozen=True)
class Formulas:
    layout: Layout
    groups: Sequence[Group]
    rows: Mapping[str, int]
    rule: StiRule
    #: The values that stand, as in `MainSheet`.
    national: Mapping[str, float]
    typed: Mapping[str, Mapping[str, float]]
    spelling: Mapping[Key, str] = field(default_factory=dict)
    conversions: Mapping[Key, Conversion] = field(default_factory=dict)
    #: Where ART is given as coverage, its cell by group. None is the country.
    coverage: Mapping[str | None, Cell] = field(default_factory=dict)
    rule_cell_decides: bool = True
    #: What that cell will say, in a new workbook.
    rule_as_typed: str = ""
    #: Whether shares are shown as 12.3 rather than 12.3%.
    shares_in_points: bool = False
    #: Calculated cells that stay without our value, so that other formulas must not read them.
    bypassed: Collection[Key] = ()

    def all(self) -> list[Calculated]:
        found = []
        for key, build in self._singles.items():
            if cell := self.layout.singles.get(key):
                found.append(Calculated(key, None, cell, self._as_typed(cell, build())))
        for group in self.groups:
            for key, build_row in self._columns.items():
                if self._applies(key, group) and (cell := self._cell(key, group)):
                    found.append(Calculated(key, group.key, cell, self._as_typed(cell, build_row(group))))
        return found

    @cached_property
    def _singles(self) -> dict[str, Callable[[], str]]:
        partners = [group for group in self.groups if group.is_partner]
        return {
            "female_to_male": self._female_to_male,
            "male_to_male": lambda: f"MIN(1,10*{self._national('male_to_female')})",
            "population": lambda: self._sum("size", self._members),
            "weighted_prevalence": lambda: _ratio(
                self._sum("living_with_hiv", self._members), self._single("population")
            ),
            "total": lambda: self._sum("new_infections", self.groups),
            "total_per_100k": lambda: _ratio(self._single("total"), self._single("population"), "*100000"),
            "in_partners": lambda: self._sum("new_infections", partners),
            "partners_share": lambda: self._share(self._single("in_partners")),
        }

    @cached_property
    def _columns(self) -> dict[str, Callable[[Group], str]]:
        return {
            "size": self._size,
            "living_with_hiv": lambda g: f"{self._value('size', g)}*{self._hiv(g, optional=True)}",
            "art_coverage": self._art_coverage,
            "beta_sti": lambda g: (
                f"MIN(1,{self._value('beta', g)}*{self._national('cofactor')}{self._times('adjustment_sti', g)})"
            ),
            "beta": self._beta,
            "new_infections": self._new_infections,
            "share": lambda g: self._share(self._value("new_infections", g)),
            "per_100k": lambda g: _ratio(self._value("new_infections", g), self._value("size", g), "*100000"),
        }

    @cached_property
    def _members(self) -> list[Group]:
        return [group for group in self.groups if group.is_member]

    @cached_property
    def _by_key(self) -> dict[str, Group]:
        return {group.key: group for group in self.groups}

    def _applies(self, key: str, group: Group) -> bool:
        if key == "art_coverage":
            return group.is_member and self.coverage.get(group.key, "") != self._cell(key, group)
        return group.route.is_sexual if key == "beta_sti" else key != "beta" or group.route in _ART_EFFECT

    # How a formula reads a cell.

    def _cell(self, key: str, group: Group) -> Cell | None:
        return self.layout.cell(key, self.rows[group.key])

    def _read(self, cell: Cell | None, fixed: bool = False, optional: bool = False) -> str:
        if cell is None:
            return "0"
        ref, conversion = self._ref(cell, fixed), self.conversions.get(cell.key, Conversion())
        if optional and conversion.complement:
            return self._or_else(cell, "0", fixed)
        return conversion.formula(self.spelling.get(cell.key, "N({})" if optional else "{}").replace("{}", ref))

    def _ref(self, cell: Cell, fixed: bool = False) -> str:
        origin = self.layout.origin(cell)
        return origin.fixed_ref if fixed else origin.ref

    def _as_typed(self, cell: Cell, formula: str) -> str | None:
        formula = formula and self.conversions.get(cell.key, Conversion()).as_typed(formula)
        return formula if 0 < len(formula) <= _LONGEST_FORMULA else None

    def _or_else(self, cell: Cell | None, otherwise: str, fixed: bool = False, times: str = "") -> str:
        if cell and cell.text and cell.key in self.spelling:
            return self._read(cell, fixed) + times
        if cell is None:
            return otherwise
        return f"IF(ISNUMBER({self._ref(cell, fixed)}),{self._read(cell, fixed)}{times},{otherwise})"

    def _input(self, key: str, group: Group, optional: bool = False) -> str:
        return self._read(self._cell(key, group), optional=optional)

    def _national(self, key: str) -> str:
        cell, default = self.layout.singles.get(key), NATIONAL[key].default
        # Someone who doubts the reduction with PrEP may empty its cell, which must give the default and not 0.
        if key in self.national and key != "prep_effect":
            return self._read(cell, fixed=True)
        return (
            self._read(cell, True, optional=True)
            if default is None
            else self._or_else(cell, f"{default:g}", fixed=True)
        )

    def _value(self, key: str, group: Group) -> str:
        """A calculated cell, or its formula where the sheet has no such cell."""
        cell = self._cell(key, group)
        if cell is None or not self._applies(key, group) or self._is_unusable(key, cell):
            return f"({self._columns[key](group)})"
        return self._read(cell)

    def _single(self, key: str) -> str:
        cell = self.layout.singles.get(key)
        if key == "male_to_male" and key not in self.national and not (cell and cell.key in self.bypassed):
            return self._or_else(cell, self._singles[key](), fixed=True)
        if cell is None or self._is_unusable(key, cell):
            return f"({self._singles[key]()})"
        return self._read(cell, fixed=True)

    def _is_unusable(self, key: str, cell: Cell) -> bool:
        return cell.key in self.bypassed or (key in OVERRIDABLE and bool(cell.text) and cell.key not in self.spelling)

    def _has_column(self, key: str) -> bool:
        return key in self.layout.columns and all(col != self.layout.columns[key] for _, _, col in self.bypassed)

    def _times(self, key: str, group: Group) -> str:
        return f"*{self._or_else(self._cell(key, group), '1')}" if key in self.layout.columns else ""

    def _ranges(self, key: str, groups: Iterable[Group]) -> list[str]:
        name, rows = column_name(self.layout.columns[key]), sorted(self.rows[group.key] for group in groups)
        runs = ([row for _, row in run] for _, run in groupby(enumerate(rows), lambda item: item[1] - item[0]))
        return [f"${name}${run[0]}" + (f":${name}${run[-1]}" if len(run) > 1 else "") for run in runs]

    def _sum(self, key: str, groups: Sequence[Group]) -> str:
        if not self._has_column(key) or not groups:
            return f"SUM({','.join(self._value(key, group) for group in groups) or 0})"
        return self.layout.conversions.get(key, Conversion()).formula(f"SUM({','.join(self._ranges(key, groups))})")

    # The model.

    def _adults(self) -> str:
        if self.layout.edition == "2005" and "adults" not in self.national:
            return f"SUM({','.join(self._input('number', group, optional=True) for group in self._members)})"
        return self._read(self.layout.singles.get("adults"), fixed=True)

    def _parts(self, group: Group) -> list[str]:
        parts = []
        for percent, number, whole in PARTS[self.layout.edition]:
            scale = f"*{self._adults()}{'/2' if whole < 1 else ''}" if "adults" in self.national or whole < 1 else "*0"
            typed, cell = self.typed[group.key], self._cell(percent, group)
            if self.layout.edition == "2005":
                from_percent = self._input(percent, group, optional=True) + scale
                parts.append(
                    self._input(number, group)
                    if number in typed
                    else self._or_else(self._cell(number, group), from_percent)
                )
            elif number in typed and cell and not cell.is_empty:
                parts.append(self._input(number, group))
            else:
                parts.append(self._or_else(cell, self._input(number, group, optional=True), times=scale))
        return parts

    def _size(self, group: Group) -> str:
        size = "+".join(self._parts(group))
        sizes = [key for part in PARTS[self.layout.edition] for key in part[:2]]
        as_text = any(cell and cell.key in self.spelling for cell in (self._cell(key, group) for key in sizes))
        if group.key != "injections" or as_text:
            return size
        given, described = (
            ",".join(self._ref(cell) for key in keys if (cell := self._cell(key, group)))
            for keys in (sizes, ("hiv", "partners", "protected"))
        )
        # COUNT does not see numbers that were typed as text.
        is_used = "TRUE" if group.size and self.spelling else f"COUNT({described})>0"
        return f"IF(AND(COUNT({given})=0,{is_used}),{self._adults()},{size})"

    def _hiv(self, group: Group, optional: bool = False) -> str:
        if group.is_member:
            return self._input("hiv", group, optional)
        adults = self._or_else(self.layout.singles.get("prevalence"), self._single("weighted_prevalence"), fixed=True)
        return self._or_else(self._cell("hiv", group), adults)

    @cached_property
    def _art_sums(self) -> tuple[str, str]:
        """The number on ART that the groups account for, and the number with HIV in those that give none."""
        covered = [group for group in self._members if group.key in self.coverage]
        given = [f"{self._read(self.coverage[g.key])}*{self._value('living_with_hiv', g)}" for g in covered]
        others = [group for group in self._members if group not in covered]
        if "on_art" not in self.layout.columns or not others:
            return f"({'+'.join(given)})" if given else "0", self._sum("living_with_hiv", others) if given else "0"
        as_text = [group for group in others if (cell := self._cell("on_art", group)) and cell.key in self.spelling]
        given = [self._sum("on_art", others), *(self._input("on_art", group) for group in as_text), *given]
        others = [group for group in others if group not in as_text]
        if self._has_column("living_with_hiv"):
            unit = self.layout.conversions.get("living_with_hiv", Conversion())
            pairs: Iterable[tuple[str, str]] = zip(
                self._ranges("on_art", others), map(unit.formula, self._ranges("living_with_hiv", others)), strict=True
            )
        else:
            cells = ((self._cell("on_art", group), group) for group in others)
            pairs = ((cell.ref, self._value("living_with_hiv", group)) for cell, group in cells if cell)
        without = "+".join(f"SUMPRODUCT((1-ISNUMBER({art}))*{living})" for art, living in pairs)
        return f"({'+'.join(given)})", without or "0"

    def _art_coverage(self, group: Group) -> str:
        if group.key in self.coverage:
            return f"MIN(1,{self._read(self.coverage[group.key])})"
        living, (given, without) = self._value("living_with_hiv", group), self._art_sums
        everyone = self._sum("living_with_hiv", self._members)
        national = (
            f"{self._read(self.coverage[None], fixed=True)}*{everyone}"
            if None in self.coverage
            else self._national("all_on_art")
        )
        own = self._or_else(self._cell("on_art", group), f"MAX(0,{national}-{given})/({without})", times=f"/{living}")
        return f"IF({living}>0,MIN(1,IF({given}>0,{own},{national}/{everyone})),0)"

    def _female_to_male(self) -> str:
        adjustment = self.layout.singles.get("adjustment_to_men")
        to_women, effect, share = map(self._national, ("male_to_female", "circumcision_effect", "circumcised"))
        formula = f"{to_women}*(1-{effect}*{share})"
        return f"{formula}*{self._or_else(adjustment, '1', fixed=True)}" if adjustment else formula

    def _untreated(self, group: Group, source: Group) -> str:
        return f"(1-{self._national(_ART_EFFECT[group.route])}*{self._value('art_coverage', source)})"

    def _average(self, group: Group, term: Callable[[Group], str]) -> str:
        """Over a group's sources, weighted by their acts."""
        sources = [self._by_key[key] for key in group.exposed_to]
        if len(sources) <= 1:
            return term(sources[0]) if sources else "0"
        acts = [
            f"{self._value('size', s)}*{self._input('partners', s, True)}*{self._input('acts', s, True)}"
            for s in sources
        ]
        weighted = "+".join(
            f"({weight}+({'+'.join(acts)}=0))*{term(s)}" for weight, s in zip(acts, sources, strict=True)
        )
        return f"(({weighted})/IF({'+'.join(acts)}>0,{'+'.join(acts)},{len(acts)}))"

    def _beta(self, group: Group) -> str:
        if group.route is Route.MEDICAL:
            return self._or_else(self._cell("beta", group), f"{MEDICAL_DEFAULTS.get(group.kind or '', 0):g}")
        if group.route is Route.HETEROSEXUAL:
            size, to_women, to_men = (
                self._value("size", group),
                self._national("male_to_female"),
                self._single("female_to_male"),
            )
            men = self._parts(group)[0] if self.layout.edition == "2012" else f"{group.male_share:g}*{size}"
            before_art = f"IF({size}>0,{to_women}+({to_men}-{to_women})*{men}/{size},{to_women})"
        else:
            before_art = self._national("needle") if group.route is Route.NEEDLE else self._single("male_to_male")
        with_art = (
            ""
            if self.layout.edition == "2005"
            else f"*{self._average(group, lambda source: self._untreated(group, source))}"
        )
        return f"{before_art}{with_art}{self._times('adjustment', group)}"

    def _new_infections(self, group: Group) -> str:
        if not group.exposed_to:
            return ""
        size, unprotected = self._value("size", group), f"(1-{self._input('protected', group)})"
        if group.route is Route.MEDICAL:
            chance = f"{self._hiv(group)}*{self._beta(group)}*{unprotected}"
        else:
            chance = self._average(
                group,
                lambda source: (
                    f"{self._input('hiv', source, len(group.exposed_to) > 1)}*{self._risk(group, source, unprotected)}"
                ),
            )
        infections = f"{size}*(1-{self._hiv(group)})*(1-(1-{chance})^{self._input('partners', group)})"
        if "prep" in self.layout.columns:
            infections += f"*(1-{self._input('prep', group, optional=True)}*{self._national('prep_effect')})"
        return f"IF({size}>0,{infections},0)"

    def _risk(self, group: Group, source: Group, unprotected: str) -> str:
        infectivity = ""
        if len(group.exposed_to) > 1 and self.layout.edition == "2012":
            average = self._average(group, lambda other: self._untreated(group, other))
            infectivity = f"*{self._untreated(group, source)}/MAX({average},1E-99)"

        def escape(key: str) -> str:
            return f"(1-{self._value(key, group)}{infectivity})^({self._input('acts', group)}*{unprotected})"

        if not group.route.is_sexual:
            return f"(1-{escape('beta')})"
        sti = partners = self._input("sti", source)
        higher = f"MAX({self._input('sti', group, optional=True)},{partners})"
        chosen = self.layout.singles.get("sti_rule")
        if source is not group and chosen and self.rule_cell_decides:
            cell = self._read(chosen, fixed=True)
            tests = [f'TRIM({cell})="{name}"' for name in partner_rule_beside(chosen.text or self.rule_as_typed)]
            is_partner = f"OR({','.join(tests)})" if tests[1:] else tests[0]
            sti = f"IF({is_partner},{partners},{higher})"
        elif source is not group and self.rule == "higher":
            sti = higher
        return f"(1-{escape('beta')}+{sti}*({escape('beta')}-{escape('beta_sti')}))"

    def _share(self, part: str) -> str:
        return _ratio(part, self._single("total"), "*100" if self.shares_in_points else "")


def _ratio(part: str, whole: str, times: str = "") -> str:
    return f"IF({whole}>0,{part}/{whole}{times},0)"
