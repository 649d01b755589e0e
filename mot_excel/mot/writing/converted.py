"""Makes up for what a workbook lost when it was converted to .xlsx."""

from ...findings import Findings
from ...language import _, later
from ...pages import PERCENT
from ...phrases import listed, phrase
from ...spreadsheet.converting.drawings import move_chart
from ...spreadsheet.converting.editable import ConvertedBook
from ...spreadsheet.drafting.charts import Plotted, Source, add_chart, chart_height
from ...spreadsheet.drafting.draft import Draft
from ...spreadsheet.editing.editor import Editor
from ...spreadsheet.our_sheets import free_name, mark
from ...spreadsheet.reading.formats import open_xlsx
from ...spreadsheet.references import quote
from ..reading.main_sheet import MainSheet
from ..reading.optional_sheets.share_tables import ShareTable

# Translators: a sheet's name has at most 31 characters, and none of []:*?/\
_CHART_SHEET = later("Chart data")


def report_lost_probabilities(main: MainSheet, book: ConvertedBook, findings: Findings) -> None:
    typed = [main.national.get("female_to_male")]
    typed += [row.get(key) for row in main.typed.values() for key in ("beta", "beta_sti")]
    if lost := [entry.cell for entry in typed if entry and entry.cell.key in book.lost_formulas]:
        message = phrase(
            "The formula for the probability per act in {cells} could not be kept. Its saved value now stands as"
            " if typed, and no longer follows the national figures or ART. Empty the cell to have it derived.",
            cells=listed(cell.ref for cell in lost),
        )
        findings.warning(lost, "probability_formula_lost", message)


def with_chart(copy: bytes, found: ShareTable) -> bytes:
    """Draws the filled table on its own sheet, below all that is there.

    Error bars need their lengths in cells. Those are on a hidden sheet, which follows the table by formulas.
    The chart is drawn once and outlives this run, so it keeps every row in its order.
    """
    book, draft, table = open_xlsx(copy), Draft(), found.table
    filled = book.sheet(table.sheet.name)
    data = draft.sheet(free_name(_(_CHART_SHEET), book.tabs), hidden=True)
    note = _("The chart on “{sheet}” reads these cells.", sheet=filled.name)
    data.put(1, 1, f"{mark()} {note}", "plain")
    for col, header in enumerate((_("Share of new infections"), _("Median"), _("Below"), _("Above"), _("High")), 1):
        data.put(2, col, header, "plain")
    rows = range(3, 3 + len(found.rows))
    in_points = False
    for row, theirs in zip(rows, sorted(found.rows.values()), strict=True):
        label = table.label(theirs)
        # The table may lie on its side, so its cells are found again by their true addresses.
        cells = [table.sheet(theirs, found.columns[key]) for key in ("low", "median", "high")]
        low, median, high = (filled(cell.row, cell.col).number or 0 for cell in cells)
        name, low_ref, median_ref, high_ref = (f"{quote(filled.name)}!{cell.ref}" for cell in (label, *cells))
        links = [
            (name, label.text),
            (median_ref, median),
            (f"{median_ref}-{low_ref}", median - low),
            (f"{high_ref}-{median_ref}", high - median),
            (high_ref, high),
        ]
        for col, (formula, value) in enumerate(links, 1):
            data.formula(row, col, formula, "plain", "General", value)
        in_points |= high > 1
    source = Source((2, 1), 2, rows, 1, [Plotted(2, (3, 4))], reach=5)
    size = 560, chart_height("bars", [table.label(row).text for row in found.rows.values()], 2)
    at = max(filled.lines, default=0) + 2, 1
    add_chart(data, source, at, size, _("Median, with 95% bounds"), '0.0"%"' if in_points else PERCENT)
    editor = Editor(book)
    editor.add_sheets(draft)
    return move_chart(editor.to_bytes(), data.name, filled.name, size)
