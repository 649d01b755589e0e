"""A workbook of any format, in the terms of .xlsx. Rows and columns count from 1, and colours are "#RRGGBB"."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from ...language import later
from ..cells import Content
from ..reading.xls_stream import Skipped

Place = tuple[int, int]
#: Rows and columns, as `cells.span` gives them.
Block = tuple[range, range]
Visibility = Literal["visible", "hidden", "veryHidden"]
Underline = Literal["none", "single", "double"]
Script = Literal["baseline", "superscript", "subscript"]
Lost = Literal[
    "charts", "pictures", "shapes", "text boxes", "macros", "conditional formats", "validation rules", "pivot tables",
    "filters", "protection", "formats", "formulas", "comments", "links", "page headers", "page footers",
]  # fmt: skip
#: The same, marked for the catalogues.
LOST_NAMES = {
    # Translators: items in a list of what a converted copy lacks.
    later("charts"),
    later("pictures"),
    later("shapes"),
    later("text boxes"),
    later("macros"),
    later("conditional formats"),
    later("validation rules"),
    later("pivot tables"),
    later("filters"),
    later("protection"),
    later("formats"),
    later("formulas"),
    later("comments"),
    later("links"),
    later("page headers"),
    later("page footers"),
}

# Each in the order in which .xls, .xlsb and XlsxWriter number them.
LINES = (
    "none", "thin", "medium", "dashed", "dotted", "thick", "double", "hair", "mediumDashed", "dashDot",
    "mediumDashDot", "dashDotDot", "mediumDashDotDot", "slantDashDot",
)  # fmt: skip
HORIZONTAL = ("general", "left", "center", "right", "fill", "justify", "centerContinuous", "distributed")
VERTICAL = ("top", "center", "bottom", "justify", "distributed")
SCRIPTS: dict[int, Script] = {1: "superscript", 2: "subscript"}


def underline_of(code: int) -> Underline:
    """From its number in .xls and .xlsb, where the accounting kinds differ only in a higher bit."""
    if code & 2:
        return "double"
    return "single" if code else "none"


@dataclass(frozen=True)
class Font:
    name: str = "Calibri"
    size: float = 11
    bold: bool = False
    italic: bool = False
    underline: Underline = "none"
    struck: bool = False
    script: Script = "baseline"
    colour: str | None = None


@dataclass(frozen=True)
class Fill:
    #: Of the pattern, and so of the whole cell if that is solid.
    colour: str | None = None
    #: 1 is solid, and 2 to 18 are Excel's shadings.
    pattern: int = 1
    background: str | None = None


@dataclass(frozen=True)
class Edge:
    #: One of LINES.
    line: str = "none"
    colour: str | None = None


@dataclass(frozen=True)
class Border:
    left: Edge = Edge()
    right: Edge = Edge()
    top: Edge = Edge()
    bottom: Edge = Edge()


@dataclass(frozen=True)
class Alignment:
    #: One of HORIZONTAL, and one of VERTICAL.
    horizontal: str = "general"
    vertical: str = "bottom"
    wrap: bool = False
    shrink: bool = False
    indent: int = 0
    #: Degrees anticlockwise from -90 to 90, or 270 for stacked letters.
    rotation: int = 0


@dataclass(frozen=True)
class Style:
    #: A code, or the number of a built-in format.
    number_format: str | int = 0
    font: Font = field(default_factory=Font)
    fill: Fill | None = None
    border: Border = Border()
    alignment: Alignment = Alignment()
    locked: bool = True
    hides_formula: bool = False


@dataclass(slots=True)
class Cell:
    row: int
    col: int
    #: A date is its serial number, and an error is its text, such as "#N/A".
    value: Content = None
    #: Cells that look alike should share one object.
    style: Style | None = None
    #: As .xlsx spells it, with no "=".
    formula: str | None = None
    is_error: bool = False


@dataclass(frozen=True)
class ArrayFormula:
    """Its cells are among the sheet's, with their values and no formula."""

    block: Block
    formula: str


@dataclass(frozen=True, slots=True)
class Line:
    """A row or a column."""

    #: A height in points, or a width in characters as .xlsx stores it. None leaves it to the program.
    size: float | None = None
    hidden: bool = False
    style: Style | None = None
    outline_level: int = 0


@dataclass(frozen=True)
class Comment:
    text: str
    author: str = ""
    visible: bool = False


@dataclass(frozen=True)
class Link:
    #: An address, a file's path, or "#" and a place in this workbook.
    target: str
    tip: str = ""


