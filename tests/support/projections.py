"""A small Spectrum file of 2019 to 2021, whose sums can be done by hand.

In 2020 there are 100 men and 200 women for each year of age, so ages 15-49, which add up to 1,120, have 112,000 men and
224,000 women. 2019 has half of everything, and 2021 one and a half times. The tables by age group have other
numbers than those by single age, so that a test can tell which was read.
"""

import re

from helpers import zipped

AGES = range(81)
BOUNDS = """\ufeffUncertainty Analysis data file
AIDS Deaths in final year of projection:,1458,,
Master ID,Indicator name,Sex name,Sex value,High/Low,2019,2020,2021
1,New HIV infections,Male+Female,0,Low,0.1,0.1,0.1
,,Male+Female,0,High,3,3,3
68,New HIV infections (15-49),Male+Female,0,Low,0,0.75,0.5
,,Male+Female,0,High,0,1.5,2
,,Males,1,Low,0.2,0.2,0.2
"""


def _block(tag, first, values):
    rows = [f",,,{value / 2},{value},{value * 1.5},," for value in values]
    return "\n".join([f"{tag},,", *[",,"] * (first - 1), *rows, "<End>,,\n"])


def _by_sex(*factors):
    return [age * factor for factor in factors for age in AGES]


def _by_age(men, women):
    return [age * factor for age in AGES for factor in (0, men, women)]


def _by_group(men, women):
    """All ages, and 17 groups. Those of 15-49 are the 4th to the 10th, and add up to 49."""
    return [group * factor for group in range(18) for factor in (men + women, men, women)]


def members(old=False, region="", bounds=None, reduction=None, single=1, grouped=None):
    """`single` and `grouped` multiply the tables of ART and new infections. None leaves those by age group out."""
    results = (
        "\ufeffTag,Description\n<FirstYear MV2>\n\n,<Value>,,2019\n<End>\n<FinalYear MV2>\n\n,<Value>,,2021\n<End>\n"
    )
    results += _block("<HIVBySingleAge MV2>", 3, _by_sex(5, 10))
    # Ages 0 to 80 add up to 3,240, so 2021 has 3,240 × 0.3 × 1.5 = 1,458 deaths.
    results += _block("<AidsDeathsByAge MV2>", 3, _by_sex(0.1, 0.2))
    if reduction is not None:
        results += f"<AdultInfectReduc MV>\n,Reduction\n,<Value>,,{reduction}\n<End>\n"
    if grouped is not None:
        results += _block("<HIV MV>", 2, _by_group(100, 300))
        results += _block("<OnART MV>", 2, _by_group(40 * grouped, 60 * grouped))
        results += _block("<NewInfections MV>", 2, _by_group(8 * grouped, 12 * grouped))
    if old:
        results += _block("<BigPop MV2>", 3, _by_sex(100, 30, 70, 200, 60, 140))
    else:
        results += _block("<BigPop MV3>", 3, _by_sex(100, 200))
        results += _block("<OnARTBySingleAge MV>", 2, _by_age(2 * single, 4 * single))
        results += _block("<NewInfectionsBySingleAge MV>", 2, _by_age(0.25 * single, 0.75 * single))
    about = (
        'Tag,Description\n<Projection Name>\n,Name\n,,,"Côte, final"\n\n'
        f"<Projection Parameters - Subnational Region Name2>\n,Name\n,,,{region}\n,,,0\n"
    )
    found = {"a.DP": results, "a.PJN": about} | ({"a.DPUAD": bounds} if bounds else {})
    return {name: text.replace("\n", "\r\n").encode() for name, text in found.items()}


def projection(name=None, **choices):
    return zipped(members(**choices), name)


def without_anyone(table, years=3, name=None, **choices):
    """With 0 in a table's first so many years."""
    contents = members(**choices)
    block = re.search(rb"(?s)<%b .*?<End>" % table.encode(), contents["a.DP"])[0]
    zeros = re.sub(rb"(?m)^,,(,[\d.]+){%d}" % years, b",," + b",0" * years, block)
    return zipped(contents | {"a.DP": contents["a.DP"].replace(block, zeros)}, name)
