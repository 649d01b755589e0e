"""Recent results, in memory, under names that cannot be guessed."""

import secrets
import threading
from dataclasses import dataclass

MOST_RESULTS, MOST_BYTES = 100, 500 * 1024 * 1024


@dataclass(frozen=True)
class Stored:
    page: str
    #: By file name.
    files: dict[str, bytes]


class Store:
    def __init__(self) -> None:
        self._results: dict[str, Stored] = {}
        self._lock = threading.Lock()

    @staticmethod
    def new_token() -> str:
        return secrets.token_urlsafe(24)

    def put(self, token: str, result: Stored) -> None:
        with self._lock:
            self._results[token] = result
            while len(self._results) > MOST_RESULTS or self._size() > MOST_BYTES:
                del self._results[next(iter(self._results))]

    def get(self, token: str) -> Stored | None:
        with self._lock:
            return self._results.get(token)

    def _size(self) -> int:
        return sum(len(data) for result in self._results.values() for data in result.files.values())
