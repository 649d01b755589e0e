"""Each way to close the gap is typed into its cell, and must then give the middle of the range."""

import pytest

from countries import country, expected, team_workbook
from helpers import FEW_RUNS, JAMAICA, MAIN, MANUAL_2005, cli, compute, edited, load, results
from mot_excel.mot.layout.fields import COLUMNS
from mot_excel.mot.reading.gap.units import unit_of
from mot_excel.spreadsheet.cells import Cell
from mot_excel.spreadsheet.entries.conversion import Conversion
from mot_excel.spreadsheet.entries.entry import Entry
from mot_excel.web.api import answer

SOUND = country()
SHEET = "Closing the gap"


def total(cells):
    return sum(expected(cells).values())


def around(middle):
    return {"E8": middle * 0.9, "F8": middle * 1.1}


TOO_FEW = SOUND | around(total(SOUND) * 1.3)


def outcome(path):
    return results(path, may_lack_bounds=True, ignore_range=True, iterations=100)


def gap_of(cells):
    return outcome(team_workbook(cells, extras=False))["gap"]


def cells_of(cells):
    return [way["cell"] for way in gap_of(cells)["ways"]]


def typed(way):
    text = way["to_type"].replace(",", "")
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def assert_each_closes(path, middle):
    ways = outcome(path)["gap"]["ways"]
    for way in ways:
        after = outcome(edited(path, {f"{way['sheet']}!{way['cell']}": typed(way)}, name="retyped.xlsx"))
        assert after["gap"] is None and after["new_infections"] == pytest.approx(middle, rel=0.01), way
    assert ways
    return {way["cell"]: way for way in ways}


@pytest.mark.parametrize("factor", [0.8, 1.3, 2.5])
def test_each_way_gives_the_middle_by_an_independent_sum(factor):
    middle = total(SOUND) * factor
    gap = gap_of(SOUND | around(middle))
    assert gap["ratio"] == pytest.approx(1 / factor) and 3 <= len(gap["ways"]) <= 5
    for way in gap["ways"]:
        assert (way["sheet"], way["value"]) == (MAIN, pytest.approx(SOUND[way["cell"]])) and way["verdict"] != "slip"
        assert total(SOUND | {way["cell"]: way["needed"]}) == pytest.approx(middle)
        assert total(SOUND | {way["cell"]: typed(way)}) == pytest.approx(middle, rel=0.01)
    verdicts = [way["verdict"] for way in gap["ways"]]
    assert verdicts == sorted(verdicts, reverse=True)


def test_no_way_upsets_a_check_or_repeats_another():
    cells = cells_of(TOO_FEW)
    # Sizes, the sides of sex work, and the groups' ART must all still add up.
    assert len(cells) == 5 and not [ref for ref in cells if ref[0] in "CDN" or ref in ("K17", "L17", "K18", "L18")]
    contacts = [ref[1:] for ref in cells if ref[0] in "KL" and ref[1:] != "8"]
    assert len(contacts) == len(set(contacts)) <= 2


def test_a_likely_slip_comes_first():
    first, *others = gap_of(SOUND | around(total(SOUND)) | {"L24": SOUND["L24"] * 10})["ways"]
    assert (first["cell"], first["field"], first["group"], first["verdict"]) == ("L24", "acts", "low_risk", "slip")
    assert first["needed"] == pytest.approx(SOUND["L24"]) and all(way["verdict"] != "slip" for way in others)


def test_a_slip_in_a_size_comes_first_though_the_low_risk_group_made_up_for_it():
    slip = {"C20": SOUND["C20"] * 10, "C24": SOUND["C24"] - SOUND["C20"] * 9}
    first = gap_of(SOUND | around(total(SOUND)) | slip)["ways"][0]
    assert (first["cell"], first["verdict"]) == ("C20", "slip")


def test_a_low_risk_group_that_is_the_rest_of_its_column_follows_a_size():
    cells = SOUND | around(total(SOUND)) | {"C20": SOUND["C20"] * 10}
    cells["C24"] = ("=1-SUM(C15:C23)-C25", SOUND["C24"] - SOUND["C20"] * 9)
    first = gap_of(cells)["ways"][0]
    assert (first["cell"], first["needed"]) == ("C20", pytest.approx(SOUND["C20"]))


def test_a_percentage_that_is_all_but_100_is_not_offered():
    assert "M22" not in cells_of(SOUND | around(total(SOUND)) | {"K22": 45414})


def test_a_tenth_of_the_number_on_art_comes_first_though_it_is_usual():
    cells = {ref: value for ref, value in SOUND.items() if ref[0] != "N"}
    on_art = round(0.8 * SOUND["D8"] * SOUND["C8"], -1)
    middle = outcome(team_workbook(cells | {"N8": on_art}, extras=False))["new_infections"]
    first = gap_of(cells | around(middle) | {"N8": on_art / 10})["ways"][0]
    assert (first["cell"], first["needed"], first["verdict"]) == ("N8", pytest.approx(on_art), "usual")


@pytest.mark.parametrize(("end", "factor", "goal"), [("E8", 1.2, 1.32), ("F8", 0.9, 0.81)])
def test_with_one_end_the_goal_is_a_tenth_inside_it(end, factor, goal):
    found = outcome(team_workbook(SOUND | {end: total(SOUND) * factor}, extras=False))
    assert (found["gap"]["ratio"], found["gap"]["goal"]) == pytest.approx((1 / factor, total(SOUND) * goal))
    (message,) = [each["message"] for each in found["findings"] if each["severity"] != "note"]
    assert "only end" in message and "--calibrate" not in message


