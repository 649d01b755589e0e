"""Invented countries, an engine that shares no code with ours, and a workbook that our template did not make."""

import random
import struct
from pathlib import Path

import xlsxwriter
import xlwt
from damage import xlsb_record as record
from openpyxl.utils.cell import coordinate_to_tuple

from helpers import MAIN, edited, parts, zipped

# key: label, exposed to, route
GROUPS = {
    "idu": ("Injecting Drug Use (IDU)", "idu", "needle"),
    "partners_idu": ("Partners IDU", "idu", "hetero"),
    "sex_workers": ("Sex workers", "clients", "hetero"),
    "clients": ("Clients", "sex_workers", "hetero"),
    "partners_clients": ("Partners of Clients", "clients", "hetero"),
    "msm": ("MSM", "msm", "male"),
    "partners_msm": ("Female partners of MSM", "msm", "hetero"),
    "casual": ("Casual heterosexual sex", "casual", "hetero"),
    "partners_casual": ("Partners CHS", "casual", "hetero"),
    "low_risk": ("Low-risk heterosexual", "low_risk", "hetero"),
    "no_risk": ("No risk (recent)", None, None),
    "injections": ("Medical injections", "injections", "medical"),
    "transfusions": ("Blood transfusions", "transfusions", "medical"),
}
ROWS = {key: row for row, key in enumerate(GROUPS, 15)}
# C, D, H, J, K, L, M
_TYPICAL = {
    "idu": (0.004, 0.001, 0.25, 0.04, 4, 40, 0.6),
    "partners_idu": (0.0005, 0.002, 0.11, None, 1, 70, 0.1),
    "sex_workers": (0, 0.015, 0.26, 0.4, 120, 3, 0.75),
    "clients": (0.07, 0, 0.12, 0.11, 18, 4, 0.7),
    "partners_clients": (0, 0.04, 0.08, None, 1, 60, 0.1),
    "msm": (0.02, 0, 0.16, 0.12, 4, 15, 0.5),
    "partners_msm": (0, 0.008, 0.07, None, 1, 50, 0.12),
    "casual": (0.25, 0.12, 0.07, 0.07, 3, 25, 0.45),
    "partners_casual": (0.06, 0.14, 0.06, None, 1, 65, 0.1),
    "low_risk": (0, 0, 0.05, 0.03, 1, 75, 0.08),
    "no_risk": (0.16, 0.17, 0.02, 0.015, 0, 0, 0),
    "injections": (1, 1, 0.06, None, 2, 1, 0.7),
    "transfusions": (0.005, 0.006, 0.05, None, 1, 1, 0.8),
}


def country(seed=0):
    """Input cells of the 2012 main sheet that pass every check."""
    draw = random.Random(seed).uniform
    cells = {
        "B8": f"Country {seed}",
        "C8": round(draw(1e6, 3e7)),
        "G8": 0.0011,
        "I8": draw(0.005, 0.012),
        "J8": 0.01,
        "K8": draw(2, 5),
    }
    cells |= {"L8": round(draw(0.05, 0.9), 2), "M8": 0.6, "O8": 0.96, "P8": 0.9, "Q8": 0.8}
    for key, values in _TYPICAL.items():
        for column, value in zip("CDHJKLM", values, strict=True):
            if value is not None:
                cells[f"{column}{ROWS[key]}"] = value if value in (0, 1) else round(value * draw(0.85, 1.15), 4)
    members = range(15, 26)
    for column in "CD":
        cells[f"{column}24"] = round(1 - sum(cells[f"{column}{row}"] for row in members), 4)
    cells["L18"] = cells["D17"] * cells["K17"] * cells["L17"] / (cells["C18"] * cells["K18"])
    living = {row: (cells[f"C{row}"] + cells[f"D{row}"]) * cells["C8"] / 2 * cells[f"H{row}"] for row in members}
    cells |= {f"N{row}": round(living[row] * draw(0.1, 0.6)) for row in members}
    return cells | {"D8": sum(living.values()) / cells["C8"], "N8": sum(cells[f"N{row}"] for row in members)}


