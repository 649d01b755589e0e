"""Reads Input-Ranges: how far each input varies, the range of new infections and the number of runs."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from ...findings import Findings
from ...language import _
from ...phrases import listed, quoted
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.proportions import proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.precedents import precedents
from ...spreadsheet.references import is_plain_reference
from ..layout.columns import find_columns
from ..layout.fields import FIRST_RANGE_ROW, OPTIONAL_COLUMNS, RANGE_COLUMNS, SETTINGS
from ..layout.group_table import GroupTable, is_numeric
from ..layout.other_sheets import OtherSheets, mentions
from ..layout.sheet_choice import is_ranges_sheet
from ..layout.sheets import RANGES_SHEET
from ..model.groups import STANDARD, Range, Ranges
from ..model.incidence import NATIONAL_DRAWS, Draws
from ..model.inputs import Inputs
from ..options import DEFAULT_INFECTIOUS_YEARS, DEFAULT_ITERATIONS
from ..vocabulary.groups import standard_group
from .main_sheet import MainSheet
from .national import IMPLAUSIBLE_POINTS
from .range_ends import EndsReader, readings_of
from .range_settings import find_settings


@dataclass(frozen=True)
class RangesSheet:
    inputs: Inputs
    name: str | None
    #: The cells of the settings that stand, by field.
    cells: dict[str, Cell]
    entries: Entries | None = None
    table: GroupTable | None = None
    #: The cell of each range that is used, by group and field.
    ranges: dict[tuple[str, str], Cell] = field(default_factory=dict)


def read_ranges(main: MainSheet, others: OtherSheets, findings: Findings) -> RangesSheet:
    def looks_right(sheet: Sheet) -> bool:
        table = others.table(sheet)
        return table is not None and (
            is_ranges_sheet(sheet)
            or (len(table.headers) > 3 and mentions(table, "ranges") and not mentions(table, "incidence"))
        )

    sheet = others.of_inputs(RANGES_SHEET, "ranges", looks_right)
    if sheet is None:
        name = _(RANGES_SHEET)
        findings.note(
            None,
            _(
                "The 2005 edition has no ranges, so the default ranges of the 2012 manual are used. The copy has them"
                " on {name}, to edit.",
                name=name,
            )
            if main.layout.edition == "2005"
            else _(
                "There is no {name} sheet, so the default ranges of the 2012 manual are used. The copy has them on"
                " {name}, to edit.",
                name=name,
            ),
        )
        total_range, cells = _total_range(main, None, {}, others)
        return RangesSheet(replace(main.inputs, total_range=total_range), None, cells)

    entries = Entries(others.book, sheet, findings)
    table = others.table(sheet) or GroupTable(sheet, 1, range(FIRST_RANGE_ROW, FIRST_RANGE_ROW + len(STANDARD)))
    settings, rows = find_settings(table, entries), _rows(table, others)
    columns = find_columns(table.headers, RANGE_COLUMNS, "2012", table, findings).at
    known = (*columns, "protected", *OPTIONAL_COLUMNS)
    if missing := [_(RANGE_COLUMNS[key].header) for key in RANGE_COLUMNS if key not in known]:
        findings.warning(
            sheet.name, _("No column was found for {names}, so those inputs do not vary.", names=listed(missing))
        )
    inputs = main.inputs
    used = [group for group in inputs.groups if group.size or group.key in inputs.sources]
    ranges = {
        (group.key, key): sheet.shown(rows[group.key], col)
        for group in used
        if group.key in rows
        for key, col in columns.items()
    }
    national = {name: settings[key] for name in NATIONAL_DRAWS if (key := f"{name}_range") in settings}
    names = {
        cell: _(
            "The range of “{header}” for “{label}”",
            header=_(RANGE_COLUMNS[key].header),
            label=inputs.by_key[group].label,
        )
        for (group, key), cell in ranges.items()
    }
    names |= {
        cell: _("The range of “{header}”", header=_(SETTINGS[f"{name}_range"].header))
        for name, cell in national.items()
    }
    reader = EndsReader(main, entries)
    cells_of: dict[tuple[str | None, str], Cell] = {(None, name): cell for name, cell in national.items()}
    cells_of |= ranges.items()
    ends = {which: reader.read(*which, cell, names[cell]) for which, cell in cells_of.items() if reader.is_for(cell)}
    relative = {cell: name for cell, name in names.items() if not reader.is_for(cell)}
    values = proportions(entries, relative, rarely_below=IMPLAUSIBLE_POINTS)
    if not any(values.values()) and not ends and not entries.failed:
        findings.warning(
            sheet.name,
            _(
                "Every range is empty or 0, so the bounds show no uncertainty. Fill them in; the manual's usual range"
                " is 20%."
            ),
        )
    _report_unmatched(table, rows, [group.label for group in used if group.key not in rows], findings)

    def ranges_of(group: str) -> Ranges:
        cells = {key: sheet.shown(rows[group], col) for key, col in columns.items()}
        return Ranges(**{key: ends.get((group, key)) or values.get(cell, 0) for key, cell in cells.items()})

    def national_range(name: str) -> Range:
        setting = SETTINGS[f"{name}_range"]
        if name in national:
            return ends.get((None, name)) or values.get(national[name], 0)
        if setting.default:
            findings.note(
                sheet.name,
                _("No range was found for “{header}”, so the default of 20% is used.", header=_(setting.header)),
            )
        return setting.default or 0

    total_range, cells = _total_range(main, entries, settings, others)
    inputs = replace(
        inputs,
        groups=tuple(replace(g, ranges=ranges_of(g.key)) if g.key in rows else g for g in inputs.groups),
        total_range=total_range,
        **dict[str, Any]({f"{name}_range": national_range(name) for name in NATIONAL_DRAWS}),
        iterations=int(_positive(entries, settings, "iterations") or DEFAULT_ITERATIONS),
        infectious_years=_positive(entries, settings, "infectious_years") or DEFAULT_INFECTIOUS_YEARS,
    )
    typed = Draws.as_typed(inputs).groups
    for (group_key, key), cell in ranges.items():
        if getattr(typed[group_key], key) and (key != "sti" or not inputs.by_key[group_key].is_partner):
            entries.warn_if_no_value(cell, names[cell], _("So that input does not vary."))
    for cell in national.values():
        entries.warn_if_no_value(cell, names[cell], _("So that input does not vary."))
    return RangesSheet(
        inputs=inputs, name=sheet.name, cells=settings | cells, entries=entries, table=table, ranges=ranges
    )


def _rows(table: GroupTable, others: OtherSheets) -> dict[str, int]:
    """Each group's row. A label that names several gives its ranges to each that has no row of its own."""
    named = sorted(others.rows(table).items(), key=lambda item: -len(item[0]))
    if named or len(table.rows) != len(STANDARD):
        return {key: row for keys, row in named for key in keys}
    if any(table.label(row).text for row in table.rows):
        others.findings.warning(
            table.label(table.rows[0]),
            _(
                "These labels are not those of the main sheet, so the rows were read as the standard groups in the"
                " manual's order. Check that they are."
            ),
        )
    return {key: row for key, row in zip(STANDARD, table.rows, strict=True) if others.names.one(key)}


