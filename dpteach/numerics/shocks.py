"""Processes for productivity θ: a finite Markov chain, and an AR(1) in ln θ."""

import math
import warnings
from dataclasses import InitVar, dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.errors import InputError
from dpteach.numerics.jit import kernel

MOST_STATES = 200
ROUNDING = 1e-3  # how far from one a row of probabilities may sum


@dataclass(frozen=True, eq=False)
class MarkovChain:
    """θ takes one of `values`, and moves from state i to j with probability `transition[i][j]`.

    Published matrices are rounded, so a row that sums to within 0.001 of one is rescaled, with a
    warning. `rescale=False` keeps it as it is.

    >>> MarkovChain(values=[0.9, 1.1], transition=[[0.9, 0.1], [0.3, 0.7]]).stationary().round(2)
    array([0.75, 0.25])
    """

    values: np.ndarray
    transition: np.ndarray
    rescale: InitVar[bool] = True

    def __post_init__(self, rescale: bool) -> None:
        values = checks.positive("values", self.values, 1)
        n = checks.integer("the number of values", values.size, 1, MOST_STATES)
        transition = checks.array("transition", self.transition, 2)
        if transition.shape != (n, n):
            raise InputError(f"transition has shape {transition.shape}; it must be ({n}, {n}).")
        for i, row in enumerate(transition):
            if problem := row_problem(row):
                raise InputError(f"transition row {i} (counting from 0) {problem}.")
        sums = transition.sum(axis=1)
        rounded = np.flatnonzero(abs(sums - 1) > 1e-12)
        if checks.switch("rescale", rescale) and rounded.size:
            rows = ", ".join(f"row {i} sums to {sums[i]:.10g}" for i in rounded[:5])
            warnings.warn(f"Rescaled the transition matrix: {rows} (rows from 0).", stacklevel=3)
            transition /= sums[:, None]
        for name, numbers in (("values", values), ("transition", transition)):
            numbers.flags.writeable = False
            object.__setattr__(self, name, numbers)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, MarkovChain)
            and np.array_equal(self.values, other.values)
            and np.array_equal(self.transition, other.transition)
        )

    def __hash__(self) -> int:
        return hash(self.values.tobytes())

    @classmethod
    def rouwenhorst(cls, n: int = 5, rho: float = 0.95, sigma: float = 0.01) -> "MarkovChain":
        """Rouwenhorst's (1995) chain, with exactly the AR(1)'s variance and autocorrelation."""
        n, process = checks.integer("n", n, 1, MOST_STATES), AR1(rho, sigma)
        stay = (1 + process.rho) / 2
        transition = np.ones((1, 1))
        for size in range(2, n + 1):
            smaller, transition = transition, np.zeros((size, size))
            transition[:-1, :-1] += stay * smaller
            transition[:-1, 1:] += (1 - stay) * smaller
            transition[1:, :-1] += (1 - stay) * smaller
            transition[1:, 1:] += stay * smaller
            transition[1:-1] /= 2
        return cls(np.exp(np.linspace(-1, 1, n) * math.sqrt(n - 1) * process._spread), transition)

    @classmethod
    def tauchen(
        cls, n: int = 5, rho: float = 0.95, sigma: float = 0.01, width: float = 3.0
    ) -> "MarkovChain":
        """Tauchen's (1986) chain, spanning `width` standard deviations of ln θ on each side."""
        n, process = checks.integer("n", n, 2, MOST_STATES), AR1(rho, sigma)
        # In units of sigma, so that sigma = 0 is no special case.
        z = np.linspace(-1, 1, n) * checks.number("width", width, 0, 10, "(]")
        z /= math.sqrt(1 - process.rho**2)
        below = np.vectorize(NormalDist().cdf)((z[1:] + z[:-1]) / 2 - process.rho * z[:, None])
        return cls(np.exp(process.sigma * z), np.diff(below, prepend=0, append=1))

    def stationary(self) -> np.ndarray:
        """The long-run probability of each state (one such distribution, if there are several)."""
        n = self.values.size
        equations = np.vstack([self.transition.T - np.eye(n), np.ones(n)])
        shares = np.linalg.lstsq(equations, np.eye(n + 1)[-1])[0].clip(0)
        return shares / shares.sum()

    def _state_nearest(self, theta: Any) -> np.ndarray:
        return abs(np.asarray(theta)[..., None] - self.values).argmin(axis=-1)

    def _draw(self, rng: np.random.Generator, paths: int, T: int) -> np.ndarray:
        """θ[paths, T + 1], from the state nearest to 1."""
        start = int(self._state_nearest(1.0))
        return self.values[walk(self._cumulative(), start, rng.random((paths, T)))]

    def _cumulative(self) -> np.ndarray:
        sums = self.transition.cumsum(axis=1)
        return sums / sums[:, -1:]

    def _next(self, theta: np.ndarray, nodes: int) -> tuple[np.ndarray, np.ndarray]:
        """Tomorrow's possible θ and their probabilities, a row for each of today's."""
        weights = self.transition[self._state_nearest(theta)]
        return np.broadcast_to(self.values, weights.shape), weights


