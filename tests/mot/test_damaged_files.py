"""A damaged file gives a result or a finding, and never a fault."""

import io
import os
import random
from pathlib import Path

import pytest
from damage import damaged_bytes, damaged_table, damaged_xls, damaged_zip
from hypothesis import given, settings
from hypothesis import strategies as st
from rich_files import rich_strict, rich_xlsb, rich_xlsx, saved_by_libreoffice

from countries import team_workbook
from helpers import JAMAICA, MAIN, MANUAL_2005, ROOT, edited, patched
from mot_excel import InputError
from mot_excel.findings import Findings
from mot_excel.ipm.workbook.training_files import read_cohort, read_priors
from mot_excel.mot.options import Options
from mot_excel.mot.pipeline import evaluate, make_copy
from mot_excel.spectrum import read_spectrum
from mot_excel.spreadsheet.converting.editable import ConvertedBook, open_table
from package_checks import own_faults
from projections import BOUNDS, projection


def result_or_finding(data):
    """Goes below the commands' safety net, so that any other exception fails."""
    try:
        return make_copy(evaluate(data, "damaged.xlsx", Options(iterations=20))).data
    except InputError as error:
        assert all(finding.message for finding in error.findings) and error.findings[0].severity == "error"
        return None


JUNK = [
    None,
    "",
    "n/a",
    "#REF!",
    -1,
    0,
    1,
    0.5,
    101,
    1e300,
    1e-300,
    "1,495",
    "=A1",
    "=1/0",
    "=R29",
    "=SUM(",
    True,
    "Total",
    "MSM",
    "Clients",
    "%",
    "medical",
    "Low",
]


@pytest.mark.long
@settings(max_examples=60)
@given(st.sampled_from([JAMAICA, MANUAL_2005]), st.randoms(use_true_random=False))
def test_damaged_cells(source, draw):
    def damage(book):
        for _ in range(draw.randint(1, 6)):
            sheet = draw.choice([book.active, *book.worksheets[:6]])
            cell = draw.choice(
                [
                    cell
                    for row in sheet
                    for cell in row
                    if type(cell).__name__ == "Cell" and (cell.value is not None or cell.has_style)
                ]
            )
            cell.value = draw.choice(JUNK)
        if draw.random() < 0.3:
            sheet = draw.choice(book.worksheets[:5])
            draw.choice([sheet.delete_rows, sheet.delete_cols, sheet.insert_rows, sheet.insert_cols])(
                draw.randint(1, 28), draw.randint(1, 9)
            )

    if copy := result_or_finding(edited(source, change=damage).read_bytes()):
        Path("copy.xlsx").write_bytes(copy)
        assert own_faults("copy.xlsx") == []


def copy_that_opens(data):
    """An .xlsx keeps the parts that we do not change, so its copy may have the faults that it came with."""
    copy = make_copy(evaluate(data, "damaged.xlsx", Options(iterations=20)))
    Path("copy.xlsx").write_bytes(copy.data)
    if isinstance(copy.computation.reading.target.book, ConvertedBook) or _is_sound(data):
        assert own_faults("copy.xlsx") == []
    return copy.computation.messages


def _is_sound(data):
    try:
        return not own_faults(io.BytesIO(data))
    except Exception:
        return False


def spectrum_figures(data):
    found = read_spectrum(data, 2020)
    assert 0 <= found.prevalence < 1 and 0 <= (found.women_share or 0) <= 1


def read_with(reader):
    def read(data):
        findings = Findings()
        reader(open_table(data, "damaged.csv"), findings)
        findings.stop_on_errors()

    return read


