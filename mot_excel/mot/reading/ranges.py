"""Reads Input-Ranges: how far each input varies, and the number of runs."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import astuple, dataclass, field, replace
from typing import Any

from ...findings import Findings
from ...phrases import Phrase, listed, phrase, quoted
from ...spreadsheet.cells import Cell, Sheet
from ...spreadsheet.entries.entry import Entry, value_of
from ...spreadsheet.entries.proportions import proportions
from ...spreadsheet.entries.sheet_entries import Entries
from ...spreadsheet.precedents import Key
from ..layout.columns import find_columns
from ..layout.editions import EDITION_2012
from ..layout.field import IMPLAUSIBLE_POINTS
from ..layout.group_table import GroupTable, is_numeric
from ..layout.main_table import is_ranges_sheet
from ..layout.other_sheets import OtherSheets, mentions
from ..layout.range_fields import FIRST_RANGE_ROW, RANGE_COLUMNS, SETTINGS
from ..layout.sheets import RANGES_SHEET, is_our_input_sheet
from ..model.groups import STANDARD, USUAL_RANGES, Group, Range, Ranges
from ..model.incidence import NATIONAL_DRAWS, Draws
from ..model.inputs import Inputs
from ..options import DEFAULT_INFECTIOUS_YEARS, DEFAULT_ITERATIONS
from ..vocabulary.groups import standard_group
from .assumed_range import is_assumed
from .lost_links import lost_links
from .main_sheet import MainSheet
from .range_ends import EndsReader, readings_of
from .range_settings import find_settings
from .total_range import limits_of, read_total_range
from .what_if import Which


@dataclass(frozen=True)
class RangesSheet:
    inputs: Inputs
    name: str | None
    #: The cells of the settings that are used, by field. The range of new infections may be on the main sheet.
    cells: dict[str, Cell]
    #: Every number that was read from them, and from the ranges.
    read: dict[Key, Entry]
    entries: Entries | None = None
    table: GroupTable | None = None
    #: The cell of each range that is used, by group and field.
    ranges: dict[tuple[str, str], Cell] = field(default_factory=dict)
    #: Our links to cells of the main sheet that were deleted since.
    lost_links: Collection[Cell] = ()


def read_ranges(main: MainSheet, others: OtherSheets, findings: Findings) -> RangesSheet:
    _note_intervals(main, findings)
    sheet = others.of_inputs(RANGES_SHEET, "ranges", lambda sheet: _looks_like_ranges(sheet, others))
    if sheet is None:
        return _default_ranges(main, others, findings)
    table = others.table(sheet) or GroupTable(sheet, 1, range(FIRST_RANGE_ROW, FIRST_RANGE_ROW + len(STANDARD)))
    entries = Entries(others.book, sheet, findings)
    settings, conversions = find_settings(table, entries)
    entries = replace(entries, conversions=conversions)
    rows, columns = _rows(table, others), _columns(table, findings)
    used = {group.key: group for group in main.inputs.groups if group.size or group.key in main.inputs.sources}
    of_groups = {
        (group, key): sheet.shown(rows[group], col) for group in used if group in rows for key, col in columns.items()
    }
    cells: dict[Which, Cell] = dict(of_groups.items())
    cells |= _national_cells(settings)

    ranges, percentages = _read_cells(main, entries, cells)
    _report_unmatched(table, rows, used.values(), findings)
    lost = lost_links(table, settings, findings)
    settings = {key: cell for key, cell in settings.items() if cell not in lost}
    total_range = read_total_range(main, entries, settings, others)
    national = _national_ranges(ranges, entries)
    iterations = _positive(entries, settings, "iterations")
    years = _positive(entries, settings, "infectious_years")
    inputs = replace(
        main.inputs,
        groups=_with_ranges(main.inputs.groups, rows, ranges),
        total_range=limits_of(total_range),
        total_range_is_assumed=is_assumed(*limits_of(total_range), main),
        iterations=int(value_of(iterations) or DEFAULT_ITERATIONS),
        infectious_years=value_of(years) or DEFAULT_INFECTIOUS_YEARS,
        **national,
    )
    _report_not_known(inputs, entries, cells)
    read = _by_cell([*percentages, *total_range.values(), *filter(None, (iterations, years))])
    return RangesSheet(inputs, sheet.name, settings | _cells_of(total_range), read, entries, table, of_groups, lost)


def _note_intervals(main: MainSheet, findings: Findings) -> None:
    if cells := [entry.cell for _key, entry in sorted(main.read.items()) if entry.has_interval]:
        message = phrase(
            "What is in brackets in {cells} is not used as a range: ranges come from {name}. To use it, type the same"
            " text there.",
            cells=listed(cell.ref for cell in cells),
            name=phrase(RANGES_SHEET),
        )
        findings.note(cells, "interval_not_used", message)


def _cells_of(entries: Mapping[str, Entry]) -> dict[str, Cell]:
    return {key: entry.cell for key, entry in entries.items()}


def _by_cell(entries: Iterable[Entry]) -> dict[Key, Entry]:
    return {entry.cell.key: entry for entry in entries}


def _looks_like_ranges(sheet: Sheet, others: OtherSheets) -> bool:
    table = others.table(sheet)
    if table is None:
        return False
    if is_ranges_sheet(sheet):
        return True
    return len(table.headers) > 3 and mentions(table, "ranges") and not mentions(table, "incidence")


def _default_ranges(main: MainSheet, others: OtherSheets, findings: Findings) -> RangesSheet:
    if main.layout.edition.has_ranges:
        message = phrase(
            "There is no {name} sheet, so the default ranges of the 2012 manual are used. The copy has them on"
            " {name}, to edit."
        )
    else:
        message = phrase(
            "The 2005 edition has no ranges, so the default ranges of the 2012 manual are used. The copy has them"
            " on {name}, to edit."
        )
    findings.note(None, "default_ranges_used", message.with_values(name=phrase(RANGES_SHEET)))
    ends = read_total_range(main, None, {}, others)
    inputs = replace(
        main.inputs, total_range=limits_of(ends), total_range_is_assumed=is_assumed(*limits_of(ends), main)
    )
    return RangesSheet(inputs, None, _cells_of(ends), _by_cell(ends.values()))


def _rows(table: GroupTable, others: OtherSheets) -> dict[str, int]:
    """Each group's row. A label that names several gives its ranges to each that has no row of its own."""
    named = sorted(others.rows(table).items(), key=lambda item: -len(item[0]))
    if named or len(table.rows) != len(STANDARD):
        return {key: row for keys, row in named for key in keys}
    if any(table.label(row).text for row in table.rows):
        message = phrase(
            "These labels are not those of the main sheet, so the rows were read as the standard groups in the"
            " manual's order. Check that they are."
        )
        others.findings.warning(table.column(table.label_col), "rows_read_by_position", message)
    return {key: row for key, row in zip(STANDARD, table.rows, strict=True) if others.names.one(key)}


