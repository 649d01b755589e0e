"""The model as spreadsheet formulas, for wherever a sheet has its cells. `model/` has the same in numbers."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ...spreadsheet.cells import Cell
from ...spreadsheet.precedents import Key
from ..model.groups import Group, Route
from ..model.per_act import MEDICAL_DEFAULTS
from ..options import StiRule
from ..vocabulary.sti_rules import partner_rule_beside
from .editions import SizePart
from .fields import COLUMNS, NATIONAL, field_of
from .main_sheet import Layout
from .references import References

_LONGEST_FORMULA = 8_000
_ART_EFFECT = {Route.HETEROSEXUAL: "art_heterosexual", Route.MALE_MALE: "art_male_male", Route.NEEDLE: "art_needle"}


@dataclass(frozen=True)
class Calculated:
    field: str
    group: str | None
    cell: Cell
    #: None if there is nothing to calculate, or the formula would be too long for Excel.
    formula: str | None


@dataclass(frozen=True)
class Formulas:
    refs: References
    groups: Sequence[Group]
    rows: Mapping[str, int]
    rule: StiRule
    #: The fields that have a typed number which is used: national ones, and each group's by its key.
    typed_national: Collection[str]
    typed: Mapping[str, Collection[str]]
    #: Where ART is given as coverage, its cell by group. None is the country.
    coverage: Mapping[str | None, Cell] = field(default_factory=dict)
    #: For each group whose size is typed as its total, the field of its one sex.
    typed_totals: Mapping[str, str] = field(default_factory=dict)
    rule_cell_decides: bool = True
    #: What that cell will say, in a new workbook.
    rule_as_typed: str = ""
    #: Whether shares are shown as 12.3 rather than 12.3%.
    shares_in_points: bool = False
    #: Calculated cells that stay without our value, so that other formulas must not read them.
    bypassed: Collection[Key] = ()

    @property
    def layout(self) -> Layout:
        return self.refs.layout

    @cached_property
    def all(self) -> list[Calculated]:
        found = []
        for key, build in self._for_the_country.items():
            if cell := self.layout.national.get(key):
                found.append(Calculated(key, None, cell, self._in_unit_of(cell, build())))
        for group in self.groups:
            for key, build_row in self._for_a_group.items():
                if self._applies(key, group) and (cell := self._cell(key, group)):
                    found.append(Calculated(key, group.key, cell, self._in_unit_of(cell, build_row(group))))
        return found

    def totals_of_sexes(self) -> list[Calculated]:
        """The share of each sex that the groups hold. Only our template has these, so they are not among `all`."""
        found = []
        for part in self.layout.edition.size_parts if self.layout.edition.has_sexes else ():
            if cell := self.layout.cell(part.percent, self.layout.table.total_row or self.layout.table.rows[-1] + 1):
                formula = self._in_unit_of(cell, self._share_of_sex(part))
                found.append(Calculated(f"total_{part.number}", None, cell, formula))
        return found

    @cached_property
    def _for_the_country(self) -> dict[str, Callable[[], str]]:
        partners = [group for group in self.groups if group.is_partner]
        return {
            "female_to_male": self._female_to_male,
            "male_to_male": lambda: f"MIN(1,10*{self._national_input('male_to_female')})",
            "population": lambda: self._sum("size", self._members),
            "weighted_prevalence": lambda: _ratio(
                self._sum("living_with_hiv", self._members), self._national_result("population")
            ),
            "total": lambda: self._sum("new_infections", self.groups),
            "total_per_100k": lambda: _ratio(
                self._national_result("total"), self._national_result("population"), "*100000"
            ),
            "in_partners": lambda: self._sum("new_infections", partners),
            "partners_share": lambda: self._share(self._national_result("in_partners")),
        }

    @cached_property
    def _for_a_group(self) -> dict[str, Callable[[Group], str]]:
        return {
            "size": self._size,
            "living_with_hiv": lambda g: f"{self._result('size', g)}*{self._hiv(g, optional=True)}",
            "art_coverage": self._art_coverage,
            "beta_sti": self._beta_sti,
            "beta": self._beta,
            "new_infections": self._new_infections,
            "share": lambda g: self._share(self._result("new_infections", g)),
            "per_100k": lambda g: _ratio(self._result("new_infections", g), self._result("size", g), "*100000"),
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
        if key == "size":
            return group.key not in self.typed_totals
        if key == "beta_sti":
            return group.route.is_sexual
        if key == "beta":
            return group.route in _ART_EFFECT
        return True

    def _in_unit_of(self, cell: Cell, formula: str) -> str | None:
        formula = formula and self.refs.conversion(cell).as_typed(formula)
        return formula if 0 < len(formula) <= _LONGEST_FORMULA else None

    # The terms that formulas are made of. An input is typed, and a result is calculated, by the sheet if it has the
    # cell and otherwise in place. Each is a group's or national.

    def _cell(self, key: str, group: Group) -> Cell | None:
        return self.layout.cell(key, self.rows[group.key])

    def _input(self, key: str, group: Group, optional: bool = False) -> str:
        """A group's input. An `optional` one counts as 0 where it is empty."""
        return self.refs.number(self._cell(key, group), optional=optional)

    def _optional_input(self, key: str, group: Group) -> str:
        """As it is read: `Group`'s default where the cell is empty or missing, or the group does not use it."""
        cell = self._cell(key, group) if COLUMNS[key].used_by(group) else None
        if default := getattr(Group, key):
            return self.refs.number_or(cell, f"{default:g}")
        return self.refs.number(cell, optional=True)

    def _national_input(self, key: str) -> str:
        cell = self.layout.national.get(key)
        # Someone who doubts the reduction with PrEP may empty its cell, which must give the default and not 0.
        if key in self.typed_national and key != "prep_effect":
            return self.refs.number(cell, fixed=True)
        if (default := NATIONAL[key].default) is None:
            return self.refs.number(cell, fixed=True, optional=True)
        return self.refs.number_or(cell, f"{default:g}", fixed=True)

    def _result(self, key: str, group: Group) -> str:
        """A calculated cell, or its formula where the sheet has no such cell."""
        cell = self._cell(key, group)
        if cell is None or not self._applies(key, group) or self._is_unusable(key, cell):
            return f"({self._for_a_group[key](group)})"
        return self.refs.number(cell)

    def _national_result(self, key: str) -> str:
        cell = self.layout.national.get(key)
        if key == "male_to_male" and key not in self.typed_national and not (cell and cell.key in self.bypassed):
            return self.refs.number_or(cell, self._for_the_country[key](), fixed=True)
        if cell is None or self._is_unusable(key, cell):
            return f"({self._for_the_country[key]()})"
        return self.refs.number(cell, fixed=True)

    def _is_unusable(self, key: str, cell: Cell) -> bool:
        has_words = bool(cell.text) and not self.refs.is_respelled(cell)
        return cell.key in self.bypassed or (field_of(key).can_be_typed_over and has_words)

    def _has_column(self, key: str) -> bool:
        totals = (self._cell(key, self._by_key[group]) for group in self.typed_totals)
        if key == "size" and any(map(self.refs.is_respelled, totals)):
            # SUM does not see numbers that were typed as text.
            return False
        return key in self.layout.columns and all(col != self.layout.columns[key] for _, _, col in self.bypassed)

    def _times_adjustment(self, key: str, group: Group) -> str:
        return f"*{self.refs.number_or(self._cell(key, group), '1')}" if key in self.layout.columns else ""

    def _ranges(self, key: str, groups: Sequence[Group]) -> list[str]:
        return self.refs.ranges(key, (self.rows[group.key] for group in groups))

    def _sum(self, key: str, groups: Sequence[Group]) -> str:
        if not self._has_column(key) or not groups:
            return f"SUM({','.join(self._result(key, group) for group in groups) or 0})"
        return self.refs.in_unit(key, f"SUM({','.join(self._ranges(key, groups))})")

    # Sizes.

    @property
    def _adults_are_known(self) -> bool:
        has_cell = self.layout.edition.has_national_figures and "adults" in self.layout.national
        return has_cell or "adults" in self.typed_national

    def _adults(self) -> str:
        if self._adults_are_known:
            return self.refs.number(self.layout.national.get("adults"), fixed=True)
        parts = self.layout.edition.size_parts
        numbers = (self._input(part.number, group, optional=True) for group in self._members for part in parts)
        return f"SUM({','.join(numbers)})"

    def _people(self, part: SizePart, group: Group) -> str:
        """A group's men or women, or all its people where the sexes are not told apart."""
        if group.key in self.typed_totals:
            return self._input("size", group, optional=True) if self.typed_totals[group.key] == part.number else "0"
        percent, number = self._cell(part.percent, group), self._cell(part.number, group)
        is_number_typed = part.number in self.typed[group.key]
        if self.layout.edition.numbers_take_precedence:
            if is_number_typed:
                return self.refs.number(number)
            return self.refs.number_or(number, self.refs.number(percent, optional=True) + self._times_adults(part))
        if is_number_typed and percent and not percent.is_empty:
            return self.refs.number(number)
        return self.refs.number_or(percent, self.refs.number(number, optional=True), times=self._times_adults(part))

    def _times_adults(self, part: SizePart) -> str:
        if not self._adults_are_known:
            return "*0"
        return f"*{self._adults()}" if part.share_of_adults == 1 else f"*{self._adults()}/{1 / part.share_of_adults:g}"

    def _share_of_sex(self, part: SizePart) -> str:
        of_sex = f"({self._adults()}*{part.share_of_adults:g})"
        if not all(self._is_plain(part, group) for group in self._members):
            return _ratio(f"SUM({'+'.join(self._people(part, group) for group in self._members)})", of_sex)
        # Ranges take in a row as soon as it is inserted.
        percents, numbers = (self._ranges(key, self._members) for key in (part.percent, part.number))
        pairs = zip(percents, numbers, strict=True)
        people = "+".join(f"SUMPRODUCT(1-ISNUMBER({percent}),{number})" for percent, number in pairs)
        return f"SUM({','.join(percents)})+{_ratio(f'({people})', of_sex)}"

    def _is_plain(self, part: SizePart, group: Group) -> bool:
        """Whether its people are just the percentage in its row, or else the number."""
        percent, number = self._cell(part.percent, group), self._cell(part.number, group)
        if percent is None or number is None:
            return False
        plain = f"IF(ISNUMBER({percent.ref}),{percent.ref}{self._times_adults(part)},N({number.ref}))"
        return self._people(part, group) == plain

    def _size(self, group: Group) -> str:
        edition, row = self.layout.edition, self.rows[group.key]
        size = "+".join(self._people(part, group) for part in edition.size_parts)
        cells = self.layout.cells(edition.size_fields, row)
        if group.key != "injections" or any(map(self.refs.is_respelled, cells)):
            return size
        # Medical injections with no size reach all adults.
        sizes = ",".join(map(self.refs.address, cells))
        behaviour = ",".join(map(self.refs.address, self.layout.cells(("hiv", "partners", "protected"), row)))
        # COUNT does not see numbers that were typed as text.
        is_used = "TRUE" if group.size and self.refs.spellings else f"COUNT({behaviour})>0"
        return f"IF(AND(COUNT({sizes})=0,{is_used}),{self._adults()},{size})"

    # HIV and ART.

    def _hiv(self, group: Group, optional: bool = False) -> str:
        if group.is_member:
            return self._input("hiv", group, optional)
        weighted = self._national_result("weighted_prevalence")
        of_adults = self.refs.number_or(self.layout.national.get("prevalence"), weighted, fixed=True)
        return self.refs.number_or(self._cell("hiv", group), of_adults)

    @cached_property
    def _art_sums(self) -> tuple[str, str]:
        """The number on ART that the groups account for, and the number with HIV in those that give none."""
        covered = [group for group in self._members if group.key in self.coverage]
        others = [group for group in self._members if group.key not in self.coverage]
        given = [f"{self.refs.number(self.coverage[g.key])}*{self._result('living_with_hiv', g)}" for g in covered]
        if "on_art" in self.layout.columns and others:
            # SUM and ISNUMBER do not see numbers that were typed as text.
            as_text = [group for group in others if self.refs.is_respelled(self._cell("on_art", group))]
            given = [self._sum("on_art", others), *(self._input("on_art", group) for group in as_text), *given]
            without = self._living_with_no_number([group for group in others if group not in as_text])
        elif given:
            without = self._sum("living_with_hiv", others)
        else:
            return "0", "0"
        return f"({'+'.join(given)})", without

    def _living_with_no_number(self, groups: Sequence[Group]) -> str:
        """The people with HIV in those of the groups whose number on ART is empty."""
        if self._has_column("living_with_hiv"):
            numbers = self._ranges("on_art", groups)
            living = [self.refs.in_unit("living_with_hiv", each) for each in self._ranges("living_with_hiv", groups)]
        else:
            numbers = [cell.ref for cell in self.layout.column("on_art", (self.rows[group.key] for group in groups))]
            living = [self._result("living_with_hiv", group) for group in groups]
        parts = [f"SUMPRODUCT((1-ISNUMBER({number}))*{each})" for number, each in zip(numbers, living, strict=True)]
        return "+".join(parts) or "0"

    def _art_coverage(self, group: Group) -> str:
        if group.key in self.coverage:
            return f"MIN(1,{self.refs.number(self.coverage[group.key])})"
        given, without = self._art_sums
        living = self._result("living_with_hiv", group)
        everyone = self._sum("living_with_hiv", self._members)
        if None in self.coverage:
            national = f"{self.refs.number(self.coverage[None], fixed=True)}*{everyone}"
        else:
            national = self._national_input("all_on_art")
        its_part = f"MAX(0,{national}-{given})/({without})"
        own = self.refs.number_or(self._cell("on_art", group), its_part, times=f"/{living}")
        return f"IF({living}>0,MIN(1,IF({given}>0,{own},{national}/{everyone})),0)"

    # The probability per act.

    def _female_to_male(self) -> str:
        to_women, effect, share = map(self._national_input, ("male_to_female", "circumcision_effect", "circumcised"))
        formula = f"{to_women}*(1-{effect}*{share})"
        if adjustment := self.layout.national.get("adjustment_to_men"):
            formula += f"*{self.refs.number_or(adjustment, '1', fixed=True)}"
        return formula

    def _beta(self, group: Group) -> str:
        if group.route is Route.MEDICAL:
            return self.refs.number_or(self._cell("beta", group), f"{MEDICAL_DEFAULTS.get(group.kind or '', 0):g}")
        formula = self._beta_before_art(group)
        if self.layout.has_art:
            formula += f"*{self._average_untreated(group)}"
        return formula + self._times_adjustment("adjustment", group)

    def _beta_before_art(self, group: Group) -> str:
        if group.route is Route.NEEDLE:
            return self._national_input("needle")
        if group.route is not Route.HETEROSEXUAL:
            return self._national_result("male_to_male")
        size = self._result("size", group)
        to_women = self._national_input("male_to_female")
        to_men = self._national_result("female_to_male")
        if self.layout.edition.has_sexes:
            men = self._people(self.layout.edition.size_parts[0], group)
        else:
            men = f"{group.male_share:g}*{size}"
        return f"IF({size}>0,{to_women}+({to_men}-{to_women})*{men}/{size},{to_women})"

    def _beta_sti(self, group: Group) -> str:
        adjustment = self._times_adjustment("adjustment_sti", group)
        return f"MIN(1,{self._result('beta', group)}*{self._national_input('cofactor')}{adjustment})"

    def _untreated(self, group: Group, source: Group) -> str:
        return f"(1-{self._national_input(_ART_EFFECT[group.route])}*{self._result('art_coverage', source)})"

    def _average_untreated(self, group: Group) -> str:
        return self._average(group, lambda source: self._untreated(group, source))

    def _average(self, group: Group, term: Callable[[Group], str]) -> str:
        """Over a group's sources, weighted by their acts, or equally if none has any."""
        sources = [self._by_key[key] for key in group.exposed_to]
        if len(sources) <= 1:
            return term(sources[0]) if sources else "0"
        acts = [self._all_acts(source) for source in sources]
        total = "+".join(acts)
        weighted = "+".join(f"({own}+({total}=0))*{term(source)}" for own, source in zip(acts, sources, strict=True))
        return f"(({weighted})/IF({total}>0,{total},{len(acts)}))"

    def _all_acts(self, group: Group) -> str:
        partners, acts = (self._input(key, group, optional=True) for key in ("partners", "acts"))
        return f"{self._result('size', group)}*{partners}*{acts}"

    # New infections.

    def _new_infections(self, group: Group) -> str:
        """I = N (1 − h) [1 − (1 − p·risk)^n] (1 − PrEP)"""
        if not group.exposed_to:
            return ""
        size = self._result("size", group)
        partners = self._input("partners", group)
        infections = f"{size}*(1-{self._hiv(group)})*(1-(1-{self._chance_from_a_partner(group)})^{partners})"
        if "prep" in self.layout.columns or "on_prep" in self.layout.columns:
            infections += f"*(1-{self._prep(group)}*{self._national_input('prep_effect')})"
        return f"IF({size}>0,{infections},0)"

    def _prep(self, group: Group) -> str:
        """The share of those without HIV, from their number if that is typed."""
        share = self._optional_input("prep", group)
        if "on_prep" not in self.layout.columns or not group.is_member:
            return share
        without_hiv = f"MAX({self._result('size', group)}*(1-{self._hiv(group)}),1E-99)"
        return f"MIN(1,{self.refs.number_or(self._cell('on_prep', group), share, times=f'/{without_hiv}')})"

    def _chance_from_a_partner(self, group: Group) -> str:
        if group.route is Route.MEDICAL:
            return f"{self._hiv(group)}*{self._beta(group)}*{self._unprotected(group)}"
        has_several = len(group.exposed_to) > 1
        return self._average(
            group, lambda source: f"{self._input('hiv', source, optional=has_several)}*{self._risk(group, source)}"
        )

    def _unprotected(self, group: Group) -> str:
        return f"(1-{self._input('protected', group)})"

    def _risk(self, group: Group, source: Group) -> str:
        """From a partner who has HIV."""
        infectivity = ""
        if len(group.exposed_to) > 1 and self.layout.has_art:
            infectivity = f"*{self._untreated(group, source)}/MAX({self._average_untreated(group)},1E-99)"

        def escape(key: str) -> str:
            acts = f"{self._input('acts', group)}*{self._unprotected(group)}"
            return f"(1-{self._result(key, group)}{infectivity})^({acts})"

        if not group.route.is_sexual:
            return f"(1-{escape('beta')})"
        return f"(1-{escape('beta')}+{self._sti(group, source)}*({escape('beta')}-{escape('beta_sti')}))"

    def _sti(self, group: Group, source: Group) -> str:
        """The STI prevalence that counts, by the rule."""
        partners = self._input("sti", source)
        if source is group:
            return partners
        higher = f"MAX({self._input('sti', group, optional=True)},{partners})"
        rule_cell = self.layout.national.get("sti_rule")
        if rule_cell is None or not self.rule_cell_decides:
            return higher if self.rule == "higher" else partners
        typed = self.refs.number(rule_cell, fixed=True)
        tests = [f'TRIM({typed})="{name}"' for name in partner_rule_beside(rule_cell.text or self.rule_as_typed)]
        is_partner = f"OR({','.join(tests)})" if len(tests) > 1 else tests[0]
        return f"IF({is_partner},{partners},{higher})"

    def _share(self, part: str) -> str:
        return _ratio(part, self._national_result("total"), "*100" if self.shares_in_points else "")


def _ratio(part: str, whole: str, times: str = "") -> str:
    return f"IF({whole}>0,{part}/{whole}{times},0)"
