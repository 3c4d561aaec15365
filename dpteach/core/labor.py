"""Models with elastic labour, as in Cai, Judd, Lontzek, Michelangeli and Su (2013).

Given k and k′, consumption and labour are a static choice. With x = c/A, the same in every
country, the condition for labour is l^(η+ψ) = x^(−γ) θ k^ψ. Output is then A B x^(−g), where
g = γ(1 − ψ)/(η + ψ) and B = Σ (θ k^ψ)^((1+η)/(η+ψ)), and the budget is one equation in x.
"""

import math
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from dpteach import checks
from dpteach.core.model import Allocation, RecursiveModel, SteadyState
from dpteach.core.primitives import Primitives, crra_of_log, standard
from dpteach.errors import InputError
from dpteach.messages import advise, lowering, raising
from dpteach.numerics.jit import inner, kernel
from dpteach.numerics.roots import EXACT, falling_root
from dpteach.numerics.shocks import check_productivity


class Labor(NamedTuple):
    """The parameters, as kernels take them."""

    countries: int
    gamma: float
    eta: float
    psi: float
    zeta: float
    A: float


NO_LABOR = Labor(0, 0.0, 0.0, 0.0, 0.0, 0.0)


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
    working = (1 - p.psi) * (marginal * output - p.countries) / (1 + p.eta)
    price = marginal / p.A
    steepness = p.gamma * price / (p.A * (p.countries * x + g * output))
    return p.countries * crra_of_log(log_x, p.gamma) - working, price, steepness, x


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
        check_productivity(self.shocks)

    @property
    def A(self) -> float:
        """The productivity that puts the steady state at k = l = 1 and c = A."""
        return (1 - self.beta) / (self.psi * self.beta)

    def steady_state(self) -> SteadyState:
        return self.rest(self.typical_theta)

    def rest(self, theta: float) -> SteadyState:
        """The steady state if θ stayed at this value."""
        log_k = math.log(theta) * (1 + self.eta) / ((1 - self.psi) * (self.gamma + self.eta))
        if abs(log_k) > 20:
            raise InputError(
                f"θ = {theta:.4g} puts steady-state capital at exp({log_k:.3g}), too far from 1 to "
                "work with."
                + advise(
                    lowering("shocks", words="use smaller shocks"), raising("gamma"), raising("eta")
                )
            )
        k = math.exp(log_k)
        return SteadyState(k, self.A * k)

    @cached_property
    def labor(self) -> Labor:
        """The parameters, as kernels take them."""
        return Labor(self.stocks, self.gamma, self.eta, self.psi, self.zeta, self.A)

    @cached_property
    def primitives(self) -> Primitives:
        """Kernels that serve every model take these, and here leave them unused."""
        return standard()

    def most_choice(self, cash: np.ndarray) -> np.ndarray:
        """Any k′ can be afforded, by working more."""
        return np.full(len(cash), np.inf)

    def cash_on_hand(self, k: np.ndarray, theta: np.ndarray) -> np.ndarray:
        """B: output, in units of A, if c = A. It takes the place of cash, which labour moves."""
        return ((theta[:, None] * k**self.psi) ** ((1 + self.eta) / (self.eta + self.psi))).sum(1)

    def allocate(self, k: np.ndarray, theta: np.ndarray, k_next: np.ndarray) -> Allocation:
        growth = k_next / k - 1
        saving = (k * growth * (1 + self.zeta / 2 * growth)).sum(axis=1)
        utility, price, x = _static_choices(self.labor, self.cash_on_hand(k, theta), saving)
        productivity, price = self.A * theta[:, None] * k**self.psi, price[:, None]
        labor = (price * productivity) ** (1 / (self.eta + self.psi))
        rental = self.psi * productivity * labor ** (1 - self.psi) / k
        cost = price * (1 + self.zeta * growth)
        benefit = cost + price * (rental + self.zeta / 2 * growth**2)
        return Allocation(k_next, self.A * x, labor, utility, self.gamma, cost, benefit)