def _columns(table: GroupTable, findings: Findings) -> dict[str, int]:
    columns = find_columns(table.headers, RANGE_COLUMNS, EDITION_2012, table, findings).at
    # The manual gives no range for protection, so many sheets have no such column.
    usual = [each for key, each in RANGE_COLUMNS.items() if each.role == "input" and key != "protected"]
    if missing := [phrase(each.header) for each in usual if each.key not in columns]:
        message = phrase("No column was found for {names}, so those inputs do not vary.", names=listed(missing))
        findings.warning(table.sheet.name, "range_column_missing", message)
    return columns


def _national_cells(settings: Mapping[str, Cell]) -> dict[Which, Cell]:
    return {(None, name): settings[key] for name in NATIONAL_DRAWS if (key := f"{name}_range") in settings}


def _called(inputs: Inputs, which: Which) -> Phrase:
    group, name = which
    if group is None:
        return phrase("The range of “{header}”", header=phrase(SETTINGS[f"{name}_range"].header))
    header = phrase(RANGE_COLUMNS[name].header)
    return phrase("The range of “{header}” for “{label}”", header=header, label=inputs.by_key[group].label)


def _national_first(item: tuple[Which, Cell]) -> bool:
    (group, _name), _cell = item
    return group is not None


def _read_cells(
    main: MainSheet, entries: Entries, cells: Mapping[Which, Cell]
) -> tuple[dict[Which, Range], list[Entry]]:
    """Each range, typed as its ends or as a percentage, and the entries of the percentages."""
    reader = EndsReader(main, entries)
    names = {cell: _called(main.inputs, which) for which, cell in cells.items()}
    ends: dict[Which, Range | None] = {}
    for which, cell in sorted(cells.items(), key=_national_first):
        if reader.is_for(cell):
            ends[which] = reader.read(*which, cell, names[cell])
    percentages = {cell: name for cell, name in names.items() if not reader.is_for(cell)}
    relative = proportions(entries, percentages, rarely_below=IMPLAUSIBLE_POINTS)
    if not (ends or entries.refused or any(entry.value for entry in relative.values())):
        message = phrase(
            "Every range is empty or 0, so the bounds show no uncertainty. Fill them in; the manual's usual range"
            " is 20%."
        )
        entries.findings.warning(entries.sheet.name, "ranges_empty", message)
    ranges = {which: ends.get(which) or value_of(relative.get(cell)) or 0 for which, cell in cells.items()}
    return ranges, list(relative.values())


