"""Models of a few groups with round numbers, for arithmetic that can be done by hand."""

from dataclasses import replace

import numpy as np

from mot_excel.mot.model.groups import STANDARD, Ranges
from mot_excel.mot.model.incidence import Draws, Model
from mot_excel.mot.model.inputs import Inputs, Transmission
from mot_excel.mot.model.uncertainty import Runs

#: No two are alike, so that taking one for another shows.
ROUND = Transmission(
    male_to_female=0.02,
    female_to_male=0.01,
    male_to_male=0.05,
    needle=0.1,
    cofactor=3,
    art_heterosexual=0.8,
    art_male_male=0.5,
    art_needle=0.6,
    prep_effect=0.7,
)


def group(kind, **values):
    """A standard group with one partner, one act and no ranges, unless they are given."""
    return replace(STANDARD[kind], **{"partners": 1, "acts": 1, "ranges": Ranges()} | values)


def msm(**values):
    """As it is, it has 900 × 0.1 × 0.05 = 4.5 new infections."""
    return group("msm", **{"men": 1000, "hiv": 0.1} | values)


def inputs(*groups, **values):
    adults = sum(each.size for each in groups if each.is_member)
    return Inputs(groups, **{"adults": adults, "transmission": ROUND, "per_act_range": 0, "cofactor_range": 0} | values)


def model(*groups, rule="partner", **values):
    return Model(inputs(*groups, **values), rule)


def draws(of, groups=(), **national):
    """The typed inputs, with the lists that are given as their draws: draws(inputs, {"msm": {"hiv": [0.1, 0.2]}})."""
    typed = dict(Draws.as_typed(of).groups)
    for key, values in dict(groups).items():
        typed[key] = typed[key]._replace(**{name: np.array(each, float) for name, each in values.items()})
    return Draws(typed, **{name: np.array(each, float) for name, each in national.items()})


def runs(of, count, groups=(), **national):
    drawn = draws(of.inputs, groups, **national)
    return Runs(drawn, of.infections(drawn, count))