@dataclass
class Sheet:
    name: str
    visibility: Visibility = "visible"
    cells: list[Cell] = field(default_factory=list)
    arrays: list[ArrayFormula] = field(default_factory=list)
    rows: dict[int, Line] = field(default_factory=dict)
    columns: dict[int, Line] = field(default_factory=dict)
    default_height: float | None = None
    default_width: float | None = None
    merges: list[Block] = field(default_factory=list)
    #: How many rows and columns stay in view.
    freeze_panes: tuple[int, int] = (0, 0)
    comments: dict[Place, Comment] = field(default_factory=dict)
    links: dict[Place, Link] = field(default_factory=dict)
    gridlines: bool = True
    right_to_left: bool = False
    zoom: int = 100
    tab_colour: str | None = None
    landscape: bool = False
    #: Excel's number for the paper's size.
    paper: int = 0
    print_scale: int = 100
    #: How many pages wide and tall it prints, with 0 for any number.
    fit_to_pages: tuple[int, int] | None = None
    #: Of each printed page, in Excel's codes: "&LKenya&RPage &P".
    header: str = ""
    footer: str = ""
    #: Whether the first page or the even ones have their own, which are not carried.
    has_other_headers: bool = False

    def rewrite_formulas(self, rewritten: Callable[[str], str | None]) -> set[Place]:
        """Removes those for which there is no new text, and gives their cells."""
        lost = set()
        for cell in self.cells:
            if cell.formula:
                cell.formula = rewritten(cell.formula)
                if not cell.formula:
                    lost.add((cell.row, cell.col))
        kept = []
        for array in self.arrays:
            if formula := rewritten(array.formula):
                kept.append(ArrayFormula(array.block, formula))
            else:
                lost.update(self.places_of(array))
        self.arrays = kept
        return lost

    def places_of(self, array: ArrayFormula) -> list[Place]:
        rows, cols = array.block
        # A damaged file may claim a block of millions of cells.
        if len(rows) * len(cols) > len(self.cells):
            return [(cell.row, cell.col) for cell in self.cells if cell.row in rows and cell.col in cols]
        return [(row, col) for row in rows for col in cols]


@dataclass(frozen=True)
class Name:
    #: Built-in ones as in .xlsx: "_xlnm.Print_Area".
    name: str
    #: Empty if it could not be decoded.
    formula: str
    #: The sheet to which it belongs, if not to the whole workbook.
    sheet: str | None = None


@dataclass(frozen=True)
class Calculation:
    """Excel's options of that name."""

    is_manual: bool = False
    #: Whether each number is rounded as its cell shows it.
    is_as_displayed: bool = False
    #: Whether circular references are worked out again and again, within these two limits.
    iterates: bool = False
    most_steps: int = 100
    least_change: float = 0.001

    @property
    def is_ordinary(self) -> bool:
        """Only then must a formula give the very value that was saved with it."""
        return not (self.is_manual or self.is_as_displayed or self.iterates)


@dataclass
class Workbook:
    sheets: list[Sheet] = field(default_factory=list)
    names: list[Name] = field(default_factory=list)
    dates_from_1904: bool = False
    calculation: Calculation = Calculation()
    #: The font of unformatted cells, in whose characters widths are measured.
    font: Font = field(default_factory=Font)
    #: What the original has, or may have, that is not here.
    lost: set[Lost] = field(default_factory=set)
    #: What was damaged in the original, and is not all here.
    skipped: set[Skipped] = field(default_factory=set)
    #: The sheet, row and column of each number whose format was damaged.
    unformatted: list[tuple[str, int, int]] = field(default_factory=list)
    #: The sheet, row and column of each formula that could not be decoded, and is here as its value.
    undecoded: list[tuple[str, int, int]] = field(default_factory=list)

    def rewrite_formulas(self, rewritten: Callable[[str], str | None]) -> None:
        """Those of cells, arrays and names. One for which there is no new text counts as undecoded."""
        for sheet in self.sheets:
            self.undecoded += [(sheet.name, *place) for place in sheet.rewrite_formulas(rewritten)]
        self.names = [Name(name.name, rewritten(name.formula) or "", name.sheet) for name in self.names]

    @property
    def was_calculated(self) -> bool:
        """A library that cannot calculate saves every formula with the same blank or 0."""
        for sheet in self.sheets:
            in_arrays = {place for array in sheet.arrays for place in sheet.places_of(array)}
            if any(cell.value and (cell.formula or (cell.row, cell.col) in in_arrays) for cell in sheet.cells):
                return True
        return False
