"""A conversion comes before the workbook's language is known, and its findings are still shown in that language."""

from pathlib import Path

import xlwt
from PIL import Image

from mot_excel.findings import Findings, worded
from mot_excel.language import speaking
from mot_excel.mot.options import Options
from mot_excel.mot.pipeline import compute_file
from mot_excel.mot.template.new_file import write_new
from mot_excel.spreadsheet.converting.editable import open_editable
from mot_excel.spreadsheet.reading.formats import open_xlsx


def test_a_conversion_is_reported_in_the_language_that_the_workbook_remembers():
    write_new(Path("new.xlsx"), example="jamaica", country=None, spectrum=None, year=None, language="fr")
    source, old = open_xlsx(Path("new.xlsx").read_bytes()), xlwt.Workbook()
    for name in source.sheet_names:
        sheet = old.add_sheet(name)
        for cell in source.sheet(name).filled():
            sheet.write(cell.row - 1, cell.col - 1, cell.value)
    old.save("old.xls")

    outcome = compute_file(Path("old.xls"), None, Options(iterations=20))
    (message,) = [finding.message for finding in outcome.findings if finding.code == "file_converted"]
    assert outcome.language == "fr"
    assert message.startswith("Un fichier de type .xls")


def test_lost_parts_are_in_the_alphabetical_order_of_the_language_shown():
    old = xlwt.Workbook()
    sheet = old.add_sheet("One")
    sheet.protect = True
    Image.new("RGB", (4, 4)).save("picture.bmp")
    sheet.insert_bitmap("picture.bmp", 0, 0)
    old.save("old.xls")
    findings = Findings()
    open_editable(Path("old.xls").read_bytes(), findings)
    lost = [finding for finding in findings if finding.code == "parts_lost"]

    assert worded(lost)[0].message.endswith(": pictures and protection.")
    with speaking("ru"):
        assert worded(lost)[0].message.endswith(": защита и рисунки.")
