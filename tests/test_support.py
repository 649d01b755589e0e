"""The helpers' short cuts change nothing."""

import re
import shutil

import pytest

from helpers import (
    JAMAICA,
    MAIN,
    MALAWI,
    MANUAL_2005,
    compute,
    edited,
    libreoffice,
    load,
    needs_libreoffice,
    parts,
    results,
    saved_values,
)


def with_styles_in_place(path):
    """Its parts, less the time of saving. A fresh load repeats some styles, so their numbers cannot be compared."""
    found = parts(path)
    del found["docProps/core.xml"]
    before, table, after = re.split(rb"</?cellXfs[^>]*>", found["xl/styles.xml"])
    found["xl/styles.xml"], styles = before + after, table.split(b"<xf ")[1:]
    for name in (name for name in found if name.startswith("xl/worksheets/sheet")):
        xml = re.sub(rb' (?:s|style)="(\d+)"', lambda match: styles[int(match[1])], found[name])
        # Merged ranges are saved in no fixed order.
        found[name] = re.sub(rb"<mergeCell [^>]*>", b"", xml), set(re.findall(rb"<mergeCell [^>]*>", xml))
    return found


@pytest.mark.parametrize("path", [JAMAICA, MANUAL_2005, MALAWI], ids=lambda path: path.name)
def test_a_remembered_workbook_is_saved_as_a_freshly_loaded_one_is(path):
    def change(book):
        book.active.row_dimensions[70].hidden = book.active.column_dimensions["AB"].hidden = True

    load(path).active["A1"] = "must not reach the next test"
    remembered, fresh = (
        with_styles_in_place(edited(source, {"Z60": (0.5, "0.000%")}, change))
        for source in (path, shutil.copy(path, "fresh.xlsx"))
    )
    assert remembered == fresh


def test_saved_values_are_those_of_a_whole_load():
    found = saved_values(JAMAICA)
    assert all(found[cell.coordinate] == cell.value for row in load(JAMAICA, values=True)[MAIN] for cell in row)


@needs_libreoffice
def test_a_running_libreoffice_reads_a_changed_file_afresh():
    for number in (1, 2):
        (saved,) = libreoffice([edited(MANUAL_2005, {"Z1": number, "Z2": "=Z1*2"})])
        assert load(saved, values=True).worksheets[0]["Z2"].value == number * 2


def test_results_are_the_json_of_compute():
    assert results(JAMAICA, seed=3) | {"output": "a.xlsx"} == compute(JAMAICA, "-o", "a.xlsx", "--seed", 3)
