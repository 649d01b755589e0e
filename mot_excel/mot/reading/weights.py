"""Orders warnings by how far their cause could move the total or a share."""

import math
from collections.abc import Iterable, Mapping

from ...findings import Finding
from ...spreadsheet.cells import position
from ...spreadsheet.entries.entry import Entry
from ..layout.fields import field_of
from ..model.incidence import Model
from ..model.slips import disagreement
from .origin import Origin
from .what_if import Which, effect, retyped

#: What is taken where no input can be tried. Each is a fraction, as `Finding.effect` is.
_ANYTHING, _NOT_KNOWN, _ONLY_BOUNDS, _ONLY_CELLS, _NOTHING = 1, 0.1, 0.01, 0.001, 0
_BY_CODE = {
    # Another table, or other numbers, may have been meant.
    "chosen_sheet_may_be_old": _ANYTHING,
    "manual_calculation": _ANYTHING,
    "no_new_infections": _ANYTHING,
    "other_sheet_not_used": _ANYTHING,
    "rows_read_by_position": _ANYTHING,
    "second_national_row": _ANYTHING,
    "second_table": _ANYTHING,
    # The results are right, and some cells of the copy may not be.
    "result_column_left": _ONLY_CELLS,
    "saved_result_differs": _ONLY_CELLS,
}


def by_weight(findings: Iterable[Finding], origin: Origin, model: Model) -> list[Finding]:
    """The heaviest warning first. Errors and notes keep their order."""
    findings = list(findings)
    warnings = [finding for finding in findings if finding.severity == "warning"]
    if len(warnings) > 1:
        warnings.sort(key=lambda finding: -weight(finding, origin, model))
    return warnings + [finding for finding in findings if finding.severity != "warning"]


def weight(finding: Finding, origin: Origin, model: Model) -> float:
    if finding.effect is not None:
        return finding.effect
    if finding.sheet not in (None, origin.sheet):
        return _ONLY_BOUNDS if finding.sheet == origin.ranges.name else _NOTHING
    if finding.code in _BY_CODE:
        return _BY_CODE[finding.code]
    if finding.code == "total_outside_range":
        return math.expm1(disagreement(model).total)
    if inputs := _inputs_in(finding, origin):
        return max(effect(model, retyped(origin.main, model, _times(inputs, factor))) for factor in (0.5, 2))
    return _NOT_KNOWN


def _inputs_in(finding: Finding, origin: Origin) -> dict[Which, float]:
    """The typed inputs of the point estimate in its cells, or under the headers that are its cells."""
    main = origin.main
    places = {position(ref) for ref in finding.cells if "!" not in ref}
    headers = main.layout.national_headers
    places |= {place for place, header in headers.items() if (header.cell.row, header.cell.col) in places}
    columns = {col for row, col in places if row in main.layout.table.header_rows}
    places |= {(row, col) for row in main.rows.values() for col in columns}
    typed: dict[str | None, Mapping[str, Entry]] = {None: main.national}
    typed |= main.typed.items()
    return {
        (group, field): entry.value
        for group, entries in typed.items()
        for field, entry in entries.items()
        if (entry.cell.row, entry.cell.col) in places and entry.value and field != "prevalence"
    }


def _times(inputs: Mapping[Which, float], factor: float) -> dict[Which, float | None]:
    """A probability that was typed over ours is emptied instead, since its doubt is whether it belongs there."""
    values: dict[Which, float | None] = {}
    for (group, key), value in inputs.items():
        field = field_of(key)
        values[group, key] = None if field.can_be_typed_over else min(value * factor, field.kind.most or 0)
    return values
