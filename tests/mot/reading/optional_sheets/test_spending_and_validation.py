import numpy as np
import pytest

from helpers import FEW_RUNS, JAMAICA, by_key, compute, edited, load, results, said, warnings_in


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
