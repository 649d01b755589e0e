"""What a release has promised. Things may be added here, and never changed or removed."""

import csv
import inspect
from pathlib import Path

import pytest

import mot_excel
from countries import country, expected
from helpers import JAMAICA, ROOT, as_json, by_key, cli, compute, edited, load, said
from mot_excel.cli import commands
from mot_excel.mot.layout.record import FORMAT

FORMAT_1 = ROOT / "tests" / "fixtures" / "format-1"
MODEL = "--iterations --seed --sti-rule --ignore-range --free-prevalence --infectious-years --sheet --language"
MODEL += " --calibrate"
FLAGS = {
    "compute": f"-o --output --json --report --figures {MODEL}",
    "check": f"--json {MODEL}",
    "new": "--example --country --spectrum --year --language",
    "batch": f"-o --output --jobs {MODEL}",
    "serve": "--port --no-browser --language",
    "ipm new": "--provinces --region --example --country --spectrum --year",
    "ipm fit": "-o --output --seed --priors --hazards --json --report --figures",
    "ipm train": "-o --output --seed --region --json --report",
    "contact-rate": "-o --output --country --years --incidence-per --indicator --json",
}
BOUNDS, ESTIMATE, FINDING = "low median high", "mean low high", "severity sheet cell message"


def assert_has(result, keys):
    """`keys` has the names under each dotted path. A list is judged by its first entry."""
    for path, names in keys.items():
        found = result
        for step in filter(None, path.split(".")):
            found = found[step][0] if isinstance(found[step], list) else found[step]
        assert set(names.split()) <= found.keys(), path


def test_the_librarys_names():
    assert sorted(mot_excel.__all__) == ["InputError", "check", "compute", "new"]
    assert {
        name: " ".join(inspect.signature(getattr(mot_excel, name)).parameters) for name in ("check", "compute", "new")
    } == {
        "check": "path sheet language",
        "compute": "path output iterations seed sti_rule ignore_range free_prevalence infectious_years sheet language"
        " calibrate",
        "new": "path example country spectrum year language",
    }


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    command = commands
    for word in name.split():
        command = command.commands[word]
    assert set(FLAGS[name].split()) <= {flag for parameter in command.params for flag in parameter.opts}


def test_the_json_of_compute():
    keys = {
        "": (
            "input ok output version sha256 country edition sti_rule sti_rule_decided_by adults new_infections per_100k"
            " language infectious_years sheet new_infections_men new_infections_women women_share women_share_bounds"
        ),
        "groups": (
            "key label size new_infections share per_100k probability_largest new_infections_men new_infections_women"
        ),
        "flows": "source group new_infections",
        "adds_up": "check group value against ratio ok",
        **{f"groups.{name}": BOUNDS for name in ("share_bounds", "new_infections_bounds", "share_monte_carlo_error")},
        "uncertainty": "kept drawn seed",
        "uncertainty.discarded": "size prevalence total",
        **{f"uncertainty.{name}": BOUNDS for name in ("total", "total_monte_carlo_error")},
        "onward": (
            "key label sex living_with_hiv caused per_person potential caused_bounds per_person_bounds potential_bounds"
        ),
        "differences": "larger smaller probability holds_up",
        "sensitivity": "group explained",
        "sensitivity.drivers": "group input label explained at_low at_high",
        "held_fixed": "group input label change total_change most_moved share_before share_after",
        "scenarios": "name new_infections averted averted_bounds other_side notes",
        "scenarios.groups": "key new_infections averted averted_bounds",
        "inputs": "field group label name sheet cell typed value how source",
        "spending": "key keys label amount share_of_spending share_acquired share_caused",
        "validation": "source key keys share inside_bounds",
        "contact_rate": "beta beta_art reason prevalence art_coverage",
        "audit": "cell field group saved computed",
        "findings": FINDING,
    }
    assert_has(compute(edited(JAMAICA, {"Spending!B7": 1, "R17": 500})), keys)
    calibration = {"calibration": "factor earlier_factors", "calibration.cells": "field group sheet cell was"}
    assert_has(compute(JAMAICA, "--calibrate"), calibration)
    assert_has(compute("missing.xlsx", status=1), {"": "input ok output", "findings": FINDING})
    assert_has(as_json("check", JAMAICA), {"": "input ok", "findings": FINDING})


