"""More protection never averts fewer infections, whatever the country and the scenario's other rows."""

from dataclasses import astuple, replace
from random import Random

import numpy as np
import pytest

from mot_excel.mot.analyses.scenarios import Change, Scenario, outcome, value_today
from mot_excel.mot.model.groups import STANDARD, Route
from mot_excel.mot.model.incidence import Model
from mot_excel.mot.model.inputs import Transmission
from mot_excel.mot.model.restrictions import Restrictions
from mot_excel.mot.model.uncertainty import Runs
from small_models import draws, group, inputs

KINDS = ("idu", "partners_idu", "sex_workers", "clients", "partners_clients", "msm", "casual", "no_risk")
RUNS = 5


def share(random):
    return random.choice([0, 1, random.random(), random.random(), random.random()])


def some_group(random, kind, **values):
    men = {"sex_workers": 0, "clients": 1, "msm": 1}.get(kind, 0.5)
    size = random.uniform(100, 10_000)
    numbers = {"hiv": random.uniform(0.01, 0.4), "partners": random.uniform(1, 30), "acts": random.uniform(1, 20)}
    shares = {"sti": share(random), "protected": share(random), "prep": share(random) / 2}
    if STANDARD[kind].route is not Route.NONE and random.random() < 0.2:
        values["beta"] = random.uniform(0.0001, 0.005)
    return group(kind, men=size * men, women=size * (1 - men), **numbers, **shares, **values)


def with_own_art(random, each):
    coverage = share(random)
    return random.choice([replace(each, art_coverage=coverage), replace(each, on_art=coverage * each.living_with_hiv)])


def some_country(random):
    groups = [some_group(random, kind) for kind in KINDS]
    if random.random() < 0.5:
        groups.append(some_group(random, "sex_workers", key="street"))
        groups.append(some_group(random, "clients", key="drivers", exposed_to=("sex_workers", "street")))
    with_own = random.choice([0, 0.5, 1])
    groups = [with_own_art(random, each) if random.random() < with_own else each for each in groups]
    coverage = random.random()
    on_art = sum(coverage * each.living_with_hiv if each.treated is None else each.treated for each in groups)
    national = random.choice([{}, {"on_art": on_art}, {"art_coverage": on_art / inputs(*groups).living_with_hiv}])
    transmission = Transmission(circumcised=share(random), female_to_male=random.choice([None, 0.0005]))
    return Model(inputs(*groups, transmission=transmission, **national), random.choice(["partner", "higher"]))


def some_runs(random, model):
    def factors():
        return np.array([random.uniform(0.8, 1.2) for _ in range(RUNS)])

    varied = {
        each.key: {"size": each.size * factors(), "protected": np.minimum(each.protected * factors(), 1)}
        for each in model.inputs.groups
    }
    drawn = draws(model.inputs, varied, art_coverage=factors(), art_effect=factors())
    balanced = Restrictions(model.inputs).apply(drawn).draws
    return Runs(balanced, model.infections(balanced, RUNS))


def some_keys(random, model):
    keys = list(model.inputs.by_key)
    sex_work = [("sex_workers",), ("clients",), ("sex_workers", "clients")]
    return random.choice([*sex_work, tuple(keys), tuple(random.sample(keys, 3))])


def other_row(random, model):
    name = random.choice(["size", "size", "hiv", "partners", "acts", "sti", "protected", "art_coverage", "on_art"])
    keys = None if name == "on_art" else some_keys(random, model)
    return Change(name, keys, random.choice([0, 0.5, 0.9, 1, 1.5]), multiplies=True)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("name", ["protected", "prep", "art_coverage", "on_art", "circumcised"])
def test_more_protection_never_averts_fewer_infections(name, seed):
    random = Random(f"{name} {seed}")
    model = some_country(random)
    runs = some_runs(random, model)
    keys = None if name in ("on_art", "circumcised") else some_keys(random, model)
    others = [other_row(random, model) for _ in range(random.randrange(4))]
    most = 1.2 * model.inputs.living_with_hiv if name == "on_art" else 1
    # A rule that asks whether a value has changed goes wrong at today's values.
    today = [value_today(model.inputs, name, key) for key in (keys or [None])[:2]]
    near_today = [min(max(value + step * most, 0), most) for value in today for step in (-0.01, 0, 0.01)]
    averted = []
    for level in sorted({*near_today, *np.linspace(0, most, 6).tolist()}):
        total = outcome(model, Scenario("x", (*others, Change(name, keys, level))), runs).total
        averted.append([total.averted, *astuple(total.averted_bounds)])
    assert np.diff(averted, axis=0).min() > -1e-7
