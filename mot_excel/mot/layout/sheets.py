"""The names and headers of the sheets. Released workbooks are recognised by them, so they must not change.

Their translations are recognised by the table `ours` of the vocabulary.
"""

from ...language import later
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Sheet
from ..vocabulary.matcher import spellings

# Translators: a sheet's name has at most 31 characters, and none of []:*?/\
MAIN_SHEET = later("All adults - incidence")
RANGES_SHEET = later("Input-Ranges")
OUTPUT_SHEET, VALIDATION_SHEET = later("Output Graphs"), later("Validation")
SCENARIOS_SHEET, SPENDING_SHEET = later("Scenarios"), later("Spending")
SCENARIO_HEADERS = (later("Scenario"), later("Group"), later("Input"), later("Set to"), later("Multiply by"))
SPENDING_HEADERS = (later("Group"), later("Prevention spending"))
EVERY_GROUP = later("All")
INSIDE, BELOW, ABOVE = later("Inside the bounds?"), later("Bar below"), later("Bar above")
NOT_TRUSTED = later("Fewer than one run in ten could be kept, so the bounds are not to be trusted.")


def is_our_input_sheet(sheet: Sheet, first_row: int) -> bool:
    """In every language, the advice above our tables names the program."""
    return any(cell.row < first_row and "mot-excel" in cell.text for cell in sheet.filled())


def sheets_named(book: Book, name: str) -> list[str]:
    """Those that have this name of ours, in any language."""
    return [sheet for spelling in spellings(name) if (sheet := book.named(spelling))]
