"""A `CustomModel` on its states. Its rewards are tabulated once, so nothing is compiled for it."""

from typing import Any

import numpy as np

from dpteach import checks
from dpteach.core.discrete import DiscreteModel
from dpteach.errors import InputError
from dpteach.gridsearch import line
from dpteach.gridsearch.bellman import remembers, search_row
from dpteach.gridsearch.problem import Problem
from dpteach.numerics.jit import at, inner, kernel

AT_A_TIME = 250_000  # rewards, which bounds the size of a formula's working arrays


@inner
def objective(data: Any, i: int, j: int) -> float:
    rewards, future = data
    return rewards[np.uint64(i), np.uint64(j)] + at(future, j)


@kernel
def choose(
    kind: int, remember: int, rewards: np.ndarray, lowest: np.ndarray, future: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The best values and choices, and the numbers of feasible and of infeasible evaluations."""
    value, policy = np.empty(future.shape), np.empty(future.shape, np.int32)
    n, tally = future.shape[1], np.zeros(2, np.int64)
    for row in range(len(future)):
        seen_by, known = np.full(n * remember, -1, np.int32), np.empty(n * remember)
        probe = (tally, objective, (rewards[row], future[row]), seen_by, known)
        search_row(kind, probe, range(n), (lowest[row], n - 1), (policy[row], value[row]))
    return value, policy, tally


class Table(Problem):
    """rewards[shock, state, choice]. A search is verified by brute force."""

    model: DiscreteModel

    def __init__(self, model: DiscreteModel, search: str, memory: bool | None) -> None:
        super().__init__(model, model.states.astype(float))
        self._kind = checks.choice("search", search, line.SEARCHES)
        self._remember, n = int(remembers(search, memory)), len(self.grid)
        self.rewards, rows = np.empty((*self.shape, n)), max(1, AT_A_TIME // n)
        self._first, self._best = np.empty(self.shape, np.int64), np.empty(self.shape)
        for shock, theta in enumerate(model.chain.values.tolist()):
            for start in range(0, n, rows):
                some = shock, slice(start, start + rows)
                block = model.rewards(model.states[some[1], None], model.states, theta)
                self.rewards[some], self._best[some] = block, block.max(axis=1)
                self._first[some] = (block > -np.inf).argmax(axis=1)
        self.lowest, self.tally = np.zeros(n, np.int64), self
        self.evaluations = self.infeasible = 0

    def maximise(self, future: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        value, choices, tally = choose(
            self._kind, self._remember, self.rewards, self._first, future
        )
        self.evaluations += int(tally[line.FEASIBLE])
        self.infeasible += int(tally[line.INFEASIBLE])
        return value, choices

    def verify(self, future: np.ndarray, value: np.ndarray, choices: np.ndarray) -> int:
        if self._kind == line.BRUTE:
            return 0
        best, right, _ = choose(line.BRUTE, 0, self.rewards, self._first, future)
        missed = np.count_nonzero((value < best) & ~np.isclose(value, best, 1e-13, 0))
        value[:], choices[:] = best, right
        return int(missed)

    def require_a_choice(self) -> None:
        if (stuck := self._best == -np.inf).any():
            s, i = np.argwhere(stuck)[0]
            raise InputError(
                f"At x = {self.grid[i]:g} and θ = {self.model.chain.values[s]:g} no choice is "
                "allowed: the reward is −∞ or undefined for every x′. That is so in "
                f"{stuck.sum():,} of the {stuck.size:,} states, and each needs one choice at least."
            )

    def tolerance(self) -> float:
        sizes = abs(self._best[self._best != 0])
        return 1e-11 * (float(np.median(sizes)) if sizes.size else 1.0) / (1 - self.model.beta)

    def staying(self) -> np.ndarray:
        return self._best

    def edge(self, choices: np.ndarray, for_ever: bool = True) -> str:
        return self.model.doubt(self.grid[choices])
