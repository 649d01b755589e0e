"""Where a workbook's inputs came from, for those who show them or point at them."""

from dataclasses import dataclass

from ...findings import Finding
from ...phrases import Text, phrase
from ...spreadsheet.cells import Cell
from ..layout.editions import Edition
from ..model.remarks import Remark
from .as_read.provenance import Input
from .main_sheet import MainSheet
from .ranges import RangesSheet


@dataclass(frozen=True)
class Origin:
    main: MainSheet
    ranges: RangesSheet
    as_read: list[Input]
    #: The name of each sheet that was found, by what ours is called.
    sheets: dict[str, str]
    rule_decided_by: str
    #: The inputs that are formulas, on every sheet.
    formulas: list[Cell]

    @property
    def sheet(self) -> str:
        """The name of the one that was computed."""
        return self.main.layout.sheet.name

    @property
    def edition(self) -> Edition:
        return self.main.layout.edition

    def locate(self, remark: Remark) -> Finding:
        """The model's remark as a finding, with the cells of the inputs that it names."""
        others = {name: self._national_cell(name) for name in remark.also}
        addresses: dict[str, Text] = {}
        for name, other in others.items():
            # Translators: stands in place of a cell's address.
            addresses[name] = other.ref if other else phrase("the workbook")
        sentences = (sentence.with_values(**addresses) for sentence in remark.sentences)
        cell = self._group_cell(remark.field, remark.group) if remark.group else self._national_cell(remark.field)
        place = [cell, *filter(None, others.values())] if cell else self.sheet
        return Finding.at(place, remark.severity, remark.code, *sentences)

    def _group_cell(self, field: str, group: str) -> Cell:
        layout, row = self.main.layout, self.main.rows[group]
        # A size points at the cell that was typed.
        if f"percent_{field}" in self.main.typed[group]:
            field = f"percent_{field}"
        elif self.main.typed_totals.get(group) == field:
            field = "size"
        return layout.cell(field, row) or layout.table.label(row)

    def _national_cell(self, field: str) -> Cell | None:
        layout = self.main.layout
        for part in layout.edition.size_parts:
            if field == f"total_{part.number}":
                return layout.cell(part.percent, layout.table.total_row or layout.table.rows[-1] + 1)
        if cell := self.ranges.cells.get(field) or layout.national.get(field):
            return cell
        if field == "all_on_art":
            return self.main.coverage.get(None)
        return layout.national.get("adults") if field == "population" else None
