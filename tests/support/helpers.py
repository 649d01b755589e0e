"""Makes workbooks as users would, and runs the commands."""

import atexit
import csv
import io
import json
import os
import pickle
import re
import tempfile
import warnings
import zipfile
from collections import defaultdict
from functools import cache
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from office import SOFFICE, libreoffice

from mot_excel.cli import commands
from mot_excel.mot.options import Options
from mot_excel.mot.pipeline import evaluate
from mot_excel.mot.results import json_output
from snapshots import snapshot

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
JAMAICA = ROOT / "sample_workbooks" / "jamaica_2012.xlsx"
MANUAL_2005 = ROOT / "sample_workbooks" / "manual_2005.xlsx"
MALAWI = ROOT / "sample_workbooks" / "ipm_malawi_2010.xlsx"
MAIN = "All adults - incidence"
#: Enough for a copy of the standard groups to have every sheet. Most of a copy's cells are its runs, so one with few
#: is much quicker to load and to validate.
FEW_RUNS = ("--iterations", 200)


def needs(present, what):
    """CI has everything, so there a missing program fails rather than skips."""
    return pytest.mark.skipif(not present and not os.environ.get("MOT_EXCEL_ALL_TESTS"), reason=f"needs {what}")


needs_libreoffice = needs(SOFFICE, "LibreOffice")
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the outside files in ../shared")


def cli(*args):
    return CliRunner().invoke(commands, [str(arg) for arg in args], catch_exceptions=False)


def as_json(*args, status=0):
    result = cli(*args, "--json")
    assert result.exit_code == status, result.stderr
    return json.loads(result.stdout)


def compute(path, *options, status=0):
    return as_json("compute", path, *(() if "-o" in options else ("-o", "out/")), *options, status=status)


def results(path, may_lack_bounds=False, **options):
    """What `compute` gives, several times sooner, since no copy is made. The options are the library's keywords.

    There is no "output", and none of the findings that come from writing.
    """
    found = json_output.as_json(evaluate(Path(path).read_bytes(), str(path), Options(**options)), Path())
    assert found["ok"] or may_lack_bounds, found["findings"]
    del found["output"]
    return json.loads(json.dumps(found, allow_nan=False))


@cache
def malawi_fit():
    """The JSON of the IPM sample's fit, which names its copy. Tests share both, so none may change them."""
    folder = tempfile.TemporaryDirectory(prefix="malawi-", ignore_cleanup_errors=True)
    atexit.register(folder.cleanup)
    return as_json("ipm", "fit", MALAWI, "-o", folder.name)


def refusal(path, *command):
    """The errors, by cell. One that repeats down a column is under each of its cells."""
    found = as_json(*(command or ["check"]), path, status=1)["findings"]
    errors = [finding for finding in reversed(found) if finding["severity"] == "error"]
    repeated = [each for each in errors if "The same kind of problem is in" in each["message"]]
    return {cell: each["message"] for each in repeated for cell in each["cells"]} | {
        each["cell"]: each["message"] for each in errors
    }


def said(result, cell, severity="warning"):
    return " ".join(f["message"] for f in result["findings"] if f["cell"] == cell and f["severity"] == severity)


def warnings_in(result):
    return [finding["message"] for finding in result["findings"] if finding["severity"] == "warning"]


def by_key(result, field="new_infections"):
    return {group["key"]: group[field] for group in result["groups"]}


def load(path, values=False):
    """A workbook that the caller may change. The repository's own are parsed only once."""
    if isinstance(path, Path) and path.parent in (ROOT / "sample_workbooks", ROOT / "templates"):
        return pickle.loads(_remembered(path, values))
    return _parsed(path, values)


@cache
def _remembered(path, values):
    return snapshot(_parsed(path, values))


def _parsed(path, values):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return openpyxl.load_workbook(path, data_only=values)


def saved_values(path, sheet=MAIN):
    """One sheet's values by address, or None. The other sheets and the charts are most of what `load` parses."""
    book = openpyxl.load_workbook(io.BytesIO(Path(path).read_bytes()), read_only=True, data_only=True)
    values = {cell.coordinate: cell.value for row in book[sheet] for cell in row if cell.value is not None}
    return defaultdict(lambda: None, values)


def edited(source, cells=(), change=None, name="edited.xlsx"):
    """Saved by openpyxl, so no formula has a value. Cells are "H17" or "Sheet!H17", with a value or (value, format)."""
    book = load(source)
    for ref, value in dict(cells).items():
        sheet, _, ref = ref.rpartition("!")
        cell = (book[sheet] if sheet else book.worksheets[0])[ref]
        cell.value, cell.number_format = value if isinstance(value, tuple) else (value, cell.number_format)
    if change:
        change(book)
    book.save(name)
    return Path(name)


def mirror(sheet):
    """Reverses a sheet's columns, with their merged cells."""
    merges, last = [merge.bounds for merge in sheet.merged_cells.ranges], sheet.max_column
    for merge in list(sheet.merged_cells.ranges):
        sheet.unmerge_cells(str(merge))
    for col in range(1, last + 1):
        name = openpyxl.utils.get_column_letter(col)
        sheet.move_range(f"{name}1:{name}{sheet.max_row}", cols=2 * (last - col) + 1)
    sheet.delete_cols(1, last)
    for left, top, right, bottom in merges:
        first, end = last + 1 - right, last + 1 - left
        sheet.cell(top, first).value = sheet.cell(top, end).value
        sheet.merge_cells(start_row=top, end_row=bottom, start_column=first, end_column=end)


def malawi_cell(sheet, label, column):
    """The address, in the IPM sample, of a column's cell in the row with this label."""
    return f"{sheet}!{column}{next(cell.row for cell in load(MALAWI)[sheet]['A'] if cell.value == label)}"


def parts(path):
    with zipfile.ZipFile(io.BytesIO(path) if isinstance(path, bytes) else path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(contents, name=None):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for part, data in contents.items():
            archive.writestr(part, data)
    if name is None:
        return buffer.getvalue()
    Path(name).write_bytes(buffer.getvalue())
    return Path(name)


def patched(source, part, old, new, name="patched.xlsx"):
    contents = parts(source)
    assert old in contents[part]
    return zipped(contents | {part: contents[part].replace(old, new)}, name)


def recalculated(paths):
    """As `libreoffice`, for a test that reads only cells. The charts are left out: they take most of its time."""
    Path("no-charts").mkdir(exist_ok=True)

    def without_charts(path):
        contents = parts(path)
        for name in (name for name in contents if name.startswith("xl/worksheets/")):
            contents[name] = re.sub(rb"<drawing [^>]*/>", b"", contents[name])
        return zipped(contents, Path("no-charts", Path(path).name))

    return libreoffice([without_charts(path) for path in paths])


def csv_rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))
