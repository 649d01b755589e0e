"""The sheets and labels of the input workbook. Released workbooks are read by these words."""

from ..model.parameters import IMPLIED, LOCAL, PARAMETERS, Parameter

FORMAT = 1
SETTINGS, PROVINCES, PRIORS, MIXING, COHORT = "Settings", "Provinces", "Priors", "Mixing", "Cohort"
TRAINING = ("trained", "untrained")

TOTAL_LABELS = {
    "estimate": "New infections in a year",
    "low": "New infections: low bound",
    "high": "New infections: high bound",
}
SETTING_LABELS = {
    "country": "Country",
    "region": "Region of the priors",
    "training": "Priors of the risks",
    **TOTAL_LABELS,
    "life_expectancy": "Years of life left, key populations",
    "survival": "Years of survival with HIV and no ART",
    "provincial_spread": "Spread of incidence between provinces",
    "format": "Workbook format",
}
PEOPLE_LABELS = {"men": "Men aged 15-49", "women": "Women aged 15-49"}
DATA_LABELS = IMPLIED | {key: PARAMETERS[key].label for key in LOCAL}

PROVINCE_HEADER, VALUE, PRECISION = "Province", "Value", "Sample size or standard error"
MEAN, SPREAD = "Mean", "Sample size or variance"
MIXING_EXTRAS = ("Sample size of the row", "Transmissibility", "Its standard error")
COHORT_HEADERS = ("Group", "Infections", "Person-years")


def prior_labels(parameter: Parameter) -> dict[bool, str]:
    """Its row on the Priors sheet, by whether the priors are the trained ones."""
    if not parameter.untrained:
        return {True: parameter.label, False: parameter.label}
    return {True: f"{parameter.label} (trained)", False: f"{parameter.label} (untrained)"}
