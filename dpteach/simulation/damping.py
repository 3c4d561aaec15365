"""Step 4's μ. Too large a μ overshoots, and the coefficients circle their fixed point for ever."""

import numpy as np

from dpteach import checks

PAPER_MU = 0.5
LEAST_MU = 0.01
WINDOW = 50  # iterations
TURNS = 6  # between rising and falling, within a window, that count as circling


class Damping:
    """The user's μ, or else the paper's, halved each time that the iteration is found circling."""

    def __init__(self, mu: float | None) -> None:
        self.fixed = mu is not None
        self.mu = PAPER_MU if mu is None else checks.number("mu", mu, 0, 1, "(]")
        self.exhausted = False  # still circling at the least μ
        self._changes: list[float] = []

    def observe(self, change: float) -> None:
        self._changes.append(change)
        if self.fixed or len(self._changes) < 2 * WINDOW:
            return
        earlier, recent = self._changes[:WINDOW], self._changes[WINDOW:]
        self._changes = recent
        turns = np.count_nonzero(np.diff(np.diff(recent) > 0))
        if turns >= TURNS and min(recent) > 0.99 * min(earlier):
            self._changes = []
            self.exhausted = self.mu / 2 < LEAST_MU
            self.mu /= 1 if self.exhausted else 2
