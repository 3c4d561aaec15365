"""The two-sector growth model of Maliar and Maliar (2005), section 4."""

from dataclasses import dataclass
from itertools import combinations, product
from typing import ClassVar

import numpy as np

from dpteach import checks
from dpteach.core.model import Allocation, RecursiveModel, SteadyState
from dpteach.models.growth import Growth
from dpteach.numerics.shocks import AR1


class FourShocks(AR1):
    """Independent copies of one AR(1), along a last axis."""

    shape = (4,)

    def tomorrow(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """25 nodes that are exact to degree 5: no surprise, or ±√3 σ to each pair of shocks."""
        pairs = product(combinations(np.eye(4), 2), product((-1, 1), repeat=2))
        epsilon = 3**0.5 * np.array([np.zeros(4), *(i * a + j * b for (a, b), (i, j) in pairs)])
        chances = np.broadcast_to([1 / 3] + [1 / 36] * 24, (len(z), 25))
        return z[:, None] ** self.rho * np.exp(self.sigma * epsilon), chances


@dataclass(frozen=True, kw_only=True)
class TwoSector(RecursiveModel):
    """Two kinds of capital and four shocks (Maliar and Maliar, 2005).

    max E Σ β^t θ₃ ln c subject to c + k′ + h′ = θ₁ k^α + θ₂ h^α + (1 − θ₄ δ)(k + h). The shocks
    are independent, each with ln θ′ = ρ ln θ + σ ε. The defaults are the paper's, which writes δ
    for our `beta` and d for our `delta`.

    Parameters
    ----------
    alpha : float
        Capital's share of output.
    beta : float
        The discount factor, in (0, 1).
    delta : float
        The share of capital that wears out in a period.
    rho : float
        The persistence of ln θ, in (−1, 1).
    sigma : float
        The standard deviation of the innovation to ln θ.

    Examples
    --------
    >>> import dpteach as dp
    >>> round(dp.TwoSector().steady_state().k, 4)
    9.5758
    """

    alpha: float = 0.33
    beta: float = 0.95
    delta: float = 0.02
    rho: float = 0.95
    sigma: float = 0.005
    shocks = None
    stocks: ClassVar[int] = 2

    def __post_init__(self) -> None:
        checks.fields(
            self, alpha=(0, 1), beta=(0, 1), delta=(0, 1, "[]"), rho=(-1, 1), sigma=(0, 1, "(]")
        )

    def one_sector(self) -> Growth:
        """The model that the paper compares with.

        Returns
        -------
        Growth
            One of the sectors, with its own shock only.
        """
        shocks = AR1(self.rho, self.sigma)
        return Growth(alpha=self.alpha, beta=self.beta, gamma=1, delta=self.delta, shocks=shocks)

    def steady_state(self) -> SteadyState:
        """Where the economy comes to rest without shocks.

        Returns
        -------
        SteadyState
            The capital `k` of each sector, and total consumption `c`.
        """
        k, c = self.one_sector().steady_state()
        return SteadyState(k, 2 * c)

    def domain(self) -> tuple[float, float]:
        return self.one_sector().domain()

    @property
    def process(self) -> FourShocks:
        return FourShocks(self.rho, self.sigma)

    def allocate(self, k: np.ndarray, theta: np.ndarray, k_next: np.ndarray) -> Allocation:
        output, taste = theta[:, :2] * k**self.alpha, theta[:, 2:3]
        kept = np.maximum(1 - theta[:, 3:] * self.delta, 0.0)
        c = (output + kept * k - k_next).sum(axis=1, keepdims=True)
        u, benefit = (taste * np.log(c))[:, 0], taste / c * (self.alpha * output / k + kept)
        return Allocation(k_next, c[:, 0], np.ones_like(c), u, 1.0, taste / c, benefit)

    def elasticities(self) -> np.ndarray:
        """The true elasticities of k′/h′, when σ is small.

        Capital is shared out so that both sectors expect the same marginal product, which makes
        (k′/h′)^(1−α) = (θ₁/θ₂)^ρ. Tastes and depreciation affect both sectors alike.

        Returns
        -------
        ndarray
            One for each of the four shocks.
        """
        return self.rho / (1 - self.alpha) * np.array([1.0, -1.0, 0.0, 0.0])