def _report_unmatched(table: GroupTable, rows: dict[str, int], without: list[str], findings: Findings) -> None:
    if without:
        findings.note(
            table.sheet.name,
            _(
                "There is no row of ranges for {names}, so the defaults are used (for an added group ±20%, and ±10%"
                " for acts). Add a row with the same label to set them.",
                names=quoted(without),
            ),
        )
    for row in table.rows:
        label = table.label(row)
        match = standard_group(label.text)
        repeats = match and match.exact and match.key in rows
        if (
            row not in rows.values()
            and any(is_numeric(cell) or readings_of(cell.text) for cell in table.sheet.lines.get(row, {}).values())
            and (repeats or not (match and match.exact))
        ):
            findings.warning(
                label,
                _(
                    "“{text}” repeats an earlier row, so its ranges are not used. Give it the label of its group.",
                    text=label.text,
                )
                if repeats
                else _(
                    "“{text}” is no group on the main sheet, so its ranges are not used. Give it the label of its"
                    " group.",
                    text=label.text,
                ),
            )


def _positive(entries: Entries, settings: dict[str, Cell], key: str) -> float | None:
    setting, cell = SETTINGS[key], settings.get(key)
    value = (
        entries.number(
            cell, _("“{name}”", name=_(setting.header)), people=key == "iterations", most=setting.kind.most or 0
        )
        if cell
        else None
    )
    if cell and (value == 0 or (key == "iterations" and value and value % 1)):
        entries.refuse(
            cell,
            _(
                "“{header}”: the value is {value:g}. Type a whole number above 0, such as {default:g}.",
                header=_(setting.header),
                value=value,
                default=setting.default,
            ),
        )
    elif value is None and key == "iterations" and not (cell and cell.key in entries.failed):
        entries.findings.note(
            cell or entries.sheet.name,
            _(
                "No number of iterations is given, so {default_iterations:,} runs are kept.",
                default_iterations=DEFAULT_ITERATIONS,
            ),
        )
    return value


