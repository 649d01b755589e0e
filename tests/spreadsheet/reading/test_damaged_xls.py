"""What can be done without is skipped with a note, and no number changes in silence."""

import struct
from pathlib import Path

import pytest
import xlwt

from countries import country, xlsb
from helpers import libreoffice, load, needs_libreoffice, zipped
from mot_excel.findings import Findings, InputError
from mot_excel.spreadsheet.converting.editable import open_editable, open_table
from mot_excel.spreadsheet.converting.xls.reader import read_xls
from mot_excel.spreadsheet.reading.formats import open_book
from mot_excel.spreadsheet.reading.package import Package
from xls_records import BOF, BOUNDSHEET, CONTINUE, EOF, changed, contained, obfuscated, put_together, taken_apart

STRINGS, FORMAT, STYLE, FONT, WINDOW, COMMENT, NAME, FORMULA = 0xFC, 0x41E, 0xE0, 0x31, 0x23E, 0x1C, 0x18, 0x06
VALUES = ["one", "twö ☃", "three", 0.123456789012, 7, 1, 2]


def _records():
    book = xlwt.Workbook()
    sheet = book.add_sheet("One")
    for col, value in enumerate(VALUES[:3]):
        sheet.write(0, col, value)
    sheet.write(1, 0, VALUES[3], xlwt.easyxf(num_format_str="0.000%"))
    sheet.write(2, 0, 7)
    sheet.write(3, 0, 1)
    sheet.write(3, 1, 2)
    book.add_sheet("Two").write(0, 0, 5)
    return taken_apart(book.get_biff_data())


RECORDS = _records()
STREAM = put_together(RECORDS)
LONG = STREAM.ljust(4200, b"\0")
EXCEL_95 = [
    (BOF, struct.pack("<4H", 0x500, 5, 1, 1995)),
    (0x42, struct.pack("<H", 1251)),
    (BOUNDSHEET, bytes(6) + b"\3One"),
    (EOF, b""),
    (BOF, struct.pack("<4H", 0x500, 0x10, 1, 1995)),
    (0x204, struct.pack("<4H", 0, 0, 0, 6) + "Оценка".encode("cp1251")),
    (0x203, struct.pack("<3Hd", 1, 0, 0, 0.125)),
    (EOF, b""),
]


def opened(data):
    """The first sheet's values, and the messages about damage by their codes."""
    findings = Findings()
    book = open_editable(put_together(data) if isinstance(data, list) else data, findings)
    messages = {each.code: " ".join(map(str, each.sentences)) for each in findings if "damaged" in each.code}
    return [cell.value for cell in book.sheet(book.sheet_names[0]).filled()], messages


def on_sheet(*added):
    return changed(RECORDS, WINDOW, lambda data: [*added, (WINDOW, data)])


def comment(tail=b"\2\0\0Me\0"):
    drawn = struct.pack("<5H", 0x15, 18, 0x19, 1, 0) + bytes(16)
    text = bytes(10) + struct.pack("<HH4x", 5, 0)
    return [(0x5D, drawn), (0x1B6, text), (CONTINUE, b"\0Hello"), (COMMENT, struct.pack("<4H", 0, 0, 0, 1) + tail)]


def formula(result, tokens):
    return FORMULA, struct.pack("<3H", 4, 0, 15) + result + struct.pack("<6xH", len(tokens)) + tokens


def count_of_strings(count):
    return changed(RECORDS, STRINGS, lambda data: data[:4] + struct.pack("<I", count) + data[8:])


