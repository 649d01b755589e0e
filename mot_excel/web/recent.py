"""The last few computations. Every request carries its workbook, so one that was forgotten only costs time."""

import hashlib
import json
import threading
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from ..language import current_language, speaking
from ..mot.options import Options
from ..progress import Progress
from .work import Work, for_trials, start

_MOST = 4
_recent: dict[Hashable, Work] = {}
_lock = threading.Lock()


def recalled(
    name: str, data: bytes, options: Options, kept: Sequence[dict[str, Any]], progress: Progress | None
) -> Work:
    # A copy's sheets are named and worded in its language, so each language has its own computation.
    key = name, hashlib.sha256(data).digest(), options, current_language()
    work = _remembered(key, lambda: start(name, data, options, progress))
    if not kept:
        return work
    mot = for_trials(work)
    with speaking(work.language):
        return _remembered((key, json.dumps(kept)), lambda: mot.keeping(kept))


def _remembered(key: Hashable, make: Callable[[], Work]) -> Work:
    with _lock:
        work = _recent.get(key)
    work = work or make()
    with _lock:
        _recent.pop(key, None)
        _recent[key] = work
        while len(_recent) > _MOST:
            del _recent[next(iter(_recent))]
    return work