def _total_range(
    main: MainSheet, entries: Entries | None, settings: dict[str, Cell], others: OtherSheets
) -> tuple[tuple[float, float], dict[str, Cell]]:
    """Where the two sheets differ, Input-Ranges stands."""
    values, cells = dict[str, float](), dict[str, Cell]()
    for key in ("low", "high"):
        what = _("The low estimate of new infections") if key == "low" else _("The high estimate of new infections")
        own, there = main.layout.singles.get(key), settings.get(key)
        linked = precedents(others.book, there.sheet, there.formula)[1] if there and there.formula else []
        if there and (elsewhere := [area.sheet for area in linked if area.sheet in others.tables[1:]]):
            others.findings.note(
                there,
                _(
                    "{what}: the value here is that of “{elsewhere}”, so it is not used.",
                    what=what,
                    elsewhere=elsewhere[0],
                ),
            )
            there = None
        elif (
            there
            and own
            and is_plain_reference(there.formula or "")
            and any(area.sheet == own.sheet and area.holds(own.row, own.col) for area in linked)
        ):
            # Only the cell itself shows its unit.
            there = None
        for reader, cell in ((entries, there), (main.entries, own)):
            if reader is None or cell is None:
                continue
            if key in values:
                stated = reader.peek(cell)
                if reader.current(cell).number and stated and abs(stated - values[key]) > 0.5:
                    reader.findings.warning(
                        cells[key],
                        _(
                            "{what}: the value is {values:,.0f} here and {stated:,.0f} on the main sheet ({cell})."
                            " This one is used.",
                            what=what,
                            values=values[key],
                            stated=stated,
                            cell=cell.ref,
                        ),
                    )
            elif (value := _people(reader, cell, what)) is not None:
                values[key], cells[key] = value, cell
    low, high = values.get("low", 0), values.get("high", math.inf)
    if low > high:
        main.entries.findings.error(
            cells["low"],
            _(
                "The low estimate of new infections ({low:,.0f}) is above the high one in {cell} ({high:,.0f})."
                " Correct or swap them.",
                low=low,
                cell=cells["high"].ref,
                high=high,
            ),
        )
    return (low, high or math.inf), cells


def _people(entries: Entries, cell: Cell, what: str) -> float | None:
    """Spectrum gives incidence as a percentage too, and that is easily typed instead."""
    seen = entries.peek(cell) or 0
    if 0 < seen < 1 or (seen and entries.is_percentage(cell) and entries.current(cell).text):
        found = (
            _("{what}: the value is a percentage ({seen:.2%}).", what=what, seen=seen)
            if entries.is_percentage(cell)
            else _("{what}: the value is {seen:g}, which looks like a rate or a percentage.", what=what, seen=seen)
        )
        entries.refuse(cell, f"{found} " + _("Type the number of people: the incidence times the adults without HIV."))
        return None
    entries.warn_if_no_value(cell, what, _("So the range has no such end."))
    return entries.number(cell, what, people=True)
