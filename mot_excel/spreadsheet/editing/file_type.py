"""A copy is an ordinary workbook, whatever its original was: a template, signed or shared."""

from ...findings import Findings
from ...phrases import phrase
from ..reading.package import Relationship
from ..reading.xlsx import XlsxBook

_CONTENT_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
}


def make_ordinary(book: XlsxBook) -> None:
    """Excel refuses a file whose type is not that of its extension, and calls an edited signed one tampered with."""
    package = book.package
    wanted = _CONTENT_TYPES.get(book.kind)
    if wanted and package.content_type(book.workbook_part) != wanted:
        package.write(book.workbook_part, book.root, wanted)
    for link in _signatures(book):
        signed = package.reachable(link.part)
        package.unrelate("", link.id)
        for part in signed - package.reachable():
            package.remove(part)


def report_file_type(book: XlsxBook, findings: Findings) -> None:
    if _signatures(book):
        findings.note(
            None,
            "signature_removed",
            phrase("The workbook's digital signature does not hold for a changed copy, so the copy has none."),
        )
    if book.package.related(book.workbook_part, "revisionHeaders"):
        findings.warning(
            None,
            "shared_workbook",
            phrase(
                "This is a shared workbook, and its history of changes does not have ours, so Excel may refuse the"
                " copy or merge it wrongly. Turn sharing off (Review, Unshare Workbook), save the workbook, and"
                " compute it again."
            ),
        )


def _signatures(book: XlsxBook) -> list[Relationship]:
    return [link for link in book.package.relationships("") if link.kind == "origin"]
