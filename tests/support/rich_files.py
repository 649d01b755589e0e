"""A team's workbook with formulas, names, comments, merges, links and styles, in each format.

undamaged/ holds `rich_xlsx()` as LibreOffice saved it, so that a seed gives the same damage everywhere.
"""

from pathlib import Path
from struct import pack

from damage import xlsb_record as record

from countries import country, strict, team_workbook, xlsb
from helpers import MAIN, parts, zipped

_CELLS = country() | {"J8": ("=Rate/2", 0.01)}
_RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def saved_by_libreoffice(extension):
    return (Path(__file__).parent / "undamaged" / f"team{extension}").read_bytes()


def rich_xlsx():
    return team_workbook(_CELLS, extras=_add_one_of_each).read_bytes()


def rich_strict():
    """With a date as Strict spells it."""
    contents = parts(strict(_CELLS, extras=_add_one_of_each))
    survey = contents["xl/worksheets/sheet2.xml"].replace(b"><v>40969.75", b' t="d"><v>2012-03-01T18:00:00')
    return zipped(contents | {"xl/worksheets/sheet2.xml": survey})


def _add_one_of_each(book, main, percent):
    look = book.add_format({"bold": True, "bg_color": "#FFFF00", "border": 1, "rotation": 45, "indent": 1})
    main.merge_range("B2:F3", "Modes of transmission", look)
    main.write_comment("H17", "From the  2011 survey")
    main.write_url("B4", "https://example.org/survey", string="Survey")
    main.freeze_panes(14, 2)
    main.set_column("B:B", 30, look)
    main.set_row(4, 25, look, {"level": 1})
    main.fit_to_pages(1, 2)
    main.set_header("&CDraft")
    book.define_name("Rate", "=Survey!$A$1")

    survey = book.add_worksheet("Survey")
    survey.write_column("A1", [0.02, 2, True, "text"], percent)
    survey.write("A5", 40969.75, book.add_format({"num_format": "yyyy-mm-dd hh:mm"}))
    survey.write("A6", 1234.5, book.add_format({"num_format": '#,##0.0 "k";[Red]-0.0E+00'}))
    for row in (1, 2):
        survey.write_formula(f"B{row}", f"=A{row}*0+1", None, 1)
    survey.write_formula("C1", f'=IF(SUM(A1:A2)>1,"a"&"b",\'{MAIN}\'!C8)', None, "ab")
    survey.write_formula("C2", "=SUM({1,2;3,4})", None, 10)
    survey.write_formula("C3", "=1/0", None, "#DIV/0!")
    survey.write_array_formula("D1:D2", "{=A1:A2*0}", None, 0)
    survey.write_url("E1", f"internal:'{MAIN}'!C8")
    survey.set_column("F:G", None, None, {"hidden": True})
    survey.set_print_scale(80)
    survey.print_area("A1:E6")


def _text(value):
    return pack("<I", len(value)) + value.encode("utf-16-le")


def _links(*targets):
    links = "".join(f'<Relationship Id="{kind}" Type="{_RELATION}/{kind}" Target="{to}"/>' for kind, to in targets)
    return (
        f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{links}</Relationships>'
    )


def _xlsb_styles():
    styles = record(44, pack("<H", 164) + _text("0.0%")) + record(43, pack("<3H15x", 200, 0, 700) + _text("Arial"))
    styles += record(45, pack("<I4x16x", 0)) + record(45, pack("<IB3x4B8x", 1, 5, 255, 255, 0, 255))
    plain = record(47, bytes(16))
    return styles + record(46, bytes(51)) + record(617) + plain + record(47, pack("<5H6x", 0, 164, 0, 1, 0))


def _xlsb_rest_of_sheet():
    """Row 40 has a formula, a shared text, a short number and an error. Then comes the layout."""
    rest = record(0, pack("<IIHxB", 39, 1, 600, 96)) + record(9, pack("<IId", 0, 1, 0.5))
    rest += record(7, pack("<3I", 1, 0, 0)) + record(13, pack("<Ii", 1, 30)) + record(3, pack("<IIB", 3, 0, 7))
    rest += record(60, pack("<4IH", 1, 2, 20 * 256, 1, 0)) + record(176, pack("<4I", 1, 2, 1, 5))
    rest += record(485, pack("<i2xH", 2560, 300)) + record(137, bytes([4, 0])) + record(151, pack("<dd12xB", 2, 14, 1))
    rest += record(479, bytes(2) + _text("&CDraft") + _text("&P"))
    return rest + record(494, pack("<4I", 3, 3, 1, 1) + _text("hyperlink") + _text("top") + _text("Survey"))


def rich_xlsb():
    found = parts(xlsb(country()))
    found["xl/worksheets/sheet1.bin"] += _xlsb_rest_of_sheet()
    found["xl/workbook.bin"] += record(153, bytes(8)) + record(39, bytes(9) + _text("Rate"))
    found["xl/workbook.bin"] += record(157, pack("<4xIId4xH", 1, 100, 0.001, 12))
    found["xl/workbook.bin"] = found["xl/workbook.bin"].replace(
        record(156, pack("<II", 0, 1) + _text("rId1") + _text(MAIN)),
        record(156, pack("<II", 0, 1) + _text("worksheet") + _text(MAIN)),
    )
    comment = record(635, pack("<5I", 0, 16, 16, 7, 7)) + record(637, b"\0" + _text("From the survey"))
    return zipped(
        found
        | {
            "xl/_rels/workbook.bin.rels": _links(
                ("worksheet", "worksheets/sheet1.bin"), ("styles", "styles.bin"), ("sharedStrings", "strings.bin")
            ),
            "xl/worksheets/_rels/sheet1.bin.rels": _links(
                ("comments", "../comments.bin"), ("hyperlink", "https://example.org/survey")
            ),
            "xl/styles.bin": _xlsb_styles(),
            "xl/strings.bin": record(19, b"\0" + _text("Checked")),
            "xl/comments.bin": record(632, _text("Team")) + comment,
        }
    )
