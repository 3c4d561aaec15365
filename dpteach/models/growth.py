"""The neoclassical growth model, which every method in the course solves."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.errors import InputError
from dpteach.models import primitives
from dpteach.models.overshoot import overshoot
from dpteach.models.primitives import Primitives
from dpteach.models.recursive import Allocation, RecursiveModel, SteadyState
from dpteach.numerics.shocks import AR1, MarkovChain

METHODS = ("grid", "dpnlp", "simulation", "decomposition", "endogenous grid")


class GrowthModel(RecursiveModel):
    """max E Σ β^t u(c) subject to c + k′ = F(k, θ): `Growth`, or a user's `CustomGrowth`."""

    known_as = "Growth or CustomGrowth"

    @property
    @abstractmethod
    def _primitives(self) -> Primitives: ...

    @abstractmethod
    def objections(self) -> dict[str, str]:
        """The methods that cannot be trusted on this model, each with the reason."""

    @property
    def _undepreciated(self) -> float:
        """Tomorrow's capital must be at least this share of today's."""
        return 0.0

    @property
    def _concave_utility(self) -> bool:
        return True

    def _require(self, method: str) -> None:
        if reason := self.objections().get(method):
            raise InputError(f"The {method} method cannot be trusted on this model: {reason}.")

    def _u(self, c: Any) -> np.ndarray:
        """u, u′ and relative risk aversion, stacked along a new first axis."""
        utility, _, p = self._primitives
        c = np.array(c, dtype=float)
        return primitives.utility_table(utility, p, c.ravel()).reshape(3, *c.shape)

    def _F(self, k: Any, theta: Any) -> np.ndarray:
        """F, F′ and F″, stacked along a new first axis."""
        _, resources, p = self._primitives
        k, theta = (np.array(x, dtype=float) for x in np.broadcast_arrays(k, theta))
        table = primitives.resources_table(resources, p, k.ravel(), theta.ravel())
        return table.reshape(3, *k.shape)

    def _allocate(self, k: np.ndarray, theta: np.ndarray, k_next: np.ndarray) -> Allocation:
        F, slope, _ = self._F(k[:, 0], theta)
        c = F - k_next[:, 0]
        u, marginal, _ = self._u(c)
        return Allocation(c, np.ones_like(k), u, marginal[:, None], (marginal * slope)[:, None])

    def _feasible_choice(self, k: np.ndarray, theta: np.ndarray, low: float) -> np.ndarray:
        least = np.maximum(low, self._undepreciated * k)
        most = self._F(k, theta[:, None])[0] - self._primitives.p.least_consumption
        if (most <= least).any():
            i = int((most - least).argmin())
            raise InputError(
                f"With k = {k[i, 0]:.4g} and θ = {theta[i]:.4g} the economy cannot both eat and "
                f"keep the least capital allowed, {least[i, 0]:.4g}. Move the range of capital."
            )
        return np.where(k < least + 0.99 * (most - least), np.maximum(k, least), (least + most) / 2)


@dataclass(frozen=True, kw_only=True)
class Growth(GrowthModel):
    """max E Σ β^t c^(1−γ)/(1−γ) subject to c + k′ = θ k^α + (1 − δ) k; ln c at γ = 1.

    `shocks` is a `MarkovChain` or an `AR1` for θ; without it θ = 1. With `irreversible`, installed
    capital cannot be eaten: k′ ≥ (1 − δ) k. The defaults are those of Esteban-Bravo and Nogales.

    >>> round(Growth(alpha=0.5, beta=0.8).steady_state().k, 6)
    0.16
    """

    alpha: float = 0.33
    beta: float = 0.99
    gamma: float = 0.6
    delta: float = 1.0
    shocks: MarkovChain | AR1 | None = None
    irreversible: bool = False

    def __post_init__(self) -> None:
        checks.fields(self, alpha=(0, 1), beta=(0, 1), gamma=(0, 50, "(]"), delta=(0, 1, "[]"))
        checks.instance("shocks", self.shocks, MarkovChain, AR1, type(None))
        checks.switch("irreversible", self.irreversible)

    def steady_state(self) -> SteadyState:
        """Where β F′(k) = 1 at θ = 1 (or at the nearest θ, if a chain's values do not span 1)."""
        return self._rest(self._typical_theta)

    def _rest(self, theta: float) -> SteadyState:
        rental = 1 / self.beta - 1 + self.delta
        log_k = math.log(self.alpha * theta / rental) / (1 - self.alpha)
        if abs(log_k) > 200:
            raise InputError(
                f"alpha = {self.alpha:g} puts steady-state capital at exp({log_k:.0f}), beyond "
                "what floating-point numbers can work with. Lower alpha."
            )
        k = (self.alpha * theta / rental) ** (1 / (1 - self.alpha))
        return SteadyState(k, (rental / self.alpha - self.delta) * k)

    def domain(self) -> tuple[float, float]:
        """From half the steady state of the worst shock to 1.5 times that of the best, and wider
        where passing shocks carry capital further than lasting ones."""
        return self._domain

    @cached_property
    def _domain(self) -> tuple[float, float]:
        def F(k: Any, theta: Any) -> Any:
            return theta * k**self.alpha + (1 - self.delta) * k

        theta, (below, above) = self._chain.values, overshoot(self, F, self.gamma)
        return 0.5 * self._rest(theta.min().item()).k / below, 1.5 * self._rest(
            theta.max().item()
        ).k * above

    @property
    def has_closed_form(self) -> bool:
        return self.gamma == 1 and self.delta == 1

    def exact_policy(self, k: Any, theta: Any = 1.0) -> np.ndarray:
        """k′ = α β θ k^α, for logarithmic utility and full depreciation."""
        self._require_closed_form()
        k, theta = checks.positive("k", k), checks.positive("theta", theta)
        try:
            return self.alpha * self.beta * theta * k**self.alpha
        except ValueError:
            raise InputError(
                f"k has shape {k.shape}, and theta cannot have {theta.shape}."
            ) from None

    def exact_value(self, k: Any) -> np.ndarray:
        """V[shock, point] = a(θ) + α ln k / (1 − α β), in the same case, on the model's chain."""
        self._require_closed_form()
        saving, chain = self.alpha * self.beta, self._chain
        flow = math.log(1 - saving) + (saving * math.log(saving) + np.log(chain.values)) / (
            1 - saving
        )
        level = np.linalg.solve(np.eye(len(flow)) - self.beta * chain.transition, flow)
        return np.add.outer(level, self.alpha / (1 - saving) * np.log(checks.positive("k", k)))

    def _require_closed_form(self) -> None:
        if not self.has_closed_form:
            raise InputError(
                f"gamma = {self.gamma:g} and delta = {self.delta:g}, but the closed form needs "
                "both to be 1."
            )

    def objections(self) -> dict[str, str]:
        if self._undepreciated == 0:
            return {}
        reason = "it solves first-order conditions as equalities, and cannot take k′ ≥ (1 − δ)k"
        return {"simulation": reason, "decomposition": reason}

    @property
    def _undepreciated(self) -> float:
        return 1 - self.delta if self.irreversible else 0.0

    @cached_property
    def _primitives(self) -> Primitives:
        return primitives.standard(alpha=self.alpha, gamma=self.gamma, delta=self.delta)
