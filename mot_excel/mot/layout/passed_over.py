"""Tables that are not computed because an earlier run chose another, and that a team may have gone on typing in."""

import hashlib
from collections.abc import Iterable, Mapping

from ...findings import Findings
from ...phrases import phrase, quoted
from ...spreadsheet.book import Book
from ...spreadsheet.cells import Cell


def digests(book: Book, sheets: Iterable[str]) -> dict[str, str]:
    """For each sheet, a short text that changes with what is typed on it, and not when it is only saved again."""
    found = {}
    for name in sheets:
        typed = sorted(_as_text(cell) for cell in book.sheet(name).filled() if not cell.formula)
        found[name.strip()] = hashlib.sha256(" ".join(typed).encode(errors="replace")).hexdigest()[:10]
    return found


def _as_text(cell: Cell) -> str:
    return f"{cell.ref}={cell.text if cell.number is None else format(cell.number, '.12g')}"


def report_edited(used: str, now: Mapping[str, str], when_chosen: Mapping[str, str], findings: Findings) -> None:
    """A copy of format 1 or 2 may have no digests, and then it cannot be told."""
    if edited := [name for name, digest in now.items() if when_chosen.get(name) != digest]:
        problem = phrase(
            "“{used}” was computed, because an earlier run chose it, but {others} may have been edited since.",
            used=used,
            others=quoted(edited),
        )
        remedy = phrase("Choose again with --sheet, or delete the sheet that is not wanted.")
        findings.warning(used, "chosen_sheet_may_be_old", problem, remedy)
