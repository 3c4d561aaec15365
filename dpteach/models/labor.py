"""The growth models with elastic labour of Cai, Judd, Lontzek, Michelangeli and Su (2013)."""

from dataclasses import dataclass
from typing import ClassVar

from dpteach.core.labor import LaborModel
from dpteach.numerics.shocks import AR1, MarkovChain


@dataclass(frozen=True, kw_only=True)
class LaborGrowth(LaborModel):
    """Growth with a choice of labour.

    max E Σ β^t u(c, l) subject to c + k′ = k + θ A k^ψ l^(1−ψ), with ψ = 0.25, A = (1 − β)/(ψβ) and
    u = ((c/A)^(1−γ) − 1)/(1−γ) − (1−ψ)(l^(1+η) − 1)/(1+η).

    Parameters
    ----------
    beta : float
        The discount factor, in (0, 1).
    gamma : float
        Relative risk aversion, up to 50. At 1, utility is logarithmic.
    eta : float
        The curvature of the disutility of work: the inverse of the Frisch elasticity.
    shocks : MarkovChain or AR1, optional
        The process for productivity θ. Without one, θ = 1.

    Examples
    --------
    >>> import dpteach as dp
    >>> dp.LaborGrowth(beta=0.8).steady_state().k
    1.0
    """

    beta: float = 0.95
    gamma: float = 2.0
    eta: float = 1.0
    shocks: MarkovChain | AR1 | None = None
    psi: ClassVar[float] = 0.25

    def domain(self) -> tuple[float, float]:
        # The paper's [0.3, 2], widened if the shocks are large enough to need it.
        theta = self.chain.values
        worst, best = self.rest(float(theta.min())), self.rest(float(theta.max()))
        return min(0.3, 0.5 * worst.k), max(2.0, 1.5 * best.k)


@dataclass(frozen=True, kw_only=True)
class TwoCountry(LaborModel):
    """Two economies like `LaborGrowth`, with ψ = 0.36, that pool their output.

    Each chooses c, l and investment I. Capital follows k′ = (1 − δ)k + I, at an adjustment cost of
    ζ/2 k (I/k − δ)², with δ = 0.025 and ζ = 0.5.

    Parameters
    ----------
    beta : float
        The discount factor, in (0, 1).
    gamma : float
        Relative risk aversion, up to 50. At 1, utility is logarithmic.
    eta : float
        The curvature of the disutility of work: the inverse of the Frisch elasticity.

    Examples
    --------
    >>> import dpteach as dp
    >>> dp.solve_dpnlp(dp.TwoCountry()).next_capital([1.0, 1.0]).round(4)
    array([1., 1.])
    """

    beta: float = 0.95
    gamma: float = 2.0
    eta: float = 1.0
    shocks = None
    psi: ClassVar[float] = 0.36
    zeta: ClassVar[float] = 0.5
    delta: ClassVar[float] = 0.025
    stocks: ClassVar[int] = 2

    def domain(self) -> tuple[float, float]:
        return 0.5, 1.5  # the paper's, for each country
