"""The growth models with elastic labour of Cai, Judd, Lontzek, Michelangeli and Su (2013).

Given k and k′, consumption and labour are a static choice. With x = c/A, the same in every
country, the condition for labour is l^(η+ψ) = x^(−γ) θ k^ψ. Output is then A B x^(−g), where
g = γ(1 − ψ)/(η + ψ) and B = Σ (θ k^ψ)^((1+η)/(η+ψ)), and the budget is one equation in x.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from dpteach import checks
from dpteach.errors import InputError
from dpteach.models.recursive import Allocation, RecursiveModel, SteadyState
from dpteach.numerics.jit import inner, kernel
from dpteach.numerics.roots import EXACT, falling_root
from dpteach.numerics.shocks import AR1, MarkovChain


class Labor(NamedTuple):
    """The parameters, as kernels take them."""

    countries: int
    gamma: float
    eta: float
    psi: float
    zeta: float
    A: float


@inner
def _budget_gap(x: float, data: tuple[int, float, float, float]) -> tuple[float, float]:
    """ln(sources / uses) and its derivative in ln x. Negative saving counts as a source."""
    countries, g, B, saving = data
    output = B * x**-g
    sources, uses = output + max(-saving, 0.0), countries * x + max(saving, 0.0)
    return math.log(sources / uses), -g * output / sources - countries * x / uses


@inner
def work_and_eat(p: Labor, B: float, saving: float, x: float) -> tuple[float, float, float, float]:
    """The best way to save this much: utility, the price λ = u_c, dλ/d(saving), and x = c/A.

    The argument `x` is a guess.
    """
    g = p.gamma * (1 - p.psi) / (p.eta + p.psi)
    x = falling_root(_budget_gap, (p.countries, g, B, saving / p.A), x, 0.0, math.inf, EXACT)
    log_x = math.log(x)
    output, marginal = B * math.exp(-g * log_x), math.exp(-p.gamma * log_x)
    eating = log_x if p.gamma == 1 else math.expm1((1 - p.gamma) * log_x) / (1 - p.gamma)
    working = (1 - p.psi) * (marginal * output - p.countries) / (1 + p.eta)
    price = marginal / p.A
    steepness = p.gamma * price / (p.A * (p.countries * x + g * output))
    return p.countries * eating - working, price, steepness, x


@kernel
def _static_choices(p: Labor, B: np.ndarray, saving: np.ndarray) -> np.ndarray:
    table = np.empty((3, len(B)))
    for i in range(len(B)):
        table[0, i], table[1, i], _, table[2, i] = work_and_eat(p, B[i], saving[i], 1.0)
    return table


class LaborModel(RecursiveModel):
    """u = ((c/A)^(1−γ) − 1)/(1−γ) − (1−ψ)(l^(1+η) − 1)/(1+η), and net output θ A k^ψ l^(1−ψ)."""

    known_as = "LaborGrowth or TwoCountry"

    gamma: float
    eta: float
    psi: ClassVar[float]
    zeta: ClassVar[float] = 0.0

    def __post_init__(self) -> None:
        checks.fields(self, beta=(0, 1), gamma=(0, 50, "(]"), eta=(0, 50, "[]"))
        checks.instance("shocks", self.shocks, MarkovChain, AR1, type(None))

    @property
    def A(self) -> float:
        """The productivity that puts the steady state at k = l = 1 and c = A."""
        return (1 - self.beta) / (self.psi * self.beta)

    def steady_state(self) -> SteadyState:
        return self._rest(self._typical_theta)

    def _rest(self, theta: float) -> SteadyState:
        log_k = math.log(theta) * (1 + self.eta) / ((1 - self.psi) * (self.gamma + self.eta))
        if abs(log_k) > 20:
            raise InputError(
                f"θ = {theta:.4g} puts steady-state capital at exp({log_k:.3g}), too far from 1 to "
                "work with. Use smaller shocks, or raise gamma or eta."
            )
        k = math.exp(log_k)
        return SteadyState(k, self.A * k)

    @cached_property
    def _labor(self) -> Labor:
        return Labor(self._stocks, self.gamma, self.eta, self.psi, self.zeta, self.A)

    def _capacity(self, k: np.ndarray, theta: np.ndarray) -> np.ndarray:
        """B: output, in units of A, if c = A."""
        return ((theta[:, None] * k**self.psi) ** ((1 + self.eta) / (self.eta + self.psi))).sum(1)

    def _allocate(self, k: np.ndarray, theta: np.ndarray, k_next: np.ndarray) -> Allocation:
        growth = k_next / k - 1
        saving = (k * growth * (1 + self.zeta / 2 * growth)).sum(axis=1)
        utility, price, x = _static_choices(self._labor, self._capacity(k, theta), saving)
        productivity, price = self.A * theta[:, None] * k**self.psi, price[:, None]
        labor = (price * productivity) ** (1 / (self.eta + self.psi))
        rental = self.psi * productivity * labor ** (1 - self.psi) / k
        cost = price * (1 + self.zeta * growth)
        benefit = cost + price * (rental + self.zeta / 2 * growth**2)
        return Allocation(self.A * x, labor, utility, cost, benefit)


@dataclass(frozen=True, kw_only=True)
class LaborGrowth(LaborModel):
    """max E Σ β^t u(c, l) subject to c + k′ = k + θ A k^ψ l^(1−ψ), with ψ = 0.25.

    u = ((c/A)^(1−γ) − 1)/(1−γ) − (1−ψ)(l^(1+η) − 1)/(1+η), with ln(c/A) at γ = 1, and
    A = (1 − β)/(ψβ). `shocks` is a `MarkovChain` or an `AR1` for θ; without it θ = 1.

    >>> LaborGrowth(beta=0.8).steady_state().k
    1.0
    """

    beta: float = 0.95
    gamma: float = 2.0
    eta: float = 1.0
    shocks: MarkovChain | AR1 | None = None
    psi: ClassVar[float] = 0.25

    def domain(self) -> tuple[float, float]:
        """The paper's [0.3, 2], widened if the shocks are large enough to need it."""
        theta = self._chain.values
        worst, best = self._rest(float(theta.min())), self._rest(float(theta.max()))
        return min(0.3, 0.5 * worst.k), max(2.0, 1.5 * best.k)


@dataclass(frozen=True, kw_only=True)
class TwoCountry(LaborModel):
    """Two economies like `LaborGrowth`, with ψ = 0.36, that pool their output.

    Each chooses c, l and investment I. Capital follows k′ = (1 − δ)k + I, at an adjustment cost of
    ζ/2 k (I/k − δ)², with δ = 0.025 and ζ = 0.5.
    """

    beta: float = 0.95
    gamma: float = 2.0
    eta: float = 1.0
    shocks = None
    psi: ClassVar[float] = 0.36
    zeta: ClassVar[float] = 0.5
    delta: ClassVar[float] = 0.025
    _stocks: ClassVar[int] = 2

    def domain(self) -> tuple[float, float]:
        """The paper's range for each country's capital."""
        return 0.5, 1.5
