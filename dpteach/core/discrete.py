"""A model whose states are given: an inventory, a machine's age, a wage. It has no derivatives."""

from abc import abstractmethod
from typing import Any

import numpy as np

from dpteach.core.assumptions import Assumption
from dpteach.core.model import Allocation, RecursiveModel, SteadyState
from dpteach.errors import InputError

LUMPY = "it follows a first-order condition, and a choice among separate states has none"


class DiscreteModel(RecursiveModel):
    """V(x, θ) = max r(x, x′, θ) + β E V(x′, θ′), where x and x′ are among `states`."""

    known_as = "CustomModel"
    why_not_other_methods = f" This method cannot take it: {LUMPY}. Use solve_grid."
    discrete = True
    states: np.ndarray

    @abstractmethod
    def rewards(self, x: np.ndarray, x_next: np.ndarray, theta: float) -> np.ndarray:
        """r for arrays that broadcast, with −∞ for what is not allowed."""

    def doubt(self, policy: np.ndarray) -> str:
        """Why x′[shock, state] may rest on a mistake in the reward, if it may."""
        return ""

    def steady_state(self) -> SteadyState:
        raise InputError("A CustomModel has no steady state. Its solution has stationary().")

    def domain(self) -> tuple[float, float]:
        return float(self.states[0]), float(self.states[-1])

    @property
    def interior(self) -> bool:
        return False

    def violations(self) -> dict[Assumption, str]:
        return {Assumption.CONCAVITY: LUMPY}

    def place(self, x: np.ndarray) -> np.ndarray:
        """The position of each x among the states."""
        nearest = np.searchsorted((self.states[1:] + self.states[:-1]) / 2, x)
        off = abs(self.states[nearest] - x) > 1e-9 * np.diff(self.states).min()
        if off.any():
            raise InputError(
                f"{x[off][0]:g} is not one of the model's states; the nearest is "
                f"{self.states[nearest[off][0]]:g}."
            )
        return nearest

    def allocate(self, k: np.ndarray, theta: np.ndarray, k_next: np.ndarray) -> Allocation:
        x, x_next = (self.states[self.place(states[:, 0])] for states in (k, k_next))
        reward = np.empty(len(k))
        for shock in np.unique(theta).tolist():
            reward[theta == shock] = self.rewards(x[theta == shock], x_next[theta == shock], shock)
        absent: Any = None
        return Allocation(k_next, absent, absent, reward, absent, absent, absent)
