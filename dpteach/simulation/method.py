"""What distinguishes one simulation method from another: how coefficients make decisions, and which
regression renews them."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from dpteach.errors import InputError
from dpteach.simulation.economy import Draws, Economy, Path
from dpteach.simulation.regression import Estimate


class Regression(NamedTuple):
    """Step 3. `estimate.step` is G(b) − b, and `change` measures it free of units."""

    target: np.ndarray
    fitted: np.ndarray
    estimate: Estimate
    change: float


class Method(ABC):
    """An economy with its fixed draws."""

    tol = 1e-10

    def __init__(self, economy: Economy, draws: Draws) -> None:
        self.economy, self.basis, self.draws = economy, economy.basis, draws
        self.today = economy.shock_parts(draws.theta)
        self.estimated = len(self.basis)  # how many coefficients the regression should identify

    def first_guess(self, start: str) -> np.ndarray:
        return self.economy.first_guess(start)

    @abstractmethod
    def simulate(self, b: np.ndarray, draws: Draws) -> Path: ...

    @abstractmethod
    def regress(self, b: np.ndarray, path: Path) -> Regression:
        """For the `path` that b gives on the method's own draws."""

    def value(self, b: np.ndarray, k: np.ndarray, shock_parts: np.ndarray) -> np.ndarray:
        """W, if the method has one."""
        raise InputError("method = 'pea' computes no value function. Use method = 'value'.")

    def finish(self, b: np.ndarray, path: Path) -> np.ndarray:
        """A last correction at the fixed point, which must leave the decisions alone."""
        return b

    def decide(self, b: np.ndarray, k: np.ndarray, theta: np.ndarray) -> Path:
        """The decisions at given states: as many simulations, of one period each."""
        return self.simulate(b, Draws(theta, k, 1))


def root_mean_square(x: np.ndarray) -> float:
    return float(np.sqrt(np.mean(x * x)))
