"""Tells the user what a conversion renamed, and which formulas and names it could not keep."""

from collections.abc import Collection, Iterable

from ...findings import Findings, seen_from
from ...phrases import Phrase, listed, phrase, plural_phrase, quoted
from ..cells import Cell, address
from ..precedents import Key
from .renaming import Renamed
from .verify import Losses
from .workbook import Workbook

_MOST_NAMES = 50


def report_renamed(renamed: Renamed, workbook: Workbook, findings: Findings) -> None:
    if renamed.sheets:
        findings.note(
            None,
            "sheets_renamed",
            phrase(
                "An .xlsx does not allow every name for a sheet, so the copy and its formulas have {changes}.",
                changes=_changes(renamed.sheets),
            ),
        )
    kept = {name.name for name in workbook.names}
    if names := [(old, new) for old, new in renamed.names if new in kept]:
        findings.note(
            None,
            "names_renamed",
            phrase(
                "In an .xlsx a defined name cannot look like a cell's address or have certain signs, so the copy and"
                " its formulas have {changes}.",
                changes=_changes(names),
            ),
        )


def _changes(names: Iterable[tuple[str, str]]) -> Phrase:
    return listed((phrase("“{new}” in place of “{old}”", old=old, new=new) for old, new in names), _MOST_NAMES)


def report_losses(losses: Losses, renamed: Renamed, workbook: Workbook, findings: Findings) -> None:
    # The user knows a name that was dropped only as the original had it.
    originals = {new: old for old, new in renamed.names}
    if losses.names:
        names = dict.fromkeys(originals.get(name.name, name.name).removeprefix("_xlnm.") for name in losses.names)
        findings.note(
            None,
            "names_lost",
            phrase(
                "These defined names could not be carried into the copy: {names}. To keep them, save the original as"
                " .xlsx in a spreadsheet program, and compute that.",
                names=quoted(names, _MOST_NAMES),
            ),
        )
    if losses.out_of_date:
        _report_out_of_date([Cell(*key) for key in sorted(losses.out_of_date)], findings)
    for sheet in workbook.sheets:
        if cells := _on(sheet.name, losses.untranslated):
            findings.note(sheet.name, "formulas_lost", _untranslated(cells))
        if cells := _on(sheet.name, losses.lacking):
            lacking = dict.fromkeys(originals.get(name, name) for cell in cells for name in losses.lacking[cell])
            findings.note(sheet.name, "formulas_lost", _lacking(cells, lacking))
        if cells := _on(sheet.name, losses.unconfirmed):
            findings.note(sheet.name, "formulas_lost", _unconfirmed(cells))


def _report_out_of_date(cells: list[Cell], findings: Findings) -> None:
    """An .xls does not always say that its calculation is manual: LibreOffice leaves that out."""
    message = phrase(
        "Some formulas were saved with old numbers, as happens under manual calculation: {cells}. Inputs that are"
        " plain arithmetic were worked out again, but others may still be old. Recalculate the workbook in a"
        " spreadsheet program, save it, and compute it again.",
        cells=listed(seen_from(cells[0].sheet, cell) for cell in cells),
    )
    findings.warning(cells[:_MOST_NAMES], "saved_values_old", message)


def _on(sheet: str, cells: Collection[Key]) -> list[Key]:
    return sorted(cell for cell in cells if cell[0] == sheet)


def _addresses(cells: list[Key]) -> Phrase:
    return listed(address(row, col) for __, row, col in cells)


def _untranslated(cells: list[Key]) -> Phrase:
    return plural_phrase(
        "{count:,} of this sheet's formulas could not be translated for .xlsx, so the copy has its saved value instead,"
        " and it will not change with the inputs: {cells}. To keep it, save the original as .xlsx in a spreadsheet"
        " program, and compute that.",
        "{count:,} of this sheet's formulas could not be translated for .xlsx, so the copy has their saved values"
        " instead, and they will not change with the inputs: {cells}. To keep them, save the original as .xlsx in a"
        " spreadsheet program, and compute that.",
        len(cells),
        cells=_addresses(cells),
    )


def _lacking(cells: list[Key], names: Iterable[str]) -> Phrase:
    return plural_phrase(
        "{count:,} of this sheet's formulas uses a function, name or sheet that Excel would not find in the copy"
        " ({names}), so the copy has its saved value instead, and it will not change with the inputs: {cells}. If it"
        " should, write it again in the copy.",
        "{count:,} of this sheet's formulas use a function, name or sheet that Excel would not find in the copy"
        " ({names}), so the copy has their saved values instead, and they will not change with the inputs: {cells}."
        " If they should, write them again in the copy.",
        len(cells),
        cells=_addresses(cells),
        names=quoted(names),
    )


def _unconfirmed(cells: list[Key]) -> Phrase:
    return plural_phrase(
        "{count:,} of this sheet's formulas could not be confirmed against its saved value, so the copy has that"
        " value instead, and it will not change with the inputs: {cells}. To keep it, save the original as .xlsx"
        " in a spreadsheet program, and compute that.",
        "{count:,} of this sheet's formulas could not be confirmed against their saved values, so the copy has"
        " those values instead, and they will not change with the inputs: {cells}. To keep them, save the"
        " original as .xlsx in a spreadsheet program, and compute that.",
        len(cells),
        cells=_addresses(cells),
    )
