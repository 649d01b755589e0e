"""A bad row leaves its scenario out, and never stops the result."""

import pytest

from helpers import JAMAICA, by_key, edited, results, said, warnings_in
from mot_excel.mot.layout.levers import LEVERS, lever_named

GOOD = ("Good", "MSM", "Condom use", "80%")


def with_rows(*rows, change=None):
    blank = {f"Scenarios!{column}{row}": (None, "General") for row in range(6, 10) for column in "ABCDE"}
    typed = {
        f"Scenarios!{column}{row}": (value, "General")
        for row, values in enumerate(rows, 6)
        for column, value in zip("ABCDE", values, strict=False)
    }
    return results(edited(JAMAICA, blank | typed, change), iterations=10)


def typed_in(cells):
    return pytest.approx(by_key(results(edited(JAMAICA, cells), iterations=10)))


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        (("Bad", "Nobody", "Condom use", "80%"), "B7"),
        (("Bad", "MSM and prisoners", "Condom use", "80%"), "B7"),
        (("Bad", "MSM", "Radio campaign", "80%"), "C7"),
        (("Bad", "MSM", "Acts not protected", "80%"), "C7"),
        (("Bad", "MSM", "Partners per month", 1), "C7"),
        (("Bad", "MSM", "Condom use", "180%"), "D7"),
        (("Bad", "MSM", "Condom use", "+20%"), "D7"),
        (("Bad", "MSM", "Condom use", "80%", 2), "D7"),
        (("Bad", "MSM", "Circumcision", "80%"), "B7"),
        (("Bad", "MSM", "Screening", "80%"), "B7"),
        (("Bad", "MSM", "Partners", None, -1), "E7"),
        (("Bad",), "C7"),
    ],
)
def test_a_bad_row_leaves_out_its_whole_scenario(row, cell):
    result = with_rows(GOOD, row, *[("Bad", "Clients", "Condom use", "90%")] * (len(row) > 1))
    assert [each["name"] for each in result["scenarios"]] == ["Good"]
    assert "“Bad” is left out" in said(result, cell)


def test_a_first_row_with_no_name_is_left_out():
    result = with_rows((None, *GOOD[1:]), GOOD)
    assert len(result["scenarios"]) == 1 and "no scenario name" in said(result, "A6")


def test_a_blank_group_is_the_one_above_and_a_merged_one_too():
    rows = GOOD, (None, None, "Circumcision", "50%"), (None, None, "Partners", None, 0.5)
    wanted = typed_in({"M20": 0.8, "K20": 2, "L8": 0.5})
    assert by_key(with_rows(*rows)["scenarios"][0]) == wanted
    merged = with_rows(
        rows[0],
        rows[2],
        rows[1],
        change=lambda book: [book["Scenarios"].merge_cells(each) for each in ("A6:A7", "B6:B7")],
    )
    assert by_key(merged["scenarios"][0]) == wanted


@pytest.mark.parametrize(
    "who", ["FSW-clients", "Sex workers and their clients", "TS et clients", "Секс-работники и клиенты"]
)
def test_a_label_that_names_two_groups_means_both(who):
    assert by_key(with_rows(("x", who, "Condom use", "95%"))["scenarios"][0]) == typed_in({"M17": 0.95, "M18": 0.95})


def test_a_scenario_that_makes_things_worse_gets_a_warning():
    result = with_rows(("x", "MSM", "Condom use", "20%"))
    assert "from 50% to 20%" in said(result, "D6")
    assert not said(result, "A6")
    assert "“Sex workers” from 90% to 80%" in said(with_rows(("x", "All", "Condom use", "80%")), "D6")
    assert warnings_in(with_rows(GOOD)) == []


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("ART coverage", ["ART", "% on treatment", "Couverture TAR", "TARV", "Охват АРТ"]),
        ("Number on ART", ["No. on ART", "Número en TAR"]),
        ("Circumcision", ["VMMC", "Male circumcision (%)", "Circoncision", "Circuncisão", "Обрезание"]),
        (
            "Condom use",
            [
                "Condoms",
                "uso de condón",
                "Utilisation du préservatif",
                "Uso de preservativo",
                "Использование презервативов",
            ],
        ),
        ("Safe needles", ["Clean needles", "NSP", "Seringues stériles"]),
        ("Screening", ["Blood screening", "Blood safety"]),
        ("Partners", ["Number of partners per year", "Parejas"]),
        ("Acts protected", ["Protected", "Percentage of acts protected"]),
        ("STI prevalence", ["STI", "Prevalencia de ITS"]),
    ],
)
def test_everyday_names(name, texts):
    assert [lever_named(text).name for text in texts] == [name] * len(texts)


def test_each_input_is_known_by_its_own_name():
    assert [lever_named(lever.name) for lever in LEVERS] == list(LEVERS)


def changes(*rows):
    return [change["text"] for change in with_rows(*rows)["scenarios"][0]["changes"]]


def test_the_results_say_what_each_row_did():
    assert changes(
        ("A", "MSM", "STI prevalence", "10%"),
        ("A", "MSM", "STI prevalence", None, 0.3),
        ("A", "Sex workers", "On PrEP", None, 2),
        ("A", "All", "STI cofactor", None, 1.5),
    )[1:] == [
        "“STI prevalence” for “MSM” falls by 70%, from 10% to 3%.",
        "“On PrEP” for “Sex workers” stays at 0%.",
        "“STI cofactor” rises by 50%, from 4 to 6.",
    ]


def test_a_change_for_all_groups_is_one_sentence():
    said_of_all = changes(("A", "All", "On PrEP", "10%"), ("A", "MSM", "On PrEP", "80%"), ("A", "All", "PrEP", None, 2))
    assert said_of_all[2].endswith("every group goes from 10%–80% to 20%–100%.")


def test_multiplying_0_changes_nothing():
    assert "changes nothing" in said(with_rows(("A", "MSM", "On PrEP", None, 0.5)), "E6")
    result = with_rows(("A", "All", "On PrEP", "10%"), ("A", "MSM", "On PrEP", None, 2))
    assert not warnings_in(result)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("MSM", "Condom use", "90%"), ("MSM", "Condom use", "95%")),
        (("MSM; Clients", "Condom use", "90%"), ("MSM", "Acts protected", "95%")),
        (("MSM", "ART coverage", "90%"), ("MSM", "Number on ART", 4000)),
        (("All", "Circumcision", "60%"), ("All", "Circumcision", "80%")),
    ],
)
def test_two_rows_for_one_input_are_named(first, second):
    findings = with_rows(("A", *first), ("A", *second))["findings"]
    assert [each["cells"] for each in findings if each["code"] == "scenario_input_repeated"] == [["D7", "D6"]]
