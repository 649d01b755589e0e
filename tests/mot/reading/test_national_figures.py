"""National figures that a team lists in its own words and places, around a table of its own."""

import pytest

from countries import bare, expected
from helpers import compute, needs_libreoffice, recalculated, refusal, results, saved_values
from own_tables import ADULTS, BASICS, CIRCUMCISED, COUNTRY, LIVING, ON_ART, WITH_ART, brief, outcome, own_table, total


@pytest.mark.parametrize(
    "label",
    [
        "Patients on ART",
        "Total number of patients currently on ART",
        "Number on ART (Dec 2022)",
        "Adults on ART as of 31 December 2022",
        "On ART, 31/12/2021",
        "Adults (15+) on ART",
        "Adultos em TARV no final de 2022",
        "PLHIV on treatment, Q4 2020 (source: new register)",
        "Patients sous ARV (fin décembre 2022)",
        "Pacientes en TAR al 31 de diciembre de 2022",
        "Doentes em TARV (dezembro de 2022)",
        "Пациенты, получающие АРТ, на конец 2022 г.",
    ],
)
def test_everyday_labels_need_no_warning(label):
    assert brief(own_table(WITH_ART | {"A3": label})) == (total(), [])


@pytest.mark.parametrize(
    "label",
    [
        "Male circumcision (medical and traditional)",
        "Circoncision (médicale et traditionnelle)",
        "Circuncisión médica y tradicional",
        "Circuncisão (médica e tradicional)",
        "Обрезание (медицинское и традиционное)",
    ],
)
def test_circumcision_of_both_kinds(label):
    assert brief(own_table(WITH_ART | {"A2": label})) == (total(), [])


@pytest.mark.parametrize("label", ["STI multiplier", "Multiplicateur IST", "Factor ITS", "Множитель ИППП"])
def test_a_teams_own_parameters(label):
    cells = {"A4": label, "B4": 3, "A5": "Probability M to F", "B5": 0.002, "A6": "Probability F to M", "B6": None}
    assert brief(own_table(WITH_ART | cells)) == (total(K8=3, G8=0.002, I8=0.02), [])


@pytest.mark.parametrize(
    "cells",
    [
        {"D1": "Number on ART", "D2": ON_ART},
        {"D1": "Number on ART", "E1": ON_ART, "G1": "Adult HIV prevalence", "H1": COUNTRY["D8"]},
        {"A26": "Number on ART", "B26": ON_ART},
        {"A27": "National figures", "A28": "Number on ART", "B28": ON_ART},
        {"A40": "Number on ART", "A41": ON_ART},
        {"J12": "Number on ART", "K12": ON_ART},
        {"K15": "Number on ART", "L15": ON_ART},
        {"K15": "Number on ART", "K16": ON_ART},
        {"A10": "Number on ART", "B10": ON_ART, "C10": "people", "D10": "Ministry register"},
        {"A3": "Number on ART", "B3": "Ministry register", "C3": ON_ART},
        {"A3": "Number on ART", "B3": 2021, "C3": ON_ART},
        {"A3": "Number on ART", "B3": ON_ART / 1000, "C3": "thousands"},
        {"A3": "On ART", "B3": 30, "C3": "%"},
        {"B4": "Men", "C4": "Women", "D4": "Total", "A5": "On ART", "B5": 1e4, "C5": ON_ART - 1e4, "D5": ON_ART},
        {"B4": 2022, "C4": "Target", "A5": "On ART", "B5": ON_ART, "C5": 2 * ON_ART},
    ],
    ids=lambda cells: " ".join(cells),
)
def test_a_figure_is_found_wherever_it_is(cells):
    assert brief(own_table(BASICS | cells)) == (total(), [])


