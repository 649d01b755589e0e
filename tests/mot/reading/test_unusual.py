"""A typing slip gets one warning, and an unusual but real country gets none."""

import random

import pytest

from countries import ROWS, country, expected, team_workbook
from helpers import MANUAL_2005, edited, results
from mot_excel.findings import worded
from mot_excel.mot.options import Options
from mot_excel.mot.reading.unusual.typed import Typed
from mot_excel.mot.reading.workbook import read
from mot_excel.spreadsheet.reading.formats import open_xlsx

MEMBERS = range(15, 26)


def total(cells):
    return sum(expected(cells).values())


def sound(seed=0):
    cells = country(seed)
    return cells | {"E8": round(total(cells) * 0.8), "F8": round(total(cells) * 1.2)}


def reading_of(cells):
    return read(open_xlsx(team_workbook(cells, extras=False).read_bytes()), Options())


def warnings_of(cells):
    return [each for each in worded(reading_of(cells).findings) if each.severity == "warning"]


def only_warning(cells):
    (warning,) = warnings_of(cells)
    return warning


def times(factor, *refs):
    return {ref: SOUND[ref] * factor for ref in refs}


def column(letter):
    return [f"{letter}{row}" for row in ROWS.values() if f"{letter}{row}" in SOUND]


def swapped(cells, *pairs):
    return {ref: cells[other] for pair in pairs for ref, other in (pair, pair[::-1])}


SOUND = sound()


@pytest.mark.parametrize(
    ("slip", "code", "cell", "words"),
    [
        (times(0.01, "M20"), "unusual_value", "M20", "usually between 1.1% and 100%"),
        (times(10, "L23"), "unusual_value", "L23", "inside your range"),
        (times(0.01, "H17"), "unusual_value", "H17", "may have been meant"),
        (times(10, "H24"), "unusual_value", "H24", "usually between"),
        (times(10, "G8"), "unusual_value", "G8", "0.0011 may have been meant"),
        (times(100, "G8"), "probability_very_high", "G8", "0.0011 may have been meant"),
        (times(10, "C20"), "unusual_value", "C20", "and 10%"),
        (times(10, "C20") | {"C24": SOUND["C24"] - 9 * SOUND["C20"]}, "unusual_value", "C20", "take up the difference"),
        (times(100, "C27", "D27"), "unusual_value", "C27", "in C27 and D27"),
        ({"O8": 0.04}, "unusual_value", "O8", "Its opposite, 96%"),
        (swapped(SOUND, ("K24", "L24")), "unusual_value", "K24", "K24 and L24 may have been swapped"),
        (swapped(SOUND, ("K16", "K17")), "unusual_value", "K16", "K16 and K17 may have been swapped"),
        (times(0.01, *column("J")), "unusual_column", "J15", "100 times too small"),
        (times(0.01, *column("M")[:11]), "unusual_column", "M15", "100 times too small"),
        (times(0.01, *column("M")), "unusual_column", "M15", "100 times too small"),
        (times(10, *column("L")[:10]), "unusual_column", "L16", "10 times too large"),
        ({ref: 1 - SOUND[ref] for ref in column("M")}, "unusual_column", "M16", "the opposite"),
        (swapped(SOUND, *((f"K{row}", f"L{row}") for row in MEMBERS)), "unusual_column", "K16", "swapped with"),
        (times(0.1, "C8"), "far_from_other_figures", "C8", f"{SOUND['C8']:,} may have been meant"),
        (times(10, "C8"), "far_from_other_figures", "C8", f"{SOUND['C8']:,} may have been meant"),
        (times(0.01, *column("H")), "far_from_other_figures", "H15", "100 times too small"),
    ],
)
def test_a_slip_gets_one_warning_with_the_total_that_was_meant(slip, code, cell, words):
    warning = only_warning(SOUND | slip)
    assert (warning.code, warning.cell) == (code, cell)
    assert words in warning.message
    assert f"give {total(SOUND):,.0f} new infections instead of {total(SOUND | slip):,.0f}." in warning.message


def test_a_slip_that_moves_no_total_gives_none():
    warning = only_warning(SOUND | times(0.1, "D8"))
    assert (warning.code, warning.cell) == ("far_from_other_figures", "D8")
    assert "may have been meant" in warning.message and "would give" not in warning.message


def test_a_number_on_art_in_thousands():
    warning = only_warning(SOUND | {"N8": 716})
    assert warning.cell == "N8" and "716,000 may have been meant" in warning.message


def test_two_slips_get_a_warning_each():
    found = {each.cell: each.message for each in warnings_of(SOUND | {"M20": 0.005} | times(10, "L24"))}
    assert found.keys() == {"M20", "L24"}
    assert ". 50% may have been meant" in found["M20"]


