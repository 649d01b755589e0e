"""Every word of a header counts: it is understood, converted, or named."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.comments import Comment

import mot_excel
from countries import HEADERS, ROWS, bare, country, expected, team_workbook
from helpers import (
    FEW_RUNS,
    JAMAICA,
    MAIN,
    MANUAL_2005,
    by_key,
    compute,
    edited,
    load,
    needs_libreoffice,
    recalculated,
    refusal,
    results,
    said,
    saved_values,
    warnings_in,
)

CELLS = country()
EXPECTED = pytest.approx(expected(CELLS), rel=1e-9)


def column(name, change, number_format=None):
    refs = [name] if name in CELLS else [f"{name}{row}" for row in ROWS.values() if f"{name}{row}" in CELLS]
    return {ref: (change(CELLS[ref]), number_format) if number_format else change(CELLS[ref]) for ref in refs}


def opposite(name):
    return column(name, lambda value: 1 - value)


def times(name, factor):
    return column(name, lambda value: value * factor, "General")


IN_THOUSANDS = {
    ref: value
    for row in ROWS.values()
    for percent, number in ("CE", "DF")
    for ref, value in ((f"{number}{row}", CELLS[f"{percent}{row}"] * CELLS["C8"] / 2000), (f"{percent}{row}", None))
}
CONVERTED = [
    *(
        ("M14", text, opposite("M"))
        for text in (
            "Unprotected acts (%)",
            "% of acts not protected by a condom",
            "Condom not used (%)",
            "% d'actes non protégés",
            "% de atos sem preservativo",
            "Доля незащищенных контактов",
        )
    ),
    ("M14", "% acts without a condom", column("M", lambda value: 100 - 100 * value, "General")),
    *(("L7", text, opposite("L8")) for text in ("Uncircumcised men (%)", "% hommes non circoncis")),
    ("H14", "% HIV negative", opposite("H")),
    ("J14", "% without STI", opposite("J")),
    ("J14", "STI prevalence per 1,000", times("J", 1000)),
    ("H14", "Prévalence du VIH (‰)", times("H", 1000)),
    ("D7", "HIV prevalence per 100 000 (source: DHS)", times("D8", 100_000)),
    *(
        ("C7", text, times("C8", 1e-3))
        for text in ("Adult population (x 1,000)", "Adultes, en milliers", "Население, тыс. чел.")
    ),
    ("C7", "Población adulta (millones)", times("C8", 1e-6)),
    ("N14", "Number on ART ('000s)", times("N", 1e-3)),
    ("E13", "Number with risk behaviour (thousands)", IN_THOUSANDS),
    ("G7", "Male to female, per 10,000 acts", times("G8", 10_000)),
    ("L14", "Acts/partner/month", {**times("L", 1 / 12), "L26": None, "L27": None}),
    ("L14", "Acts per partner in the last 6 months", {**times("L", 1 / 2), "L26": None, "L27": None}),
]


@pytest.mark.parametrize(("ref", "header", "cells"), CONVERTED, ids=[header for _, header, _ in CONVERTED])
def test_a_unit_or_a_negation_is_converted_with_a_note(ref, header, cells):
    result = results(bare({ref: header, **cells}))
    assert by_key(result) == EXPECTED
    assert any(header in finding["message"] for finding in result["findings"] if finding["severity"] == "note")
    assert "converted" in {each["how"] for each in result["inputs"]}


def test_partners_in_a_month_are_multiplied_with_a_warning():
    result = results(bare({"K14": "Partenaires par mois", **times("K", 1 / 12)}))
    assert by_key(result) == EXPECTED and "new ones" in said(result, "K14")


@pytest.mark.parametrize(
    ("ref", "header"),
    [
        ("L14", "Sex acts per year"),
        ("L14", "Nombre total d'actes"),
        ("L14", "Unprotected acts per partner"),
        ("K14", "Lifetime partners"),
        ("K14", "Partners per 1,000"),
        ("M14", "% of acts not unprotected"),
        ("M14", "Number of acts protected"),
        ("M14", "% not xyzzy"),
        ("H14", "HIV prevalence (thousands)"),
        ("N14", "Number not on ART"),
        ("L7", "Number of men circumcised"),
        ("C7", "Adult population (thousands, millions)"),
        ("E7", "Low (%)"),
    ],
)
def test_what_cannot_be_converted_is_an_error_that_quotes_the_header(ref, header):
    assert header in refusal(bare({ref: header}))[ref]


@pytest.mark.parametrize(
    ("ref", "header", "read_as"),
    [
        ("H14", "HIV prevalence among partners", "Prevalence of HIV (%)"),
        ("K14", "Casual partners per year", "Number of partners per year"),
        ("C7", "Adult population aged 15-24 (urban)", "population size"),
        ("M14", "Kondomgebrauch", "acts protected"),
        ("C13", "Percent of urban people", "Percent with risk behaviour, Male"),
    ],
)
def test_other_words_give_a_warning_that_says_how_the_column_was_read(ref, header, read_as):
    result = results(bare({ref: header}))
    assert by_key(result) == EXPECTED
    assert any(header in message and read_as in message for message in warnings_in(result))


def test_a_unit_may_have_a_header_row_to_itself():
    assert by_key(results(bare({"J13": "STI prevalence", "J14": "per 1000", **times("J", 1000)}))) == EXPECTED


def test_a_percentage_under_a_header_that_says_per_1000_is_refused():
    assert "per 1,000" in refusal(bare({"J14": "STI prevalence per 1,000"}))["J17"]


def test_the_manuals_own_wording_gives_no_warning():
    wording = {
        "C7": "Adult (aged 15-49 years) population size", "D7": "Estimated HIV prevalence",
        "G14": "Size of risk populations",
        "H14": "Current estimated HIV prevalence by risk population", "I14": "Number of HIV infections",
        "J14": "Prevalence of sexually-transmitted infections (STI)", "K14": "Average number of partners per year",
        "L14": "Average number of acts of potential HIV risk exposures per partner per year",
        "M14": "Average percentage of acts of exposure that are protected", "N14": "Number of people receiving ART",
        "P13": "Transmission probability per risky exposure act", "L7": "Percentage of adult men that are circumcised",
        "B15": "Injecting drug users (IDU)", "B16": "Regular sex partners of those who inject drugs",
        "B19": "Regular, non-commercial, sex partners of clients of sex workers", "B24": "Stable heterosexual couples",
        "B23": "Regular, spousal or cohabiting, sex partners of those who engage in casual heterosexual sex",
    }  # fmt: skip
    result = results(bare(wording))
    assert (by_key(result), warnings_in(result)) == (EXPECTED, [])


ADDED = [
    "not", "non", "without", "sans", "sin", "не", "per month", "weekly", "per day", "per 1,000", "per 100,000",
    "(thousands)", "in millions", "'000", "(%)",
    "number of", "urban", "women", "male", "partners", "STI", "on ART", "total", "low",
    "unprotected", "2008", "15-24", "xyzzy", "rate", "new",
]  # fmt: skip
NAMED = sorted(ref for ref in HEADERS if int(ref[1:]) < 15 and ref != "B14")


@pytest.mark.long
@settings(max_examples=300)
@given(st.sampled_from(NAMED), st.sampled_from(ADDED), st.integers(0, 5))
def test_a_word_added_to_any_header_never_gives_another_number_in_silence(ref, added, place):
    words = HEADERS[ref].split()
    header = " ".join([*words[:place], added, *words[place:]])
    path = team_workbook(CELLS | {ref: header}, extras=False)
    try:
        found = results(path, iterations=1, ignore_range=True, free_prevalence=True, may_lack_bounds=True)
        is_clean, messages = by_key(found) == EXPECTED, [finding["message"] for finding in found["findings"]]
    except mot_excel.InputError as error:
        is_clean, messages = False, [finding.message for finding in error.findings]
    assert is_clean or any(header in message for message in messages), header


def test_a_range_of_the_opposite_is_refused_and_the_main_sheets_unit_follows_a_link():
    assert "negation" in refusal(edited(JAMAICA, {"Input-Ranges!G12": "Acts not protected"}))["G12"]
    cells = {"E6": "Range of new infections (thousands)", "E8": 1.6, "F8": 3.6}
    assert results(edited(JAMAICA, cells))["uncertainty"] == results(JAMAICA)["uncertainty"]


def test_results_are_written_in_the_unit_of_their_column():
    headers = {"G14": "Total number (thousands)", "T14": "Incidence per 1,000", "S14": "% of incidence, not adjusted"}
    result = compute(bare(headers), *FEW_RUNS)
    sheet, size = load(result["output"], values=True)[MAIN], CELLS["D17"] * CELLS["C8"] / 2
    assert [sheet[ref].value for ref in ("G17", "G28", "T17", "S17")] == pytest.approx(
        [size / 1000, CELLS["C8"] / 1000, expected(CELLS)["sex_workers"] / size * 1000, None]
    )
    assert "left as it is" in said(result, "S14")
    again = results(result["output"])
    assert (by_key(again), again["audit"]) == (EXPECTED, [])


def test_a_2005_sheet_in_thousands():
    sizes = {f"C{row}": load(MANUAL_2005).active[f"C{row}"].value / 1000 for row in range(4, 18)}
    result = results(edited(MANUAL_2005, {"C2": "Number (000s)", **sizes}))
    assert round(by_key(result)["clients"]) == 16_132


@needs_libreoffice
def test_the_live_formulas_keep_in_step_with_every_conversion():
    together = {
        ref: value for at, header, cells in CONVERTED for ref, value in ({at: header} | cells).items() if at != "M14"
    }
    variants = [
        together | {"M14": "% not protected", **opposite("M")},
        {
            "G14": "Total (thousands)",
            "I14": "Number HIV+ (thousands)",
            "P13": "Transmission per 1,000 acts",
            "N17": None,
        },
        {"L7": "% not circumcised", "L8": None},
    ]
    computed = [
        compute(edited(team_workbook(extras=False), cells, name=f"{n}.xlsx"), *FEW_RUNS)
        for n, cells in enumerate(variants)
    ]
    assert by_key(computed[0]) == EXPECTED
    for result, path in zip(computed, recalculated([each["output"] for each in computed]), strict=True):
        sheet = saved_values(path)
        assert [sheet[f"R{row}"] for row in ROWS.values()] == pytest.approx(list(by_key(result).values()), rel=1e-9)


def test_a_unit_outside_the_headers_gets_a_warning():
    def comment(book):
        book.active["L14"].comment = Comment("Monthly figures", "")

    result = results(
        bare(
            {"B32": "* per month", "B2": "Figures in thousands", "B33": "In the last 12 months, of 4 million"}, comment
        )
    )
    assert {each["cell"] for each in result["findings"] if "was not applied" in each["message"]} == {"B32", "B2", "L14"}