WHOLE = {
    "long chain": contained({"Workbook": LONG}, spare_sectors=1),
    "small stream": contained({"Workbook": STREAM}),
    "long chain of small sectors": contained({"Workbook": STREAM}, spare_sectors=2),
    "last sector not filled": contained({"Workbook": LONG})[: 2048 + len(LONG)],
    "two streams": contained({"Book": put_together(EXCEL_95), "Workbook": LONG}),
    "too many strings": count_of_strings(9),
    "too few strings": count_of_strings(1),
    "empty continuation": changed(RECORDS, STRINGS, lambda d: [(STRINGS, d[:14]), (CONTINUE, b""), (CONTINUE, d[14:])]),
    "empty continuation in a string": changed(
        RECORDS, STRINGS, lambda d: [(STRINGS, d[:12]), (CONTINUE, b""), (CONTINUE, b"\0" + d[12:]), (CONTINUE, b"")]
    ),
    "spare bytes everywhere": [(code, data + b"\1\2\3") for code, data in RECORDS],
    "no end to the workbook's records": changed(RECORDS, EOF, lambda _: [], 0),
    "no end to a sheet": changed(RECORDS, EOF, lambda _: [], 1),
    "no end to the last sheet": RECORDS[:-1],
    "wrong position of a sheet": STREAM.replace(STREAM[STREAM.index(b"\3\0One") - 6 :][:11], bytes(6) + b"\3\0One"),
    "XOR": obfuscated(RECORDS, "VelvetSweatshop"),
}


@pytest.mark.parametrize("kind", WHOLE)
def test_what_loses_nothing_is_not_mentioned(kind):
    assert opened(WHOLE[kind]) == (VALUES, {})


def test_a_comment_with_spare_bytes_is_kept():
    workbook = read_xls(open_book(put_together(on_sheet(*comment(b"\2\0\0Me" + bytes(9))))))
    kept = workbook.sheets[0].comments[1, 1]
    assert (kept.text, kept.author, workbook.skipped) == ("Hello", "Me", set())


def test_one_note_names_all_that_was_skipped():
    damaged = on_sheet(*comment(b"\2"), (0x1B8, bytes(20)), (0x7D, b"\1"), (0xE5, b"\1\0\0"), (0x1B, b"\7"))
    values, messages = opened(changed(damaged, FONT, lambda data: [(FONT, b""), (NAME, b"\0")]))
    assert values == VALUES and list(messages) == ["damaged_parts_skipped"]
    assert "comments, formats, layout settings, links, merged cells and names." in messages["damaged_parts_skipped"]


@pytest.mark.parametrize(
    "damaged",
    [
        changed(RECORDS, FORMAT, lambda data: data[:-1], -1),
        changed(RECORDS, FORMAT, lambda _: b"", -1),
        changed(RECORDS, STYLE, lambda _: b"", -1),
        changed(RECORDS, STYLE, lambda _: [], -1),
    ],
)
def test_a_lost_number_format_names_its_cells(damaged):
    values, messages = opened(damaged)
    assert values == VALUES and list(messages) == ["number_formats_damaged"]
    assert "misread: 'One'!A2." in messages["number_formats_damaged"]
    with pytest.raises(InputError, match="number format of A2"):
        open_table(put_together(damaged), "a.xls").sheet("One")


@pytest.mark.parametrize(("size", "which"), [(0, 0), (4, -1)])
def test_a_damaged_style_keeps_its_place_and_what_it_can(size, which):
    book = open_book(put_together(changed(RECORDS, STYLE, lambda data: data[:size], which)))
    assert book.sheet("One")(2, 1).format == "percent"


@pytest.mark.parametrize(("number", "text"), [(1, None), (2, "b")])
def test_a_damaged_name_keeps_its_place(number, text):
    def name(letter):
        return struct.pack("<3xBH8x", 1, 3) + b"\0" + letter + b"\x1e\7\0"

    found = on_sheet(formula(struct.pack("<d", 7), struct.pack("<BI", 0x43, number)))
    names = [(NAME, name(b"a")[:9]), (NAME, name(b"b")), (NAME, name(b"c"))]
    workbook = read_xls(open_book(put_together(changed(found, EOF, lambda _: [*names, (EOF, b"")]))))
    cell = workbook.sheets[0].cells[-1]
    assert (cell.value, cell.formula, [each.name for each in workbook.names]) == (7, text, ["b", "c"])


def test_the_beginning_of_a_formula_is_not_taken_for_it():
    code, seven_times_one = formula(struct.pack("<d", 7), b"\x1e\7\0\x1e\1\0\x05")
    assert read_xls(open_book(put_together(on_sheet((code, seven_times_one[:-4]))))).undecoded == [("One", 5, 1)]


