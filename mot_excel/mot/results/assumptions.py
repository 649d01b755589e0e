"""What a result rests on that a reader of the manual would not expect."""

import math

from ...language import _
from ...pages import TEXT, WHOLE_PERCENT, show
from ..layout.fields import NATIONAL
from ..model.inputs import Transmission


def other_than_defaults(transmission: Transmission) -> str | None:
    """Names each figure of transmission that is not the manual's. A typed-over example may have left one behind."""
    defaults = {key: field.default for key, field in NATIONAL.items() if field.default}
    # The manual has no PrEP.
    del defaults["prep_effect"]
    defaults["male_to_male"] = transmission.derived_male_to_male
    items = []
    for key, field in NATIONAL.items():
        value = getattr(transmission, key) if key in defaults else None
        if value is not None and not math.isclose(value, defaults[key], rel_tol=0.005):
            shown = WHOLE_PERCENT if field.kind.name == "percentage" else TEXT
            typed, default = (show(float(f"{each:.3g}"), shown) for each in (value, defaults[key]))
            # Translators: an item in a list of national figures.
            items.append(_("“{name}” {value} and not {default}", name=field.name, value=typed, default=default))
    return _("Not the manual's defaults: {figures}.", figures="; ".join(items)) if items else None
