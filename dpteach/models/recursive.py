"""What the models with a Bellman equation in one or two capital stocks have in common."""

from abc import ABC, abstractmethod
from dataclasses import fields
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from dpteach.numerics.shocks import AR1, MarkovChain

NO_SHOCKS = MarkovChain(np.ones(1), np.ones((1, 1)))
STATES_FOR_AR1 = 7


class SteadyState(NamedTuple):
    k: float
    c: float


class Allocation(NamedTuple):
    """One period, given today's and tomorrow's capital. Last axes run over the capital stocks."""

    c: np.ndarray
    labor: np.ndarray
    utility: np.ndarray
    cost: np.ndarray  # utility lost per unit of tomorrow's capital
    benefit: np.ndarray  # utility gained per unit of today's: V′, by the envelope theorem


class RecursiveModel(ABC):
    """V(k, θ) = max u + β E V(k′, θ′). Its Euler equation is cost = β E benefit′."""

    beta: float
    shocks: MarkovChain | AR1 | None
    _stocks: ClassVar[int] = 1

    @abstractmethod
    def steady_state(self) -> SteadyState:
        """Where the economy comes to rest without shocks."""

    @abstractmethod
    def domain(self) -> tuple[float, float]:
        """The range of capital that solvers cover by default."""

    @abstractmethod
    def _allocate(self, k: np.ndarray, theta: np.ndarray, k_next: np.ndarray) -> Allocation:
        """For k[n, stocks], theta[n] and k_next[n, stocks]."""

    def _feasible_choice(self, k: np.ndarray, theta: np.ndarray, low: float) -> np.ndarray:
        """Capital for tomorrow, at least `low`, that leaves something to eat."""
        return np.maximum(k, low)

    def _require(self, method: str) -> None:  # noqa: B027 - most models suit every method
        """Raise `InputError` if `method` cannot be trusted on this model."""

    @cached_property
    def _chain(self) -> MarkovChain:
        """The shocks, for methods that need finitely many."""
        if isinstance(self.shocks, AR1):
            return MarkovChain.rouwenhorst(STATES_FOR_AR1, self.shocks.rho, self.shocks.sigma)
        return self.shocks or NO_SHOCKS

    @property
    def _chain_note(self) -> str:
        if isinstance(self.shocks, AR1):
            return f" The AR(1) was replaced by Rouwenhorst's {STATES_FOR_AR1}-state chain."
        return ""

    @cached_property
    def _typical_theta(self) -> float:
        """1, unless a chain's values all lie on one side of it."""
        if isinstance(self.shocks, MarkovChain):
            return float(np.clip(1.0, self.shocks.values.min(), self.shocks.values.max()))
        return 1.0

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the parameters, and not the compiled functions that are cached beside them."""
        return {f.name: getattr(self, f.name) for f in fields(self)}  # type: ignore[arg-type]
