"""Edits a copy of a workbook. Parts that no edit concerns keep their bytes."""

import math
from collections.abc import Iterable, Sequence

from ...findings import Findings
from ...phrases import listed, phrase
from ..book import reading
from ..calculate import Calculated, calculate, has_engine, is_unsaved
from ..cells import Cell, Content
from ..drafting.draft import Draft
from ..precedents import Key, Precedents
from ..reading.package import Package, child, integer
from ..reading.xlsx import XlsxBook
from ..references import Area
from .calculation_chain import prune_calculation_chain
from .chart_caches import refresh_charts
from .comments import add_comments
from .dependents import Changed, dependents
from .extending import extend_rules, extend_series, list_offered, offer_list
from .file_type import make_ordinary
from .graft import graft
from .renaming import rename
from .sheet_editor import SheetEditor
from .styles import Styles
from .tab_order import put_first

_BEFORE_CALCULATION = (
    "fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr", "workbookProtection",
    "bookViews", "sheets", "functionGroups", "externalReferences", "definedNames",
)  # fmt: skip
_STYLES = "xl/styles.xml"
_STYLES_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml"


class Editor:
    def __init__(self, original: XlsxBook) -> None:
        self._book = XlsxBook(original.data, Package(original.data), original.workbook_part)
        self._original = original
        self._sheets: dict[str, SheetEditor] = {}
        self._changed = Changed()
        self._written: set[Key] = set()
        self._grafted: set[str] = set()
        self._dissolved: list[Cell] = []
        self._comments: dict[str, dict[tuple[int, int], str]] = {}
        self._formulas_removed = False
        self._emptied: list[Cell] = []
        self._saved_in_doubt: set[Key] = set()
        package = self._book.package
        self._styles_part = package.related(original.workbook_part, "styles") or self._add_styles()
        self._styles = Styles(package.xml(self._styles_part))
        self._charts = [
            part for part, kind in package.content_types().items() if kind.endswith(".chart+xml") and part in package
        ]

    def set_value(self, cell: Cell, value: Content) -> None:
        """Writes a constant over whatever the cell holds."""
        self.set_formula(cell, None, value)

    def set_formula(self, cell: Cell, formula: str | None, value: Content) -> None:
        if formula != cell.formula:
            sheet = self._sheet(cell.sheet)
            if cell.formula and cell.formula.startswith("{"):
                before = self._original.sheet(cell.sheet)
                self._dissolved += [before(*member) for member in sheet.dissolve_array(cell.row, cell.col)]
            self._formulas_removed |= cell.formula is not None
            sheet.set_formula(cell.row, cell.col, formula)
            if isinstance(value, str):
                # Text is stored differently in a constant and in a formula's value.
                sheet.set_value(cell.row, cell.col, value)
        self.set_saved_value(cell, value)

    def set_saved_value(self, cell: Cell, value: Content) -> None:
        """Keeps the cell's formula."""
        self._written.add(cell.key)
        if not _same(value, cell.value):
            self._sheet(cell.sheet).set_value(cell.row, cell.col, value)
            self._changed.add(cell)

    def save_even_in_doubt(self, cell: Cell) -> None:
        """For an input that must have the engine's value, whatever that took. The caller warns of it."""
        self._saved_in_doubt.add(cell.key)

    def set_format(self, cell: Cell, number_format: str) -> None:
        element = self._sheet(cell.sheet).cell(cell.row, cell.col)
        element.set("s", str(self._styles.with_format(integer(element, "s"), number_format)))

    def add_comment(self, cell: Cell, text: str) -> None:
        """Below the one that the cell has, if any."""
        self._comments.setdefault(cell.sheet, {})[cell.row, cell.col] = text

    def copy_style(self, source: Cell, target: Cell) -> None:
        sheet = self._sheet(source.sheet)
        sheet.cell(target.row, target.col).set("s", sheet.cell(source.row, source.col).get("s", "0"))

    def extend_charts(self, sheet: str, rows: range, to: range) -> None:
        """Makes the chart series that show these rows of a sheet show more."""
        for part in self._charts:
            chart = self._book.package.xml(part)
            extended = extend_series(chart, sheet, rows, to)
            if extended:
                self._book.package.write(part, chart)
            for area in extended:
                # So that the numbers saved in the chart are brought up to date.
                self._changed.add(Cell(sheet, area.rows[-1], area.cols[0]))

    def extend_rules(self, sheet: str, last_row: int, new_last_row: int) -> None:
        """Makes the help and the limits on typing that end in `last_row` reach further down."""
        extend_rules(self._sheet(sheet).root, last_row, new_last_row)

    def list_offered(self, header: Cell) -> Area | None:
        """The cells that the drop-down list under a header offers, if they are on its sheet."""
        return list_offered(self._book.package.xml(self._book.parts[header.sheet]), header.sheet, header.col)

    def offer_list(self, header: Cell, choices: Area) -> None:
        offer_list(self._sheet(header.sheet).root, header.col, choices)

    def rename_sheet(self, old: str, new: str) -> None:
        """Only for a sheet that nothing refers to, and that is about to be replaced."""
        rename(self._book, old, new)

    def add_sheets(self, draft: Draft) -> None:
        """Adds a draft's sheets, replacing any of the same name."""
        book = self._book
        replaced = [name for name in draft.grids if name in book.parts]
        gone = {part for name in replaced for part in book.package.reachable(book.parts[name])}
        self._charts = [part for part in self._charts if part not in gone]
        graft(draft, book, self._styles)
        book.package.write(book.workbook_part, book.root)
        book.load_index()
        self._grafted.update(draft.grids)
        self._formulas_removed |= bool(replaced)
        self._changed.whole_sheets.update(replaced)

    def put_first(self, sheet: str) -> None:
        """Before the other sheets that were added or replaced, as far as that moves no sheet of anyone else."""
        put_first(self._book, sheet, self._grafted)

    def to_bytes(self, recalculate: Sequence[Cell] = (), inputs: Iterable[Cell] = ()) -> bytes:
        """The finished copy. Formulas and charts that depend on an edit, and `recalculate`, show new values.

        `inputs`, and the formulas behind them, keep their saved values unless they are sure to depend on an edit.
        They get no value that took more than plain arithmetic, since the next run would trust it.
        """
        book = self._book
        formulas = [cell for cell in inputs if cell.formula]
        needed = {cell.key for cell in formulas} | Precedents(self._original).behind(formulas)
        self._empty_dissolved_arrays()
        self._write_comments()
        self._finish_workbook_part()
        self._flush()
        stale = [*recalculate, *dependents(book, self._changed, self._written, self._grafted, needed)]
        self._recalculate(stale, needed - self._saved_in_doubt)
        self._flush()
        refresh_charts(book, self._changed, self._charts)
        if self._formulas_removed:
            prune_calculation_chain(book, self._grafted | self._edited_sheets())
        return book.package.to_bytes()

    def report_emptied(self, findings: Findings) -> None:
        """After `to_bytes`. With an engine only rare formulas are left so, but with none it is all that changed."""
        if not self._emptied or has_engine():
            return
        for sheet in dict.fromkeys(cell.sheet for cell in self._emptied):
            refs = [cell.ref for cell in sorted(self._emptied, key=lambda cell: cell.key) if cell.sheet == sheet]
            findings.note(
                sheet,
                "formulas_not_recalculated",
                phrase(
                    "These formulas cannot be worked out here, so in the copy they show nothing until they are"
                    " recalculated: {cells}. Open the copy in a spreadsheet program, choose Enable Editing if it"
                    " asks, and save it.",
                    cells=listed(refs, 20),
                ),
            )

    def _edited_sheets(self) -> set[str]:
        return {sheet for sheet, _row, _col in self._written}

    def _empty_dissolved_arrays(self) -> None:
        """The other cells of an array formula that was written over would keep numbers that nothing calculates."""
        for cell in self._dissolved:
            if cell.key not in self._written and cell.number is not None:
                self.set_saved_value(cell, None)

    def _write_comments(self) -> None:
        for name, texts in self._comments.items():
            add_comments(self._book.package, self._book.parts[name], self._sheet(name).root, texts)

    def _finish_workbook_part(self) -> None:
        book = self._book
        child(book.root, "calcPr", _BEFORE_CALCULATION).set("fullCalcOnLoad", "1")
        book.package.write(book.workbook_part, book.root)
        make_ordinary(book)
        if self._styles.changed:
            book.package.write(self._styles_part, self._styles.root)
        book.load_index()

    def _recalculate(self, stale: list[Cell], must_be_sure: set[Key]) -> None:
        """Saves new values for these formulas. One that cannot be worked out is left with none."""
        values, doubted = self._evaluate(stale)
        if zeros := self._placeholders_beside(stale):
            stale = stale + zeros
            values, doubted = self._evaluate(stale)
        for key in doubted & must_be_sure:
            del values[key]
        for cell in stale:
            self.set_saved_value(cell, values.get(cell.key))
        self._emptied = [cell for cell in stale if cell.key not in values]

    def _placeholders_beside(self, stale: list[Cell]) -> list[Cell]:
        """Beside our values, the zeros that a library left would be taken for results."""
        sheets = self._edited_sheets() | {cell.sheet for cell in stale}
        done = self._written | {cell.key for cell in stale}
        return [cell for name in sorted(sheets) for cell in self._placeholders(name) if cell.key not in done]

    def _evaluate(self, stale: list[Cell]) -> Calculated:
        keys = {cell.key for cell in stale}

        def is_stale(cell: Cell) -> bool:
            is_theirs = cell.key not in self._written and cell.sheet in self._original.parts
            return cell.key in keys or cell.value is None or (is_theirs and is_unsaved(self._original, cell))

        return calculate(self._book, stale, is_stale)

    def _placeholders(self, sheet: str) -> list[Cell]:
        if sheet in self._grafted or self._original.saved_zeros_are_real(sheet):
            return []
        return [cell for cell in self._original.sheet(sheet).cells.values() if cell.formula and cell.number == 0]

    def _sheet(self, name: str) -> SheetEditor:
        if name not in self._sheets:
            with reading(phrase("sheet “{name}”", name=name)):
                self._sheets[name] = SheetEditor(self._book.package.read(self._book.parts[name]))
        return self._sheets[name]

    def _flush(self) -> None:
        while self._sheets:
            name, sheet = self._sheets.popitem()
            self._book.package.write(self._book.parts[name], sheet.to_bytes())
            self._book.forget(name)

    def _add_styles(self) -> str:
        package = self._book.package
        for link in package.relationships(self._book.workbook_part):
            if link.kind == "styles":
                package.unrelate(self._book.workbook_part, link.id)
        # Some readers look for it only under its usual name.
        part = package.free_name(_STYLES) if _STYLES in package else _STYLES
        package.write(part, Package(Draft().close()).read(_STYLES), _STYLES_TYPE)
        package.relate(self._book.workbook_part, "styles", part)
        return part


def _same(new: Content, old: Content) -> bool:
    if isinstance(new, float) and isinstance(old, float):
        return math.isclose(new, old, rel_tol=1e-12)
    return new == old
