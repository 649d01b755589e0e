"""One cause gives one message, and the warning that matters most comes first."""

from dataclasses import replace

import pytest
from lxml import html

from countries import country, team_workbook
from helpers import cli, compute, edited, load, results
from mot_excel.findings import Finding
from mot_excel.mot.reading.repeats import without_repeats
from mot_excel.phrases import phrase
from mot_excel.spreadsheet.cells import Cell, position
from mot_excel.web.page import markup

DOUBTS = {
    "Spending!B7": "much",
    "Input-Ranges!C20": "n/a",
    "Q16": 0.0005,
    "Q24": 0.003,
}


def finding(ref, severity="warning", code="code", text="{label} is odd."):
    return Finding.at(Cell("s", *position(ref)), severity, code, phrase(text, label=ref))


def test_three_alike_in_a_column_become_the_first_with_all_their_cells():
    other = finding("H9", code="other")
    joined, kept = without_repeats([finding("H17"), other, finding("H20"), finding("H15")])
    assert (joined.cells, kept) == (("H17", "H15", "H20"), other)
    assert joined.worded().message == "H17 is odd. The same kind of problem is in H15 and H20."


@pytest.mark.parametrize(
    "third",
    [finding("J17"), finding("H17", "error"), finding("H17", code="other"), finding("H17", text="{label} is even.")],
)
def test_two_stay_apart_and_so_do_those_that_differ(third):
    findings = [finding("H15"), finding("H16"), third]
    assert without_repeats(findings) == findings


def test_three_alike_in_a_row_become_one_unless_each_was_weighed():
    row = [finding(ref) for ref in ("H15", "C15", "M15")]
    (joined,) = without_repeats(row)
    assert joined.cells == ("H15", "C15", "M15")
    weighed = [replace(each, effect=0.2) for each in row]
    assert without_repeats(weighed) == weighed


def test_notes_keep_their_own_words():
    notes = [finding(f"H{row}", "note") for row in (15, 16, 17)]
    assert without_repeats(notes) == notes


def test_a_column_of_errors_is_one_error():
    path = team_workbook(country() | dict.fromkeys(("K17", "K18", "K20", "K22"), "many"), extras=False)
    result = compute(path, status=1)
    errors = [(each["code"], each["cells"]) for each in result["findings"] if each["severity"] == "error"]
    assert errors == [("not_a_number", ["K17", "K18", "K20", "K22"])]


def test_a_total_that_gives_no_bounds_is_said_once():
    result = results(team_workbook(country() | {"E8": 1e9, "F8": 2e9}, extras=False), may_lack_bounds=True)
    codes = [each["code"] for each in result["findings"]]
    assert "no_bounds_for_total" in codes and "total_outside_range" not in codes


@pytest.fixture
def doubtful():
    cli("new", "blank.xlsx")
    return edited("blank.xlsx", country() | DOUBTS | {"Spending!B8": "more"})


def test_warnings_are_ordered_by_how_far_they_could_move_the_result(doubtful):
    warnings = [each["cell"] for each in results(doubtful)["findings"] if each["severity"] == "warning"]
    assert warnings == ["Q24", "C20", "Q16", "B7", "B8"]


def test_the_terminal_and_the_summary_show_three_and_count_the_rest(doubtful):
    lines = cli("compute", doubtful, "-o", "copy.xlsx").stderr.splitlines()
    assert [line.split(":")[0] for line in lines] == ["warning"] * 3 + ["More warnings"]
    assert lines[-1].startswith("More warnings: 2. Notes: ")
    copy = load("copy.xlsx", values=True)
    shown, listed = ([row for row in copy[name].values if "warning" in row] for name in ("Summary", "Findings"))
    assert (len(shown), len(listed)) == (3, 5)
    assert any("2 more are listed under Findings." in row for row in copy["Summary"].values)
    assert cli("check", doubtful).stderr.count("warning: ") == 5


def test_the_page_shows_every_error_and_three_warnings_and_folds_the_rest():
    findings = [finding(f"A{row}", "error" if row < 3 else "warning").worded() for row in range(1, 8)]
    page = html.fromstring(f"<div>{markup('warnings.html', findings=findings)}</div>")
    assert page.xpath("/html/body/div/ul/li/@class") == ["error"] * 2 + ["warning"] * 3
    assert (page.xpath("//summary/text()"), len(page.xpath("//details//li"))) == (["More warnings: 2"], 2)
