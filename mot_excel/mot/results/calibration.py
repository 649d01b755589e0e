"""Says that a result rests on a calibration."""

from typing import Any

from ...language import _
from ...phrases import listed
from ..model.inputs import Inputs
from ..reading.calibration import cell_of, is_held, shown_factor
from .computation import Computation


def calibration_sentence(inputs: Inputs) -> str | None:
    if not inputs.calibration_factors:
        return None
    *earlier, last = map(shown_factor, inputs.calibration_factors)
    said = [
        _(
            "Calibrated: the sexual and needle probabilities were multiplied by {factor} to fit the national estimate,"
            " so the total is no independent check of the inputs.",
            factor=last,
        )
    ]
    if inputs.calibration_is_partly_undone:
        said.append(_("Some of them have been typed over since. The Findings say which."))
    if earlier:
        said.append(_("Earlier calibrations of this workbook gave {factors}.", factors=listed(earlier)))
    return " ".join(said)


def calibration_json(computation: Computation) -> dict[str, Any] | None:
    """A workbook that was in the middle of its range already has a factor of 1, if one was asked for."""
    main, calibration = computation.reading.origin.main, computation.reading.target.record.calibration
    if not (calibration or computation.options.calibrate):
        return None
    cells = [
        {"field": each.field, "group": each.group, "sheet": cell.sheet, "cell": cell.ref, "was": each.was}
        for each in calibration.scaled
        if (cell := cell_of(main, each.field, each.group)) and is_held(main, each)
    ]
    return {"factor": calibration.factor, "earlier_factors": list(calibration.factors[:-1]), "cells": cells}