def test_results_are_not_written_over_figures_beside_the_table():
    cells = {f"{label}{row}": value for row in range(14, 15) for label, value in (("L", "On ART"), ("M", ON_ART))}
    saved = saved_values(compute(own_table(BASICS | cells), "--iterations", 100)["output"], "MoT")
    assert (saved["L14"], saved["M14"], saved["L15"], saved["M15"]) == ("On ART", pytest.approx(ON_ART), None, None)


def test_columns_past_an_empty_one_may_be_the_tables():
    cells = {"J12": "Source", "J13": "HIV prevalence survey", "K12": "% on ART"}
    assert brief(own_table(BASICS | cells | {f"K{row}": "30%" for row in range(13, 24)})) == (total(), [])


def test_an_unknown_word_is_read_with_a_warning():
    assert brief(own_table(WITH_ART | {"A3": "Folk on ART"})) == (total(), [("header_not_understood", "A3")])


def test_a_total_population_may_be_of_all_ages():
    assert brief(own_table(WITH_ART | {"A1": "Total population"})) == (total(), [("figure_read_loosely", "B1")])
    assert brief(own_table(WITH_ART | {"A1": "Total population (15-49)"})) == (total(), [])


OTHERS = [
    ("Children on ART", 12_000),
    ("Enfants sous ARV", 12_000),
    ("Women on ART", 12_000),
    ("Sex workers on ART", 12_000),
    ("ART coverage target", 0.95),
    ("Number on ART, 2055", 900_000),
    ("New on ART this year", 30_000),
    ("Nuevos pacientes en TAR", 30_000),
    ("Nouveaux patients sous ARV", 30_000),
    ("Novos doentes em TARV", 30_000),
    ("Новые пациенты на АРТ", 30_000),
    ("ART sites", 450),
    ("Number not on ART", 450_000),
    ("ART coverage: 35%", None),
]


@pytest.mark.parametrize(("label", "number"), OTHERS)
def test_another_number_is_named_and_not_used(label, number):
    new_infections, (warning,) = outcome(own_table(BASICS | {"A3": label, "B3": number}))
    assert (new_infections, warning["code"]) == (total(0), "figure_not_used")
    assert label in warning["message"]


@pytest.mark.parametrize(
    ("label", "number"),
    [
        *OTHERS,
        ("Circumcisions performed", 80_000),
        ("VMMC, 2021", 80_000),
        ("Total population (all ages)", 2 * ADULTS),
        ("Total population", 2 * ADULTS),
        ("Population", 2 * ADULTS),
        ("% diagnosed", 0.8),
        ("Adults living with HIV", 700_000),
        ("Workshop with the ART team", 2021),
        ("ART drivers", 12),
        ("Participants", 25),
        ("ART", 2021),
        ("Mother-to-child transmission rate", 0.1),
        ("Upper bound", 90_000),
    ],
)
def test_another_number_displaces_nothing_and_needs_no_warning(label, number):
    cells = {"A1": label, "B1": number, "A4": "Adult population", "B4": ADULTS}
    assert brief(own_table(WITH_ART | cells)) == (total(), [])


@pytest.mark.parametrize(
    ("cells", "cell"),
    [
        ({"A4": "HIV prevalence among pregnant women", "B4": 0.2}, "B4"),
        ({"A4": "New infections", "B4": "50,000 (30,000-90,000)"}, "B4"),
        ({"A4": "Lower bound of new infections", "B4": 30_000, "A5": "Upper bound", "B5": 90_000}, "B5"),
        ({"A3": None, "B3": None, "B5": "Men", "C5": "Women", "A6": "On ART", "B6": 1e4, "C6": 2e4}, "B6"),
        ({"A3": None, "B3": None, "K15": "Children on ART", "L15": 5_000}, "L15"),
        ({"A4": "ART efficacy", "B4": 0.5}, "B4"),
        ({"A4": "Transmission probability per act", "B4": 0.002}, "B4"),
        ({"A2": "Circumcisions performed", "B2": 80, "A4": "Note: men circumcised", "B4": 0.5}, "B2"),
    ],
)
def test_other_mentions(cells, cell):
    assert brief(own_table(WITH_ART | cells))[1] == [("figure_not_used", cell)]