COHORT = "Our cohort\n\nGroup,Infections,Person-years\n3,2000,10000.5\n8,500,100000\n18,50,500\nCôte,,\n"
PRIORS = ROOT / "tests" / "fixtures" / "format-1" / "priors.csv"
#: The sound file, what is done to it, what reads it, and how many cases are tried.
KINDS = {
    "xlsx": (rich_xlsx, damaged_zip, copy_that_opens, 8),
    "xlsx with a chart": (lambda: team_workbook().read_bytes(), damaged_zip, copy_that_opens, 8),
    "our copy": (lambda: result_or_finding(team_workbook().read_bytes()), damaged_zip, copy_that_opens, 4),
    "strict": (rich_strict, damaged_zip, copy_that_opens, 8),
    "xlsb": (rich_xlsb, damaged_zip, copy_that_opens, 8),
    "ods": (lambda: saved_by_libreoffice(".ods"), damaged_zip, copy_that_opens, 8),
    "xls": (lambda: saved_by_libreoffice(".xls"), damaged_xls, copy_that_opens, 8),
    "zip": (rich_xlsx, damaged_bytes, copy_that_opens, 20),
    "container": (lambda: saved_by_libreoffice(".xls"), damaged_bytes, copy_that_opens, 8),
    "spectrum": (lambda: projection(bounds=BOUNDS, reduction=0.9, grouped=1), damaged_zip, spectrum_figures, 100),
    "priors": (PRIORS.read_bytes, damaged_table, read_with(read_priors), 100),
    "cohort": (COHORT.encode, damaged_table, read_with(read_cohort), 100),
}
#: Those of a longer search that met a fault: a number format with no code, a link on an empty cell, a damaged name.
TELLING_SEEDS = {"xlsb": [727], "xls": [376, 1493]}
#: For a longer search, as after a change to a parser.
TIMES = int(os.environ.get("MOT_EXCEL_DAMAGE_TIMES", "1"))


def outcome(read, data):
    try:
        read(data)
    except InputError as error:
        assert all(finding.message for finding in error.findings)
        assert any(finding.severity == "error" for finding in error.findings)
        return "message"
    return "result"


@pytest.mark.long
@pytest.mark.parametrize("kind", KINDS)
def test_a_few_bytes_changed(kind):
    make, damage, read, count = KINDS[kind]
    sound = make()
    assert outcome(read, sound) == "result"
    outcomes = set()
    for seed in [*range(count * TIMES), *TELLING_SEEDS.get(kind, [])]:
        print("seed", seed)
        outcomes.add(outcome(read, damage(sound, random.Random(seed))))
    # Damage inside the parts must get past the checksums, or nothing would be tested.
    assert ("message" if damage is damaged_bytes else "result") in outcomes


def test_a_damaged_style_on_a_cell_that_is_filled():
    cell = b'<c r="G17" s="x"/><c r="H17"'
    assert (
        result_or_finding(patched(team_workbook(), "xl/worksheets/sheet1.xml", b'<c r="H17"', cell).read_bytes())
        is None
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'<row r="17"', b'<row r="0"', "row 0, column 1 lies outside"),
        (b'<row r="17"', b'<row r="1048577"', "row 1048577, column 1 lies outside"),
        (b'<row r="17"', b'<row r="40"', "B17 is in row 40"),
        (b'<c r="H17"', b'<c r="XFE17"', "row 17, column 16385 lies outside"),
        (b'<c r="H17"', b'<c r="D17"', "D17 is given twice"),
        (b't="s"><v>0<', b't="s"><v>-1<', "no text number -1"),
    ],
)
def test_a_cell_is_never_read_in_a_wrong_place(old, new, cause):
    path = patched(team_workbook(), "xl/worksheets/sheet1.xml", old, new)
    with pytest.raises(InputError, match=cause):
        evaluate(path.read_bytes(), path.name, Options(iterations=20))


def test_a_row_with_no_number_is_where_its_cells_say():
    path = patched(team_workbook(), "xl/worksheets/sheet1.xml", b'<row r="13"', b"<row")
    assert open_table(path.read_bytes(), path.name).sheet(MAIN)(13, 3).value == "Percent with risk behaviour"
