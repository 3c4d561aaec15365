"""Value and policy functions that can be evaluated anywhere in their domain."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dpteach import checks
from dpteach.errors import InputError
from dpteach.models.labor import TwoCountry
from dpteach.models.recursive import Allocation, RecursiveModel
from dpteach.numerics import chebyshev
from dpteach.results import Result

MOST_POINTS = 100_000


class Errors(NamedTuple):
    consumption: float
    labor: float


class Simulated(NamedTuple):
    k: np.ndarray  # [T + 1], or [T + 1, 2]
    shock: np.ndarray  # [T + 1]: positions among the chain's values


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PolicyResult(Result, ABC):
    """The methods take capital `k` as a number or an array, with a last axis of length 2 for two
    countries. `shock` is a position among the chain's values, or an array of one for each point."""

    model: RecursiveModel
    domain: tuple[float, float]

    @abstractmethod
    def _choose(self, k: np.ndarray, shock: np.ndarray) -> np.ndarray:
        """k′[n, stocks] at k[n, stocks]."""

    @abstractmethod
    def _value(self, k: np.ndarray, shock: np.ndarray, derivative: int, axis: int) -> np.ndarray:
        """V[n], differentiated along one axis."""

    def next_capital(self, k: Any, shock: Any = 0) -> np.ndarray:
        return self._choose(*self._states(k, shock)).reshape(np.shape(k))

    def consumption(self, k: Any, shock: Any = 0) -> np.ndarray:
        return np.repeat(self._period(k, shock).c, self.model._stocks).reshape(np.shape(k))

    def labor(self, k: Any, shock: Any = 0) -> np.ndarray:
        """1 in models without a choice of labour."""
        return self._period(k, shock).labor.reshape(np.shape(k))

    def investment(self, k: Any, shock: Any = 0) -> np.ndarray:
        """k′ − (1 − δ) k. In a model that has no δ, such as `LaborGrowth`, it is k′ − k."""
        delta = getattr(self.model, "delta", 0.0)
        return self.next_capital(k, shock) - (1 - delta) * np.asarray(k, dtype=float)

    def value(self, k: Any, shock: Any = 0, derivative: int = 0) -> np.ndarray:
        """V, V′ or V″. For two countries a derivative has a last axis: (V₁, V₂) or (V₁₁, V₂₂)."""
        derivative = checks.integer("derivative", derivative, 0, 2)
        states, stocks = self._states(k, shock), self.model._stocks
        if derivative == 0:
            return self._value(*states, 0, 0).reshape(np.shape(k)[: -1 if stocks > 1 else None])
        slopes = [self._value(*states, derivative, axis) for axis in range(stocks)]
        return np.column_stack(slopes).reshape(np.shape(k))

    def simulate(self, k0: Any, T: int = 100, seed: int = 0) -> Simulated:
        """Follow the policy from `k0`, starting at the shock nearest to θ = 1."""
        T, chain = checks.integer("T", T, 1, 10_000), self.model._chain
        start, _ = self._states(k0, 0, "k0")
        if len(start) != 1:
            raise InputError(f"k0 holds {len(start)} states, but it must hold one.")
        theta = chain._draw(np.random.default_rng(checks.seed(seed)), 1, T)[0]
        shock, k = chain._state_nearest(theta), np.repeat(start, T + 1, axis=0)
        for t in range(T):
            k[t + 1] = self._choose(k[t : t + 1], shock[t : t + 1])[0]
        return Simulated(k[:, 0] if self.model._stocks == 1 else k, shock)

    def errors(self, reference: "PolicyResult") -> Errors:
        """The largest relative errors over all shocks and 201 (or 21 × 21) even points."""
        checks.instance("reference", reference, PolicyResult)
        if reference.model != self.model:
            raise InputError("reference solves another model, so it cannot judge this result.")
        if not reference.converged:
            raise InputError(f"reference did not converge. {reference.message}")
        stocks, worst = self.model._stocks, np.zeros(2)
        k = chebyshev.tensor(np.linspace(*self.domain, 201 if stocks == 1 else 21), stocks)
        for shock in range(len(self.model._chain.values)):
            ours, true = self._period(k, shock), reference._period(k, shock)
            errors = [abs(ours.c / true.c - 1).max(), abs(ours.labor / true.labor - 1).max()]
            worst = np.maximum(worst, errors)
        return Errors(*worst.tolist())

    def _period(self, k: Any, shock: Any) -> Allocation:
        k, shock = self._states(k, shock)
        return self.model._allocate(k, self.model._chain.values[shock], self._choose(k, shock))

    def _states(self, k: Any, shock: Any, name: str = "k") -> tuple[np.ndarray, np.ndarray]:
        """Checked k[n, stocks] and shock[n]."""
        k, (low, high) = checks.array(name, k), self.domain
        checks.size(f"the size of {name}", k.size, MOST_POINTS)
        if not isinstance(self.model, TwoCountry):
            k = k[..., None]
        elif k.shape[-1:] != (2,):
            raise InputError(f"{name} has shape {k.shape}, but its last axis must have length 2.")
        outside = (k < low * (1 - 1e-9)) | (k > high * (1 + 1e-9))
        if outside.any():
            raise InputError(
                f"{name} holds {k[outside][0]:.6g}, but it must lie in the domain "
                f"[{low:.6g}, {high:.6g}]. Solve again with a wider domain."
            )
        positions = checks.array("shock", shock)
        for position in set(positions.ravel().tolist()):
            checks.integer("shock", position, 0, len(self.model._chain.values) - 1)
        if positions.shape not in ((), k.shape[:-1]):
            raise InputError(f"shock has shape {positions.shape}; it must be () or {k.shape[:-1]}.")
        positions = np.full(k.shape[:-1], positions, dtype=np.int64)
        return k.reshape(-1, k.shape[-1]).clip(low, high), positions.ravel()