def test_it_says_when_no_single_input_is_enough():
    found = results(team_workbook(SOUND | around(total(SOUND) * 40), extras=False), may_lack_bounds=True)
    (message,) = [each["message"] for each in found["findings"] if each["severity"] != "note"]
    assert found["gap"]["ways"] == [] and "0.025 times" in message and "No plausible change to one input" in message


def test_a_formula_and_a_cell_that_an_input_reads_are_not_offered():
    assert {"G8", "L24"} <= set(cells_of(TOO_FEW))
    follows = {"L23": (f"=L24*{SOUND['L23'] / SOUND['L24']}", SOUND["L23"])}
    assert {"L23", "L24"}.isdisjoint(cells_of(TOO_FEW | follows))
    assert "G8" not in cells_of(TOO_FEW | {"I8": (f"=G8*{SOUND['I8'] / SOUND['G8']}", SOUND["I8"])})


def test_a_formula_that_is_like_ours_follows():
    cells = SOUND | {"I8": 0.011}
    middle = total(cells) * 1.3
    ways = gap_of(cells | around(middle) | {"I8": ("=G8*10", 0.011)})["ways"]
    (needed,) = [way["needed"] for way in ways if way["cell"] == "G8"]
    assert total(cells | {"G8": needed, "I8": needed * 10}) == pytest.approx(middle)


def test_an_empty_default_a_link_and_a_monthly_column():
    def with_data(book):
        book.create_sheet("Data")["B2"] = SOUND["L24"] / 12

    monthly = {ref: value / 12 for ref, value in SOUND.items() if ref[0] == "L" and ref != "L8"}
    cells = monthly | {"L14": "Number of acts per partner per month", "G8": None, "L24": "=Data!B2"}
    ways = assert_each_closes(edited(team_workbook(TOO_FEW, extras=False), cells, with_data), total(SOUND) * 1.3)
    assert ways["G8"]["value"] == 0.0011
    assert (ways["B2"]["sheet"], ways["B2"]["value"]) == ("Data", pytest.approx(SOUND["L24"] / 12))


def test_our_template():
    middle = results(JAMAICA, iterations=100)["new_infections"] * 0.8
    assert_each_closes(edited(JAMAICA, around(middle)), middle)


def test_the_2005_edition():
    middle = results(MANUAL_2005, iterations=100)["new_infections"] * 1.3
    ends = {"Input-Ranges!B8": middle * 0.9, "Input-Ranges!B9": middle * 1.1}
    assert len(assert_each_closes(edited(MANUAL_2005, ends), middle)) == 5


@pytest.mark.parametrize(
    ("held", "cell_format", "how", "text"),
    [
        (0.46, "percent", {"value": 0.46}, "31%"),
        (0.46, "general", {"value": 0.46}, "0.31"),
        (46.0, "general", {"value": 0.46, "is_in_points": True}, "31"),
        (46.0, "points", {"value": 0.46}, "31"),
        (0.54, "percent", {"value": 0.46, "conversion": Conversion(complement=True)}, "69%"),
        (460.0, "general", {"value": 0.46, "conversion": Conversion(0.001)}, "312"),
        ("46% (2011)", "general", {"value": 0.46}, "31%"),
    ],
)
def test_a_value_is_shown_as_its_cell_is_typed(held, cell_format, how, text):
    cell = Cell(MAIN, 20, 13, held, format=cell_format)
    unit = unit_of(COLUMNS["protected"], Entry(cell, **how), cell)
    assert str(unit.shown(unit.in_cell(0.3123), 2).text) == text


def test_the_message_the_terminal_the_report_the_page_and_the_copy_show_the_ways(tmp_path):
    path = team_workbook(SOUND | around(total(SOUND) * 2.5), extras=False)
    found = compute(path, "--report", status=1)
    (error,) = [each["message"] for each in found["findings"] if each["severity"] != "note"]
    assert "0.40 times" in error and "--calibrate" in error
    terminal = cli("compute", path, "-o", "again/").stdout
    page = answer({"action": "results"}, [(path.name, path.read_bytes())])[0]["html"]["results"]
    report = (tmp_path / found["report"]).read_text("utf-8")
    in_copy = {row[1]: row[3] for row in load(found["output"])[SHEET].values}
    for way in found["gap"]["ways"]:
        assert f"{way['to_type']} in {way['cell']}" in error and f" {way['cell']} " in terminal
        assert f"<td>{way['cell']}</td>" in page and f"<td>{way['cell']}</td>" in report
        assert in_copy[way["cell"]] == pytest.approx(typed(way))


def test_a_copy_that_fits_has_no_such_sheet_and_an_old_one_loses_its_ways():
    fits = compute(team_workbook(SOUND | around(total(SOUND)), extras=False), *FEW_RUNS)
    assert fits["gap"] is None and SHEET not in load(fits["output"]).sheetnames
    copy = compute(team_workbook(TOO_FEW, "few.xlsx", extras=False), *FEW_RUNS)
    way = copy["gap"]["ways"][0]
    again = compute(edited(copy["output"], {f"{MAIN}!{way['cell']}": typed(way)}), *FEW_RUNS)
    assert not [each for each in again["findings"] if each["severity"] != "note"]
    assert way["cell"] not in {value for row in load(again["output"])[SHEET].values for value in row}
