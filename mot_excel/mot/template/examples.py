"""Two published sets of inputs."""

from collections.abc import Mapping, Sequence

from ...language import later
from ..analyses.validation import Source
from ..layout.editions import EDITION_2005
from .contents import Contents

# fmt: off
_JAMAICA_FIELDS = ("percent_men", "percent_women", "hiv", "sti", "partners", "acts", "protected")
_JAMAICA = {
    "idu":              (0,    0,     None,  None,  None, None, None),
    "partners_idu":     (0,    0,     None,  None,  None, None, None),
    "sex_workers":      (0,    0.02,  0.044, 0.4,   114,  2.2,  0.9),
    "clients":          (0.06, 0,     0.035, 0.1,   38,   2.2,  0.68),
    "partners_clients": (0,    0.036, 0.011, None,  1,    95,   0.17),
    "msm":              (0.04, 0,     0.15,  0.09,  4,    16,   0.5),
    "partners_msm":     (0,    0.016, 0.014, None,  1,    95,   0.17),
    "casual":           (0.6,  0.28,  0.019, 0.1,   5.5,  17,   0.65),
    "partners_casual":  (0,    0.24,  0.011, None,  1,    95,   0.17),
    "low_risk":         (0.25, 0.258, 0.011, 0.023, 1,    95,   0.17),
    "no_risk":          (0.05, 0.15,  0.011, 0.023, 0,    0,    0),
    "injections":       (0,    0,     None,  None,  None, None, None),
    "transfusions":     (0,    0,     None,  None,  None, None, None),
}
_JAMAICA_MEDIANS = {
    "sex_workers": 0.0134, "clients": 0.0523, "partners_clients": 0.0373, "msm": 0.3175,
    "partners_msm": 0.0716, "casual": 0.2198, "partners_casual": 0.1393, "low_risk": 0.1349,
}
_JAMAICA_SCENARIOS = [
    (later("Illustration: more condom use"), later("MSM"), later("Condom use"), 0.75, None),
    (later("Illustration: more condom use"), later("Casual heterosexual sex"), later("Condom use"), 0.8, None),
    (later("Illustration: half on ART"), later("All"), later("ART coverage"), 0.5, None),
    (later("Illustration: STIs halved"), later("All"), later("STI prevalence"), None, 0.5),
]

_ADULTS_2005 = 16_358_000
_FIELDS_2005 = ("percent", "number", "hiv", "sti", "partners", "acts", "protected", "beta_sti", "beta")
_FIGURE_2005 = {
    "idu":              (0.0014, 22_901,       0.3,  0.035, 1,   50, 0.5,  None,   0.01),
    "partners_idu":     (0.0006, 9_815,        0.12, None,  1,   70, 0.1,  0.006,  0.002),
    "sex_workers":      (0.005,  81_790,       0.27, 0.65,  158, 4,  0.4,  0.006,  0.002),
    "clients":          (0.025,  408_950,      0.15, 0.15,  16,  8,  0.4,  0.003,  0.001),
    "partners_clients": (0.012,  196_296,      0.09, None,  1,   50, 0.13, 0.006,  0.002),
    "msm":              (0.005,  81_790,       0.3,  0.15,  3,   10, 0.3,  0.03,   0.01),
    "partners_msm":     (0.004,  65_432,       0.15, None,  1,   50, 0.13, 0.006,  0.002),
    "casual":           (0.29,   4_743_820,    0.09, 0.07,  2,   30, 0.3,  0.0045, 0.0015),
    "partners_casual":  (0.19,   3_108_020,    0.07, None,  1,   52, 0.13, 0.0045, 0.0015),
    "low_risk":         (0.367,  6_003_386,    0.05, 0.035, 1,   52, 0.13, 0.0045, 0.0015),
    "no_risk":          (0.1,    1_635_800,    0,    0,     0,   0,  None, None,   None),
    "injections":       (None,   _ADULTS_2005, 0.05, None,  2.2, 1,  0.8,  None,   0.001),
    "transfusions":     (0.005,  81_790,       0.05, None,  1,   1,  0.96, None,   0.9),
}
# fmt: on


def _typed(fields: tuple[str, ...], rows: Mapping[str, Sequence[float | None]]) -> dict[str, dict[str, float]]:
    return {
        key: {field: value for field, value in zip(fields, row, strict=True) if value is not None}
        for key, row in rows.items()
    }


EXAMPLES = {
    "jamaica": Contents(
        is_example=True,
        country=later("Jamaica"),
        national={
            "adults": 1_495_724,
            "prevalence": 0.0186,
            "male_to_male": 0.0055,
            "circumcised": 0.1,
            "all_on_art": 0,
            "low": 1_600,
            "high": 3_600,
        },
        typed=_typed(_JAMAICA_FIELDS, _JAMAICA),
        sources=[Source(later("2012 report, median"), {(key,): share for key, share in _JAMAICA_MEDIANS.items()})],
        scenarios=[[(value, col == 3) for col, value in enumerate(row)] for row in _JAMAICA_SCENARIOS],
        note=(
            later(
                "Source: UNAIDS and the National HIV/STI Programme, Modes of HIV Transmission in Jamaica (2012). The"
                " adult "
                "population, women in casual sex and partners of MSM are what its tables imply. It omits clients'"
                " partners "
                "and acts; 38 × 2.2 balances the sex workers'."
            )
        ),
    ),
    "manual-2005": Contents(
        is_example=True,
        edition=EDITION_2005,
        country=later("Example of the 2005 manual"),
        sti_rule="partner",
        national={"adults": _ADULTS_2005},
        typed=_typed(_FIELDS_2005, _FIGURE_2005),
        note=(
            later(
                "Source: UNAIDS, Modelling the expected short-term distribution of incidence of HIV infections by"
                " exposure"
                " group (2005), Figure 1."
            )
        ),
    ),
}
