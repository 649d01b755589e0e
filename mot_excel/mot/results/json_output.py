"""What `--json` prints. Keys may be added, and never renamed."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...findings import has_errors
from ...version import __version__
from ..analyses.consistency import Comparison
from ..analyses.run import Results
from ..analyses.scenarios import Moved, Outcome
from ..analyses.sexes import Sexes
from ..analyses.two_sides import Link
from ..analyses.validation import Source, verdict
from ..model.bounds import Bounds
from ..model.estimates import GroupResult
from ..reading.as_read.provenance import Input
from .calibration import calibration_json
from .computation import Computation
from .gap_page import gap_json
from .scenario_changes import change_said


def as_json(computation: Computation, output: Path) -> dict[str, Any]:
    results = computation.results
    reading = computation.reading
    return {
        "input": computation.input,
        "ok": not has_errors(computation.findings),
        "output": str(output),
        "version": __version__,
        "language": computation.language,
        "sha256": computation.sha256,
        "country": reading.study.country,
        "year": reading.study.year,
        "edition": reading.origin.edition.name,
        "sti_rule": reading.study.model.rule,
        "sti_rule_decided_by": reading.origin.rule_decided_by,
        "adults": results.inputs.adults,
        "new_infections": results.total,
        "per_100k": results.per_100k,
        "fits_range": results.fits_range,
        "range_assumed": results.inputs.total_range_is_assumed,
        **_sexes(results.sexes),
        "national_women_share": results.inputs.women_share,
        "groups": [_group(computation, index, row) for index, row in enumerate(results.groups)],
        "uncertainty": _uncertainty(computation),
        "gap": gap_json(computation.gap),
        "calibration": calibration_json(computation),
        "infectious_years": results.infectious_years,
        "onward": [asdict(row) for row in results.onward],
        "flows": [asdict(flow) for flow in results.flows],
        "adds_up": [_comparison(each) for each in results.comparisons],
        "differences": _differences(results),
        "sensitivity": _sensitivity(results),
        "held_fixed": [asdict(each) for each in results.without_range],
        "scenarios": [scenario_json(computation, outcome) for outcome in results.scenarios],
        "spending": [{**asdict(row), **_keys(row.keys)} for row in results.spending],
        "validation": _validation(results, reading.study.sources),
        "contact_rate": {
            **asdict(results.contact_rate),
            "prevalence": results.inputs.weighted_prevalence,
            "art_coverage": results.art_coverage,
        },
        "sheet": reading.origin.sheet,
        "inputs": [_input(each) for each in reading.origin.as_read],
        "audit": [asdict(difference) for difference in reading.target.main.audit.differences],
        "findings": [asdict(finding) for finding in computation.messages],
    }


def _sexes(sexes: Sexes | None) -> dict[str, Any]:
    return {
        "new_infections_men": sexes and sum(sexes.men),
        "new_infections_women": sexes and sum(sexes.women),
        "women_share": sexes and sexes.women_share,
        "women_share_bounds": sexes and _bounds(sexes.women_share_bounds),
    }


def _uncertainty(computation: Computation) -> dict[str, Any] | None:
    uncertainty = computation.results.uncertainty
    if uncertainty is None:
        return None
    return {
        **asdict(computation.results.tally),
        "trusted": not computation.results.has_untrusted_bounds,
        "seed": computation.options.seed,
        "total": asdict(uncertainty.total),
        "total_monte_carlo_error": asdict(uncertainty.total_error),
    }


def _comparison(comparison: Comparison) -> dict[str, Any]:
    return {
        "check": comparison.check,
        "group": comparison.group,
        "value": comparison.value,
        "against": comparison.against,
        "ratio": comparison.ratio,
        "ok": comparison.adds_up,
    }


def _differences(results: Results) -> list[dict[str, Any]]:
    if results.ranking is None:
        return []
    # There is one for each pair of groups, and `asdict` is slow.
    return [vars(pair).copy() for pair in results.ranking.differences]


def _sensitivity(results: Results) -> list[dict[str, Any]]:
    return [
        {**vars(result), "drivers": [vars(driver).copy() for driver in result.drivers]}
        for result in results.sensitivity
    ]


def _validation(results: Results, sources: Sequence[Source]) -> list[dict[str, Any]]:
    rows = []
    for source in sources:
        for keys in results.compared(sources):
            share = source.shares.get(keys)
            if share is None:
                continue
            bounds = results.share_bounds(keys)
            is_inside = None if bounds is None else verdict(bounds, share) == "yes"
            rows.append({"source": source.name, **_keys(keys), "share": share, "inside_bounds": is_inside})
    return rows


def _input(each: Input) -> dict[str, Any]:
    return {key: value for key, value in vars(each).items() if key != "format"}


def _group(computation: Computation, index: int, row: GroupResult) -> dict[str, Any]:
    ranking = computation.results.ranking
    sexes = computation.results.sexes
    return {
        "key": row.group.key,
        "label": row.group.label,
        "size": row.group.size,
        "new_infections": row.new_infections,
        "new_infections_men": sexes and sexes.men[index],
        "new_infections_women": sexes and sexes.women[index],
        "share": row.share,
        "per_100k": row.per_100k,
        "share_bounds": _bounds(row.share_bounds),
        "new_infections_bounds": _bounds(row.new_infections_bounds),
        "share_monte_carlo_error": _bounds(row.share_error),
        "probability_largest": ranking and ranking.largest.get(row.group.key, 0.0),
    }


def scenario_json(computation: Computation, outcome: Outcome) -> dict[str, Any]:
    groups = [
        {"key": key, **asdict(change)}
        for key, change in zip(computation.results.inputs.by_key, outcome.groups, strict=True)
    ]
    inputs = computation.results.inputs
    return {
        "name": outcome.name,
        **asdict(outcome.total),
        "groups": groups,
        "other_side": _other_side(outcome.links),
        "notes": [remark.message for remark in outcome.remarks],
        "changes": [_change(moved, change_said(inputs, moved)) for moved in outcome.changes],
        "followed": [
            {**_change(moved, change_said(inputs, moved)), "follows": list(link.changed), "factor": link.factor}
            for link, moved in zip(outcome.links, outcome.followed, strict=True)
        ],
    }


def _other_side(links: Sequence[Link]) -> dict[str, Any] | None:
    """The first groups that follow, and the factor on their unprotected acts."""
    with_factor = [link for link in links if link.factor is not None]
    if not with_factor:
        return None
    first = with_factor[0]
    factor = math.prod(link.factor or 0 for link in with_factor if link.following == first.following)
    return {"changed": list(first.changed), "following": list(first.following), "factor": factor}


def _change(moved: Moved, text: str) -> dict[str, Any]:
    rows = zip(moved.change.groups or [None], moved.before, moved.after, strict=True)
    values = [{"key": key, "before": before, "after": after} for key, before, after in rows]
    return {"input": moved.change.input, "text": text, "values": values}


def _keys(keys: tuple[str, ...]) -> dict[str, Any]:
    return {"key": "+".join(keys) or None, "keys": list(keys)}


def _bounds(bounds: Bounds | None) -> dict[str, float] | None:
    return asdict(bounds) if bounds else None
