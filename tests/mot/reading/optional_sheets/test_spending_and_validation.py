from functools import cache

import numpy as np
import pytest

from helpers import FEW_RUNS, JAMAICA, by_key, compute, edited, load, results, said, warnings_in
from mot_excel.mot.options import Options
from mot_excel.mot.reading.optional_sheets.programmes import groups_served
from mot_excel.mot.reading.workbook import read
from mot_excel.mot.vocabulary.group_names import GroupNames
from mot_excel.spreadsheet.reading.formats import open_xlsx


def spending(*rows, cells=(), change=None):
    typed = {
        f"Spending!{column}{row}": value
        for row, line in enumerate(rows, 18)
        for column, value in zip("AB", line, strict=True)
    }
    result = results(edited(JAMAICA, typed | dict(cells), change), iterations=10)
    return result, {
        row["key"] or row["label"]: row["amount"] for row in result["spending"] if row["amount"] is not None
    }


@pytest.mark.parametrize(
    "text", ["120 000 €", "$120,000", "US$ 120,000.00", "120.000 FCFA", "KES 120000", "120 000 руб."]
)
def test_amounts_with_currency_signs(text):
    assert spending(("MSM", text))[1] == {"msm": 120_000}


def test_a_bad_amount_or_another_currency_is_left_out():
    result, amounts = spending(
        ("MSM", "$5"), ("FSW", "USD 7"), ("Clients", "9 €"), ("IDU", "a lot"), ("CHS", "1-2 million")
    )
    assert amounts == {"msm": 5, "sex_workers": 7}
    assert all("left out" in said(result, cell) for cell in ("B20", "B21", "B22"))


THREE = (("MSM", 5), ("FSW", 7), ("Clients", 900))


@pytest.mark.parametrize(
    "cells",
    [
        {"C4": "Devise", "C18": "usd", "C19": "US$", "C20": "Shillings kényans"},
        {"C18": "USD", "C19": "USD", "C20": "KES"},
        {"B18": (5, "[$$-409]#,##0"), "B19": (7, '"$"#,##0.00_)'), "B20": (900, "[$KES] #,##0")},
        {"B4": "Spending (€)", "B20": (900, '#,##0\\ "FCFA"')},
        {"B4": "Spending (USD)", "B20": "Ksh 0.9k"},
        {"B4": "Spending, US$", "A20": "Clients (KES)"},
    ],
)
def test_currencies_are_not_added_wherever_they_are_named(cells):
    result, amounts = spending(*THREE, cells={f"Spending!{ref}": value for ref, value in cells.items()})
    assert amounts == {"msm": 5, "sex_workers": 7}
    assert len(warnings_in(result)) == 1 and "one currency" in said(result, "B20")


def test_one_currency_by_several_names_is_one():
    result, amounts = spending(("MSM", "KES 1.5 million"), ("FSW", "7 Ksh"), ("Clients", (9, "[$Ksh-441]#,##0")))
    assert amounts == {"msm": 1_500_000, "sex_workers": 7, "clients": 9} and not warnings_in(result)


def test_a_currency_that_one_row_alone_names_is_a_doubt():
    assert "name no currency" in said(spending(*THREE, cells={"Spending!B20": "KES 900"})[0], "B20")


def test_a_multiple_in_the_header_and_in_a_cell_is_not_added():
    result, amounts = spending(("MSM", 1.5), ("FSW", "250k"), cells={"Spending!B4": "Spending (millions)"})
    assert amounts == {"msm": 1.5} and "only once" in said(result, "B19")


