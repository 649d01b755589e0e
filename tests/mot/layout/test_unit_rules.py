"""What the words of a header do to its numbers."""

import pytest

from mot_excel.mot.layout.fields import COLUMNS, NATIONAL
from mot_excel.mot.layout.headers import header_terms
from mot_excel.mot.layout.units import Unconvertible, conversion_of, conversion_of_range


def converted(key, header):
    return conversion_of((NATIONAL | COLUMNS)[key], header_terms(header))


@pytest.mark.parametrize(
    ("period", "in_a_year"),
    [
        ("per year", 1),
        ("per half year", 2),
        ("per quarter", 4),
        ("per month", 12),
        ("per fortnight", 26),
        ("per week", 52),
        ("per day", 365),
        ("in the last 6 months", 2),
        ("in the last 30 days", 12),
        ("in the last 7 days", 52),
        ("in the last 5 days", 73),
        ("in the last 7 months", 12 / 7),
        ("in the last 30 weeks", 52 / 30),
        ("in 2 years", 0.5),
        ("at 15-24 years", 1),
        ("in the 2012 year", 1),
        ("in 2012 among adults in 6 months", 2),
        ("in the 2012 wave 6 months", 2),
    ],
)
def test_a_period_becomes_a_year(period, in_a_year):
    assert converted("partners", f"Partners {period}")[0].factor == pytest.approx(in_a_year)


@pytest.mark.parametrize(
    ("key", "header", "factor"),
    [
        ("men", "Number of men", 1),
        ("men", "Number of men (hundreds)", 100),
        ("men", "Number of men (thousands)", 1000),
        ("men", "Number of men (10,000)", 10_000),
        ("men", "Number of men (lakhs)", 100_000),
        ("men", "Number of men (millions)", 1_000_000),
        ("men", "Number of men (share of size)", 1),
        ("new_infections", "New infections per month (thousands)", 12_000),
        ("on_art", "Number on ART per year", 1),
        ("hiv", "HIV prevalence (%)", 1),
        ("hiv", "HIV prevalence per 1,000", 0.001),
        ("hiv", "HIV prevalence (‰)", 0.001),
        ("hiv", "HIV prevalence rate (number)", 1),
        ("beta", "Transmission probability", 1),
        ("beta", "Transmission probability (%)", 0.01),
        ("beta", "Transmission per 10,000 acts", 0.0001),
        ("beta", "Transmission (% per 1,000)", 0.001),
        ("beta", "Number of transmissions per 1,000 acts", 0.001),
        ("route", "Route (%)", 1),
        ("per_100k", "Incidence", 1),
        ("per_100k", "Incidence per 100,000", 1),
        ("per_100k", "Incidence per 1,000", 100),
        ("per_100k", "Incidence (%) per 100", 1000),
        ("acts", "Acts", 1),
        ("acts", "Acts per partner per week", 52),
        ("acts", "Acts per regular per month", 12),
    ],
)
def test_multiples_and_rates(key, header, factor):
    conversion, _ = converted(key, header)
    assert (conversion.factor, conversion.complement) == (pytest.approx(factor, rel=1e-12), False)


@pytest.mark.parametrize(
    ("key", "header", "left"),
    [
        ("partners", "Partners in 6 months", ["partners"]),
        ("partners", "Urban partners monthly", ["urban", "partners"]),
        ("protected", "Condom monthly ‰", ["condom", "monthly"]),
        ("protected", "Condom yearly", ["condom"]),
        ("protected", "Acts not protected yearly", ["acts", "not protected"]),
    ],
)
def test_a_unit_that_is_applied_is_taken_out_of_the_words_and_a_shares_period_is_not(key, header, left):
    assert [term.text for term in converted(key, header)[1]] == left


@pytest.mark.parametrize("header", ["Condom use last month", "Condom use in 2 years"])
def test_a_share_is_the_same_over_any_period(header):
    assert converted("protected", header)[0].factor == 1


@pytest.mark.parametrize(
    ("key", "header", "is_opposite"),
    [
        ("protected", "Unprotected acts (%)", True),
        ("protected", "Acts not protected by a condom (%)", True),
        ("protected", "Condom not used (%)", True),
        ("protected", "Acts without a condom (%)", True),
        ("percent_on_art", "% not covered by ART", True),
        ("hiv", "% HIV negative", True),
        ("circumcised", "% uncircumcised", True),
        ("prep", "% not on PrEP", True),
        ("prep", "% of the uninfected on PrEP", False),
        ("protected", "Acts protected (%)", False),
        ("beta", "No STI", False),
        ("male_to_female", "Male to female, per unprotected act", False),
    ],
)
def test_a_share_can_be_given_as_its_opposite(key, header, is_opposite):
    assert converted(key, header)[0].complement is is_opposite


@pytest.mark.parametrize(
    ("key", "header", "reason"),
    [
        ("partners", "Lifetime partners", "a unit that cannot"),
        ("partners", "Partners per week or month", "a unit that cannot"),
        ("men", "Men (thousands or millions)", "a unit that cannot"),
        ("hiv", "HIV per 100 or per 1,000", "a unit that cannot"),
        ("partners", "Partners per 1,000", "a rate per"),
        ("men", "Men per 1,000", "a rate per"),
        ("partners", "Partners (thousands)", "a multiple"),
        ("hiv", "HIV prevalence (thousands)", "a multiple"),
        ("beta", "Transmission (thousands)", "a multiple"),
        ("on_art", "Number on ART per month", "a period"),
        ("on_art", "Number on ART in 2 years", "a period"),
        ("cofactor", "STI cofactor per month", "a period"),
        ("beta", "Transmission per year", "a period"),
        ("hiv", "Number with HIV", "a number where"),
        ("men", "Men (%)", "where people are"),
        ("women", "Women (%)", "where people are"),
        ("on_art", "ART coverage", "where people are"),
        ("partners", "Partners (%)", "where a number is"),
        ("acts", "Acts per year", "each partner"),
        ("acts", "Total acts", "each partner"),
        ("acts", "Regular acts per person", "each partner"),
        ("acts", "Total regular acts", "each partner"),
        ("on_art", "Number not on ART", "a negation"),
        ("acts", "Unprotected acts per partner", "a negation"),
        ("protected", "Acts protected (%), not regular", "a negation"),
        ("protected", "Unprotected acts (%), not regular", "a negation"),
        ("protected", "Unprotected acts of the untreated (%)", "a negation"),
        ("protected", "Acts protected of the untreated (%)", "a negation"),
        ("protected", "Acts (%) of the untreated", "a negation"),
        ("protected", "Protected or unprotected acts (%)", "a negation"),
        ("beta", "Transmission of the untreated", "a negation"),
    ],
)
def test_what_cannot_be_converted_is_refused_with_the_reason(key, header, reason):
    with pytest.raises(Unconvertible) as refused:
        converted(key, header)
    assert reason in refused.value.problem.english


def test_a_range_is_the_same_in_any_unit_but_not_for_the_opposite():
    conversion, left = conversion_of_range(header_terms("Partners monthly"))
    assert (conversion.factor, conversion.complement, [term.text for term in left]) == (1, False, ["partners"])
    for header in ("Unprotected acts", "Partners, not regular"):
        with pytest.raises(Unconvertible):
            conversion_of_range(header_terms(header))
