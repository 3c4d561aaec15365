"""The two-sector growth model of Maliar and Maliar (2005), section 4."""

from dataclasses import dataclass

import numpy as np

from dpteach import checks
from dpteach.models.growth import Growth
from dpteach.models.recursive import SteadyState
from dpteach.numerics.shocks import AR1


@dataclass(frozen=True, kw_only=True)
class TwoSector:
    """max E Σ β^t θ₃ ln c subject to c + k′ + h′ = θ₁ k^α + θ₂ h^α + (1 − θ₄ δ)(k + h).

    The four shocks are independent, each with ln θ′ = ρ ln θ + σ ε. The defaults are the paper's,
    which writes δ for our `beta` and d for our `delta`.

    >>> round(TwoSector().steady_state().k, 4)
    9.5758
    """

    alpha: float = 0.33
    beta: float = 0.95
    delta: float = 0.02
    rho: float = 0.95
    sigma: float = 0.005

    def __post_init__(self) -> None:
        checks.fields(
            self, alpha=(0, 1), beta=(0, 1), delta=(0, 1, "[]"), rho=(-1, 1), sigma=(0, 1, "(]")
        )

    def one_sector(self) -> Growth:
        """The model that the paper compares with: one of the sectors, with its own shock only."""
        shocks = AR1(self.rho, self.sigma)
        return Growth(alpha=self.alpha, beta=self.beta, gamma=1, delta=self.delta, shocks=shocks)

    def steady_state(self) -> SteadyState:
        """The capital of each sector, and total consumption, at rest."""
        k, c = self.one_sector().steady_state()
        return SteadyState(k, 2 * c)

    def elasticities(self) -> np.ndarray:
        """Of k′/h′ to the four shocks, when σ is small.

        Capital is shared out so that both sectors expect the same marginal product, which makes
        (k′/h′)^(1−α) = (θ₁/θ₂)^ρ. Tastes and depreciation affect both sectors alike.
        """
        return self.rho / (1 - self.alpha) * np.array([1.0, -1.0, 0.0, 0.0])
