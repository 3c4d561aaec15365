"""One solve in progress, and the steps of it that are kept for the scrubber."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

MOST_STEPS = 400
MOST_BYTES = 40_000_000


def _bytes_in(result: Any) -> int:
    """Leaving out small views of an array that all steps share."""
    arrays = (a for a in getattr(result, "__dict__", {}).values() if isinstance(a, np.ndarray))
    return sum(a.nbytes for a in arrays if getattr(a.base, "size", 0) <= 2 * a.size)


class Run:
    """Advances a generator in slices of time. `kept` holds (position, result) pairs: all of them
    at first, then fewer and fewer of the later ones, but always the newest."""

    def __init__(self, steps: Iterator[Any]) -> None:
        self._steps = steps
        self._stride, self._seen = 1, 0
        self.kept: list[tuple[int, Any]] = []
        self.seconds = 0.0
        self.finished = self.stopped = self.compiled = False

    @property
    def active(self) -> bool:
        return not (self.finished or self.stopped)

    def advance(self, seconds: float) -> None:
        """Take one step at least, and more until the time is up."""
        started = time.perf_counter()
        while True:
            try:
                self._keep(next(self._steps))
            except StopIteration:
                self.finished = True
            elapsed = time.perf_counter() - started
            if self.finished or elapsed >= seconds:
                self.seconds += elapsed
                return

    def _keep(self, result: Any) -> None:
        room = max(8, min(MOST_STEPS, MOST_BYTES // (_bytes_in(result) + 1)))
        early = room // 8  # the first steps teach the most
        if self.kept and self.kept[-1][0] >= early and self.kept[-1][0] % self._stride:
            self.kept.pop()
        if len(self.kept) >= room:
            self._stride *= 2
            self.kept = [(n, kept) for n, kept in self.kept if n < early or n % self._stride == 0]
        self.kept.append((self._seen, result))
        self._seen += 1