SERVED = {
    "msm": ["MSM outreach", "Drop-in centres for men who have sex with men", "Prévention auprès des HSH"],
    "sex_workers": ["Programmes for sex workers", "Programas para trabajadoras sexuales", "Condoms (FSW)"],
    "idu": ["Harm reduction", "Outreach to drug users", "Needle and syringe programmes", "Программы для ПИН"],
    "sex_workers+clients": ["Programmes for sex workers and their clients"],
    "partners_idu": ["Testing for partners of IDU"],
    "": [
        *("PMTCT", "ARV drugs", "Procurement of drugs", "Injectable PrEP", "Blood tests", "Couples counselling"),
        *("High-risk groups", "Outreach excluding MSM", "MSM clinics and FSW outreach"),
    ],
}


@pytest.mark.parametrize(("label", "keys"), [(label, keys) for keys, labels in SERVED.items() for label in labels])
def test_whom_a_programme_serves(label, keys):
    assert "+".join(groups_served(group_names(), label)) == keys


@cache
def group_names():
    return GroupNames(read(open_xlsx(JAMAICA.read_bytes()), Options()).study.model.inputs.groups)


def test_programmes_go_to_their_groups_with_one_note():
    result, amounts = spending(("MSM", 5), ("MSM outreach", 20), ("Harm reduction", 7))
    assert amounts == {"msm": 25, "idu": 7}
    assert [each["cells"] for each in result["findings"] if each["sheet"] == "Spending"] == [["B19", "B20"]]


@pytest.mark.parametrize(
    ("rows", "wanted"),
    [
        ([("MSM", 120), ("of which PrEP for MSM", 40), ("dont préservatifs", 10)], {"msm": 120}),
        ([("MSM", 120), ("Condoms", 50), ("of which MSM", 40)], {"msm": 120, "Condoms": 50}),
        ([("Outreach", 100), ("of which MSM", 40), ("incl. FSW", 50)], {"Outreach": 10, "msm": 40, "sex_workers": 50}),
        ([("MSM", 20), ("FSW", 30), ("Key populations (MSM, FSW)", 50)], {"msm": 20, "sex_workers": 30}),
    ],
)
def test_parts_are_counted_once(rows, wanted):
    assert spending(*rows)[1] == wanted


def test_subtotals_are_not_counted_again():
    rows = [
        ("FSW", 100),
        ("Sex workers", 50),
        ("Total: sex workers", 150),
        ("Key populations", "=SUM(B18:B19)"),
        ("MSM total", 30),
        ("Total", 180),
    ]
    assert spending(*rows)[1] == {"sex_workers": 150, "msm": 30}


def test_spending_on_no_group_is_shown_apart_and_counts_in_the_total():
    result, amounts = spending(("MSM", 25), ("Mass media", 75))
    assert amounts == {"msm": 25, "Mass media": 75} and warnings_in(result) == []
    assert [result["spending"][-1][key] for key in ("key", "share_of_spending", "share_acquired")] == [None, 0.75, None]


@pytest.mark.parametrize(
    "make",
    [
        lambda: spending(("Sex workers & clients", 10)),
        lambda: spending(cells={"Spending!B7": 10}, change=lambda book: book["Spending"].merge_cells("B7:B8")),
    ],
)
def test_spending_on_two_groups_stands_beside_their_sum(make):
    result, amounts = make()
    rows, shares = {row["key"]: row for row in result["spending"]}, by_key(result, "share")
    assert amounts == {"sex_workers+clients": 10} and not rows.keys() & {"sex_workers", "clients"}
    assert rows["sex_workers+clients"]["share_acquired"] == pytest.approx(shares["sex_workers"] + shares["clients"])


def test_a_second_column_of_amounts_is_named():
    result, amounts = spending(cells={"Spending!B7": 1, "Spending!C4": 2011, "Spending!C7": 3})
    assert amounts == {"sex_workers": 1} and "(B4) are used" in said(result, "C4")