def test_a_date():
    assert "turned 2.5 into a date" in only_warning(SOUND | {"K22": 45414}).message
    assert any("turned what was typed into a date" in each.message for each in warnings_of(SOUND | {"K24": 43306}))


def test_the_checks_that_a_slip_upsets_are_notes_and_others_stay_warnings():
    findings = reading_of(SOUND | times(10, "L23") | times(2, "D8")).findings
    severities = {finding.code: finding.severity for finding in findings}
    assert (severities["total_outside_range"], severities["prevalence_disagrees"]) == ("note", "warning")


def test_a_value_with_no_likely_slip_hides_no_check():
    found = warnings_of(SOUND | {"L23": 5e7})
    assert {each.code for each in found} == {"unusual_value", "total_outside_range"}
    assert not any("would give" in each.message for each in found)


def test_a_lost_zero_shows_against_sizes_that_are_people():
    cells = {ref: value for ref, value in country().items() if ref[0] not in "CD" or ref[1:] == "8"}
    for percent, number in ("CE", "DF"):
        cells |= {number + ref[1:]: SOUND[ref] * SOUND["C8"] / 2 for ref in column(percent)}
    assert not warnings_of(cells)
    assert only_warning(cells | times(0.1, "C8")).cell == "C8"
    assert only_warning(cells | {"E20": cells["E20"] * 10}).cell == "E20"


def test_a_formula_that_follows_a_slip_gets_no_warning_and_follows_its_correction():
    cells = SOUND | {"I8": 0.011}
    warning = only_warning(cells | {"G8": 0.0099, "I8": ("=G8*10", 0.099)})
    assert warning.cell == "G8"
    assert f"give {total(cells | {'G8': 0.00099, 'I8': 0.0099}):,.0f} new" in warning.message


def test_a_unit_in_the_sheet_explains_an_unusual_value():
    warning = only_warning(SOUND | {"L24": 6, "X14": "Notes", "X24": "acts are per month"})
    assert warning.code == "unit_beside_input"


@pytest.mark.parametrize(("header", "slip"), [("% on ART", "0.6%"), ("On PrEP (%)", "70%")])
def test_optional_columns(header, slip):
    cells = {ref: value for ref, value in country().items() if ref != "N24"} | {"W14": header, "W24": slip}
    assert [each.cell for each in warnings_of(cells) if each.code == "unusual_value"] == ["W24"]


def test_the_2005_edition():
    found = results(edited(MANUAL_2005, {"J13": 0.015}), iterations=100)["findings"]
    (warning,) = (each for each in found if each["code"] == "unusual_value")
    assert warning["cell"] == "J13" and "0.0015 may have been meant" in warning["message"]


@pytest.mark.parametrize(
    ("slip", "code", "cell"),
    [
        ({"H20": 0}, "prevalence_zero", "H20"),
        ({"H24": 0}, "prevalence_zero", "H24"),
        ({"K23": 0}, "no_partners", "K23"),
        ({"L19": 0}, "no_partners", "L19"),
        (
            {
                "C15": 0,
                "D15": 0,
                "N15": 0,
                "N8": SOUND["N8"] - SOUND["N15"],
                "C24": SOUND["C24"] + SOUND["C15"],
                "D24": SOUND["D24"] + SOUND["D15"],
            },
            "partners_of_nobody",
            "C15",
        ),
        ({ref: SOUND["H" + ref[1:]] for ref in column("J")}, "columns_equal", "J15"),
        ({"H" + ref[1:]: SOUND[ref] for ref in column("J")}, "columns_equal", "H15"),
        ({f"L{row}": SOUND[f"K{row}"] for row in MEMBERS}, "columns_equal", "L15"),
    ],
)
def test_what_cannot_be_right(slip, code, cell):
    first = warnings_of(SOUND | slip)[0]
    assert (first.code, first.cell) == (code, cell)


def with_couples(*rows):
    """In the place of the medical rows. Each is a label, its prevalence and the label that it is exposed to."""
    cells = {ref: value for ref, value in country().items() if ref not in ("D8", "N8")}
    cells |= {"U14": "Exposed to", "V14": "Route"}
    for row, (label, hiv, source) in enumerate(rows, 26):
        values = (label, 0.01, 0.01, hiv, 0.03, 1, 70, 0.2, source, "heterosexual")
        cells |= {f"{letter}{row}": value for letter, value in zip("BCDHJKLMUV", values, strict=True)}
        cells |= {ref: cells[ref] - 0.01 for ref in ("C24", "D24")}
    return cells


