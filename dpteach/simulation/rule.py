"""The policy that a set of coefficients implies."""

from functools import cached_property

import numpy as np

from dpteach.core.rule import DecisionRule, first
from dpteach.errors import InputError, warn
from dpteach.numerics.shocks import Process
from dpteach.simulation.economy import Path
from dpteach.simulation.method import Method

FRESH_PERIODS = 5_000


class SimulatedRule(DecisionRule):
    """Its domain is the box that bounds k′. Any k has an answer from which k′ lies inside."""

    def __init__(self, method: Method, b: np.ndarray, seed: int) -> None:
        super().__init__(method.economy.model, method.economy.box)
        self.method, self.b, self.seed = method, b, seed

    @property
    def process(self) -> Process:
        """An AR(1) is used as it is, unless it stands still."""
        return self.model.process if self.method.economy.values > 1 else self.model.chain

    def theta(self, z: np.ndarray) -> np.ndarray:
        """θ[shock, n]."""
        return self.process.level(z).reshape(len(z), self.method.economy.shocks).T.copy()

    def _decide(self, k: np.ndarray, z: np.ndarray) -> Path:
        return self.method.decide(self.b, k.T.copy(), self.theta(z))

    def choose(self, k: np.ndarray, z: np.ndarray) -> np.ndarray:
        path = self._decide(k, z)
        return path.k_next.T if np.isfinite(path.c).all() else np.full(k.shape, np.nan)

    def answer(self, k: np.ndarray, z: np.ndarray) -> np.ndarray:
        path, (low, high) = self._decide(k, z), self.domain
        wrong = ~np.isfinite(path.c) | path.at_bound
        if wrong.any():
            n = wrong.argmax()
            cause = (
                f"k′ would leave its bounds, {low:.4g} to {high:.4g}: the fit does not reach there"
            )
            cause = cause if np.isfinite(path.c[n]) else "no choice is feasible"
            raise InputError(f"With k = {k[n, 0]:.4g} and θ = {self.theta(z)[0, n]:.4g} {cause}.")
        self._warn_if_far(k, z)
        return path.k_next.T

    def _warn_if_far(self, k: np.ndarray, z: np.ndarray) -> None:
        """Beyond the simulated states the fit is an extrapolation, which may or may not hold."""
        seen, asked = (np.c_[x, self.process.level(y)] for x, y in (self.typical_states, (k, z)))
        far = np.flatnonzero(((asked < seen.min(axis=0)) | (asked > seen.max(axis=0))).any(axis=1))
        if far.size and (errors := self.euler_errors(k[far], z[far])).max() > self._tolerable:
            n = far[errors.argmax()]
            text = (
                f"k = {k[n, 0]:.4g} with θ = {self.theta(z)[0, n]:.4g} lies beyond the simulated "
            )
            text += f"states, and the Euler error there is {errors.max():.1e}: do not trust it."
            warn(text, stacklevel=7)

    @cached_property
    def _tolerable(self) -> float:
        return max(1e-3, 3 * float(self.euler_errors(*first(self.typical_states)).max()))

    def cover(self, k: np.ndarray) -> None:
        """W is a polynomial, which has a value everywhere."""

    def value(self, k: np.ndarray, z: np.ndarray, derivative: int, axis: int) -> np.ndarray:
        return self.method.value(self.b, k.T.copy(), self.method.economy.shock_parts(self.theta(z)))

    @cached_property
    @np.errstate(all="ignore")
    def fresh_states(self) -> tuple[np.ndarray, np.ndarray]:
        """k and z in a simulation whose shocks the regression has not seen."""
        draws = self.method.economy.draw(np.random.default_rng([self.seed, 1]), FRESH_PERIODS)
        path = self.method.simulate(self.b, draws)
        k = path.k.T if path.is_finite() else np.full(path.k.T.shape, np.nan)
        return k, self.process.nearest(draws.theta.T.squeeze())

    @cached_property
    def typical_states(self) -> tuple[np.ndarray, np.ndarray]:
        dates = np.random.default_rng(0).permutation(FRESH_PERIODS)
        return self.fresh_states[0][dates], self.fresh_states[1][dates]