def test_a_list_of_targets_is_not_read():
    cells = {"A5": "Targets", "A6": "ART coverage", "B6": 0.95}
    assert brief(own_table(BASICS | cells)) == (total(0), [("figure_not_used", "B6")])


def test_a_doubtful_figure_does_not_displace_a_plain_one():
    cells = {"A3": "Number on ART (amended)", "B3": 1.2 * ON_ART, "A4": "ART coverage", "B4": "30%"}
    assert brief(own_table(BASICS | cells)) == (total(), [("figure_given_twice", "B3")])


def test_the_tables_totals_are_no_figures():
    cells = {"A26": "Total", "B26": 1, "C26": 1, "A27": "Weighted HIV prevalence", "D27": 0.05}
    cells |= {"A33": "Crude HIV prevalence", "B33": "=AVERAGE(D13:D23)"}
    assert brief(own_table(WITH_ART | cells)) == (total(), [])


def test_a_range_under_its_two_headings():
    cells = {"B5": "Low", "C5": "High", "A6": "New infections", "B6": 100, "C6": 900_000}
    read = {each["field"]: each["cell"] for each in results(own_table(WITH_ART | cells))["inputs"] if not each["group"]}
    assert (read["low"], read["high"]) == ("B6", "C6")


@pytest.mark.parametrize(
    "cells",
    [
        {"B4": 2015, "C4": 2022, "A5": "On ART", "B5": 5_000, "C5": ON_ART},
        {"B4": "Dec 2022", "C4": "Dec 2015", "A5": "On ART", "B5": ON_ART, "C5": 5_000},
        {"A4": "On ART (2015)", "B4": 5_000, "A5": "On ART (2022)", "B5": ON_ART},
        {"E1": "On ART", "D2": 2015, "E2": 5_000, "D3": 2022, "E3": ON_ART},
        {"B4": 2015, "C4": "Source", "D4": 2022, "A5": "On ART", "B5": 5_000, "C5": "Register", "D5": ON_ART},
        {"B4": 2022, "C4": 2023, "A5": "On ART", "B5": ON_ART},
        dict.fromkeys(BASICS)
        | {"B1": "Adult population", "C1": "Male circumcision", "D1": "On ART"}
        | {"A2": 2015, "B2": ADULTS, "C2": 0.1, "D2": 5_000, "A3": 2022, "B3": ADULTS, "C3": CIRCUMCISED, "D3": ON_ART},
    ],
)
def test_of_two_years_the_later_is_taken(cells):
    new_infections, (warning,) = outcome(own_table(BASICS | cells))
    assert new_infections == total()
    assert "Those of 2022 are used" in warning["message"]


def test_two_numbers_with_no_headings():
    assert brief(own_table(WITH_ART | {"C3": 5_000})) == (total(), [("figure_with_several_numbers", "B3")])


@pytest.mark.parametrize(
    "labels",
    [
        ("% diagnosed", "% of diagnosed on ART"),
        ("% des PVVIH dépistées", "% des personnes dépistées sous TAR"),
        ("Supresión viral",),
        ("Доля ЛЖВ с подавленной вирусной нагрузкой",),
    ],
)
def test_the_cascade_gets_one_warning(labels):
    cells = {f"{col}{row}": value for row, label in enumerate(labels, 3) for col, value in (("A", label), ("B", "60%"))}
    new_infections, (warning,) = outcome(own_table(BASICS | cells))
    assert (new_infections, warning["code"]) == (total(0), "cascade_not_used")
    assert all(label in warning["message"] for label in labels)


def test_a_bare_percentage_in_a_cascade_is_doubted():
    cells = {"A3": "% diagnosed", "B3": "60%", "A4": "% on ART", "B4": "30%"}
    assert brief(own_table(BASICS | cells)) == (total(), [("figure_read_loosely", "B4")])


