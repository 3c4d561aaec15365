"""One Bellman step on a grid, which value iteration and backward induction both repeat."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.errors import InputError
from dpteach.gridsearch.updates import expected


class Problem(ABC):
    """A model on a `grid`. Arrays are [shock, point], and a choice is a position in the grid."""

    search: str
    is_given = True  # whether the grid is the user's own, which advice must know
    lowest: np.ndarray  # the first choice that each point is allowed
    tally: Any  # has the counts `evaluations` and `infeasible`

    def __init__(self, model: Any, grid: np.ndarray) -> None:
        self.model, self.grid = model, grid
        self.shape = (len(model.chain.values), len(grid))
        self.discounted = model.beta * model.chain.transition
        self.ruin_states = np.zeros(self.shape, bool)  # where V is −∞, though it is kept finite

    def future(self, value: np.ndarray) -> np.ndarray:
        """β E V."""
        return expected(self.discounted, value)

    @abstractmethod
    def maximise(self, future: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The best value that the search finds at each state, and its choice."""

    @abstractmethod
    def verify(self, future: np.ndarray, value: np.ndarray, choices: np.ndarray) -> int:
        """Correct a search's answer in place, and count the states where it had missed."""

    def step(self, value: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """T V and the best choices, exact whatever the shape of V. It may hold −∞."""
        return self.exact(self.future(value))

    def exact(self, future: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The search's answer, verified."""
        new, choices = self.maximise(future)
        self.verify(future, new, choices)
        return new, choices

    @abstractmethod
    def require_a_choice(self) -> None:
        """Raise `InputError` if some state is allowed none."""

    @abstractmethod
    def tolerance(self) -> float:
        """The default for the error in V."""

    @abstractmethod
    def staying(self) -> np.ndarray:
        """About the reward for staying where one is."""

    def edge(self, choices: np.ndarray, for_ever: bool = True) -> str:
        """What must be said of these choices, if they are made `for_ever` or up to a last date."""
        return ""

    def values(self, name: str, value: Any, ruin: bool = False) -> np.ndarray:
        """A user's V. It may be −∞ if it means `ruin`, or where the model's own V is."""
        value = checks.array(name, value, ruin=ruin or bool(self.ruin_states.any()))
        if value.shape not in ((), self.grid.shape, self.shape):
            raise InputError(f"{name} has shape {value.shape}, but must have {self.shape}.")
        value = np.broadcast_to(value, self.shape).copy()
        if not ruin and self.ruin_states.any():
            for_ever = self.staying() / max(1 - self.model.beta, 1e-6)
            value = np.where(value > -np.inf, value, for_ever)
        return value

    def reported(self, value: np.ndarray, constant: float) -> np.ndarray:
        return np.where(self.ruin_states, -np.inf, value + constant)