def _with_ranges(
    groups: Iterable[Group], listed_groups: Collection[str], ranges: Mapping[Which, Range]
) -> tuple[Group, ...]:
    """A group that has no row keeps its default ranges."""

    def with_own(group: Group) -> Group:
        return replace(group, ranges=Ranges(**{key: ranges.get((group.key, key), 0) for key in RANGE_COLUMNS}))

    return tuple(with_own(group) if group.key in listed_groups else group for group in groups)


def _national_ranges(ranges: Mapping[Which, Range], entries: Entries) -> dict[str, Any]:
    """By their names in `Inputs`."""
    found = {}
    for name in NATIONAL_DRAWS:
        setting = SETTINGS[f"{name}_range"]
        found[setting.key] = ranges.get((None, name), setting.default or 0)
        if (None, name) not in ranges and setting.default:
            header = phrase(setting.header)
            message = phrase("No range was found for “{header}”, so the default of 20% is used.", header=header)
            entries.findings.note(entries.sheet.name, "default_ranges_used", message)
    return found


def _report_not_known(inputs: Inputs, entries: Entries, cells: Mapping[Which, Cell]) -> None:
    """“n/a” matters only for an input that is used."""
    typed = Draws.as_typed(inputs).groups
    for (group, name), cell in cells.items():
        is_unused = group and (not getattr(typed[group], name) or (name == "sti" and inputs.by_key[group].is_partner))
        if not is_unused:
            entries.warn_if_no_value(cell, _called(inputs, (group, name)), phrase("So that input does not vary."))


def _report_unmatched(table: GroupTable, rows: dict[str, int], used: Iterable[Group], findings: Findings) -> None:
    """Groups that have no row here, and rows that are no group's."""
    if without := [group.label for group in used if group.key not in rows]:
        message = phrase(
            "There is no row of ranges for {names}, so the defaults are used (for an added group ±20%, and ±10%"
            " for acts). Add a row with the same label to set them.",
            names=quoted(without),
        )
        findings.note(table.sheet.name, "range_row_missing", message)
    for row in table.rows:
        if row in rows.values() or not _has_ranges(table, row) or _is_as_we_added_it(table, row):
            continue
        label = table.label(row)
        match = standard_group(label.text)
        if match is None or not match.exact:
            message = phrase(
                "“{text}” is no group on the main sheet, so its ranges are not used. Give it the label of its group."
            )
        elif match.key in rows:
            message = phrase(
                "“{text}” repeats an earlier row, so its ranges are not used. Give it the label of its group."
            )
        else:
            continue
        # Where every group has its row, a spare one on our sheet is only left from a group that was deleted.
        is_spare = not without and not (match and match.exact) and is_our_input_sheet(table.sheet, table.rows[0])
        findings.add(
            "note" if is_spare else "warning", label, "range_row_not_used", message.with_values(text=label.text)
        )


def _is_as_we_added_it(table: GroupTable, row: int) -> bool:
    """Such a row loses nothing when its group is deleted or renamed."""
    typed = [cell.value for col, cell in table.sheet.lines[row].items() if col != table.label_col]
    usual = [value for value in astuple(USUAL_RANGES) if value]
    return typed == usual and is_our_input_sheet(table.sheet, table.rows[0])


def _has_ranges(table: GroupTable, row: int) -> bool:
    return any(is_numeric(cell) or readings_of(cell.text) for cell in table.sheet.lines.get(row, {}).values())


def _positive(entries: Entries, settings: Mapping[str, Cell], key: str) -> Entry | None:
    setting, cell = SETTINGS[key], settings.get(key)
    is_count, header = key == "iterations", phrase(setting.header)
    entry = None
    if cell:
        entry = entries.number(cell, phrase("“{name}”", name=header), people=is_count, most=setting.kind.most or 0)
    if entry and (entry.value == 0 or (is_count and entry.value % 1)):
        message = phrase(
            "“{header}”: the value is {value:g}. Type a whole number above 0, such as {default:g}.",
            header=header,
            value=entry.value,
            default=setting.default,
        )
        entries.refuse(entry.cell, "setting_not_positive", message)
    elif entry is None and is_count and not (cell and entries.is_refused(cell)):
        message = phrase(
            "No number of iterations is given, so {default_iterations:,} runs are kept.",
            default_iterations=DEFAULT_ITERATIONS,
        )
        entries.findings.note(cell or entries.sheet.name, "default_iterations_used", message)
    return entry