def test_a_share_for_two_groups_is_judged_by_the_bounds_of_their_sum():
    cells = {"Validation!A7": "Sex workers and clients", "Validation!E7": 0.066, "Validation!E8": None}
    result = compute(edited(JAMAICA, cells), *FEW_RUNS)
    book = load(result["output"], values=True)
    together = np.percentile([row[3] + row[4] for row in list(book["Runs"].values)[1:]], [50, 2.5, 97.5])
    assert [cell.value for cell in book["Validation"][7]][1:6] == [*map(pytest.approx, together), 0.066, "yes"]
    assert [row["keys"] for row in result["validation"] if "clients" in row["keys"]] == [["sex_workers", "clients"]]


def test_a_share_for_no_group_is_named():
    result = results(edited(JAMAICA, {"Validation!A18": "Mother to child", "Validation!E18": 0.1}))
    assert "no group on the main sheet. It is left out" in said(result, "A18")


def test_ranges_for_two_groups_go_to_both():
    def spread(cells):
        return results(edited(JAMAICA, cells))["uncertainty"]

    gone = {f"Input-Ranges!{column}16": None for column in "ABCDEF"}
    assert spread(gone | {"Input-Ranges!A15": "FSW / clients", "Input-Ranges!C15": 0.5}) == spread(
        {"Input-Ranges!C15": 0.5, "Input-Ranges!C16": 0.5}
    )


@pytest.mark.parametrize("header", ["Dépenses 2022 (USD)", "Budget", "Расходы, руб."])
def test_spending_under_other_headers_and_a_subtotal_by_another_name(header):
    assert spending(("MSM", 25), ("FSW", 75), ("Key populations", 100), cells={"Spending!B4": header})[1] == {
        "msm": 25,
        "sex_workers": 75,
    }


def source(header, values, number_format="General", cells=()):
    """The shares of sex workers, MSM and casual sex, as they are compared."""
    typed = {f"Validation!G{row}": (value, number_format) for row, value in zip((7, 10, 12), values, strict=True)}
    result = results(edited(JAMAICA, typed | {"Validation!G4": header} | dict(cells)), iterations=10)
    return result, [row["share"] for row in result["validation"] if row["source"] == header]


@pytest.mark.parametrize(
    ("header", "values", "number_format"),
    [
        ("Cases (n)", (1, 3, 16), "General"),
        ("Casos notificados", (2, 6, 32), "General"),
        ("Registry", (50, 150, 800), "General"),
        ("Registry", (0.5, 1.5, 8), "0%"),
        ("New infections per year", (50.5, 151.5, 808), "General"),
    ],
)
def test_counts_become_shares(header, values, number_format):
    result, shares = source(header, values, number_format)
    assert shares == pytest.approx([0.05, 0.15, 0.8])
    assert "share of 80.0%" in said(result, "G12", "note") and not warnings_in(result)


def test_counts_are_shares_of_a_larger_total():
    total = {"Validation!A18": "Total", "Validation!G18": 2000}
    assert source("Cases", (50, 150, 800), cells=total)[1] == pytest.approx([0.025, 0.075, 0.4])


def test_cases_in_no_group_of_ours_are_part_of_the_whole():
    rows = {
        "Validation!A18": "Unknown",
        "Validation!G18": 1000,
        "Validation!A19": "of which men",
        "Validation!G19": 400,
    }
    assert source("Cases", (50, 150, 800), cells=rows)[1] == pytest.approx([0.025, 0.075, 0.4])


@pytest.mark.parametrize("header", ["Cases (%)", "Study 2010", "% of incidence", "Share of new infections"])
def test_shares_of_a_few_groups_stay_as_they_are(header):
    assert source(header, (0.05, 0.15, 0.2), "0%")[1] == pytest.approx([0.05, 0.15, 0.2])


@pytest.mark.parametrize(
    "header",
    ["Cohort (% per year)", "Incidence (%)", "Taux d'incidence", "Casos por 100 000", "На 1000 человек", "/100 PY"],
)
def test_rates_are_not_compared(header):
    result, shares = source(header, (3.1, 5.2, 0.4))
    assert shares == [] and len(warnings_in(result)) == 1 and "own rate" in said(result, "G4")