NO_ART = dict.fromkeys([f"N{row}" for row in (8, *range(15, 26))])


def test_suppression_in_the_row_of_national_figures():
    assert brief(bare(NO_ART | {"N7": "Viral suppression", "N8": "40%"}))[1] == [("cascade_not_used", "N8")]


@pytest.mark.parametrize("one_size", [False, True])
def test_figures_on_a_sheet_of_their_own(one_size):
    cells = {f"National!{ref}": value for ref, value in WITH_ART.items()}
    __, (warning,) = outcome(own_table(cells | {"A1": "Adult population", "B1": ADULTS}, one_size))
    assert (warning["code"], warning["sheet"], warning["cells"]) == ("figure_on_other_sheet", "National", ["B2", "B3"])


def test_one_column_of_sizes_uses_the_figures_above_it():
    def new_infections(cells):
        result = results(own_table(cells, one_size=True), iterations=100)
        return {group["key"]: group["new_infections"] for group in result["groups"]}

    on_art = {f"N{row}": 0.3 * living for row, living in LIVING.items()}
    right, found = expected(COUNTRY | on_art, "partner"), new_infections(WITH_ART)
    # These groups are of one sex, which a single size cannot tell of the others.
    for key in ("clients", "sex_workers", "msm"):
        assert found[key] == pytest.approx(right[key])


@needs_libreoffice
def test_the_formulas_of_such_a_sheet_know_its_figures():
    result = compute(own_table(WITH_ART, one_size=True), "--iterations", 100)
    ours = saved_values(result["output"], "MoT")
    again = saved_values(recalculated([result["output"]])[0], "MoT")
    assert len(ours) > 120
    assert dict(again) == pytest.approx(dict(ours))


def test_typed_probabilities_leave_no_use_for_the_figures():
    typed = {"H12": "Transmission probability, no STI"} | {f"H{row}": 0.001 for row in range(13, 25)}
    __, (warning,) = outcome(own_table(WITH_ART | typed, one_size=True))
    assert (warning["code"], warning["cells"][:2]) == ("figure_overruled", ["B2", "B3"])


@pytest.mark.parametrize(
    ("cells", "warnings"),
    [
        (NO_ART, [("no_art_given", "N8")]),
        (NO_ART | {"N8": 0}, []),
        (NO_ART | {"N15": 0}, []),
        (NO_ART | {"N8": "n/a"}, [("value_not_known", "N8")]),
        ({"N8": None}, []),
        ({"L8": None}, [("no_circumcision_given", "L8")]),
        ({"L8": 0}, []),
    ],
)
def test_no_figure_at_all(cells, warnings):
    assert brief(bare(cells))[1] == warnings


def test_the_warning_says_what_is_at_stake():
    __, (warning,) = outcome(own_table(WITH_ART | {"B3": None}))
    assert warning["cell"] == "B3"
    assert (
        f"50% would give {total(0.5).expected:,.0f} new infections, and not {total(0).expected:,.0f}"
        in warning["message"]
    )


def test_a_table_in_another_language():
    headers = "Kundi|Asilimia ya wanaume|Asilimia ya wanawake|Kiwango cha VVU|Magonjwa ya zinaa|Wapenzi|Matendo|Kondomu"
    cells = dict(zip((f"{col}12" for col in "ABCDEFGH"), headers.split("|"), strict=True))
    cells |= {f"A{row}": f"Kundi namba {row}" for row in range(13, 26)}
    assert "It reads English, Français, Español, Português and Русский" in refusal(own_table(cells))[None]


def test_a_note_says_how_one_column_of_sizes_was_divided_between_the_sexes():
    result = results(own_table(WITH_ART, one_size=True), iterations=100)
    assert [each["severity"] for each in result["findings"] if each["code"] == "sexes_assumed"] == ["note"]
