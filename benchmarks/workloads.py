"""The workbooks that the benchmarks run on, made in the current folder."""

import sys
from copy import copy
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))

from countries import PERCENT_CELLS, ROWS, country, team_workbook, xls
from helpers import JAMAICA, MANUAL_2005, edited, patched
from mot_excel.ipm.model.inputs import Total
from mot_excel.ipm.workbook.examples import MALAWI, MALAWI_TOTAL
from mot_excel.ipm.workbook.template import input_workbook
from mot_excel.mot.model.groups import STANDARD


def random_inputs(sample):
    """The main sheet alone, with each input varying by its default range."""

    def change(book):
        sheet = book.active
        spreads = {"G8": 0.2, "I8": 0.2, "K8": 0.2}
        for key, row in ROWS.items():
            ranges = STANDARD[key].ranges
            columns = zip(
                "CDHJKL", (ranges.size, ranges.size, ranges.hiv, ranges.sti, ranges.partners, ranges.acts), strict=True
            )
            spreads |= {f"{column}{row}": spread for column, spread in columns}
        for ref, spread in spreads.items():
            if sheet[ref].value and spread:
                sheet[ref] = f"={sheet[ref].value}*(1+{spread}*(2*RAND()-1))"
        sheet._charts.clear()
        for name in book.sheetnames[1:]:
            del book[name]

    return edited(sample, change=change, name="random.xlsx")


def archive(count):
    """In equal parts: teams' own workbooks, the same typed in points, .xls, our template, and the 2005 edition."""
    folder = Path(f"archive-{count}")
    for seed in range(count):
        (folder / str(seed % 7)).mkdir(parents=True, exist_ok=True)
        name, cells = str(folder / str(seed % 7) / f"{seed}.xlsx"), country(seed)
        match seed % 5:
            case 0:
                team_workbook(cells, name)
            case 1:
                edited(
                    team_workbook(cells),
                    {ref: (cells[ref] * 100, "General") for ref in cells.keys() & PERCENT_CELLS},
                    name=name,
                )
            case 2:
                xls(cells, name[:-1])
            case 3:
                edited(JAMAICA, {"K20": 3 + seed / count}, name=name)
            case 4:
                edited(MANUAL_2005, {"F9": 3 + seed / count}, name=name)
    return folder


def teams(count):
    """In equal parts: a main sheet with a team's own things around it, and our whole template filled in."""
    folder = Path("teams")
    (folder / "own").mkdir(parents=True)
    for seed in range(0, count, 2):
        team_workbook(country(seed), str(folder / "own" / f"{seed}.xlsx"))
        edited(JAMAICA, {"K20": 3 + seed / count}, name=str(folder / f"{seed + 1}.xlsx"))
    return folder


def many_groups(sample, count):
    def change(book):
        sheet, added = book.active, count - len(ROWS)
        for merged in [merged for merged in sheet.merged_cells.ranges if merged.min_row > 26]:
            sheet.unmerge_cells(str(merged))
        sheet.insert_rows(26, added)
        for row in range(26, 26 + added):
            for column, value in zip(
                "BCHJKLMUV", (f"Prison {row}", 1e-4, 0.05, 0.1, 2, 10, 0.2, f"Prison {row}", "male-male"), strict=True
            ):
                sheet[f"{column}{row}"] = value
                sheet[f"{column}{row}"]._style = copy(sheet[f"{column}22"]._style)

    return edited(sample, change=change, name="groups.xlsx")


def unrelated_sheet(sample, rows):
    def change(book):
        sheet = book.create_sheet("Survey")
        for row in range(rows):
            sheet.append([f"Respondent {row}", *(row * col % 997 / 7 for col in range(1, 10))])

    return edited(sample, change=change, name="survey.xlsx")


def formatted_down(sample):
    rows = b"".join(b'<row r="%d"><c r="B%d" s="1"/></row>' % (row, row) for row in range(100, 1_048_577))
    return patched(sample, "xl/worksheets/sheet1.xml", b"</sheetData>", rows + b"</sheetData>", "formatted.xlsx")


def ten_provinces():
    provinces = [replace(MALAWI[number % 3], name=f"Province {number + 1}") for number in range(10)]
    total = Total(*(value * 10 / 3 for value in vars(MALAWI_TOTAL).values()))
    Path("ten.xlsx").write_bytes(input_workbook(provinces, "central", "Ten provinces", total))
    return Path("ten.xlsx")
