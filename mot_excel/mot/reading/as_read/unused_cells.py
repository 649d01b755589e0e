"""Names what someone may have meant to count, and that gave no input."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise

from ....findings import Findings, InputError
from ....language import _
from ....phrases import listed
from ....spreadsheet.book import Book, reading
from ....spreadsheet.cells import Cell
from ....spreadsheet.entries.numbers import says_no_value
from ....spreadsheet.our_sheets import is_ours
from ...layout.fields import SIZE_FIELDS
from ...layout.group_table import TOP, is_numeric, table_below
from ...layout.main_sheet import Layout
from ...layout.national_figures import labelled_figures
from ...layout.other_sheets import OtherSheets
from ...layout.units import OPPOSITES, UNITS
from ...vocabulary.matcher import Term, concepts, terms
from ..main_sheet import MainSheet
from .provenance import Input

_INPUTS = {"art", "circumcised", "condom", "prep", "protected", "sti", *OPPOSITES}


def _would_be_missed(cell: Cell, each: Input, main: MainSheet) -> bool:
    """The manual asks for some cells that the model has no use for, and ranges wait for a group that has no size."""
    if cell.number == 0 or (cell.text and says_no_value(cell.text)):
        return False
    if cell.sheet != main.layout.sheet.name:
        return each.field is None
    group = next((main.inputs.by_key[key] for key, row in main.rows.items() if row == cell.row), None)
    if group is None or each.field is None:
        return True
    expected = {
        "sti": group.is_member and group.size,
        "acts": not group.is_member and cell.number == 1,
        "beta": not group.size,
        "beta_sti": not group.size,
    }
    # A size that is given twice has a warning if the two differ.
    return each.field not in SIZE_FIELDS and not expected.get(each.field)


def report_unused(inputs: Mapping[Cell, Input], main: MainSheet, findings: Findings) -> None:
    said = {(finding.sheet, finding.cell) for finding in findings}
    by_sheet: dict[str, list[Cell]] = defaultdict(list)
    by_column: dict[tuple[str, int], list[Cell]] = defaultdict(list)
    for cell in (cell for cell, each in inputs.items() if _would_be_missed(cell, each, main)):
        if inputs[cell].field is None:
            by_column[cell.sheet, cell.col].append(cell)
        elif (cell.sheet, cell.ref) not in said:
            by_sheet[cell.sheet].append(cell)
    for (__, col), column in by_column.items():
        name, refs = inputs[column[0]].name, listed((cell.ref for cell in column), 4)
        headers = (*main.layout.national_headers.values(), *main.layout.table.headers.values())
        header = next(
            (h.cell for h in headers if h.text == name and h.cell.key[::2] == (column[0].sheet, col)), column[0]
        )
        # Among the national figures, or under the model's own words, a number was surely meant to count.
        is_national = (column[0].row, col) in main.layout.national_headers and is_numeric(column[0])
        findings.add(
            "warning" if is_national or concepts("headers", name) & _INPUTS else "note",
            header,
            _(
                "The cells under “{name}” ({refs}) are not read. If they are an input, give them the template's"
                " header.",
                name=name,
                refs=refs,
            )
            if name
            else _(
                "The cells with no header ({refs}) are not read. If they are an input, give them the template's"
                " header.",
                refs=refs,
            ),
        )
    for unused in by_sheet.values():
        findings.note(
            unused[0],
            _(
                "No result depends on {cells}: the group has no size, or the model does not use that input for it.",
                cells=listed((cell.ref for cell in unused), 30),
            ),
        )


def report_units_elsewhere(book: Book, layout: Layout, findings: Findings) -> None:
    """A unit in a title, a footnote or a header's comment is not applied, since nothing says to which numbers."""
    sheet, headers = layout.sheet, [*layout.table.headers.values(), *layout.national_headers.values()]
    own = {cell.key for header in headers for cell in (*header.above, header.cell)}
    end = table_below(layout.table) is not None
    texts = [
        (cell, cell.text)
        for cell in sheet.filled()
        if cell.text
        and cell.key not in own
        and cell.row not in layout.table.rows
        and cell.row not in {row for row, __ in layout.national_headers}
        and cell.row < layout.table.rows[-1] + (0 if end else 20)
    ]
    # Translators: the name of a damaged part of a file.
    with suppress(InputError), reading(_("comments")):
        texts += [(sheet(*at), text) for at, text in book.comments(sheet.name).items() if (sheet.name, *at) in own]
    applied = {round(conversion.factor, 9) for conversion in layout.conversions.values()}
    for cell, text in texts:
        found = terms("headers", text[:300])
        for before, term in pairwise((Term(None, ""), *found)):
            unit = UNITS.get(term.concept or "")
            # "12 months" and "4 million" are amounts. So is a bare 1,000.
            if (
                unit is None
                or before.text.isdecimal()
                or (term.text.isdecimal() and before.concept != "per" and term.text != "000")
            ):
                continue
            factor = unit.in_a_year or unit.scale
            if factor > 1 and factor != 100_000 and not applied & {factor, round(1 / factor, 9)}:
                findings.warning(
                    cell,
                    _(
                        "“{names}” names a unit, which was not applied. If it is that of some numbers, put it in"
                        " their header.",
                        names=" ".join(text.split())[:100],
                    ),
                )
                break


def report_figures_elsewhere(others: OtherSheets, main: MainSheet, findings: Findings) -> None:
    """Circumcision or ART that is missing from the main sheet may be on a sheet of assumptions."""
    wanted = {"circumcised"} - main.national.keys()
    wanted |= (
        set()
        if main.inputs.treated is not None or any(g.treated for g in main.inputs.groups)
        else {"all_on_art", "all_percent_on_art"}
    )
    wanted |= {"prep_effect"} - main.national.keys() if main.inputs.has_prep else set()
    book = others.book
    for name in book.sheet_names if wanted and main.layout.edition == "2012" else ():
        if name not in (*others.roles.values(), *others.tables) and not book.hidden[name] and not is_ours(book, name):
            for key, (label, cell) in labelled_figures(book.sheet(name, TOP)).items():
                if key in wanted:
                    findings.warning(
                        cell,
                        _(
                            "“{text}” is not read from this sheet. To use it, give it among the national figures of"
                            " “{name}”.",
                            text=label.header.text,
                            name=main.layout.sheet.name,
                        ),
                    )