GIVES_TEXT = formula(bytes(6) + b"\xff\xff", b"\x17\2\0ab")


def test_a_formulas_text_may_run_on():
    assert opened(on_sheet(GIVES_TEXT, (0x207, b"\2\0\0a"), (CONTINUE, b"\1b\0spare")))[0] == [*VALUES, "ab"]


REFUSED = {
    **{f"cell {code:x}": changed(RECORDS, code, lambda data: data[:-1]) for code in (0xFD, 0x203, 0x27E, 0xBD)},
    "no result": on_sheet(GIVES_TEXT),
    "lost string": changed(RECORDS, STRINGS, lambda data: data[:8] + data[14:]),
    "split string": changed(RECORDS, STRINGS, lambda data: data[:8] + bytes(6) + data[14:]),
    "short string": changed(RECORDS, STRINGS, lambda data: data[:-1]),
    "wiped cells": changed(RECORDS, 0x203, lambda _: [(0, b"")] * 128),
    "short name of a sheet": changed(RECORDS, BOUNDSHEET, lambda data: data[:-1]),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_damage_to_values_is_refused(kind):
    with pytest.raises(InputError, match="is damaged"):
        opened(REFUSED[kind])


def test_a_file_that_is_cut_off_anywhere_is_refused():
    whole = contained({"Workbook": put_together(on_sheet(*[(0x1234, bytes(range(1, 250)))] * 14))})
    for length in range(100, len(whole.rstrip(b"\0")) - 1, 13):
        with pytest.raises(InputError, match=r"cut off|damaged"):
            opened(whole[:length])


def test_a_last_sheet_that_ends_between_its_cells_is_cut_off():
    last_cell = max(index for index, (code, _) in enumerate(RECORDS) if code == 0x27E)
    with pytest.raises(InputError, match="cut off"):
        opened(put_together(RECORDS[:last_cell]) + bytes(200))


def test_a_sheet_with_no_workbook_around_it():
    assert opened([(BOF, struct.pack("<4H", 0, 0x10, 0, 0)), *EXCEL_95[6:]]) == ([0.125], {})


def test_xor_in_excel_95():
    assert opened(obfuscated(EXCEL_95, "VelvetSweatshop")) == (["Оценка", 0.125], {})


@pytest.mark.parametrize("found", [RECORDS, EXCEL_95])
def test_xor_with_another_password(found):
    with pytest.raises(InputError, match="password-protected"):
        opened(obfuscated(found, "secret"))


@needs_libreoffice
def test_libreoffice_reads_the_same_through_xor():
    paths = [Path("Book.xls"), Path("Workbook.xls")]
    for path, found in zip(paths, (EXCEL_95, RECORDS), strict=True):
        path.write_bytes(contained({path.stem: obfuscated(found, "VelvetSweatshop")}))
    for path, saved in zip(paths, libreoffice(paths), strict=True):
        theirs = [cell.value for row in load(saved)["One"] for cell in row if cell.value is not None]
        assert theirs == opened(path.read_bytes())[0]


def xlsb_with_damaged(kind, part):
    made = xlsb(country())
    package = Package(made if isinstance(made, bytes) else made.read_bytes())
    parts = {name: package.read(name) for name in package.parts}
    relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = f'<Relationship Id="x" Type="{relation}/{kind}" Target="/xl/bad.bin"/></Relationships>'.encode()
    empty = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"></Relationships>'
    parts[part] = parts.get(part, empty).replace(b"</Relationships>", link)
    return zipped(parts | {"xl/bad.bin": b"\1\x09cut"})


def test_damaged_comments_of_an_xlsb():
    messages = opened(xlsb_with_damaged("comments", "xl/worksheets/_rels/sheet1.bin.rels"))[1]
    assert "skipped: comments." in messages["damaged_parts_skipped"]


def test_damaged_styles_of_an_xlsb():
    data = xlsb_with_damaged("styles", "xl/_rels/workbook.bin.rels")
    assert list(opened(data)[1]) == ["number_formats_damaged"]
    with pytest.raises(InputError, match="number formats"):
        open_table(data, "a.xlsb")