def expected(cells, rule="higher"):
    """New infections by group, one plain number at a time, with the formula in the form that the manual prints."""

    def size(key):
        return (cells[f"C{ROWS[key]}"] + cells[f"D{ROWS[key]}"]) * cells["C8"] / 2

    found = {}
    for key, (_, source, route) in GROUPS.items():
        if source is None or size(key) == 0:
            found[key] = 0
            continue
        row, other = ROWS[key], ROWS[source]
        p, n, a, v = cells[f"H{other}"], cells[f"K{row}"], cells[f"L{row}"], cells[f"M{row}"]
        if route == "medical":
            escape = 1 - (0.001 if key == "injections" else 0.9) * (1 - v)
        else:
            coverage = min(1, (cells.get(f"N{other}") or 0) / (size(source) * p))
            men, women = cells[f"C{row}"], cells[f"D{row}"]
            mixed = (men * cells["G8"] * (1 - cells["M8"] * cells["L8"]) + women * cells["G8"]) / (men + women)
            beta, effect = {"hetero": (mixed, "O8"), "male": (cells["I8"], "P8"), "needle": (cells["J8"], "Q8")}[route]
            beta = cells.get(f"Q{row}") or beta * (1 - cells[effect] * coverage)
            b = 0 if route == "needle" else cells[f"J{other}"]
            b = max(b, cells.get(f"J{row}", 0)) if rule == "higher" and route != "needle" else b
            escape = b * (1 - beta * cells["K8"]) ** (a * (1 - v)) + (1 - b) * (1 - beta) ** (a * (1 - v))
        found[key] = size(key) * (1 - cells[f"H{row}"]) * (1 - (p * escape + 1 - p) ** n)
        on_prep = found[key] * (cells.get(f"W{row}") or 0)
        found[key] -= on_prep * cells.get("S8", 0.7)
    return found


HEADERS = {
    "E6": "Range of annual new infections", "G6": "Transmission per act", "O6": "Reduction in transmission with ART",
    "B7": "Country", "C7": "Adult population", "D7": "HIV prevalence", "E7": "Low", "F7": "High",
    "G7": "Male to female", "H7": "Female to male",
    "I7": "Male to male", "J7": "IDU", "K7": "STI cofactor", "L7": "% circumcised",
    "M7": "Effect of circumcision", "N7": "Adults on ART", "O7": "Heterosexual", "P7": "Homosexual", "Q7": "IDU",
    "C13": "Percent with risk behaviour", "E13": "Number with risk behaviour", "P13": "Transmission probability",
    "B14": "Risk behaviour", "C14": "Male", "D14": "Female", "E14": "Male", "F14": "Female", "G14": "Total number",
    "H14": "HIV prevalence", "I14": "Number HIV+", "J14": "STI prevalence", "K14": "Partners per year",
    "L14": "Acts per partner", "M14": "% of acts protected", "N14": "Number on ART", "P14": "With STI", "Q14": "No STI",
    "R14": "Incidence", "S14": "% of incidence", "T14": "Incidence per 100,000", "B28": "Total adult population",
    "Q29": "Total incidence", "N30": "Total incidence in partners",
} | {f"B{row}": GROUPS[key][0] for key, row in ROWS.items()}  # fmt: skip
PERCENT_CELLS = {f"{column}{row}" for column in "CDHJMSW" for row in ROWS.values()} | {
    "D8",
    "L8",
    "M8",
    "O8",
    "P8",
    "Q8",
    "S8",
}
OLD_RUN = 77.7


def team_workbook(cells=None, name="team.xlsx", extras=True, vba=None):
    """A value may be (formula, saved value). `extras` adds what a team's own workbook has around its inputs.

    It may be a function that adds something else.
    """
    book = xlsxwriter.Workbook(name)
    percent, sheet = book.add_format({"num_format": "0.00%"}), book.add_worksheet(MAIN)
    for ref, value in (HEADERS | (cells or country())).items():
        style = percent if ref in PERCENT_CELLS else None
        if isinstance(value, tuple):
            sheet.write_formula(ref, value[0], style, value[1])
        elif isinstance(value, str):
            sheet.write_string(ref, value, style)
        else:
            sheet.write(ref, value, style)
    if callable(extras):
        extras(book, sheet, percent)
    elif extras:
        _add_extras(book, sheet, percent)
    if vba:
        book.add_vba_project(vba)
    book.close()
    return Path(name)