def test_the_columns_of_a_batch_summary():
    cli("batch", JAMAICA, "-o", "out")
    with Path("out/summary.csv").open(encoding="utf-8-sig") as file:
        row = next(csv.DictReader(file))
    spreads = " ".join(f"{what}_{end}" for what in ("share", "new_infections") for end in BOUNDS.split())
    names = (
        "workbook status country edition sti_rule key label size new_infections share per_100k saved_results_differing"
        " output findings calibration_factor"
    )
    assert_has(row, {"": f"{names} {spreads}"})


def test_the_json_of_contact_rate_and_training():
    rates = as_json("contact-rate", ROOT / "sample_workbooks" / "contact_rate_sample.csv", "-o", "rates.csv")
    names = (
        "country code year beta beta_low beta_high beta_art beta_art_low beta_art_high prevalence incidence"
        " art_coverage incidence_per is_region reason rounding"
    )
    assert_has(rates, {"": "ok output version not_joined ranked not_ranked", "rows": names, "findings": FINDING})
    trained = as_json("ipm", "train", ROOT / "sample_workbooks" / "ipm_cohort_sample.csv", "-o", "priors.csv")
    predictions = dict.fromkeys(("before", "after"), "log_likelihood misplaced groups")
    assert_has(
        trained,
        {"": "input ok output converged effective_sample_size", "priors.stable_hazard": "mean variance", **predictions},
    )


def test_a_format_1_ipm_workbook_and_priors_and_their_json():
    result = as_json("ipm", "fit", FORMAT_1 / "ipm_malawi_2010.xlsx", "--priors", FORMAT_1 / "priors.csv", "-o", "out/")
    estimates = (
        "new_infections",
        "groups.share",
        "groups.new_infections",
        "groups.transmitted.share",
        "groups.size",
        "groups.prevalence",
        "groups.incidence",
        "provinces.groups.incidence",
        "provinces.factor",
        "provinces.share",
        "provinces.new_infections",
        "parameters.stable_hazard",
        "provinces.parameters.art",
    )
    keys = {
        "": (
            "input ok output version seed country region converged effective_sample_size mixing_is_illustrative"
            " findings hazards"
        ),
        "groups": "number key label share_monte_carlo_error",
        "provinces": "name groups from_priors_alone",
    }
    assert_has(result, keys | dict.fromkeys(estimates, ESTIMATE))
    assert 37_000 < result["new_infections"]["mean"] < 44_000
    # The priors file has 0.047, where the workbook's own has 0.0735.
    assert result["parameters"]["stable_hazard"]["mean"] == pytest.approx(0.047, abs=0.004)


def test_a_format_1_template():
    result = compute(edited(FORMAT_1 / "template.xlsx", country()))
    assert by_key(result) == pytest.approx(expected(country()))
    assert (result["audit"], round(by_key(compute(FORMAT_1 / "manual_2005.xlsx"))["clients"])) == ([], 16_132)


@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("jamaica_copy", pytest.approx(2489, abs=0.5)),
        ("team_copy", pytest.approx(sum(expected(country(), "partner").values()))),
        ("converted_copy", pytest.approx(sum(expected(country() | {"Q20": 0.01}).values()))),
    ],
)
def test_format_1_copies(name, total):
    path = FORMAT_1 / f"{name}.xlsx"
    result = compute(path)
    assert result["new_infections"] == total
    before, after = load(path).sheetnames, load(result["output"]).sheetnames
    assert [name for name in after if name in before] == before
    assert not [name for name in after if name not in before and "(mot-excel" in name]
    assert (len(result["scenarios"]), bool(said(result, "R17"))) == (3 * (name == "jamaica_copy"), name == "team_copy")


@pytest.mark.parametrize("name", ["template_filled", "team_copy"])
def test_format_2_workbooks(name):
    result = compute(FORMAT_1.with_name("format-2") / f"{name}.xlsx", "--iterations", 10)
    assert by_key(result) == pytest.approx(expected(country() | {"W17": 0.3, "W20": 0.2, "S8": 0.8}))
    assert result["audit"] == []


def test_a_later_format_is_refused():
    def later(book):
        next(row for row in book["mot-excel record"] if row[0].value == "format")[1].value = str(FORMAT + 1)

    assert "newer release" in compute(edited(JAMAICA, change=later), status=1)["findings"][0]["message"]