def row_problem(probabilities: np.ndarray) -> str:
    """What is wrong with one row of a transition matrix, if anything."""
    if probabilities.min() < 0:
        return f"holds the negative probability {probabilities.min():g}"
    if abs(probabilities.sum() - 1) > ROUNDING + 1e-12:
        return f"sums to {probabilities.sum():.10g}, but it must sum to 1 (within {ROUNDING})"
    return ""


@dataclass(frozen=True)
class AR1:
    """ln θ′ = rho ln θ + sigma ε, with ε standard normal."""

    rho: float = 0.95
    sigma: float = 0.01

    def __post_init__(self) -> None:
        checks.fields(self, rho=(-1, 1), sigma=(0, 2, "[]"))

    @property
    def _spread(self) -> float:
        """The long-run standard deviation of ln θ."""
        return self.sigma / math.sqrt(1 - self.rho**2)

    def _draw(self, rng: np.random.Generator, paths: int, T: int) -> np.ndarray:
        """θ[paths, T + 1], from θ = 1."""
        innovations = self.sigma * rng.standard_normal((paths, T, 1))
        return np.exp(accumulate(self.rho, innovations))[:, :, 0]

    def _next(self, theta: np.ndarray, nodes: int) -> tuple[np.ndarray, np.ndarray]:
        """Gauss–Hermite nodes for tomorrow's θ and their weights, a row for each of today's."""
        epsilon, weights = np.polynomial.hermite_e.hermegauss(nodes)
        tomorrow = theta[..., None] ** self.rho * np.exp(self.sigma * epsilon)
        return tomorrow, np.broadcast_to(weights / weights.sum(), tomorrow.shape)


@kernel
def walk(cumulative: np.ndarray, start: int, uniform: np.ndarray) -> np.ndarray:
    """The states of a chain, given a uniform draw in [0, 1) for each move."""
    paths, T = uniform.shape
    states = np.empty((paths, T + 1), np.int64)
    for s in range(paths):
        states[s, 0] = start
        for t in range(T):
            state = 0
            for threshold in cumulative[states[s, t]]:
                state += uniform[s, t] >= threshold
            states[s, t + 1] = state
    return states


@kernel
def accumulate(rho: float, innovations: np.ndarray) -> np.ndarray:
    """z[s, t + 1, n] = rho z[s, t, n] + innovations[s, t, n], from z = 0."""
    paths, T, series = innovations.shape
    z = np.zeros((paths, T + 1, series))
    for s in range(paths):
        for t in range(T):
            for n in range(series):
                z[s, t + 1, n] = rho * z[s, t, n] + innovations[s, t, n]
    return z
