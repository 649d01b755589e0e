import pytest

from countries import ROWS, bare, country, expected
from helpers import JAMAICA, edited, results


def listed(path):
    return {(each["group"], each["input"]): each for each in results(path, iterations=10)["held_fixed"]}


def test_jamaicas_condom_use_is_listed_until_it_has_a_range():
    assert listed(JAMAICA)["sex_workers", "protected"]["most_moved"] == "sex_workers"
    assert ("sex_workers", "protected") not in listed(edited(JAMAICA, {"Input-Ranges!G15": 0.1}))


def test_the_effects_are_the_independent_engines():
    cells, found = country(), listed(bare())
    before = expected(cells)
    national = {
        "male_to_male": "I8",
        "needle": "J8",
        "circumcised": "L8",
        "circumcision_effect": "M8",
        "art_heterosexual": "O8",
    }
    assert {"protected", "art_heterosexual"} <= {name for _, name in found}
    for (group, name), each in found.items():
        if group:
            refs = [
                {"protected": "M", "art_coverage": "N", "partners": "K", "hiv": "H", "acts": "L"}[name]
                + str(ROWS[group])
            ]
        else:
            refs = [f"N{row}" for row in range(15, 26)] if name == "art_coverage" else [national[name]]
        after = expected(cells | {ref: cells[ref] * 0.9 for ref in refs})
        assert each["total_change"] == pytest.approx(sum(after.values()) - sum(before.values()))
        assert each["share_after"] == pytest.approx(after[each["most_moved"]] / sum(after.values()))
