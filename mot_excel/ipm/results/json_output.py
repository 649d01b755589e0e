"""What `--json` prints. Keys may be added, and never renamed."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ...findings import Message, has_errors
from ...version import __version__
from ..model.diagnostics import Diagnostics
from ..model.fit import Fit, estimate, part
from ..model.incidence import GROUPS, Array
from ..model.parameters import LOCAL, SHARED
from ..model.training import Training
from ..model.transmission import ILLUSTRATIVE
from ..workbook.reader import Reading
from .rates import Rates, group_rates


def run_json(
    name: str, output: str | None, seed: int, diagnostics: Diagnostics, findings: Sequence[Message]
) -> dict[str, Any]:
    return {
        "input": name,
        "ok": not has_errors(findings),
        "output": output,
        "version": __version__,
        "seed": seed,
        "converged": diagnostics.converged,
        "effective_sample_size": round(diagnostics.effective_draws),
        "findings": [asdict(finding) for finding in findings],
    }


def fit_json(fitted: Fit, reading: Reading) -> dict[str, Any]:
    acquired = fitted.sample.infections
    values = fitted.sample.values

    def groups(new: Array, caused: Array, rates: list[Rates]) -> list[dict[str, Any]]:
        whole = new.sum(axis=0)
        return [
            {
                "number": index + 1,
                "key": key,
                "label": label,
                **asdict(part(new[index], whole)),
                **asdict(rates[index]),
                "transmitted": asdict(part(caused[index], whole)),
            }
            for index, (key, label) in enumerate(GROUPS.items())
        ]

    return {
        "new_infections": asdict(estimate(fitted.totals)),
        "groups": groups(acquired.sum(axis=1), fitted.transmitted.sum(axis=1), group_rates(fitted)),
        "provinces": [
            {
                "name": province.name,
                **asdict(part(acquired[:, index].sum(axis=0), fitted.totals)),
                "groups": groups(acquired[:, index], fitted.transmitted[:, index], group_rates(fitted, index)),
                "factor": asdict(estimate(fitted.factors.outside[index])) if fitted.factors else None,
                "parameters": {key: asdict(estimate(values[key][index])) for key in LOCAL},
                "from_priors_alone": [key for key in LOCAL if key not in province.data],
            }
            for index, province in enumerate(fitted.country.provinces)
        ],
        "parameters": {key: asdict(estimate(values[key])) for key in SHARED},
        "mixing_is_illustrative": reading.contacts == ILLUSTRATIVE,
    }


def training_json(training: Training) -> dict[str, Any]:
    json: dict[str, Any] = {
        "priors": {key: {"mean": prior.mean, "variance": prior.spread} for key, prior in training.priors.items()}
    }
    for when, prediction in (("before", training.before), ("after", training.after)):
        shares = [{"number": number, "share": asdict(share)} for number, share in prediction.shares.items()]
        json[when] = {"log_likelihood": prediction.log_likelihood, "misplaced": prediction.misplaced, "groups": shares}
    return json