def _add_extras(book, main, percent):
    main.write_comment("H17", "From the 2011 survey")
    main.insert_textbox("B33", "Checked at the workshop")
    main.insert_button("K33", {"caption": "Run", "macro": "run"})
    main.conditional_format("H15:H25", {"type": "data_bar", "data_bar_2010": True})
    book.define_name("TotalInfections", f"='{MAIN}'!$R$29")

    output, validation = book.add_worksheet("Output graphs"), book.add_worksheet("Validation")
    output.write_row("B4", ["Low", "Median", "High", None, "Minus"])
    validation.write_row("A3", ["Group", "MoT", "Case reports"])
    for row, (label, _, _) in enumerate(GROUPS.values(), 5):
        output.write(f"A{row}", label)
        for column in "BCD":
            output.write_formula(f"{column}{row}", "=Uncertainty!$A$1", None, OLD_RUN)
        output.write_formula(f"F{row}", f"=C{row}-B{row}", None, OLD_RUN)
        validation.write(f"A{row - 1}", label)
    validation.write("C9", 0.9, percent)
    chart = book.add_chart({"type": "column"})
    bars = {
        "type": "custom",
        "minus_values": "='Output graphs'!$F$5:$F$17",
        "minus_data": [OLD_RUN] * 13,
        "direction": "minus",
    }
    chart.add_series(
        {"categories": "='Output graphs'!$A$5:$A$17", "values": "='Output graphs'!$C$5:$C$17", "y_error_bars": bars}
    )
    output.insert_chart("H4", chart)

    notes = book.add_worksheet("Notes")
    notes.write_formula("A1", "=TotalInfections*2", None, 1)
    notes.write_formula("A2", "=IFERROR(NOSUCHFUNCTION('Output graphs'!C10),5)+NOSUCHFUNCTION(A1)", None, 2)
    notes.write_formula("A3", "=1+1", None, 3)
    notes.write_formula("A4", "=A1+1", None, 4)
    book.add_worksheet("Sources").write("A1", "Kept by the team")
    macro = book.add_worksheet("Uncertainty")
    macro.write("A1", OLD_RUN)
    macro.hide()


def xls(cells, name="old.xls"):
    book, percent = xlwt.Workbook(), xlwt.easyxf(num_format_str="0.0%")
    sheet = book.add_sheet(MAIN)
    for ref, value in (HEADERS | cells).items():
        row, col = coordinate_to_tuple(ref)
        if value == "#REF!":
            sheet.row(row - 1).set_cell_error(col - 1, value)
        else:
            sheet.write(row - 1, col - 1, value, *[percent] * (ref in PERCENT_CELLS))
    book.add_sheet("Sources").write(0, 0, "=Kept by the team")
    book.save(name)
    return Path(name)


def xlsb(cells):
    """The least that the binary format needs: records of a type, a length and a body."""

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    body = b""
    for (row, col), value in sorted((coordinate_to_tuple(ref), value) for ref, value in (HEADERS | cells).items()):
        place = struct.pack("<II", col - 1, 0)
        body += record(0, struct.pack("<I", row - 1) + bytes(13))
        body += (
            record(6, place + text(value)) if isinstance(value, str) else record(5, place + struct.pack("<d", value))
        )
    relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="rId1"'
        ' Type="{}" Target="{}"/></Relationships>'
    )
    return zipped(
        {
            "_rels/.rels": links.format(f"{relation}/officeDocument", "xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": links.format(f"{relation}/worksheet", "worksheets/sheet1.bin"),
            "xl/workbook.bin": (
                record(131)
                + record(156, struct.pack("<II", 0, 1) + text("rId1") + text(MAIN))
                + record(144)
                + record(132)
            ),
            "xl/worksheets/sheet1.bin": (
                record(129)
                + record(148, struct.pack("<4I", 0, 30, 0, 20))
                + record(145)
                + body
                + record(146)
                + record(130)
            ),
        },
        "binary.xlsb",
    )


def strict(cells, extras=True):
    def convert(xml):
        xml = xml.replace(
            b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"
        )
        return xml.replace(
            b"schemas.openxmlformats.org/officeDocument/2006/relationships",
            b"purl.oclc.org/ooxml/officeDocument/relationships",
        )

    contents = parts(team_workbook(cells, extras=extras))
    return zipped({name: convert(data) for name, data in contents.items()}, "strict.xlsx")


def bare(cells=(), change=None):
    return edited(team_workbook(extras=False), cells, change)
