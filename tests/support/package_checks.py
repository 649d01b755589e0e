"""What Excel needs of a package. openxml-audit checks the schema; the rest it misses."""

import json
import math
import os
import posixpath
import re
import shutil
import subprocess
import tempfile
import zipfile
from collections import Counter
from functools import cache
from itertools import combinations
from pathlib import Path
from urllib.parse import unquote

from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.worksheet.cell_range import CellRange
from openxml_audit import OpenXmlValidator

from helpers import ROOT, needs, parts, zipped

#: The parts that must change when a sheet is added.
INDEXES = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}
#: `npm install` puts it there.
VALIDATOR = shutil.which("ooxml-validator", path=ROOT / "node_modules" / ".bin")
needs_validator = needs(VALIDATOR, "Microsoft's validator")
#: It takes one file and ends, so .NET would spend much of its time on profiling code that will not run again.
_NO_PROFILING = {"DOTNET_TieredPGO": "0"}
_NUMBER_ROW = rb'<row r="\d+">(?:<c r="[A-Z]+\d+"><v>[-+.\deE]+</v></c>)+</row>'
#: Most of a copy is its runs. To the schema, rows of bare numbers are all alike, so it is shown the first and the last.
#: `own_faults` looks at the address and the number of every cell.
_NUMBER_ROWS = re.compile(rb"(%s)(%s)+" % (_NUMBER_ROW, _NUMBER_ROW))
_auditor = cache(OpenXmlValidator)


def new_faults(original, copy):
    found = faults(copy)
    return found and list((Counter(found) - Counter(faults(original))).elements())


def faults(path):
    contents = {name: _NUMBER_ROWS.sub(rb"\1\2", data) for name, data in parts(path).items()}
    with tempfile.TemporaryDirectory() as folder:
        errors = _auditor().validate(zipped(contents, Path(folder, Path(path).name))).errors
    return own_faults(path) + [f"{error.part_uri}: {error.description}" for error in errors]


def microsoft_faults(path):
    """What the Open XML SDK finds. It does not see a wrong extension or a circular formula."""
    done = subprocess.run([VALIDATOR, str(path)], capture_output=True, check=False, env=os.environ | _NO_PROFILING)
    report = json.loads(done.stdout)
    return [f"{error.get('path')}: {error['description']}" for error in report["errors"]]


def own_faults(path):
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        trees = {name: etree.fromstring(archive.read(name)) for name in names if name.endswith((".xml", ".rels"))}
    found = [f"{name} twice" for name, count in Counter(map(str.lower, names)).items() if count > 1]
    types, present = trees["[Content_Types].xml"], {name.lower() for name in names}
    overrides = [item.get("PartName").lstrip("/").lower() for item in types.iterfind("{*}Override")]
    defaults = {item.get("Extension").lower() for item in types.iterfind("{*}Default")}
    found += [f"type of {name}" for name in overrides if name not in present or overrides.count(name) > 1]
    for name in present - set(overrides) - {"[content_types].xml"}:
        if name.rpartition(".")[2] not in defaults or re.search(r"/(sheet|chart|drawing)\d+\.xml$", name):
            found.append(f"no type for {name}")

    targets = {}
    for name in (name for name in trees if name.endswith(".rels")):
        for link in trees[name]:
            if link.get("TargetMode") != "External":
                target = posixpath.normpath(
                    posixpath.join("/", posixpath.dirname(posixpath.dirname(name)), link.get("Target"))
                )
                found += [f"{name} repeats an id"] * ((name, link.get("Id")) in targets)
                targets[name, link.get("Id")] = unquote(target).lstrip("/")
    found += [
        f"{name} points nowhere: {target}" for (name, _), target in targets.items() if target.lower() not in present
    ]

    tabs = trees["xl/workbook.xml"].findall("{*}sheets/{*}sheet")
    for attribute in ("name", "sheetId"):
        found += [f"{attribute} repeats"] * (len({tab.get(attribute).lower() for tab in tabs}) < len(tabs))
    found += [f"name {tab.get('name')}" for tab in tabs if len(tab.get("name")) > 31]
    styles = trees.get("xl/styles.xml", trees.get("xl/styles1.xml"))
    found += _style_faults(styles) if styles is not None else []
    style_count = len(styles.findall("{*}cellXfs/*")) if styles is not None else 1
    formulas = set()
    for tab in tabs:
        part = targets["xl/_rels/workbook.xml.rels", next(value for key, value in tab.items() if key.endswith("}id"))]
        found += [f"{part}: {fault}" for fault in _sheet_faults(trees[part], style_count)]
        formulas |= {
            (tab.get("sheetId"), f.getparent().get("r")) for f in trees[part].iterfind("{*}sheetData/*/*/{*}f")
        }
    sheet = None
    for entry in trees.get("xl/calcChain.xml", []):
        sheet = entry.get("i", sheet)
        found += [f"stale chain at {entry.get('r')}"] * ((sheet, entry.get("r")) not in formulas)
    return found


def _style_faults(styles):
    for table in styles:
        if table.get("count") and int(table.get("count")) != len(table):
            yield f"count of {table.tag}"
    custom = {item.get("numFmtId") for item in styles.iterfind("{*}numFmts/*")}
    for xf in styles.iterfind("{*}cellXfs/*"):
        for attribute, table in (("fontId", "fonts"), ("fillId", "fills"), ("borderId", "borders")):
            if int(xf.get(attribute, 0)) >= max(len(styles.findall(f"{{*}}{table}/*")), 1):
                yield f"{attribute} out of range"
        if int(xf.get("numFmtId", 0)) >= 164 and xf.get("numFmtId") not in custom:
            yield "unknown number format"


def _sheet_faults(sheet, style_count):
    last_row = 0
    masters = {f.get("si") for f in sheet.iter("{*}f") if f.get("t") == "shared" and f.text}
    yield from (
        "shared formula with no master"
        for f in sheet.iter("{*}f")
        if f.get("t") == "shared" and f.get("si") not in masters
    )
    merges = [CellRange(merge.get("ref")) for merge in sheet.iterfind("{*}mergeCells/*")]
    yield from (f"{one} overlaps {other}" for one, other in combinations(merges, 2) if not one.isdisjoint(other))
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        number, last_col = int(row.get("r", last_row + 1)), 0
        if number <= last_row:
            yield f"row {number} out of order"
        last_row = number
        for cell in row.iterfind("{*}c"):
            at, col = coordinate_to_tuple(cell.get("r")) if cell.get("r") else (number, last_col + 1)
            value = cell.findtext("{*}v")
            if at != number or col <= last_col:
                yield f"{cell.get('r')} out of order"
            if int(cell.get("s", 0)) >= style_count:
                yield f"style of {cell.get('r')}"
            if value and cell.get("t", "n") == "n" and not math.isfinite(float(value)):
                yield f"{cell.get('r')} is not finite"
            if len(cell.findtext("{*}f") or "") > 8192:
                yield f"formula of {cell.get('r')} is too long"
            last_col = col
