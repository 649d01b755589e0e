"""Every input with where it came from, and every filled cell of the tables that gave none."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ....findings import Findings
from ....language import _
from ....pages import DECIMAL, FINE_PERCENT, TEXT
from ....spreadsheet.cells import Cell
from ....spreadsheet.entries.entry import Entry
from ....spreadsheet.precedents import Key
from ...layout.field import WORDS, Field
from ...layout.fields import COLUMNS, FOR_REFERENCE, NATIONAL, SIZE_FIELDS, field_of
from ...layout.formulas import Calculated
from ...layout.range_fields import ENDS_OF, OPTIONAL_SETTINGS, RANGE_COLUMNS, SETTINGS
from ...model.groups import Ends, Group, Range
from ...model.incidence import Draws, Model
from ...model.per_act import art_coverage
from ..main_sheet import MainSheet
from ..ranges import RangesSheet
from .other_values import report_other_values
from .out_of_sight import report_out_of_sight
from .provenance import How, Input, Provenance
from .units_beside import report_units_beside
from .unused_cells import report_unused

#: So many cells that are not used are listed. The findings name the columns of any more.
_MOST_UNUSED = 300


def inputs_as_read(
    main: MainSheet, ranges: RangesSheet, model: Model, kept: Sequence[Calculated], findings: Findings
) -> list[Input]:
    layout, read = main.layout, main.read | ranges.read
    read |= {entry.cell.key: entry for entry in main.reference.values()}
    of_groups = Provenance.of_table(main.entries, read, layout.table, layout.columns, COLUMNS)
    of_country = _national_row(main, read)
    of_ranges = None
    if ranges.entries and ranges.table:
        columns = {key: cell.col for (__, key), cell in ranges.ranges.items()}
        of_ranges = Provenance.of_table(ranges.entries, read, ranges.table, columns, RANGE_COLUMNS)

    found = list(_national(main, ranges, model, of_country, of_ranges))
    for key, entry in main.reference.items():
        found.append(of_country.describe(_input(FOR_REFERENCE[key], entry.value, "typed"), entry.cell))
    for group in model.inputs.groups:
        found += _of_group(main, model, group, of_groups)
    found += _settings(ranges, model, of_ranges)
    found += _group_ranges(ranges, model, of_ranges)
    found = _with_kept(found, kept, main, of_groups)

    used = {(each.sheet, each.cell) for each in found} | {(cell.sheet, cell.ref) for cell in _not_listed(main)}
    unused = [each for table in (of_country, of_groups, of_ranges) if table for each in table.unused(used)]
    _report_doubts(main, model, of_groups, dict(unused), findings)
    return found + [each for __, each in unused[:_MOST_UNUSED]]


def _report_doubts(
    main: MainSheet, model: Model, table: Provenance, unused: Mapping[Cell, Input], findings: Findings
) -> None:
    report_units_beside(main, model, table, findings)
    report_out_of_sight(main, model, findings)
    warned = {cell.key for col in report_other_values(main, model, findings) for cell in main.layout.table.column(col)}
    report_unused({cell: each for cell, each in unused.items() if cell.key not in warned}, main, findings)


def _national_row(main: MainSheet, read: Mapping[Key, Entry]) -> Provenance:
    """Most national figures are in one row, whose other cells are sources or are not used."""
    layout = main.layout
    counts = Counter(row for row, __ in layout.national_headers)
    fullest = max(counts, key=lambda row: counts[row], default=0)
    headers = {col: each for (row, col), each in layout.national_headers.items() if each.cell.row != row == fullest}
    if not headers:
        return Provenance(main.entries, read, {}, {}, {})
    fields = {
        cell.col: NATIONAL[key] for key, cell in layout.national.items() if key in NATIONAL and cell.row == fullest
    }
    return Provenance(main.entries, read, headers, {fullest: None}, fields)


def _not_listed(main: MainSheet) -> list[Cell]:
    """Cells that are read, and have no line of their own: words, a range that Input-Ranges repeats, a bad year."""
    layout = main.layout
    national = [key for key, field in NATIONAL.items() if field.kind is WORDS] + ["low", "high", *FOR_REFERENCE]
    columns = [key for key, field in COLUMNS.items() if field.kind is WORDS]
    cells = [layout.national[key] for key in national if key in layout.national]
    cells += [cell for col in layout.table.beside for cell in layout.table.column(col)]
    return cells + [cell for row in main.rows.values() for cell in layout.cells(columns, row)]


def _with_kept(found: list[Input], kept: Sequence[Calculated], main: MainSheet, table: Provenance) -> list[Input]:
    """A calculated cell from which the workbook derives inputs was typed, and not derived by us."""
    typed: dict[tuple[str | None, str | None], Input] = {}
    for item in kept:
        if item.cell.formula is None and (value := main.entries.peek(item.cell)) is not None:
            group = main.inputs.by_key[item.group] if item.group else None
            each = replace(_input(field_of(item.field), value, "typed", group), field=item.field)
            typed[item.cell.sheet, item.cell.ref] = table.describe(each, item.cell)
    in_place = [typed.pop((each.sheet, each.cell), each) for each in found]
    return in_place + list(typed.values())


def _input(field: Field, value: float, how: How, group: Group | None = None) -> Input:
    shown = FINE_PERCENT if field.kind.name == "percentage" else field.kind.format
    if shown == TEXT and value != round(value, 2):
        shown = DECIMAL
    return Input(
        field=field.key,
        group=group.key if group else None,
        label=group.label if group else "",
        name=str(field.name),
        value=value,
        how=how,
        format=shown,
    )


def _national(
    main: MainSheet, ranges: RangesSheet, model: Model, table: Provenance, of_ranges: Provenance | None
) -> Iterator[Input]:
    limits = model.inputs.total_limits
    derived, defaults = _national_not_typed(main, model)
    for key, field in NATIONAL.items():
        cell = main.layout.national.get(key)
        if entry := main.national.get(key):
            yield table.describe(_input(field, entry.value, "typed"), entry.cell)
        elif key in limits:
            cell = ranges.cells[key]
            own = of_ranges if of_ranges and cell.sheet != main.layout.sheet.name else table
            yield own.describe(_input(field, limits[key], "typed"), cell)
        elif key in derived:
            yield table.describe(_input(field, derived[key], "derived"), cell)
        elif key in defaults:
            yield table.describe(_input(field, defaults[key], "default"), cell)


def _national_not_typed(main: MainSheet, model: Model) -> tuple[dict[str, float], dict[str, float]]:
    """What is derived, and what is taken by default, for a figure that is not typed."""
    inputs, transmission = model.inputs, model.inputs.transmission
    derived = {"adults": inputs.adults, "prevalence": inputs.weighted_prevalence}
    defaults: dict[str, float] = {}
    if main.layout.edition.has_national_figures:
        derived |= {"female_to_male": transmission.to_men, "male_to_male": transmission.derived_male_to_male}
        defaults = {key: field.default for key, field in NATIONAL.items() if field.default is not None}
        defaults["circumcised"] = 0
        del defaults["prep_effect"]
    if inputs.has_prep:
        defaults["prep_effect"] = transmission.prep_effect
    return derived, defaults


def _of_group(main: MainSheet, model: Model, group: Group, table: Provenance) -> Iterator[Input]:
    layout, typed = main.layout, main.typed[group.key]
    derived = _group_not_typed(model, group)
    if "number" in typed or group.key in main.typed_totals:
        derived.pop("size", None)
    keys = [key for key in COLUMNS if key in derived or (key in typed and not _is_only_checked(key, group))]
    for key in sorted(keys, key=lambda key: (key not in SIZE_FIELDS, COLUMNS[key].col())):
        field = COLUMNS[key]
        if entry := typed.get(key):
            is_from_people = entry.cell.col == layout.columns.get("on_prep")
            how: How = "converted" if is_from_people else "typed"
            each = table.describe(_input(field, entry.value, how, group), entry.cell)
            yield replace(each, cell=layout.origin(entry.cell).ref)
        else:
            is_default = key == "beta" and not (group.is_member and layout.edition.has_national_figures)
            each = _input(field, derived[key], "default" if is_default else "derived", group)
            yield table.describe(each, layout.cell(key, main.rows[group.key]))


def _is_only_checked(key: str, group: Group) -> bool:
    return key == "acts" if not group.is_member else key == "on_art" and not group.size


def _group_not_typed(model: Model, group: Group) -> dict[str, float]:
    """The values that the model has for a group, whether or not they were typed."""
    values = {}
    if group.size:
        values["size"] = group.size
    if group.size and group.exposed_to:
        act = model.per_act[group.key]
        values["beta"] = act.beta
        if group.route.is_sexual:
            values["beta_sti"] = act.beta_sti
        if not group.is_member:
            values["hiv"] = group.hiv
    if coverage := art_coverage(model.inputs)[group.key]:
        values["art_coverage"] = coverage
    return values


def _settings(ranges: RangesSheet, model: Model, table: Provenance | None) -> Iterator[Input]:
    for key in ("per_act_range", "cofactor_range", *OPTIONAL_SETTINGS, "iterations", "infectious_years"):
        field, cell = SETTINGS[key], ranges.cells.get(key)
        if key in OPTIONAL_SETTINGS and (cell is None or cell.is_empty):
            continue
        name = _("Range of {name}", name=field.name) if key.endswith("_range") else str(field.name)
        yield from _of_range(field, name, getattr(model.inputs, key), cell, table)


def _group_ranges(ranges: RangesSheet, model: Model, table: Provenance | None) -> Iterator[Input]:
    inputs = model.inputs
    typed = Draws.as_typed(inputs).groups
    for group in (group for group in inputs.groups if group.size or group.key in inputs.sources):
        for key, spread in vars(group.ranges).items():
            cell, field = ranges.ranges.get((group.key, key)), RANGE_COLUMNS[key]
            can_vary = getattr(typed[group.key], key) or isinstance(spread, Ends)
            is_given = spread or (cell and not cell.is_empty)
            if can_vary and is_given:
                yield from _of_range(field, str(field.name), spread, cell, table, group)


def _of_range(
    field: Field, name: str, spread: Range, cell: Cell | None, table: Provenance | None, group: Group | None = None
) -> Iterator[Input]:
    if isinstance(spread, Ends):
        assert table
        # Each end is shown as its input is.
        key = field.key.removesuffix("_range")
        key = ENDS_OF.get(key, key)
        ends = {"low": _("{name}, low end", name=name), "high": _("{name}, high end", name=name)}
        for end, called in ends.items():
            each = _input(field_of(key), getattr(spread, end), "typed", group)
            yield table.describe(replace(each, field=f"range_{key}_{end}", name=called), cell)
        return
    is_typed = table and cell and table.entries.peek(cell) is not None
    each = _input(field, spread, "typed" if is_typed else "default", group)
    each = replace(each, field=f"range_{field.key}" if group else field.key, name=name)
    yield table.describe(each, cell) if table else each
