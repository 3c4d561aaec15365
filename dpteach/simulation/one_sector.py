"""The growth model with one capital stock, and its simulation."""

import math
from typing import Any

import numpy as np

from dpteach.core.growth import GrowthModel
from dpteach.core.primitives import Resources, Utility, consumption_at
from dpteach.errors import InputError
from dpteach.numerics.jit import inner, kernel
from dpteach.numerics.roots import EXACT, falling_root
from dpteach.numerics.shocks import AR1, MarkovChain
from dpteach.simulation.basis import Terms
from dpteach.simulation.economy import MOST_SAVED, SMALL, TRANSITION, Draws, Economy, Path


@inner
def first_order_condition(k_next: float, data: Any) -> tuple[float, float]:
    """Equation (4) as ln(β E ∂W′/∂k′ / u′(c)), and its derivative in ln k′."""
    p, utility, beta, steady, output, future = data
    c = output - k_next
    if not c > p.least_consumption:
        return -math.inf, 0.0
    x = math.log(k_next / steady) if len(future) > 2 else 0.0  # a straight line needs no x
    slope = curvature = 0.0
    for power in range(len(future) - 1, 0, -1):
        curvature = curvature * x + slope
        slope = slope * x + power * future[power]
    if not slope > 0:
        return -math.inf, 0.0
    _, marginal, risk = utility(c, p)
    return math.log(beta * slope / (k_next * marginal)), curvature / slope - 1 - risk * k_next / c


@inner
def expected_choice(data: Any, guess: float) -> float:
    """PEA needs no root: its polynomial Ψ gives u′(c) = β exp Ψ, and the rest is saved."""
    p, utility, beta, steady, output, polynomial, k = data
    x, psi = math.log(k / steady), 0.0
    for power in range(len(polynomial) - 1, -1, -1):
        psi = psi * x + polynomial[power]
    marginal = beta * math.exp(min(max(psi, -600), 600))
    return output - consumption_at(utility, p, marginal, output - guess)


@kernel
def simulate_one_sector(
    utility: Utility,
    resources: Resources,
    p: Any,
    beta: float,
    steady: tuple[float, float],
    box: tuple[float, float],
    future: np.ndarray,
    draws: Draws,
    path: Path,
    pea: bool,
) -> None:
    """Step 2: in each period choose k′ within the box so that u′(c) = β E ∂W′/∂k′."""
    k = saving = 0.0
    for t in range(len(path.c)):
        if t % draws.length == 0:
            k = draws.k0[0, t // draws.length]
            saving = steady[0] / (steady[0] + steady[1] - p.least_consumption)
        output, gross_return, _ = resources(k, draws.theta[0, t], p)
        spare = output - p.least_consumption
        if not 0 < spare < math.inf:
            path.c[t] = math.nan
            return
        low, high = min(box[0], MOST_SAVED * spare), min(box[1], (1 - 1e-12) * spare)
        data = (p, utility, beta, steady[0], output, future[:, t])
        guess = min(max(saving * spare, low), high)
        if pea:
            k_next = expected_choice((*data, k), guess)
        else:
            k_next = falling_root(first_order_condition, data, guess, low, high, EXACT)
        k_next = min(max(k_next, low), high)

        path.k[0, t], path.k_next[0, t], path.c[t] = k, k_next, output - k_next
        path.utility[t], marginal, _ = utility(output - k_next, p)
        path.benefit[0, t] = marginal * gross_return
        path.at_bound[t] = not low * (1 + 1e-12) < k_next < high * (1 - 1e-12)
        k, saving = k_next, k_next / spare


class OneSector(Economy):
    """Any `GrowthModel`, with an AR(1), a Markov chain or no shocks."""

    model: GrowthModel
    stocks = shocks = 1

    def __init__(self, model: GrowthModel, bounds: tuple[float, float], degree: int | None) -> None:
        super().__init__(model, bounds, degree)
        self.process: AR1 | MarkovChain = model.shocks or model.chain
        if isinstance(self.process, AR1):
            self.values = math.inf if self.process.sigma > 0 else 1
        else:
            self.values = len(np.unique(self.process.values))
            if 1 < self.values < len(self.process.values):
                raise InputError(
                    "Two states of the Markov chain have the same value of θ, and a function of θ "
                    "cannot tell them apart. Make the values differ, or use solve_grid."
                )
        self.centre = 1.0 if degree is None else model.typical_theta
        shock = "ln θ" if self.centre == 1 else f"ln θ/{self.centre:g}"
        self.basis = Terms(["ln k" if degree is None else "ln k/k*"], [shock], degree, self.values)
        self.unit = self.k * float(model.u(self.c).slope)

    @property
    def numbers_per_state(self) -> int:
        states = len(self.process.values) if isinstance(self.process, MarkovChain) else 0
        return max(len(self.basis), states)

    def draw(self, rng: np.random.Generator, T: int) -> Draws:
        theta = self.process.draw(rng, 1, T - 1)
        if self.values > 1:
            return Draws(theta, np.full((1, 1), self.k), T)
        # One path would sit at the steady state and teach the regression nothing.
        low, high = np.log(np.clip(self.model.domain(), *self.box))
        return Draws(theta, np.exp(rng.uniform(low, high, (1, T // TRANSITION + 1))), TRANSITION)

    def first_guess(self, start: str) -> np.ndarray:
        b = np.zeros(len(self.basis))
        if self.degree is None:
            b = self.shift(b + SMALL * self.unit, -1)
        b[0] = self.model.u(self.c).value / (1 - self.beta)
        b[1] = self.unit / self.beta
        return b

    def simulate(self, future: np.ndarray, draws: Draws, pea: bool = False) -> Path:
        path, model = Path.empty(1, draws.theta.shape[1]), (*self.model.primitives, self.beta)
        simulate_one_sector(*model, (self.k, self.c), self.box, future, draws, path, pea)
        return path

    def y(self, theta: np.ndarray) -> np.ndarray:
        return np.log(theta / self.centre)

    def expected_powers(self, theta: np.ndarray) -> np.ndarray:
        if isinstance(self.process, AR1):
            return super().expected_powers(theta)
        by_state = self.basis.powers(self.y(self.process.values[None])) @ self.process.transition.T
        return by_state.take(self.process.nearest(theta[0]), axis=2)