def test_discordant_couples_are_two_rows():
    warning = only_warning(with_couples(("Pares", 0.5, "Pares")))
    assert (warning.code, warning.cell) == ("discordant_couples_in_one_row", "H26")
    one, other = "Spouses with HIV", "Spouses without HIV"
    assert not warnings_of(with_couples((one, 1, other), (other, 0, one)))


def agreeing(cells, coverage=0.5):
    """With the cells that follow from the others."""
    cells = {ref: value for ref, value in cells.items() if ref[0] != "N"}
    for letter in "CD":
        cells[f"{letter}24"] += 1 - sum(cells[f"{letter}{row}"] for row in MEMBERS)
    cells["L18"] = cells["D17"] * cells["K17"] * cells["L17"] / (cells["C18"] * cells["K18"])
    prevalence = sum((cells[f"C{row}"] + cells[f"D{row}"]) / 2 * cells[f"H{row}"] for row in MEMBERS)
    return cells | {"D8": prevalence, "N8": round(prevalence * cells["C8"] * coverage)}


def prevalences(*points):
    return {f"H{row}": each / 100 for row, each in zip(ROWS.values(), points, strict=True)}


@pytest.mark.parametrize(
    "real",
    [
        # Morocco's, from Table 3 of Mumtaz and others, Sex Transm Infect 2013. The others are invented.
        prevalences(2, 1, 2, 0.5, 0.25, 2, 1, 0.22, 0.11, 0.08, 0.03, 0.11, 0.03),
        prevalences(42, 8, 0.1, 0.02, 0.01, 2, 0.1, 0.01, 0.005, 0.002, 0, 0.02, 0.001) | {"C15": 0.0003, "D15": 1e-5},
        prevalences(60, 15, 8, 2, 1, 6, 1, 0.5, 0.2, 0.08, 0.02, 1, 0.05) | {"C15": 0.04, "D15": 0.012},
        prevalences(15, 25, 72, 45, 40, 12, 25, 38, 36, 33, 4, 27, 2) | {"C22": 0.45, "J17": 0.8, "J24": 0.3},
        {"L8": 0, "M16": 0, "M19": 0, "M21": 0, "M23": 0, "M24": 0},
        {"L8": 1, "M17": 0.99, "M18": 0.99, "M26": 1, "M27": 1, "C22": 0.01, "D22": 0.0005, "C25": 0.45, "D25": 0.45},
        {"K17": 1000, "L17": 1, "K18": 60, "C18": 0.2, "K15": 1, "L15": 1095},
        {"C8": 50_000},
        {"C27": 1, "D27": 1, "K27": 0.005},
    ],
)
@pytest.mark.parametrize("coverage", [0.05, 0.98])
def test_an_extreme_country_gets_no_warning(real, coverage):
    assert not warnings_of(agreeing(country() | real, coverage))


def one_slip(cells, draw):
    """The cells that it changes."""
    ref = draw.choice([ref for ref, value in cells.items() if ref[0] not in "BEF" and value])
    is_share = ref[0] in "CDHJM" if ref[1:] != "8" else ref[0] in "DLMOPQ"
    slips = [{ref: cells[ref] * factor} for factor in (10, 100, 0.1, 0.01)]
    if is_share:
        slips.append({ref: 1 - cells[ref]})
    elif ref[0] in "KL":
        slips.append({ref: draw.randrange(40_000, 47_000)})
    if ref[0] == "K" and ref != "K8":
        slips.append(swapped(cells, (ref, "L" + ref[1:])))
    return draw.choice([slip for slip in slips if slip[ref] <= 1 or not (is_share or ref in ("G8", "I8", "J8"))])


def bands_by_cell(cells):
    reading = reading_of(cells)
    assert not [each for each in reading.findings if each.severity == "warning"]
    typed = Typed(reading.origin.main, reading.study.model)
    return {typed.entries[which].cell.ref: band for which, band in typed.bands.items()}


@pytest.mark.parametrize("seed", range(4))
def test_a_slip_that_leaves_its_band_is_among_the_first_three_warnings(seed):
    cells, draw = sound(seed), random.Random(seed)
    bands = bands_by_cell(cells)
    slips = [one_slip(cells, draw) for _ in range(20)]
    outside = [slip for slip in slips if any(ref in bands and not bands[ref].holds(slip[ref]) for ref in slip)]
    assert len(outside) >= 5
    for slip in outside:
        path = team_workbook(cells | slip, extras=False)
        findings = results(path, may_lack_bounds=True, iterations=100, ignore_range=True)["findings"]
        first = [each for each in findings if each["severity"] == "warning"][:3]
        assert any(each["cell"] in slip for each in first), slip
