"""A model with one good and no labour. It gives methods u and F, so that they keep fast kernels."""

from abc import abstractmethod
from typing import Any, NamedTuple

import numpy as np

from dpteach.core.labor import NO_LABOR
from dpteach.core.model import Allocation, RecursiveModel, SteadyState
from dpteach.core.primitives import (
    Primitives,
    resources_table,
    utility_at_subsistence,
    utility_table,
)
from dpteach.errors import InputError


class UtilityValues(NamedTuple):
    """u, u′ and −c u″/u′."""

    value: np.ndarray
    slope: np.ndarray
    risk_aversion: np.ndarray


class Output(NamedTuple):
    """F, F′ and F″."""

    value: np.ndarray
    slope: np.ndarray
    curvature: np.ndarray


class GrowthModel(RecursiveModel):
    """max E Σ β^t u(c) subject to c + k′ = F(k, θ): `Growth`, or a user's `CustomGrowth`."""

    known_as = "Growth or CustomGrowth"
    labor = NO_LABOR

    @property
    @abstractmethod
    def primitives(self) -> Primitives:
        """u and F, as kernels take them."""

    @property
    def concave_utility(self) -> bool:
        """Whether a search may assume a single peak."""
        return True

    @property
    def breakpoints(self) -> tuple[float, ...]:
        """The levels of capital at which resources jump or have a kink."""
        return ()

    @property
    def landmarks(self) -> tuple[float, ...]:
        """All at which something changes that could draw the economy there from afar."""
        return ()

    @property
    def satiation(self) -> float:
        """The consumption beyond which utility falls."""
        return np.inf

    @property
    def constant_reward(self) -> float:
        return float(self.primitives.p.constant)

    @abstractmethod
    def rest(self, theta: float) -> SteadyState:
        """The steady state if θ stayed at this value."""

    def implied_consumption(self, k: Any, theta: Any, k_next: Any) -> np.ndarray:
        """What the budget leaves."""
        return self.price * (self.F(k, theta).value - k_next)

    def implied_saving(self, k: Any, theta: Any, c: Any) -> np.ndarray:
        """The k′ that the budget leaves."""
        return self.F(k, theta).value - c / self.price

    def u(self, c: Any) -> UtilityValues:
        """Utility, which is −∞ where there is not enough to eat."""
        utility, _, p = self.primitives
        c = np.array(c, dtype=float)
        return UtilityValues(*utility_table(utility, p, c.ravel()).reshape(3, *c.shape))

    @property
    def utility_of_nothing(self) -> float:
        """u at subsistence itself, which is −∞ or NaN if it has no value."""
        utility, _, p = self.primitives
        return float(utility_at_subsistence(utility, p))

    def F(self, k: Any, theta: Any) -> Output:
        """Resources."""
        _, resources, p = self.primitives
        k, theta = (np.array(x, dtype=float) for x in np.broadcast_arrays(k, theta))
        return Output(*resources_table(resources, p, k.ravel(), theta.ravel()).reshape(3, *k.shape))

    def cash_on_hand(self, k: np.ndarray, theta: np.ndarray) -> np.ndarray:
        """All that the period's reward needs to know of the state."""
        return self.F(k[:, 0], theta).value

    def most_choice(self, cash: np.ndarray) -> np.ndarray:
        """The k′ that would leave nothing to eat."""
        return cash - self.primitives.p.least_consumption

    def allocate(self, k: np.ndarray, theta: np.ndarray, k_next: np.ndarray) -> Allocation:
        F = self.F(k[:, 0], theta)
        c = F.value - k_next[:, 0]
        u, slope, risk = self.u(c)
        benefit = (slope * F.slope)[:, None]
        return Allocation(k_next, self.price * c, np.ones_like(k), u, risk, slope[:, None], benefit)

    def spare(self, k: np.ndarray, cash: np.ndarray, low: Any) -> np.ndarray:
        """[shock, point]: what `cash` leaves over subsistence after saving the least allowed, or
        `low`. It is exactly zero where rounding alone would make it differ."""
        most = self.most_choice(cash)
        spare = most - np.maximum(low, self.least_choice(k))
        return np.where(abs(spare) < 1e-13 * abs(most), 0.0, spare)

    def feasible_choice(self, k: np.ndarray, theta: np.ndarray, low: float) -> np.ndarray:
        least = np.maximum(low, self.least_choice(k))
        most = self.most_choice(self.cash_on_hand(k, theta))[:, None]
        if (most <= least).any():
            i = int((most - least).argmin())
            raise InputError(
                f"With k = {k[i, 0]:.4g} and θ = {theta[i]:.4g} the economy cannot both eat and "
                f"keep the least capital allowed, {least[i, 0]:.4g}. Move the range of capital."
            )
        return np.where(k < least + 0.99 * (most - least), np.maximum(k, least), (least + most) / 2)
