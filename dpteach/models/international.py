"""The many-country model of Esteban-Bravo and Nogales (2008), section 5."""

from dataclasses import dataclass

import numpy as np

from dpteach import checks
from dpteach.core.model import SteadyState
from dpteach.numerics.shocks import accumulate


@dataclass(frozen=True, kw_only=True)
class International:
    """N countries pool their output, and moving capital costs (φ/2) |k′ − k|^ξ / k.

    A planner maximises the mean over countries of E Σ β^t (c^(1−γ) − 1)/(1−γ). Output is A θ k^α,
    with A set so that steady-state capital is 1, and ln θ′ = ρ ln θ + σ (ε − εⁿ) mixes a world
    shock with a national one. The paper prints α = 0.025 and σ = 0.95; see docs/differences.md.

    Parameters
    ----------
    countries : int
        N, up to 2,000.
    alpha : float
        Capital's share of output.
    beta : float
        The discount factor, in (0.5, 1).
    gamma : float
        Relative risk aversion, up to 50. At 1, utility is logarithmic.
    delta : float
        The share of capital that wears out in a period.
    phi, xi : float
        The size of adjustment costs, and their power, from 2 to 8.
    rho : float
        The persistence of ln θ, in (−1, 1).
    sigma : float
        The standard deviation of each of the two innovations.

    Examples
    --------
    >>> import dpteach as dp
    >>> dp.solve_path(dp.International(countries=3), T=20).k.shape
    (22, 3)
    """

    countries: int = 2
    alpha: float = 0.36
    beta: float = 0.99
    gamma: float = 0.6
    delta: float = 0.025
    phi: float = 2.0
    xi: float = 2.0
    rho: float = 0.95
    sigma: float = 0.01

    def __post_init__(self) -> None:
        object.__setattr__(self, "countries", checks.integer("countries", self.countries, 1, 2000))
        checks.fields(
            self,
            alpha=(0, 1),
            beta=(0.5, 1),
            gamma=(0, 50, "(]"),
            delta=(0, 1, "[]"),
            phi=(0, 1000, "[]"),
            xi=(2, 8, "[]"),  # below 2 the cost is neither convex nor twice differentiable
            rho=(-1, 1),
            sigma=(0, 2, "[]"),
        )

    @property
    def A(self) -> float:
        return (1 - self.beta + self.beta * self.delta) / (self.alpha * self.beta)

    def steady_state(self) -> SteadyState:
        """Where the world comes to rest without shocks.

        Returns
        -------
        SteadyState
            Capital `k` and consumption `c` of each country.
        """
        return SteadyState(1.0, self.A - self.delta)

    def draw(self, rng: np.random.Generator, paths: int, T: int) -> np.ndarray:
        """θ[paths, T + 1, countries], from θ = 1."""
        epsilon = rng.standard_normal((paths, T, 1 + self.countries))
        return np.exp(accumulate(self.rho, self.sigma * (epsilon[..., :1] - epsilon[..., 1:])))
