"""Other sources' shares of new infections beside ours."""

from dataclasses import dataclass

from ...language import later
from ..model.bounds import Bounds


@dataclass(frozen=True)
class Source:
    """Shares of new infections according to someone else."""

    name: str
    #: By the keys of the group, or of the groups that it gives one share for.
    shares: dict[tuple[str, ...], float]
    col: int = 0


def verdict(bounds: Bounds | None, share: float | None) -> str | None:
    """In English, to compare. It is translated where it is shown."""
    if share is None or bounds is None:
        return None
    if share < bounds.low:
        # Translators: answers to “Inside the bounds?”.
        return later("no, below")
    if share > bounds.high:
        # Translators: answers to “Inside the bounds?”.
        return later("no, above")
    # Translators: answers to “Inside the bounds?”.
    return later("yes")
